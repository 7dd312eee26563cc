"""The cells of an XLSX workbook, as text.

calamine builds each sheet as a full rectangle, and ends the process if that does not fit in memory. So the workbook is
measured first, and calamine is given a fresh archive of only the parts that were measured.
"""

import datetime
import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from xml.parsers import expat

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import SECOND, clock, format_time
from crosslens.core.files.tables.delimited import NumberedRow

MAX_UNPACKED = 60_000_000
MAX_CELLS = 3_000_000
MAX_PARTS = 2_000
NO_VALUE = "#NO VALUE!"

_MAX_DEPTH = 100
_MILLISECOND = SECOND // 1000
_CELL_NAME = re.compile(r"\$?([A-Za-z]{0,3})\$?([0-9]{1,9})")
_ERROR_TYPE = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=)["']e["']""")
# A cell's attributes, its formula, and the value stored for it if that is missing, empty or 0.
_FORMULA = re.compile(
    rb"<((?:\w+:)?)c\b([^<>]*)>\s*<\1f\b[^<>]*+(?:(?<=/)>|>[^<]*</\1f>)\s*(?:<\1v\s*/>|<\1v>(0?)</\1v>)?\s*</\1c>"
)
_TYPE = re.compile(rb"""\st=["'](\w*)["']""")
_DAMAGED = "it is a zip archive, but not a workbook that can be read. Unpack it, or save it again as XLSX or CSV."
_TOO_LARGE = "the workbook is too large: {}. Save the orders as CSV."
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    LookupError,
    OverflowError,
)


class Merged(str):
    """A cell's text that it has from being merged with the cell above."""


def read_sheets(data: bytes) -> Iterator[tuple[str, Iterator[NumberedRow]]]:
    """Each visible sheet's name, with its rows that hold anything."""
    import python_calamine as calamine

    try:
        workbook = calamine.CalamineWorkbook.from_filelike(_measured(data))
        for sheet in workbook.sheets_metadata:
            if sheet.visible == calamine.SheetVisibleEnum.Visible and sheet.typ == calamine.SheetTypeEnum.WorkSheet:
                content = workbook.get_sheet_by_name(sheet.name, load_merged_cells=True)
                yield sheet.name, _rows(content.to_python(skip_empty_area=False), content.merged_cell_ranges or [])
    except InputError:
        raise
    except BaseException as error:
        # A panic in calamine is not an Exception, and its class cannot be imported.
        if isinstance(error, (calamine.CalamineError, *_UNREADABLE)) or type(error).__name__ == "PanicException":
            raise InputError(_DAMAGED) from None
        raise


def _rows(grid: list[list[Any]], merges: list[tuple[tuple[int, int], tuple[int, int]]]) -> Iterator[NumberedRow]:
    """A merged cell's value holds for each row that it spans."""
    starting: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for (top, column), (bottom, _) in merges:
        starting[top].append((column, bottom))
    above: dict[int, tuple[int, Merged]] = {}
    for index, row in enumerate(grid):
        if row.count("") < len(row) and any(cells := ["" if cell == "" else _text(cell) for cell in row]):
            for column, (bottom, text) in above.items():
                cells[column] = cells[column] or (text if index <= bottom else "")
            for column, bottom in starting.get(index, ()):
                if column < len(cells):
                    above[column] = bottom, Merged(cells[column])
            yield index + 1, cells


