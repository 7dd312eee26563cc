"""A scenario's own timetable: its rule set, moved for an early close and changed by auxiliary procedures."""

from dataclasses import dataclass, replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Disruption, Procedure
from crosslens.core.exchange.model.prices import BASIS_POINTS, CENT, DOLLAR, Price, band_around
from crosslens.core.exchange.model.scenario import Auxiliary, Scenario, Security
from crosslens.core.exchange.model.times import (
    HOUR,
    MINUTE,
    OPEN,
    SECOND,
    USUAL_CLOSE,
    Time,
    clock,
    parse_time,
    short_time,
)
from crosslens.core.exchange.rules.rule_sets import RuleSet, Timetable, rule_set, why_no_primary_contingency

ENTRY_OPENS = clock(4)
EARLIEST_CLOSE = clock(10)
THRESHOLD_FLOOR = 50 * CENT
AUXILIARY_LEAD = 20 * MINUTE
MAX_AUXILIARY_THRESHOLD = 2_000
MAX_INDICATOR_SECONDS = 300
USUAL_ROUND_LOT = 100
_ROUND_LOTS = ((250 * DOLLAR, USUAL_ROUND_LOT), (1_000 * DOLLAR, 40), (10_000 * DOLLAR, 10))


@dataclass(frozen=True, slots=True)
class Windows:
    """One auction's cut-off and indicator times. What ends at a time is no longer allowed at that very time."""

    cross_at: Time
    market_ends: Time
    limit_ends: Time
    late_ends: Time
    io_ends: Time
    cancel_ends: Time
    error_ends: Time
    indicators_from: Time
    early_every: Time
    full_from: Time
    full_every: Time
    references: tuple[Time, ...]

    def indicator_times(self) -> list[Time]:
        early = range(self.indicators_from, self.full_from, self.early_every)
        return [*early, *range(self.full_from, self.cross_at, self.full_every)]

    def next_indicator(self, time: Time) -> Time | None:
        """The first of `indicator_times` at or after `time`."""
        for start, stop, every in (
            (self.indicators_from, self.full_from, self.early_every),
            (self.full_from, self.cross_at, self.full_every),
        ):
            if (found := max(time + (start - time) % every, start)) < stop:
                return found
        return None


