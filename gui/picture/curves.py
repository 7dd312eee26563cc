"""Supply and demand by price."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent

from crosslens.core.exchange.explain.book_view import BookView
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, Order
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price
from crosslens.core.exchange.views.preview import PreviewView
from crosslens.core.whatif.replay import WhatIf
from crosslens.gui.picture.annotations import Annotations
from crosslens.gui.picture.framing import Framing, frame_crossing, steps_in
from crosslens.gui.picture.handles import Handle, Handles
from crosslens.gui.picture.plot import DOLLARS, SHARES, Plot, line_pen
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import column
from crosslens.gui.widgets.guard import guarded

_MOST_OWN_HANDLES = 6


class CurvesChart(Panel):
    every_frame = True

    def __init__(self, *, draggable: bool = True) -> None:
        super().__init__("Supply and demand")
        self._draggable = draggable
        self.plot = Plot("Supply and demand curves", DOLLARS, SHARES, top=26)
        self.curves = [self.plot.add_curve() for _ in SIDES]
        # Dashes of demand over supply, which show only where the two curves lie on each other.
        self._overlap = self.plot.add_curve()
        self.ghosts = [self.plot.add_curve() for _ in SIDES]
        self.annotations = Annotations(self.plot)
        self.handles = Handles(self.plot, self.annotations.hover)
        self._preview = PreviewView[WhatIf]()
        self._framing: Framing | None = None
        self._framed_for: object = None
        self._whole = self._zoomed = False
        self.plot.box.setMouseEnabled(x=True, y=True)
        self.plot.box.setLimits(xMin=0, xMax=250_000, yMin=0, yMax=1e15, minXRange=0.0005, minYRange=10)
        self.plot.box.sigRangeChangedManually.connect(self._keep_zoom)
        self.setLayout(column(self.plot))

    def restyle(self) -> None:
        for side in SIDES:
            self.curves[side].setPen(line_pen(self.look, self.look.side(side), 3))
            self.ghosts[side].setPen(line_pen(self.look, self.look.side(side), 2, Qt.PenStyle.DotLine))

        self._overlap.setPen(line_pen(self.look, self.look.theme.buy, 3, Qt.PenStyle.DotLine))

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    def show_preview(self, preview: PreviewView[WhatIf]) -> None:
        self._preview = preview
        if self.frame and not self.frame.playing:
            self.redraw()

    def highlight(self, prices: tuple[Price, Price] | None, name: str) -> None:
        """Shade the prices that a step kept."""
        if (prices, name) != (self.annotations.kept, self.annotations.kept_name):
            self.annotations.kept, self.annotations.kept_name = prices, name
            self.redraw()

    def set_whole_range(self, whole: bool) -> None:
        self._whole = whole
        self.reframe()

    def reframe(self) -> None:
        self._framing, self._zoomed = None, False
        self.redraw()

    def draw(self, frame: Frame) -> None:
        view, ghost = frame.book, self._preview.ghost.book(with_book=frame.with_book) if self._preview.ghost else None
        if not self._zoomed and not self.handles.dragging:
            self._frame_axes(frame, [view, ghost] if ghost else [view])
        x = self.plot.ranges[0]
        steps = steps_in(view.interest, x)
        self.curves[BUY].setData(*steps.corners(steps.levels.demand))
        self.curves[SELL].setData(*steps.corners(steps.levels.supply))
        self._overlap.setVisible(bool((steps.levels.demand == steps.levels.supply).any()))
        if self._overlap.isVisible():
            self._overlap.setData(
                *steps.corners(np.where(steps.levels.demand == steps.levels.supply, steps.levels.demand, np.nan))
            )
        ghost_steps = steps_in(ghost.interest, x) if ghost else None
        for side in SIDES:
            if ghost_steps and any(order.side is side for order in self._preview.orders):
                self.ghosts[side].setData(
                    *ghost_steps.corners(ghost_steps.levels.supply if side else ghost_steps.levels.demand)
                )
            elif len(self.ghosts[side].getData()[0]):
                self.ghosts[side].setData(np.empty(0), np.empty(0))
        self.annotations.show(frame, steps, ghost)
        self.handles.show(self._handles(frame, ghost) if self._draggable else [], frame.view.day.round_lot)

    def _frame_axes(self, frame: Frame, views: Sequence[BookView]) -> None:
        """While playing, the axes move only if the crossing has left them."""
        view, current = views[0], self._framing
        subject = (frame.view.cross is not None, frame.view.viewer, frame.with_book, frame.view.auction)
        if subject != self._framed_for:
            self._framed_for, current = subject, None
        in_view = current and all(current.holds(each.centre, each.shares) for each in views if each.centre)
        if not (frame.playing and in_view and view.centre):
            also = [price for price in self.annotations.kept or () if MIN_PRICE < price < MAX_PRICE]
            also += [order.price for order in self._preview.orders if order.price and len(views) > 1]
            also = [price for price in also if not view.centre or view.centre // 2 <= price <= view.centre * 3 // 2]
            also += frame.named_prices
            wanted = frame_crossing(views, also, whole=self._whole)
            if not (current and in_view and current.suits(wanted) and all(map(current.holds, also))):
                self._framing = wanted
        assert self._framing is not None
        self.plot.set_ranges(self._framing.x, self._framing.y)

    def _keep_zoom(self) -> None:
        self._zoomed = True
        self.redraw()

    def _handles(self, frame: Frame, ghost: BookView | None) -> list[Handle]:
        view, preview = frame.view, self._preview
        # Dragging shows an order's effect, so a knob is of no use where that is not given.
        if view.why_hidden or view.cross or frame.playing or (ghost is None and not view.opened):
            return []

        def handle(order: Order, book: BookView, working: Price | None, *, entered: bool) -> Handle:
            price = working or book.centre or round(sum(self.plot.ranges[0]) * 5_000)
            return Handle(order, entered, price, book.interest.curves[order.side].willing(price))

        if ghost and not preview.submitted:
            order = preview.orders[-1]
            held = preview.result.outcomes[-1].held_at if preview.result else None
            return [handle(order, ghost, held or view.working_price(order), entered=preview.replacing)]
        own = view.own_orders
        return [
            handle(state.order, frame.book, state.price, entered=True)
            for place in range(len(own))[-_MOST_OWN_HANDLES:]
            if (state := own[place]).waits_for_close and not own.was_changed(place)
        ]
