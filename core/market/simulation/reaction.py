"""A recorded day that answers orders which it did not have.

The recorded orders already answer the recorded imbalance. So the traders here answer only the difference between the
indicator that is published and the one that the day had, and what the newcomers trade on the book. All they do is
added as ordinary events, so taking those out gives back the day in which nobody reacts.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import pairwise

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.engine import Exchange
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.reports import Reports
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.orders import CONTINUOUS_TYPES, SIDES, SIGN, Order, OrderType, Side
from crosslens.core.exchange.model.participants import REACTION
from crosslens.core.exchange.model.times import DAY, SECOND, Time
from crosslens.core.market.simulation import laws
from crosslens.core.market.simulation.continuous import DEPTH, DEPTH_REACH, QUOTE_SIZE
from crosslens.core.market.simulation.public import PublicMarket
from crosslens.core.market.simulation.stock import Stock, on_tick, side_of
from crosslens.core.market.simulation.traders import SimulatedTraders

# The places, on the way to the full concession, at which limits are offered. Closest where the cross is likely to be.
_PLACES = (0.08, 0.16, 0.24, 0.35, 0.55, 1.0)
_REFILLED = 0.5  # Of the shares taken. The recorded orders go on refilling the book as well.
_REFILL_PLACES = (0.02, 0.15, 0.5)
# Shares of what pairs: the size of a quote that is being held, and the most that one new quote trades through.
_HOLDING_SIZE = 0.02
_MOST_TAKEN = 0.15
_LEAST_ORDER = 0.0005
_LEAST_TOP_UP = 0.2  # Of what is already offered at a place.


class Baseline:
    """The day without the newcomers, read one moment at a time."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._read: dict[Time, Indicator] = {}

    def indicator(self, time: Time) -> Indicator:
        """The early fields of the indicator, as they stood before the events of `time`."""
        if time not in self._read:
            self._read[time] = Snapshot(self._journal, time - 1).live.indicator(time, early=True)
        return self._read[time]


