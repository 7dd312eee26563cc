"""A quick answer for a small seat: the round is kept as it went, and only its last cross is run again."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from msgspec.structs import replace

from crosslens.core.exchange.auction.allocation import queue
from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.engine import Exchange
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lanes import BOOK, HIDDEN, IO, NOWHERE, ON_CLOSE
from crosslens.core.exchange.model.orders import SIDES, Order
from crosslens.core.exchange.model.outcomes import Source
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import unused_id
from crosslens.core.exchange.trading.preview import entry_ruling
from crosslens.core.exchange.views.viewer import PUBLIC
from crosslens.core.teaching.classroom.bots import OwnOrder, bot_orders, turn_times
from crosslens.core.teaching.classroom.cards import Card, Role
from crosslens.core.teaching.classroom.game import Seat
from crosslens.core.teaching.classroom.mandates import Fill, SparseView, counts_as_offer, position_after
from crosslens.core.teaching.classroom.outcomes import Play, close_of


def can_recross(actual: Journal) -> bool:
    """Whether the day ended in a cross of the usual kind, or in a halt that no order could have changed."""
    cross, close = actual.closing_cross, actual.record.official_close
    if not cross or not close or (state := actual.state_at(cross.at - 1)).disruption:
        return False
    return close.source is Source.CROSS or bool(state.halt and not state.halt.into_close)


class _ParSeat:
    """Par's orders in one seat. They never reach the exchange, so that one replay can serve every seat."""

    def __init__(self, card: Card) -> None:
        self.card, self.own, self.waiting = card, list[OwnOrder](), list[LiveOrder]()
        self.book_fills, self.offered, self.rests_on_book = list[Fill](), [0, 0], False

    def take_turn(self, exchange: Exchange, spare_id: str) -> None:
        snapshot = Snapshot(exchange.journal, exchange.now)
        view = SparseView(snapshot, PUBLIC)
        for order in bot_orders(view, self.card, own=self.own):
            ruling, _ = entry_ruling(snapshot, order)
            if ruling.lane == NOWHERE:
                self.own.append(OwnOrder(order, 0, 0, is_rejected=True))
            elif ruling.lane == BOOK:
                self._trade_on_book(exchange.fork(), replace(order, id=spare_id))
            else:
                place = exchange.market.next_sequence()
                self.waiting.append(
                    LiveOrder(-1, order, order.side, ruling.lane, order.limit, ruling.price, order.shares, place)
                )
                self.own.append(OwnOrder(order, order.shares, 0))
                if self.card.role is Role.PROVIDER and counts_as_offer(order, view.indicator, self.card):
                    self.offered[order.side] += order.shares

    def _trade_on_book(self, exchange: Exchange, order: Order) -> None:
        event = len(exchange.journal.events)
        exchange.apply_all([order])
        fills = [Fill(order.side, price, shares) for price, shares in exchange.journal.fills(event)]
        filled = abs(position_after(fills))
        self.book_fills += fills
        self.own.append(OwnOrder(order, order.shares - filled, filled))
        self.rests_on_book |= filled < order.shares


class Recross:
    """Serves these `seats` of a round for which `can_recross` holds. What a seat traded on the book stays traded."""

    def __init__(self, actual: Journal, seats: Mapping[str, Seat]) -> None:
        assert actual.closing_cross
        self._cross, self._close = actual.closing_cross, close_of(actual)
        self._pars = {name: _ParSeat(seat.card) for name, seat in seats.items() if seat.card}
        turns = sorted(
            (time, name)
            for name, par in self._pars.items()
            for time in turn_times(par.card, actual.schedule.close, seats[name].place, seats[name].ready)
            if time < self._cross.at
        )
        exchange, played = Exchange(actual.settings, every_indicator=False), 0
        spare_id = unused_id(actual.scenario.order_ids(), "par")
        for time, name in (*turns, (self._cross.at, None)):
            exchange.apply_all(actual.events[played : (played := actual.count_until(time - 1))])
            if name is not None:
                exchange.advance(time)
                self._pars[name].take_turn(exchange, spare_id)
        exchange.advance(self._cross.at - 1)
        self._open = [order for order in exchange.market.open_orders() if order.lane in (BOOK, ON_CLOSE, IO)]
        self._open_by = defaultdict[str, list[LiveOrder]](list)
        for order in self._open:
            self._open_by[order.order.by].append(order)

    def close_without(self, name: str) -> Price | None:
        """None if it takes a full replay to tell."""
        if self._cross.price is None:
            return self._close
        book = self._book_with(name, ())
        return book.near.price if book else None

    def par_play(self, name: str) -> Play | None:
        """None if it takes a full replay to tell."""
        par, close, crossed = self._pars[name], self._close, list[Fill]()
        if par.rests_on_book:
            return None
        if self._cross.price is not None:
            if not (book := self._book_with(name, par.waiting)) or (close := book.near.price) is None:
                return None
            crossed = self._fills_in_cross(name, book, close)
        fills = par.book_fills + crossed
        done = {
            Role.FUND: abs(position_after(fills)),
            Role.PROVIDER: max(par.offered),
            Role.INFORMED: abs(position_after(crossed)),
        }[par.card.role]
        return Play([each.order for each in par.own], fills, done, close)

    def _book_with(self, name: str, instead: Iterable[LiveOrder]) -> AuctionBook | None:
        """The book that crossed, with other orders in place of the seat's. None if one of those may have been moved."""
        changes = [(order.lane + order.side, order.price, order.left) for order in instead]
        for order in self._open_by[name]:
            if order.order.special or order.order.short or order.deemed or order.shown_price:
                return None
            hidden = order.left - order.shown if order.lane == BOOK else 0
            changes += [(order.lane + order.side, order.price, hidden - order.left)]
            changes += [(HIDDEN + order.side, order.price, -hidden)]
        book = self._cross.auction_book
        return AuctionBook(book.depth.changed(np.array(changes, np.int64).reshape(-1, 3)), book.parameters)

    def _fills_in_cross(self, name: str, book: AuctionBook, price: Price) -> list[Fill]:
        waiting, fills = self._pars[name].waiting, []
        orders = [*(order for order in self._open if order.order.by != name), *waiting]
        for side in (side for side in SIDES if any(order.side is side for order in waiting)):
            to_fill = book.near.shares
            for *_, shares, order in queue(orders, side, price, self._cross.kind, book.io_caps[side]):
                if to_fill > 0 and order in waiting:
                    fills.append(Fill(side, price, min(shares, to_fill)))
                to_fill -= shares
        return fills
