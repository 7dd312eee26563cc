"""What more orders would do to the close, found by replaying the scenario with them."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, field

from msgspec.structs import replace

from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.auction.pricing import PricingStep
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.cross import QUEUE_ORDER, QUEUE_SHARES
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.orders import SIDES, SIGN, Order, OrderType, Status
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price, divide_half_up, dollars, midpoint
from crosslens.core.exchange.model.reasons import TRADED
from crosslens.core.exchange.model.scenario import Scenario, unused_id

MY_PREFIX = "my"


@dataclass(frozen=True, slots=True)
class Close:
    """The official close and the shares crossed. `at_threshold` is set where the threshold held the price."""

    price: Price | None
    shares: int
    at_threshold: bool = False

    @staticmethod
    def of(journal: Journal) -> "Close":
        official, cross = journal.record.official_close, journal.closing_cross
        held = cross is not None and cross.decided_by is PricingStep.THRESHOLD
        return Close(official.price if official else None, cross.shares if cross else 0, held)


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one order. `value` is the sum of price times shares, and `ahead` its place in the queue."""

    order: Order
    status: Status
    size: int
    filled: int
    value: int
    crossed: int
    ahead: int | None
    midpoint: Price | None
    on_entry: str
    reason: str
    rule: str
    reason_name: str
    held_at: Price | None = None  # Where the short-sale price test holds it on entry.

    @property
    def average_price(self) -> Price | None:
        return divide_half_up(self.value, self.filled) if self.filled else None

    def cost_against(self, benchmark: Price | None) -> int | None:
        """In $0.0001. Positive where the fills are worse than the benchmark: dearer buys or cheaper sells."""
        return None if benchmark is None else -SIGN[self.order.side] * (self.value - benchmark * self.filled)


@dataclass(frozen=True, slots=True)
class WhatIf:
    """`on_entry` is the book just after the last order went in. `runs_out` is set if they reach the book's end."""

    without: Close
    with_orders: Close
    outcomes: tuple[Outcome, ...]
    on_entry: AuctionBook = field(compare=False, repr=False)
    runs_out: bool = False

    @staticmethod
    def of(journal: Journal, events: Sequence[int], without: Close) -> "WhatIf":
        """Read from a journal in which these events are the orders."""
        outcomes = tuple(outcome_of(journal, event) for event in events)
        on_entry = Snapshot(journal, max((each.order.at for each in outcomes), default=0)).live
        runs_out = any(_runs_out(each, journal, on_entry, without) for each in outcomes)
        return WhatIf(without, Close.of(journal), outcomes, on_entry, runs_out)

    @property
    def move(self) -> Price | None:
        before, after = self.without.price, self.with_orders.price
        return None if before is None or after is None else after - before

    @property
    def impact_basis_points(self) -> float | None:
        return None if self.move is None or not self.without.price else self.move * BASIS_POINTS / self.without.price

    @property
    def shares(self) -> int:
        return sum(outcome.size for outcome in self.outcomes)

    @property
    def filled(self) -> int:
        return sum(outcome.filled for outcome in self.outcomes)

    @property
    def average_price(self) -> Price | None:
        """None where buys and sells are mixed, as an average of those would mean nothing."""
        one_sided = len({outcome.order.side for outcome in self.outcomes}) == 1
        return (
            divide_half_up(sum(each.value for each in self.outcomes), self.filled)
            if self.filled and one_sided
            else None
        )

    @property
    def share_of_cross(self) -> float | None:
        """Of the side on which the orders fill more. Each crossed share has a buyer and a seller."""
        own = max(sum(each.crossed for each in self.outcomes if each.order.side is side) for side in SIDES)
        return own / self.with_orders.shares if self.with_orders.shares else None

    @property
    def cost_against_close(self) -> int | None:
        """Against the close as it would be without the orders."""
        return _total([outcome.cost_against(self.without.price) for outcome in self.outcomes])

    @property
    def cost_against_midpoint(self) -> int | None:
        return _total([outcome.cost_against(outcome.midpoint) for outcome in self.outcomes])


