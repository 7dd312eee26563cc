"""What must hold in any scenario at all."""

import pickle
import re
from collections import Counter
from itertools import groupby
from operator import attrgetter
from random import Random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from crosslens.core.exchange.engine import Exchange, play
from crosslens.core.exchange.journal import record as columns
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.lanes import ASIDE, BOOK, HIDDEN, IO, OIO, SLID
from crosslens.core.exchange.model.orders import (
    BUY,
    GOOD_TILL_CANCELLED,
    SELL,
    SIDES,
    Attributes,
    Order,
    OrderType,
    Peg,
    Short,
    Status,
    Via,
    reaches,
    real_price,
    tick_behind,
)
from crosslens.core.exchange.model.outcomes import CrossKind, Source
from crosslens.core.exchange.model.prices import MAX_PRICE, is_on_tick
from crosslens.core.exchange.model.times import MINUTE
from crosslens.core.exchange.trading.market import is_hidden
from crosslens.core.files.reports.run import orders_report, run_report
from support.seeded import seeded
from support.wild import wild_scenario

scenarios = st.integers(0, 2**32)


def cells(depth):
    rows, levels = depth.shares.nonzero()
    return {
        (row, int(depth.prices[at])): int(depth.shares[row, at]) for row, at in zip(rows.tolist(), levels, strict=True)
    }


def cells_of_orders(orders):
    found = Counter()
    for order in orders:
        if order.lane == BOOK:
            found[(SLID if order.shown_price else BOOK) + order.side, order.shown_price or order.price] += order.shown
            hidden = order.left - (0 if order.shown_price else order.shown)
            found[HIDDEN + order.side, order.deemed or order.price] += hidden
        elif order.lane < ASIDE:
            found[order.lane + order.side, order.price] += order.left
    return +found


def check_short_sales(market, resting):
    """The national quote takes a round lot, and no short sale works at or below its bid, or further up than it must."""
    for side in SIDES:
        shown = [(order.shown_price or order.price, order.shown) for order in resting if order.side is side]
        lot = market.schedule.round_lot
        prices = [at for at, _ in shown if sum(n for price, n in shown if reaches(side, price, at)) >= lot]
        prices += [market.away[side]] if market.away and market.away[side] else []
        assert market.national_best(side) == (min if side else max)(prices, default=None)
    bid = market.tested_quote(BUY) if market.state.short_sale_test else None
    for order in market.open_orders():
        if bid and order.order.short is Short.TESTED and order.lane < ASIDE:
            assert order.price > bid or (order.shown and order.shown_above_bid)
            assert order.floor <= tick_behind(SELL, bid)
        else:
            assert not order.floor


def check_book(exchange):
    market = exchange.market
    depth, resting = market.log.depth.current(), list(market.book.orders.values())
    assert cells(depth) == cells_of_orders(market.open_orders())
    assert depth.quote() == tuple(map(market.book.best_displayed, SIDES))
    assert market.auction_book().io_caps == tuple(map(market.io_cap, SIDES)) or market.state.halt
    for order in resting:
        assert bool(order.shown) != is_hidden(order)
        assert 0 <= order.refilled < max(order.shown, 1) <= order.left
        if not (is_hidden(order) or order.shown_price) and order.shown < order.left:
            assert order.shown >= market.schedule.round_lot or order.order.display < market.schedule.round_lot
        assert not order.shown or is_on_tick(order.shown_price or order.price)
        locks = [other.price for other in resting if other.side != order.side and other.order.attributes.post_only]
        locked = any(reaches(order.side, order.price, price) for price in locks) and real_price(order.price)
        assert not order.deemed or locked
        assert order.deemed or not (locked and is_hidden(order)) or {1, MAX_PRICE} & set(locks)
    check_short_sales(market, resting)
    if market.state.halt:
        return
    assert all(real_price(order.price) for order in resting)
    for order in resting:
        if order.order.attributes.peg in (Peg.PRIMARY, Peg.MIDPOINT):
            wanted = exchange._order_entry.quotes.peg_price(order.order.attributes.peg, order.side, order.limit)
            assert wanted in (None, order.wanted)
    for buy in (order for order in resting if order.side is BUY):
        for sell in (order for order in resting if order.side is SELL and order.price <= buy.price):
            assert buy.price == sell.price, "the book is crossed"
            assert buy.order.attributes.post_only or sell.order.attributes.post_only
            assert any(is_hidden(each) or each.shown_price for each in (buy, sell))


@seeded(60)
@given(seed=scenarios)
def test_the_book_stays_sound_and_seeking_equals_playing(seed):
    scenario = wild_scenario(seed)
    exchange, seen = Exchange(scenario.settings, every_indicator=False), []
    for at, events in groupby(scenario.events, attrgetter("at")):
        exchange.advance(at)
        check_book(exchange)
        for event in events:
            exchange.apply(event)
            check_book(exchange)
        market = exchange.market
        left = {order.index: (order.left, order.filled, order.lane) for order in market.open_orders()}
        prices = {each.index: real_price(market.working_price(each)) for each in market.open_orders() if each.floor}
        indicator = market.auction_book().indicator(at)
        seen.append((at, cells(market.log.depth.current()), left, prices, market.state, indicator))
    journal = exchange.finish()
    Random(seed).shuffle(seen)
    for at, depth, left, prices, state, indicator in seen[:8]:
        snapshot = Snapshot(journal, at)
        assert (cells(snapshot.depth), snapshot.state, snapshot.live.indicator(at)) == (depth, state, indicator)
        entered = [index for index in journal.order_events.tolist() if journal.order(index).at <= at]
        states = {index: snapshot.order_state(index) for index in entered}
        assert {index: states[index].price for index in prices} == prices
        assert {i: (s.left, s.filled, s.lane) for i, s in states.items() if s.status is Status.OPEN} == left


