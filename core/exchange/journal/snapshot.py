"""Everything that is true at one moment."""

from bisect import bisect_right
from functools import cached_property

from msgspec.structs import replace

from crosslens.core.exchange.auction.auction_book import AuctionBook, parameters_in_force
from crosslens.core.exchange.book.depth import Depth, Ints
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.journal.journal import Journal, OrderState
from crosslens.core.exchange.model.events import event_time
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.lanes import IO, OIO
from crosslens.core.exchange.model.orders import less_aggressive
from crosslens.core.exchange.model.outcomes import OfficialClose
from crosslens.core.exchange.model.published import CrossPrint
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import MINUTE, Time
from crosslens.core.exchange.rules.schedule import Windows

_RESULT_STAYS = MINUTE


class Snapshot:
    """A journal at one moment, after all that happens at `time` itself."""

    def __init__(self, journal: Journal, time: Time, depth: Depth | None = None) -> None:
        self.journal, self.time = journal, time
        self.settings, self.schedule = journal.settings, journal.schedule
        self.state = journal.state_at(time)
        self.depth = depth or journal.depth_at(time)
        self.indicator_count = journal.indicator_count(time)

    @property
    def scenario(self) -> Scenario:
        return self.journal.scenario

    @cached_property
    def live(self) -> AuctionBook:
        """The book as it is now."""
        return AuctionBook(
            self.depth, parameters_in_force(self.schedule, self.state, self.journal.last_nasdaq_sale(self.time))
        )

    @cached_property
    def cross(self) -> Cross | None:
        """The cross whose result is on show: the close for good, any other for a minute or until the next indicator."""
        if self.state.closed:
            return self.journal.closing_cross
        for cross in reversed(self.journal.record.crosses):
            if cross.at <= self.time < cross.at + _RESULT_STAYS and not self.state.halt:
                return cross if self.indicator is None or self.indicator.at < cross.at else None
        return None

    @property
    def auction_book(self) -> AuctionBook:
        """The book to draw: the one that crossed while its result is on show, else the live one."""
        return self.cross.auction_book if self.cross else self.live

    @property
    def windows(self) -> Windows:
        """The cut-off times of the open until it has run, and then those of the close."""
        return self.schedule.close if self.state.opened else self.schedule.open

    @property
    def indicator(self) -> Indicator | None:
        """The last indicator published."""
        return self.journal.record.indicators[self.indicator_count - 1] if self.indicator_count else None

    @property
    def extended_indicator(self) -> Indicator | None:
        """The last indicator published for the Extended Trading Close."""
        published = self.journal.record.extended_indicators
        count = bisect_right(published, self.time, key=event_time)
        return published[count - 1] if count else None

    @property
    def official_close(self) -> OfficialClose | None:
        close = self.journal.record.official_close
        return close if close and close.at <= self.time else None

    @property
    def printed(self) -> CrossPrint | None:
        """For a market-data file, the real print of the cross that the last indicator was about."""
        prints = self.journal.published.prints if self.journal.published else ()
        shown = [each for each in prints if each.at <= self.time]
        return shown[-1] if shown and (not self.indicator or self.indicator.cross is shown[-1].cross) else None

    def order_state(self, event: int) -> OrderState:
        """Return an order as it stands now. An open IO order has the price at which it works now."""
        state = self.journal.order_state(event, self.time)
        if state.lane not in (IO, OIO) or not state.left or state.limit is None:
            return state
        cap = None if self.live.parameters.stopped else self.live.io_caps[state.order.side]
        held = self.journal.short_hold(event, self.time) if state.order.short else None
        limit = held[0] if held else state.limit
        return replace(state, price=limit if cap is None else less_aggressive(state.order.side, limit, cap))

    def entered_orders(self) -> Ints:
        """The events of all orders so far."""
        events = self.journal.order_events
        return events[: events.searchsorted(self.journal.count_until(self.time))]

    def own_orders(self) -> list[int]:
        """The events of the user's own orders so far."""
        entered = self.journal.count_until(self.time)
        return [event for event in self.journal.own_events if event < entered]
