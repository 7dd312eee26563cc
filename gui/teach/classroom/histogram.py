"""How a class answered."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from crosslens.core.teaching.classroom.control import Bar
from crosslens.gui.widgets.look import LARGE, MEDIUM
from crosslens.gui.widgets.text import LEFT, RIGHT
from crosslens.gui.widgets.themed import Painted

_WIDTH, _MARGIN, _TALLEST_ROW = 340, 14, 64


class Histogram(Painted):
    """A row for each answer, so that it fits beside the curves. A right one is green, and has a tick."""

    def __init__(self) -> None:
        super().__init__("The class's answers")
        self.bars: tuple[Bar, ...] = ()
        self.heading = ""

    def show_bars(self, bars: tuple[Bar, ...], heading: str) -> None:
        self.bars, self.heading = bars, heading
        self.setAccessibleDescription(", ".join([heading, *(f"{_caption(bar)}: {bar.count}" for bar in bars)]))
        self.update()

    def restyle(self) -> None:
        self.setMinimumWidth(self.look.px(_WIDTH))

    def paint(self, painter: QPainter) -> None:
        look, theme, px = self.look, self.look.theme, self.look.px
        painter.fillRect(self.rect(), QColor(theme.panel))
        left, width = px(_MARGIN), self.width() - 2 * px(_MARGIN)
        heading = QRectF(left, px(6), width, px(36))
        look.lettering(LARGE, bold=True).write(painter, heading, self.heading, theme.text, LEFT)
        if not self.bars:
            return
        step = min((self.height() - heading.bottom() - px(6)) / len(self.bars), px(_TALLEST_ROW))
        sizes = (look.lettering(size, bold=True) for size in (LARGE, MEDIUM))
        widest = max(map(_caption, self.bars), key=len) + " 000"
        fitting = (each for each in sizes if each.height < 0.7 * step and each.width(widest) < width - px(20))
        lettering, most = next(fitting, look.lettering(bold=True)), max(1, *(bar.count for bar in self.bars))
        for index, bar in enumerate(self.bars):
            track = QRectF(left, heading.bottom() + step * index, width, step * 0.86)
            fill = QColor(theme.good if bar.correct else theme.faint)
            fill.setAlphaF(0.45)
            painter.fillRect(track, QColor(theme.raised))
            painter.fillRect(track.adjusted(0, 0, width * (bar.count / most - 1), 0), fill)
            inside = track.adjusted(px(8), 0, -px(8), 0)
            lettering.write(painter, inside, str(bar.count), theme.text, RIGHT)
            lettering.write(painter, inside.adjusted(0, 0, -lettering.width("000"), 0), _caption(bar), theme.text, LEFT)


def _caption(bar: Bar) -> str:
    return f"✓ {bar.label}" if bar.correct else bar.label
