"""Judging the forecast on days that it was not fitted to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crosslens.core.exchange.model.times import SECOND
from crosslens.core.market.forecast.evidence import Evidence, gap
from crosslens.core.market.forecast.predict import predict
from support.forecast_training import ENDS, Track, fit

# Seconds before the close: 15:50, 15:54:50, 15:55, 15:57 and 15:58.
JUDGED_AT = (600, 310, 300, 180, 120)

_END = ENDS[-1]
_MISS_PENALTY = 20


class Trial(NamedTuple):
    """One forecast and its outcome, in basis points from the reference price."""

    day: str
    start: int
    low: float
    median: float
    high: float
    outcome: float
    flat: float  # The half-width of the band round the reference that held 90% of the other days' outcomes.


@dataclass(frozen=True)
class Score:
    """Means over some trials. An interval score is the band's width plus 20 times any miss."""

    coverage: float
    error: float
    reference_error: float
    interval: float
    flat_interval: float


def held_out_trials(
    days: Mapping[str, Sequence[Track]], shown: Callable[[Evidence], Evidence] = lambda evidence: evidence
) -> list[Trial]:
    """Forecast each day's last near price with a model fitted to the others. `shown` may withhold some evidence."""
    trials = []
    for day, tracks in days.items():
        others = [track for other in days if other != day for track in days[other]]
        model = fit(others)
        for start in JUDGED_AT:
            flat = float(np.quantile([abs(_outcome(each, start)) for each in others if start in each], 0.9))
            for track in (each for each in tracks if start in each):
                known = track[start]
                close = known.at + start * SECOND
                forecast = predict(model, shown(known), close, close - _END * SECOND)
                low, median, high = (gap(each, known.anchor) for each in (forecast.low, forecast.median, forecast.high))
                trials.append(Trial(day, start, low, median, high, _outcome(track, start), flat))
    return trials


def score(trials: Sequence[Trial]) -> Score:
    low, median, high, outcome, flat = np.array([trial[2:] for trial in trials]).T
    miss = np.maximum(low - outcome, 0) + np.maximum(outcome - high, 0)
    return Score(
        coverage=float(np.mean(miss == 0)),
        error=float(np.mean(abs(outcome - median))),
        reference_error=float(np.mean(abs(outcome))),
        interval=float(np.mean(high - low + _MISS_PENALTY * miss)),
        flat_interval=float(np.mean(2 * flat + _MISS_PENALTY * np.maximum(abs(outcome) - flat, 0))),
    )


def _outcome(track: Track, start: int) -> float:
    return gap(track[_END].anchor, track[start].anchor) + (track[_END].near_gap or 0.0)
