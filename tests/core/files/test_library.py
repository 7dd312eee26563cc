import json

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.library import GROUPS, built_ins, open_scenario
from support.command_line import crosslens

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