class ReactingMarket:
    """Plays a `script` of recorded events into an exchange, takes newcomers' events, and adds the market's answer.

    The traders look at the first indicator after a newcomer's event, and from then on about once in `every`. With
    None they never look, and nobody reacts.
    """

    def __init__(
        self,
        exchange: Exchange,
        script: Sequence[Event],
        baseline: Baseline,
        stock: Stock,
        prefix: str,
        every: Time | None = 10 * SECOND,
        by: str = REACTION,
    ) -> None:
        self.exchange, self.stock = exchange, stock
        self._script, self._played, self._baseline, self._every = script, 0, baseline, every
        self._public = PublicMarket(exchange)
        self._traders = SimulatedTraders(self._public, stock, prefix, by)
        self._waves = laws.waves(self._public.windows)
        self._looks: list[Time] = []
        self._looking_regularly = False
        self._last_look: Time = -1
        self._on_the_book: list[LiveOrder] = []
        self._refilled = [0, 0]
        self._offered: dict[tuple[Side, float | None], float] = {}
        self._holding: Side | None = None

    def advance(self, time: Time, recorded: int | None = None) -> None:
        """Play all that is due up to and including `time`. With `recorded`, stop after that many of the script."""
        script, looks = self._script, self._looks
        stop = len(script) if recorded is None else recorded
        while True:
            due = script[self._played].at if self._played < stop else DAY
            if looks and looks[0] <= min(due, time):
                self._look(heappop(looks))
            elif due <= time:
                self.exchange.apply_all((script[self._played],))
                self._played += 1
                self._hold_quote(due)
            else:
                break
        self.exchange.advance(time)

    def send(self, event: Event, recorded: int | None = None) -> Reports:
        """Apply a newcomer's event, after the recorded ones of its time, or after just the first `recorded`."""
        self.advance(event.at, recorded)
        reports = self.exchange.apply(event)
        if reports.invalid or self._every is None:
            return reports
        if type(event) is Order and event.type in CONTINUOUS_TYPES and (order := self.exchange.order(event.id)):
            self._on_the_book.append(order)
            heappush(self._looks, event.at + SECOND - event.at % SECOND)
        self.start_looking(event.at)
        return reports

    def finish(self) -> Journal:
        last = max([self.exchange.now, *self._looks, *(event.at for event in self._script[-1:])])
        self.advance(last)
        return self.exchange.finish()

    def start_looking(self, after: Time) -> None:
        """Have the traders read the next indicator, and go on reading. `send` does this for its own event."""
        if (every := self._every) is None:
            return
        windows = self._public.windows
        wanted = [after + 1]
        if not self._looking_regularly:
            self._looking_regularly = True
            wanted += range(windows.indicators_from, windows.cross_at, every)
            wanted += [*(wave.end - SECOND for wave in self._waves[-3:]), windows.cross_at - SECOND]
        for time in wanted:
            if time > after:
                # Where indicators are far apart, the last one before a deadline has to do.
                found = windows.next_indicator(time) or windows.next_indicator(windows.cross_at - windows.full_every)
                if found and found > after:
                    heappush(self._looks, found)

    def _look(self, time: Time) -> None:
        if time == self._last_look:
            return
        self._last_look, traders = time, self._traders
        indicator = self._public.indicator(time)
        if not self._public.is_trading:
            return
        recorded = self._baseline.indicator(time)
        if indicator:
            traders.read(indicator, recorded.signed_imbalance)
        # What newcomers have traded is on the tape. It moves the quote as the same shares in the imbalance would.
        traded = [sum(order.filled for order in self._on_the_book if order.side is side) for side in SIDES]
        traders.priced_in = traded[1] - traded[0]
        if recorded.bid and recorded.ask:
            self._move_quote(time, (recorded.bid, recorded.ask), swept=traded != self._refilled)
        self._refill(time, traded)
        if indicator and time < self._public.windows.io_ends:
            self._offset(time)

    def _move_quote(self, time: Time, recorded: tuple[int, int], *, swept: bool) -> None:
        traders, stock = self._traders, self.stock
        move = traders.quote_move
        bid, ask = quote = on_tick(recorded[0] + move), on_tick(recorded[1] + move)
        self._holding = None if quote == recorded or bid >= ask else side_of(move)
        if self._holding is None and not swept:
            for order in traders.quoting:
                traders.withdraw(time, order)
            traders.quote = recorded
        elif quote != traders.quote or not all(order and order.left for order in traders.quoting):
            shares = [
                stock.size((_HOLDING_SIZE if side is self._holding else QUOTE_SIZE) * stock.paired) for side in SIDES
            ]
            traders.requote(time, quote if bid < ask else recorded, (shares[0], shares[1]), self._most_taken)

    def _hold_quote(self, time: Time) -> None:
        """Post the moved side of the quote again once recorded orders, priced for the old quote, have used it up."""
        side, traders = self._holding, self._traders
        if side is not None and (held := traders.quoting[side]) and not held.left and self._public.is_trading:
            traders.post_quote(time, side, self.stock.size(_HOLDING_SIZE * self.stock.paired), self._most_taken)

    @property
    def _most_taken(self) -> int:
        return round(_MOST_TAKEN * self.stock.paired)

    def _refill(self, time: Time, traded: list[int]) -> None:
        traders, stock = self._traders, self.stock
        for taker in SIDES:
            shares = min(traded[taker] - self._refilled[taker], DEPTH * stock.paired) * _REFILLED / len(_REFILL_PLACES)
            for place in _REFILL_PLACES if shares >= 1 else ():
                price = stock.behind(taker.other, traders.quote[taker.other], place * DEPTH_REACH)
                traders.enter(time, taker.other, OrderType.LIMIT, stock.size(shares), price)
        self._refilled = traded

    def _offset(self, time: Time) -> None:
        """Bring what is offered at each place up to what the model would have offered by now."""
        traders = self._traders
        imbalance, side, until = abs(traders.imbalance), side_of(traders.imbalance).other, time + SECOND
        behind = imbalance * laws.offered_by(self._waves, until, asks_concession=True)
        wanted: dict[float | None, float] = {
            None: imbalance * laws.offered_by(self._waves, until, asks_concession=False)
        }
        wanted |= {place: behind * (place - nearer) for nearer, place in pairwise((0, *_PLACES))}
        # Takers are paid for the whole imbalance, so these ask no less than the recorded ones on the same side did.
        cut_off = min(time, self._public.windows.market_ends)
        recorded = max(SIGN[side] * self._baseline.indicator(cut_off).signed_imbalance, 0)
        pressure = (imbalance + recorded) / self.stock.paired
        for place, shares in wanted.items():
            offered = self._offered.get((side, place), 0)
            if shares - offered >= max(_LEAST_TOP_UP * offered, imbalance / 100, self.stock.paired * _LEAST_ORDER):
                self._offered[side, place] = shares
                kind = OrderType.IO if place is None else OrderType.LOC
                traders.offset(time, side, kind, shares - offered, place, pressure)
