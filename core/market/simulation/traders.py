"""The simulated traders: what they believe, what they have sent, and the few things that they know how to do."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.model.events import AwayQuote, Cancel, Event
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import BUY, SELL, Order, OrderType, Side, TimeInForce, reaches, tick_behind
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import MAX_EVENTS
from crosslens.core.exchange.model.times import Time
from crosslens.core.market.simulation import laws
from crosslens.core.market.simulation.public import PublicMarket
from crosslens.core.market.simulation.stock import Stock

# In points. An order "at the quote" is priced a little through it, and an IO order so far that it follows the quote.
_THROUGH_THE_QUOTE = {OrderType.LOC: -5, OrderType.IO: -100}
_UNBOUNDED = float("inf")


@dataclass(slots=True)
class Action(ABC):
    """One planned thing to do. Its random draws are already made, so the book cannot shift those of later actions."""

    at: Time
    turn: ClassVar[int] = 1  # Among actions of one time.

    @abstractmethod
    def take(self, traders: "SimulatedTraders") -> None: ...


class SimulatedTraders:
    """Traders who keep a quote and offset the imbalance. Their orders' ids start with `prefix`, and carry `by`.

    `imbalance` is what they take the imbalance to be without their own offsetting orders, with buying positive.
    `spare_events` is how many cancels the scenario has room for.
    """

    def __init__(
        self, market: PublicMarket, stock: Stock, prefix: str = "g", by: str = "", spare_events: int = MAX_EVENTS
    ) -> None:
        self.market, self.stock = market, stock
        self.events: list[Event] = []
        self.quote = stock.quote_around(stock.price)
        self.quoting: list[LiveOrder | None] = [None, None]
        self.resting: tuple[list[LiveOrder], list[LiveOrder]] = ([], [])
        self.imbalance = 0.0
        self.priced_in = 0.0  # The shares that the unmoved quote already allows for.
        self._offsets: list[LiveOrder] = []
        self._prefix, self._by, self._orders, self._spare_events = prefix, by, 0, spare_events

    @property
    def pressure(self) -> float:
        return self.imbalance / self.stock.paired

    @property
    def quote_move(self) -> float:
        """How far the imbalance has moved the quote, in $0.0001."""
        return laws.quote_move((self.imbalance - self.priced_in) / self.stock.paired) * self.stock.point

    def follow(self, plan: Iterable[Action]) -> None:
        for action in sorted(plan, key=lambda action: (action.at, action.turn)):
            action.take(self)

    def read(self, indicator: Indicator, answered: int | None = None) -> None:
        """Update `imbalance`, less the imbalance that other traders have `answered` already.

        IO orders hide a small imbalance, so a published 0 gives only a bound, and the old belief stands within it.
        """
        shown, limits, io_shares = indicator.signed_imbalance, 0, [0, 0]
        for order in self._offsets if indicator.reference else ():
            if reaches(order.side, order.price, indicator.reference or 0):
                if order.order.type is OrderType.IO:
                    io_shares[order.side] += order.left
                else:
                    limits += order.left if order.side else -order.left
        against = shown + limits - (answered or 0)
        if_buy, if_sell = against + io_shares[SELL], against - io_shares[BUY]
        base_buys, base_sells = answered is None or answered > 0, answered is None or answered < 0
        low = if_buy if shown > 0 else if_sell if base_sells else -_UNBOUNDED
        high = if_sell if shown < 0 else if_buy if base_buys else _UNBOUNDED
        self.imbalance = min(max(self.imbalance, low), high)

    def offset(
        self, at: Time, side: Side, kind: OrderType, shares: float, place: float | None, pressure: float
    ) -> None:
        """Offer shares against the imbalance: at the quote, or `place` of the way to the full concession."""
        market, stock = self.market, self.stock

        def limit(kind: OrderType) -> Price:
            points = _THROUGH_THE_QUOTE[kind] if place is None else place * laws.concession(pressure)
            return stock.behind(side, self.quote[side], points)

        if kind is OrderType.LOC and market.windows.limit_ends <= at < market.windows.io_ends:
            cap, wanted = market.late_cap(side), self.quote[side] if place is None else limit(kind)
            # A late LOC is no answer if it would be rejected, or held off its price.
            if cap is None or at >= market.windows.late_ends or not reaches(side, cap, wanted):
                kind = OrderType.IO
        if order := self.enter(at, side, kind, stock.size(shares), limit(kind)):
            self._offsets.append(order)

    def requote(
        self, at: Time, quote: tuple[Price, Price], shares: tuple[int, int], most_taken: int = MAX_SHARES
    ) -> None:
        """Post a new bid and offer. What is in their way is cancelled if it is these traders' own, or else traded."""
        rising, self.quote = quote[BUY] > self.quote[BUY], quote
        if self.market.has_away_quote and not self._by:
            self._send(AwayQuote(at, *quote))
        # The side that gives way goes first, and each posts before it cancels, so the quote never lacks a side.
        for side in (SELL, BUY) if rising else (BUY, SELL):
            self.post_quote(at, side, shares[side], most_taken)
            ahead = tick_behind(side.other, quote[side])
            for stale in self.market.own_resting(side, ahead, self._prefix):
                self.withdraw(at, stale)

    def post_quote(self, at: Time, side: Side, shares: int, most_taken: int = MAX_SHARES) -> None:
        in_the_way = min(self.market.displayed(side.other, self.quote[side]), most_taken)
        posted = self.enter(at, side, OrderType.LIMIT, min(shares + in_the_way, MAX_SHARES), self.quote[side])
        self.withdraw(at, self.quoting[side])
        self.quoting[side] = posted

    def enter(
        self,
        at: Time,
        side: Side,
        kind: OrderType,
        shares: int,
        price: Price | None = None,
        tif: TimeInForce = TimeInForce.DAY,
    ) -> LiveOrder | None:
        """Send an order, and return it if it is still open."""
        self._orders += 1
        name = f"{self._prefix}{self._orders}"
        self._send(Order(at, name, side, kind, shares, price, None, tif, by=self._by))
        order = self.market.own_order(name)
        return order if order and order.left else None

    def withdraw(self, at: Time, order: LiveOrder | None) -> None:
        """Cancel an order if it is still open, and the scenario has room for one more event."""
        if order and order.left and self._spare_events > 0:
            self._spare_events -= 1
            self._send(Cancel(at, order.order.id, by=self._by))

    def _send(self, event: Event) -> None:
        self.market.send(event)
        self.events.append(event)


def unused_prefix(taken: Iterable[str], letter: str) -> str:
    """A start for ids that none of those `taken` has."""
    used = {name.partition("-")[0] for name in taken if name.startswith(letter)}
    return next(f"{letter}{number}-" for number in range(1, len(used) + 2) if f"{letter}{number}" not in used)
