"""One live close that seats trade in. It has no clock and no network: its caller says what time it is."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.engine import Exchange, play
from crosslens.core.exchange.explain.timeline import opening_time
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.events import Cancel, Disruption, Halt, Pause, Quoting, Resume
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import CLOSING_TYPES, Order, Status
from crosslens.core.exchange.model.participants import REACTIONS
from crosslens.core.exchange.model.reasons import Kind
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.model.trading_state import HaltKind
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import participant
from crosslens.core.market.simulation.reacted import reacting_market, with_an_end, without_the_user
from crosslens.core.market.simulation.traders import unused_prefix
from crosslens.core.teaching.classroom.limits import MOST_OPEN_ORDERS
from crosslens.core.whatif.expected import reacts

CLASS_RULE = "Class limit"  # Stands where an exchange's answer has its clause.


class Objection(Struct, frozen=True):
    """Why the class, and not the exchange, turns an order away. `name` is stable, as a reason's is."""

    name: str
    text: str


class EntryReport(Struct, frozen=True):
    """Where a seat's order or request stands. A cancel that worked is `cancelled`, and one that did not `rejected`."""

    ref: str
    status: Status
    filled: int
    reason: str
    reason_name: str
    rule: str


@dataclass
class Account:
    """One participant's dealings. `orders` has the id of each order that reached the exchange, by its ref."""

    orders: dict[str, str] = field(default_factory=dict)
    answers: dict[str, EntryReport] = field(default_factory=dict)
    maybe_open: list[str] = field(default_factory=list)


# A game's own rules: given the round and an order with its sender in `by`, why it is not allowed.
Referee = Callable[["Round", Order], Objection | None]


