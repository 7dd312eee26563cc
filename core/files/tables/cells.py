"""Reading the cells of a row in the units and the zone of their columns."""

import re
import unicodedata
from collections.abc import Container, Iterable
from decimal import Decimal
from functools import lru_cache

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import MAX_SHARES, DecimalMark, parse_decimal, parse_shares
from crosslens.core.exchange.model.prices import Price, parse_price
from crosslens.core.files.tables.advice import with_options
from crosslens.core.files.tables.choices import PRICE_UNITS, SHARE_UNITS
from crosslens.core.files.tables.headings import PRICE_FIELDS, SHARE_FIELDS, TIME_FIELDS, Columns
from crosslens.core.files.tables.moments import Moment, date_in, looks_like_time, read_moment
from crosslens.core.files.tables.vocabulary import WORDS, key
from crosslens.core.files.tables.workbook import NO_VALUE

_BLANKS = frozenset(WORDS["cells"]["blank"])
# A spreadsheet's errors in any language, a column too narrow to show its cell, and a formula that was never worked out.
_ERROR = re.compile(r"#(N/A.*|NV|N/[BD]|[^\W\d][\w/ ]*[!?]|[¡¿].+|#+|[A-Z_ ]{7,})|Err:\d+|=[^\d\"].*", re.IGNORECASE)
_AROUND_PRICE = re.compile(r"^@ ?|^(USD|US(?=\$))|USD$", re.IGNORECASE)
_AFTER_SHARES = re.compile(r" ?(shares?|shs?)$", re.IGNORECASE)
# Interactive Brokers writes the largest float or integer for a figure that is not set.
_UNSET = re.compile(r"1[.,]79\d*e\+?308|179769\d{300,}|2147483647(\.0)?", re.IGNORECASE)
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_BLOOMBERG = re.compile(r" U[A-Z]( EQUITY)?$")
_MARKET_MARK = re.compile(r"^(NASDAQ|NSDQ|XNAS|BATS|NYSE|AMEX|ARCA) ?: ?(?=\w)|(?<=\w)(:XNAS|:US|\.OQ?)$")
# Python's `OrderSide.BUY`, `<OrderSide.BUY: 'buy'>` and `b'B'`.
_FROM_PYTHON = re.compile(r"<?[A-Z][A-Za-z]{3,}\.([A-Za-z_]{2,})(?:: .*>)?|b'(\w+) *'")
_UNITS_IN_WORDS = {
    "--share-unit": (SHARE_FIELDS, "hundreds|thousands|millions|000s|in lots"),
    "--price-unit": (PRICE_FIELDS, "in cents"),
    "--time-zone": (TIME_FIELDS, "UTC|GMT|C[SD]T|P[SD]T"),
}
# The error of a 32-bit float, as a share of its value.
_NOISE = Decimal("1e-7")


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS or (len(text) > 8 and bool(_UNSET.fullmatch(text)))


def is_error(text: str) -> bool:
    return text[:1] in "#=E" and bool(_ERROR.fullmatch(text[:80]))


def check_no_errors(values: dict[str, str], but: Container[str] = ()) -> None:
    for field, text in values.items():
        if is_error(text) and field != "id" and field not in but:
            fault = "a formula with no stored value" if text == NO_VALUE or text[0] == "=" else f"the error {text[:40]}"
            raise InputError(
                f"its {field.replace('_', ' ')} cell holds {fault}. Put that right in the spreadsheet."
            ).about(field)


def ticker_in(text: str) -> str:
    """`ABC US Equity`, `NASDAQ:ABC`, `ABC.O`, `$ABC` and `ABC.` are all `ABC`."""
    text = (text if text.isascii() else unicodedata.normalize("NFKC", text)).upper()
    if text.isalnum():
        return text
    # Other marks at the end, such as + and -, are Nasdaq's names for a warrant or a preferred stock.
    return _MARKET_MARK.sub("", _BLOOMBERG.sub("", text.lstrip("$'\" ").rstrip(".,;:'\" \0"))) or text


