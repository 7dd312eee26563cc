"""How a close's orders are shared among the kinds of flow."""

from typing import NamedTuple

from crosslens.core.exchange.model.scenario import MAX_EVENTS
from crosslens.core.market.simulation.rng import split

LEAST_CONTINUOUS = 100


class Mix(NamedTuple):
    depth: int
    continuous: int
    market_on_close: int
    limit_on_close: int
    standing_io: int
    answers: int

    @staticmethod
    def of(orders: int) -> "Mix":
        """A continuous order needs about one cancel, so near the event limit LOC orders take the place of most."""
        mix = Mix(*split(orders, _PERCENT))
        excess = max(mix.continuous - max(MAX_EVENTS - orders, LEAST_CONTINUOUS), 0)
        return mix._replace(continuous=mix.continuous - excess, limit_on_close=mix.limit_on_close + excess)


_PERCENT = Mix(depth=16, continuous=35, market_on_close=11, limit_on_close=24, standing_io=1, answers=13)
