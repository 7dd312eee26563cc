"""Hands each frame to the panels."""

from collections import deque
from collections.abc import Sequence

from PySide6.QtCore import QObject, QTimer

from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel

_CATCH_UP_MILLISECONDS = 80


class FramePump(QObject):
    """In motion, the picture and all that quotes it get every frame. The tables take turns, one every other frame."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._quick: list[Panel] = []
        self._slow = deque[Panel]()
        self._frame: Frame | None = None
        self._catch_up = QTimer(self, singleShot=True, interval=_CATCH_UP_MILLISECONDS)
        self._catch_up.timeout.connect(self._present_slow)
        self.scrubbing = self._resting = False

    def serve(self, panels: Sequence[Panel]) -> None:
        self._quick += (panel for panel in panels if panel.every_frame)
        self._slow += (panel for panel in panels if not panel.every_frame)

    def present(self, frame: Frame) -> None:
        before, self._frame = self._frame, frame
        for panel in self._quick:
            panel.present(frame)
        in_motion = before and (self.scrubbing or (frame.playing and before.playing))
        # While a big close replays, only the book has changed; the tables follow a moment later.
        provisional = before and _moment(before) == _moment(frame)
        if not (before and (in_motion or provisional) and _same_but_for_time(before, frame)):
            self._present_slow()
            return
        self._resting = not self._resting
        for _ in range(0 if self._resting else len(self._slow)):
            self._slow.rotate(-1)
            self._slow[0].present(frame)
            if self._slow[0].isVisible() and self._slow[0].moves_with_time:
                break
        self._catch_up.start()

    def _present_slow(self) -> None:
        self._catch_up.stop()
        if self._frame:
            for panel in list(self._slow):
                panel.present(self._frame)


def _moment(frame: Frame) -> tuple[object, ...]:
    return frame.view.time, frame.view.version, frame.playing, frame.trial and frame.trial.view.source


def _same_but_for_time(one: Frame, other: Frame) -> bool:
    """Whether two frames are of one journal, viewer and phase. A journal that has grown is still the same one."""
    return (one.with_book, one.view.source, one.view.phase) == (other.with_book, other.view.source, other.view.phase)
