"""Many symbols' indicators in columns. A whole close has millions, too many to keep as objects."""

from array import array
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.core.exchange.model.times import Time
from crosslens.core.files.feeds.summary import check_indicator_count, check_symbol_count

# By the names in `_TYPES`. A symbol is its place in `names`, an absent price is 0, and a word is its place below.
Columns: TypeAlias = dict[str, NDArray[Any]]

CROSSES, SIDES, _MARKETS = tuple(Auction), tuple(ImbalanceSide), (None, BUY, SELL)
BUYING, SELLING, BALANCED = map(SIDES.index, (ImbalanceSide.BUY, ImbalanceSide.SELL, ImbalanceSide.NONE))

_TYPES = {
    "symbol": np.int32, "at": np.int64, "cross": np.int8, "paired": np.int64, "imbalance": np.int64, "side": np.int8,
    "reference": np.int32, "near": np.int32, "far": np.int32, "market": np.int8, "early": np.bool_,
    "bid": np.int32, "ask": np.int32,
}  # fmt: skip
_ROWS_AT_ONCE = 50_000
_MOST_UNINDEXED = 200_000


class IndicatorStore:
    """Rows can be added at any time. Each symbol's are kept in time order, though the symbols are mixed."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.numbers: dict[str, int] = {}
        self.counts = np.zeros(0, np.int64)
        self._columns: Columns = {name: np.empty(0, kind) for name, kind in _TYPES.items()}
        self._size = 0
        self._last_times = np.zeros(0, np.int64)
        self._is_in_order = True
        # The rows up to some point, grouped by symbol, and where each symbol's start. Later rows are searched.
        self._grouped, self._starts = np.zeros(0, np.int32), np.zeros(1, np.int64)
        self._by_cross: dict[Auction, tuple[NDArray[np.int32], Ints]] = {}  # The same for one cross, once asked for.

    def __len__(self) -> int:
        return self._size

    def number(self, name: str) -> int:
        """A symbol's number. One that is new gets the next."""
        if (number := self.numbers.setdefault(name, len(self.names))) == len(self.names):
            self.names.append(name)
            check_symbol_count(self.names)
        return number

    def add(self, indicators: Iterable[tuple[str, Indicator]]) -> None:
        cells, width = array("q"), len(_TYPES)

        def flush() -> None:
            self.add_columns(dict(zip(_TYPES, np.array(cells).reshape(-1, width).T, strict=True)))
            del cells[:]

        for name, each in indicators:
            cells.extend((
                self.number(name), each.at, CROSSES.index(each.cross), each.paired, each.imbalance,
                SIDES.index(each.side), each.reference or 0, each.near or 0, each.far or 0,
                _MARKETS.index(each.market), each.early, each.bid or 0, each.ask or 0,
            ))  # fmt: skip
            if len(cells) == _ROWS_AT_ONCE * width:
                flush()
        flush()

    def add_columns(self, new: Columns) -> None:
        """A column that is left out is filled with 0."""
        symbols, times = new["symbol"], new["at"]
        unseen = (0, len(self.names) - len(self.counts))
        counts = np.pad(self.counts, unseen) + np.bincount(symbols, minlength=len(self.names))
        if len(counts):
            check_indicator_count(int(counts.max()), self.names[counts.argmax()])
        self.counts, self._last_times = counts, np.pad(self._last_times, unseen)
        self._is_in_order &= bool((times >= self._last_times[symbols]).all())
        np.maximum.at(self._last_times, symbols, times)
        order = times.argsort(kind="stable") if (np.diff(times) < 0).any() else slice(None)
        start, self._size = self._size, self._size + len(times)
        for name, column in self._columns.items():
            if len(column) < self._size:
                grown = self._columns[name] = np.zeros(2 * self._size, column.dtype)
                grown[:start] = column[:start]
            if name in new:
                self._columns[name][start : self._size] = new[name][order]

    def index(self) -> None:
        """Do now the sorting that the first question would otherwise wait for."""
        self._columns = {name: self.column(name) for name in _TYPES}
        self._group()

    def column(self, name: str) -> NDArray[Any]:
        if not self._is_in_order:
            order = self._columns["at"][: self._size].argsort(kind="stable")
            self._columns = {each: column[order] for each, column in self._columns.items()}
            self._is_in_order = True
            self._group()
        return self._columns[name][: self._size]

    def rows_of(self, number: int) -> Ints:
        """The places of one symbol's rows in the columns."""
        symbols, searched = self.column("symbol"), self._indexed()
        first, past = (self._starts[min(each, len(self._starts) - 1)] for each in (number, number + 1))
        return np.concatenate([self._grouped[first:past], searched + np.flatnonzero(symbols[searched:] == number)])

    def latest(self, cross: Auction, at: Time) -> Ints:
        """For each symbol, the place of its last row for this cross by `at`, or -1."""
        symbols, times, crosses = map(self.column, ("symbol", "at", "cross"))
        searched, wanted = self._indexed(), CROSSES.index(cross)
        if cross not in self._by_cross:
            rows = self._grouped[crosses[self._grouped] == wanted]
            self._by_cross[cross] = rows, symbols[rows].searchsorted(np.arange(len(self._starts)))
        found, (rows, starts) = np.full(len(self.names), -1), self._by_cross[cross]
        low, high = starts[:-1].copy(), starts[1:].copy()
        while len(left := np.flatnonzero(low < high)):  # A binary search of every symbol's rows at once.
            middle = (low[left] + high[left]) // 2
            is_out = times[rows[middle]] <= at
            found[left[is_out]], low[left[is_out]] = rows[middle[is_out]], middle[is_out] + 1
            high[left[~is_out]] = middle[~is_out]
        later = searched + np.flatnonzero((times[searched:] <= at) & (crosses[searched:] == wanted))
        found[symbols[later]] = later  # Of several values for one place, the last stays.
        return found

    def indicators(self, rows: Ints) -> list[Indicator]:
        cells = zip(*(self.column(name)[rows].tolist() for name in _TYPES), strict=True)
        return [
            Indicator(
                at, CROSSES[cross], paired, imbalance, SIDES[side], reference or None, near or None, far or None,
                _MARKETS[market], early, bid or None, ask or None,
            )
            for _, at, cross, paired, imbalance, side, reference, near, far, market, early, bid, ask in cells
        ]  # fmt: skip

    def _indexed(self) -> int:
        """How many rows are grouped. They are grouped afresh once too many have come since."""
        if self._size - len(self._grouped) > _MOST_UNINDEXED:
            self._group()
        return len(self._grouped)

    def _group(self) -> None:
        self._by_cross.clear()
        # Numbers of 16 bits sort several times as quickly.
        symbols = self.column("symbol").astype(np.min_scalar_type(len(self.names)))
        self._grouped = symbols.argsort(kind="stable").astype(np.int32)
        self._starts = np.concatenate([[0], self.counts.cumsum()])
