"""The picture playing by itself, over and over."""

from collections.abc import Callable
from time import monotonic

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent

from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.views.view import View
from crosslens.core.picture.subject import Subject
from crosslens.gui.picture.canvas import Canvas
from crosslens.gui.widgets.guard import guarded

_HOLD_SECONDS = 5
_FRAME_MILLISECONDS = 50


class LoopingPicture(Canvas):
    """While it can be seen, it plays from `start` to `end` in so many `seconds`, holds, and starts again."""

    def __init__(self, view_at: Callable[[Time], View], start: Time, end: Time, seconds: float = 24) -> None:
        super().__init__("A close, playing")
        self._view_at, self._start, self._end, self._seconds = view_at, start, end, seconds
        self._began = 0.0
        self._clock = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._clock.timeout.connect(self._advance)

    @guarded
    def showEvent(self, event: QShowEvent) -> None:
        self._began = monotonic()
        self._clock.start()
        self._advance()

    @guarded
    def hideEvent(self, event: QHideEvent) -> None:
        self._clock.stop()

    def _advance(self) -> None:
        progress = min((monotonic() - self._began) % (self._seconds + _HOLD_SECONDS) / self._seconds, 1)
        time = self._start + round(progress * (self._end - self._start))
        if self.subject is None or self.subject.view.time != time:
            self.show_subject(Subject(self._view_at(time), playing=True))
