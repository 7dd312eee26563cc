"""The rest of a close that has begun."""

from operator import itemgetter

from msgspec.structs import replace

from crosslens.core.exchange.engine import Exchange, collector_paused, play_until
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, SIGN, Order, OrderType
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import MAX_EVENTS, Origin, Scenario
from crosslens.core.exchange.model.times import MINUTE, OPEN, SECOND, Time, format_time
from crosslens.core.exchange.model.trading_state import TradingState
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.simulation import on_close
from crosslens.core.market.simulation.continuous import TAIL_REACH, ContinuousFlow, deep_orders, quote_times
from crosslens.core.market.simulation.mix import Mix
from crosslens.core.market.simulation.offsetting import offsetting_flow
from crosslens.core.market.simulation.outlook import stock_from
from crosslens.core.market.simulation.public import PublicMarket
from crosslens.core.market.simulation.rng import MILLISECOND, Rng
from crosslens.core.market.simulation.stock import on_tick
from crosslens.core.market.simulation.traders import Action, SimulatedTraders, unused_prefix

# How many orders a whole close would get. More give a livelier picture, and the same close but for noise.
ORDERS_TO_WATCH = 400
ORDERS_TO_COUNT = 110
ROOM_FOR_EVENTS = 3 * ORDERS_TO_WATCH
DEEP_ORDERS = 12
UNPUBLISHED_IMBALANCE_DEVIATION = 0.15  # As a share of what pairs at the close.
_TRIES_AT_A_CLOSE = 8


def continue_close(scenario: Scenario, at: Time, seed: int, *, close_at: Price | None = None, by: str = "") -> Scenario:
    """The scenario's events up to `at`, then a generated rest of the close, scaled from the book at that time.

    It is made as if the user had sent nothing, and all the user's events are kept. With `close_at`, the day without
    them closes at that price, or at a tick beside it if it lies between two.
    """
    if scenario.count_until(at) > MAX_EVENTS - ROOM_FOR_EVENTS:
        raise InputError(f"the rest of the close would take the scenario past its limit of {MAX_EVENTS:,} events.")
    own = scenario.own_order_ids()
    kept = [event for event in scenario.events if event.at <= at or getattr(event, "id", None) in own]
    others = replace(scenario, events=scenario.events[: scenario.count_until(at)]).without_order(*own)
    with collector_paused():
        exchange = play_until(others, remainder_begins(scenario, at), every_indicator=False)
        remainder = Remainder(exchange, unused_prefix(scenario.order_ids(), "r"), by, ORDERS_TO_WATCH)
        events = remainder.play(seed)[0] if close_at is None else remainder.ending_at(close_at, seed)
    return replace(
        scenario.with_events((*kept, *remainder.deep_events, *events)),
        origin=Origin.FITTED if scenario.origin is Origin.FITTED else Origin.GENERATED,
        steps=(),
    )


def remainder_begins(scenario: Scenario, at: Time) -> Time:
    """The time from which the rest is generated, which is no earlier in the day than a whole close would start."""
    if at >= scenario.close:
        raise InputError(
            f"there is nothing left to simulate at {format_time(at)}. "
            f"Choose a time before the close at {format_time(scenario.close)}."
        )
    return max(at, schedule_for(scenario).close.market_ends - on_close.FLOW_LEAD, OPEN)


