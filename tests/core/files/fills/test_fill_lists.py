"""Brokers' lists of fills, and which of their fills were in the cross."""

import datetime
from pathlib import Path

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.times import short_time
from crosslens.core.files.fills import parse_fills
from crosslens.core.files.library import Kind, open_source

MORE = Path(__file__).parents[1] / "tables" / "inputs" / "more"
PLAIN = "Symbol,Side,Qty,Fill Price,Order Type,Order Time,Fill Time\nABC,Buy,500,10.02,MOC,15:52:00,16:00:00\n"
FORMS = {
    "plain": (PLAIN, "ABC buy 500 10.02 MOC 15:52 16:00"),
    "shortest": ("Symbol,Side,Qty,Fill Price\nABC,Buy,500,10.02", "ABC buy 500 10.02"),
    "with a limit": (
        "Symbol;Side;Qty;Limit Price;Fill Price;Order Type;Fill Time\nABC;SS;500;9,90;10,02;LOC;4:00:01",
        "ABC sell 500 10.02 LOC 9.90 16:00:01",
    ),
    "thinkorswim": (
        "Account Trade History\n"
        ",Exec Time,Spread,Side,Qty,Pos Effect,Symbol,Exp,Strike,Type,Price,Net Price,Order Type\n"
        ",3/3/25 16:00:00,STOCK,SELL,-500,TO CLOSE,ABC,,,STOCK,10.02,10.02,MOC\n"
        ",3/3/25 14:20:49,SINGLE,BUY,+2,TO OPEN,ABC,21 MAR 25,10,PUT,.15,.15,LMT\n\n"
        "Equities\nSymbol,Description,Qty,Trade Price,Mark,Mark Value\nABC,ABC INC,+500,10.02,10.02,5010",
        "ABC sell 500 10.02 MOC 16:00",
    ),
    "Fidelity": (
        "\n\nRun Date,Action,Symbol,Description,Type,Quantity,Price ($),Commission ($),Amount ($),Settlement Date\n"
        "03/03/2025,YOU SOLD ABC INC (ABC) (Cash),ABC,ABC INC,Cash,-500,10.02,,5010,03/04/2025\n"
        "03/03/2025,DIVIDEND RECEIVED ABC INC (ABC) (Cash),ABC,ABC INC,Cash,0.000,,,12.40,",
        "ABC sell 500 10.02",
    ),
    "Interactive Brokers' statement": (
        "Statement,Header,Field Name,Field Value\nStatement,Data,Title,Activity Statement\n"
        "Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Date/Time,Quantity,T. Price,Proceeds,Comm/Fee\n"
        'Trades,Data,Order,Stocks,USD,ABC,"2025-03-03, 16:00:00",-500,10.02,5010,-1\n'
        "Trades,SubTotal,,Stocks,USD,ABC,,-500,,5010,-1\nDividends,Data,USD,2025-03-03,ABC,12",
        "ABC sell 500 10.02 16:00",
    ),
    "Robinhood": (
        "Activity Date,Process Date,Settle Date,Instrument,Description,Trans Code,Quantity,Price,Amount\n"
        '3/3/2025,3/3/2025,3/4/2025,ABC,ABC Inc,Buy,500,$10.02,"($5,010.00)"\n'
        "3/3/2025,3/3/2025,3/3/2025,,ACH,ACH,,,$9.00",
        "ABC buy 500 10.02",
    ),
    "Lightspeed": (
        "Trade Number,Trade Date,Execution Time,Symbol,Side,Qty,Price,Commission Amount\n"
        "1,03/03/2025,16:00,ABC,B,500,10.02,1",
        "ABC buy 500 10.02 16:00",
    ),
    "Alpaca's activities": (
        "transaction_time,type,price,qty,side,symbol,leaves_qty,order_id,cum_qty\n"
        "2025-03-03T21:00:00Z,fill,10.02,500,buy,ABC,0,x,800",
        "ABC buy 500 10.02 16:00",
    ),
    "filled shares alone": ("Symbol,Side,Filled Qty,Fill Price\nABC,Buy,500,10.02", "ABC buy 500 10.02"),
    "Vanguard": (
        "Trade Date,Settlement Date,Transaction Type,Symbol,Shares,Share Price,Net Amount\n"
        "2025-03-03,2025-03-04,Sell,ABC,-500.00000,10.02,5010",
        "ABC sell 500 10.02",
    ),
    "tastytrade": (
        "Date,Type,Action,Symbol,Instrument Type,Quantity,Average Price,Commissions\n"
        "2025-03-03T16:00:00-0500,Trade,BUY_TO_OPEN,ABC,Equity,500,-10.02,0",
        "ABC buy 500 10.02 16:00",
    ),
    "Trading 212": (
        "Action,Time (UTC),Ticker,No. of shares,Price / share\nMarket buy,2025-03-03 21:00:00,ABC,500.0000000,10.02",
        "ABC buy 500 10.02 16:00",
    ),
    "a drop copy": (
        "8=FIX.4.2|35=8|52=20250303-21:00:00|11=a|17=1|150=1|39=1|55=ABC|54=1|38=900|40=B|44=10.05|32=500|31=10.02|",
        "ABC buy 500 10.02 LOC 10.05 16:00",
    ),
}


