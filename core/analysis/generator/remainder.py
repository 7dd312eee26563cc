"""The rest of a close that has begun."""

from collections.abc import Collection
from itertools import count

from msgspec.structs import replace

from crosslens.core.analysis.generator import on_close
from crosslens.core.analysis.generator.answers import answers
from crosslens.core.analysis.generator.continuous import ContinuousFlow
from crosslens.core.analysis.generator.crowd import Crowd, Script, Step
from crosslens.core.analysis.generator.dice import MILLISECOND, Dice
from crosslens.core.analysis.generator.mix import Mix
from crosslens.core.analysis.generator.outlook import stock_from
from crosslens.core.analysis.generator.position import Position
from crosslens.core.exchange import Exchange, collector_paused
from crosslens.core.model.errors import InputError
from crosslens.core.model.orders import SIGN
from crosslens.core.model.scenario import MAX_EVENTS, Origin, Scenario, event_time
from crosslens.core.model.times import Time, format_time
from crosslens.core.rules.schedule import OPEN, schedule_for
from crosslens.core.trading.market import Market

# How many orders a whole close would get: one for each round lot that pairs, within these limits.
ORDERS = (80, 400)
ROOM_FOR_EVENTS = 3 * ORDERS[1]
UNPUBLISHED_IMBALANCE_DEVIATION = 0.15  # As a share of what pairs at the close.


def continue_close(scenario: Scenario, at: Time, seed: int, *, react: bool = True) -> Scenario:
    """The scenario's events up to `at`, then a generated rest of the close, scaled from the book at that time.

    Orders marked `mine` change nothing but the offsetting flow, and without `react` not even that.
    Those after `at` are kept.
    """
    history = history_until(scenario, at)
    if len(history.events) > MAX_EVENTS - ROOM_FOR_EVENTS:
        raise InputError(f"the rest of the close would take the scenario past its limit of {MAX_EVENTS:,} events.")
    begin = remainder_begins(scenario, at)
    own = scenario.own_order_ids()
    others = Position(history.without_order(*history.own_order_ids()), begin)
    with collector_paused():
        exchange = others.resume()
        remainder = Remainder(exchange.market, begin, history.order_ids() | own)
        crowd = remainder.crowd(others, exchange)
        script = crowd.follow(remainder.plan(seed))
        if react and len(others.events) < len(history.events):
            crowd = remainder.crowd(Position(history, begin))
            crowd.follow(script)
    still_to_come = [event for event in scenario.events[len(history.events) :] if getattr(event, "id", None) in own]
    return replace(
        scenario.with_events((*history.events, *crowd.events, *still_to_come)),
        origin=Origin.FITTED if scenario.origin is Origin.FITTED else Origin.GENERATED,
        steps=(),
    )


def history_until(scenario: Scenario, at: Time) -> Scenario:
    return replace(scenario, events=scenario.events[: scenario.count_until(at)])


def remainder_begins(scenario: Scenario, at: Time) -> Time:
    """Nothing is generated earlier in the day than a whole generated close would start."""
    if at >= scenario.close:
        raise InputError(
            f"there is nothing left to simulate at {format_time(at)}. "
            f"Choose a time before the close at {format_time(scenario.close)}."
        )
    return max(at, schedule_for(scenario).close.market_ends - on_close.FLOW_LEAD, OPEN)


class Remainder:
    """Plans ends for the close that `market` has reached at `begin`. Their ids differ from all that are `taken`."""

    def __init__(self, market: Market, begin: Time, taken: Collection[str]) -> None:
        _check_ordinary(market)
        self._begin, self._windows = begin, market.schedule.close
        self._stock = stock = stock_from(market, begin)
        appraisal = market.appraise()
        reference = appraisal.reference
        imbalance = 0 if reference.side is None else -SIGN[reference.side] * reference.imbalance
        self._imbalance = min(max(imbalance, -stock.paired // 2), stock.paired // 2)
        self._has_quote = bool(appraisal.bid and appraisal.ask)
        self._mix = Mix.of(min(max(stock.paired // stock.round_lot, ORDERS[0]), ORDERS[1]))
        prefixes = (f"r{number}-" for number in count(1))
        self._prefix = next(each for each in prefixes if not any(name.startswith(each) for name in taken))

    def crowd(self, position: Position, exchange: Exchange | None = None) -> Crowd:
        """`exchange` saves resuming the position, where the caller already has."""
        return Crowd(exchange or position.resume(), self._stock, len(position.events), self._prefix)

    def plan(self, seed: int) -> Script:
        dice, windows, mix = Dice(seed, "remainder"), self._windows, self._mix
        start = self._begin + MILLISECOND
        if start >= windows.cross_at:
            return []
        flow = ContinuousFlow(dice, self._stock, mix.depth // 2)
        whole = windows.cross_at - windows.market_ends + on_close.FLOW_LEAD
        orders = mix.continuous * (windows.cross_at - start) // whole
        steps = [
            flow.first_quote(start),
            *flow.first_depth(start, 0 if self._has_quote else mix.depth),
            *flow.stretch(start, windows.cross_at, orders, mix.depth // 8, self._imbalance),
            *self._on_close_flow(dice, start),
            *answers(dice, windows, self._begin, mix.answers),
        ]
        return sorted(steps, key=event_time)

    def _on_close_flow(self, dice: Dice, start: Time) -> list[Step]:
        """Each phase that is not over adds what it would in a whole close, in proportion to the time it has left."""
        stock, windows, mix = self._stock, self._windows, self._mix
        imbalance: float = self._imbalance
        if start < windows.market_ends - on_close.PHASES[0].lead:
            imbalance += UNPUBLISHED_IMBALANCE_DEVIATION * stock.paired * dice.normal()
        steps: list[Step] = []
        opens, had = windows.market_ends - on_close.FLOW_LEAD, (0.0, 0.0)
        for phase, wanted in zip(on_close.PHASES, on_close.draw_totals(dice, stock.paired, imbalance), strict=True):
            begins, ends = max(opens, start), windows.market_ends - phase.lead
            left = (ends - begins) / (ends - opens)
            if left > 0:
                orders = max(round(mix.market_on_close * phase.orders * left), 2)
                shares = on_close.market_shares(stock, phase, had, wanted, left)
                steps += on_close.market_orders(dice, stock, begins, ends, orders, shares)
            if left > 0 and begins < windows.limit_ends:
                orders = max(round(mix.limit_on_close * phase.ladder * left), 4)
                until = min(ends, windows.limit_ends)
                steps += on_close.limit_orders(dice, stock, begins, until, orders, phase.ladder * left)
            opens, had = ends, wanted
        return steps


def _check_ordinary(market: Market) -> None:
    if market.regime.stop:
        raise InputError(
            f"the rest of the close cannot be simulated during a {market.regime.stop.kind}. "
            "Choose a time at which the stock is trading."
        )
    if market.regime.disruption:
        raise InputError(
            f"the rest of the close cannot be simulated once the {market.regime.disruption.procedure} contingency "
            "is in force. Choose a time before the disruption."
        )
