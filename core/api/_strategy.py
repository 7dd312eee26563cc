"""Playing a close with the user's own function, which sees only what one participant sees."""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from msgspec.structs import replace

from crosslens.core.api import _arguments as checked
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal, OrderState
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.events import Cancel
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.order_text import read_order
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import DOLLAR, Price
from crosslens.core.exchange.model.scenario import Scenario, unused_id
from crosslens.core.exchange.model.times import SECOND, Time, format_time
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.files.reports.run import indicator_report, log_report, orders_report, price_text

if TYPE_CHECKING:
    from crosslens.core.whatif.sizing import Quote


@dataclass(frozen=True, slots=True)
class OwnOrder:
    """One of the strategy's orders as it stands. `left` shares are still open, and `reason` tells its last change."""

    id: str
    side: str
    type: str
    shares: int
    limit: float | None
    status: str
    filled: int
    left: int
    reason: str
    reason_name: str


@dataclass(frozen=True, slots=True)
class Moment:
    """All that a strategy sees: the indicator just published, the quote, and its own orders, oldest first.

    It holds plain values only, so nothing else can be reached through it. Prices are dollars, or None if absent.
    """

    symbol: str
    at: datetime.time
    seconds_left: float
    paired: int
    imbalance: int
    side: str
    reference: float | None
    near: float | None
    far: float | None
    bid: float | None
    ask: float | None
    orders: tuple[OwnOrder, ...]


Strategy: TypeAlias = Callable[[Moment], str | Iterable[str] | None]


def check_strategy(strategy: object) -> None:
    if not callable(strategy):
        raise checked.wrong_type("strategy", "a function that takes a Moment", strategy)


def play_strategy(scenario: Scenario, strategy: Strategy, react: bool | None) -> dict[str, Any]:
    """What the strategy sends goes in just after the indicator that it saw. Its own exceptions pass through."""
    from crosslens.core.exchange.model.participants import REACTION
    from crosslens.core.exchange.views.view import View
    from crosslens.core.exchange.views.viewer import participant
    from crosslens.core.market.simulation.reacted import has_no_end, reacting_market, with_an_end
    from crosslens.core.whatif.assessment import wants_reaction

    # Before its start, a fitted book's indicators are made up.
    start = (scenario.start or 0) - (scenario.start or 0) % SECOND if has_no_end(scenario) else 0
    times = [time for time in schedule_for(scenario).close.indicator_times() if time >= start]
    day = with_an_end(scenario)
    name, taken = unused_id({getattr(event, "by", "") for event in day.events}, "strategy"), day.order_ids()
    market = reacting_market(day, times[0] if times else start, react=wants_reaction(scenario, react), by=REACTION)
    sent: list[str] = []
    seen: list[Indicator] = []
    for time in times:
        market.advance(time)
        view = View(Snapshot(market.exchange.journal, time), participant(name))
        indicator = view.indicator
        if indicator is None or indicator.at != time or indicator.cross is not Auction.CLOSE:
            continue
        seen.append(indicator)
        orders = tuple(map(own_order, view.own_orders))
        answer = strategy(moment_of(view.day.symbol, view.day.close, indicator, view.quote, orders))
        with located(f"the strategy at {format_time(time)}"):
            for text in [] if answer is None else checked.texts("its answer", answer):
                event = event_from(text, indicator, view.quote, name, unused_id(taken, "my", len(sent) + 1), sent)
                if invalid := market.send(event).invalid:
                    raise InputError(invalid.text)
                if isinstance(event, Order):
                    sent.append(event.id)
                    taken.add(event.id)
    return _report(market.finish(), play(day, every_indicator=False), sent, seen)


def event_from(text: str, seen: Indicator, quote: "Quote", sender: str, new_id: str, sent: list[str]) -> Order | Cancel:
    """Read one answer of a strategy to the indicator that it has `seen`."""
    from crosslens.core.whatif.sizing import sized_from

    time = seen.at
    verb, _, rest = text.strip().partition(" ")
    if verb.lower() == "cancel":
        if rest.strip() not in sent:
            raise InputError(f"{quoted(text)} names no order of its own. Give the id of one of the moment's orders.")
        return Cancel(time, rest.strip(), by=sender)
    order, size = read_order(text, time, new_id)
    if order.at != time:
        raise InputError(f"{quoted(text)} has a time of its own. Return it when that time comes.")
    return replace(sized_from(order, size, seen, quote, time).order, mine=False, by=sender)


def own_order(state: OrderState) -> OwnOrder:
    order = state.order
    entered = order.id, order.side.word, order.type.value, order.shares, _dollars(order.price)
    return OwnOrder(*entered, state.status.word, state.filled, state.left, state.text, state.reason.name)


def moment_of(symbol: str, close: Time, seen: Indicator, quote: "Quote", orders: tuple[OwnOrder, ...]) -> Moment:
    reference, near, far, bid, ask = map(_dollars, (seen.reference, seen.near, seen.far, *quote))
    at, left = datetime.time.fromisoformat(format_time(seen.at)), (close - seen.at) / SECOND
    return Moment(
        symbol, at, left, seen.paired, seen.imbalance, seen.side.value, reference, near, far, bid, ask, orders
    )


def _dollars(price: Price | None) -> float | None:
    return None if price is None else price / DOLLAR


def _report(journal: Journal, without: Journal, sent: list[str], seen: list[Indicator]) -> dict[str, Any]:
    from crosslens.core.whatif.replay import Close, WhatIf
    from crosslens.core.whatif.reports.whatif import close_report

    events, own = [event for event in map(journal.find_order, sent) if event is not None], set(sent)
    result = WhatIf.of(journal, events, Close.of(without))
    impact = result.impact_basis_points
    return {
        "without": close_report(result.without),
        "with": close_report(result.with_orders),
        "impact_bp": None if impact is None else round(impact, 4),
        "filled": result.filled,
        "cost_vs_close": price_text(result.cost_against_close),
        "orders": [row for row in orders_report(journal) if row["id"] in own],
        "log": [row for row in log_report(journal) if row["id"] in own],
        "indicators": [indicator_report(indicator) for indicator in seen],
    }
