"""A day up to some moment, made as cheap as it can be to fork."""

from collections import Counter

from msgspec.structs import replace

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.engine import Exchange, play_until
from crosslens.core.exchange.model.lanes import BOOK, IO, ON_CLOSE, Lane
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import Order, OrderType, real_price
from crosslens.core.exchange.model.outcomes import Source
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import MINUTE, OPEN
from crosslens.core.exchange.procedures.end_of_day import tape_of
from crosslens.core.exchange.rules.schedule import AUXILIARY_LEAD
from crosslens.core.market.simulation.stock import on_tick

_MOST_EXACT_LEVELS = 1_000


def condensed(exchange: Exchange) -> Exchange:
    """An exchange with one order for each level, which ends the day as this one would for any order sent later.

    Reserve size, short sales, the rarer attributes and other venues' quotes give an order a state of its own, so a book
    that has them is returned as it is. Late LOC orders come in at their capped prices, before any cut-off. In a book
    of very many levels the distant ones are merged too, so it is exact only for closes within 1% of the price.
    """
    market, orders = exchange.market, exchange.market.open_orders()
    if market.log.has_away_quote or not all(map(_is_plain, orders)):
        return exchange
    levels: Counter[Order] = Counter()
    at = max(min(exchange.now, market.settings.close - AUXILIARY_LEAD - MINUTE), OPEN)
    middle = market.auction_book().anchor if len({live.price for live in orders}) > _MOST_EXACT_LEVELS else None
    for live in orders:
        price, display = real_price(live.price), live.order.display if live.lane == BOOK else None
        price = _coarse(price, middle) if price and middle else price
        levels[Order(at, "", live.side, _type_of(live.lane, price), 0, price, display, live.order.tif)] += live.left
    sizes = [
        (level, min(shares - done, MAX_SHARES))
        for level, shares in levels.items()
        for done in range(0, shares, MAX_SHARES)
    ]
    # No id from a file starts with a space.
    events = tuple(replace(level, id=f" {number}", shares=shares) for number, (level, shares) in enumerate(sizes))
    result = play_until(replace(market.settings, events=events, opens=False), exchange.now, every_indicator=False)
    result.market.change_state(references=market.state.references, short_sale_test=market.state.short_sale_test)
    result.market.short_trigger = 0  # The last sales are told again below, and may be from before the open.
    result.market.log.quote_samples[:] = market.log.quote_samples
    lot, sold = market.schedule.round_lot, tape_of(market).last_sale(Source.NASDAQ_LAST_SALE, "").price
    # Nasdaq's last trade anchors a cross even if it was an odd lot, which cannot be the close.
    trades = (sold, lot, False), (market.last_sale, 1, False), (market.last_consolidated_sale, lot, True)
    for price, shares, away in trades:
        if price:
            result.market.report_trade(price, shares, away=away)
    result.market.short_trigger = market.short_trigger
    return result


def _coarse(price: Price, middle: Price) -> Price:
    """A price more than 1% from `middle` moved outwards to the next 0.1%. Few ends reach it, and all pay to copy it."""
    distance, step = abs(price - middle), max(middle // 1_000, 1)
    if distance <= middle // 100:
        return price
    distance += -distance % step
    return on_tick(middle + distance if price > middle else middle - distance)


def _is_plain(order: LiveOrder) -> bool:
    return (
        order.lane in (BOOK, ON_CLOSE, IO)
        and not order.order.special
        and not (order.order.display or order.order.short)
    )


def _type_of(lane: Lane, price: Price | None) -> OrderType:
    if lane == ON_CLOSE:
        return OrderType.LOC if price else OrderType.MOC
    return OrderType.IO if lane == IO else OrderType.LIMIT
