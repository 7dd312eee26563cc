"""The forecast's fitted coefficients, and the signals that they multiply."""

from functools import cache
from importlib.resources import files
from math import sqrt

import msgspec
from msgspec import Struct

from crosslens.core.market.forecast.evidence import Evidence
from crosslens.core.market.forecast.liquidity import Bands, Growth

# The probabilities for which ranges are fitted. Ranges are symmetric, as a few days of data cannot show a skew.
COVERAGES = (0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99)
# In seconds before the close: when near prices begin, and when late orders end.
NEAR_FROM = 300
LATE_ORDERS_UNTIL = 120

_GAP_LIMIT = 20
_FOLLOWED_GAP_LIMIT = 2_000
_WIDENING_BY_GAP = 0.1
_USUAL_MOVES = 2


class Usual(Struct, frozen=True):
    """A liquid stock's spread and volatility, used when nothing better is known."""

    spread: float
    volatility_by_root_spread: float

    def spread_of(self, evidence: Evidence) -> float:
        return max(self.spread if evidence.spread is None else evidence.spread, evidence.tick)

    def scale_of(self, evidence: Evidence) -> float:
        """Estimate how far this stock tends to move, in basis points. Errors are fitted as multiples of this."""
        root_spread = sqrt(self.spread_of(evidence))
        usual = _USUAL_MOVES * (self.volatility_by_root_spread * root_spread) ** 2
        volatility = sqrt((evidence.squared_moves + usual) / (evidence.moves + _USUAL_MOVES))
        return root_spread + volatility / 2 + 0.5


class Row(Struct, frozen=True):
    """One regression: how the price moves from `start` to `end`, both in seconds before the close.

    `weights` multiply the signals from `terms`. `errors` has the half-width of the range for each of COVERAGES.
    """

    start: int
    end: int
    has_near: bool
    weights: tuple[float, ...]
    errors: tuple[float, ...]


class Moves(Struct, frozen=True):
    """How liquid stocks move as the close nears. `rows` run in time order, by `end` and then by `start`."""

    usual: Usual
    last_minute: float  # How far prices move in the last minute, as a multiple of the minute before.
    market_move: float  # Half the 90% band, in bp, of the whole market's move from PRINTS_SEEN_AT to the close.
    growth: Growth
    rows: tuple[Row, ...]


class Liquid(Struct, frozen=True):
    """The edges of the liquid stocks to which `Moves` is fitted. A stock beyond one gets a warning."""

    least_paired_dollars: float
    lowest_price: float  # In dollars.
    widest_spread: float  # In basis points.


class Coefficients(Struct, frozen=True):
    """The whole fitted model."""

    bands: Bands
    liquid: Liquid
    moves: Moves


def terms(evidence: Evidence, usual: Usual, start: int, end: int) -> tuple[tuple[float, float, float], float]:
    """Work out a regression's three signals (imbalance, near price, midpoint) and the scale of its errors."""
    scale, near_gap = usual.scale_of(evidence), evidence.near_gap or 0.0
    # Late orders pull a distant near price back just before their cut-off, so a forecast across it caps the gap.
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
