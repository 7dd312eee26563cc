"""Small market-data files for the tests, and the way to the real ones."""

import dataclasses
import datetime
import os
import struct
from pathlib import Path
from types import SimpleNamespace

import pytest

from crosslens.core.exchange.model.times import parse_time

CLOSES = """\
time,symbol,paired,imbalance,side,reference,near,far,bid,ask
15:50:00,ABC,201352,65440,sell,57.35,,,57.35,57.36
15:55:00,ABC,447476,49827,buy,57.42,57.90,58.25,57.41,57.42
15:55:00,XYZ,1500,0,none,10.005,10.005,10.005,10.00,10.01
"""


def real_file(name):
    if not os.environ.get("CROSSLENS_DATA"):
        pytest.skip("set CROSSLENS_DATA to the folder of real market data")
    return Path(os.environ["CROSSLENS_DATA"], name)


def saved(folder, content, name="feed"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def contents(day):
    """A published day in a form that can be compared."""
    return {each.name: getattr(day, each.name) for each in dataclasses.fields(day)} | {"book": day.book.tolist()}


def message(letter, body, at="15:55", locate=7):
    whole = struct.pack(">cHQ", letter.encode("latin-1"), locate, parse_time(at)) + body
    return struct.pack(">H", len(whole)) + whole


def stock(symbol):
    return symbol.ljust(8).encode()


def noii(symbol, paired, imbalance, direction="B", reference=100_000, near=0, far=0, cross="C", **header):
    fields = paired, imbalance, direction.encode(), stock(symbol), far, near, reference, cross.encode(), b" "
    return message("I", struct.pack(">QQc8sIIIcc", *fields), **header)


def cross_print(symbol, shares, price, cross="C", at="16:00", **header):
    return message("Q", struct.pack(">Q8sIQc", shares, stock(symbol), price, 1, cross.encode()), at, **header)


def directory(symbol, round_lot=100, etp="N", market=" ", **header):
    fields = stock(symbol), market.encode(), round_lot, etp.encode()
    return message("R", struct.pack(">8scxI8xc5x", *fields), "03:00", **header)


def add(symbol, reference, side, shares, price, **header):
    return message("A", struct.pack(">QcI8sI", reference, side.encode(), shares, stock(symbol), price), **header)


def change(letter, reference, *figures, **header):
    layout = {"D": ">Q", "X": ">QI", "E": ">QI8x", "C": ">QI13x", "U": ">QQII"}[letter]
    return message(letter, struct.pack(layout, reference, *figures), **header)


def utc(text):
    return int(datetime.datetime.fromisoformat(text + "Z").timestamp()) * 10**9


def imbalance_record(at, instrument=5, side="A", cross="C", near=10_020_000_000, paired=700, imbalance=300):
    """A record of Databento's imbalance schema, whose layout is the same in every DBN version."""
    header = struct.pack("<BBHIQQ", 28, 20, 2, instrument, utc(at), utc(at))
    prices = struct.pack("<qQqq32x", 10_050_000_000, 0, near, 2**63 - 1)
    return header + prices + struct.pack("<II8xcc3xccx", paired, imbalance, cross.encode(), side.encode(), b"N", b"~")


def dbn_file(*records, version=3, schema="imbalance", dataset="XNAS.ITCH"):
    """Instrument 5 is ABC on 2 January 2024, and XYZ from 3 January, when ABC is 6."""
    dbn = pytest.importorskip("databento_dbn")

    def mapping(symbol, *spans):
        days = [(datetime.date(2024, *first), datetime.date(2024, *past), number) for first, past, number in spans]
        intervals = [SimpleNamespace(start_date=first, end_date=past, symbol=number) for first, past, number in days]
        return SimpleNamespace(raw_symbol=symbol, intervals=intervals)

    mappings = [mapping("ABC", ((1, 2), (1, 3), "5"), ((1, 3), (12, 31), "6")), mapping("XYZ", ((1, 3), (12, 31), "5"))]
    kinds = {"stype_in": dbn.SType.RAW_SYMBOL, "stype_out": dbn.SType.INSTRUMENT_ID}
    metadata = dbn.Metadata(
        dataset=dataset, start=0, schema=dbn.Schema(schema), mappings=mappings, version=version, **kinds
    )
    return metadata.encode() + b"".join(records)


def optiver_file(closes):
    """Indicators by stock and day, scaled and rounded as Optiver's are."""
    lines = [
        "stock_id,date_id,seconds_in_bucket,imbalance_size,imbalance_buy_sell_flag,reference_price,matched_size,"
        "far_price,near_price,bid_price,bid_size,ask_price,ask_size"
    ]
    for (stock_id, day), indicators in closes.items():
        scale = (indicators[0].bid + 37.123) / 10_000
        for number, each in enumerate(indicators):
            reference, far, near, bid, ask = (
                f"{price / 10_000 / scale:.6f}" if price else ""
                for price in (each.reference, each.far, each.near, each.bid, each.ask)
            )
            seconds, sign = (each.at - parse_time("15:50")) // 10**9, {"buy": 1, "sell": -1}.get(each.side, 0)
            lines.append(
                f"{stock_id},{day},{seconds},{each.imbalance * scale:.2f},{sign},{reference},{each.paired * scale:.2f},"
                f"{far},{near},{bid},{each.bid * 100 / 10_000:.2f},{ask},{each.ask * (number + 3) / 10_000:.2f}"
            )
    return "\n".join(lines) + "\n"
