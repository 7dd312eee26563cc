"""One moment as one viewer may see it."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crosslens.core.exchange.book.depth import Ints, Quote
from crosslens.core.exchange.explain.book_view import BookView, Mark, book_view, displayed_part, no_interest, provenance
from crosslens.core.exchange.explain.fills import Queues, queues_of
from crosslens.core.exchange.explain.incidents import Incident, incidents
from crosslens.core.exchange.explain.phase import Phase, phase_of
from crosslens.core.exchange.explain.story import Caption, caption_at, turns_of
from crosslens.core.exchange.explain.timeline import EntryLane, Timetable, known_timetable, lanes_at, whole_timetable
from crosslens.core.exchange.explain.verdict import Advice, Replayed, Tone, objection, verdict
from crosslens.core.exchange.explain.why import Explanation, averaged_fallback, explain
from crosslens.core.exchange.journal.journal import LogEntry
from crosslens.core.exchange.journal.record import AT, EVENT
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import Cancel, Modify, Procedure, event_time
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.lanes import BOOK
from crosslens.core.exchange.model.lesson import Bookmark
from crosslens.core.exchange.model.orders import BUY, SELL, Order, Side
from crosslens.core.exchange.model.outcomes import CrossKind, Fallback, Source
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import Origin, Security
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.halts import awaits_quoting
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.exchange.trading.preview import entry_ruling
from crosslens.core.exchange.views.index import index_of, named_events, own_events, rows_told_to
from crosslens.core.exchange.views.lists import Listing, Orders, Trade
from crosslens.core.exchange.views.past import (
    Arrival,
    MakeUp,
    Moment,
    Stop,
    largest_arrivals,
    make_up,
    moment_of,
    stops_until,
)
from crosslens.core.exchange.views.viewer import EVERYTHING, Viewer

_UNTIL_REVEALED = "Hidden until the answer is revealed."
_NOT_IN_A_FEED = "A feed gives only totals, not the orders behind them. Type an order to see its cost and fill."
_NOT_PUBLIC = "The public cannot see this. Turn off Market View to reveal the book."


@dataclass(frozen=True, slots=True)
class Day:
    """The settings that anyone may know. A `published` day comes from a market-data file."""

    symbol: str
    title: str
    rules: str
    previous_close: Price | None
    close: Time
    round_lot: int
    origin: Origin
    published: bool
    is_etp: bool
    is_typed: bool = False  # Read off a screen, so a price that it lacks is unknown and not absent.


@dataclass(frozen=True, slots=True)
class CrossResult:
    """What a cross traded. `kind` is None for a print in a market-data file, and `price` if nothing crossed."""

    kind: CrossKind | None
    at: Time
    price: Price | None
    shares: int


@dataclass(frozen=True, slots=True)
class ClosingPrice:
    """The official close and where it came from."""

    price: Price | None
    source: Source


@dataclass(frozen=True, slots=True)
class Unmatched:
    """At `price`, `paired` shares match, and `shares` more on one side do not."""

    price: Price
    paired: int
    shares: int
    side: Side


class View:
    """What a viewer may know at one moment. It is an allow-list: what has no accessor here cannot be seen.

    Each figure is worked out when first asked for. One that the viewer may not see is None or empty.
    """

    def __init__(self, snapshot: Snapshot, viewer: Viewer = EVERYTHING) -> None:
        self._snapshot, self._journal, self._index = snapshot, snapshot.journal, index_of(snapshot.journal, viewer)
        self._inside = viewer.insider and snapshot.journal.published is None
        self._asked = viewer.facing_question
        self._sees_all = self._inside and not self._asked
        self.viewer, self.time = viewer, snapshot.time
        # Tokens for caches. `source` stays while the journal and the viewer do, and `version` until the journal grows.
        self.source, self.version = self._index.source, self._index.version

    # The day and its timetable

    @cached_property
    def day(self) -> Day:
        each, real = self._journal.settings, self._journal.published
        lot, is_etp = self._journal.schedule.round_lot, each.security is Security.ETP
        known = each.symbol, each.title, each.rules, each.previous_close, each.close, lot, each.origin
        return Day(*known, real is not None, is_etp, is_typed=bool(real and real.is_typed))

    @cached_property
    def phase(self) -> Phase:
        """The name of the phase, the next cut-off and cross, and any procedure in force."""
        return phase_of(self._snapshot)

    @property
    def opened(self) -> bool:
        return self._snapshot.state.opened

    @property
    def closed(self) -> bool:
        return self._snapshot.state.closed

    @property
    def halted(self) -> bool:
        """Whether trading is halted, paused or suspended."""
        return self._snapshot.state.halt is not None

    @property
    def awaits_quoting(self) -> bool:
        """Whether the stock is halted, with no indicator until a quoting period begins."""
        return awaits_quoting(self._snapshot.schedule, self._snapshot.state.halt)

    @property
    def contingency(self) -> Procedure | None:
        """The contingency procedure that has been declared."""
        disruption = self._snapshot.state.disruption
        return disruption.procedure if disruption else None

    @property
    def windows(self) -> Windows:
        """The cut-offs and indicator times of the next scheduled cross."""
        return self._snapshot.windows

    @property
    def entry_lanes(self) -> list[EntryLane]:
        """When each order type may be entered, and when orders may be cancelled."""
        return lanes_at(self._snapshot)

    @property
    def timetable(self) -> Timetable:
        """The stretches of the day worth drawing. Future halts are included only for a viewer who sees everything."""
        if self._sees_all:
            return self._index.remember("timetable", lambda: whole_timetable(self._journal))
        return known_timetable(self._snapshot)

    @property
    def bookmarks(self) -> list[Bookmark]:
        """The author's marks. Their names may tell what happens, so others get each only once it is reached."""
        return [mark for mark in self._journal.settings.bookmarks if self._sees_all or mark.at <= self.time]

    @property
    def incidents(self) -> list[Incident]:
        """The disruptions, pauses and halts so far."""
        every = self._index.remember("incidents", lambda: incidents(self._journal))
        return [each for each in every if each.at <= self.time]

    @property
    def caption(self) -> Caption | None:
        """The latest turn in the day's story, and why it came."""
        if self._asked:
            return None
        turns = self._index.remember("turns", lambda: turns_of(self._journal, insider=self._inside))
        return caption_at(self._snapshot, turns)

    @property
    def notes(self) -> str:
        """The author's notes. A lesson's might give an answer away, so it has none."""
        settings = self._journal.settings
        return settings.notes.strip() if self._sees_all and not settings.steps else ""

    # Market data

    @property
    def quote(self) -> Quote:
        """Nasdaq's displayed bid and offer. There is none while trading is stopped."""
        return self._snapshot.live.bid, self._snapshot.live.ask

    def displayed(self, side: Side) -> list[tuple[Price, int]]:
        """The displayed shares at each price on one side of the continuous book, best first."""
        depth = displayed_part(self._snapshot.live).depth
        levels = zip(depth.prices[1:-1].tolist(), depth.shares[BOOK + side, 1:-1].tolist(), strict=True)
        return sorted(((price, shares) for price, shares in levels if shares), reverse=not side)

    @property
    def trades(self) -> Sequence[Trade]:
        """The tape so far, oldest first."""
        tape = self._journal.trades_until(self.time)

        def read(place: int) -> Trade:
            at, price, shares, away = tape[place, :4].tolist()
            return Trade(at, price, shares, bool(away))

        return Listing(0 if self._asked else len(tape), read)

    @property
    def indicators(self) -> Sequence[Indicator]:
        """Every indicator published so far, oldest first."""
        return Listing(
            0 if self._asked else self._snapshot.indicator_count, self._journal.record.indicators.__getitem__
        )

    @cached_property
    def indicator_history(self) -> Sequence[Indicator]:
        """Every indicator so far. Before its start, a fitted book gives the real day's instead of its own."""
        real, own = self._journal.settings.history, self.indicators
        if not real or self._asked:
            return own
        count, skipped = bisect_right(real, self.time, key=event_time), bisect_right(own, real[-1].at, key=event_time)
        return Listing(
            count + len(own) - skipped, lambda place: real[place] if place < count else own[place - count + skipped]
        )

    @property
    def indicator(self) -> Indicator | None:
        """The last indicator, unless it is out of date: of an earlier auction, or from before a stop or a failure."""
        snapshot, last = self._snapshot, None if self._asked else self._snapshot.indicator
        if self.contingency is Procedure.SECONDARY and self.opened:
            return None
        if (real := self._journal.settings.history) and self.time < real[-1].at:
            # A fitted book matches only the last of the real indicators.
            return self.indicator_history[-1] if self.indicator_history else None
        if last is None or self._journal.published or snapshot.cross:
            return last
        if snapshot.state.halt and last.at <= snapshot.state.halt.since:
            return None
        return last if last.cross is snapshot.live.parameters.auction else None

    @property
    def extended_indicator(self) -> Indicator | None:
        """The last indicator of the Extended Trading Close. `indicators` has none of these."""
        return None if self._asked else self._snapshot.extended_indicator

    @property
    def last_real_indicator(self) -> Indicator | None:
        """The indicator that a fitted book was fitted to, as it was published or typed. None before its time."""
        real = self._journal.settings.history
        return real[-1] if real and real[-1].at <= self.time and not self._asked else None

    @cached_property
    def cross(self) -> CrossResult | None:
        """The cross on show: the close from then on, or another for a minute or until the next indicator."""
        if self._asked:
            return None
        if cross := self._snapshot.cross:
            return CrossResult(cross.kind, cross.at, cross.price, cross.shares)
        printed = self._snapshot.printed
        return CrossResult(None, printed.at, printed.price, printed.shares) if printed else None

    @property
    def official_close(self) -> ClosingPrice | None:
        close = None if self._asked else self._snapshot.official_close
        return ClosingPrice(close.price, close.source) if close else None

    @cached_property
    def average(self) -> Fallback | None:
        """The T-WAM or VWAP that sets the close as things stand, with its samples."""
        # Until the close, whether an ETP will need its T-WAM depends on the on-close book.
        is_known = self._inside or self.official_close or self.contingency
        return averaged_fallback(self._snapshot) if is_known and not self._asked else None

    # Orders and the log

    @cached_property
    def own_orders(self) -> Orders:
        """The viewer's own orders."""
        snapshot, events = self._snapshot, own_events(self._journal, self.viewer)
        if len(events) and not self._inside:
            # An IO order follows hidden orders too, so its owner is shown the price that the displayed book gives it.
            snapshot = Snapshot(self._journal, self.time, displayed_part(snapshot.live).depth)
        return Orders(snapshot, self.viewer, "own", events)

    @cached_property
    def orders(self) -> Orders:
        """Every order that the viewer may see: all of them for an insider, and otherwise its own."""
        return (
            Orders(self._snapshot, self.viewer, "all", self._journal.order_events) if self._inside else self.own_orders
        )

    @property
    def orders_before_cross(self) -> Orders:
        """`orders` as they stood just before the cross on show, or now if there is none."""
        cross = self.cross
        return View(Snapshot(self._journal, cross.at - 1), self.viewer).orders if cross else self.orders

    @property
    def named_orders(self) -> Orders:
        """The visible orders that have a named sender. Anyone but an insider gets only its own."""
        if not self._inside:
            return self.own_orders
        return Orders(self._snapshot, self.viewer, "named", named_events(self._journal, self.viewer))

    @property
    def named_log(self) -> Sequence[LogEntry]:
        """The log lines about orders with a named sender. A viewer who does not see everything gets only its own."""
        if not self._sees_all:
            return self.own_log
        events = self._journal.record.log[: self._journal.log_count(self.time), EVENT]
        rows = np.flatnonzero(np.isin(events, named_events(self._journal, self.viewer)))
        return Listing(len(rows), lambda place: self._journal.entry(int(rows[place])))

    @property
    def own_log(self) -> Sequence[LogEntry]:
        """What the exchange has told the market, and told this viewer of its own orders and requests."""
        rows = rows_told_to(self._journal, self.viewer)
        count = 0 if self._asked else int(rows.searchsorted(self._journal.log_count(self.time)))
        return Listing(count, lambda place: self._journal.entry(int(rows[place])))

    @property
    def log(self) -> Sequence[LogEntry]:
        """Every line of the log that the viewer may see, oldest first."""
        return Listing(self._journal.log_count(self.time), self._journal.entry) if self._sees_all else self.own_log

    def activity(self, edges: Ints) -> Ints:
        """Count what has happened between each of these times and the next. Only an insider may know it."""
        times = self._journal.record.log[: self._journal.log_count(self.time) if self._inside else 0, AT]
        return np.diff(times.searchsorted(edges[1:], "right"), prepend=0)

    def advice(self, orders: Sequence[Order], replayed: Sequence[Replayed] = ()) -> Advice | None:
        """What the exchange would say to orders sent now, as far as the viewer can know."""
        return None if self._asked else verdict(self._snapshot, orders, replayed, public=not self._inside)

    def objection(self, request: Cancel | Modify) -> Advice | None:
        """Why a cancel or a change would be refused now. An order that the viewer may not see is an unknown one."""
        place, event = self.orders.place_of(request.id), self._journal.find_order(request.id)
        if place is None or event is None:
            return Advice(reasons.UNKNOWN_ORDER.sentence(None), reasons.UNKNOWN_ORDER.rule(None), Tone.REFUSED)
        return objection(self._snapshot, self._snapshot.order_state(event), request)

    def working_price(self, order: Order) -> Price | None:
        """The price at which a priced order would work if sent now. It can follow hidden orders."""
        return (entry_ruling(self._snapshot, order)[1] or order.price) if self._sees_all and order.price else None

    # The auction

    def book(self, *, with_book: bool = True) -> BookView:
        """Supply and demand: of every order for an insider, and otherwise of the displayed book."""
        book = book_view(self._snapshot, with_book=with_book, public=not self._inside)
        if self.viewer.without_curves:
            book = replace(book, interest=no_interest(self._snapshot))
        return replace(book, marks={}, centre=None, shares=0, in_figures=False) if self._asked else book

    @property
    def auction(self) -> CrossKind:
        """The kind of cross that `book` is about."""
        return self._snapshot.auction_book.parameters.kind

    @property
    def provenance(self) -> str:
        """A caption for a drawing of `book`, where that could be mistaken for the whole or the real book."""
        return provenance(self._snapshot, public=not self._inside)

    def explanation(self, mark: Mark = Mark.NEAR) -> Explanation | None:
        """Why one of the three prices, or the result on show, is what it is."""
        return explain(self._snapshot, mark) if self._sees_all else None

    @cached_property
    def queues(self) -> Queues | None:
        """Who filled in the cross on show, and in what order."""
        cross = self._snapshot.cross
        return queues_of(self._journal, cross) if self._sees_all and cross and cross.shares else None

    @property
    def unmatched(self) -> Unmatched | None:
        """What an indicator would say of the book now, or what the cross on show left at its price."""
        if not self._sees_all:
            return None
        if cross := self._snapshot.cross:
            if not cross.price or not cross.shares:
                return None
            buy, sell = cross.willing(BUY), cross.willing(SELL)
            return Unmatched(cross.price, cross.shares, abs(buy - sell), SELL if sell > buy else BUY)
        now = self._snapshot.live.reference
        if now.price is None or now.side is None:
            return None
        return Unmatched(now.price, now.shares, now.imbalance, now.side)

    def make_up(self, price: Price, time: Time, *, with_book: bool = True) -> tuple[MakeUp, MakeUp] | None:
        """The shares to buy and to sell at a price, by kind of order, now or at an earlier time."""
        if not self._sees_all:
            return None
        then = self._snapshot if time >= self.time else Snapshot(self._journal, time)
        book, interest = then.auction_book, book_view(then, with_book=with_book).interest
        return make_up(book, interest, BUY, price), make_up(book, interest, SELL, price)

    # The day so far

    @property
    def book_starts(self) -> Time:
        """When the book starts to mean something. A fitted book says nothing of the time before its indicator."""
        real = self._journal.settings.history
        return real[-1].at if real else 0

    def moment(self, time: Time) -> Moment:
        """The book at an earlier time. A later time gives the book now."""
        then = self._snapshot if time >= self.time else Snapshot(self._journal, time)
        return moment_of(then, public=not self._sees_all)

    def arrivals(self, after: Time, until: Time) -> tuple[Arrival, ...]:
        """The largest order on each side that joined a cross between two times so far."""
        return largest_arrivals(self._journal, after, min(until, self.time)) if self._sees_all else ()

    def standing_arrivals(self, after: Time) -> tuple[Arrival, ...]:
        """The same since a time, but of the orders that still wait, each with the shares that it has left."""
        return largest_arrivals(self._journal, after, self.time, standing=True) if self._sees_all else ()

    @cached_property
    def stops(self) -> list[Stop]:
        """The halts, pauses and outages so far."""
        return stops_until(self._journal, self.time)

    def windows_at(self, time: Time) -> Windows:
        """The cut-offs of the scheduled cross that was next at an earlier time."""
        schedule = self._journal.schedule
        return schedule.close if self._journal.state_at(min(time, self.time)).opened else schedule.open

    # What to say in place of something withheld

    @property
    def why_concealed(self) -> str:
        """Why even public figures are withheld. Empty if they are not."""
        return _UNTIL_REVEALED if self._asked else ""

    @property
    def why_hidden(self) -> str:
        """Why figures that need the whole book are withheld. Empty if they are not."""
        return self.why_concealed or ("" if self._inside else _NOT_IN_A_FEED if self.day.published else _NOT_PUBLIC)

    @property
    def why_unlisted(self) -> str:
        """Why other people's orders are withheld. Empty if they are not."""
        return "" if self._inside else "Market View lists only your own orders."
