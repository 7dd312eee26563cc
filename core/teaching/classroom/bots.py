"""How bots play each role, from nothing but the public's view, the seat's own orders and its card."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from crosslens.core.exchange.explain.verdict import Tone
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
_ROOM_TO_FILL = 0.6  # Units through the midpoint that a late LOC order needs.


class Style(StrEnum):
    """Every seat is scored against PAR, which also stands in for a dropout. Empty seats play the other styles."""

    PAR = "Par"
    EARLY = "Early bird"
    BOLD = "All in"
    LATE = "Last minute"
    HAGGLER = "Haggler"

    @property
    def habit(self) -> str:
        return {
            Style.PAR: "makes sure of its mandate, and lets the news decide the rest",
            Style.EARLY: "sends one MOC order before the cut-off, and ignores the news",
            Style.BOLD: "sends its whole limit as one MOC order",
            Style.LATE: "sends nothing until it has the news",
            Style.HAGGLER: "always names a price, at the risk of not filling",
        }[self]


RIVAL_STYLES = tuple(style for style in Style if style is not Style.PAR)


class OwnOrder(NamedTuple):
    """One of the seat's orders so far, with its shares that are open and filled."""

    order: Order
    left: int
    filled: int
    is_rejected: bool = False


def turn_times(card: Card, windows: Windows, place: int, ready: Time) -> list[Time]:
    """When the bot in this place acts, from `ready` on: before the MOC cut-off, after the news, and once more.

    No two places share a time, so a class's bots never bunch.
    """
    first = windows.market_ends - (2 * MINUTE if card.role is Role.FUND else 40 * SECOND)
    last = card.offer_by - 40 * SECOND if card.role is Role.PROVIDER else windows.cross_at - MINUTE
    offset = round((place + 1) * _GOLDEN % 1 * _TURNS_SPREAD_OVER / 1_000) * 1_000
    return sorted({max(start + offset, ready + place + 1) for start in (first, card.news.at + 10 * SECOND, last)})


def bot_orders(view: View, card: Card, style: Style = Style.PAR, own: Sequence[OwnOrder] | None = None) -> list[Order]:
    """What a bot sends now. It starts from the seat's orders so far, so it can take over from a person.

    Those are the view's own orders, unless `own` is given.
    """
    if own is None:
        own = [OwnOrder(each.order, each.left, each.filled, each.status is Status.REJECTED) for each in view.own_orders]
    bot = _Bot(view, card, style, own)
    if view.official_close or (style is Style.LATE and not bot.news):
        return []
    play = {Role.FUND: bot.fill_the_fund, Role.PROVIDER: bot.offer, Role.INFORMED: bot.follow_the_hint}[card.role]
    return [order for order in play() if order.shares > 0]


