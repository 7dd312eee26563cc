import gzip
import pickle
import random
import threading

import pytest
import zstandard

from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.published import CrossPrint
from crosslens.core.exchange.model.times import clock, format_time
from crosslens.core.files.feeds import itch_orders, summary
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from crosslens.core.files.feeds.summary import Peak, SymbolRow
from support.feeds import add, change, cross_print, directory, message, noii, saved, stock

DAY = [
    directory("ABC", round_lot=40, etp="Y"),
    directory("XYZ", locate=8),
    directory("QUIET", locate=9),
    add("ABC", 1, "B", 300, 99_900, at="15:40"),
    add("ABC", 2, "S", 200, 100_100, at="15:40"),
    add("XYZ", 3, "S", 200, 100_000, at="15:40", locate=8),
    noii("ABC", 1_000, 500, at="15:50"),
    noii("XYZ", 70, 9, "S", at="15:50", locate=8),
    change("U", 2, 4, 100, 100_200, at="15:54"),
    noii("ABC", 2_000, 400, "S", 100_100, near=99_500, far=99_000),
    cross_print("ABC", 2_400, 99_600),
]
PACKINGS = {
    "plain": b"".join,
    "gzip": lambda messages: gzip.compress(b"".join(messages)),
    "gzip members, padded": lambda messages: b"".join(map(gzip.compress, messages)) + bytes(100),
    "zstd frames": lambda messages: b"".join(map(zstandard.compress, messages)),
    "zero lengths": lambda messages: b"".join(b"\0\0" + each[2:] for each in messages),
}


def quotes(folder, *messages):
    return [(each.bid, each.ask) for each in read_symbol(saved(folder, b"".join(messages)), "ABC").indicators]


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_day_reads_the_same_however_it_is_packed(tmp_path, packing):
    path = saved(tmp_path, PACKINGS[packing](DAY), "day.txt.gz")
    day = pickle.loads(pickle.dumps(read_symbol(path, "abc")))
    assert day.indicators == (
        Indicator(clock(15, 50), Auction.CLOSE, 1_000, 500, "buy", 100_000, early=True, bid=99_900, ask=100_100),
        Indicator(clock(15, 55), Auction.CLOSE, 2_000, 400, "sell", 100_100, 99_500, 99_000, bid=99_900, ask=100_200),
    )
    assert day.prints == (CrossPrint(clock(16), Auction.CLOSE, 99_600, 2_400),)
    assert (day.symbol, day.round_lot, day.is_etp, day.warnings) == ("ABC", 40, True, ())
    listed = pickle.loads(pickle.dumps(list_symbols(path)))
    abc, xyz = (500, ImbalanceSide.BUY, 5_000, 1_000, Auction.CLOSE), (9, ImbalanceSide.SELL, 90, 70, Auction.CLOSE)
    assert listed.symbols == (SymbolRow("ABC", 2, *abc, Peak(*abc)), SymbolRow("XYZ", 1, *xyz, Peak(*xyz)))
    assert (listed.others, listed.warnings) == (("QUIET",), ())


def test_a_file_of_indicators_alone_needs_no_directory_or_locate(tmp_path):
    path = saved(tmp_path, noii("ABC", 5, 1, locate=0) + noii("XYZ", 6, 2, locate=0))
    day = read_symbol(path, "XYZ")
    assert [each.paired for each in day.indicators] == [6]
    assert day.book.shape == (0, 4)


def test_every_order_message_moves_the_quote(tmp_path):
    steps = [
        (add("ABC", 1, "B", 300, 99_900) + add("ABC", 2, "B", 100, 99_800), (99_900, None)),
        (message("F", add("ABC", 3, "S", 200, 100_100)[13:] + b"MPID"), (99_900, 100_100)),
        (change("X", 1, 100) + change("E", 1, 100), (99_900, 100_100)),
        (change("C", 1, 100), (99_800, 100_100)),
        (change("U", 3, 4, 50, 100_000), (99_800, 100_000)),
        (message("H", stock("ABC") + b"H T1  "), (None, None)),
        (message("H", stock("ABC") + b"T     ") + add("XYZ", 9, "B", 1, 99_900), (99_800, 100_000)),
        (change("D", 2) + change("E", 4, 999), (None, None)),
    ]
    assert quotes(tmp_path, *(step + noii("ABC", 1, 1) for step, _ in steps)) == [quote for _, quote in steps]


