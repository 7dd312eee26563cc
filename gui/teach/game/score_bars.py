"""The top of a ranking as a chart, for the back of the room."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from crosslens.gui.widgets.look import LARGE, MEDIUM
from crosslens.gui.widgets.text import CENTRE, LEFT
from crosslens.gui.widgets.themed import Painted

_NARROWEST_SLOT, _WIDEST_SLOT, _ROOM_FOR_PAR = 84, 200, 40


class SeatBar(NamedTuple):
    name: str
    size: float
    figure: str
    is_bot: bool
    style: str = ""


class ScoreBars(Painted):
    """A column for as many of the first seats as fit, against a line for par. Bots are grey."""

    def __init__(self) -> None:
        super().__init__("The ranking as a chart")
        self.bars: Sequence[SeatBar] = ()
        self._par = 0

    def show_bars(self, bars: Sequence[SeatBar], par: int) -> None:
        """A `par` of 0 draws no line."""
        self.bars, self._par = bars, par
        self.update()

    def paint(self, painter: QPainter) -> None:
        look, theme, px = self.look, self.look.theme, self.look.px
        painter.fillRect(self.rect(), QColor(theme.panel))
        start = px(_ROOM_FOR_PAR)
        room = self.width() - start
        if not (bars := self.bars[: max(room // px(_NARROWEST_SLOT), 1)]):
            return
        slot, figures, names = (
            min(room / len(bars), px(_WIDEST_SLOT)),
            look.lettering(LARGE, bold=True),
            look.lettering(MEDIUM),
        )
        line = figures.height + px(6)
        floor = self.height() - line - names.height * any(bar.style for bar in bars)
        unit = (floor - line) / max(1, self._par, *(bar.size for bar in bars))
        if self._par:
            level = floor - self._par * unit
            painter.setPen(look.pen(theme.faint, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(start, level, start + slot * len(bars), level))
            names.write(painter, QRectF(0, level - line / 2, start, line), "Par", theme.muted, LEFT)
        for index, bar in enumerate(bars):
            left, height = start + slot * index, max(bar.size * unit, px(2))
            fill = theme.faint if bar.is_bot else theme.accent
            painter.fillRect(QRectF(left + slot * 0.16, floor - height, slot * 0.68, height), QColor(fill))
            above, width = floor - height - line, figures.width(bar.figure) + px(8)
            painter.fillRect(QRectF(left + (slot - width) / 2, above, width, line), QColor(theme.panel))  # Over par.
            figures.write(painter, QRectF(left, above, slot, line), bar.figure, theme.text, CENTRE)
            names.write(painter, QRectF(left + px(2), floor, slot - px(4), line), bar.name, theme.text, CENTRE)
            under = QRectF(left, floor + line - px(4), slot, names.height)
            look.lettering().write(painter, under, bar.style, theme.muted, CENTRE)
