"""The state that order entry and the procedures share, with the few moves that all of them make."""

from copy import copy
from typing import Any

from msgspec.structs import replace

from crosslens.core.exchange.auction.auction_book import AuctionBook, io_cap, parameters_in_force
from crosslens.core.exchange.book.continuous import ContinuousBook
from crosslens.core.exchange.book.depth import Quote
from crosslens.core.exchange.book.live_order import LiveOrder, Twins
from crosslens.core.exchange.book.waiting import WaitingOrders
from crosslens.core.exchange.journal.record import Recorder
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.lanes import ASIDE, BOOK, EXTENDED, IO, NOWHERE, OIO, ON_CLOSE, ON_OPEN, Lane
from crosslens.core.exchange.model.orders import (
    BUY,
    MARKET_PRICE,
    SELL,
    Peg,
    Short,
    Side,
    Status,
    less_aggressive,
    more_aggressive,
)
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.reasons import Reason
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import OPEN, Time
from crosslens.core.exchange.model.trading_state import MARKET_HOURS, PRE_OPEN, TradingState
from crosslens.core.exchange.rules.admission import OrderValidator
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.exchange.rules.short_sales import trigger_price
from crosslens.core.exchange.trading.timers import Timers

_CANCELLED = Status.CANCELLED
_MIDPOINT = Peg.MIDPOINT
_TESTED = Short.TESTED


def is_hidden(order: LiveOrder) -> bool:
    """Whether it is never displayed. An order with no limit rests only while trading is stopped."""
    if order.order.display == 0 or order.price == MARKET_PRICE[order.side]:
        return True
    return order.order.attributes.peg is _MIDPOINT if order.pegged else order.order.price is None


