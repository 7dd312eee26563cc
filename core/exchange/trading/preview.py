"""What the exchange would say at any moment of a journal, from the same rulings that it acts on.

Only entry is previewed here. What an order does on the continuous book is never guessed: that takes a replay.
"""

from collections.abc import Iterable

import numpy as np
from msgspec.structs import replace

from crosslens.core.exchange.journal.journal import OrderState
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.lanes import ASIDE, BOOK, EXTENDED, IO, NOWHERE, ON_CLOSE
from crosslens.core.exchange.model.orders import MARKET_PRICE, Order, Short
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import OPEN
from crosslens.core.exchange.model.trading_state import PRE_OPEN
from crosslens.core.exchange.rules.admission import OrderValidator
from crosslens.core.exchange.rules.changes import Standing, rule_on_request
from crosslens.core.exchange.rules.ruling import Ruling


def entry_ruling(snapshot: Snapshot, order: Order) -> tuple[Ruling, Price]:
    """The ruling on an order entered now, with its working price. A peg is judged at its limit."""
    # An event before the open gives the day one, and this order may be the first.
    state = replace(snapshot.state, phase=PRE_OPEN) if order.at < OPEN else snapshot.state
    return OrderValidator(snapshot.schedule).rule_on(order, order.limit, state, snapshot.live)


def is_tested(snapshot: Snapshot, order: Order) -> bool:
    """Whether the short-sale test applies to the order now. Only a replay gives the price at which it then works."""
    return snapshot.state.short_sale_test and order.short is Short.TESTED


def request_ruling(snapshot: Snapshot, order: OrderState, request: Cancel | Modify) -> Ruling:
    """The ruling on a cancel or a change of `order`, made now."""
    market = MARKET_PRICE[order.order.side]
    working = order.price or market
    if is_tested(snapshot, order.order) and (event := snapshot.journal.find_order(order.order.id)) is not None:
        working = held[1] if (held := snapshot.journal.short_hold(event, snapshot.time)) else working
    standing = Standing(order.order, order.status, order.lane, order.left, order.limit or market, working)
    return rule_on_request(OrderValidator(snapshot.schedule), request, standing, snapshot.state)


def with_orders(snapshot: Snapshot, orders: Iterable[Order]) -> Snapshot | None:
    """Return this moment with more orders waiting for their cross. None if one of them needs a replay."""
    changes = []
    for order in orders:
        ruling, _ = entry_ruling(snapshot, order)
        if is_tested(snapshot, order):
            return None
        if order.attributes.peg or ruling.lane in (BOOK, EXTENDED) or (order.at < OPEN and snapshot.state.opened):
            return None
        changes += _added(order, ruling)
    return _changed(snapshot, changes)


def with_order_replaced(snapshot: Snapshot, event: int, order: Order) -> Snapshot | None:
    """Return this moment with `order` in place of the open on-close order at `event`. None for other orders."""
    before = snapshot.journal.order_state(event, snapshot.time)
    if before.lane not in (ON_CLOSE, IO) or is_tested(snapshot, before.order) or is_tested(snapshot, order):
        return None
    waits_at = (before.limit if before.lane == IO else before.price) or before.order.limit
    ruling, _ = entry_ruling(Snapshot(snapshot.journal, order.at), order)
    return _changed(snapshot, [(before.lane + order.side, waits_at, -before.left), *_added(order, ruling)])


def _added(order: Order, ruling: Ruling) -> list[tuple[int, Price, int]]:
    return [] if ruling.lane in (NOWHERE, ASIDE, EXTENDED) else [(ruling.lane + order.side, ruling.price, order.shares)]


def _changed(snapshot: Snapshot, changes: list[tuple[int, Price, int]]) -> Snapshot:
    return Snapshot(snapshot.journal, snapshot.time, snapshot.depth.changed(np.array(changes, np.int64).reshape(-1, 3)))
