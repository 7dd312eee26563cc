"""Whether a cell in a column that is not used could change what its row means."""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.orders import CONTINUOUS_TYPES, OPENING_TYPES, Order
from crosslens.core.exchange.model.times import MINUTE, OPEN, Time, clock
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.advice import column_option, with_options
from crosslens.core.files.tables.cells import is_blank
from crosslens.core.files.tables.headings import ORDERS, Columns, plain_heading
from crosslens.core.files.tables.moments import date_in, looks_like_time, read_moment
from crosslens.core.files.tables.statuses import word_of_an_end
from crosslens.core.files.tables.vocabulary import key, spellings

_PRICE_WORDS, _DECISIVE, _CONDITIONAL, _ENDINGS = (
    spellings(f"heading_marks.{name}") for name in ("price", "decisive", "conditional", "ended")
)
_CROSS_WORDS, _CONDITIONS = spellings("words.other.cross"), spellings("words.other.condition")


class StrayTime(NamedTuple):
    """A time in an unused column, which matters only if it would put the rows in another order."""

    place: int
    name: str
    at: Time


def check_unused(
    columns: Columns, cells: list[str], values: dict[str, str], order: Order, timed: bool, close: Time
) -> tuple[str, StrayTime | None]:
    """Refuses such a cell. The result is any date and time found among the others."""
    day, stray = "", None
    for place in columns.unknown:
        if place >= len(cells) or is_blank(cell := cells[place][:80]):
            continue
        heading, word = plain_heading(columns.header[place]), key(cell)
        is_decisive = (
            heading in _DECISIVE
            or word in _CONDITIONS
            or (heading in _CONDITIONAL and order.type in CONTINUOUS_TYPES)
            or (heading in _ENDINGS and "status" not in values)
        )
        if is_decisive and word.strip("0") and words.TRUTH.get(word, True):
            name = columns.name(place)
            fault = f"its {name} would change it, and {quoted(cell)} cannot be played. Ignore that column to go on."
            raise InputError(with_options(fault, column_option(name, "ignore"))).about(place)
        field, date, at = _look_of(cell)
        day = day or date
        if field == "time":
            # An update from the close on tells of the fill, not of the entry.
            is_after = at >= close and "end_time" in ORDERS.fields_in([columns.header[place]])
            is_early = at in _open_hours(order, close)
            matters = not (timed or is_after) and ("time" in columns.places or not is_early)
            if not (timed or is_after or stray):
                stray = StrayTime(place, columns.name(place), at)
        elif field == "type":
            matters = order.type not in words.AUCTIONS.get(word, (words.TYPES.get(word),))
            field = "tif" if word in words.AUCTIONS else field
        elif field == "price":
            is_guess = order.price is None and "type" not in values and "price" not in columns.places
            matters = is_guess and any(each in heading for each in _PRICE_WORDS)
        else:
            matters = field == "status" and "status" not in values
        if matters:
            raise stray_cell(columns.name(place), cell, field).about(place)
    return day, stray


def _open_hours(order: Order, close: Time) -> range:
    """In these hours, an order is taken alike whenever it goes in, under every rule set."""
    return range(clock(5), OPEN - 5 * MINUTE) if order.type in OPENING_TYPES else range(OPEN, close - 10 * MINUTE)


def stray_cell(name: str, cell: str, field: str, effect: str = "") -> InputError:
    fault = (
        f"the column {quoted(name)} is not understood, and its {quoted(cell)} may be the order's {field}{effect}. "
        "Choose its field, or ignore it."
    )
    return InputError(with_options(fault, f"{column_option(name, field)} or {column_option(name, 'ignore')}"))


@lru_cache(maxsize=4096)
def _look_of(cell: str) -> tuple[str, str, Time]:
    """The field that a cell looks like, its date, and its time or else 0."""
    word, at = key(cell), 0
    looks = {
        "time": looks_like_time(cell),
        "status": bool(word_of_an_end(cell)),
        "type": word in _CROSS_WORDS,
        "price": word.isdigit() and bool(word.strip("0")),
    }
    with suppress(InputError):
        at = read_moment(cell).at if looks["time"] else 0
    return next(filter(looks.get, looks), ""), "" if cell.isdigit() and len(cell) != 8 else date_in(cell), at
