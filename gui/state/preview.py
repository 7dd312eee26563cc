"""The order being considered: its effect now, shown at once, and its effect at the close, replayed just after."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from msgspec.structs import replace as changed
from PySide6.QtCore import QObject, QTimer, Signal

from crosslens.core.analysis.whatif import Close, WhatIf, index_of, moved, named, what_if, what_if_instead
from crosslens.core.journal.snapshot import Snapshot
from crosslens.core.model.orders import Order
from crosslens.core.model.prices import Price
from crosslens.core.model.scenario import Scenario
from crosslens.gui.state.session import INLINE_EVENTS, Session
from crosslens.gui.state.worker import Job

_SETTLE_MILLISECONDS = 60


@dataclass(frozen=True)
class Preview:
    """`ghost` is this moment with the orders in it. `result` is None until the replay to the cross is back.

    `replacing` is the event of an entered order that is being dragged. Once `submitted`, the result is history.
    """

    orders: tuple[Order, ...] = ()
    replacing: int | None = None
    ghost: Snapshot | None = None
    near: tuple[Price | None, Price | None] | None = None
    result: WhatIf | None = None
    submitted: bool = False


class Previewer(QObject):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.preview = Preview()
        self._draft: tuple[Order, ...] = ()
        self._replacing: int | None = None
        self._basis: object = None
        self._close_before: Close | None = None
        self._submitted_into: Scenario | None = None
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settle.timeout.connect(self._replay)
        session.framed.connect(self._follow_playhead)
        session.replayed.connect(self._follow_journal)

    @property
    def settled(self) -> bool:
        return not self.preview.orders or self.preview.result is not None

    def consider(self, orders: Sequence[Order], replacing: int | None = None) -> None:
        """The orders' times are set here, to the playhead's, unless one replaces an entered order."""
        if orders or self._draft:
            self._draft, self._replacing = tuple(orders), replacing
            self._refresh()

    def submit(self, orders: Sequence[Order]) -> str:
        """Enter orders at the playhead as one undo step. Returns why that was refused, or nothing."""
        session = self._session
        session.playback.pause()
        self.consider(orders)
        shown, entered = self.preview, named(session.scenario, self._at_playhead(orders))
        self._draft = ()
        self._close_before = None if session.replaying else Close.of(session.journal)
        self._stop_replaying()
        self.preview = Preview(tuple(entered), near=shown.near, submitted=True)
        self.changed.emit()
        text = f"Enter {entered[0]}" if len(entered) == 1 else f"Enter {len(entered)} orders"
        self._submitted_into = session.scenario.adding(*entered)
        return session.edit(text, self._submitted_into, entered)

    def _at_playhead(self, orders: Sequence[Order]) -> tuple[Order, ...]:
        return tuple(changed(order, at=self._session.playback.time) for order in orders)

    def _current_basis(self) -> object:
        session = self._session
        return session.playback.time, session.playback.playing, session.replaying, session.journal

    def _follow_playhead(self) -> None:
        if self._draft and self._basis != self._current_basis():
            self._refresh()

    def _follow_journal(self) -> None:
        journal, preview, before = self._session.journal, self.preview, self._close_before
        self._close_before = None
        if not preview.submitted:
            return
        if before and journal.scenario is self._submitted_into:
            events = [index_of(journal.scenario, order) for order in preview.orders]
            self.preview = replace(preview, result=WhatIf.of(journal, events, before))
        else:
            self.preview = Preview()
        self.changed.emit()

    def _refresh(self) -> None:
        self._basis = self._current_basis()
        self._stop_replaying()
        snapshot = self._session.frame.snapshot
        if not self._draft or snapshot.journal.published:
            self.preview = Preview()
        else:
            orders = self._draft if self._replacing is not None else self._at_playhead(self._draft)
            if self._replacing is None:
                ghost = snapshot.with_orders(orders)
            else:
                ghost = moved(snapshot, self._replacing, orders[0])
            ghost = None if snapshot.regime.closed else ghost
            near = (snapshot.live.near.price, ghost.live.near.price) if ghost else None
            self.preview = Preview(orders, self._replacing, ghost, near)
            if not self._session.playback.playing:
                self._settle.start()
        self.changed.emit()

    def _stop_replaying(self) -> None:
        self._settle.stop()
        self._session.worker.cancel("preview")

    def _replay(self) -> None:
        session, preview = self._session, self.preview
        if session.replaying:
            return
        if preview.replacing is None:
            job = Job(
                what_if, (preview.orders, Close.of(session.journal)), self._show, session.refused.emit, session.scenario
            )
        else:
            job = Job(
                what_if_instead,
                (preview.replacing, preview.orders[0]),
                self._show,
                session.refused.emit,
                session.scenario,
            )
        if len(session.scenario.events) <= INLINE_EVENTS:
            self._show(job.function(session.scenario, *job.arguments))
        else:
            session.worker.submit("preview", job)

    def _show(self, result: WhatIf) -> None:
        self.preview = replace(self.preview, result=result)
        snapshot = self._session.frame.snapshot
        if self.preview.ghost is None and self.preview.replacing is None and not snapshot.regime.closed:
            # An order that trades on arrival has no quick ghost, so the replay's own book is used.
            ghost = Snapshot(snapshot.journal, snapshot.time, result.on_entry.depth)
            self.preview = replace(
                self.preview, ghost=ghost, near=(snapshot.live.near.price, result.on_entry.near.price)
            )
        self.changed.emit()
