"""The orders that wait off the continuous book, most of them for a cross."""

from crosslens.core.exchange.book.depth import DepthLedger
from crosslens.core.exchange.book.live_order import LiveOrder, Twins
from crosslens.core.exchange.model.lanes import ASIDE, EXTENDED, IO, OIO, ON_CLOSE, ON_OPEN, Lane
from crosslens.core.exchange.model.prices import Price


class WaitingOrders:
    def __init__(self, ledger: DepthLedger) -> None:
        self._changes = ledger.changes
        self._lanes: dict[int, dict[int, LiveOrder]] = {
            lane: {} for lane in (ON_CLOSE, IO, ON_OPEN, OIO, ASIDE, EXTENDED)
        }

    def fork(self, ledger: DepthLedger, twins: Twins) -> "WaitingOrders":
        waiting = WaitingOrders(ledger)
        waiting._lanes = {lane: {index: twins[index] for index in orders} for lane, orders in self._lanes.items()}
        return waiting

    def add(self, order: LiveOrder) -> None:
        self._lanes[order.lane][order.index] = order
        if order.lane < ASIDE:
            self._changes += (order.lane + order.side, order.price, order.left)

    def reduce(self, order: LiveOrder, shares: int) -> None:
        order.left -= shares
        if not order.left:
            del self._lanes[order.lane][order.index]
        if order.lane < ASIDE:
            self._changes += (order.lane + order.side, order.price, -shares)

    def reprice(self, order: LiveOrder, price: Price) -> None:
        """Move an order that waits for a cross. It keeps its place in time."""
        row = order.lane + order.side
        self._changes += (row, order.price, -order.left, row, price, order.left)
        order.price = price

    def remove(self, order: LiveOrder) -> None:
        del self._lanes[order.lane][order.index]
        if order.lane < ASIDE:
            self._changes += (order.lane + order.side, order.price, -order.left)

    def in_lanes(self, *lanes: Lane) -> list[LiveOrder]:
        return [order for lane in lanes for order in self._lanes[lane].values()]
