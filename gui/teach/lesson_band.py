"""The band at the foot of the window that carries a lesson's step."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QSizePolicy

from crosslens.core.exchange.model.lesson import Ask, Show
from crosslens.core.teaching.lessons.pages import Page
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import (
    STRETCH,
    button,
    check_box,
    column,
    holder,
    label,
    plain_caption,
    row,
    say,
    text_field,
)
from crosslens.gui.widgets.themed import Themed

_PROMPTS = {Ask.PRICE: "Your price", Ask.SHARES: "Your shares"}
_USUAL_HEIGHT, _LESSON_TYPE, _CHOICE_TYPE = 108, 17, 15
_CHOICES_ACROSS = 12
_LETTERS_IN_A_THIRD = 24


def _options_across(choices: tuple[tuple[str, str], ...]) -> int:
    """Three short options share a row, which leaves the chart more height."""
    return 3 if len(choices) == 3 and all(len(words) <= _LETTERS_IN_A_THIRD for _, words in choices) else 2


class LessonBand(Themed):
    moved = Signal(int)
    guessed = Signal(object)

    def __init__(self) -> None:
        super().__init__("Lesson")
        self.heading = label(role="heading", wrap=True)
        self.text, self.answer = label(role="lesson", wrap=True), label(role="answer", wrap=True)
        self.guess = text_field("Your prediction")
        self.guess.returnPressed.connect(self._check)
        self.check = button("Check", self._check)
        self.choices: dict[str, QAbstractButton] = {}
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(0)
        self.back = button("Back", lambda: self.moved.emit(-1), tip=shortcuts.key_name(shortcuts.PREVIOUS_STEP))
        self.next = button("Next", lambda: self.moved.emit(1), "primary", shortcuts.key_name(shortcuts.NEXT_STEP))
        self.all_lessons = button(
            "Lessons…", role="primary", tip=f"Choose another lesson ({shortcuts.key_name(shortcuts.GALLERY)})."
        )
        for each in (self.back, self.next, self.all_lessons, self.check):
            # Focus would pass from one that is hidden or disabled to its neighbour, which Space would then press.
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._place = self._next_title = ""
        self._has_way_back = False
        self._offered: tuple[tuple[str, str], ...] = ()
        self._show_again: Callable[[], None] | None = None
        self._controls = holder(column(row(self.guess, self.check), row(self.back, self.next, self.all_lessons), gap=4))
        parts = row(column(self.heading, self.text, self._grid, self.answer, STRETCH, gap=2), gap=16)
        parts.addWidget(self._controls, 0, Qt.AlignmentFlag.AlignBottom)
        parts.setStretch(0, 1)
        parts.setContentsMargins(14, 7, 10, 7)
        self._card, self._large, self._steady = holder(parts, "card"), False, False
        self.setLayout(column(self._card))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def restyle(self) -> None:
        self._controls.setFixedWidth(self.look.px(180))
        self.text.setMinimumHeight(self.look.px(20))
        px = self.look.px
        larger = (
            f'QLabel[role="lesson"], QLabel[role="answer"] {{ font-size: {px(_LESSON_TYPE)}px; }}'
            f"QCheckBox, QPushButton {{ font-size: {px(_CHOICE_TYPE)}px; }}"
        )
        self.setStyleSheet(larger if self._large else "")
        self._card.setMinimumHeight(px(_USUAL_HEIGHT) if self._steady else 0)

    def fit(self, *, large: bool, steady: bool) -> None:
        """Use `large` type for a room. A `steady` band keeps room for the usual step, so the picture seldom moves."""
        if (large, steady) != (self._large, self._steady):
            self._large, self._steady = large, steady
            self.restyle()

    def set_place(self, place: str, next_title: str) -> None:
        """Say where the lesson stands in the course, and which one follows it."""
        self._place, self._next_title = place, next_title
        self._refresh()

    def set_way_back(self, has_way_back: bool) -> None:
        """Say whether Back leads from the first step to an earlier lesson."""
        self._has_way_back = has_way_back
        self._refresh()

    def _refresh(self) -> None:
        if self._show_again:
            self._show_again()

    def show_page(self, page: Page, number: int, count: int, *, asking: bool, feedback: str = "") -> None:
        """While `asking`, the answer is not even given to a hidden label."""
        self._show_again = partial(self.show_page, page, number, count, asking=asking, feedback=feedback)
        wants_order = page.ask is Ask.ORDER and not page.entered and page.order is not None
        at_end, on_slide = number == count and not (asking or wants_order), page.show is Show.TEXT
        onward = f"Next lesson: {self._next_title}" if at_end and self._next_title else ""
        heading = (self._place, f"STEP {number} OF {count}", "" if on_slide else page.title, onward)
        self.heading.setText("  ·  ".join(filter(None, heading)))
        say(self.text, "" if on_slide else page.text)
        say(self.answer, feedback if asking else f"{feedback} {page.answer}".strip())
        self.guess.setVisible(asking and page.ask in _PROMPTS)
        self.guess.setPlaceholderText(_PROMPTS.get(page.ask or Ask.PRICE, ""))
        self.check.setVisible(asking and page.ask is not Ask.CHOICE)
        self._offer(page.choices if asking else (), single=page.ask is Ask.CHOICE)
        self.next.setText("Reveal" if asking else "Send It" if wants_order else "Go On" if onward else "Next")
        self.next.setEnabled(not at_end or bool(onward))
        self.next.setVisible(self.next.isEnabled())
        self.all_lessons.setVisible(not self.next.isEnabled())
        self.back.setEnabled(number > 1 or self._has_way_back)

    def take_typing(self, text: str) -> bool:
        """A figure typed anywhere starts a prediction, while the letter keys go on working."""
        if self.isVisible() and self.check.isHidden() and text in self.choices:
            self.guessed.emit(text)
            return True
        if taken := self.guess.isVisible() and text in tuple("0123456789$."):
            self.guess.setFocus()
            self.guess.setText(text)
        return taken

    def _offer(self, choices: tuple[tuple[str, str], ...], *, single: bool = False) -> None:
        """Offer boxes to tick or, for a `single` choice, buttons that answer at once."""
        if choices == self._offered:
            return
        self._offered, across = choices, _options_across(choices) if single else _CHOICES_ACROSS
        self._grid.setVerticalSpacing(4 * single)
        self._grid.setHorizontalSpacing(6)
        for box in self.choices.values():
            box.hide()
            box.deleteLater()
        self.choices = {
            name: button(plain_caption(f"{name}.  {words}"), partial(self.guessed.emit, name), tip=words)
            if single
            else check_box(plain_caption(name), words)
            for name, words in choices
        }
        for number, box in enumerate(self.choices.values()):
            box.setMinimumWidth(20)
            self._grid.addWidget(box, number // across, number % across)

    def _check(self) -> None:
        ticked = {name for name, box in self.choices.items() if box.isChecked()}
        self.guessed.emit(self.guess.text() if self.guess.isVisibleTo(self) else ticked)
