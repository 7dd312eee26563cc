"""Writing a journal as ITCH 5.0."""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from itertools import count
from operator import itemgetter
from struct import pack
from typing import TypeAlias

import numpy as np

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.published import short_sale_changes
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.lanes import BOOK, SLID
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import SIDES, Side, real_price
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.published import CrossPrint, ShortSaleChange, ShortSaleState
from crosslens.core.exchange.model.scenario import Security
from crosslens.core.exchange.model.times import OPEN, Time
from crosslens.core.exchange.model.trading_state import HaltKind, TradingHalt
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS
from crosslens.core.files.feeds import itch_layout as layout

_LOCATE = 1
_CROSS_CODES = {cross: code for code, cross in layout.CROSSES.items()}
_DIRECTION_CODES = {side: code for code, side in layout.DIRECTIONS.items()}
_SHORT_SALE_CODES = {state: code for code, state in layout.SHORT_SALE_STATES.items()}
_AUCTIONS = {CrossKind.OPEN: Auction.OPEN, CrossKind.HALT: Auction.HALT}
# The trading state, then the reason.
_TRADING, _QUOTING = b"T     ", b"Q T3  "
_STOPPED = {HaltKind.HALT: b"H T1  ", HaltKind.PAUSE: b"P LUDP"}
# The market, Nasdaq, then whether it is halted or trading.
_OUTAGE_BEGINS, _OUTAGE_ENDS = b"QH", b"QT"


class _Turn(IntEnum):
    """The order of messages with one time. An indicator comes before that instant's events, but after a cross."""

    START = 0
    INDICATOR = 1
    CROSS = 2
    BOOK = 3
    STATE = 4
    INDICATOR_AFTER_CROSS = 5
    END = 6


# A time, a turn, the type and what follows the header.
_Message: TypeAlias = tuple[Time, _Turn, bytes, bytes]


def encode_itch(journal: Journal, until: Time | None = None) -> bytes:
    """All that the public feed would have sent up to `until`, but for continuous trades."""
    symbol = journal.scenario.symbol
    if (code := layout.symbol_code(symbol)) is None:
        raise InputError(f"ITCH has no room for the symbol {quoted(symbol)}. Give it at most 8 ASCII characters.")
    stock = code.to_bytes(layout.SYMBOL_BYTES)
    messages = [*_day(journal, stock), *_states(journal, stock), *_auctions(journal, stock), *_book(journal, stock)]
    messages += _short_sale_test(journal, stock)
    messages.sort(key=itemgetter(0, 1))
    return b"".join(
        pack(">HcHQ", layout.SIZES[ord(letter)], letter, 0 if letter == b"S" else _LOCATE, at) + body
        for at, _, letter, body in messages
        if until is None or at <= until
    )


def _day(journal: Journal, stock: bytes) -> Iterator[_Message]:
    scenario = journal.scenario
    etp = b"Y" if scenario.security is Security.ETP else b"N"
    # Global Select Market, in good standing, common stock, live, in the second tier of the LULD plan, not inverse.
    directory = pack(">8s2sI8scIc", stock, b"QN", journal.schedule.round_lot, b"NCZ PNN2", etp, 0, b"N")
    ends = max(journal.schedule.system_closes, journal.record.end)
    yield 0, _Turn.START, b"S", b"O"
    yield 0, _Turn.START, b"R", directory
    yield ENTRY_OPENS, _Turn.START, b"S", b"S"
    yield OPEN, _Turn.START, b"S", b"Q"
    yield scenario.close, _Turn.START, b"S", b"M"
    yield ends, _Turn.END, b"S", b"E"
    yield ends, _Turn.END, b"S", b"C"


def _states(journal: Journal, stock: bytes) -> Iterator[_Message]:
    """Each change to the trading state (`H`), to an outage (`h`) and to the auction collars (`J`)."""
    sent: dict[bytes, bytes | None] = {b"h": _OUTAGE_ENDS}
    for at, state in journal.record.states:
        halt = state.halt
        is_out = halt is not None and halt.kind is HaltKind.OUTAGE
        if is_out and at >= journal.schedule.system_closes:
            continue  # The system event says that the day is over.
        bodies = {b"h": _OUTAGE_BEGINS if is_out else _OUTAGE_ENDS, b"H": _trading_state(halt), b"J": _collars(halt)}
        for letter, body in bodies.items():
            if body and body != sent.get(letter):
                yield at, _Turn.STATE, letter, stock + body
        sent = bodies


