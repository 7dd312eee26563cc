"""The order being considered: its effect now, shown at once, and its effect at the close, worked out just after."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from msgspec.structs import replace as changed
from PySide6.QtCore import QObject, QTimer, Signal

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.orders import CLOSING_TYPES, Order, Status
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.trading.preview import with_order_replaced, with_orders
from crosslens.core.exchange.views.preview import EstimateView, Preview, PreviewView
from crosslens.core.whatif.assessment import Assessor, why_not_expected
from crosslens.core.whatif.expected import Expected, first_time, reacts
from crosslens.core.whatif.replay import Close, WhatIf, close_without_own_orders, what_if
from crosslens.gui.session.preview_jobs import estimate, replay_instead, replay_own_orders
from crosslens.gui.session.session import Session
from crosslens.gui.session.worker import Job

_SETTLE_MILLISECONDS = 60
_MOST_OWN_ORDERS = 500


class Previewer(QObject):
    """Keeps `preview` in step with the ticket, the playhead and the journal. It changes nothing in the scenario."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.preview = Preview[WhatIf, Expected]()
        self._draft: tuple[Order, ...] = ()
        self._replacing: int | None = None
        self._basis: object = None
        self._just_sent: tuple[Scenario | None, Preview[WhatIf, Expected]] = (None, Preview())
        self._without_own: tuple[Scenario | None, Close] = (None, Close(None, 0))
        self._viewer = session.visibility.viewer
        self._settle = QTimer(self, singleShot=True)
        self._settle.timeout.connect(self._work_out)
        session.framed.connect(self._follow)
        session.assumptions.hindsight_changed.connect(self._refresh)
        self._refresh()

    @property
    def settled(self) -> bool:
        """Whether every figure is in."""
        preview = self.preview
        estimating = preview.estimated and preview.expected is None
        return not preview.orders or (preview.result is not None and not estimating)

    @property
    def estimate_seen(self) -> EstimateView[WhatIf, Expected]:
        since = self.preview.expected.public_from if self.preview.expected else None
        is_public = since is not None and since <= self._session.playback.time
        return replace(self.preview, is_public=is_public).estimate_seen_by(self._viewer)

    @property
    def seen(self) -> PreviewView[WhatIf]:
        """As much of the preview as the panels may have."""
        return self.preview.seen_by(self._viewer, self._session.snapshot)

    def consider(self, orders: Sequence[Order], replacing: int | None = None) -> None:
        """Preview orders as sent at the playhead, or one order in the place of the entered one at `replacing`."""
        if orders or self._draft:
            self._draft, self._replacing = tuple(orders), replacing
            self._refresh()

    def carry_over(self, scenario: Scenario, entered: tuple[Order, ...]) -> None:
        """Keep what is known of the draft, which is about to go into `scenario` as these orders."""
        session = self._session
        self._just_sent, self._draft = (scenario, Preview(near=self.preview.near, sent=entered)), ()
        # More orders of the user's leave the close without any of them as it was.
        if not session.replaying and not session.journal.own_events:
            self._without_own = (scenario, Close.of(session.journal))
        elif self._without_own[0] is session.scenario:
            self._without_own = (scenario, self._without_own[1])

    def timed(self, orders: Sequence[Order]) -> tuple[Order, ...]:
        """An order with a later time of its own keeps it."""
        return tuple(changed(order, at=max(order.at, self._session.playback.time)) for order in orders)

    def _current_basis(self) -> object:
        session = self._session
        moment = (session.playback.time, session.playback.playing) if self._draft else None
        return moment, id(session.scenario), session.replaying, session.journal, session.journal.own_events

    def _follow(self) -> None:
        before, self._viewer = self._viewer, self._session.visibility.viewer
        if self._basis != self._current_basis():
            self._refresh()
        elif before != self._viewer:
            self.changed.emit()

    def _refresh(self) -> None:
        session = self._session
        if self._replacing is not None and self._replacing not in session.journal.own_events:
            self._draft, self._replacing = (), None  # The order that was being dragged has gone.
        self._basis = self._current_basis()
        self._settle.stop()
        session.worker.cancel("preview")
        session.worker.cancel("estimate")
        preview = self._of_draft() if self._draft and not session.journal.published else self._of_own_orders()
        self.preview = replace(preview, estimated=bool(preview.orders) and reacts(session.scenario))
        # A live day has no close to replay to yet.
        waiting = session.replaying or session.live or (self._draft and session.playback.playing)
        if self.preview.orders and not waiting:
            self._estimate_at_once()
            self._settle.start(_SETTLE_MILLISECONDS)
        self.changed.emit()

    def _of_own_orders(self) -> Preview[WhatIf, Expected]:
        journal, (sent_into, just_sent) = self._session.journal, self._just_sent
        preview = just_sent if sent_into is self._session.document.as_edited else Preview[WhatIf, Expected]()
        if len(journal.own_events) > _MOST_OWN_ORDERS:
            return Preview()
        return replace(preview, orders=tuple(map(journal.order, journal.own_events)) or preview.sent, submitted=True)

    def _of_draft(self) -> Preview[WhatIf, Expected]:
        snapshot = self._session.snapshot
        if self._replacing is None:
            orders = self.timed(self._draft)
            ghost = with_orders(snapshot, orders) if _is_about(snapshot, orders) else None
        else:
            orders, ghost = self._draft, with_order_replaced(snapshot, self._replacing, self._draft[0])
        return Preview(
            orders, self._replacing, ghost, (snapshot.live.near.price, ghost.live.near.price) if ghost else None
        )

    def _estimate_at_once(self) -> None:
        """On-close orders need only what the journal on show already holds, unless it has the user's own in it."""
        session, preview = self._session, self.preview
        if not preview.estimated:
            return
        if too_early := session.assumptions.why_too_early(session.scenario, first_time(preview.orders)):
            self._keep_estimate((None, why_not_expected(too_early)))
        elif not (preview.submitted or session.journal.own_events) and _are_on_close(preview.orders):
            assessor = Assessor(session.assumptions.known(session.scenario), played=session.journal)
            self._keep_estimate(assessor.estimate(lambda estimator: estimator.expect(preview.orders)))

    def _work_out(self) -> None:
        if self.preview.estimated and self.preview.expected is None:
            self._estimate_in_worker()
        self._replay()

    def _estimate_in_worker(self) -> None:
        session, preview = self._session, self.preview
        orders, scenario = preview.orders, session.assumptions.known(session.scenario)
        instead_of = orders if preview.submitted or preview.replacing is not None else ()
        if preview.submitted and not (orders := _as_left_standing(session.journal)):
            self._do_without_estimate("none of your orders stands at the close.")
            return
        # Only a job that reports its progress can be cut short by the next keystroke.
        job = Job(
            estimate, (orders, instead_of), self._show_estimate, self._do_without_estimate, scenario, lambda _: None
        )
        session.worker.submit("estimate", job)

    def _keep_estimate(self, found: tuple[Expected | None, str]) -> None:
        expected, why_not = found
        self.preview = replace(self.preview, estimated=expected is not None, expected=expected, why_no_estimate=why_not)

    def _show_estimate(self, found: tuple[Expected | None, str]) -> None:
        self._keep_estimate(found)
        self.changed.emit()

    def _do_without_estimate(self, cause: str) -> None:
        self._show_estimate((None, why_not_expected(cause)))

    def _replay(self) -> None:
        session, preview, journal = self._session, self.preview, self._session.journal
        work: tuple[Callable[..., Any], tuple[Any, ...], Callable[[Any], None]]
        if preview.submitted and reacts(session.scenario):
            work = replay_own_orders, (), self._show_answered
        elif preview.submitted:
            if self._without_own[0] is session.scenario:
                self._show_own(self._without_own[1])
                return
            work = close_without_own_orders, (), self._show_own
        elif preview.replacing is None:
            work = what_if, (preview.orders, Close.of(journal)), self._show
        else:
            work = replay_instead, (preview.replacing, preview.orders[0]), self._show
        function, arguments, done = work
        quick = not (preview.estimated or session.slow)
        # Beside an estimate the replay is second, and not worth holding up the window for.
        session.worker.submit(
            "preview", Job(function, arguments, done, session.refused.emit, session.scenario, quick=quick)
        )

    def _show_answered(self, replayed: tuple[WhatIf, Close]) -> None:
        journal, (unanswered, without) = self._session.journal, replayed
        self.preview = replace(self.preview, happened=WhatIf.of(journal, journal.own_events, without))
        self._show(unanswered)

    def _show_own(self, without: Close) -> None:
        journal = self._session.journal
        self._without_own = (journal.scenario, without)
        self._show(WhatIf.of(journal, journal.own_events, without))

    def _show(self, result: WhatIf) -> None:
        preview, snapshot = replace(self.preview, result=result), self._session.snapshot
        if (
            not (preview.ghost or preview.submitted)
            and preview.replacing is None
            and _is_about(snapshot, preview.orders)
        ):
            # An order that trades on arrival has no quick ghost, so the replay's own book is used.
            ghost = Snapshot(snapshot.journal, snapshot.time, result.on_entry.depth)
            preview = replace(preview, ghost=ghost, near=(snapshot.live.near.price, result.on_entry.near.price))
        self.preview = preview
        self.changed.emit()


def _is_about(snapshot: Snapshot, orders: Sequence[Order]) -> bool:
    """Whether the orders bear on the cross that the chart shows. A MOC is nothing to the open or to a halt cross."""
    return not snapshot.state.closed and (snapshot.live.parameters.kind.ends_the_day or not _are_on_close(orders))


def _are_on_close(orders: Sequence[Order]) -> bool:
    return all(order.type in CLOSING_TYPES for order in orders)


def _as_left_standing(journal: Journal) -> tuple[Order, ...]:
    """The user's orders with their changes and cancels worked in, as if they had been sent that way."""
    last, standing = Snapshot(journal, journal.settings.close - 1), []
    for event in journal.own_events:
        if (order := journal.order(event)).at <= last.time:
            state = last.order_state(event)
            # What the exchange cancels at once was still sent.
            was_withdrawn = state.status is Status.CANCELLED and not order.is_immediate
            if shares := state.filled if was_withdrawn else state.size:
                standing.append(changed(order, shares=shares, price=state.limit))
    return tuple(standing)
