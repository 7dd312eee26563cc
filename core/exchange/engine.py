"""The exchange: takes one event at a time, does what falls due between them, and writes the journal."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any, assert_never

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.reports import Report, Reports
from crosslens.core.exchange.model.budget import check_budget
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.events import (
    AwayQuote,
    AwayTrade,
    Cancel,
    Disruption,
    Event,
    Halt,
    Modify,
    Pause,
    Quoting,
    Resume,
)
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import OPEN, Time, format_time
from crosslens.core.exchange.procedures import closing, end_of_day
from crosslens.core.exchange.procedures.closing import close_after_halt
from crosslens.core.exchange.procedures.contingency import close_by_contingency, declare
from crosslens.core.exchange.procedures.extended_close import ExtendedCloseBook
from crosslens.core.exchange.procedures.extensions import watch_price
from crosslens.core.exchange.procedures.halt import Halts
from crosslens.core.exchange.procedures.indicators import Publisher
from crosslens.core.exchange.procedures.opening import open_market
from crosslens.core.exchange.rules.schedule import check_playable
from crosslens.core.exchange.rules.validity import why_invalid
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry
from crosslens.core.exchange.trading.timers import Task

_EVENTS_BETWEEN_CHECKS = 256


class Exchange:
    """One security's day, built from a scenario's `settings`. It knows nothing of events still to come.

    Leaving out indicators with `every_indicator` is quicker, and changes no order's outcome.

    >>> exchange = Exchange(Scenario())
    >>> [report.reason.name for report in exchange.apply(Cancel(OPEN, "a"))]
    ['unknown_order']
    """

    def __init__(self, settings: Scenario, *, every_indicator: bool = True) -> None:
        if settings.events:
            raise ValueError("An exchange is built from scenario.settings, and given the events one by one.")
        market = Market(settings)
        self._assemble(market, OrderEntry(market), Publisher(market, every_indicator=every_indicator), [])
        self._publisher.plan()
        self._halts.plan()
        if settings.opens:
            market.timers.set(OPEN, Task.OPEN)
        market.timers.set(settings.close, Task.CLOSE)
        if market.schedule.uses_etp_fallbacks:
            closing.plan_quote_samples(market)

    @property
    def now(self) -> Time:
        return self.market.log.now

    def order(self, order_id: str) -> LiveOrder | None:
        """Find the exchange's own record of the order with this id. The caller must not change it."""
        return self._order_entry.orders.get(order_id)

    def apply(self, event: Event) -> Reports:
        """Advance to an event's time and act on it. An invalid event changes nothing, and gets `invalid` back."""
        start = len(self.market.log.log_table)
        invalid = self._apply_until_invalid((event,))
        return Reports(self.journal, range(start, len(self.market.log.log_table)), invalid)

    def apply_all(self, events: Iterable[Event]) -> None:
        """Apply events that should all be valid, and raise InputError at the first that is not."""
        if invalid := self._apply_until_invalid(events):
            name = f" (id {quoted(invalid.id)})" if invalid.id else ""
            raise InputError(f"the event at {format_time(invalid.at)}{name}: {invalid.text}")

    def advance(self, time: Time) -> Reports:
        """Do all that is due up to and including `time`. No earlier event is taken afterwards."""
        log = self.market.log
        start = len(log.log_table)
        self._run_timers(time)
        log.move_to(max(time, log.now))
        return Reports(self.journal, range(start, len(log.log_table)))

    def finish(self) -> Journal:
        """Run on until 15 minutes after the official close."""
        log, timers = self.market.log, self.market.timers
        while log.official_close is None:
            self._run_timers(timers.next_due)
        self.advance(max(log.now, log.official_close.at + end_of_day.LAST_SALE_DELAY))
        return self.journal

    def fork(self) -> "Exchange":
        """Copy the exchange, with a journal of its own. Nothing done to one affects the other."""
        with collector_paused():
            twins = {order.index: copy(order) for order in self.market.open_orders()}
            market, exchange = self.market.fork(twins), copy(self)
            order_entry = self._order_entry.fork(market, twins)
            exchange._assemble(market, order_entry, self._publisher.fork(market), self._events.copy())
        return exchange

    def __deepcopy__(self, memo: dict[int, object]) -> "Exchange":
        return self.fork()

    def _assemble(self, market: Market, order_entry: OrderEntry, publisher: Publisher, events: list[Event]) -> None:
        self.market, self._order_entry, self._publisher, self._events = market, order_entry, publisher, events
        self.journal = Journal(market.settings, market.log, events=events)
        halts = self._halts = Halts(market, order_entry, publisher)
        self._extended = ExtendedCloseBook(market, order_entry)
        self._usual_handlers: dict[type, Any] = {
            Order: order_entry.enter,
            Cancel: order_entry.cancel,
            Modify: order_entry.modify,
            AwayTrade: order_entry.away_trade,
            AwayQuote: order_entry.away_quote,
            Halt: lambda _, __: halts.halt(),
            Pause: lambda _, pause: halts.pause(pause),
            Quoting: lambda _, __: halts.begin_quoting(),
            Resume: lambda _, resume: halts.announce_resume(resume),
            Disruption: lambda _, disruption: declare(market, disruption),
        }
        self._handlers: dict[type, Any] = {}
        self._choose_handlers()

    def _choose_handlers(self) -> None:
        """Pick the function for each kind of event. While the Extended Trading Close runs, each also updates it."""
        usual, repricer, extended = self._usual_handlers, self._order_entry.repricer, self._extended

        def then_review(index: int, event: Event) -> None:
            usual[type(event)](index, event)
            repricer.settle()
            extended.after_event(getattr(event, "id", ""))

        # Updated in place, as the running event loop holds this same dictionary.
        self._handlers.update(dict.fromkeys(usual, then_review) if self.market.state.extended else usual)

    def _apply_until_invalid(self, events: Iterable[Event]) -> Report | None:
        market, order_entry, handlers, applied = self.market, self._order_entry, self._handlers, self._events
        timers, log, matcher, ids, settings = (
            market.timers,
            market.log,
            order_entry.matcher,
            order_entry.orders,
            market.settings,
        )
        for index, event in enumerate(events, len(applied)):
            at = event.at
            if ruling := why_invalid(event, log.now, ids, settings):
                text, rule = ruling.reason.sentence(None, 0, ruling.a, ruling.b, ruling.detail), ruling.reason.clause
                return Report(at, getattr(event, "id", ""), getattr(event, "by", ""), ruling.reason, text, rule)
            if at >= timers.next_due:
                self._run_timers(at)
            if at != log.now:
                log.move_to(at)
            applied.append(event)
            handlers[type(event)](index, event)
            if matcher.needs_repricer:
                order_entry.repricer.settle()
                check_budget()
            elif not index % _EVENTS_BETWEEN_CHECKS:
                check_budget()
            if at >= timers.next_due:  # A resume can be due at once.
                self._run_timers(at)
        return None

    def _run_timers(self, time: Time) -> None:
        timers = self.market.timers
        while timers.next_due <= time:
            self.market.log.move_to(timers.next_due)
            self._perform(timers.pop())
            self._order_entry.repricer.settle()
            self._extended.review()
            check_budget()

    def _perform(self, task: Task) -> None:
        market, order_entry = self.market, self._order_entry
        match task:
            case Task.CLOSING_INDICATOR:
                self._publisher.publish_scheduled(market.schedule.close)
            case Task.OPENING_INDICATOR:
                self._publisher.publish_scheduled(market.schedule.open)
            case Task.HALT_INDICATOR:
                self._publisher.publish_for_halt()
            case Task.NEWSWIRE:
                self._publisher.newswire()
            case Task.SAMPLE_QUOTE:
                closing.sample_quote(market, order_entry)
            case Task.WATCH_PRICE:
                watch_price(market)
            case Task.OPEN:
                open_market(market, order_entry)
            case Task.RESUME:
                self._halts.resume()
            case Task.BEGIN_QUOTING:
                self._halts.quote_for_resume()
            case Task.RETRY_HALT_CROSS:
                self._halts.retry()
            case Task.RUN_HALT_INTO_CLOSE:
                self._halts.run_into_close()
            case Task.CLOSE:
                self._close()
                self._extended.queue_waiting()
                self._choose_handlers()
            case Task.EXTENDED_INDICATOR:
                self._extended.publish()
            case Task.END_EXTENDED_CLOSE:
                self._extended.end()
                self._choose_handlers()
            case Task.RETRY_CLOSE:
                close_after_halt(market, order_entry)
            case Task.START_AFTER_HOURS:
                end_of_day.start_after_hours(market, order_entry)
            case Task.SEND_LAST_SALE:
                end_of_day.send_last_sale(market)
            case Task.CLOSE_SYSTEM:
                end_of_day.close_system(market)
            case _:
                assert_never(task)

    def _close(self) -> None:
        state = self.market.state
        if state.disruption:
            close_by_contingency(self.market, self._order_entry, state.disruption)
        elif state.halt and state.halt.into_close:
            close_after_halt(self.market, self._order_entry)
        else:
            closing.close_normally(self.market, self._order_entry)


def play(scenario: Scenario, *, every_indicator: bool = True) -> Journal:
    """Play a scenario to its end."""
    check_playable(scenario)
    with collector_paused():
        exchange = Exchange(scenario.settings, every_indicator=every_indicator)
        exchange.apply_all(scenario.events)
        return Journal(scenario, exchange.finish().record)


def play_until(scenario: Scenario, time: Time, *, every_indicator: bool = True) -> Exchange:
    """Play a scenario up to and including `time`, and return the exchange so that it can go on from there."""
    with collector_paused():
        exchange = Exchange(scenario.settings, every_indicator=every_indicator)
        exchange.apply_all(scenario.events[: scenario.count_until(time)])
        exchange.advance(time)
    return exchange


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause garbage collection. A run makes no reference cycles, so scanning its lists would only waste time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
