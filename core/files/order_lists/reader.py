"""Finding the orders in a file or a text, among its headers, titles and totals."""

import io
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.scenario import MAX_EVENTS
from crosslens.core.exchange.model.times import USUAL_CLOSE, Time
from crosslens.core.files.disk import name_as_title, reading
from crosslens.core.files.fills.recognition import refusal, refusal_of, signs_of_fills
from crosslens.core.files.order_lists.columns import guessed_places, read_header
from crosslens.core.files.order_lists.listing import OrderList
from crosslens.core.files.order_lists.rows import Row, RowReader
from crosslens.core.files.order_lists.together import checked_together, without_replaced
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.advice import column_option, with_options
from crosslens.core.files.tables.cells import doubts_about, lookalike_note
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import (
    MOST_EMPTY_ROWS,
    SAMPLE_ROWS,
    HeaderTest,
    NumberedRow,
    Table,
    decimal_mark,
)
from crosslens.core.files.tables.headings import FILLS, ORDERS, unused_note
from crosslens.core.files.tables.order_columns import check_size, content_of, may_hold_side, source_of, words_in
from crosslens.core.files.tables.reader import read_table, tables_in
from crosslens.core.files.tables.row_reports import NamedRows, is_remark
from crosslens.core.files.tables.statuses import word_of_an_end
from crosslens.core.files.tables.vocabulary import key

ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".log", ".parquet")

_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_ORDER_START = re.compile(rf"\W*({'|'.join(words.SIDES)})\W+\d", re.IGNORECASE)
_LATER_SAMPLE = 20
_LONGEST_REMARK = 200
_HEADINGS = {"side": "Side (or Action)", "shares": "Shares (or Qty, Quantity)"}
_EXAMPLE = "It needs a header row such as: Side, Shares, Type, Price."
NO_TABLE = f"it is not an order list. {_EXAMPLE}"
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
        content = content_of(path)
        orders = parse_order_list(content, choices) if isinstance(content, str) else _read(content, choices)
    return replace(orders, title=name_as_title(path), source=str(path))


def parse_order_list(text: str, choices: Choices = NO_CHOICES) -> OrderList:
    """A table with a header, a FIX log, or else lines or cells in the order of `buy 500 LOC @ 10.02`."""
    check_size(len(text))
    if not text.strip("\ufeff \t\r\n"):
        raise InputError(f"it is empty. {_EXAMPLE}")
    # Counting lines is far quicker than reading them.
    if (lines := max(map(text.count, "\r\n"))) > 3 * MAX_EVENTS + MOST_EMPTY_ROWS:
        raise InputError(_TOO_MANY)
    if lines > MAX_EVENTS and _FILLED_LINE.subn("", text, MAX_EVENTS + 2)[1] > MAX_EVENTS + 1:
        raise InputError(_TOO_MANY)
    return _read(text.encode(errors="replace").decode(), choices)


def _read(content: str | bytes, choices: Choices) -> OrderList:
    read_for = partial(_read_for, content, choices)
    return replace(read_for(USUAL_CLOSE), read_for=read_for)


def _read_for(content: str | bytes, choices: Choices, close: Time) -> OrderList:
    tests: tuple[HeaderTest, ...] = (
        partial(_is_header, choices=choices),
        _is_bare_order,
        lambda cells: "shares" in ORDERS.fields_in(cells, choices) and may_hold_side(cells),
    )
    table = read_table(source_of(content), *tests, choices=choices, holding="orders") or _typed_lines(content, choices)
    if table:
        try:
            return _collect(table, close)
        except InputError as error:
            raise error.within(f"sheet {quoted(table.sheet)}") if table.sheet else error from None
    if as_fills := refusal_of(content, choices):
        raise as_fills
    for near in tables_in(source_of(content), lambda cells: len(ORDERS.fields_in(cells, choices)) > 1):
        raise _lacking(near, choices)
    for unknown in tables_in(source_of(content), _is_unknown_header):
        sample = list(islice(unknown.rows, SAMPLE_ROWS))
        if any(key(cell) in words.SIDES for _, cells in sample for cell in cells):
            raise _lacking(replace(unknown, rows=iter(sample)), choices)
    raise InputError(NO_TABLE)


