"""Third-party files, which are not in the repository."""

import datetime

import pytest

from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from support.feeds import real_file, utc


@pytest.mark.parametrize(
    ("name", "symbol", "count", "first"),
    [
        ("open-2023-08-22.itch", "MDC", 1, ("09:30:00", 1, 0, "none", 464_400, 464_400, 464_400, False)),
        (
            "nvda-open-imbalance.dbn.zst",
            "NVDA",
            4,
            ("09:28:00", 70_526, 6_981, "sell", 5_225_100, 5_222_000, 5_222_000, False),
        ),
        ("spot-open-imbalance-v1.dbn.zst", "SPOT", 2, ("09:25:00", 0, 2_000, "buy", 2_294_300, None, None, True)),
        ("spot-open-imbalance-v2.dbn", "SPOT", 2, ("09:25:00", 0, 2_000, "buy", 2_294_300, None, None, True)),
    ],
)
def test_the_first_indicator(name, symbol, count, first):
    indicators = read_symbol(real_file(name), symbol).indicators
    one = indicators[0]
    assert (format_time(one.at)[:8], one.paired, one.imbalance, one.side, one.reference, one.near, one.far) == first[:7]
    assert (len(indicators), one.cross, one.early) == (count, "open", first[7])


def test_cross_prints():
    path = real_file("open-2023-08-22.itch")
    assert [(each.shares, each.price) for each in read_symbol(path, "PTGX").prints] == [(5_577, 195_600)]
    assert read_symbol(path, "BNED").prints == ()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("aapl-premarket.itch.gz", r"no imbalance indicators.*10,000 messages.*AAPL"),
        ("zero-length-prefixes.itch.gz", r"no imbalance indicators.*12,012 messages.*ALC, BOB, CHAR"),
        ("nvda-mbo-no-imbalance.dbn.zst", r"'mbo' schema.*needs the 'imbalance' schema"),
    ],
)
def test_a_file_without_indicators_says_what_it_holds(name, message):
    with pytest.raises(InputError, match=message):
        list_symbols(real_file(name))


def test_a_real_book_agrees_with_the_itch_book_package():
    itch_book = pytest.importorskip("itch_book", reason="it is in the bench extra")
    path = real_file("aapl-premarket.itch.gz")
    feed = itch_book.open(path, date=datetime.date(2020, 1, 30), price_type="fixed")
    (batch,) = feed.batches(tables=("bbo",))
    times = (batch.bbo["ts_event"] - utc("2020-01-30T05:00:00")).tolist()
    theirs = dict(zip(times, zip(batch.bbo["bid_px"].tolist(), batch.bbo["ask_px"].tolist(), strict=True), strict=True))
    journal = journal_of(read_symbol(path, "AAPL"))
    assert len(theirs) > 1_000
    assert {time: tuple(price or 0 for price in journal.depth_at(time).quote()) for time in theirs} == theirs


def test_optivers_file_comes_back_as_dollars_and_shares():
    scaled, plain = real_file("optiver-day478.csv"), real_file("closes-day478.csv")
    assert list_symbols(scaled).symbols == list_symbols(plain).symbols
    for symbol in ("S000", "S199"):
        assert read_symbol(scaled, symbol).indicators == read_symbol(plain, symbol).indicators


def test_optivers_stock_under_a_dollar_is_kept():
    day = read_symbol(real_file("optiver-day450.csv"), "31")
    first = day.indicators[0]
    assert (len(day.indicators), first.reference, first.paired, first.imbalance) == (55, 7_422, 93_322, 7_172)
