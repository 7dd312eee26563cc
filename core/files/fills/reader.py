"""Finding the fills in a file or a text, among its headers, totals and other entries."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.scenario import MAX_EVENTS
from crosslens.core.files.disk import reading
from crosslens.core.files.fills.columns import is_bare, read_header
from crosslens.core.files.fills.fill import Fill, FillList
from crosslens.core.files.fills.recognition import signs_of_fills
from crosslens.core.files.fills.rows import FillReader
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.advice import column_option, with_options
from crosslens.core.files.tables.cells import doubts_about, lookalike_note
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import SAMPLE_ROWS, NumberedRow, Table, decimal_mark
from crosslens.core.files.tables.headings import FILLS, Columns, plain_heading, unused_note
from crosslens.core.files.tables.order_columns import check_size, content_of, source_of
from crosslens.core.files.tables.reader import read_table
from crosslens.core.files.tables.row_reports import NamedRows, bad_rows_message, is_remark, with_remedy
from crosslens.core.files.tables.vocabulary import key, spellings

_EXAMPLE = "It needs a header row such as: Symbol, Side, Qty, Fill Price, Order Type, Order Time, Fill Time."
_NEEDLESS = {word for name in ("settled", "charged", "descriptive") for word in spellings(f"heading_marks.{name}")}
_OTHER_SECTION = "Skipped as other parts of the statement"


def read_fills(path: Path, choices: Choices = NO_CHOICES) -> FillList:
    """The kind of file is told by its content. Raises InputError if any row of a trade cannot be read."""
    with reading(path):
        return _read(content_of(path), choices)


def parse_fills(text: str, choices: Choices = NO_CHOICES) -> FillList:
    """As `read_fills`, for pasted text."""
    check_size(len(text))
    return _read(text, choices)


def _read(content: str | bytes, choices: Choices) -> FillList:
    # A statement may list its orders before its trades, and the trades are the better source.
    tests = (
        partial(_is_header, choices=choices, of_trades=True),
        partial(_is_header, choices=choices),
        lambda cells: len(FILLS.fields_in(cells, choices)) > 1,
    )
    if (table := read_table(source_of(content), *tests, choices=choices, holding="fills")) is None:
        raise InputError(with_options(f"it is not a list of fills. {_EXAMPLE}", column_option("HEADING", "shares")))
    return _collect(table)


def _is_header(cells: list[str], choices: Choices, *, of_trades: bool = False) -> bool:
    found = FILLS.fields_in(cells, choices)
    if of_trades:
        return found >= {"shares", "price", "fill_time"} and "status" not in found
    return "price" in found and not found.isdisjoint(("shares", "filled"))


def _collect(table: Table) -> FillList:
    sample, named = list(islice(table.rows, SAMPLE_ROWS)), NamedRows()
    top = [cells for _, cells in sample]
    with located(f"row {table.header_row}"):
        columns = read_header(table.header, top, table.choices)
        doubts = _doubts_about_header(columns, top, table.choices)
    mark = decimal_mark(columns.values(cells).get(field, "") for cells in top for field in ("shares", "price"))
    reader = FillReader(columns, mark, table.delimiter, named)
    by_level: dict[str, list[Fill]] = {"order": [], "fill": [], "": []}
    problems: list[tuple[int, str]] = []
    for number, cells, values in _entries(chain(sample, table.rows), reader, named):
        try:
            if any(cells[len(columns.header) :]):
                raise InputError("it has more cells than the header. Quote any number with a comma in it.")
            level = words.level_of(values)
            if level == "summary" or ("level" in values and not level):
                named.add(f"Skipped, as {quoted(values['level'])} is not a fill", number)
            elif fill := reader.read(number, values):
                by_level[level].append(fill)
        except InputError as error:
            problems.append((number, with_remedy(error, columns)))
    if problems:
        raise InputError(bad_rows_message(problems))
    fills = _counted_once(by_level["order"], by_level["fill"] + by_level[""], named)
    if not fills:
        raise InputError(" ".join(["it has no fills.", *named.sentences()]))
    if not by_level["order"]:
        _name_sums(fills, named)
    doubts += lookalike_note({fill.symbol for fill in fills})
    if "side" not in columns.places and not any(fill.side for fill in fills):
        doubts.append("It has no column for the side, and no shares are negative, so every fill is read as a buy.")
    unused = tuple(place for place in columns.unused if plain_heading(columns.header[place]) not in _NEEDLESS)
    doubts += unused_note([replace(columns, unused=unused)])
    return FillList(fills, (*doubts, *doubts_about(table.titles, columns), *named.sentences()))


def _doubts_about_header(columns: Columns, sample: list[list[str]], choices: Choices) -> list[str]:
    """Refuses a header that lacks the price, or has its sides in a column that is not used."""
    places = columns.places
    for place in columns.unused if "side" not in places else ():
        if any(key(cells[place]) in ("buy", "sell", "b", "s") for cells in sample if place < len(cells)):
            fault = f"its header has no column for side, which may be {quoted(columns.name(place))}. Name one."
            raise InputError(with_options(fault, column_option(columns.name(place), "side"))).about(place)
    if "shares" not in places and "filled" not in places:
        fault = "its header has no column for shares. Name one."
        raise InputError(with_options(fault, column_option("HEADING", "shares")))
    if "price" not in places:
        if "status" in places:  # Fidelity gives the price there.
            return []
        fault = "its header has no column for the price at which each order filled. Name one."
        raise InputError(with_options(fault, column_option("HEADING", "price")))
    price = columns.header[places["price"]]
    if is_bare(price) and "price" not in choices.columns.values() and not signs_of_fills(columns.header, sample):
        return [f"The column {quoted(price)} is taken as the price of each fill, though it may be the order's limit."]
    return []


def _entries(
    rows: Iterator[NumberedRow], reader: FillReader, named: NamedRows
) -> Iterator[tuple[int, list[str], dict[str, str]]]:
    """The rows that belong under the header. A statement goes on to other tables, and may come back to this one."""
    header, is_elsewhere = reader.columns.header, False
    # Interactive Brokers begins each row with its section, and then says Header, Data or Total.
    section = [header[0], "Data"] if header[1:2] == ["Header"] else []
    for count, (number, cells) in enumerate(rows):
        if count >= MAX_EVENTS:
            raise InputError(f"it has more than {MAX_EVENTS:,} rows, which is the limit.")
        values = reader.values(cells)
        has_side = key(values.get("side", "")) in words.SIDES
        if not has_side and (cells == header or len(FILLS.fields_in(cells)) > 2):
            is_elsewhere = cells != header
        elif is_elsewhere or cells[: len(section)] != section:
            named.add(_OTHER_SECTION, number)
        elif not has_side and is_remark(cells):
            named.add("Skipped as totals or remarks", number)
        else:
            yield number, cells, values


def _name_sums(fills: tuple[Fill, ...], named: NamedRows) -> None:
    """With nothing to tell them apart, a row that is the sum of its order's other rows may be the order's own."""
    by_order: dict[tuple[str, str], list[Fill]] = {}
    for fill in fills:
        if fill.order_id:
            by_order.setdefault((fill.symbol, fill.order_id), []).append(fill)
    for rows in by_order.values():
        largest = max(rows, key=lambda fill: fill.shares)
        if len(rows) > 2 and 2 * largest.shares == sum(fill.shares for fill in rows):
            named.add("Counted as a fill, though it is the sum of its order's other rows", largest.row)


def _counted_once(orders: list[Fill], fills: list[Fill], named: NamedRows) -> tuple[Fill, ...]:
    """An order's own row counts only if the list has none for its fills."""
    covered = {(fill.symbol, fill.side, name) for fill in fills for name in (fill.order_id, None)}
    without_ids = {(fill.symbol, fill.side) for fill in fills if not fill.order_id}
    for order in orders:
        if (order.symbol, order.side, order.order_id or None) in covered or (order.symbol, order.side) in without_ids:
            named.add("Skipped as orders whose fills have rows of their own", order.row)
        else:
            fills.append(order)
    return tuple(sorted(fills, key=lambda fill: fill.row))
