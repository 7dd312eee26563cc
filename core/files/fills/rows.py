"""One row of a list of fills."""

import datetime
import re
from contextlib import suppress
from decimal import Decimal

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import DecimalMark, parse_decimal
from crosslens.core.exchange.model.orders import BUY, CONTINUOUS_TYPES, SELL, UNPRICED_TYPES, OrderType
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import Time, clock
from crosslens.core.files.fills.fill import Fill
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.cells import Cells, check_no_errors, check_symbol, is_blank, ticker_in
from crosslens.core.files.tables.headings import Columns
from crosslens.core.files.tables.moments import Moment, date_in, dates_meant, looks_like_time, may_be_afternoon
from crosslens.core.files.tables.row_reports import NamedRows
from crosslens.core.files.tables.statuses import State, read_state
from crosslens.core.files.tables.vocabulary import key, spellings

_NO_TRADE = spellings("words.other.no_trade")
_PRICE_IN_STATUS = re.compile(r"(?:\bat|@) *(\$?\d[\d.,]*)$")
_OPTION = re.compile(r"\d{6}[CP]\d| [CP]$| (CALL|PUT)\b")
_LONG_AVERAGE = re.compile(r"\d+[.,]\d{5,}")
_SIGNS = "-−("
# A time with no AM or PM in these hours is in the afternoon, as trading starts at 04:00 and the cross is at 16:00.
_AFTERNOON = range(clock(1), clock(4, 10))


