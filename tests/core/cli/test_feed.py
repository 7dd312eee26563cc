import json
import sys

import pytest

from support.command_line import crosslens
from support.feeds import CLOSES, add, cross_print, message, noii, saved

DAY = (
    noii("ABC", 2_000, 400, near=100_500, far=101_000)
    + add("XYZ", 1, "B", 1, 1, locate=8)
    + cross_print("ABC", 2_400, 100_400)
)


def test_feed_lists_symbols(tmp_path, capsys):
    status, out, err = crosslens(capsys, "feed", saved(tmp_path, DAY + message("z", b"")), "--json")
    report = json.loads(out)
    assert (status, report["symbols"], report["imbalances"][0]["imbalance_dollars"]) == (0, ["ABC", "XYZ"], 4_000)
    assert "Skipped 1 message of unknown type 'z'" in err
    table = crosslens(capsys, "feed", saved(tmp_path, DAY))[1].splitlines()
    assert table[2].split() == ["ABC", "1", "400", "buy", "4,000", "2,000", "close"]


def test_feed_prints_one_symbol_with_its_cross_against_the_last_near_price(tmp_path, capsys):
    report = json.loads(crosslens(capsys, "feed", saved(tmp_path, DAY), "--symbol", "abc", "--json")[1])
    assert [(each["at"], each["near"]) for each in report["indicators"]] == [("15:55:00", "10.05")]
    assert report["crosses"] == [
        {"kind": "close", "at": "16:00:00", "price": "10.04", "shares": 2_400, "decided_by": None, "last_near": "10.05"}
    ]
    out = crosslens(capsys, "feed", saved(tmp_path, DAY), "--symbol", "ABC")[1]
    assert "2,400 shares at $10.04. The last near price was $10.05." in out


def test_a_feed_without_indicators_lists_its_symbols_and_says_what_it_holds(tmp_path, capsys):
    status, out, err = crosslens(capsys, "feed", saved(tmp_path, add("XYZ", 1, "B", 1, 1)), "--json")
    assert (status, json.loads(out)["symbols"]) == (0, ["XYZ"])
    assert "no imbalance indicators" in err and "1 new order" in err


def test_a_terminal_gets_a_progress_bar(tmp_path, capsys, monkeypatch):
    assert crosslens(capsys, "feed", saved(tmp_path, DAY))[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "Reading" in crosslens(capsys, "feed", saved(tmp_path, DAY))[2]


def test_fit_writes_a_scenario_that_runs_to_the_published_indicator(tmp_path, capsys):
    output = tmp_path / "fit.toml"
    status, out, err = crosslens(
        capsys, "fit", saved(tmp_path, CLOSES), "--symbol", "ABC", "--at", "15:55", "-o", output
    )
    assert (status, err) == (0, "") and "one of many" in out
    indicators = json.loads(crosslens(capsys, "run", output, "--json")[1])["indicators"]
    (shown,) = (each for each in indicators if each["at"] == "15:55:00")
    figures = [shown[name] for name in ("paired", "imbalance", "side", "reference", "near", "far")]
    assert figures == [447_476, 49_827, "buy", "57.42", "57.90", "58.25"]


def test_an_inexact_fit_names_the_field(tmp_path, capsys):
    path = saved(tmp_path, CLOSES.replace("58.25", "50.00"))
    status, _, err = crosslens(capsys, "fit", path, "--symbol", "ABC", "--at", "15:55", "-o", tmp_path / "fit.json")
    assert status == 0 and "not exact: far is" in err


@pytest.mark.parametrize(
    ("symbol", "at", "name", "cause"),
    [
        ("ABD", "15:55", "fit.toml", "no symbol 'ABD'"),
        ("ABC", "15:00", "fit.toml", "no indicator by 15:00:00"),
        ("ABC", "soon", "fit.toml", "--at: 'soon' is not a time"),
        ("ABC", "15:55", "fit.txt", "must end in .toml or .json"),
    ],
)
def test_fit_refuses_bad_input_and_writes_nothing(tmp_path, capsys, symbol, at, name, cause):
    words = "fit", saved(tmp_path, CLOSES), "--symbol", symbol, "--at", at, "-o", tmp_path / name
    status, out, err = crosslens(capsys, *words)
    assert (status, out) == (2, "") and cause in err
    assert not (tmp_path / name).exists()
