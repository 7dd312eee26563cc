"""Short ways to write a scenario and read its result, in the words of the file format."""

from crosslens.core.exchange.engine import play
from crosslens.core.files.reports.run import run_report
from crosslens.core.files.scenarios.tables import read_scenario


def order(name, text, at="15:40", **keys):
    """`order("b1", "buy 500 LOC 10.02", "15:56", late="reject")`"""
    side, shares, kind, *price = text.split()
    table = {"at": at, "do": "order", "id": name, "side": side, "type": kind, "shares": shares}
    return table | ({"price": price[0]} if price else {}) | keys


def event(do, at, **keys):
    return {"at": at, "do": do} | keys


def quote(bid="10.00", ask="10.10", at="15:30", shares=100, **keys):
    return [
        order("bid", f"buy {shares} LIMIT {bid}", at, **keys),
        order("ask", f"sell {shares} LIMIT {ask}", at, **keys),
    ]


def scenario(*events, **settings):
    """Events may be given singly or in lists. The previous close is $10.00 unless told otherwise."""
    flat = [each for item in events for each in (item if isinstance(item, list) else [item])]
    table = {"previous_close": "10.00", "events": flat} | settings
    return read_scenario({key: value for key, value in table.items() if value is not None})


def run(*events, **settings):
    """The `run --json` report, with orders by id and indicators by time."""
    report = run_report(play(scenario(*events, **settings)))
    report["orders"] = {row["id"]: row for row in report["orders"]}
    report["indicators"] = {row["at"]: row for row in report["indicators"]}
    return report
