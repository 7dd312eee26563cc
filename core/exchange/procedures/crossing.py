"""Running any cross: the fills, and what becomes of the shares that are left."""

from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter

from crosslens.core.exchange.auction.allocation import Place, queue, working_price
from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.book.growing_table import as_rows
from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.lanes import BOOK, IO, NOWHERE, OIO, Lane
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import BUY, OPENING_TYPES, SELL, SIDES, Side, reaches, real_price
from crosslens.core.exchange.model.outcomes import CrossKind, Fallback, Source
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry

in_time_order = attrgetter("sequence")


def queues_at(price: Price, orders: list[LiveOrder], kind: CrossKind, auction_book: AuctionBook) -> list[list[Place]]:
    return [queue(orders, side, price, kind, auction_book.io_caps[side]) for side in SIDES]


def run_cross(market: Market, kind: CrossKind, lanes: tuple[Lane, ...], fallbacks: tuple[Fallback, ...] = ()) -> Cross:
    """Cross the continuous book and the orders in `lanes` at the near price. `fallbacks` is what was tried before."""
    auction_book = market.auction_book()
    price, shares = auction_book.near.price, auction_book.near.shares
    if price is None:
        return call_off(market, kind, _why_no_price(auction_book), fallbacks)
    willing = [*market.waiting.in_lanes(*lanes), *market.book.reaching(BUY, price), *market.book.reaching(SELL, price)]
    text = f"{counted(shares, 'share')} {'crosses' if shares == 1 else 'cross'} at {dollars(price)}."
    caveats = caveats_of(reasons.CROSSED[kind], market.settings.rules)
    fallbacks = (*fallbacks, Fallback(Source.CROSS, price, text, reasons.price_clause(kind), caveats=caveats))
    cross = Cross(kind, market.log.now, auction_book, fallbacks, price, shares)
    return execute(market, cross, queues_at(price, willing, kind, auction_book))


def _why_no_price(auction_book: AuctionBook) -> str:
    if auction_book.near.shares:
        return "no price can be chosen without a quote, a sale or a previous close."
    if auction_book.near.before_threshold and auction_book.band:
        return (
            f"shares meet only outside the allowed {dollars(auction_book.band[0])} to {dollars(auction_book.band[1])}."
        )
    return "no shares can trade."


def call_off(
    market: Market,
    kind: CrossKind,
    why: str,
    fallbacks: tuple[Fallback, ...] = (),
    reason: reasons.Reason | None = None,
) -> Cross:
    reason = reason or reasons.NOT_CROSSED[kind]
    fallback = Fallback(
        Source.CROSS, None, f"No cross: {why}", reason.clause, caveats=caveats_of(reason, market.settings.rules)
    )
    cross = Cross(kind, market.log.now, market.auction_book(), (*fallbacks, fallback))
    market.log.note(reason, detail=why)
    market.log.crosses.append(cross)
    return cross


def execute(market: Market, cross: Cross, queues: list[list[Place]]) -> Cross:
    """Fill each queue from the front, and record the cross with its queues."""
    assert cross.price is not None
    market.log.note(reasons.CROSSED[cross.kind], cross.shares, cross.price)
    buys, sells = (_fill(market, cross, cross.price, places) for places in queues)
    market.report_trade(cross.price, cross.shares, by_cross=True)
    cross = replace(cross, queues=(buys, sells))
    market.log.crosses.append(cross)
    return cross


def _fill(market: Market, cross: Cross, price: Price, places: list[Place]) -> Ints:
    rows: list[int] = []
    to_fill, match = cross.shares, market.next_match()
    by_tier = reasons.FILLED_IN_CROSS[cross.kind]
    partly_filled = []
    for tier, _, _, shares, order in places:
        filled = shares if shares <= to_fill else to_fill
        rows += (order.index, tier, shares, filled)
        if not filled:
            continue
        to_fill -= filled
        order.filled += filled
        if order.lane == BOOK:
            shown = min(filled, order.shown)
            market.book.reduce(order, shown, filled - shown)
            if order.left:
                partly_filled.append(order)
        else:
            market.waiting.reduce(order, filled)
        market.log.filled(order, by_tier[tier], filled, price, _counted_at(order, cross), match)
        if not order.left:
            order.lane = NOWHERE
    for order in partly_filled:
        market.refill(order)
    return as_rows(rows, 4)


def _counted_at(order: LiveOrder, cross: Cross) -> Price:
    if order.lane not in (IO, OIO):
        return order.deemed or order.price
    return working_price(order, cross.kind, cross.auction_book.io_caps[order.side]) or order.price


def cancel_unfilled(market: Market, cross: Cross, orders: Iterable[LiveOrder]) -> None:
    """Cancel orders that were for this cross alone, each with the reason it missed."""
    price, too_late, too_far = cross.price, reasons.QUEUE_MISSED[cross.kind], reasons.PRICE_MISSED[cross.kind]
    io_left_out = [_why_io_left_out(cross, side) for side in SIDES]
    for order in orders:
        counted_at = _counted_at(order, cross)
        if price is None:
            market.cancel(order, reasons.NOTHING_CROSSED[cross.kind], price=counted_at)
        elif order.lane in (IO, OIO) and (left_out := io_left_out[order.side]):
            market.cancel(order, left_out, price=counted_at)
        else:
            market.cancel(order, too_late if reaches(order.side, counted_at, price) else too_far, price, counted_at)


def _why_io_left_out(cross: Cross, side: Side) -> reasons.Reason | None:
    if cross.kind is CrossKind.CONTINGENCY:
        return None if cross.takes_io(side) else reasons.IO_NOT_NEEDED
    unpriced = not cross.auction_book.parameters.stopped and cross.auction_book.io_caps[side] is None
    return reasons.IO_NEVER_PRICED if unpriced else None


def cancel_immediate(market: Market, cross: Cross) -> None:
    """Cancel the market, IOC and on-open orders that collected during a halt, as its cross is over."""
    collected = market.book.orders.values()
    cancel_unfilled(market, cross, [order for order in collected if is_for_one_cross(order)])


def is_for_one_cross(order: LiveOrder) -> bool:
    return order.order.is_immediate or order.order.type in OPENING_TYPES or real_price(order.own_price) is None


def resume_trading(market: Market, order_entry: OrderEntry) -> None:
    """End a halt. If what collected still crosses, or may lock another venue, it arrives afresh in time order."""
    since = market.halted_at_sequence
    market.change_state(halt=None)
    bid = market.book.next_to_trade(BUY, 0)
    crossed = bid and market.book.next_to_trade(SELL, bid[0].price)
    if not crossed and not order_entry.quotes.away:
        return
    # Orders from before the stop cannot cross each other, so they keep their places.
    orders = sorted((order for order in market.book.orders.values() if order.sequence > since), key=in_time_order)
    for order in orders:
        market.lift(order)
    for order in orders:
        order_entry.send_to_book(order)
