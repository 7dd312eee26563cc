"""Indicator tables in vendors' forms: their units, zones and kinds of file."""

import gzip
import sys
from pathlib import Path

import openpyxl
import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from crosslens.core.files.feeds.typed_indicator import fields_in
from crosslens.core.files.tables.choices import Choices
from support.feeds import saved

INPUTS = Path(__file__).parent / "inputs"
LAST = Indicator(parse_time("15:59:59.05"), Auction.CLOSE, 5000, 200, "buy", 100_100, 100_100, 100_200)
HEADER = "time,symbol,paired,imbalance,side,reference,near,far"
ROW = "15:59:59.05,ABC,5000,200,B,10.01,10.01,10.02"


def last(path, **choices):
    return read_symbol(path, "ABC", None, Choices(**choices)).indicators[-1]


@pytest.mark.parametrize("name", ["zoned-utc.csv", "ritch-noii.csv", "itch-dump-raw-prices.csv"])
def test_a_dump_gives_eastern_time_and_dollars(name):
    assert last(INPUTS / name) == LAST


def test_thousands_and_long_headings():
    scaled, long = last(INPUTS / "indicator-in-thousands.csv"), last(INPUTS / "indicator-long-headings.csv")
    assert (scaled.paired, scaled.imbalance, long.near, long.far) == (447_000, 49_000, 579_000, 582_500)


def test_utc_that_is_not_marked_is_refused_until_it_is_chosen():
    with pytest.raises(InputError, match="--time-zone UTC"):
        last(INPUTS / "naive-utc.csv")
    assert last(INPUTS / "naive-utc.csv", zone="UTC") == LAST


def test_another_exchanges_imbalances_are_refused_by_name():
    with pytest.raises(InputError, match=r"from NYSE \(XNYS"):
        list_symbols(INPUTS / "databento-nyse.csv")


def test_an_optiver_stock_under_a_dollar():
    first = read_symbol(path := INPUTS / "optiver-under-a-dollar.csv", "S001").indicators[0]
    assert (first.reference, first.paired, first.imbalance, first.ask) == (6_130, 90_217, 7_013, 6_132)
    assert [(row.symbol, row.largest_imbalance) for row in list_symbols(path).symbols] == [("S001", 7_013)]


@pytest.mark.parametrize(
    "changes",
    [
        {"15:59:59.05": "0 days 15:59:59.050000"},
        {"15:59:59.05": "1751399999050"},
        {"15:59:59.05": "57599.05"},
        {"15:59:59.05": "2025-07-01T15:59:59.05-04:00"},
        {"time": "date,time_utc", "15:59": "20250102,20:59"},
        {"paired": "Paired (M)", "5000": "0.005"},
        {"reference": "Ref (cents)", "B,10.01": "B,1001"},
        {"imbalance": "Imbalance ($),Imbalance", ",200,": ",2002,200,"},
        {"ABC": "ABC UW Equity", "10.02": "10.020000000000001"},
        {"10.02": "\uff11\uff10\uff0e02"},
        {"ABC": "ABC."},
        {"ABC": "\uff21\uff22\uff23"},
        {"time": "msg_type,time", "\n": "\nQ,16:00,ABC,,,,,,\nI,"},
    ],
)
def test_other_forms_of_one_indicator(tmp_path, changes):
    text = f"{HEADER}\n{ROW}"
    for old, new in changes.items():
        text = text.replace(old, new)
    assert read_symbol(saved(tmp_path, text), "ABC").indicators == (LAST,)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("imbalance", "Imbalance ($)", "is in dollars"),
        ("imbalance", "imbalance_usd", "is in dollars"),
        ("imbalance", "Imbalance %", "unit of the column"),
        ("10.01,10.01,10.02", "100100,100100,100200", "--price-unit itch"),
        ("10.02", "#REF!", "far: '#REF!'"),
        ("15:59:59.05", "#VALUE!", "'#VALUE!' is not a time"),
        ("ABC", "#N/A", "is not a symbol"),
        ("time", "Time (UTC)", "needs a date"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        list_symbols(saved(tmp_path, f"{HEADER}\n{ROW}".replace(old, new)))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("near", "Indicative", "Columns not used: 'Indicative'."),
        ("15:59", "14:59", "far from any close"),
        ("10.02", "#N/A N/A", "taken as absent"),
        ("10.01,10.01,10.02", "1001,1001,1002", "or in cents"),
        ("paired", "Paired (lots)", "'Paired (lots)' is not known"),
    ],
)
def test_a_doubt_is_named(tmp_path, old, new, warning):
    (found,) = read_symbol(saved(tmp_path, f"{HEADER}\n{ROW}".replace(old, new)), "ABC").warnings
    assert warning in found


