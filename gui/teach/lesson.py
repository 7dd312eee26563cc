"""Playing a scenario's lesson."""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal

from crosslens.core.exchange.explain.stepping import Stride
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import ALL_TERMS, Ask, Part, Show
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.teaching.lessons.moment import PREDICTIONS, QUESTIONS
from crosslens.core.teaching.lessons.pages import (
    SHOWN_IN_A_QUESTION,
    Page,
    check,
    page,
    revealed_at,
    with_suggested_orders,
    would_spoil,
)
from crosslens.core.teaching.lessons.rehearsal import at_step, words_hold
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.shell.presenter_layout import Script
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import sentence

_CHANGED = "The day has been changed, so this step's own words may not hold. {key} goes back to them."


class LessonPlayer(Controller):
    """Runs a lesson: moves the clock, points at the window, and keeps each answer back until it is revealed."""

    pointed = Signal()  # The window is being set for a step.
    turned = Signal()  # The step, or whether it is asking, may have changed.
    backed_out = Signal()  # The clicker was pressed back on the first step.
    ended = Signal()  # The clicker was pressed on the last step.

    def __init__(self, session: Session, panels: Panels) -> None:
        super().__init__(session, panels)
        self._band = panels.lesson
        self.index = 0
        self.page: Page | None = None
        self.suspended, self.in_own_words = False, True
        self._takes_over: Callable[[int], None] | None = None
        self._revealed, self._feedback = False, ""
        self.takes_click: Callable[[], bool] | None = None  # Is offered each press of the clicker first.
        self.takes_step: Callable[[int], bool] = lambda _: False  # Is offered it next, with its direction.
        self._band.moved.connect(self.step)
        self._band.guessed.connect(self._judge)
        panels.presenter.began.connect(lambda: self.page and self._point())
        session.opened.connect(self.restart)
        session.replayed.connect(self._refresh)

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("next_step", "&Next Step", Group.TEACH_STEPS, partial(self.step, 1), shortcuts.NEXT_STEP),
            Command(
                "previous_step", "Pre&vious Step", Group.TEACH_STEPS, partial(self.step, -1), shortcuts.PREVIOUS_STEP
            ),
        )

    def start(self) -> None:
        self.restart()

    @property
    def active(self) -> bool:
        return bool(self._session.journal.scenario.steps) and not self.suspended

    @property
    def asking(self) -> bool:
        return self.page is not None and self.page.ask in QUESTIONS and not self._revealed

    def restart(self) -> None:
        self.go_to(0)

    def step(self, direction: int) -> None:
        """Move through a lesson's steps, the tiers of a cross, or else the phases. In a round, run or pause."""
        fills = self._panels.fills
        if (self.takes_click and self.takes_click()) or self.takes_step(direction):
            return
        if driver := self._session.driver:
            driver.set_pace(replace(driver.pace, running=not driver.pace.running))
            return
        if self._takes_over:
            self._takes_over(direction)
        elif self.active:
            self.turn(direction)
        elif fills.isVisible() and 0 <= fills.stage + direction < len(fills.stages):
            fills.go(direction)
        else:
            self._session.step(Stride.PHASE, direction)

    def turn(self, direction: int) -> None:
        """Move the lesson by one press of a clicker, be it to a reveal, the suggested order, a tier or a step."""
        fills, current = self._panels.fills, self.page
        if current is None:
            return
        if direction > 0 and self.asking:
            self._reveal("")
        elif direction > 0 and current.ask is Ask.ORDER and not current.entered and current.order:
            self._rehearse(with_suggested_orders(self._session.scenario, self.index + 1))
        elif direction > 0 and current.highlight is Part.FILLS and fills.isVisible() and fills.can_advance:
            fills.go(1)
        elif 0 <= self.index + direction < len(self._session.journal.scenario.steps):
            self.go_to(self.index + direction)
        else:
            (self.ended if direction > 0 else self.backed_out).emit()

    def suspend(self, suspended: bool, takes_over: Callable[[int], None] | None = None) -> None:
        """Put the lesson aside, with the clicker going to `takes_over`, or take it up again at the same step."""
        self.suspended, self._takes_over = suspended, takes_over
        self._band.hide()
        self._refresh()
        self._return_to_step()

    def take_up_again(self) -> None:
        """Show the present step as it was written. An answer that has been revealed stays so."""
        self._session.show(market_view=False)
        self._panels.panels_wanted.emit()
        self._panels.put_away()
        self._return_to_step()
        self._panels.curves.reframe()
        self._panels.rest_focus()

    def _return_to_step(self) -> None:
        if self.page:
            session = self._session
            session.playback.jump(revealed_at(session.journal, self.index) if self._revealed else self.page.at)
        self._point()

    def go_to(self, index: int) -> None:
        session = self._session
        self.index, self._revealed, self._feedback = index, False, ""
        self._band.guess.clear()
        if self.active and session.scenario.steps:
            self._rehearse(at_step(session.scenario, session.document.baseline, index))
        self._refresh()
        if self.page:
            self._session.playback.jump(self.page.at)
            self._panels.ticket.reset()
            if self.page.order and not self.page.entered:
                self._panels.ticket.fill(self.page.order)
        self._point()

    def _rehearse(self, scenario: Scenario) -> None:
        if scenario is not self._session.scenario:
            self._panels.ticket.clear()
            self._panels.notice.warn(self._session.edit("Follow the lesson", scenario))

    def _refresh(self) -> None:
        session, had_page = self._session, self.page is not None
        steps = session.journal.scenario.steps
        self.index = max(0, min(self.index, len(steps) - 1))
        self.in_own_words = (
            not self.active or session.replaying or words_hold(session.journal, session.document.baseline, self.index)
        )
        instead = "" if self.in_own_words else _CHANGED.format(key=shortcuts.key_name(shortcuts.AS_WRITTEN))
        self.page = page(session.journal, self.index, instead) if self.active else None
        current = self.page
        book_alone = current is not None and current.show is Show.BOOK and not self._revealed
        predicting = current is not None and current.ask in PREDICTIONS and self.asking
        concealed = predicting or book_alone or (current is not None and would_spoil(session.journal, self.index))
        session.hold_at(self.page.at if self.page and concealed else None)
        session.show(
            concealed=concealed,
            without_curves=book_alone,
            terms=current.terms if current else ALL_TERMS,
            named_prices=current.prices if current else (),
        )
        session.playback.seek(session.playback.time)
        if self.page:
            self._panels.slide.show_page(self.page)
            self._band.show_page(self.page, self.index + 1, len(steps), asking=self.asking, feedback=self._feedback)
        elif not self.suspended:
            self._band.hide()
        self._panels.side.offer(self._panels.open_orders, self.page is not None)
        if had_page != (self.page is not None):
            self._point()
        self.turned.emit()

    def _judge(self, guess: str | Set[str]) -> None:
        try:
            self._reveal(check(self._session.journal, self.index, guess).text)
        except InputError as error:
            self._feedback = sentence(error)
            self._refresh()

    def _reveal(self, feedback: str) -> None:
        assert self.page is not None
        self._revealed, self._feedback = True, feedback
        self._refresh()
        self._return_to_step()
        self._panels.rest_focus()

    def _point(self) -> None:
        """Bring up what the step needs, and in presenter mode put away what it does not."""
        panels, current = self._panels, self.page
        panels.presenter.follow(self._script())
        self.pointed.emit()
        part = current.highlight if current else None
        if self._session.frame.concealed and part not in SHOWN_IN_A_QUESTION:
            part = Part.ORDERS
        book_alone = self._session.visibility.without_curves
        on_slide = book_alone or (current is not None and current.show is Show.TEXT)
        if on_slide:
            panels.turn_to(panels.slide)
        panels.stage.offer(panels.curves, not book_alone)
        panels.stage.offer(panels.slide, on_slide)
        if current and on_slide:
            panels.arrange(ticket=current.ask is Ask.ORDER, why=False, tables=False)
            part = None
        elif current:
            # A small book fits beside the chart, which on a projector is better than under it.
            book = self._session.frame.concealed or (part is Part.ORDERS and not self._session.snapshot.cross)
            panels.put_away()
            # Until the cross, Why would run ahead of the speaker.
            waiting = panels.arrangement.presenting and not self._session.snapshot.cross
            panels.side.turn_to(panels.open_orders if book or waiting else panels.why)
            panels.arrange(ticket=current.ask is Ask.ORDER or part is Part.TICKET)
            if book and part is Part.ORDERS:
                panels.spotlight.point_at(panels.side)
                return
        else:
            panels.arrange()
        panels.spotlight.point_at(panels.bring_up(part) if part else None)

    def _script(self) -> Script | None:
        if self.page is None:
            return None
        parts = {step.highlight for step in self._session.journal.scenario.steps}
        has_context = bool(parts & {Part.CLOCK, Part.TIMELINE, Part.INDICATOR})
        return Script(has_context, self.page.highlight, words_alone=self.page.show is Show.TEXT)
