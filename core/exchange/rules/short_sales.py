"""The prices of the short-sale price test: SEC Rule 201 and Nasdaq's 4763."""

from crosslens.core.exchange.model.orders import SELL, tick_behind
from crosslens.core.exchange.model.prices import CENT, Price, midpoint


def trigger_price(previous_close: Price | None) -> Price:
    """Find the highest price that is 10% or more below the previous close. With no previous close it is 0."""
    return (previous_close or 0) * 9 // 10


def permitted_price(bid: Price) -> Price:
    """The first tick above the national best bid."""
    return tick_behind(SELL, bid)


def floor_in_cross(bid: Price, ask: Price | None) -> Price:
    """The lowest price at which a short sale works in a cross: the permitted price, or the middle of a 1¢ spread."""
    permitted = permitted_price(bid)
    return min(permitted, midpoint(bid, bid + CENT)) if ask == bid + CENT else permitted
