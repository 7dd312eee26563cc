import json

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.library import GROUPS, Kind, built_ins, open_scenario, open_source
from support.command_line import crosslens
from support.feeds import CLOSES, saved

TWO_SYMBOLS = "symbol,side,qty,price\nABC,buy,500,\nABC,sell,800,10.02\nXYZ,buy,1,\n"


def test_run_takes_an_order_list_and_says_what_it_assumed(tmp_path, capsys):
    path = tmp_path / "orders.txt"
    path.write_text(TWO_SYMBOLS)
    status, out, err = crosslens(capsys, "run", path, "--symbol", "abc", "--rules", "2016", "--json")
    report = json.loads(out)
    assert (status, report["symbol"], report["rules"], report["official_close"]["price"]) == (0, "ABC", "2016", "10.02")
    assert "No order type" in err
    status, out, err = crosslens(capsys, "run", path)
    assert (status, out) == (2, "")
    assert "--symbol" in err


def test_market_data_is_sent_to_its_own_commands(tmp_path, capsys):
    path = tmp_path / "indicators.csv"
    assert crosslens(capsys, "export", "most-shares", "-o", path)[0] == 0
    with pytest.raises(InputError, match=r"crosslens feed.*crosslens fit"):
        open_scenario(path)


def test_what_cannot_be_opened_is_named(tmp_path):
    (tmp_path / "book.yaml").write_text("events: []")
    (tmp_path / "orders.csv").write_text("side,qty\nbuy,1")
    for source, rules, cause in [
        ("most-share", None, "Did you mean most-shares"),
        (tmp_path / "missing.csv", None, "no such file"),
        (tmp_path, None, "it is a folder"),
        (tmp_path / "book.yaml", None, r"must end in \.toml or \.json"),
        (tmp_path / "orders.csv", "1999", "no rule set"),
        ("x" * 5000, None, "cannot be read|no such file"),
    ]:
        with pytest.raises(InputError, match=cause):
            open_scenario(source, rules)


def test_no_built_in_hides_another_of_the_same_name():
    folder = built_ins()["most-shares"].file.parents[1]
    assert len(built_ins()) == sum(len(list((folder / group).glob("*.toml"))) for group in GROUPS)


def test_a_source_is_told_by_its_content_and_a_file_comes_before_a_built_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nasdaq-faq").mkdir()
    assert open_source("Nasdaq-FAQ").kind is open_source("nasdaq-faq").kind is Kind.BUILT_IN
    for name, content, kind in [
        ("book.json", '{"events": []}', Kind.SCENARIO),
        ("feed.json", '{"hd": {"ts_event": "1"}}', Kind.MARKET_DATA),
        ("day.txt", CLOSES, Kind.MARKET_DATA),
        ("most-shares", TWO_SYMBOLS, Kind.ORDER_LIST),
    ]:
        assert open_source(saved(tmp_path, content, name).name).kind is kind
    assert open_source("day.txt").read(symbol="XYZ").indicators[0].paired == 1500
    assert open_source("most-shares").read(symbol="XYZ").symbol == "XYZ"


@pytest.mark.parametrize("command", [("run",), ("whatif", "buy 1 MOC", "--at", "15:52"), ("forecast", "--at", "15:52")])
def test_every_command_says_why_a_damaged_feed_cannot_be_read(tmp_path, capsys, command):
    status, _, error = crosslens(capsys, command[0], saved(tmp_path, b"\1\2\0 junk", "day.itch"), *command[1:])
    assert status == 2 and "it is not market data that crosslens reads" in error
