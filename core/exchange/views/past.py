"""What a drawing of the day so far needs: the book at earlier moments, and the stretches in which trading stopped."""

from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.auction.interest import Interest
from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.explain.book_view import displayed_part
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import AT, EVENT, LANE, LEFT, PRICE, STATUS
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lanes import IO, OIO, ON_CLOSE, ON_OPEN
from crosslens.core.exchange.model.orders import Side, Status, real_price
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.model.trading_state import HaltKind

LEFT_OVER: Final = 2 ** np.arange(36)  # The numbers of shares at which a moment records what is left over.

_LARGEST_TRIED = 4
_STOP_NAMES = {HaltKind.HALT: "Halted", HaltKind.PAUSE: "LULD pause", HaltKind.OUTAGE: "Outage"}


@dataclass(frozen=True, slots=True)
class Moment:
    """The book at one time. The public gets only the quote.

    For each of LEFT_OVER, `left_over` has the price below which at least that many shares to buy are left over, and
    the price above which as many to sell are. `waiting` has the shares to buy and to sell that wait for the cross.
    """

    bid: Price | None
    ask: Price | None
    near: Price | None = None
    left_over: tuple[Ints, Ints] | None = None
    waiting: tuple[int, int] = (0, 0)


@dataclass(frozen=True, slots=True)
class Arrival:
    """An order as it joined the cross. `price` is the limit that it was given, and None for a market order."""

    at: Time
    side: Side
    kind: str
    shares: int
    price: Price | None


@dataclass(frozen=True, slots=True)
class MakeUp:
    """One side's shares that are willing to trade at a price, by kind of order."""

    market: int
    limit: int
    imbalance_only: int
    continuous: int

    @property
    def total(self) -> int:
        return self.market + self.limit + self.imbalance_only + self.continuous


@dataclass(frozen=True, slots=True)
class Stop:
    """A halt, pause or outage. `until` is None while it lasts. `collars` has each pair, with the time it was set."""

    name: str
    since: Time
    until: Time | None = None
    due: Time | None = None
    into_close: bool = False
    bands: tuple[Price, Price] | None = None
    collars: tuple[tuple[Time, Price, Price], ...] = ()


def moment_of(snapshot: Snapshot, *, public: bool) -> Moment:
    book, state = displayed_part(snapshot.live) if public else snapshot.live, snapshot.state
    if public or state.closed or (state.disruption and state.opened):
        return Moment(book.bid, book.ask)
    buy, sell = book.interest.curves
    waiting = int(buy.auction[-1]), int(sell.auction[-1])
    return Moment(book.bid, book.ask, book.near.price, _left_over(book.interest), waiting)


def _left_over(interest: Interest) -> tuple[Ints, Ints]:
    # Supply less demand between each price and the next, which only rises.
    surplus = interest.sell.total[:-1] - interest.buy.total[-2::-1]
    return interest.prices[surplus.searchsorted(-LEFT_OVER, "right")], interest.prices[surplus.searchsorted(LEFT_OVER)]


def largest_arrivals(journal: Journal, after: Time, until: Time, *, standing: bool = False) -> tuple[Arrival, ...]:
    """The largest order on each side that joined a cross in this time. In a stop, every order does.

    With `standing`, each is taken as it stands at `until`, and one that has gone by then is left out."""
    rows = journal.record.log[journal.log_count(after) : journal.log_count(until)]
    if not len(rows):
        return ()
    joins = (rows[:, STATUS] == Status.OPEN) & (rows[:, EVENT] >= journal.count_until(after)) & (rows[:, LANE] <= OIO)
    rows = rows[joins if journal.state_at(until).halt else joins & (rows[:, LANE] >= ON_CLOSE)]
    found: dict[Side, Arrival] = {}
    for row in rows[np.argsort(-rows[:, LEFT], kind="stable")[:_LARGEST_TRIED]].tolist():
        order = journal.order(row[EVENT])
        if order.side in found:
            continue
        price = order.price and (real_price(row[PRICE]) or order.price)
        if left := journal.order_state(row[EVENT], until).left if standing else row[LEFT]:
            found[order.side] = Arrival(row[AT], order.side, str(order.type), left, price)
    return tuple(found.values())


def make_up(book: AuctionBook, interest: Interest, side: Side, price: Price) -> MakeUp:
    """Split one of `interest`'s curves at a price. `book` is where the curves came from."""
    curve, depth, opening = interest.curves[side], book.depth, book.parameters.kind is CrossKind.OPEN
    total, willing = curve.willing(price), depth.prices <= price if side else depth.prices >= price
    if book.parameters.kind is CrossKind.HALT:
        return MakeUp(0, 0, 0, total)
    waiting = depth.shares[(ON_OPEN if opening else ON_CLOSE) + side]
    market, on_close = int(waiting[0 if side else -1]), int(waiting[willing].sum())
    if book.parameters.stopped or book.parameters.kind is CrossKind.CONTINGENCY:
        io = min(int(depth.shares[IO + side, willing].sum()), total - on_close)
    else:
        io = int(curve.auction[curve.ranks.searchsorted(price if side else -price, "right") - 1]) - on_close
    return MakeUp(market, on_close - market, io, total - on_close - io)


def stops_until(journal: Journal, time: Time) -> list[Stop]:
    stops: list[Stop] = []
    for at, state in journal.record.states:
        if at > time:
            break
        halt = None if state.closed else state.halt
        if stops and stops[-1].until is None and (halt is None or halt.since != stops[-1].since):
            stops[-1] = replace(stops[-1], until=at)
        if halt is None:
            continue
        if not stops or stops[-1].until is not None:
            bands = (halt.pause.lower_band, halt.pause.upper_band) if halt.pause else None
            stops.append(Stop(_STOP_NAMES[halt.kind], halt.since, bands=bands))
        collars = stops[-1].collars
        if halt.collars and (not collars or collars[-1][1:] != halt.collars.prices):
            collars = (*collars, (at, *halt.collars.prices))
        stops[-1] = replace(stops[-1], due=halt.due, into_close=halt.into_close, collars=collars)
    return stops
