"""The playhead."""

from bisect import bisect_right
from collections.abc import Sequence

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

from crosslens.core.exchange.model.times import DAY, SECOND, Time

SPEEDS = (1, 2, 5, 10, 30, 60, 120)
FRAME_MILLISECONDS = 16
_LONGEST_TICK = SECOND // 4  # After a stall the clock carries on from where it was, and skips nothing.


def stepped_speed(speed: int, steps: int) -> int:
    return SPEEDS[max(0, min(SPEEDS.index(speed) + steps, len(SPEEDS) - 1))]


class Playback(QObject):
    """Playing pauses at each of `stops`. `barrier` keeps the playhead from a lesson's answer."""

    moved = Signal()
    changed = Signal()  # Playing or not, or the speed.

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.time: Time = 0
        self.extent: tuple[Time, Time] = (0, DAY)
        self.barrier: Time = DAY
        self.stops: Sequence[Time] = ()
        self.speed = 10
        self._since_tick = QElapsedTimer()
        self.timer = QTimer(self, interval=FRAME_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self.timer.isActive()

    @property
    def last(self) -> Time:
        return min(self.extent[1], self.barrier)

    def seek(self, time: Time) -> None:
        time = max(self.extent[0], min(time, self.last))
        if time != self.time:
            self.time = time
            self.moved.emit()

    def play(self) -> None:
        if not self.playing and self.time < self.last:
            self._since_tick.start()
            self.timer.start()
            self.changed.emit()

    def pause(self) -> None:
        """Comes to rest on a whole second, so that an order goes in at the time that the clock shows."""
        if self.playing:
            self.timer.stop()
            self.time = max(self.extent[0], self.time - self.time % SECOND)
            self.changed.emit()

    def toggle(self) -> None:
        (self.pause if self.playing else self.play)()

    def jump(self, time: Time) -> None:
        self.pause()
        self.seek(time)

    def reach(self, time: Time) -> None:
        """Jump to a time that was asked for by name, even one off the ends of the timeline."""
        self.extent = (min(self.extent[0], time), max(self.extent[1], time))
        self.jump(time)

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        self.changed.emit()

    def advance(self, span: Time) -> None:
        """Move on by `span`, or pause at a stop that comes first."""
        following = bisect_right(self.stops, self.time)
        stop = min(self.stops[following], self.last) if following < len(self.stops) else self.last
        if self.time + span >= stop:
            self.timer.stop()
            self.time = stop
            self.changed.emit()
        else:
            self.seek(self.time + span)

    def _tick(self) -> None:
        elapsed = min(self._since_tick.nsecsElapsed(), _LONGEST_TICK)
        self._since_tick.start()
        self.advance(elapsed * self.speed)
