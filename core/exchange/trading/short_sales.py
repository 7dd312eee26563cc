"""Keeping open short sales above the national best bid while the price test is on, 4763."""

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.lanes import ASIDE, BOOK
from crosslens.core.exchange.model.orders import BUY, SELL, real_price
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.rules.short_sales import floor_in_cross, permitted_price
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.matching import Matcher


class ShortSaleRepricer:
    """Moves tested short sales as the national quote moves.

    Each move is made on the order and in the depth, so a cross, an indicator and a snapshot need not know of the test.
    """

    def __init__(self, market: Market, matcher: Matcher, followed: object = None) -> None:
        self._market, self._matcher, self._followed = market, matcher, followed

    def fork(self, market: Market, matcher: Matcher) -> "ShortSaleRepricer":
        return ShortSaleRepricer(market, matcher, self._followed)

    def settle(self) -> bool:
        """Move each order that should move, and say whether one on the book did, as that can change the quote."""
        market = self._market
        arrived, market.arrived_shorts = market.arrived_shorts, []
        if not market.state.short_sale_test:
            return False
        bid = market.tested_quote(BUY)
        floor = floor_in_cross(bid, market.tested_quote(SELL)) if bid else 0
        if (now := (bid, floor, market.state.halt is None)) != self._followed:
            self._followed, arrived = now, list(market.shorts)
        moved = False
        for index in arrived:
            order = market.shorts.get(index)
            if order is None or not order.left:
                market.shorts.pop(index, None)
            elif order.lane == BOOK:
                moved |= self._follow_on_book(order)
            elif order.lane < ASIDE:
                self._follow_in_cross(order, floor)
        if moved:
            self._followed = None
        return moved

    def _follow_on_book(self, order: LiveOrder) -> bool:
        bid = self._market.tested_quote(BUY)
        has_room = order.floor and (bid is None or permitted_price(bid) < order.floor)
        if has_room or self._market.breaks_price_test(order, order.price):
            self._matcher.work_again(order)
            return True
        self._market.note_display(order)
        return False

    def _follow_in_cross(self, order: LiveOrder, floor: Price) -> None:
        """Hold a waiting order to `floor`, or let it go. It keeps its place in time, as an IO order does."""
        market, own = self._market, order.own_price
        held = floor if own < floor else 0
        if held == order.floor:
            return
        if held and real_price(held) is None:
            market.cancel(order, reasons.NO_ROOM)
            return
        order.floor, order.unheld = held, own
        market.waiting.reprice(order, held or own)
        at_midpoint = held < permitted_price(market.tested_quote(BUY) or 0)
        reason = reasons.SHORT_AT_MIDPOINT if at_midpoint else reasons.SHORT_HELD_IN_CROSS
        market.log.changed(order, reason if held else reasons.SHORT_FREED, held, own, market.working_price(order))