@dataclass(frozen=True, slots=True)
class Threshold:
    """How far from the quote a cross may be priced, 4754(b)(2)(E)."""

    basis_points: int = 1_000
    above_fifty_dollars: int | None = None

    def basis_points_at(self, middle: float) -> int:
        return (middle > 50 * DOLLAR and self.above_fifty_dollars) or self.basis_points

    def band(self, bid: Price, ask: Price) -> tuple[Price, Price]:
        basis_points = self.basis_points_at((bid + ask) / 2)
        reach = max(THRESHOLD_FLOOR, (bid + ask) * basis_points // (2 * BASIS_POINTS))
        return band_around(bid, ask, reach, reach)


@dataclass(frozen=True, slots=True)
class Schedule:
    rules: RuleSet
    open: Windows
    close: Windows
    open_threshold: Threshold
    close_threshold: Threshold
    previous_close: Price | None
    uses_etp_fallbacks: bool
    round_lot: int

    @property
    def halts_run_into_close_from(self) -> Time:
        return self.close.cross_at - 10 * MINUTE

    @property
    def last_luld_cross(self) -> Time:
        return self.close.cross_at + HOUR

    @property
    def system_closes(self) -> Time:
        return self.close.cross_at + 4 * HOUR


def schedule_for(scenario: Scenario) -> Schedule:
    """Work out a scenario's schedule. Raises InputError if its rule set does not allow its settings."""
    rules = rule_set(scenario.rules)
    if not EARLIEST_CLOSE <= scenario.close <= USUAL_CLOSE:
        raise InputError(f"close must be from 10:00 to 16:00, not {short_time(scenario.close)}.")
    close = _windows(rules.close, scenario.close, shift=scenario.close - USUAL_CLOSE)
    etp = rules.etp_rules and scenario.security is Security.ETP
    threshold, close_threshold = (Threshold(500), Threshold(500, 300)) if etp else (Threshold(), Threshold())
    if auxiliary := scenario.auxiliary:
        close = _with_auxiliary(close, auxiliary)
        if auxiliary.threshold_basis_points is not None:
            if not 0 < auxiliary.threshold_basis_points <= MAX_AUXILIARY_THRESHOLD:
                raise InputError("auxiliary threshold_percent must be above 0 and at most 20, under 4754(b)(5)(D).")
            close_threshold = Threshold(auxiliary.threshold_basis_points)
    opening, round_lot = _windows(rules.open, OPEN), scenario.round_lot or _round_lot(rules, scenario.previous_close)
    return Schedule(rules, opening, close, threshold, close_threshold, scenario.previous_close, etp, round_lot)


def _round_lot(rules: RuleSet, previous_close: Price | None) -> int:
    if previous_close is None or not rules.round_lots_by_price:
        return USUAL_ROUND_LOT
    return next((shares for up_to, shares in _ROUND_LOTS if previous_close <= up_to), 1)


def check_playable(scenario: Scenario) -> None:
    """Raise InputError if the settings or the events ask for something that the rule set does not have."""
    schedule_for(scenario)
    if lacking := why_no_primary_contingency(scenario.rules):
        for event in scenario.events:
            if type(event) is Disruption and event.procedure is Procedure.PRIMARY:
                raise InputError(f"the disruption at {short_time(event.at)} cannot be played: {lacking}")


def _windows(timetable: Timetable, cross_at: Time, shift: Time = 0) -> Windows:
    def at(text: str) -> Time:
        return parse_time(text) + shift

    return Windows(
        cross_at=cross_at,
        market_ends=at(timetable.market_ends),
        limit_ends=at(timetable.limit_ends),
        late_ends=at(timetable.late_ends),
        io_ends=cross_at,
        cancel_ends=at(timetable.cancel_ends),
        error_ends=at(timetable.error_ends),
        indicators_from=at(timetable.early_from or timetable.full_from),
        early_every=timetable.early_seconds * SECOND,
        full_from=at(timetable.full_from),
        full_every=timetable.full_seconds * SECOND,
        references=tuple(map(at, timetable.references)),
    )


def _with_auxiliary(usual: Windows, auxiliary: Auxiliary) -> Windows:
    earliest = usual.cross_at - AUXILIARY_LEAD

    def brought_forward(key: str, usual_time: Time) -> Time:
        time: Time | None = getattr(auxiliary, key)
        if time is not None and not earliest <= time <= usual_time:
            raise InputError(
                f"auxiliary {key} is {short_time(time)}, but 4754(b)(5) allows only {short_time(earliest)} "
                f"to the usual {short_time(usual_time)}."
            )
        return usual_time if time is None else time

    seconds = auxiliary.indicator_seconds
    if seconds is not None and not 1 <= seconds <= MAX_INDICATOR_SECONDS:
        raise InputError(f"auxiliary indicator_seconds must be from 1 to {MAX_INDICATOR_SECONDS}, not {seconds}.")
    late_ends = brought_forward("loc_entry_ends", usual.late_ends)
    starts = brought_forward("indicator_starts", usual.indicators_from)
    return replace(
        usual,
        market_ends=brought_forward("moc_entry_ends", usual.market_ends),
        limit_ends=min(usual.limit_ends, late_ends),
        late_ends=late_ends,
        io_ends=brought_forward("io_entry_ends", usual.io_ends),
        cancel_ends=brought_forward("cancel_ends", usual.cancel_ends),
        indicators_from=starts,
        full_from=usual.full_from if usual.indicators_from < usual.full_from else starts,
        early_every=seconds * SECOND if seconds else usual.early_every,
        full_every=seconds * SECOND if seconds else usual.full_every,
    )
