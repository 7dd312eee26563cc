"""Telling what each column of a table holds, and in what unit, from its heading and the user's choices."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from crosslens.core.exchange.model.errors import InputError, quoted, suggestion
from crosslens.core.files.tables.advice import column_option, with_options
from crosslens.core.files.tables.choices import IGNORE, NO_CHOICES, Choices, zone_named
from crosslens.core.files.tables.vocabulary import WORDS, key, meanings, spellings

SHARE_FIELDS = frozenset({"shares", "filled", "display", "paired", "imbalance", "print_shares"})
PRICE_FIELDS = frozenset({"price", "limit", "reference", "near", "far", "bid", "ask", "print"})
TIME_FIELDS = frozenset({"time", "print_time", "cancel_time", "end_time", "fill_time", "order_time"})

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+s?|[$%¢€£]")
_PREFIXES, _HARMLESS, _UTC = (spellings(f"heading_marks.{name}") for name in ("prefix", "harmless", "utc"))
_SHARE_UNITS, _PRICE_UNITS = meanings("units.shares", str), meanings("units.prices", str)
_PLAIN, _MONEY = spellings("units.other.plain") | {""}, spellings("units.other.money")
_UNIT_WORDS = {*_SHARE_UNITS, *_PRICE_UNITS, *_PLAIN, *_MONEY, *meanings("zones", str)}
_MOST_NAMED = 60
_CHOSEN = -1  # The rank of a column that the user named.


class _Heading(NamedTuple):
    field: str
    rank: int
    units: tuple[str, ...]

    @property
    def is_money(self) -> bool:
        """Whether it gives a number of shares as their value."""
        return self.field in SHARE_FIELDS and any("$" in unit or key(unit) in _MONEY for unit in self.units)


@dataclass(frozen=True)
class Columns:
    """`places` gives each field's column, and `units` its unit or zone where one is stated.

    `unused` has the other columns, less those that the user said to ignore. `doubts` are warnings.
    """

    header: list[str]
    places: dict[str, int]
    units: dict[str, str]
    unused: tuple[int, ...] = ()
    doubts: tuple[str, ...] = ()

    def values(self, cells: list[str]) -> dict[str, str]:
        """The filled cells, with full-width letters and no-break spaces made plain."""
        filled = ((field, cells[place]) for field, place in self.places.items() if place < len(cells) and cells[place])
        return {
            field: cell if cell.isascii() else unicodedata.normalize("NFKC", cell).strip() for field, cell in filled
        }

    def name(self, place: int) -> str:
        """What the user calls a column: its heading, or else its place."""
        heading = self.header[place]
        return heading if heading and self.header.count(heading) == 1 else f"#{place + 1}"

    def shows(self, mark: str) -> bool:
        """Whether a heading is among those of an entry in `heading_marks`."""
        marks = spellings(f"heading_marks.{mark}")
        return any(plain_heading(cell) in marks for cell in self.header)

    @cached_property
    def unknown(self) -> tuple[int, ...]:
        """The unused columns that might matter."""
        return tuple(place for place in self.unused if plain_heading(self.header[place]) not in _HARMLESS)


@dataclass(frozen=True, eq=False)
class Layout:
    """A kind of table. In one that is `ranked`, two names of a field are no fault, and an unknown unit is."""

    name: str
    required: tuple[str, ...]
    ranked: bool = False

    @property
    def fields(self) -> list[str]:
        return list(WORDS["headings"][self.name])

    def fields_in(self, cells: list[str], choices: Choices = NO_CHOICES) -> set[str]:
        return {heading.field for heading in self._headings(cells, choices).values()} - {IGNORE, ""}

    def guess(self, cells: list[str], choices: Choices = NO_CHOICES) -> dict[str, int]:
        """Each field's column. It never refuses."""
        headings, places = self._headings(cells, choices), dict[str, int]()
        for place in sorted(headings, key=lambda place: (headings[place].is_money, headings[place].rank)):
            places.setdefault(headings[place].field, place)
        return {field: place for field, place in places.items() if field in self.fields}

    def read(self, cells: list[str], choices: Choices = NO_CHOICES, *, required: bool = True) -> Columns:
        """Refuses a header that lacks a field, gives one twice, or has a unit that is not understood."""
        headings, places = self._headings(cells, choices), self.guess(cells, choices)
        for place, heading in headings.items():
            if heading.field not in (*self.fields, IGNORE, ""):
                raise InputError(f"there is no field {quoted(heading.field)}. {suggestion(heading.field, self.fields)}")
            if (first := places.get(heading.field, place)) != place and self._clash(headings[first], heading):
                both = f"{quoted(cells[first])} and {quoted(cells[place])}"
                fault = f"two columns, {both}, give {heading.field}. Ignore one."
                raise InputError(with_options(fault, column_option(f"#{place + 1}", IGNORE))).about(place)
        if missing := [field for field in self.required if required and field not in places]:
            fault = f"its header has no column for {' or '.join(missing)}. Name one."
            raise InputError(with_options(fault, column_option("HEADING", missing[0])))
        doubts: list[str] = []
        units = {field: self._unit(cells[place], headings[place], choices, doubts) for field, place in places.items()}
        taken = {*places.values(), *(place for place, heading in headings.items() if heading.field == IGNORE)}
        unused = tuple(place for place in range(len(cells)) if place not in taken)
        return Columns(cells, places, {field: unit for field, unit in units.items() if unit}, unused, tuple(doubts))

    def _headings(self, cells: list[str], choices: Choices) -> dict[int, _Heading]:
        found = {place: heading for place, cell in enumerate(cells) if (heading := _heading(self.name, cell[:80]))}
        for name, field in choices.columns.items():
            for place in places_named(name, cells):
                units = found[place].units if place in found else tuple(_BRACKETS.findall(cells[place][:80]))
                found[place] = _Heading(field, _CHOSEN, units)
        return found

    def _clash(self, first: _Heading, other: _Heading) -> bool:
        if first.is_money != other.is_money:
            return False
        if first.rank == other.rank:
            return first.field not in TIME_FIELDS or first.units == other.units
        return not (self.ranked or first.rank == _CHOSEN or first.field in ("time", "date", "symbol"))

    def _unit(self, cell: str, heading: _Heading, choices: Choices, doubts: list[str]) -> str | None:
        stated = [unit for unit in heading.units if key(unit) not in _PLAIN or set(unit) & set("%¢€£")]
        if heading.field in SHARE_FIELDS:
            chosen, option, units = choices.shares, "--share-unit", [_SHARE_UNITS.get(key(unit)) for unit in stated]
        elif heading.field in PRICE_FIELDS:
            chosen, option, units = choices.prices, "--price-unit", [_PRICE_UNITS.get(key(unit)) for unit in stated]
        elif heading.field in TIME_FIELDS:
            chosen, option, units = choices.zone, "--time-zone", [unit if zone_named(unit) else None for unit in stated]
            units = units or ["UTC"] * (plain_heading(cell) in _UTC)
        else:
            return None
        if heading.is_money and not chosen:
            fault = f"the column {quoted(cell)} is in dollars, and shares are needed. Divide it by the price."
            raise InputError(fault).about(heading.field)
        if not chosen and (None in units or len(set(units)) > 1):
            doubt = f"unit of the column {quoted(cell)} is not known"
            if self.ranked or not all(unit.replace(" ", "").isalpha() for unit in stated):
                raise InputError(with_options(f"the {doubt}. Choose it.", option)).about(heading.field)
            doubts.append(with_options(f"The {doubt}, so its cells are taken as they stand. Choose it.", option))
        return chosen or next(iter(units), None)


