"""A table's headings, first rows and guessed fields, for a preview that must show even a table that is refused."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading, size_of
from crosslens.core.files.feeds.source import Source
from crosslens.core.files.order_lists.columns import guessed_places
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import SAMPLE_ROWS, HeaderTest, Table
from crosslens.core.files.tables.headings import DATABENTO, INDICATORS, OPTIVER, ORDERS, Columns, Layout
from crosslens.core.files.tables.reader import is_packed, tables_in
from crosslens.core.files.text import decode_text

_TOP_BYTES = 1 << 20
_LAYOUTS = (ORDERS, INDICATORS, DATABENTO, OPTIVER)


@dataclass(frozen=True)
class Outline:
    """`names`, `fields` and each row have an entry for each of `headings`.

    `names` are the keys for `Choices.columns`, and a field is empty for a column that is not used. `layout.fields` are
    the fields on offer, and `layout.required` those that it needs.
    """

    layout: Layout
    headings: tuple[str, ...]
    names: tuple[str, ...]
    fields: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    def place_of(self, column: int | str | None) -> int | None:
        """The place of an error's column, if the table has it."""
        if isinstance(column, str):
            return self.fields.index(column) if column and column in self.fields else None
        return column if column in range(len(self.fields)) else None


def outline_of(source: Path | str, choices: Choices = NO_CHOICES, layout: Layout | None = None) -> Outline | None:
    """Outline a file or a pasted text, as the layout that fits best unless one is given. None if it is no table."""
    layouts = (layout,) if layout else _LAYOUTS

    def fit(each: Layout, cells: list[str]) -> float:
        found = each.fields_in(cells, choices)
        return len(found.intersection(each.required)) / len(each.required) + len(found) / 100

    table = _table(
        source,
        lambda cells: any(fit(each, cells) > 1 for each in layouts),
        lambda cells: any(len(each.fields_in(cells, choices)) > 1 for each in layouts),
        lambda cells: sum(map(bool, cells)) > 2,
        lambda cells: sum(map(bool, cells)) > 1,
    )
    if table is None:
        return None
    header, rows = table.header, list[list[str]]()
    with suppress(InputError):  # The rows above a fault are still worth showing.
        rows.extend((cells + [""] * len(header))[: len(header)] for _, cells in islice(table.rows, SAMPLE_ROWS))
    best = max(layouts, key=lambda each: fit(each, header))
    places = guessed_places(header, rows, choices) if best is ORDERS else best.guess(header, choices)
    fields, every = {place: field for field, place in places.items()}, range(len(header))
    names = tuple(map(Columns(header, places, {}).name, every))
    return Outline(best, tuple(header), names, tuple(fields.get(at, "") for at in every), tuple(map(tuple, rows)))


def _table(source: Path | str, *tests: HeaderTest) -> Table | None:
    with suppress(InputError):
        if isinstance(source, Path):
            with reading(source):
                size_of(source)
                with source.open("rb") as file:
                    content = Source(file)
                    if is_packed(top := content.start(_TOP_BYTES)[:_TOP_BYTES]):
                        return next((table for test in tests for table in tables_in(content.stream(), test)), None)
            source = decode_text(top)
        return None if "\0" in source else next(tables_in(source, *tests), None)
    return None
