"""The close and the fills with more orders, found by pricing the cross again wherever that equals a replay."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace

from crosslens.core.exchange.auction.allocation import Place, queue, working_price
from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.auction.pricing import PricingStep
from crosslens.core.exchange.book.depth import CHANGE_FIELDS
from crosslens.core.exchange.book.growing_table import as_rows
from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.engine import Exchange, collector_paused, play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import AwayQuote, AwayTrade, Cancel, Event, Modify
from crosslens.core.exchange.model.lanes import IO, NOWHERE, ON_CLOSE
from crosslens.core.exchange.model.orders import (
    CLOSING_TYPES,
    SIDES,
    Order,
    OrderType,
    Short,
    Side,
    Status,
    reaches,
    real_price,
)
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import OPEN
from crosslens.core.exchange.model.trading_state import Reference, TradingState
from crosslens.core.exchange.rules.late import late_cap
from crosslens.core.exchange.rules.validity import why_invalid
from crosslens.core.whatif.replay import Close, what_if

_ORDINARY_EVENTS = frozenset({Order, Cancel, Modify, AwayTrade, AwayQuote})


@dataclass(frozen=True, slots=True)
class PricedClose:
    """The close, and for each added order its shares filled and whether it was rejected. `replayed` tells how."""

    close: Close
    filled: tuple[int, ...]
    rejected: tuple[bool, ...]
    replayed: bool


class ClosePricer:
    """Answers many what-ifs about one scenario, each exactly as a replay would.

    An on-close order never touches the continuous book. It changes other orders only through the reference prices,
    which cap the late LOC orders. So the day is played once, and each answer prices the references and the cross again.
    It takes a replay for any other kind of order or a tested short sale, on a day with a halt or a disruption, and
    where the cross does not set the close.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        ordinary = _ORDINARY_EVENTS.issuperset(map(type, scenario.events[: scenario.count_until(scenario.close - 1)]))
        with collector_paused():
            self._day = _DayBeforeCross(scenario) if ordinary else None

    @cached_property
    def without(self) -> Close:
        """The close with no order added."""
        priced = self._day and self._day.cross_with(())
        return priced.close if priced else Close.of(play(self._scenario, every_indicator=False))

    def price(self, orders: Sequence[Order]) -> PricedClose:
        """The close with these orders added, each after the events that share its time."""
        if self._day and (priced := self._day.cross_with(orders)):
            return priced
        result = what_if(self._scenario, orders, self.without)
        filled = tuple(outcome.filled for outcome in result.outcomes)
        rejected = tuple(outcome.status is Status.REJECTED for outcome in result.outcomes)
        return PricedClose(result.with_orders, filled, rejected, replayed=True)


