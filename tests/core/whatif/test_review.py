import csv
import json
from decimal import Decimal

import pytest

from crosslens.core import api
from support.command_line import crosslens
from support.reviews import BOUGHT, HEADER, MARKET, SOLD, review_files, without_prints


def reviewed(folder, *rows, **files):
    return api.review(*review_files(folder, *rows, **files))


def test_a_buy_is_taken_out_of_the_print_and_not_added_again(tmp_path):
    (name,) = reviewed(tmp_path, BOUGHT)["names"]
    assert (name["side"], name["shares"], name["price"], name["close"]) == ("buy", 100_000, "57.20", "57.20")
    without, cost = (
        {key: Decimal(value) for key, value in name[part].items()} for part in ("close_without", "impact_cost")
    )
    assert without["low"] < without["mean"] < without["high"] < Decimal("57.20")
    assert cost["mean"] == pytest.approx((Decimal("57.20") - without["mean"]) * 100_000, abs=10)
    assert cost["high"] == (Decimal("57.20") - without["low"]) * 100_000
    assert name["cost_vs_arrival"] == "15000.00"  # 15 cents over the midpoint of $57.05.


def test_a_sell_lowered_the_close_and_the_total_adds_the_names(tmp_path):
    result = reviewed(tmp_path, BOUGHT, SOLD)
    assert ["which stocks are Nasdaq's" in each for each in result["warnings"]] == [True]
    sold = next(name for name in result["names"] if name["symbol"] == "XYZ")
    assert Decimal(sold["close_without"]["mean"]) > Decimal("21.35")
    assert (sold["cost_vs_arrival"], result["total"]["cost_vs_arrival"]) == ("12000.00", "27000.00")
    highs = [Decimal(name["impact_cost"]["high"]) for name in result["names"]]
    assert Decimal(result["total"]["impact_cost"]["high"]) == sum(highs) > max(highs)


@pytest.mark.parametrize("row", [BOUGHT, SOLD])
def test_the_same_order_put_back_gives_the_real_close_at_the_same_cost(tmp_path, row):
    (name,) = reviewed(tmp_path, row)["names"]
    same = next(each for each in name["alternatives"] if "MOC" in each["order"] and each["at"] in row)["expected"]
    assert set(same["close_with"].values()) == {name["close"]}
    assert (same["cost"], same["cost_vs_arrival"]["mean"]) == (name["impact_cost"], name["cost_vs_arrival"])


def test_other_orders_are_ones_that_the_exchange_would_take(tmp_path):
    (name,) = reviewed(tmp_path, BOUGHT)["names"]
    fills = {
        each["order"].removeprefix("buy 100,000 "): each["expected"]["filled"]["mean"] for each in name["alternatives"]
    }
    assert list(fills) == [
        *("MOC at 15:50", "MOC at 15:52", "MOC at 15:54:59"),
        *("LOC 57.05 at 15:52", "LOC 57.15 at 15:57", "IO 57.05 at 15:52"),
    ]
    assert fills["MOC at 15:54:59"] == 100_000 > fills["LOC 57.15 at 15:57"] >= fills["LOC 57.05 at 15:52"]
    assert fills["IO 57.05 at 15:52"] <= fills["LOC 57.05 at 15:52"] < 5_000


def test_fills_in_parts_equal_the_whole_and_own_crossing_costs_nothing(tmp_path):
    whole = reviewed(tmp_path, BOUGHT)
    assert reviewed(tmp_path, BOUGHT.replace("100000", "60000"), BOUGHT.replace("100000", "40000")) == whole
    (name,) = reviewed(tmp_path, BOUGHT, BOUGHT.replace("Buy", "Sell"))["names"]
    assert (name["side"], name["impact_cost"]["high"], name["alternatives"]) == ("both", "0.00", [])


def test_fills_outside_the_cross_are_set_apart_and_each_lack_is_explained(tmp_path):
    result = reviewed(
        tmp_path,
        BOUGHT,
        "ABC,Buy,500,57.20,LMT,15:40:00,15:41:00",
        "XYZ,Sell,500,21.00,MOC,15:52:00,16:00:00",
        "QRS,Buy,500,5.00,MOC,15:52:00,16:00:00",
    )
    assert result["names"] == reviewed(tmp_path, BOUGHT)["names"]
    assert [(each["row"], each["reason"]) for each in result["set_apart"]] == [
        (3, "It filled at 15:41, before the cross."),
        (4, "It filled at $21.00, and the cross was at $21.35."),
    ]
    assert [(each["symbol"], each["reason_name"]) for each in result["why_missing"]] == [
        ("XYZ", "not_in_cross"),
        ("QRS", "no_data"),
    ]
    (too_many,) = reviewed(tmp_path, BOUGHT.replace("100000", "600000"))["why_missing"]
    assert "more than the 500,000" in too_many["reason"]


