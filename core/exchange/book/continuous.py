"""The continuous book: price, then display, then time, 4757(a)(1)."""

from collections import Counter, OrderedDict
from collections.abc import Iterator
from heapq import merge
from itertools import takewhile

from sortedcontainers import SortedDict

from crosslens.core.exchange.book.depth import DepthLedger
from crosslens.core.exchange.book.live_order import LiveOrder, Twins
from crosslens.core.exchange.model.lanes import BOOK, HIDDEN, SLID
from crosslens.core.exchange.model.orders import MARKET_PRICE, SIGN, Side, more_aggressive, reaches
from crosslens.core.exchange.model.prices import Price

_NO_RANK = 1 << 62


class Level:
    """The orders at one price, in time order. One with reserve size stands in both queues.

    An order that displays two slices stands at the place of the older one, until that has traded.
    """

    __slots__ = ("hidden", "shown", "shown_pegs")

    def __init__(self) -> None:
        self.shown: OrderedDict[int, LiveOrder] = OrderedDict()
        self.hidden: OrderedDict[int, LiveOrder] = OrderedDict()
        self.shown_pegs = 0

    def fork(self, twins: Twins) -> "Level":
        level = Level()
        level.shown_pegs = self.shown_pegs
        for own, theirs in ((self.shown, level.shown), (self.hidden, level.hidden)):
            for index in own:
                theirs[index] = twins[index]
        return level


