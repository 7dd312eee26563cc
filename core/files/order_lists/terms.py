"""The kind of order that a row's type, time in force and flags add up to."""

from typing import Any, NamedTuple

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.orders import (
    CLOSING_TYPES,
    CONTINUOUS_TYPES,
    OPENING_TYPES,
    Attributes,
    CrossFlag,
    OrderType,
    Peg,
    TimeInForce,
)
from crosslens.core.exchange.model.times import OPEN, Time
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.vocabulary import WORDS, key

UNTYPED = "No order type: read as LOC with a price and as MOC without."
HISTORY = "No order type in a broker's history: read as a limit or market order for the continuous book."
CONTINUOUS = "Not marked for the close: read as an order for the continuous book."

_EXEC_INST = WORDS["exec_inst"]
_CROSSES = {"close": words.ON_CLOSE, "open": words.ON_OPEN}
_FLAG_FIELDS = frozenset(
    {"cross", "display_code", "exec_inst", "imbalance_only", "post_only", "etc", "outside_hours", "hidden"}
)


class Terms(NamedTuple):
    type: OrderType
    tif: TimeInForce
    special: Attributes | None = None
    hidden: bool = False


def terms_of(values: dict[str, str], is_priced: bool, at: Time, untyped: str, notes: list[str]) -> Terms:
    """`untyped` is `UNTYPED` or `HISTORY` for a table with no column of types, and otherwise empty."""
    written = values.get("tif", "day")
    cross = words.AUCTIONS.get(key(written))
    tif = TimeInForce.DAY if cross else words.look_up(written, words.TIMES_IN_FORCE, "tif")
    if untyped and "type" not in values:
        kind = OrderType.LIMIT if is_priced else OrderType.MARKET
        if not cross and words.FLAGS.get(key(values.get("cross", "")), "none") == "none":
            notes.append(untyped)
            cross = words.ON_CLOSE if untyped == UNTYPED else None
    elif key(values.get("type", "")) == "pegged" and "peg" in _instructions(values.get("exec_inst", "")):
        kind = OrderType.LIMIT
    else:
        kind = words.look_up(values.get("type", ""), words.TYPES, "type")
    if cross and kind in CONTINUOUS_TYPES:
        kind = words.for_cross(kind, cross, False)
    elif cross and kind not in cross:
        raise InputError(f"a {kind} order cannot have the time in force {quoted(written)}.").about("tif")
    terms = Terms(kind, tif) if _FLAG_FIELDS.isdisjoint(values) else _flagged(kind, tif, values, at)
    if terms.type in CONTINUOUS_TYPES and not (untyped or (terms.special and terms.special.cross)):
        notes.append(CONTINUOUS)
    return terms


def _flagged(kind: OrderType, tif: TimeInForce, values: dict[str, str], at: Time) -> Terms:
    def is_set(field: str) -> bool:
        return field in values and words.look_up(values[field], words.TRUTH, field)

    code = words.look_up(values.get("display_code", "y"), words.DISPLAY_CODES, "display_code")
    flag = words.look_up(values.get("cross", "n"), words.FLAGS, "cross")
    special = _instructions(values.get("exec_inst", ""))
    is_io = special.pop("imbalance_only", False) or is_set("imbalance_only") or code == "imbalance_only"
    special |= {name: True for name in ("post_only", "attributed") if is_set(name) or code == name}
    if tif is TimeInForce.DAY and kind is OrderType.LIMIT and is_set("outside_hours"):
        tif = TimeInForce.EXTENDED
    own = "close" if kind in CLOSING_TYPES else "open" if kind in OPENING_TYPES else ""
    if own and flag in _CROSSES and flag != own:
        raise InputError(f"a {kind} order cannot be flagged for the {flag}.").about("cross")
    if flag == "extended" and kind in CONTINUOUS_TYPES:
        kind, tif = OrderType.ETC, TimeInForce.DAY
    elif is_io:
        if not own and flag not in _CROSSES and at < OPEN:
            fault = "it is imbalance-only, but does not say for which cross. Give it the type IO or OIO."
            raise InputError(fault).about("type")
        kind, tif = _CROSSES.get(own or flag, words.ON_CLOSE)[2], TimeInForce.DAY
    elif flag in _CROSSES and (own or tif is TimeInForce.IOC or kind is OrderType.MARKET):
        kind, tif = kind if own else words.for_cross(kind, _CROSSES[flag], False), TimeInForce.DAY
    elif flag in _CROSSES:  # It waits for the cross, and what is left trades on.
        special["cross"] = CrossFlag(flag)
    if (is_set("etc") or flag == "extended") and kind is not OrderType.ETC:
        if kind is not OrderType.LOC:
            fault = f"only a LOC can go on to the Extended Trading Close, not a {kind} order."
            raise InputError(fault).about("cross" if flag == "extended" else "etc")
        special["etc"] = True
    return Terms(kind, tif, Attributes(**special) if special else None, is_set("hidden") or code == "hidden")


def _instructions(text: str) -> dict[str, Any]:
    """The attributes that the codes of FIX's ExecInst stand for."""
    found: dict[str, Any] = {}
    for code in text[:80].split():
        if name := _EXEC_INST["read"].get(code):
            found |= {"peg": Peg(name)} if name in tuple(Peg) else {name: True}
        elif code not in _EXEC_INST["harmless"]:
            meaning = _EXEC_INST["refused"].get(code)
            fault = f"means {meaning}, which crosslens does not play" if meaning else "is not known"
            raise InputError(f"the instruction {quoted(code)} {fault}.").about("exec_inst")
    return found
