"""What a seat's trades were worth, and the sentences that explain it."""

from collections import defaultdict
from collections.abc import Container

import numpy as np
from msgspec import Struct

from crosslens.core.exchange.journal import record as columns
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.prices import Price, divide_half_up, dollars
from crosslens.core.teaching.classroom.cards import Card, Role, money, past_tense, signed
from crosslens.core.teaching.classroom.mandates import Fill, fills_of, position_after


class Outcome(Struct, frozen=True):
    """A seat's trades at tomorrow's price, in $0.0001. `clipped` is the part of `edge` that lay beyond the band."""

    fills: list[Fill]
    edge: int
    clipped: int
    washed: int
    tracking: int = 0
    missed: int = 0
    holding: int = 0

    @property
    def result(self) -> int:
        return self.edge - self.clipped - self.washed - self.tracking - self.missed - self.holding


def close_of(journal: Journal) -> Price | None:
    close = journal.record.official_close
    return close.price if close else None


def outcome_of(journal: Journal, name: str, card: Card, value: Price, seats: Container[str]) -> Outcome:
    fills, close = fills_of(journal, name), close_of(journal)
    gains = [(signed(fill.side, value - fill.price), fill.shares) for fill in fills]
    edge = sum(gain * shares for gain, shares in gains)
    clipped = sum(max(gain - card.band, 0) * shares for gain, shares in gains)
    position, washed = position_after(fills), 0
    if abs(position) < sum(fill.shares for fill in fills):
        washed = sum(_wash_charge(each, card) for each in _dealings(journal, name, seats))
    if card.role is Role.FUND:
        tracking = abs(sum((fill.price - (close or fill.price)) * fill.shares for fill in fills))
        return Outcome(fills, edge, clipped, washed, tracking, missed=(card.shares - abs(position)) * card.band)
    return Outcome(
        fills, edge, clipped, washed, holding=card.holding_charge(position) if card.role is Role.PROVIDER else 0
    )


def _dealings(journal: Journal, name: str, seats: Container[str]) -> list[list[Fill]]:
    """A seat's direct trades with each other seat. A cross among many orders is nobody's direct trade."""
    log, by_seat = journal.record.log, defaultdict[str, list[Fill]](list)
    trades = log[log[:, columns.MATCH] > 0][:, [columns.MATCH, columns.EVENT, columns.B, columns.A]]
    for match, event, price, shares in trades[np.isin(trades[:, 1], journal.events_of(name))].tolist():
        others = trades[(trades[:, 0] == match) & (trades[:, 1] != event), 1]
        if len(others) == 1 and (other := journal.order(int(others[0])).by) in seats:
            by_seat[other].append(Fill(journal.order(event).side, price, shares))
    return list(by_seat.values())


def _wash_charge(fills: list[Fill], card: Card) -> int:
    """For the shares that went to one seat and came back: any profit on them, and a quarter of a unit each."""
    bought, sold = (sum(fill.shares for fill in fills if fill.side is side) for side in SIDES)
    if not (shares := min(bought, sold)):
        return 0
    paid, received = (sum(fill.price * fill.shares for fill in fills if fill.side is side) for side in SIDES)
    return max(received * shares // sold - paid * shares // bought, 0) + shares * card.unit // 4


def trades_in_words(fills: list[Fill]) -> str:
    """Such as `bought 500 shares at $10.02`."""
    parts = []
    for side in SIDES:
        if own := [fill for fill in fills if fill.side is side]:
            shares = sum(fill.shares for fill in own)
            average = divide_half_up(sum(fill.price * fill.shares for fill in own), shares)
            at = "at" if all(fill.price == average for fill in own) else "at an average of"
            parts.append(f"{past_tense(side)} {counted(shares, 'share')} {at} {dollars(average)}")
    return " and ".join(parts) or "traded nothing"


def outcome_lines(outcome: Outcome, card: Card, value: Price, close: Price | None) -> list[str]:
    """Each part of a result, in the order in which it is added up."""
    worth = f"{'gained' if outcome.edge >= 0 else 'lost'} {money(abs(outcome.edge))}"
    tomorrow = f"Tomorrow's price is {dollars(value)}" + (f", so that {worth}." if outcome.fills else ".")
    position = abs(position_after(outcome.fills))
    charges = (
        (outcome.clipped, f"A share can gain at most {dollars(card.band)}, which takes off"),
        (outcome.washed, "Passing shares back and forth with one other seat is wash trading. It cost"),
        (outcome.tracking, f"A fund is judged against the close, {dollars(close)}. Straying from it cost"),
        (outcome.missed, f"Missing {counted(card.shares - position, 'share')} at {dollars(card.band)} each cost"),
        (outcome.holding, f"Holding {counted(position, 'share')} overnight cost"),
    )
    return [
        f"You {trades_in_words(outcome.fills)}. {tomorrow}",
        *(f"{words} {money(amount)}." for amount, words in charges if amount),
    ]


def impact_line(close: Price | None, without: Price | None) -> str:
    if close == without:
        return "Without your orders the close would have been the same."
    if without is None:
        return "Without your orders there would have been no close."
    if close is None:
        return f"Without your orders the close would have been {dollars(without)}."
    way = "raised" if close > without else "lowered"
    return (
        f"Your orders {way} the close by {dollars(abs(close - without))}, from {dollars(without)} to {dollars(close)}."
    )


def missed_order_line(journal: Journal, name: str) -> list[str]:
    """The exchange's own reason for the largest order that did not fill, if there is one."""
    states = [journal.order_state(event) for event in journal.events_of(name)]
    worst = max(states, key=lambda state: state.size - state.filled, default=None)
    return [f"Your order to {worst.order}: {worst.text}"] if worst and worst.filled < worst.size else []
