"""Playing a scenario's lesson."""

from collections.abc import Set

from PySide6.QtCore import Signal

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import ALL_TERMS, Ask, Part, Show, Term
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
from crosslens.gui.explore.rewriting import Rewriting
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import EXPLANATION, THE_ROOM, Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.panels import Place
from crosslens.gui.shell.workspaces import Workspaces
from crosslens.gui.teach.lesson_band import LessonBand
from crosslens.gui.teach.slide import Slide
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import sentence

_CHANGED = "The lesson's text is hidden, as it no longer matches the orders. {key} drops your changes."
_CLOCKS = {Part.CLOCK, Part.TIMELINE}
_CONTEXT = {*_CLOCKS, Part.INDICATOR}


class LessonPlayer(Controller):
    """Runs a lesson: moves the clock, points at the window, and keeps each answer back until it is revealed."""

    turned = Signal()  # The step, or whether it is asking, may have changed.
    backed_out = Signal()  # The clicker was pressed back on the first step.
    ended = Signal()  # The clicker was pressed on the last step.

    def __init__(self, shell: Shell, workspaces: Workspaces, rewriting: Rewriting) -> None:
        super().__init__(shell)
        self._workspaces, self._rewriting = workspaces, rewriting
        self.band, self.slide = LessonBand(), Slide()
        shell.panels.add(self.band, Layout.LESSON_BAND, Place.BAND)
        shell.panels.add(self.slide, Layout.SLIDE, Place.STAGE, "This step")
        self.mode = Mode(
            Kind.LESSON, self._layout, step=self.turn, go_back=self._go_back, original=self._original, left=self._left
        )
        self.index, self.in_own_words = 0, True
        self.page: Page | None = None
        self._revealed, self._feedback = False, ""
        self._was_active = self._was_presenting = self._is_starting = False
        self.band.moved.connect(workspaces.step)
        self.band.guessed.connect(self._judge)
        self.slide.book.order_picked.connect(shell.panels.order_picked)
        shell.modes.changed.connect(self._follow_modes)
        shell.session.opened.connect(self.restart)
        shell.session.replayed.connect(self._follow_replay)

    def start(self) -> None:
        self.restart()

    @property
    def active(self) -> bool:
        return self._modes.in_force(self.mode) and bool(self._session.journal.scenario.steps)

    @property
    def asking(self) -> bool:
        return self.page is not None and self.page.ask in QUESTIONS and not self._revealed

    def restart(self) -> None:
        self.go_to(0)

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

    def _original(self) -> Scenario:
        """The day as the present step has it."""
        baseline = self._session.document.baseline
        if not (self.page and self.index < len(baseline.steps)):
            return baseline
        scenario = at_step(baseline, baseline, self.index)
        return with_suggested_orders(scenario, self.index + 1) if self.page.entered else scenario

    def _go_back(self) -> None:
        """Show the present step as it was written. An answer that has been revealed stays so."""
        self._rewriting.drop_changes()
        self._session.show(market_view=False)
        self._return_to_step()
        self._panels.picture.reframe()
        self._panels.rest_focus()

    def _left(self) -> None:
        self.page = None
        self._panels.point_at(None)
        self.turned.emit()

    def _follow_modes(self) -> None:
        """Take the lesson up again on a return to Teach, or when a mode gives the window back."""
        if self._is_starting:
            return
        modes, session = self._modes, self._session
        is_due = modes.workspace is Kind.TEACH and session.journal.scenario.steps and not session.document.is_lent
        if is_due and not modes.holds(self.mode):
            self._take_up()
            self._refresh()
            self._return_to_step()
        elif not (modes.holds(self.mode) or session.document.is_lent):
            self._was_active = False
            self._conceal()  # With no step, this lets everything be seen again.
        elif self.active != self._was_active:
            self._refresh()
            self._ring()
        elif self.page and self._panels.presenting != self._was_presenting:
            self._point()
        self._was_presenting = self._panels.presenting

    def _follow_replay(self) -> None:
        if not self._session.document.is_lent:
            self._refresh()
            if self._session.journal.scenario.steps:
                self._follow_modes()
            else:
                self._modes.drop(self.mode)

    def _take_up(self) -> None:
        self._is_starting = True
        if self._workspaces.go_to(Kind.TEACH) and not self._modes.holds(self.mode):
            self._modes.enter(self.mode)
        self._is_starting = False

    def _return_to_step(self) -> None:
        if self.page:
            session = self._session
            session.playback.jump(revealed_at(session.journal, self.index) if self._revealed else self.page.at)
        self._point()

    def go_to(self, index: int) -> None:
        session = self._session
        self.index, self._revealed, self._feedback = index, False, ""
        self.band.guess.clear()
        if session.journal.scenario.steps:
            self._take_up()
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
        session, had_page, self._was_active = self._session, self.page is not None, self.active
        self.page, self.in_own_words = None, True
        if self.active:
            steps = len(session.journal.scenario.steps)
            self.index = min(self.index, steps - 1)
            self.in_own_words = session.replaying or words_hold(session.journal, session.document.baseline, self.index)
            instead = "" if self.in_own_words else _CHANGED.format(key=shortcuts.key_name(shortcuts.DROP_CHANGES))
            self.page = page(session.journal, self.index, instead)
            self._conceal()
            self.slide.show_page(self.page)
            self.band.show_page(self.page, self.index + 1, steps, asking=self.asking, feedback=self._feedback)
        if self.page or had_page:
            self._modes.lay_out()
            self._rewriting.compare()
            self.turned.emit()

    def _conceal(self) -> None:
        """Hold back whatever would answer the step's question, and the terms that are yet to be taught."""
        session, current = self._session, self.page
        book_alone = current is not None and current.show is Show.BOOK and not self._revealed
        predicting = current is not None and current.ask in PREDICTIONS and self.asking
        concealed = predicting or book_alone or (current is not None and would_spoil(session.journal, self.index))
        session.hold_at(current.at if current and concealed else None)
        session.show(
            concealed=concealed,
            without_curves=book_alone,
            terms=current.terms if current else ALL_TERMS,
            named_prices=current.prices if current else (),
        )
        session.playback.seek(session.playback.time)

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

    def _layout(self, beneath: Layout) -> Layout:
        """One step and one picture: only the parts that this step needs."""
        session, current = self._session, self.page
        if current is None:
            return beneath
        presenting, words_alone = Layout.PRESENTING in beneath, current.show is Show.TEXT
        self.band.fit(large=presenting, steady=not words_alone)
        layout = beneath & THE_ROOM | Layout.STAGE | Layout.LESSON_BAND
        if Term.REFERENCE in current.terms:  # The banner speaks of cut-offs and indicators.
            layout |= Layout.BANNER
        if not (presenting and words_alone):
            layout |= Layout.HEADER
        highlights = {step.highlight for step in session.journal.scenario.steps}
        # The indicator is taught before the cut-offs.
        if current.terms != ALL_TERMS and highlights & {*_CONTEXT, Part.TICKET} == {Part.INDICATOR}:
            layout |= Layout.NO_LANES
        is_whole = self._shows_the_whole_picture(current, presenting)
        if is_whole:
            layout |= Layout.HISTORY | Layout.INDICATOR
        # If any step needs these, every step has them, so that the curves stay in place.
        elif not words_alone and not _CONTEXT.isdisjoint(highlights):
            layout |= Layout.TIMELINE | Layout.INDICATOR
        if current.ask is Ask.ORDER or current.highlight is Part.TICKET:
            layout |= Layout.TICKET
        if words_alone or session.visibility.without_curves:
            return layout | Layout.SLIDE
        layout |= Layout.CURVES | Layout.SAMPLES
        if is_whole and current.highlight is Part.HISTORY:
            return layout
        layout |= Layout.SIDE | Layout.BOOK
        return layout if session.visibility.concealed else layout | Layout.FILLS | EXPLANATION

    def _shows_the_whole_picture(self, current: Page, presenting: bool) -> bool:
        """The history joins the curves once the near price is taught and there is some to draw.

        In large type there is no room for the book as well, so it comes only at a step that points at it."""
        session = self._session
        if current.show is Show.TEXT or session.visibility.concealed:
            return False
        has_history = Term.NEAR in current.terms and current.at > session.journal.schedule.close.indicators_from
        has_room = not presenting and current.highlight not in _CLOCKS
        return current.highlight is Part.HISTORY or (has_history and has_room)

    def _point(self) -> None:
        """Bring up what the step needs, and put away what it does not."""
        panels, current = self._panels, self.page
        if current is None:
            return
        self._rewriting.dismiss()
        panels.put_away()
        # Until the cross, Why would run ahead of the speaker.
        waiting = panels.presenting and not self._session.snapshot.cross
        # Why names every step, so in the first lessons it comes up only when it is pointed at.
        waiting |= Term.REFERENCE not in current.terms
        if Layout.BOOK in panels.declared and (waiting or self._shows_the_book()):
            panels.turn_to(panels.open_orders)
        panels.point_at(self._part())
        self._ring()

    def _ring(self) -> None:
        """Ring the part that the step speaks of, without turning any tab."""
        has_book = self.page is not None and self._shows_the_book() and Layout.BOOK in self._panels.declared
        self._panels.ring(self._part(), or_side=has_book)

    def _shows_the_book(self) -> bool:
        """A small book is better beside the chart than in a table under it."""
        session, part = self._session, self.page and self.page.highlight
        return session.frame.concealed or (part is Part.ORDERS and not session.snapshot.cross)

    def _part(self) -> Part | None:
        if self.page is None or Layout.SLIDE in self._panels.declared:
            return None
        part = self.page.highlight
        is_withheld = self._session.frame.concealed and part not in SHOWN_IN_A_QUESTION
        return None if is_withheld or (part is Part.ORDERS and self._shows_the_book()) else part
