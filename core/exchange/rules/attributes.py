"""Which attributes go with which order type and protocol, 4702(b), from resources/rules/order-types.toml."""

import tomllib
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import Any

from crosslens.core.exchange.model.orders import (
    CLOSING_TYPES,
    CONTINUOUS_TYPES,
    OPENING_TYPES,
    CrossFlag,
    Order,
    OrderType,
    Peg,
    Via,
)
from crosslens.core.exchange.rules.rule_sets import RuleSet


class NasdaqType(StrEnum):
    """An order type as Rule 4702 names it. Each value heads a table of the data file."""

    CROSS_ONLY = "cross-only"
    SUPPLEMENTAL = "Supplemental"
    MARKET_MAKER_PEG = "Market Maker Peg"
    MIDPOINT_POST_ONLY = "Midpoint Peg Post-Only"
    POST_ONLY = "Post-Only"
    NON_DISPLAYED = "Non-Displayed"
    PRICE_TO_DISPLAY = "Price to Display"
    PRICE_TO_COMPLY = "Price to Comply"


_PEGGING = {
    Peg.PRIMARY: "Primary Pegging",
    Peg.MARKET: "Market Pegging",
    Peg.MIDPOINT: "Midpoint Pegging",
    Peg.MARKET_MAKER: "Market Maker Pegging",
}
# A flag for the cross that an order is for anyway adds nothing.
_OWN_CROSS = dict.fromkeys(CLOSING_TYPES, CrossFlag.CLOSE) | dict.fromkeys(OPENING_TYPES, CrossFlag.OPEN)
NEVER_AFTER_A_CROSS = frozenset({NasdaqType.POST_ONLY, NasdaqType.MIDPOINT_POST_ONLY})


@cache
def _table() -> dict[str, dict[str, Any]]:
    return tomllib.loads(files("crosslens.resources").joinpath("rules/order-types.toml").read_text("utf-8"))


def nasdaq_type(order: Order) -> NasdaqType:
    """The name that Rule 4702 has for this order."""
    attributes = order.attributes
    if order.type not in CONTINUOUS_TYPES:
        return NasdaqType.CROSS_ONLY
    if attributes.supplemental:
        return NasdaqType.SUPPLEMENTAL
    if attributes.peg is Peg.MARKET_MAKER:
        return NasdaqType.MARKET_MAKER_PEG
    if attributes.post_only:
        return NasdaqType.MIDPOINT_POST_ONLY if attributes.peg is Peg.MIDPOINT else NasdaqType.POST_ONLY
    if order.display == 0 or attributes.peg is Peg.MIDPOINT or order.is_immediate:
        return NasdaqType.NON_DISPLAYED
    return NasdaqType.PRICE_TO_DISPLAY if attributes.price_to_display else NasdaqType.PRICE_TO_COMPLY


def _attributes_used(order: Order) -> list[str]:
    attributes = order.attributes
    # An IOC Price to Display order is processed as a Non-Displayed one, so what it says of display is dropped.
    displays = not (order.is_immediate and nasdaq_type(order) is NasdaqType.NON_DISPLAYED)
    used = {
        "Supplemental": attributes.supplemental,
        "Post-Only": attributes.post_only,
        "Price to Display": attributes.price_to_display and displays,
        "Attribution": attributes.attributed and (displays or not attributes.price_to_display),
        "Non-Display": order.display == 0,
        "Reserve Size": 0 < (order.display or 0) < order.shares and displays,
        "IOC": order.is_immediate,
        "ISO": attributes.iso,
        "Routing": attributes.routable,
        "Discretion": attributes.discretion is not None,
        "Trade Now": attributes.trade_now,
        "a cross flag": attributes.cross not in (None, _OWN_CROSS.get(order.type)),
    }
    return [name for name, is_used in used.items() if is_used] + ([_PEGGING[attributes.peg]] if attributes.peg else [])


def protocol_or_objection(order: Order, rules: RuleSet) -> Via | str:
    """The protocol that carries the order, or a sentence saying why none can."""
    kind = nasdaq_type(order)
    row = _table()[kind]
    name = f"{order.type if kind is NasdaqType.CROSS_ONLY else kind} orders"
    if order.type is OrderType.MARKET and (order.attributes.peg or order.attributes.post_only):
        return "a MARKET order cannot be pegged or Post-Only. Use a LIMIT order."
    if order.attributes.etc and order.type is not OrderType.LOC:
        return "only a LOC order can go on to the Extended Trading Close."
    protocols = [order.attributes.via] if order.attributes.via else list(Via)
    for attribute in _attributes_used(order):
        if attribute not in row:
            return f"{name} cannot have {attribute}, under {row['rule']}."
        allowed = row[attribute] or list(Via)
        if attribute in rules.ouch_takes:
            allowed = [*allowed, Via.OUCH]
        if not any(protocol in allowed for protocol in protocols):
            return (
                f"{name} can have {attribute} only through {', '.join(allowed)}, "
                f"not {', '.join(protocols)}, under {row['rule']}."
            )
        protocols = [protocol for protocol in protocols if protocol in allowed]
    return protocols[0]
