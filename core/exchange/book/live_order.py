"""An order as the exchange holds it."""

from typing import TypeAlias

from msgspec import Struct

from crosslens.core.exchange.model.lanes import Lane
from crosslens.core.exchange.model.orders import Order, Side, Status
from crosslens.core.exchange.model.prices import Price


class LiveOrder(Struct, gc=False, eq=False):
    """An order's changing state. Once no shares are left it never changes again, so forks share it."""

    index: int  # The place of its event among all that the exchange has applied.
    order: Order
    side: Side
    lane: Lane
    limit: Price
    price: Price  # Where it is ranked. An IO order's is its limit, and the book's cap is applied at each calculation.
    left: int
    sequence: int  # Time priority.
    lives_on: bool = False  # Whether it stays open after the cross that it waits for.
    pegged: bool = False
    filled: int = 0
    shown: int = 0
    shown_sequence: int = 0  # The time priority of the displayed shares that are first in line.
    refilled: int = 0  # The part of `shown` that a refill has put behind an older odd lot of the same order.
    refilled_sequence: int = 0
    shown_price: Price = 0  # Set only if it is displayed behind the price at which it is ranked.
    deemed: Price = 0
    wanted: Price = 0  # The price that its peg or limit asked for when it was last placed.
    held_by: Price = 0  # The other venue's price that kept it from resting at `wanted`.
    ended: Status = Status.FILLED  # How it ended, once no shares are left.
    floor: Price = 0  # The price to which the short-sale test has raised it, if it has.
    unheld: Price = 0  # Its price before the short-sale test raised it.
    shown_above_bid: bool = False  # A short sale that was displayed above the national best bid is free of the test.

    @property
    def own_price(self) -> Price:
        """The price that the order would have without the short-sale test."""
        return self.unheld if self.floor else self.price


# A fork's own copies of the open orders, by index.
Twins: TypeAlias = dict[int, LiveOrder]
