"""Tiny files for the readers to be tried on. Each feed holds the same indicator, and each list the same order."""

import datetime
import gzip
import io
import json
import struct
import zipfile
from collections.abc import Sequence

from crosslens.core.exchange.model.times import SECOND, clock

SYMBOL, AT, PAIRED, IMBALANCE, REFERENCE = "ABC", clock(15, 55), 700, 300, 100_500
SHARES = 1_200

_UTC = int(datetime.datetime(2024, 1, 2, 20, 55, tzinfo=datetime.UTC).timestamp()) * SECOND
_ORDER = {"Symbol": SYMBOL, "Side": "buy", "Shares": str(SHARES), "Type": "MOC"}
# Its time is in UTC, so reading it needs the time zones.
_DATABENTO = {
    "ts_event": "2024-01-02T20:55:00.000000000Z", "symbol": SYMBOL, "auction_type": "C", "side": "B",
    "ref_price": "10.05", "cont_book_clr_price": "10.06", "auct_interest_clr_price": "10.07",
    "paired_qty": PAIRED, "total_imbalance_qty": IMBALANCE,
}  # fmt: skip
_RAW_IP = 101
_SCHEMAS = "http://schemas.openxmlformats.org"


def order_csv(symbols: Sequence[str] = (SYMBOL,)) -> bytes:
    rows = [list(_ORDER), *((_ORDER | {"Symbol": symbol}).values() for symbol in symbols)]
    return "".join(",".join(row) + "\n" for row in rows).encode()


def order_fix() -> bytes:
    return f"8=FIX.4.2|35=D|11=A1|55={SYMBOL}|54=1|38={SHARES}|40=5|10=000|\n".encode()


def order_xlsx() -> bytes:
    rows = (
        "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in row) for row in (_ORDER, _ORDER.values())
    )
    relation = f"{_SCHEMAS}/officeDocument/2006/relationships"

    def link(kind: str, target: str) -> str:
        return (
            f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
            f'<Relationship Id="rId1" Type="{relation}/{kind}" Target="{target}"/></Relationships>'
        )

    parts = {
        "_rels/.rels": link("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
        "xl/workbook.xml": (
            f'<workbook xmlns:r="{relation}"><sheets><sheet name="Orders" sheetId="1" r:id="rId1"/></sheets></workbook>'
        ),
        "xl/worksheets/sheet1.xml": (
            f"<worksheet><sheetData>{''.join(f'<row>{row}</row>' for row in rows)}</sheetData></worksheet>"
        ),
    }
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()


def order_parquet() -> bytes:
    import pyarrow
    import pyarrow.parquet

    pyarrow.parquet.write_table(pyarrow.Table.from_pylist([_ORDER]), file := io.BytesIO())
    return file.getvalue()


def indicator_csv(symbols: Sequence[str] = (SYMBOL,)) -> bytes:
    rows = (f"15:55:00,{symbol},{PAIRED},{IMBALANCE},buy,10.05,10.06,10.07,10.04,10.05\n" for symbol in symbols)
    return "".join(("time,symbol,paired,imbalance,side,reference,near,far,bid,ask\n", *rows)).encode()


def itch() -> bytes:
    return _message(stock_locate=b"\0\1")


def noiview() -> bytes:
    return _message(stock_locate=b"")


def _message(stock_locate: bytes) -> bytes:
    figures = PAIRED, IMBALANCE, b"B", SYMBOL.ljust(8).encode(), 0, 0, REFERENCE, b"C", b" "
    message = b"I" + stock_locate + struct.pack(">QQQc8sIIIcc", AT, *figures)
    return struct.pack(">H", len(message)) + message


def pcap() -> bytes:
    packet = _packet()
    return struct.pack("<IHH8xII8xII", 0xA1B2C3D4, 2, 4, 65_535, _RAW_IP, len(packet), len(packet)) + packet


def pcapng() -> bytes:
    def block(kind: int, body: bytes) -> bytes:
        body += bytes(-len(body) % 4)
        return struct.pack(f"<II{len(body)}sI", kind, 12 + len(body), body, 12 + len(body))

    packet = _packet()
    head = block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)) + block(1, struct.pack("<H6x", _RAW_IP))
    return head + block(3, struct.pack("<I", len(packet)) + packet)


def _packet() -> bytes:
    """ITCH in MoldUDP64, in UDP, in IPv4."""
    mold = struct.pack(">10sQH", b"SAMPLE    ", 1, 1) + itch()
    return struct.pack(">BxH5xB10x2xHH2x", 0x45, 28 + len(mold), 17, 26_477, 8 + len(mold)) + mold


def itch_gzip() -> bytes:
    return gzip.compress(itch())


def itch_zstd() -> bytes:
    import zstandard

    return zstandard.compress(itch())


def databento_csv() -> bytes:
    return f"{','.join(_DATABENTO)}\n{','.join(map(str, _DATABENTO.values()))}\n".encode()


def databento_json() -> bytes:
    header = {"ts_event": _DATABENTO["ts_event"], "rtype": 20, "publisher_id": 2, "instrument_id": 1}
    return json.dumps({"ts_recv": header["ts_event"], "hd": header} | _DATABENTO).encode() + b"\n"


def dbn() -> bytes:
    from databento_dbn import Metadata, Schema, SType

    metadata = Metadata("XNAS.ITCH", _UTC, SType("raw_symbol"), SType("instrument_id"), Schema("imbalance"))
    header = struct.pack("<BBHIQQ", 28, 20, 2, 1, _UTC, _UTC)
    figures = struct.pack("<q56xII8xcc3xccx", REFERENCE * 100_000, PAIRED, IMBALANCE, b"C", b"B", b"N", b"~")
    return metadata.encode() + header + figures


def optiver() -> bytes:
    """Its prices are divided by the first one, and its sizes are in dollars."""
    lines = [
        "stock_id,date_id,seconds_in_bucket,imbalance_size,imbalance_buy_sell_flag,reference_price,matched_size,"
        "far_price,near_price,bid_price,bid_size,ask_price,ask_size"
    ]
    scale = 10.0437
    for step in range(8):
        bid, ask = 10.04 + step / 100, 10.05 + step / 100
        lines.append(
            f"1,1,{300 + 10 * step},{IMBALANCE * scale:.2f},1,{ask / scale:.6f},{PAIRED * scale:.2f},,,"
            f"{bid / scale:.6f},{bid * 100:.2f},{ask / scale:.6f},{ask * (step + 3):.2f}"
        )
    return "\n".join([*lines, ""]).encode()
