"""The state that the order desk and the procedures share, with the few moves that all of them make."""

from itertools import count
from typing import Any

from msgspec.structs import replace

from crosslens.core.auction.appraisal import Appraisal, io_cap, terms_in_force
from crosslens.core.book.continuous import ContinuousBook
from crosslens.core.book.live_order import LiveOrder
from crosslens.core.book.waiting import WaitingOrders
from crosslens.core.journal.recorder import Recorder
from crosslens.core.model import reasons
from crosslens.core.model.orders import MARKET_PRICE, Peg, Side, Status, less_aggressive
from crosslens.core.model.prices import Price
from crosslens.core.model.reasons import Reason
from crosslens.core.model.regime import Regime
from crosslens.core.model.scenario import Scenario
from crosslens.core.model.times import Time
from crosslens.core.rules.admission import Gate
from crosslens.core.rules.ruling import ASIDE, BOOK, IO, NOWHERE, OIO, ON_CLOSE, ON_OPEN
from crosslens.core.rules.schedule import OPEN, schedule_for
from crosslens.core.trading.timers import Timers

_CANCELLED = Status.CANCELLED
_MIDPOINT = Peg.MIDPOINT


def is_hidden(order: LiveOrder) -> bool:
    """Whether it is never displayed. An order with no limit rests only while trading is stopped."""
    if order.order.display == 0 or order.price == MARKET_PRICE[order.side]:
        return True
    return order.pegged and order.order.attributes.peg is _MIDPOINT


class Market:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.schedule = schedule_for(scenario)
        self.gate = Gate(self.schedule)
        self.log = Recorder()
        self.timers = Timers()
        self.book = ContinuousBook(self.log.depth)
        self.waiting = WaitingOrders(self.log.depth)
        self.next_sequence = count(1).__next__
        self.last_sale: Price | None = None
        self.last_consolidated_sale: Price | None = None
        self.regime = Regime()
        self.stopped_at_sequence = 0  # While trading is stopped, later sequences are of orders that have collected.
        self.prices_in_stop: dict[Time, Price] = {}
        self.change_regime(opened=not scenario.events or scenario.events[0].at >= OPEN)
        self._appraisal: Appraisal | None = None

    def change_regime(self, **changes: Any) -> None:
        if self.regime.stop is None:
            self.stopped_at_sequence = self.next_sequence()
        self.regime = replace(self.regime, **changes)
        self.log.regimes.append((self.log.now, self.regime))

    def appraise(self) -> Appraisal:
        """The same object, with the figures it has already worked out, until the book changes."""
        depth, terms = self.log.depth.current(), terms_in_force(self.schedule, self.regime, self.last_sale)
        if self._appraisal is None or self._appraisal.depth is not depth or self._appraisal.terms != terms:
            self._appraisal = Appraisal(depth, terms)
        return self._appraisal

    def report_trade(self, price: Price, shares: int, *, away: bool = False) -> None:
        self.log.trades += (self.log.now, price, shares, away)
        self.last_consolidated_sale = price
        if not away:
            self.last_sale = price

    def io_cap(self, side: Side) -> Price | None:
        """As `Appraisal.io_caps`, but from the top of the book, which costs far less than the arrays."""
        own = self.book.best(side)
        other = None if own else self.book.best(side.other)
        return io_cap(side, own, other, self.last_sale or self.schedule.previous_close)

    def working_price(self, order: LiveOrder) -> Price:
        if order.lane in (IO, OIO) and not self.regime.stop and (cap := self.io_cap(order.side)):
            return less_aggressive(order.side, order.price, cap)
        return order.deemed or order.price

    def open_orders(self) -> list[LiveOrder]:
        return [*self.book.orders.values(), *self.waiting.in_lanes(ON_CLOSE, IO, ON_OPEN, OIO, ASIDE)]

    def lift(self, order: LiveOrder) -> None:
        """Take an order from wherever it waits, leaving its shares as they are."""
        if order.lane == BOOK:
            self.book.remove(order)
        elif order.lane != NOWHERE:
            self.waiting.remove(order)
        order.lane = NOWHERE
        if order.deemed or order.shown_price:
            order.deemed = order.shown_price = 0

    def hold(self, order: LiveOrder, lane: int) -> None:
        """Put an order that is nowhere in a lane off the book."""
        order.lane, order.sequence = lane, self.next_sequence()
        self.waiting.add(order)

    def cancel(self, order: LiveOrder, reason: Reason, b: int = 0, price: Price | None = None) -> None:
        if price is None:
            price = (order.deemed or order.price) if order.lane == BOOK else self.working_price(order)
        self.lift(order)
        self.log.cancelled(order, reason, order.left, b, price)
        order.left = 0
        order.ended = _CANCELLED

    def refill(self, order: LiveOrder) -> None:
        """Show more of a reserve order whose displayed part has gone, 4703(h)."""
        display = order.order.display
        if display and order.left and not order.shown and order.lane == BOOK and not is_hidden(order):
            self.book.refill(order, min(display, order.left), self.next_sequence())
            self.log.changed(order, reasons.REFILLED, order.shown)
