"""How a close's orders are shared among the kinds of flow."""

from typing import NamedTuple

from crosslens.core.analysis.generator.dice import split


class Mix(NamedTuple):
    depth: int
    continuous: int
    market_on_close: int
    limit_on_close: int
    standing_io: int
    answers: int

    @staticmethod
    def of(orders: int) -> "Mix":
        return Mix(*split(orders, _PERCENT))


_PERCENT = Mix(depth=16, continuous=35, market_on_close=11, limit_on_close=24, standing_io=1, answers=13)
