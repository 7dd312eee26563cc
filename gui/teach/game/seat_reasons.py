"""One seat's score as a sum to redo, with what happened in words."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from crosslens.core.teaching.classroom.results import ScoreSum, SumRow
from crosslens.gui.widgets.basics import STRETCH, column, holder, label, say


class SeatReasons(QWidget):
    """A heading, the sum if there is one, and sentences."""

    def __init__(self) -> None:
        super().__init__()
        self.heading = label(role="answer", wrap=True)
        self.points, self.better, self.lines = (
            label(role="strong", wrap=True),
            label(role="notice", wrap=True),
            label(wrap=True),
        )
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 6, 0)
        self._grid.setVerticalSpacing(1)
        self._grid.setHorizontalSpacing(14)
        self._grid.setColumnStretch(0, 1)
        self.sum = holder(column(self._grid))
        self.setLayout(column(self.heading, self.sum, self.points, self.better, self.lines, STRETCH, gap=10))

    def explain(self, heading: str, lines: Sequence[str], worked: ScoreSum | None = None) -> None:
        self.heading.setText(heading)
        self.lines.setText(_unbroken("\n\n".join(lines)))
        say(self.points, _unbroken(worked.points) if worked else "")
        say(self.better, f"What would have done better? {worked.better}" if worked else "")
        while (item := self._grid.takeAt(0)) and (cell := item.widget()):
            cell.setParent(None)
        self.sum.setVisible(worked is not None)
        if worked:
            self._add_line("", "You", "Par", "heading")
            for term in worked.rows:
                self._add_term(term, "strong" if term is worked.rows[-1] else "")

    def _add_term(self, term: SumRow, role: str) -> None:
        self._add_line(term.label, term.you.amount, term.par.amount, role)
        for who, cell in (("You", term.you), ("Par", term.par)):
            if cell.working:
                working = label(_unbroken(f"{who}: {cell.working}"), "small", wrap=True)
                self._grid.addWidget(working, self._next_line(), 0, 1, 3)

    def _add_line(self, name: str, you: str, par: str, role: str) -> None:
        line = self._next_line()
        self._grid.addWidget(label(name, role, wrap=True), line, 0)
        for place, amount in enumerate((you, par), 1):
            self._grid.addWidget(label(amount, role), line, place, Qt.AlignmentFlag.AlignRight)

    def _next_line(self) -> int:
        return len(self.sum.findChildren(QLabel))


def _unbroken(text: str) -> str:
    """With a word joiner, so that no line ends between a minus sign and its dollars."""
    return text.replace("−$", "−\u2060$")