class _Bot:
    def __init__(self, view: View, card: Card, style: Style, own: Sequence[OwnOrder]) -> None:
        self.view, self.card, self.style, self.own = view, card, style, own
        self.news = None if style in (Style.EARLY, Style.BOLD) else card.news_by(view.time)
        self.position = sum(signed(each.order.side, each.filled) for each in own)
        self.waiting = [sum(each.left for each in own if each.order.side is side) for side in SIDES]

    def fill_the_fund(self) -> list[Order]:
        """MOC for what is sure to be wanted, and a late LOC for what the news adds, or the book if that cannot fill."""
        side = self.card.side
        missing = (self.news.shares if self.news else self.first_size()) - abs(self.position) - self.waiting[side]
        if missing <= 0:
            return []
        if self.style is Style.HAGGLER:
            return self.priced(side, missing, self.price(), -1)
        if self.takes(self.view.windows.market_ends):
            return [self.order(side, OrderType.MOC, missing)]
        if not (self.view.halted or self.takes(self.view.windows.late_ends)):
            return self.priced(side, missing, self.price(), -3, OrderType.LIMIT)
        if self.would_be_held_back(side):
            return self.priced(side, missing, self.price(), -1, OrderType.LIMIT)
        return self.priced(side, missing, self.price(), -3)

    def follow_the_hint(self) -> list[Order]:
        """The mandate for certain. After the news, the rest of the limit at a price that beats the better hint."""
        hint, price = self.news.hint if self.news else self.card.hint, self.price()
        if price is None or hint is None:
            return []
        side = side_of(self.waiting[BUY] - self.waiting[SELL] or hint - price)
        sent = sum(each.left for each in self.own if each.order.side is side and each.order.type in CLOSING_TYPES)
        missing = max(min(self.first_size() - sent, self.room(side)), 0)
        if self.style is Style.HAGGLER:
            orders = self.priced(side, missing, hint, 0)
        elif self.takes(self.view.windows.market_ends):
            orders = [self.order(side, OrderType.MOC, missing)]
        else:
            orders = self.priced(side, missing, price, -3)
        if not self.news:
            return orders
        is_worth_the_spread = signed(side, hint - (self.view.quote[side.other] or hint)) >= 0.4 * self.card.unit
        kind = OrderType.LIMIT if is_worth_the_spread and self.would_be_held_back(side) else None
        return orders + self.priced(side, self.room(side) - missing, hint, 0.2, kind)

    def offer(self) -> list[Order]:
        """The mandate as MOC against the imbalance. If the news says that holding is cheap, the rest of the limit."""
        card, shown = self.card, self.view.indicator
        if self.view.time >= card.offer_by or shown is None:
            return []
        has_side = shown.side in (ImbalanceSide.BUY, ImbalanceSide.SELL)
        side = side_of(-shown.signed_imbalance) if has_side else card.side
        if self.waiting[side.other]:
            return []
        offered = sum(each.left for each in self.own if counts_as_offer(each.order, shown, card))
        is_cheap = self.news is not None and self.news.holding == card.holding_range[0]
        missing = min((card.limit if is_cheap else self.first_size()) - offered, self.room(side))
        if self.style is not Style.HAGGLER and self.takes(self.view.windows.market_ends):
            return [self.order(side, OrderType.MOC, missing)]
        return self.priced(side, missing, shown.reference or self.price(), 0.6 if self.style is Style.HAGGLER else -0.4)

    def first_size(self) -> int:
        needed, limit = self.card.needed, self.card.limit
        halfway = (needed + limit) // 2
        return {Style.BOLD: limit, Style.EARLY: halfway, Style.HAGGLER: halfway}.get(self.style, needed)

    def priced(
        self, side: Side, shares: int, price: Price | None, units: float, kind: OrderType | None = None
    ) -> list[Order]:
        """A LOC order, or IO once that is too late. Its limit asks `units` better than `price`, or concedes them."""
        if not price:
            return []
        kind = kind or (OrderType.LOC if self.takes(self.view.windows.late_ends) else OrderType.IO)
        return [self.order(side, kind, shares, on_tick(price + SIGN[side] * units * self.card.unit))]

    def takes(self, until: Time) -> bool:
        """Whether a MOC or LOC order, whose entry ends at `until`, is likely to be taken."""
        was_rejected = any(each.is_rejected for each in self.own)
        return self.view.time < until and self.view.contingency is not Procedure.SECONDARY and not was_rejected

    def would_be_held_back(self, side: Side) -> bool:
        """Whether the ticket says that a late LOC order just through the quote would be re-priced, and so may miss."""
        if self.view.halted or self.view.contingency:
            return False
        probe = self.priced(side, 1, self.price(), -_ROOM_TO_FILL, OrderType.LOC)
        advice = self.view.advice(probe) if probe else None
        return advice is not None and advice.tone is Tone.CHANGED

    def room(self, side: Side) -> int:
        return self.card.limit - signed(side, self.position) - self.waiting[side]

    def price(self) -> Price | None:
        bid, ask = self.view.quote
        if bid and ask:
            return midpoint(bid, ask)
        shown = self.view.indicator
        return (shown and shown.reference) or bid or ask or self.view.day.previous_close

    def order(self, side: Side, kind: OrderType, shares: int, price: Price | None = None) -> Order:
        return Order(self.view.time, "", side, kind, shares, price)
