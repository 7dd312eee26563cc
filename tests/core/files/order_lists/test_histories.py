"""What became of an order, the flags that change it, and the columns that might."""

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import PLAIN, Attributes, CrossFlag, Peg
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.order_lists import parse_order_list
from crosslens.core.files.order_lists.rows import LIVES_ON
from crosslens.core.files.tables.choices import Choices

ANCHOR = "sell 7 MOC"


def played(text, **choices):
    return list(map(str, parse_order_list(text, Choices(**choices)).orders()))


def log(*messages):
    return "\n".join(f"8=FIX.4.2|{message}|10=000|" for message in messages)


def at(time):
    return f"52=20261223-{time}"


@pytest.mark.parametrize(
    ("status", "is_played"),
    [
        *((each, True) for each in ("Cancel Rejected", "CXLREJ", "PendingCancel", "Too late to cancel", "Expired")),
        *((each, True) for each in ("Filled at $10.02", "OrderStatus.PARTIALLY_FILLED", "Replace Rejected")),
        *((each, False) for each in ("Verified Canceled", "CXL", "REJECTED!", "REJECTED: no shares to borrow")),
        *((each, False) for each in ("Cancelled by user", "ApiCancelled", "(200) CANCELED", "UROut")),
    ],
)
def test_a_status_is_matched_whole(status, is_played):
    found = played(f"side,qty,type,status\nsell,7,MOC,new\nbuy,5,MOC,{status}")
    assert found == [ANCHOR, "buy 5 MOC"][: 1 + is_played]


@pytest.mark.parametrize("status", ["Storniert", "Cancelling soon", "Canceled: request denied", "Filled, cancelled"])
def test_an_unknown_status_stops_the_list(status):
    with pytest.raises(InputError, match=r"row 2: the status .* is not known.*--column 'State=ignore'"):
        played(f'side,qty,type,State\nbuy,5,MOC,"{status}"')


@pytest.mark.parametrize(
    ("row", "order"),
    [
        ("LOC,10,0,15:49:59", None),
        ("LOC,10,0,", None),
        ("LOC,10,0,16:00:00", "buy 900 LOC @ $10.00"),
        ("LOC,10,0,4:00:01", "buy 900 LOC @ $10.00"),
        ("LOC,10,0,2025-03-03T21:00:01Z", "buy 900 LOC @ $10.00"),
        ("LOC,10,0,2025-03-03T20:45:00Z", None),
        ("LOC,10,500,", "buy 900 LOC @ $10.00"),
        ("LMT,10,500,15:50", "buy 500 LIMIT @ $10.00"),
        ("LMT,10,500,16:00", "buy 900 LIMIT @ $10.00"),
        ("LMT,10,0,2025-03-04 09:00", "buy 900 LIMIT @ $10.00"),
        ("LOO,10,0,09:30:00", "buy 900 LOO @ $10.00"),
        ("STOP,10,0,15:00", None),
    ],
)
@pytest.mark.parametrize("heading", ["Canceled At", "Filled/Canceled"])
def test_a_cancel_counts_only_before_the_cross(heading, row, order):
    header = f"time,status,side,qty,type,price,filled,{heading}"
    found = played(f"{header}\n2025-03-03 09:00,new,sell,7,MOC\n2025-03-03 09:00,Cancelled,buy,900,{row}")
    assert found == [ANCHOR, *filter(None, [order])]


@pytest.mark.parametrize(
    ("heading", "ending", "entered"),
    [
        ("time,Canceled At", "Cancelled,12:40,13:00:01", clock(12, 40)),
        ("time,Canceled At", "Cancelled,12:40,12:45", None),
        ("time,Closing Time", "Expired,12:40,13:00", clock(12, 40)),
        ("time", "Cancelled,13:00:01", clock(12, 45)),
        ("time", "Filled,13:00:01", clock(12, 45)),
        ("Updated", "Filled,13:00:01", clock(12, 45)),
    ],
)
def test_what_became_of_an_order_is_judged_against_an_early_close(heading, ending, entered):
    listed = parse_order_list(f"side,qty,type,status,{heading}\nsell,7,MOC,new\nbuy,5,MOC,{ending}")
    assert [each.at for each in listed.orders(close=clock(13))[1:]] == [entered] * bool(entered)


def test_an_unused_time_near_an_early_close_stops_the_list():
    listed = parse_order_list("side,qty,type,Whenever\nbuy,5,MOC,12:57")
    assert len(listed.orders()) == 1
    with pytest.raises(InputError, match="may be the order's time"):
        listed.orders(close=clock(13))


def test_an_order_that_expired_before_the_cross_is_left_out():
    assert played("side,qty,type,status,Closing Time\nsell,7,MOC,Expired,16:00\nbuy,5,MOC,Expired,14:00") == [ANCHOR]


