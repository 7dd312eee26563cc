"""The words that brokers and spreadsheets use for an order's side, type, time in force and status."""

from collections.abc import Mapping
from typing import TypeVar

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.orders import BUY, SELL, Late, OrderType, Short, TimeInForce
from crosslens.core.files.tables.vocabulary import key, meanings, spellings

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
LIVE, DEAD = spellings("words.status.live"), tuple(spellings("words.status.dead"))

_NAMES = {"tif": "time in force"}
_EXAMPLES = {
    "side": "buy, sell, short or short exempt",
    "type": "MOC, LOC, IO, MOO, LOO, OIO, ETC, LIMIT or MARKET",
    "tif": "day, ioc, extended, gtc, cls or opg",
    "late": "reprice or reject",
}


def look_up(text: str, words: Mapping[str, _T], field: str) -> _T:
    if (word := key(text)) not in words:
        what = _NAMES.get(field, field) if field in _EXAMPLES else f"{field.replace('_', ' ')} flag"
        fault = f"the {what} {quoted(text)} is not known" if text else f"the {what} is missing"
        raise InputError(f"{fault}. Use {_EXAMPLES.get(field, 'yes or no')}.").about(field)
    return words[word]
