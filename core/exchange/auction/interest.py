"""Demand and supply as cumulative curves over the occupied levels."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.model.orders import BUY, SELL, SIGN, Side
from crosslens.core.exchange.model.prices import Price, ceil_to_tick, count_ticks, floor_to_tick, is_on_tick


class Curve:
    """One side's shares, summed from its market orders outward.

    `on_close` counts MOC and LOC orders, `auction` adds IO orders at their working prices, and `total` is all that
    takes part. Each is indexed like `ranks`, most aggressive first.
    """

    def __init__(self, side: Side, ranks: Ints, on_close: Ints, auction: Ints, total: Ints) -> None:
        self.side, self.ranks, self.on_close, self.auction, self.total = side, ranks, on_close, auction, total
        self._sign = SIGN[side]
        # Single values come several times faster from a memoryview than from an array.
        self._ranks, self._on_close, self.totals = ranks.data, on_close.data, total.data
        self.market = self._on_close[0]

    def __reduce__(self) -> tuple[type["Curve"], tuple[Side, Ints, Ints, Ints, Ints]]:
        return Curve, (self.side, self.ranks, self.on_close, self.auction, self.total)

    def willing(self, price: Price) -> int:
        return self.totals[bisect_right(self._ranks, self._sign * price) - 1]

    def better(self, price: Price) -> int:
        """Shares priced strictly better than `price`, market orders included."""
        return self.totals[bisect_left(self._ranks, self._sign * price) - 1]

    def on_close_willing(self, price: Price) -> int:
        return self._on_close[bisect_right(self._ranks, self._sign * price) - 1]

    def on_close_better(self, price: Price) -> int:
        return self._on_close[bisect_left(self._ranks, self._sign * price) - 1]

    def has_auction_order_at(self, price: Price) -> bool:
        level = bisect_left(self._ranks, self._sign * price)
        return self._ranks[level] == self._sign * price and bool(self.auction[level] > self.auction[level - 1])

    def price_reaching(self, shares: int) -> Price:
        """Find the first price, counting from the most aggressive order, at which this side offers `shares`."""
        return self._sign * self._ranks[bisect_left(self.totals, shares)]


class Interest:
    """The demand and supply curves together.

    A cross may be priced at any tick, at any order's price, or at the anchor: the price that ties are settled toward.
    """

    def __init__(self, buy: Curve, sell: Curve) -> None:
        self.buy, self.sell = self.curves = buy, sell
        self.prices = sell.ranks
        self._prices = self.prices.data

    def __reduce__(self) -> tuple[type["Interest"], tuple[Curve, Curve]]:
        return Interest, self.curves

    def without_book(self) -> "Interest":
        return Interest(*[Curve(c.side, c.ranks, c.on_close, c.auction, c.auction) for c in self.curves])

    def paired(self, price: Price) -> int:
        return min(self.buy.willing(price), self.sell.willing(price))

    def excess(self, side: Side, price: Price) -> int:
        """Subtract all the other side's shares at `price` from this side's on-close shares. Above 0 is an imbalance."""
        return self.curves[side].on_close_willing(price) - self.curves[1 - side].willing(price)

    def imbalance(self, price: Price) -> tuple[int, Side | None]:
        for side in (BUY, SELL):
            if (excess := self.excess(side, price)) > 0:
                return excess, side
        return 0, None

    def most_paired(self, low: Price, high: Price) -> int:
        """Find the most shares that can pair at any price from `low` to `high`.

        Only the two ends and the prices that have orders are tried: a price between those never pairs more.
        """
        demand, supply = self.buy.totals[::-1], self.sell.totals
        start, stop = bisect_left(self._prices, low), bisect_right(self._prices, high)
        # Supply sets the shares paired below the level at which it overtakes demand, and demand does from there on.
        turn = bisect_left(range(stop), True, start, stop, key=lambda level: supply[level] >= demand[level])
        below, above = supply[turn - 1] if turn > start else 0, demand[turn] if turn < stop else 0
        return max(below, above, self.paired(low), self.paired(high))

    def entered_prices(self, low: Price, high: Price) -> Iterator[Price]:
        for price in self._prices[bisect_left(self._prices, low) : bisect_right(self._prices, high)]:
            if self.buy.willing(price) > self.buy.better(price) or self.sell.willing(price) > self.sell.better(price):
                yield price

    def lowest_where(self, holds: Callable[[Price], bool], low: Price, high: Price) -> Price:
        """Find the lowest price in the range at which `holds` is true, or `high + 1` if there is none.

        `holds` must stay true at every higher price. The result need not be a price that a cross could have.
        """
        if holds(low):
            return low
        if not holds(high):
            return high + 1
        start, stop = bisect_right(self._prices, low), bisect_left(self._prices, high)
        level = bisect_left(self._prices, True, start, stop, key=holds)
        # The curves change only at a level or just above one.
        gap_starts = (self._prices[level - 1] if level > start else low) + 1
        return gap_starts if holds(gap_starts) else min(self._prices[level], high)

    def candidate_at_or_above(self, price: Price, anchor: Price | None) -> Price:
        if is_on_tick(price):
            return price
        return min(self._candidates_beside_ticks(price, ceil_to_tick(price), anchor), default=ceil_to_tick(price))

    def candidate_at_or_below(self, price: Price, anchor: Price | None) -> Price:
        if is_on_tick(price):
            return price
        return max(self._candidates_beside_ticks(floor_to_tick(price), price, anchor), default=floor_to_tick(price))

    def count_candidates(self, low: Price, high: Price, anchor: Price | None) -> int:
        return count_ticks(low, high) + len(self._candidates_beside_ticks(low, high, anchor))

    def _candidates_beside_ticks(self, low: Price, high: Price, anchor: Price | None) -> set[Price]:
        levels = self._prices[bisect_left(self._prices, low) : bisect_right(self._prices, high)]
        found = {price for price in levels if not is_on_tick(price) and any(self.entered_prices(price, price))}
        if anchor is not None and low <= anchor <= high and not is_on_tick(anchor):
            found.add(anchor)
        return found
