"""The picture in the window: it follows the frames, and answers to the pointer."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from crosslens.core.exchange.model.prices import MAX_PRICE, Price, tick_size
from crosslens.core.exchange.views.preview import PreviewView
from crosslens.core.picture.drawing import Drawing
from crosslens.core.picture.plan import LANE, Parts
from crosslens.core.picture.shapes import Point, Range
from crosslens.core.picture.subject import Before, Expected, Overlays, Spot
from crosslens.core.whatif.replay import WhatIf
from crosslens.gui.picture.canvas import Canvas
from crosslens.gui.picture.handles import Handles, handle_on, handles_for
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import plain_tip
from crosslens.gui.widgets.glossary import TERMS
from crosslens.gui.widgets.guard import guarded

_ZOOM_PER_NOTCH, _NOTCH = 0.8, 120


class Picture(Canvas, Panel):
    every_frame = True
    sought = Signal(object)
    fills_wanted = Signal()
    shown_or_hidden = Signal()

    def __init__(self) -> None:
        super().__init__("The close")
        self.handles = Handles(self)
        self.overlays = Overlays(live=True)
        self._preview = PreviewView[WhatIf]()
        self._is_zoomed = self._is_seeking = False
        self._pointed_at: Spot | None = None
        self._ringed: Spot | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(200, 120)

    def draw(self, frame: Frame) -> None:
        preview = self._preview
        curves = self.overlays.by_the_close
        # A made-up book has no say in the picture of a real day.
        is_drawn = not (frame.playing or frame.trial or curves)
        ghost = preview.ghost.book(with_book=frame.with_book) if preview.ghost and is_drawn else None
        handles = handle_on(curves, preview) if curves else handles_for(frame, preview, ghost)
        self.overlays = replace(self.overlays, ghost=ghost, tried=preview.orders, handles=handles)
        self.show_subject(frame)

    def show_parts(self, parts: Parts) -> None:
        if parts != self.parts:
            self.parts = parts
            self.refresh()

    def show_preview(self, preview: PreviewView[WhatIf]) -> None:
        self._preview = preview
        if self.frame and not self.frame.playing:
            self.redraw()

    def show_before(self, before: Before | None) -> None:
        """Draw the near price as it ran before a change, as a faint line."""
        self.lay_over(replace(self.overlays, before=before))

    def show_expected(self, expected: Expected | None) -> None:
        """Draw an estimate of the close, and of supply and demand then."""
        self._switch_curves(replace(self.overlays, expected=expected))

    @property
    def says_why(self) -> bool:
        """Whether an estimate's sentence can be read here."""
        return self.isVisible() and self.overlays.by_the_close is not None

    def _switch_curves(self, overlays: Overlays) -> None:
        """Today's curves and the expected ones each have their own knobs, and a zoom on one does not suit the other."""
        has_switched = (overlays.by_the_close is None) != (self.overlays.by_the_close is None)
        self.lay_over(overlays)
        if has_switched and not self.handles.dragging:
            self.held, self._is_zoomed = None, False
        if has_switched:
            self.redraw()

    def mark_seats(self, wanted: bool) -> None:
        """Mark the orders of named senders, as far as the viewer may see them."""
        self.lay_over(replace(self.overlays, marks_seats=wanted))

    def point_at(self, spot: Spot | None) -> None:
        """Ring a part of the picture, for as long as it is drawn."""
        self._pointed_at = spot
        self.lay_over(replace(self.overlays, spot=spot or self._ringed))

    def ring(self, area: Spot | None) -> None:
        """Ring the area that a lesson's step is about, unless something is being pointed at."""
        self._ringed = area
        self.point_at(self._pointed_at)

    def highlight(self, prices: tuple[Price, Price] | None, name: str) -> None:
        """Light the prices that a step kept."""
        if (prices, name) != (self.overlays.lit, self.overlays.lit_name):
            self._switch_curves(replace(self.overlays, lit=prices, lit_name=name))

    def set_whole_range(self, whole: bool) -> None:
        self.whole_range = whole
        self.reframe()

    def reframe(self) -> None:
        self._is_zoomed = False
        super().reframe()

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is not Qt.MouseButton.LeftButton or not (drawing := self.drawing):
            return
        scene, pointer = drawing.scene, self._point(event.position())
        if self.handles.grip(scene, pointer):
            self.held = scene.framing
        elif _is_on_link(drawing, pointer):
            self.fills_wanted.emit()
        elif any(box.holds(*pointer) for box in scene.plan.timed):
            self._is_seeking = True
            self.sought.emit(scene.time_at(pointer[0]))

    @guarded
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer, drawing = self._point(event.position()), self._drawing
        if self.handles.dragging:
            self.handles.move(pointer)
        elif drawing and self._is_seeking and drawing.scene.past:
            self.sought.emit(drawing.scene.time_at(pointer[0]))
        elif drawing:
            on_knob, on_link = self.handles.under(drawing.scene, pointer), _is_on_link(drawing, pointer)
            shape = Qt.CursorShape
            self.setCursor(
                shape.SizeAllCursor if on_knob else shape.PointingHandCursor if on_link else shape.ArrowCursor
            )
            self._hover(None if on_knob or on_link else pointer)
            return
        self._hover(None)

    @guarded
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._is_seeking = False
        if self.handles.dragging:
            self.held = self.held if self._is_zoomed else None
            self.handles.drop(self._point(event.position()))
            self.redraw()

    @guarded
    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    @guarded
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom in on the crossing, or out from it."""
        if not (drawing := self.drawing) or self.handles.dragging or not event.angleDelta().y():
            return
        framing, book = drawing.scene.framing, drawing.scene.subject.book
        factor = _ZOOM_PER_NOTCH ** (event.angleDelta().y() / _NOTCH)
        curves = self.overlays.by_the_close
        centre, crossed = (curves.close, curves.shares) if curves else (book.centre, book.shares)
        prices, shares = _zoomed(framing.prices, centre, factor), _zoomed(framing.shares, crossed, factor**0.5)
        if 4 * tick_size(round(prices[1])) <= prices[1] - prices[0] <= MAX_PRICE and shares[1] - shares[0] >= 10:
            self.held, self._is_zoomed = replace(framing, prices=prices, shares=shares), True
            self.refresh()

    @guarded
    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide) and self.overlays.by_the_close:
            self.shown_or_hidden.emit()
        if isinstance(event, QHelpEvent) and self._drawing:
            tip = _tip(self._drawing, self._point(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), plain_tip(tip), self)
            return True
        return super().event(event)

    def _point(self, position: QPointF) -> Point:
        return position.x() / self.look.scale, position.y() / self.look.scale

    def _hover(self, pointer: Point | None) -> None:
        if pointer != self.overlays.pointer:
            self.lay_over(replace(self.overlays, pointer=pointer))


def _is_on_link(drawing: Drawing, pointer: Point) -> bool:
    return Spot.WHO_FILLS in drawing.spots and drawing.spots[Spot.WHO_FILLS].holds(*pointer)


def _zoomed(span: Range, centre: float | None, factor: float) -> Range:
    centre = centre or sum(span) / 2
    return max(centre - (centre - span[0]) * factor, 0), centre + (span[1] - centre) * factor


def _tip(drawing: Drawing, pointer: Point) -> str:
    """Explain the figure, the lane or the forecast under the pointer."""
    scene, fan = drawing.scene, drawing.spots.get(Spot.FORECAST)
    if scene.plan.lanes and scene.plan.lanes._replace(left=0).holds(*pointer):
        return TERMS[scene.subject.view.entry_lanes[min(int((pointer[1] - scene.plan.lanes.top) / LANE), 3)].name]
    if fan and fan.holds(*pointer) and not scene.overlays.expected and scene.past and (forecast := scene.past.forecast):
        return "\n".join((TERMS["Forecast"], *(f"⚠ {each}" for each in forecast.warnings), *forecast.assumed))
    return next((TERMS.get(tile.caption, "") for box, tile in drawing.tiles if box.holds(*pointer)), "")
