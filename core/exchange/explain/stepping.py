"""Where one step forward or back leads."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any

from crosslens.core.exchange.explain.phase import phase_starts
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.events import event_time
from crosslens.core.exchange.model.times import Time


class Stride(Enum):
    EVENT = auto()
    INDICATOR = auto()
    PHASE = auto()


def neighbour(journal: Journal, stride: Stride, time: Time, direction: int) -> Time | None:
    """Find the nearest event, indicator or phase after or before `time`. A step never skips a cross."""
    record, published = journal.record, journal.published
    key: Callable[[Any], Time] = event_time
    series: list[Sequence[Any]] = [published.prints if published else record.crosses]
    if stride is Stride.PHASE:
        key, series = int, [phase_starts(journal), [event_time(cross) for cross in series[0]]]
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
