import datetime

import pytest

from crosslens.core import api
from support.reviews import review_files


@pytest.fixture
def market(tmp_path):
    return review_files(tmp_path)[1]


def at(time, answer):
    return lambda now: answer if now.at == datetime.time.fromisoformat(time) else None


def test_a_strategy_sees_each_real_indicator_without_its_own_orders(market):
    quiet, seen = [], []
    idle = api.backtest(market, quiet.append)
    api.backtest(market, lambda now: seen.append(now) or (None if now.orders else "sell 50k MOC"))
    assert [(now.symbol, now.seconds_left, now.imbalance, now.near, now.bid) for now in seen[:3]] == [
        ("ABC", 600, 60_000, None, 57.00),
        ("ABC", 480, 160_000, None, 57.04),
        ("ABC", 300, 100_000, 57.60, 57.10),
    ]
    assert [(now.paired, now.imbalance) for now in seen] == [(now.paired, now.imbalance) for now in quiet]
    assert [len(now.orders) for now in seen] == [0, 1, 1, 1, 1, 0, 1, 1]
    assert [(name["filled"], name["close_without"], name["close_with"]) for name in idle["names"]] == [
        (0, "57.20", "57.20"),
        (0, "21.35", "21.35"),
    ]


@pytest.mark.parametrize(
    ("time", "order"),
    [
        ("15:52", "sell 80k MOC"),
        ("15:52", "buy 10% LOC 57.25"),
        ("15:57", "buy $1m LOC 58"),
        ("15:59", "sell 9k IO 57"),
    ],
)
def test_one_order_gets_the_answer_of_its_what_if(market, time, order):
    result = api.backtest(market, at(time, order), symbols=["abc"])
    (name,) = result["names"]
    expected = api.what_if(api.load_day(market, "ABC"), order, at=time)["expected"]
    assert name["expected"] == expected
    assert (name["filled"], name["close_with"]) == (expected["filled"]["mean"], expected["close_with"]["mean"])
    assert result["total"]["cost_vs_arrival"] == name["cost_vs_arrival"] == expected["cost_vs_arrival"]["mean"]


def test_offsetting_an_imbalance_gains_against_arrival_and_moves_the_close_back(market):
    (name,) = api.backtest(market, at("15:52", "sell 80k MOC"), symbols="ABC")["names"]
    assert (name["filled"], name["orders"][0]["filled"]) == (80_000, 80_000)
    assert 57.05 < float(name["close_with"]) < 57.20
    assert float(name["cost_vs_arrival"]) == pytest.approx((57.05 - float(name["close_with"])) * 80_000, abs=8)


def test_the_exchanges_rules_apply_with_the_real_references(market):
    def strategy(now):
        return {480: "buy 1k MOC", 300: ["buy 2k MOC", "cancel my1"], 180: "buy 3k LOC 60"}.get(now.seconds_left)

    (name,) = api.backtest(market, strategy, symbols="ABC")["names"]
    assert [(each["status"], each["filled"]) for each in name["orders"]] == [
        ("accepted", 1000),
        ("rejected", 0),
        ("accepted", 0),
    ]
    assert "$57.11" in name["orders"][2]["reason"]  # The higher of the references at 15:50 and 15:55.


def test_what_cannot_be_backtested_is_said(market):
    with pytest.raises(api.InputError, match=r"for ABC at 15:52.*Use MOC, LOC or IO"):
        api.backtest(market, at("15:52", "buy 100 limit 57.10"))
    with pytest.raises(ZeroDivisionError):
        api.backtest(market, lambda now: 1 / 0)
    market.write_text(market.read_text() + "SOON,15:52:00,300000,160000,buy,57.05,,57.04,57.06,,\n")
    result = api.backtest(market, lambda now: None, symbols=["SOON", "NONE", "XYZ"])
    assert (result["missing"], [name["symbol"] for name in result["names"]]) == (["SOON", "NONE"], ["XYZ"])
