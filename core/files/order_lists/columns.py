"""The columns of an order list that its headings alone do not settle."""

from msgspec.structs import replace

from crosslens.core.files.order_lists import words
from crosslens.core.files.tables.choices import Choices
from crosslens.core.files.tables.headings import ORDERS, Columns, places_named
from crosslens.core.files.tables.vocabulary import key


def read_header(header: list[str], sample: list[list[str]], choices: Choices) -> Columns:
    return ORDERS.read(header, _completed(header, sample, choices))


def guessed_places(header: list[str], sample: list[list[str]], choices: Choices) -> dict[str, int]:
    """As `read_header`, but it never refuses."""
    return ORDERS.guess(header, _completed(header, sample, choices))


def _completed(header: list[str], sample: list[list[str]], choices: Choices) -> Choices:
    places, found = ORDERS.guess(header, choices), dict[int, str]()

    def words_in(place: int) -> set[str]:
        return {key(cells[place]) for cells in sample if place < len(cells)} - {""}

    # Beside a Side column, Action says what is done with the order, and a cancel must not be read as an order.
    if "instruction" not in places:
        found |= {place: "instruction" for place in places_named("action", header) if place != places.get("side")}
    # thinkorswim's Type is the security's, and the order's type has no heading.
    if "type" in places and words_in(places["type"]) & words.STOCKS and "security_type" not in places:
        found[places.pop("type")] = "security_type"
        unnamed = (place for place, cell in enumerate(header) if not cell and words_in(place) & words.TYPES.keys())
        found |= dict.fromkeys(unnamed, "type")
    # A basket has a GoodAfterTime column even if no order uses it, and Sent may hold yes or no.
    times = [place for place, cell in enumerate(header) if "time" in ORDERS.fields_in([cell])]
    found |= {place: "" for place in times if words_in(place) and words_in(place) <= words.TRUTH.keys() - {"0", "1"}}
    if "time" not in choices.columns.values() and any(map(words_in, times)):
        found |= {place: "" for place in times if not words_in(place)}
    chosen = {place for name in choices.columns for place in places_named(name, header)}
    added = {f"#{place + 1}": field for place, field in found.items() if place not in chosen}
    return replace(choices, columns=added | choices.columns)
