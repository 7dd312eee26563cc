"""The words that brokers and spreadsheets use for an order's side, type and time in force."""

import re
from collections.abc import Mapping
from typing import TypeVar

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.orders import BUY, SELL, UNPRICED_TYPES, Late, OrderType, Short, TimeInForce
from crosslens.core.files.tables.cells import word_in
from crosslens.core.files.tables.vocabulary import WORDS, key, meanings, spellings

_T = TypeVar("_T")

ON_CLOSE = OrderType.MOC, OrderType.LOC, OrderType.IO
ON_OPEN = OrderType.MOO, OrderType.LOO, OrderType.OIO

SHORT_SALES = meanings("words.short", lambda name: Short[name.upper()])
SIDES = meanings("words.side", lambda name: BUY if name == "buy" else SELL) | dict.fromkeys(SHORT_SALES, SELL)
TYPES = meanings("words.type", OrderType)
TIMES_IN_FORCE = meanings("words.tif", TimeInForce)
AUCTIONS = meanings("words.auction", lambda name: ON_CLOSE if name == "close" else ON_OPEN)
LATE = {late.value: late for late in Late}
TRUTH = meanings("words.truth", lambda name: name == "yes")
NO_PRICE, STOCKS, NEW_ORDER = (spellings(f"words.other.{name}") for name in ("no_price", "stock", "new_order"))
LEVELS, FLAGS, DISPLAY_CODES = (meanings(f"words.{name}", str) for name in ("level", "flag", "display_code"))

_WORD_FIELDS = frozenset({"side", "type", "tif", "status", "security_type", "instruction", "level"})
_SIDE_IN_PHRASE = re.compile(r"(?:you |market |limit |stop )?(bought|sold(?: short)?|buy|sell)\b", re.IGNORECASE)
_TYPE_AND_PRICE = re.compile(r"([a-z][a-z -]*?) *(?:@ *|\bat +)?(\$?[\d.,]*)", re.IGNORECASE)

_NAMES = {"tif": "time in force", "cross": "cross flag", "display_code": "display code"}
_EXAMPLES = {
    "side": "buy, sell, short or short exempt",
    "type": "MOC, LOC, IO, MOO, LOO, OIO, ETC, LIMIT or MARKET",
    "tif": "day, ioc, extended, gtc, cls or opg",
    "late": "reprice or reject",
    "cross": "C for the close, O for the open, A for the Extended Trading Close, or N",
    "display_code": "I for imbalance only, N for hidden, P for post-only, A or Y",
}


def look_up(text: str, words: Mapping[str, _T], field: str) -> _T:
    if (word := key(text)) not in words:
        what = _NAMES.get(field, field) if field in _EXAMPLES else f"{field.replace('_', ' ')} flag"
        fault = f"the {what} {quoted(text)} is not known" if text else f"the {what} is missing"
        raise InputError(f"{fault}. Use {_EXAMPLES.get(field, 'yes or no')}.").about(field)
    return words[word]


def spell_out(values: dict[str, str], has_fix_codes: bool) -> None:
    """Put plain words in place of a row's FIX codes and Python names."""
    for field in _WORD_FIELDS.intersection(values):
        values[field] = word = word_in(values[field])
        if has_fix_codes and field in WORDS["fix"]:
            values[field] = WORDS["fix"][field].get(word.upper().removesuffix(".0"), word)


def type_and_price(text: str) -> tuple[str, str] | None:
    """The two parts of `Limit $10.02` or `Limit at $10.02`. The price may be empty."""
    found = _TYPE_AND_PRICE.fullmatch(text[:80])
    return (found[1], found[2]) if found and key(found[1]) in TYPES else None


def side_in(text: str) -> str:
    """The side in Fidelity's `YOU BOUGHT ABC INC` or Trading 212's `Limit sell`, or else the text as it is."""
    found = key(text) not in SIDES and _SIDE_IN_PHRASE.match(text)
    return found[1] if found else text


def level_of(values: dict[str, str]) -> str:
    """Whether a row says that it is an `order`, a `fill` or a `summary`. Empty if it does not."""
    text = values.get("level") or values.get("instruction")
    return LEVELS.get(key(text), "") if text else ""


def for_cross(kind: OrderType, cross: tuple[OrderType, ...], imbalance_only: bool) -> OrderType:
    """What a type becomes in `ON_CLOSE` or `ON_OPEN`."""
    return cross[2 if imbalance_only else kind not in UNPRICED_TYPES]
