import pickle
import random

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.exchange.trading.preview import with_order_replaced, with_orders
from crosslens.core.files.library import open_scenario
from crosslens.core.files.scenarios.file import save_scenario
from crosslens.core.market.fitting.fit import fit_book
from crosslens.core.market.simulation import continue_close
from crosslens.core.whatif.compare import compare_rules, compare_types, type_insight
from crosslens.core.whatif.replay import Close, named, what_if, what_if_instead
from crosslens.core.whatif.sweeps import Variable, sweep
from support.books import event, order, quote, scenario
from support.wild import wild_scenario

# 1,000 shares cross at the midpoint, $10.05. More buying takes 100 at $10.10 and 500 at $10.20.
BOOK = scenario(
    quote(),
    order("mb", "buy 1000 MOC"),
    order("ms", "sell 1000 MOC"),
    order("near", "sell 500 LOC 10.20"),
    order("far", "sell 5000 LOC 12.00"),
)


def mine(text, at="15:52"):
    return parse_order(text, parse_time(at))


def test_a_buy_and_its_costs():
    result = what_if(BOOK, [mine("buy 400 MOC")])
    assert (result.without, result.with_orders) == (Close(100_500, 1000), Close(102_000, 1400))
    assert (result.move, round(result.impact_basis_points, 2), result.filled) == (1500, 149.25, 400)
    assert result.cost_against_close == result.cost_against_midpoint == 400 * 1500
    assert (result.share_of_cross, result.outcomes[0].ahead) == (400 / 1400, 1000)


def test_a_sell_below_the_benchmark_is_a_cost_and_continuous_fills_count():
    result = what_if(BOOK, [mine("sell 100 LIMIT 10.00")])
    assert (result.filled, result.cost_against_midpoint, result.share_of_cross) == (100, 100 * 500, 0)


def test_an_added_order_is_not_caught_by_a_cancel_meant_for_another():
    book = scenario(quote(), event("cancel", "15:45", id="my1"))
    assert what_if(book, [mine("buy 100 MOC", "15:41")]).filled == 100


@pytest.mark.parametrize("seed", range(40))
def test_a_preview_equals_submitting_and_changes_nothing(seed):
    book, rng = wild_scenario(seed), random.Random(seed)
    model = rng.choice([each for each in (*book.events, mine("buy 1 MOC")) if isinstance(each, Order)])
    added = replace(model, at=rng.choice((*book.events, model)).at, shares=rng.randint(1, 2000))
    before = pickle.dumps(book)
    result = what_if(book, [added])
    (entered,) = named(book, [added])
    played = play(book.adding(entered))
    state = played.order_state(played.find_order(entered.id))
    assert (result.without, result.with_orders) == (Close.of(play(book)), Close.of(played))
    assert (result.outcomes[0].status, result.filled) == (state.status, state.filled)
    assert pickle.dumps(book) == before and pickle.loads(before) == book
    snapshot = Snapshot(play(book), added.at)
    if ghost := with_orders(snapshot, [added]):
        assert ghost.live.near == Snapshot(played, added.at).live.near


def test_dragging_an_entered_order_previews_what_dropping_it_gives():
    book = BOOK.adding(*named(BOOK, [mine("buy 100 LOC 10.00")]))
    journal = play(book)
    (index,) = journal.own_events
    dragged = replace(journal.order(index), shares=400, price=103_000)
    assert with_order_replaced(Snapshot(journal, parse_time("15:56")), index, dragged).live.near.price == 102_000
    result = what_if_instead(book, index, dragged)
    assert (result.without.price, result.with_orders.price) == (100_500, 102_000)


def test_a_late_order_as_each_type():
    moc, loc, io = compare_types(BOOK, mine("buy 400 LOC 10.30", "15:56"))
    assert moc.exact.outcomes[0].status.word == "rejected"
    assert loc.exact.outcomes[0].on_entry.startswith("Re-priced from $10.30 to $10.05")
    assert (io.exact.filled, "adds nothing to a buy imbalance" in type_insight(io)) == (0, True)


def test_two_rule_sets_list_only_the_orders_that_differ():
    comparison = compare_rules(BOOK, "2017", [mine("buy 400 MOC")])
    assert [close.price for close in comparison.closes] == [102_000, 100_500]
    differences = {one.order.id: (one.filled, other.filled) for one, other in comparison.differences}
    assert differences == {"ask": (100, 0), "near": (300, 0), "my1": (400, 0)}


def test_the_size_sweep_finds_its_landmarks_exactly():
    swept = sweep(BOOK, mine("buy 400 MOC"), Variable.SIZE)
    assert {each.label: each.value for each in swept.landmarks} == {
        "first moves the close": 1,
        "threshold": 601,
        "partly left": 601,
    }
    closes = {point.value: point.close for point in swept.points}
    assert (closes[80], closes[120]) == (101_000, 102_000)


@pytest.mark.parametrize(
    ("text", "limit"),
    [("buy 400 MOC", 102_000), ("buy 100 LOC 10.00", 101_000), ("sell 100 MOC", 100_000), ("sell 101 MOC", None)],
)
def test_the_least_aggressive_limit_that_fills_in_full(text, limit):
    assert sweep(BOOK, mine(text), Variable.LIMIT).landmarks[0].value == limit


def test_the_time_sweep_shows_both_sides_of_each_cut_off():
    swept = sweep(BOOK, mine("buy 400 LOC 10.30"), Variable.TIME)
    filled = {point.value: point.filled for point in swept.points}
    assert [filled[parse_time(time)] for time in ("15:54:59", "15:55")] == [400, 0]
    assert [each.value for each in swept.landmarks] == [parse_time("15:55"), parse_time("15:58")]


def test_a_borrowed_limit_is_the_quote_at_the_time_whatever_comes_later():
    quote = [order("bid", "buy 100 LIMIT 10.00"), order("ask", "sell 100 LIMIT 10.02")]
    later = scenario([*quote, order("b", "buy 900 MOC", "15:54"), order("s", "sell 900 LOC 10.40", "15:54")])
    for text, limit in (("buy 50 MOC", 100_200), ("sell 50 MOC", 100_000)):
        limits = [each.exact.outcomes[0].order.price for each in compare_types(later, mine(text, "15:52"))]
        assert limits == [None, limit, limit]


def test_a_sweep_of_the_book_is_told_whole():
    book = scenario([order(f"s{cents}", f"sell 100 LIMIT 10.0{cents}") for cents in range(1, 7)])
    assert (
        "Traded 600 at $10.01 to $10.06, $10.035 on average."
        in what_if(book, [mine("buy 1k MARKET")]).outcomes[0].on_entry
    )


def test_generating_the_rest_keeps_the_users_later_orders():
    (own,) = named(BOOK, [mine("buy 400 MOC", "15:54")])
    assert own in continue_close(BOOK.adding(own), parse_time("15:51"), 1).events


def test_a_fitted_book_keeps_the_real_days_cap_on_late_orders(tmp_path):
    day = play(open_scenario("nasdaq-faq")).record.indicators
    save_scenario(fit_book(PublishedDay("DEMO", tuple(day)), parse_time("15:55:10")).scenario, tmp_path / "fit.toml")
    outcome = what_if(open_scenario(tmp_path / "fit.toml"), [mine("sell 100 LOC 9.00", "15:56")]).outcomes[0]
    assert "the 15:50 reference price of $10.00" in outcome.on_entry