class Round:
    """A day that participants join by name. The market answers them unless the day is a written one.

    `day` is the close as it would go without them. Everything is recorded, so `scenario` replays to the same fills.
    """

    def __init__(self, day: Scenario, referee: Referee | None = None) -> None:
        self.day = replace(with_an_end(without_the_user(day)), steps=(), real_close=None)
        self.without = play(self.day)
        self.start = min(opening_time(self.without), self.day.close - 1)
        self._market = reacting_market(self.day, self.start, react=reacts(self.day))
        self._market.advance(self.start)
        self._referee, self._accounts = referee, dict[str, Account]()
        self._prefix, self._numbers = unused_prefix(self.day.order_ids(), "s"), count(1)
        self.reserved_names = {*REACTIONS, *(getattr(event, "by", "") for event in self.day.events)}

    @property
    def now(self) -> Time:
        return self._market.exchange.now

    @property
    def exchange(self) -> Exchange:
        """For a window to follow. Events go in through the round, so that the market answers them."""
        return self._market.exchange

    @property
    def journal(self) -> Journal:
        return self._market.exchange.journal

    @property
    def scenario(self) -> Scenario:
        """The round so far."""
        return self.journal.scenario

    @property
    def is_over(self) -> bool:
        return self.journal.record.official_close is not None

    def view(self, name: str) -> View:
        return View(Snapshot(self.journal, self.now), participant(name))

    def advance(self, time: Time) -> None:
        self._market.advance(max(time, self.now))

    def inject(self, event: Halt | Pause | Quoting | Resume | Disruption) -> None:
        """Apply the trainer's event now. Raises InputError if it is invalid or could have no effect."""
        start = len(self.journal.record.log_table)
        if invalid := self._market.send(replace(event, at=self.now)).invalid:
            raise InputError(invalid.text)
        for entry in map(self.journal.entry, range(start, len(self.journal.record.log_table))):
            if entry.reason.kind is Kind.IGNORED:
                raise InputError(entry.text)

    def account(self, name: str) -> Account:
        if name in self.reserved_names:
            raise InputError(f"the name {quoted(name)} is used by the market. Choose another.")
        return self._accounts.setdefault(name, Account())

    def open_orders(self, name: str) -> list[Order]:
        """A participant's orders that still have shares open, each with only those shares."""
        account, exchange = self.account(name), self._market.exchange
        held = [order for order in map(exchange.order, account.maybe_open) if order and order.left]
        account.maybe_open = [order.order.id for order in held]
        return [replace(order.order, shares=order.left) for order in held]

    def position(self, name: str) -> int:
        """The shares that a participant has bought, less those sold."""
        held = map(self._market.exchange.order, self.account(name).orders.values())
        return sum(-order.filled if order.side else order.filled for order in held if order)

    def read_order(self, name: str, text: str) -> Order | Objection:
        """The order that `text` would send now, or why it would not reach the exchange."""
        if self.is_over:
            return Objection("round_over", "Rejected: the round is over.")
        try:
            order = replace(parse_order(text, self.now), at=self.now, mine=False, by=name)
        except InputError as error:
            return Objection("unreadable", f"Rejected: {error}")
        if len(self.open_orders(name)) >= MOST_OPEN_ORDERS:
            return Objection(
                "too_many_open", f"Rejected: a seat may have {MOST_OPEN_ORDERS} orders open. Cancel one first."
            )
        return (self._referee(self, order) if self._referee else None) or order

    def order(self, name: str, ref: str, text: str) -> EntryReport:
        """Enter an order. A `ref` that has been used gets its first answer again, and enters nothing."""
        account = self.account(name)
        if ref not in account.answers:
            account.answers[ref] = self._enter(account, ref, self.read_order(name, text))
        return account.answers[ref]

    def cancel(self, name: str, ref: str, order_ref: str) -> EntryReport:
        """Cancel the participant's own order that was sent as `order_ref`."""
        account = self.account(name)
        if ref not in account.answers:
            account.answers[ref] = self._cancel(name, ref, account.orders.get(order_ref))
        return account.answers[ref]

    def standing(self, name: str, ref: str) -> EntryReport:
        """Where the order sent as `ref` stands now."""
        account = self.account(name)
        event = self.journal.find_order(account.orders.get(ref, ""))
        if event is None:
            return account.answers[ref]
        state = self.journal.order_state(event)
        text = state.text + (halt_caution(self, state.order) if state.left else "")
        return EntryReport(ref, state.status, state.filled, text, state.reason.name, state.rule)

    def _enter(self, account: Account, ref: str, order: Order | Objection) -> EntryReport:
        if isinstance(order, Objection):
            return _turned_away(ref, order)
        order = replace(order, id=f"{self._prefix}{next(self._numbers)}")
        if invalid := self._market.send(order).invalid:
            return _turned_away(ref, Objection(invalid.reason.name, invalid.text))
        account.orders[ref] = order.id
        account.maybe_open.append(order.id)
        return self.standing(order.by, ref)

    def _cancel(self, name: str, ref: str, order_id: str | None) -> EntryReport:
        if order_id is None:
            return _turned_away(ref, Objection("not_own_order", "Refused: you have sent no such order."))
        if self.is_over:
            return _turned_away(ref, Objection("round_over", "Refused: the round is over."))
        report = self._market.send(Cancel(self.now, order_id, by=name)).to(name)[0]
        status = Status.REJECTED if report.reason.kind.is_refusal else Status.CANCELLED
        return EntryReport(ref, status, report.filled, report.text, report.reason.name, report.rule)


def _turned_away(ref: str, objection: Objection) -> EntryReport:
    return EntryReport(ref, Status.REJECTED, 0, objection.text, objection.name, CLASS_RULE)


def halt_caution(live: Round, order: Order) -> str:
    """A sentence to follow the reason of an order that is waiting while trading is stopped."""
    halt = live.journal.state_at(live.now).halt
    if halt is None or halt.kind is HaltKind.OUTAGE:
        return ""
    if order.type not in CLOSING_TYPES:
        return " Trading is stopped, so it cannot trade now."
    if halt.into_close and halt.ends_in:
        return f" Trading is stopped, so the close is set by the {halt.ends_in.label}."
    return " But trading is stopped: unless it reopens in time, there is no Closing Cross and this will not fill."
