import datetime
import zipfile

import openpyxl
import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.order_lists import read_order_list

HEADER = ["Side", "Qty", "Type", "Price", "Time"]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "orders.xlsx"


def save(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def with_parts(path, parts):
    save(path, orders=[HEADER, ["buy", 100, "MOC"]])
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()} | parts
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def sheet(rows):
    return f"<worksheet><sheetData>{rows}</sheetData></worksheet>"


def test_numbers_and_times_are_read_as_the_spreadsheet_shows_them(path):
    rows = [
        [],
        [None, "Friday"],
        [None, *HEADER],
        [None, "Buy", 1500, "MOC", None, datetime.time(15, 55)],
        [None, "Sell", "1k", "LOC", 10.1 + 0.2, datetime.datetime(2025, 6, 27, 15, 54, 59, 500_000)],
        [None, "Sell", 100, "LOC", 1.125, "3:40 PM"],
        [None, "Sell", 100, "LOC", "10,02"],
    ]
    save(path, cover=[["Read me"]], orders=rows)
    listed = read_order_list(path)
    assert [row.number for row in listed.rows] == [4, 5, 6, 7]
    assert [f"{format_time(order.at)} {order}" for order in listed.orders()] == [
        "15:55:00 buy 1,500 MOC",
        "15:54:59.5 sell 1,000 LOC @ $10.30",
        "15:40:00 sell 100 LOC @ $1.125",
        "15:45:00 sell 100 LOC @ $10.02",
    ]


def test_orders_on_two_sheets_are_refused(path):
    save(path, monday=[HEADER, ["buy", 1, "MOC"]], tuesday=[HEADER, ["buy", 2, "MOC"]])
    with pytest.raises(InputError, match="'monday' and 'tuesday' both hold orders"):
        read_order_list(path)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        (lambda: {SHEET: sheet('<row><c><v>1</v></c><c r="XFD1048576"><v>1</v></c></row>')}, "spans over"),
        (
            lambda: {SHEET: sheet(f'<row>{"<c><v>1</v></c>" * 100}</row><row r="999999"><c><v>1</v></c></row>')},
            "spans over",
        ),
        (lambda: {SHEET: " " * 61_000_000}, "unpacks to over"),
        (
            lambda: {
                "xl/sharedStrings.xml": f"<sst><si><t>{'x' * 100_000}</t></si></sst>",
                SHEET: sheet('<row><c t="s"><v>0</v></c></row>' * 1000),
            },
            "MB of text",
        ),
        (lambda: {"xl/sharedStrings.xml": '<sst uniqueCount="99999999999"/>'}, "not a workbook"),
        (lambda: {SHEET: '<!DOCTYPE a [<!ENTITY b "c">]><worksheet/>'}, "not a workbook"),
        (lambda: {SHEET: "<worksheet>"}, "not a workbook"),
    ],
)
def test_a_workbook_cannot_exhaust_memory(path, parts, cause):
    with_parts(path, parts())
    with pytest.raises(InputError, match=rf"orders\.xlsx: .*{cause}"):
        read_order_list(path)


@pytest.mark.parametrize(("content", "cause"), [(b"PK\x03\x04cut", "not a workbook"), (b"\xd0\xcf\x11\xe0", "an old")])
def test_other_files_are_refused(path, content, cause):
    path.write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_order_list(path)
