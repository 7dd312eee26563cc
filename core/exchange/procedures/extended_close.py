"""The Extended Trading Close, 4755: five more minutes of matching at the official close."""

from collections import deque

from msgspec.structs import replace

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.lanes import EXTENDED, NOWHERE, ON_CLOSE
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, SIGN, OrderType, Short, reaches
from crosslens.core.exchange.model.prices import BASIS_POINTS, CENT, Price
from crosslens.core.exchange.model.times import MINUTE, SECOND
from crosslens.core.exchange.model.trading_state import ExtendedClose, Suspension
from crosslens.core.exchange.procedures.crossing import in_time_order
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry
from crosslens.core.exchange.trading.timers import Task

LASTS = 5 * MINUTE
INDICATOR_EVERY = 5 * SECOND
STRAY_BASIS_POINTS = 50
STRAY_FLOOR = CENT
_SHORTS = 2  # After a queue for each side comes one for the short sales that the price test can hold back.


def extension_after(market: Market, cross: Cross, close: Price | None) -> ExtendedClose | None:
    """The Extended Trading Close that follows this cross, if one does."""
    if not (market.schedule.rules.extended_close and cross.shares and close):
        return None
    return ExtendedClose(close, market.log.now, market.settings.close + LASTS, market.next_match())


def lift_leftovers(market: Market, extended: ExtendedClose) -> list[LiveOrder]:
    """Set aside the LOC orders that go on to the Extended Trading Close, so that they are not cancelled."""
    asked = (order for order in market.waiting.in_lanes(ON_CLOSE) if order.order.special and order.order.special.etc)
    joining = sorted((order for order in asked if reaches(order.side, order.limit, extended.price)), key=in_time_order)
    for order in joining:
        market.lift(order)
    return joining


def begin(market: Market, extended: ExtendedClose, leftovers: list[LiveOrder]) -> None:
    market.timers.set(extended.ends, Task.END_EXTENDED_CLOSE)
    for order in leftovers:
        order.price, order.floor = extended.price, 0
        market.hold(order, EXTENDED)
        market.log.changed(order, reasons.JOINED_ETC, order.left, extended.ends)


class ExtendedCloseBook:
    """Matches the waiting orders by time, suspends and resumes that, and publishes the indicator.

    Its queues follow from the market, so a fork builds its own. They may still hold orders that have since left.
    """

    def __init__(self, market: Market, order_entry: OrderEntry) -> None:
        self._market, self._order_entry = market, order_entry
        self._queues: tuple[deque[tuple[int, LiveOrder]], ...] = (deque(), deque(), deque())
        self._last_queued = 0
        self.queue_waiting()

    def queue_waiting(self) -> None:
        for order in self._market.waiting.in_lanes(EXTENDED):
            self._queue(order)

    def after_event(self, order_id: str) -> None:
        """Queue the order that an event entered or changed, if it belongs here, and then `review`."""
        market, order = self._market, self._order_entry.orders.get(order_id)
        if order and order.lane == EXTENDED:
            if reaches(order.side, order.limit, order.price):
                self._queue(order)
            else:
                market.cancel(order, reasons.ETC_LIMIT_MISSED, order.price)
        self.review()
        if order and order.lane == EXTENDED and order.order.type is OrderType.ETC and order.order.is_immediate:
            market.cancel(order, reasons.NOT_IMMEDIATE)

    def review(self) -> None:
        """Suspend, resume and match as the market now allows. Nothing is announced until an order has joined."""
        market = self._market
        extended = market.state.extended
        if extended is None or not (extended.in_use or any(self._queues)):
            return
        if not extended.in_use:
            market.log.note(reasons.ETC_RUNNING, extended.price, extended.ends)
            self._plan_indicator(extended)
        why = self._why_suspended(extended)
        if not extended.in_use or why is not extended.suspended:
            if why:
                market.log.note(reasons.ETC_SUSPENDED, detail=why.words)
            elif extended.suspended:
                market.log.note(reasons.ETC_RESUMED, extended.price)
            market.change_state(extended=replace(extended, in_use=True, suspended=why))
        if why is None:
            self._match(extended.price)

    def publish(self) -> None:
        market, extended = self._market, self._market.state.extended
        assert extended is not None
        to_buy = -sum(SIGN[order.side] * order.left for order in market.waiting.in_lanes(EXTENDED))
        even = ImbalanceSide.NONE if market.extended_shares else ImbalanceSide.INSUFFICIENT
        side = ImbalanceSide.BUY if to_buy > 0 else ImbalanceSide.SELL if to_buy else even
        price = extended.price
        market.log.extended_indicators.append(
            Indicator(market.log.now, Auction.EXTENDED, market.extended_shares, abs(to_buy), side, price, price, price)
        )
        self._plan_indicator(extended)

    def end(self) -> None:
        market, extended = self._market, self._market.state.extended
        assert extended is not None
        for order in market.waiting.in_lanes(EXTENDED):
            market.cancel(order, reasons.ETC_UNMATCHED, extended.ends)
        if extended.in_use:
            market.log.note(reasons.ETC_ENDED, market.extended_shares, extended.price)
        market.change_state(extended=None)

    def _queue(self, order: LiveOrder) -> None:
        if order.sequence > self._last_queued:
            self._last_queued = order.sequence
            self._queues[_SHORTS if order.order.short is Short.TESTED else order.side].append((order.sequence, order))

    def _first(self, which: int) -> LiveOrder | None:
        queue = self._queues[which]
        while queue:
            sequence, order = queue[0]
            if order.lane == EXTENDED and order.sequence == sequence:
                return order
            queue.popleft()
        return None

    def _first_sell(self, price: Price) -> LiveOrder | None:
        bid = self._market.state.short_sale_test and self._market.tested_quote(BUY)
        firsts = self._first(SELL), None if bid and price <= bid else self._first(_SHORTS)
        return min(filter(None, firsts), key=in_time_order, default=None)

    def _match(self, price: Price) -> None:
        market = self._market
        while (buy := self._first(BUY)) and (sell := self._first_sell(price)):
            shares, match = min(buy.left, sell.left), market.next_match()
            for order in (buy, sell):
                order.filled += shares
                market.waiting.reduce(order, shares)
                market.log.filled(order, reasons.FILLED_IN_ETC, shares, price, price, match)
                if not order.left:
                    order.lane = NOWHERE
            market.report_trade(price, shares)
            market.extended_shares += shares

    def _plan_indicator(self, extended: ExtendedClose) -> None:
        now = self._market.log.now
        if (due := now + INDICATOR_EVERY - (now - extended.since) % INDICATOR_EVERY) <= extended.ends:
            self._market.timers.set(due, Task.EXTENDED_INDICATOR)

    def _why_suspended(self, extended: ExtendedClose) -> Suspension | None:
        market, close = self._market, extended.price
        if market.state.halt:
            return Suspension.HALT

        def strays(distance: Price) -> bool:
            return distance > STRAY_FLOOR and distance * BASIS_POINTS > close * STRAY_BASIS_POINTS

        for side in SIDES:
            if (best := market.best_price(side)) and not reaches(side, close, best):
                return Suspension.OFFER_BELOW if side else Suspension.BID_ABOVE
        sale = market.last_consolidated_sale
        if sale and market.last_consolidated_match >= extended.first_match and strays(abs(sale - close)):
            return Suspension.LAST_SALE
        for side in SIDES:
            if (best := self._order_entry.quotes.national_best(side)) and strays(SIGN[side] * (close - best)):
                return Suspension.NATIONAL_QUOTE
        return None
