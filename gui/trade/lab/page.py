"""What every page of the lab shares: a question, a Run button, progress, and a place for the answer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGraphicsOpacityEffect, QProgressBar, QSizePolicy, QWidget

from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.whatif.must_fill import Charge
from crosslens.gui.widgets.basics import button, column, label, row, say, sentence
from crosslens.gui.widgets.themed import Themed

NEEDS_AN_ORDER = "Type an order in the ticket, such as 200k MOC, and this page will work on it."
_DIMMED = 0.3


@dataclass(frozen=True, eq=False)
class Question:
    """`orders` are the ticket's, at the playhead. If it `is_public`, nothing that took the book may be shown."""

    scenario: Scenario
    at: Time
    orders: tuple[Order, ...]
    is_public: bool = False

    def same_as(self, other: "Question | None") -> bool:
        if other is None or other.scenario is not self.scenario:
            return False
        return (other.at, other.orders, other.is_public) == (self.at, self.orders, self.is_public)

    def __str__(self) -> str:
        return sentence(f"{' + '.join(map(str, self.orders)) or 'no order'} at {short_time(self.at)}")


Work = tuple[Callable[..., Any], tuple[Any, ...]]


class LabPage(Themed):
    """A page starts as soon as it is looked at. One that `needs_no_book` gives its estimates even in Market View."""

    needs_no_book = False
    asked = Signal()
    cancelled = Signal()

    def __init__(self, name: str, body: QWidget, *options: QWidget) -> None:
        super().__init__(name)
        self.question: Question | None = None
        self.result: Any = None
        self.running = False
        self.remainder_charge: Charge | None = None
        self.heading, self.message = label(role="strong", wrap=True), label(role="muted", wrap=True)
        self.run, self.cancel = button("Run", self.asked.emit, "primary"), button("Cancel", self.cancelled.emit)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self._body, self._filler = body, QWidget()
        self._dimming = QGraphicsOpacityEffect(opacity=_DIMMED)
        self._dimming.setEnabled(False)
        body.setGraphicsEffect(self._dimming)
        for stretching in (body, self._filler):
            stretching.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        top = row(self.heading, *options, self.run, self.cancel)
        top.setStretch(0, 1)
        self.setLayout(column(top, self.progress, self.message, body, self._filler, margin=10))
        self.rest("")

    def work(self, question: Question) -> Work | str:
        """The function to call on the scenario, with its arguments; or why there is nothing to do."""
        raise NotImplementedError

    def show_result(self, question: Question, result: Any) -> None:
        raise NotImplementedError

    def set_remainder_charge(self, charge: Charge | None) -> None:
        """The draws do not depend on it, so an answer on show is only worded again."""
        self.remainder_charge = charge
        if self.question and self.result is not None and not self.running:
            self.show_result(self.question, self.result)

    def await_answer(self, question: Question) -> None:
        """Dim the answer to an earlier question, or take it away if it was about another stock or is now a secret."""
        asked = self.question
        if asked and (asked.scenario.symbol != question.scenario.symbol or asked.is_public < question.is_public):
            self.heading.setText(self.accessibleName())
            self._set_state("", running=self.running, result=None)
        self._dimming.setEnabled(True)

    def begin(self, question: Question) -> None:
        self.await_answer(question)
        self.question = question
        self._set_state("", running=True, result=self.result)
        self.progress.setValue(0)

    def keep_answer(self) -> None:
        """The question has come back to the one that is answered."""
        self._dimming.setEnabled(self.running)

    def advance(self, fraction: float) -> None:
        self.progress.setValue(round(100 * fraction))

    def finish(self, result: Any) -> None:
        assert self.question is not None
        self._set_state("", running=False, result=result)
        self._dimming.setEnabled(False)
        self.show_result(self.question, result)

    def rest(self, message: str, *, can_run: bool = False) -> None:
        """No answer is on show."""
        self.heading.setText(self.accessibleName())
        self._set_state(message, running=False, result=None)
        self.run.setVisible(can_run)

    def _set_state(self, message: str, *, running: bool, result: Any) -> None:
        self.running, self.result = running, result
        say(self.message, sentence(message))
        for widget, shown in ((self.progress, running), (self.cancel, running), (self.run, False)):
            widget.setVisible(shown)
        self._body.setVisible(result is not None)
        self._filler.setVisible(result is None)
