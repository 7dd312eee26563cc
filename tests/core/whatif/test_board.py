import csv
import json
import warnings

import pytest

from crosslens.core import api
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.feeds.every_symbol import read_market
from crosslens.core.whatif.board import LISTING_UNKNOWN, Board, Figure
from support.command_line import crosslens
from support.feeds import CLOSES, directory, noii, real_file, saved

LISTED = directory("BIG", market="Q") + directory("FLIP", market="G", etp="Y") + directory("IBM", market="N")
DAY = b"".join([
    LISTED,
    noii("BIG", 1, 999_999, cross="O", at="09:28"),
    noii("BIG", 4_000, 1_000, reference=500_000, at="15:50"),
    noii("FLIP", 1_000, 3_000, "S", at="15:50"),
    noii("IBM", 100, 90_000, at="15:50"),
    noii("FLIP", 4_000, 0, "N", at="15:53"),
    noii("FLIP", 4_000, 8_000, near=101_000, at="15:55"),
])  # fmt: skip


def asked(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        return call(*arguments, **options), [str(each.message) for each in said]


def figures(lines, *keys):
    return [tuple(line[key] for key in ("symbol", *keys)) for line in lines]


def test_it_ranks_each_latest_closing_indicator_by_dollars(tmp_path):
    path, keys = saved(tmp_path, DAY), ("at", "side", "imbalance_value", "flipped", "near_gap_bp")
    assert figures(asked(api.board, path, at="15:52")[0], *keys) == [
        ("BIG", "15:50:00", "buy", "50000.00", False, None),
        ("FLIP", "15:50:00", "sell", "30000.00", False, None),
    ]
    assert figures(asked(api.board, path, at="15:55", top=1)[0], *keys) == [
        ("FLIP", "15:55:00", "buy", "80000.00", True, 100)
    ]


def test_its_forecast_is_that_of_the_forecast_command(tmp_path):
    path = saved(tmp_path, DAY)
    lines = asked(api.board, path, at="15:55", all_listings=True)[0]
    forecasts = asked(api.forecast, path, at="15:55")[0]
    assert {line["symbol"]: line["forecast"] for line in lines} == {
        line["symbol"]: {key: line[key] for key in ("low", "median", "high")} for line in forecasts
    }


def test_a_stock_listed_elsewhere_is_left_out_or_warned_of(tmp_path):
    path = saved(tmp_path, DAY)
    (said,) = asked(api.board, path, at="15:55")[1]
    assert "Left out 1 stock listed elsewhere" in said
    (first, *others), said = asked(api.board, path, at="15:55", all_listings=True)
    assert "IBM is listed on NYSE" in first["warnings"][0] and not said
    assert "listed on" not in str([line["warnings"] for line in others])


def test_the_listing_and_the_forecasts_warn_of_one_too(tmp_path):
    path = saved(tmp_path, DAY)
    (warning,) = api.list_symbols(path)["warnings"]
    assert warning.startswith("Listed elsewhere") and warning.endswith(": IBM.")
    lines = asked(api.forecast, path, at="15:55")[0]
    assert [line["symbol"] for line in lines if "listed on NYSE" in " ".join(line["warnings"])] == ["IBM"]


def test_every_estimate_for_one_carries_the_warning(tmp_path, capsys):
    path, fitted, when = saved(tmp_path, DAY), tmp_path / "ibm.toml", {"at": "15:52"}
    day = asked(api.load_day, path, "IBM")[0]
    crosslens(capsys, "fit", path, "--symbol", "IBM", "--at", "15:52", "-o", fitted)
    orders = saved(tmp_path, "Symbol,Side,Shares,Type\nIBM,buy,10,MOC\nBIG,buy,10,MOC\n", "orders.csv")
    names = {each["symbol"]: each for each in asked(api.basket, orders, path, **when)[0]["names"]}
    for answer in (
        asked(api.what_if, day, "buy 10 MOC", **when)[0],
        asked(api.what_if, api.load(fitted), "buy 10 MOC", **when)[0],
        asked(api.sweep, day, "buy 10 MOC", by="size", **when)[0],
        asked(api.forecast, fitted, **when)[0][0],
        names["IBM"],
    ):
        assert "listed on NYSE" in " ".join(answer["warnings"])
    assert "listed on" not in " ".join(names["BIG"]["warnings"])


def test_data_that_cannot_tell_says_so_once(tmp_path):
    lines, said = asked(api.board, saved(tmp_path, DAY.removeprefix(LISTED)), at="15:55")
    assert len(lines) == 3 and [LISTING_UNKNOWN in each for each in said] == [True]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (DAY, {"at": "15:49"}, "Try 15:50"),
        (DAY, {"at": "15:55", "top": 0}, "1 or more"),
        (noii("BIG", 1, 9, cross="O", at="09:28"), {"at": "15:55"}, "no closing indicators"),
    ],
    ids=["early", "top", "open"],
)
def test_what_cannot_be_ranked_is_refused(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        api.board(saved(tmp_path, content), **options)


def test_the_command_prints_and_writes_what_the_call_returns(tmp_path, capsys):
    path, output = saved(tmp_path, CLOSES), tmp_path / "board.csv"
    printed = crosslens(capsys, "board", path, "--at", "15:55", "--json", "-o", output)[1]
    assert list(map(json.loads, printed.splitlines())) == asked(api.board, path, at="15:55")[0]
    rows = csv.DictReader(output.read_text("utf-8-sig").splitlines())
    assert figures(rows, "imbalance_value", "flipped") == [("ABC", "2861066.34", "yes"), ("XYZ", "0.00", "no")]
    assert "To buy: $2,861,066 in 1 name" in crosslens(capsys, "board", path, "--at", "15:55")[1]


def test_sorting_totals_and_history_read_nothing_later(tmp_path):
    board = Board(read_market(saved(tmp_path, DAY)))
    flip, wanted = board.names.index("FLIP"), ~board.elsewhere
    board.seek(clock(15, 55))
    assert board.forecast(flip) and board.history(flip)[1].tolist() == [-3_000, 0, 8_000]
    board.seek(clock(15, 52))
    assert board.last_forecast(flip) is None and board.history(flip)[1].tolist() == [-3_000]
    assert [board.names[each] for each in board.ranked(wanted, Figure.OVER_PAIRED)] == ["FLIP", "BIG"]
    assert board.totals(wanted) == ((1, 500_000_000), (1, 300_000_000))


def test_a_real_day_against_its_own_rows():
    path = real_file("closes-day478.csv")
    rows = [row for row in csv.DictReader(path.read_text().splitlines()) if row["time"] == "15:54:00"]
    rows.sort(key=lambda row: -int(row["imbalance"]) * float(row["reference"]))
    lines = asked(api.board, path, at="15:54:05", top=20)[0]
    assert figures(lines, "imbalance") == [(row["symbol"], int(row["imbalance"])) for row in rows[:20]]


@pytest.mark.parametrize(
    "command",
    [
        ("forecast",),
        ("whatif", "buy 10 MOC"),
        ("whatif", "buy 10 MOC", "--no-reaction"),
        ("sweep", "buy 10 MOC", "--by", "size"),
    ],
)
def test_a_command_warns_of_one_once(tmp_path, capsys, command):
    status, _, said = crosslens(
        capsys, command[0], saved(tmp_path, DAY), *command[1:], "--symbol", "IBM", "--at", "15:52"
    )
    assert (status, said.count("listed on NYSE")) == (0, 1)
