"""One row of an order list: the order as understood, or why it cannot be."""

import re

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import DecimalMark
from crosslens.core.exchange.model.orders import CLOSING_TYPES, SELL, UNPRICED_TYPES, Order, Side
from crosslens.core.exchange.model.sizes import Size, parse_size
from crosslens.core.exchange.model.times import MINUTE, USUAL_CLOSE, Time, clock, short_time
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS
from crosslens.core.files.order_lists import outcomes
from crosslens.core.files.order_lists.outcomes import LATE_CANCEL, PART_FILLED
from crosslens.core.files.order_lists.terms import HISTORY, UNTYPED, terms_of
from crosslens.core.files.order_lists.unused import StrayTime, check_unused
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.advice import with_options
from crosslens.core.files.tables.cells import Cells, check_no_errors, check_symbol, is_blank, is_error, ticker_in
from crosslens.core.files.tables.headings import Columns
from crosslens.core.files.tables.moments import Moment, date_in, dates_meant, may_be_afternoon
from crosslens.core.files.tables.row_reports import with_remedy
from crosslens.core.files.tables.statuses import State
from crosslens.core.files.tables.vocabulary import key
from crosslens.core.files.tables.workbook import Merged

UNTIMED_LEAD = 15 * MINUTE

UNTIMED = "No time: goes in 15 minutes before the close."
NEGATIVE = "The minus sign is taken to mean the sell."
STAMPED = "Timed at the close, so that is taken as the time of its status, not of its entry."
LIVES_ON = "Replaced, but no other row takes its place: played as it stands."
AFTER_HOURS = with_options(
    "An order for the close is timed after 17:00. If the times are not Eastern, choose their zone.", "--time-zone"
)
# The notes on readings that a user might not expect, and that could change the close.
GUESSES = (UNTYPED, HISTORY, PART_FILLED, LATE_CANCEL, STAMPED, LIVES_ON, AFTER_HOURS)

_SPLIT_NUMBER = re.compile(r"\$?\d{1,3},\d{3}(\.\d+)?")
_FROM_BLANKS = frozenset(
    {"time", "date", "zone", "status", "filled", "display", "price", "cancel_time", "end_time", "replaces"}
    | {"replaced_by", "cross", "display_code", "exec_inst", "imbalance_only", "level"}
)
# These say nothing of the order that is played, so a spreadsheet's error in one is no fault.
_OF_THE_END = frozenset({"cancel_time", "end_time"})


class Links(Struct, frozen=True, gc=False):
    """How a row stands to others: whether its order was replaced, and the ids that its table gives for that."""

    is_replaced: bool
    replaces: str
    replaced_by: str
    filled: int


class Row(Struct, frozen=True, gc=False):
    """`order` is None where there is a `problem`. If it is not `timed`, its time is that for a 16:00 close.

    `column` is the problem's, as in `InputError`. A row in dollars or percent has a problem, as it cannot be played.
    A basket can size it, so `unsized` has its order and that size."""

    number: int
    symbol: str
    order: Order | None
    problem: str = ""
    notes: tuple[str, ...] = ()
    timed: bool = False
    day: str = ""
    column: int | str | None = None
    links: Links | None = None
    stray_time: StrayTime | None = None
    unsized: tuple[Order, Size] | None = None


