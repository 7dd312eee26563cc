"""What a book says about the rest of its close: the price, the spread and how many shares will pair."""

from dataclasses import replace
from itertools import pairwise

from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.engine import play_until
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, SIGN
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price, midpoint, tick_size
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time
from crosslens.core.exchange.rules.schedule import Schedule, Windows
from crosslens.core.exchange.trading.market import Market
from crosslens.core.market.simulation.continuous import DEPTH, DEPTH_REACH
from crosslens.core.market.simulation.on_close import FLOW_LEAD, STRETCHES
from crosslens.core.market.simulation.stock import TYPICAL_SPREAD_POINTS, Stock, on_tick

# Until this much of the on-close flow is due, what has come says too little about the size of the close.
LEAST_ARRIVED = 0.25
LOTS_IN_AN_EMPTY_CLOSE = 50
WIDEST_SPREAD_PERCENT = 5
_EARLIEST_LEAD = 5 * MINUTE  # Before the first indicator.
# Seconds before the cut-off, and the heavy side then as a share of paired at 15:59: medians of 600 real closes. Real
# orders come later than generated ones.
_REAL_COURSE = [
    (s * SECOND, part) for s, part in ((300, 0.55), (180, 0.57), (60, 0.67), (30, 0.69), (10, 0.91), (0, 1.0))
]


def stock_from(market: Market, time: Time) -> Stock:
    last_sale = market.last_sale or market.last_consolidated_sale
    return stock_in(market.auction_book(), market.schedule, market.settings.origin, time, last_sale)


def stock_in(
    book: AuctionBook, schedule: Schedule, origin: Origin, time: Time, last_sale: Price | None = None
) -> Stock:
    """The stock as its whole book shows it. Raises InputError if that has no price."""
    price, spread = _quote(book, last_sale)
    stock = Stock(price, spread, 1, schedule.round_lot)
    quote, curves = stock.quote_around(price), book.auction_interest.curves
    arrived = part_arrived(schedule.close.market_ends - time, origin)
    paired = max(curves[side].on_close_willing(quote[side]) for side in SIDES) / max(arrived, LEAST_ARRIVED)
    if arrived < LEAST_ARRIVED or not paired:
        reaches = [(side, stock.behind(side, quote[side], DEPTH_REACH)) for side in SIDES]
        depth = sum(book.interest.curves[side].willing(reach) - curves[side].willing(reach) for side, reach in reaches)
        paired = max(paired, depth / (2 * DEPTH))
    return Stock(price, spread, round(paired) or LOTS_IN_AN_EMPTY_CLOSE * stock.round_lot, stock.round_lot)


def first_telling_time(windows: Windows) -> Time:
    """Until this time, a book says too little about its close."""
    return min(windows.indicators_from - _EARLIEST_LEAD, windows.limit_ends - 1, windows.market_ends - 1)


def stock_of(day: Journal) -> Stock:
    """The stock as a whole day shows it: its quote at the first indicator, and the shares that crossed."""
    time = day.schedule.close.indicators_from
    stock = stock_from(play_until(day.scenario, time, every_indicator=False).market, time)
    crossed = day.closing_cross.shares if day.closing_cross else 0
    return replace(stock, paired=crossed or stock.paired)


def usable_spread(price: Price, quoted: Price | None) -> Price:
    """The spread within sensible bounds, or a typical one where there is no quote."""
    tick = tick_size(price)
    if quoted is None:
        return max(price * TYPICAL_SPREAD_POINTS // BASIS_POINTS // tick, 1) * tick
    return max(min(quoted, price * WIDEST_SPREAD_PERCENT // 100), tick)


def _quote(book: AuctionBook, last_sale: Price | None) -> tuple[Price, Price]:
    """The midpoint and the spread. Where the book has no two sides, a typical spread beside what it does have."""
    bid, ask = best = book.bid or book.best[BUY], book.ask or book.best[SELL]
    price = midpoint(bid, ask) if bid and ask else bid or ask or last_sale or _price_without_a_book(book)
    if bid and ask:
        return price, usable_spread(price, ask - bid)
    spread = usable_spread(price, None)
    price -= sum(SIGN[side] * (spread // 2) for side in SIDES if best[side])
    return max(price, 1), spread


def _price_without_a_book(book: AuctionBook) -> Price:
    known = book.anchor or book.near.price
    limits = book.depth.prices[1:-1][book.depth.shares[:, 1:-1].any(axis=0)].tolist()
    if not known and not limits:
        raise InputError(
            "the rest of the close cannot be simulated without a price. "
            "Give the scenario a previous close or an order with a limit."
        )
    return known or on_tick(limits[len(limits) // 2])


def part_arrived(lead: Time, origin: Origin) -> float:
    """How much of the heavy side's shares have usually come this long before the cut-off."""
    generated = [(stretch.lead, stretch.heavy) for stretch in STRETCHES]
    course = [(FLOW_LEAD, 0.0), *(_REAL_COURSE if origin is Origin.FITTED else generated)]
    for (start, before), (end, after) in pairwise(course):
        if lead > end:
            return before + (after - before) * max(start - lead, 0) / (start - end)
    return 1.0
