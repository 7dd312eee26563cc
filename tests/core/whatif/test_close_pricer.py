"""Pricing the cross again, with a replay as the oracle."""

from collections import Counter
from random import Random

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import SIDES, Late, Order, OrderType, Short, Status
from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.exchange.model.times import MINUTE, parse_time
from crosslens.core.exchange.model.trading_state import Reference
from crosslens.core.files.library import DEFAULT, open_scenario
from crosslens.core.market.simulation import generate
from crosslens.core.whatif import sweeps
from crosslens.core.whatif.close_pricer import ClosePricer, PricedClose
from crosslens.core.whatif.replay import Close, what_if
from crosslens.core.whatif.sweeps import Variable, sweep
from support.books import event, order, quote, scenario
from support.wild import wild_scenario


class Replays:
    """A pricer that replays for every answer."""

    def __init__(self, book):
        self.book, self.without = book, Close.of(play(book, every_indicator=False))

    def price(self, orders):
        result = what_if(self.book, orders, self.without)
        filled = tuple(outcome.filled for outcome in result.outcomes)
        rejected = tuple(outcome.status is Status.REJECTED for outcome in result.outcomes)
        return PricedClose(result.with_orders, filled, rejected, replayed=True)


def mine(text, at="15:52"):
    return parse_order(text, parse_time(at))


def checked(book, *orders):
    priced = ClosePricer(book).price(orders)
    assert figures(priced) == figures(Replays(book).price(orders))
    return priced


def figures(priced):
    return priced.close, priced.filled, priced.rejected


def random_order(random, book, close):
    """At a price and a time that the book already has, where ties must be broken."""
    entered = [each for each in book.events if isinstance(each, Order)] or [mine("buy 100 MOC")]
    kind = random.choice([OrderType.MOC, OrderType.LOC, OrderType.IO] * 3 + [OrderType.LOC] * 6 + [OrderType.LIMIT])
    price = random.choice([close, random.choice(entered).price]) or DOLLAR
    cut_off = book.close - random.choice([12, 10, 7, 5, 4, 2, 0]) * MINUTE
    at = random.choice([random.choice(entered).at, cut_off]) - random.choice([0, 0, 1])
    shares = min(random.choice(entered).shares * random.choice([1, 1, 3, 20, 200]), MAX_SHARES)
    late = random.choice([Late.REPRICE] * 3 + [Late.REJECT])
    return Order(at, "", random.choice(SIDES), kind, shares, None if kind is OrderType.MOC else price, late=late)


def generated(seed):
    random = Random(seed)
    book = generate(random.choice(["typical", "rebalance", "illiquid", "etp", "sub-dollar"]), seed, orders=200)
    return replace(book, rules=random.choice(["2016", "2017", "2018", "2019", "2025", "2025", "2025"]))


def crowded_with_late_orders(seed):
    """A few prices, so that the cap often moves and late orders often share the last price to trade."""
    random = Random(seed)

    def price():
        return f"10.0{random.randrange(10)}"

    events = [quote("10.02", "10.07", display=40)]
    for number in range(30):
        at = random.choice(["15:45", "15:45", "15:52", "15:55", "15:56", "15:57"])
        kind = random.choice(["MOC", f"LIMIT {price()}", f"IO {price()}", *[f"LOC {price()}"] * 4])
        text = f"{random.choice(['buy', 'sell'])} {random.choice([100, 300, 700])} {kind}"
        events.append(order(f"o{number}", text, at, **random.choice([{}, {}, {"late": "reject"}])))
    change = {"id": f"o{random.randrange(30)}", "error": True}
    correction = random.choice([("cancel", {}), ("modify", {"price": price()}), ("modify", {"shares": 900})])
    events += [event(correction[0], "15:57:30", **change, **correction[1])] * random.randrange(2)
    if random.random() < 0.15:
        events.append(order("flagged", f"{random.choice(['buy', 'sell'])} 700 LIMIT {price()}", "15:56", cross="close"))
    # At this pace the second reference comes after the first late orders.
    slow = {"indicator_starts": "15:41", "indicator_seconds": 100} if random.random() < 0.15 else None
    return scenario(*events, rules=random.choice(["2017", "2018", "2025", "2025"]), auxiliary=slow)