@pytest.mark.parametrize(("sent", "cause"), [("", "does not say when"), ("15:30:00", "the prices start at 15:50")])
def test_no_cost_against_arrival_is_made_up(tmp_path, sent, cause):
    result = reviewed(tmp_path, BOUGHT.replace("15:52:00", sent), SOLD)
    name = next(name for name in result["names"] if name["symbol"] == "ABC")
    assert (name["cost_vs_arrival"], result["total"]["cost_vs_arrival"]) == (None, None)
    assert cause in name["warnings"][-1]


def test_with_no_print_the_fills_tell_the_close_unless_they_are_far_from_it(tmp_path):
    (name,) = reviewed(tmp_path, BOUGHT.replace("57.20", "57.23"), market=without_prints())["names"]
    assert (name["close"], name["cost_vs_arrival"]) == ("57.23", "18000.00")
    assert "The near price at 15:59 was $57.20." in name["warnings"][0]
    assert reviewed(tmp_path, BOUGHT.replace("57.20", "62.00"), market=without_prints())["missing"] == ["ABC"]


def test_a_fill_meets_the_market_data_of_its_own_date(tmp_path):
    header, *rows = MARKET.splitlines()
    one_day = "\n".join([f"date,{header}", *(f"2025-03-03,{row}" for row in rows), ""])
    two_days = one_day + "".join(f"2025-03-04,{row}\n" for row in rows)
    fills = f"{BOUGHT},2025-03-03", f"{BOUGHT},2025-03-04"
    both = reviewed(tmp_path, *fills, header=f"{HEADER},Date", market=two_days)
    assert [name["symbol"] for name in both["names"]] == ["ABC@2025-03-03", "ABC@2025-03-04"]
    one = reviewed(tmp_path, *fills, header=f"{HEADER},Date", market=one_day)
    assert (one["total"]["shares"], [each["row"] for each in one["set_apart"]]) == (100_000, [3])
    assert "List one day" in reviewed(tmp_path, *fills, header=f"{HEADER},Date")["why_missing"][0]["reason"]


def test_a_list_with_no_times_is_placed_by_its_price_and_says_so(tmp_path):
    header = '"Date","Action","Symbol","Description","Quantity","Price","Fees & Comm","Amount"'
    rows = (f'"03/03/2025","Buy","ABC","ABC INC","500","${price}","","-$28,600.00"' for price in ("57.20", "57.10"))
    result = reviewed(tmp_path, *rows, header=header)
    assert (result["total"]["shares"], len(result["set_apart"])) == (500, 1)
    assert "taken to be in the cross" in result["names"][0]["warnings"][0]


def test_the_command_prints_the_calls_answer_and_writes_a_page_and_a_table(capsys, tmp_path):
    fills, market = review_files(tmp_path, BOUGHT, SOLD, "ABC,Buy,500,57.20,LMT,15:40:00,15:41:00")
    fills = fills.rename(tmp_path / "a&b.csv")
    status, out, _ = crosslens(capsys, "review", fills, "--market", market, "--json", "-o", tmp_path / "out.csv")
    result = json.loads(out)
    assert (status, result) == (0, api.review(fills, market))
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["row_is"] for row in rows] == ["name", "name", "total", *["instead"] * 11, "set apart"]
    assert rows[2]["impact_cost_dollars"] == result["total"]["impact_cost"]["mean"]
    _, out, _ = crosslens(capsys, "review", fills, "--market", market, "-o", tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text("utf-8")
    for words in (out.splitlines()[0], "$27,000", "a&amp;b.csv", "before the cross", "buy 100,000 LOC 57.05 at 15:52"):
        assert words in page


def test_fills_that_meet_each_other_are_said_to_have_no_impact(capsys, tmp_path):
    fills, market = review_files(tmp_path, BOUGHT, BOUGHT.replace("Buy", "Sell"))
    assert "No impact cost is expected on the $11,440,000" in crosslens(capsys, "review", fills, "--market", market)[1]


def test_wrong_files_are_named(capsys, tmp_path):
    fills, market = review_files(tmp_path, BOUGHT)
    for words, cause in (
        ((market, "--market", fills), "wrong way round"),
        ((fills, "--market", market, "-o", "out.pdf"), ".html or .csv"),
        ((fills, "--market", market, "-o", fills), "the file being read"),
    ):
        status, _, error = crosslens(capsys, "review", *words)
        assert (status, cause in error) == (2, True)
    with pytest.raises(api.InputError, match="needs a Symbol column"):
        reviewed(tmp_path, BOUGHT.partition(",")[2], header=HEADER.partition(",")[2])


def test_a_close_that_is_not_a_print_is_said_not_to_be(tmp_path):
    said = reviewed(tmp_path, BOUGHT, market=without_prints())["warnings"]
    assert "has no print for ABC, so Close is your fills' price" in " ".join(said)
