"""What the exchange would say to an order or a request, before it is sent."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import zip_longest
from typing import Protocol

from msgspec.structs import replace

from crosslens.core.explain.book_view import public_appraisal
from crosslens.core.journal.journal import OrderState
from crosslens.core.journal.snapshot import Snapshot
from crosslens.core.model import reasons
from crosslens.core.model.events import Cancel, Modify
from crosslens.core.model.orders import Order, Status
from crosslens.core.model.prices import dollars
from crosslens.core.rules.admission import Gate
from crosslens.core.rules.changes import changed_price, refusal
from crosslens.core.rules.ruling import BOOK, NOWHERE, Ruling


class Tone(Enum):
    ACCEPTED = auto()
    CHANGED = auto()
    REFUSED = auto()


@dataclass(frozen=True, slots=True)
class Verdict:
    text: str
    rule: str
    tone: Tone


class Replayed(Protocol):
    @property
    def status(self) -> Status: ...

    @property
    def on_entry(self) -> str: ...


def verdict(
    snapshot: Snapshot, orders: Sequence[Order], replayed: Sequence[Replayed] = (), *, public: bool = False
) -> Verdict:
    """For orders entered now, the worst news among them. What one does on the book is known only once `replayed`."""
    verdicts = [
        _verdict(snapshot, order, outcome, public) for order, outcome in zip_longest(orders, replayed[: len(orders)])
    ]
    worst = max(reversed(range(len(orders))), key=lambda number: verdicts[number].tone.value)
    said = verdicts[worst]
    return Verdict(f"Order {worst + 1}: {said.text}", said.rule, said.tone) if len(orders) > 1 else said


def _verdict(snapshot: Snapshot, order: Order, replayed: Replayed | None, public: bool) -> Verdict:
    order = replace(order, at=snapshot.time)
    if public:
        snapshot = Snapshot(snapshot.journal, snapshot.time, public_appraisal(snapshot).depth)
    ruling, working = snapshot.ruling(order)
    text, rule = ruling.reason.sentence(order, working, ruling.a, ruling.b, ruling.detail), ruling.reason.rule(order)
    if ruling.lane == NOWHERE:
        return Verdict(text, rule, Tone.REFUSED)
    if replayed and not public and (ruling.lane == BOOK or order.attributes.peg):
        tone = Tone.REFUSED if replayed.status is Status.REJECTED else Tone.ACCEPTED
        return Verdict(replayed.on_entry, rule, tone)
    anchor = snapshot.live.anchor
    if order.price and anchor and abs(order.price - anchor) > anchor // 4:
        return Verdict(f"{text} Check the limit: the stock is near {dollars(anchor)}.", rule, Tone.CHANGED)
    return Verdict(text, rule, Tone.ACCEPTED if working == order.limit else Tone.CHANGED)


def objection(snapshot: Snapshot, state: OrderState, request: Cancel | Modify) -> Verdict | None:
    """Why a cancel or a change would be refused now. None if it would be allowed."""
    gate, order, regime = Gate(snapshot.schedule), state.order, snapshot.regime
    ruling: Ruling | None = Ruling(reasons.NOT_OPEN, detail=state.status.word)
    if state.left:
        ruling = refusal(gate, request, replace(order, shares=state.left, price=state.limit), state.lane, regime)
    if ruling is None and isinstance(request, Modify) and request.price not in (None, state.limit):
        allowed = changed_price(gate, request, state.price or 0, order, state.lane, regime)
        ruling = allowed if isinstance(allowed, Ruling) else None
    if ruling is None:
        return None
    text = ruling.reason.sentence(order, 0, ruling.a, ruling.b, ruling.detail)
    return Verdict(text, ruling.reason.rule(order), Tone.REFUSED)