def check_symbol(symbol: str) -> None:
    if not symbol.isprintable():
        raise InputError(f"{quoted(symbol)} is not a symbol.").about("symbol")


def lookalike_note(symbols: Iterable[str]) -> list[str]:
    """The warning for symbols that differ only in their punctuation, if there are any."""
    first: dict[str, str] = {}
    for symbol in sorted(symbols):
        if (other := first.setdefault(key(symbol), symbol)) != symbol:
            return [
                f"{quoted(other)} and {quoted(symbol)} are taken as two symbols. If they are one, spell it one way."
            ]
    return []


def word_in(text: str) -> str:
    """`OrderSide.BUY` is `BUY`."""
    found = ("." in text or "'" in text) and _FROM_PYTHON.fullmatch(text[:80])
    return found[1] or found[2] if found else text


def doubts_about(titles: str, columns: Columns) -> list[str]:
    """The warnings on a table's units. A title or a remark may state one, but does not say which columns it is for."""
    doubts = list(columns.doubts)
    for option, (fields, pattern) in _UNITS_IN_WORDS.items():
        is_settled = all(field in columns.units for field in fields & columns.places.keys())
        if not is_settled and (found := re.search(rf"\b({pattern})\b", titles, re.IGNORECASE)):
            doubt = f"A title or remark says {quoted(found[0])}, which was not applied. Choose it if it applies."
            doubts.append(with_options(doubt, option))
    return doubts


class Cells:
    """Reads fields from a row's values, as `Columns.values` gives them."""

    def __init__(self, units: dict[str, str], mark: DecimalMark | None = None, delimiter: str = "") -> None:
        self._units, self._mark, self._delimiter = units, mark, delimiter

    def shares(self, field: str, text: str, least: int = 0, most: int = MAX_SHARES) -> int:
        scale = SHARE_UNITS[self._units.get(field, "shares")]
        if len(text) < 13 and text.isascii() and text.isdigit() and least <= int(text) * scale <= most:
            return int(text) * scale
        text = _AFTER_SHARES.sub("", text)
        try:
            number = text if scale == 1 else parse_decimal(text, "a number of shares", self._mark) * scale
            return parse_shares(number, self._mark, least=least, most=most)
        except InputError as error:
            raise error.about(field) from None

    def price(self, field: str, text: str) -> Price | None:
        """None for a blank or a zero."""
        try:
            return _price(text, self._units.get(field, "dollars"), self._mark, self._delimiter)
        except InputError as error:
            raise error.about(field) from None

    def moment(self, values: dict[str, str], field: str = "time") -> Moment | None:
        """None if the row has no time. A date's cell may hold the time as well."""
        text, date = values.get(field, ""), values.get("date", "")
        if not text and not (field == "time" and looks_like_time(text := date)):
            return None
        try:
            return read_moment(text, date and (date_in(date) or date), values.get("zone") or self._units.get(field))
        except InputError as error:
            raise error.about(error.column or (field if field in values else "date")) from None


@lru_cache(maxsize=1 << 15)  # A whole market's prices must fit, as they come round in turn.
def _price(text: str, unit: str, mark: DecimalMark | None, delimiter: str) -> Price | None:
    if is_blank(text):
        return None
    text = _AROUND_PRICE.sub("", unicodedata.normalize("NFKC", text)).strip()
    if mark is None and delimiter == ";" and _POINT_OR_THOUSANDS.fullmatch(text):
        raise InputError(f"the price {text} could mean {text.replace('.', '')} or {text}0. Write one of those.")
    number = parse_decimal(text.replace("$", "", 1), "a price, such as 10.02", mark) * PRICE_UNITS[unit]
    if int(number.normalize().as_tuple().exponent) < -5 and abs(number) < 10**6:
        number = nearest if abs((nearest := round(number, 4)) - number) <= abs(number) * _NOISE else number
    return parse_price(number, least=0) or None
