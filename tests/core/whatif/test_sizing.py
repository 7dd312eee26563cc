"""Sizes in dollars and in percent of paired."""

import json

import pytest

from crosslens.core import api
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.order_text import read_order
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import clock, parse_time
from crosslens.core.whatif.question import ask
from crosslens.gui.launcher import main

BOOK = ["buy 100 LIMIT 9.98", "sell 100 LIMIT 10.02", "buy 6000 MOC", "sell 4000 MOC", "sell 2000 LOC 10.02 at 15:53"]
DAY = Scenario().adding(*(read_order(text, clock(15, 40), f"o{number}")[0] for number, text in enumerate(BOOK)))


@pytest.mark.parametrize(
    ("text", "at", "shares", "basis"),
    [
        ("buy 10% MOC", "15:52", 400, "4,000 paired"),
        ("buy 2.5% MOC at 15:54", "15:45", 150, "6,000 paired"),
        ("buy $5m MOC", "15:45", 500_000, "$10.00"),
        ("sell $1,500 MOC", "15:54", 149, "$10.02"),
    ],
)
def test_a_size_comes_from_what_is_public_at_the_orders_time(text, at, shares, basis):
    told = []
    (order,) = ask(DAY, [text], parse_time(at), tell=told.append).orders
    assert order.shares == shares
    assert basis in told[0]


@pytest.mark.parametrize(
    ("text", "at", "cause"),
    [
        ("buy 10% MOC", "15:49", "none yet"),
        ("buy $5m MOC", "15:30", "no reference price"),
        ("buy $5 MOC", "15:52", "less than one share"),
        ("buy $900bn MOC", "15:52", "over 999,999,999"),
    ],
)
def test_a_size_that_cannot_be_worked_out_is_refused(text, at, cause):
    with pytest.raises(InputError, match=cause):
        ask(DAY, [text], parse_time(at))


def test_before_a_fitted_book_begins_the_real_indicators_are_used():
    real = [Indicator(clock(15, minute), Auction.CLOSE, minute * 100, 0, ImbalanceSide.BUY) for minute in (45, 47)]
    assert ask(Scenario(history=tuple(real)), ["buy 10% MOC"], clock(15, 46)).orders[0].shares == 450


def test_the_command_line_and_the_api_take_the_same_text(capsys, monkeypatch):
    texts, plain = ["buy 10% MOC", "buy $5k LOC 10.05 at 15:54"], "buy 500 LOC 10.05"
    day = api.load("typical-close")
    monkeypatch.setattr("sys.argv", ["crosslens", "whatif", "typical-close", *texts, "--at", "15:52", "--json"])
    assert main() == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["with"] == api.what_if(day, texts, at="15:52")["with"]
    assert "paired at 15:52" in printed.err
    assert api.what_if(day, f"{plain} at 15:54", at="15:45") == api.what_if(day, plain, at="15:54")