class _DayBeforeCross:
    """A day with no halt, played to the instant before its Closing Cross."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        exchange = Exchange(scenario.settings, every_indicator=False)
        market = exchange.market
        self._validator, self._schedule = market.validator, market.schedule
        self._sequences = _play_until_cross(exchange, scenario)
        self._references, self._short_sale_test = market.state.references, market.state.short_sale_test
        # An indicator comes before the events that share its time.
        self._reference_books = [Snapshot(exchange.journal, each.at - 1).live for each in self._references]
        self._book = market.auction_book()

        late = self._late_orders()
        self._can_recap = late is not None
        self._late: dict[tuple[object, ...], list[int]] = defaultdict(list)  # The events of orders ruled on alike.
        for event, order in (late or {}).items():
            self._late[order.side, order.price, order.late, order.display].append(event)
        self._levels: dict[tuple[Side, Price | None], list[LiveOrder]] = defaultdict(list)
        for live in (*market.book.orders.values(), *market.waiting.in_lanes(ON_CLOSE, IO)):
            if not late or live.index not in late:
                self._levels[live.side, self._working_price(live)].append(live)

        self._late_shares = [sum(self._order(event).shares for event in alike) for alike in self._late.values()]
        self._own_caps = _caps(self._references)
        self._book = _adding(self._book, self._late_blocks(self._references), sign=-1)
        self._recapped: dict[tuple[Price | None, ...], tuple[AuctionBook, list[LiveOrder]]] = {}

    def cross_with(self, orders: Sequence[Order]) -> PricedClose | None:
        """None where only a replay can tell."""
        if not all(map(self._is_plain_on_close, orders)):
            return None
        references = self._references_with(orders)
        if references is None:
            return None
        caps = _caps(references)
        if caps != self._own_caps and not self._can_recap:
            return None
        if caps not in self._recapped:
            blocks = self._late_blocks(references)
            self._recapped[caps] = _adding(self._book, blocks), blocks
        book, blocks = self._recapped[caps]
        added = [self._admit(order, self._scenario.count_until(order.at), references) for order in orders]
        book = _adding(book, added)
        near = book.near
        if near.price is None or (self._schedule.uses_etp_fallbacks and near.shares < self._schedule.round_lot):
            return None
        close = Close(near.price, near.shares, near.decided_by is PricingStep.THRESHOLD)
        in_time_order = sorted(added, key=lambda live: live.order.at)
        filled = tuple(self._fill(live, book, in_time_order, blocks, references) for live in added)
        return PricedClose(close, filled, tuple(live.lane == NOWHERE for live in added), replayed=False)

    def _is_plain_on_close(self, order: Order) -> bool:
        """An order before 09:30 is not, as it can give the day an open."""
        plain = order.type in CLOSING_TYPES and not order.special and order.at >= OPEN and not self._is_tested(order)
        return plain and not why_invalid(order, OPEN, (), self._scenario.settings)

    def _is_tested(self, order: Order) -> bool:
        """Whether the short-sale test may move it, which only the exchange works out."""
        return self._short_sale_test and order.short is Short.TESTED

    def _late_orders(self) -> dict[int, Order] | None:
        """The late LOC orders by event. None if a cap could reach anything else: a flagged order or a correction."""
        scenario, windows = self._scenario, self._schedule.close
        start, stop = (scenario.count_until(time - 1) for time in (windows.limit_ends, windows.cross_at))
        late, named, repriced = {}, set(), set()
        for index, event in enumerate(scenario.events[start:stop], start):
            if isinstance(event, Order):
                if event.special and (event.special.cross or event.type is OrderType.LOC):
                    return None
                if event.type is OrderType.LOC and event.at < windows.late_ends:
                    if self._is_tested(event):
                        return None
                    late[index] = event
            elif isinstance(event, Cancel | Modify):
                named.add(event.id)
                if isinstance(event, Modify) and event.price:
                    repriced.add(event.id)
        if any(order.id in named for order in late.values()):
            return None
        if repriced and any(
            isinstance(event, Order)
            and event.id in repriced
            and (event.type is OrderType.LOC or event.attributes.cross)
            for event in scenario.events
        ):
            return None
        return late

    def _references_with(self, orders: Sequence[Order]) -> tuple[Reference, ...] | None:
        """The reference prices with these orders in. None if late orders come before one, and so help to set it."""
        windows = self._schedule.close
        if windows.limit_ends == windows.late_ends:
            return self._references  # No order is held to them.
        if any(reference.at > windows.limit_ends for reference in self._references):
            return None
        references = []
        for reference, book in zip(self._references, self._reference_books, strict=True):
            earlier = [self._admit(order, 0, ()) for order in orders if order.at < reference.at]
            if earlier and reference not in self._scenario.references:
                references.append(
                    Reference.of(_adding(book, earlier).indicator(reference.at, early=True), reference.at)
                )
            else:
                references.append(reference)
        return tuple(references)

    def _admit(self, order: Order, event: int, references: tuple[Reference, ...]) -> LiveOrder:
        """The order as the exchange would hold it, had it come just before that event."""
        ruling, _ = self._validator.rule_on(order, order.limit, TradingState(references=references), self._book)
        sequence = self._sequences[min(event, len(self._sequences) - 1)]
        return LiveOrder(event, order, order.side, ruling.lane, order.limit, ruling.price, order.shares, sequence)

    def _late_blocks(self, references: tuple[Reference, ...]) -> list[LiveOrder]:
        """Each group of like late orders as one order, held to these references."""
        return [
            replace(self._admit(self._order(alike[0]), alike[0], references), left=shares)
            for alike, shares in zip(self._late.values(), self._late_shares, strict=True)
        ]

    def _fill(
        self,
        live: LiveOrder,
        book: AuctionBook,
        added: list[LiveOrder],
        blocks: list[LiveOrder],
        references: tuple[Reference, ...],
    ) -> int:
        """The shares that an added order gets. Only at the last price to trade does its place in the queue matter."""
        side, price, working = live.side, book.near.price, self._working_price(live)
        assert price is not None
        if live.lane == NOWHERE or working is None or not reaches(side, working, price):
            return 0
        curve = book.interest.curves[side]
        if curve.willing(working) <= book.near.shares:
            return live.left
        to_share = book.near.shares - (curve.better(working) if real_price(working) else 0)
        if to_share <= 0:
            return 0

        def is_rival(other: LiveOrder) -> bool:
            return other.lane != NOWHERE and other.side is side and self._working_price(other) == working

        def places(orders: Sequence[LiveOrder]) -> list[Place]:
            return queue(orders, side, price, CrossKind.CLOSE, book.io_caps[side])

        late = [
            self._admit(self._order(event), event, references)
            for alike, block in zip(self._late.values(), blocks, strict=True)
            if is_rival(block)
            for event in alike
        ]
        rank = places([live])[0][:3]
        ahead = sum(place[3] for place in places([*self._levels[side, working], *late]) if place[:3] < rank)
        ahead += sum(other.left for other in added[: added.index(live)] if is_rival(other))
        return min(max(to_share - ahead, 0), live.left)

    def _working_price(self, live: LiveOrder) -> Price | None:
        return working_price(live, CrossKind.CLOSE, self._book.io_caps[live.side])

    def _order(self, event: int) -> Order:
        order = self._scenario.events[event]
        assert isinstance(order, Order)
        return order


def _play_until_cross(exchange: Exchange, scenario: Scenario) -> list[int]:
    """Play all that precedes the cross. Returns a time priority from just before each event, and one from the end."""
    sequences, next_sequence = [], exchange.market.next_sequence

    def stamped(events: Sequence[Event]) -> Iterator[Event]:
        for event in events:
            sequences.append(next_sequence())
            yield event

    # The Opening Cross hands out priorities too, so it must run before the next one is drawn.
    opens, closes = scenario.count_until(OPEN - 1), scenario.count_until(scenario.close - 1)
    for events, until in ((scenario.events[:opens], OPEN), (scenario.events[opens:closes], scenario.close - 1)):
        exchange.apply_all(stamped(events))
        exchange.advance(until)
    return [*sequences, next_sequence()]


def _caps(references: tuple[Reference, ...]) -> tuple[Price | None, ...]:
    return tuple(held[0] if (held := late_cap(side, references, None)) else None for side in SIDES)


def _adding(book: AuctionBook, orders: Sequence[LiveOrder], sign: int = 1) -> AuctionBook:
    """The book with those orders that were accepted, or with a `sign` of -1 without them."""
    changes = [
        field
        for live in orders
        if live.lane != NOWHERE
        for field in (live.lane + live.side, live.price, sign * live.left)
    ]
    return AuctionBook(book.depth.changed(as_rows(changes, CHANGE_FIELDS)), book.parameters)
