"""A ring around the part of the window that a lesson points at."""

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QRegion
from PySide6.QtWidgets import QWidget

from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.themed import Painted

_WATCHED = (QEvent.Type.Resize, QEvent.Type.Move, QEvent.Type.Show, QEvent.Type.Hide)


class Spotlight(Painted):
    def __init__(self, parent: QWidget) -> None:
        super().__init__()
        self.setParent(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.target: QWidget | None = None
        self._stage = parent
        self._watching: list[QWidget] = []
        self.hide()

    def point_at(self, target: QWidget | None) -> None:
        for widget in self._watching:
            widget.removeEventFilter(self)
        self.target, self._watching = target, []
        while target and target is not self._stage:
            self._watching.append(target)
            target.installEventFilter(self)
            target = target.parentWidget()
        self._follow()

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _WATCHED:
            self._follow()
        return False

    def paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self.look.pen(self.look.theme.accent, 2.4))
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(2, 2, -2, -2), self.look.px(8), self.look.px(8))

    def _follow(self) -> None:
        self.setVisible(self.target is not None and self.target.isVisibleTo(self._stage))
        if self.target:
            self.setGeometry(QRect(self.target.mapTo(self._stage, QPoint()), self.target.size()).adjusted(-3, -3, 3, 3))
            # Only the ring itself lies over the panel, so that the panel repaints without it.
            self.setMask(QRegion(self.rect()).subtracted(QRegion(self.rect().adjusted(8, 8, -8, -8))))
            self.raise_()
