"""Keeping pegged, slid and deemed prices right as the quotes move."""

from crosslens.core.book.live_order import LiveOrder
from crosslens.core.model import reasons
from crosslens.core.model.orders import SIDES, reaches, real_price, tick_behind
from crosslens.core.rules.ruling import BOOK
from crosslens.core.trading.market import Market
from crosslens.core.trading.matching import Matcher, is_hidden
from crosslens.core.trading.quotes import Quotes


class Repricer:
    def __init__(self, market: Market, quotes: Quotes, matcher: Matcher) -> None:
        self._market, self._quotes, self._matcher = market, quotes, matcher
        self._deemed: dict[int, LiveOrder] = {}

    def settle(self) -> None:
        """Call after anything that may have moved a quote."""
        # An order that moves may trade, which moves the quote again. That ends, as each trade uses up shares.
        moved = not self._market.regime.stop
        while moved:
            moved = sum(map(self._follow, _resting(self._matcher.floating))) > 0
        self._deem()

    def _follow(self, order: LiveOrder) -> bool:
        if order.lane != BOOK:
            return False
        peg, side = order.order.attributes.peg, order.side
        wanted = (self._quotes.peg_price(peg, side, order.limit, order.wanted) or order.wanted) if peg else order.limit
        protected = None if order.order.attributes.iso else self._quotes.protected(side)
        binding = protected if protected and reaches(side, wanted, protected) else 0
        # A resting order takes up room that opens, but does not give way when another venue locks it.
        has_more_room = order.held_by and not (binding and reaches(side, order.held_by, binding))
        if wanted == order.wanted and not has_more_room:
            return False
        self._market.lift(order)
        order.price = wanted
        if not peg:
            del self._matcher.floating[order.index]
        if peg or not binding:
            self._market.log.changed(order, reasons.PEGGED if peg else reasons.BACK_AT_LIMIT)
        self._matcher.work(order)
        return True

    def _deem(self) -> None:
        """A hidden order that a Post-Only order locks counts one tick behind it in a cross, 4754(b)(3)(B)."""
        book, locked = self._market.book, {}
        post_only = _resting(self._matcher.post_only)
        for side in SIDES:
            prices = [order.price for order in post_only if order.side is not side]
            if not prices:
                continue
            lock = (max if side else min)(prices)
            for order in book.reaching(side, lock):
                if (is_hidden(order) or order.shown_price) and real_price(order.price):
                    locked[order.index] = (order, real_price(tick_behind(side, lock)) or 0)
        for order in _resting(self._deemed):
            locked.setdefault(order.index, (order, 0))
        for order, price in locked.values():
            if order.deemed != price:
                book.deem(order, price)
                self._market.log.changed(order, reasons.DEEMED if price else reasons.UNDEEMED, order.price)
        self._deemed = {index: order for index, (order, price) in locked.items() if price}


def _resting(orders: dict[int, LiveOrder]) -> list[LiveOrder]:
    """Those still on the book. The others are forgotten."""
    for index in [index for index, order in orders.items() if order.lane != BOOK or not order.left]:
        del orders[index]
    return list(orders.values())
