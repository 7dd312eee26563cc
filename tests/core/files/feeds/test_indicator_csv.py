import csv
import gzip
import io

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.published import CrossPrint
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.feeds.indicator_csv import indicator_rows
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from crosslens.core.files.reports.csv_tables import journal_csv
from support.books import event, order, quote, scenario
from support.feeds import CLOSES, saved

EXPECTED = (
    Indicator(clock(15, 50), Auction.CLOSE, 201_352, 65_440, "sell", 573_500, early=True, bid=573_500, ask=573_600),
    Indicator(
        clock(15, 55), Auction.CLOSE, 447_476, 49_827, "buy", 574_200, 579_000, 582_500, bid=574_100, ask=574_200
    ),
)
HEADER, *ROWS = CLOSES.splitlines(keepends=True)
AS_SAVED = {
    "clean": CLOSES,
    "european": CLOSES.replace(",", ";").replace(".", ",").replace("201352", "201.352"),
    "utf-16 tabs": CLOSES.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "titles and gaps": "\ufeffClosing imbalances\n\n"
    + CLOSES.replace("\n", "\n,,,\n")
    + "Total,,650328\nExported today\n",
    "formatted": CLOSES.replace("201352", '"201,352"').replace("57.90", "$57.90").replace("15:55:00", "3:55 PM"),
    "upper case": CLOSES.upper().replace("SELL", "S"),
    "other names": "Time (ET),Ticker,Paired Shares,Imbalance,Direction,Ref Price,Near,Far,Bid,Offer\n" + "".join(ROWS),
    "signed, with zeros for absent": CLOSES.replace("65440", "-65440").replace(",,,", ",0,N/A,"),
    "dated": CLOSES.replace("15:5", "2024-01-02 15:5"),
    "reversed, header repeated": HEADER + HEADER.join(reversed(ROWS)),
    "gzip": gzip.compress(CLOSES.encode()),
}


@pytest.mark.parametrize("way", AS_SAVED)
def test_a_table_as_people_save_it_reads_as_the_clean_one(tmp_path, way):
    assert read_symbol(saved(tmp_path, AS_SAVED[way]), "ABC").indicators == EXPECTED


def test_our_own_rows_read_back_whole(tmp_path):
    orders = order("o", "buy 100 MOO", "09:00"), order("b", "buy 900 MOC"), order("s", "sell 200 LOC 10.00")
    journal = play(scenario(quote(), *orders, event("halt", "15:41"), event("resume", "15:46")))
    rows, text = indicator_rows("DEMO", journal.record.indicators), io.StringIO()
    csv.writer(text).writerows(rows)
    assert rows[0][:10] == HEADER.strip().split(",")
    assert list(read_symbol(saved(tmp_path, text.getvalue()), "DEMO").indicators) == journal.record.indicators


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("57.90", "dear", "row 3: near: 'dear' is not a price"),
        ("447476", "447,476", "row 3 has more cells than the header"),
        ("447476", "", "row 3: paired: '' is not a number of shares"),
        ("15:50:00", "25:00", "row 2: '25:00' is not a time"),
        ("49827", "-49827", "row 3: the imbalance is negative, but its side is buy"),
        ("sell", "", "row 2: an imbalance needs its side"),
        ("side", "notes", "its header has no column for side"),
        ("far", "Near price", "two columns, 'near' and 'Near price', give near"),
    ],
)
def test_a_fault_names_its_row_and_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        list_symbols(saved(tmp_path, CLOSES.replace(old, new)))


def test_an_unknown_side_and_a_cut_off_row_are_reported(tmp_path):
    listed = list_symbols(saved(tmp_path, CLOSES.replace("sell", "maybe")[:-20]))
    assert [(row.symbol, row.indicators) for row in listed.symbols] == [("ABC", 1)]
    assert listed.warnings == (
        "The file is cut short or damaged in row 4. What comes before that was read.",
        "Skipped 1 row with the unknown side 'maybe'.",
    )


def test_a_missing_reference_price_is_not_passed_over_in_silence(tmp_path):
    day = read_symbol(saved(tmp_path, CLOSES.replace("sell,57.35", "sell,n/a")), "ABC")
    assert day.indicators[0].reference is None
    assert day.warnings == ("Some rows have paired shares but no reference price.",)


def test_a_print_is_written_on_the_last_row_before_it_and_read_back(tmp_path):
    journal = play(scenario(quote(), order("b", "buy 900 MOC"), order("s", "sell 900 LOC 10.00")))
    path, cross = tmp_path / "out.csv", journal.closing_cross
    path.write_bytes(journal_csv(journal, "indicators"))
    day = read_symbol(path, "DEMO")
    assert [(each.at, each.cross, each.price, each.shares) for each in day.prints] == [
        (cross.at, "close", cross.price, 900)
    ]
    assert journal_csv(journal_of(day), "indicators") == path.read_bytes()
    assert b"print" not in journal_csv(journal, "indicators", cross.at - 1)


def test_a_print_needs_only_its_price_and_may_be_on_every_row(tmp_path):
    text = "time,paired,imbalance,side,reference,print\n15:50,500,0,N,10,10.02\n15:59,800,0,N,10,10.02\n"
    assert read_symbol(saved(tmp_path, text), "DEMO").prints == (CrossPrint(clock(16), Auction.CLOSE, 100_200, 800),)
    with pytest.raises(InputError, match=r"row 3: the print is \$10.03, but an earlier row has \$10.02"):
        read_symbol(saved(tmp_path, text[:-2] + "3\n"), "DEMO")