class Remainder:
    """Plays ends for the close that `exchange` has reached. Their ids start with `prefix`.

    It takes the exchange over, and first deepens a book that would run out: `deep_events` are those orders, and
    `as_found` is then the exchange without them.
    """

    def __init__(self, exchange: Exchange, prefix: str, by: str = "", orders: int = ORDERS_TO_COUNT) -> None:
        market = exchange.market
        check_ordinary(market.state)
        self.exchange, self._prefix, self._by = exchange, prefix, by
        self._begin, self._windows = exchange.now, market.schedule.close
        self.stock = stock = stock_from(market, exchange.now)
        book = market.auction_book()
        imbalance = book.indicator(self._begin, early=True).signed_imbalance
        self._imbalance = min(max(imbalance, -stock.paired // 2), stock.paired // 2)
        self._published = imbalance if self._begin >= self._windows.indicators_from else 0
        self._has_quote = bool(book.bid and book.ask)
        self._mix = Mix.of(min(max(stock.paired // stock.round_lot, ORDERS_TO_COUNT), orders))
        self._read_every = 10 * SECOND if orders > ORDERS_TO_COUNT else MINUTE
        self.as_found: Exchange | None = None
        self.deep_events = self._deepen()

    def play(self, seed: int, aim: float | None = None) -> tuple[list[Event], Journal]:
        """One end, with the journal of playing it. The quote is drawn to finish at `aim`."""
        exchange = self.exchange.fork()
        traders = SimulatedTraders(PublicMarket(exchange), self.stock, self._prefix, self._by)
        traders.imbalance = traders.priced_in = self._published
        traders.follow(self._plan(seed, aim))
        return traders.events, exchange.finish()

    def ending_at(self, price: Price, seed: int) -> list[Event]:
        """An end that closes at `price`: the nearest of a few that are steered there, and one last order if need be."""
        tries = []
        for attempt in range(_TRIES_AT_A_CLOSE):
            events, journal = self.play(seed + attempt, price)
            cross = journal.closing_cross
            if cross is None or cross.price in (None, price):
                return events
            tries.append((abs((cross.price or 0) - price), events, cross))
        _, events, cross = min(tries, key=itemgetter(0))
        side, limit, at = (
            SELL if (cross.price or 0) > price else BUY,
            on_tick(price),
            self._windows.cross_at - MILLISECOND,
        )
        own, other = (cross.auction_book.interest.curves[each].willing(limit) for each in (side, side.other))
        # Shares left over at a price draw the cross to it.
        shares = min(max(other - own, 0) + self.stock.round_lot, MAX_SHARES)
        last = Order(at, f"{self._prefix}last", side, OrderType.LIMIT, shares, limit, by=self._by)
        return [*events, last] if at > self._begin else events

    def _deepen(self) -> list[Event]:
        stock, public = self.stock, PublicMarket(self.exchange)
        traders = SimulatedTraders(public, stock, f"{self._prefix}deep", self._by)
        for side in SIDES if self._begin + MILLISECOND < self._windows.cross_at else ():
            if public.displayed(side, on_tick(stock.price * (1 + SIGN[side] * TAIL_REACH))) < stock.paired:
                self.as_found = self.as_found or self.exchange.fork()
                traders.follow(deep_orders(stock, self._begin, side, DEEP_ORDERS))
        return traders.events

    def _plan(self, seed: int, aim: float | None) -> list[Action]:
        rng, windows, mix = Rng(seed, "remainder"), self._windows, self._mix
        start = self._begin + MILLISECOND
        if start >= windows.cross_at:
            return []
        flow = ContinuousFlow(rng, self.stock, mix.depth // 2)
        whole, fixed = windows.cross_at - windows.market_ends + on_close.FLOW_LEAD, quote_times(windows)
        orders = mix.continuous * (windows.cross_at - start) // whole + 2 * sum(start <= at for at in fixed)
        return [
            flow.first_quote(start),
            *flow.first_depth(start, 0 if self._has_quote else mix.depth),
            *flow.stretch(start, windows.cross_at, orders, mix.depth // 8, fixed, aim),
            *self._on_close_flow(rng, start),
            *offsetting_flow(rng, windows, self._begin, mix.answers, self._read_every),
        ]

    def _on_close_flow(self, rng: Rng, start: Time) -> list[Action]:
        """Each phase that is not over adds what it would in a whole close, in proportion to the time it has left."""
        stock, windows, mix = self.stock, self._windows, self._mix
        imbalance: float = self._imbalance
        if start < windows.market_ends - on_close.STRETCHES[0].lead:
            imbalance += UNPUBLISHED_IMBALANCE_DEVIATION * stock.paired * rng.normal()
        actions: list[Action] = []
        opens, had = windows.market_ends - on_close.FLOW_LEAD, (0.0, 0.0)
        for stretch, wanted in zip(on_close.STRETCHES, on_close.draw_totals(rng, stock.paired, imbalance), strict=True):
            begins, ends = max(opens, start), windows.market_ends - stretch.lead
            left = (ends - begins) / (ends - opens)
            if left > 0:
                orders = max(round(mix.market_on_close * stretch.orders * left), 2)
                shares = on_close.market_shares(stock, stretch, had, wanted, left)
                actions += on_close.market_orders(rng, stock, begins, ends, orders, shares)
            if left > 0 and begins < windows.limit_ends:
                orders = max(round(mix.limit_on_close * stretch.loc_part * left), 4)
                until = min(ends, windows.limit_ends)
                actions += on_close.limit_orders(rng, stock, begins, until, orders, stretch.loc_part * left)
            opens, had = ends, wanted
        return actions


def check_ordinary(state: TradingState) -> None:
    if state.halt:
        raise InputError(
            f"the rest of the close cannot be simulated during a {state.halt.kind}. "
            "Choose a time at which the stock is trading."
        )
    if state.disruption:
        raise InputError(
            f"the rest of the close cannot be simulated once the {state.disruption.procedure} contingency "
            "is in force. Choose a time before the disruption."
        )
