"""Databento's `imbalance` schema for Nasdaq, as DBN or as a table."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.indicator import ImbalanceSide, Indicator
from crosslens.core.exchange.model.numbers import DecimalMark, parse_decimal
from crosslens.core.exchange.model.prices import DOLLAR, MAX_PRICE, divide_half_up
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import Time
from crosslens.core.files.feeds import rows
from crosslens.core.files.feeds.itch_layout import CROSSES
from crosslens.core.files.feeds.source import Source
from crosslens.core.files.feeds.summary import MOST_SHARES, FeedSummary, check_symbol_count
from crosslens.core.files.tables.cells import Cells, is_blank
from crosslens.core.files.tables.choices import NO_CHOICES, PRICE_UNITS, Choices
from crosslens.core.files.tables.delimited import Table
from crosslens.core.files.tables.headings import DATABENTO
from crosslens.core.files.tables.moments import in_new_york
from crosslens.core.files.tables.vocabulary import WORDS, key

KIND = "Databento CSV"
NEEDED = "crosslens needs the 'imbalance' schema of the XNAS.ITCH dataset."

_NANODOLLARS = 10**9
_NO_PRICE = 2**63 - 1
_NO_QUANTITY = 2**32 - 1
_SIDES = {"B": ImbalanceSide.BUY, "A": ImbalanceSide.SELL, "N": ImbalanceSide.NONE}
_CROSSES = {code.decode(): cross for code, cross in CROSSES.items()}
_PRICES = ("reference", "near", "far")
_NASDAQ_PUBLISHER = re.compile(r"(2([.,]0*)?)?")


def indicator_of(at: Time | None, fields: tuple[Any, ...], source: Source) -> Indicator | None:
    """`fields` are paired, imbalance, side, auction type, then reference, near and far in billionths of a dollar."""
    paired, imbalance, side_code, cross_code, *raw_prices = fields
    side, cross = _SIDES.get(side_code), _CROSSES.get(cross_code)
    if side is None or cross is None:
        source.skip("record", f"with an unknown {'side' if side is None else 'auction type'} code")
        return None
    prices = [0 if raw == _NO_PRICE else divide_half_up(raw * DOLLAR, _NANODOLLARS) for raw in raw_prices]
    if at is None or not all(0 <= price <= MAX_PRICE for price in prices):
        source.skip("record", "with an impossible time or price")
        return None
    paired, imbalance = (0 if shares == _NO_QUANTITY else shares for shares in (paired, imbalance))
    # Databento has one code for "no imbalance" and "too few orders".
    if side is ImbalanceSide.NONE and not (paired or imbalance):
        side = ImbalanceSide.INSUFFICIENT
    reference, near, far = (price or None for price in prices)
    return Indicator(at, cross, paired, imbalance, side, reference, near, far)


def is_header(cells: list[str], choices: Choices = NO_CHOICES) -> bool:
    """Of any schema, so that the error can say which is needed."""
    found = DATABENTO.fields_in(cells)
    return "time" in found and ("instrument" in found or "paired" in found or "rtype" in map(key, cells))


def survey(table: Table, source: Source) -> FeedSummary:
    return rows.survey_entries(KIND, partial(each_entry, table, source), source)


def read(table: Table, source: Source, symbol: str) -> PublishedDay:
    return rows.read_entries(partial(each_entry, table, source), symbol, source)


def each_entry(table: Table, source: Source, wants: rows.Wants) -> Iterator[rows.Entry]:
    if DATABENTO.fields_in(table.header, table.choices).isdisjoint(("paired", "imbalance")):
        raise InputError(f"it is a Databento table of another schema, with no imbalance indicators. {NEEDED}")
    columns = DATABENTO.read(table.header, table.choices)
    if columns.places.keys().isdisjoint(("symbol", "instrument")):
        raise InputError("its header has no column for symbol.")

    def records() -> Iterator[tuple[str, dict[str, str]]]:
        for number, cells in rows.whole_rows(table, source):
            row = dict.fromkeys(columns.places, "") | columns.values(cells)
            if row["time"][:1].isdigit() or row["side"].upper() in _SIDES:
                yield f"row {number:,}", row
            else:
                source.skip("row", "with neither a time nor a side, such as a total or a note")

    yield from entries_of(records(), columns.units, table.mark, source, wants)


def entries_of(
    named: Iterable[tuple[str, dict[str, str]]],
    units: dict[str, str],
    mark: DecimalMark | None,
    source: Source,
    wants: rows.Wants,
) -> Iterator[rows.Entry]:
    """The entries in records of text. Each comes as its place in the file, and its values by field."""
    reader, other, has_nasdaq = Cells({"time": "UTC"} | units, mark), "", False
    tickers = _Tickers(source)
    for place, row in named:
        if not _NASDAQ_PUBLISHER.fullmatch(row.get("publisher", "")):
            source.skip("row", "from another dataset than XNAS.ITCH")
            other = row["publisher"]
            continue
        has_nasdaq = True
        with located(place):
            with located("ts_event"):
                day, at = _day_and_time(row, reader)
            if not wants(ticker := tickers.of(row, day, place), day):
                continue
            shares = (reader.shares(name, row[name] or "0", most=MOST_SHARES) for name in ("paired", "imbalance"))
            prices = (_nanodollars(row[name], mark, units.get(name)) for name in _PRICES)
            fields = (*shares, row["side"].upper(), row["cross"].upper(), *prices)
        if indicator := indicator_of(at, fields, source):
            yield ticker, day, indicator
    if other and not has_nasdaq:
        name = WORDS["publishers"].get(other.partition(".")[0], f"Databento's publisher {quoted(other)}")
        raise InputError(f"its imbalances are from {name}, whose auction has other rules. {NEEDED}")


class _Tickers:
    """Each record's symbol. An instrument number stands for one symbol all day, so it fills a gap and shows a slip."""

    def __init__(self, source: Source) -> None:
        self._source, self._has_warned = source, False
        self._known: dict[tuple[str, str], str] = {}

    def of(self, row: dict[str, str], day: str, place: str) -> str:
        instrument = row.get("instrument", "")
        ticker = rows.checked_ticker(row.get("symbol") or self._known.get((day, instrument), instrument))
        if (
            instrument
            and (first := self._known.setdefault((day, instrument), ticker)) != ticker
            and not self._has_warned
        ):
            self._has_warned = True
            self._source.warn(
                f"Instrument {quoted(instrument)} is {quoted(first)} at first, but {quoted(ticker)} in {place}. "
                "Records go by their symbol, so one that is wrong or missing takes its record from the right stock."
            )
        check_symbol_count(self._known)
        return ticker


def _day_and_time(row: dict[str, str], reader: Cells) -> tuple[str, Time | None]:
    if row["time"].isascii() and row["time"].isdigit() and 18 <= len(row["time"]) <= 20:
        return in_new_york(int(row["time"]))
    if (moment := reader.moment(row)) is None:
        raise InputError("the time is missing.").about("time")
    return moment.day, moment.at


@lru_cache(maxsize=1024)
def _nanodollars(text: str, mark: DecimalMark | None, unit: str | None) -> int:
    """Prices come in dollars, or in billionths, where every one is a multiple of the smallest step."""
    number = Fraction(0 if is_blank(text) else parse_decimal(text.removeprefix("$"), "a price", mark))
    # A spreadsheet rounds the code for "no price" to a few digits.
    if number > _NO_PRICE * 0.99:
        return 0
    unit = unit or ("billionths" if number % (_NANODOLLARS // DOLLAR) == 0 else "dollars")
    return int(number * Fraction(PRICE_UNITS[unit]) * _NANODOLLARS)
