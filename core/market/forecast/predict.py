"""Turning the evidence and the fitted rows into a distribution of prices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import copysign, exp, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.prices import (
    BASIS_POINTS,
    MAX_PRICE,
    MIN_PRICE,
    Price,
    ceil_to_tick,
    floor_to_tick,
    round_to_tick,
)
from crosslens.core.exchange.model.times import SECOND, Time, format_time
from crosslens.core.market.forecast.coefficients import (
    COVERAGES,
    LATE_ORDERS_UNTIL,
    NEAR_FROM,
    Coefficients,
    Row,
    shipped,
    terms,
)
from crosslens.core.market.forecast.evidence import Evidence, gather

_BAND = COVERAGES.index(0.9)
# COVERAGES on a log scale. The tail is a straight line there, so the last two points extend to any probability.
_DEPTHS = (0.0, *(-log(1 - coverage) for coverage in COVERAGES))
_LARGEST_LOG_MOVE = log(MAX_PRICE)


@dataclass(frozen=True, slots=True)
class Forecast:
    """A probability distribution for a price. `assumed` has a sentence for each input that was missing."""

    centre: float
    half_widths: tuple[float, ...]  # In basis points, one for each of COVERAGES.
    assumed: tuple[str, ...] = ()

    def quantile(self, p: float) -> Price:
        """The price that the outcome stays under with probability `p`. It is not rounded to a tick."""
        if not 0 < p < 1:
            raise InputError(f"a probability must lie between 0 and 1, not {p}.")
        depth, widths = -log(2 * min(p, 1 - p)), (0.0, *self.half_widths)
        tail_slope = (widths[-1] - widths[-2]) / (_DEPTHS[-1] - _DEPTHS[-2])
        width = float(np.interp(depth, _DEPTHS, widths)) + tail_slope * max(depth - _DEPTHS[-1], 0)
        move = copysign(min(width / BASIS_POINTS, _LARGEST_LOG_MOVE), p - 0.5)
        return max(MIN_PRICE, min(round(self.centre * exp(move)), MAX_PRICE))

    @property
    def low(self) -> Price:
        return self.quantile(0.05)

    @property
    def median(self) -> Price:
        return self.quantile(0.5)

    @property
    def high(self) -> Price:
        return self.quantile(0.95)

    def moved(self, by: Price) -> "Forecast":
        return replace(self, centre=max(self.centre + by, MIN_PRICE))

    def in_ticks(self) -> tuple[Price, Price, Price]:
        """Round the low, the median and the high to ticks, for display. The range is rounded outward."""
        return floor_to_tick(self.low), round_to_tick(self.median), ceil_to_tick(self.high)


class _Move(NamedTuple):
    """A distribution of moves from the anchor, in basis points."""

    centre: float
    half_widths: NDArray[np.float64]


def forecast_close(
    indicators: Sequence[Indicator], at: Time, close: Time, until: Time | None = None
) -> Forecast | None:
    """Forecast the close, or the near price at `until`, from the closing indicators at or before `at`.

    None if none of them has a price. Until near prices are published, the reference price stands for them.
    """
    if until is not None and until < at:
        raise InputError(f"a forecast made at {format_time(at)} cannot be for {format_time(until)}, which is earlier.")
    evidence = gather(indicators, at)
    return None if evidence is None else predict(shipped(), evidence, close, until)


def predict(model: Coefficients, evidence: Evidence, close: Time, until: Time | None = None) -> Forecast:
    """Forecast the close, or the near price at `until`, with a given model.

    The time ahead is counted from the latest indicator, so an old indicator gives a wider range.
    """
    start = max(close - evidence.at, 0) / SECOND
    end = 0 if until is None else max(close - until, 0) / SECOND
    data_ends = model.rows[-1].end
    centre, widths = _fitted_move(model, evidence, start, max(end, data_ends))
    if end < data_ends:
        # No data covers the last minute. It is taken to be as volatile as the one before, with no drift.
        row = next(row for row in model.rows if (row.start, row.end) == (LATE_ORDERS_UNTIL, data_ends) and row.has_near)
        # Late orders will have undone an earlier near price by then, so its gap must not widen this minute.
        then = evidence if start <= LATE_ORDERS_UNTIL else replace(evidence, near_gap=None)
        minute = _row_move(model, then, row).half_widths
        widths = np.hypot(widths, minute * sqrt((min(start, data_ends) - end) / (row.start - row.end)))
        if until is None:
            # The print may fall on either side of the quote.
            bounce = max(model.usual.spread_of(evidence) / 2, evidence.tick)
            widths = np.hypot(widths, minute / minute[_BAND] * bounce)
    price = evidence.anchor * exp(centre / BASIS_POINTS)
    return Forecast(price, tuple(widths.tolist()), _assumptions(model, evidence, start))


def _fitted_move(model: Coefficients, evidence: Evidence, start: float, end: float) -> _Move:
    has_near = evidence.near_gap is not None
    # Before NEAR_FROM, rows exist only without a near price, and give it no weight.
    rows = [row for row in model.rows if row.has_near == has_near or row.start > NEAR_FROM]
    now = _Move(evidence.near_gap or 0.0, np.zeros(len(COVERAGES)))
    is_now_known = has_near or start > NEAR_FROM

    def move_to(fitted_end: float) -> _Move:
        if fitted_end == start and is_now_known:
            return now
        by_start: dict[float, Row] = {row.start: row for row in rows if row.end == fitted_end}
        arrived = [fitted_end] if has_near or fitted_end > NEAR_FROM else []
        move = _between(
            [*by_start, *arrived], start, lambda at: _row_move(model, evidence, by_start[at]) if at in by_start else now
        )
        return _Move(move.centre, move.half_widths * sqrt(max(start / max(by_start), 1)))

    ends: list[float] = [each for each in dict.fromkeys(row.end for row in rows) if each < start]
    if is_now_known:
        ends.insert(0, start)
    return _between(ends or [rows[-1].end], end, move_to)


def _row_move(model: Coefficients, evidence: Evidence, row: Row) -> _Move:
    signals, scale = terms(evidence, model.usual, row.start, row.end)
    centre = sum(weight * signal for weight, signal in zip(row.weights, signals, strict=True))
    return _Move(centre, np.multiply(row.errors, scale))


def _between(times: list[float], time: float, move_at: Callable[[float], _Move]) -> _Move:
    """Interpolate a move's centre and variance at `time`. `times` count down, and beyond them the nearest is used."""
    before = min((each for each in times if each >= time), default=times[0])
    after = max((each for each in times if each <= time), default=times[-1])
    if before == after:
        return move_at(before)
    share, first, second = (before - time) / (before - after), move_at(before), move_at(after)
    variances = (1 - share) * first.half_widths**2 + share * second.half_widths**2
    return _Move((1 - share) * first.centre + share * second.centre, np.sqrt(variances))


def _assumptions(model: Coefficients, evidence: Evidence, start: float) -> tuple[str, ...]:
    assumed = []
    if not evidence.has_reference:
        stand_in = "near price" if evidence.midpoint_gap is None else "midpoint"
        assumed.append(f"No reference price: the {stand_in} stands in for it.")
    if evidence.spread is None:
        assumed.append(f"No quote: a spread of {model.usual.spread:.1f} bp is assumed, or one tick if that is more.")
    if not evidence.moves:
        assumed.append("No earlier indicators: the usual volatility for the spread is assumed.")
    if evidence.near_gap is None and start <= NEAR_FROM:
        assumed.append("No near price: the forecast rests on the reference price and the imbalance.")
    if evidence.near_gap is not None and start > NEAR_FROM:
        assumed.append("A near price this early is from older rules: the stock is assumed to close as in 2025.")
    return tuple(assumed)
