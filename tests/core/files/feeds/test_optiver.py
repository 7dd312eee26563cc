import random

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from support.feeds import optiver_file, saved


def made_up_close(seed, cents):
    chance, indicators = random.Random(seed), []
    for seconds in range(0, 550, 10):
        bid = (cents + chance.randrange(20)) * 100
        near, far = (bid + 900, bid + 2_000) if seconds >= 300 else (None, None)
        shares = chance.randrange(40_000, 9_000_000), chance.randrange(1, 90_000)
        at, prices = clock(15, 50) + seconds * SECOND, (bid + 50, near, far)
        indicators.append(Indicator(at, Auction.CLOSE, *shares, "buy", *prices, None, not near, bid, bid + 100))
    return tuple(indicators)


@pytest.mark.parametrize("cents", [312, 5_735, 19_700, 265_000])
def test_dollars_and_shares_come_back_exactly(tmp_path, cents):
    close = made_up_close(cents, cents)
    path = saved(tmp_path, optiver_file({(7, 478): close}))
    assert read_symbol(path, "S007").indicators == read_symbol(path, "7").indicators == close
    (row,) = list_symbols(path).symbols
    largest = max(close, key=lambda each: each.imbalance)
    assert (row.symbol, row.indicators, row.largest_imbalance, row.paired) == (
        "S007",
        55,
        largest.imbalance,
        largest.paired,
    )


def test_each_day_of_a_stock_has_its_own_name_and_scale(tmp_path):
    closes = {(0, 9): made_up_close(1, 1_000), (0, 10): made_up_close(2, 1_100)}
    path = saved(tmp_path, optiver_file(closes).replace(",", ";").replace(".", ","))
    assert [row.symbol for row in list_symbols(path).symbols] == ["S000@9", "S000@10"]
    assert read_symbol(path, "S000@10").indicators == closes[0, 10]


def test_blank_rows_are_counted_and_a_stock_with_no_scale_is_named(tmp_path):
    blank, no_sizes = "0,1,0,,0,,,,,,,,\n", "1,1,0,5.5,1,1.0,9.5,,,0.99,0,1.01,0\n"
    path = saved(tmp_path, optiver_file({(0, 1): made_up_close(1, 1_000)}) + blank + "0,1,0,,1,1.0,9.5\n" + no_sizes)
    assert list_symbols(path).warnings == (
        "Skipped 1 row with no indicator.",
        "Skipped 1 row with only one of an imbalance's size and side.",
        "Skipped 1 stock whose prices cannot be turned back into dollars.",
    )
    with pytest.raises(InputError, match="S001's prices cannot be turned back into dollars"):
        read_symbol(path, "S001")


def test_a_quote_that_long_stays_on_even_cents_does_not_halve_the_scale(tmp_path):
    close = made_up_close(3, 2_000)
    steady = [replace(each, bid=200_000, ask=200_200, imbalance=each.imbalance + 10**5) for each in close[:30]]
    (row,) = list_symbols(saved(tmp_path, optiver_file({(0, 1): [*steady, *close[30:]]}))).symbols
    assert row.largest_imbalance == max(each.imbalance for each in steady)