class ContinuousBook:
    """The resting orders by side and price. It reports each change in depth to the ledger."""

    def __init__(self, ledger: DepthLedger) -> None:
        self._changes = ledger.changes
        self._levels: tuple[SortedDict[int, Level], SortedDict[int, Level]] = (SortedDict(), SortedDict())
        self.best_rank = [_NO_RANK, _NO_RANK]
        # The shares that are displayed behind their rank, by side, displayed price and whether they are pegged.
        self._slid: Counter[tuple[Side, Price, bool]] = Counter()
        self.orders: dict[int, LiveOrder] = {}

    def fork(self, ledger: DepthLedger, twins: Twins) -> "ContinuousBook":
        book = ContinuousBook(ledger)
        book.best_rank, book._slid = self.best_rank.copy(), self._slid.copy()
        book.orders = {index: twins[index] for index in self.orders}
        for own, theirs in zip(self._levels, book._levels, strict=True):
            theirs.update({rank: level.fork(twins) for rank, level in own.items()})
        return book

    def add(self, order: LiveOrder) -> None:
        """Rest an order behind those at its price. The caller has set `shown` and `shown_price`."""
        side, price, index, shown = order.side, order.price, order.index, order.shown
        rank = price if side else -price
        level = self._levels[side].get(rank)
        if level is None:
            level = self._levels[side][rank] = Level()
            if rank < self.best_rank[side]:
                self.best_rank[side] = rank
        self.orders[index] = order
        if shown and not order.shown_price:
            level.shown[index] = order
            if order.pegged:
                level.shown_pegs += 1
        if shown < order.left or order.shown_price:
            level.hidden[index] = order
        self._post(order, 1)

    def remove(self, order: LiveOrder) -> None:
        self._post(order, -1)
        self._unlink(order)
        order.refilled = 0

    def reduce(self, order: LiveOrder, shown: int, hidden: int) -> None:
        """Take shares from an order that keeps its place."""
        self._post(order, -1)
        order.left -= shown + hidden
        older = order.shown - order.refilled - shown
        order.shown = min(order.shown - shown, order.left)
        if not order.left:
            self._unlink(order)
            return
        if order.refilled:
            order.refilled = max(order.shown - older, 0) if older > 0 else 0
            if older <= 0:
                self._move_back(order, order.refilled_sequence)
        if not order.shown_price:
            level = self._levels[order.side][SIGN[order.side] * order.price]
            if not order.shown and level.shown.pop(order.index, None) is not None:
                level.shown_pegs -= order.pegged
            if order.shown == order.left:
                level.hidden.pop(order.index, None)
        self._post(order, 1)

    def refill(self, order: LiveOrder, shares: int, sequence: int) -> None:
        """Show a new slice of a reserve order, at the back. What it still shows keeps its place."""
        self._post(order, -1)
        was_shown = order.shown
        order.shown += shares
        if was_shown:
            order.refilled, order.refilled_sequence = shares, sequence
        else:
            order.shown_sequence = sequence
        if not order.shown_price:
            level = self._levels[order.side][SIGN[order.side] * order.price]
            if not was_shown:
                level.shown[order.index] = order
                level.shown_pegs += order.pegged
            if order.shown == order.left:
                del level.hidden[order.index]
        self._post(order, 1)

    def _move_back(self, order: LiveOrder, sequence: int) -> None:
        """Give an order's displayed shares a later place, ahead of those that were shown after `sequence`."""
        order.shown_sequence = sequence
        if order.shown_price:
            return
        queue = self._levels[order.side][SIGN[order.side] * order.price].shown
        others = (each for each in reversed(queue.values()) if each is not order)
        later = list(takewhile(lambda each: each.shown_sequence > sequence, others))
        for each in (order, *reversed(later)):
            queue.move_to_end(each.index)

    def deem(self, order: LiveOrder, price: Price) -> None:
        """Have crosses count a hidden order at `price` instead of its own. A price of 0 undoes that."""
        self._post(order, -1)
        order.deemed = price
        self._post(order, 1)

    def next_to_trade(self, side: Side, limit: Price) -> tuple[LiveOrder, bool] | None:
        """Find the order on `side` that an incoming `limit` meets first, and whether it has shares displayed."""
        rank = self.best_rank[side]
        if rank > SIGN[side] * limit:
            return None
        level = self._levels[side][rank]
        return next(iter((level.shown or level.hidden).values())), bool(level.shown)

    def best(self, side: Side) -> Price | None:
        """Find the best price on a side, hidden orders included, at the prices that a cross would give them."""
        best, levels = None, self._levels[side]
        for rank in levels:
            level = levels[rank]
            # The hidden orders of a level are all deemed, or none is.
            order = next(iter((level.shown or level.hidden).values()))
            if order.price != MARKET_PRICE[side]:
                price = order.deemed or order.price
                best = price if best is None else more_aggressive(side, best, price)
                if not order.deemed:
                    break
        return best

    def best_displayed(self, side: Side, shares: int = 1, *, with_pegs: bool = True) -> Price | None:
        """Find the best price with at least `shares` displayed at that price or better."""
        displayed = self._displayed_at_rank(side, with_pegs)
        if self._slid:
            slid = [
                (SIGN[side] * price, shown)
                for (own, price, pegged), shown in self._slid.items()
                if own is side and (with_pegs or not pegged)
            ]
            displayed = iter(merge(displayed, sorted(slid)))
        for rank, shown in displayed:
            shares -= shown
            if shares <= 0:
                return abs(rank)
        return None

    def _displayed_at_rank(self, side: Side, with_pegs: bool) -> Iterator[tuple[int, int]]:
        """The rank and displayed shares of each order that is shown where it is ranked, best first."""
        levels = self._levels[side]
        for rank in levels:
            level = levels[rank]
            if with_pegs or len(level.shown) > level.shown_pegs:
                for order in level.shown.values():
                    if with_pegs or not order.pegged:
                        yield rank, order.shown

    def by_price(self, side: Side) -> Iterator[LiveOrder]:
        """Best price first."""
        levels = self._levels[side]
        for rank in levels:
            yield from levels[rank].shown.values()
            yield from (order for order in levels[rank].hidden.values() if not order.shown or order.shown_price)

    def reaching(self, side: Side, price: Price) -> Iterator[LiveOrder]:
        """List the orders ranked at `price` or better."""
        return takewhile(lambda order: reaches(side, order.price, price), self.by_price(side))

    def _unlink(self, order: LiveOrder) -> None:
        side = order.side
        levels, rank = self._levels[side], order.price if side else -order.price
        level = levels[rank]
        if level.shown.pop(order.index, None) is not None and order.pegged:
            level.shown_pegs -= 1
        if level.hidden:
            level.hidden.pop(order.index, None)
        del self.orders[order.index]
        if not level.shown and not level.hidden:
            del levels[rank]
            if rank == self.best_rank[side]:
                self.best_rank[side] = levels.peekitem(0)[0] if levels else _NO_RANK

    def _post(self, order: LiveOrder, sign: int) -> None:
        hidden = order.left
        if order.shown_price:
            self._changes += (SLID + order.side, order.shown_price, sign * order.shown)
            self._slid += Counter({(order.side, order.shown_price, order.pegged): sign * order.shown})
        elif order.shown:
            self._changes += (BOOK + order.side, order.price, sign * order.shown)
            hidden -= order.shown
        if hidden:
            self._changes += (HIDDEN + order.side, order.deemed or order.price, sign * hidden)
