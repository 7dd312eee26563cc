"""Prices are integers in $0.0001."""

from typing import TypeAlias

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import DecimalMark, parse_decimal

Price: TypeAlias = int

DOLLAR: Price = 10_000
CENT: Price = 100
MIN_PRICE: Price = 1
MAX_PRICE: Price = 200_000 * DOLLAR
BASIS_POINTS = 10_000


def parse_price(value: object, mark: DecimalMark | None = None, *, least: Price = MIN_PRICE) -> Price:
    """Read `10.1`, `"10.10"` or `"$10.10"` exactly."""
    number = value.replace("$", "", 1).strip() if isinstance(value, str) else value
    price = parse_decimal(number, "a price, such as 10.02", mark) * DOLLAR
    if not least <= price <= MAX_PRICE:
        raise InputError(f"a price must be from {dollars(least)} to $200,000, not {quoted(value)}.")
    if price != price.to_integral_value():
        raise InputError(f"the price {quoted(value)} has more than four decimals.")
    return int(price)


def format_price(price: Price, *, grouped: bool = False) -> str:
    """Write a price with two decimals, or more where needed: `10.00`, `10.005`."""
    whole, fraction = divmod(abs(price), DOLLAR)
    decimals = f"{fraction:04d}".rstrip("0").ljust(2, "0")
    return f"{'-' if price < 0 else ''}{whole:{',' if grouped else ''}d}.{decimals}"


def dollars(price: Price | None) -> str:
    """Write a price as `$1,250.50`, or a dash if it is absent."""
    if price is None:
        return "—"
    return f"{'−' if price < 0 else ''}${format_price(abs(price), grouped=True)}"


def tick_size(price: Price) -> Price:
    return CENT if price >= DOLLAR else 1


def is_on_tick(price: Price) -> bool:
    return price < DOLLAR or price % CENT == 0


def floor_to_tick(price: Price) -> Price:
    return price - price % CENT if price >= DOLLAR else price


def ceil_to_tick(price: Price) -> Price:
    return price + -price % CENT if price >= DOLLAR else price


def round_to_tick(price: Price) -> Price:
    """The nearest tick, a half going up."""
    return floor_to_tick(price + tick_size(price) // 2)


def count_ticks(low: Price, high: Price) -> int:
    """How many ticks lie from `low` to `high`, both included."""

    def ticks_up_to(price: Price) -> int:
        return price if price < DOLLAR else DOLLAR + (price - DOLLAR) // CENT

    return ticks_up_to(high) - ticks_up_to(low - 1)


def divide_half_up(total: int, count: int) -> int:
    return (2 * total + count) // (2 * count)


def midpoint(bid: Price, ask: Price) -> Price:
    return divide_half_up(bid + ask, 2)


def allowance(price: Price, basis_points: int, floor: Price) -> Price:
    """The greater of a share of `price` and a fixed amount, rounded down so that a band never grows."""
    return max(floor, price * basis_points // BASIS_POINTS)


def band_around(low: Price, high: Price, below: Price, above: Price) -> tuple[Price, Price]:
    """A range widened on each side, then rounded inward to ticks."""
    return ceil_to_tick(max(low - below, MIN_PRICE)), floor_to_tick(min(high + above, MAX_PRICE))
