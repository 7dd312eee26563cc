"""How a class answered."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from crosslens.core.teaching.classroom.control import Bar
from crosslens.gui.widgets.look import HUGE, LARGE, MEDIUM
from crosslens.gui.widgets.text import CENTRE
from crosslens.gui.widgets.themed import Painted

_WIDEST_SLOT = 220


class Histogram(Painted):
    """A column for each answer. A right one is green, and has a tick."""

    def __init__(self) -> None:
        super().__init__("The class's answers")
        self.bars: tuple[Bar, ...] = ()
        self.heading = ""

    def show_bars(self, bars: tuple[Bar, ...], heading: str) -> None:
        self.bars, self.heading = bars, heading
        self.setAccessibleDescription(", ".join([heading, *(f"{_caption(bar)}: {bar.count}" for bar in bars)]))
        self.update()

    def paint(self, painter: QPainter) -> None:
        look, theme, px = self.look, self.look.theme, self.look.px
        painter.fillRect(self.rect(), QColor(theme.panel))
        heading = QRectF(0, px(8), self.width(), px(44))
        look.lettering(HUGE, bold=True).write(painter, heading, self.heading, theme.text, CENTRE)
        if not self.bars:
            return
        slot = min((self.width() - px(24)) / len(self.bars), px(_WIDEST_SLOT))
        sizes = [look.lettering(size, bold=True) for size in (HUGE, LARGE, MEDIUM)]
        fitting = (each for each in sizes if all(each.width(_caption(bar)) < slot - px(6) for bar in self.bars))
        lettering = next(fitting, look.lettering(bold=True))
        line = lettering.height + px(8)
        floor = self.height() - line - px(8)
        unit = max(floor - heading.bottom() - line, 0) / max(1, *(bar.count for bar in self.bars))
        for index, bar in enumerate(self.bars):
            left, height = self.width() / 2 + slot * (index - len(self.bars) / 2), max(bar.count * unit, px(2))
            ink, fill = (theme.good, theme.good) if bar.correct else (theme.text, theme.faint)
            painter.fillRect(QRectF(left + slot * 0.14, floor - height, slot * 0.72, height), QColor(fill))
            lettering.write(painter, QRectF(left, floor - height - line, slot, line), str(bar.count), ink, CENTRE)
            lettering.write(painter, QRectF(left, floor, slot, line), _caption(bar), ink, CENTRE)


def _caption(bar: Bar) -> str:
    return f"✓ {bar.label}" if bar.correct else bar.label
