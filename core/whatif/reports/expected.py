"""Expected figures as plain data and as words, the same in the window, on the command line and in CSV."""

from math import floor, log10
from typing import Any

from crosslens.core.exchange.model.prices import CENT, DOLLAR, Price, dollars, format_price, round_to_tick
from crosslens.core.exchange.model.times import short_time
from crosslens.core.whatif.expected import Estimate, Expected


def expected_report(expected: Expected) -> dict[str, Any]:
    return {
        "impact_bp": {key: round(value, 2) for key, value in expected.impact_bp._asdict().items()},
        "cost": cost_report(expected.cost),
        "cost_vs_arrival": cost_report(expected.cost_vs_arrival),
        "filled": {key: round(value) for key, value in expected.filled._asdict().items()},
        "close_without": prices_report(expected.close_without),
        "close_with": prices_report(expected.close_with),
        "fill_risk": round(expected.fill_risk, 4),
        "share_of_cross": round(expected.share_of_cross, 4),
    }


def cost_report(cost: Estimate) -> dict[str, str]:
    return {key: format_price(round(value / CENT) * CENT) for key, value in cost._asdict().items()}


def prices_report(prices: Estimate) -> dict[str, str]:
    return {key: format_price(round(value)) for key, value in prices._asdict().items()}


def real_close_name(expected: Expected) -> str:
    """What hindsight takes as the close."""
    return f"the {short_time(expected.near_as_close)} near price" if expected.near_as_close else "the real close"


def hindsight_words(expected: Expected) -> str:
    """Empty unless the close without the orders is taken from the real day."""
    lack = ", as the data has no print" if expected.near_as_close else ""
    price = dollars(round(expected.close_without.mean))
    return f"With hindsight, the close without is {real_close_name(expected)}, {price}{lack}." * expected.is_real


def rough(value: float, digits: int = 2) -> float:
    """To that many significant digits, which is all that an estimate has."""
    return round(value, digits - 1 - floor(log10(abs(value)))) if value else 0


def rough_cost(cost: float) -> str:
    """`$15,000`, from $0.0001. A gain has a minus sign."""
    whole = round(rough(cost / DOLLAR))
    return f"{'−' if whole < 0 else ''}${abs(whole):,}"


def rough_bp(points: float) -> str:
    """`+13` or `−2.4`, with no unit."""
    shown = round(points) if abs(points) >= 9.95 else round(points, 1)
    return f"{shown:+,}".replace("-", "−") if shown else "0"


def to_tick(price: float) -> Price:
    return round_to_tick(round(price))


def rough_price(price: float) -> str:
    return dollars(to_tick(price))


def rough_shares(shares: float, whole: int) -> str:
    """All of an order is exact, and any part of it is rounded."""
    if round(shares) == whole:
        return f"{whole:,}"
    # Rounding must not make a part look like the whole, or more.
    return f"{next(part for digits in (2, 3, 4, 12) if (part := round(rough(shares, digits))) < whole):,}"
