"""Many ends to one day, each played without some orders on the continuous book and with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from crosslens.core.exchange.engine import collector_paused, play_until
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.events import Event, event_time
from crosslens.core.exchange.model.orders import Order, Status
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import MINUTE, Time
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.simulation.checkpoint import condensed
from crosslens.core.market.simulation.reacted import has_no_end
from crosslens.core.market.simulation.reaction import Baseline, ReactingMarket
from crosslens.core.market.simulation.remainder import Remainder, remainder_begins
from crosslens.core.market.simulation.traders import unused_prefix


class Trades(NamedTuple):
    """What one order did in one end. `value` is in $0.0001, and `crossed` is the part of `filled` in the cross."""

    filled: int = 0
    value: int = 0
    crossed: int = 0
    rejected: bool = False


@dataclass(frozen=True, slots=True)
class _End:
    events: list[Event]
    baseline: Baseline
    close: Price | None


class ClosePaths:
    """Simulated ends to a scenario from `at`. Nothing later is read, and the same input gives the same ends.

    Raises InputError where the rest of the day cannot be simulated.
    """

    def __init__(self, scenario: Scenario, at: Time) -> None:
        self._begin = remainder_begins(scenario, (scenario.start if has_no_end(scenario) else None) or at)
        with collector_paused():
            exchange, taken = play_until(scenario, self._begin, every_indicator=False), scenario.order_ids()
            self._remainder = Remainder(condensed(exchange), unused_prefix(taken, "r"))
        self._prefixes = unused_prefix(taken, "a"), unused_prefix(taken, "u")
        self._has_near_prices = self._begin >= schedule_for(scenario).close.full_from
        self._ends: dict[tuple[int, Price], _End] = {}

    def run(self, seed: int, close: Price, usual_close: Price, orders: Sequence[Order]) -> tuple[Price, list[Trades]]:
        """Play an end that is steered towards `close`. Return how far the orders move its close, and their trades."""
        with collector_paused():
            # Once the near price is out, the close stands off the quote, and the quote keeps that distance.
            end = self._end(seed, close - (usual_close - self._remainder.stock.price) * self._has_near_prices)
            sent = [
                replace(order, id=f"{self._prefixes[1]}{leg}", at=max(order.at, self._begin))
                for leg, order in enumerate(orders)
            ]
            journal = self._play(end, sorted(sent, key=event_time))
        moved = _close_of(journal)
        return moved - end.close if moved and end.close else 0, [_trades(journal, order) for order in sent]

    def _end(self, seed: int, aim: Price) -> _End:
        if (seed, aim) not in self._ends:
            events, journal = self._remainder.play(seed, aim)
            self._ends[seed, aim] = _End(events, Baseline(journal), _close_of(journal))
        return self._ends[seed, aim]

    def _play(self, end: _End, orders: list[Order]) -> Journal:
        remainder, script, exchange = self._remainder, end.events, self._remainder.exchange
        if remainder.as_found and orders[0].at == self._begin:
            # It meets the book that the user can see, as it will if it is sent.
            exchange, script = remainder.as_found, [*(replace(e, at=e.at + 1) for e in remainder.deep_events), *script]
        market = ReactingMarket(exchange.fork(), script, end.baseline, remainder.stock, self._prefixes[0], MINUTE)
        for order in orders:
            market.send(order)
        return market.finish()


def _close_of(journal: Journal) -> Price | None:
    return journal.record.official_close.price if journal.record.official_close else None


def _trades(journal: Journal, order: Order) -> Trades:
    event = journal.find_order(order.id)
    if event is None:
        return Trades(rejected=True)
    fills, cross = journal.fills(event), journal.closing_cross
    return Trades(
        sum(shares for _, shares in fills),
        sum(price * shares for price, shares in fills),
        cross.filled(order.side, event) if cross else 0,
        not fills and journal.order_state(event).status is Status.REJECTED,
    )
