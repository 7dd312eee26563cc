"""One row of an order list: the order as understood, or why it cannot be."""

import re

from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import DecimalMark
from crosslens.core.exchange.model.orders import (
    CLOSING_TYPES,
    CONTINUOUS_TYPES,
    SELL,
    UNPRICED_TYPES,
    Attributes,
    Order,
    OrderType,
    Side,
    TimeInForce,
)
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import MINUTE, USUAL_CLOSE, Time, clock, short_time
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS
from crosslens.core.files.order_lists import words
from crosslens.core.files.order_lists.unused import check_unused
from crosslens.core.files.tables.advice import with_options
from crosslens.core.files.tables.cells import Cells, check_no_errors, is_blank, is_error, ticker_in
from crosslens.core.files.tables.headings import Columns
from crosslens.core.files.tables.moments import Moment, date_in, dates_meant
from crosslens.core.files.tables.vocabulary import WORDS, key
from crosslens.core.files.tables.workbook import Merged

UNTIMED_LEAD = 15 * MINUTE

UNTIMED = "No time: goes in 15 minutes before the close."
UNTYPED = "No order type: read as LOC with a price and as MOC without."
HISTORY = "No order type in a broker's history: read as a limit or market order for the continuous book."
CONTINUOUS = "Not marked for the close: read as an order for the continuous book."
NEGATIVE = "The minus sign is taken to mean the sell."
PART_FILLED = "Cancelled after a part was filled: only that part is played."
ODD_STATUS = "A status that is not known: the order is played."
AFTER_HOURS = with_options(
    "An order for the close is timed after 17:00. If the times are not Eastern, choose their zone.", "--time-zone"
)
# The notes on readings that a user might not expect, and that could change the close.
GUESSES = (UNTYPED, HISTORY, PART_FILLED, AFTER_HOURS)

_SPLIT_NUMBER = re.compile(r"\$?\d{1,3},\d{3}(\.\d+)?")
_TYPE_AND_PRICE = re.compile(r"([a-z][a-z -]*?) *(?:@ *)?(\$?[\d.,]*)", re.IGNORECASE)
_FROM_BLANKS = ("time", "date", "zone", "status", "filled", "display", "price")


class Row(Struct, frozen=True, gc=False):
    """`order` is None where there is a `problem`. If it is not `timed`, its time is that for a 16:00 close.

    `column` is the problem's, as in `InputError`."""

    number: int
    symbol: str
    order: Order | None
    problem: str = ""
    notes: tuple[str, ...] = ()
    timed: bool = False
    day: str = ""
    column: int | str | None = None


