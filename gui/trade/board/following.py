"""Looking at a growing file, several times a second."""

import time
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from crosslens.core.exchange.model.errors import InputError

if TYPE_CHECKING:
    from crosslens.core.files.feeds.following import Follower

# Early indicators come every ten seconds, so a longer silence is news.
STOPPED_SECONDS = 15
_LOOK_MILLISECONDS = 100


class Following(QObject):
    """It polls, as the system's notifications miss network drives. A file that has stopped is still looked at."""

    grew = Signal()
    stopped = Signal()
    lost = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._follower: Follower | None = None
        self._last_growth, self.has_stopped = 0.0, False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._look)

    @property
    def is_on(self) -> bool:
        return self._follower is not None

    def follow(self, follower: "Follower | None") -> None:
        """With None, stop following."""
        self._follower, self._last_growth, self.has_stopped = follower, time.monotonic(), False
        self._timer.start(_LOOK_MILLISECONDS)

    def _look(self) -> None:
        if (follower := self._follower) is None:
            return
        warnings = follower.market.warnings
        try:
            has_grown = follower.look() or follower.market.warnings != warnings
        except InputError as error:
            self.follow(None)
            self.lost.emit(str(error))
            return
        self._timer.start(1 if follower.is_behind else _LOOK_MILLISECONDS)
        if has_grown:
            self._last_growth, self.has_stopped = time.monotonic(), False
            self.grew.emit()
        elif not self.has_stopped and time.monotonic() - self._last_growth > STOPPED_SECONDS:
            self.has_stopped = True
            self.stopped.emit()
