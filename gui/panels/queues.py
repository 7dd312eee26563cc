"""The two queues of a cross, drawn to one scale. Shares that have matched meet in the middle."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QSizePolicy

from crosslens.core.exchange.explain.fills import Lot
from crosslens.core.exchange.model.orders import SIDES, Side
from crosslens.gui.picture.labels import draw_tag, spread, text_size
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import BODY, LARGE, MEDIUM, SMALL, tinted
from crosslens.gui.widgets.text import LEFT, RIGHT, colour_of
from crosslens.gui.widgets.themed import Painted

_HEADING, _LEADER = 24, 18


class Queues(Painted):
    """Each lot is a block as tall as its shares, first in line at the top, with its words beside it."""

    order_picked = Signal(str)

    def __init__(self) -> None:
        super().__init__("The two queues")
        self.lots: list[list[Lot]] = [[], []]
        self.matched = 0.0
        self._labels: list[tuple[QRectF, Lot]] = []
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMouseTracking(True)

    def drain_to(self, matched: float) -> None:
        self.matched = matched
        self.update()

    def block(self, side: Side, lot: Lot) -> QRectF:
        """Where a lot stands while it waits."""
        top = self._y(lot.ahead)
        return self._across(side, self._gap, self._reach, top, self._y(lot.ahead + lot.shares) - top)

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        if order_id := self._order_at(event.position()):
            self.order_picked.emit(order_id)

    @guarded
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        shapes = Qt.CursorShape
        self.setCursor(shapes.PointingHandCursor if self._order_at(event.position()) else shapes.ArrowCursor)

    def paint(self, painter: QPainter) -> None:
        self._labels = []
        if not all(self.lots):
            return
        look = self.look
        for side in SIDES:
            total = sum(lot.shares for lot in self.lots[side])
            title = self._across(side, self._gap, self.width() / 2, 0, look.px(_HEADING - 4))
            text = f"{'Sellers' if side else 'Buyers'}: {total:,}"
            look.lettering(MEDIUM, bold=True).write(painter, title, text, look.side(side), LEFT if side else RIGHT)
            for lot in self.lots[side]:
                self._draw_block(painter, side, lot)
            self._draw_labels(painter, side)
        if self.matched >= 1:
            self._draw_front(painter)

    @property
    def _reach(self) -> float:
        """How far the blocks extend from the middle."""
        return self.width() * 0.15

    @property
    def _gap(self) -> float:
        return self._reach * 0.25

    def _y(self, shares: float) -> float:
        longest, top = max(queue[-1].ahead + queue[-1].shares for queue in self.lots), self.look.px(_HEADING)
        return top + (self.height() - top - 2) * shares / longest

    def _across(self, side: Side, near: float, far: float, top: float, height: float) -> QRectF:
        """A rectangle on one side, between two distances from the middle."""
        return QRectF(self.width() / 2 + (near if side else -far), top, far - near, height)

    def _order_at(self, point: QPointF) -> str:
        blocks = [(self.block(side, lot), lot) for side in SIDES for lot in self.lots[side]]
        blocks = [(rect.adjusted(-self._gap, 0, self._gap, 0), lot) for rect, lot in blocks]
        return next((lot.order_id for rect, lot in (*self._labels, *blocks) if rect.contains(point)), "")

    def _draw_block(self, painter: QPainter, side: Side, lot: Lot) -> None:
        colour, rect = self.look.side(side), self.block(side, lot)
        rect.setHeight(max(rect.height() - self.look.px(2), 1))
        if (filled := lot.filled_once(self.matched)) < lot.shares:
            painter.setPen(self.look.pen(colour))
            painter.setBrush(tinted(colour, 0.18))
            painter.drawRect(rect)
        if filled:
            height = min(self._y(lot.ahead + filled) - rect.top(), rect.height())
            painter.fillRect(self._across(side, 0, self._reach, rect.top(), max(height, 1)), colour_of(colour))

    def _draw_front(self, painter: QPainter) -> None:
        """Draw the line down to which the queues have matched, with the count."""
        look, y, middle = self.look, self._y(self.matched), self.width() / 2
        painter.setPen(look.pen(look.theme.text, 2))
        painter.drawLine(QLineF(middle - self._reach, y, middle + self._reach, y))
        text = f"{round(self.matched):,} matched"
        width, height = text_size(look, text, BODY, bold=True)
        rect = QRectF(middle - width / 2, min(y - height / 2, self.height() - height), width, height)
        draw_tag(painter, look, rect, text, look.theme.panel, look.theme.text, BODY)

    def _draw_labels(self, painter: QPainter, side: Side) -> None:
        look, lots, top = self.look, self.lots[side], self.look.px(_HEADING)
        near, far = self._reach + look.px(_LEADER), self.width() / 2
        size, two_lines = self._type_for(far - near)
        strong, plain = look.lettering(size, bold=True), look.lettering(size)
        height = strong.height * (1 + two_lines)
        centres = [self.block(side, lot).center().y() for lot in lots]
        tops = spread(
            centres,
            [height] * len(lots),
            top,
            self.height(),
            look.px(6) if two_lines and height * 1.3 * len(lots) < self.height() - top else 1,
        )
        inward, sign = (LEFT, 1) if side else (RIGHT, -1)
        for lot, centre, y in zip(lots, centres, tops, strict=True):
            painter.setPen(look.pen(look.side(side)))
            painter.drawLine(QLineF(far + sign * self._reach, centre, far + sign * (near - 4), y + height / 2))
            self._labels.append((self._across(side, near, far, y, height), lot))
            filled = lot.filled_once(self.matched)
            state = _state(lot, filled)
            colour = look.theme.good if filled == lot.shares else look.theme.text
            strong.write(painter, self._across(side, near, far, y, strong.height), state, colour, inward)
            beside = self._across(side, near + strong.width(state) + look.px(8), far, y, strong.height)
            if two_lines:
                plain.write(painter, beside, lot.tier.label, look.theme.muted, inward)
                below = self._across(side, near, far, y + strong.height, strong.height)
                plain.write(painter, below, lot.name, look.theme.text, inward)
            else:
                whole = f"{lot.name} · {lot.tier.label}"
                text = whole if plain.width(whole) <= beside.width() else lot.name
                plain.write(painter, beside, text, look.theme.text, inward)

    def _type_for(self, width: float) -> tuple[float, bool]:
        """The largest type in which every label fits at any stage, and whether each takes two lines."""
        look, lots = self.look, [*self.lots[0], *self.lots[1]]
        room = (self.height() - look.px(_HEADING)) / max(map(len, self.lots)) - 1
        for size in (LARGE, MEDIUM, BODY, SMALL):
            strong, plain = look.lettering(size, bold=True), look.lettering(size)
            free = [(lot, width - strong.width(_state(lot, lot.shares - 1)) - look.px(8)) for lot in lots]
            if strong.height <= room and all(plain.width(f"{n.name} · {n.tier.label}") <= w for n, w in free):
                return size, False
            if 2.6 * strong.height <= room and all(plain.width(lot.tier.label) <= w for lot, w in free):
                return size, True
        return SMALL, 2 * look.lettering(SMALL, bold=True).height <= room


def _state(lot: Lot, filled: int) -> str:
    if filled == lot.shares:
        return f"{filled:,} filled"
    return f"{filled:,} of {lot.shares:,}" if filled else f"{lot.shares:,}"