class Market:
    """The books, the trading state, the timers and the record of one security's day."""

    def __init__(self, settings: Scenario) -> None:
        self.settings = settings
        self.schedule = schedule_for(settings)
        self.validator = OrderValidator(self.schedule)
        self.log = Recorder()
        self.timers = Timers()
        self.book = ContinuousBook(self.log.depth)
        self.waiting = WaitingOrders(self.log.depth)
        self.last_sale: Price | None = None  # Nasdaq's last trade of any size: a cross's anchor, a halt's reference.
        self.last_consolidated_sale: Price | None = None  # On any venue, of a round lot or by a cross.
        self.last_consolidated_match = 0  # That sale's number on the tape.
        self.state = TradingState(short_sale_test=settings.short_sale_test)
        self.away: Quote | None = None  # The other venues' quote.
        self.quote_before_halt: Quote = (None, None)
        self.short_trigger = 0 if settings.short_sale_test else trigger_price(settings.previous_close)
        self.shorts: dict[int, LiveOrder] = {}  # The tested short sales, by index. Some have since ended.
        self.arrived_shorts: list[int] = []  # Short sales newly waiting for a cross, not yet re-priced.
        self.halted_at_sequence = 0  # Orders with a later sequence arrived during the halt.
        self.prices_in_halt: dict[Time, Price] = {}
        self.extended_shares = 0  # Matched so far in the Extended Trading Close.
        self._sequence = 0
        self._auction_book: AuctionBook | None = None
        self.change_state(phase=PRE_OPEN if settings.opens else MARKET_HOURS)

    def fork(self, twins: Twins) -> "Market":
        market = copy(self)
        market.log, market.timers = self.log.fork(), self.timers.fork()
        market.book = self.book.fork(market.log.depth, twins)
        market.waiting = self.waiting.fork(market.log.depth, twins)
        market.prices_in_halt = self.prices_in_halt.copy()
        market.shorts = {index: twins[index] for index in self.shorts if index in twins}
        market.arrived_shorts = self.arrived_shorts.copy()
        return market

    def next_sequence(self) -> int:
        self._sequence += 1
        return self._sequence

    def change_state(self, **changes: Any) -> None:
        if self.state.halt is None:
            self.halted_at_sequence = self.next_sequence()
            self.quote_before_halt = self.national_best(BUY), self.national_best(SELL)
        self.state = replace(self.state, **changes)
        self.log.states.append((self.log.now, self.state))

    def auction_book(self) -> AuctionBook:
        """The book as its next cross sees it. It is the same object, with the figures it has already worked out,
        until the book changes.
        """
        depth, parameters = self.log.depth.current(), parameters_in_force(self.schedule, self.state, self.last_sale)
        if (
            self._auction_book is None
            or self._auction_book.depth is not depth
            or self._auction_book.parameters != parameters
        ):
            self._auction_book = AuctionBook(depth, parameters)
        return self._auction_book

    def report_trade(self, price: Price, shares: int, *, away: bool = False, by_cross: bool = False) -> None:
        self.log.tape.pending += (self.log.now, price, shares, away)
        if by_cross or shares >= self.schedule.round_lot:
            self.last_consolidated_sale, self.last_consolidated_match = price, len(self.log.tape)
        if not away:
            self.last_sale = price
        if price <= self.short_trigger and self.log.now >= OPEN and not self.state.closed:
            self.short_trigger = 0
            self.change_state(short_sale_test=True)
            self.log.note(reasons.SHORT_TEST_STARTED, price, self.schedule.previous_close or 0)

    def national_best(self, side: Side, *, with_pegs: bool = True) -> Price | None:
        """Find the best price across all venues. Nasdaq's own price counts only with a round lot."""
        own = self.book.best_displayed(side, self.schedule.round_lot, with_pegs=with_pegs)
        away = self.away[side] if self.away else None
        return more_aggressive(side, own, away) if own and away else own or away

    def tested_quote(self, side: Side) -> Price | None:
        """Find the national best price for the short-sale test. In a halt it is the last one before the halt."""
        return self.quote_before_halt[side] if self.state.halt else self.national_best(side)

    def breaks_price_test(self, order: LiveOrder, price: Price) -> bool:
        """Whether the short-sale test bars the order from trading or being displayed at `price`."""
        if not self.state.short_sale_test or order.order.short is not _TESTED or order.shown_above_bid:
            return False
        bid = self.tested_quote(BUY)
        return bid is not None and price <= bid

    def note_display(self, order: LiveOrder) -> None:
        """Exempt a resting short sale from the price test if it is displayed above the bid, outside a halt."""
        if order.shown and not order.shown_price and not self.state.halt:
            order.shown_above_bid |= order.price > (self.national_best(BUY) or 0)

    def next_match(self) -> int:
        """The number that the next trade on the tape will have."""
        return len(self.log.tape) + 1

    def best_price(self, side: Side) -> Price | None:
        return self.book.best(side)

    def io_cap(self, side: Side) -> Price | None:
        """Find the most aggressive price at which an IO order works.

        It equals `AuctionBook.io_caps`, but reads only the top of the book, which is far quicker.
        """
        own = self.book.best(side)
        other = None if own else self.book.best(side.other)
        return io_cap(side, own, other, self.last_sale or self.schedule.previous_close)

    def working_price(self, order: LiveOrder) -> Price:
        if order.lane in (IO, OIO) and not self.state.halt and (cap := self.io_cap(order.side)):
            return less_aggressive(order.side, order.price, cap)
        return order.deemed or order.price

    def open_orders(self) -> list[LiveOrder]:
        return [*self.book.orders.values(), *self.waiting.in_lanes(ON_CLOSE, IO, ON_OPEN, OIO, ASIDE, EXTENDED)]

    def lift(self, order: LiveOrder) -> None:
        """Take an order off the book or out of its lane, without changing its shares."""
        if order.lane == BOOK:
            self.book.remove(order)
        elif order.lane != NOWHERE:
            self.waiting.remove(order)
        order.lane = NOWHERE
        if order.deemed or order.shown_price:
            order.deemed = order.shown_price = 0
        if order.order.short:
            order.price, order.floor, order.shown_above_bid = order.own_price, 0, False

    def hold(self, order: LiveOrder, lane: Lane) -> None:
        """Make an order wait in a lane off the book. It must not be on the book or in a lane already."""
        order.lane, order.sequence = lane, self.next_sequence()
        self.waiting.add(order)
        if order.order.short is _TESTED:
            self.arrived_shorts.append(order.index)

    def cancel(self, order: LiveOrder, reason: Reason, b: int = 0, price: Price | None = None) -> None:
        if price is None:
            price = (order.deemed or order.price) if order.lane == BOOK else self.working_price(order)
        self.lift(order)
        self.log.cancelled(order, reason, order.left, b, price)
        order.left = 0
        order.ended = _CANCELLED

    def refill(self, order: LiveOrder) -> None:
        """Show a new slice of a reserve order that a trade has left with under a round lot displayed, 4703(h).

        One that asked to display less than a round lot is refilled only when it shows nothing.
        """
        display, round_lot = order.order.display, self.schedule.round_lot
        if not display or order.lane != BOOK or order.shown >= order.left or is_hidden(order):
            return
        if order.shown < (round_lot if display >= round_lot else 1):
            shares = min(display, order.left - order.shown)
            self.book.refill(order, shares, self.next_sequence())
            self.log.changed(order, reasons.REFILLED, shares)
