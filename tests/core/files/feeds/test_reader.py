import contextlib
import gzip
import random
import tracemalloc

import pytest
import zstandard

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.feeds.itch_export import encode_itch
from crosslens.core.files.feeds.reader import is_market_data, list_symbols, read_symbol
from crosslens.core.files.scenarios.file import encode_scenario
from crosslens.core.market.fitting.fit import fit_book
from support.books import order, quote, scenario
from support.feeds import CLOSES, dbn_file, imbalance_record, noii, optiver_file, saved

BOOK = scenario(quote(), order("b", "buy 900 MOC"), notes="time, paired, imbalance, side, reference")
ITCH = encode_itch(play(BOOK), until=clock(15, 51))
DBN = dbn_file(imbalance_record("2024-01-02T20:55:00") * 3)
DATABENTO_CSV = (
    "ts_event,instrument_id,ref_price,cont_book_clr_price,auct_interest_clr_price,paired_qty,total_imbalance_qty,"
    "auction_type,side,symbol\n" + "2024-01-02T20:55:00.5Z,5,10.05,10.02,10.01,700,300,C,A,ABC\n" * 4
)
ROW = Indicator(clock(15, 55), Auction.CLOSE, 900, 50, "buy", 100_100, 100_500, 101_000, bid=100_000, ask=100_100)
SAMPLES = {
    "itch": ITCH,
    "itch.gz": gzip.compress(ITCH, mtime=0),
    "dbn": DBN,
    "dbn.zst": zstandard.compress(DBN),
    "databento.csv": DATABENTO_CSV.encode(),
    "optiver.csv": optiver_file({(0, 1): [ROW] * 5}).encode(),
    "indicators.csv": CLOSES.encode(),
}
OTHER_FILES = {
    "toml": encode_scenario(BOOK, ".toml"),
    "json": encode_scenario(BOOK, ".json"),
    "order list": b"time,symbol,side,type,shares,price\n15:50,ABC,buy,MOC,100,\n",
    "utf-16 order list": "side\tshares\ttype\nbuy\t100\tMOC\n".encode("utf-16-be"),
    "workbook": b"PK\x03\x04" + bytes(100),
    "zeros": bytes(1_000),
    "noise": random.Random(1).randbytes(50_000),
    "empty": b"",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_market_data_is_told_by_content(tmp_path, name):
    path = saved(tmp_path, SAMPLES[name], "scenario.toml")
    assert is_market_data(path)
    assert len(list_symbols(path).symbols) >= 1


@pytest.mark.parametrize("name", OTHER_FILES)
def test_other_files_are_not_market_data(tmp_path, name):
    path = saved(tmp_path, OTHER_FILES[name], "day.itch")
    assert not is_market_data(path)
    with pytest.raises(InputError, match=r"day\.itch: it is (not market data|empty|a zip)"):
        list_symbols(path)


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    for path, cause in ((tmp_path / "gone", "cannot be read"), (tmp_path, "not an ordinary file")):
        assert not is_market_data(path)
        with pytest.raises(InputError, match=cause):
            read_symbol(path, "ABC")


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 8])):
        at = chance.randrange(len(data) + 1)
        odd = chance.choice([b"", b"\0", b"\xff" * 4, b"-", b"1e99", b"nan", b'"', b",", b"\n", chance.randbytes(1)])
        data[at : at + chance.choice([len(odd), len(odd), 0, 30, len(data)])] = odd
    return bytes(data)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_mutated_file_gives_a_result_or_our_own_error(tmp_path, capfd, name, seeds=range(80)):
    fitted = 0
    for seed in seeds:
        path = saved(tmp_path, mutated(SAMPLES[name], random.Random(seed)))
        with contextlib.suppress(InputError):
            day = read_symbol(path, list_symbols(path).symbols[0].symbol)
            journal = journal_of(day)
            assert Snapshot(journal, journal.record.end).indicator_count == len(day.indicators)
            fitted += bool(fit_book(day, journal.record.end))
    assert 0 < fitted < len(seeds)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("pack", [lambda data: gzip.compress(data, 1), zstandard.compress], ids=["gzip", "zstd"])
@pytest.mark.parametrize(
    ("start", "filler"),
    [(noii("ABC", 1, 1), b"\xff"), (CLOSES.encode(), b"9"), (b"DBN\3\xff\xff\xff\x7f", b"\0")],
    ids=["itch", "csv", "dbn"],
)
def test_a_small_file_that_unpacks_to_a_huge_one_is_read_in_little_memory(tmp_path, pack, start, filler):
    path = saved(tmp_path, pack(start) + pack(filler * 10_000_000) * 12)
    tracemalloc.start()
    try:
        with contextlib.suppress(InputError):
            list_symbols(path)
        assert tracemalloc.get_traced_memory()[1] < 60_000_000
    finally:
        tracemalloc.stop()
