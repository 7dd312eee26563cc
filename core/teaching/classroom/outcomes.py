"""What a seat's trades were worth: the terms of its result, each with its working."""

from collections import defaultdict
from collections.abc import Container
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from crosslens.core.exchange.journal import record as columns
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.orders import SIDES, Order
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.teaching.classroom.cards import Card, Role, money, signed, to_the_cent
from crosslens.core.teaching.classroom.mandates import Fill, fills_of, position_after, toward_mandate


class Play(Struct, frozen=True):
    """What came of one way of playing a seat. `done` is the shares that count towards the mandate.

    `dealings` has its direct trades with each other seat, by that seat's name.
    """

    orders: list[Order]
    fills: list[Fill]
    done: int
    close: Price | None
    dealings: dict[str, list[Fill]] = {}


class Item(StrEnum):
    """The terms that a result can have, in the order in which they are added up."""

    GAIN = "Gain at tomorrow's price"
    CAP = "Gain above the cap"
    WASH = "Wash trades"
    TRACKING = "Gap from the close"
    OFF_TARGET = "Shares short or over"
    FEE = "Fee for liquidity"
    HOLDING = "Holding overnight"


class Term(NamedTuple):
    """An amount in $0.0001, which is negative for a charge, and the arithmetic that gives its size."""

    amount: int = 0
    working: str = ""


Outcome = dict[Item, Term]


def result_of(outcome: Outcome) -> int:
    return sum(term.amount for term in outcome.values())


def close_of(journal: Journal) -> Price | None:
    close = journal.record.official_close
    return close.price if close else None


def play_in(journal: Journal, name: str, card: Card, seats: Container[str]) -> Play:
    orders, fills = [journal.order(event) for event in journal.events_of(name)], fills_of(journal, name)
    return Play(orders, fills, toward_mandate(journal, name, card), close_of(journal), _dealings(journal, name, seats))


def outcome_of(play: Play, card: Card, value: Price) -> Outcome:
    """The terms of a play's result, where `value` is tomorrow's price."""
    position = abs(position_after(play.fills))
    outcome = {Item.GAIN: _gain(play.fills, value), Item.CAP: _above_the_cap(play.fills, card, value)}
    outcome[Item.WASH] = _wash_charge(play, card)
    if card.role is Role.FUND:
        gap = _gain(play.fills, play.close) if play.close else Term()
        off = abs(card.news.shares - position)
        outcome[Item.TRACKING] = Term(-abs(gap.amount), gap.working)
        way = "over" if position > card.news.shares else "short"
        outcome[Item.OFF_TARGET] = Term(-off * card.band, f"{off:,} {way} × {dollars(card.band)}")
    elif card.role is Role.PROVIDER:
        provided = min(position, play.done)
        outcome[Item.FEE] = Term(provided * card.fee, f"{provided:,} × {dollars(card.fee)}")
        charge = to_the_cent(card.news.holding * position**2 // card.limit**2)
        outcome[Item.HOLDING] = Term(-charge, f"{money(card.news.holding)} × ({position:,} ÷ {card.limit:,})²")
    return outcome


def _gain(fills: list[Fill], price: Price) -> Term:
    """What the fills gain if they are undone at `price`."""
    position, paid = position_after(fills), sum(signed(fill.side, fill.shares) * fill.price for fill in fills)
    if len({(fill.side, fill.price) for fill in fills}) == 1:
        high, low = (price, fills[0].price) if position > 0 else (fills[0].price, price)
        working = f"{abs(position):,} × ({dollars(high)} − {dollars(low)})"
    elif position > 0:
        working = f"{position:,} × {dollars(price)} − {money(paid)} paid"
    else:
        working = f"{money(-paid)} received − {-position:,} × {dollars(price)}"
    return Term(position * price - paid, working)


def _above_the_cap(fills: list[Fill], card: Card, value: Price) -> Term:
    gains = [(gain, fill.shares) for fill in fills if (gain := signed(fill.side, value - fill.price)) > card.band]
    gained, shares = sum(gain * shares for gain, shares in gains), sum(shares for _, shares in gains)
    return Term(shares * card.band - gained, f"{money(gained)} − {shares:,} × {dollars(card.band)}")


def _wash_charge(play: Play, card: Card) -> Term:
    """For the shares that went to one seat and came back: any profit on them, and a quarter of a unit each."""
    profit = washed = 0
    for fills in play.dealings.values():
        bought, sold = (sum(fill.shares for fill in fills if fill.side is side) for side in SIDES)
        if shares := min(bought, sold):
            paid, received = (sum(fill.price * fill.shares for fill in fills if fill.side is side) for side in SIDES)
            profit += to_the_cent(max(received * shares // sold - paid * shares // bought, 0))
            washed += shares
    working = f"{money(profit)} made + {washed:,} × {dollars(card.unit)} ÷ 4"
    return Term(-profit - to_the_cent(washed * card.unit // 4), working)


def _dealings(journal: Journal, name: str, seats: Container[str]) -> dict[str, list[Fill]]:
    """A cross among many orders is nobody's direct trade."""
    log, by_seat = journal.record.log, defaultdict[str, list[Fill]](list)
    trades = log[log[:, columns.MATCH] > 0][:, [columns.MATCH, columns.EVENT, columns.B, columns.A]]
    for match, event, price, shares in trades[np.isin(trades[:, 1], journal.events_of(name))].tolist():
        others = trades[(trades[:, 0] == match) & (trades[:, 1] != event), 1]
        if len(others) == 1 and (other := journal.order(int(others[0])).by) in seats:
            by_seat[other].append(Fill(journal.order(event).side, price, shares))
    return dict(by_seat)
