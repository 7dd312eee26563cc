"""The picture as a file, on a page, or as a thumbnail."""

from dataclasses import asdict, replace
from xml.etree.ElementTree import tostring

from PySide6.QtCore import QBuffer, QIODevice, QRectF, QSize
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from crosslens.core.exchange.views.view import View
from crosslens.core.picture.drawing import Drawing, still
from crosslens.core.picture.plan import Parts
from crosslens.core.picture.subject import Overlays, Subject
from crosslens.core.picture.svg import svg_of
from crosslens.gui.picture.painting import measure_with, paint_shapes
from crosslens.gui.widgets.look import Look, Theme

CHART_SIZE = QSize(1200, 675)


def new_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def written(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())


def png_of(widget: QWidget) -> bytes:
    buffer = new_buffer()
    widget.grab().save(buffer, "PNG")
    return written(buffer)


def paint_chart(painter: QPainter, target: QRectF, subject: Subject, look: Look, parts: Parts) -> None:
    size = target.width() / look.scale, target.height() / look.scale
    painter.save()
    painter.translate(target.topLeft())
    _paint(painter, still(subject, size, parts, measure_with(look)), look)
    painter.restore()


def thumbnail(view: View, look: Look, size: QSize) -> QPixmap:
    """The history and the curves, with no words."""
    ratio = QGuiApplication.primaryScreen().devicePixelRatio()
    pixmap = QPixmap(size * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(QColor(look.theme.panel))
    with QPainter(pixmap) as painter:
        _paint(painter, still(Subject(view), (size.width(), size.height()), wordless=True), Look(look.theme))
    return pixmap


def chart_svg(subject: Subject, theme: Theme, size: QSize = CHART_SIZE, overlays: Overlays | None = None) -> bytes:
    """The whole picture, with its words as text."""
    scale = max(size.width() / 1100, 1)
    shown = replace(overlays or Overlays(), pointer=None, handles=(), live=False)
    drawing = still(subject, (size.width() / scale, size.height() / scale), overlays=shown)
    svg = svg_of(drawing, "The close, drawn by crosslens", asdict(theme))
    svg.attrib |= {"xmlns": "http://www.w3.org/2000/svg", "width": str(size.width()), "height": str(size.height())}
    encoded: bytes = tostring(svg, "utf-8", xml_declaration=True)
    return encoded


def _paint(painter: QPainter, drawing: Drawing, look: Look) -> None:
    paint_shapes(painter, [*drawing.backdrop.shapes(), *drawing.shapes], look)
