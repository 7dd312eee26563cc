"""The columns of an order list that its headings alone do not settle."""

from crosslens.core.files.fills.recognition import signs_of_fills
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.choices import Choices
from crosslens.core.files.tables.headings import ORDERS, Columns, places_named
from crosslens.core.files.tables.order_columns import fields_by_content, with_found, words_in


def read_header(header: list[str], sample: list[list[str]], choices: Choices) -> Columns:
    return ORDERS.read(header, _completed(header, sample, choices))


def guessed_places(header: list[str], sample: list[list[str]], choices: Choices) -> dict[str, int]:
    """As `read_header`, but it never refuses. The prices in a list of fills are not limits."""
    places = ORDERS.guess(header, _completed(header, sample, choices))
    if signs_of_fills(header, sample, choices):
        places.pop("price", None)
    return places


def _completed(header: list[str], sample: list[list[str]], choices: Choices) -> Choices:
    places, found = ORDERS.guess(header, choices), fields_by_content(ORDERS, header, sample, choices)

    def holding(field: str) -> dict[int, set[str]]:
        return {at: words_in(sample, at) for at, cell in enumerate(header) if field in ORDERS.fields_in([cell])}

    # Beside a Side column, Action says what is done with the order, and a cancel must not be read as an order.
    if "instruction" not in places:
        found |= {place: "instruction" for place in places_named("action", header) if place != places.get("side")}
    # A basket has a GoodAfterTime column even if no order uses it, and Sent may hold yes or no.
    times = holding("time")
    found |= {place: "" for place, held in times.items() if held and held <= words.TRUTH.keys() - {"0", "1"}}
    if "time" not in choices.columns.values() and any(times.values()):
        found |= {place: "" for place, held in times.items() if not held}
    # The time of an order's last update matters only to say when its status came about.
    if "status" not in places:
        found |= dict.fromkeys(holding("end_time"), "")
    return with_found(choices, header, found)
