"""The resting orders whose prices follow a quote."""

from collections.abc import Callable
from heapq import heappop, heappush

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.model.orders import SIDES, SIGN, Side
from crosslens.core.exchange.model.prices import Price


class FloatingOrders:
    """Pegged orders, and orders held back by another venue's quote, by index. Some have since left the book.

    Held orders are kept by the price that holds them, so that a new quote looks only at those that it frees.
    """

    def __init__(self) -> None:
        self._turns: dict[int, int] = {}
        self._last_turn = 0
        self._pegs: set[int] = set()
        self._held: tuple[list[tuple[int, int]], ...] = ([], [])

    def __bool__(self) -> bool:
        return bool(self._pegs or self._held[0] or self._held[1])

    def fork(self) -> "FloatingOrders":
        twin = FloatingOrders()
        twin._turns, twin._last_turn, twin._pegs = self._turns.copy(), self._last_turn, self._pegs.copy()
        twin._held = tuple(heap.copy() for heap in self._held)
        return twin

    def add(self, order: LiveOrder) -> None:
        if order.index not in self._turns:
            self._turns[order.index] = self._last_turn = self._last_turn + 1
        if order.pegged:
            self._pegs.add(order.index)
        else:
            heappush(self._held[order.side], (-SIGN[order.side] * order.held_by, order.index))

    def discard(self, order: LiveOrder) -> None:
        self._turns.pop(order.index, None)

    def to_look_at(self, resting: dict[int, LiveOrder], protected: Callable[[Side], Price | None]) -> list[LiveOrder]:
        """List the orders whose price may have to move, in the order in which they were added."""
        self._pegs = {index for index in self._pegs if index in resting}
        found = self._pegs.copy()
        for side in SIDES:
            heap, away = self._held[side], protected(side)
            while heap and (away is None or heap[0][0] < -SIGN[side] * away):
                found.add(heappop(heap)[1])
        # An ISO peg that moves opens a price level, which can free any held order whose turn comes after it.
        if any(resting[index].order.attributes.iso for index in self._pegs):
            found.update(self._turns)
        turns = self._turns
        return [resting[index] for index in sorted(found & turns.keys(), key=turns.__getitem__) if index in resting]
