"""The short-sale price test, 4763, and the national quote that it follows."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play, play_until
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import BUY
from crosslens.core.exchange.model.times import clock
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.exchange.trading.preview import with_orders
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.files.scenarios.tables import read_scenario, write_scenario
from crosslens.core.market.simulation.checkpoint import condensed
from crosslens.core.whatif.close_pricer import ClosePricer
from support.books import event, order, quote, run, scenario
from support.outcomes import close_of, crosses, figures_of, fills, is_taken, reasons_of, sale, times_of

BOOK = quote("10.00", "10.10", shares=1000)
BUYER = order("buyer", "buy 200 MOC", "15:46")


def under_test(*events, **settings):
    return run(*events, short_sale_test=True, **settings)


@pytest.mark.parametrize(
    ("price", "at", "starts"),
    [("9.00", "09:30", True), ("9.0001", "15:00", False), ("9.00", "09:29", False), ("9.00", "16:01", False)],
)
def test_a_fall_of_a_tenth_in_market_hours_starts_the_test(price, at, starts):
    report = run([event("away_trade", at, shares=1, price=price)] * 2)
    assert times_of(report, "short_test_started") == [f"{at}:00"] * starts


def test_a_short_sale_stops_at_the_trade_that_starts_the_test():
    bids = [order(f"b{n}", f"buy 100 LIMIT {price}") for n, price in enumerate(("9.01", "9.00", "8.99"))]
    report = run(bids, order("s", "short 300 LIMIT 8.50", "15:41"))
    assert fills(report, "b0", "b1", "b2") == [100, 100, 0]
    assert figures_of(report, "short_held", "s") == ["$9.00 $8.99"]


@pytest.mark.parametrize("behind", [[], ["8.99"], ["8.00"]])
@pytest.mark.parametrize("kind", ["MARKET", "LIMIT 8.50"])
def test_the_sale_that_starts_the_test_cannot_go_on_into_the_same_bids_reserve(kind, behind):
    bids = [order("next", f"buy 100 LIMIT {price}") for price in behind]
    report = run(bids, order("b", "buy 500 LIMIT 9.00", display=100), order("s", f"short 300 {kind}", "15:41"))
    assert fills(report, "s") == [100]


@pytest.mark.parametrize(("side", "filled"), [("short", 0), ("short_exempt", 100), ("sell", 100)])
def test_only_a_tested_short_sale_is_kept_from_the_bid(side, filled):
    assert fills(under_test(BOOK, order("s", f"{side} 100 MARKET")), "s") == [filled]


def test_a_short_sale_follows_a_falling_bid_down_to_its_limit():
    quotes = [event("away_quote", f"15:4{n}", bid=bid) for n, bid in enumerate(("10.00", "9.98", "9.90"))]
    report = under_test(quotes, order("s", "short 100 LIMIT 9.95"))
    assert figures_of(report, "short_held", "s") == ["$10.01 $10.00", "$9.99 $9.98"]
    assert reasons_of(report, "s")[-2] == "short_freed" and report["orders"]["s"]["price"] == "9.95"


@pytest.mark.parametrize(("display", "filled"), [(100, 100), (0, 0)])
def test_only_a_displayed_short_sale_may_trade_once_the_bid_has_reached_it(display, filled):
    resting = order("s", "short 100 LIMIT 10.05", display=display)
    report = under_test(resting, event("away_quote", "15:41", bid="10.05"), order("b", "buy 100 LIMIT 10.05", "15:42"))
    assert fills(report, "s") == [filled]


@pytest.mark.parametrize(("ask", "price"), [("10.10", "10.01"), ("10.01", "10.005")])
def test_a_short_moc_works_above_the_bid(ask, price):
    report = under_test(quote("10.00", ask, shares=1000), order("s", "short 500 MOC"), BUYER)
    assert crosses(report) == [("close", "16:00:00", price, 200)]
    assert fills(report, "s", "bid") == [200, 0]


def test_a_held_moc_ranks_as_a_loc_and_keeps_its_time():
    sells = [order("first", "sell 100 LOC 10.02"), order("s", "short 150 MOC"), order("last", "sell 100 LOC 10.02")]
    report = under_test(BOOK, sells, BUYER, event("away_quote", "15:59", bid="10.01"))
    assert fills(report, "first", "s", "last") == [100, 100, 0]


def test_in_a_halt_the_bid_is_the_last_one_before_it():
    halt = [event("halt", "15:31"), event("cancel", "15:32", id="bid"), event("resume", "15:40")]
    report = under_test(BOOK, halt, order("s", "short 100 MARKET", "15:33"), order("b", "buy 100 LIMIT 10.01", "15:33"))
    assert figures_of(report, "short_held", "s") == ["$10.01 $10.00"]
    assert crosses(report)[0] == ("halt", "15:40:00", "10.01", 100)


def test_the_short_cuts_give_way_to_a_replay():
    day, short = scenario(sale("9.00"), BOOK, BUYER), parse_order("sell short 500 MOC", clock(15, 47), "s")
    priced = ClosePricer(day).price([short])
    assert (priced.close.price, priced.filled) == (100_100, (200,))
    assert with_orders(Snapshot(play(day), short.at), [short]) is None
    for exchange in (play_until(day, short.at), condensed(play_until(day, short.at))):
        exchange.apply(short)
        assert condensed(exchange.fork()).finish().record.official_close.price == 100_100


def test_a_saved_file_keeps_its_marks_its_test_and_its_round_lot():
    saved = load_scenario(Path(__file__).parents[3] / "fixtures/format-1-short-sales.toml")
    assert read_scenario(write_scenario(saved)) == saved
    cross = play(saved).closing_cross
    assert (cross.price, cross.shares) == (5_999_100, 250)
    assert play(replace(saved, round_lot=None)).closing_cross.price == 5_999_600


@pytest.mark.parametrize(
    ("close", "lot"),
    [(None, 100), ("250", 100), ("250.01", 40), ("1000", 40), ("1000.01", 10), ("10000", 10), ("10000.01", 1)],
)
def test_a_round_lot_goes_by_the_previous_close(close, lot):
    assert schedule_for(scenario(previous_close=close)).round_lot == lot
    assert schedule_for(scenario(previous_close=close, rules="2019")).round_lot == 100
    assert schedule_for(scenario(previous_close=close, round_lot=100)).round_lot == 100


def test_odd_lots_set_the_national_quote_only_together():
    odd = [order("one", "buy 1 LIMIT 10.08"), order("more", "buy 99 LIMIT 10.04", "15:41")]
    day = scenario(BOOK, odd)
    assert [play_until(day, clock(15, at)).market.national_best(BUY) for at in (40, 41)] == [100_000, 100_400]
    assert close_of(run(BOOK, odd, security="etp")) == ("10.07", "twam")


@pytest.mark.parametrize(
    ("rules", "tif", "taken"),
    [("2017", "gtc", True), ("2018", "gtc", False), ("2025", "gtc", False), ("2025", "day", True)],
)
def test_a_flagged_peg_may_not_outlast_the_close(rules, tif, taken):
    peg = order("peg", "buy 100 LIMIT 10.05", peg="primary", cross="close", tif=tif)
    assert is_taken(run(BOOK, peg, rules=rules), "peg") == taken