def _is_unknown_header(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and not any(cell[:1].isdigit() for cell in cells)


def _lacking(table: Table, choices: Choices) -> InputError:
    """The error for a header with no side or no shares. It offers the columns whose cells look right."""
    places, sample = ORDERS.guess(table.header, choices), [cells for _, cells in islice(table.rows, SAMPLE_ROWS)]
    looks: dict[str, Callable[[str], bool]] = {"side": words.SIDES.__contains__, "shares": str.isdigit}
    missing, options = [field for field in ORDERS.required if field not in places], []
    for field in missing:
        fitting = [
            heading
            for place, heading in enumerate(table.header)
            if heading
            and not FILLS.fields_in([heading]) - {"filled"}
            and _mostly(looks[field], words_in(sample, place))
        ]
        options.append(column_option(fitting[0] if len(fitting) == 1 else "HEADING", field))
    names = " or ".join(_HEADINGS[field] for field in missing)
    fault = f"the header in row {table.header_row} has no column named {names}. Name one."
    return InputError(with_options(fault, " ".join(options)))


def _mostly(test: Callable[[str], bool], held: set[str]) -> bool:
    return 2 * sum(map(test, held)) > len(held)


def _typed_lines(content: str | bytes, choices: Choices) -> Table | None:
    lines = enumerate(io.StringIO(content.removeprefix("\ufeff"), None), 1) if isinstance(content, str) else ()
    rows = ((number, cells) for number, line in lines if (cells := line.replace("@", " ").split()))
    number, first = next(rows, (0, list[str]()))
    return Table(first, number, "", None, rows, choices=choices) if _is_bare_order(first) else None


def _is_header(cells: list[str], choices: Choices) -> bool:
    return ORDERS.fields_in(cells, choices).issuperset(ORDERS.required) and sum(map(bool, cells)) > 1


def _is_order_by_choice(cells: list[str], choices: Choices) -> bool:
    """Columns chosen by their place make a header of the first row, even where that is an order."""
    places = ORDERS.guess(cells, choices)
    side, shares = (cells[places[field]] if field in places else "" for field in ORDERS.required)
    return key(side) in words.SIDES and key(shares)[:1].isdigit()


def _is_bare_order(cells: list[str]) -> bool:
    return len(cells) > 2 and key(cells[0]) in words.SIDES and key(cells[2]) in words.TYPES


def _collect(table: Table, close: Time) -> OrderList:
    """The table's first row is a header or a bare order. A broker's basket may go on under further headers."""
    choices, header, sample = table.choices, table.header, list(islice(table.rows, SAMPLE_ROWS))
    if _is_bare_order(header) or _is_order_by_choice(header, choices):
        sample.insert(0, (table.header_row, header))
        header = [""] * len(header) if choices.columns else []
        header[:4] = _POSITIONAL if _is_bare_order(table.header) else header[:4]
    top = [cells for _, cells in sample]
    if as_fills := refusal(header, top, choices):
        raise as_fills
    if "shares" in ORDERS.guess(header, choices) and "side" not in guessed_places(header, top, choices):
        raise _lacking(replace(table, rows=iter(sample)), choices)
    with located(f"row {table.header_row}"):
        columns = read_header(header, top, choices)
    # Only from shares and prices: other columns may follow other habits.
    mark = decimal_mark(columns.values(cells).get(field, "") for cells in top for field in ("shares", "price"))
    reader, headers = RowReader(columns, mark, table.delimiter, close), [columns]
    rows: list[Row] = []
    cancelled: list[Row] = []
    named, ahead, is_elsewhere = NamedRows(), deque(sample), False
    empty: dict[str, list[int]] = defaultdict(list)
    given: set[str] = set()
    remarks, ended = [table.titles], word_of_an_end(table.titles)
    for number, cells in _counted(ahead, table.rows):
        values = reader.values(cells)
        has_side = key(values.get("side", "")) in words.SIDES
        if not has_side and cells == reader.columns.header:
            is_elsewhere = False
        elif not has_side and _is_header(cells, NO_CHOICES):
            ahead.extend(islice(table.rows, max(_LATER_SAMPLE - len(ahead), 0)))
            below = [each for _, each in islice(ahead, _LATER_SAMPLE)]
            if not (is_elsewhere := bool(signs_of_fills(cells, below, choices))):
                with located(f"row {number}"):
                    reader = RowReader(read_header(cells, below, choices), mark, table.delimiter, close)
                headers.append(reader.columns)
        elif not has_side and is_remark(cells):
            named.add("Skipped as totals or remarks", number)
            remarks.append(" ".join(filter(None, cells))[:_LONGEST_REMARK])
            ended = word_of_an_end(remarks[-1])
        elif is_elsewhere := is_elsewhere or (not has_side and _heads_positions(cells)):
            named.add("Skipped as the statement's fills, positions or totals", number)
        elif (level := words.level_of(values)) in ("fill", "summary"):
            named.add(f"Skipped as {'fills' if level == 'fill' else 'totals or remarks'}", number)
        elif (row := reader.read(number, cells, values)) is None:
            named.add("Left out as cancelled or rejected", number)
            cancelled += filter(None, [reader.as_sent(number, cells, values)])
        else:
            rows.append(row)
            given.update(values)
            if ended and "status" not in values:
                named.add(f"Played, though a title or remark above says {quoted(ended)}", number)
            for field in _DEFAULTS:
                if field not in values and (field != "price" or "type" not in values):
                    empty[field].append(number)
    if not (rows := without_replaced(rows, cancelled, named)):
        raise InputError(" ".join(["it has a header but no orders.", *named.sentences()]))
    if len(symbols := {row.symbol for row in rows} - {""}) > 1:
        given.discard("symbol")  # Then a row with none is a bad row.
    for field in empty:
        if field in given:
            named.add(_DEFAULTS[field], *empty[field])
    doubts = *_by_place_note(table), *unused_note(headers), *doubts_about(" ".join(remarks), columns)
    return OrderList(tuple(checked_together(rows)), (*doubts, *lookalike_note(symbols), *named.sentences()))


def _counted(ahead: deque[NumberedRow], rest: Iterator[NumberedRow]) -> Iterator[NumberedRow]:
    """Every row, up to the limit. `ahead` holds those that were looked at early."""
    for _ in range(MAX_EVENTS + 1):
        if (row := ahead.popleft() if ahead else next(rest, None)) is None:
            return
        yield row
    raise InputError(_TOO_MANY)


def _heads_positions(cells: list[str]) -> bool:
    """Whether a row is the header of another part of a statement, which has no orders."""
    found = FILLS.fields_in(cells)
    return "symbol" in found and "side" not in found and len(found) > 2


def _by_place_note(table: Table) -> list[str]:
    """What stands above a bare order may be a header in words that are not known, with other columns or units."""
    if not (_is_bare_order(table.header) and table.titles.strip()):
        return []
    if lost := next(filter(_ORDER_START.match, table.titles.splitlines()), None):
        raise InputError(f"{quoted(lost)} seems to be an order with no type, and no header is known. {_EXAMPLE}")
    note = (
        f"{quoted(table.titles.strip())} is not understood as a header, so the columns are read in the order "
        f"{', '.join(_POSITIONAL)}. If it is one, name its columns."
    )
    return [with_options(note, column_option("HEADING", "side"))]
