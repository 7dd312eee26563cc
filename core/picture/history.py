"""The day so far as tables, kept from frame to frame. Nothing later than the playhead is handed out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from time import process_time

import numpy as np

from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time
from crosslens.core.exchange.views.past import Arrival, Moment
from crosslens.core.exchange.views.view import View
from crosslens.core.market.forecast import Forecast, forecast_close
from crosslens.core.picture.shapes import Floats

AT, PAIRED, IMBALANCE, REFERENCE, NEAR, FAR, BID, ASK = range(8)

_MOST_SAMPLES = 400
_STEPS = tuple(seconds * SECOND for seconds in (2, 4, 8, 20, 60, 120, 240))
_COARSEST = 32
_STOP_STAYS = 3 * MINUTE
_LONGEST_LEAD = 20 * MINUTE


def stretch_of(view: View) -> tuple[Time, Time]:
    """The times to draw: the minutes of the auction that is under way or on show, with any stop that bears on it."""
    now, cross = view.time, view.cross
    windows = view.windows_at(cross.at - 1 if cross else now)
    start, end = windows.indicators_from, windows.cross_at
    stop = next((each for each in view.stops[::-1] if (each.until or now) >= min(now - _STOP_STAYS, start)), None)
    if stop and stop.until and stop.until <= start <= now:
        stop = None
    last = view.indicator
    if stop and stop.since < start + MINUTE:
        lead = _floor(stop.since - MINUTE, MINUTE)
        if now < start and not stop.into_close:
            latest = max(stop.until or stop.due or 0, now, lead + 5 * MINUTE)
            return lead, _ceiling(latest, MINUTE if stop.until or stop.due else 5 * MINUTE)
        start = max(lead, min(start - _LONGEST_LEAD, _floor(now, 5 * MINUTE)))
    elif now < start:
        if last and last.cross is Auction.HALT and now - last.at < _STOP_STAYS:
            return _floor(last.at, 5 * MINUTE) - 5 * MINUTE, _ceiling(now + 1, 5 * MINUTE)
        start = _floor(now, 5 * MINUTE)
        return start, end if end - start <= 2 * _LONGEST_LEAD else start + 10 * MINUTE
    latest = max(cross.at if cross else 0, max(stop.until or now, stop.due or 0) if stop else 0)
    if latest > end:
        end = _ceiling(latest, MINUTE if cross or latest - end <= 5 * MINUTE else 10 * MINUTE)
    return start, end


def _floor(time: Time, step: Time) -> Time:
    return max(time - time % step, 0)


def _ceiling(time: Time, step: Time) -> Time:
    return time + -time % step


@dataclass(frozen=True, eq=False)
class Samples:
    """The book at regular times so far, with the largest orders that arrived between them."""

    times: Floats
    moments: Sequence[Moment]
    arrivals: Sequence[Arrival]

    @cached_property
    def prices(self) -> Floats:
        """A row of bid, offer and near price for each time, with NaN for none."""
        return np.array([(each.bid, each.ask, each.near) for each in self.moments], float).reshape(-1, 3)


@dataclass(frozen=True, eq=False)
class Past:
    """What has happened from `start` up to `now`, on a time axis that runs to `end`."""

    start: Time
    now: Time
    end: Time
    published: Floats
    samples: Samples
    forecast: Forecast | None
    is_complete: bool


class History:
    """Samples the book for the tint. Given a budget, it goes from coarse to fine over several calls."""

    def __init__(self) -> None:
        self._source: object = None
        self._forget()

    def _forget(self) -> None:
        self._table: Floats = np.empty((0, 8))
        self._taken: dict[tuple[Time, Time], tuple[Moment, tuple[Arrival, ...]]] = {}
        self._samples: tuple[object, Samples] = None, Samples(np.empty(0), (), ())
        self._forecast: tuple[int, Forecast | None] = 0, None

    def follow(self, view: View, *, sampled: bool = True, forecasts: bool = True, budget: float | None = None) -> Past:
        """Catch up with a view, in about `budget` seconds of processor time."""
        if view.source is not self._source:
            self._source = view.source
            self._forget()
        (start, end), indicators = stretch_of(view), view.indicator_history
        now, rows = min(view.time, end), self._tabulate(indicators)
        rows = rows[rows[:, AT].searchsorted(start) : rows[:, AT].searchsorted(end, "right")]
        step = next((step for step in _STEPS if (end - start) // step <= _MOST_SAMPLES), _STEPS[-1])
        # A journal that is still being written may yet add to this very moment, so the samples stop short of it.
        times = range(_ceiling(max(start, view.book_starts), step), now, step)
        wanted = times if sampled and not view.day.published and not view.why_concealed else range(0)
        is_complete = self._sample(view, wanted, budget)
        forecast = self._forecast_from(view, indicators) if sampled and forecasts and end >= view.day.close else None
        return Past(start, now, end, rows, self._samples[1], forecast, is_complete)

    def _tabulate(self, indicators: Sequence[Indicator]) -> Floats:
        new = indicators[len(self._table) :]
        if rows := [(i.at, i.paired, i.signed_imbalance, i.reference, i.near, i.far, i.bid, i.ask) for i in new]:
            self._table = np.concatenate([self._table, np.array(rows, float)])
        return self._table[: len(indicators)]

    def _sample(self, view: View, times: range, budget: float | None) -> bool:
        if self._samples[0] == times:
            return True
        step, taken, began = times.step, self._taken, process_time()
        missing = [time for time in times if (time, step) not in taken]
        if budget is not None:
            # Every 32nd first, then every 16th, so that the whole stretch is there at once and then sharpens.
            missing.sort(key=lambda time: -np.gcd((time - times.start) // step, _COARSEST))
        is_complete = True
        for time in missing:
            taken[time, step] = view.moment(time), view.arrivals(time - step, time)
            if budget is not None and process_time() - began > budget:
                is_complete = time == missing[-1]
                break
        known = [time for time in times if (time, step) in taken]
        arrivals = [each for time in known for each in taken[time, step][1] if each.at >= times.start]
        samples = Samples(np.array(known, float), [taken[time, step][0] for time in known], arrivals)
        self._samples = times if is_complete else None, samples
        return is_complete

    def _forecast_from(self, view: View, indicators: Sequence[Indicator]) -> Forecast | None:
        """The model knows only real closes that went to plan. An author's figures follow no market."""
        is_realistic = view.day.published or view.day.origin is not Origin.WRITTEN
        is_ahead = view.time < view.day.close and not (view.closed or view.halted or view.contingency)
        if not (is_realistic and is_ahead and indicators and indicators[-1].cross is Auction.CLOSE):
            return None
        if self._forecast[0] != len(indicators):
            self._forecast = (
                len(indicators),
                forecast_close(indicators, view.time, view.day.close, is_etp=view.day.is_etp),
            )
        return self._forecast[1]
