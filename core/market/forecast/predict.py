"""Turning the evidence and the fitted rows into a distribution of prices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import copysign, exp, hypot, log, sqrt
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
from crosslens.core.market.forecast.cautions import assumptions, warnings
from crosslens.core.market.forecast.coefficients import (
    COVERAGES,
    LATE_ORDERS_UNTIL,
    NEAR_FROM,
    Coefficients,
    Moves,
    Row,
    shipped,
    terms,
)
from crosslens.core.market.forecast.evidence import Evidence, gather
from crosslens.core.market.forecast.liquidity import PRINTS_SEEN_AT, inputs_of

_BAND = COVERAGES.index(0.9)
# COVERAGES on a log scale. The tail is a straight line there, so the last two points extend to any probability.
_DEPTHS = (0.0, *(-log(1 - coverage) for coverage in COVERAGES))
_LARGEST_LOG_MOVE = log(MAX_PRICE)


@dataclass(frozen=True, slots=True)
class Forecast:
    """A probability distribution for a price.

    `assumed` has a sentence for each input that was missing, and `warnings` for each reason to doubt the range.
    """

    centre: float
    half_widths: tuple[float, ...]  # In basis points, one for each of COVERAGES.
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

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
    indicators: Sequence[Indicator], at: Time, close: Time, until: Time | None = None, *, is_etp: bool = False
) -> Forecast | None:
    """Forecast the close, or the near price at `until`, from the closing indicators at or before `at`.

    None if none of them has a price. Until near prices are published, the reference price stands for them.
    """
    if until is not None and until < at:
        raise InputError(f"a forecast made at {format_time(at)} cannot be for {format_time(until)}, which is earlier.")
    evidence = gather(indicators, at)
    return None if evidence is None else predict(shipped(), evidence, close, until, is_etp=is_etp)


def predict(
    model: Coefficients, evidence: Evidence, close: Time, until: Time | None = None, *, is_etp: bool = False
) -> Forecast:
    """Forecast the close, or the near price at `until`, with a given model.

    The time ahead is counted from the latest indicator, so an old indicator gives a wider range.
    """
    moves, bands = model.moves, model.bands
    start = max(close - evidence.at, 0) / SECOND
    paired_dollars = moves.growth.paired_dollars(evidence, start)
    spread = evidence.spread
    if spread is None:
        spread = moves.usual.spread if is_etp else bands.spread(*inputs_of(evidence, paired_dollars))
    quoted = replace(evidence, spread=min(spread, bands.widest_spread))
    centre, widths = _move(moves, quoted, start, None if until is None else max(close - until, 0) / SECOND)
    # Liquid stocks give the band its shape over time. Real prints say how wide it is for a stock like this one.
    due = bands.half_width(evidence, paired_dollars, moves.market_move, is_etp=is_etp)
    widths = widths * (due / _half_width_when_prints_were_seen(moves, quoted))
    if until is None:
        widths = widths * max(evidence.tick / widths[_BAND], 1)
    return Forecast(
        evidence.anchor * exp(centre / BASIS_POINTS),
        tuple(widths.tolist()),
        assumptions(evidence, start),
        warnings(model, evidence, paired_dollars, is_etp=is_etp),
    )


def _move(model: Moves, evidence: Evidence, start: float, end: float | None) -> _Move:
    """Forecast a liquid stock's move to the near price at `end`, or with None to the print."""
    data_ends, left = model.rows[-1].end, end or 0
    centre, widths = _fitted_move(model, evidence, start, max(left, data_ends))
    if left < data_ends:
        # No indicator in the data covers the last minute. It is the minute before, scaled up, with no drift.
        row = _row(model, LATE_ORDERS_UNTIL, has_near=True)
        # Late orders will have undone an earlier near price by then, so its gap must not widen this minute.
        then = evidence if start <= LATE_ORDERS_UNTIL else replace(evidence, near_gap=None)
        minute = _row_move(model, then, row).half_widths * model.last_minute
        widths = np.hypot(widths, minute * sqrt((min(start, data_ends) - left) / (row.start - row.end)))
        if end is None:
            widths = np.hypot(widths, minute / minute[_BAND] * _bounce(model, evidence))
    return _Move(centre, widths)


def _half_width_when_prints_were_seen(model: Moves, evidence: Evidence) -> float:
    """Work out the 90% half-width that `_move` gives this spread from a lone indicator at PRINTS_SEEN_AT."""
    scale = model.usual.scale_of(replace(evidence, squared_moves=0, moves=0))
    until_last_minute = _row(model, PRINTS_SEEN_AT, has_near=False).errors[_BAND]
    last_minute = _row(model, LATE_ORDERS_UNTIL, has_near=True).errors[_BAND] * model.last_minute
    return hypot(scale * until_last_minute, scale * last_minute, _bounce(model, evidence))


def _bounce(model: Moves, evidence: Evidence) -> float:
    """The print may fall on either side of the quote, which adds this to each side of the 90% band."""
    return max(model.usual.spread_of(evidence) / 2, evidence.tick)


def _row(model: Moves, start: int, *, has_near: bool) -> Row:
    """Find the regression from `start` to the end of the data. Those rows come last."""
    return next(row for row in reversed(model.rows) if row.start == start and row.has_near == has_near)


def _fitted_move(model: Moves, evidence: Evidence, start: float, end: float) -> _Move:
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


def _row_move(model: Moves, evidence: Evidence, row: Row) -> _Move:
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
