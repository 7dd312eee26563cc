"""What a book says about the rest of its close: the price, the spread and how many shares will pair."""

from dataclasses import replace
from itertools import pairwise

from crosslens.core.exchange.engine import play_until
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import SIDES, SIGN
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price, midpoint, tick_size
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import SECOND, Time
from crosslens.core.exchange.trading.market import Market
from crosslens.core.market.simulation.continuous import DEPTH, DEPTH_REACH
from crosslens.core.market.simulation.on_close import FLOW_LEAD, STRETCHES
from crosslens.core.market.simulation.stock import TYPICAL_SPREAD_POINTS, Stock, on_tick

# Until this much of the on-close flow is due, what has come says too little about the size of the close.
LEAST_ARRIVED = 0.25
LOTS_IN_AN_EMPTY_CLOSE = 50
WIDEST_SPREAD_PERCENT = 5
# Seconds before the cut-off, and the heavy side then as a share of paired at 15:59: medians of 600 real closes. Real
# orders come later than generated ones.
_REAL_COURSE = [
    (s * SECOND, part) for s, part in ((300, 0.55), (180, 0.57), (60, 0.67), (30, 0.69), (10, 0.91), (0, 1.0))
]


def stock_from(market: Market, time: Time) -> Stock:
    price, spread = _quote(market)
    stock = Stock(price, spread, 1, market.schedule.round_lot)
    quote, curves = stock.quote_around(price), market.auction_book().auction_interest.curves
    arrived = _part_arrived(market.schedule.close.market_ends - time, market.settings.origin)
    paired = max(curves[side].on_close_willing(quote[side]) for side in SIDES) / max(arrived, LEAST_ARRIVED)
    if arrived < LEAST_ARRIVED or not paired:
        reaches = [(side, stock.behind(side, quote[side], DEPTH_REACH)) for side in SIDES]
        depth = sum(order.left for side, reach in reaches for order in market.book.reaching(side, reach))
        paired = max(paired, depth / (2 * DEPTH))
    return Stock(price, spread, round(paired) or LOTS_IN_AN_EMPTY_CLOSE * stock.round_lot, stock.round_lot)


def stock_of(day: Journal) -> Stock:
    """The stock as a whole day shows it: its quote at the first indicator, and the shares that crossed."""
    time = day.schedule.close.indicators_from
    stock = stock_from(play_until(day.scenario, time, every_indicator=False).market, time)
    crossed = day.closing_cross.shares if day.closing_cross else 0
    return replace(stock, paired=crossed or stock.paired)


def _quote(market: Market) -> tuple[Price, Price]:
    """The midpoint and the spread. Where the book has no two sides, a typical spread beside what it does have."""
    bid, ask = best = [market.book.best_displayed(side) or market.book.best(side) for side in SIDES]
    price = midpoint(bid, ask) if bid and ask else bid or ask or _price_without_a_book(market)
    tick = tick_size(price)
    if bid and ask:
        return price, max(min(ask - bid, price * WIDEST_SPREAD_PERCENT // 100), tick)
    spread = max(price * TYPICAL_SPREAD_POINTS // BASIS_POINTS // tick, 1) * tick
    price -= sum(SIGN[side] * (spread // 2) for side in SIDES if best[side])
    return max(price, 1), spread


def _price_without_a_book(market: Market) -> Price:
    auction_book = market.auction_book()
    known = market.last_sale or market.last_consolidated_sale or auction_book.anchor or auction_book.near.price
    limits = sorted(order.order.price for order in market.open_orders() if order.order.price)
    if not known and not limits:
        raise InputError(
            "the rest of the close cannot be simulated without a price. "
            "Give the scenario a previous close or an order with a limit."
        )
    return known or on_tick(limits[len(limits) // 2])


def _part_arrived(lead: Time, origin: Origin) -> float:
    """How much of the heavy side's shares have usually come this long before the cut-off."""
    generated = [(stretch.lead, stretch.heavy) for stretch in STRETCHES]
    course = [(FLOW_LEAD, 0.0), *(_REAL_COURSE if origin is Origin.FITTED else generated)]
    for (start, before), (end, after) in pairwise(course):
        if lead > end:
            return before + (after - before) * max(start - lead, 0) / (start - end)
    return 1.0
