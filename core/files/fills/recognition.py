"""Telling a list of fills from an order list."""

from contextlib import suppress
from itertools import islice
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.orders import UNPRICED_TYPES
from crosslens.core.files.disk import reading
from crosslens.core.files.fills.columns import is_bare
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.advice import column_option, with_options
from crosslens.core.files.tables.choices import IGNORE, NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import SAMPLE_ROWS
from crosslens.core.files.tables.headings import FILLS, ORDERS, Columns, places_named, plain_heading
from crosslens.core.files.tables.order_columns import content_of, fields_by_content, source_of, words_in
from crosslens.core.files.tables.reader import tables_in
from crosslens.core.files.tables.vocabulary import key, spellings

IS_FILLS = "it is a list of fills, not of orders"

_SETTLED, _CHARGED = spellings("heading_marks.settled"), spellings("heading_marks.charged")
_MOST_SIGNS = 3


def holds_fills(path: Path, choices: Choices = NO_CHOICES) -> bool:
    """False for a file that cannot be read."""
    with suppress(InputError), reading(path):
        return refusal_of(content_of(path), choices) is not None
    return False


def refusal_of(content: str | bytes, choices: Choices) -> InputError | None:
    """The error for playing a file as orders, if it is a list of fills."""

    def is_header(cells: list[str]) -> bool:
        found = FILLS.fields_in(cells) | ORDERS.fields_in(cells, choices)
        return not found.isdisjoint(("shares", "filled")) and not found.isdisjoint(("side", "price"))

    for table in islice(tables_in(source_of(content), is_header), 1):
        return refusal(table.header, [cells for _, cells in islice(table.rows, SAMPLE_ROWS)], choices)
    return None


def refusal(header: list[str], sample: list[list[str]], choices: Choices) -> InputError | None:
    """As `refusal_of`, from a table's header and first rows."""
    if not (signs := signs_of_fills(header, sample, choices)):
        return None
    fault = (
        f"{IS_FILLS}, going by its columns ({', '.join(map(quoted, signs[:_MOST_SIGNS]))}). "
        "See what they cost with 'crosslens review', or open it in the Trade workspace."
    )
    if (place := ORDERS.guess(header).get("price")) is not None:
        advice = "If they are orders, choose the column of their limits as the price."
        return InputError(with_options(f"{fault} {advice}", column_option(header[place], "price")))
    return InputError(fault)


def signs_of_fills(header: list[str], sample: list[list[str]], choices: Choices = NO_CHOICES) -> list[str]:
    """The headings which show that a table has trades and not orders. Empty if it can be played as orders."""
    chosen = {place: field for name, field in choices.columns.items() for place in places_named(name, header)}
    header = ["" if chosen.get(place) == IGNORE else cell for place, cell in enumerate(header)]
    places, of_orders = FILLS.guess(header), ORDERS.guess(header, choices)
    if "price" in chosen.values():
        return []
    found = fields_by_content(FILLS, header, sample, choices)
    places |= {field: place for place, field in found.items() if field == "level"}
    levels = {words.LEVELS.get(word) for word in words_in(sample, places["level"])} if "level" in places else set()
    signs = [header[places["level"]]] if "fill" in levels else []
    is_new = "level" in places and not words_in(sample, places["level"]).isdisjoint(words.NEW_ORDER)
    if signs and "order" not in levels and not is_new:
        return signs
    is_history = "status" in of_orders or "tif" in of_orders or of_orders.keys() >= {"shares", "filled"}
    if "price" not in places or is_history:
        return []
    rows = [row for row in map(Columns(header, places, {}).values, sample) if _is_trade(row, "side" in places)]
    if not all(_has_price(row) for row in rows):
        return []
    if not is_bare(price := header[places["price"]]):
        # Orders that only note what they got can be played. A title or a list of positions has no trades.
        is_timed = "fill_time" in places and not is_bare(header[places["fill_time"]])
        return [*signs, price] if rows and (is_timed or "price" not in of_orders) else []
    if "limit" in places:
        return []
    kinds = {words.TYPES.get(key(row.get("type", ""))) for row in rows} - {None}
    marks = _SETTLED | _CHARGED if not kinds or kinds & UNPRICED_TYPES else _SETTLED
    return [cell for cell in header if plain_heading(cell) in marks]


def _is_trade(row: dict[str, str], has_sides: bool) -> bool:
    if has_sides:
        return key(words.side_in(row.get("side", ""))) in words.SIDES
    return _has_price(row) and key(row.get("shares", "")).isdigit()


def _has_price(row: dict[str, str]) -> bool:
    return any(digit in "123456789" for digit in row.get("price", ""))
