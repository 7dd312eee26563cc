"""When a halt, a pause or a disruption can begin. The engine and the Contingency menu both ask here."""

from crosslens.core.model.events import Procedure
from crosslens.core.model.regime import Regime, StopKind
from crosslens.core.model.times import Time
from crosslens.core.rules.schedule import ENTRY_OPENS, OPEN, Schedule


def why_no_pause(schedule: Schedule, regime: Regime, time: Time) -> str | None:
    if not OPEN <= time < schedule.close.cross_at:
        return "price bands apply in market hours only."
    return "trading is already stopped." if regime.stop else None


def why_no_halt(schedule: Schedule, regime: Regime, time: Time) -> str | None:
    if not ENTRY_OPENS <= time < schedule.system_closes:
        return "the system is closed."
    if regime.stop and (regime.stop.kind is not StopKind.PAUSE or time >= schedule.close.cross_at):
        return "trading is already stopped."
    return None


def is_overtaken(schedule: Schedule, regime: Regime, due: Time) -> bool:
    """Whether a stop will have run into the close before a Halt Cross that is due then."""
    return schedule.rules.bounded_stop_close and not regime.closed and due > schedule.stops_run_into_close_from


def why_no_resume(regime: Regime) -> str | None:
    if regime.stop is None or regime.stop.kind is not StopKind.HALT:
        return "the stock is not halted."
    if regime.stop.into_close:
        return "a halt this late ends in the closing cross."
    return "the Halt Cross is already under way." if regime.stop.due else None


def why_no_disruption(schedule: Schedule, regime: Regime, time: Time, procedure: Procedure) -> str | None:
    if time >= schedule.close.cross_at:
        return "the time of the close has passed."
    if regime.disruption and (regime.disruption.procedure, procedure) != (Procedure.PRIMARY, Procedure.SECONDARY):
        return f"the {regime.disruption.procedure} contingency is already in force."
    return None
