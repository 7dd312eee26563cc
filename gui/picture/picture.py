"""The picture of the close: its history, with paired shares and imbalance, beside supply and demand."""

from PySide6.QtCore import Qt

from crosslens.gui.picture.curves import CurvesChart
from crosslens.gui.picture.history import HistoryCharts
from crosslens.gui.widgets.basics import row
from crosslens.gui.widgets.themed import Themed


class Picture(Themed):
    def __init__(self) -> None:
        super().__init__("The close")
        self.history, self.curves = HistoryCharts(), CurvesChart()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        layout = row(self.history, self.curves, gap=2)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_parts(self, *, history: bool, curves: bool) -> None:
        self.history.setVisible(history)
        self.curves.setVisible(curves)