class RowReader:
    """Reads the rows under one header. `delimiter` is empty where cells cannot have been split by mistake."""

    def __init__(self, columns: Columns, mark: DecimalMark | None, delimiter: str, close: Time) -> None:
        self.columns, self._delimiter, self._cells = columns, delimiter, Cells(columns.units, mark, delimiter)
        self._close, self._has_fix_codes = close, columns.shows("fix")
        # With a status and a time in force for each order, a file would have marked those for the close.
        self._is_history = {"status", "tif"} <= columns.places.keys()
        self._untyped = "" if "type" in columns.places else HISTORY if self._is_history else UNTYPED

    def values(self, cells: list[str]) -> dict[str, str]:
        """A row's fields, with FIX's codes as words."""
        values = self.columns.values(cells)
        for field in _FROM_BLANKS.intersection(values):
            if is_blank(values[field]):
                del values[field]
        words.spell_out(values, self._has_fix_codes)
        # Schwab writes "Limit $10.02" as the price, and Fidelity writes "Limit at $10.02" as the type.
        if "type" not in values:
            typed = words.type_and_price(values.get("price", "")) if self._is_history else None
        else:
            typed = None if "price" in values else words.type_and_price(values["type"])
        if typed:
            values["type"], values["price"] = typed
        return values

    def read(self, number: int, cells: list[str], values: dict[str, str]) -> Row | None:
        """None for an order that was rejected, or cancelled before its cross with nothing filled."""
        # A row whose symbol is broken could belong to any.
        symbol = "" if is_error(values.get("symbol", "")) else ticker_in(values.get("symbol", ""))
        try:
            if (text := values.get("shares", "")).startswith("$") or text.endswith("%"):
                return self._unsized_row(number, symbol, cells, values)
            return self._row(number, symbol, cells, values)
        except InputError as error:
            symbol = symbol if symbol.isprintable() else ""
            return Row(number, symbol, None, with_remedy(error, self.columns), column=error.column)

    def as_sent(self, number: int, cells: list[str], values: dict[str, str]) -> Row | None:
        """A cancelled order as if it were live, to tell whether it was the new form of another."""
        if self._state(values) is not State.CANCELLED:
            return None
        return self.read(number, cells, values | {"status": "new"})

    def _state(self, values: dict[str, str]) -> State:
        return outcomes.state_in(values, self._cells, self._close)

    def _unsized_row(self, number: int, symbol: str, cells: list[str], values: dict[str, str]) -> Row | None:
        text, row = values["shares"], self._row(number, symbol, cells, values | {"shares": "1"})
        if row is None or row.order is None:
            return row
        try:
            size = parse_size(text)
        except InputError as error:
            raise error.about("shares") from None
        refusal = InputError(f"{quoted(text)} is not a number of shares. Only a basket takes dollars or percent.")
        # What an order that has ended did is known in shares, and cannot be sized again.
        has_ended = self._state(values) in (State.CANCELLED, State.REPLACED)
        problem, unsized = with_remedy(refusal.about("shares"), self.columns), None if has_ended else (row.order, size)
        return replace(row, order=None, problem=problem, column="shares", links=None, unsized=unsized)

    def _row(self, number: int, symbol: str, cells: list[str], values: dict[str, str]) -> Row | None:
        self._check_width(cells)
        if is_error(status := values.get("status", "new")):
            check_no_errors({"status": status})
        state, filled, cancelled = self._state(values), 0, None
        if state is State.REJECTED:
            return None
        if state in (State.CANCELLED, State.REPLACED):
            filled = outcomes.filled_shares(values, self._cells)
        notes: list[str] = []
        may_be_stamped = state in (State.FILLED, State.CANCELLED)
        stamp = outcomes.stamp_of_the_cross(values, self._cells, self._close) if may_be_stamped else None
        if stamp:
            notes.append(STAMPED)
            values = {field: text for field, text in values.items() if field != "time"}
        if state is State.CANCELLED:
            cancelled = outcomes.cancel_moment(values, self._cells) or stamp
            if not (filled or outcomes.may_have_lasted(cancelled, values, self._close)):
                return None
        check_no_errors(values, but=_OF_THE_END)
        check_symbol(symbol)
        _check_kind_of_row(values)
        moment = self._cells.moment(values)
        order: Order | None = self._order(values, _entry_time(moment, values, notes), notes)
        day = (moment and moment.day) or (stamp and stamp.day) or date_in(date := values.get("date", "")) or date
        if order and state is State.CANCELLED:
            order = outcomes.as_played(order, filled, cancelled, day, self._close, notes)
        if order is None:
            return None
        if (place := self.columns.places["shares"]) < len(cells) and isinstance(cells[place], Merged):
            raise InputError("its shares are in a cell merged with the row above. Give each row its own.").about(place)
        other_day, stray_time = check_unused(self.columns, cells, values, order, moment is not None, self._close)
        if order.type in CLOSING_TYPES and _is_after_hours(moment or cancelled):
            notes.append(AFTER_HOURS)
        links = None
        if state is State.REPLACED or "replaces" in values:
            links = Links(state is State.REPLACED, values.get("replaces", ""), values.get("replaced_by", ""), filled)
        day = _one_spelling(day or other_day)
        return Row(number, symbol, order, "", tuple(notes), moment is not None, day, None, links, stray_time)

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
        side = words.look_up(values.get("side", ""), words.SIDES, "side")
        marks = (words.SHORT_SALES.get(key(values.get(field, ""))) for field in ("side", "instruction"))
        short = next(filter(None, marks), None)
        shares = self._shares(values.get("shares", ""), side, notes)
        limit = values.get("price", "")
        price = None if key(limit) in words.NO_PRICE else self._cells.price("price", limit)
        kind, tif, special, is_hidden = terms_of(values, price is not None, at, self._untyped, notes)
        if (price is None) != (kind in UNPRICED_TYPES) and not (special and special.peg):
            fault = "needs a limit price" if price is None else f"takes no price, but has {quoted(limit)}"
            hint = " If it filled at that price, this is a list of fills, for 'crosslens review'." if price else ""
            raise InputError(f"a{'n' * (kind[0] in 'EIO')} {kind} order {fault}.{hint}").about("price")
        display = self._cells.shares("display", values["display"]) if "display" in values else None
        if is_hidden or "hidden" in self.columns.places:
            # Such a file hides an order with that column, and writes a display size of 0 for none.
            display = 0 if is_hidden else display or None
        late = words.look_up(values.get("late", "reprice"), words.LATE, "late")
        mine = "mine" in values and words.look_up(values["mine"], words.TRUTH, "mine")
        return Order(
            at, values.get("id", ""), side, kind, shares, price, display, tif, late, mine, special, short=short
        )

    def _shares(self, text: str, side: Side, notes: list[str]) -> int:
        if not text:
            raise InputError("the number of shares is missing.").about("shares")
        if side is SELL and text[0] in "-−(":
            notes.append(NEGATIVE)
            text = text[1:].removesuffix(")")
        return self._cells.shares("shares", text, least=1)


def _is_after_hours(moment: Moment | None) -> bool:
    return moment is not None and not moment.zoned and moment.at > clock(17)


def _entry_time(moment: Moment | None, values: dict[str, str], notes: list[str]) -> Time:
    if moment is None:
        notes.append(UNTIMED)
        return USUAL_CLOSE - UNTIMED_LEAD
    text = values.get("time", "")
    if not moment.at:
        raise InputError(f"the time {quoted(text)} is midnight, which is how a spreadsheet shows a missing one.").about(
            "time"
        )
    if clock(1) <= moment.at < ENTRY_OPENS and may_be_afternoon(text):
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
    if "level" in values and not words.level_of(values):
        raise InputError(f"{quoted(values['level'])} does not say whether it is an order or a fill.").about("level")
    if key(kind := values.get("security_type", "stock")) not in words.STOCKS:
        fault = f"the security type {quoted(kind)} is not known as a stock's or an ETP's, and only those are crossed."
        raise InputError(fault).about("security_type")
    if values.get("currency", "$").upper() not in ("USD", "$"):
        raise InputError(f"it is in {quoted(values['currency'])}, and prices must be in dollars.").about("currency")
