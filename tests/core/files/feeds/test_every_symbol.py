import gzip

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.feeds.every_symbol import read_every_symbol
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from support.feeds import CLOSES, add, dbn_file, imbalance_record, noii, optiver_file, saved

ITCH = noii("XYZ", 5, 1, at="15:56") + noii("ABC", 9, 2, locate=8) + noii("XYZ", 7, 3, at="15:50")
DATABENTO = """\
ts_event,rtype,symbol,paired_qty,total_imbalance_qty,side,auction_type,ref_price,cont_book_clr_price,auct_interest_clr_price
2024-01-02T20:55:00Z,20,ABC,700,300,A,C,10.05,10.02,10.00
2024-01-02T20:55:00Z,20,XYZ,100,200,B,C,20.05,20.12,20.20
"""


def optiver(folder):
    indicators = read_symbol(saved(folder, CLOSES), "ABC").indicators
    return optiver_file({(1, 9): indicators, (1, 10): indicators, (2, 9): indicators})


@pytest.mark.parametrize(
    "content",
    [
        CLOSES,
        ITCH,
        gzip.compress(ITCH),
        DATABENTO,
        dbn_file(imbalance_record("2024-01-02T20:55:00"), imbalance_record("2024-01-03T20:55:00")),
        optiver,
    ],
    ids=["indicators", "itch", "gzip", "databento", "dbn", "optiver"],
)
def test_one_pass_gives_what_a_pass_for_each_symbol_does(tmp_path, content):
    path = saved(tmp_path, content(tmp_path) if callable(content) else content)
    market = read_every_symbol(path)
    assert market.symbols == [row.symbol for row in list_symbols(path).symbols] and len(market.symbols) > 1
    assert all(market.indicators(each) == read_symbol(path, each).indicators for each in market.symbols)
    assert not market.lacks_quotes


def test_it_says_when_it_passes_over_orders(tmp_path):
    assert read_every_symbol(saved(tmp_path, add("XYZ", 1, "B", 100, 99_900) + ITCH)).lacks_quotes


def test_another_kind_of_file_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="zip archive"):
        read_every_symbol(saved(tmp_path, b"PK\x03\x04 and so on"))
