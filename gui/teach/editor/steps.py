"""Writing a lesson's steps, with each one shown as the learner will read it."""

import re
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QPlainTextEdit, QWidget

from crosslens.core.exchange.model.errors import located
from crosslens.core.exchange.model.lesson import Ask, Part, Show, Step, Term
from crosslens.core.exchange.model.times import Time, format_time
from crosslens.core.exchange.rules.rule_sets import rule_sets
from crosslens.core.files.scenarios.events import defaults_of
from crosslens.core.files.scenarios.fields import read_table, write_table
from crosslens.core.files.scenarios.tables import STEP
from crosslens.core.teaching.lessons.figures import FIGURES
from crosslens.core.teaching.lessons.moment import QUESTIONS
from crosslens.gui.teach.editor.step_preview import StepPreview
from crosslens.gui.widgets.basics import Choice, button, column, in_turn, label, row, scrolling
from crosslens.gui.widgets.form import Entry, Form

_ASKS = {
    "nothing": "",
    "to enter an order": Ask.ORDER.value,
    "to predict the price": Ask.PRICE.value,
    "to predict the shares": Ask.SHARES.value,
    "to predict who fills": Ask.FILLS.value,
    "to choose an answer": Ask.CHOICE.value,
}
# The window's own names for its parts.
_PARTS = {
    "nothing": "",
    "The clock": Part.CLOCK.value,
    "The timeline": Part.TIMELINE.value,
    "The indicator": Part.INDICATOR.value,
    "Supply and demand": Part.CURVES.value,
    "Over time": Part.HISTORY.value,
    "The order ticket": Part.TICKET.value,
    "Why this price": Part.WHY.value,
    "Ladder": Part.LADDER.value,
    "Orders": Part.ORDERS.value,
    "Log": Part.LOG.value,
    "Who fills": Part.FILLS.value,
}
_SHOWS = {"the charts": "", "the text alone": Show.TEXT.value, "the orders, with no curves": Show.BOOK.value}
_NO_TERMS = "none"
_ENTRIES = (
    Entry("title", "Title"),
    Entry("at", "Go to time", hint="stay where the last step was"),
    Entry("highlight", "Highlight", choices=_PARTS),
    Entry("show", "Show", choices=_SHOWS),
    Entry("introduces", "New terms", hint=f"{', '.join(Term)}; or {_NO_TERMS}"),
    Entry("rules", "Rule set", choices={"as before": ""} | {name: name for name in rule_sets()}),
    Entry("ask", "Ask the learner", choices=_ASKS),
    Entry("order", "Suggested order", hint="such as: buy 500 LOC @ 10.02"),
    Entry("choices", "Choices", hint="such as: Its limit | The close | The last sale"),
    Entry("correct", "Right choice", hint="its number, from 1"),
    Entry("guess", "Scored", choices={"yes": "", "no, it is a guess": str(True)}),
    Entry("answer", "After the answer", hint="the reason. Left empty, the engine gives one for a prediction"),
    Entry("notes", "Speaker notes", hint="only the speaker sees these"),
)
_ONLY_FOR = {"order": Ask.ORDER, "choices": Ask.CHOICE, "correct": Ask.CHOICE}


def _as_typed(step: Step) -> dict[str, str]:
    """A step as the form's fields hold it."""
    table = write_table(step, STEP, defaults_of(Step))
    if step.choices:
        table["choices"] = " | ".join(choice.replace("|", r"\|") for choice in step.choices)
    if step.introduces is not None:
        table["introduces"] = ", ".join(step.introduces) or _NO_TERMS
    return {key: str(value) for key, value in table.items()}


def _from_typed(typed: dict[str, str]) -> Step:
    table: dict[str, object] = {**typed}
    if "choices" in typed:
        choices = re.split(r"(?<!\\)\|", typed["choices"])
        table["choices"] = [choice.replace(r"\|", "|") for choice in choices if choice.strip()]
    if "introduces" in typed:
        table["introduces"] = [
            word for word in re.findall(r"[^\s,;]+", typed["introduces"]) if word.lower() != _NO_TERMS
        ]
    return Step(**read_table(table, STEP, ("text",)))


