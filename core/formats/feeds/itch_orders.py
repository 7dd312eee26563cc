"""One symbol's displayed book, rebuilt from ITCH order messages."""

from array import array
from collections.abc import Iterable
from struct import Struct

import numpy as np

from crosslens.core.book.depth import Ints
from crosslens.core.formats.feeds.itch_layout import PREFIX, TIME_MASK
from crosslens.core.formats.feeds.source import Source
from crosslens.core.model.prices import MAX_PRICE, Price
from crosslens.core.model.times import DAY, MINUTE, SECOND, Time

# Once the history has this many rows, it keeps only the net change in each such span and up to each indicator.
THINNING = ((250_000, SECOND), (1_000_000, MINUTE))
MOST_ROWS = 1_500_000
MOST_OPEN_ORDERS = 500_000

ORDER_TYPES = b"AFECXDU"

_ROW = 4
_SIDES = {b"B": 0, b"S": 1}
# Each skips the length, the type and the locate, then reads the time together with the tracking number.
_ADD = Struct(">5xQQcIQI").unpack_from
_REDUCE = Struct(">5xQQI").unpack_from
_DELETE = Struct(">5xQQ").unpack_from
_REPLACE = Struct(">5xQQQII").unpack_from
_STATE = Struct(">13xQc").unpack_from
_A, _F, _D, _U, _H = b"AFDUH"


class DisplayedBook:
    """A level is `price * 2 + side`."""

    def __init__(self, symbol_code: int, source: Source) -> None:
        self._symbol, self._source = symbol_code, source
        self._orders: dict[int, tuple[int, int]] = {}
        self._shares: tuple[dict[Price, int], dict[Price, int]] = ({}, {})
        self._pending: dict[int, int] = {}
        self._rows = array("q")
        self._now: Time = 0
        self._span: Time = 1
        self._span_ends: Time = 0
        self._is_trading = True
        self._gave_up = False

    def apply(self, data: bytes, starts: Iterable[int]) -> None:
        """Apply order and trading-state messages, in file order."""
        orders, pending, orphans = self._orders, self._pending, 0
        for start in () if self._gave_up else starts:
            kind = data[start + PREFIX]
            gone = shares = level = 0
            if kind in (_A, _F):
                stamp, order, side, shares, symbol, price = _ADD(data, start)
                if symbol != self._symbol:
                    continue
                if side not in _SIDES:
                    self._source.skip("order", "with an unknown side")
                    continue
                level, new = price * 2 + _SIDES[side], order
            elif kind == _D:
                stamp, order = _DELETE(data, start)
            elif kind == _U:
                stamp, order, new, shares, price = _REPLACE(data, start)
            elif kind == _H:
                symbol, state = _STATE(data, start)
                self._is_trading = state == b"T" if symbol == self._symbol else self._is_trading
                continue
            else:
                stamp, order, gone = _REDUCE(data, start)
                if not gone:
                    continue
            time = stamp & TIME_MASK
            if self._now < time < DAY:
                if time >= self._span_ends:
                    self._settle()
                    self._span_ends = time - time % self._span + self._span
                self._now = time
            if known := orders.pop(order, None):
                old_level, left = known
                if 0 < gone < left:
                    orders[order], left = (old_level, left - gone), gone
                pending[old_level] = pending.get(old_level, 0) - left
                if kind == _U:
                    level = price * 2 + old_level % 2
            elif not level:
                orphans += 1
                continue
            if shares and 0 < level // 2 <= MAX_PRICE:
                if kind == _U and (reused := orders.get(new)):
                    pending[reused[0]] = pending.get(reused[0], 0) - reused[1]
                orders[new] = (level, shares)
                pending[level] = pending.get(level, 0) + shares
        self._source.skip("change", "to orders that the file never added, so the book is incomplete", orphans)
        if len(orders) > MOST_OPEN_ORDERS or len(self._rows) > MOST_ROWS * _ROW:
            self._give_up()

    def quote(self) -> tuple[Price | None, Price | None]:
        """There is none while trading is stopped."""
        self._settle()
        bids, asks = self._shares
        return (max(bids, default=None), min(asks, default=None)) if self._is_trading else (None, None)

    def history(self) -> Ints:
        """Rows of (time, side, price, change in shares)."""
        self._settle()
        return np.array(self._rows, np.int64).reshape(-1, _ROW)

    def _settle(self) -> None:
        rows = self._rows
        for level, change in self._pending.items():
            if change:
                price, side = level >> 1, level & 1
                rows.extend((self._now, side, price, change))
                shares = self._shares[side]
                if left := shares.pop(price, 0) + change:
                    shares[price] = left
        self._pending.clear()
        if len(rows) > THINNING[0][0] * _ROW:
            self._span = THINNING[len(rows) > THINNING[1][0] * _ROW][1]

    def _give_up(self) -> None:
        self._source.warn("This symbol has too many orders to rebuild its book, so only its indicators are shown.")
        self._gave_up, self._orders, self._pending, self._shares, self._rows = True, {}, {}, ({}, {}), array("q")
