"""The phase of the day by name, what comes next, and which procedure is in force."""

from dataclasses import dataclass
from enum import Enum, auto

from msgspec.structs import asdict

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.published import short_sale_changes
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.certainty import Caveat, Caveats, under
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.published import ShortSaleState
from crosslens.core.exchange.model.scenario import Auxiliary, Origin, Scenario
from crosslens.core.exchange.model.times import SECOND, Time, short_time
from crosslens.core.exchange.model.trading_state import HaltKind, TradingHalt
from crosslens.core.exchange.rules.halts import awaits_quoting, is_overtaken
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS, Windows

CLOSING_NAMES = ("MOC", "LOC", "IO")
OPENING_NAMES = ("MOO", "LOO", "OIO")
_HALT_NAMES = {HaltKind.PAUSE: "LULD pause", HaltKind.HALT: "Trading halt", HaltKind.OUTAGE: "Outage at Nasdaq"}
_INDICATOR_LASTS = 10 * SECOND
_AUXILIARY_WORDS = {
    "moc_entry_ends": "MOC until {time}",
    "loc_entry_ends": "LOC until {time}",
    "io_entry_ends": "IO until {time}",
    "cancel_ends": "cancels until {time}",
    "indicator_starts": "indicators from {time}",
    "indicator_seconds": "one every {count} s",
    "threshold_basis_points": "threshold {percent:g}%",
}


class Topic(Enum):
    """What a sentence of the banner is about."""

    DISRUPTION = auto()
    STOP = auto()
    SHORT_SALES = auto()
    EXTENDED_CLOSE = auto()
    AUXILIARY = auto()
    FITTED = auto()


@dataclass(frozen=True, slots=True)
class Deadline:
    label: str
    at: Time


@dataclass(frozen=True, slots=True)
class Phase:
    name: str
    cut_off: Deadline | None = None
    cross: Deadline | None = None
    banner: str = ""
    caveats: Caveats = ()


def cut_offs(windows: Windows, names: tuple[str, str, str]) -> list[Deadline]:
    """List an auction's deadlines in time order. Those at the same time become one."""
    market, limit, imbalance_only = names
    ends = [(windows.market_ends, market)]
    ends += [(windows.limit_ends, limit)]
    ends += [(windows.late_ends, f"Late {limit}")] if windows.late_ends > windows.limit_ends else []
    ends += [(windows.io_ends, imbalance_only)] if windows.io_ends < windows.cross_at else []
    labels = {windows.error_ends: "Corrections end", windows.cancel_ends: "Cancels end"}
    for time in {time for time, _ in ends}:
        closing = [name for at, name in ends if at == time]
        labels[time] = f"{', '.join(closing)} close{'s' if len(closing) == 1 else ''}"
    return [Deadline(label, time) for time, label in sorted(labels.items())]


def phase_of(snapshot: Snapshot) -> Phase:
    state, time, schedule = snapshot.state, snapshot.time, snapshot.schedule
    banner = " ".join(in_force(snapshot).values())
    if state.halt:
        name, due = _halt_words(state.halt)
        at = state.halt.due or _planned_resume(snapshot)
        if _only_the_close_ends(snapshot, state.halt):
            due, at = "Close", schedule.close.cross_at
        cross, caveats = Deadline(due, at) if at else None, _halt_caveats(snapshot, state.halt)
        return Phase(name, _cut_off_in_a_halt(snapshot, state.halt), cross, banner, caveats)
    if (extended := state.extended) and extended.in_use:
        name = "ETC suspended" if extended.suspended else "Extended close (ETC)"
        caveats = (Caveat.EXTENDED_CLOSE, Caveat.ETC_SUSPENSION) if extended.suspended else ()
        return Phase(name, None, Deadline("Ends", extended.ends), banner, caveats)
    if state.closed:
        return Phase("After hours" if time < schedule.system_closes else "Closed for the day", banner=banner)
    if time < ENTRY_OPENS:
        return Phase("Not yet taking orders", Deadline("Entry opens", ENTRY_OPENS), banner=banner)
    windows, names = (schedule.close, CLOSING_NAMES) if state.opened else (schedule.open, OPENING_NAMES)
    if state.opened and state.disruption and state.disruption.procedure is Procedure.SECONDARY:
        return Phase("No cross today", None, Deadline("Close", windows.cross_at), banner)
    cut_off = next((each for each in cut_offs(windows, names) if each.at > time), None)
    cross = Deadline("Cross" if state.opened else "Open", windows.cross_at)
    return Phase(_entry_phase(windows, names, time), cut_off, cross, banner)