def described(listed):
    def parts(fill):
        yield from (fill.symbol, fill.side.word, str(fill.shares), format_price(fill.price), fill.type)
        yield fill.limit and format_price(fill.limit)
        yield from (time and short_time(time) for time in (fill.order_time, fill.fill_time))

    return [" ".join(filter(None, parts(fill))) for fill in listed.fills]


@pytest.mark.parametrize(
    ("name", "fills"),
    [
        ("schwab-transactions.csv", ["sell 500 10.02", "buy 500 10.05"]),
        ("das-trades.csv", ["buy 500 10.05 15:41:07", "sell 500 10.02 15:43:30"]),
        ("ibkr-flex-confirm.csv", ["buy 500 10.02 MOC", "sell 500 10.02 LOC"]),
        ("ibkr-flex-order-and-fills.csv", ["buy 300 10.02 MOC 15:41:07 16:00", "buy 200 10.02 MOC 15:41:07 16:00"]),
        ("fix-remainder.log", ["sell 400 10.06 MOC 15:40 16:00:00.1", "buy 400 10.06 LOC 10.06 15:45 16:00:00.1"]),
        ("fidelity-orders.csv", ["sell 500 10.02 LOC 10.02 15:44:05", "buy 500 10.02 MOC 15:41:07"]),
        (
            "tradestation-orders.csv",
            ["buy 500 10.02 MOC 15:41:07 16:00:01", "sell 500 10.02 LOC 10.02 15:44:05 16:00:01"],
        ),
    ],
)
def test_a_brokers_file_gives_its_fills(name, fills):
    assert described(open_source(MORE / name).fills()) == [f"ABC {each}" for each in fills]


@pytest.mark.parametrize("name", FORMS)
def test_other_forms_are_read_as_fills_and_refused_as_orders(tmp_path, name):
    text, fill = FORMS[name]
    (path := tmp_path / "a.csv").write_text(text)
    opened = open_source(path)
    assert described(opened.fills()) == [fill]
    assert opened.kind is Kind.FILLS
    with pytest.raises(InputError, match=r"list of fills.*crosslens review"):
        opened.scenario()


@pytest.mark.parametrize(
    ("cells", "printed", "in_cross", "sure"),
    [
        ("MOC,,", None, True, True),
        ("MOC,16:00,NYSE", 100_200, False, True),
        ("MOC,16:00,", 100_300, False, True),
        ("LMT,15:59:59,", 100_200, False, True),
        ("LMT,16:00:01,", 100_200, True, True),
        ("LMT,16:30,", 100_200, False, True),
        ("MOO,,", 100_200, False, True),
        (",,", 100_200, True, False),
        (",,", None, False, False),
    ],
)
def test_whether_a_fill_was_in_the_cross(cells, printed, in_cross, sure):
    (fill,) = parse_fills(f"Side,Qty,Fill Price,Order Type,Fill Time,Venue\nBuy,5,10.02,{cells}").fills
    assert fill.placing(printed=printed)[:2] == (in_cross, sure)


def test_a_trade_booked_late_has_its_own_date():
    (fill,) = parse_fills("Date,Action,Quantity,Price,Fees\n03/04/2025 as of 03/03/2025,Buy,5,$10.02,").fills
    assert fill.date == datetime.date(2025, 3, 3)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("10.02", "", "row 2: the price at which it filled is missing"),
        ("10.02", "#N/A", "holds the error"),
        ("Buy", "Kauf", "the side 'Kauf' is not known"),
        ("500", "-500", "a buy of a negative number"),
        ("Side", "Way", "--column 'Way=side'"),
        ("Fill Price", "Kurs", "--column 'HEADING=price'"),
        ("15:52:00", "16:05", "after its fill's"),
    ],
)
def test_a_fill_that_cannot_be_read_is_named(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse_fills(PLAIN.replace(old, new))


def test_a_row_that_may_be_its_orders_total_is_named():
    rows = "".join(f"\n7,20250303.0,Buy,{shares},10.02" for shares in (500, 300, 200))
    listed = parse_fills("Order Id,Date,Side,Qty,Fill Price\n,,,(shares),(USD)" + rows)
    assert listed.warnings[-1].endswith("the sum of its order's other rows: row 3.")
    assert {fill.date for fill in listed.fills} == {datetime.date(2025, 3, 3)}


def test_other_kinds_of_file_are_not_fills():
    with pytest.raises(InputError, match="market data, not a list of fills"):
        open_source(MORE / "signed-imbalance.csv").fills()