class StepsEditor(QWidget):
    changed = Signal()

    def __init__(self, steps: Sequence[Step], playhead: Time) -> None:
        super().__init__()
        self._playhead = playhead
        self.tables: list[dict[str, str]] = [_as_typed(step) for step in steps]
        self.list, self.form, self.text = QListWidget(), Form(_ENTRIES), QPlainTextEdit(tabChangesFocus=True)
        self.list.setAccessibleName("Steps")
        self.text.setAccessibleName("Text")
        self.text.setPlaceholderText(
            "What the learner reads. A figure in braces, such as {close}, comes from the engine."
        )
        figures = {"Insert a figure from the engine…": ""} | {
            f"{{{name}}}  {meaning}": f"{{{name}}}" for name, meaning in FIGURES.items()
        }
        self.figures = Choice("Insert a figure", figures, "chip")
        self.figures.setMinimumWidth(100)
        self.form.rows.insertRow(2, label("Text", "muted"), column(self.text, self.figures, gap=3))
        self.preview, self.problem = StepPreview(), label(role="bad", wrap=True)
        self.add, self.delete = button("Add Step", self._add), button("Delete", self._delete)
        self.up, self.down = button("Up", lambda: self._move(-1)), button("Down", lambda: self._move(1))
        self._details = scrolling(self.form)
        upper = row(column(row(self.add, self.delete, self.up, self.down), self.list), self._details, gap=14)
        upper.setStretch(1, 1)
        self.text.setMaximumHeight(4 * self.text.fontMetrics().height())
        layout = column(upper, self.problem, self.preview, gap=2, margin=8)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        title, at, *rest = self.form.fields.values()
        in_turn(self.add, self.delete, self.up, self.down, self.list, title, at, self.text, self.figures, *rest)
        self.changed.connect(self._show_what_applies)
        self._filling = False
        self.list.currentRowChanged.connect(self._fill)
        self.form.edited.connect(self._store)
        self.text.textChanged.connect(self._store)
        self.figures.chosen.connect(self._insert_figure)
        self._relist(0)

    @property
    def current(self) -> int | None:
        return self.list.currentRow() if self.list.currentRow() >= 0 else None

    def steps(self) -> tuple[Step, ...]:
        steps = []
        for number, table in enumerate(self.tables, 1):
            with located(f"step {number}"):
                steps.append(_from_typed(table))
        return tuple(steps)

    def restore(self, tables: list[dict[str, str]]) -> None:
        self.tables = tables
        self._relist(0)

    def _caption(self, number: int) -> str:
        table = self.tables[number]
        return f"{number + 1}. {' '.join((table.get('title') or table.get('text', '')).split())[:32]}"

    def _relist(self, select: int) -> None:
        self.list.clear()
        self.list.addItems([self._caption(number) for number in range(len(self.tables))])
        self.list.setCurrentRow(min(select, len(self.tables) - 1))
        self._fill()

    def _fill(self) -> None:
        self._details.setEnabled(self.current is not None)
        table = {} if self.current is None or self.current >= len(self.tables) else self.tables[self.current]
        self._filling = True
        self.form.fill({entry.key: table.get(entry.key, "") for entry in _ENTRIES})
        self.text.setPlainText(table.get("text", ""))
        self._filling = False
        self.changed.emit()

    def _store(self) -> None:
        if self.current is not None and not self._filling:
            text = self.text.toPlainText().strip()
            self.tables[self.current] = self.form.values() | ({"text": text} if text else {})
            self.list.currentItem().setText(self._caption(self.current))
            self.changed.emit()

    def _show_what_applies(self) -> None:
        values = self.form.values()
        for key, ask in _ONLY_FOR.items():
            self.form.rows.setRowVisible(self.form.fields[key], key in values or values.get("ask") == ask)
        self.form.rows.setRowVisible(self.form.fields["guess"], "guess" in values or values.get("ask") in QUESTIONS)

    def _insert_figure(self) -> None:
        self.text.insertPlainText(self.figures.value())
        self.figures.setCurrentIndex(0)
        self.text.setFocus()

    def _add(self) -> None:
        number = 0 if self.current is None else self.current + 1
        self.tables.insert(number, {} if self.tables else {"at": format_time(self._playhead)})
        self._relist(number)
        self.text.setFocus()

    def _delete(self) -> None:
        if (number := self.current) is not None:
            del self.tables[number]
            self._relist(number)

    def _move(self, direction: int) -> None:
        number = self.current
        if number is not None and 0 <= number + direction < len(self.tables):
            self.tables.insert(number + direction, self.tables.pop(number))
            self._relist(number + direction)
