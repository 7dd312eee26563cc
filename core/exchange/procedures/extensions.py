"""Putting off the cross that ends a halt, while there is an order imbalance: 4120(c)(7) and (c)(10)."""

from typing import NamedTuple

from msgspec.structs import replace

from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import Direction
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.outcomes import Fallback, Source
from crosslens.core.exchange.model.prices import CENT, Price, allowance, dollars
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.model.reasons import Reason
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time, short_time
from crosslens.core.exchange.model.trading_state import Collars, HaltKind
from crosslens.core.exchange.rules.collars import widened_for_halt, widened_for_pause
from crosslens.core.exchange.rules.halts import has_collars
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.timers import Task

EXTENSION = MINUTE
COLLAR_EXTENSION = 5 * MINUTE
STEADY_FOR = 15 * SECOND
STEADY_BASIS_POINTS = 500
STEADY_FLOOR = 50 * CENT


def watch_price_before(market: Market, due: Time) -> None:
    """Set a timer to record the price that a cross at `due` is tested against, even between indicators."""
    if due - STEADY_FOR > market.log.now:
        market.timers.set(due - STEADY_FOR, Task.WATCH_PRICE)


def watch_price(market: Market) -> None:
    if market.state.halt and (price := market.auction_book().near.price):
        market.prices_in_halt[market.log.now] = price


class OrderImbalance(NamedTuple):
    """Why a cross must wait, and the side on which the pressure lies."""

    why: str
    side: Direction


def order_imbalance(market: Market) -> OrderImbalance | None:
    """Find the imbalance that delays the cross now due, or None. A cross with nothing to trade is not delayed."""
    auction_book, halt = market.auction_book(), market.state.halt
    price, shares = auction_book.near.price, auction_book.near.shares
    if price is None or halt is None:
        return None
    for curve in auction_book.interest.curves:
        if curve.market > shares:
            why = f"{counted(curve.market - shares, 'share')} of market orders to {curve.side.word} would be left."
            return OrderImbalance(why, Direction.DOWN if curve.side else Direction.UP)
    if waits_for_collars(market):
        return _beyond(halt.collars, price) if halt.collars else None
    then = market.log.now - STEADY_FOR
    earlier = market.prices_in_halt.get(then) if then > halt.since else None
    return _unsteady(earlier, price) if earlier else None


def waits_for_collars(market: Market) -> bool:
    """Whether the cross is tested against collars, and not against the price of 15 seconds before."""
    halt = market.state.halt
    return halt is not None and not halt.into_close and has_collars(market.schedule, halt)


def _beyond(collars: Collars, price: Price) -> OrderImbalance | None:
    if price > collars.upper:
        return OrderImbalance(f"{dollars(price)} is above the upper collar, {dollars(collars.upper)}.", Direction.UP)
    if price < collars.lower:
        return OrderImbalance(f"{dollars(price)} is below the lower collar, {dollars(collars.lower)}.", Direction.DOWN)
    return None


def _unsteady(earlier: Price, price: Price) -> OrderImbalance | None:
    reach = allowance(earlier, STEADY_BASIS_POINTS, STEADY_FLOOR)
    if abs(price - earlier) <= reach:
        return None
    why = f"{dollars(price)} is more than {dollars(reach)} from {dollars(earlier)}, the price 15 seconds before."
    return OrderImbalance(why, Direction.UP if price > earlier else Direction.DOWN)


def put_off(market: Market, imbalance: OrderImbalance, reason: Reason) -> Time:
    """Extend the halt by a minute, and return when the cross is next due."""
    due = _extend(market, EXTENSION, imbalance, reason)
    watch_price_before(market, due)
    return due


def extend_and_widen(market: Market, imbalance: OrderImbalance) -> None:
    """Extend the halt by five minutes, and widen its collars."""
    halt = market.state.halt
    assert halt is not None
    is_pause, collars = halt.kind is HaltKind.PAUSE, halt.collars
    if collars:
        extension = halt.extensions + 1
        collars = widened_for_pause(collars, imbalance.side) if is_pause else widened_for_halt(collars, extension)
    _extend(market, COLLAR_EXTENSION, imbalance, reasons.PAUSE_EXTENDED if is_pause else reasons.HALT_EXTENDED, collars)
    if collars:
        market.log.note(reasons.PAUSE_COLLARS_WIDENED if is_pause else reasons.HALT_COLLARS_WIDENED, *collars.prices)


def _extend(
    market: Market, length: Time, imbalance: OrderImbalance, reason: Reason, collars: Collars | None = None
) -> Time:
    halt, now = market.state.halt, market.log.now
    assert halt is not None
    market.change_state(halt=replace(halt, due=now + length, extensions=halt.extensions + 1, collars=collars))
    market.log.note(reason, now + length, detail=imbalance.why)
    attempt = Fallback(
        Source.CROSS,
        None,
        f"Put off: {imbalance.why}",
        reason.clause,
        title=f"At {short_time(now)}",
        caveats=caveats_of(reason, market.settings.rules),
    )
    market.log.put_off.append((now, attempt))
    return now + length


def earlier_attempts(market: Market) -> tuple[Fallback, ...]:
    halt = market.state.halt
    return tuple(fallback for at, fallback in market.log.put_off if halt and at >= halt.since)
