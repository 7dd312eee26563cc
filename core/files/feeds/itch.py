"""Reading Nasdaq TotalView-ITCH 5.0."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.numbers import MAX_SHARES, counted
from crosslens.core.exchange.model.prices import MAX_PRICE
from crosslens.core.exchange.model.published import (
    NASDAQ,
    CrossPrint,
    PublishedDay,
    ShortSaleChange,
    listing_cautions,
    with_early_marked,
)
from crosslens.core.exchange.model.times import DAY
from crosslens.core.files.feeds import itch_layout as layout
from crosslens.core.files.feeds.itch_framing import Batch, batches
from crosslens.core.files.feeds.itch_orders import ORDER_TYPES, DisplayedBook
from crosslens.core.files.feeds.itch_states import PublishedHalts, follow_short_sale_test
from crosslens.core.files.feeds.source import Source
from crosslens.core.files.feeds.summary import (
    MOST_SHARES,
    FeedSummary,
    SymbolRow,
    Tally,
    check_indicator_count,
    check_symbol_count,
    no_such_symbol,
    some_of,
)

KIND = "Nasdaq ITCH 5.0"

_LOCATES = 1 << 16
_MOST_LOCATES = 16
_CONTENTS = {"new order": b"AF", "order change": b"XDU", "trade": b"ECP", "cross print": b"Q"}
_SYMBOL_OFFSETS = np.array([layout.SYMBOL_AT.get(letter, 0) for letter in range(256)], np.uint8)
_CHANGES_THE_BOOK = np.isin(np.arange(256), list(ORDER_TYPES))


class Entry(NamedTuple):
    """What the stock directory says of a symbol."""

    round_lot: int | None = None
    is_etp: bool = False
    listed_on: str | None = None


def survey(source: Source) -> FeedSummary:
    tally, names, counts = Tally(), _Names(), np.zeros(256, np.int64)
    auctioned: set[str | None] = set()
    elsewhere: set[str | None] = set()
    for batch in batches(source):
        counts += np.bincount(batch.types, minlength=256)
        names.learn(batch)
        listed = directory_entries(batch).items()
        elsewhere.update(names.text(code) for code, entry in listed if entry.listed_on not in (None, NASDAQ))
        auctioned.update(map(names.text, cross_records(batch, source)[1]["symbol"].tolist()))
        auctioned.update(map(names.text, _symbols(batch, batch.of_type("J")).tolist()))
        for code, count, indicator in _largest(indicator_records(batch, source)[1]):
            if symbol := names.text(code):
                tally.add(symbol, indicator, count)
            else:
                source.skip("indicator", "with no readable symbol", count)
    rows = {symbol: SymbolRow(symbol) for symbol in auctioned if symbol} | tally.rows()
    symbols, others = tuple(rows[symbol] for symbol in sorted(rows)), tuple(sorted(names.all() - rows.keys()))
    warnings = source.warnings
    if not_nasdaqs := rows.keys() & elsewhere:
        warnings += (f"Listed elsewhere, so Nasdaq's cross does not set the official close: {some_of(not_nasdaqs)}.",)
    return FeedSummary(KIND, symbols, warnings, others, _holdings(counts, names.all()))


def read(source: Source, symbol: str) -> PublishedDay:
    code = layout.symbol_code(symbol) or 0
    book, halts, locates = DisplayedBook(code, source), PublishedHalts(code, source), set[int]()
    indicators: list[Indicator] = []
    prints: list[CrossPrint] = []
    short_sale_test: list[ShortSaleChange] = []
    entry = Entry()
    for batch in batches(source) if code else ():
        # An order's later messages carry only the locate, a number that stands for the symbol for the day.
        named = batch.of_type("R") if locates else np.flatnonzero(_SYMBOL_OFFSETS.take(batch.types))
        own = named[_symbols(batch, named) == code]
        locates.update(batch.locates(own).tolist())
        if len(locates) > _MOST_LOCATES:
            raise InputError(f"{symbol} has over {_MOST_LOCATES} stock locates. An ITCH file must hold a single day.")
        entry = directory_entries(batch, code).get(code, entry)
        for stamp, shares, _, price, cross in cross_records(batch, source, code)[1].tolist():
            if shares:
                prints.append(CrossPrint(stamp & layout.TIME_MASK, layout.CROSSES[cross], price, shares))
        starts, records = indicator_records(batch, source, code)
        halts.apply(batch)
        follow_short_sale_test(short_sale_test, batch, code, source)
        states = len(halts.changes) + len(short_sale_test)
        check_indicator_count(len(indicators) + len(records) + len(prints) + states, symbol)
        orders, applied = _order_starts(batch, locates), 0
        for until, indicator in zip(orders.searchsorted(starts).tolist(), decoded_indicators(records), strict=True):
            book.apply(batch, orders[applied:until])
            bid, ask = book.quote_at(indicator.at)
            indicators.append(replace(indicator, bid=bid, ask=ask))
            applied = until
        book.apply(batch, orders[applied:])
    if not locates:
        summary = survey(source)
        known = {*summary.others, *(row.symbol for row in summary.symbols)}
        if symbol not in known and symbol.upper() in known:
            return read(source, symbol.upper())
        raise no_such_symbol(symbol, known)
    by_time = attrgetter("at")
    marked = with_early_marked(sorted(indicators, key=by_time))
    prints.sort(key=by_time)
    return PublishedDay(
        symbol,
        marked,
        tuple(prints),
        book.history(),
        entry.round_lot,
        entry.is_etp,
        (*listing_cautions(symbol, entry.listed_on), *source.warnings),
        tuple(halts.changes),
        short_sale_test=tuple(short_sale_test),
        listed_on=entry.listed_on,
    )


def directory_entries(batch: Batch, code: int | None = None) -> dict[int, Entry]:
    """The last entry of each symbol's code, or of just one."""
    return {
        symbol: Entry(min(round_lot, MAX_SHARES) or None, etp == b"Y", layout.LISTING_MARKETS.get(market))
        for _, symbol, market, round_lot, etp in batch.records("R", layout.DIRECTORY, code)[1].tolist()
    }


