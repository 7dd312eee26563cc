"""The transport's icons, drawn in the theme's colour, as no font can be relied on to have them."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

_SIZE = 64
# Each shape is triangles (left, right, half height) and bars (left, right), pointing forward, on a 16-unit square.
_SHAPES: dict[str, tuple[list[tuple[float, float, float]], list[tuple[float, float]]]] = {
    "play": ([(4, 14, 6)], []),
    "pause": ([], [(3.5, 6.8), (9.2, 12.5)]),
    "event": ([(5.5, 11.5, 4)], []),
    "indicator": ([(2.5, 8.5, 4), (8.5, 14.5, 4)], []),
    "phase": ([(3, 11, 5)], [(11, 13)]),
}


def transport_icon(name: str, colour: str) -> QIcon:
    """A name that starts with `back-` is the mirror image."""
    pixmap = QPixmap(_SIZE, _SIZE)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if name.startswith("back-"):
        painter.translate(_SIZE, 0)
        painter.scale(-1, 1)
    painter.scale(_SIZE / 16, _SIZE / 16)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    triangles, bars = _SHAPES[name.removeprefix("back-")]
    for left, right, half in triangles:
        painter.drawPolygon([QPointF(left, 8 - half), QPointF(right, 8), QPointF(left, 8 + half)])
    for left, right in bars:
        painter.drawRect(QRectF(left, 3, right - left, 10))
    painter.end()
    return QIcon(pixmap)