def test_unknown_messages_and_codes_are_skipped_and_counted(tmp_path):
    odd = [
        *[message("z", bytes(300))] * 2,
        message("I", b"short"),
        noii("ABC", 1, 1, direction="?"),
        noii("ABC", 1, 1, cross="?"),
        noii("ABC", 1, 1, near=4_000_000_000),
        change("D", 404),
    ]
    day = read_symbol(saved(tmp_path, b"".join([*DAY[:5], *odd, *DAY[5:]])), "ABC")
    assert len(day.indicators) == 2
    assert set(day.warnings) == {
        "Skipped 2 messages of unknown type 'z'.",
        "Skipped 1 message of type 'I' with the wrong length.",
        "Skipped 1 indicator with an unknown direction code.",
        "Skipped 1 indicator with an unknown cross code.",
        "Skipped 1 indicator with an impossible time, size or price.",
        "Skipped 1 change to orders that the file never added, so the book is incomplete.",
    }


@pytest.mark.parametrize(("packing", "lost"), [("plain", 10), ("zero lengths", 10), ("gzip", 12), ("zstd frames", 3)])
def test_a_truncated_file_gives_what_it_has(tmp_path, packing, lost):
    day = read_symbol(saved(tmp_path, PACKINGS[packing](DAY)[:-lost]), "ABC")
    assert (len(day.indicators), day.prints) == (2, ())
    assert ["cut short" in warning for warning in day.warnings] == [True]


def test_a_message_with_no_length_and_no_known_type_ends_the_reading(tmp_path):
    day = read_symbol(saved(tmp_path, b"".join([*DAY[:7], b"\0\0z", *DAY[7:]])), "ABC")
    assert len(day.indicators) == 1
    assert "at byte 289" in day.warnings[0]


def test_a_file_with_no_indicators_says_what_it_holds(tmp_path):
    with pytest.raises(InputError, match=r"no imbalance indicators.*6 messages \(3 new orders\) for ABC, QUIET, XYZ"):
        list_symbols(saved(tmp_path, b"".join(DAY[:6])))


@pytest.mark.parametrize("symbol", ["ABD", "far too long for ITCH", ""])
def test_an_unknown_symbol_names_the_known_ones(tmp_path, symbol):
    with pytest.raises(InputError, match=r"has no symbol .* It has ABC, QUIET, XYZ"):
        read_symbol(saved(tmp_path, b"".join(DAY)), symbol)


def test_progress_rises_to_one_and_cancels_by_raising(tmp_path):
    path, fractions = saved(tmp_path, b"".join(DAY) + DAY[-1] * 220_000), []
    list_symbols(path, fractions.append)
    assert len(fractions) > 2 and fractions == sorted(fractions) and fractions[-1] == 1

    def cancel(fraction):
        raise KeyboardInterrupt

    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        read_symbol(path, "ABC", cancel)
    assert threading.active_count() == threads


def busy_day():
    chance, messages, live = random.Random(1), [], []
    for number in range(3_000):
        at = format_time(clock(15, 50) + number * 10**7)
        if live and chance.random() < 0.49:
            messages.append(change("D", live.pop(chance.randrange(len(live))), at=at))
        else:
            side, away = chance.choice("BS"), chance.randrange(1, 6) * 100
            messages.append(add("ABC", number, side, 100, 100_000 + (away if side == "S" else -away), at=at))
            live.append(number)
        if number % 333 == 100:
            messages.append(noii("ABC", 1, 1, at=format_time(clock(15, 50) + number * 10**7 + 1)))
    return b"".join(messages)


def test_a_thinned_book_is_still_exact_at_each_indicator(tmp_path, monkeypatch):
    path = saved(tmp_path, busy_day())
    whole = read_symbol(path, "ABC")
    monkeypatch.setattr(itch_orders, "MOST_ROWS", 600)
    thinned = read_symbol(path, "ABC")
    assert 0 < len(thinned.book) <= 600 < len(whole.book)
    assert thinned.indicators == whole.indicators
    for indicator in whole.indicators:
        one, other = (journal_of(day).depth_at(indicator.at) for day in (whole, thinned))
        assert one.quote() == (indicator.bid, indicator.ask)
        assert (one.shares @ one.prices).tolist() == (other.shares @ other.prices).tolist()


def test_a_book_too_large_to_hold_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(itch_orders, "MOST_OPEN_ORDERS", 1)
    day = read_symbol(saved(tmp_path, b"".join(DAY)), "ABC")
    assert (len(day.indicators), len(day.book), day.indicators[0].bid) == (2, 0, None)
    assert "too many orders" in day.warnings[0]


def test_endless_indicators_or_symbols_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(summary, "MOST_INDICATORS", 1)
    monkeypatch.setattr(summary, "MOST_SYMBOLS", 2)
    path = saved(tmp_path, b"".join(DAY))
    with pytest.raises(InputError, match="more than 1 indicators for ABC"):
        read_symbol(path, "ABC")
    with pytest.raises(InputError, match="more than 2 symbols"):
        list_symbols(path)
