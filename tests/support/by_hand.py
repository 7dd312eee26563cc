"""A student who follows the course's words to the letter, tick by tick, and knows nothing of the engine."""

from typing import NamedTuple

CENT = 100


class Row(NamedTuple):
    """A line of a book. `limit` is in ten-thousandths of a dollar, and None for any price."""

    buys: bool
    kind: str
    shares: int
    limit: int | None

    def willing(self, price):
        return self.limit is None or (self.limit >= price if self.buys else self.limit <= price)


class Worked(NamedTuple):
    price: int
    shares: int
    step: str


def total(rows, price, buys, kinds=None):
    return sum(r.shares for r in rows if r.buys == buys and r.willing(price) and (kinds is None or r.kind in kinds))


def can_trade(rows, price):
    return min(total(rows, price, True), total(rows, price, False))


def imbalance(rows, price, waiting):
    return max(0, *(total(rows, price, buys, waiting) - total(rows, price, not buys) for buys in (True, False)))


def fills(rows, price):
    """Market orders first, then the best limits, then in the order of the rows."""
    filled = [0] * len(rows)
    for buys in (True, False):
        left, sign = can_trade(rows, price), -1 if buys else 1
        queue = [at for at, row in enumerate(rows) if row.buys == buys and row.willing(price)]
        for at in sorted(queue, key=lambda at: (rows[at].limit is not None, sign * (rows[at].limit or 0))):
            filled[at] = min(rows[at].shares, left)
            left -= filled[at]
    return filled


def passes_over(rows, price):
    """Step C. Its words are pinned beside the test that follows them."""
    return any(
        row.limit not in (None, price) and row.willing(price) and filled < row.shares
        for row, filled in zip(rows, fills(rows, price), strict=True)
    )


def work_out(rows, midpoint, allowed=None, waiting=("MOC", "LOC", "MOO", "LOO")):
    """Steps A to E. `waiting` are the kinds of order that count toward an imbalance."""
    limits = [row.limit for row in rows if row.limit] + [midpoint]
    low, high = allowed or (min(limits), max(limits))
    everything = {*limits, *(each // CENT * CENT + ticks * CENT for each in limits for ticks in (-1, 0, 1))}
    everything |= {low, high}

    def choose(tied):
        most = max(can_trade(rows, price) for price in tied)
        if len(tied := [price for price in tied if can_trade(rows, price) == most]) == 1:
            return Worked(tied[0], most, "A")
        least = min(imbalance(rows, price, waiting) for price in tied)
        if len(tied := [price for price in tied if imbalance(rows, price, waiting) == least]) == 1:
            return Worked(tied[0], most, "B")
        if len(tied := [price for price in tied if not passes_over(rows, price)]) == 1:
            return Worked(tied[0], most, "C")
        return Worked(min(tied, key=lambda price: abs(price - midpoint)), most, "D")

    worked = choose(sorted(everything))
    if allowed and not low <= worked.price <= high:
        return choose(sorted(price for price in everything if low <= price <= high))._replace(step="E")
    return worked
