"""Shares by lane and price, as numpy arrays with one column for each occupied level."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from crosslens.core.exchange.book.growing_table import FEW_ROWS, GrowingTable, Ints
from crosslens.core.exchange.model.lanes import DEPTH_ROWS, SLID, Lane
from crosslens.core.exchange.model.orders import BUY, MARKET_PRICE, SELL, real_price
from crosslens.core.exchange.model.prices import Price

__all__ = ["CHANGE_FIELDS", "Depth", "DepthLedger", "Ints", "Quote"]

Quote: TypeAlias = tuple[Price | None, Price | None]

CHANGE_FIELDS = 3  # row, price, change in shares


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
        if len(changes) <= FEW_ROWS and (depth := self._changed_singly(changes)):
            return depth
        rows, prices, shares = changes.T
        levels = self.prices.searchsorted(prices)
        if (self.prices[levels] == prices).all():
            depth = Depth(self.prices, self.shares.copy())
        else:
            depth = self.with_levels(prices)
            levels = depth.prices.searchsorted(prices)
        np.add.at(depth.shares.reshape(-1), rows * len(depth.prices) + levels, shares)
        return depth

    def _changed_singly(self, changes: Ints) -> "Depth | None":
        """Apply a few changes one at a time, to a copy. None if one is at a price that has no column yet."""
        prices, shares = self.prices.data, self.shares.copy()
        for row, price, change in changes.tolist():
            level = bisect_left(prices, price)
            if prices[level] != price:
                return None
            shares[row, level] += change
        return Depth(self.prices, shares)

    def with_levels(self, wanted: Ints) -> "Depth":
        """A copy that has a column for each wanted price. Other empty columns are dropped on the way."""
        kept = np.bitwise_or.reduce(self.shares) != 0
        kept[0] = kept[-1] = True
        prices = np.concatenate([self.prices[kept], wanted])
        prices.sort(kind="stable")  # This sort is quick when most of the prices are already in order.
        prices = prices[np.concatenate([[True], prices[1:] > prices[:-1]])]
        levels = self.prices.searchsorted(prices)
        shares = self.shares.take(levels, axis=1)
        shares[:, (self.prices[levels] != prices).nonzero()[0]] = 0
        return Depth(prices, shares)

    def only(self, *lanes: Lane) -> "Depth":
        shares = np.zeros_like(self.shares)
        for lane in lanes:
            shares[lane : lane + 2] = self.shares[lane : lane + 2]
        return Depth(self.prices, shares)

    def quote(self) -> Quote:
        """Nasdaq's displayed bid and offer."""
        return self.tops()[0]

    def tops(self) -> tuple[Quote, Quote]:
        """Find the displayed quote and the best prices with hidden orders counted, in one pass over the book."""
        occupied, count = (self.shares[: SLID + 2] != 0).tobytes(), len(self.prices)
        best = []
        for row in range(SLID + 2):
            # The first and last place of a row are for market orders. An empty row gives one of those two prices.
            start, side = row * count, row % 2
            found = (occupied.find if side else occupied.rfind)(1, start + 1, start + count - 1)
            best.append(self.prices.item(found - start) if found >= 0 else MARKET_PRICE[1 - side])
        bid, ask, hidden_bid, hidden_ask, slid_bid, slid_ask = best
        return (
            (real_price(max(bid, slid_bid)), real_price(min(ask, slid_ask))),
            (real_price(max(bid, hidden_bid)), real_price(min(ask, hidden_ask))),
        )


class DepthLedger:
    """The depth now, and every change that led to it. The books append each change to `changes` as three integers."""

    def __init__(self, history: GrowingTable | None = None) -> None:
        self.history = GrowingTable(CHANGE_FIELDS) if history is None else history
        self.changes = self.history.pending
        self._depth, self._applied = Depth.empty(), 0

    def __reduce__(self) -> tuple[type["DepthLedger"], tuple[GrowingTable]]:
        return DepthLedger, (self.history,)

    def current(self) -> Depth:
        """The depth after every change. It is the same object as last time if there has been none since."""
        if self.changes or self._applied < self.history.stored:
            rows = self.history.rows
            self._depth, self._applied = self._depth.changed(rows[self._applied :]), len(rows)
        return self._depth

    def fork(self) -> "DepthLedger":
        twin = DepthLedger(self.history.fork())
        twin._depth, twin._applied = self.current(), self.history.stored
        return twin
