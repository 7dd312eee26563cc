"""Adding the market's answer to a scenario, and taking it out again."""

from msgspec.structs import replace

from crosslens.core.exchange.engine import collector_paused, play, play_until
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.participants import CLASS_REACTION, REACTION, REACTIONS
from crosslens.core.exchange.model.prices import CENT, DOLLAR, round_to_tick
from crosslens.core.exchange.model.scenario import Origin, Scenario, Security
from crosslens.core.exchange.model.times import MINUTE, Time
from crosslens.core.market.forecast import forecast_close
from crosslens.core.market.simulation.outlook import stock_of
from crosslens.core.market.simulation.reaction import Baseline, ReactingMarket
from crosslens.core.market.simulation.remainder import continue_close
from crosslens.core.market.simulation.stock import Stock
from crosslens.core.market.simulation.traders import unused_prefix

_LONGEST_LEAD = 20 * MINUTE


def is_reaction(event: Event) -> bool:
    """Whether it is part of the market's answer, to the user or to a class."""
    return getattr(event, "by", "") in REACTIONS


def reacts_to_the_user(event: Event) -> bool:
    return getattr(event, "by", "") == REACTION


def without_reaction(scenario: Scenario) -> Scenario:
    """The scenario in which nobody reacts to the user. It is the very same object if nobody did."""
    kept = tuple(event for event in scenario.events if not reacts_to_the_user(event))
    return scenario if len(kept) == len(scenario.events) else replace(scenario, events=kept)


def without_the_user(scenario: Scenario) -> Scenario:
    """The scenario with neither the user's orders nor any reaction to them."""
    own = scenario.own_order_ids()
    return without_reaction(scenario.without_order(*own) if own else scenario)


def with_reaction(scenario: Scenario) -> Scenario:
    """The scenario with the market's answer to the user's orders, in place of any answer that it had.

    The answer up to any time depends only on what the user did before it. Raises InputError if the book has no price.
    """
    scenario, own = without_reaction(scenario), scenario.own_order_ids()
    if not own:
        return scenario
    scenario = with_an_end(scenario, by=REACTION)
    others, sent, recorded = scenario.without_order(*own), [], 0
    for event in scenario.events:
        if getattr(event, "id", None) in own:
            sent.append((event, recorded))
        else:
            recorded += 1
    with collector_paused():
        market = reacting_market(replace(others, opens=scenario.settings.opens), 0, every_indicator=False, by=REACTION)
        for event, recorded in sent:
            market.send(event, recorded)
        return replace(scenario, events=tuple(market.finish().events))


def reacting_market(
    day: Scenario, start: Time, *, every_indicator: bool = True, react: bool = True, by: str = CLASS_REACTION
) -> ReactingMarket:
    """A day played up to just before `start`, ready to answer whoever joins it from then on, under the name `by`."""
    baseline, before = play(day, every_indicator=False), max(start - 1, 0)
    exchange = play_until(day, before, every_indicator=every_indicator)
    script, prefix = day.events[len(exchange.journal.events) :], unused_prefix(day.order_ids(), "a")
    if not react:
        return ReactingMarket(exchange, script, Baseline(baseline), Stock(DOLLAR, CENT, 1), prefix, every=None)
    return ReactingMarket(exchange, script, Baseline(baseline), stock_of(baseline), prefix, by=by)


def has_no_end(scenario: Scenario) -> bool:
    """Whether it is a book fitted to a closing indicator, to which no more orders come but the user's."""
    if (
        scenario.origin is not Origin.FITTED
        or scenario.start is None
        or not 0 < scenario.close - scenario.start <= _LONGEST_LEAD
    ):
        return False
    own = scenario.own_order_ids()
    later = scenario.events[scenario.count_until(scenario.start) :]
    return all(getattr(event, "id", None) in own for event in later)


def with_an_end(scenario: Scenario, *, by: str = "") -> Scenario:
    """Give a fitted book the rest of its close, ending where the real day did or else where it is forecast to."""
    if scenario.start is None or not has_no_end(scenario):
        return scenario
    forecast = forecast_close(
        scenario.history, scenario.start, scenario.close, is_etp=scenario.security is Security.ETP
    )
    close_at = scenario.real_close or (round_to_tick(forecast.median) if forecast else None)
    return continue_close(scenario, scenario.start, 1, close_at=close_at, by=by)
