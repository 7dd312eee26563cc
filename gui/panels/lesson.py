"""The band at the foot of the window that carries a lesson's step, or a demo's caption."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QSizePolicy

from crosslens.core.lessons.pages import Page
from crosslens.core.model.lesson import Ask
from crosslens.gui.panel import Themed
from crosslens.gui.widgets import STRETCH, button, check_box, column, holder, label, plain_caption, row, say, text_field

_PROMPTS = {Ask.PRICE: "Your price", Ask.SHARES: "Your shares"}
_CHOICES_ACROSS = 12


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
        self.choices: dict[str, QCheckBox] = {}
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(0)
        self.back = button("Back", lambda: self.moved.emit(-1), tip="Page Up")
        self.next = button("Next", lambda: self.moved.emit(1), "primary", "Page Down")
        self._controls = holder(column(row(self.guess, self.check), row(self.back, self.next), gap=4))
        parts = row(column(self.heading, self.text, self._grid, self.answer, STRETCH, gap=2), gap=16)
        parts.addWidget(self._controls, 0, Qt.AlignmentFlag.AlignBottom)
        parts.setStretch(0, 1)
        parts.setContentsMargins(14, 7, 10, 7)
        self.setLayout(column(holder(parts, "card")))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def restyle(self) -> None:
        self._controls.setFixedWidth(self.look.px(180))
        self.text.setMinimumHeight(self.look.px(20))

    def show_page(self, page: Page, number: int, count: int, *, asking: bool, feedback: str = "") -> None:
        """While `asking`, the answer is not even given to a hidden label."""
        self.heading.setText(f"STEP {number} OF {count}" + (f"  ·  {page.title}" if page.title else ""))
        self.text.setText(page.text)
        say(self.answer, feedback if asking else f"{feedback} {page.answer}".strip())
        self.guess.setVisible(asking and page.ask in _PROMPTS)
        self.guess.setPlaceholderText(_PROMPTS.get(page.ask or Ask.PRICE, ""))
        self.check.setVisible(asking)
        self._offer(page.choices if asking else ())
        wants_order = page.ask is Ask.ORDER and not page.entered and page.order is not None
        self.next.setText("Reveal" if asking else "Send It" if wants_order else "Next")
        self.next.setEnabled(asking or wants_order or number < count)
        self.back.setEnabled(number > 1)
        self._controls.show()
        self.show()

    def take_typing(self, text: str) -> bool:
        """A figure typed anywhere starts a prediction, while the letter keys go on working."""
        if taken := self.guess.isVisible() and text in tuple("0123456789$."):
            self.guess.setFocus()
            self.guess.setText(text)
        return taken

    def show_caption(self, heading: str, text: str) -> None:
        self.heading.setText(heading)
        self.text.setText(text)
        say(self.answer, "")
        self._offer(())
        self._controls.hide()
        self.show()

    def _offer(self, choices: tuple[tuple[str, str], ...]) -> None:
        if [name for name, _ in choices] == list(self.choices):
            return
        for box in self.choices.values():
            box.hide()
            box.deleteLater()
        self.choices = {name: check_box(plain_caption(name), words) for name, words in choices}
        for number, box in enumerate(self.choices.values()):
            box.setMinimumWidth(20)
            self._grid.addWidget(box, number // _CHOICES_ACROSS, number % _CHOICES_ACROSS)

    def _check(self) -> None:
        ticked = {name for name, box in self.choices.items() if box.isChecked()}
        self.guessed.emit(self.guess.text() if self.guess.isVisibleTo(self) else ticked)
