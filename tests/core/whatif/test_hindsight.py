"""Estimates on a real day: with hindsight, without it, and with a filled order taken out of the print."""

import json

import pytest

from crosslens.core import api
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import open_source
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario
from crosslens.core.whatif.estimator import expect
from crosslens.core.whatif.expected_curves import expected_curves
from crosslens.core.whatif.question import ask
from crosslens.core.whatif.real_close import clear_against, take_out
from crosslens.core.whatif.reports.expected import expected_report
from support.command_line import crosslens
from support.feeds import saved

SO_FAR = """\
time,symbol,paired,imbalance,side,reference,near,far,bid,ask
15:50:00,ABC,200000,65000,sell,57.35,,,57.35,57.36
15:52:00,ABC,300000,20000,sell,57.38,,,57.38,57.39
"""
DAY = f"""{SO_FAR}\
15:55:00,ABC,1500000,200000,buy,57.41,57.90,58.00,57.40,57.41
15:59:00,ABC,2000000,9000,buy,57.45,57.50,57.50,57.44,57.45
"""


@pytest.fixture
def path(tmp_path):
    return saved(tmp_path, DAY, "day.csv")


def expected(path, order, at="15:52", **options):
    return api.what_if(api.load_day(path, "ABC"), order, at=at, **options)["expected"]


def test_with_hindsight_the_real_price_and_volume_count(path):
    found = expected(path, "buy 200k MOC")
    assert (found["close_without"]["low"], found["close_without"]["high"]) == ("57.50", "57.50")
    assert found["share_of_cross"] == pytest.approx(200 / 2200, abs=1e-4)
    assert float(found["cost_vs_arrival"]["mean"]) == pytest.approx(float(found["cost"]["mean"]) + 200_000 * 0.115)


def test_an_io_buy_gets_nothing_when_the_real_close_is_above_the_bid(path):
    assert expected(path, "buy 50k IO 60")["filled"]["high"] == 0
    assert expected(path, "sell 50k IO 50")["filled"]["low"] == 50_000


def test_without_hindsight_nothing_later_is_read(path, tmp_path, capsys):
    cut, order = saved(tmp_path, SO_FAR, "cut.csv"), "buy 200k MOC at 15:54"
    found = expected(path, order, hindsight=False)
    assert found == expected(cut, order) != expected(path, order)
    _, out, _ = crosslens(capsys, "whatif", path, order, "--at", "15:52", "--no-hindsight", "--json")
    assert json.loads(out)["expected"] == found
    orders = saved(tmp_path, "symbol,side,shares,type,time\nABC,buy,200000,MOC,15:54\n", "orders.csv")
    assert api.basket(orders, path, at="15:52", hindsight=False)["names"][0]["expected"] == found
    swept = api.sweep(api.load_day(path, "ABC"), order, by="size", at="15:52", hindsight=False)
    assert found in [point["expected"] for point in swept["points"]]
    with pytest.raises(InputError, match="had been published by 15:45"):
        expected(path, "buy 200k MOC", "15:45", hindsight=False)


@pytest.mark.parametrize("order", ["buy 200k MOC", "buy 200k LOC 57.55"])
def test_each_point_of_a_time_sweep_is_the_what_if_at_that_time(path, order):
    *taken, last = api.sweep(api.load_day(path, "ABC"), order, by="time", at="15:52")["points"]
    assert (last["at"][:5], last["expected"]["filled"]["high"]) == ("15:55" if "MOC" in order else "15:58", 0)
    for point in taken:
        assert point["expected"] == expected(path, order, point["at"])


def test_unfilled_shares_are_charged_only_if_they_must_fill(path):
    assert "cost_with_remainder" not in expected(path, "buy 1k LOC 57")
    assert expected(path, "buy 1k LOC 57", must_fill="$58")["cost_with_remainder"]["mean"] == "500.00"


def test_a_basket_gives_a_known_value_in_full(path, tmp_path, capsys):
    orders = saved(tmp_path, "symbol,side,shares,type\nABC,buy,199999,MOC\n", "orders.csv")
    assert crosslens(capsys, "basket", orders, "--market", path, "--at", "15:52")[1].count("$11,499,942") == 2


@pytest.mark.parametrize("ending", [".toml", ".json"])
def test_a_saved_fit_keeps_its_hindsight(path, ending):
    scenario = ask(open_source(path).day("ABC"), (), clock(15, 52)).scenario
    again = decode_scenario(encode_scenario(scenario, ending), ending)
    assert (again.real_shares, again.later) == (2_000_000, scenario.later) and len(again.later) == 2


