"""Two versions of a day side by side: before and after a change, or without and with its contingencies."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import FILLED
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Disruption, Halt, Pause, Quoting, Resume
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.participants import REACTIONS, called
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.whatif.replay import Close

_CONTINGENCIES = (Disruption, Halt, Pause, Quoting, Resume)
_MOST_NAMED = 2


class Traded(NamedTuple):
    kind: CrossKind
    at: Time
    figures: Close


@dataclass(frozen=True)
class Results:
    """What is kept of a day to compare another with. Two are equal if their close and their crosses are.

    `near` is the near price through the day, ending in the close. The order at each of `filled_events`
    got `filled_shares`.
    """

    close: Close
    crosses: tuple[Traded, ...]
    near: Sequence[tuple[Time, Price | None]] = field(compare=False)
    filled_events: Ints = field(compare=False)
    filled_shares: Ints = field(compare=False)

    @staticmethod
    def of(journal: Journal) -> "Results":
        record = journal.record
        traded = tuple(Traded(c.kind, c.at, Close(c.price, c.shares)) for c in record.crosses if c.shares)
        filled = record.log[journal.last_rows(), FILLED]
        return Results(
            Close.of(journal), traded, _near_prices(journal), journal.order_events[filled > 0], filled[filled > 0]
        )


def _near_prices(journal: Journal) -> list[tuple[Time, Price | None]]:
    """The near price at each indicator. An early one does not publish it, so there it is read from the book."""
    prices = [
        (each.at, Snapshot(journal, each.at).live.near.price if each.early else each.near)
        for each in journal.record.indicators
        if each.cross is not Auction.EXTENDED
    ]
    close = journal.record.official_close
    return [*prices, (close.at, close.price)] if close else prices


class ChangedFill(NamedTuple):
    """The shares that one order got, before and after."""

    order: Order
    before: int
    after: int


def results_of(scenario: Scenario) -> Results:
    return Results.of(play(scenario))


def normal_day(scenario: Scenario) -> Scenario:
    """The same orders, with every contingency and auxiliary procedure taken out."""
    events = tuple(event for event in scenario.events if not isinstance(event, _CONTINGENCIES))
    return replace(scenario, events=events, auxiliary=None, opens=scenario.settings.opens)


def changed_fills(before: tuple[Scenario, Results], after: tuple[Scenario, Results]) -> list[ChangedFill]:
    """List the orders that got more or fewer shares: the user's first, reactions last, and otherwise by how many."""
    was, now = _fills(*before), _fills(*after)
    changed = [
        ChangedFill(order, old, new)
        for name, (order, _) in (was | now).items()
        if (old := was[name][1] if name in was else 0) != (new := now[name][1] if name in now else 0)
    ]
    return sorted(changed, key=lambda c: (not c.order.mine, c.order.by in REACTIONS, -abs(c.after - c.before)))


def _fills(scenario: Scenario, results: Results) -> dict[str, tuple[Order, int]]:
    orders = map(scenario.events.__getitem__, results.filled_events.tolist())
    filled = zip(orders, results.filled_shares.tolist(), strict=True)
    return {order.id: (order, shares) for order, shares in filled if type(order) is Order}


def fills_in_brief(changed: Sequence[ChangedFill]) -> str:
    """Name the first few orders whose fills changed."""
    if not changed:
        return "Every order fills as before"
    first = changed[:_MOST_NAMED]
    names = [called(each.order) for each in first]
    if len(set(names)) < len(names):
        names = [f"{called(each.order)} of {short_time(each.order.at)}" for each in first]
    named = ", ".join(f"{name} fills {each.before:,} → {each.after:,}" for name, each in zip(names, first, strict=True))
    rest = len(changed) - _MOST_NAMED
    return named[0].upper() + named[1:] + (f" and {rest:,} more change" + "s" * (rest == 1) if rest > 0 else "")


def beside_normal_day(normal: Results, actual: Results, changed: Sequence[ChangedFill]) -> str:
    """Say what a contingency did to the close. Empty if it did nothing, and neither day has a closing cross."""
    was, now = normal.close, actual.close
    if changed or (was.price, was.shares) != (now.price, now.shares):
        return f"{'Close ' + _worded(now, was) if now.price else 'No close'}. On a normal day, {_worded(was, now)}"
    if not now.shares:
        return ""
    return f"As on a normal day: close {dollars(now.price)}, {counted(now.shares, 'share')}"


def _worded(close: Close, other: Close) -> str:
    if not close.price:
        return "none"
    if close.shares:
        return f"{dollars(close.price)} on {counted(close.shares, 'share')}"
    return dollars(close.price) + " with no cross" * bool(other.shares)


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