def _with_faults_as_text(content: bytes, is_stale: bool) -> bytes:
    """calamine gives an error, or a formula with no value, as an empty cell. As text, each can be named.

    A workbook `is_stale` if a program wrote it without working it out, and such a one may store 0 for every formula.
    """

    def marked(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, value = cell.groups()
        is_empty_text = not value and _TYPE.findall(attributes) == [b"str"] and b"v" in cell[0].rpartition(b"f>")[2]
        if not is_stale and (value or is_empty_text):
            return cell[0]
        parts = prefix, _TYPE.sub(b"", attributes), prefix, NO_VALUE.encode(), prefix, prefix
        return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % parts

    if re.search(rb"[<:]f[ >/]", content):
        content = _FORMULA.sub(marked, content)
    return _ERROR_TYPE.sub(rb'\1"str"', content) if b'"e"' in content or b"'e'" in content else content


def _text(cell: object) -> str:
    if isinstance(cell, float) and abs(cell) >= 1e15:
        return repr(cell)
    if isinstance(cell, float):
        # A spreadsheet shows 15 digits. Three decimals get a fourth, so that they cannot pass for thousands.
        text = format(Decimal(f"{cell:.15g}"), "f")
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(cell, datetime.datetime):
        return f"{cell.date()} {_text(cell.time())}"
    if isinstance(cell, datetime.time):
        # Stored as a fraction of a day, 15:55 can come back a hair early, on the wrong side of a cut-off.
        return format_time(clock(cell.hour, cell.minute, cell.second) + round(cell.microsecond / 1000) * _MILLISECOND)
    if isinstance(cell, datetime.timedelta):
        return format_time(round(cell.total_seconds() * 1000) * _MILLISECOND)
    return str(cell).strip()


def _measured(data: bytes) -> io.BytesIO:
    copy, meter = io.BytesIO(), _Meter()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as checked:
        parts = {
            part.filename: part for part in archive.infolist() if part.filename.lower().endswith((".xml", ".rels"))
        }
        if "xl/workbook.xml" not in parts or len(parts) > MAX_PARTS:
            raise InputError(_DAMAGED)
        if sum(part.file_size for part in parts.values()) > MAX_UNPACKED:
            raise InputError(_TOO_LARGE.format(f"it unpacks to over {MAX_UNPACKED // 10**6} MB"))
        is_stale = False
        # The shared strings come first, as the sheets refer to them.
        for name in sorted(parts, key=lambda name: ("sharedstrings" not in name.lower(), name != "xl/workbook.xml")):
            if parts[name].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(_DAMAGED)
            with archive.open(parts[name]) as part:
                content = part.read(parts[name].file_size)
            meter.measure(content)
            is_stale |= name == "xl/workbook.xml" and bool(re.search(rb"fullCalcOnLoad=.(1|true)", content))
            checked.writestr(name, _with_faults_as_text(content, is_stale))
    copy.seek(0)
    return copy


class _Meter:
    """Follows the XML for what costs more than its size: far-off cells, and a string used many times."""

    def __init__(self) -> None:
        self._lengths: list[int] = []
        self._characters = self._cells = 0

    def measure(self, content: bytes) -> None:
        self._row = self._column = self._rows = self._columns = self._depth = 0
        self._in_string = self._is_shared = False
        self._index = ""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.StartDoctypeDeclHandler = self._refuse_entities
        parser.Parse(content, True)
        self._cells += self._rows * self._columns

    def _refuse_entities(self, *_: object) -> None:
        raise InputError(_DAMAGED)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self._depth += 1
        if self._depth > _MAX_DEPTH or (tag == "sst" and int(attributes.get("uniqueCount", 0)) > MAX_UNPACKED):
            raise InputError(_DAMAGED)
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._column += 1
            if "r" in attributes:
                self._move_to(attributes["r"])
            self._is_shared, self._index = attributes.get("t") == "s", ""
        elif tag in ("v", "is"):
            # Only a cell with a value counts: formatting often runs to the end of a sheet.
            self._rows, self._columns = max(self._rows, self._row), max(self._columns, self._column)
            if self._cells + self._rows * self._columns > MAX_CELLS:
                raise InputError(_TOO_LARGE.format(f"it spans over {MAX_CELLS:,} cells, counting all its sheets"))
        elif tag == "si":
            self._in_string = True
            self._lengths.append(0)

    def _move_to(self, cell: str) -> None:
        if not (name := _CELL_NAME.fullmatch(cell)):
            raise InputError(_DAMAGED)
        self._row, self._column = int(name[2]), 0
        for letter in name[1].upper():
            self._column = self._column * 26 + ord(letter) - ord("A") + 1

    def _text(self, text: str) -> None:
        if self._in_string:
            self._lengths[-1] += len(text)
        elif self._is_shared:
            self._index += text

    def _end(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        self._depth -= 1
        if tag == "si":
            self._in_string = False
        elif tag == "c" and self._is_shared:
            self._is_shared = False
            self._characters += self._lengths[int(self._index)] if self._index.strip() else 0
            if self._characters > MAX_UNPACKED:
                raise InputError(_TOO_LARGE.format(f"its cells hold over {MAX_UNPACKED // 10**6} MB of text"))
