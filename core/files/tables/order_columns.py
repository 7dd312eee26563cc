"""What lists of orders and of fills share: their file, and columns that only their cells can settle."""

import io
from pathlib import Path
from typing import IO

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import size_of
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.cells import is_blank, word_in
from crosslens.core.files.tables.choices import Choices
from crosslens.core.files.tables.headings import ORDERS, Layout, places_named, plain_heading
from crosslens.core.files.tables.reader import is_packed
from crosslens.core.files.tables.vocabulary import key, spellings
from crosslens.core.files.text import decode_text

MAX_BYTES = 50_000_000

_MAY_HOLD_SIDE = spellings("heading_marks.side")
_ACCOUNT_TYPES = frozenset({"margin", "cash", "short"})


def content_of(path: Path) -> str | bytes:
    """A file's text, or its bytes if it is a workbook or Parquet."""
    check_size(size_of(path))
    data = path.read_bytes()
    return data if is_packed(data) else decode_text(data)


def source_of(content: str | bytes) -> str | IO[bytes]:
    return content if isinstance(content, str) else io.BytesIO(content)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is too large: the limit for a list is {MAX_BYTES // 10**6} MB.")


def words_in(sample: list[list[str]], place: int) -> set[str]:
    """The different words in a column's first cells."""
    cells = (cells[place] for cells in sample if place < len(cells))
    return {key(word_in(cell)) for cell in cells if not is_blank(cell)} - {""}


def may_hold_side(header: list[str]) -> bool:
    return any(plain_heading(cell) in _MAY_HOLD_SIDE for cell in header)


def fields_by_content(layout: Layout, header: list[str], sample: list[list[str]], choices: Choices) -> dict[int, str]:
    """Brokers put the side, the kind of security or of account, or whether a row is a fill, under `Type`."""
    places, found = layout.guess(header, choices), dict[int, str]()
    for place, cell in enumerate(header):
        if plain_heading(cell) not in _MAY_HOLD_SIDE:
            continue
        held = words_in(sample, place)
        if "side" not in places and "side" not in found.values() and held & words.SIDES.keys():
            found[place] = "side"
        elif held & words.STOCKS and "security_type" not in places:
            found[place] = "security_type"
        elif held and held <= _ACCOUNT_TYPES and held != {"short"}:
            found[place] = ""
    if "level" not in places:
        for place in range(len(header)):
            held = words_in(sample, place)
            levels, is_type = {words.LEVELS.get(word) for word in held} - {"summary"}, place == places.get("type")
            has_both = levels == {"order", "fill"} and (is_type or place not in places.values())
            if has_both or (is_type and levels == {"fill"}):
                found[place] = "level"
    elif layout is ORDERS and sample and words_in(sample, places["level"]).isdisjoint(words.LEVELS):
        found[places["level"]] = ""
    # thinkorswim then has the order's type in a column with no heading.
    if found.get(places.get("type", -1)) == "security_type":
        unnamed = (place for place, cell in enumerate(header) if not cell)
        found |= {place: "type" for place in unnamed if words_in(sample, place) & words.TYPES.keys()}
    return found


def with_found(choices: Choices, header: list[str], found: dict[int, str]) -> Choices:
    """Add fields by their places. The user's own choice of a column or of a field stands."""
    chosen = {place for name in choices.columns for place in places_named(name, header)}
    taken = set(choices.columns.values()) - {""}
    added = {f"#{place + 1}": field for place, field in found.items() if place not in chosen and field not in taken}
    return replace(choices, columns=added | choices.columns)
