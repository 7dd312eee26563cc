"""A pyqtgraph plot as crosslens uses it: plain axes, no auto-range, and layers painted in pixels."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPainterPath
from PySide6.QtWidgets import QFrame, QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from crosslens.core.model.numbers import short_shares
from crosslens.core.model.prices import DOLLAR, dollars
from crosslens.core.model.times import SECOND, short_time
from crosslens.gui.guard import guarded
from crosslens.gui.look import SMALL, Look, tinted
from crosslens.gui.panel import Themed
from crosslens.gui.widgets import column

Floats = NDArray[np.float64]
Range = tuple[float, float]

_CURVES_Z = 500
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


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, orientation: str, unit: Unit) -> None:
        super().__init__(orientation)
        self.unit, self.room, self.blank = unit, 60.0, False

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if self.blank or high <= low or size <= 0:
            return []
        least = (high - low) * self.room / size
        least = max(least, 0.01) if self.unit is DOLLARS and high > 1 and high - low > 0.015 else least
        # Labels with seconds are half as long again.
        step = self.unit.step(least * 1.5 if self.unit is CLOCK and least <= 30 else least)
        return [(step, [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self.unit.text(value) for value in values]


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
        if not self._rect.isEmpty():
            self._draw(painter)


class Plot(Themed):
    """`top` is the height kept above the plotting area for titles and labels."""

    def __init__(self, name: str, x: Unit, y: Unit, *, top: float = 20, x_labels: bool = True) -> None:
        super().__init__(name)
        self._top, self._x_labels = top, x_labels
        self._axes = {"bottom": _Axis("bottom", x), "left": _Axis("left", y)}
        self.view = pg.PlotWidget(axisItems=self._axes, enableMenu=False)
        self.view.setFrameShape(QFrame.Shape.NoFrame)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.setAcceptDrops(False)
        self.item = self.view.getPlotItem()
        self.item.hideButtons()
        self.item.showGrid(x=False, y=True, alpha=0.35)
        self.box = self.item.getViewBox()
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=False, y=False)
        self.box.sigResized.connect(self._fit_layers)
        self._layers: list[Layer] = []
        self.setLayout(column(self.view))
        self.setMinimumSize(60, 30)

    def restyle(self) -> None:
        look, theme = self.look, self.look.theme
        metrics = QFontMetrics(look.font(SMALL))
        self.view.setBackground(theme.panel)
        self.item.layout.setContentsMargins(0, look.px(self._top), look.px(10), 0 if self._x_labels else look.px(3))
        for axis in self._axes.values():
            axis.setPen(look.pen(theme.line))
            axis.setTickPen(pg.mkPen(tinted(theme.faint, 0.7)))
            axis.setTextPen(theme.muted)
            axis.setStyle(tickFont=look.font(SMALL), tickLength=0, tickTextOffset=look.px(4))
        left, bottom = self._axes["left"], self._axes["bottom"]
        left.setWidth(metrics.horizontalAdvance(left.unit.widest) + look.px(8))
        left.setPen(pg.mkPen(None))
        left.room = metrics.height() * 1.45
        bottom.room = metrics.horizontalAdvance(bottom.unit.widest) * 1.15
        bottom.setStyle(showValues=self._x_labels)
        bottom.setHeight(metrics.height() + look.px(6) if self._x_labels else 0)
        self._fit_layers()

    def set_x_unit(self, unit: Unit) -> None:
        self._axes["bottom"].unit = unit
        self.restyle()

    def show_axes(self, shown: bool) -> None:
        """An empty plot shows no scale, as its numbers would mean nothing."""
        for axis in self._axes.values():
            if axis.blank == shown:
                axis.blank, axis.picture = not shown, None
                axis.update()

    def add_curve(self, **options: Any) -> Any:
        curve = pg.PlotCurveItem(connect="finite", **options)
        self.box.addItem(curve, ignoreBounds=True)
        return curve

    def paint_vectors(self, painter: QPainter, place: QRectF) -> None:
        """With the curves as paths in pixels: many SVG readers ignore pens that are meant not to scale."""
        curves = [each for each in self.box.allChildren() if isinstance(each, pg.PlotCurveItem) and each.isVisible()]

        def draw(onto: QPainter) -> None:
            onto.setClipRect(self.area)
            for curve in (each for each in curves if len(each.getData()[0])):
                line = curve.sceneTransform().map(curve.getPath())
                if curve.opts["fillLevel"] is not None:
                    floor, area = curve.sceneTransform().map(QPointF(0, 0)).y(), QPainterPath(line)
                    area.lineTo(line.currentPosition().x(), floor)
                    area.lineTo(line.elementAt(0).x, floor)
                    onto.fillPath(area, curve.opts["brush"])
                onto.strokePath(line, curve.opts["pen"])

        layer = Layer(draw, _CURVES_Z)
        layer.fit(self.area)
        self.view.scene().addItem(layer)
        for curve in curves:
            curve.hide()
        self.view.scene().render(painter, place, QRectF(self.view.rect()))
        for curve in curves:
            curve.show()
        self.view.scene().removeItem(layer)

    def add_layer(self, draw: Callable[[QPainter], None], *, under: bool = False) -> Layer:
        layer = Layer(draw, -1_000 if under else 1_000)
        self.view.scene().addItem(layer)
        self._layers.append(layer)
        return layer

    def repaint_layers(self) -> None:
        for layer in self._layers:
            layer.update()

    @property
    def area(self) -> QRectF:
        """The plotting area, in pixels."""
        area: QRectF = self.box.mapRectToScene(self.box.rect())
        return area

    @property
    def ranges(self) -> tuple[Range, Range]:
        x, y = self.box.viewRange()
        return (x[0], x[1]), (y[0], y[1])

    def set_ranges(self, x: Range, y: Range) -> None:
        if (x, y) != self.ranges:
            self.box.setRange(xRange=x, yRange=y, padding=0)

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

    def _fit_layers(self) -> None:
        for layer in self._layers:
            layer.fit(QRectF() if self.area.isEmpty() else QRectF(self.view.rect()).united(self.area))


def corners(x: Floats, y: Floats, until: float) -> tuple[Floats, Floats]:
    """A staircase that holds each `y` from its `x` to the next. pyqtgraph's own step modes shift it by one."""
    return np.append(np.repeat(x, 2)[1:], until) if len(x) else x, np.repeat(y, 2)


def padded(low: float, high: float, share: float, least: float) -> Range:
    """The range with a margin of `share` of its span on each side, and at least `least` wide."""
    margin = max((high - low) * share, (least - (high - low)) / 2)
    return low - margin, high + margin


def line_pen(look: Look, colour: str, width: float = 2, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
    pen = look.pen(colour, width, style)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    return pen
