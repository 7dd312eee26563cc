"""The continuous market: a wandering quote, depth behind it, trades and cancels."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

from crosslens.core.exchange.model.orders import SIDES, OrderType, Side, TimeInForce
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.market.simulation.rng import MILLISECOND, Rng, split
from crosslens.core.market.simulation.stock import Stock
from crosslens.core.market.simulation.traders import Action, SimulatedTraders

# Distances are in points (see Stock.point), and sizes are shares of what pairs at the close.
DEPTH = 0.055  # On each side.
DEPTH_REACH = 300
QUOTE_SIZE = 0.004
VOLATILITY = 5.0  # Over one minute.
# Behind the usual depth, more and more is offered until past the threshold, so that no order finds the book empty.
TAIL_DEPTH = 2.0
TAIL_REACH = 0.12  # Of the price.


@dataclass(slots=True)
class Requote(Action):
    """Two orders: a new bid and offer, around `middle` and as far from it as the imbalance has moved them."""

    middle: float
    shares: tuple[int, int]

    def take(self, traders: SimulatedTraders) -> None:
        traders.requote(self.at, traders.stock.quote_around(self.middle + traders.quote_move), self.shares)


@dataclass(slots=True)
class PostDeep(Action):
    """An order far behind the quote, which stays all day. `place` runs from the usual depth's end to TAIL_REACH."""

    side: Side
    shares: int
    place: float

    def take(self, traders: SimulatedTraders) -> None:
        stock, furthest = traders.stock, TAIL_REACH * traders.stock.price / traders.stock.point
        nearest = min(DEPTH_REACH, furthest / 2)
        price = stock.behind(self.side, traders.quote[self.side], nearest + self.place * (furthest - nearest))
        traders.enter(self.at, self.side, OrderType.LIMIT, self.shares, price)


def deep_orders(stock: Stock, at: Time, side: Side, count: int) -> list[Action]:
    """`count` orders that make up one side's tail, each larger than the one before."""
    sizes = split(round(TAIL_DEPTH * stock.paired), range(1, count + 1))
    return [PostDeep(at, side, stock.size(size), number / count) for number, size in enumerate(sizes, 1)]


@dataclass(slots=True)
class Post(Action):
    """An order at or behind the quote. Once `most` rest on its side, it replaces the one that `pick` names."""

    side: Side
    shares: int
    points: float
    most: int
    pick: float

    def take(self, traders: SimulatedTraders) -> None:
        price = traders.stock.behind(self.side, traders.quote[self.side], self.points)
        posted = traders.enter(self.at, self.side, OrderType.LIMIT, self.shares, price)
        resting = traders.resting[self.side]
        if posted and len(resting) >= self.most:
            place = int(self.pick * len(resting))
            traders.withdraw(self.at, resting[place])
            resting[place] = posted
        elif posted:
            resting.append(posted)


@dataclass(slots=True)
class Take(Action):
    """A trade at the quote, too small to use it up."""

    side: Side
    shares: int

    def take(self, traders: SimulatedTraders) -> None:
        shares, price = self.shares, traders.quote[self.side.other]
        if quoted := traders.quoting[self.side.other]:
            shares = min(shares, traders.stock.size(quoted.left / 2))
        traders.enter(self.at, self.side, OrderType.LIMIT, shares, price, TimeInForce.IOC)


class ContinuousFlow:
    """Plans the continuous market one stretch of time after another. `depth` orders make up one side of a full book."""

    def __init__(self, rng: Rng, stock: Stock, depth: int) -> None:
        self._rng, self._stock, self._depth = rng, stock, max(depth, 1)
        self._middle = float(stock.price)

    def first_quote(self, at: Time) -> Action:
        return self._requote(at, self._middle)

    def first_depth(self, at: Time, count: int) -> list[Action]:
        counts = (count // 2, count - count // 2)
        return [self._post(at, side, place, count) for side in SIDES for place in self._rng.strata(counts[side])]

    def stretch(
        self, start: Time, end: Time, count: int, most: int, fixed: Sequence[Time] = (), ends_at: float | None = None
    ) -> list[Action]:
        """`count` orders, with at most `most` posted ones resting on a side.

        The quote changes at each `fixed` time if there are orders enough, and is drawn to finish at `ends_at`.
        """
        rng, stock = self._rng, self._stock
        fixed = [at for at in fixed if start <= at < end][: count // 2]
        requotes, takes = max(count * 22 // 100, len(fixed)), min(count * 18 // 100, count - 2 * len(fixed))
        times, path, last = sorted([*fixed, *rng.times(requotes - len(fixed), start, end)]), [], start
        for at in times:
            self._middle += stock.point * VOLATILITY * sqrt((at - last) / MINUTE) * rng.normal()
            path.append(self._middle)
            last = at
        miss = 0.0 if ends_at is None else ends_at - self._middle
        actions = [
            self._requote(at, middle + miss * (at - start) / max(last - start, 1))
            for at, middle in zip(times, path, strict=True)
        ]
        for at in rng.times(takes, start, end):
            actions.append(Take(at, rng.side(), stock.size(self._usual_size() * rng.factor(0.6))))
        for at in rng.times(count - 2 * requotes - takes, start, end):
            actions.append(self._post(at, rng.side(), rng.uniform(), most))
        return actions

    def _usual_size(self) -> float:
        return DEPTH * self._stock.paired / self._depth

    def _requote(self, at: Time, middle: float) -> Action:
        bid, ask = (self._stock.size(QUOTE_SIZE * self._stock.paired * self._rng.factor(0.5)) for _ in SIDES)
        return Requote(at, middle, (bid, ask))

    def _post(self, at: Time, side: Side, place: float, most: int) -> Action:
        shares = self._stock.size(self._usual_size() * self._rng.factor(0.4))
        return Post(at, side, shares, DEPTH_REACH * place * place * place, max(most, 1), self._rng.uniform())


def quote_times(windows: Windows) -> list[Time]:
    """Just after the two indicators at which the imbalance jumps, and just before the cross."""
    return [windows.market_ends + MILLISECOND, windows.cross_at - SECOND, windows.indicators_from + MILLISECOND]
