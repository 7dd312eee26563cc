"""Why this price: steps (A) to (E), or a procedure's fallbacks. Choosing a row shades its prices on the chart."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QFrame

from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.exchange.explain.caveats import with_caveats, with_mark
from crosslens.core.exchange.explain.why import Explanation, Row, StepResult
from crosslens.core.exchange.model.lesson import Term
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import (
    STRETCH,
    Choice,
    column,
    holder,
    label,
    plain_tip,
    row,
    say,
    scrolling,
    set_role,
)
from crosslens.gui.widgets.glossary import TERMS
from crosslens.gui.widgets.guard import guarded

_MOST_ROWS = 11
_STEP_HEIGHT = 56  # Of a step with two lines of text. The heading takes as much.
_MARKS = (Mark.NEAR, Mark.REFERENCE, Mark.FAR)
_BADGES = {
    StepResult.DECIDED: "badge-on",
    StepResult.NARROWED: "badge",
    StepResult.FAILED: "badge-off",
    StepResult.NOT_NEEDED: "badge-off",
    StepResult.NOT_APPLICABLE: "badge-off",
}
_ROW_TERMS = dict.fromkeys("BCD", Term.IMBALANCE) | {"E": Term.THRESHOLD}
_NOT_YET = "The steps that set the price appear here once the cross has run."
_TAGS = {StepResult.DECIDED: "decided", StepResult.NOT_NEEDED: "not needed"}


def _is_introduced(step: Row, frame: Frame) -> bool:
    """Whether to show a step. The one that decided is always shown."""
    return step.verdict is StepResult.DECIDED or step.badge not in _ROW_TERMS or _ROW_TERMS[step.badge] in frame.terms


class StepRow(QFrame):
    clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "row")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.badge, self.title, self.tag = label(role="badge"), label(role="strong"), label(role="small")
        self.badge.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.title.setMinimumWidth(1)
        self.text, self.note = label(role="small", wrap=True), label(role="small", wrap=True)
        self.shown: tuple[Row, bool, bool] | None = None
        words = column(row(self.title, STRETCH, self.tag, gap=2), self.text, self.note, gap=0)
        line = row(column(self.badge, STRETCH, gap=0), words, gap=8)
        line.setContentsMargins(4, 2, 4, 2)
        self.setLayout(line)

    def show_row(self, step: Row, *, chosen: bool, folded: bool) -> None:
        if (step, chosen, folded) == self.shown:
            return
        self.shown, idle = (step, chosen, folded), step.verdict in (StepResult.NOT_NEEDED, StepResult.NOT_APPLICABLE)
        self.badge.setText("×" if step.verdict is StepResult.FAILED else step.badge)
        set_role(self.badge, _BADGES[step.verdict])
        say(self.title, with_mark(step.title, step.caveats), "muted" if idle else "strong")
        say(self.tag, _TAGS.get(step.verdict, ""), "notice" if step.verdict is StepResult.DECIDED else "small")
        is_brief = step.verdict is StepResult.NOT_NEEDED or (folded and not chosen)
        say(self.text, "" if is_brief else step.text, "small" if idle else "")
        say(self.note, f"{step.note} Rule {step.rule}.".strip() if chosen else "")
        set_role(self, chosen, "chosen")
        self.setToolTip(plain_tip(with_caveats(f"{step.note} Rule {step.rule}.".strip(), step.caveats)))
        self.title.setToolTip(plain_tip(TERMS.get(step.title, "")))
        self.setAccessibleName(f"{step.badge}: {step.title}. {step.text}")

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.clicked.emit()
        else:
            super().keyPressEvent(event)


class WhyPanel(Panel):
    every_frame = True  # It quotes the picture's figures.
    highlighted = Signal(object, str)

    def __init__(self) -> None:
        super().__init__("Why this price")
        self.explanation = Explanation("", "")
        self.headline, self.context = label(role="title", wrap=True), label(role="small", wrap=True)
        self.which = Choice("Price to explain", {mark.value: mark for mark in _MARKS}, "chip")
        self.which.setToolTip("Which of the three prices to explain")
        self.which.chosen.connect(self.redraw)
        self._chosen, self._offered = "", list(_MARKS)
        self.rows = [StepRow() for _ in range(_MOST_ROWS)]
        for each in self.rows:
            each.clicked.connect(self._choose)
        title = row(self.headline, self.which)
        title.setStretch(0, 1)
        heading = column(title, self.context, gap=0)
        heading.setContentsMargins(4, 0, 4, 3)
        self._area = scrolling(holder(column(heading, *self.rows, STRETCH, gap=1, margin=5)))
        self._deciding: int | None = None
        self._area.verticalScrollBar().rangeChanged.connect(self._scroll_to_decision)
        self.setLayout(column(self._area))

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    @guarded
    def _scroll_to_decision(self, *_: int) -> None:
        """Keep the deciding step in sight, unless the user has chosen another."""
        if self._deciding is not None and not self._chosen:
            foot = self.rows[self._deciding].geometry().bottom()
            self._area.verticalScrollBar().setValue(foot + 1 - self._area.viewport().height())

    def choose(self, badge: str) -> None:
        self._chosen = badge
        self.redraw()

    def present(self, frame: Frame) -> None:
        """A chosen step stays shaded on the chart, and so stays up to date, while another tab covers this one."""
        self.frame = frame
        if self.isVisible() or self._chosen:
            self.draw(frame)

    def draw(self, frame: Frame) -> None:
        mark = self._known_mark(frame)
        given = frame.view.explanation(mark)
        if given and not given.is_settled and not frame.knows(mark):
            given = None
        self.explanation = given or Explanation("Why this price", frame.view.why_hidden or _NOT_YET)
        self.headline.setText(self.explanation.headline)
        self.context.setText(self.explanation.context)
        self.which.setVisible(given is not None and not given.is_settled)
        steps = [step for step in self.explanation.rows[-_MOST_ROWS:] if _is_introduced(step, frame)]
        self._deciding = next((n for n, step in enumerate(steps) if step.verdict is StepResult.DECIDED), None)
        # Where they would push the deciding step out of sight, those before it give only their titles.
        ahead = self._deciding or 0
        folded = ahead if self.height() < self.look.px(_STEP_HEIGHT * (ahead + 2)) else 0
        for number, each in enumerate(self.rows):
            each.setVisible(number < len(steps))
            if number < len(steps):
                each.show_row(steps[number], chosen=steps[number].badge == self._chosen, folded=number < folded)
        chosen = next((step for step in steps if step.badge == self._chosen), None)
        self.highlighted.emit(chosen and chosen.prices, chosen.caption if chosen else "")

    def _known_mark(self, frame: Frame) -> Mark:
        """Offer only the prices that have been introduced, and return the one chosen."""
        known = [mark for mark in _MARKS if frame.knows(mark)]
        if known != self._offered:
            self._offered = known
            self.which.offer({mark.value: mark for mark in known} or {"Close": Mark.NEAR})
        return self.which.value()

    def _choose(self) -> None:
        clicked = self.sender()
        if isinstance(clicked, StepRow) and clicked.shown:
            badge = clicked.shown[0].badge
            self.choose("" if badge == self._chosen else badge)
