"""Reading every symbol of a market-data file in one pass."""

import datetime
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.published import (
    DAY_MARK,
    CrossPrint,
    PublishedDay,
    date_in,
    listing_cautions,
    with_early_marked,
)
from crosslens.core.files.disk import reading
from crosslens.core.files.feeds import databento, indicator_csv, itch, itch_layout, optiver, reader, rows
from crosslens.core.files.feeds.indicator_store import CROSSES, SIDES, IndicatorStore
from crosslens.core.files.feeds.itch_dialects import unread_relative
from crosslens.core.files.feeds.itch_framing import batches, looks_like_itch
from crosslens.core.files.feeds.itch_names import date_named
from crosslens.core.files.feeds.signatures import SNIFFED_BYTES, refusal
from crosslens.core.files.feeds.source import Progress, Source
from crosslens.core.files.feeds.summary import check_indicator_count, check_symbol_count, some_of
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import Table
from crosslens.core.files.tables.headings import INDICATORS

_ORDER_MESSAGES, _STATE_MESSAGES = list(b"AF"), list(b"HhJY")
_NO_ENTRY = itch.Entry()


@dataclass(eq=False)
class EverySymbol:
    """Each symbol's indicators and prints.

    An ITCH file's books and trading states are read only for one symbol at a time. If the file has any, this
    `lacks_quotes` or `lacks_states`.
    """

    store: IndicatorStore = field(default_factory=IndicatorStore)
    warnings: tuple[str, ...] = ()
    lacks_quotes: bool = False
    lacks_states: bool = False
    directory: dict[str, itch.Entry] = field(default_factory=dict)
    prints: dict[str, indicator_csv.Prints] = field(default_factory=dict)  # By the store's names.
    says_early: bool = False
    named_date: datetime.date | None = None
    _only_day: str = ""  # The ending, such as @2024-01-02, that is left off the store's names.
    _by_ticker: tuple[int, dict[str, list[str]]] = (-1, {})  # With the number of indicators that it was made from.

    @property
    def names(self) -> list[str]:
        """Every symbol by its number in the store, even one that has only a print."""
        return [name.removesuffix(self._only_day) for name in self.store.names]

    @property
    def symbols(self) -> list[str]:
        """Those with indicators, named and sorted as `list_symbols` has them."""
        counted = zip(self.names, self.store.counts.tolist(), strict=False)
        return sorted((name for name, count in counted if count), key=rows.name_order)

    def number(self, symbol: str) -> int:
        numbers = self.store.numbers
        return numbers[symbol] if symbol in numbers else numbers[symbol + self._only_day]

    def entry(self, symbol: str) -> itch.Entry:
        return self.directory.get(symbol, _NO_ENTRY)

    def indicators(self, symbol: str) -> tuple[Indicator, ...]:
        found = self.store.indicators(self.store.rows_of(self.number(symbol)))
        return tuple(found) if self.says_early else with_early_marked(found)

    def day(self, symbol: str) -> PublishedDay:
        """A symbol's indicators and prints, with no book."""
        name, indicators = self.store.names[self.number(symbol)], self.indicators(symbol)
        entry = self.entry(symbol)
        return PublishedDay(
            symbol,
            indicators,
            indicator_csv.timed_prints(self.prints.get(name, {}), indicators),
            round_lot=entry.round_lot,
            is_etp=entry.is_etp,
            warnings=listing_cautions(symbol, entry.listed_on),
            date=self.named_date or date_in(name),
            is_dated_by_name=self.named_date is not None,
            listed_on=entry.listed_on,
        )

    def names_meant(self, symbol: str) -> list[str]:
        """A bare ticker means each of its days. Optiver's stocks may be given by number."""
        if self._by_ticker[0] != len(self.store):
            found = defaultdict(list)
            for name in self.symbols:
                for known_as in {name, name.partition(DAY_MARK)[0]}:
                    found[known_as].append(name)
            self._by_ticker = len(self.store), dict(found)
        meant = (symbol, f"S{symbol.zfill(3)}") if symbol.isdigit() else (symbol,)
        return [name for each in meant for name in self._by_ticker[1].get(each, ())]

    def day_meant(self, symbol: str) -> PublishedDay:
        """The day that a symbol in a user's list stands for. Raises InputError unless there is just one."""
        if not (found := self.names_meant(symbol)):
            raise InputError("the market data has no indicators for it.")
        if len(found) > 1:
            raise InputError(f"the market data has it on several days. Name one in the list: {some_of(found)}.")
        return self.day(found[0])

    def add(self, entries: Iterable[rows.Entry]) -> None:
        """If the first entries that are added are all of one day, that day is left off the names."""
        is_first = not self.store.names
        self.store.add((rows.dated(ticker, day), indicator) for ticker, day, indicator in entries)
        if is_first and len(days := {name.partition(DAY_MARK)[2] for name in self.store.names}) == 1:
            self._only_day = rows.dated("", days.pop())

    def entries_in(self, table: Table, source: Source) -> Iterator[rows.Entry]:
        """Read any table of indicators, and note its prints."""
        if optiver.is_header(table.header, table.choices):
            return _optiver_entries(table, source)
        if databento.is_header(table.header, table.choices):
            return databento.each_entry(table, source, every)
        self.says_early = "early" in INDICATORS.fields_in(table.header, table.choices)
        return indicator_csv.each_entry(table, source, every, prints=self.prints)


