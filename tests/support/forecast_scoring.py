"""Judging the forecast on days and stocks that it was not fitted to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crosslens.core.exchange.model.times import SECOND
from crosslens.core.market.forecast.coefficients import Coefficients
from crosslens.core.market.forecast.evidence import Evidence, gap
from crosslens.core.market.forecast.liquidity import PRINTS_SEEN_AT
from crosslens.core.market.forecast.predict import predict
from support.forecast_training import ENDS, Day, Print, Track, fit_bands, fit_liquid, fit_moves

# Seconds before the close: 15:50, 15:54:50, 15:55, 15:57 and 15:58.
JUDGED_AT = (600, 310, 300, 180, 120)

_END = ENDS[-1]
_MISS_PENALTY = 20
_FOLDS = 10


class Trial(NamedTuple):
    """One forecast and its outcome, in basis points from the reference price."""

    day: str
    start: int
    low: float
    median: float
    high: float
    outcome: float
    flat: float  # The half-width of the band round the reference that held 90% of the outcomes that were fitted.


@dataclass(frozen=True)
class Score:
    """Means over some trials. An interval score is the band's width plus 20 times any miss."""

    coverage: float
    half_width: float
    error: float
    reference_error: float
    interval: float
    flat_interval: float


def fit(days: Sequence[Day], prints: Sequence[Print]) -> Coefficients:
    return Coefficients(fit_bands(prints), fit_liquid(days), fit_moves(days))


def without_each_day(days: Mapping[str, Day], prints: Sequence[Print]) -> dict[str, Coefficients]:
    return {name: fit([day for other, day in days.items() if other != name], prints) for name in days}


def day_trials(
    days: Mapping[str, Day],
    models: Mapping[str, Coefficients],
    shown: Callable[[Evidence], Evidence] = lambda evidence: evidence,
) -> list[Trial]:
    """Forecast each day's last near price with the model that left it out. `shown` may withhold some evidence."""
    trials = []
    for name, day in days.items():
        others = [track for other in days if other != name for track in days[other].tracks]
        for start in JUDGED_AT:
            flat = float(np.quantile([abs(_outcome(each, start)) for each in others if start in each], 0.9))
            for track in (each for each in day.tracks if start in each):
                known = track[start]
                close = known.at + start * SECOND
                forecast = predict(models[name], shown(known), close, close - _END * SECOND)
                trials.append(Trial(name, start, *_band(forecast, known), _outcome(track, start), flat))
    return trials


def print_trials(model: Coefficients, prints: Sequence[Print], *, with_quote: bool) -> list[Trial]:
    """Forecast each print, in order, with bands that are fitted without it and a tenth of the others."""
    trials = {}
    for fold in range(_FOLDS):
        others = [each for index, each in enumerate(prints) if index % _FOLDS != fold]
        fitted = Coefficients(fit_bands(others), model.liquid, model.moves)
        for index in range(fold, len(prints), _FOLDS):
            known, move, is_etp = prints[index]
            flat = float(np.quantile([abs(each.move) for each in others if each.is_etp == is_etp], 0.9))
            shown = known if with_quote else replace(known, spread=None)
            forecast = predict(fitted, shown, known.at + PRINTS_SEEN_AT * SECOND, is_etp=is_etp)
            trials[index] = Trial("", PRINTS_SEEN_AT, *_band(forecast, known), move, flat)
    return [trials[index] for index in range(len(prints))]


def _band(forecast, known: Evidence) -> list[float]:
    return [gap(each, known.anchor) for each in (forecast.low, forecast.median, forecast.high)]


def score(trials: Sequence[Trial]) -> Score:
    low, median, high, outcome, flat = np.array([trial[2:] for trial in trials]).T
    miss = np.maximum(low - outcome, 0) + np.maximum(outcome - high, 0)
    return Score(
        coverage=float(np.mean(miss == 0)),
        half_width=float(np.median(high - low)) / 2,
        error=float(np.mean(abs(outcome - median))),
        reference_error=float(np.mean(abs(outcome))),
        interval=float(np.mean(high - low + _MISS_PENALTY * miss)),
        flat_interval=float(np.mean(2 * flat + _MISS_PENALTY * np.maximum(abs(outcome) - flat, 0))),
    )


def _outcome(track: Track, start: int) -> float:
    return gap(track[_END].anchor, track[start].anchor) + (track[_END].near_gap or 0.0)