def _runs_out(outcome: Outcome, journal: Journal, on_entry: AuctionBook, without: Close) -> bool:
    """Whether the order takes the other side to its last price, past which more shares would move nothing."""
    order, cross, is_left = outcome.order, journal.closing_cross, outcome.filled < outcome.size
    if outcome.status is Status.REJECTED:
        return False
    if order.type is OrderType.MARKET:
        return is_left and not (on_entry.bid if order.side else on_entry.ask)
    if cross is None or cross.price is None:
        return False
    other = cross.auction_book.interest.curves[order.side.other]
    pushes = outcome.ahead is not None and (is_left or cross.price != without.price)
    return pushes and other.willing(cross.price) >= other.totals[-1]


def _total(costs: list[int | None]) -> int | None:
    return None if None in costs else sum(cost or 0 for cost in costs)


def ids_in_use(scenario: Scenario) -> set[str]:
    """Those that could clash with an id of the user's, a cancel's included."""
    return {name for event in scenario.events if (name := getattr(event, "id", "")).startswith(MY_PREFIX)}


def named(scenario: Scenario, orders: Sequence[Order], in_use: Set[str] | None = None) -> list[Order]:
    """The orders as the user's own, each with an id of its own. `in_use` saves a pass over the scenario."""
    taken = set(ids_in_use(scenario) if in_use is None else in_use)
    result = []
    for order in orders:
        result.append(replace(order, id=unused_id(taken, MY_PREFIX), mine=True))
        taken.add(result[-1].id)
    return result


def what_if(scenario: Scenario, orders: Sequence[Order], without: Close | None = None) -> WhatIf:
    """`without` saves a replay where the scenario's own close is already known."""
    orders = named(scenario, orders)
    journal = play(scenario.adding(*orders), every_indicator=False)
    without = without or Close.of(play(scenario, every_indicator=False))
    return WhatIf.of(journal, [_index_of(journal.scenario, order) for order in orders], without)


def what_if_instead(scenario: Scenario, event: int, order: Order) -> WhatIf:
    """With `order` in the very place of the one at `event`, against the close with neither."""
    without = Close.of(play(scenario.spliced(event), every_indicator=False))
    return WhatIf.of(play(scenario.spliced(event, order), every_indicator=False), [event], without)


def outcome_of(journal: Journal, event: int) -> Outcome:
    state, cross = journal.order_state(event), journal.closing_cross
    order, crossed, ahead = state.order, 0, None
    if cross:
        queue = cross.queues[order.side]
        rows = (queue[:, QUEUE_ORDER] == event).nonzero()[0]
        if len(rows):
            ahead = int(queue[: rows[0], QUEUE_SHARES].sum())
            crossed = cross.filled(order.side, event)
    # A moment earlier, so that the order's own effect on the quote is not in its benchmark.
    bid, ask = journal.depth_at(order.at - 1).quote()
    if not (bid and ask):
        bid, ask = journal.depth_at(order.at).quote()
    held = journal.short_hold(event, journal.order(event).at)
    return Outcome(
        order=order,
        status=state.status,
        size=state.size,
        filled=state.filled,
        value=sum(price * shares for price, shares in journal.fills(event)),
        crossed=crossed,
        ahead=ahead,
        midpoint=midpoint(bid, ask) if bid and ask else None,
        on_entry=_entry_words(journal, event, order),
        reason=state.text,
        rule=state.rule,
        reason_name=state.reason.name,
        held_at=held[0] if held else None,
    )


def _entry_words(journal: Journal, event: int, order: Order) -> str:
    """What the exchange said at once, with a run of trades told as one."""
    entries = [journal.entry(row) for row in journal.order_rows(event, order.at).tolist()]
    words, fills = [entry.text for entry in entries if entry.reason is not TRADED], journal.fills(event, order.at)
    if any(entry.reason is TRADED for entry in entries):
        first, last, average = fills[0][0], fills[-1][0], journal.average_price(event, order.at)
        prices = (
            dollars(first) if first == last else f"{dollars(first)} to {dollars(last)}, {dollars(average)} on average"
        )
        words.insert(1, f"Traded {sum(shares for _, shares in fills):,} at {prices}.")
    return " ".join(words)


def close_without_own_orders(scenario: Scenario) -> Close:
    return Close.of(play(scenario.without_order(*scenario.own_order_ids()), every_indicator=False))


def _index_of(scenario: Scenario, order: Order) -> int:
    latest = range(scenario.count_until(order.at) - 1, -1, -1)
    return next(index for index in latest if scenario.events[index] is order)
