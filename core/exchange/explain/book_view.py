"""Supply and demand as the curves and the price ladder show them, from the whole book or the displayed one."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.auction.auction_book import AuctionBook, AuctionParameters
from crosslens.core.exchange.auction.interest import Interest
from crosslens.core.exchange.book.depth import Depth, Ints
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lanes import BOOK, IO, ON_CLOSE, SLID
from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import Time, short_time


class Mark(StrEnum):
    CROSS = "Cross"
    CLOSE = "Official close"
    REFERENCE = "Reference"
    NEAR = "Near"
    FAR = "Far"


@dataclass(frozen=True, eq=False)
class BookView:
    """The curves with their marked prices. `centre` is where the eye should be, and `shares` how many trade there.

    `whole` is false for the displayed book alone. `in_figures` is false where reading the curves is the exercise, so
    that they are not to be tabulated. `collars` has each pair so far in this halt or pause, the last being in force.
    While a cross's result is on show, the curves are those that it met, at `crossed_at`.
    """

    interest: Interest
    marks: dict[Mark, Price]
    bid: Price | None
    ask: Price | None
    band: tuple[Price, Price] | None
    centre: Price | None
    shares: int
    whole: bool
    in_figures: bool = True
    collars: tuple[tuple[Price, Price], ...] = ()
    crossed_at: Time | None = None

    @property
    def limits(self) -> tuple[Price, Price] | None:
        """The range outside which there is no cross: the collars, or else the threshold."""
        return self.collars[-1] if self.collars else self.band

    @property
    def earlier_collars(self) -> list[Price]:
        """The prices at which the collars stood before they were widened, oldest first."""
        earlier = dict.fromkeys(edge for pair in self.collars[:-1] for edge in pair)
        return [edge for edge in earlier if edge not in self.collars[-1]]


@dataclass(frozen=True, slots=True)
class Levels:
    """The curves at each of some prices."""

    demand: Ints
    supply: Ints
    imbalance: Ints  # Positive on the buy side.

    @property
    def paired(self) -> Ints:
        paired: Ints = np.minimum(self.demand, self.supply)
        return paired


def book_view(snapshot: Snapshot, *, with_book: bool = True, public: bool = False) -> BookView:
    """Return the curves of the on-close orders, `with_book` or without. The public gets only displayed orders."""
    auction_book, cross = snapshot.auction_book, snapshot.cross
    if public:
        return _public_view(snapshot)
    marks: dict[Mark, Price | None] = {
        Mark.REFERENCE: auction_book.reference.price,
        Mark.NEAR: auction_book.near.price,
        Mark.FAR: auction_book.far.price,
    }
    disruption, band = snapshot.state.disruption, auction_book.band
    shares = auction_book.near.shares if with_book else auction_book.far.shares
    if cross:
        marks, shares = {Mark.CROSS: cross.price}, cross.shares
    if disruption and (cross is None or cross.kind.ends_the_day) and snapshot.state.opened:
        band = None
        marks, shares = (marks, shares) if cross else ({}, 0)
    if cross and (close := snapshot.official_close) and close.price != cross.price:
        marks[Mark.CLOSE] = close.price
    present = {mark: price for mark, price in marks.items() if price}
    interest = auction_book.interest if with_book else auction_book.auction_interest
    if cross and cross.kind is CrossKind.CONTINGENCY:
        # Only on-close orders took part, with IO orders at their own limits, which is how a stopped book counts them.
        depth = auction_book.depth.only(ON_CLOSE, IO)
        for side in (BUY, SELL):
            depth.shares[IO + side] *= cross.takes_io(side)
        interest = AuctionBook(depth, AuctionParameters(cross.kind, None, None)).interest
    centre = present.get(Mark.CROSS) or present.get(Mark.CLOSE) or present.get(Mark.NEAR if with_book else Mark.FAR)
    centre = centre or present.get(Mark.REFERENCE) or auction_book.anchor
    return BookView(
        interest,
        present,
        auction_book.bid,
        auction_book.ask,
        band,
        centre,
        shares,
        whole=True,
        collars=collars_so_far(snapshot),
        crossed_at=cross.at if cross else None,
    )


def collars_so_far(snapshot: Snapshot) -> tuple[tuple[Price, Price], ...]:
    """Each pair of collars of the halt or pause that is in force, or that the cross on show has ended."""
    until = snapshot.cross.at - 1 if snapshot.cross else snapshot.time
    halt = snapshot.journal.state_at(until).halt
    if halt is None or halt.collars is None or (halt.into_close and snapshot.state.disruption):
        return ()
    halts = (state.halt for at, state in snapshot.journal.record.states if halt.since <= at <= until)
    own = (each.collars for each in halts if each and (each.kind, each.since) == (halt.kind, halt.since))
    return tuple(dict.fromkeys(collars.prices for collars in own if collars))


def no_interest(snapshot: Snapshot) -> Interest:
    """Curves with no shares and no price levels."""
    return AuctionBook(Depth.empty(), snapshot.auction_book.parameters).interest


def provenance(snapshot: Snapshot, *, public: bool) -> str:
    """Word a caption for a drawing of the book, where it could be mistaken for the whole or the real book."""
    if snapshot.journal.published:
        return "Published figures" + (" and the real displayed book" if len(snapshot.journal.published.book) else "")
    if snapshot.settings.origin is Origin.FITTED:
        return "Fitted book: one of many that match the published indicator"
    if snapshot.state.disruption and snapshot.state.opened and not public:
        return "In a contingency these curves do not set the price"
    if public:
        return "Market view: the displayed book and the last indicator"
    cross = snapshot.cross
    return f"The book as it was at the cross, at {short_time(cross.at)}" if cross and cross.at < snapshot.time else ""


def public_auction_book(snapshot: Snapshot) -> AuctionBook:
    """The displayed part of the book that is on show."""
    return displayed_part(snapshot.auction_book)


def displayed_part(book: AuctionBook) -> AuctionBook:
    """Keep only the displayed book. Empty price levels go too, as they would reveal hidden orders."""
    depth = book.depth
    shown = depth.shares[BOOK : BOOK + 2] + depth.shares[SLID : SLID + 2]
    kept = (shown[0] | shown[1]) != 0
    kept[0] = kept[-1] = True
    shares = np.zeros((len(depth.shares), int(kept.sum())), np.int64)
    shares[BOOK : BOOK + 2] = shown[:, kept]
    return AuctionBook(Depth(depth.prices[kept], shares), book.parameters)


def _public_view(snapshot: Snapshot) -> BookView:
    auction_book, indicator, result = (
        public_auction_book(snapshot),
        snapshot.indicator,
        snapshot.cross or snapshot.printed,
    )
    marks: dict[Mark, Price | None] = {}
    if indicator and (snapshot.printed or not snapshot.cross):
        marks = {Mark.REFERENCE: indicator.reference, Mark.NEAR: indicator.near, Mark.FAR: indicator.far}
    if result:
        marks[Mark.CROSS] = result.price
    bid, ask = auction_book.bid, auction_book.ask
    if indicator and not (bid or ask) and snapshot.journal.published:
        bid, ask = indicator.bid, indicator.ask
    present = {mark: price for mark, price in marks.items() if price}
    centre = present.get(Mark.CROSS) or present.get(Mark.REFERENCE) or auction_book.anchor or bid or ask
    return BookView(
        auction_book.interest, present, bid, ask, None, centre, 0, whole=False, collars=collars_so_far(snapshot)
    )


def levels_at(interest: Interest, prices: Ints | NDArray[np.float64]) -> Levels:
    buy, sell = interest.curves[BUY], interest.curves[SELL]
    at_buy, at_sell = buy.ranks.searchsorted(-prices, "right") - 1, sell.ranks.searchsorted(prices, "right") - 1
    demand, supply = buy.total[at_buy], sell.total[at_sell]
    excess_buy, excess_sell = buy.on_close[at_buy] - supply, sell.on_close[at_sell] - demand
    return Levels(demand, supply, np.maximum(excess_buy, 0) - np.maximum(excess_sell, 0))


def entered_prices(interest: Interest) -> Ints:
    """Every price at which some order that takes part works, lowest first."""
    buy, sell = interest.curves
    occupied = (np.diff(sell.total)[:-1] > 0) | (np.diff(buy.total)[:-1][::-1] > 0)
    prices: Ints = interest.prices[1:-1][occupied]
    return prices
