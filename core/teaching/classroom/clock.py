"""The one clock of a round, which turns real seconds into the day's."""

from crosslens.core.exchange.explain.phase import phase_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import DAY, SECOND, Time
from crosslens.core.teaching.classroom.game import Game
from crosslens.core.teaching.classroom.limits import FASTEST

_BEFORE_A_CUT_OFF = SECOND


def check_speed(speed: float) -> None:
    if not 0 < speed <= FASTEST:
        raise InputError(f"The speed must be above 0, and {FASTEST:,} at most.")


class RoundClock:
    """Moves a game on as real time passes. `stopped_for` says where it has stopped itself, such as "for the news"."""

    def __init__(self, game: Game) -> None:
        self.running, self.speed, self.stopped_for = False, 1.0, ""
        self._game, self._stops, self._read_at = game, False, 0.0

    def set(self, now: float, *, running: bool, speed: float, stop_at_cut_offs: bool) -> None:
        check_speed(speed)
        self.catch_up(now)
        self.running, self.speed, self._stops = running and not self._game.round.is_over, speed, stop_at_cut_offs
        if running:
            self.stopped_for = ""

    def catch_up(self, now: float) -> None:
        passed, self._read_at = now - self._read_at, now
        if self.running:
            self._run_to(self._game.round.now + round(passed * self.speed * SECOND))

    def reach_whole_second(self, now: float) -> None:
        """Catch up and go on to a whole second, so that what the trainer does has a time that a room can read."""
        self.catch_up(now)
        if not self._game.round.is_over and (part := -self._game.round.now % SECOND):
            self._game.advance(self._game.round.now + part)

    def skip_to_the_close(self) -> None:
        self.running, self._stops, self.stopped_for = True, False, ""
        self._run_to(DAY)

    def _run_to(self, target: Time) -> None:
        live = self._game.round
        while self.running and live.now < min(target, DAY - 1):
            # A close can be put off, and the round should end with it and not long after.
            step = min(target, DAY - 1, max(live.day.close, live.now + SECOND))
            cut_off = phase_of(Snapshot(live.journal, live.now)).cut_off if self._stops else None
            news_at = self._game.news_to_come if self._stops else None
            step = min(step, news_at or step)
            if cut_off and live.now < cut_off.at - _BEFORE_A_CUT_OFF <= step:
                step, self.running, self.stopped_for = cut_off.at - _BEFORE_A_CUT_OFF, False, f"before {cut_off.label}"
            self._game.advance(min(step, cut_off.at) if cut_off else step)
            if live.now == news_at:
                self.running, self.stopped_for = False, "for the news"
            if live.is_over:
                self.running = False
