"""A QR code."""

import segno
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QSizePolicy

from crosslens.gui.widgets.themed import Painted

_QUIET_MODULES = 4


class QrCode(Painted):
    """As large as its room allows. It is black on white in both themes, as some cameras read nothing else."""

    def __init__(self) -> None:
        super().__init__("QR code")
        self.text, self._image = "", QImage()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def set_text(self, text: str) -> None:
        rows = [list(each) for each in segno.make(text, micro=False, error="m").matrix_iter(border=_QUIET_MODULES)]
        size, pixels = len(rows), bytes(0 if dark else 255 for each in rows for dark in each)
        self.text, self._image = text, QImage(pixels, size, size, size, QImage.Format.Format_Grayscale8).copy()
        self.update()

    def paint(self, painter: QPainter) -> None:
        if modules := self._image.width():
            side = min(self.width(), self.height()) // modules * modules
            place = QRect((self.width() - side) // 2, (self.height() - side) // 2, side, side)
            painter.fillRect(place, Qt.GlobalColor.white)
            painter.drawImage(place, self._image)
