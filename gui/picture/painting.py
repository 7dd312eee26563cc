"""Painting a drawing's shapes with Qt."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QPen, QPolygonF

from crosslens.core.picture.shapes import Area, Box, Dot, Floats, Line, Patch, Rule, Shape, Text
from crosslens.core.picture.sheet import Measure
from crosslens.gui.widgets.look import Look, tinted
from crosslens.gui.widgets.text import CENTRE

_SMOOTH = QPainter.RenderHint.Antialiasing
_tinted = lru_cache(maxsize=256)(tinted)


@lru_cache(maxsize=8)
def measure_with(look: Look) -> Measure:
    @lru_cache(maxsize=1024)
    def measure(text: str, size: float, bold: bool) -> float:
        return look.lettering(size, bold=bold).width(text) / look.scale

    return measure


def rect_of(box: Box, scale: float) -> QRectF:
    left, top = round(box.left * scale), round(box.top * scale)
    return QRectF(left, top, round(box.right * scale) - left, round(box.bottom * scale) - top)


def paint_shapes(painter: QPainter, shapes: Iterable[Shape], look: Look) -> None:
    scale, theme = look.scale, look.theme
    for shape in shapes:
        if isinstance(shape, Text):
            room = rect_of(shape.box, scale).adjusted(-40, 0, 40, 0)
            look.lettering(shape.size, bold=shape.bold).write(
                painter, room, shape.text, getattr(theme, shape.colour), CENTRE
            )
            continue
        colour = _tinted(getattr(theme, shape.colour), round(shape.opacity, 2))
        match shape:
            case Patch(box, _, _, 0, 0):
                painter.fillRect(rect_of(box, scale), colour)
            case Patch(box, _, _, radius, stroke):
                _take_up(painter, colour, stroke * scale, smooth=True)
                painter.drawRoundedRect(rect_of(box, scale), radius * scale, radius * scale)
            case Dot((x, y), radius, _, _, stroke):
                _take_up(painter, colour, stroke * scale, smooth=True)
                painter.drawEllipse(QPointF(x * scale, y * scale), radius * scale, radius * scale)
            case Area(xs, ys, _, _, smooth):
                _take_up(painter, colour, 0, smooth=smooth)
                painter.drawPolygon(_polygon(xs * scale, ys * scale))
            case Rule(start, end, _, width, dashes):
                painter.setRenderHint(_SMOOTH, False)
                painter.setPen(_pen(colour, look.px(width), dashes, scale))
                painter.drawLine(QLineF(*(round(each * scale) for each in (*start, *end))))
            case Line():
                _paint_line(painter, shape, colour, look)
    painter.setRenderHint(_SMOOTH, False)


def _take_up(painter: QPainter, colour: QColor, stroke: float, *, smooth: bool) -> None:
    painter.setRenderHint(_SMOOTH, smooth)
    painter.setPen(QPen(colour, stroke) if stroke else Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if stroke else colour)


def _pen(colour: QColor, width: float, dashes: tuple[float, ...], scale: float) -> QPen:
    pen = QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.MiterJoin)
    if dashes:
        pen.setDashPattern([length * scale / width for length in dashes])
    return pen


def _paint_line(painter: QPainter, line: Line, colour: QColor, look: Look) -> None:
    """Qt strokes a thick line many times slower than a hairline, so a staircase is a hairline drawn a few times."""
    scale, width = look.scale, look.px(line.width + 0.01)
    painter.setRenderHint(_SMOOTH, line.smooth)
    is_plain = painter.paintEngine().type() is QPaintEngine.Type.Raster and painter.device().devicePixelRatioF() == 1
    if line.smooth or not is_plain or line.opacity < 1:
        painter.setPen(_pen(colour, line.width * scale, line.dashes, scale))
        painter.drawPolyline(_polygon(line.x * scale, line.y * scale))
        return
    painter.setPen(_pen(colour, 1, line.dashes, scale))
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
