import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import TimeInForce
from crosslens.core.exchange.model.times import clock, short_time
from crosslens.core.files.order_lists import parse_order_list, read_order_list
from crosslens.core.files.order_lists.rows import UNTIMED
from crosslens.core.files.order_lists.terms import CONTINUOUS, UNTYPED

CLEAN = "side,shares,type,price\nbuy,1500,MOC,\nsell,1000,LOC,10.02\n"
AS_SAVED = [
    "Action;Qty;Order Type;Limit Price\nB;1.500;Market on close;MKT\nS;1k;Limit-on-Close;10,02\n",
    'Friday, final\n\n SIDE , QUANTITY , TYPE , PRICE ($)\r\nBUY,"1,500",moc,0.00,\r\n,,,\r\nS,"1,000",loc,$10.02\r\n',
    "Type\tPrice\tShares\tBuy/Sell\tTrader\n"
    "MOC\t-\t1\u00a0500\tBuy\tx\nLOC\t10.02 USD\t-1000\tSell long\ty\nTotal\t\t2500\n",
    "side,qty,type,time_in_force,limit_price\n"
    "buy,1.5k,market,cls,\nsell,1000.0,limit,CLS,10.020\n# end\nPrinted today\n",
    "sep=|\nAction|Side|Qty|Type|Price|Limit\nNEW|buy|1500|MOC|9.99|\nnew|sell|1000|LOC|9.99|10.02\n",
    "side,shares,price\nbuy,1500,\nsell,1000,10.02\n",
    "buy\t1,500\tMOC\nsell\t1000\tLOC\t10.02\n",
    "buy 1,500 MOC\n\nsell 1k LOC @ $10.02\n",
]
BASKET = """Action,Quantity,Symbol,SecType,Exchange,Currency,TimeInForce,OrderType,BasketTag,
BUY,500,ABC,STK,SMART/NASDAQ,USD,DAY,MOC,Basket,
SELL,1,XYZ,OPT,SMART,USD,DAY,MKT,Basket,
Action,Quantity,Symbol,SecType,Exchange,Currency,TimeInForce,OrderType,LmtPrice,DisplaySize,Hidden,OutsideRth,
SSHORT,300,abc,STK,SMART,USD,DAY,LOC,10.02,0,FALSE,FALSE,
SELL,200,ABC,STK,SMART,USD,DAY,LMT,10.05,0,TRUE,TRUE,
BUY,100,ABC,STK,SMART,USD,OPG,LMT,9.95,0,FALSE,FALSE,
"""


@pytest.mark.parametrize("text", AS_SAVED)
def test_a_list_as_people_save_it_gives_the_orders_of_a_clean_one(text):
    clean = parse_order_list(CLEAN).orders()
    assert [f"{order.id} {short_time(order.at)} {order}" for order in clean] == [
        "o1 15:45 buy 1,500 MOC",
        "o2 15:45 sell 1,000 LOC @ $10.02",
    ]
    assert parse_order_list(text).orders() == clean


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_in_any_encoding(tmp_path, encoding):
    path = tmp_path / "friday.txt"
    path.write_bytes(f"Société\n{CLEAN}".encode(encoding))
    scenario = read_order_list(path).scenario()
    assert (scenario.title, scenario.symbol, list(scenario.events)) == (
        "friday",
        "DEMO",
        parse_order_list(CLEAN).orders(),
    )


def test_a_basket_with_several_headers_and_symbols():
    basket = parse_order_list(BASKET)
    assert basket.symbols == ["ABC", "XYZ"]
    orders = basket.orders("abc")
    assert list(map(str, orders)) == [
        "buy 500 MOC",
        "sell short 300 LOC @ $10.02",
        "sell 200 LIMIT @ $10.05",
        "buy 100 LOO @ $9.95",
    ]
    assert [(order.display, order.tif) for order in orders[1:3]] == [(None, TimeInForce.DAY), (0, TimeInForce.EXTENDED)]
    assert [(row.number, row.notes) for row in basket.rows[2:4]] == [
        (5, (UNTIMED,)),
        (6, (UNTIMED, CONTINUOUS)),
    ]
    for symbol, cause in (
        (None, r"\(ABC, XYZ\). Choose one with --symbol"),
        ("XYZ", "row 3: the security type 'OPT'"),
        ("Q", "no orders in"),
    ):
        with pytest.raises(InputError, match=cause):
            basket.orders(symbol)


def test_rows_with_no_time_follow_the_close_and_ids_stay_unique():
    listed = parse_order_list("id,side,qty,type,time\na,buy,1,MOC,\n,buy,2,MOC,12:40\no2,buy,3,MOC,\n")
    orders = listed.orders(None, clock(13), {"a", "o1"}, mine=True)
    assert [(order.id, short_time(order.at), order.mine) for order in orders] == [
        ("a-2", "12:45", True),
        ("o3", "12:40", True),
        ("o2", "12:45", True),
    ]


