"""Moving, resizing or taking out any order, from wherever it is shown."""

from collections.abc import Sequence

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import parse_shares
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.market.simulation.reacted import reacts_to_the_user
from crosslens.core.teaching.lessons.pages import with_suggested_orders
from crosslens.core.teaching.lessons.rehearsal import at_step
from crosslens.core.whatif.rewriting import Results, before_and_after, rewritten
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.teach.demo import Demo
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import say, sentence


class Rewriting(Controller):
    """Replays the day with a picked order sent differently, shows the close before and after, and goes back."""

    def __init__(self, session: Session, panels: Panels, teaching: LessonPlayer, demo: Demo) -> None:
        super().__init__(session, panels)
        self._teaching, self._demo, self._bar = teaching, demo, panels.rewrite
        self._picked = ""
        self._rewrite: Scenario | None = None  # The last that the bar made.
        self._before: Results | None = None
        self._compared = ""
        for panel in panels.order_pickers:
            panel.order_picked.connect(self.pick)
        self._bar.applied.connect(self._apply)
        self._bar.taken_out.connect(self._take_out)
        self._bar.dismissed.connect(self._dismiss)
        panels.foot.back.clicked.connect(self.go_back)
        session.opened.connect(self._forget)
        teaching.pointed.connect(self._dismiss)
        teaching.turned.connect(self._compare)
        session.framed.connect(self._show_comparison)

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command(
                "as_written", "Back to the Step as &Written", Group.TEACH_STEPS, self.go_back, shortcuts.AS_WRITTEN
            ),
        )

    def pick(self, order_id: str) -> None:
        session = self._session
        if self._demo.showing or session.live or session.journal.published:
            return
        self._picked = order_id
        if (order := self._order()) and reacts_to_the_user(order):
            self._panels.notice.warn("A reaction is worked out afresh after each edit, so it cannot be changed.")
        elif order:
            session.playback.pause()
            self._bar.show_order(order)

    def go_back(self) -> None:
        """Drop every change, and stay at the same step or time. It can be undone."""
        session = self._session
        self._demo.stop()
        self._dismiss()
        if self.is_changed():
            self._panels.notice.warn(session.edit("Go back to what was written", self._as_written()))
        self._teaching.take_up_again()

    def _as_written(self) -> Scenario:
        baseline, teaching = self._session.document.baseline, self._teaching
        if not (teaching.page and baseline.steps):
            return baseline
        scenario = at_step(baseline, baseline, teaching.index)
        return with_suggested_orders(scenario, teaching.index + 1) if teaching.page.entered else scenario

    def is_changed(self) -> bool:
        document = self._session.document
        return document.as_edited is self._rewrite or document.written != document.baseline

    def _order(self) -> Order | None:
        events = self._session.scenario.events
        return next((event for event in events if type(event) is Order and event.id == self._picked), None)

    def _apply(self) -> None:
        if order := self._order():
            try:
                at, shares = parse_time(self._bar.time.text()), parse_shares(self._bar.shares.text())
                price = parse_price(self._bar.limit.text()) if order.price else None
                self._edit(f"Rewrite {order.id}", rewritten(self._session.scenario, order, at, shares, price))
            except InputError as error:
                say(self._bar.problem, sentence(error))

    def _take_out(self) -> None:
        self._edit(f"Take out {self._picked}", self._session.scenario.without_order(self._picked))

    def _edit(self, text: str, scenario: Scenario) -> None:
        self._rewrite = scenario
        if refusal := self._session.edit(text, scenario):
            say(self._bar.problem, refusal)
        else:
            self._dismiss()

    def _dismiss(self) -> None:
        if not self._bar.isHidden():
            self._panels.rest_focus()
            self._bar.hide()

    def _forget(self) -> None:
        self._dismiss()
        self._rewrite = None

    def _compare(self) -> None:
        session = self._session
        if not self._bar.isHidden() and self._order() is None:
            self._dismiss()
        self._compared = ""
        if session.live or session.replaying or session.is_opening:
            pass
        elif not self.is_changed():
            self._before = Results.of(session.journal)
        else:
            # A lesson's own orders and rule sets differ from step to step.
            before = (
                Results.of(play(self._as_written(), every_indicator=False)) if self._teaching.page else self._before
            )
            self._compared = before_and_after(before, Results.of(session.journal)) if before else ""
        self._show_comparison()

    def _show_comparison(self) -> None:
        session, foot = self._session, self._panels.foot
        wanted = (self._rewrite is not None or self._panels.arrangement.presenting) and not self._demo.showing
        text = self._compared if wanted else ""
        if text and session.frame.why_hidden:
            text = "Changed. The close is hidden for now"
        if text != foot.result.text():
            key = shortcuts.key_name(shortcuts.AS_WRITTEN)
            foot.show_result(text, f"Back to the {'Lesson' if self._teaching.page else 'Original'} ({key})")
