"""What may be entered or cancelled when, and which stretches of the day are worth looking at."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TypeAlias

from crosslens.core.exchange.explain.phase import CLOSING_NAMES, OPENING_NAMES
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.times import DAY, MINUTE, SECOND, Time
from crosslens.core.exchange.model.trading_state import TradingState
from crosslens.core.exchange.rules.admission import OrderValidator
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS, Schedule

_LEAD = 2 * MINUTE
_TAIL = 30 * SECOND
_LONGEST_QUIET = 3 * MINUTE
_SCHEDULED_AUCTIONS = (Auction.OPEN, Auction.CLOSE)

Stretch: TypeAlias = tuple[Time, Time]


class Right(Enum):
    OPEN = auto()
    LIMITED = auto()


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of time in which one thing is allowed. `detail` follows the label where there is room."""

    start: Time
    end: Time
    right: Right
    label: str = ""
    detail: str = ""


@dataclass(frozen=True, slots=True)
class EntryLane:
    name: str
    spans: tuple[Span, ...]


@dataclass(frozen=True, slots=True)
class Timetable:
    """The stretches of the day that are worth looking at, in order, and the first and last time to draw."""

    busy: tuple[Stretch, ...]
    extent: Stretch


def lanes_at(snapshot: Snapshot) -> list[EntryLane]:
    """List when orders may be entered and cancelled. While a cross's result is shown, the times are that cross's."""
    cross = snapshot.cross
    lanes = _lanes(snapshot.schedule, snapshot.journal.state_at(cross.at - 1) if cross else snapshot.state)
    spans = _extended_close(snapshot.journal, snapshot.time) if snapshot.state.closed else ()
    return [*lanes, EntryLane("ETC", spans)] if spans else lanes


def _extended_close(journal: Journal, until: Time) -> tuple[Span, ...]:
    """The Extended Trading Close with its suspensions up to a time. Empty until an order has joined it."""
    spans: list[Span] = []
    for at, state in journal.record.states:
        if at <= until and (extended := state.extended) and extended.in_use:
            right, label = (Right.LIMITED, "suspended") if extended.suspended else (Right.OPEN, "")
            if not spans:
                spans.append(Span(extended.since, extended.ends, Right.OPEN))
            if spans[-1].right is not right:
                spans[-1:] = replace(spans[-1], end=at), Span(at, extended.ends, right, label)
    return tuple(span for span in spans if span.start < span.end)


def _lanes(schedule: Schedule, state: TradingState) -> list[EntryLane]:
    """List when orders for the next auction may be entered and cancelled, allowing for any halt or disruption."""
    windows, names = (schedule.close, CLOSING_NAMES) if state.opened else (schedule.open, OPENING_NAMES)
    halt, disruption = state.halt, state.disruption
    cross_at = halt.due if halt and halt.into_close and halt.due else windows.cross_at
    ends = io_ends = cross_at
    frozen = halt is not None and OrderValidator(schedule).is_frozen(state)
    if halt and frozen:
        ends = max(halt.since, schedule.halts_run_into_close_from)
    if state.opened and disruption and disruption.procedure is Procedure.SECONDARY:
        ends, io_ends, frozen = min(ends, disruption.at), disruption.at, False
    if windows.io_ends < windows.cross_at:
        io_ends = min(io_ends, windows.io_ends)

    def lane(name: str, until: Time, *spans: Span, then: Span | None = None) -> EntryLane:
        cut = [replace(span, end=min(span.end, until)) for span in spans]
        return EntryLane(name, tuple(span for span in (*cut, then) if span and span.start < span.end))

    def free(end: Time) -> Span:
        return Span(ENTRY_OPENS, end, Right.OPEN)

    late = Span(windows.limit_ends, windows.late_ends, Right.LIMITED, "late", "held to the reference")
    errors = Span(windows.cancel_ends, windows.error_ends, Right.LIMITED, "errors only")
    growing = Span(ends, cross_at, Right.LIMITED, "frozen", "an IO may only grow") if frozen else None
    return [
        lane(names[0], ends, free(windows.market_ends)),
        lane(names[1], ends, free(windows.limit_ends), late),
        lane(names[2], io_ends, free(io_ends)),
        lane("Cancel", ends, free(windows.cancel_ends), errors, then=growing),
    ]


