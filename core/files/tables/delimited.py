"""The rows of a CSV or TSV file as people really save it, streamed so that any size will do."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO, TypeAlias

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import DecimalMark
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.text import text_stream

# A row's number as a spreadsheet shows it, and its cells with outer spaces removed.
NumberedRow: TypeAlias = tuple[int, list[str]]
HeaderTest: TypeAlias = Callable[[list[str]], bool]

LONGEST_LINE = 100_000
SAMPLE_ROWS = 200
# A spreadsheet may save all 1,048,576 of its rows. Each row that holds anything earns two more.
MOST_EMPTY_ROWS = 1_100_000

_DELIMITERS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[\t;,|\s]*', re.IGNORECASE)
_GROUP_MARKS: dict[DecimalMark, str] = {".": ",", ",": "."}
# Numbers that can be read in one way only. `1,500` and `1.500` settle nothing.
_DECIMALS: dict[DecimalMark, re.Pattern[str]] = {
    mark: re.compile(
        rf"[$\s]*-?(0?\{mark}\d+|\d+\{mark}(\d{{1,2}}|\d{{4,}})|\d{{4,}}\{mark}\d+"
        rf"|\d{{1,3}}(\{group}\d{{3}})+\{mark}\d+)[$kKmM\s]*"
    )
    for mark, group in _GROUP_MARKS.items()
}


@dataclass(frozen=True)
class Table:
    """`rows` are those below the header that hold anything. They can be read once, while the file is open.

    `titles` is the text above the header. `delimiter` is empty where cells cannot have been split by mistake.
    """

    header: list[str]
    header_row: int
    delimiter: str
    mark: DecimalMark | None
    rows: Iterator[NumberedRow]
    titles: str = ""
    sheet: str = ""
    choices: Choices = NO_CHOICES


def read_delimited(source: IO[bytes] | str, is_header: HeaderTest) -> Table | None:
    """Read an open binary file or a text. None if no row near the top passes `is_header`.

    Rows above the header are titles and are skipped. `Table.mark` is None where the first rows do not settle it.
    """
    lines = bounded_lines(
        io.StringIO(source.removeprefix("\ufeff"), None) if isinstance(source, str) else text_stream(source)
    )
    sample = list(islice(lines, SAMPLE_ROWS))
    delimiters = _DELIMITERS
    if sample and (stated := _SEPARATOR_LINE.fullmatch(sample[0])):
        delimiters, sample[0] = stated[1].replace('"', ",") + delimiters, "\n"
    for index, line in enumerate(sample):
        splits = {delimiter: _split(line, delimiter) for delimiter in delimiters}
        if fitting := [delimiter for delimiter, cells in splits.items() if any(cells) and is_header(cells)]:
            delimiter = max(fitting, key=lambda each: len(splits[each]))
            below = sample[index + 1 :]
            mark = decimal_mark(cell for each in below for cell in _split(each, delimiter))
            rows = _rows(chain(below, lines), delimiter, index + 1)
            return Table(splits[delimiter], index + 1, delimiter, mark, rows, "".join(sample[:index]))
    return None


def decimal_mark(cells: Iterable[str]) -> DecimalMark | None:
    """The decimal mark that these cells use. None if they show neither, or both."""
    found = {mark for cell in cells for mark, pattern in _DECIMALS.items() if pattern.fullmatch(cell)}
    return found.pop() if len(found) == 1 else None


def bounded_lines(text: IO[str]) -> Iterator[str]:
    number = 0
    while line := text.readline(LONGEST_LINE + 1):
        number += 1
        if len(line) > LONGEST_LINE:
            raise InputError(f"line {number:,} is over {LONGEST_LINE:,} characters long, so this is not a table.")
        yield line


def _split(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _rows(lines: Iterator[str], delimiter: str, number: int) -> Iterator[NumberedRow]:
    spare = MOST_EMPTY_ROWS
    # Strict, as a quotation mark left open would otherwise swallow the rows after it in silence.
    try:
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            number += 1
            if cells and any(cells := list(map(str.strip, cells))):
                spare += 2
                yield number, cells
            elif (spare := spare - 1) < 0:
                raise InputError(f"it has over {MOST_EMPTY_ROWS:,} empty rows, which is the limit. Remove them.")
    except csv.Error:
        raise InputError(f"row {number + 1:,} has a quotation mark that is not closed at the end of a cell.") from None
