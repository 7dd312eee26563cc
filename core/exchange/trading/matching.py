"""Putting one order to work on the continuous book: trading what it can, then resting or ending."""

from heapq import heappush

from crosslens.core.exchange.book.live_order import LiveOrder, Twins
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.lanes import ASIDE, BOOK, NOWHERE
from crosslens.core.exchange.model.orders import (
    BUY,
    MARKET_PRICE,
    SIDES,
    SIGN,
    Short,
    TimeInForce,
    less_aggressive,
    reaches,
    real_price,
    tick_behind,
)
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.reasons import Reason
from crosslens.core.exchange.rules.short_sales import permitted_price
from crosslens.core.exchange.trading.floating import FloatingOrders
from crosslens.core.exchange.trading.market import Market, is_hidden
from crosslens.core.exchange.trading.quotes import Quotes

_OTHER = SIDES[::-1]
_IOC, _TESTED = TimeInForce.IOC, Short.TESTED


class Matcher:
    """Matches incoming orders against the book, and keeps for the repricer those that may need another look.

    `post_only` is a heap for each side with the best price on top, and `lockable` holds the orders that have come to
    rest at a hidden price since the repricer last looked. Some in both have since left the book.
    """

    def __init__(self, market: Market, quotes: Quotes) -> None:
        self._market, self._quotes = market, quotes
        self._book, self._log = market.book, market.log
        self.floating = FloatingOrders()
        self.post_only: tuple[list[tuple[int, int, LiveOrder]], ...] = ([], [])
        self.lockable: list[LiveOrder] = []
        self.needs_repricer = False

    def fork(self, market: Market, quotes: Quotes, twins: Twins) -> "Matcher":
        matcher = Matcher(market, quotes)
        matcher.floating, matcher.needs_repricer = self.floating.fork(), self.needs_repricer
        matcher.post_only = tuple(
            [(rank, sequence, twins.get(order.index, order)) for rank, sequence, order in heap]
            for heap in self.post_only
        )
        matcher.lockable = [twins.get(order.index, order) for order in self.lockable]
        return matcher

    def work(self, order: LiveOrder) -> None:
        """Match an incoming order against the book, and rest what is left. During a halt it only rests."""
        if order.order.special or order.order.short or self._market.away:
            self._work_with_attributes(order)
            return
        if not self._market.state.halt:
            price, (bid_rank, ask_rank) = order.price, self._book.best_rank
            if bid_rank <= -price if order.side else ask_rank <= price:
                self._trade(order, price)
                if not order.left:
                    return
            if order.order.tif is _IOC or price in MARKET_PRICE:
                self._market.cancel(order, reasons.NOT_IMMEDIATE)
                return
        self._rest(order)

    def work_again(self, order: LiveOrder) -> None:
        """Match a resting short sale again as if it had just arrived, because the national best bid has moved."""
        was_held = order.floor
        self._market.lift(order)
        order.price = order.wanted
        if was_held and not self._market.breaks_price_test(order, order.price):
            self._log.changed(order, reasons.SHORT_FREED)
        self.work(order)

    def _work_with_attributes(self, order: LiveOrder) -> None:
        attributes, side = order.order.attributes, order.side
        order.wanted, order.held_by = order.price, 0
        if order.order.short and not self._pass_price_test(order):
            return
        wanted = order.price
        if attributes.peg:
            self.floating.add(order)
        self.needs_repricer = True
        if self._market.state.halt:
            self._rest(order)
            return
        protected = None if attributes.iso else self._quotes.protected(side)
        reach = less_aggressive(side, wanted, protected) if protected else wanted
        displayed = self._book.best_displayed(side.other) if attributes.post_only else None
        was_untested = self._is_untested_short(order)
        if attributes.post_only:
            # It takes only hidden orders that it crosses; one $0.0001 short leaves those that it would lock.
            self._trade(order, less_aggressive(side, reach, displayed or reach) + SIGN[side])
        else:
            self._trade(order, reach)
        if order.left and was_untested and self._market.state.short_sale_test:
            self.work(order)  # One of this order's own trades has triggered the short-sale price test.
            return
        if attributes.routable:
            self._trade_with_supplemental(order)
        if not order.left:
            return
        if order.order.is_immediate or real_price(reach) is None:
            self._market.cancel(order, reasons.NOT_IMMEDIATE)
            return
        adjustment = self._adjust(order, protected, displayed)
        shown_price = adjustment[1] if adjustment and adjustment[0] is reasons.COMPLIED else order.price
        if real_price(shown_price) is None:
            self._market.cancel(order, reasons.NO_ROOM, price=wanted)
            return
        self._rest(order)
        if adjustment:
            self._log.changed(order, *adjustment)
        if attributes.iso and order.shown:
            self._quotes.sweep(side, order.price)

    def _is_untested_short(self, order: LiveOrder) -> bool:
        """Whether the order is a short sale that the price test would hold, if the test were on."""
        return order.order.short is _TESTED and not self._market.state.short_sale_test

    def _pass_price_test(self, order: LiveOrder) -> bool:
        """Raise a short sale to the permitted price if it must be. False if there is none, and it is cancelled."""
        if not self._market.breaks_price_test(order, order.price):
            return True
        bid = self._market.tested_quote(BUY) or 0
        if real_price(permitted := permitted_price(bid)) is None:
            self._market.cancel(order, reasons.NO_ROOM)
            return False
        order.unheld, order.floor, order.price = order.own_price, permitted, permitted
        self._log.changed(order, reasons.SHORT_HELD, bid)
        return True

    def _adjust(self, order: LiveOrder, protected: Price | None, displayed: Price | None) -> tuple[Reason, int] | None:
        """Move an order that would lock another venue's quote or, if Post-Only, a displayed order here."""
        attributes, side = order.order.attributes, order.side
        adjustment = None
        if protected and reaches(side, order.price, protected):
            order.held_by = protected
            if is_hidden(order):
                adjustment = (reasons.HIDDEN_ADJUSTED, 0) if order.price != protected else None
                order.price = protected
            elif attributes.price_to_display or (attributes.post_only and attributes.attributed):
                adjustment, order.price = (reasons.DISPLAY_ADJUSTED, 0), tick_behind(side, protected)
            else:
                order.price, order.shown_price = protected, tick_behind(side, protected)
                adjustment = (reasons.COMPLIED, order.shown_price)
            self.floating.add(order)
        if displayed and reaches(side, order.price, displayed):
            order.price, order.shown_price = tick_behind(side, displayed), 0
            adjustment = (reasons.POSTED_AWAY, displayed)
            if not attributes.peg:
                self.floating.discard(order)
        return adjustment

    def _rest(self, order: LiveOrder) -> None:
        display, special, short = order.order.display, order.order.special, order.order.short
        if order.price in MARKET_PRICE or ((special or short) and is_hidden(order)):
            display = 0
        order.shown = order.left if display is None or display > order.left else display
        order.lane = BOOK
        order.sequence = order.shown_sequence = self._market.next_sequence()
        self._book.add(order)
        if display == 0 or order.shown_price:
            self.lockable.append(order)
        if short is _TESTED:
            self._market.note_display(order)
        if special and special.post_only:
            heappush(self.post_only[order.side], (SIGN[order.side] * order.price, order.sequence, order))

    def _trade(self, order: LiveOrder, limit: Price) -> None:
        """Trade up to `limit`. Reserve orders are refilled afterwards, so their reserve ranks with hidden orders."""
        book, other = self._book, _OTHER[order.side]
        reserves, was_untested = [], order.order.short and self._is_untested_short(order)
        while order.left and (first := book.next_to_trade(other, limit)):
            resting, is_shown = first
            if was_untested and self._market.state.short_sale_test:
                break
            if resting.order.short and self._market.breaks_price_test(resting, resting.price):
                self.work_again(resting)
                continue
            shares = min(order.left, resting.shown - resting.refilled if is_shown else resting.left)
            book.reduce(resting, shares if is_shown else 0, 0 if is_shown else shares)
            self._fill(order, resting, shares, resting.price, reasons.TRADED_RESTING)
            if is_shown and resting.shown < resting.left:
                reserves.append(resting)
        for resting in reserves:
            self._market.refill(resting)

    def _trade_with_supplemental(self, order: LiveOrder) -> None:
        """Trade with Supplemental orders at the national best price, if they can fill it all: 4757(a)(1)(D)."""
        other = order.side.other
        price = self._quotes.national_best(other)
        if not order.left or price is None or not reaches(order.side, order.price, price):
            return
        ready, offered = [], 0
        for resting in self._market.waiting.in_lanes(ASIDE):
            willing = resting.side is other and reaches(other, resting.price, price)
            if willing and resting.order.attributes.supplemental and not self._market.breaks_price_test(resting, price):
                ready.append(resting)
                offered += resting.left
                if offered >= order.left:
                    break
        for resting in ready if offered >= order.left else ():
            shares = min(order.left, resting.left)
            self._market.waiting.reduce(resting, shares)
            self._fill(order, resting, shares, price, reasons.TRADED_SUPPLEMENTAL)

    def _fill(self, order: LiveOrder, resting: LiveOrder, shares: int, price: Price, reason: Reason) -> None:
        order.left -= shares
        order.filled += shares
        resting.filled += shares
        match = self._market.next_match()
        self._log.filled(order, reasons.TRADED, shares, price, order.price, match)
        self._log.filled(resting, reason, shares, price, resting.deemed or resting.price, match)
        if not resting.left:
            resting.lane = NOWHERE
        self._market.report_trade(price, shares)
