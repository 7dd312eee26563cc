import json
import sys
from pathlib import Path

import pytest

from crosslens.core import api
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
    assert table[2].split() == ["ABC", "1", "400", "buy", "4,000", "2,000", "20.0%", "close"]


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


INPUTS = Path(__file__).parents[1] / "files/feeds/inputs"


def test_symbols_rank_by_the_close_whatever_other_crosses_show(tmp_path, capsys):
    day = (INPUTS / "extended-close-tops-table.itch").read_bytes() + b"".join(
        [
            noii("AAA", 10, 70_000, cross="O", at="09:28"),
            noii("BIG", 0, 3_000),
            noii("LOW", 10, 80_000, cross="O", at="09:28"),
            noii("LOW", 400, 2),
        ]
    )
    assert [line.split() for line in crosslens(capsys, "feed", saved(tmp_path, day))[1].splitlines()[2:]] == [
        ["BIG", "1", "3,000", "buy", "30,000", "0", "—", "close"],
        ["ABC", "6", "1,000", "buy", "10,150", "4,000", "25.0%", "close"],
        ["LOW", "2", "2", "buy", "20", "400", "0.5%", "close"],
        ["AAA", "1", "70,000", "buy", "700,000", "10", "700,000.0%", "open"],
    ]
    aaa, abc, big, low = json.loads(crosslens(capsys, "feed", saved(tmp_path, day), "--json")[1])["imbalances"]
    assert [row["rank"] for row in (big, abc, low, aaa)] == [1, 2, 3, 4]
    assert (aaa["closing"], low["largest_imbalance"], low["cross"]) == (None, 80_000, "open")
    closing = {"imbalance": 1_000, "side": "buy", "imbalance_dollars": 10_150, "paired": 4_000}
    assert abc["closing"] == closing | {"imbalance_over_paired": 0.25}


@pytest.mark.parametrize("name", ["close.pcap", "unframed.itch", "databento.json", "noiview.bin"])
def test_every_command_that_takes_a_feed_takes_each_form(tmp_path, capsys, name):
    path, symbol = INPUTS / name, "AAPL" if name == "noiview.bin" else "ABC"
    orders = saved(tmp_path, f"Symbol,Side,Shares,Type\n{symbol},buy,100,MOC\n", "orders.csv")
    for words in (
        ("fit", path, "--symbol", symbol, "-o", tmp_path / "fit.toml"),
        ("forecast", path),
        ("forecast", path, "--symbol", symbol),
        ("whatif", path, "buy 100 MOC"),
        ("basket", orders, "--market", path),
    ):
        status, out, err = crosslens(capsys, *words, "--at", "15:52")
        price, value = ("200.", "$20,0") if symbol == "AAPL" else ("10.0", "$1,00")
        assert status == 0 and (value if words[0] == "basket" else price) in out, (words, out, err)
    assert api.list_symbols(path)["symbols"] == [symbol]
    assert "it is market data" in crosslens(capsys, "run", path)[2]
