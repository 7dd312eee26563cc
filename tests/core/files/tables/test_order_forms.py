"""Order lists in brokers' forms, and the cells and columns that must never change a row's meaning in silence."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.order_lists import parse_order_list, read_order_list
from crosslens.core.files.order_lists.rows import AFTER_HOURS, HISTORY
from crosslens.core.files.tables.choices import Choices

INPUTS = Path(__file__).parent / "inputs"
MOC, LOC = "buy 500 MOC", "sell 800 LOC @ $10.02"


def understood(listed):
    return [f"{format_time(order.at)} {order}" for order in listed.orders()]


@pytest.mark.parametrize(
    ("name", "orders"),
    [
        ("alpaca-cancelled-order.csv", [f"15:41:07.12 {MOC}", f"15:44:05.25 {LOC}"]),
        ("alpaca-late-moc.csv", [f"15:41:07 {MOC}", f"15:44:05 {LOC}", "15:57:00 buy 300 MOC"]),
        ("ib-good-after.csv", [f"15:41:00 {MOC}", f"15:42:00 {LOC}", "15:57:00 buy 300 MOC"]),
        ("ib-basket-utc.csv", [f"15:41:07 {MOC}", f"15:43:30 {LOC}"]),
        ("ib-insync-df.csv", [f"15:45:00 {MOC}", f"15:45:00 {LOC}"]),
        ("float-noise.csv", [f"15:45:00 {MOC}", f"15:45:00 {LOC}"]),
        ("tos-order-history.csv", [f"15:41:07 {MOC}", f"15:43:30 {LOC}"]),
        ("fix-log.txt", [f"15:41:07 {MOC}", f"15:43:30 {LOC}"]),
        ("emsx-blotter.csv", [f"15:45:00 {MOC}", "15:45:00 sell short 800 LOC @ $10.02"]),
        ("webull-orders.csv", ["15:41:07 buy 500 LIMIT @ $10.05", "15:43:30 sell short 500 LIMIT @ $10.00"]),
        ("time-et.csv", ["15:56:00 buy 800 MOC", "15:42:00 sell 2,000 LOC @ $10.06"]),
    ],
)
def test_a_brokers_file_gives_its_orders(name, orders):
    listed = read_order_list(INPUTS / name)
    assert understood(listed) == orders
    assert listed.symbols in ([], ["ABC"])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("na-price.csv", "row 2: its price cell holds the error #N/A"),
        ("err-time.xlsx", "row 4: its time cell holds the error #REF!"),
        ("two-days.csv", "row 3: it is dated 2025-06-27, but row 2 is dated 2025-06-26"),
        ("30-sheets.xlsx", "spans over 3,000,000 cells, counting all its sheets"),
    ],
)
def test_a_file_that_would_be_misread_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_order_list(INPUTS / name).orders()


def test_a_merged_time_holds_for_each_of_its_rows():
    assert understood(read_order_list(INPUTS / "merged-time.xlsx"))[3:] == [
        "15:56:00 buy 800 MOC",
        "15:56:00 buy 900 MOC",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Status,Action,Quantity|Face Value,Price,Timing,Time and Date(ET)\n"
        "ABC,Open,Sell,800 Shares,Limit on close $10.02,Day,3:41 PM 03/03/2025",
        "Buy/Sell,Quantity,OrderType,Price,OrderTime\nSELL,-800,LOC,10.02,20250303;154100",
        "Side,OrderQty,OrdType,Price,TransactTime\n2,800,B,10.02,20250303-20:41:00",
        "35,54,38,40,44,59,60\nD,2,800,2,10.02,7,20250703-19:41:00.000",
        "Side (54),OrderQty (38),OrdType (40),Price (44),TransactTime (60)\n2,800,B,10.02,2025-03-03 20:41",
        "20250303-20:41:01 : 8=FIX.4.4\x0135=A\x01\n"
        "20250303-20:41:01 : 8=FIX.4.4\x0135=D\x0152=20250303-20:41:00\x0154=2\x0138=800\x0140=B\x0144=10.02\x01",
        "EMSX_SIDE,EMSX_AMOUNT,EMSX_ORDER_TYPE,EMSX_LIMIT_PRICE,EMSX_DATE,EMSX_TIME_STAMP\nSELL,800,LOC,10.02,20250303,56460",
        "order.action,order.totalQuantity,order.orderType,order.lmtPrice,time\nSLD,800,LOC,10.0200004577637,1741034460",
        "side,Qty (000s),type,price_cents,Time (CT)\nsell,0.8,LOC,1002,14:41",
        "side,qty in thousands,type,price,Date,TimeUTC\nsell,.8,LOC,10.02,27-Jun-2025,19:41",
        "side,qty,type,price,Date\nsell,(800),LOC,10.02,2025-06-27 15:41",
        "side,qty,type,price,time,tz\nsell,800,LOC,10.02,2025-03-20 19:41,Europe/London",
        'side,qty,type,price,time\nsell,800,LOC,10.02,"Fri, 27 Jun 2025 19:41:00 GMT"',
        "side,qty,type,price,time\nsell,800,LOC,10.02,20250627154100",
        "side,qty,type,price,GoodAfterTime,Time\nsell,800,LOC,10.02,,15:41",
        "side,qty,type,price,Sent,Created\nsell,800,LOC,10.02,Y,15:41",
        "side,qty,Qty ($),type,price,time\nsell,800,8016,LOC,10.02,12:41 PM PT",
    ],
)
def test_other_forms_of_one_order(text):
    assert understood(parse_order_list(text)) == [f"15:41:00 {LOC}"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((f"side,qty,price\nbuy,1,{cell}", "holds the error") for cell in ("#VALUE!", "#NV", "####", "Err:502")),
        ("side,qty,price\nbuy,1,=B2*2", "a formula with no stored value"),
        ("side,qty,price\nbuy,1,?", "is not a price"),
        ("symbol,side,qty\nABC,buy,1\n#N/A,buy,1", "row 3: its symbol cell"),
        ("side,qty,type,time\nbuy,1,MOC,0:00", "midnight"),
        (
            "side,qty,type,time\nbuy,1,MOC,03/11/2025 20:41 UTC\nbuy,1,MOC,03/04/2025 20:41 UTC",
            "row 3: .* needs a date",
        ),
        ("side,qty,type,Uhrzeit\nbuy,1,MOC,15:57", "'Uhrzeit' is not understood.*--column 'Uhrzeit=time'"),
        ("side,qty,type,\nbuy,1,MOC,15:57", "--column '#4=time'"),
        ("side,qty,type,Notes\nbuy,1,MOC,Cancelled by desk", "may be the order's status"),
        ("side,qty,type,price,Validity\nbuy,1,LMT,10,CLS", "may be the order's tif"),
        ("side,qty,Worst px\nbuy,1,10.02", "may be the order's price"),
        ("side,qty,Tag\nbuy,1,26.06.2025\nbuy,1,27.06.2025", "one day"),
        ("side,Qty ($)\nbuy,5000", "is in dollars"),
        ("side,qty,Price (€)\nbuy,1,10", "unit of the column"),
        ("side,qty,type\n1,100,MOC", "the side '1' is not known"),
        ("8=FIX.4.2|35=D|11=a|54=1|38=5|40=5|\n8=FIX.4.2|35=F|11=b|41=a|54=1|38=5|", "'cancel request' is not a new"),
        ("8=FIX.4.2|35=D|11=a|54=1|38=5|40=2|44=10|9355=X|", "cross flag 'X'.*CrossTradeFlag=ignore"),
        ("side,qty,status\nbuy,1,canceled", "no orders. Left out as cancelled"),
    ],
)
def test_what_could_change_a_row_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_order_list(text).orders()


def test_a_fix_logs_reports_settle_its_requests_to_cancel():
    log = [
        *(f"35=D|11={name}|54=1|38={shares}|40=5" for name, shares in (("a", 1), ("b", 500), ("c", 3))),
        "35=D|43=Y|11=b|54=1|38=500|40=5",
        "35=F|11=x|41=a",
        "35=8|11=x|41=a|39=4|14=0",
        "35=F|11=y|41=b",
        "35=9|11=y|41=b|39=0",
        "35=8|11=c|39=8",
    ]
    assert understood(parse_order_list("\n".join(f"8=FIX.4.2|{line}|" for line in log))) == [f"15:45:00 {MOC}"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("side,qty,type,time\nbuy,1,MOC,15:57\nbuy,1,MOC,", "15 minutes before the close: row 3."),
        ("side,qty,type,price,tif\nbuy,1,LMT,10,\nbuy,1,LMT,10,CLS", "taken as Day: row 2."),
        ("side,qty,price,tif\nbuy,1,N/A,CLS\nbuy,1,10,CLS", "no limit: row 2."),
        ("side,qty,type,time\nbuy,1,MOC,19:41", AFTER_HOURS),
        ("Sizes in thousands\nside,qty,type\nbuy,1,MOC", "A title or remark says 'thousands'"),
        ("side,qty,price,tif,status\nbuy,1,10,DAY,Filled", HISTORY),
        ("side,qty,type,c1,c2,c3,c4,c5,c6\nbuy,1,MOC", "'c5', 'c6'."),
    ],
)
def test_a_default_or_a_doubt_is_named(text, warning):
    assert warning in " ".join(parse_order_list(text).warnings())


def test_the_users_choices_outrank_the_headings():
    text = "Seite;Menge;Art;Preis;Zeit;Time\nsell;8;LOC;1002;2025-06-27 21:41;9:00"
    columns = {"seite": "side", "Menge": "shares", "#3": "type", "Preis": "price", "Zeit": "time", "Time": "ignore"}
    listed = parse_order_list(text, Choices(columns, "Europe/Berlin", "cents", "hundreds"))
    assert (understood(listed), listed.warnings()) == ([f"15:41:00 {LOC}"], [])
    by_place = Choices({"#1": "shares", "#2": "side", "#3": "type"})
    assert understood(parse_order_list("500,buy,MOC\n500,buy,MOC", by_place)) == [f"15:45:00 {MOC}"] * 2
    assert understood(parse_order_list("Title\nA,B,C\n500,buy,MOC", by_place)) == [f"15:45:00 {MOC}"]
    for wrong, cause in (({"Sent": "time"}, "no column 'Sent'"), ({"qty": "shares", "x": "tim"}, "Did you mean time")):
        with pytest.raises(InputError, match=cause):
            parse_order_list("side,qty,x\nbuy,1,2", Choices(wrong))


def workbook(path, *rows, merge=None):
    book = openpyxl.Workbook()
    for row in (["Side", "Qty", "Price", "Time"], *rows):
        book.active.append(row)
    if merge:
        book.active.merge_cells(merge)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("cell", "is_stale", "result"),
    [
        ('<c r="C2"><f>A1</f><v/></c>', False, "no stored value"),
        ('<c r="C2"><f t="shared" si="0"/></c>', False, "no stored value"),
        ('<c r="C2"><f>A1</f><v>0</v></c>', True, "no stored value"),
        ('<c r="C2" t="e"><f>A1</f><v>#VALUE!</v></c>', False, "the error #VALUE!"),
        ('<c r="C2" t="e"><v>#SPILL!</v></c>', False, "the error #SPILL!"),
        ('<c r="C2"><f>A1</f><v>10.02</v></c>', True, "buy 500 LOC @ $10.02"),
        ('<c r="C2" t="str"><f>A1</f><v></v></c>', False, MOC),
    ],
)
def test_a_formula_counts_only_with_its_value(tmp_path, cell, is_stale, result):
    with zipfile.ZipFile(path := workbook(tmp_path / "a.xlsx", ["buy", 500, 7])) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            edited = text.replace('<c r="C2" t="n"><v>7</v></c>', cell)
            archive.writestr(name, edited if is_stale else edited.replace('fullCalcOnLoad="1"', ""))
    (row,) = read_order_list(path).rows
    assert result in (row.problem or str(row.order))


def test_merged_shares_are_not_counted_twice(tmp_path):
    rows = [["buy", 500, None, datetime.time(15, 41)]] * 2
    with pytest.raises(InputError, match="row 3: its shares are in a cell merged"):
        read_order_list(workbook(tmp_path / "a.xlsx", *rows, merge="B2:B3")).orders()


@pytest.mark.parametrize("rows", ["buy,1\n" * 1_000_001, "\n" * 5_000_000], ids=["orders", "blank"])
def test_too_many_rows_are_refused(rows):
    with pytest.raises(InputError, match="more than 1,000,000 rows"):
        parse_order_list("side,qty\n" + rows)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Way,Lots (100s),Kind\nBuy,15,MOC\n", ["Lots (100s)", "--column"]),
        ("Richtung;Menge;Art;Kurs\nBuy;15;LOC;10,02\n", ["Richtung", "--column"]),
        ("Side,Qty,Type\nBuy,1,MOC\nCancelled orders\nBuy,2,MOC\nWorking\nBuy,3,MOC\n", ["'Cancelled': row 4."]),
        ("Rejected today\nSide,Qty,Type\nBuy,1,MOC\n", ["'Rejected': row 3."]),
        ("In thousands\nSide,Qty,Type,Time ET\nBuy,1,MOC,15:40\n", ["'thousands'", "--share-unit"]),
        ("Side,Qty,Type\nBuy,1,MOC\nQuantities in thousands\n", ["'thousands'", "--share-unit"]),
    ],
)
def test_text_that_could_change_a_row_is_named_in_one_warning(text, named):
    assert any(all(each in warning for each in named) for warning in parse_order_list(text).warnings())


@pytest.mark.parametrize("text", ["Buy,15,MOC\n", "In thousands\nSide,Qty (000s),Type\nBuy,1,MOC\n"])
def test_a_list_that_leaves_no_doubt_has_no_warning(text):
    assert parse_order_list(text).warnings() == []


def test_only_a_loc_goes_on_to_the_extended_close():
    rows = parse_order_list("Side,Qty,Type,Price,ETC\nBuy,1,LOC,10,yes\nBuy,2,LOC,10,no\nBuy,3,MOC,,yes\n").rows
    assert [row.order and row.order.attributes.etc for row in rows] == [True, False, None]
    assert rows[2].column == "etc"
