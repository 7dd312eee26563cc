"""Shares by lane and price, as numpy arrays with one column for each occupied level."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslens.core.model.orders import BUY, MARKET_PRICE, SELL, Side
from crosslens.core.model.prices import Price
from crosslens.core.rules.ruling import BOOK, DEPTH_ROWS, SLID

Ints: TypeAlias = NDArray[np.int64]

CHANGE_FIELDS = 3  # row, price, change in shares


def as_rows(flat: Sequence[int], fields: int) -> Ints:
    # Packing reads Python integers about three times as fast as numpy does.
    return np.frombuffer(bytearray(struct.Struct(f"{len(flat)}q").pack(*flat)), np.int64).reshape(-1, fields)


@dataclass(frozen=True, eq=False, slots=True)
class Depth:
    """`shares[lane + side, level]`. The first and last level hold the market sells and the market buys."""

    prices: Ints
    shares: Ints

    @staticmethod
    def empty() -> "Depth":
        return Depth(np.array([MARKET_PRICE[SELL], MARKET_PRICE[BUY]], np.int64), np.zeros((DEPTH_ROWS, 2), np.int64))

    def changed(self, changes: Ints) -> "Depth":
        """A copy with these rows of (row, price, change in shares) applied."""
        if not len(changes):
            return self
        rows, prices, shares = changes.T
        levels = self.prices.searchsorted(prices)
        if (self.prices[levels] == prices).all():
            depth = Depth(self.prices, self.shares.copy())
        else:
            depth = self.with_levels(prices)
            levels = depth.prices.searchsorted(prices)
        np.add.at(depth.shares.reshape(-1), rows * len(depth.prices) + levels, shares)
        return depth

    def with_levels(self, wanted: Ints) -> "Depth":
        """A copy that has a column for each wanted price. Other empty columns are dropped on the way."""
        kept = np.asarray(self.shares.any(axis=0))
        kept[[0, -1]] = True
        prices = np.sort(np.concatenate([self.prices[kept], wanted]))
        prices = prices[np.diff(prices, prepend=-1) > 0]
        shares = np.zeros((DEPTH_ROWS, len(prices)), np.int64)
        shares[:, prices.searchsorted(self.prices[kept])] = self.shares[:, kept]
        return Depth(prices, shares)

    def only(self, *lanes: int) -> "Depth":
        shares = np.zeros_like(self.shares)
        for lane in lanes:
            shares[lane : lane + 2] = self.shares[lane : lane + 2]
        return Depth(self.prices, shares)

    def best(self, side: Side, lane: int, other_lane: int) -> Price | None:
        """The most aggressive limit price with shares in either lane."""
        levels = np.logical_or(self.shares[lane + side, 1:-1], self.shares[other_lane + side, 1:-1]).nonzero()[0]
        return int(self.prices[1 + levels[0 if side else -1]]) if len(levels) else None

    def quote(self) -> tuple[Price | None, Price | None]:
        """Nasdaq's displayed bid and offer."""
        return self.best(BUY, BOOK, SLID), self.best(SELL, BOOK, SLID)


class DepthLedger:
    """Takes each change as three appended integers, and folds them into the arrays when those are asked for.

    The same list of changes is the journal's record of the depth.
    """

    def __init__(self) -> None:
        self.changes: list[int] = []
        self._folded: list[Ints] = []
        self.folded_count = 0
        self._depth = Depth.empty()

    def current(self) -> Depth:
        """The same object as last time if nothing has changed."""
        if self.changes:
            self._depth = self._depth.changed(self._take())
        return self._depth

    def close(self) -> Ints:
        """Every change there has been. The ledger is of no use afterwards."""
        self._take()
        return np.concatenate(self._folded)

    def _take(self) -> Ints:
        rows = as_rows(self.changes, CHANGE_FIELDS)
        self._folded.append(rows)
        self.folded_count += len(rows)
        self.changes.clear()
        return rows
