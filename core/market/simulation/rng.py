"""Random draws that come out the same on every platform and Python version.

Only `Random.random` is promised never to change, and only + - * / and the square root are exactly rounded everywhere.
So nothing in the generator takes a logarithm or a power of a float, or calls `sum` on floats.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from random import Random

from crosslens.core.exchange.model.orders import SIDES, Side
from crosslens.core.exchange.model.times import SECOND, Time

MILLISECOND: Time = SECOND // 1_000


class Rng:
    def __init__(self, seed: int, purpose: str) -> None:
        self.uniform = Random(f"{purpose} {seed}").random

    def normal(self) -> float:
        """Bell-shaped, with mean 0 and deviation 1, and never beyond 3."""
        return 2 * (self.uniform() + self.uniform() + self.uniform()) - 3

    def factor(self, spread: float) -> float:
        """A multiplier with median 1. Its deviation is about `spread`, and doubling is as likely as halving."""
        step = self.normal() * spread / 2
        root = 1 + abs(step)
        return root * root if step > 0 else 1 / (root * root)

    def side(self) -> Side:
        return SIDES[self.uniform() < 0.5]

    def strata(self, count: int) -> list[float]:
        """One draw from each of `count` equal parts of 0 to 1, in random order: spread evenly, but not regularly."""
        drawn = [(self.uniform(), (part + self.uniform()) / count) for part in range(count)]
        return [value for _, value in sorted(drawn)]

    def times(self, count: int, start: Time, end: Time) -> list[Time]:
        """Rising times from `start` to just before `end`, whole milliseconds after `start`."""
        span = (end - start) // MILLISECOND
        return [start + int((part + self.uniform()) / count * span) * MILLISECOND for part in range(count)]


def split(total: int, weights: Sequence[float]) -> list[int]:
    """Whole numbers in proportion to `weights` that add up to `total` exactly."""
    reached = list(accumulate(weights, initial=0.0))
    if not reached[-1]:
        return [0] * len(weights)
    return [high - low for low, high in pairwise(round(total * (weight / reached[-1])) for weight in reached)]
