import csv
import json
from decimal import Decimal

import pytest

from crosslens.core import api
from crosslens.core.cli.export import export_data
from crosslens.core.exchange.engine import play
from crosslens.core.files.feeds.every_symbol import read_every_symbol
from crosslens.core.files.feeds.reader import read_symbol
from support.baskets import basket_files
from support.command_line import crosslens


def priced(capsys, folder, *rows, at="15:52", more=()):
    orders, market = basket_files(folder, *rows)
    status, out, _ = crosslens(capsys, "basket", orders, "--market", market, "--at", at, "--json", *more)
    assert status == 0
    return json.loads(out)


def test_each_name_is_its_what_if_and_the_total_adds_the_ranges(capsys, tmp_path):
    result = priced(capsys, tmp_path, "ABC,Buy,90k,MOC,,", "xyz,Sell,200k,MOC,,", more=("-o", tmp_path / "out.csv"))
    alone = api.what_if(api.load_day(tmp_path / "market.csv", "XYZ"), "sell 200k MOC", at="15:52")
    assert result["names"][1]["expected"] == alone["expected"]
    for part, total in result["total"]["cost"].items():
        assert abs(sum(Decimal(name["expected"]["cost"][part]) for name in result["names"]) - Decimal(total)) <= 0.02
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["symbol"] for row in rows] == ["ABC", "XYZ", "Total"]
    assert (rows[2]["shares"], rows[2]["cost_high_dollars"]) == ("290000", result["total"]["cost"]["high"])
    assert float(rows[2]["cost_dollars"]) > 0


def test_a_name_with_no_figures_says_why_and_spares_the_rest(capsys, tmp_path):
    rows = "NONE,Buy,1k,MOC,,", "LATE,Buy,1k,MOC,,", "XYZ,Buy,lots,MOC,,", ",Buy,5,MOC,,", "ABC,Buy,1k,MOC,,"
    result = priced(capsys, tmp_path, *rows)
    assert [(name["symbol"], name["shares"]) for name in result["names"]] == [("ABC", 1000)]
    assert result["missing"] == ["NONE", "LATE", "XYZ"]
    assert [each["reason_name"] for each in result["why_missing"]] == ["no_data", "not_simulated", "bad_order"]
    assert len(result["warnings"]) == 1


def test_an_order_timed_too_late_is_not_shown_as_free(capsys, tmp_path):
    result = priced(capsys, tmp_path, "ABC,Buy,10k,MOC,,15:56")
    (name,), total = result["names"], result["total"]
    assert (name["expected"]["fill_risk"], len(name["warnings"]), total["unfilled"]) == (1, 1, 10_000)
    assert float(total["cost"]["mean"]) == 0 < float(total["cost_with_remainder"]["mean"])


@pytest.mark.parametrize(("hour", "shares"), [("12", 1500), ("15", 1000)])
def test_a_cancel_is_judged_against_the_close_of_the_data(capsys, tmp_path, hour, shares):
    orders, market = basket_files(tmp_path)
    orders.write_text("Symbol,Side,Qty,Type,Status,Canceled At\nABC,Buy,1000,MOC,New,\nABC,Buy,500,MOC,Cancelled,13:00")
    market.write_text(market.read_text().replace(",15:", f",{hour}:"))
    _, out, _ = crosslens(capsys, "basket", orders, "--market", market, "--at", f"{hour}:52", "--json")
    assert [name["shares"] for name in json.loads(out)["names"]] == [shares]


def test_a_basket_with_no_data_at_all_still_prints(capsys, tmp_path):
    orders, market = basket_files(tmp_path, "NONE,Buy,1k,MOC,,")
    status, out, _ = crosslens(capsys, "basket", orders, "--market", market, "--at", "15:52")
    assert (status, "NONE" in out) == (0, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("market.csv --market orders.csv", "wrong way round"),
        ("bare.csv --market market.csv", "Symbol column"),
        ("orders.csv --market market.csv -o market.csv", "being read"),
        ("orders.csv --market market.csv -o out.txt", ".csv"),
        ("orders.csv --market gone.csv", "gone.csv"),
    ],
)
def test_bad_files_are_refused(capsys, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    basket_files(tmp_path, "ABC,Buy,1k,MOC,,")
    (tmp_path / "bare.csv").write_text("buy 500 MOC\n")
    status, out, error = crosslens(capsys, "basket", *words.split(), "--at", "15:52")
    assert (status, out, cause in error) == (2, "", True)


@pytest.mark.parametrize("name", ["day.itch", "day.csv"])
def test_one_pass_finds_the_print_that_reading_one_symbol_does(tmp_path, name):
    export_data(play(api.load("nasdaq-faq")), path := tmp_path / name)
    every = read_every_symbol(path)
    prints = read_symbol(path, every.symbols[0]).prints
    assert every.day(every.symbols[0]).prints == prints != ()


def test_each_name_is_judged_against_its_own_print(tmp_path):
    orders, market = basket_files(tmp_path, "ABC,Buy,1k,MOC,,", "XYZ,Buy,1k,MOC,,")
    market.write_text(
        "symbol,date,time,paired,imbalance,side,reference,print\n"
        "ABC,2025-06-27,15:52,400000,30000,buy,57.01,57.09\nXYZ,2025-06-27,15:52,900000,50000,sell,21.40,21.37\n"
    )
    names = api.basket(orders, market, at="15:52")["names"]
    assert [name["expected"]["close_without"]["mean"] for name in names] == ["57.09", "21.37"]


def test_a_basket_takes_dollars_and_percent_but_a_played_list_does_not(capsys, tmp_path):
    result = priced(
        capsys, tmp_path, "ABC,Buy,$5m,MOC,,", "XYZ,Sell,10%,MOC,,", "LATE,Buy,5%,MOC,,", "NONE,Buy,$1m,MOC,,"
    )
    assert [name["shares"] for name in result["names"]] == [int(5e6 / 57.01), 90_000]
    assert [each["reason_name"] for each in result["why_missing"]] == ["bad_order", "no_data"]
    status, _, error = crosslens(capsys, "run", tmp_path / "orders.csv", "--symbol", "ABC")
    assert status and "Only a basket takes dollars or percent" in error
