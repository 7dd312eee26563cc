"""Reading every symbol of a market-data file in one pass."""

import datetime
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.published import DAY_MARK, CrossPrint, PublishedDay, with_early_marked
from crosslens.core.files.disk import reading
from crosslens.core.files.feeds import databento, indicator_csv, itch, itch_layout, optiver, reader, rows
from crosslens.core.files.feeds.itch_dialects import unread_relative
from crosslens.core.files.feeds.itch_framing import batches, looks_like_itch
from crosslens.core.files.feeds.itch_names import date_named
from crosslens.core.files.feeds.signatures import SNIFFED_BYTES, refusal
from crosslens.core.files.feeds.source import Progress, Source
from crosslens.core.files.feeds.summary import check_indicator_count, check_symbol_count
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import Table

# A whole day of Nasdaq has millions of indicators, so each symbol's are decoded only when asked for.
_Decoders: TypeAlias = dict[str, Callable[[], Iterable[Indicator]]]


@dataclass(frozen=True)
class EverySymbol:
    """Each symbol's indicators. `lacks_quotes` is true of an ITCH file with orders, whose books are not rebuilt."""

    _decoders: _Decoders
    warnings: tuple[str, ...]
    lacks_quotes: bool
    _prints: dict[str, list[CrossPrint]] = field(default_factory=dict)
    _date: datetime.date | None = None

    @property
    def symbols(self) -> list[str]:
        """Named and sorted as `list_symbols` has them."""
        return sorted(self._decoders, key=rows.name_order)

    def indicators(self, symbol: str) -> tuple[Indicator, ...]:
        return with_early_marked(sorted(self._decoders[symbol](), key=attrgetter("at")))

    def day(self, symbol: str) -> PublishedDay:
        """A symbol's indicators and prints, with no book."""
        prints = sorted(self._prints.get(symbol, ()), key=attrgetter("at"))
        return PublishedDay(symbol, self.indicators(symbol), tuple(prints), date=self._date)


def read_every_symbol(path: Path, progress: Progress | None = None, choices: Choices = NO_CHOICES) -> EverySymbol:
    """Read the indicators of every symbol that has any."""
    if not reader.is_market_data(path, choices):
        reader.survey(path, None, choices)  # Raises the error that says why not.
    with reading(path), path.open("rb") as file:
        source, lacks_quotes, date = Source(file, progress), False, None
        prints: dict[str, list[CrossPrint]] = defaultdict(list)
        start = source.start(SNIFFED_BYTES)
        if records := reader.record_format(start):
            decoders = _from_entries(partial(records.each_entry, source))
        elif looks_like_itch(start):
            decoders, lacks_quotes = _from_itch(source, prints)
            date = date_named(path.name)
        elif error := refusal(start) or unread_relative(start):
            raise error
        else:
            decoders = _from_table(source, prints, choices)
    if len({name.partition(DAY_MARK)[2] for name in decoders}) == 1:
        decoders = {name.partition(DAY_MARK)[0]: decoder for name, decoder in decoders.items()}
        prints = {name.partition(DAY_MARK)[0]: own for name, own in prints.items()}
    return EverySymbol(decoders, source.warnings, lacks_quotes, prints, date)


def _from_table(source: Source, prints: dict[str, list[CrossPrint]], choices: Choices) -> _Decoders:
    table = reader.market_table(source, choices)
    assert table is not None
    if optiver.is_header(table.header, choices):
        return _from_optiver(table, source)
    if databento.is_header(table.header, choices):
        return _from_entries(partial(databento.each_entry, table, source))
    noted: dict[str, indicator_csv.Prints] = {}
    decoders = _from_entries(partial(indicator_csv.each_entry, table, source, prints=noted))
    for name, own in noted.items():
        prints[name] += indicator_csv.timed_prints(own, sorted(decoders[name](), key=attrgetter("at")))
    return decoders


def _from_entries(entries: rows.Entries) -> _Decoders:
    found: dict[str, list[Indicator]] = defaultdict(list)
    for ticker, day, indicator in entries(lambda ticker, day: True):
        found[name := rows.dated(ticker, day)].append(indicator)
        check_symbol_count(found)
        check_indicator_count(len(found[name]), name)
    return {name: indicators.copy for name, indicators in found.items()}


def _from_optiver(table: Table, source: Source) -> _Decoders:
    width = len(optiver.FIGURES)
    found: dict[str, array[float]] = defaultdict(lambda: array("d"))
    for ticker, day, figures in optiver.each_row(table, source):
        found[name := rows.dated(ticker, day)].extend(figures)
        check_symbol_count(found)
        check_indicator_count(len(found[name]) // width, name)

    def split(name: str) -> list[list[float]]:
        return [found[name][start : start + width].tolist() for start in range(0, len(found[name]), width)]

    def decode(name: str, scale: float) -> list[Indicator]:
        return [each for figures in split(name) if (each := optiver.indicator_of(figures, scale))]

    decoders: _Decoders = {}
    for name in found:
        if scale := optiver.dollar_scale(split(name)):
            decoders[name] = partial(decode, name, scale)
            source.skip("row", "with an impossible size or price", len(found[name]) // width - len(decode(name, scale)))
        else:
            source.skip("stock", optiver.NO_SCALE)
    return decoders


def _from_itch(source: Source, prints: dict[str, list[CrossPrint]]) -> tuple[_Decoders, bool]:
    parts: list[NDArray[Any]] = []
    has_orders = False
    for batch in batches(source):
        parts.append(itch.indicator_records(batch, source)[1])
        for stamp, shares, code, price, cross in itch.cross_records(batch, source)[1].tolist():
            if shares and (symbol := itch_layout.symbol_text(code)):
                prints[symbol].append(
                    CrossPrint(stamp & itch_layout.TIME_MASK, itch_layout.CROSSES[cross], price, shares)
                )
        has_orders = has_orders or any(len(batch.of_type(letter)) for letter in "AF")
    decoders: _Decoders = {}
    if parts:
        records = np.concatenate(parts)
        records = records[np.argsort(records["symbol"], kind="stable")]
        codes, firsts = np.unique(records["symbol"], return_index=True)
        check_symbol_count(codes)
        for code, own in zip(codes.tolist(), np.split(records, firsts)[1:], strict=True):
            if symbol := itch_layout.symbol_text(code):
                check_indicator_count(len(own), symbol)
                decoders[symbol] = partial(itch.decoded_indicators, own)
            else:
                source.skip("indicator", "with no readable symbol", len(own))
    return decoders, has_orders
