"""The user's seat in a round that the window plays itself, against bots."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count

from PySide6.QtCore import QObject, QTimer, Signal

from crosslens.core.exchange.explain.verdict import Advice, Tone
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import Order
from crosslens.core.teaching.classroom.clock import RoundClock
from crosslens.core.teaching.classroom.game import Game
from crosslens.core.teaching.classroom.round import EntryReport
from crosslens.core.teaching.classroom.screens import preview_fields
from crosslens.gui.session.driver import Contingency, Pace

_TICK_MILLISECONDS = 50
_LONGEST_TICK = 0.25  # Seconds. After a stall the round carries on from where it was, and skips no cut-off.


class Player(QObject):
    """Runs the game's clock, and sends the orders of the seat `name`. `moved` fires whenever the round has changed.

    `may_go_on` is asked before the clock leaves a stop of its own, or skips to the close.
    """

    moved = Signal()

    def __init__(self, parent: QObject, game: Game, name: str, pace: Pace, may_go_on: Callable[[], bool]) -> None:
        super().__init__(parent)
        self.game, self.name, self.clock = game, name, RoundClock(game)
        self._refs, self._played, self._ticked_at = map(str, count(1)), 0.0, 0.0
        self._may_go_on = may_go_on
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS)
        self._timer.timeout.connect(self._tick)
        self.set_pace(pace)

    @property
    def pace(self) -> Pace:
        return replace(self._pace, running=self.clock.running)

    def set_pace(self, pace: Pace) -> None:
        if pace.running and not self.clock.running and self.clock.stopped_for and not self._may_go_on():
            pace = replace(pace, running=False)
        self._pace, self._ticked_at = pace, time.monotonic()
        self.clock.set(self._played, running=pace.running, speed=pace.speed, stop_at_cut_offs=pace.stop_at_cut_offs)
        (self._timer.start if self.clock.running else self._timer.stop)()
        self.moved.emit()

    def inject(self, event: Contingency) -> None:
        raise InputError("a player cannot stop the market. Try it on the round once it is over.")

    def play_for(self, seconds: float) -> None:
        """Move the round on by this much real time."""
        self._played += seconds
        self.clock.catch_up(self._played)
        if not self.clock.running:
            self._timer.stop()
        self.moved.emit()

    def skip_to_the_close(self) -> None:
        if self._may_go_on():
            self.game.finish()
        self.set_pace(replace(self._pace, running=False))

    def stop(self) -> None:
        self._timer.stop()

    def advice(self, order: Order) -> tuple[Advice, bool]:
        """What the game and the exchange would say to an order, and whether it could not be cancelled once sent."""
        said = preview_fields(self.game, self.name, str(order))
        tone = Tone.CHANGED if said["caution"] else Tone.ACCEPTED if said["ok"] else Tone.REFUSED
        return Advice(str(said["reason"]), str(said["rule"]), tone), bool(said["final"])

    def send(self, order: Order) -> EntryReport:
        answer = self.game.round.order(self.name, next(self._refs), str(order))
        self.moved.emit()
        return answer

    def cancel(self, order_id: str) -> EntryReport:
        refs = {each: ref for ref, each in self.game.round.account(self.name).orders.items()}
        answer = self.game.round.cancel(self.name, next(self._refs), refs.get(order_id, ""))
        self.moved.emit()
        return answer

    def _tick(self) -> None:
        before, self._ticked_at = self._ticked_at, time.monotonic()
        self.play_for(min(self._ticked_at - before, _LONGEST_TICK))
