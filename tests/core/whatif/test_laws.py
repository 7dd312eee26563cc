"""The laws in docs/reference/estimates.md, draw by draw, on seeded books of every kind and under each rule set."""

from functools import cache
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, SIGN, Order, OrderType
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.exchange.rules.rule_sets import rule_sets
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.stock import on_tick
from crosslens.core.whatif.estimator import Estimator
from crosslens.core.whatif.expected_curves import expected_curves
from crosslens.core.whatif.question import ask

MOC, LOC, IO = OrderType.MOC, OrderType.LOC, OrderType.IO
KINDS = ("generated", "fitted with hindsight", "fitted", "typed")
PRESETS = ("typical", "illiquid", "sub-dollar", "etp")
TRIES = 12


@cache
def generated(preset):
    day = generate(preset, 11)
    return day, PublishedDay("ABC", tuple(play(day).record.indicators))


class Book:
    def __init__(self, kind, rules):
        self.random = Random(f"{kind} {rules}")
        scenario, self.day = generated(self.random.choice(PRESETS))
        scenario, day = replace(scenario, rules=rules), self.day
        self.windows = schedule_for(scenario).close
        if kind == "typed":
            day = PublishedDay("ABC", (replace(day.indicators[0], bid=None, ask=None),))
        if kind != "generated":
            scenario = ask(day, (), clock(15, 50), rules, hindsight=kind != "fitted").scenario
        self.estimator = Estimator(scenario)
        self.at = min(self.windows.market_ends, self.windows.limit_ends) - self.random.randrange(30, 200) * SECOND
        self.closes = self.estimator.outlook(self.at).closes

    def order(self, kind, side=None, *, at=None):
        stock, random = self.closes.stock, self.random
        shares = 2 * max(round(stock.paired * 10 ** random.uniform(-4, -0.5)), 1)
        limit = None if kind is MOC else on_tick(self.closes.close.mean() + random.gauss(0, 15) * stock.point)
        return Order(at or self.at, "", random.choice(SIDES) if side is None else side, kind, shares, limit)

    def orders(self):
        return [self.order(self.random.choice((MOC, LOC, LOC, IO))) for _ in range(self.random.randint(1, 4))]

    def draws(self, *orders):
        return self.estimator.expect(orders).draws


@pytest.fixture(scope="module", params=[(kind, rules) for kind in KINDS for rules in rule_sets()], ids=str)
def book(request):
    return Book(*request.param)


def test_fills_agree_with_the_close(book):
    for orders in (book.orders() for _ in range(TRIES)):
        draws = book.draws(*orders)
        for order, fills in zip(orders, draws.fills, strict=True):
            room = SIGN[order.side] * (draws.close - order.limit)
            assert not fills[room < 0].any()
            assert order.type is IO or (fills[room > 0] == order.shares).all()


def test_at_one_limit_100_shares_fill_as_a_buy_or_as_a_sell(book):
    for order in (replace(book.order(LOC), shares=100) for _ in range(TRIES)):
        assert sum(book.draws(replace(order, side=side)).fills[0] for side in SIDES).min() == order.shares


def test_an_order_never_moves_the_close_in_its_own_favour(book):
    for *others, order in (book.orders() for _ in range(TRIES)):
        draws = book.draws(*others, order)
        against = SIGN[order.side] * ((book.draws(*others).close if others else draws.without) - draws.close)
        assert against.min() >= 0 and not against[draws.fills[-1] == 0].any()


def test_a_late_loc_fills_only_within_its_limit_and_never_helps_itself(book):
    for order in (book.order(LOC, at=book.windows.limit_ends + 30 * SECOND) for _ in range(TRIES)):
        draws, sign = book.draws(order), SIGN[order.side]
        assert not draws.fills[0][sign * (draws.close - order.price) < 0].any()
        assert (sign * (draws.without - draws.close)).min() >= 0


def test_more_shares_cost_more_and_a_tighter_limit_never_fills_more(book):
    for order in (book.order(book.random.choice((MOC, LOC, IO))) for _ in range(TRIES)):
        small, large = (book.estimator.expect([replace(order, shares=order.shares * times)]) for times in (1, 3))
        assert (small.costs <= large.costs).all()
        if order.price:
            tighter = replace(order, price=on_tick(order.price + SIGN[order.side] * book.closes.stock.spread))
            assert (book.draws(tighter).fills <= small.draws.fills).all()


def test_two_halves_equal_the_whole_and_a_far_limit_equals_a_moc(book):
    for order in (book.order(book.random.choice((MOC, LOC, IO))) for _ in range(TRIES)):
        whole, halves = book.draws(order), book.draws(*[replace(order, shares=order.shares // 2)] * 2)
        assert np.array_equal(whole.close, halves.close) and np.array_equal(whole.fills[0], halves.fills.sum(axis=0))
        far = replace(order, type=LOC, price=on_tick(book.closes.stock.price * (1 - SIGN[order.side] / 2)))
        assert np.array_equal(book.draws(far).values, book.draws(replace(order, type=MOC, price=None)).values)


def test_a_quiet_ten_seconds_changes_little(book):
    order = replace(book.order(MOC, BUY), shares=book.closes.stock.paired * 15 // 100)
    low, high = sorted(
        book.estimator.expect([replace(order, at=book.at + later)]).impact_bp.mean for later in (0, 10 * SECOND)
    )
    assert 0 < low <= high <= 1.25 * low


def test_an_io_order_only_meets_an_imbalance_on_the_other_side(book):
    for order in (book.order(IO) for _ in range(TRIES)):
        left_over = np.maximum(SIGN[order.side] * book.closes.pressure * book.closes.paired, 0)
        assert (book.draws(order).fills[0] <= np.ceil(left_over)).all()
    both = [replace(book.order(IO, side), shares=10**8, price=(10**9, 1)[side]) for side in (BUY, SELL)]
    assert not book.draws(*both).fills.min(axis=0).any()


def test_the_expected_curves_slope_the_right_way_and_cross_at_the_expected_figures(book):
    for orders in (book.orders() for _ in range(TRIES)):
        expected = book.estimator.expect(orders)
        curves = expected_curves(expected)
        demand, supply = (sum(curves.at(side, curves.prices)) for side in SIDES)
        assert np.diff(curves.prices).min() >= 0 and np.diff(demand).max() < 1e-6 and np.diff(supply).min() > -1e-6
        crossed = [sum(curves.at(side, expected.close_with.mean)) for side in SIDES]
        assert crossed == pytest.approx([expected.draws.crossed.mean()] * 2, abs=200)
