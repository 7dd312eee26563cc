"""The turns that single orders give a book small enough to follow order by order. Only an insider is told them."""

from collections.abc import Iterator

from crosslens.core.exchange.explain.story.turn import Turn
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import EVENT
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import Order, Peg
from crosslens.core.exchange.model.participants import called
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.model.reasons import Kind
from crosslens.core.exchange.model.times import DAY, Time

_MOST_EVENTS = 30
_MOST_ROWS = 300
_SURPRISES = (Kind.REJECTED, Kind.REFUSED, Kind.REPRICED)
_ALSO_TOLD = (reasons.FLAG_AS_LOC, reasons.FLAG_AS_IO, reasons.FLAG_AS_OIO, reasons.FILLED_IN_ETC)
_FOLLOWED = {
    Peg.PRIMARY: "its own side of the national quote",
    Peg.MARKET: "the other side of the national quote",
    Peg.MIDPOINT: "the middle of the national quote",
    Peg.MARKET_MAKER: "the national quote, at a set percentage behind it",
}


def order_turns(journal: Journal) -> Iterator[Turn]:
    """Tell each order that the rules refuse or re-price, and each that moves the price while trading is stopped."""
    until = journal.events[_MOST_EVENTS].at - 1 if len(journal.events) > _MOST_EVENTS else DAY
    told: set[Time] = set()
    for row in range(min(journal.log_count(until), _MOST_ROWS)):
        entry = journal.entry(row)
        if entry.id is None or entry.at in told:
            continue
        event = journal.events[journal.record.log[row, EVENT]]
        sent = journal.find_order(entry.id)
        order = event if isinstance(event, Order) else None if sent is None else journal.order(sent)
        name = called(order) if order else "an unknown order"
        if entry.reason is reasons.PEGGED and isinstance(event, Order) and (peg := event.attributes.peg):
            text = f"{entry.text} It follows {_FOLLOWED[peg]}."
        elif entry.reason.kind in _SURPRISES or entry.reason in _ALSO_TOLD:
            text = entry.text
        elif entry.reason.kind is Kind.ACCEPTED and (effect := _effect_in_a_stop(journal, entry.at)):
            text = f"{entry.text} {effect}"
        else:
            continue
        told.add(entry.at)
        # The title has the order's terms.
        text = text.replace(f": {order}.", ".").replace(f": {order} ", ": it ")
        if entry.reason.kind is Kind.REFUSED:
            name = f"Changing or cancelling {name}"
        yield Turn(entry.at, name[0].upper() + name[1:], text, caveats=caveats_of(entry.reason, journal.settings.rules))


def _effect_in_a_stop(journal: Journal, time: Time) -> str:
    halt = journal.state_at(time - 1).halt
    if not (halt and halt.ends_in and journal.state_at(time).halt):
        return ""
    before, after = (Snapshot(journal, each).live.near for each in (time - 1, time))
    if not after.price or (before.price, before.shares) == (after.price, after.shares):
        return ""
    if before.price and before.price != after.price:
        prices = f"from {dollars(before.price)} to {dollars(after.price)}"
        why = f"where the most shares, {after.shares:,}, could then trade"
        return f"That moved the price {prices}, {why}."
    return f"That let {counted(after.shares, 'share')} trade at {dollars(after.price)} in a cross."