def test_a_total_under_databentos_rows_is_skipped(tmp_path):
    text = (INPUTS / "more" / "databento-ts-recv-only.csv").read_text()
    day = read_symbol(saved(tmp_path, text + "Total,,,,,13000,1700,,\n"), "ABC")
    assert len(day.indicators) == 3
    assert "such as a total" in day.warnings[0]


def test_a_print_under_an_unknown_heading_is_named(tmp_path):
    with pytest.raises(InputError, match="--column 'Close=print'"):
        last(saved(tmp_path, f"{HEADER},Close\n{ROW},\n16:00,ABC,,,,,,,10.02\n"))


def test_a_workbook_of_indicators(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Closing imbalances"], HEADER.split(","), ["15:59:59.05", "ABC", 5000, 200, "B", 10.01, 10.01, 10.02]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert last(tmp_path / "a.xlsx") == LAST


def test_a_pasted_row_in_other_units_is_refused():
    assert fields_in(f"{HEADER}\n{ROW}".replace("time", "Time (EST)"))["paired"] == "5000"
    with pytest.raises(InputError, match="is not in shares"):
        fields_in(f"{HEADER}\n{ROW}".replace("paired", "Paired (000s)"))


def test_parquet():
    pytest.importorskip("pyarrow")
    assert last(INPUTS / "databento.parquet") == LAST


def test_parquet_names_the_extra_that_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="the parquet extra: pip install pyarrow"):
        last(INPUTS / "databento.parquet")


def test_a_stream_of_blank_lines_is_refused(tmp_path):
    with pytest.raises(InputError, match="empty rows"):
        list_symbols(saved(tmp_path, gzip.compress(f"{HEADER}\n{ROW}".encode() + b"\n" * 2_000_000)))


def test_a_row_of_units_under_the_header_is_named(tmp_path):
    path = tmp_path / "units.csv"
    path.write_text("time,symbol,paired,imbalance,side,reference\n,,(000s),(000s),,$\n15:55,ABC,12,3,buy,10.02\n")
    assert any("'000s'" in each and "--share-unit" in each for each in read_symbol(path, "ABC").warnings)


@pytest.mark.parametrize("time", ["3:59:59.05", "03:59:59.05", "3/3/2025 3:59:59.05", "Mar 3 2025 3:59:59.05 PM"])
def test_a_twelve_hour_clock_is_read_as_the_afternoon(tmp_path, time):
    day = read_symbol(saved(tmp_path, f"{HEADER}\n{ROW}".replace("15:59:59.05", time)), "ABC")
    assert day.indicators == (LAST,)
    assert len(day.warnings) == ("PM" not in time)


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        *(("imbalance", cell) for cell in ("-200", "(200)", "−200", "200-")),
        *(("imbalance,side", cell) for cell in ("-200,", "200,-1", "200,ImbalanceSide.SELL", "200,b'S'")),
    ],
)
def test_forms_of_a_sell_imbalance(tmp_path, columns, cells):
    found = last(saved(tmp_path, f"time,symbol,paired,{columns},reference\n15:55,NASDAQ:ABC,5000,{cells},10"))
    assert (found.imbalance, found.side) == (200, "sell")


def test_with_no_sign_and_no_side_the_side_is_not_assumed_in_silence(tmp_path):
    path = saved(tmp_path, f"{HEADER}\n{ROW}".replace("side", "way"))
    with pytest.raises(InputError, match="--column 'way=side'"):
        last(path)
    (warning,) = read_symbol(path, "ABC", None, Choices({"way": "ignore"})).warnings
    assert "a buy unless it is negative" in warning


@pytest.mark.parametrize(
    ("columns", "row", "shares"),
    [
        ("print,print_shares", "16:00:00,ABC,,,,,,,10.02,5100", 5100),
        ("print", "16:00:00,ABC,,,,,,,10.02", 5000),
        ("print", "16:00:00,ABC,0,0,,0,0,0,10.02", 5000),
        ("print", "4:00:00,ABC,5200,,,,,,10.02", 5200),
        ("print,print_time", ",ABC,,,,,,,10.02,16:00", 5000),
    ],
)
def test_a_print_on_a_row_of_its_own(tmp_path, columns, row, shares):
    day = read_symbol(saved(tmp_path, f"{HEADER},{columns}\n{ROW}\n{row}\n"), "ABC")
    assert day.indicators == (LAST,)
    assert [(each.at, each.price, each.shares) for each in day.prints] == [(parse_time("16:00"), 100_200, shares)]
