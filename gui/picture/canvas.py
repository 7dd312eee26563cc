"""A widget that shows the picture from frame to frame: it keeps the history, and moves the axes gently."""

from dataclasses import replace
from time import monotonic

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter

from crosslens.core.picture.drawing import Drawing, draw
from crosslens.core.picture.framing import Framing, frame
from crosslens.core.picture.history import History, Past
from crosslens.core.picture.plan import Parts, parts_for, plan
from crosslens.core.picture.scene import Scene
from crosslens.core.picture.sheet import Seats
from crosslens.core.picture.subject import Overlays, Subject
from crosslens.gui.picture.kept import KeptPainting
from crosslens.gui.picture.painting import measure_with, paint_shapes
from crosslens.gui.widgets.themed import Painted

GLIDE_SECONDS, REVEAL_SECONDS = 0.45, 1.6
SAMPLING_SECONDS: float | None = 0.006  # The processor time that one frame may spend on the history's tint.

_FRAME_MILLISECONDS = 16


class Canvas(Painted):
    """The drawing is made when it is first painted or asked for, so many changes between two paints cost one."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.parts, self.overlays = Parts.ALL, Overlays()
        self.subject: Subject | None = None
        self.whole_range = False
        self.held: Framing | None = None  # Set while the user has zoomed, or is dragging.
        self._history = History()
        self._drawing: Drawing | None = None
        self._drawn_for: object = None
        self._seats: Seats = {}
        self._glide: tuple[Framing, Framing, float] | None = None  # From, to, and when it began.
        self._crossed_at = -REVEAL_SECONDS
        self._backdrop = KeptPainting()
        self._again = QTimer(self, singleShot=True, interval=_FRAME_MILLISECONDS)
        self._again.timeout.connect(self.refresh)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_subject(self, subject: Subject) -> None:
        before, self.subject = self.subject, subject
        if before and subject.view.cross and not before.view.cross and before.view.source is subject.view.source:
            self._crossed_at = monotonic()
        if before and (before.view.viewer, before.view.day.symbol) != (subject.view.viewer, subject.view.day.symbol):
            self._glide = None
        self.refresh()

    def lay_over(self, overlays: Overlays) -> None:
        self.overlays = overlays
        self.refresh()

    def reframe(self) -> None:
        """Drop any zoom, and frame the crossing afresh."""
        self._glide = self.held = None
        self._crossed_at = -REVEAL_SECONDS
        self.refresh()

    def refresh(self) -> None:
        self._drawn_for = None
        self.update()

    @property
    def drawing(self) -> Drawing | None:
        if self.subject and (wanted := (self.size(), self.look)) != self._drawn_for:
            if not self.subject.playing:
                self._seats.clear()
            self._drawing = draw(self._scene(self.subject), measure_with(self.look), self._seats)
            self._drawn_for = wanted
        return self._drawing

    def paint(self, painter: QPainter) -> None:
        if drawing := self.drawing:
            painter.drawPixmap(
                0, 0, self._backdrop.of(drawing.backdrop, self.size(), self.devicePixelRatioF(), self.look)
            )
            paint_shapes(painter, drawing.shapes, self.look)
        else:
            painter.fillRect(self.rect(), self.look.theme.panel)

    def _scene(self, subject: Subject) -> Scene:
        width, height = self.width() / self.look.scale, self.height() / self.look.scale
        parts = parts_for(subject, self.parts, width, self.overlays)
        past = (
            self._history.follow(subject.view, forecasts=subject.shows_forecast, budget=SAMPLING_SECONDS)
            if Parts.HISTORY in parts
            else None
        )
        reveal = _progress(self._crossed_at, REVEAL_SECONDS) if subject.view.cross else 1
        if reveal < 1 or (past and not past.is_complete):
            self._again.start()
        overlays = replace(self.overlays, reveal=reveal)
        return Scene(subject, overlays, plan(subject, parts, width, height), self._framing(subject, past), past)

    def _framing(self, subject: Subject, past: Past | None) -> Framing:
        wanted = frame(subject, past, self.overlays, self._glide[1] if self._glide else None, whole=self.whole_range)
        start, end, began = self._glide or (wanted, wanted, -GLIDE_SECONDS)
        if wanted != end:
            start, began = _eased(start, end, began), monotonic() - _FRAME_MILLISECONDS / 1000
        self._glide = start, wanted, began
        shown = _eased(*self._glide)
        if shown != wanted:
            self._again.start()
        if self.held:
            return replace(shown, prices=self.held.prices, shares=self.held.shares)
        return shown if shown == wanted or self.overlays.by_the_close else shown.holding(subject.book)


def _progress(began: float, seconds: float) -> float:
    return min((monotonic() - began) / seconds, 1) if seconds else 1


def _eased(start: Framing, end: Framing, began: float) -> Framing:
    progress = _progress(began, GLIDE_SECONDS)
    return end if progress == 1 else start.toward(end, 1 - (1 - progress) ** 3)
