"""Which column of a list of fills is which."""

from crosslens.core.files.tables.choices import Choices
from crosslens.core.files.tables.headings import FILLS, ORDERS, Columns, plain_heading
from crosslens.core.files.tables.order_columns import fields_by_content, with_found
from crosslens.core.files.tables.vocabulary import spellings

_BARE = spellings("heading_marks.bare")
_OF_THE_ORDER = {"price": "limit", "fill_time": "order_time"}


def is_bare(heading: str) -> bool:
    """Whether a heading such as `Price` leaves it open whether it is the order's or the fill's."""
    return plain_heading(heading) in _BARE or plain_heading(heading).removesuffix("et").removesuffix("utc") in _BARE


def read_header(header: list[str], sample: list[list[str]], choices: Choices) -> Columns:
    found = fields_by_content(FILLS, header, sample, choices)
    places = FILLS.guess(header, choices)
    # Beside `Fill Price`, a bare `Price` is the order's. So is a bare `Time` beside `Fill Time`, or in a history.
    for place, cell in enumerate(header):
        for field in FILLS.fields_in([cell]).intersection(_OF_THE_ORDER) if is_bare(cell) else ():
            is_history = field == "fill_time" and "status" in places and "tif" in ORDERS.fields_in(header)
            is_outranked = field in places and not is_bare(header[places[field]])
            if (is_history or is_outranked) and _OF_THE_ORDER[field] not in {*places, *found.values()}:
                found[place] = _OF_THE_ORDER[field]
    # Where each row is one fill, `Qty` is its own, and `Cum Qty` is the order's so far.
    if "status" not in places and places.keys() >= {"shares", "filled", "price"}:
        shares, filled, price = (header[places[field]] for field in ("shares", "filled", "price"))
        if plain_heading(filled) == "cumqty" and is_bare(price) and "order" not in plain_heading(shares):
            found[places["filled"]] = ""
    return FILLS.read(header, with_found(choices, header, found))
