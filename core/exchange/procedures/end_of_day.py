"""What follows every kind of close: leftover orders, the official close, and after-hours trading."""

from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.lanes import ASIDE, IO, ON_CLOSE
from crosslens.core.exchange.model.orders import ENDS_AT_CLOSE, GOOD_TILL_CANCELLED, TimeInForce
from crosslens.core.exchange.model.outcomes import Fallback, OfficialClose
from crosslens.core.exchange.model.times import MINUTE, Time
from crosslens.core.exchange.model.trading_state import AFTER_HOURS, HaltKind, TradingHalt
from crosslens.core.exchange.procedures import extended_close
from crosslens.core.exchange.procedures.crossing import (
    cancel_immediate,
    cancel_unfilled,
    in_time_order,
    is_for_one_cross,
    resume_trading,
)
from crosslens.core.exchange.procedures.official_close import Tape
from crosslens.core.exchange.rules.attributes import NEVER_AFTER_A_CROSS, nasdaq_type
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry
from crosslens.core.exchange.trading.timers import Task

LAST_SALE_DELAY = 15 * MINUTE


def tape_of(market: Market) -> Tape:
    log = market.log
    return Tape(market.settings, log.trades, market.schedule.round_lot, log.crosses, log.quote_samples)


def end_day(
    market: Market,
    order_entry: OrderEntry,
    cross: Cross,
    fallbacks: tuple[Fallback, ...],
    announcements: tuple[reasons.Reason, reasons.Reason] = reasons.USUAL_CLOSE,
    resolved: Time | None = None,
) -> None:
    """Set the official close from the last of `fallbacks`, and end market hours.

    `announcements` are the reasons for a close and for none. `resolved` is when a disruption ends, if there is one."""
    log, halt = market.log, market.state.halt
    close = log.official_close = OfficialClose(log.now, fallbacks)
    is_set, is_not = announcements
    if close.price is None:
        log.note(is_not)
    else:
        log.note(is_set, close.price, detail=close.source.label)
    extended = extended_close.extension_after(market, cross, close.price)
    leftovers = extended_close.lift_leftovers(market, extended) if extended else []
    _end_market_hours_orders(market, cross)
    market.change_state(phase=AFTER_HOURS, extended=extended)
    if extended:
        extended_close.begin(market, extended, leftovers)
    if halt and not halt.into_close:
        log.note(reasons.STILL_HALTED)
    elif resolved is not None and resolved > log.now:
        market.change_state(halt=TradingHalt(HaltKind.OUTAGE, log.now, ends_in=None, due=resolved))
        log.note(reasons.AFTER_HOURS_DELAYED, resolved)
        market.timers.set(resolved, Task.START_AFTER_HOURS)
    else:
        start_after_hours(market, order_entry)
    _release_flagged(market, order_entry)
    market.timers.set(log.now + LAST_SALE_DELAY, Task.SEND_LAST_SALE)
    market.timers.set(market.schedule.system_closes, Task.CLOSE_SYSTEM)


def _end_market_hours_orders(market: Market, cross: Cross) -> None:
    cancel_unfilled(market, cross, [order for order in market.waiting.in_lanes(ON_CLOSE, IO) if not order.lives_on])
    if market.state.halt:
        cancel_immediate(market, cross)
    for order in market.open_orders():
        if order.order.tif in ENDS_AT_CLOSE:
            market.cancel(order, reasons.DAY_EXPIRED)
        elif order.order.tif is TimeInForce.MGTC and order.lane != ASIDE:
            market.lift(order)
            market.hold(order, ASIDE)
            market.log.changed(order, reasons.HELD_OVERNIGHT)


def _release_flagged(market: Market, order_entry: OrderEntry) -> None:
    for order in sorted(market.waiting.in_lanes(ON_CLOSE, IO), key=in_time_order):
        if (kind := nasdaq_type(order.order)) in NEVER_AFTER_A_CROSS:
            market.cancel(order, reasons.CANNOT_LIVE_ON)
            market.log.explain(kind)
        else:
            order_entry.send_to_book(order)


def start_after_hours(market: Market, order_entry: OrderEntry) -> None:
    market.log.note(reasons.AFTER_HOURS)
    if market.state.halt:
        for order in list(filter(is_for_one_cross, market.book.orders.values())):
            market.cancel(order, reasons.NOT_IMMEDIATE)
        resume_trading(market, order_entry)


def send_last_sale(market: Market) -> None:
    """Make the official close the consolidated last sale, 4754(b)(4)."""
    cross = next(each for each in market.log.crosses if each.kind.ends_the_day)
    close, last = market.log.official_close, market.last_consolidated_sale
    assert close is not None
    if cross.shares >= market.schedule.round_lot and close.price and last and last != close.price:
        market.log.note(reasons.LAST_SALE_SENT, close.price, last)
        market.last_consolidated_sale = close.price


def close_system(market: Market) -> None:
    for order in market.open_orders():
        if order.order.tif not in GOOD_TILL_CANCELLED:
            market.cancel(order, reasons.SYSTEM_CLOSED)
    if market.state.halt:
        market.change_state(halt=TradingHalt(HaltKind.OUTAGE, market.log.now, ends_in=None))
