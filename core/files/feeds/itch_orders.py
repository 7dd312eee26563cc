"""One symbol's displayed book, rebuilt from ITCH order messages."""

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.book.growing_table import as_rows
from crosslens.core.exchange.model.prices import MAX_PRICE, Price
from crosslens.core.exchange.model.times import DAY, MINUTE, SECOND, Time
from crosslens.core.files.feeds.itch_framing import Batch
from crosslens.core.files.feeds.itch_layout import SYMBOL_AT, TIME_MASK
from crosslens.core.files.feeds.source import Source

# A longer history is thinned to the net change in each span, and up to each indicator. The first that fits is used.
MOST_ROWS = 1_000_000
SPANS = (SECOND // 10, SECOND, 10 * SECOND, MINUTE, DAY)
MOST_OPEN_ORDERS = 500_000

ORDER_TYPES = b"AFECXDUH"

_A, _F, _D, _U, _H = b"AFDUH"
_ROOM_TO_GROW = 0.6
_ORDER_AT = 11
_AFTER_ORDER = 19  # A side, a trading state, a number of shares or a second order reference.


def _by_type(**offsets: int) -> Ints:
    """Where a field is. A message without it gives the order reference, which every one has room for."""
    return np.array([offsets.get(chr(letter), _ORDER_AT) for letter in range(256)], np.int64)


_SHARES_AT = _by_type(A=20, F=20, E=19, C=19, X=19, U=27)
_PRICE_AT = _by_type(A=32, F=32, U=31)
_NEW_ORDER_AT = _by_type(U=_AFTER_ORDER)
_SYMBOL_AT = _by_type(**{chr(letter): SYMBOL_AT[letter] for letter in (_A, _F, _H)})
_LETTER_AT = _by_type(A=_AFTER_ORDER, F=_AFTER_ORDER, H=_AFTER_ORDER)


class DisplayedBook:
    """A level is `price * 2 + side`. Changes are kept as rows of (time, level, change in shares)."""

    def __init__(self, symbol_code: int, source: Source) -> None:
        self._symbol, self._source = symbol_code, source
        self._orders: dict[int, tuple[int, int]] = {}
        self._levels: Ints = np.empty((0, 3), np.int64)
        self._changes: list[Ints] = [self._levels]
        self._unsettled: list[Ints] = []
        self._row_count = 0
        self._quoted_at: list[Time] = []
        self._quote: tuple[Price | None, Price | None] = (None, None)
        self._now: Time = 0
        self._is_trading = True
        self._gave_up = False

    def apply(self, batch: Batch, starts: Ints) -> None:
        """Apply order and trading-state messages, in file order."""
        if self._gave_up or not len(starts):
            return
        starts, kinds, letters = self._own_orders(batch, starts)
        stamps = (batch.read(starts, ">u8", 3) & TIME_MASK).astype(np.int64)
        times = np.maximum.accumulate(np.append(self._now, np.where(stamps < DAY, stamps, 0)))
        self._now = int(times[-1])
        prices = batch.read(starts + _PRICE_AT[kinds], ">u4").astype(np.int64)
        fields = (
            *(kinds, times[1:], batch.read(starts, ">u8", _ORDER_AT), batch.read(starts + _NEW_ORDER_AT[kinds], ">u8")),
            *(batch.read(starts + _SHARES_AT[kinds], ">u4"), prices * 2 + (letters == ord("S"))),
        )
        changes = as_rows(self._follow_orders(*(field.tolist() for field in fields)), 3)
        changes = changes[(changes[:, 1] > 1) & (changes[:, 1] // 2 <= MAX_PRICE) & (changes[:, 2] != 0)]
        self._changes.append(changes)
        self._unsettled.append(changes)
        self._row_count += len(changes)
        if len(self._orders) > MOST_OPEN_ORDERS:
            self._give_up()
        elif self._row_count > MOST_ROWS:
            self._thin()

    def quote_at(self, time: Time) -> tuple[Price | None, Price | None]:
        """The quote for an indicator that follows the messages so far. There is none while trading is stopped."""
        self._quoted_at.append(time)
        self._settle()
        return self._quote if self._is_trading and not self._gave_up else (None, None)

    def history(self) -> Ints:
        """Rows of (time, side, price, change in shares)."""
        times, levels, changes = np.concatenate(self._changes).T
        return np.column_stack([times, levels % 2, levels // 2, changes])

    def _own_orders(self, batch: Batch, starts: Ints) -> tuple[Ints, NDArray[np.uint8], NDArray[np.uint8]]:
        """Note the trading state. Returns the start, type and side of each order message that counts."""
        kinds = batch.read(starts, np.uint8)
        letters = batch.read(starts + _LETTER_AT[kinds], np.uint8)
        is_named = batch.read(starts + _SYMBOL_AT[kinds], ">u8") == self._symbol
        for state in letters[is_named & (kinds == _H)][-1:]:
            self._is_trading = state == ord("T")
        is_add, has_side = (kinds == _A) | (kinds == _F), (letters == ord("B")) | (letters == ord("S"))
        self._source.skip("order", "with an unknown side", int((is_add & is_named & ~has_side).sum()))
        kept = np.where(is_add, is_named & has_side, kinds != _H)
        return starts[kept], kinds[kept], np.where(is_add, letters, 0)[kept]

    def _follow_orders(self, *columns: list[int]) -> list[int]:
        orders, orphans = self._orders, 0
        changes: list[int] = []
        for kind, time, order, new, shares, level in zip(*columns, strict=True):
            if kind != _A and kind != _F:
                if (known := orders.pop(order, None)) is None:
                    orphans += 1
                    continue
                old_level, left = known
                if kind != _D and kind != _U and shares < left:
                    orders[order], left = (old_level, left - shares), shares
                changes += (time, old_level, -left)
                if kind != _U:
                    continue
                level += old_level % 2
            if new in orders:
                changes += (time, orders[new][0], -orders[new][1])
            orders[new] = (level, shares)
            changes += (time, level, shares)
        self._source.skip("change", "to orders that the file never added, so the book is incomplete", orphans)
        return changes

    def _settle(self) -> None:
        if self._unsettled:
            rows = np.concatenate([self._levels, *self._unsettled])
            self._levels, self._unsettled = _netted(rows, np.zeros(len(rows), np.int64)), []
            levels = self._levels[:, 1]
            bids, asks = (levels[levels % 2 == side] // 2 for side in (0, 1))
            self._quote = (int(bids.max()) if len(bids) else None, int(asks.min()) if len(asks) else None)

    def _thin(self) -> None:
        self._settle()
        rows = np.concatenate(self._changes)
        self._changes.clear()
        for span in SPANS:
            rows = _netted(rows, rows[:, 0] // span + np.sort(self._quoted_at).searchsorted(rows[:, 0], side="right"))
            if len(rows) <= MOST_ROWS * _ROOM_TO_GROW:
                self._changes, self._row_count = [rows], len(rows)
                return
        self._give_up()

    def _give_up(self) -> None:
        self._source.warn("This symbol has too many orders to rebuild its book, so the book is left out.")
        self._gave_up, self._orders, self._unsettled, self._changes = True, {}, [], [np.empty((0, 3), np.int64)]


def _netted(rows: Ints, groups: Ints) -> Ints:
    """One row for each level that changed in each group, at the time of the group's last row. `groups` only rises."""
    if not len(rows):
        return rows
    order = np.lexsort((rows[:, 1], groups))
    levels = rows[order, 1]
    firsts = np.flatnonzero(np.diff(groups, prepend=-1) | np.diff(levels, prepend=-1))
    times = rows[groups.searchsorted(groups[firsts], side="right") - 1, 0]
    net = np.column_stack([times, levels[firsts], np.add.reduceat(rows[order, 2], firsts)])
    kept: Ints = net[net[:, 2] != 0]
    return kept
