"""The par bots: plain, sound play for each role, from nothing but the seat's own view and card."""

from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.indicator import ImbalanceSide
from crosslens.core.exchange.model.orders import BUY, CLOSING_TYPES, SELL, SIDES, SIGN, Order, OrderType, Side, Status
from crosslens.core.exchange.model.prices import Price, midpoint
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.exchange.views.view import View
from crosslens.core.market.simulation.stock import on_tick, side_of
from crosslens.core.teaching.classroom.cards import Card, Role, signed
from crosslens.core.teaching.classroom.mandates import counts_as_offer

_TURNS_SPREAD_OVER = 30 * SECOND
_GOLDEN = 0.6180339887


def turn_times(card: Card, windows: Windows, place: int, ready: Time) -> list[Time]:
    """When the bot in this place acts, from `ready` on. No two places share a time, so a class's bots never bunch."""
    late = windows.cross_at - MINUTE
    starts = {
        Role.FUND: (windows.market_ends - 2 * MINUTE, late),
        Role.INFORMED: (windows.market_ends - 40 * SECOND, late),
        Role.PROVIDER: (card.offer_by - 100 * SECOND, card.offer_by - 40 * SECOND),
    }[card.role]
    offset = round((place + 1) * _GOLDEN % 1 * _TURNS_SPREAD_OVER / 1_000) * 1_000
    return sorted({max(start + offset, ready + place + 1) for start in starts})


def par_orders(view: View, card: Card) -> list[Order]:
    """What par play sends now. It starts from the seat's orders so far, so it can take over from a person."""
    seat = _Seat(view, card)
    play = {Role.FUND: seat.fill_the_fund, Role.PROVIDER: seat.offer, Role.INFORMED: seat.follow_the_hint}[card.role]
    return [] if view.official_close else [order for order in play() if order.shares > 0]


class _Seat:
    def __init__(self, view: View, card: Card) -> None:
        self.view, self.card, self.shown, self.own = view, card, view.indicator, list(view.own_orders)
        self.position = sum(signed(each.order.side, each.filled) for each in self.own)
        self.waiting = [sum(each.left for each in self.own if each.order.side is side) for side in SIDES]
        self.was_rejected = any(each.status is Status.REJECTED for each in self.own)

    def fill_the_fund(self) -> list[Order]:
        """All of it at the close. Where the close can no longer be joined, on the book."""
        side, view = self.card.side, self.view
        if self.takes(view.windows.market_ends):
            return [self.order(side, OrderType.MOC, self.room(side))]
        return self.keenly(side, self.room(side), None if view.halted else OrderType.LIMIT)

    def follow_the_hint(self) -> list[Order]:
        """The mandate for certain, and the rest of the limit only at a price that beats the hint."""
        card, price = self.card, self.price()
        if price is None or card.hint is None:
            return []
        held = self.waiting[BUY] - self.waiting[SELL]
        side = side_of(held or card.hint - price)
        sent = sum(each.left for each in self.own if each.order.side is side and each.order.type in CLOSING_TYPES)
        missing = min(card.needed - sent, self.room(side))
        if missing <= 0:
            return []
        if not self.takes(self.view.windows.market_ends):
            return self.keenly(side, missing)
        more = self.order(side, self.limit_type(), self.room(side) - missing, self.behind(side, card.hint, 0.2))
        return [self.order(side, OrderType.MOC, missing), more]

    def offer(self) -> list[Order]:
        """The mandate just behind the reference price, and the rest of the limit further out."""
        card, shown, price = self.card, self.shown, self.price()
        if shown is None or price is None or self.view.time >= card.offer_by:
            return []
        has_side = shown.side in (ImbalanceSide.BUY, ImbalanceSide.SELL)
        side = side_of(-shown.signed_imbalance) if has_side else card.side
        offered = sum(each.left for each in self.own if counts_as_offer(each.order, shown, card))
        missing, price = min(card.needed - offered, self.room(side)), shown.reference or price
        if missing <= 0 or self.waiting[side.other]:
            return []
        return [
            self.order(side, self.limit_type(), missing, self.behind(side, price, 0.2)),
            self.order(side, self.limit_type(), self.room(side) - missing, self.behind(side, price, 0.8)),
        ]

    def keenly(self, side: Side, shares: int, kind: OrderType | None = None) -> list[Order]:
        """An order whose limit gives up as much as a fund loses on a share that it misses."""
        price = self.price()
        return [self.order(side, kind or self.limit_type(), shares, self.behind(side, price, -3))] if price else []

    def takes(self, until: Time) -> bool:
        """Whether a MOC or LOC order, whose entry ends at `until`, is likely to be taken."""
        return self.view.time < until and self.view.contingency is not Procedure.SECONDARY and not self.was_rejected

    def limit_type(self) -> OrderType:
        return OrderType.LOC if self.takes(self.view.windows.late_ends) else OrderType.IO

    def room(self, side: Side) -> int:
        return self.card.limit - signed(side, self.position) - self.waiting[side]

    def price(self) -> Price | None:
        bid, ask = self.view.quote
        if bid and ask:
            return midpoint(bid, ask)
        return (self.shown and self.shown.reference) or bid or ask or self.view.day.previous_close

    def behind(self, side: Side, price: Price, units: float) -> Price:
        return on_tick(price + SIGN[side] * units * self.card.unit)

    def order(self, side: Side, kind: OrderType, shares: int, price: Price | None = None) -> Order:
        return Order(self.view.time, "", side, kind, shares, price)