@pytest.mark.parametrize("status", ["Cancelled", "Filled"])
def test_a_time_at_the_close_is_that_of_the_status(status):
    (order,) = parse_order_list(f"side,qty,type,status,time\n,$,-,,\nsell,7,MOC,{status},16:00:01").orders()
    assert (str(order), order.at) == (ANCHOR, clock(15, 45))


def test_a_time_of_cancelling_needs_no_status():
    assert played("side,qty,type,canceled_at\nsell,7,MOC,\nbuy,5,MOC,15:44") == [ANCHOR]


@pytest.mark.parametrize(
    "text",
    [
        "id,side,qty,type,status,replaced_by\na,buy,5,MOC,replaced,b\nb,buy,9,MOC,new,",
        "id,side,qty,type,status,replaces\nb,buy,9,MOC,new,a\na,buy,5,MOC,pending_replace,",
        "id,side,qty,type,status\na,buy,5,MOC,Replaced\na,buy,9,MOC,Working",
        "time,side,qty,type,status\n15:42,buy,9,MOC,Working\n15:41,buy,5,MOC,Replaced",
        "id,side,qty,type,status\na,buy,5,MOC,Replaced\na,buy,9,MOC,Replaced",
        "side,qty,type,status\nbuy,9,MOC,Replaced",
        "Side,OrderQty,OrdType,OrdStatus\n1,9,5,5",
        log("35=D|11=a|54=1|38=5|40=5", "35=G|11=b|41=a|54=1|38=9|40=5", "35=8|11=b|41=a|150=5|39=5|38=9"),
        log("35=D|11=a|54=1|38=9|40=5", "35=G|11=b|41=a|54=1|38=5|40=5", "35=9|11=b|41=a|39=0"),
    ],
)
def test_a_replaced_order_lives_on_once(text):
    assert played(text) == ["buy 9 MOC"]


def test_a_replaced_order_is_left_out_if_its_new_form_was_cancelled():
    for links in (
        "replaced_by\na,buy,5,MOC,replaced,b\nb,buy,9,MOC,canceled,",
        "x\na,buy,5,MOC,replaced\na,buy,9,MOC,cxl",
    ):
        assert played(f"id,side,qty,type,status,{links}\nc,sell,7,MOC,new") == [ANCHOR]


def test_a_replaced_order_with_no_successor_is_named():
    assert LIVES_ON in parse_order_list("side,qty,type,status\nbuy,9,MOC,Replaced\nsell,9,MOC,New").warnings()


def test_a_fix_replace_at_a_new_price_loses_its_place():
    (order,) = parse_order_list(
        log(
            f"35=D|11=a|54=1|38=5|40=B|44=10|{at('20:40:00')}",
            f"35=G|11=b|41=a|54=1|38=5|40=B|44=11|{at('20:45:00')}",
            f"35=8|11=b|41=a|150=5|39=5|{at('20:45:00')}",
        )
    ).orders()
    assert (order.price, order.at) == (110_000, clock(15, 45))


@pytest.mark.parametrize(
    "text",
    [
        "Side,Qty,Type,Status,Row Type\nbuy,500,MOC,Filled,Order\nbuy,300,MOC,Filled,Fill\nbuy,200,MOC,Filled,Fill",
        "Side,Qty,Type,Art\nbuy,500,MOC,ORDER\nbuy,300,MOC,EXECUTION\nbuy,200,MOC,EXECUTION",
        "Event,Side,Qty,Type\nNew,buy,500,MOC\nFill,buy,500,MOC",
        log("35=D|11=a|54=1|38=500|40=5", "35=8|11=a|39=1|32=300|31=10", "35=8|11=a|39=2|32=200|31=10"),
        "Account Order History\n"
        "Notes,,Time Placed,Spread,Side,Qty,Pos Effect,Symbol,Exp,Strike,Type,PRICE,,TIF,Status\n"
        ",,3/3/25 15:41:07,STOCK,BUY,+500,TO OPEN,ABC,,,STOCK,~,MOC,DAY,FILLED\n\nAccount Trade History\n"
        ",Exec Time,Spread,Side,Qty,Pos Effect,Symbol,Exp,Strike,Type,Price,Net Price,Order Type\n"
        ",3/3/25 16:00:00,STOCK,BUY,+500,TO OPEN,ABC,,,STOCK,10.02,10.02,MOC\n\nEquities\n"
        "Symbol,Description,Qty,Trade Price,Mark,Mark Value\nABC,ABC INC,+500,10.02,10.02,5010",
    ],
)
def test_an_orders_fills_are_not_orders(text):
    assert played(text) == ["buy 500 MOC"]


