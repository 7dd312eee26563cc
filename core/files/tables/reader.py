"""The one reader of tables: delimited text, a FIX log, a workbook or Parquet, told by content."""

import io
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import IO

from crosslens.core.exchange.model.errors import InputError, quoted, suggestion
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import (
    SAMPLE_ROWS,
    HeaderTest,
    NumberedRow,
    Table,
    bounded_lines,
    decimal_mark,
    read_delimited,
)
from crosslens.core.files.tables.fix import MESSAGE, fix_rows
from crosslens.core.files.tables.headings import places_named
from crosslens.core.files.tables.parquet import parquet_rows
from crosslens.core.files.tables.workbook import read_sheets
from crosslens.core.files.text import SAMPLE_BYTES, rejoined

MAX_PACKED = 500_000_000

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"


def is_packed(start: bytes) -> bool:
    """Whether a file that begins so is a workbook or Parquet, and not text."""
    return start[:4] in (_ZIP, _OLD_EXCEL, _PARQUET)


def read_table(
    source: IO[bytes] | str, *tests: HeaderTest, choices: Choices = NO_CHOICES, holding: str = "a table"
) -> Table | None:
    """The table under the first row that passes a test, trying each test in turn. None if no row near the top does.

    Text in a file is streamed, so it gets the first test only. `holding` names what two sheets must not both hold.
    """
    first, second = islice(chain(tables_in(source, *tests), [None, None]), 2)
    if first and second:
        raise InputError(
            f"the sheets {quoted(first.sheet)} and {quoted(second.sheet)} both hold {holding}. Save one on its own."
        )
    for name in choices.columns if first else ():
        if first and not places_named(name, first.header):
            raise InputError(f"it has no column {quoted(name)}. {suggestion(name, filter(None, first.header))}")
    return first and replace(first, choices=choices)


def tables_in(source: IO[bytes] | str, *tests: HeaderTest) -> Iterator[Table]:
    """As `read_table`, but with the table of each sheet that has one."""
    if not isinstance(source, str):
        start = source.read(SAMPLE_BYTES)
        source = rejoined(start, source)
        if is_packed(start):
            yield from filter(None, (_under_header(name, rows, tests) for name, rows in _sheets(source)))
            return
    elif MESSAGE.search(source[: SAMPLE_BYTES * 16]) and "35=" in source:
        header, rows = fix_rows(bounded_lines(io.StringIO(source, None)))
        yield from [Table(header, 0, "", ".", iter(rows))] if any(test(header) for test in tests) else []
        return
    found = (read_delimited(source, test) for test in (tests if isinstance(source, str) else tests[:1]))
    yield from islice(filter(None, found), 1)


def _sheets(file: IO[bytes]) -> Iterator[tuple[str, Iterator[NumberedRow]]]:
    data = bytearray()
    while piece := file.read(1 << 20):
        data += piece
        if len(data) > MAX_PACKED:
            raise InputError(f"it is over {MAX_PACKED // 10**6} MB, the limit for Parquet. Save it as CSV.")
    if data.startswith(_OLD_EXCEL):
        raise InputError("it is an old or a password-protected workbook. Save it as plain XLSX or as CSV.")
    return read_sheets(bytes(data)) if data.startswith(_ZIP) else iter([("", parquet_rows(bytes(data)))])


def _under_header(sheet: str, rows: Iterator[NumberedRow], tests: tuple[HeaderTest, ...]) -> Table | None:
    top = list(islice(rows, SAMPLE_ROWS))
    if (start := next((at for test in tests for at, (_, cells) in enumerate(top) if test(cells)), None)) is None:
        return None
    (number, header), below = top[start], top[start + 1 :]
    mark = decimal_mark(cell for _, cells in below for cell in cells)
    titles = " ".join(cell for _, cells in top[:start] for cell in cells)
    return Table(header, number, "", mark, chain(below, rows), titles, sheet)
