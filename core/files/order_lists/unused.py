"""Whether a cell in a column that is not used could change what its row means."""

from functools import lru_cache

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.orders import Order
from crosslens.core.files.order_lists import words
from crosslens.core.files.tables.advice import column_option, with_options
from crosslens.core.files.tables.cells import is_blank
from crosslens.core.files.tables.headings import Columns
from crosslens.core.files.tables.moments import date_in, looks_like_time
from crosslens.core.files.tables.vocabulary import key, spellings

_PRICE_WORDS, _CROSS_WORDS = spellings("heading_marks.price"), spellings("words.other.cross")
_DECISIVE, _ENDINGS = spellings("heading_marks.decisive"), spellings("heading_marks.ended")


def check_unused(columns: Columns, cells: list[str], values: dict[str, str], order: Order, timed: bool) -> str:
    """Refuses such a cell. The result is a date found among those cells, if any."""
    day = ""
    for place in columns.unknown:
        if place >= len(cells) or not (cell := cells[place][:80]):
            continue
        heading = key(columns.header[place])
        is_decisive = heading in _DECISIVE or (heading in _ENDINGS and "status" not in values)
        if is_decisive and not is_blank(cell) and words.TRUTH.get(key(cell.removesuffix(".0")), True):
            name = columns.name(place)
            fault = f"its {name} would change it, and is not read. Ignore that column to go on."
            raise InputError(with_options(fault, column_option(name, "ignore"))).about(place)
        field, date = _look_of(cell)
        word, day = key(cell), day or date
        if field == "time":
            matters = not timed
        elif field == "type":
            matters = order.type not in words.AUCTIONS.get(word, (words.TYPES.get(word),))
            field = "tif" if word in words.AUCTIONS else field
        elif field == "price":
            is_guess = order.price is None and "type" not in values and "price" not in columns.places
            matters = is_guess and any(each in heading for each in _PRICE_WORDS)
        else:
            matters = field == "status" and "status" not in values
        if matters:
            name = columns.name(place)
            fault = (
                f"the column {quoted(name)} is not understood, and its {quoted(cell)} may be the order's {field}. "
                "Choose its field, or ignore it."
            )
            options = f"{column_option(name, field)} or {column_option(name, 'ignore')}"
            raise InputError(with_options(fault, options)).about(place)
    return day


@lru_cache(maxsize=4096)
def _look_of(cell: str) -> tuple[str, str]:
    """The field that a cell looks like, and its date."""
    word = key(cell)
    looks = {
        "time": looks_like_time(cell),
        "status": word.startswith(words.DEAD),
        "type": word in _CROSS_WORDS,
        "price": word.isdigit() and bool(word.strip("0")),
    }
    return next(filter(looks.get, looks), ""), "" if cell.isdigit() and len(cell) != 8 else date_in(cell)
