"""Whether an event can be applied at all. What Nasdaq's rules would reject is valid, and is recorded."""

from collections.abc import Container

from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import Cancel, Disruption, Event, Procedure, fault_in
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import UNPRICED_TYPES, Order
from crosslens.core.exchange.model.prices import MAX_PRICE
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import DAY, OPEN, Time
from crosslens.core.exchange.rules.rule_sets import why_no_primary_contingency
from crosslens.core.exchange.rules.ruling import Ruling


def why_invalid(event: Event, now: Time, ids: Container[str], settings: Scenario) -> Ruling | None:
    """Why an exchange at `now`, which has had orders with these `ids`, cannot apply an event. None if it can."""
    at = event.at
    if at < now:
        return Ruling(reasons.IN_THE_PAST, at, now)
    if not OPEN <= at < DAY and (at >= DAY or not settings.opens):
        return _malformed("the day is over." if at >= DAY else "this day has no open, so it starts at 09:30.")
    if type(event) is Order:
        shares, price = event.shares, event.price
        if type(shares) is not int or not 0 < shares <= MAX_SHARES:
            return Ruling(reasons.BAD_SIZE, MAX_SHARES)
        if event.id in ids:
            return Ruling(reasons.REPEATED_ID)
        # A quick test first, for speed: nearly every order passes it.
        unpriced = event.type in UNPRICED_TYPES
        usual = event.display is None and event.short is None
        if usual and (price is None if unpriced else type(price) is int and 0 < price <= MAX_PRICE):
            return None
    elif type(event) is Cancel:
        return None
    elif (size := getattr(event, "shares", None)) is not None and not (type(size) is int and 0 < size <= MAX_SHARES):
        return Ruling(reasons.BAD_SIZE, MAX_SHARES)
    elif type(event) is Disruption and event.procedure is Procedure.PRIMARY:
        return _malformed(why_no_primary_contingency(settings.rules) or fault_in(event))
    return _malformed(fault_in(event))


def _malformed(fault: str | None) -> Ruling | None:
    return Ruling(reasons.MALFORMED, detail=fault) if fault else None
