"""Reading a table for the preview, where a refusal is a result. It runs in the worker too, so it imports no Qt."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading as naming
from crosslens.core.files.fills.recognition import IS_FILLS
from crosslens.core.files.library import Kind, open_source
from crosslens.core.files.order_lists import OrderList, parse_order_list
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.advice import without_options
from crosslens.core.files.tables.choices import NO_CHOICES
from crosslens.core.files.tables.delimited import SAMPLE_ROWS
from crosslens.core.files.tables.headings import DATABENTO, INDICATORS, OPTIVER, ORDERS
from crosslens.core.files.tables.vocabulary import key
from crosslens.gui.files.table_memory import Holds, Setting, setting_for

# The feed readers are imported late, so that the start does not wait for them.
if TYPE_CHECKING:
    from crosslens.core.files.feeds.every_symbol import EverySymbol
    from crosslens.core.files.feeds.rows import Entry
    from crosslens.core.files.outline import Outline

# The start of `buy 1,500 MOC`, whose comma separates no columns.
_TYPED_ORDER = re.compile(rf"({'|'.join(words.SIDES)}) +\d", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """A file or a pasted text, read with a setting. Without an `outline`, it has no columns to choose.

    `recalled` is what is remembered for its header. Of indicators it has the first, and a `market` once all are read.
    """

    source: Path | str
    setting: Setting
    recalled: Setting | None = None
    outline: "Outline | None" = None
    orders: OrderList | None = None
    indicators: "tuple[Entry, ...]" = ()
    market: "EverySymbol | None" = None
    warnings: tuple[str, ...] = ()
    refusal: str = ""
    refused_column: int | str | None = None

    @property
    def holds_orders(self) -> bool:
        return self.setting.holds == "orders"

    @property
    def holds_fills(self) -> bool:
        """Whether it was refused as orders for being a list of fills."""
        return IS_FILLS in self.refusal


def first_reading(source: Path | str, saved: Sequence[Setting], holds: Holds | None = None) -> Reading:
    """Read with what is remembered for the header, if anything. Raises InputError where no choice could help."""
    from crosslens.core.files.outline import outline_of

    outline = outline_of(source)
    holds = "orders" if isinstance(source, str) else holds
    is_market = isinstance(source, Path) and open_source(source).kind is Kind.MARKET_DATA
    header = outline.headings if outline else ()
    recalled = setting_for(header, (each for each in saved if holds in (None, each.holds)))
    if isinstance(source, Path) and is_market and holds != "orders" and not (outline and _has_choices(source, outline)):
        return Reading(source, Setting((), "indicators"))
    is_near_market = outline is not None and outline.layout is not ORDERS
    found = read_with(source, recalled or Setting(header, holds or ("indicators" if is_market else "orders")), recalled)
    if found.refusal and is_near_market and not (found.holds_fills or recalled or holds or is_market):
        found = read_with(source, Setting(header, "indicators"), None)
    if found.refusal and not (found.outline and found.outline.rows):
        raise InputError(f"{source}: {found.refusal}" if isinstance(source, Path) else found.refusal)
    return found


def read_with(source: Path | str, setting: Setting, recalled: Setting | None) -> Reading:
    """Read a whole order list, or the first rows of a table of indicators."""
    found = Reading(source, setting, recalled, _outline(source, setting))
    try:
        if isinstance(source, str):
            orders = parse_order_list(source, setting.choices)
        elif found.holds_orders:
            orders = open_source(source, setting.choices).order_list()
        else:
            return _with_first_indicators(found, source)
    except InputError as error:
        return _refused(found, error)
    return replace(found, orders=orders)


def read_whole(
    source: Path | str, setting: Setting, recalled: Setting | None, progress: Callable[[float], None] | None = None
) -> Reading:
    """As `read_with`, but every indicator is checked and kept."""
    from crosslens.core.files.feeds.every_symbol import read_market

    found = read_with(source, setting, recalled)
    if found.holds_orders or found.refusal:
        return found
    try:
        market = read_market(Path(source), progress, setting.choices)
    except InputError as error:
        return _refused(found, error)
    return replace(found, market=market, warnings=market.warnings)


def _refused(found: Reading, error: InputError) -> Reading:
    return replace(
        found, refusal=without_options(str(error).removeprefix(f"{found.source}: ")), refused_column=error.column
    )


def _has_choices(path: Path, outline: "Outline") -> bool:
    """Whether market data is a table whose columns vary. Any text with commas has an outline, even JSON."""
    from crosslens.core.files.feeds.reader import market_table
    from crosslens.core.files.feeds.source import Source

    with naming(path), path.open("rb") as file:
        return outline.layout is not OPTIVER and market_table(Source(file), NO_CHOICES) is not None


def _outline(source: Path | str, setting: Setting) -> "Outline | None":
    from crosslens.core.files.outline import outline_of

    layout = ORDERS
    if setting.holds == "indicators":
        is_databento = DATABENTO.fields_in(list(setting.header)).issuperset(DATABENTO.required)
        best = outline_of(source) if is_databento else None
        layout = DATABENTO if best and best.layout is DATABENTO else INDICATORS
    outline = outline_of(source, setting.choices, layout)
    if outline is None or layout is not ORDERS:
        return outline
    if _TYPED_ORDER.match(outline.headings[0]):
        return None
    cells = [key(cell) for cell in outline.headings]
    # A heading such as Short is a side too, but no header has a size beside it.
    if not (any(cell in words.SIDES for cell in cells) and any(cell[:1].isdigit() for cell in cells)):
        return outline
    # The first row is an order, so its columns go by their places.
    first, every = outline.headings, range(len(outline.headings))
    is_usual = len(first) > 2 and key(first[0]) in words.SIDES and key(first[2]) in words.TYPES
    header = (["side", "shares", "type", "price"] * is_usual + [""] * len(first))[: len(first)]
    fields = {place: field for field, place in ORDERS.guess(header, setting.choices).items()}
    return replace(
        outline,
        headings=("",) * len(first),
        names=tuple(f"#{place + 1}" for place in every),
        fields=tuple(fields.get(place, "") for place in every),
        rows=(first, *outline.rows),
    )


def _with_first_indicators(found: Reading, path: Path) -> Reading:
    from crosslens.core.files.feeds import databento, indicator_csv
    from crosslens.core.files.feeds.reader import market_table
    from crosslens.core.files.feeds.source import Source

    choices = found.setting.choices
    with naming(path), path.open("rb") as file:
        if (table := market_table(source := Source(file), choices)) is None:
            INDICATORS.read(list(found.setting.header), choices)  # Names the columns that are lacking.
            raise InputError("it is not a table of indicators.")
        each_entry = databento.each_entry if databento.is_header(table.header, choices) else indicator_csv.each_entry
        top = replace(table, rows=islice(table.rows, SAMPLE_ROWS))
        entries = tuple(each_entry(top, source, lambda ticker, day: True))
    return replace(found, indicators=entries, warnings=source.warnings)
