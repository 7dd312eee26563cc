"""The few figures that every generated price and size is scaled from."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt

from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import BUY, SELL, SIGN, Side, tick_behind
from crosslens.core.exchange.model.prices import BASIS_POINTS, CENT, MAX_PRICE, MIN_PRICE, Price, round_to_tick

TYPICAL_SPREAD_POINTS = 4
LOTS_BEFORE_ROUNDING = 3


@dataclass(frozen=True)
class Stock:
    """`price` is the midpoint at the start, and `paired` the shares expected to pair at the close."""

    price: Price
    spread: Price
    paired: int
    round_lot: int = 100

    @cached_property
    def point(self) -> float:
        """The unit of distance: a basis point of the price for a typical stock, and more where the quote is wider."""
        width = sqrt(self.spread * BASIS_POINTS / self.price / TYPICAL_SPREAD_POINTS)
        return self.price / BASIS_POINTS * min(max(width, 0.5), 4)

    def behind(self, side: Side, price: float, points: float) -> Price:
        """The tick that many points less aggressive than `price`, or more aggressive if `points` is negative."""
        return on_tick(price + SIGN[side] * points * self.point)

    def quote_around(self, middle: float) -> tuple[Price, Price]:
        bid = min(on_tick(middle - self.spread / 2), MAX_PRICE - CENT)
        return bid, max(on_tick(bid + self.spread), tick_behind(SELL, bid))

    def size(self, shares: float) -> int:
        """Whole round lots, unless the order is so small that rounding would distort it."""
        if shares >= LOTS_BEFORE_ROUNDING * self.round_lot:
            shares = round(shares / self.round_lot) * self.round_lot
        return min(max(round(shares), 1), MAX_SHARES)


def on_tick(price: float) -> Price:
    return round_to_tick(min(max(round(price), MIN_PRICE), MAX_PRICE))


def side_of(imbalance: float) -> Side:
    return SELL if imbalance < 0 else BUY
