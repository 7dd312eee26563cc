"""The fitted numbers, and the terms that they multiply."""

from functools import cache
from importlib.resources import files
from math import sqrt

import msgspec
from msgspec import Struct

from crosslens.core.market.forecast.evidence import Evidence

# The shares of outcomes that a row's `errors` hold. Errors are taken as symmetric: a few days cannot show a skew.
COVERAGES = (0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99)
# These count seconds before the close.
NEAR_FROM = 300
LATE_ORDERS_UNTIL = 120

_GAP_LIMIT = 20
_FOLLOWED_GAP_LIMIT = 2_000
_WIDENING_BY_GAP = 0.1
_USUAL_MOVES = 2


class Usual(Struct, frozen=True):
    """The median stock, which stands in for a quote or a history that is not given."""

    spread: float
    volatility_by_root_spread: float

    def spread_of(self, evidence: Evidence) -> float:
        return max(self.spread if evidence.spread is None else evidence.spread, evidence.tick)

    def scale_of(self, evidence: Evidence) -> float:
        """The unit, in basis points, in which one stock's errors are like another's."""
        root_spread = sqrt(self.spread_of(evidence))
        usual = _USUAL_MOVES * (self.volatility_by_root_spread * root_spread) ** 2
        volatility = sqrt((evidence.squared_moves + usual) / (evidence.moves + _USUAL_MOVES))
        return root_spread + volatility / 2 + 0.5


class Row(Struct, frozen=True):
    """The regression from one time to a later one, both in seconds before the close."""

    start: int
    end: int
    has_near: bool
    weights: tuple[float, ...]
    errors: tuple[float, ...]


class Coefficients(Struct, frozen=True):
    """`rows` run in time order, by `end` and then by `start`."""

    usual: Usual
    rows: tuple[Row, ...]


def terms(evidence: Evidence, usual: Usual, start: int, end: int) -> tuple[tuple[float, float, float], float]:
    """The three signals that a row weighs, and the scale of its errors."""
    scale, near_gap = usual.scale_of(evidence), evidence.near_gap or 0.0
    # Late orders undo a far-off near price just before their cut-off. On either side of that, it tends to stay.
    is_followed = not start > LATE_ORDERS_UNTIL >= end
    near_gap = _clipped(near_gap, _FOLLOWED_GAP_LIMIT if is_followed else _GAP_LIMIT)
    signals = evidence.pressure * scale, near_gap, _clipped(evidence.midpoint_gap or 0.0, _GAP_LIMIT)
    return signals, scale + _WIDENING_BY_GAP * max(abs(near_gap) - _GAP_LIMIT, 0)


@cache
def shipped() -> Coefficients:
    data = files("crosslens.resources").joinpath("forecast/coefficients.json").read_bytes()
    return msgspec.json.decode(data, type=Coefficients)


def _clipped(value: float, limit: float) -> float:
    return max(-limit, min(value, limit))
