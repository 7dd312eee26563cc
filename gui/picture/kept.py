"""The backdrop's painting, kept from frame to frame."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QPainter, QPixmap

from crosslens.core.picture.shapes import Backdrop, Layer
from crosslens.gui.picture.painting import paint_shapes
from crosslens.gui.widgets.look import Look


class KeptPainting:
    """A layer on a pixmap. A backdrop's ground has a painting of its own, from which to start afresh."""

    def __init__(self) -> None:
        self._pixmap = QPixmap()
        self._painted: tuple[object, int] = None, 0  # The layer that is on the pixmap, and its samples.
        self._ground: KeptPainting | None = None

    def of(self, layer: Layer, size: QSize, ratio: float, look: Look) -> QPixmap:
        """The last painting, with just the newest samples added if that will do."""
        key, (painted_key, painted) = (layer.key, size, ratio, look), self._painted
        if (key, layer.samples) == self._painted:
            return self._pixmap
        if key == painted_key and painted < layer.samples:
            shapes = layer.added(painted)
        elif isinstance(layer, Backdrop):
            self._ground = self._ground or KeptPainting()
            self._pixmap = self._ground.of(layer.ground, size, ratio, look).copy()
            shapes = layer.above()
        else:
            if self._pixmap.size() != size * ratio:
                self._pixmap = QPixmap(size * ratio)
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(QColor(look.theme.panel))
            shapes = layer.shapes()
        with QPainter(self._pixmap) as painter:
            paint_shapes(painter, shapes, look)
        self._painted = key, layer.samples
        return self._pixmap
