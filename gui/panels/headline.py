"""The leading figures of a what-if in a market that answers."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from crosslens.gui.panels.figures import Lead, Reading
from crosslens.gui.widgets.basics import column, label, plain_tip, say

# The column of each large figure. Only one of the costs is shown at a time.
_LARGE = {Lead.COST: 0, Lead.COST_OF_ALL: 0, Lead.MOVE: 1}
_COST = "What the filled shares cost beyond the close without the order. Negative is a gain."
_MEANINGS = {
    Lead.COST: _COST,
    Lead.COST_OF_FILLED: _COST,
    Lead.MOVE: "How far the order moves the close, in basis points (hundredths of a percent).",
    Lead.FILL_RISK: "The share of the possible closes that leave some shares unfilled.",
    Lead.COST_VS_ARRIVAL: "What the filled shares cost against the midpoint when sent. Negative is a gain.",
    Lead.ALL_VS_ARRIVAL: "The cost against the midpoint when sent, with the unfilled shares charged too.",
    Lead.COST_OF_ALL: "The cost with the unfilled shares charged too.",
    Lead.CLOSE_WITHOUT: "Where the close is expected. With hindsight, the real print, or else the last near price.",
}


class Headline(QWidget):
    """Cost and move in large type, then a row for each other figure. Each has its range beneath it."""

    def __init__(self) -> None:
        super().__init__()
        self.values: dict[Lead, QLabel] = {}
        self.ranges: dict[Lead, QLabel] = {}
        self._names: dict[Lead, QLabel] = {}
        large, rows = QGridLayout(), QGridLayout()
        large.setSpacing(0)
        rows.setSpacing(0)
        for place, figure in enumerate(Lead):
            is_large = figure in _LARGE
            name = self._names[figure] = label(figure.value, "small" if is_large else "muted")
            value = self.values[figure] = label(role="title" if is_large else "strong")
            span = self.ranges[figure] = label(role="small", wrap=is_large)
            name.setToolTip(plain_tip(_MEANINGS.get(figure, "")))
            value.setAccessibleName(figure.value)
            if is_large:
                for line, part in enumerate((name, value, span)):
                    large.addWidget(part, line, _LARGE[figure])
            else:
                rows.addWidget(name, 2 * place, 0)
                rows.addWidget(value, 2 * place, 1)
                rows.addWidget(span, 2 * place + 1, 0, 1, 2)
            for part in () if _LARGE.get(figure) == 0 else (name, value, span) if is_large else (value, span):
                part.setAlignment(Qt.AlignmentFlag.AlignRight)
        large.setColumnStretch(0, 3)
        large.setColumnStretch(1, 2)
        self.setLayout(column(large, rows, gap=6))

    def show_readings(self, readings: Mapping[Lead, Reading]) -> None:
        """A figure with no reading gives its room back."""
        for figure in Lead:
            value, span = readings.get(figure, Reading(""))
            self._names[figure].setVisible(bool(value))
            say(self.values[figure], value)
            say(self.ranges[figure], span)
