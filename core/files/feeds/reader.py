"""Opening a market-data file of any kind, told by its content."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import NoReturn

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.files.disk import reading
from crosslens.core.files.feeds import databento, databento_json, dbn, indicator_csv, itch, optiver
from crosslens.core.files.feeds.itch_dialects import unread_relative
from crosslens.core.files.feeds.itch_framing import looks_like_itch
from crosslens.core.files.feeds.itch_names import date_named
from crosslens.core.files.feeds.signatures import SNIFFED_BYTES, UnreadFeed, looks_like_databento_json, refusal
from crosslens.core.files.feeds.source import Progress, Source
from crosslens.core.files.feeds.summary import FeedSummary
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import Table
from crosslens.core.files.tables.reader import is_packed, read_table

TABLES = (optiver, databento, indicator_csv)
_KINDS = "ITCH 5.0, NOIView, captures of them, Databento imbalance (DBN, CSV, JSON), Optiver's CSV and indicator CSV"


@dataclass(frozen=True)
class _Reader:
    survey: Callable[[], FeedSummary]
    read: Callable[[str], PublishedDay]


def is_market_data(path: Path, choices: Choices = NO_CHOICES) -> bool:
    """Looks at the start of the file only. False for one that cannot be read."""
    try:
        with _opened(path, None, choices):
            return True
    except InputError:
        return False


def survey(path: Path, progress: Progress | None = None, choices: Choices = NO_CHOICES) -> FeedSummary:
    """As `list_symbols`, but a file with no indicators is no error."""
    with _opened(path, progress, choices) as reader:
        return reader.survey()


def list_symbols(path: Path, progress: Progress | None = None, choices: Choices = NO_CHOICES) -> FeedSummary:
    """`progress` is called often with the fraction read, and cancels by raising."""
    summary = survey(path, progress, choices)
    if summary.lack:
        raise InputError(" ".join((f"{path}: {summary.lack}", *summary.warnings)))
    return summary


def read_symbol(
    path: Path, symbol: str, progress: Progress | None = None, choices: Choices = NO_CHOICES
) -> PublishedDay:
    """In a file of several days, `symbol` is written as `list_symbols` gives it: `SPOT@2021-10-04`."""
    with _opened(path, progress, choices) as reader:
        return reader.read(symbol.strip())


@contextmanager
def _opened(path: Path, progress: Progress | None, choices: Choices) -> Iterator[_Reader]:
    path = Path(path)
    with reading(path):
        # Opening a pipe would wait for a writer, and the start is read twice.
        if path.exists() and not path.is_file():
            raise InputError("it is not an ordinary file.")
        with path.open("rb") as file:
            yield _reader_for(Source(file, progress), choices, path.name)


def record_format(start: bytes) -> ModuleType | None:
    """The module that reads a file of Databento's records, if it is one."""
    return dbn if dbn.looks_like_dbn(start) else databento_json if looks_like_databento_json(start) else None


def _survey_itch(source: Source) -> FeedSummary:
    summary = itch.survey(source)
    return replace(summary, kind=source.kind or summary.kind)


def _read_itch(source: Source, name: str, symbol: str) -> PublishedDay:
    return dataclasses.replace(itch.read(source, symbol), date=date_named(name), is_dated_by_name=True)


def _refuse(error: InputError, *_: object) -> NoReturn:
    raise error


def _reader_for(source: Source, choices: Choices, name: str) -> _Reader:
    start = source.start(SNIFFED_BYTES)
    if not start:
        raise InputError("it is empty, or its compressed data is damaged.")
    if module := record_format(start):
        return _Reader(partial(module.survey, source), partial(module.read, source))
    if looks_like_itch(start):
        return _Reader(partial(_survey_itch, source), partial(_read_itch, source, name))
    if isinstance(error := refusal(start) or unread_relative(start), UnreadFeed):
        # It counts as market data, so that no other reader is asked and gives a vaguer message.
        return _Reader(partial(_refuse, error), partial(_refuse, error))
    if error:
        raise error
    if (table := market_table(source, choices)) is None:
        raise InputError(f"it is not market data that crosslens reads. Those are {_KINDS}.")
    module = next(module for module in TABLES if module.is_header(table.header, choices))
    return _Reader(partial(module.survey, table, source), partial(module.read, table, source))


def market_table(source: Source, choices: Choices) -> Table | None:
    """The file's table, if it is one of `TABLES`."""

    def is_header(cells: list[str]) -> bool:
        return any(module.is_header(cells, choices) for module in TABLES)

    start = source.start(SNIFFED_BYTES)
    try:
        return read_table(source.stream(), is_header, choices=choices, holding="indicators")
    except InputError:
        if is_packed(start) or choices.columns:
            raise
        return None