def phase_starts(journal: Journal) -> list[Time]:
    """Every time at which the phase changes."""
    schedule = journal.schedule
    auctions = [schedule.close] + ([] if journal.state_at(0).opened else [schedule.open])
    times = {time for time, _ in journal.record.states if time} | {cross.at for cross in journal.record.crosses}
    for windows in auctions:
        times |= {windows.indicators_from, windows.full_from, *(each.at for each in cut_offs(windows, CLOSING_NAMES))}

    def name_and_cross(time: Time) -> tuple[str, Deadline | None, str]:
        phase = phase_of(Snapshot(journal, time))
        return phase.name, phase.cross, phase.banner

    return sorted(time for time in times if name_and_cross(time) != name_and_cross(time - 1))


def _entry_phase(windows: Windows, names: tuple[str, str, str], time: Time) -> str:
    market, limit, imbalance_only = names
    if time >= max(windows.late_ends, windows.market_ends, windows.io_ends):
        return "Entry closed"
    if time >= max(windows.late_ends, windows.market_ends):
        return f"{imbalance_only} only"
    if time >= max(windows.limit_ends, windows.market_ends):
        return f"Late {limit} and {imbalance_only} only"
    if time >= min(windows.limit_ends, windows.market_ends):
        return f"{market if time >= windows.market_ends else limit} entry closed"
    if time >= windows.indicators_from:
        return "Early indicator" if time < windows.full_from else "Full indicator"
    if time >= windows.cancel_ends:
        return "Cancels closed"
    return "Open for all orders" if names is CLOSING_NAMES else "Before the open"


def fitted_caution(scenario: Scenario, now: Time | None = None) -> str:
    """Word a caution that says which parts of a fitted book are real. Empty for any other scenario.

    It adds that no more orders arrive, unless some do or `now` is still at the indicator that was fitted.
    """
    if scenario.origin is not Origin.FITTED or scenario.start is None:
        return ""
    moment = short_time(scenario.start - scenario.start % SECOND)
    later = (
        scenario.events[-1:]
        and scenario.events[-1].at > scenario.start
        and not getattr(scenario.events[-1], "mine", False)
    )
    rest = (
        ""
        if later or (now is not None and now < scenario.start + _INDICATOR_LASTS)
        else " No more orders arrive, so the close is not the real day's."
    )
    real = f"the indicators up to {moment} are" if len(scenario.history) > 1 else f"only the indicator at {moment} is"
    return f"Fitted book: {real} real. Other people's orders are made up.{rest}"


def _auxiliary_words(scenario: Scenario) -> str:
    changed = {key: value for key, value in asdict(scenario.auxiliary or Auxiliary()).items() if value is not None}
    words = [
        _AUXILIARY_WORDS[key].format(time=short_time(value), count=value, percent=value / 100)
        for key, value in changed.items()
    ]
    return f"Auxiliary procedures: {', '.join(words)}."


def _cut_off_in_a_halt(snapshot: Snapshot, halt: TradingHalt) -> Deadline | None:
    """The close's cut-offs hold through a halt, unless its orders are frozen or no longer taken."""
    state, schedule = snapshot.state, snapshot.schedule
    has_no_cross = state.disruption and state.disruption.procedure is Procedure.SECONDARY
    if not state.opened or state.closed or has_no_cross or (halt.into_close and not schedule.rules.bounded_halt_close):
        return None
    return next((each for each in cut_offs(schedule.close, CLOSING_NAMES) if each.at > snapshot.time), None)


def _planned_resume(snapshot: Snapshot) -> Time | None:
    """The next `resume`, unless the halt will have run into the close by then."""
    planned = next(iter(snapshot.state.resumes), None)
    return None if planned and is_overtaken(snapshot.schedule, snapshot.state, planned) else planned


def _only_the_close_ends(snapshot: Snapshot, halt: TradingHalt) -> bool:
    """Whether the cross that this halt or pause is waiting for will never run."""
    if halt.into_close:
        return snapshot.state.disruption is not None
    return halt.due is not None and is_overtaken(snapshot.schedule, snapshot.state, halt.due)


def _halt_words(halt: TradingHalt) -> tuple[str, str]:
    if halt.kind is HaltKind.OUTAGE:
        return "Trading suspended", "After hours"
    name = "Paused" if halt.kind is HaltKind.PAUSE else "Halted"
    if halt.extensions:
        return f"{name}, extension {halt.extensions}", "Next try"
    if halt.into_close:
        return f"{name} into the close", "Cross"
    return "Quoting period" if halt.quoting else name, "Halt Cross"