class RowReader:
    """Reads the rows under one header. `delimiter` is empty where cells cannot have been split by mistake."""

    def __init__(self, columns: Columns, mark: DecimalMark | None, delimiter: str) -> None:
        self.columns, self._delimiter, self._cells = columns, delimiter, Cells(columns.units, mark, delimiter)
        self._codes = WORDS["fix"] if columns.shows("fix") else {}
        # With a status and a time in force for each order, a file would have marked those for the close.
        self._is_history = {"status", "tif"} <= columns.places.keys()

    def values(self, cells: list[str]) -> dict[str, str]:
        """A row's fields, with FIX's codes as words."""
        values = self.columns.values(cells)
        for field in self._codes.keys() & values.keys():
            values[field] = self._codes[field].get(values[field].upper().removesuffix(".0"), values[field])
        for field in _FROM_BLANKS:
            if field in values and is_blank(values[field]):
                del values[field]
        # Schwab writes "Limit $10.02" as the price.
        typed = self._is_history and "type" not in values and _TYPE_AND_PRICE.fullmatch(values.get("price", "")[:80])
        if typed and key(typed[1]) in words.TYPES:
            values["type"], values["price"] = typed.groups()
        return values

    def read(self, number: int, cells: list[str], values: dict[str, str]) -> Row | None:
        """None for an order that was cancelled or rejected with nothing filled."""
        # A row whose symbol is broken could belong to any.
        symbol = "" if is_error(values.get("symbol", "")) else ticker_in(values.get("symbol", ""))
        notes: list[str] = []
        try:
            self._check_width(cells)
            if not self._is_played(values, notes):
                return None
            check_no_errors(values)
            _check_kind_of_row(values)
            moment = self._cells.moment(values)
            order = self._order(values, _entry_time(moment, values, notes), notes)
            if (place := self.columns.places["shares"]) < len(cells) and isinstance(cells[place], Merged):
                raise InputError("its shares are in a cell merged with the row above. Give each row its own.").about(
                    place
                )
            other_day = check_unused(self.columns, cells, values, order, moment is not None)
        except InputError as error:
            return Row(number, symbol, None, str(error), column=error.column)
        if moment and not moment.zoned and order.type in CLOSING_TYPES and order.at > clock(17):
            notes.append(AFTER_HOURS)
        day = (moment and moment.day) or date_in(date := values.get("date", "")) or date or other_day
        return Row(number, symbol, order, "", tuple(notes), moment is not None, _one_spelling(day))

    def _is_played(self, values: dict[str, str], notes: list[str]) -> bool:
        status = key(values.get("status", "new"))
        if not status.startswith(words.DEAD):
            notes += [] if status in words.LIVE else [ODD_STATUS]
            return True
        # Webull writes 200/500.
        filled = values.get("filled", "0").partition("/")[0].lstrip("-−")
        if not self._cells.shares("filled", filled):
            return False
        notes.append(PART_FILLED)
        values["shares"] = filled
        return True

    def _check_width(self, cells: list[str]) -> None:
        width = len(self.columns.header)
        if len(cells) <= width:
            return
        if self._delimiter == ",":
            for place in (self.columns.places.get(field, width) for field in ("shares", "price")):
                if place < width and _SPLIT_NUMBER.fullmatch(number := ",".join(cells[place : place + 2])):
                    raise InputError(f"{number} seems to be one number split at its comma. Put it in quotes.")
        if extra := next(filter(None, cells[width:]), None):
            raise InputError(f"the cell {quoted(extra)} is beyond the last column. Give it a heading, or remove it.")

    def _order(self, values: dict[str, str], at: Time, notes: list[str]) -> Order:
        def flag(field: str) -> bool:
            return field in values and words.look_up(values[field], words.TRUTH, field)

        side = words.look_up(values.get("side", ""), words.SIDES, "side")
        marks = (words.SHORT_SALES.get(key(values.get(field, ""))) for field in ("side", "instruction"))
        short = next(filter(None, marks), None)
        shares = self._shares(values.get("shares", ""), side, notes)
        limit = values.get("price", "")
        price = None if key(limit) in words.NO_PRICE else self._cells.price("price", limit)
        kind, tif = self._type_and_tif(values, price, notes)
        if (price is None) != (kind in UNPRICED_TYPES):
            fault = "needs a limit price" if price is None else f"takes no price, but has {quoted(limit)}"
            raise InputError(f"a {kind} order {fault}.").about("price")
        if tif is TimeInForce.DAY and kind is OrderType.LIMIT and flag("outside_hours"):
            tif = TimeInForce.EXTENDED
        display = self._cells.shares("display", values["display"]) if "display" in values else None
        if "hidden" in self.columns.places:
            # Such a file hides an order with that column, and writes a display size of 0 for none.
            display = 0 if flag("hidden") else display or None
        late = words.look_up(values.get("late", "reprice"), words.LATE, "late")
        post_only, etc = flag("post_only"), flag("etc")
        if etc and kind not in (OrderType.LOC, OrderType.ETC):
            raise InputError(f"only a LOC can go on to the Extended Trading Close, not a {kind} order.").about("etc")
        etc = etc and kind is OrderType.LOC
        special = Attributes(post_only=post_only, etc=etc) if post_only or etc else None
        return Order(
            at, values.get("id", ""), side, kind, shares, price, display, tif, late, flag("mine"), special, short=short
        )

    def _shares(self, text: str, side: Side, notes: list[str]) -> int:
        if not text:
            raise InputError("the number of shares is missing.").about("shares")
        if side is SELL and text[0] in "-−(":
            notes.append(NEGATIVE)
            text = text[1:].removesuffix(")")
        return self._cells.shares("shares", text, least=1)

    def _type_and_tif(
        self, values: dict[str, str], price: Price | None, notes: list[str]
    ) -> tuple[OrderType, TimeInForce]:
        written = values.get("tif", "day")
        auction = words.AUCTIONS.get(key(written))
        tif = TimeInForce.DAY if auction else words.look_up(written, words.TIMES_IN_FORCE, "tif")
        if "type" not in self.columns.places and "type" not in values:
            if not auction and self._is_history:
                notes.append(HISTORY)
                return OrderType.MARKET if price is None else OrderType.LIMIT, tif
            if not auction:
                notes.append(UNTYPED)
            return (auction or words.ON_CLOSE)[price is not None], tif
        kind = words.look_up(values.get("type", ""), words.TYPES, "type")
        if kind in CONTINUOUS_TYPES and auction:
            return auction[kind is OrderType.LIMIT], tif
        if kind in CONTINUOUS_TYPES:
            notes.append(CONTINUOUS)
        elif auction and kind not in auction:
            raise InputError(f"a {kind} order cannot have the time in force {quoted(written)}.").about("tif")
        return kind, tif


def _entry_time(moment: Moment | None, values: dict[str, str], notes: list[str]) -> Time:
    if moment is None:
        notes.append(UNTIMED)
        return USUAL_CLOSE - UNTIMED_LEAD
    text = values.get("time", "")
    if not moment.at:
        raise InputError(f"the time {quoted(text)} is midnight, which is how a spreadsheet shows a missing one.").about(
            "time"
        )
    if clock(1) <= moment.at < ENTRY_OPENS and not re.search(r"(?i)\d ?a\.?m|Z$|[+-]\d\d:?\d\d$", text):
        afternoon = short_time(moment.at + clock(12))
        raise InputError(
            f"the time {quoted(text)} is before entry opens. Write {afternoon} if the afternoon is meant."
        ).about("time")
    return moment.at


def _one_spelling(day: str) -> str:
    return dates[0].isoformat() if day and (dates := dates_meant(day)) else day


def _check_kind_of_row(values: dict[str, str]) -> None:
    instruction = key(values.get("instruction", "order"))
    if instruction not in words.NEW_ORDER and instruction not in words.SIDES:
        raise InputError(
            f"{quoted(values['instruction'])} is not a new order. Other events need a scenario file."
        ).about("instruction")
    if instruction in words.SIDES and words.SIDES[instruction] is not words.SIDES.get(key(values.get("side", ""))):
        raise InputError("its action and its side disagree.").about("instruction")
    if key(values.get("security_type", "stock")) not in words.STOCKS:
        raise InputError(f"{quoted(values['security_type'])} is not a stock or an ETP.").about("security_type")
    if values.get("currency", "$").upper() not in ("USD", "$"):
        raise InputError(f"it is in {quoted(values['currency'])}, and prices must be in dollars.").about("currency")
