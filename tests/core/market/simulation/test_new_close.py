from collections import Counter

import pytest
from benchmarks import realism

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Cancel
from crosslens.core.exchange.model.orders import BUY, SELL, Order, OrderType
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.scenario import Origin, Security
from crosslens.core.exchange.model.times import clock
from crosslens.core.market.simulation import PRESETS, generate, mix, new_close
from support.generated import indicator_at, turned_away


def orders_of(scenario):
    return [event for event in scenario.events if type(event) is Order]


def test_medians_are_within_a_factor_of_two_of_real_closes():
    rows, paired = realism.measure(range(1, 101))
    for name in (realism.PAIRED, realism.IMBALANCE, realism.NEAR, realism.FAR):
        for time, ours, real in zip(realism.TIMES, rows[name], realism.REAL[name], strict=True):
            assert (ours is None) if real is None else real / 2 <= ours <= real * 2, (name, time)
    for ours, real in zip(paired, realism.REAL_PAIRED, strict=True):
        assert real / 2 <= ours <= real * 2
    # Each of these rests on a dozen closes, too few to hold one by one.
    assert 0.5 <= sum(rows[realism.BALANCED]) / sum(realism.REAL[realism.BALANCED]) <= 2


def test_the_benchmark_reads_the_indicators_that_are_published():
    scenario = generate(seed=2)
    journal = play(scenario)
    assert realism.indicators_of(scenario) == [indicator_at(journal, time) for time in realism.TIMES]


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_is_a_clean_lively_close(name):
    preset, scenario = PRESETS[name], generate(name, 3)
    journal = play(scenario)
    assert (scenario.origin, scenario.start) == (Origin.GENERATED, clock(15, 49, 30))
    assert (scenario.security is Security.ETP) == (name == "etp")
    assert len(orders_of(scenario)) == len(scenario.order_ids()) == preset.orders
    assert scenario == scenario.with_events(scenario.events)
    assert turned_away(journal) == []
    quotes = {(indicator.bid, indicator.ask) for indicator in journal.record.indicators}
    assert len(quotes) > 5
    assert all(bid and ask and bid < ask for bid, ask in quotes)
    assert len(journal.trades_until(clock(15, 59))) > preset.orders // 30
    assert sum(type(event) is Cancel for event in scenario.events) > preset.orders // 5
    late = Counter(order.type for order in orders_of(scenario) if order.at >= clock(15, 55))
    assert late[OrderType.LOC] and late[OrderType.IO] and not late[OrderType.MOC]
    assert journal.closing_cross.price == pytest.approx(preset.price, rel=0.03)


def test_a_seed_gives_one_close_and_another_seed_another():
    assert generate("illiquid", 5) == generate("ILLIQUID", 5)
    assert generate("illiquid", 5).events != generate("illiquid", 6).events


@pytest.mark.parametrize("orders", [*range(4, 20), 33, 77, 333, 2_001])
def test_the_number_of_orders_is_exact(orders):
    scenario = generate(seed=orders, orders=orders, paired=100_000, imbalance=-9_000)
    journal = play(scenario, every_indicator=False)
    assert len(orders_of(scenario)) == orders
    assert indicator_at(journal, "15:50").signed_imbalance == -9_000
    assert journal.closing_cross.shares == pytest.approx(100_000, rel=0.15)
    assert turned_away(journal) == []


@pytest.mark.parametrize("limit", [800, 850, 1_000])
def test_cancels_give_way_to_orders_at_the_event_limit(limit, monkeypatch):
    for module in (new_close, mix):
        monkeypatch.setattr(module, "MAX_EVENTS", limit)
    scenario = generate(orders=800, paired=100_000)
    journal = play(scenario, every_indicator=False)
    assert len(orders_of(scenario)) == 800 <= len(scenario.events) <= limit
    assert journal.closing_cross.shares == pytest.approx(100_000, rel=0.05)
    assert turned_away(journal) == []


@pytest.mark.parametrize(
    ("price", "spread", "paired", "imbalance"),
    [
        ("25.00", "0.04", 1_000_000, 150_000),
        ("310.55", "0.10", 40_000, -12_345),
        ("25.00", "0.02", 500_000, 0),
        ("0.05", "0.0002", 3_000_000, 1),
        ("1.02", "0.02", 80_000, -8_000),
        ("100000", "50", 5_000, 400),
        ("12.00", "0.02", 500_000_000, 100_000_000),
    ],
)
def test_the_figures_asked_for_are_honoured(price, spread, paired, imbalance):
    price, spread = parse_price(price), parse_price(spread)
    scenario = generate(seed=4, price=price, spread=spread, paired=paired, imbalance=imbalance)
    journal = play(scenario, every_indicator=False)
    first_quote = {order.side: order.price for order in scenario.events[:2]}
    assert first_quote == {BUY: price - spread // 2, SELL: price + spread // 2}
    assert indicator_at(journal, "15:50").signed_imbalance == imbalance
    assert journal.closing_cross.shares == pytest.approx(paired, rel=0.05)
    assert turned_away(journal) == []


@pytest.mark.parametrize(("imbalance", "answering"), [(90_000, SELL), (-90_000, BUY)])
def test_late_orders_take_the_other_side_of_the_imbalance(imbalance, answering):
    shares = Counter()
    for order in orders_of(generate(seed=2, paired=300_000, imbalance=imbalance)):
        if order.at >= clock(15, 55) and order.type is not OrderType.LIMIT:
            shares[order.side] += order.shares
    assert shares[answering] > 10 * shares[answering.other]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"preset": "tipical"}, "Did you mean typical"),
        ({"orders": 3}, "orders must be from 4 .* to 1,000,000, not 3"),
        ({"orders": 0}, "not 0"),
        ({"orders": 1_000_001}, "not 1,000,001"),
        ({"price": 99}, r"price must be from \$0.01"),
        ({"price": 100_000, "spread": 50}, r"spread must be from \$0.01, one tick, to \$2.00"),
        ({"price": 100_000, "spread": 20_100}, r"not \$2.01"),
        ({"paired": 0}, "paired shares must be from 100"),
        ({"paired": 1_000}, "at least 4,000 shares, or at most 200 orders"),
        ({"paired": 10_000, "imbalance": -10_001}, "imbalance of 10,001 shares is more than the 10,000 paired"),
    ],
)
def test_impossible_figures_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)


def test_a_large_rebalance_is_a_fair_workload():
    scenario = generate("rebalance", 1, orders=20_000)
    journal = play(scenario, every_indicator=False)
    assert scenario.count_until(clock(15, 50)) < len(scenario.events) / 2
    assert sum(order.type is OrderType.IO for order in orders_of(scenario)) > 0.02 * 20_000
    assert 1_400 < journal.depth_at(clock(15, 59)).shares.any(axis=0).sum() < 2_300
    assert indicator_at(journal, "15:50").imbalance > 1_000_000
    assert turned_away(journal) == []
