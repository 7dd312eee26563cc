"""Whoever runs a live day, as the transport and the Contingency menu see them."""

from dataclasses import dataclass
from typing import Protocol

from crosslens.core.exchange.model.events import Disruption, Halt, Pause, Quoting, Resume

Contingency = Halt | Pause | Quoting | Resume | Disruption


@dataclass(frozen=True)
class Pace:
    """How a live day's clock moves. `speed` is one of the playhead's `SPEEDS`."""

    running: bool = False
    speed: int = 1
    stop_at_cut_offs: bool = False


class Driver(Protocol):
    """Runs a live day. After `pace` changes, it calls `Session.show_growth`, so that the controls follow."""

    @property
    def pace(self) -> Pace: ...

    def set_pace(self, pace: Pace) -> None: ...

    def inject(self, event: Contingency) -> None:
        """Apply an event now, whatever its `at`. May raise InputError."""
