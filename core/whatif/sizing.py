"""Turns sizes in dollars or percent of paired into shares, from what is public at the time."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import CLOSING_TYPES, Order
from crosslens.core.exchange.model.prices import DOLLAR, Price, dollars, midpoint
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.sizes import Size, SizeUnit
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.exchange.views.view import View
from crosslens.core.market.simulation.reacted import has_no_end

Quote: TypeAlias = tuple[Price | None, Price | None]


class Sized(NamedTuple):
    """An order in shares, and the sentence that says where they came from. It is empty if shares were given."""

    order: Order
    basis: str


def sized(order: Order, size: Size, view: View, history: Sequence[Indicator] = ()) -> Sized:
    """The order with `size` in whole shares, rounded down. `history` has any real indicators before a fitted book."""
    if view.why_concealed and size.unit is not SizeUnit.SHARES:
        raise InputError("give the size in shares, as prices and paired shares are hidden for now.")
    indicator = view.indicator or next((each for each in reversed(history) if each.at <= view.time), None)
    if indicator and order.type in CLOSING_TYPES and indicator.cross is not Auction.CLOSE:
        indicator = None
    return sized_from(order, size, indicator, view.quote, view.time)


def sized_from(order: Order, size: Size, indicator: Indicator | None, quote: Quote, time: Time) -> Sized:
    """As `sized`, from the latest indicator and the quote at a time."""
    if size.unit is SizeUnit.SHARES:
        return Sized(replace(order, shares=int(size.amount)), "")
    is_dollars = size.unit is SizeUnit.DOLLARS
    shares, basis = _in_dollars(size, indicator, quote, time) if is_dollars else _in_percent(size, indicator, time)
    if not 1 <= shares <= MAX_SHARES:
        raise InputError(f"{basis} is {'less than one share' if shares < 1 else f'over {MAX_SHARES:,} shares'}.")
    return Sized(replace(order, shares=shares), f"{shares:,} shares: {basis}.")


def sizing_time(scenario: Scenario, at: Time) -> Time:
    """When an order for the time `at` is sized: then, unless the scenario has nothing real to show so late."""
    return min(at, scenario.start) if scenario.start and has_no_end(scenario) else at


def _in_dollars(size: Size, indicator: Indicator | None, quote: Quote, time: Time) -> tuple[int, str]:
    bid, ask = quote
    if indicator and indicator.reference:
        price, name, at = indicator.reference, "reference price", indicator.at
    elif bid and ask:
        price, name, at = midpoint(bid, ask), "midpoint", time
    else:
        raise InputError(
            f"at {short_time(time)} there is no reference price or two-sided quote to turn dollars into shares. "
            "Give the size in shares."
        )
    return int(
        size.amount * DOLLAR / price
    ), f"${size.amount.normalize():,f} at {dollars(price)}, the {short_time(at)} {name}"


def _in_percent(size: Size, indicator: Indicator | None, time: Time) -> tuple[int, str]:
    if indicator is None:
        raise InputError(
            f"a percent of paired needs an indicator, and at {short_time(time)} there is none yet. "
            "Give shares or dollars, or a later time."
        )
    basis = f"{size.amount.normalize():,f}% of the {indicator.paired:,} paired at {short_time(indicator.at)}"
    return int(size.amount * indicator.paired / 100), basis
