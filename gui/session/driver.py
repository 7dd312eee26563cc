"""Whoever runs the clock in place of the playhead, as the transport, the ticket and the contingencies see them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from crosslens.core.exchange.explain.verdict import Advice
from crosslens.core.exchange.model.events import Disruption, Halt, Pause, Quoting, Resume
from crosslens.core.exchange.model.orders import Order

if TYPE_CHECKING:
    from crosslens.core.teaching.classroom.round import EntryReport

Contingency = Halt | Pause | Quoting | Resume | Disruption


@dataclass(frozen=True)
class Pace:
    """How a live day's clock moves. `speed` is one of the playhead's `SPEEDS`."""

    running: bool = False
    speed: int = 1
    stop_at_cut_offs: bool = False


class Driver(Protocol):
    """Runs a round or the demo. After `pace` changes it has the session make a frame, so that the controls follow."""

    @property
    def pace(self) -> Pace: ...

    def set_pace(self, pace: Pace) -> None: ...

    def inject(self, event: Contingency) -> None:
        """Apply an event now, whatever its `at`. May raise InputError."""


@runtime_checkable
class Seat(Protocol):
    """A driver that also takes the user's orders into its round."""

    def advice(self, order: Order) -> tuple[Advice, bool]: ...

    def send(self, order: Order) -> "EntryReport": ...

    def cancel(self, order_id: str) -> "EntryReport": ...