@pytest.mark.parametrize(
    "time",
    [
        "3:55 PM",
        "15:55:00",
        "6/27/2025 3:55 pm",
        "20250627 15:55:00 US/Eastern",
        "2025-06-27T19:55:00Z",
        "2025-01-27 20:55:00+00:00",
    ],
)
def test_times(time):
    assert parse_order_list(f"side,qty,type,time\nbuy,1,MOC,{time}").orders()[0].at == clock(15, 55)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("hold,100,MOC", "the side 'hold' is not known"),
        (",100,MOC", "the side is missing"),
        ("#N/A,100,MOC", "side cell holds the error #N/A"),
        ("buy 100 MOC", "is not known"),
        ("buy,,MOC", "shares is missing"),
        ("buy,-100,MOC", "shares must be from 1"),
        ("buy,1.500,MOC", "ambiguous"),
        ("buy,100,STP,10", "the type 'STP' is not known"),
        ("buy,100,LOC,MKT", "needs a limit price"),
        ("buy,100,MOC,10.02", "takes no price"),
        ('buy,100,LOC,"1,500"', "could mean 1500 or 1.500"),
        ("buy,1,500,MOC,,,", "1,500 seems to be one number"),
        ("buy,100,MOC,,,,oops", "beyond the last column"),
        ("buy,100,MOC,,3:55", "Write 15:55"),
        ("buy,100,MOC,,,opg", "cannot have the time in force"),
        ("buy,100,LMT,10,,fok", "the time in force 'fok'"),
    ],
)
def test_a_bad_row_is_shown_in_the_preview_and_stops_the_import(row, cause):
    listed = parse_order_list(f"side,qty,type,price,time,tif\nsell,100,MOC\n\n{row}\n")
    assert [each.order is None for each in listed.rows] == [False, True]
    assert cause in listed.rows[1].problem
    with pytest.raises(InputError, match=r"^row 4: "):
        listed.orders()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "it is empty"),
        ("Dear all,\nsee below.", "not an order list"),
        ("side,qty\n", "no orders"),
        ("Title\nsymbol,qty,price\nABC,1,2", "row 2 has no column named Side"),
        ("side,qty,QTY\nbuy,1,2", "two columns"),
        ("side,qty (lots)\nbuy,1", "unit of the column"),
        ("side,qty,Time (UTC)\nbuy,1,19:50", "needs a date"),
        ("side;qty;price\nbuy;100;1.250", "could mean 1250 or 1.2500"),
        ("side;qty;price\nbuy;1,000;10,02", "ambiguous"),
        ("id,side,qty\na,buy,1\na,buy,1", "row 3: duplicate id 'a', which row 2"),
        ("symbol,side,qty\nA,buy,1\nB,buy,1\n,buy,1", "row 4: the symbol is missing"),
        ("action,side,qty\ncancel,buy,1", "not a new order"),
        ("action,side,qty\nsell,buy,1", "disagree"),
        ("side,qty,currency\nbuy,1,EUR", "must be in dollars"),
        ("side,qty,time\nbuy,1,2025-06-26 15:40\nbuy,1,2025-06-27 15:40", "one day"),
        ("side,qty\n" + "x,1\n" * 5, "And 2 more bad rows"),
    ],
)
def test_what_is_ambiguous_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_order_list(text).orders("A")


def test_nothing_is_assumed_or_skipped_in_silence():
    assert parse_order_list(CLEAN).warnings() == []
    assert parse_order_list("side,qty,desk\nbuy,1,x\nTotal,1\n").warnings() == [
        "Columns not used: 'desk'.",
        "Skipped as totals or remarks: row 3.",
        UNTYPED,
    ]


def test_one_symbol_spelled_in_several_ways_is_one_symbol():
    assert parse_order_list("symbol,side,qty\nabc,buy,1\n\uff21\uff22\uff23,buy,\uff11\n,buy,1").symbols == ["ABC"]


def test_an_id_has_no_outer_space_which_saving_would_drop():
    # A lone accent normalises to a space and a combining mark.
    assert parse_order_list("id,side,qty\n\u00a8a,buy,1").orders()[0].id == "\u0308a"


@pytest.mark.parametrize(
    ("word", "side"),
    [
        ("SS", "sell short"),
        ("Sell short", "sell short"),
        ("SSHORT", "sell short"),
        ("SSE", "sell short exempt"),
        ("short_exempt", "sell short exempt"),
        ("SL", "sell"),
    ],
)
def test_a_short_sale_keeps_its_mark(word, side):
    assert list(map(str, parse_order_list(f"Side,Shares,Type\n{word},500,MOC\n").orders())) == [f"{side} 500 MOC"]
