"""The tour's card, which stands beside the part of the window that it describes."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QRectF, QTimer
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QWidget

from crosslens.core.picture.subject import Spot
from crosslens.gui.picture.picture import Picture
from crosslens.gui.shell.spotlight import Spotlight
from crosslens.gui.widgets.basics import STRETCH, button, column, label, row
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.themed import Painted

_WIDTH = 330


@dataclass(frozen=True)
class TourStop:
    target: QWidget
    title: str
    text: str
    spot: Spot | None = None  # A part of the target, if that is the picture.

    def area_in(self, stage: QWidget) -> QRect:
        target, area = self.target, self.target.rect()
        if (
            self.spot
            and isinstance(target, Picture)
            and target.drawing
            and (box := target.drawing.spots.get(self.spot))
        ):
            area = QRectF(*(each * target.look.scale for each in (box.left, box.top, box.width, box.height))).toRect()
        return area.translated(target.mapTo(stage, QPoint()))


class TourCard(Painted):
    def __init__(self, parent: QWidget) -> None:
        super().__init__("Tour")
        self.setParent(parent)
        self._stage, self.ring = parent, Spotlight(parent)
        self.stop: TourStop | None = None
        self.title, self.text, self.progress = label(role="title"), label(role="lesson", wrap=True), label(role="small")
        self.skip, self.back, self.next = button("Skip", role="quiet"), button("Back"), button("Next", role="primary")
        self.next.setAutoDefault(True)
        self._column = column(self.title, self.text, row(self.progress, STRETCH, self.skip, self.back, self.next))
        self.setLayout(self._column)
        parent.installEventFilter(self)

    def show_stop(self, stop: TourStop, number: int, count: int) -> None:
        self.title.setText(stop.title)
        self.text.setText(stop.text)
        self.progress.setText(f"{number + 1} of {count}")
        self.back.setEnabled(number > 0)
        self.next.setText("Next" if number + 1 < count else "Done")
        self.stop = stop
        self.ring.point_at(None if stop.spot else stop.target)
        self.show()
        self.raise_()
        self._place()
        self.next.setFocus()

    def put_away(self) -> None:
        self.stop = None
        self.ring.point_at(None)
        self.hide()

    def restyle(self) -> None:
        self._column.setContentsMargins(*[self.look.px(14)] * 4)
        self.ring.set_look(self.look)

    def paint(self, painter: QPainter) -> None:
        look = self.look
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(look.pen(look.theme.accent, 1.4))
        painter.setBrush(QColor(look.theme.selection))
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), look.px(8), look.px(8))

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Resize:
            QTimer.singleShot(0, self, self._place)  # Once the panels have moved.
        return False

    def _place(self) -> None:
        """Take the first side of the target that has room, or else the nearest place inside the window."""
        if not self.stop:
            return
        gap, width, room = self.look.px(10), self.look.px(_WIDTH), self._stage.rect()
        height = self.heightForWidth(width)
        part = self.stop.area_in(self._stage)
        centred = part.center().x() - width // 2
        places = [
            QRect(max(0, min(x, room.width() - width)), max(0, min(y, room.height() - height)), width, height)
            for x, y in (
                (centred, part.bottom() + gap),
                (part.right() + gap, part.top()),
                (part.left() - gap - width, part.top()),
                (centred, part.top() - gap - height),
            )
        ]
        self.setGeometry(next((place for place in places if not place.intersects(part)), places[0]))
