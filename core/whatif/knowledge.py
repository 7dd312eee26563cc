"""What is known of a close at one time. An estimate of an on-close order reads nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from msgspec import structs

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.lanes import IO, ON_CLOSE
from crosslens.core.exchange.model.orders import Order, OrderType
from crosslens.core.exchange.model.prices import Price, midpoint
from crosslens.core.exchange.model.scenario import Origin, Scenario, Security
from crosslens.core.exchange.model.times import SECOND, Time
from crosslens.core.exchange.model.trading_state import Reference
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.forecast import Forecast, forecast_close
from crosslens.core.market.simulation.outlook import (
    LEAST_ARRIVED,
    LOTS_IN_AN_EMPTY_CLOSE,
    first_telling_time,
    part_arrived,
    stock_in,
    usable_spread,
)
from crosslens.core.market.simulation.reacted import has_no_end, without_the_user
from crosslens.core.market.simulation.remainder import check_ordinary, remainder_begins
from crosslens.core.market.simulation.stock import Stock


@dataclass(frozen=True)
class Known:
    """The close as it looks at `at`, without the user's `standing` on-close orders.

    `indicators` run up to `at`. With hindsight, `real_close` is set and `real_day` has every indicator of the day.
    Without it there is a `forecast`, except in a generated close, whose own laws say where it may end.
    It `is_public` unless it took the book to know this, as it does before the first indicator.
    It `is_real` if the indicators are a real day's, from a file or typed.
    """

    at: Time
    indicators: tuple[Indicator, ...]
    stock: Stock
    forecast: Forecast | None
    standing: tuple[Order, ...]
    short_sale_test: bool
    is_public: bool
    real_close: Price | None
    real_day: tuple[Indicator, ...]
    is_real: bool

    @property
    def public_from(self) -> Time | None:
        """The second from which anyone could know this much, if it is public."""
        latest = self.indicators[-1].at
        return latest - latest % SECOND if self.is_public else None


def without_hindsight(scenario: Scenario) -> Scenario:
    """The scenario with nothing of the real day after its start."""
    if not scenario.real_close:
        return scenario
    return structs.replace(scenario, real_close=None, real_shares=None, later=(), near_as_close=None)


class Knowledge:
    """Reads what is known from a scenario. `played` saves a replay, where the caller has the scenario's journal."""

    def __init__(self, scenario: Scenario, played: Journal | None = None) -> None:
        self.scenario, self.schedule, self._played = scenario, schedule_for(scenario), played
        self._is_frozen = bool(scenario.history) and has_no_end(without_the_user(scenario))
        # Such a day is known by its real indicators alone. Any others would come from its made-up book.
        self._is_real = self._is_frozen or bool(scenario.history and scenario.real_shares)

    @cached_property
    def _seen(self) -> Journal:
        return self._played or play(self.scenario)

    @cached_property
    def _without_the_user(self) -> Journal:
        return play(without_the_user(self.scenario))

    @cached_property
    def _has_own_orders(self) -> bool:
        return bool(self._played.own_events if self._played else self.scenario.own_order_ids())

    def at(self, time: Time) -> Known:
        """Raises InputError where the close cannot be estimated."""
        scenario, windows = self.scenario, self.schedule.close
        if scenario.history and scenario.history[-1].cross is not Auction.CLOSE:
            raise InputError("the book was fitted to another cross's indicator, which says nothing of the close.")
        remainder_begins(scenario, time)
        time, standing = max(time, first_telling_time(windows)), self.standing(time)
        if not self._is_frozen:
            check_ordinary(self._seen.state_at(time))
        now = None
        if self._is_real:
            indicators = self._real_indicators(time)
        else:
            now = Snapshot(self._without_the_user if standing else self._seen, time)
            indicators = self._played_indicators(now)
        real_day = (*scenario.history, *scenario.later) if scenario.real_shares and scenario.history else ()
        stock = self._stock(real_day or indicators) if any(map(_price_in, indicators)) else None
        is_public = stock is not None
        if stock is None:
            now = now or Snapshot(self._seen, time)
            stock = stock_in(now.live, self.schedule, scenario.origin, time)
            unpublished = now.live.indicator(time, early=True)
            indicators = (
                structs.replace(unpublished, cross=Auction.CLOSE, reference=_price_in(unpublished) or stock.price),
            )
        forecast = None
        if not scenario.real_close and scenario.origin is not Origin.GENERATED:
            is_etp = scenario.security is Security.ETP
            forecast = forecast_close(indicators, max(time, indicators[-1].at), scenario.close, is_etp=is_etp)
        tested = now.state.short_sale_test if now else scenario.short_sale_test
        real = scenario.real_close, real_day, scenario.origin is Origin.FITTED
        return Known(time, indicators, stock, forecast, standing, tested, is_public, *real)

    def standing(self, time: Time) -> tuple[Order, ...]:
        """The user's on-close orders that are open, each with the shares left and the limit that it is held to."""
        if not self._has_own_orders:
            return ()
        time = max(time, first_telling_time(self.schedule.close))
        states = (self._seen.order_state(event, time) for event in Snapshot(self._seen, time).own_orders())
        return tuple(
            structs.replace(each.order, shares=each.left, type=OrderType.IO, price=each.limit)
            if each.lane == IO
            else structs.replace(each.order, shares=each.left, price=each.price)
            for each in states
            if each.lane in (ON_CLOSE, IO) and each.left
        )

    def has_own_orders_after(self, time: Time) -> bool:
        return self._has_own_orders and self._seen.order(self._seen.own_events[-1]).at > time

    def references(self, known: Known, time: Time) -> tuple[Reference, ...]:
        """Those that a late LOC is held to at `time`. One that is not known is assumed to be the nearest that is."""
        given = self.scenario.references if self._is_real else self._seen.state_at(known.at).references
        indicators, found = known.real_day or known.indicators, []
        for due in (due for due in self.schedule.close.references if due <= time):
            published = [Reference.of(each, due) for each in indicators if due <= each.at < due + SECOND]
            nearest = min(indicators, key=lambda each: abs(each.at - due))
            candidates = [*(each for each in given if each.at == due), *published]
            candidates.append(structs.replace(Reference.of(nearest, due), assumed=True))
            found.append(min(candidates, key=lambda each: each.assumed))
        return tuple(found)

    def arrival(self, known: Known, time: Time) -> Price:
        """The midpoint when an order is sent, or the last one known if that is not."""
        if not self._is_real:
            bid, ask = self._seen.depth_at(min(time, known.at) - 1).quote()
            if bid and ask:
                return midpoint(bid, ask)
        indicators = self._real_indicators(time) if known.real_day else known.indicators
        return next(filter(None, map(_price_in, reversed(indicators))), known.stock.price)

    def _real_indicators(self, time: Time) -> tuple[Indicator, ...]:
        """A feed stamps each a little late, so a whole second takes in those within it."""
        until = time + (1 if time % SECOND else SECOND)
        return (*self.scenario.history, *(each for each in self.scenario.later if each.at < until))

    def _played_indicators(self, now: Snapshot) -> tuple[Indicator, ...]:
        history = self.scenario.history
        published = now.journal.record.indicators[: now.indicator_count]
        since = history[-1].at if history else -1
        return (*history, *(each for each in published if each.at > since and each.cross is Auction.CLOSE))

    def _stock(self, indicators: Sequence[Indicator]) -> Stock | None:
        """None if they show no shares for the cross, and a book could say more."""
        scenario, lot = self.scenario, self.schedule.round_lot
        last, price = next((each, price) for each in reversed(indicators) if (price := _price_in(each)))
        spreads = [each.ask - each.bid for each in indicators if each.bid and each.ask and each.bid < each.ask]
        spread = usable_spread(price, round(median(spreads)) if spreads else None)
        arrived = part_arrived(self.schedule.close.market_ends - last.at, scenario.origin)
        paired = scenario.real_shares or round((last.paired + last.imbalance) / max(arrived, LEAST_ARRIVED))
        if not paired and not self._is_real:
            return None
        return Stock(price, spread, paired or LOTS_IN_AN_EMPTY_CLOSE * lot, lot)


def _price_in(indicator: Indicator) -> Price | None:
    bid, ask = indicator.bid, indicator.ask
    return midpoint(bid, ask) if bid and ask and bid <= ask else indicator.reference or indicator.near
