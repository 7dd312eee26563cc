"""The on-close orders that the user has already sent, which an estimate of a further one must allow for."""

from msgspec.structs import replace

from crosslens.core.exchange.engine import Exchange, play_until
from crosslens.core.exchange.model.orders import CLOSING_TYPES, Order
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.market.simulation.laws import waves
from crosslens.core.market.simulation.reacted import with_an_end, without_reaction


def standing_orders(exchange: Exchange) -> tuple[Order, ...]:
    """Those that are open, each with the shares that it has left."""
    return tuple(replace(live.order, shares=live.left) for live in exchange.market.open_orders() if _is_own(live.order))


def answered_by(windows: Windows) -> Time:
    """The time from which the market's answer is in the book, and so in the near price that the forecast reads."""
    return max((wave.end for wave in waves(windows) if wave.asks_concession), default=0)


def with_and_without_standing(scenario: Scenario, played: Exchange) -> tuple[Exchange, Exchange]:
    """The day as far as `played` has got, with nobody reacting: with the user's on-close orders, and without them."""
    unanswered = with_an_end(without_reaction(scenario))
    others = unanswered.without_order(*(each.id for each in scenario.events if type(each) is Order and _is_own(each)))
    with_them = play_until(unanswered, played.now, every_indicator=False)
    # A late LOC is held to the reference prices that the user has seen.
    with_them.market.change_state(references=played.market.state.references)
    return with_them, play_until(others, played.now)


def _is_own(order: Order) -> bool:
    return order.mine and order.type in CLOSING_TYPES
