"""What the exchange would say to an order or a request, before it is sent."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

from msgspec.structs import replace

from crosslens.core.explain.book_view import public_appraisal
from crosslens.core.journal.journal import OrderState
from crosslens.core.journal.snapshot import Snapshot
from crosslens.core.model import reasons
from crosslens.core.model.events import Cancel, Modify
from crosslens.core.model.orders import Order, Status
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


def verdict(snapshot: Snapshot, order: Order, replayed: Replayed | None = None, *, public: bool = False) -> Verdict:
    """For the order entered now. What it does on the continuous book is known only once it has been `replayed`."""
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
    return Verdict(text, rule, Tone.ACCEPTED if working == order.limit else Tone.CHANGED)


def objection(snapshot: Snapshot, state: OrderState, request: Cancel | Modify) -> Verdict | None:
    """Why a cancel or a change would be refused now. None if it would be allowed."""
    gate, order, regime = Gate(snapshot.schedule), state.order, snapshot.regime
    ruling: Ruling | None = Ruling(reasons.NOT_OPEN, detail=state.status.word)
    if state.left:
        ruling = refusal(gate, request, replace(order, shares=state.left, price=state.limit), state.lane, regime)
    if ruling is None and isinstance(request, Modify) and request.price not in (None, state.limit):
        allowed = changed_price(gate, request, request.price or 0, order, state.lane, regime)
        ruling = allowed if isinstance(allowed, Ruling) else None
    if ruling is None:
        return None
    text = ruling.reason.sentence(order, 0, ruling.a, ruling.b, ruling.detail)
    return Verdict(text, ruling.reason.rule(order), Tone.REFUSED)
