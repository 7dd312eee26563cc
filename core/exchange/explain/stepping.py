"""Where one step forward or back leads."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any

from crosslens.core.exchange.explain.phase import phase_starts
from crosslens.core.exchange.explain.story import turns_of
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.events import event_time
from crosslens.core.exchange.model.times import Time


class Stride(Enum):
    EVENT = auto()
    INDICATOR = auto()
    PHASE = auto()


def neighbour(journal: Journal, stride: Stride, time: Time, direction: int, *, insider: bool = False) -> Time | None:
    """Find the nearest event, indicator or phase after or before `time`. A step never skips a cross.

    A step by phase also stops at each turn of the day's story, of which an `insider` is told more.
    """
    record, published = journal.record, journal.published
    key: Callable[[Any], Time] = event_time
    series: list[Sequence[Any]] = [published.prints if published else record.crosses]
    if stride is Stride.PHASE:
        crosses, turns = (list(map(event_time, each)) for each in (series[0], turns_of(journal, insider=insider)))
        key, series = int, [[at for at in phase_starts(journal) if not _extends_a_stop(journal, at)], crosses, turns]
    else:
        series.append(record.indicators if published or stride is Stride.INDICATOR else journal.events)
        if published or stride is Stride.INDICATOR:
            series.append(record.extended_indicators)
    found = []
    for things in series:
        index = bisect_right(things, time, key=key) if direction > 0 else bisect_left(things, time, key=key) - 1
        if 0 <= index < len(things):
            found.append(key(things[index]))
    return (min if direction > 0 else max)(found, default=None)


def _extends_a_stop(journal: Journal, time: Time) -> bool:
    """A cross can be put off sixty times. Those that are news are turns."""
    before, after = (journal.state_at(each).halt for each in (time - 1, time))
    return bool(before and after and after.extensions > before.extensions)