def every(ticker: str, day: str) -> bool:
    return True


def read_every_symbol(path: Path, progress: Progress | None = None, choices: Choices = NO_CHOICES) -> EverySymbol:
    """Read the indicators of every symbol that has any."""
    if not reader.is_market_data(path, choices):
        reader.survey(path, None, choices)  # Raises the error that says why not.
    market = EverySymbol()
    with reading(path), path.open("rb") as file:
        source = Source(file, progress)
        start = source.start(SNIFFED_BYTES)
        if records := reader.record_format(start):
            market.add(records.each_entry(source, every))
        elif looks_like_itch(start):
            _read_itch(source, market)
            market.named_date = date_named(path.name)
        elif error := refusal(start) or unread_relative(start):
            raise error
        else:
            table = reader.market_table(source, choices)
            assert table is not None
            market.add(market.entries_in(table, source))
    market.warnings = source.warnings
    market.store.index()
    return market


def read_market(path: Path, progress: Progress | None = None, choices: Choices = NO_CHOICES) -> EverySymbol:
    """As `read_every_symbol`, but a file with no indicators is an error that says what it holds instead."""
    market = read_every_symbol(path, progress, choices)
    if not len(market.store):
        reader.list_symbols(path, progress, choices)
    return market


def read_market_and_day(
    path: Path, symbol: str, choices: Choices = NO_CHOICES, progress: Progress | None = None
) -> tuple[EverySymbol, PublishedDay]:
    """Every symbol's indicators, and all that the file has for one. That one need not have any indicator."""

    def half(done: float) -> Progress:
        return lambda fraction: progress and progress(done + fraction / 2)

    day = reader.read_symbol(path, symbol, half(0), choices)
    return read_every_symbol(path, half(0.5), choices), day


def _optiver_entries(table: Table, source: Source) -> Iterator[rows.Entry]:
    """A stock's prices can be turned into dollars only once all its rows are read."""
    width = len(optiver.FIGURES)
    found: dict[tuple[str, str], array[float]] = defaultdict(lambda: array("d"))
    for ticker, day, figures in optiver.each_row(table, source):
        found[ticker, day].extend(figures)
        check_symbol_count(found)
        check_indicator_count(len(found[ticker, day]) // width, ticker)
    for ticker, day in list(found):
        own = np.array(found.pop((ticker, day))).reshape(-1, width).tolist()
        if scale := optiver.dollar_scale(own):
            indicators = [each for figures in own if (each := optiver.indicator_of(figures, scale))]
            source.skip("row", "with an impossible size or price", len(own) - len(indicators))
            yield from ((ticker, day, each) for each in indicators)
        else:
            source.skip("stock", optiver.NO_SCALE)
        if source.progress:
            source.progress(1.0)


def _read_itch(source: Source, market: EverySymbol) -> None:
    store, numbers = market.store, dict[int, int]()

    def number(code: int) -> int:
        """-1 for bytes that are no symbol."""
        if code not in numbers:
            numbers[code] = store.number(symbol) if (symbol := itch_layout.symbol_text(code)) else -1
            check_symbol_count(numbers)
        return numbers[code]

    for batch in batches(source):
        types = np.bincount(batch.types, minlength=256)
        market.lacks_quotes |= bool(types[_ORDER_MESSAGES].any())
        market.lacks_states |= bool(types[_STATE_MESSAGES].any())
        for code, entry in itch.directory_entries(batch).items():
            market.directory[itch_layout.symbol_text(code) or ""] = entry
            check_symbol_count(market.directory)
        for stamp, shares, code, price, cross in itch.cross_records(batch, source)[1].tolist():
            if number(code) >= 0 and shares:
                printed = CrossPrint(stamp & itch_layout.TIME_MASK, itch_layout.CROSSES[cross], price, shares)
                market.prints.setdefault(store.names[number(code)], {})[printed.cross, printed.at] = printed
        for code in batch.read(batch.starts[batch.of_type("J")], ">u8", itch_layout.SYMBOL_AT[ord("J")]).tolist():
            number(code)  # A pause may leave no other trace in a short capture.
        records = itch.indicator_records(batch, source)[1]
        codes, places = np.unique(records["symbol"].astype(np.uint64), return_inverse=True)
        symbols = np.array([number(code) for code in codes.tolist()], np.int32)[places]
        if not (is_named := symbols >= 0).all():
            source.skip("indicator", "with no readable symbol", int((~is_named).sum()))
            records, symbols = records[is_named], symbols[is_named]
        store.add_columns(
            {name: records[name] for name in ("paired", "imbalance", "reference", "near", "far")}
            | {"symbol": symbols, "at": (records["stamp"] & itch_layout.TIME_MASK).astype(np.int64)}
            | {"cross": _places(records["cross"], itch_layout.CROSSES, CROSSES)}
            | {"side": _places(records["direction"], itch_layout.DIRECTIONS, SIDES)}
        )


def _places(letters: NDArray[Any], meanings: Mapping[bytes, object], words: tuple[object, ...]) -> NDArray[np.int8]:
    """The place in `words` of each letter's meaning."""
    table = np.zeros(256, np.int8)
    for letter, meaning in meanings.items():
        table[ord(letter)] = words.index(meaning)
    return table[letters.view(np.uint8)]
