import json

import pytest

from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.times import clock
from crosslens.core.whatif.assessment import BOOK_RUNS_OUT, HELD_AT_THRESHOLD, assess
from support.books import order, scenario
from support.command_line import crosslens

ORDER = "buy 200k MOC"


def report(capsys, *words):
    status, out, _ = crosslens(capsys, *words, "--json")
    assert status == 0
    return json.loads(out)


def whatif(capsys, source, order=ORDER, *more, at="15:52"):
    return report(capsys, "whatif", source, order, "--at", at, *more)


def test_the_exact_keys_are_the_same_with_and_without_a_reaction(capsys):
    both, exact = whatif(capsys, "typical-close"), whatif(capsys, "typical-close", ORDER, "--no-reaction")
    assert 0 < both["expected"]["impact_bp"]["mean"] < both["impact_bp"]
    assert both | {"expected": None, "warnings": []} == exact | {"warnings": []}
    assert both["order"]["reason_name"]


def test_expected_figures_lead_the_text_which_has_one_close_without(capsys):
    out = crosslens(capsys, "whatif", "typical-close", ORDER, "--at", "15:52")[1]
    assert out.index("Expected") < out.index("If nobody reacts") and out.count("Close without") == 1


def test_a_written_scenario_has_expected_figures_only_on_request(capsys):
    assert whatif(capsys, "nasdaq-faq", "buy 500 MOC")["expected"] is None
    assert whatif(capsys, "nasdaq-faq", "buy 500 MOC", "--react")["expected"]["filled"]["mean"] == 500


def test_where_nothing_is_left_to_simulate_the_replay_stands_with_a_warning(capsys):
    found = whatif(capsys, "typical-close", at="16:00")
    assert (found["expected"], len(found["warnings"]), found["order"]["filled"]) == (None, 1, 0)
    swept = report(capsys, "sweep", "typical-close", ORDER, "--by", "size", "--at", "16:00")
    assert len(swept["warnings"]) == 1 and swept["points"][0]["expected"] is None


@pytest.mark.parametrize(
    ("order", "warnings"),
    [
        ("buy 100 MOC", []),
        ("buy 100 LOC 9.00", []),
        ("buy 2m MOC", [BOOK_RUNS_OUT]),
        ("buy 2m LOC 10.90", [BOOK_RUNS_OUT]),
    ],
)
def test_a_book_that_runs_out_is_told(capsys, order, warnings):
    assert whatif(capsys, "nasdaq-faq", order)["warnings"] == warnings


def test_a_full_fill_at_the_last_price_and_the_end_of_the_evidence_are_told(capsys):
    status, out, error = crosslens(capsys, "whatif", "typical-close", "buy 1.2m MOC", "--at", "15:52", "--json")
    found = json.loads(out)
    assert (status, found["order"]["filled"], found["warnings"][1:]) == (0, 1_200_000, [BOOK_RUNS_OUT])
    assert all(sentence in error for sentence in found["warnings"])


def test_a_price_held_at_the_threshold_is_told():
    book = scenario(
        [order("bid", "buy 100 LIMIT 10.00"), order("ask", "sell 100 LIMIT 10.02"), order("far", "sell 900 LOC 15.00")]
    )
    assert assess(book, [parse_order("buy 500 MOC", clock(15, 52))]).warnings == [HELD_AT_THRESHOLD]


@pytest.mark.parametrize(("by", "order"), [("size", ORDER), ("limit", "sell 50k MOC"), ("time", ORDER)])
def test_a_point_of_a_sweep_equals_a_what_if_at_the_same_time(capsys, by, order):
    swept = report(capsys, "sweep", "typical-close", order, "--by", by, "--at", "15:52")
    assert len(swept["points"]) >= 10 and all(point["expected"] for point in swept["points"])
    point = swept["points"][0 if by == "time" else 4]
    alone = whatif(capsys, "typical-close", f"{swept['side']} {point['shares']} {swept['type']} {point['limit'] or ''}")
    assert (point["expected"], point["price"]) == (alone["expected"], alone["with"]["price"])


def test_market_data_is_a_real_day(capsys, tmp_path):
    path = tmp_path / "day.csv"
    rows = ["symbol,time,paired,imbalance,side,reference,near,far"]
    rows += [f"{symbol},15:52:00,400000,40000,buy,57.00,," for symbol in ("AAA", "BBB")]
    rows += ["AAA,15:59:59,450000,0,,57.10,57.10,57.10"]
    path.write_text("\n".join(rows))
    found = whatif(capsys, str(path), "buy 50k MOC", "--symbol", "AAA")["expected"]
    assert set(found["close_without"].values()) == {"57.10"} and found["impact_bp"]["mean"] > 0
    status, _, error = crosslens(capsys, "whatif", str(path), ORDER, "--at", "15:52")
    assert status == 2 and "AAA" in error and "BBB" in error