@pytest.mark.parametrize(
    ("tags", "order", "special"),
    [
        ("40=2|44=10|59=7|9140=I", "IO @ $10.00", PLAIN),
        ("40=2|44=10|59=3|9355=C|9140=I", "IO @ $10.00", PLAIN),
        ("40=2|44=10|59=3|9355=O|9140=I", "OIO @ $10.00", PLAIN),
        ("40=2|44=10|59=7|18=i", "IO @ $10.00", PLAIN),
        ("40=2|44=10|59=3|9355=C", "LOC @ $10.00", PLAIN),
        ("40=1|59=3|9355=C", "MOC", PLAIN),
        ("40=1|59=3|9355=O", "MOO", PLAIN),
        ("40=1|59=3|9355=A", "ETC", PLAIN),
        ("40=2|44=10|59=0|9355=C", "LIMIT @ $10.00", Attributes(cross=CrossFlag.CLOSE)),
        ("40=2|44=10|9140=P", "LIMIT @ $10.00", Attributes(post_only=True)),
        ("40=2|44=10|18=6 f", "LIMIT @ $10.00", Attributes(post_only=True, iso=True)),
        ("40=P|18=M", "LIMIT", Attributes(peg=Peg.MIDPOINT)),
        ("40=2|44=10|9355=N|9140=Y|110=0", "LIMIT @ $10.00", PLAIN),
    ],
)
def test_a_fix_tag_that_changes_an_order_is_read(tags, order, special):
    (found,) = parse_order_list(log(f"35=D|11=a|54=1|38=5|{tags}")).orders()
    assert (str(found), found.attributes) == (f"buy 5 {order}", special)


def test_other_fix_tags_are_read_or_named():
    listed = parse_order_list(log("35=D|11=a|1=ACCT|21=1|54=1|38=5|40=2|44=10|9140=N|9999=Z|100=ARCA"))
    assert listed.orders()[0].display == 0
    assert listed.warnings() == ["Columns not used: 'ExDestination', 'Tag 9999'."]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (log("35=D|54=1|38=5|40=2|44=10|18=G"), "all or none"),
        (log("35=D|54=1|38=5|40=2|44=10|9140=M"), "display code 'M'"),
        (log("35=D|54=1|38=5|40=2|44=10|110=3"), "its MinQty would change it"),
        (log("35=D|54=1|38=5|40=2|44=10|389=0.02"), "its DiscretionOffset would change it"),
        (log("35=D|54=1|38=5|40=5|9140=I"), "an IO order needs a limit"),
        (log("35=D|54=1|38=5|40=5|9355=O"), "cannot be flagged for the open"),
        ("side,qty,type,price,Conditions\nbuy,5,LMT,10,All or None", "its Conditions would change it"),
        ("side,qty,type,Updated\nbuy,5,MOC,15:57", "may be the order's time"),
        ("side,qty,type,Zeit\nbuy,5,MOC,15:42\nbuy,6,MOC,15:41", "row 3: .* ahead of a row above.*'Zeit=time'"),
        ("side,qty,type,Asset Class\nbuy,5,MOC,Aktie", "security type 'Aktie'.*--column 'Asset Class=ignore'"),
        ("Seite;Menge;Kurs\nBuy;15;10,02\nSell;5;MKT", "'Buy;15;10,02' seems to be an order"),
        ("Seite;Menge;Art\n;;\nBuy;15;Schluss", "--column 'Seite=side' --column 'Menge=shares'"),
        ('symbol,side,qty\nABC,buy,5\n"ABC\nx",buy,5', "is not a symbol"),
        ("side,qty,type,price,Instructions\nbuy,5,LOC,10,IO", "may be the order's type"),
        ("Symbol,Way,Qty,Type\nABC,Buy,5,MOC", "no column named Side.*--column 'Way=side'"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        played(text)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Updated", ("15:41", "15:40")),
        ("Updated", ("16:00:01", "16:00:02")),
        ("Zeit", ("10:00", "3:41 PM")),
        ("Country", ("CAN", "USA")),
        ("Notes", ("Cancel Rejected", "x")),
        ("Stop Price", ("9.50", "0")),
        ("Record Type", ("x", "y")),
    ],
)
def test_an_unused_column_that_changes_nothing_is_only_named(heading, cells):
    listed = parse_order_list(f"side,qty,type,{heading}\nsell,7,MOC,{cells[0]}\nbuy,5,MOC,{cells[1]}")
    assert list(map(str, listed.orders())) == [ANCHOR, "buy 5 MOC"]
    assert listed.warnings() == [f"Columns not used: '{heading}'."]


@pytest.mark.parametrize("symbol", ["ABC.", "abc,", "$ABC", "NASDAQ:ABC", "ABC.O", "ABC US Equity.", "'ABC'"])
def test_spellings_of_one_symbol(symbol):
    listed = parse_order_list(f'symbol,side,qty,Type,Asset Class\nABC,buy,5,MOC,EQ\n"{symbol}",sell,7,MOC,EQ')
    assert (listed.symbols, len(listed.orders(symbol))) == (["ABC"], 2)


def test_symbols_that_differ_only_in_punctuation_are_named():
    listed = parse_order_list("symbol,side,qty,type\nAB.C,buy,5,MOC\nAB/C,sell,7,MOC")
    assert "'AB.C' and 'AB/C' are taken as two symbols" in listed.warnings("AB.C")[0]
