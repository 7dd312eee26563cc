"""A cross step by step: the queues of buyers and sellers, and the stages in which they are matched."""

from dataclasses import dataclass

import numpy as np

from crosslens.core.exchange.journal.cross import QUEUE_ORDER, QUEUE_SHARES, QUEUE_TIER, Cross
from crosslens.core.exchange.journal.journal import Journal, OrderState
from crosslens.core.exchange.journal.record import EVENT, NO_EVENT
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import SIDES, Order, Side
from crosslens.core.exchange.model.outcomes import Tier
from crosslens.core.exchange.model.participants import sender_of
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.reasons import tier_clause

MOST_LOTS_BY_NAME = 7


@dataclass(frozen=True, slots=True)
class Lot:
    """An order's shares, or a whole tier's in a long queue, which has no `order_id`. `ahead` shares fill before it."""

    tier: Tier
    name: str
    shares: int
    ahead: int
    order_id: str

    def filled_once(self, matched: float) -> int:
        return int(min(max(matched - self.ahead, 0), self.shares))


@dataclass(frozen=True, slots=True)
class NamedLot(Lot):
    """One order of the participant `name`. `terms` are its type, its limit and any other price at which it worked."""

    terms: str


@dataclass(frozen=True, slots=True)
class Missed:
    """An order of the participant `name` that its price, or being an IO that does not count, kept out of the queue."""

    name: str
    shares: int
    order_id: str
    terms: str


@dataclass(frozen=True, slots=True)
class Stage:
    matched: int
    text: str
    rules: str = ""


@dataclass(frozen=True, slots=True)
class Queues:
    """The lots of each side, and the stages in which they are matched. `named` singles out those with a sender."""

    lots: list[list[Lot]]
    stages: list[Stage]
    named: list[list[NamedLot]]
    missed: list[list[Missed]]


def queues_of(journal: Journal, cross: Cross) -> Queues:
    named = [named_lots(journal, cross, side) for side in SIDES]
    missed = [_missed(journal, cross, side) for side in SIDES]
    return Queues([lots(journal, cross, side) for side in SIDES], stages(journal, cross), named, missed)


def named_lots(journal: Journal, cross: Cross, side: Side) -> list[NamedLot]:
    found, ahead, before = [], 0, Snapshot(journal, cross.at - 1)
    for event, tier, shares, _ in cross.taking_part(side).tolist():
        if name := sender_of(order := journal.order(event)):
            terms = _working_terms(before.order_state(event)) if order.at < cross.at else _terms(order)
            found.append(NamedLot(Tier(tier), name, shares, ahead, order.id, terms))
        ahead += shares
    return found


def _missed(journal: Journal, cross: Cross, side: Side) -> list[Missed]:
    """The named orders that ended with the cross and were never in its queue, best price first."""
    before = Snapshot(journal, cross.at - 1)
    ended = journal.record.log[journal.log_count(before.time) : journal.log_count(cross.at), EVENT]
    states = []
    for event in np.setdiff1d(ended[ended != NO_EVENT], cross.taking_part(side)[:, QUEUE_ORDER]).tolist():
        order = journal.events[event]
        if isinstance(order, Order) and order.side is side and order.at < cross.at and sender_of(order):
            states.append(before.order_state(event))
    return [
        Missed(sender_of(state.order), state.left, state.order.id, _working_terms(state))
        for state in sorted(states, key=lambda state: state.book_rank)
        if state.left and state.price
    ]


def _working_terms(state: OrderState) -> str:
    prices = dict.fromkeys(dollars(price) for price in (state.limit, state.price) if price)
    return f"{state.order.type} {' → '.join(prices)}".strip()


def _terms(order: Order) -> str:
    return f"{order.type} {dollars(order.price)}" if order.price else str(order.type)


def _lot_name(order: Order, *, in_lesson: bool) -> str:
    """Only a lesson speaks of orders by their ids."""
    whose = sender_of(order) or ("Yours" if order.mine else order.id * in_lesson)
    return f"{whose}: {_terms(order)}" if whose else _terms(order)


def io_left_out(cross: Cross) -> str:
    """Say which IO shares were willing to trade at a contingency cross's price, but did not count. Often none."""
    idle = [(side, int(cross.queues[side][:, QUEUE_SHARES].sum()) - cross.willing(side)) for side in SIDES]
    named = " and ".join(f"{counted(shares, 'IO share')} to {side.word}" for side, shares in idle if shares)
    return named and f"{named} took no part: IO counts only on the side with fewer MOC and LOC shares."


def lots(journal: Journal, cross: Cross, side: Side) -> list[Lot]:
    queue, found, ahead = cross.taking_part(side), [], 0
    if len(queue) <= MOST_LOTS_BY_NAME:
        orders = [(journal.order(event), tier, shares) for event, tier, shares, _ in queue.tolist()]
        rows = [(tier, _lot_name(o, in_lesson=bool(journal.settings.steps)), n, o.id) for o, tier, n in orders]
    else:
        tiers = [(tier, queue[queue[:, QUEUE_TIER] == tier, QUEUE_SHARES]) for tier in np.unique(queue[:, QUEUE_TIER])]
        rows = [(tier, counted(len(sizes), "order"), int(sizes.sum()), "") for tier, sizes in tiers]
    for tier, name, shares, order_id in rows:
        found.append(Lot(Tier(tier), name, shares, ahead, order_id))
        ahead += shares
    return found


def stages(journal: Journal, cross: Cross) -> list[Stage]:
    """Split a cross into stages. A stage ends whenever a tier on either side is used up."""
    queues = [lots(journal, cross, side) for side in SIDES]
    totals = [sum(lot.shares for lot in queue) for queue in queues]
    tier_ends = {
        max(lot.ahead + lot.shares for lot in queue if lot.tier is tier)
        for queue in queues
        for tier in {lot.tier for lot in queue}
    }
    willing = f"At {dollars(cross.price)}, {counted(totals[0], 'share')} will buy and {totals[1]:,} will sell."
    found = [Stage(0, f"{willing} Each side queues by priority.")]
    for matched in sorted({end for end in tier_ends if end < cross.shares} | {cross.shares}):
        buying, selling = (next(lot.tier for lot in queue if lot.ahead + lot.shares >= matched) for queue in queues)
        rules = ", ".join(dict.fromkeys(tier_clause(cross.kind, tier) for tier in (buying, selling)))
        who = f"buyers “{buying.label}” with sellers “{selling.label}”"
        found.append(Stage(matched, f"{counted(matched - found[-1].matched, 'share')} matched: {who}.", rules))
    heavier = max(SIDES, key=cross.willing)
    left = cross.willing(heavier) - cross.shares
    over = f"Left over, as the other side has run out: {counted(left, 'share')} to {heavier.word}."
    end = f"{over if left else 'Both queues are empty.'} {io_left_out(cross)}".strip()
    return [*found, Stage(cross.shares, f"{counted(cross.shares, 'share')} crossed. {end}")]
