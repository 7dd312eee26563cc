"""Finding the orders in a file or a text, among its headers, titles and totals."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from msgspec import structs

from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.scenario import MAX_EVENTS
from crosslens.core.files.disk import name_as_title, reading, size_of
from crosslens.core.files.order_lists import words
from crosslens.core.files.order_lists.columns import read_header
from crosslens.core.files.order_lists.listing import OrderList
from crosslens.core.files.order_lists.rows import ODD_STATUS, Row, RowReader
from crosslens.core.files.tables.advice import column_option, with_options
from crosslens.core.files.tables.cells import doubts_about, is_error
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import MOST_EMPTY_ROWS, SAMPLE_ROWS, HeaderTest, Table, decimal_mark
from crosslens.core.files.tables.headings import ORDERS, unused_note
from crosslens.core.files.tables.reader import is_packed, read_table, tables_in
from crosslens.core.files.tables.vocabulary import key
from crosslens.core.files.text import decode_text

ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".log", ".parquet")
MAX_BYTES = 50_000_000

_TOTAL = re.compile(r"(grand |sub-?)?totals?\b", re.IGNORECASE)
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_MOST_NAMED = 20
_LONGEST_REMARK = 200
_HEADINGS = {"side": "Side (or Action)", "shares": "Shares (or Qty, Quantity)"}
_EXAMPLE = "It needs a header row such as: Side, Shares, Type, Price."
_TOO_MANY = f"it has more than {MAX_EVENTS:,} rows, which is the limit."
# A list with no header must be in the order of order text.
_POSITIONAL = ["side", "shares", "type", "price"]
# What stands in for an empty cell, where that could change the close.
_DEFAULTS = {
    "time": "No time, though other rows have one, so entered 15 minutes before the close",
    "date": "No date, though other rows have one, so taken to be of the same day",
    "zone": "No time zone, though other rows have one",
    "tif": "No time in force, though other rows have one, so taken as Day",
    "status": "No status, though other rows have one, so played",
    "symbol": "No symbol, though other rows have one, so taken to be the same",
    "price": "No price and no type, though other rows have a price, so taken to have no limit",
}


def read_order_list(path: Path, choices: Choices = NO_CHOICES) -> OrderList:
    """The kind of file is told by its content. A bad row is no error yet: it has a `problem`."""
    with reading(path):
        _check_size(size_of(path))
        data = path.read_bytes()
        orders = _read(data, choices) if is_packed(data) else parse_order_list(decode_text(data), choices)
    return replace(orders, title=name_as_title(path), source=str(path))


def parse_order_list(text: str, choices: Choices = NO_CHOICES) -> OrderList:
    """A table with a header, a FIX log, or else lines or cells in the order of `buy 500 LOC @ 10.02`."""
    _check_size(len(text))
    if not text.strip("\ufeff \t\r\n"):
        raise InputError(f"it is empty. {_EXAMPLE}")
    # Counting lines is far quicker than reading them.
    if (lines := max(map(text.count, "\r\n"))) > 3 * MAX_EVENTS + MOST_EMPTY_ROWS:
        raise InputError(_TOO_MANY)
    if lines > MAX_EVENTS and _FILLED_LINE.subn("", text, MAX_EVENTS + 2)[1] > MAX_EVENTS + 1:
        raise InputError(_TOO_MANY)
    return _read(text.encode(errors="replace").decode(), choices)


def _read(content: str | bytes, choices: Choices) -> OrderList:
    def source() -> str | io.BytesIO:
        return content if isinstance(content, str) else io.BytesIO(content)

    tests: tuple[HeaderTest, ...] = partial(_is_header, choices=choices), _is_bare_order
    if table := read_table(source(), *tests, choices=choices, holding="orders") or _typed_lines(content, choices):
        try:
            return _collect(table)
        except InputError as error:
            raise error.within(f"sheet {quoted(table.sheet)}") if table.sheet else error from None
    for near in tables_in(source(), lambda cells: len(ORDERS.fields_in(cells, choices)) > 1):
        missing = [field for field in ORDERS.required if field not in ORDERS.fields_in(near.header, choices)]
        names = " or ".join(_HEADINGS[field] for field in missing)
        fault = f"the header in row {near.header_row} has no column named {names}. Name one."
        raise InputError(with_options(fault, column_option("HEADING", missing[0])))
    raise InputError(f"it is not an order list. {_EXAMPLE}")


def _typed_lines(content: str | bytes, choices: Choices) -> Table | None:
    lines = enumerate(io.StringIO(content.removeprefix("\ufeff"), None), 1) if isinstance(content, str) else ()
    rows = ((number, cells) for number, line in lines if (cells := line.replace("@", " ").split()))
    number, first = next(rows, (0, list[str]()))
    return Table(first, number, "", None, rows, choices=choices) if _is_bare_order(first) else None


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is too large: the limit for an order list is {MAX_BYTES // 10**6} MB.")


def _is_header(cells: list[str], choices: Choices) -> bool:
    return ORDERS.fields_in(cells, choices).issuperset(ORDERS.required) and sum(map(bool, cells)) > 1


def _is_order_by_choice(cells: list[str], choices: Choices) -> bool:
    """Columns chosen by their place make a header of the first row, even where that is an order."""
    side, shares = (cells[ORDERS.guess(cells, choices)[field]] for field in ORDERS.required)
    return key(side) in words.SIDES and key(shares)[:1].isdigit()


def _is_bare_order(cells: list[str]) -> bool:
    return len(cells) > 2 and key(cells[0]) in words.SIDES and key(cells[2]) in words.TYPES


def _collect(table: Table) -> OrderList:
    """The table's first row is a header or a bare order. A broker's basket may go on under further headers."""
    choices, header, sample = table.choices, table.header, list(islice(table.rows, SAMPLE_ROWS))
    if _is_bare_order(header) or _is_order_by_choice(header, choices):
        sample.insert(0, (table.header_row, header))
        header = [""] * len(header) if choices.columns else []
        header[:4] = _POSITIONAL if _is_bare_order(table.header) else header[:4]
    top = [cells for _, cells in sample]
    with located(f"row {table.header_row}"):
        columns = read_header(header, top, choices)
    # Only from shares and prices: other columns may follow other habits.
    mark = decimal_mark(columns.values(cells).get(field, "") for cells in top for field in ("shares", "price"))
    reader, headers = RowReader(columns, mark, table.delimiter), [columns]
    rows: list[Row] = []
    named: dict[str, list[int]] = defaultdict(list)
    empty: dict[str, list[int]] = defaultdict(list)
    given: set[str] = set()
    remarks, ended = [table.titles], _words_of_an_end(table.titles)
    for count, (number, cells) in enumerate(chain(sample, table.rows)):
        if count >= MAX_EVENTS:
            raise InputError(_TOO_MANY)
        values = reader.values(cells)
        has_side = key(values.get("side", "")) in words.SIDES
        if not has_side and cells == reader.columns.header:
            continue
        if not has_side and _is_header(cells, NO_CHOICES):
            with located(f"row {number}"):
                reader = RowReader(read_header(cells, [], choices), mark, table.delimiter)
            headers.append(reader.columns)
        elif not has_side and _is_remark(cells):
            named["Skipped as totals or remarks"].append(number)
            remarks.append(" ".join(filter(None, cells))[:_LONGEST_REMARK])
            ended = _words_of_an_end(remarks[-1])
        elif (row := reader.read(number, cells, values)) is None:
            named["Left out as cancelled, replaced or rejected"].append(number)
        else:
            rows.append(row)
            given.update(values)
            if ODD_STATUS in row.notes:
                status = quoted(values["status"]) if len(named) < _MOST_NAMED else "of each"
                named[f"Played, though the status {status} is not known"].append(number)
            if ended and "status" not in values:
                named[f"Played, though a title or remark above says {quoted(ended)}"].append(number)
            for field in _DEFAULTS:
                if field not in values and (field != "price" or "type" not in values):
                    empty[field].append(number)
    if not rows:
        raise InputError(" ".join(["it has a header but no orders.", *map(_naming, named.items())]))
    if len({row.symbol for row in rows} - {""}) > 1:
        given.discard("symbol")  # Then a row with none is a bad row.
    named |= {_DEFAULTS[field]: numbers for field, numbers in empty.items() if field in given}
    doubts = *_by_place_note(table), *unused_note(headers), *doubts_about(" ".join(remarks), columns)
    return OrderList(tuple(_checked_together(rows)), (*doubts, *map(_naming, named.items())))


def _by_place_note(table: Table) -> list[str]:
    """What stands above a bare order may be a header in words that are not known, with other columns or units."""
    if not (_is_bare_order(table.header) and table.titles.strip()):
        return []
    note = (
        f"{quoted(table.titles.strip())} is not understood as a header, so the columns are read in the order "
        f"{', '.join(_POSITIONAL)}. If it is one, name its columns."
    )
    return [with_options(note, column_option("HEADING", "side"))]


def _words_of_an_end(remark: str) -> str:
    """The word, if any, by which a remark such as `Cancelled orders` may say that the rows below it did not last."""
    return next((word for word in remark.split() if key(word).startswith(words.DEAD)), "")


def _naming(named: tuple[str, list[int]]) -> str:
    what, numbers = named
    more = f" and {len(numbers) - _MOST_NAMED:,} more" if len(numbers) > _MOST_NAMED else ""
    return f"{what}: row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MOST_NAMED]))}{more}."


def _is_remark(cells: list[str]) -> bool:
    """A total, a comment or a line of prose. Never a row that might be an order gone wrong."""
    filled = [cell for cell in cells if cell]
    if filled[0].startswith(("#", "//")) and not is_error(filled[0]):
        return len(filled) == 1 or filled[0][1:2] in ("", " ")
    if len(filled) == 1 and not is_error(filled[0]):
        return not any(key(word) in words.SIDES for word in re.split(r"[\s,;|]+", filled[0][:200]))
    return bool(_TOTAL.match(filled[0])) and not any(key(cell) in words.TYPES for cell in filled)


def _checked_together(rows: list[Row]) -> Iterator[Row]:
    """The problems that only show beside other rows."""
    several = len({row.symbol for row in rows} - {""}) > 1
    ids: dict[tuple[str, str], int] = {}
    days: dict[str, Row] = {}
    for row in rows:
        problem, column, symbol = "", "", row.symbol if several else ""
        if row.order is None:
            pass
        elif several and not row.symbol:
            column, problem = "symbol", "the symbol is missing, and the list has several."
        elif row.order.id and (first := ids.setdefault((symbol, row.order.id), row.number)) != row.number:
            column, problem = "id", f"duplicate id {quoted(row.order.id)}, which row {first} has. Change one."
        elif row.day and (dated := days.setdefault(symbol, row)).day != row.day:
            column, problem = (
                "date",
                f"it is dated {row.day}, but row {dated.number} is dated {dated.day}. A list is for one day.",
            )
        yield structs.replace(row, order=None, problem=problem, column=column) if problem else row
