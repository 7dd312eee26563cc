"""Whether an order may be cancelled or changed now."""

from typing import NamedTuple

from msgspec.structs import replace

from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.lanes import EXTENDED, IO, OIO, ON_CLOSE, ON_OPEN, Lane
from crosslens.core.exchange.model.orders import (
    UNPRICED_TYPES,
    Late,
    Order,
    Status,
    less_aggressive,
    reaches,
    real_price,
)
from crosslens.core.exchange.model.prices import Price, dollars, is_on_tick
from crosslens.core.exchange.model.trading_state import TradingState
from crosslens.core.exchange.rules.admission import OrderValidator
from crosslens.core.exchange.rules.ruling import Ruling


class Standing(NamedTuple):
    """An order's state when a cancel or a change arrives. `working` is the price at which it waits."""

    order: Order
    status: Status
    lane: Lane
    left: int
    limit: Price
    working: Price


def rule_on_request(
    validator: OrderValidator, request: Cancel | Modify, standing: Standing | None, state: TradingState
) -> Ruling:
    """Decide on a cancel or a change. A change that is allowed has its open shares as `a` and its limit as `b`.

    The ruling's `price` is set only for a new limit, as that will work.
    """
    if request.by and (standing is None or standing.order.by != request.by):
        # An unknown id and someone else's get the same refusal, so that nobody can discover others' ids.
        return Ruling(reasons.NOT_OWN_ORDER)
    if standing is None:
        return Ruling(reasons.UNKNOWN_ORDER)
    if not standing.left:
        return Ruling(reasons.NOT_OPEN, detail=standing.status.word)
    order = replace(standing.order, shares=standing.left, price=real_price(standing.limit))
    if refused := _refusal(validator, request, order, standing.lane, state):
        return refused
    if isinstance(request, Cancel):
        return Ruling(cancel_reason(request))
    shares, limit = request.shares or standing.left, request.price or standing.limit
    if limit == standing.limit:
        if shares == standing.left:
            return Ruling(reasons.UNCHANGED)
        return Ruling(reasons.REDUCED if shares < standing.left else reasons.MODIFIED, shares, limit)
    allowed = _changed_price(validator, request, standing.working, order, standing.lane, state)
    return allowed if isinstance(allowed, Ruling) else Ruling(reasons.MODIFIED, shares, limit, price=allowed)


def cancel_reason(request: Cancel) -> reasons.Reason:
    return reasons.CANCELLED_AS_ERROR if request.error else reasons.CANCELLED


def _refusal(
    validator: OrderValidator, request: Cancel | Modify, order: Order, lane: Lane, state: TradingState
) -> Ruling | None:
    """Why the request is refused, or None. `order` waits in `lane`, and has its present limit and open shares."""
    change = request if isinstance(request, Modify) else None
    if change and change.price is not None:
        if order.type in UNPRICED_TYPES:
            return Ruling(reasons.BAD_CHANGE, detail=f"a {order.type} order has no price to change.")
        if not is_on_tick(change.price):
            return Ruling(reasons.BAD_CHANGE, detail=f"{dollars(change.price)} is not a whole cent.")
    closing = lane in (ON_CLOSE, IO)
    if not closing and lane not in (ON_OPEN, OIO):
        return None
    if closing and validator.is_frozen(state):
        grows = change and change.price in (None, order.price) and (change.shares or 0) > order.shares
        return None if lane == IO and grows else Ruling(reasons.FROZEN)
    windows = validator.schedule.close if closing else validator.schedule.open
    if request.at < windows.cancel_ends:
        return None
    if request.at >= windows.error_ends:
        return Ruling(reasons.CHANGES_ENDED, windows.error_ends)
    if not request.error:
        return Ruling(reasons.ERRORS_ONLY, windows.cancel_ends, windows.error_ends)
    if change and lane == ON_CLOSE and order.price and validator.schedule.rules.loc_errors_cancel_only:
        return Ruling(reasons.CANCEL_ONLY, windows.cancel_ends)
    return None


def _changed_price(
    validator: OrderValidator, change: Modify, working: Price, order: Order, lane: Lane, state: TradingState
) -> Price | Ruling:
    """The new limit as it will work, or a refusal. A correction is no way round the cap on late LOC orders."""
    if lane == EXTENDED:
        return working
    windows, price = validator.schedule.close, change.price or working
    has_late_orders = windows.limit_ends < windows.late_ends
    if lane != ON_CLOSE or change.at < windows.limit_ends or not has_late_orders or reaches(order.side, working, price):
        return price
    held_to = validator.late_cap(order, state, closing=True)
    if held_to is None:
        return Ruling(reasons.BAD_CHANGE, detail="a late price needs a reference price, and there is none.")
    capped = less_aggressive(order.side, price, held_to[0])
    if capped != price and order.late is Late.REJECT:
        return Ruling(reasons.BAD_CHANGE, detail=f"{dollars(price)} is past {held_to[1]}, and it may not be re-priced.")
    return capped
