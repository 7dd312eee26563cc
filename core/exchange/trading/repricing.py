"""Moving the orders whose prices follow a quote: pegs, orders held back by another venue, and short sales."""

from heapq import heappop

from crosslens.core.exchange.book.live_order import LiveOrder, Twins
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.lanes import ASIDE, BOOK
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, Side, reaches, real_price, tick_behind
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.rules.short_sales import floor_in_cross, permitted_price
from crosslens.core.exchange.trading.market import Market, is_hidden
from crosslens.core.exchange.trading.matching import Matcher
from crosslens.core.exchange.trading.quotes import Quotes


class Repricer:
    def __init__(self, market: Market, quotes: Quotes, matcher: Matcher) -> None:
        self._market, self._quotes, self._matcher = market, quotes, matcher
        self._shorts = ShortSaleRepricer(market, matcher)
        self._followed: object = None
        self._locks: list[Price | None] = [None, None]
        self._deemed: tuple[dict[int, LiveOrder], ...] = ({}, {})

    def fork(self, market: Market, quotes: Quotes, matcher: Matcher, twins: Twins) -> "Repricer":
        repricer = Repricer(market, quotes, matcher)
        repricer._followed, repricer._locks = self._followed, self._locks.copy()
        repricer._shorts = self._shorts.fork(market, matcher)
        repricer._deemed = tuple(
            {index: twins.get(index, order) for index, order in side.items()} for side in self._deemed
        )
        return repricer

    def settle(self) -> None:
        """Move every order that should move. Call it after anything that may have changed a quote."""
        self._follow_quotes()
        while self._market.shorts and self._shorts.settle():
            self._follow_quotes()
        for side in SIDES:
            self._deem(side)
        self._matcher.lockable.clear()

    def _follow_quotes(self) -> None:
        floating = self._matcher.floating
        if not floating or self._market.state.halt:
            self._followed = None
        elif self._followed != self._quotes.all_that_prices_follow():
            # An order that moves may trade, which moves the quote again. That ends, as each trade uses up shares.
            while sum(map(self._follow, floating.to_look_at(self._market.book.orders, self._quotes.protected))):
                pass
            self._followed = self._quotes.all_that_prices_follow()

    def _follow(self, order: LiveOrder) -> bool:
        """Re-price the order if it should move, and return whether other orders may now have to move too."""
        if order.lane != BOOK:
            return False
        attributes, side, left = order.order.attributes, order.side, order.left
        peg = attributes.peg
        wanted = (self._quotes.peg_price(peg, side, order.limit, order.wanted) or order.wanted) if peg else order.limit
        protected = None if attributes.iso else self._quotes.protected(side)
        binding = protected if protected and reaches(side, wanted, protected) else 0
        # A resting order takes up room that opens, but does not give way when another venue locks it.
        has_more_room = order.held_by and not (binding and reaches(side, order.held_by, binding))
        if wanted == order.wanted and not has_more_room:
            return False
        self._market.lift(order)
        order.price = wanted
        if not peg:
            self._matcher.floating.discard(order)
        if peg or not binding:
            self._market.log.changed(order, reasons.PEGGED if peg else reasons.BACK_AT_LIMIT)
        self._matcher.work(order)
        return not peg or attributes.iso or order.left != left

    def _deem(self, side: Side) -> None:
        """Count each hidden order that a Post-Only order locks one tick behind it in a cross, 4754(b)(3)(B)."""
        book, deemed, lock = self._market.book, self._deemed[side], self._best_post_only(side.other)
        if lock != self._locks[side]:
            self._locks[side] = lock
            orders = [*_resting(deemed), *(book.reaching(side, lock) if lock else ())]
        else:
            orders = self._matcher.lockable if lock else []
        for order in orders:
            if order.side is not side or order.lane != BOOK or not real_price(order.price):
                continue
            price = 0
            if lock and (is_hidden(order) or order.shown_price) and reaches(side, order.price, lock):
                price, deemed[order.index] = real_price(tick_behind(side, lock)) or 0, order
            else:
                deemed.pop(order.index, None)
            if order.deemed != price:
                book.deem(order, price)
                self._market.log.changed(order, reasons.DEEMED if price else reasons.UNDEEMED, order.price)

    def _best_post_only(self, side: Side) -> Price | None:
        heap = self._matcher.post_only[side]
        while heap:
            _, sequence, order = heap[0]
            if order.lane == BOOK and order.sequence == sequence:
                return order.price
            heappop(heap)
        return None


def _resting(orders: dict[int, LiveOrder]) -> list[LiveOrder]:
    """Drop the orders that have left the book from `orders`, and return the rest."""
    for index in [index for index, order in orders.items() if order.lane != BOOK or not order.left]:
        del orders[index]
    return list(orders.values())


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
        """Raise a waiting short sale to `floor`, or restore its price. Like an IO order, it keeps its priority."""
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
