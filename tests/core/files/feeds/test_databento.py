import io

import pytest
import zstandard

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.feeds.reader import is_market_data, list_symbols, read_symbol
from support.feeds import dbn_file, imbalance_record, saved

dbn = pytest.importorskip("databento_dbn")

WINTER = "2024-01-02T20:55:00"
EXPECTED = Indicator(clock(15, 55), Auction.CLOSE, 700, 300, "sell", 100_500, 100_200, None)


def as_csv(data, *, pretty):
    text = io.BytesIO()
    options = {"pretty_px": pretty, "pretty_ts": pretty, "map_symbols": pretty}
    transcoder = dbn.Transcoder(text, dbn.Encoding.CSV, dbn.Compression.NONE, **options)
    transcoder.write(data)
    transcoder.flush()
    return text.getvalue()


@pytest.mark.parametrize("pack", [bytes, zstandard.compress])
@pytest.mark.parametrize("version", [1, 2, 3])
def test_every_version_gives_the_same_indicator(tmp_path, version, pack):
    path = saved(tmp_path, pack(dbn_file(imbalance_record(WINTER), version=version)))
    assert read_symbol(path, "ABC").indicators == (EXPECTED,)
    assert [row.symbol for row in list_symbols(path).symbols] == ["ABC"]


@pytest.mark.parametrize("pack", [bytes, zstandard.compress])
@pytest.mark.parametrize(("pretty", "symbol"), [(True, "ABC"), (False, "5")])
def test_the_csv_export_gives_the_same_indicator(tmp_path, pretty, symbol, pack):
    path = saved(tmp_path, pack(as_csv(dbn_file(imbalance_record(WINTER)), pretty=pretty)))
    assert read_symbol(path, symbol).indicators == (EXPECTED,)


def test_several_days_are_kept_apart_and_each_is_in_new_york_time(tmp_path):
    summer = "2024-07-01T19:55:00"
    path = saved(tmp_path, dbn_file(imbalance_record(WINTER), imbalance_record(summer, 6), imbalance_record(summer, 5)))
    assert [row.symbol for row in list_symbols(path).symbols] == ["ABC@2024-01-02", "ABC@2024-07-01", "XYZ@2024-07-01"]
    assert read_symbol(path, "ABC@2024-07-01").indicators == read_symbol(path, "XYZ").indicators == (EXPECTED,)
    with pytest.raises(InputError, match=r"which day of ABC.*ABC@2024-01-02, ABC@2024-07-01"):
        read_symbol(path, "ABC")


def test_no_side_and_no_shares_means_too_few_orders(tmp_path):
    records = (imbalance_record(WINTER, side="N", paired=paired, imbalance=0, near=0) for paired in (0, 5))
    day = read_symbol(saved(tmp_path, dbn_file(*records)), "ABC")
    assert [each.side for each in day.indicators] == ["insufficient", "none"]


def test_unknown_codes_and_a_cut_off_record_are_reported(tmp_path):
    records = imbalance_record(WINTER, side="?"), imbalance_record(WINTER, cross="M"), imbalance_record(WINTER) * 2
    day = read_symbol(saved(tmp_path, dbn_file(*records)[:-9]), "ABC")
    assert day.indicators == (EXPECTED,)
    assert day.warnings == (
        "The file is cut short or damaged after 3 records. What comes before that was read.",
        "Skipped 1 record with an unknown side code.",
        "Skipped 1 record with an unknown auction type code.",
    )


@pytest.mark.parametrize(
    "content",
    [
        dbn_file(schema="trades"),
        dbn_file(imbalance_record(WINTER), dataset="XNYS.PILLAR"),
        "ts_recv,ts_event,rtype,publisher_id,instrument_id,action,side,price,size\n",
    ],
    ids=["schema", "dataset", "csv"],
)
def test_another_schema_or_venue_says_what_is_needed(tmp_path, content):
    path = saved(tmp_path, content)
    assert is_market_data(path)
    with pytest.raises(InputError, match=r"needs the 'imbalance' schema of the XNAS\.ITCH dataset"):
        list_symbols(path)


def test_a_time_that_a_spreadsheet_rounded_is_refused(tmp_path):
    text = as_csv(dbn_file(imbalance_record(WINTER)), pretty=False).replace(b"1704228900000000000", b"1.70423E+18")
    with pytest.raises(InputError, match=r"row 2: ts_event: '1\.70423E"):
        list_symbols(saved(tmp_path, text))