ORDERS = Layout("orders", ("side", "shares"), ranked=True)
FILLS = Layout("fills", (), ranked=True)
INDICATORS = Layout("indicators", ("time", "paired", "imbalance", "reference"))
DATABENTO = Layout("databento", ("time", "paired", "imbalance", "side", "cross", "reference", "near", "far"))
OPTIVER = Layout("optiver", tuple(WORDS["headings"]["optiver"]))


def plain_heading(cell: str) -> str:
    """A heading as `heading_marks` spells it: with nothing in brackets, and a FIX tag as its number."""
    return key(_BRACKETS.sub("", cell[:80])).removeprefix("tag")


def unused_note(headers: list[Columns]) -> list[str]:
    """The warning that names the columns which might matter and were not used, if there are any."""
    names = {quoted(each.header[place]): None for each in headers for place in each.unknown if each.header[place]}
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return [f"Columns not used: {', '.join(list(names)[:_MOST_NAMED])}{more}."] if names else []


def places_named(name: str, header: list[str]) -> list[int]:
    """The columns that a name in `Choices.columns` stands for."""
    exact = [place for place, cell in enumerate(header) if name in (cell, f"#{place + 1}")]
    return exact or [place for place, cell in enumerate(header) if key(name) and key(name) == key(cell)]


@lru_cache
def _names(layout: str) -> dict[str, tuple[str, int]]:
    return {name: (field, rank) for rank, (name, field) in enumerate(meanings(f"headings.{layout}", str).items())}


@lru_cache(maxsize=4096)
def _heading(layout: str, cell: str) -> _Heading | None:
    """A known name, with any vendor's prefix or unit: `EMSX_SIDE`, `Time ET`, `Qty (000s)`."""
    names, cell = _names(layout), unicodedata.normalize("NFKC", cell)
    cell = re.sub(r"(?i)(?<=order) ?#$", " number", cell)
    bare = _BRACKETS.sub("", cell)
    readings = [(bare, "".join(re.findall("[$%¢€£]", bare)))]
    for word in reversed(list(_WORD.finditer(bare))):
        if key(unit := re.sub(r"(?i)^in[\W_]", "", bare[word.start() :])) in _UNIT_WORDS:
            readings.append((bare[: word.start()], unit))
    for start, unit in readings:
        name = key(start)
        for each in (name, *(name.removeprefix(prefix) for prefix in sorted(_PREFIXES))):
            if found := names.get(each):
                # `OrderQty (38)` gives a FIX tag, not a unit.
                notes = (re.sub("(?i)^in ", "", note.strip()) for note in _BRACKETS.findall(cell))
                units = (note for note in notes if not (note.isdigit() and note in names))
                return _Heading(*found, tuple(filter(None, (unit, *units))))
    return None
