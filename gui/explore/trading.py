"""Ties the ticket, the drag handles and the order tables to the session."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import Qt

from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import Order, Status
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.exchange.views.preview import PreviewView
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import participant
from crosslens.core.picture.by_the_close import overlay_of
from crosslens.core.whatif.replay import WhatIf, ids_in_use, named
from crosslens.core.whatif.sizing import sizing_time
from crosslens.gui.picture.handles import Handle
from crosslens.gui.session.document import Undoable
from crosslens.gui.session.driver import Seat
from crosslens.gui.session.preview import Previewer
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import ORDER_ENTRY, Layout
from crosslens.gui.widgets.guard import guarded


class Trading(Controller):
    """Sends the user's orders, cancels and changes, each as one undo step. In a role, they go to the round."""

    def __init__(self, shell: Shell, previewer: Previewer) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._previewer, self._ticket = previewer, panels.ticket
        self._before_drag: Order | None = None
        self._had_ticket = True
        self._ids: tuple[Scenario | None, set[str]] = (None, set())
        self._ticket.edited.connect(self._consider_ticket)
        self._ticket.submitted.connect(self._submit)
        self._ticket.left.connect(panels.rest_focus)
        panels.ladder.price_picked.connect(self._ticket.take_price)
        panels.picture.handles.dragged.connect(self._drag)
        panels.picture.handles.dropped.connect(self._drop)
        for table in (panels.orders, panels.my_orders):
            table.touched.connect(session.playback.pause)
            table.requested.connect(self._request)
            table.removed.connect(self._remove)
        panels.arranged.connect(self._follow_ticket, Qt.ConnectionType.QueuedConnection)
        previewer.changed.connect(self._show_preview)
        panels.picture.shown_or_hidden.connect(self._show_preview, Qt.ConnectionType.QueuedConnection)
        panels.what_if.offer_choices(session.assumptions)
        panels.what_if.nobody_reacts.toggled.connect(lambda _: self._show_preview())
        self._ticket.view_for_sizing = self._view_for_sizing
        session.switched.connect(self._reset_ticket)
        session.switched.connect(self._free_the_keys)
        self._show_preview()

    def commands(self) -> Sequence[MenuItem]:
        return (Command("ticket", "Enter an &Order", self.call_up_ticket, ("T",)),)

    def call_up_ticket(self) -> None:
        """Put the cursor in the ticket. Where it had to be called up, a second call puts it away."""
        panels = self._panels
        if Layout.TICKET not in panels.declared or Layout.TICKET not in panels.shown:
            panels.call_up(ORDER_ENTRY, Layout.TICKET not in panels.shown)
        if panels.ticket.isVisible():
            self._session.playback.pause()
            panels.ticket.start_typing()

    @property
    def _seat(self) -> Seat | None:
        return driver if isinstance(driver := self._session.driver, Seat) else None

    def _reset_ticket(self) -> None:
        self._previewer.consider(())
        self._ticket.reset()
        self._ticket.use_seat(self._seat.advice if self._seat else None)

    def _free_the_keys(self) -> None:
        """Take the cursor out of the ticket, or the next scenario's first keys would be typed into it."""
        focused = self._ticket.window().focusWidget()
        if focused and self._ticket.isAncestorOf(focused):
            self._panels.rest_focus()

    def _consider_ticket(self) -> None:
        if self._seat:
            return
        self._session.playback.pause()
        if self._ticket.orders:
            self._ids_in_use()  # Looked up while the user types, so that Submit need not wait for it.
        self._previewer.consider(self._draft)

    @property
    def _draft(self) -> Sequence[Order]:
        """The ticket's orders. They are tried out only while it is on show, as nothing else could clear them."""
        return self._ticket.orders if Layout.TICKET in self._panels.shown else ()

    @guarded
    def _follow_ticket(self) -> None:
        had_ticket, self._had_ticket = self._had_ticket, Layout.TICKET in self._panels.shown
        if had_ticket != self._had_ticket and not self._seat:
            self._previewer.consider(self._draft)

    def _view_for_sizing(self, at: Time) -> View:
        """The moment that sizes an order sent later, as on the command line. Market View cannot look ahead."""
        session = self._session
        time = sizing_time(session.scenario, at)
        if session.journal.published or time <= session.playback.time:
            return session.frame.view
        if session.frame.why_hidden or session.live:
            raise InputError(f"give the size in shares, as the figures of {short_time(at)} are not yet published.")
        return View(Snapshot(session.journal, time), participant())

    def _ids_in_use(self) -> set[str]:
        if self._ids[0] is not self._session.scenario:
            self._ids = (self._session.scenario, ids_in_use(self._session.scenario))
        return self._ids[1]

    def _show_preview(self) -> None:
        seen = self._previewer.seen
        self._draw_estimate(seen)
        self._panels.silence(Layout.WHAT_IF, not self._previewer.preview.orders)
        for panel in (self._ticket, self._panels.picture):
            panel.show_preview(seen)
        self._panels.what_if.show_preview(
            seen,
            self._previewer.estimate_seen,
            settled=self._previewer.settled,
            has_hindsight=bool(self._session.scenario.real_close),
            why_is_drawn=self._panels.picture.says_why,
        )

    def _draw_estimate(self, seen: PreviewView[WhatIf]) -> None:
        """An order in the ticket is drawn on the curves that are expected by the close, unless nobody is to react."""
        picture, estimate, playing = self._panels.picture, self._previewer.estimate_seen, self._session.playback.playing
        is_tried = not (seen.submitted or seen.replacing or self._panels.what_if.shows_replay)
        if estimate.expected and not estimate.expected.is_rejected and not seen.submitted:
            picture.show_expected(overlay_of(estimate.expected, with_curves=is_tried))
        elif estimate.expected or seen.submitted or playing or not estimate.estimated:
            picture.show_expected(None)
        # Otherwise the next estimate is on its way, and the last one keeps the picture still until then.

    def _submit(self) -> None:
        session = self._session
        if self._seat and (order := self._ticket.order):
            report = self._seat.send(order)
            refused = report.status is Status.REJECTED
            self._ticket.show_answer(f"Sent {order}. {report.reason} {report.rule}", refused=refused)
            self._panels.rest_focus()
            return
        session.playback.pause()
        timed = self._previewer.timed(self._ticket.orders)
        entered = tuple(named(session.scenario, timed, self._ids_in_use()))
        scenario, what = (
            session.scenario.adding(*entered),
            entered[0] if len(entered) == 1 else counted(len(entered), "order"),
        )
        self._previewer.carry_over(scenario, entered)
        if refusal := session.edit(f"Enter {what}", scenario, entered):
            self._panels.notice.warn(refusal)
            return
        self._ticket.clear()
        self._panels.rest_focus()

    def _drag(self, handle: Handle, order: Order) -> None:
        if self._seat:
            return
        if handle.entered:
            if (event := self._event_of(handle)) is not None:
                self._previewer.consider([order], event)
        elif self._ticket.order:
            self._before_drag = self._before_drag or self._ticket.order
            self._ticket.fill(order)

    def _drop(self, handle: Handle, order: Order) -> None:
        """An entered order is changed where it stands in the scenario. The ticket's is still not sent."""
        before, self._before_drag = self._before_drag, None
        session, ticket = self._session, self._ticket
        if handle.entered and not self._seat:
            self._previewer.consider(self._draft)
            if order != handle.order and not session.replaying and (event := self._event_of(handle)) is not None:
                session.edit(f"Drag {handle.order}", session.scenario.spliced(event, order))
                if order.at < session.playback.time:
                    self._panels.notice.inform(
                        f"Replayed as if {order} had been sent at {short_time(order.at)}. "
                        "To change it now, within the rules, use Modify in the order table."
                    )
        elif before and (after := replace(order, at=before.at)) != before:
            session.document.history.push(
                Undoable("Drag the order", lambda: ticket.fill(after), lambda: ticket.fill(before))
            )

    def _event_of(self, handle: Handle) -> int | None:
        """None if the order has gone, as after an undo in the middle of a drag."""
        journal = self._session.journal
        return next((each for each in reversed(journal.own_events) if journal.order(each).id == handle.order.id), None)

    def _request(self, request: Cancel | Modify) -> None:
        if self._seat:
            if (report := self._seat.cancel(request.id)).status is Status.REJECTED:
                self._panels.notice.warn(f"{report.reason} {report.rule}")
            return
        verb = "Cancel" if isinstance(request, Cancel) else "Modify"
        self._session.edit(f"{verb} {request.id}", self._session.scenario.adding(request))

    def _remove(self, name: str) -> None:
        self._session.edit(f"Remove {name}", self._session.scenario.without_order(name))
