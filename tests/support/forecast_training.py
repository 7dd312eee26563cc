"""Fitting the coefficients to real closes."""

from collections.abc import Sequence
from dataclasses import replace
from math import sqrt
from statistics import median
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.published import close_of
from crosslens.core.exchange.model.times import SECOND
from crosslens.core.market.forecast.coefficients import COVERAGES, NEAR_FROM, Coefficients, Row, Usual, terms
from crosslens.core.market.forecast.evidence import Evidence, gap, gather

# Seconds before the close. They are closest round 15:55 and 15:58, where the cut-offs change what an indicator means.
STARTS = (600, 450, 310, 300, 240, 180, 150, 130, 120, 90, 70)
ENDS = (450, 310, 300, 240, 180, 150, 130, 120, 90, 60)

# One stock's evidence on one day, by seconds before the close.
Track: TypeAlias = dict[int, Evidence]

_ROUNDS = 50
_SMALLEST_RESIDUAL = 0.05
_DIGITS = 4


def track_of(indicators: Sequence[Indicator]) -> Track:
    close = close_of(indicators)
    gathered = {left: gather(indicators, close - left * SECOND) for left in {*STARTS, *ENDS}}
    return {left: evidence for left, evidence in gathered.items() if evidence}


def fit(tracks: Sequence[Track]) -> Coefficients:
    lasts = [track[ENDS[-1]] for track in tracks if ENDS[-1] in track]
    quoted = [(each.spread, each.squared_moves / each.moves) for each in lasts if each.spread and each.moves]
    usual = Usual(
        round(median(spread for spread, _ in quoted), _DIGITS),
        round(median(sqrt(variance / spread) for spread, variance in quoted), _DIGITS),
    )
    rows = (
        _fit_row(tracks, usual, start, end, has_near)
        for end in ENDS
        for start in STARTS
        for has_near in (False, True)
        if start > end and (start <= NEAR_FROM or not has_near)
    )
    return Coefficients(usual, tuple(rows))


def _fit_row(tracks: Sequence[Track], usual: Usual, start: int, end: int, has_near: bool) -> Row:
    table = []
    for track in tracks:
        if start in track and end in track:
            known, later = track[start], track[end]
            signals, scale = terms(known if has_near else replace(known, near_gap=None), usual, start, end)
            move = gap(later.anchor, known.anchor) + (later.near_gap or 0.0)
            table.append([value / scale for value in (*signals, move)])
    inputs, moves = np.array(table)[:, :-1], np.array(table)[:, -1]
    weights = _least_absolute_errors(inputs, moves)
    errors = np.quantile(np.abs(moves - inputs @ weights), COVERAGES)
    return Row(start, end, has_near, tuple(weights.round(_DIGITS).tolist()), tuple(errors.round(_DIGITS).tolist()))


def _least_absolute_errors(inputs: NDArray[np.float64], moves: NDArray[np.float64]) -> NDArray[np.float64]:
    """Median regression by reweighted least squares. It has no intercept, which would learn these days' drift."""
    emphasis = np.ones(len(moves))
    for _ in range(_ROUNDS):
        weights = np.linalg.lstsq(inputs * emphasis[:, None], moves * emphasis)[0]
        emphasis = np.maximum(np.abs(moves - inputs @ weights), _SMALLEST_RESIDUAL) ** -0.5
    return np.asarray(weights, np.float64)
