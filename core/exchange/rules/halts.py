"""When a halt, a pause or a disruption can begin. The engine and the Contingency menu both ask here."""

from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.times import OPEN, Time
from crosslens.core.exchange.model.trading_state import HaltKind, TradingHalt, TradingState
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS, Schedule


def why_no_pause(schedule: Schedule, state: TradingState, time: Time) -> str | None:
    if not OPEN <= time < schedule.close.cross_at:
        return "price bands apply in market hours only."
    return "trading is already stopped." if state.halt else None


def why_no_halt(schedule: Schedule, state: TradingState, time: Time) -> str | None:
    if not ENTRY_OPENS <= time < schedule.system_closes:
        return "the system is closed."
    if state.halt and (state.halt.kind is not HaltKind.PAUSE or time >= schedule.close.cross_at):
        return "trading is already stopped."
    return None


def has_collars(schedule: Schedule, halt: TradingHalt) -> bool:
    """Whether auction collars govern how this halt or pause ends. If so, one in force at 15:50 runs into the close."""
    return schedule.rules.pause_collars if halt.kind is HaltKind.PAUSE else schedule.rules.halt_collars


def awaits_quoting(schedule: Schedule, halt: TradingHalt | None) -> bool:
    """Whether this is a halt that has no indicator and no cross until its quoting period begins."""
    return halt is not None and halt.kind is HaltKind.HALT and schedule.rules.halt_collars and not halt.quoting


def is_overtaken(schedule: Schedule, state: TradingState, due: Time) -> bool:
    """Whether a Halt Cross at `due` comes too late, as the halt or pause will by then last until the close."""
    is_late = not state.closed and due > schedule.halts_run_into_close_from
    return is_late and state.halt is not None and has_collars(schedule, state.halt)


def why_no_resume(state: TradingState) -> str | None:
    """Why neither a resume nor a quoting period can take effect."""
    if state.halt is None or state.halt.kind is not HaltKind.HALT:
        return "the stock is not halted."
    if state.halt.into_close:
        return "a halt this late ends in the closing cross."
    return "the Halt Cross is already under way." if state.halt.due else None


def why_no_disruption(schedule: Schedule, state: TradingState, time: Time, procedure: Procedure) -> str | None:
    if time >= schedule.close.cross_at:
        return "the time of the close has passed."
    if state.disruption and (state.disruption.procedure, procedure) != (Procedure.PRIMARY, Procedure.SECONDARY):
        return f"the {state.disruption.procedure} contingency is already in force."
    return None
