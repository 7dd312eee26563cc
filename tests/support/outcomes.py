"""Short ways to read the report that `support.books.run` returns."""

import re

from crosslens.core.exchange.model.reasons import BY_CODE
from support.books import order

RULE_SETS = ["2016", "2017", "2018", "2019", "2025", "2026"]
OLD_RULE_SETS = RULE_SETS[:-2]
_FIGURE = re.compile(r"\$?\d+(?:[,.:]\d+)*")


def sale(price="10.00", at="15:00", **keys):
    """Two orders that trade 100 shares on Nasdaq."""
    return [order(f"{side}-{at}", f"{side} 100 LIMIT {price}", at, **keys) for side in ("sell", "buy")]


def said(report, name=None):
    """All that the log says about one order, or about none. Only for tests of wording."""
    return " ".join(row["text"] for row in report["log"] if row["id"] == name)


def logged(report, reason, name=None):
    """The log's rows with that reason: all of them, or those about one order."""
    assert any(each.name == reason for each in BY_CODE), f"no reason is named {reason!r}"
    return [row for row in report["log"] if row["reason_name"] == reason and name in (None, row["id"])]


def reasons_of(report, name):
    """The names of the reasons given to one order, oldest first."""
    return [row["reason_name"] for row in report["log"] if row["id"] == name]


def times_of(report, reason):
    return [row["at"] for row in logged(report, reason)]


def figures_of(report, reason, name=None):
    """The prices, times and share counts that each such row quotes, such as `["500 $10.05"]`."""
    return [" ".join(_FIGURE.findall(row["text"])) for row in logged(report, reason, name)]


def is_refused(report, name):
    """Whether a cancel or a change of that order was refused."""
    return any(row["reason_kind"] == "refused" for row in report["log"] if row["id"] == name)


def fills(report, *names):
    return [report["orders"][name]["filled"] for name in names]


def is_taken(report, name):
    return report["orders"][name]["status"] != "rejected"


def crosses(report):
    return [(cross["kind"], cross["at"], cross["price"], cross["shares"]) for cross in report["crosses"]]


def close_of(report):
    return report["official_close"]["price"], report["official_close"]["source"]


def shown(report, at, *fields):
    return tuple(report["indicators"][at][field] for field in fields)