def _short_sale_test(journal: Journal, stock: bytes) -> Iterator[_Message]:
    """The state of the price test (`Y`) as the day starts, and each change to it."""
    changes = short_sale_changes(journal)
    if not changes or changes[0].at:
        changes.insert(0, ShortSaleChange(0, ShortSaleState.OFF))
    for each in changes:
        yield each.at, _Turn.STATE, b"Y", stock + _SHORT_SALE_CODES[each.state]


def _trading_state(halt: TradingHalt | None) -> bytes:
    if halt is None:
        return _TRADING
    return _QUOTING if halt.quoting else _STOPPED.get(halt.kind, _TRADING)


def _collars(halt: TradingHalt | None) -> bytes | None:
    if halt is None or halt.collars is None:
        return None
    return pack(">4I", halt.collars.reference, halt.collars.upper, halt.collars.lower, halt.extensions)


def _auctions(journal: Journal, stock: bytes) -> Iterator[_Message]:
    prints = [
        CrossPrint(cross.at, _AUCTIONS.get(cross.kind, Auction.CLOSE), cross.price or 0, cross.shares)
        for cross in journal.record.crosses
    ]
    crossed_at = {each.at for each in prints}
    for match, each in enumerate(journal.published.prints if journal.published else prints, 1):
        yield (
            each.at,
            _Turn.CROSS,
            b"Q",
            pack(">Q8sIQc", each.shares, stock, each.price, match, _CROSS_CODES[each.cross]),
        )
    for indicator in journal.record.all_indicators:
        body = pack(
            ">QQc8sIIIcc",
            *(indicator.paired, indicator.imbalance, _DIRECTION_CODES[indicator.side], stock),
            *(indicator.far or 0, indicator.near or 0, indicator.reference or 0),
            *(_CROSS_CODES[indicator.cross], (indicator.variation or " ").encode()),
        )
        yield indicator.at, _Turn.INDICATOR_AFTER_CROSS if indicator.at in crossed_at else _Turn.INDICATOR, b"I", body


def _book(journal: Journal, stock: bytes) -> Iterator[_Message]:
    """The journal keeps levels, not queues. A rise at a level becomes an order, and a fall reduces the newest."""
    references = count(1)
    levels: dict[tuple[Side, Price], list[tuple[int, int]]] = defaultdict(list)
    for at, side, price, change in _displayed_changes(journal):
        orders = levels[side, price]
        while change > 0:
            reference, shares = next(references), min(change, MAX_SHARES)
            orders.append((reference, shares))
            yield at, _Turn.BOOK, b"A", pack(">QcI8sI", reference, b"S" if side else b"B", shares, stock, price)
            change -= shares
        while change < 0:
            reference, shares = orders.pop()
            if shares > -change:
                orders.append((reference, shares + change))
                yield at, _Turn.BOOK, b"X", pack(">QI", reference, -change)
                break
            yield at, _Turn.BOOK, b"D", pack(">Q", reference)
            change += shares


def _displayed_changes(journal: Journal) -> Iterator[tuple[Time, Side, Price, int]]:
    """The net change of each level at each time. Falls come first, so that the book never crosses on the way."""
    changes, marks = journal.record.changes, journal.record.marks
    shown = np.flatnonzero(np.isin(changes[:, 0], [lane + side for lane in (BOOK, SLID) for side in SIDES]))
    times = np.append(marks[:, 0], journal.record.now)[marks[:, 1].searchsorted(shown, side="right")]
    net: dict[tuple[Time, Side, Price], int] = defaultdict(int)
    for at, (row, price, change) in zip(times.tolist(), changes[shown].tolist(), strict=True):
        if real_price(price):
            net[at, SIDES[row % 2], price] += change
    for (at, side, price), change in sorted(net.items(), key=lambda item: (item[0][0], item[1] > 0)):
        yield at, side, price, change