class FillReader:
    """Reads the rows under one header. What it skips or assumes goes into `named`."""

    def __init__(self, columns: Columns, mark: DecimalMark | None, delimiter: str, named: NamedRows) -> None:
        self.columns, self._mark, self._named = columns, mark, named
        self._cells, self._has_fix_codes = Cells(columns.units, mark, delimiter), columns.shows("fix")

    def values(self, cells: list[str]) -> dict[str, str]:
        """A row's filled cells by field, in plain words."""
        values = {field: text for field, text in self.columns.values(cells).items() if not is_blank(text)}
        words.spell_out(values, self._has_fix_codes)
        if "side" in values:
            values["side"] = words.side_in(values["side"])
        if (typed := words.type_and_price(values.get("type", ""))) and typed[1]:
            values["type"], values["limit"] = typed
        if "price" not in values and (price := _PRICE_IN_STATUS.search(values.get("status", "")[:80])):
            values["price"] = price[1]
        return values

    def read(self, number: int, values: dict[str, str]) -> Fill | None:
        """None for a row that is not a trade in a stock."""
        check_no_errors(values)
        if reason := self._why_skipped(values):
            self._named.add(reason, number)
            return None
        field = "filled" if "filled" in values else "shares"
        text, word = values.get(field, "").partition("/")[0].strip(), key(values.get("side", ""))
        if not text:
            raise InputError("the number of shares is missing.").about("shares")
        is_negative, size = text[0] in _SIGNS, text.strip(_SIGNS + ")")
        if "side" in self.columns.places:
            side = words.look_up(values.get("side", ""), words.SIDES, "side")
        else:
            side = SELL if is_negative else BUY
        if is_negative and side is BUY:
            raise InputError("it is a buy of a negative number of shares, which may undo another row. Remove both.")
        if not (shares := self._whole_shares(number, field, size)):
            return None
        # tastytrade signs a price as it does the cash, so that a buy's is negative.
        if (price := self._price(values.get("price", "").removeprefix("-" if side is BUY else ""))) is None:
            raise InputError("the price at which it filled is missing.").about("price")
        if "symbol" in self.columns.places and "symbol" not in values:
            raise InputError("the symbol is missing.").about("symbol")
        check_symbol(symbol := ticker_in(values.get("symbol", "")))
        kind = self._type(number, values)
        has_limit = kind not in UNPRICED_TYPES and key(values.get("limit", "mkt")) not in words.NO_PRICE
        filled, sent = self._moment(number, values, "fill_time"), self._moment(number, values, "order_time")
        date = _date(filled, values.get("date") or values.get("fill_time", ""), sent)
        return Fill(
            row=number,
            symbol=symbol,
            side=side,
            shares=shares,
            price=price,
            short=words.SHORT_SALES.get(word),
            type=kind,
            limit=self._cells.price("limit", values["limit"]) if has_limit else None,
            order_id=values.get("id", ""),
            order_time=self._order_time(number, sent, filled, date),
            fill_time=filled.at if filled else None,
            date=date,
            venue=values.get("venue", ""),
            liquidity=values.get("liquidity", ""),
        )

    def _why_skipped(self, values: dict[str, str]) -> str:
        side, has_figures = (
            key(values.get("side", "")),
            "price" in values and ("shares" in values or "filled" in values),
        )
        if side and side not in words.SIDES and (side in _NO_TRADE or not has_figures):
            return "Skipped as not trades, such as dividends and transfers"
        if _OPTION.search(values.get("symbol", "")[:80].upper()):
            return "Skipped as options"
        if key(kind := values.get("security_type", "stock")) not in words.STOCKS:
            return f"Skipped, as {quoted(kind)} is not known as a kind of stock"
        if values.get("currency", "$").upper() not in ("USD", "$"):
            return "Skipped as not in dollars"
        if "price" not in values and words.level_of(values) == "order":
            return "Skipped as orders with no price of a fill"
        state = read_state(values["status"]) if "status" in values else None
        if "filled" in values:
            is_filled = bool(key(values["filled"].partition("/")[0]).strip("0"))
        elif state is None:
            is_filled = True
        else:
            is_filled = state is State.FILLED or key(values["status"]) == "done"
            if is_filled and "part" in key(values["status"]):
                raise InputError("it was filled in part, and no column says how much.").about("filled")
        return "" if is_filled and state is not State.REJECTED else "Skipped as orders that did not fill"

    def _whole_shares(self, number: int, field: str, text: str) -> int:
        """A broker fills a fraction of a share itself."""
        try:
            return self._cells.shares(field, text, least=1)
        except InputError:
            if field not in self.columns.units and re.fullmatch(r"0[.,]\d+|\d+[.,](\d\d?|\d{4,})", text):
                self._named.add("A fraction of a share is left out, as it cannot trade in the cross", number)
                return int(parse_decimal(text, "a number of shares", self._mark))
            raise

    def _price(self, text: str) -> Price | None:
        """An average may have more decimals than a price can."""
        if "price" not in self.columns.units and _LONG_AVERAGE.fullmatch(bare := text.strip("@$ ")[:40]):
            rounded = str(round(Decimal(bare.replace(",", ".")), 4)) if len(bare) < 25 else bare
            text = rounded.replace(".", ",") if "," in bare else rounded
        return self._cells.price("price", text)

    def _type(self, number: int, values: dict[str, str]) -> OrderType | None:
        kind = words.TYPES.get(key(values.get("type", "")))
        if kind is None and "type" in values:
            self._named.add(f"The order type {quoted(values['type'])} is not known, so it is not used", number)
        cross = words.AUCTIONS.get(key(values.get("tif", "")))
        if key(values.get("tif", "")) == "ioc":
            cross = {"close": words.ON_CLOSE, "open": words.ON_OPEN}.get(
                words.FLAGS.get(key(values.get("cross", "")), "")
            )
        if kind is None and cross:
            kind = OrderType.LIMIT if "limit" in values else OrderType.MARKET
        is_io = words.TRUTH.get(key(values.get("imbalance_only", ""))) or key(values.get("display_code", "")) == "i"
        if kind and cross and kind in CONTINUOUS_TYPES:
            return words.for_cross(kind, cross, is_io)
        return OrderType.IO if is_io and kind is OrderType.LOC else kind

    def _moment(self, number: int, values: dict[str, str], field: str) -> Moment | None:
        """None where the cell has only a date. A date's cell may hold the time of the fill."""
        text, date = values.get(field, ""), values.get("date", "")
        if not text and field == "fill_time" and looks_like_time(date):
            values, text = values | {field: date}, date
        if not text or date_in(text) == text:
            return None
        moment = self._cells.moment(values, field)
        if moment and moment.at in _AFTERNOON and may_be_afternoon(text):
            self._named.add("A time with no AM or PM is taken to be in the afternoon", number)
            return moment._replace(at=moment.at + clock(12))
        if moment and not moment.zoned and moment.at > clock(19):
            self._named.add("Timed after 19:00 Eastern. If the times are in UTC, choose that time zone", number)
        return moment if moment and moment.at else None

    def _order_time(
        self, number: int, sent: Moment | None, filled: Moment | None, date: datetime.date | None
    ) -> Time | None:
        if sent is None:
            return None
        if date and sent.day and date not in (dates_meant(sent.day) or [date]):
            self._named.add("The order is from an earlier day, so its time is not used", number)
            return None
        if filled and sent.at > filled.at:
            raise InputError("the order's time is after its fill's.").about("order_time")
        return sent.at


def _date(filled: Moment | None, written: str, sent: Moment | None) -> datetime.date | None:
    """Schwab writes `03/04/2025 as of 03/03/2025` for a trade that it booked late."""
    if " as of " in written or not (filled and filled.day):
        day = written.rpartition(" as of ")[2]
        day = date_in(day) or (sent.day if sent else "")
    else:
        day = filled.day
    with suppress(IndexError):
        return dates_meant(day)[0]
    if written and ":" not in written and not written.isdigit():
        raise InputError(f"{quoted(written)} is not a date. Write it like 2025-06-27.").about("date")
    return None
