"""The moments at which a day left its normal course."""

from dataclasses import dataclass
from itertools import pairwise

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.model.trading_state import HaltKind, TradingState

_STOPS = {HaltKind.HALT: "Halt", HaltKind.PAUSE: "LULD pause"}


@dataclass(frozen=True, slots=True)
class Incident:
    """A disruption, a pause or a halt. `is_recovery` marks the end of a stop instead."""

    at: Time
    name: str
    is_recovery: bool = False


def incidents(journal: Journal) -> list[Incident]:
    """List the disruptions, pauses and halts that took effect, in time order."""
    found = []
    for (_, before), (at, state) in pairwise([(0, TradingState()), *journal.record.states]):
        if state.disruption and state.disruption != before.disruption:
            found.append(Incident(at, f"Cross fails ({state.disruption.procedure})"))
        was, now = (each.halt.kind if each.halt else None for each in (before, state))
        if now is not None and now in _STOPS and now is not was:
            found.append(Incident(at, _STOPS[now]))
        elif was in _STOPS and now is None and not state.closed:
            found.append(Incident(at, "Resumed", is_recovery=True))
    return found
