"""How each marked price and the quote look. Each has its own stroke and shape, so colour is never the only cue."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from crosslens.core.exchange.explain.book_view import Mark
from crosslens.gui.picture.curve import Curve
from crosslens.gui.picture.labels import draw_dot, text_size
from crosslens.gui.picture.plot import Floats, Plot, corners, line_pen
from crosslens.gui.widgets.look import SMALL, Look, tinted
from crosslens.gui.widgets.text import colour_of

QUOTE_OPACITY = 0.3
_DIAMOND = ((0, -1.15), (1.15, 0), (0, 1.15), (-1.15, 0))
_TRIANGLE = ((0, -1.1), (1.1, 0.85), (-1.1, 0.85))


@dataclass(frozen=True, slots=True)
class MarkStyle:
    """`token` names a colour of the theme. With no `corners`, the symbol is a disc. A `hollow` one is an outline."""

    token: str
    width: float
    stroke: Qt.PenStyle
    corners: tuple[tuple[float, float], ...] = ()
    hollow: bool = False

    def colour(self, look: Look) -> str:
        return str(getattr(look.theme, self.token))

    def pen(self, look: Look) -> QPen:
        pen: QPen = line_pen(look, self.colour(look), self.width, self.stroke)
        return pen

    def draw_symbol(self, painter: QPainter, look: Look, at: QPointF, radius: float = 5) -> None:
        if not self.corners:
            draw_dot(painter, look, at, self.colour(look), radius)
            return
        ink, paper, size = self.colour(look), look.theme.panel, look.px(radius)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(look.pen(ink, 1.6) if self.hollow else look.pen(paper))
        painter.setBrush(colour_of(paper if self.hollow else ink))
        painter.drawPolygon([at + QPointF(x * size, y * size) for x, y in self.corners])
        painter.restore()


MARK_STYLES = {
    Mark.CROSS: MarkStyle("accent", 3, Qt.PenStyle.SolidLine),
    Mark.CLOSE: MarkStyle("accent", 2, Qt.PenStyle.DashLine),
    Mark.NEAR: MarkStyle("accent", 2, Qt.PenStyle.SolidLine),
    Mark.REFERENCE: MarkStyle("text", 2, Qt.PenStyle.DashLine, _DIAMOND),
    Mark.FAR: MarkStyle("muted", 2, Qt.PenStyle.DotLine, _TRIANGLE, hollow=True),
}


def draw_key(painter: QPainter, look: Look, left: float, marks: Sequence[Mark]) -> float:
    """Name each mark and the quote beside a sample of how it is drawn. Returns where the key ends."""
    lettering, sample = look.lettering(SMALL, bold=True), look.px(22)
    for mark in (*marks, None):
        name = str(mark or "Quote")
        width, height = text_size(look, name, bold=True)
        if mark:
            painter.setPen(MARK_STYLES[mark].pen(look))
            painter.drawLine(QLineF(left, height / 2, left + sample - look.px(8), height / 2))
            MARK_STYLES[mark].draw_symbol(painter, look, QPointF(left + sample - look.px(5), height / 2), 4.5)
        else:
            painter.fillRect(QRectF(left, height / 4, sample, height / 2), tinted(look.theme.muted, QUOTE_OPACITY))
        colour = MARK_STYLES[mark].colour(look) if mark else look.theme.muted
        lettering.write(painter, QRectF(left + sample + look.px(5), 0, width, height), name, colour)
        left += sample + width + look.px(6)
    return left


def draw_line_ends(painter: QPainter, plot: Plot, curves: Mapping[Mark, Curve]) -> None:
    """Put each mark's symbol where its line ends. A price that is off the chart has its symbol at the edge."""
    area = plot.area
    for mark, curve in curves.items():
        if curve.yData is not None and len(curve.yData) and not np.isnan(curve.yData[-1]):
            y = min(max(plot.y_pixel(curve.yData[-1]), area.top()), area.bottom())
            MARK_STYLES[mark].draw_symbol(painter, plot.look, QPointF(plot.x_pixel(curve.xData[-1]), y))


class QuoteBand:
    """The quote over time, as a filled band from the bid to the offer."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self._times: Floats = np.empty(0)
        self._bids = self._asks = self._times
        plot.add_layer(self._draw, under=True)

    def show(self, times: Floats, bids: Floats, asks: Floats, until: float) -> None:
        # One side alone is drawn as a thin band.
        bids, asks = np.fmin(bids, asks), np.fmax(bids, asks)
        changes = np.flatnonzero(np.diff(np.nan_to_num([bids, asks], nan=-1), prepend=-2).any(axis=0))
        self._times, self._bids = corners(times[changes], bids[changes], until)
        self._asks = corners(times[changes], asks[changes], until)[1]

    def _draw(self, painter: QPainter) -> None:
        if not len(self._times):
            return
        plot, area, least = self._plot, self._plot.area, self._plot.look.px(2)
        (first, last), (low, high) = plot.ranges
        x = np.interp(self._times, (first, last), (area.left(), area.right()))
        bids, asks = (np.interp(each, (low, high), (area.bottom(), area.top())) for each in (self._bids, self._asks))
        # Where there is no quote both edges fall to zero, and enclose nothing.
        y = np.nan_to_num(np.append(bids + least, asks[::-1] - least))
        outline = pg.arrayToQPath(np.append(x, x[::-1]), y, finiteCheck=False)
        painter.fillPath(outline, tinted(plot.look.theme.muted, QUOTE_OPACITY))