@seeded(80)
@given(seed=scenarios)
def test_trades_balance_and_respect_every_limit(seed):
    journal = play(wild_scenario(seed), every_indicator=False)
    log, trades = journal.record.log, journal.record.trades
    traded = [Counter(), Counter()]
    for index in journal.order_events.tolist():
        order, filled = journal.order(index), 0
        limit = order.limit
        for row in journal.order_rows(index).tolist():
            at, now_filled, a, b = log[row, [columns.AT, columns.FILLED, columns.A, columns.B]].tolist()
            if journal.entry(row).reason is reasons.MODIFIED:
                limit = b
            if now_filled != filled:
                assert a == now_filled - filled and real_price(b) and reaches(order.side, limit, b)
                traded[order.side][at, b] += a
                filled = now_filled
        if order.type not in (OrderType.LIMIT, OrderType.MARKET):
            assert journal.order_state(index).status is not Status.OPEN
    tape = Counter()
    for at, price, shares, away in trades.tolist():
        tape[at, price] += 0 if away else shares
    assert traded[BUY] == traded[SELL] == +tape
    for cross in journal.record.crosses:
        if cross.kind in (CrossKind.OPEN, CrossKind.CLOSE):
            lanes = [
                {journal.order_state(row[0], cross.at - 1).lane for row in queue.tolist() if row[3]}
                for queue in cross.queues
            ]
            for own, other in (lanes, lanes[::-1]):
                assert not (own & {IO, OIO} and other & {BOOK, IO, OIO})


@seeded(60)
@given(seed=scenarios)
def test_no_odd_lot_sets_the_official_close(seed):
    journal = play(wild_scenario(seed), every_indicator=False)
    close, round_lot = journal.record.official_close, journal.schedule.round_lot
    crosses = {(cross.at, cross.price, cross.shares, 0) for cross in journal.record.crosses}
    trades = map(tuple, journal.trades_until(journal.settings.close - 1).tolist())
    sales = [trade for trade in trades if trade[2] >= round_lot or trade in crosses]
    if close.source is Source.CONSOLIDATED_LAST_SALE:
        assert close.price == sales[-1][1]
    elif close.source is Source.NASDAQ_LAST_SALE:
        assert close.price == [price for _, price, _, away in sales if not away][-1]
    elif close.source is Source.VWAP:
        last = [(price, shares) for at, price, shares, _ in sales if at >= journal.settings.close - 5 * MINUTE]
        assert abs(close.price - np.average(np.array(last, float)[:, 0], weights=np.array(last)[:, 1])) <= 0.5001


@seeded(20)
@given(seed=scenarios)
def test_2026_is_2025_with_good_till_cancelled_orders_rejected(seed):
    wild = wild_scenario(seed)
    orders = [each for each in wild.events if type(each) is Order]
    lasting = {each.id for each in orders if each.tif in GOOD_TILL_CANCELLED}
    newest = replace(wild, rules="2026", events=tuple(orders), opens=True)
    older = replace(newest, rules="2025").without_order(*lasting)
    new, old = (orders_report(play(each, every_indicator=False)) for each in (newest, older))
    assert [row for row in new if row["id"] not in lasting] == old
    assert {row["status"] for row in new if row["id"] in lasting} <= {"rejected"}


@seeded(20)
@given(seed=scenarios)
def test_from_2025_ouch_takes_every_reserve_and_peg_that_fix_does(seed):
    wild = wild_scenario(seed)
    plain = [each for each in wild.events if type(each) is Order and each.attributes.peg is not Peg.MARKET_MAKER]
    refused = []
    for via in (Via.FIX, Via.OUCH):
        orders = [replace(each, special=Attributes(via=via, peg=each.attributes.peg)) for each in plain]
        rows = orders_report(play(replace(wild, rules="2025", events=tuple(orders)), every_indicator=False))
        refused.append([row["id"] for row in rows if row["reason_name"] == "wrong_attribute"])
    assert refused[0] == refused[1]


@seeded(25)
@given(seed=scenarios)
def test_a_run_reads_the_same_every_way(seed):
    scenario = wild_scenario(seed)
    journal, quick = play(scenario), play(scenario, every_indicator=False)
    report = run_report(journal)
    assert orders_report(quick) == report["orders"]
    assert quick.record.official_close == journal.record.official_close
    assert np.array_equal(quick.record.trades, journal.record.trades)
    copy = Journal(scenario, pickle.loads(pickle.dumps(journal.indexed())))
    assert run_report(copy) == report
    for ours, theirs in zip(journal.record.crosses, copy.record.crosses, strict=True):
        assert ours.auction_book.indicator(0) == theirs.auction_book.indicator(0)
    for row in report["log"]:
        assert re.fullmatch(r"4[17]\d\d(\(\w+\))*", row["rule"])
        assert re.fullmatch(r"[A-Z][^{}]*\.", row["text"]) and not re.search(r"None|  |\$0\.00\b|—", row["text"])
    times = [indicator.at for indicator in journal.record.indicators]
    assert times == sorted(set(times))
    closing = [each.at for each in journal.record.indicators if each.cross is Auction.CLOSE]
    assert not closing or closing[-1] < journal.record.official_close.at
