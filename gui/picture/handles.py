"""The knobs by which the user drags an order's limit and size on the chart."""

from collections.abc import Callable
from dataclasses import dataclass

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import DOLLAR, Price
from crosslens.gui.picture.labels import draw_dot, draw_note, text_size
from crosslens.gui.picture.plot import SHARES, Plot
from crosslens.gui.widgets.guard import guarded

_REACH = 14
_SLACK = 5  # Pixels of wobble in one direction that a drag in the other may have.


@dataclass(frozen=True)
class Handle:
    """A knob at (`price`, `top`) on an order's curve. The order is `entered`, or else still in the ticket."""

    order: Order
    entered: bool
    price: Price
    top: int


class Handles(QObject):
    """`dragged` asks for a preview and `dropped` for one undo step. Each gives the handle and the changed order."""

    dragged = Signal(object, object)
    dropped = Signal(object, object)

    def __init__(self, plot: Plot, hover: Callable[[QPointF | None], None]) -> None:
        super().__init__(plot)
        self._plot, self._hover = plot, hover
        self.shown: list[Handle] = []
        self._lot = 100
        self._grip: tuple[Handle, QPointF] | None = None
        self._layer = plot.add_layer(self._draw)
        plot.view.viewport().installEventFilter(self)

    @property
    def dragging(self) -> bool:
        return self._grip is not None

    def show(self, handles: list[Handle], round_lot: int) -> None:
        self.shown, self._lot = handles, round_lot
        self._layer.update()

    def position(self, handle: Handle) -> QPointF:
        """Kept inside the plot, so that an order can always be dragged back."""
        plot, area = self._plot, self._plot.area.adjusted(8, 8, -8, -8)
        x, y = plot.x_pixel(handle.price / DOLLAR), plot.y_pixel(handle.top)
        return QPointF(max(area.left(), min(x, area.right())), max(area.top(), min(y, area.bottom())))

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind is QEvent.Type.Leave:
            self._hover(None)
        if not isinstance(event, QMouseEvent):
            return False
        pointer = event.position()
        if self._grip:
            handle, start = self._grip
            if kind is QEvent.Type.MouseButtonRelease:
                order, self._grip = self._dragged_order(handle, start, pointer), None
                self.dropped.emit(handle, order)
            elif kind is QEvent.Type.MouseMove:
                self.dragged.emit(handle, self._dragged_order(handle, start, pointer))
            return True
        reach = self._plot.look.px(_REACH)
        under = next(
            (each for each in self.shown[::-1] if QLineF(self.position(each), pointer).length() <= reach), None
        )
        self._plot.view.viewport().setCursor(Qt.CursorShape.SizeAllCursor if under else Qt.CursorShape.ArrowCursor)
        self._hover(None if under else pointer)
        if under and kind is QEvent.Type.MouseButtonPress and event.button() is Qt.MouseButton.LeftButton:
            self._grip = (under, pointer)
            return True
        return False

    def _dragged_order(self, handle: Handle, start: QPointF, pointer: QPointF) -> Order:
        order, moved = handle.order, pointer - start
        (_, shares), (_, start_shares) = self._plot.value_at(pointer), self._plot.value_at(start)
        if order.price and abs(moved.x()) > _SLACK:
            order = replace(order, price=self._plot.price_at(pointer))
        if abs(moved.y()) > _SLACK:
            low, high = self._plot.ranges[1]
            step = max(self._lot, int(SHARES.step((high - low) / 200)))
            size = round((order.shares + shares - start_shares) / step) * step
            order = replace(order, shares=max(min(step, order.shares), min(size, MAX_SHARES)))
        return order

    def _draw(self, painter: QPainter) -> None:
        look, area = self._plot.look, self._plot.area
        for handle in self.shown:
            at, colour = self.position(handle), look.side(handle.order.side)
            draw_dot(painter, look, at, colour, 9)
            draw_dot(painter, look, at, look.theme.panel, 2)
            if handle is self.shown[-1]:
                text = f"{handle.order}" + ("" if self.dragging else "  ·  drag me")
                width, height = text_size(look, text, bold=True)
                gap = look.px(14)
                # Above the knob, where the crossing never is, and on the side to which the order's curve falls away.
                right = at.x() - gap - width > area.left() if handle.order.side else at.x() + gap + width > area.right()
                corner = at + QPointF(-gap if right else gap, -height - look.px(6))
                # The top line is kept for the note that says where the book comes from.
                draw_note(painter, look, corner, text, colour, area.adjusted(0, height, 0, 0), right=right, bold=True)