class _Names:
    """The symbols seen so far. A message is looked into only while its locate has no name."""

    def __init__(self) -> None:
        self._texts: dict[int, str | None] = {}
        self._is_unnamed = np.ones(_LOCATES, np.bool_)

    def learn(self, batch: Batch) -> None:
        named = np.flatnonzero(_SYMBOL_OFFSETS.take(batch.types))
        locates = batch.locates(named)
        fresh = named[self._is_unnamed[locates]]
        self._is_unnamed[locates] = False
        self._is_unnamed[0] = True  # Some writers give every symbol this one.
        for code in np.unique(_symbols(batch, fresh)).tolist():
            self.text(code)

    def text(self, code: int) -> str | None:
        if code not in self._texts:
            self._texts[code] = layout.symbol_text(code)
            check_symbol_count(self._texts)
        return self._texts[code]

    def all(self) -> set[str]:
        return {text for text in self._texts.values() if text}


def _symbols(batch: Batch, messages: Ints) -> NDArray[np.uint64]:
    return batch.read(batch.starts[messages] + _SYMBOL_OFFSETS.take(batch.types[messages]), ">u8")


def _order_starts(batch: Batch, locates: set[int]) -> Ints:
    own = np.concatenate([np.empty(0, np.int64), *map(batch.of_locate, locates)])
    return np.sort(batch.starts[own[_CHANGES_THE_BOOK.take(batch.types[own])]])


def indicator_records(batch: Batch, source: Source, code: int | None = None) -> tuple[Ints, NDArray[Any]]:
    starts, records = batch.records("I", layout.INDICATOR, code)
    is_known = np.isin(records["direction"], list(layout.DIRECTIONS))
    source.skip("indicator", "with an unknown direction code", int((~is_known).sum()))
    starts, records = starts[is_known], records[is_known]
    sound = _is_sound(records, source, "indicator", ("paired", "imbalance"), ("far", "near", "reference"))
    return starts[sound], records[sound]


def cross_records(batch: Batch, source: Source, code: int | None = None) -> tuple[Ints, NDArray[Any]]:
    starts, records = batch.records("Q", layout.CROSS, code)
    sound = _is_sound(records, source, "cross print", ("shares",), ("price",))
    return starts[sound], records[sound]


def _is_sound(
    records: NDArray[Any], source: Source, noun: str, shares: tuple[str, ...], prices: tuple[str, ...]
) -> NDArray[np.bool_]:
    is_known = np.isin(records["cross"], list(layout.CROSSES))
    is_sound: NDArray[np.bool_] = is_known & (records["stamp"] & layout.TIME_MASK < DAY)
    for fields, most in ((shares, MOST_SHARES), (prices, MAX_PRICE)):
        for name in fields:
            is_sound &= records[name] <= most
    source.skip(noun, "with an unknown cross code", int((~is_known).sum()))
    source.skip(noun, "with an impossible time, size or price", int((is_known & ~is_sound).sum()))
    return is_sound


def decoded_indicators(records: NDArray[Any]) -> Iterator[Indicator]:
    for stamp, paired, imbalance, direction, _, far, near, reference, cross in records.tolist():
        at, auction, side = stamp & layout.TIME_MASK, layout.CROSSES[cross], layout.DIRECTIONS[direction]
        yield Indicator(at, auction, paired, imbalance, side, reference or None, near or None, far or None)


def _largest(records: NDArray[Any]) -> Iterator[tuple[int, int, Indicator]]:
    """For each cross of each symbol: its code, its number of indicators, and the first with the largest imbalance."""
    crosses, starts = np.unique(records["cross"], return_index=True)
    for own in (records[records["cross"] == cross] for cross in crosses[starts.argsort()]):
        order = np.lexsort((~own["paired"], ~own["imbalance"], own["symbol"]))
        codes, firsts, counts = np.unique(own["symbol"][order], return_index=True, return_counts=True)
        yield from zip(codes.tolist(), counts.tolist(), decoded_indicators(own[order[firsts]]), strict=True)


def _holdings(counts: Ints, names: set[str]) -> str:
    totals = {noun: int(counts[list(letters)].sum()) for noun, letters in _CONTENTS.items()}
    parts = [counted(total, noun) for noun, total in totals.items() if total]
    detail = f" ({', '.join(parts)})" if parts else ""
    return counted(int(counts.sum()), "message") + detail + (f" for {some_of(names)}" if names else "")
