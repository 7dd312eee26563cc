"""The knobs by which the user drags an order's limit and size on the curves."""

from math import dist

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from crosslens.core.exchange.explain.book_view import BookView
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import SIGN, Order
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.views.preview import PreviewView
from crosslens.core.picture.plan import round_step
from crosslens.core.picture.scene import Scene
from crosslens.core.picture.shapes import Point
from crosslens.core.picture.subject import Handle, Subject
from crosslens.core.whatif.expected_curves import ExpectedCurves
from crosslens.core.whatif.replay import WhatIf

__all__ = ["Handle", "Handles", "handle_on", "handles_for"]

_MOST_OWN_HANDLES = 6
_REACH = 14
_SLACK = 5  # Pixels of wobble in one direction that a drag in the other may have.


def handles_for(subject: Subject, preview: PreviewView[WhatIf], ghost: BookView | None) -> tuple[Handle, ...]:
    view = subject.view
    # Dragging shows an order's effect, so a knob is of no use where that is not given.
    if view.why_hidden or view.cross or subject.playing or (ghost is None and not view.opened):
        return ()

    def handle(order: Order, book: BookView, working: Price | None, *, entered: bool) -> tuple[Handle, ...]:
        price = working or book.centre
        return (Handle(order, entered, price, book.interest.curves[order.side].willing(price)),) if price else ()

    if ghost and not preview.submitted:
        order = preview.orders[-1]
        held = preview.result.outcomes[-1].held_at if preview.result else None
        return handle(order, ghost, held or view.working_price(order), entered=preview.replacing)
    own = view.own_orders
    return tuple(
        each
        for place in range(len(own))[-_MOST_OWN_HANDLES:]
        if (state := own[place]).waits_for_close and not own.was_changed(place)
        for each in handle(state.order, subject.book, state.price, entered=True)
    )


def handle_on(curves: ExpectedCurves, preview: PreviewView[WhatIf]) -> tuple[Handle, ...]:
    """The knob of the ticket's order on the expected curves. With no limit it is on an arm, clear of the crossing."""
    if not preview.orders:
        return ()
    order = preview.orders[-1]
    price = order.price or round(curves.price_beyond(-SIGN[order.side] / 3))
    return (Handle(order, False, price, round(float(sum(curves.at(order.side, price))))),)


class Handles(QObject):
    """`dragged` asks for a preview and `dropped` for one undo step. Each gives the handle and the changed order."""

    dragged = Signal(object, object)
    dropped = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._grip: tuple[Handle, Point, Scene] | None = None

    @property
    def dragging(self) -> bool:
        return self._grip is not None

    def under(self, scene: Scene, pointer: Point) -> Handle | None:
        handles = scene.overlays.handles[::-1] if scene.plan.curves else ()
        return next((each for each in handles if dist(scene.knob(each), pointer) <= _REACH), None)

    def grip(self, scene: Scene, pointer: Point) -> bool:
        """Take hold of the knob under the pointer, and return whether there is one."""
        handle = self.under(scene, pointer)
        self._grip = (handle, pointer, scene) if handle else None
        return self.dragging

    def move(self, pointer: Point) -> None:
        if self._grip:
            self.dragged.emit(self._grip[0], _dragged_order(*self._grip, pointer))

    def drop(self, pointer: Point) -> None:
        grip, self._grip = self._grip, None
        if grip:
            self.dropped.emit(grip[0], _dragged_order(*grip, pointer))


def _dragged_order(handle: Handle, start: Point, scene: Scene, pointer: Point) -> Order:
    order, shares = handle.order, scene.shares
    if order.price and abs(pointer[1] - start[1]) > _SLACK:
        order = replace(order, price=scene.price_at(pointer[1]))
    if abs(pointer[0] - start[0]) > _SLACK:
        step = max(scene.subject.view.day.round_lot, round_step((shares.high - shares.low) / 200))
        size = round((order.shares + shares.value_at(pointer[0]) - shares.value_at(start[0])) / step) * step
        order = replace(order, shares=max(min(step, order.shares), min(size, MAX_SHARES)))
    return order
