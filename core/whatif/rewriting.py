"""Sending an order of the scenario differently, as if it had always been so."""

from typing import NamedTuple

from msgspec.structs import replace

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.whatif.replay import Close


def rewritten(scenario: Scenario, order: Order, at: Time, shares: int, price: Price | None) -> Scenario:
    """The scenario with the order sent this way. At its old time it keeps its place in the queue."""
    index = scenario.events.index(order)
    new = replace(order, at=at, shares=shares, price=price)
    if order.display and order.display > shares:
        new = replace(new, display=shares)
    if at == order.at:
        return scenario.spliced(index, new)
    for event in scenario.events[index:]:
        if isinstance(event, Cancel | Modify) and event.id == order.id and event.at <= at:
            verb = "cancelled" if isinstance(event, Cancel) else "changed"
            raise InputError(f"{order.id} is {verb} at {short_time(event.at)}, so it has to be sent before then.")
    return scenario.spliced(index).adding(new)


class Traded(NamedTuple):
    kind: CrossKind
    at: Time
    figures: Close


class Results(NamedTuple):
    """A day's close, and its crosses that traded."""

    close: Close
    crosses: tuple[Traded, ...]

    @staticmethod
    def of(journal: Journal) -> "Results":
        traded = (each for each in journal.record.crosses if each.shares)
        return Results(Close.of(journal), tuple(Traded(c.kind, c.at, Close(c.price, c.shares)) for c in traded))


def before_and_after(before: Results, after: Results) -> str:
    """The close and its volume either side of a change, in one line. On a day with no closing cross, its last one."""
    others = [*before.crosses[-1:], *after.crosses[-1:]]
    if before.close.shares or after.close.shares or not others:
        return _compared("Close", before.close, after.close)
    was, now = (each.crosses[-1].figures if each.crosses else Close(None, 0) for each in (before, after))
    first, last = others[0], others[-1]
    moved = f", at {short_time(first.at)} → {short_time(last.at)}" if first.at != last.at else ""
    return _compared(first.kind.label, was, now) + moved


def _compared(name: str, before: Close, after: Close) -> str:
    was, now = (dollars(each.price) if each.price else "none" for each in (before, after))
    price = f"{name} {was} → {now}" if was != now else f"{name} still {now}"
    volume = counted(after.shares, "share")
    return f"{price}, {volume}" if before.shares == after.shares else f"{price}, {before.shares:,} → {volume}"
