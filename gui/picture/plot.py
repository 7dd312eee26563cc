"""A pyqtgraph plot as crosslens uses it: plain axes, no auto-range, and layers painted in pixels."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QFrame, QGraphicsItem, QGraphicsScene, QGraphicsView, QStyleOptionGraphicsItem, QWidget

from crosslens.core.exchange.model.numbers import short_shares
from crosslens.core.exchange.model.prices import DOLLAR, MAX_PRICE, MIN_PRICE, Price, dollars, round_to_tick
from crosslens.core.exchange.model.times import SECOND, short_time
from crosslens.core.picture.framing import padded as padded
from crosslens.gui.picture.curve import Curve
from crosslens.gui.widgets.basics import column
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import SMALL, Look
from crosslens.gui.widgets.text import CENTRE, RIGHT, colour_of
from crosslens.gui.widgets.themed import Themed

Floats = NDArray[np.float64]
Range = tuple[float, float]

_BEYOND_ANY_SCREEN = 20_000
_CLOCK_STEPS = (1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14400)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


@dataclass(frozen=True)
class Unit:
    """How an axis is labelled. `step` gives a round spacing of at least its argument."""

    text: Callable[[float], str]
    step: Callable[[float], float]
    widest: str


# Prices are plotted in dollars and times in seconds.
DOLLARS = Unit(
    lambda value: dollars(round(value * DOLLAR)), lambda least: _round_step(max(least, 1 / DOLLAR)), "$000.00"
)
SHARES = Unit(lambda value: short_shares(value).replace("-", "−"), lambda least: _round_step(max(least, 1)), "−000.0k")
CLOCK = Unit(
    lambda value: short_time(round(value) * SECOND),
    lambda least: next((step for step in _CLOCK_STEPS if step >= least), _CLOCK_STEPS[-1]),
    "000:00",
)
UNLABELLED = Unit(lambda value: "", lambda least: 1e9, "")


def _ticks(unit: Unit, low: float, high: float, count: float) -> list[float]:
    """Round values in the range, at most about `count` of them."""
    least = (high - low) / max(count, 0.5)
    least = max(least, 0.01) if unit is DOLLARS and high > 1 and high - low > 0.015 else least
    # Labels with seconds are half as long again.
    step = unit.step(least * 1.5 if unit is CLOCK and least <= 30 else least)
    return [step * number for number in range(math.ceil(low / step), math.floor(high / step) + 1)]


class Layer(QGraphicsItem):
    """Paints over or under the curves, in pixels, so that labels can be measured and kept apart."""

    def __init__(self, draw: Callable[[QPainter], None], z: float) -> None:
        super().__init__()
        self._draw, self._rect = draw, QRectF()
        self.setZValue(z)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def fit(self, rect: QRectF) -> None:
        self.prepareGeometryChange()
        self._rect = rect

    def boundingRect(self) -> QRectF:
        return self._rect

    @guarded
    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        if widget is None and painter.hasClipping():
            painter.setClipPath(painter.clipPath())  # Or Qt's SVG writer would keep the curves' clip.
        if not self._rect.isEmpty():
            self._draw(painter)


class Plot(Themed):
    """`top` is the height kept above the plotting area for titles and labels. `area` is that area, in pixels."""

    def __init__(self, name: str, x: Unit, y: Unit, *, top: float = 20, x_labels: bool = True) -> None:
        super().__init__(name)
        self._top, self._x_labels = top, x_labels
        self._x_unit, self._y_unit = x, y
        self.view = pg.GraphicsView()
        self.view.setFrameShape(QFrame.Shape.NoFrame)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.setAcceptDrops(False)
        self.view.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.view.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.view.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self._grid = pg.GraphicsLayout()
        self.view.setCentralItem(self._grid)
        self.box = self._grid.addViewBox(enableMenu=False, enableMouse=False)
        self.box.disableAutoRange()
        self.area, self.ranges = QRectF(), ((0.0, 1.0), (0.0, 1.0))
        self._curves: list[Curve] = []
        self._layers: list[Layer] = []
        for signal in (self.box.geometryChanged, self.box.sigRangeChanged):
            signal.connect(self._refit)
        self.add_layer(self._draw_axes, under=True)
        self.setLayout(column(self.view))
        self.setMinimumSize(60, 30)

    def restyle(self) -> None:
        look, lettering = self.look, self.look.lettering(SMALL)
        self.view.setBackground(look.theme.panel)
        left, bottom = lettering.width(self._y_unit.widest) + look.px(8), lettering.height * self._x_labels + look.px(5)
        self._grid.layout.setContentsMargins(round(left), look.px(self._top), look.px(10), round(bottom))
        self._refit()

    def set_x_unit(self, unit: Unit) -> None:
        self._x_unit = unit

    def add_curve(self, **options: Any) -> Curve:
        self._curves.append(Curve(**options))
        self.box.addItem(self._curves[-1], ignoreBounds=True)
        return self._curves[-1]

    def add_layer(self, draw: Callable[[QPainter], None], *, under: bool = False) -> Layer:
        layer = Layer(draw, -1_000 if under else 1_000)
        self.view.scene().addItem(layer)
        self._layers.append(layer)
        return layer

    def repaint_layers(self) -> None:
        self.view.viewport().update()

    def set_ranges(self, x: Range, y: Range) -> None:
        if (x, y) != self.ranges:
            self.box.setRange(xRange=x, yRange=y, padding=0)
            self.box.prepareForPaint()  # Left to the paint itself, this would ask for a second one.

    def x_pixel(self, value: float) -> float:
        """Kept near the plot: Qt takes very long to draw to a point that is far off."""
        (low, high), area = self.ranges[0], self.area
        return area.left() + area.width() * max(-1, min((value - low) / (high - low), 2))

    def y_pixel(self, value: float) -> float:
        (low, high), area = self.ranges[1], self.area
        return area.bottom() - area.height() * max(-1, min((value - low) / (high - low), 2))

    def value_at(self, pixel: QPointF) -> tuple[float, float]:
        ((left, right), (low, high)), area = self.ranges, self.area
        across, up = (pixel.x() - area.left()) / (area.width() or 1), (area.bottom() - pixel.y()) / (area.height() or 1)
        return left + across * (right - left), low + up * (high - low)

    def price_at(self, pixel: QPointF) -> Price:
        """The nearest price that an order could have, on a plot with dollars across."""
        return round_to_tick(max(MIN_PRICE, min(round(self.value_at(pixel)[0] * DOLLAR), MAX_PRICE)))

    def _refit(self) -> None:
        (left, right), (low, high) = self.box.viewRange()
        self.area, self.ranges = self.box.geometry(), ((left, right), (low, high))
        for layer in self._layers:
            layer.fit(QRectF() if self.area.isEmpty() else QRectF(0, 0, _BEYOND_ANY_SCREEN, _BEYOND_ANY_SCREEN))
        for curve in self._curves:
            curve.fit(QRectF(left, low, right - left, high - low))

    def _draw_axes(self, painter: QPainter) -> None:
        """pyqtgraph's own axes take several times as long, and are laid out afresh at each change of range."""
        look, theme, area, lettering = self.look, self.look.theme, self.area, self.look.lettering(SMALL)
        painter.fillRect(QRectF(area.left(), area.bottom(), area.width(), 1), colour_of(theme.line))
        for value in _ticks(self._y_unit, *self.ranges[1], area.height() / (1.45 * lettering.height)):
            y, text = round(self.y_pixel(value)), self._y_unit.text(value)
            painter.fillRect(QRectF(area.left(), y, area.width(), 1), colour_of(theme.raised))
            lettering.write(painter, QRectF(-99, y - 20, area.left() + 95, 40), text, theme.muted, RIGHT)
        room = 1.15 * lettering.width(self._x_unit.widest)
        for value in _ticks(self._x_unit, *self.ranges[0], area.width() / room) if self._x_labels else ():
            x, text = self.x_pixel(value), self._x_unit.text(value)
            if x + lettering.width(text) / 2 <= self.width():
                painter.fillRect(QRectF(round(x), area.bottom(), 1, look.px(3)), colour_of(theme.faint))
                lettering.write(
                    painter,
                    QRectF(x - 99, area.bottom() + look.px(3), 198, lettering.height),
                    text,
                    theme.muted,
                    CENTRE,
                )


def line_pen(look: Look, colour: str, width: float = 2, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
    pen = look.pen(colour, width, style)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    return pen
