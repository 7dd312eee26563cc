"""Where each part of the picture goes, and how prices, times and shares map onto it."""

import math
from dataclasses import dataclass
from enum import Flag, auto
from typing import TypeVar

from crosslens.core.exchange.model.lesson import Term
from crosslens.core.picture.shapes import Box, Floats, Range
from crosslens.core.picture.subject import Overlays, Subject

_Values = TypeVar("_Values", float, Floats)

HEADING, RULER, LANE = 21.0, 18.0, 12.0

_GUTTER, _GAP, _EDGE = 58.0, 6.0, 4.0
_RAIL, _TALLEST_PLOT = 18.0, 64.0
_LEAST_FOR_LANES, _LEAST_FOR_TWO, _FIGURES_ALONE = 440, 560, 190


class Parts(Flag):
    """`HISTORY` brings the paired and imbalance plots with it."""

    HISTORY = auto()
    CURVES = auto()
    FIGURES = auto()
    NO_LANES = auto()
    ALL = HISTORY | CURVES | FIGURES


@dataclass(frozen=True)
class Scale:
    """Maps values from `low` to `high` onto pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: _Values) -> _Values:
        return self.start + (value - self.low) * ((self.end - self.start) / (self.high - self.low))

    def value_at(self, pixel: float) -> float:
        return self.low + (pixel - self.start) * (self.high - self.low) / (self.end - self.start)

    def ticks(self, apart: float, least: float = 1) -> list[int]:
        """Round values that are at least `apart` pixels from each other."""
        step = round_step(max((self.high - self.low) * apart / abs(self.end - self.start), least))
        return list(range(math.ceil(self.low / step) * step, math.floor(self.high) + 1, step))


def round_step(least: float) -> int:
    power: int = 10 ** max(math.floor(math.log10(max(least, 1))), 0)
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def across(box: Box, span: Range) -> Scale:
    return Scale(*span, box.left, box.right)


def up(box: Box, span: Range) -> Scale:
    return Scale(*span, box.bottom, box.top)


@dataclass(frozen=True)
class Plan:
    """The box of each part that is drawn. `prices` takes in the history and the curves, which share an axis.

    The `rail` runs under the history, for the orders that have no price."""

    whole: Box
    prices: Box
    history: Box | None = None
    curves: Box | None = None
    paired: Box | None = None
    imbalance: Box | None = None
    lanes: Box | None = None
    figures: Box | None = None
    rail: Box | None = None

    @property
    def timed(self) -> list[Box]:
        """The parts that share the time axis, from the top down."""
        return [box for box in (self.history, self.rail, self.paired, self.imbalance, self.lanes) if box]


def parts_for(subject: Subject, wanted: Parts, width: float, overlays: Overlays) -> Parts:
    """Leave out the parts that have nothing to show. A narrow picture keeps the curves."""
    view, is_answered = subject.view, overlays.by_the_close is not None
    if is_answered:
        wanted |= Parts.CURVES
    if Parts.HISTORY | Parts.CURVES in wanted:
        if view.why_concealed or width < _LEAST_FOR_TWO:
            return Parts.CURVES
        has_curves = is_answered or any(curve.total[-1] for curve in subject.book.interest.curves)
        if view.day.published and not has_curves:
            return wanted & ~Parts.CURVES
    return wanted if Parts.HISTORY in wanted else Parts.CURVES


def plan(subject: Subject, parts: Parts, width: float, height: float) -> Plan:
    width, height = max(width, 200), max(height, 120)
    whole, left, right, floor = Box(0, 0, width, height), _GUTTER, width - _EDGE, height - RULER
    if Parts.HISTORY not in parts:
        curves = Box(left, HEADING, right, floor)
        return Plan(whole, curves, curves=curves)
    has_figures = Parts.FIGURES in parts and width >= _LEAST_FOR_TWO
    split = right - _FIGURES_ALONE * has_figures
    if Parts.CURVES in parts:
        split = round(left + 0.58 * (right - left))
    lanes = None
    if height >= _LEAST_FOR_LANES and Parts.NO_LANES not in parts:
        lanes = Box(left, floor - 4 * LANE, split, floor)
        floor = lanes.top - _GAP
    plots: dict[Term, Box] = {}
    for term in (Term.IMBALANCE, Term.PAIRED):
        if term in subject.terms:
            tall = min(max(0.095 * height, min(42, 0.13 * height)), _TALLEST_PLOT)
            plots[term] = Box(left, floor - round(tall), split, floor)
            floor = plots[term].top - _GAP
    has_rail = subject.book.whole and not subject.view.day.published
    floor -= _RAIL * has_rail
    if has_figures and Parts.CURVES in parts:
        floor = min(floor, height - min(96, 0.4 * height))
    rail = Box(left, floor + 2, split, floor + 2 + _RAIL) if has_rail else None
    history = Box(left, HEADING, split, floor)
    beside = Box(split + _GAP, HEADING, right, floor) if Parts.CURVES in parts else None
    figures = Box(split + 2 * _GAP, floor + RULER + 2 if beside else 0, right, height - 2) if has_figures else None
    prices = Box(left, HEADING, right if beside else split, floor)
    paired, imbalance = plots.get(Term.PAIRED), plots.get(Term.IMBALANCE)
    return Plan(whole, prices, history, beside, paired, imbalance, lanes, figures, rail)


def bare_plan(parts: Parts, width: float, height: float) -> Plan:
    """A plan with no room for words, for a thumbnail."""
    whole = Box(0, 0, width, height)
    if Parts.HISTORY not in parts:
        return Plan(whole, whole, curves=whole)
    if Parts.CURVES not in parts:
        return Plan(whole, whole, whole)
    split = round(0.62 * width)
    return Plan(whole, whole, Box(0, 0, split, height), Box(split + 2, 0, width, height))
