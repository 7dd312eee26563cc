"""Fitting the coefficients to real closes."""

import csv
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import sqrt
from statistics import NormalDist, mean, median
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.prices import DOLLAR, parse_price
from crosslens.core.exchange.model.published import close_of
from crosslens.core.exchange.model.times import SECOND, parse_time
from crosslens.core.files.feeds.every_symbol import read_every_symbol
from crosslens.core.market.forecast.coefficients import COVERAGES, NEAR_FROM, Liquid, Moves, Row, Usual, terms
from crosslens.core.market.forecast.evidence import Evidence, gap, gather
from crosslens.core.market.forecast.liquidity import PRINTS_SEEN_AT, Bands, Growth, PowerLaw, inputs_of

# Seconds before the close. They are closest round 15:55 and 15:58, where the cut-offs change what an indicator means.
STARTS = (600, 450, 310, 300, 240, 180, 150, 130, 120, 90, 70)
ENDS = (450, 310, 300, 240, 180, 150, 130, 120, 90, 60)

# One stock's evidence on one day, by seconds before the close.
Track: TypeAlias = dict[int, Evidence]

_ROUNDS = 50
_SMALLEST_RESIDUAL = 0.05
_DIGITS = 4
# The share of the data at each end of an input that is too sparse to learn from.
_SPARSE = 0.02


class Day(NamedTuple):
    """One day of Optiver's. The moves sum the sizes of its `target`, if it has one, at 15:58 and at 15:59."""

    tracks: list[Track]
    minute_before: float
    last_minute: float


class Print(NamedTuple):
    """A real print, as a move in bp from the reference price, and the indicator that came before it."""

    known: Evidence
    move: float
    is_etp: bool


def read_day(path) -> Day:
    market = read_every_symbol(path)
    with path.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row.get("target")]
    moves = (sum(abs(float(row["target"])) for row in rows if row["seconds_in_bucket"] == at) for at in ("480", "540"))
    return Day([_track_of(market.indicators(each)) for each in market.symbols], *moves)


def read_prints(path) -> list[Print]:
    with path.open(encoding="utf-8") as file:
        return [_print_of(row) for row in csv.DictReader(file)]


def _print_of(row) -> Print:
    at, reference = parse_time(row["time"]), parse_price(row["reference"])
    sizes = int(row["paired"]), int(row["imbalance"])
    known = gather([Indicator(at, Auction.CLOSE, *sizes, ImbalanceSide(row["side"]), reference)], at)
    # The file gives the quote's width, but not where it stood.
    spread = gap(reference + float(row["spread"]) * DOLLAR, reference) if row["spread"] else None
    return Print(replace(known, spread=spread), gap(parse_price(row["print"]), reference), row["security"] == "etp")


def _track_of(indicators: Sequence[Indicator]) -> Track:
    close = close_of(indicators)
    gathered = {left: gather(indicators, close - left * SECOND) for left in {*STARTS, *ENDS}}
    return {left: evidence for left, evidence in gathered.items() if evidence}


def fit_bands(prints: Sequence[Print]) -> Bands:
    stocks, etps = ([each for each in prints if each.is_etp == is_etp] for is_etp in (False, True))
    inputs = np.array([inputs_of(each.known, each.known.paired_dollars) for each in stocks])
    moves = np.abs([each.move for each in stocks])
    return Bands(
        quoted=_fit_band(inputs, moves),
        unquoted=_fit_band(inputs[:, :2], moves),
        etp=_fit_band(np.array([[each.known.paired_dollars] for each in etps]), np.abs([each.move for each in etps])),
        spread=_fit_spread(inputs[:, :2], inputs[:, 2]),
    )


def _fit_band(inputs, moves) -> PowerLaw:
    """Fit the powers to the mean size of the moves (a gamma regression), and then the level that holds 90% of them."""
    logs, edges = _logs_within_edges(inputs)
    weights = np.linalg.lstsq(logs, np.log(moves + 1))[0]
    for _ in range(_ROUNDS):
        weights += np.linalg.lstsq(logs, moves / np.exp(logs @ weights) - 1)[0] / 2
    # Method "weibull" gives the level that a new move stays under 9 times in 10, however few moves there are.
    level = np.quantile(moves / np.exp(logs[:, 1:] @ weights[1:]), 0.9, method="weibull")
    return PowerLaw(_rounded([level])[0], _rounded(weights[1:]), *edges)


def _fit_spread(inputs, spreads) -> PowerLaw:
    logs, edges = _logs_within_edges(inputs)
    weights = _least_absolute_errors(logs, np.log(spreads))
    return PowerLaw(_rounded(np.exp(weights[:1]))[0], _rounded(weights[1:]), *edges)


def _logs_within_edges(inputs):
    lowest, highest = np.quantile(inputs, (_SPARSE, 1 - _SPARSE), axis=0)
    logs = np.log(np.clip(inputs, lowest, highest))
    return np.column_stack([np.ones(len(logs)), logs]), (_rounded(lowest), _rounded(highest))


def fit_liquid(days: Sequence[Day]) -> Liquid:
    known = [track[PRINTS_SEEN_AT] for day in days for track in day.tracks if PRINTS_SEEN_AT in track]
    _, (lowest, highest) = _logs_within_edges(np.array([inputs_of(each, each.paired_dollars) for each in known]))
    return Liquid(lowest[0], lowest[1], highest[2])


def fit_moves(days: Sequence[Day]) -> Moves:
    tracks = [track for day in days for track in day.tracks]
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
    last_minute = sum(day.last_minute for day in days) / sum(day.minute_before for day in days)
    return Moves(usual, *_rounded([last_minute, _market_move(days)]), _fit_growth(tracks), tuple(rows))


def _market_move(days: Sequence[Day]) -> float:
    """Take the mean move of all a day's stocks as a random walk, and give its 90% half-width from PRINTS_SEEN_AT."""
    times = (*STARTS, ENDS[-1])
    squares = [
        mean(gap(track[end].anchor, track[start].anchor) for track in day.tracks if start in track) ** 2
        for day in days
        for start, end in pairwise(times)
    ]
    variance_a_second = sum(squares) / (len(days) * (times[0] - times[-1]))
    return NormalDist().inv_cdf(0.95) * sqrt(variance_a_second * PRINTS_SEEN_AT)


def _fit_growth(tracks: Sequence[Track]) -> Growth:
    paired = [track for track in tracks if STARTS[0] in track and track[PRINTS_SEEN_AT].paired_dollars]
    times = tuple(sorted(STARTS))
    multiples = [
        median(each[at].paired_dollars / each[PRINTS_SEEN_AT].paired_dollars for each in paired) for at in times
    ]
    return Growth(times, _rounded(multiples))


def _rounded(values) -> tuple[float, ...]:
    return tuple(round(float(value), _DIGITS) for value in values)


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
    return Row(start, end, has_near, _rounded(weights), _rounded(errors))


def _least_absolute_errors(inputs: NDArray[np.float64], moves: NDArray[np.float64]) -> NDArray[np.float64]:
    """Median regression by reweighted least squares. It adds no intercept, which would learn these days' drift."""
    emphasis = np.ones(len(moves))
    for _ in range(_ROUNDS):
        weights = np.linalg.lstsq(inputs * emphasis[:, None], moves * emphasis)[0]
        emphasis = np.maximum(np.abs(moves - inputs @ weights), _SMALLEST_RESIDUAL) ** -0.5
    return np.asarray(weights, np.float64)
