import json

import pytest

from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.times import USUAL_CLOSE, parse_time
from crosslens.core.files.feeds.reader import read_symbol
from crosslens.core.market.forecast import forecast_close
from support.command_line import crosslens
from support.feeds import CLOSES, saved


@pytest.fixture
def market(tmp_path):
    return saved(tmp_path, CLOSES, "closes.csv")


def reports(capsys, *words):
    status, out, error = crosslens(capsys, "forecast", *words, "--json")
    assert status == 0
    return [json.loads(line) for line in out.splitlines()], error


@pytest.mark.parametrize("until", [None, "15:59"])
def test_each_symbol_has_a_line(capsys, market, until):
    words = (market, "--at", "15:55", *(("--until", until) if until else ()))
    lines, _ = reports(capsys, *words)
    assert [line["symbol"] for line in lines] == ["ABC", "XYZ"]
    for line in lines:
        indicators = read_symbol(market, line["symbol"]).indicators
        due = forecast_close(indicators, parse_time("15:55"), USUAL_CLOSE, until and parse_time(until))
        assert [parse_price(line[key]) for key in ("low", "median", "high")] == [due.low, due.median, due.high]
        assert (line["assumed"], line["warnings"]) == (list(due.assumed), list(due.warnings))
    assert reports(capsys, *words, "--symbol", "xyz")[0] == lines[1:]


def test_later_rows_change_nothing_and_a_symbol_with_no_earlier_one_is_named(capsys, market, tmp_path):
    lines, error = reports(capsys, market, "--at", "15:54")
    cut = saved(tmp_path, "".join(CLOSES.splitlines(keepends=True)[:2]), "cut.csv")
    assert lines == reports(capsys, cut, "--at", "15:54")[0] and "XYZ" in error


def test_a_scenario_is_forecast_and_a_written_one_with_a_warning(capsys):
    (line,), error = reports(capsys, "typical-close", "--at", "15:57")
    assert 48 < float(line["low"]) < float(line["high"]) < 49.5 and not error
    assert reports(capsys, "nasdaq-faq", "--at", "15:57")[1]


def test_a_thin_stock_is_warned_of_in_its_line_in_the_table_and_on_standard_error(capsys, tmp_path):
    rows = "time,symbol,paired,imbalance,side,reference\n15:54:50,BIG,500000,9,buy,50\n15:54:50,THIN,900,9,buy,50\n"
    words = (saved(tmp_path, rows, "two.csv"), "--at", "15:54:50")
    (big, thin), error = reports(capsys, *words)
    assert big["warnings"] == [] and f"THIN. {thin['warnings'][0]}" in error and "BIG" not in error
    out = crosslens(capsys, "forecast", *words)[1]
    assert [line.split()[0] for line in out.splitlines() if "see warning" in line] == ["THIN"]


def test_an_etp_is_forecast_as_one(capsys, tmp_path):
    crosslens(capsys, "generate", "--preset", "etp", "--orders", "200", "-o", tmp_path / "etp.toml")
    (line,), _ = reports(capsys, tmp_path / "etp.toml", "--at", "15:55")
    assert line["warnings"][0].startswith("An ETP")


def test_the_table_is_in_ticks(capsys, market):
    out = crosslens(capsys, "forecast", market, "--at", "15:55")[1]
    (row,) = [line.split() for line in out.splitlines() if "ABC" in line]
    assert [len(price) for price in row[1:4]] == [len("$57.42")] * 3 and row[1] < row[2] < row[3]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--at", "soon"), "--at"),
        (("--at", "15:55", "--until", "later"), "--until"),
        (("--at", "15:55", "--until", "15:54"), "15:54"),
        (("--at", "15:49"), "15:49"),
        (("--at", "15:55", "--symbol", "ABD"), "ABD"),
    ],
)
def test_bad_input_names_its_cause(capsys, market, words, cause):
    status, out, error = crosslens(capsys, "forecast", market, *words)
    assert (status, out) == (2, "") and cause in error


def test_a_damaged_feed_is_not_taken_for_an_order_list(capsys, tmp_path):
    status, _, error = crosslens(capsys, "forecast", saved(tmp_path, b"", "day.itch.gz"), "--at", "15:55")
    assert status == 2 and "empty" in error and "order list" not in error
