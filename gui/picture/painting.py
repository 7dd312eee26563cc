"""Painting a drawing's shapes with Qt."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPaintEngine, QPainter, QPen, QPolygonF, QStaticText

from crosslens.core.picture.shapes import SOLID, Area, Box, Dot, Floats, Line, Patch, Rule, Shape, Text
from crosslens.core.picture.sheet import Measure
from crosslens.gui.widgets.look import Look, tinted
from crosslens.gui.widgets.text import CENTRE

_SMOOTH = QPainter.RenderHint.Antialiasing


@lru_cache(maxsize=8)
def measure_with(look: Look) -> Measure:
    @lru_cache(maxsize=1024)
    def measure(text: str, size: float, bold: bool) -> float:
        return lettering(size, bold=bold).width(text) / look.scale

    lettering = _kit_for(look).lettering
    return measure


def rect_of(box: Box, scale: float) -> QRectF:
    left, top = round(box.left * scale), round(box.top * scale)
    return QRectF(left, top, round(box.right * scale) - left, round(box.bottom * scale) - top)


class _Kit:
    """The pens, brushes and placed words of one look. They cost more to make than to paint with, so they are kept."""

    def __init__(self, look: Look) -> None:
        self._look = look
        self.lettering = lru_cache(maxsize=64)(look.lettering)
        self.colour = lru_cache(maxsize=256)(self._colour)
        self.pen = lru_cache(maxsize=256)(self._pen)
        self.pen_and_brush = lru_cache(maxsize=256)(self._pen_and_brush)
        self.words = lru_cache(maxsize=256)(self._words)

    def _colour(self, name: str, opacity: float) -> QColor:
        return tinted(getattr(self._look.theme, name), round(opacity, 2))

    def _pen(self, colour: str, opacity: float, width: float, dashes: tuple[float, ...]) -> QPen:
        style = Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.MiterJoin
        pen = QPen(self.colour(colour, opacity), width, *style)
        if dashes:
            pen.setDashPattern([length * self._look.scale / width for length in dashes])
        return pen

    def _pen_and_brush(self, colour: str, opacity: float, stroke: float) -> tuple[QPen, QBrush]:
        """For an outline if there is a `stroke`, and otherwise for a fill."""
        if stroke:
            return QPen(self.colour(colour, opacity), stroke * self._look.scale), QBrush()
        return QPen(Qt.PenStyle.NoPen), QBrush(self.colour(colour, opacity))

    def _words(self, text: Text) -> tuple[QFont, QPen, QPointF, QStaticText]:
        lettering = self.lettering(text.size, bold=text.bold)
        room = rect_of(text.box, self._look.scale).adjusted(-40, 0, 40, 0)
        return lettering.font, self.pen(text.colour, 1, 1, SOLID), *lettering.placed(room, text.text, CENTRE)


_kit_for = lru_cache(maxsize=8)(_Kit)


def paint_shapes(painter: QPainter, shapes: Iterable[Shape], look: Look) -> None:
    scale, kit, font_in_use = look.scale, _kit_for(look), None
    for shape in shapes:
        if isinstance(shape, Text):
            font, pen, start, layout = kit.words(shape)
            if font is not font_in_use:
                painter.setFont(font_in_use := font)
            painter.setPen(pen)
            painter.drawStaticText(start, layout)
        elif isinstance(shape, Patch):
            if shape.radius or shape.stroke:
                _take_up(painter, *kit.pen_and_brush(shape.colour, shape.opacity, shape.stroke), smooth=True)
                painter.drawRoundedRect(rect_of(shape.box, scale), shape.radius * scale, shape.radius * scale)
            else:
                painter.fillRect(rect_of(shape.box, scale), kit.colour(shape.colour, shape.opacity))
        elif isinstance(shape, Dot):
            (x, y), radius = shape.at, shape.radius * scale
            _take_up(painter, *kit.pen_and_brush(shape.colour, shape.opacity, shape.stroke), smooth=True)
            painter.drawEllipse(QPointF(x * scale, y * scale), radius, radius)
        elif isinstance(shape, Area):
            _take_up(painter, *kit.pen_and_brush(shape.colour, shape.opacity, 0), smooth=shape.smooth)
            painter.drawPolygon(_polygon(shape.x * scale, shape.y * scale))
        elif isinstance(shape, Rule):
            painter.setRenderHint(_SMOOTH, False)
            painter.setPen(kit.pen(shape.colour, shape.opacity, look.px(shape.width), shape.dashes))
            painter.drawLine(QLineF(*[round(each * scale) for each in (*shape.start, *shape.end)]))
        else:
            _paint_line(painter, shape, kit, look)
    painter.setRenderHint(_SMOOTH, False)


def _take_up(painter: QPainter, pen: QPen, brush: QBrush, *, smooth: bool) -> None:
    painter.setRenderHint(_SMOOTH, smooth)
    painter.setPen(pen)
    painter.setBrush(brush)


def _paint_line(painter: QPainter, line: Line, kit: _Kit, look: Look) -> None:
    """Qt strokes a thick line many times slower than a hairline, so a staircase is a hairline drawn a few times."""
    scale, width = look.scale, look.px(line.width + 0.01)
    painter.setRenderHint(_SMOOTH, line.smooth)
    is_plain = painter.paintEngine().type() is QPaintEngine.Type.Raster and painter.device().devicePixelRatioF() == 1
    if line.smooth or not is_plain or line.opacity < 1:
        painter.setPen(kit.pen(line.colour, line.opacity, line.width * scale, line.dashes))
        painter.drawPolyline(_polygon(line.x * scale, line.y * scale))
        return
    painter.setPen(kit.pen(line.colour, line.opacity, 1, line.dashes))
    points, offsets = (
        _polygon((line.x * scale).round(), (line.y * scale).round()),
        range(-(width // 2), width - width // 2),
    )
    for across, down in {
        *((each, each) for each in offsets),
        *((each, offsets[0] + offsets[-1] - each) for each in offsets),
    }:
        painter.drawPolyline(points.translated(across, down))


def _polygon(x: Floats, y: Floats) -> QPolygonF:
    """Filled through its own memory, as making a Python object for each point would take longer than the painting."""
    polygon = QPolygonF()
    polygon.resize(len(x))
    memory = shiboken6.VoidPtr(polygon.data(), 16 * len(x), True)  # type: ignore[call-arg,arg-type,unused-ignore]
    points = np.frombuffer(memory, np.float64)  # type: ignore[call-overload,unused-ignore]
    points[0::2], points[1::2] = x, y
    return polygon