def with_short_sales(seed):
    """The crowded book under the price test, with some of its sells short."""
    book, random = crowded_with_late_orders(seed), Random(seed)
    events = (marked(random, each) if isinstance(each, Order) else each for each in book.events)
    return replace(book, short_sale_test=True).with_events(events)


def marked(random, sent):
    return replace(sent, short=random.choice([None, None, *Short])) if sent.side else sent


@pytest.mark.parametrize(
    ("make", "seeds", "least_share"),
    [
        (wild_scenario, 120, 0.15),
        (generated, 25, 0.7),
        (crowded_with_late_orders, 150, 0.7),
        (with_short_sales, 50, 0.4),
    ],
)
def test_the_close_and_the_fills_equal_a_replay(make, seeds, least_share):
    seen = Counter()
    for seed in range(seeds):
        book, random = make(seed), Random(seed)
        pricer, oracle = ClosePricer(book), Replays(book)
        assert pricer.without == oracle.without, seed
        for _ in range(8):
            orders = [random_order(random, book, oracle.without.price) for _ in range(random.choice([1, 1, 2, 4]))]
            orders = [marked(random, each) for each in orders] if book.short_sale_test else orders
            priced = pricer.price(orders)
            assert figures(priced) == figures(oracle.price(orders)), (seed, orders)
            seen["all"] += 1
            if not priced.replayed:
                seen["fast"] += 1
                seen["partly filled"] += 0 < priced.filled[0] < orders[0].shares
    assert seen["fast"] > least_share * seen["all"] and seen["partly filled"] >= 10, seen


def test_an_order_that_raises_the_cap_lets_a_late_order_in_without_a_replay():
    book = scenario(
        quote(),
        order("buyer", "buy 100 MOC"),
        order("seller", "sell 100 MOC"),
        order("supply", "sell 5000 LOC 10.08"),
        order("late", "buy 700 LOC 10.08", "15:56", late="reject"),
    )
    assert ClosePricer(book).without == Close(100_500, 100)
    assert checked(book, mine("buy 200 MOC")) == PricedClose(Close(100_800, 1000), (200,), (False,), replayed=False)
    real_day = tuple(Reference(parse_time(at), 100_500) for at in ("15:50", "15:55"))
    assert checked(replace(book, references=real_day), mine("buy 200 MOC")).close == Close(100_800, 300)


def test_an_order_just_after_the_open_queues_behind_those_that_the_open_put_on_the_book():
    book = scenario(order("early", "buy 100 LIMIT 10.00", "09:00"), order("seller", "sell 150 MOC"))
    priced = checked(book, mine("buy 100 LOC 10.00", "09:30"))
    assert (priced.filled, priced.replayed) == ((50,), False)


@pytest.mark.parametrize(
    ("events", "settings", "text"),
    [
        ([], {}, "buy 50 LIMIT 10.10"),
        ([], {}, "buy 50 LOC 9.00"),
        ([], {"security": "etp"}, "buy 50 MOC"),
        ([event("halt", "15:53")], {}, "buy 50 MOC"),
        ([event("disruption", "15:53", procedure="secondary")], {}, "buy 50 MOC"),
    ],
)
def test_it_replays_where_the_cross_alone_cannot_tell(events, settings, text):
    assert checked(scenario(quote(), events, **settings), mine(text)).replayed


@pytest.mark.parametrize("variable", Variable)
@pytest.mark.parametrize("others", [[], [mine("sell 5k LOC 1.00", "15:56")]])
def test_a_sweep_has_the_points_and_landmarks_that_replays_give(variable, others, monkeypatch):
    book = open_scenario(DEFAULT)
    question = book, replace(mine("buy 80k LOC 1.00"), price=ClosePricer(book).without.price + 500), variable, others
    swept = sweep(*question)
    monkeypatch.setattr(sweeps, "ClosePricer", Replays)
    assert swept == sweep(*question)
    assert len({point.filled for point in swept.points}) > 1