def whole_timetable(journal: Journal) -> Timetable:
    """The minutes around each cross and each halt of the day, and all that the playhead can reach."""
    busy = _merged([*_scheduled(journal), *_unscheduled(journal, DAY)], journal.schedule)
    times = [*_authors_times(journal), *(max(event.at - SECOND, 0) for event in journal.events[:1])]
    return Timetable(busy, (min([busy[0][0], *times]), max([busy[-1][1], journal.record.end, *times])))


def known_timetable(snapshot: Snapshot) -> Timetable:
    """Make the timetable from the schedule and the past alone, so that it gives away no future halt."""
    journal, now, halt = snapshot.journal, snapshot.time, snapshot.state.halt
    announced = [(halt.due - _LONGEST_QUIET, halt.due + _TAIL)] if halt and halt.due and halt.ends_in else []
    busy = _merged([*_scheduled(journal), *announced, *_unscheduled(journal, now)], journal.schedule)
    times = [*_authors_times(journal), *(max(event.at - SECOND, 0) for event in journal.events[:1] if event.at <= now)]
    times += [] if journal.published else [journal.schedule.system_closes]
    first, last = min([busy[0][0], *times]), max([busy[-1][1], *times])
    # Beyond either end the axis takes in the rest of the day at once, rather than move with every frame.
    return Timetable(busy, (first if now >= first else 0, last if now <= last else DAY))


def extent(journal: Journal) -> Stretch:
    """The first and last time that the playhead can reach."""
    return whole_timetable(journal).extent


def _scheduled(journal: Journal) -> tuple[Stretch, ...]:
    """The minutes around each scheduled cross. A market-data file has only those for which it has indicators."""
    schedule, stretches = journal.schedule, []
    auctions = {Auction.CLOSE: schedule.close} | ({} if journal.state_at(0).opened else {Auction.OPEN: schedule.open})
    for auction, windows in auctions.items():
        if not journal.published or any(each.cross is auction for each in journal.record.indicators):
            first = min(windows.indicators_from, windows.cancel_ends, windows.market_ends, windows.limit_ends)
            stretches.append((first - _LEAD, windows.cross_at + _TAIL))
    if (start := journal.settings.start) is not None:
        stretches.append((start - _TAIL, min(start + 2 * _LEAD, max(start, schedule.close.cross_at))))
    return tuple(stretches)


def _unscheduled(journal: Journal, until: Time) -> list[Stretch]:
    """The minutes around each halt, cross and print up to a time."""
    record = journal.record
    halts = {state.halt.since for at, state in record.states if state.halt and at <= until}
    stretches = [(since - MINUTE, since + _LEAD) for since in halts]
    stretches += [(cross.at - _LONGEST_QUIET, cross.at + _TAIL) for cross in record.crosses if cross.at <= until]
    stretches += [(span.start, span.end + _TAIL) for span in _extended_close(journal, until)]
    if journal.published:
        others = [each.at for each in record.all_indicators if each.cross not in _SCHEDULED_AUCTIONS]
        others += [each.at for each in journal.published.prints]
        others += [each.at for each in journal.published.halts]
        stretches += [(at - _TAIL, at + _TAIL) for at in others if at <= until]
    return stretches


def _merged(stretches: list[Stretch], schedule: Schedule) -> tuple[Stretch, ...]:
    merged: list[Stretch] = []
    for start, end in sorted(stretches):
        if merged and start - merged[-1][1] <= _LONGEST_QUIET:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((max(start, 0), end))
    return tuple(merged or [(schedule.close.indicators_from - _LEAD, schedule.close.cross_at + _TAIL)])


def _authors_times(journal: Journal) -> list[Time]:
    settings = journal.settings
    return [*(mark.at for mark in settings.bookmarks), *(step.at for step in settings.steps if step.at)]


def opening_time(journal: Journal) -> Time:
    """Where the playhead stands when a scenario is opened."""
    if journal.settings.start is not None:
        return journal.settings.start
    if journal.published and journal.record.indicators:
        last = journal.record.indicators[-1].cross
        return next(each.at for each in journal.record.indicators if each.cross is last)
    if journal.published and journal.published.prints:
        return journal.published.prints[-1].at
    if journal.published and journal.published.halts:
        return journal.published.halts[-1].at
    schedule = journal.schedule
    return (schedule.close if journal.state_at(0).opened else schedule.open).indicators_from
