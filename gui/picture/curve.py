"""A pyqtgraph curve that is painted in pixels."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPaintEngine, QPainter, QPen, QTransform

from crosslens.gui.widgets.guard import guarded

_FURTHEST_PIXEL = 20_000


class Curve(pg.PlotCurveItem):  # type: ignore[misc]
    """Qt strokes a thick line many times slower than a hairline, and SVG readers often scale a pen that should not be.

    So the points are mapped here, and on screen a staircase is thickened by drawing its hairline a few times over.
    """

    def __init__(self, **options: Any) -> None:
        self._bounds = QRectF()
        super().__init__(**options)

    def fit(self, view: QRectF) -> None:
        self.prepareGeometryChange()
        self._bounds = self.transform().inverted()[0].mapRect(view)

    def boundingRect(self) -> QRectF:
        """All that is in view, which saves a pass over the data at every change."""
        return self._bounds

    @guarded
    def paint(self, painter: QPainter, *_: object) -> None:
        if not len(self.xData):
            return
        to_pixels, pen = painter.worldTransform(), QPen(self.opts["pen"])
        x = (self.xData * to_pixels.m11() + to_pixels.dx()).clip(-_FURTHEST_PIXEL, _FURTHEST_PIXEL)
        y = (self.yData * to_pixels.m22() + to_pixels.dy()).clip(-_FURTHEST_PIXEL, _FURTHEST_PIXEL)
        painter.setWorldTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.opts["antialias"])
        whole = not np.isnan(y).any()
        if self.opts["fillLevel"] is not None and whole:
            floor = min(to_pixels.dy(), _FURTHEST_PIXEL)
            outline = pg.arrayToQPath(np.append(x, (x[-1], x[0])), np.append(y, (floor, floor)), finiteCheck=False)
            painter.fillPath(outline, self.opts["brush"])
        line, width = pg.arrayToQPath(x, y, "all" if whole else "finite", finiteCheck=not whole), pen.width()
        plain_screen = (
            painter.paintEngine().type() is QPaintEngine.Type.Raster and painter.device().devicePixelRatioF() == 1
        )
        if self.opts["antialias"] or not plain_screen:
            painter.strokePath(line, pen)
            return
        if pen.style() is Qt.PenStyle.DotLine:
            pen.setDashPattern([2, 3 * width])
        elif pen.style() is not Qt.PenStyle.SolidLine:
            pen.setDashPattern([2 * width, 2 * width])
        pen.setWidth(1)
        offsets = range(-(width // 2), width - width // 2)
        for across, down in {*((offset, 0) for offset in offsets), *((0, offset) for offset in offsets)}:
            painter.setWorldTransform(QTransform.fromTranslate(across, down))
            painter.strokePath(line, pen)