def test_clearing_against_the_real_close_is_the_what_if(path):
    found = clear_against(open_source(path).day("ABC"), [parse_order("sell 90k LOC 57.30", clock(15, 56))])
    assert expected_report(found).items() <= expected(path, "sell 90k LOC 57.30", "15:56").items()


@pytest.mark.parametrize(("side", "sign"), [(BUY, 1), (SELL, -1)])
def test_an_order_taken_out_and_put_back_gives_the_real_close(path, side, sign):
    taken = take_out(open_source(path).day("ABC"), [(side, 300_000)])
    assert sign * (575_000 - taken.close_without.mean) * 300_000 == pytest.approx(taken.impact_cost.mean)
    back = taken.instead([parse_order(f"{side.word} 300k MOC", clock(15, 52))])
    assert (back.close_with, back.cost) == ((575_000,) * 3, pytest.approx(taken.impact_cost))
    assert taken.impact_cost.low > 0


def test_more_shares_than_crossed_cannot_be_taken_out(path):
    with pytest.raises(InputError, match="more than the 2,000,000"):
        take_out(open_source(path).day("ABC"), [(BUY, 3_000_000)])


def one_indicator(tmp_path, imbalance, at="15:54"):
    return saved(
        tmp_path, f"time,symbol,paired,imbalance,side,reference\n{at},ABC,450000,{imbalance},buy,57.02\n", "a.csv"
    )


def test_a_real_imbalance_may_not_outlast_the_cut_off(tmp_path):
    before, after = (expected(one_indicator(tmp_path, 200_000, at), "sell 50k IO 55", at) for at in ("15:54", "15:56"))
    assert 0.4 < before["fill_risk"] < 0.65 and 0.03 < after["fill_risk"] < 0.2
    assert before["why"].endswith(f"In {before['fill_risk']:.0%} of closes too few are left to fill it.")


@pytest.mark.parametrize(("imbalance", "is_past"), [(450_000, False), (2_000_000, True)])
def test_an_imbalance_past_the_evidence_is_warned_of(tmp_path, imbalance, is_past):
    day = open_source(one_indicator(tmp_path, imbalance)).day("ABC")
    question = ask(day, ["buy 100k MOC"], clock(15, 54))
    assert ("imbalance is over half" in " ".join(expect(question.scenario, question.orders).warnings)) == is_past


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("300000,sell,57.41,57.30", "The buy imbalance later flips to sell. This is"),
        ("0,none,57.41,57.41", "The buy imbalance later vanishes. This is"),
        ("300000,buy,57.41,57.50", "It is"),
    ],
)
def test_with_hindsight_the_sentence_says_what_becomes_of_the_imbalance_on_screen(tmp_path, ending, words):
    rows = f"15:54,ABC,900000,350000,buy,57.41,\n15:59,ABC,2000000,{ending}\n"
    path = saved(tmp_path, f"time,symbol,paired,imbalance,side,reference,near\n{rows}", "turn.csv")
    assert expected(path, "buy 200k MOC", "15:54")["why"].startswith(words)


def test_a_near_price_that_stands_in_for_the_print_is_called_that(path, capsys):
    _, out, _ = crosslens(capsys, "whatif", path, "buy 200k MOC", "--at", "15:52")
    assert "is the 15:59 near price, $57.50, as the data has no print" in out
    scenario = ask(open_source(path).day("ABC"), [], clock(15, 52)).scenario
    assert decode_scenario(encode_scenario(scenario, ".toml"), ".toml").near_as_close == clock(15, 59)


def test_a_fill_is_drawn_no_further_than_its_limit(tmp_path):
    question = ask(open_source(one_indicator(tmp_path, 200_000)).day("ABC"), ["buy 200k LOC 57.00"], clock(15, 54))
    curves = expected_curves(expect(question.scenario, question.orders))
    at_the_limit, above = curves.at(BUY, [570_000, 570_001])[1]
    assert curves.close > 570_001 and at_the_limit > 10_000 and above == 0


def test_an_order_that_must_fill_is_charged_against_arrival_too(path, capsys):
    ask_for = "whatif", path, "buy 200k LOC 57", "--at", "15:52", "--must-fill", "$58"
    found = json.loads(crosslens(capsys, *ask_for, "--json")[1])["expected"]
    assert found["cost_vs_arrival"]["mean"] == "0.00"
    assert found["cost_vs_arrival_with_remainder"]["mean"] == "123000.00"  # From the midpoint of $57.385.
    assert "Vs arrival, all shares" in crosslens(capsys, *ask_for)[1]
