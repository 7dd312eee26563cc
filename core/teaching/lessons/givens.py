"""What a question on a page must state, besides its orders, so that it can be worked out from that page alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from crosslens.core.exchange.explain.book_view import entered_prices, levels_at
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import TRADE_IS_AWAY, TRADE_SHARES
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Disruption
from crosslens.core.exchange.model.lesson import Ask
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.outcomes import Fallback, OfficialClose, Source
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import Time, format_time, short_time
from crosslens.core.exchange.procedures.official_close import ALTERNATE_NOTICE, VWAP_SPAN
from crosslens.core.teaching.lessons.predictions import Prediction

MOST_ORDERS = 20
_PRICES = 9
_SALES = (Source.NASDAQ_LAST_SALE, Source.CONSOLIDATED_LAST_SALE)


class Table(NamedTuple):
    caption: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


@dataclass(frozen=True)
class Givens:
    """`needs_orders` is false where the tables take the place of the list of orders."""

    notes: tuple[str, ...] = ()
    tables: tuple[Table, ...] = ()
    needs_orders: bool = True
    is_auction: bool = True


def givens(prediction: Prediction, journal: Journal, at: Time) -> Givens:
    """Return what is known at `at` and bears on the answer."""
    cross = prediction.cross
    if close := prediction.fallback:
        tables = tuple(table for table in _fallback_tables(close, journal, at) if table.rows)
        needs_orders = bool(cross.shares) or prediction.ask is not Ask.PRICE
        return Givens(tuple(_fallback_notes(close, journal, at)), tables, needs_orders, is_auction=False)
    notes, book = tuple(_cross_notes(cross, journal, at)), Snapshot(journal, at)
    if prediction.ask is Ask.FILLS or len(prediction.open_orders(MOST_ORDERS + 1)) <= MOST_ORDERS:
        return Givens(notes)
    return Givens(notes, (_totals(book),), needs_orders=False)


def _cross_notes(cross: Cross, journal: Journal, at: Time) -> Iterator[str]:
    book = Snapshot(journal, at).auction_book
    if book.parameters.stopped:
        yield "Trading is stopped, so there is no quote, and every order counts toward an imbalance."
    if not (book.bid and book.ask) and book.anchor and cross.decided_by in ("D", "E"):
        yield f"With no quote, {dollars(book.anchor)} takes the place of the midpoint."
    if cross.auction_book.near.before_threshold and book.band:
        yield f"The price must lie from {dollars(book.band[0])} to {dollars(book.band[1])}."


def _totals(snapshot: Snapshot) -> Table:
    """Add up a book that is too long to list. The crossing is among the rows, but at no fixed place."""
    book = snapshot.auction_book
    price = book.near.price or book.anchor or 0
    prices = np.union1d(entered_prices(book.interest), [price])
    start = max(int(prices.searchsorted(price)) - 2 - len(prices) % (_PRICES - 4), 0)
    prices = prices[start : start + _PRICES][::-1]
    levels = levels_at(book.interest, prices)
    columns = zip(prices.tolist(), levels.demand, levels.supply, abs(levels.imbalance), strict=True)
    quote = f" The quote is {dollars(book.bid)} to {dollars(book.ask)}." if book.bid and book.ask else ""
    return Table(
        f"There are too many orders to list, so they are added up at each price.{quote}",
        ("Price", "Demand", "Supply", "Imbalance"),
        [(dollars(each), *(f"{shares:,}" for shares in sizes)) for each, *sizes in columns],
    )


def _fallback_notes(close: OfficialClose, journal: Journal, at: Time) -> Iterator[str]:
    scenario, tried = journal.scenario, {each.source: each for each in close.fallbacks}
    if no_cross := tried.pop(Source.CROSS, None):
        yield no_cross.text
    tried.pop(Source.NONE, None)
    yield f"The close comes from {', or failing that '.join(source.label for source in tried)}."
    if Source.ALTERNATE_EXCHANGE in tried:
        price = next((each.alternate_close for each in scenario.events if isinstance(each, Disruption)), None)
        yield (
            f"The alternate exchange {f'closes at {dollars(price)}' if price else 'has no close'}. "
            f"It counts only if the disruption was declared by {short_time(scenario.close - ALTERNATE_NOTICE)}."
        )
    if Source.VWAP in tried:
        yield f"The VWAP is the dollars traded from {short_time(scenario.close - VWAP_SPAN)}, divided by the shares."
    if twam := tried.get(Source.TWAM):
        meaning = "the average of the samples that are not left out."
        yield f"The time-weighted midpoint: {meaning if twam.samples else twam.text}"
    if tried.keys() & {Source.VWAP, *_SALES}:
        has_traded = len(journal.trades_until(min(at, scenario.close - 1)))
        lot = counted(journal.schedule.round_lot, "share")
        yield f"A trade of under {lot} does not count." if has_traded else "Nothing has traded today."
    if previous := tried.get(Source.PREVIOUS_CLOSE):
        yield previous.text
    if close.source in (Source.VWAP, Source.TWAM):
        yield "Round to at most four decimals."


def _fallback_tables(close: OfficialClose, journal: Journal, at: Time) -> Iterator[Table]:
    tried = {each.source: each for each in close.fallbacks}
    if twam := tried.get(Source.TWAM):
        yield _midpoints(twam, at)
    if (vwap := tried.get(Source.VWAP)) and len(vwap.samples) > MOST_ORDERS and vwap.price:
        used = [each for each in vwap.samples if not each.excluded and each.at <= at]
        sums = (
            f"{len(used):,}",
            f"{sum(each.weight for each in used):,}",
            dollars(sum(each.total or 0 for each in used)),
        )
        yield Table("The trades that count, added up", ("Trades", "Shares", "Worth"), [sums])
    elif tried.keys() & {Source.VWAP, *_SALES}:
        yield _trades(journal, at)


def _midpoints(twam: Fallback, at: Time) -> Table:
    rows: list[tuple[str, ...]] = []
    for words, samples in groupby(
        (each for each in twam.samples if each.at <= at),
        lambda each: f"left out: {each.excluded}" if each.excluded else dollars(each.price),
    ):
        run = list(samples)
        rows.append((format_time(run[0].at)[:8], str(len(run)), words))
    return Table("The national midpoint, sampled each second", ("From", "Samples", "Midpoint"), rows)


def _trades(journal: Journal, at: Time) -> Table:
    """List the latest trades, and any earlier one that is still the last round lot on Nasdaq or elsewhere."""
    trades = journal.trades_until(min(at, journal.scenario.close - 1))
    shown, is_lot = set(range(len(trades))[-MOST_ORDERS:]), trades[:, TRADE_SHARES] >= journal.schedule.round_lot
    for is_away in (0, 1):
        shown.update(np.flatnonzero(is_lot & (trades[:, TRADE_IS_AWAY] == is_away))[-1:].tolist())
    rows: list[tuple[str, ...]] = [
        (format_time(time)[:8], "Another venue" if is_away else "Nasdaq", f"{shares:,}", dollars(price))
        for time, price, shares, is_away in trades[sorted(shown), :4].tolist()
    ]
    caption = "The day's trades" if len(rows) == len(trades) else "The latest trades"
    return Table(caption, ("Time", "Where", "Shares", "Price"), rows)
