"""Many ends to one day, each played without some orders and with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from msgspec.structs import replace

from crosslens.core.exchange.engine import Exchange, collector_paused, play_until
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Event, event_time
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.orders import (
    CLOSING_TYPES,
    CONTINUOUS_TYPES,
    OPENING_TYPES,
    SIGN,
    Late,
    Order,
    OrderType,
    Status,
    less_aggressive,
)
from crosslens.core.exchange.model.prices import Price, round_to_tick
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import MINUTE, Time
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.forecast import Forecast, forecast_close
from crosslens.core.market.simulation.checkpoint import condensed
from crosslens.core.market.simulation.public import PublicMarket
from crosslens.core.market.simulation.reacted import has_no_end
from crosslens.core.market.simulation.reaction import Baseline, ReactingMarket
from crosslens.core.market.simulation.remainder import Remainder, remainder_begins
from crosslens.core.market.simulation.standing import answered_by, standing_orders, with_and_without_standing
from crosslens.core.market.simulation.stock import on_tick
from crosslens.core.market.simulation.traders import unused_prefix

RUNS = 50
FIRST_RUNS = 10  # These alone are spread evenly too, and give a first estimate.

# Until this long before the first indicator, a book says too little about its close.
_EARLIEST_LEAD = 5 * MINUTE
# Run by run, which fiftieth of the forecast the day ends in. The first ten take the middle of each tenth.
_STRATA = [5 * tenth + within for within in (2, 0, 4, 1, 3) for tenth in (4, 5, 1, 8, 3, 6, 0, 9, 2, 7)]


@dataclass(frozen=True, slots=True)
class Run:
    """One end to the day. For each order, `filled` shares traded for `values` in all, in $0.0001.

    Of all those shares, `outside` traded on the book and not in the cross."""

    without: Price
    close: Price
    crossed: int
    filled: tuple[int, ...]
    values: tuple[int, ...]
    rejected: tuple[bool, ...]
    outside: int = 0

    def cost(self, orders: Sequence[Order]) -> int:
        """Against the close without the orders. Positive where buys were dearer or sells cheaper."""
        legs = zip(orders, self.filled, self.values, strict=True)
        return sum(-SIGN[order.side] * (value - self.without * filled) for order, filled, value in legs)


@dataclass(frozen=True, slots=True)
class _End:
    """A day without the orders. It stands for one that closes `miss` higher, at `without`."""

    events: list[Event]
    baseline: Baseline
    miss: Price
    without: Price

    def close_in(self, journal: Journal) -> Price:
        """The close that a playing of this end stands for."""
        close = _close_of(journal)
        return self.without if close is None else close + self.miss


class ClosePaths:
    """Simulated closes of a scenario from `at`. Nothing later is read, and the same input gives the same runs.

    Without the orders, the runs close where the real day did, or else spread over the forecast. An end is steered
    towards its close, and what it misses by is taken off the orders' limits and added back to the result. The user's
    `standing` on-close orders are then in every run, and move its close as any order would.
    Raises InputError where the rest of the day cannot be simulated.
    """

    def __init__(self, scenario: Scenario, at: Time) -> None:
        if scenario.history and scenario.history[-1].cross is not Auction.CLOSE:
            raise InputError("the book was fitted to another cross's indicator, which says nothing of the close.")
        windows = schedule_for(scenario).close
        earliest = min(windows.indicators_from - _EARLIEST_LEAD, windows.limit_ends - 1, windows.market_ends - 1)
        frozen_at = scenario.start if has_no_end(scenario) else None
        remainder_begins(scenario, at)
        self.begin = remainder_begins(scenario, frozen_at or max(at, earliest))
        with collector_paused():
            exchange, taken = play_until(scenario, self.begin), scenario.order_ids()
            self.standing = standing_orders(exchange)
            later = scenario.events[scenario.count_until(self.begin) :]
            self.leaves_out_own = any(type(each) is Order and each.mine for each in later)
            # In the book, one large order would pass for a large close, and the forecast would miss what it does.
            self._with_standing: Exchange | None = None
            if self.standing and self.begin < answered_by(windows):
                self._with_standing, exchange = with_and_without_standing(scenario, exchange)
                taken = taken | {each.id for each in exchange.journal.events if type(each) is Order}
            known = scenario.history[-1].at if scenario.history else -1
            indicators = [*scenario.history, *(each for each in exchange.market.log.indicators if each.at > known)]
            self._forecast = forecast_close(indicators, self.begin, scenario.close)
            if exchange.market.state.halt is None and exchange.market.state.disruption is None:
                exchange = condensed(exchange)
            self._remainder = Remainder(exchange, unused_prefix(taken, "r"))
            if self._with_standing:
                self._with_standing = condensed(self._with_standing)
                self._with_standing.apply_all(self._remainder.deep_events)
        self.stock, self.is_real = self._remainder.stock, bool(scenario.real_close) and not self.standing
        self._real_close = scenario.real_close if self._with_standing or not self.standing else None
        self._prefixes = unused_prefix(taken, "a"), unused_prefix(taken, "u")
        # Once the near price is out, the forecast stands off the quote. Drawing the quote there too would close the
        # gap in which an IO order has its priority.
        late_forecast = self._forecast if self.begin >= windows.full_from else None
        self._concession = late_forecast.median - self.stock.price if late_forecast else 0
        self._ends: dict[int, _End] = {}

    @cached_property
    def forecast(self) -> Forecast | None:
        """Of the close with no order but those standing. There is none before the first indicator."""
        if not (self._forecast and self._with_standing):
            return self._forecast
        moves = (self._end(number).without - (self._target(number) or 0) for number in range(FIRST_RUNS))
        return self._forecast.moved(round(fmean(moves)))

    def run(self, number: int, orders: Sequence[Order], *, react: bool = True) -> Run:
        """Play one of the RUNS ends with the orders, each at its own time or at `begin` if that is later."""
        if any(order.type in OPENING_TYPES for order in orders):
            raise InputError("only the close is simulated, and an order for the open takes no part in it.")
        with collector_paused():
            end, sent = self._end(number), []
            for leg, order in enumerate(orders):
                limit = order.price
                if limit and order.type in CLOSING_TYPES and limit == round_to_tick(limit):
                    limit = on_tick(self._as_capped(order, limit) - end.miss)
                sent.append(replace(order, id=f"{self._prefixes[1]}{leg}", at=max(order.at, self.begin), price=limit))
            journal = self._play(end, sorted(sent, key=event_time), react=react) if sent else None
        if journal is None:
            return Run(end.without, end.without, 0, (), (), ())
        cross, legs = journal.closing_cross, [_outcome(journal, order, end.miss) for order in sent]
        filled, values, rejected = zip(*legs, strict=True)
        on_the_book = (journal.find_order(order.id) for order in sent if order.type in CONTINUOUS_TYPES)
        outside = sum(_filled_outside(journal, event) for event in on_the_book if event is not None)
        return Run(end.without, end.close_in(journal), cross.shares if cross else 0, filled, values, rejected, outside)

    def _as_capped(self, order: Order, limit: Price) -> Price:
        """A late LOC's limit under the references already published, which an end's miss must not loosen."""
        public = PublicMarket(self._with_standing or self._remainder.exchange)
        is_late = order.type is OrderType.LOC and order.late is Late.REPRICE and self.begin >= public.windows.limit_ends
        return less_aggressive(order.side, limit, public.late_cap(order.side) or limit) if is_late else limit

    def _target(self, number: int) -> Price | None:
        forecast = self._forecast
        return self._real_close or (forecast.quantile((_STRATA[number] + 0.5) / RUNS) if forecast else None)

    def _end(self, number: int) -> _End:
        if number not in self._ends:
            target = self._target(number)
            events, journal = self._remainder.play(number, target and target - self._concession)
            reached = _close_of(journal) or self.stock.price
            end = _End(events, Baseline(journal), (target or reached) - reached, target or reached)
            if self._with_standing:
                end = _End(events, end.baseline, end.miss, end.close_in(self._play(end, [], react=True)))
            self._ends[number] = end
        return self._ends[number]

    def _play(self, end: _End, orders: list[Order], *, react: bool) -> Journal:
        remainder, script = self._remainder, end.events
        exchange = self._with_standing or remainder.exchange
        trades_at_once = any(order.type in CONTINUOUS_TYPES and order.at == self.begin for order in orders)
        if trades_at_once and remainder.as_found and not self._with_standing:
            # It meets the book that the user can see, as it will if it is sent.
            exchange, script = remainder.as_found, [*(replace(e, at=e.at + 1) for e in remainder.deep_events), *script]
        exchange = exchange.fork()
        if not react:
            exchange.apply_all(sorted([*script, *orders], key=event_time))
            return exchange.finish()
        market = ReactingMarket(exchange, script, end.baseline, self.stock, self._prefixes[0], MINUTE)
        if self._with_standing:
            market.start_looking(self.begin)
        for order in orders:
            market.send(order)
        return market.finish()


def _close_of(journal: Journal) -> Price | None:
    return journal.record.official_close.price if journal.record.official_close else None


def _filled_outside(journal: Journal, event: int) -> int:
    cross, state = journal.closing_cross, journal.order_state(event)
    return state.filled - (cross.filled(state.order.side, event) if cross else 0)


def _outcome(journal: Journal, order: Order, miss: Price) -> tuple[int, int, bool]:
    """An order's shares filled, their value, and whether it was rejected."""
    event = journal.find_order(order.id)
    if event is None:
        return 0, 0, True
    shift = miss if order.type in CLOSING_TYPES else 0
    fills = journal.fills(event)
    rejected = not fills and journal.order_state(event).status is Status.REJECTED
    return sum(shares for _, shares in fills), sum((price + shift) * shares for price, shares in fills), rejected
