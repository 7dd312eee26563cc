"""Recovering the number that Optiver's file divides prices by, and multiplies shares by."""

from collections.abc import Sequence
from math import isqrt

from crosslens.core.exchange.model.prices import CENT, DOLLAR

# Prices have six decimals and sizes two. Each is off by half a unit at most, and floats add a little.
_PRICE_ERROR = 0.51e-6
_SIZE_ERROR = 0.0051
_LARGEST_QUOTE_CENTS = 10**12
# Among ten thousand scales, some would fit fewer prices by chance.
_FEWEST_PRICES = 3


def recover_scale(quotes: Sequence[tuple[float, float]], sizes: Sequence[float]) -> float | None:
    """`quotes` are scaled prices, each with the dollars shown at it. `sizes` are whole shares times the scale.

    A quote's dollars are whole shares times whole cents, so its price in cents is one of their divisors. The right
    one makes every other quote whole too.
    """
    in_cents = [(price, round(dollars * 100)) for price, dollars in quotes if price > 0 and dollars >= 0.01]
    if len({price for price, _ in in_cents}) < 2:
        return None
    price, value = min(in_cents, key=lambda quote: quote[1])
    for cents in _divisors(value) if value < _LARGEST_QUOTE_CENTS else ():
        if bounds := _bounds(cents / price, in_cents):
            return _narrowed(*bounds, sizes)
    # Under $1 a tick is a hundredth of a cent, so the dollars are rounded, and every price has to be tried.
    if len({price for price, _ in in_cents}) >= _FEWEST_PRICES:
        lowest = min(price for price, _ in in_cents)
        for ticks in range(1, DOLLAR):
            if bounds := _bounds(ticks / lowest, in_cents, CENT):
                return _narrowed(*bounds, sizes)
    return None


def _divisors(number: int) -> list[int]:
    small = [divisor for divisor in range(1, isqrt(number) + 1) if not number % divisor]
    return small + [number // divisor for divisor in reversed(small)]


def _bounds(
    ticks_per_unit: float, quotes: list[tuple[float, int]], ticks_in_a_cent: int = 1
) -> tuple[float, float] | None:
    """The scales that agree with every quote, if there are any."""
    low, high = 0.0, float("inf")
    for price, value in quotes:
        ticks, worth = round(price * ticks_per_unit), value * ticks_in_a_cent
        if not ticks or min(worth % ticks, -worth % ticks) > ticks_in_a_cent // 2 or price <= _PRICE_ERROR:
            return None
        low, high = max(low, ticks / (price + _PRICE_ERROR)), min(high, ticks / (price - _PRICE_ERROR))
        if low > high:
            return None
    return low / 100 / ticks_in_a_cent, high / 100 / ticks_in_a_cent


def _narrowed(low: float, high: float, sizes: Sequence[float]) -> float:
    """Six decimals leave a million shares off by one. Each size, from the smallest up, adds the digits for the next."""
    for size in sorted(sizes):
        if shares := round(2 * size / (low + high)):
            lowest, highest = max(low, (size - _SIZE_ERROR) / shares), min(high, (size + _SIZE_ERROR) / shares)
            if lowest <= highest:
                low, high = lowest, highest
    return (low + high) / 2
