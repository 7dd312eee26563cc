"""What the exchange would say to an order or a request, before it is sent."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import zip_longest
from typing import Protocol

from msgspec.structs import replace

from crosslens.core.exchange.explain.book_view import public_auction_book
from crosslens.core.exchange.journal.journal import OrderState
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.certainty import Caveats, under
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.lanes import BOOK, EXTENDED, NOWHERE
from crosslens.core.exchange.model.orders import Order, Status
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.trading.preview import entry_ruling, is_tested, request_ruling

_TESTED = "The short-sale price test is on, so it will work only above the national best bid."


class Tone(Enum):
    ACCEPTED = auto()
    CHANGED = auto()
    REFUSED = auto()


@dataclass(frozen=True, slots=True)
class Advice:
    text: str
    rule: str
    tone: Tone
    caveats: Caveats = ()


class Replayed(Protocol):
    @property
    def status(self) -> Status: ...

    @property
    def on_entry(self) -> str: ...

    @property
    def rule(self) -> str: ...


def verdict(
    snapshot: Snapshot, orders: Sequence[Order], replayed: Sequence[Replayed] = (), *, public: bool = False
) -> Advice:
    """Say what the exchange would do with orders sent now. Of several, the worst outcome is given.

    What an order does on the continuous book is known only from `replayed`.
    """
    verdicts = [
        _verdict(snapshot, order, outcome, public) for order, outcome in zip_longest(orders, replayed[: len(orders)])
    ]
    worst = max(reversed(range(len(orders))), key=lambda number: verdicts[number].tone.value)
    said = verdicts[worst]
    return Advice(f"Order {worst + 1}: {said.text}", said.rule, said.tone, said.caveats) if len(orders) > 1 else said


def _verdict(snapshot: Snapshot, order: Order, replayed: Replayed | None, public: bool) -> Advice:
    if order.at > snapshot.time:
        return _later_verdict(order, None if public else replayed)
    order = replace(order, at=snapshot.time)
    if public:
        snapshot = Snapshot(snapshot.journal, snapshot.time, public_auction_book(snapshot).depth)
    ruling, working = entry_ruling(snapshot, order)
    text, rule = ruling.reason.sentence(order, working, ruling.a, ruling.b, ruling.detail), ruling.reason.rule(order)
    rules = snapshot.settings.rules
    caveats = caveats_of(ruling.reason, rules)
    if ruling.lane == NOWHERE:
        if ruling.reason is reasons.ENTRY_ENDED and (extended := snapshot.state.extended):
            text += f" An ETC order, one of the other types, is taken until {short_time(extended.ends)}."
        return Advice(text, rule, Tone.REFUSED, caveats)
    if is_tested(snapshot, order):
        told = replayed.on_entry if replayed and not public else f"{text} {_TESTED}"
        held = {BOOK: reasons.SHORT_HELD, EXTENDED: reasons.JOINED_ETC}.get(ruling.lane, reasons.SHORT_HELD_IN_CROSS)
        return Advice(told, reasons.SHORT_HELD.clause, Tone.CHANGED, under(rules, caveats + caveats_of(held, rules)))
    if order.attributes.peg:
        caveats = under(rules, caveats + caveats_of(reasons.PEGGED, rules))
    if replayed and not public and (ruling.lane in (BOOK, EXTENDED) or order.attributes.peg):
        tone = Tone.REFUSED if replayed.status is Status.REJECTED else Tone.ACCEPTED
        return Advice(replayed.on_entry, rule, tone, caveats)
    anchor = snapshot.live.anchor
    if order.price and anchor and abs(order.price - anchor) > anchor // 4:
        return Advice(f"{text} Check the limit: the stock is near {dollars(anchor)}.", rule, Tone.CHANGED, caveats)
    return Advice(
        text, rule, Tone.ACCEPTED if working == order.limit or ruling.lane == EXTENDED else Tone.CHANGED, caveats
    )


def _later_verdict(order: Order, replayed: Replayed | None) -> Advice:
    """Say what happens to an order timed for later. That depends on events until then, so it needs a replay."""
    if replayed is None:
        return Advice(f"It goes in at {short_time(order.at)}, and is accepted or rejected then.", "", Tone.ACCEPTED)
    text = f"At {short_time(order.at)}: {replayed.on_entry}"
    return (
        Advice(text, replayed.rule, Tone.REFUSED)
        if replayed.status is Status.REJECTED
        else Advice(text, "", Tone.ACCEPTED)
    )


def objection(snapshot: Snapshot, order: OrderState, request: Cancel | Modify) -> Advice | None:
    """Why a cancel or a change would be refused now. None if it would be allowed."""
    ruling = request_ruling(snapshot, order, request)
    if not ruling.reason.kind.is_refusal or ruling.reason is reasons.UNCHANGED:
        return None
    text = ruling.reason.sentence(order.order, 0, ruling.a, ruling.b, ruling.detail)
    return Advice(
        text, ruling.reason.rule(order.order), Tone.REFUSED, caveats_of(ruling.reason, snapshot.settings.rules)
    )
