"""Everything that can happen in a scenario."""

from bisect import bisect_left, bisect_right
from enum import StrEnum
from operator import attrgetter
from typing import TypeAlias

from msgspec import Struct

from crosslens.core.exchange.model.orders import UNPRICED_TYPES, Order
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price, ceil_to_tick, floor_to_tick
from crosslens.core.exchange.model.times import SECOND, Time


class Direction(StrEnum):
    UP = "up"
    DOWN = "down"


class Procedure(StrEnum):
    PRIMARY = "primary"
    SECONDARY = "secondary"


class _Event(Struct, frozen=True, gc=False, array_like=True, tag_field="do"):
    at: Time


class Cancel(_Event, frozen=True, tag="cancel"):
    """A request to cancel an order. With `by`, only that participant's own order can be named."""

    id: str
    error: bool = False
    by: str = ""


class Modify(_Event, frozen=True, tag="modify"):
    """A request to change an order. `shares` is the new number of shares still open."""

    id: str
    shares: int | None = None
    price: Price | None = None
    error: bool = False
    by: str = ""


class AwayTrade(_Event, frozen=True, tag="away_trade"):
    shares: int
    price: Price


class AwayQuote(_Event, frozen=True, tag="away_quote"):
    bid: Price | None = None
    ask: Price | None = None


class Pause(_Event, frozen=True, tag="pause"):
    direction: Direction
    lower_band: Price
    upper_band: Price


class Halt(_Event, frozen=True, tag="halt"):
    pass


class Quoting(_Event, frozen=True, tag="quoting"):
    """The start of a halt's quoting period. The Halt Cross is due five minutes later."""


class Resume(_Event, frozen=True, tag="resume"):
    """The announcement that a halt will end in a Halt Cross at `due`.

    A file may give only the time of the cross, as `at`. `with_resumes_announced` converts that form.
    """

    due: Time | None = None


class Disruption(_Event, frozen=True, tag="disruption"):
    procedure: Procedure
    alternate_close: Price | None = None
    resolved: Time | None = None


Event: TypeAlias = Order | Cancel | Modify | AwayTrade | AwayQuote | Pause | Halt | Quoting | Resume | Disruption

event_time = attrgetter("at")

# A Halt Cross is tested against the price 15 seconds before it, so the exchange must know of it by then.
_LEAST_NOTICE = 16 * SECOND


def fault_in(event: Event) -> str | None:
    """Say why an event is malformed, or return None. An order that Nasdaq would merely reject is not malformed."""
    if type(event) is Order:
        if event.type in UNPRICED_TYPES and event.price is not None:
            return f"a {event.type} order takes no price. Remove the price, or use a limit type."
        if event.type not in UNPRICED_TYPES and event.price is None and not event.attributes.peg:
            return f'a {event.type} order needs a price. Add one, such as price = "10.02".'
        if event.display is not None and event.display < 0:
            return "display cannot be negative."
        if event.short and not event.side:
            return "only a sell can be short."
    elif type(event) is Modify and event.shares is None and event.price is None:
        return "a modify needs new shares, a new price or both."
    elif type(event) is Pause and ceil_to_tick(event.lower_band) >= floor_to_tick(event.upper_band):
        return "lower_band must be at least a tick below upper_band."
    elif type(event) is Disruption and event.resolved is not None and event.resolved < event.at:
        return "resolved is before the disruption itself. Give a later time."
    elif type(event) is Resume and event.due is not None and event.due < event.at:
        return "due is before the announcement itself. Give a later time."
    prices = (getattr(event, key, None) for key in _PRICE_FIELDS.get(type(event), ()))
    if not all(price is None or (type(price) is int and MIN_PRICE <= price <= MAX_PRICE) for price in prices):
        return "a price must be from $0.0001 to $200,000."
    return None


_PRICE_FIELDS: dict[type, tuple[str, ...]] = {
    Order: ("price",),
    Modify: ("price",),
    AwayTrade: ("price",),
    AwayQuote: ("bid", "ask"),
    Pause: ("lower_band", "upper_band"),
    Disruption: ("alternate_close",),
}


def with_resumes_announced(events: list[Event]) -> list[Event]:
    """Turn each resume that gives only the time of its cross into an announcement, made with its halt."""
    dues = [event.at for event in events if type(event) is Resume and event.due is None]
    if not dues:
        return events
    first, halts = events[0].at, [event.at for event in events if type(event) is Halt]
    converted = [event for event in events if type(event) is not Resume or event.due is not None]
    for due in dues:
        halted = max((at for at in halts if at < due), default=due)
        # Never before the first event, which would give the day an open.
        at = max(min(halted, due - _LEAST_NOTICE), first)
        place = (bisect_right if at < due else bisect_left)(converted, at, key=event_time)
        converted.insert(place, Resume(at, due))
    return converted
