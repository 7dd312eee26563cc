"""Twelve real call auctions of the Shanghai Stock Exchange, which publishes every order and fill.

The data is derived from fpga2u/AXOrderBook (MIT) and dolphindb/Tutorials_CN (Apache-2.0).
docs/reference/rules.md says what agreement with it proves.
"""

import csv

import pytest

from crosslens.core import api
from support.feeds import real_file

STOCK_DAYS = ["600519-20230207", *(f"{stock}-20230711" for stock in (600536, 600761, 600961, 601825, 605580))]


def rows_of(name):
    with real_file(f"sse-auctions/{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("auction", [f"{day}-{end}" for day in STOCK_DAYS for end in ("open", "close")])
def test_a_real_auction_gives_its_price_its_volume_and_every_fill(auction):
    [printed] = [row for row in rows_of("prints") if row["auction"] == auction]
    unfilled = {row["Id"]: 0 for row in rows_of(auction)}
    filled = {row["Id"]: int(row["Filled"]) for row in rows_of(f"{auction}.fills")}

    report = api.run(api.load(real_file(f"sse-auctions/{auction}.csv")))

    assert [(each["price"], each["shares"]) for each in report["crosses"]] == [
        (printed["price"], int(printed["shares"]))
    ]
    assert {each["id"]: each["filled"] for each in report["orders"]} == unfilled | filled
