"""Publishing indicators on schedule, 4754(b)(1), and keeping the reference prices that later rules need."""

from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.lanes import IO
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time
from crosslens.core.exchange.model.trading_state import Reference
from crosslens.core.exchange.rules.halts import awaits_quoting
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.timers import Task

NEWSWIRE_LEADS = (5 * MINUTE, 2 * MINUTE)
NEWSWIRE_IMBALANCE = 50_000


class Publisher:
    """Publishes the indicators. With `every_indicator` off, only those that the rules go on to use are worked out."""

    def __init__(self, market: Market, *, every_indicator: bool) -> None:
        self._market, self._every_indicator = market, every_indicator
        self._io_caps: list[Price | None] = [None, None]
        self._next_for_halt: Time | None = None

    def plan(self) -> None:
        schedule, timers = self._market.schedule, self._market.timers
        for windows in (schedule.close,) if self._market.state.opened else (schedule.open, schedule.close):
            if self._every_indicator:
                for time in windows.indicator_times():
                    timers.set(time, self._task_for(windows))
            else:
                self._plan_next_reference(windows, 0)
        for lead in NEWSWIRE_LEADS if self._every_indicator else ():
            timers.set(schedule.close.cross_at - lead, Task.NEWSWIRE)

    def fork(self, market: Market) -> "Publisher":
        publisher = Publisher(market, every_indicator=self._every_indicator)
        publisher._io_caps, publisher._next_for_halt = self._io_caps.copy(), self._next_for_halt
        return publisher

    def follow_halt(self) -> None:
        """Publish indicators at regular times for the cross that will end the halt, for as long as it lasts."""
        every = self._market.schedule.rules.halt_indicator_seconds * SECOND
        due = (self._market.log.now // every + 1) * every
        if due != self._next_for_halt:
            self._next_for_halt = due
            self._market.timers.set(due, Task.HALT_INDICATOR)

    def publish_for_halt(self) -> None:
        market = self._market
        halt = market.state.halt
        if awaits_quoting(market.schedule, halt):
            return
        if halt and halt.ends_in and not (halt.into_close and self._cross_is_off()):
            self._publish(market.schedule.close if halt.into_close else None, early=False)
            self.follow_halt()

    def publish_scheduled(self, windows: Windows) -> None:
        market = self._market
        is_on = not (market.state.halt or (windows is market.schedule.close and self._cross_is_off()))
        if is_on and (self._every_indicator or self._references_due(windows)):
            self._publish(windows, early=market.log.now < windows.full_from)
        if not self._every_indicator:
            self._plan_next_reference(windows, len(market.state.references))

    def _plan_next_reference(self, windows: Windows, taken: int) -> None:
        """Set a timer for the next indicator that could give a reference price."""
        if taken < len(windows.references):
            time = windows.next_indicator(max(windows.references[taken], self._market.log.now + 1))
            if time is not None:
                self._market.timers.set(time, self._task_for(windows))

    def _task_for(self, windows: Windows) -> Task:
        return Task.CLOSING_INDICATOR if windows is self._market.schedule.close else Task.OPENING_INDICATOR

    def _cross_is_off(self) -> bool:
        disruption = self._market.state.disruption
        return disruption is not None and disruption.procedure is Procedure.SECONDARY

    def _references_due(self, windows: Windows) -> int:
        return sum(time <= self._market.log.now for time in windows.references) - len(self._market.state.references)

    def _publish(self, windows: Windows | None, *, early: bool) -> None:
        market = self._market
        indicator = market.auction_book().indicator(market.log.now, early=early)
        market.log.indicators.append(indicator)
        if windows and (due := self._references_due(windows)) > 0:
            self._take_reference(indicator, due)
        if not market.state.halt and indicator.cross is Auction.CLOSE:
            self._note_io_caps()

    def _take_reference(self, indicator: Indicator, times: int) -> None:
        reference = Reference.of(indicator, indicator.at)
        reference = next((given for given in self._market.settings.references if given.at == indicator.at), reference)
        self._market.change_state(references=self._market.state.references + (reference,) * times)
        if reference.price and not self._market.validator.is_frozen(self._market.state):
            reason = reasons.OPENING_REFERENCE_SET if indicator.cross is Auction.OPEN else reasons.REFERENCE_SET
            self._market.log.note(reason, reference.price)

    def _note_io_caps(self) -> None:
        """Log a change in an IO cap. One line for a side stands for the re-pricing of every IO order on it."""
        auction_book = self._market.auction_book()
        for side in SIDES:
            cap = auction_book.io_caps[side]
            if cap and cap != self._io_caps[side] and auction_book.depth.shares[IO + side].any():
                self._io_caps[side] = cap
                words = "Sell IO orders now work no lower" if side else "Buy IO orders now work no higher"
                self._market.log.note(reasons.IO_CAP_MOVED, cap, detail=words)

    def newswire(self) -> None:
        """Send a large imbalance to the newswires, 4754(a)(8)."""
        log = self._market.log
        is_silent = self._cross_is_off() or awaits_quoting(self._market.schedule, self._market.state.halt)
        latest = log.indicators[-1] if log.indicators and not is_silent else None
        if latest and latest.cross is Auction.CLOSE and latest.imbalance >= NEWSWIRE_IMBALANCE:
            words = f"{self._market.settings.symbol} has a {latest.side}"
            reason = reasons.NEWSWIRE if latest.reference else reasons.NEWSWIRE_UNPRICED
            log.note(reason, latest.imbalance, latest.reference or 0, words)