def _halt_caveats(snapshot: Snapshot, halt: TradingHalt) -> Caveats:
    """List what is uncertain in the banner about a halt or pause. What a feed published is certain."""
    if snapshot.journal.published or halt.kind is HaltKind.OUTAGE or _only_the_close_ends(snapshot, halt):
        return ()
    if halt.into_close:
        carried = (Caveat.PAUSE_INTO_CLOSE,) if halt.collars else ()
        return under(snapshot.settings.rules, (Caveat.BOUNDED_CLOSE, *carried))
    if not halt.collars:
        return ()
    if halt.kind is HaltKind.HALT:
        return (Caveat.HALT_COLLARS,)
    return (Caveat.PAUSE_EXTENSIONS,) if halt.extensions > 1 else ()


def in_force(snapshot: Snapshot) -> dict[Topic, str]:
    """A sentence for each thing that makes this moment unusual."""
    state, sentences = snapshot.state, {}
    if state.disruption:
        since = short_time(state.disruption.at)
        sentences[Topic.DISRUPTION] = (
            f"Primary contingency since {since}: on-close orders cross at the last consolidated sale."
            if state.disruption.procedure is Procedure.PRIMARY
            else f"Secondary contingency since {since}: no cross, and on-close orders are cancelled."
        )
    if state.halt:
        sentences[Topic.STOP] = _halt_sentence(snapshot, state.halt)
    if state.short_sale_test:
        sentences[Topic.SHORT_SALES] = _short_sale_sentence(snapshot)
    if state.extended and (why := state.extended.suspended) and not state.halt:
        sentences[Topic.EXTENDED_CLOSE] = f"The Extended Trading Close is suspended: {why.words}."
    if snapshot.settings.auxiliary and not state.closed:
        sentences[Topic.AUXILIARY] = _auxiliary_words(snapshot.settings)
    if snapshot.settings.origin is Origin.FITTED and (caution := fitted_caution(snapshot.scenario, snapshot.time)):
        sentences[Topic.FITTED] = caution
    return sentences


def _short_sale_sentence(snapshot: Snapshot) -> str:
    changes = short_sale_changes(snapshot.journal)
    last = next((each for each in reversed(changes) if each.at <= snapshot.time), changes[0])
    if last.state is ShortSaleState.STARTED:
        began = f" since {short_time(last.at - last.at % SECOND)}"
    else:
        # A fitted book has the test from its start, whenever it began on the real day.
        began = "" if snapshot.settings.origin is Origin.FITTED else ", carried over from yesterday"
    return f"Short-sale price test{began}: short sales work only above the national best bid."


def _published_sentence(halt: TradingHalt) -> str:
    """Describe a real day's halt from the feed alone, as the rule set in use may not be that day's."""
    sentence = f"{_began(halt)}{', now in its quoting period' if halt.quoting else ''}."
    return f"{sentence} Published collars: {_span(halt)}.{_put_off(halt)}" if halt.collars else sentence


def _began(halt: TradingHalt) -> str:
    return f"{_HALT_NAMES[halt.kind]} since {short_time(halt.since - halt.since % SECOND)}"


def _span(halt: TradingHalt) -> str:
    return f"{dollars(halt.collars.lower)} to {dollars(halt.collars.upper)}" if halt.collars else ""


def _put_off(halt: TradingHalt) -> str:
    times = {1: "once", 2: "twice"}.get(halt.extensions, f"{halt.extensions} times")
    return f" Put off {times}." if halt.extensions else ""


def _halt_sentence(snapshot: Snapshot, halt: TradingHalt) -> str:
    if snapshot.journal.published:
        return _published_sentence(halt)
    if halt.kind is HaltKind.OUTAGE:
        return f"After-hours trading waits until {short_time(halt.due)}." if halt.due else "The system has closed."
    began, span, put_off = _began(halt), _span(halt), _put_off(halt)
    if _only_the_close_ends(snapshot, halt):
        return f"{began}: trading stays stopped until the close."
    if awaits_quoting(snapshot.schedule, halt):
        return f"{began}: orders collect, but there is no indicator or cross until a quoting period begins."
    if span and not halt.into_close:
        return f"{began}: the Halt Cross must be within the collars, {span}.{put_off}"
    if not halt.into_close:
        return f"{began}: orders collect without matching until the Halt Cross.{put_off}"
    assert halt.ends_in in (CrossKind.LULD_CLOSE, CrossKind.HYBRID_CLOSE)
    if not snapshot.schedule.rules.bounded_halt_close:
        return f"{began}: on-close orders are frozen until the {halt.ends_in.label}.{put_off}"
    return f"{began}: the {halt.ends_in.label} runs on time{f', from {span}' if span else ''}."
