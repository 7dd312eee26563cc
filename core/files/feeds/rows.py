"""What the formats with one indicator to a row or record have in common."""

from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import TypeAlias

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.published import DAY_MARK, PublishedDay, date_in, with_early_marked
from crosslens.core.files.feeds.source import Source
from crosslens.core.files.feeds.summary import (
    LONGEST_SYMBOL,
    FeedSummary,
    SymbolRow,
    Tally,
    check_indicator_count,
    check_symbol_count,
    no_such_symbol,
)
from crosslens.core.files.tables.cells import is_error, ticker_in
from crosslens.core.files.tables.delimited import NumberedRow, Table

# A ticker, its day (empty if the file gives none) and an indicator.
Entry: TypeAlias = tuple[str, str, Indicator]
# Whether a ticker on a day is worth parsing.
Wants: TypeAlias = Callable[[str, str], bool]
Entries: TypeAlias = Callable[[Wants], Iterable[Entry]]


def whole_rows(table: Table, source: Source) -> Iterator[NumberedRow]:
    """Rows padded to the header's width, less repeats of the header and a last row that was cut off."""
    width, held = len(table.header), None

    def padded(number: int, cells: list[str]) -> NumberedRow:
        if len(cells) == width:
            return number, cells
        if any(cells[width:]):
            raise InputError(f"row {number:,} has more cells than the header. Quote any number with a comma in it.")
        return number, cells + [""] * (width - len(cells))

    for row in table.rows:
        if held:
            yield padded(*held)
        held = None if row[1] == table.header else row
    if held and not source.ends_a_line and (source.is_cut_short or len(held[1]) < width):
        source.cut_short(f"in row {held[0]:,}")
    elif held:
        yield padded(*held)


def checked_ticker(text: str) -> str:
    if not (0 < len(text) <= LONGEST_SYMBOL and text.isprintable()) or is_error(text):
        raise InputError(f"{quoted(text)} is not a symbol.").about("symbol")
    return ticker_in(text)


def dated(ticker: str, day: str) -> str:
    return f"{ticker}{DAY_MARK}{day}" if day else ticker


def summary_of(kind: str, rows: Iterable[SymbolRow], source: Source) -> FeedSummary:
    """Rows come named with their day, which is dropped if the file has only one."""
    listed = sorted(rows, key=lambda row: name_order(row.symbol))
    if len({row.symbol.partition(DAY_MARK)[2] for row in listed}) == 1:
        listed = [replace(row, symbol=row.symbol.partition(DAY_MARK)[0]) for row in listed]
    return FeedSummary(kind, tuple(listed), source.warnings, holds="no record that can be used")


def survey_entries(kind: str, entries: Entries, source: Source) -> FeedSummary:
    tally = Tally()
    for ticker, day, indicator in entries(lambda ticker, day: True):
        tally.add(dated(ticker, day), indicator)
    return summary_of(kind, tally.rows().values(), source)


class Choice:
    """Picks one symbol's rows as they go by. A bare ticker will do if the file has it on one day only."""

    def __init__(self, symbol: str) -> None:
        self.symbol = symbol.upper()
        self._verdicts: dict[tuple[str, str], bool] = {}
        self.chosen: str | None = None
        self._count = 0

    def wants(self, ticker: str, day: str) -> bool:
        if (verdict := self._verdicts.get((ticker, day))) is None:
            name = dated(ticker, day)
            is_meant = self.symbol in (name, name.partition(DAY_MARK)[0])
            verdict = self._verdicts[ticker, day] = is_meant and self.chosen in (None, name)
            self.chosen = name if verdict else self.chosen
            check_symbol_count(self._verdicts)
        if verdict:
            self._count += 1
            check_indicator_count(self._count, self.symbol)
        return verdict

    def confirm(self) -> None:
        """Call after the last row."""
        names = {dated(*key) for key in self._verdicts}
        if not names:
            raise InputError("it has no imbalance indicators.")
        if self.chosen is None and len({name.partition(DAY_MARK)[2] for name in names}) == 1:
            names = {name.partition(DAY_MARK)[0] for name in names}
        if self.chosen is None or sum(name.startswith(self.symbol + DAY_MARK) for name in names) > 1:
            raise no_such_symbol(self.symbol, names)


def read_entries(entries: Entries, symbol: str, source: Source, *, says_early: bool = False) -> PublishedDay:
    choice = Choice(symbol)
    chosen = [indicator for _, _, indicator in entries(choice.wants)]
    choice.confirm()
    chosen.sort(key=attrgetter("at"))
    indicators = tuple(chosen) if says_early else with_early_marked(chosen)
    return PublishedDay(choice.symbol, indicators, warnings=source.warnings, date=date_in(choice.chosen or ""))


def name_order(name: str) -> tuple[str, int, str]:
    """Day 9 comes before day 10."""
    ticker, _, day = name.partition(DAY_MARK)
    return ticker, len(day), day
