"""What a seat has traded, and how far that meets its mandate."""

from msgspec import Struct

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import CLOSING_TYPES, SIDES, SIGN, Order, Side
from crosslens.core.exchange.model.prices import Price, divide_half_up, dollars
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.exchange.views.view import View
from crosslens.core.teaching.classroom.cards import Card, Role, past_tense, signed


class Fill(Struct, frozen=True):
    side: Side
    price: Price
    shares: int


def fills_of(journal: Journal, name: str) -> list[Fill]:
    return [
        Fill(journal.order(event).side, price, shares)
        for event in journal.events_of(name)
        for price, shares in journal.fills(event)
    ]


def position_after(fills: list[Fill]) -> int:
    return sum(signed(fill.side, fill.shares) for fill in fills)


def average_of(fills: list[Fill]) -> Price:
    return divide_half_up(sum(fill.price * fill.shares for fill in fills), sum(fill.shares for fill in fills))


def trades_in_words(fills: list[Fill]) -> str:
    """Such as `bought 500 shares at $10.02`."""
    parts = []
    for side in SIDES:
        if own := [fill for fill in fills if fill.side is side]:
            shares, average = sum(fill.shares for fill in own), average_of(own)
            at = "at" if all(fill.price == average for fill in own) else "at an average of"
            parts.append(f"{past_tense(side)} {counted(shares, 'share')} {at} {dollars(average)}")
    return " and ".join(parts) or "traded nothing"


def last_indicator(journal: Journal, time: Time) -> Indicator | None:
    """The latest indicator that the public had by `time`, even in a journal that left most of them out."""
    windows, count = journal.schedule.close, journal.indicator_count(time)
    kept = journal.record.indicators[count - 1] if count else None
    due = min(time, windows.cross_at - 1)
    if due < windows.indicators_from:
        return kept
    early = due < windows.full_from
    due -= (
        (due - windows.indicators_from) % windows.early_every
        if early
        else (due - windows.full_from) % windows.full_every
    )
    if kept and kept.at >= due:
        return kept
    state = journal.state_at(due - 1)
    if state.halt or (state.disruption and state.disruption.procedure is Procedure.SECONDARY):
        stopped = state.halt.since if state.halt else state.disruption.at if state.disruption else due
        before = last_indicator(journal, min(stopped, due - 1))
        return kept if kept and (before is None or kept.at > before.at) else before
    return Snapshot(journal, due - 1).live.indicator(due, early=early)


class SparseView(View):
    """A view of a replay that publishes only the indicators that the rules need."""

    @property
    def indicator(self) -> Indicator | None:
        if self.awaits_quoting:
            return None  # The seat had none to answer, so neither has par.
        return last_indicator(self._journal, self.time)


def counts_as_offer(order: Order, shown: Indicator | None, card: Card) -> bool:
    """Whether an order answers the indicator that was on show when it was sent. With no imbalance, either side does."""
    if shown is None or order.type not in CLOSING_TYPES or signed(order.side, shown.signed_imbalance) > 0:
        return False
    return shown.reference is None or SIGN[order.side] * (order.limit - shown.reference) <= card.reach


def toward_mandate(journal: Journal, name: str, card: Card) -> int:
    """The shares that count so far. They are net, so trading back and forth adds nothing."""
    events = journal.events_of(name)
    if card.role is Role.FUND:
        return sum(journal.order_state(event).filled for event in events)
    if card.role is Role.INFORMED:
        cross = journal.closing_cross
        bought, sold = (sum(cross.filled(side, event) for event in events) if cross else 0 for side in SIDES)
        return abs(bought - sold)
    offered = [0, 0]
    for event in events:
        order = journal.order(event)
        if order.at < card.offer_by and (left := journal.order_state(event, card.offer_by - 1).left):
            offered[order.side] += left * counts_as_offer(order, last_indicator(journal, order.at), card)
    return max(offered)


def mandate_words(card: Card, done: int, needed: int) -> str:
    """What has been done, beside what is needed."""
    if card.role is Role.FUND:
        return f"{past_tense(card.side)} {done:,}, with {needed:,} needed"
    if card.role is Role.PROVIDER:
        return f"offered {done:,} against the imbalance before {short_time(card.offer_by)}, with {needed:,} needed"
    return f"traded a net {done:,} in the cross, with {needed:,} needed"


def progress_line(card: Card, done: int, held: list[Order], *, is_over: bool) -> str:
    """One line on the mandate so far. `held` are the seat's open orders."""
    so_far = f"{'Mandate met: you' if done >= card.needed else 'You'} have {mandate_words(card, done, card.needed)}."
    waiting = [sum(order.shares for order in held if order.side is side) for side in SIDES]
    orders = " and ".join(f"{side.word} {waiting[side]:,}" for side in SIDES if waiting[side])
    if is_over or card.role is Role.PROVIDER or not orders:
        return so_far
    if card.role is Role.INFORMED:
        return f"You have orders to {orders}. A net {card.needed:,} must fill in the cross."
    return f"{so_far} Orders to {orders} are waiting."
