"""Short ways to read the report that `support.books.run` returns."""

from support.books import order

RULE_SETS = ["2016", "2017", "2018", "2019", "2025"]
OLD_RULE_SETS = RULE_SETS[:-1]


def sale(price="10.00", at="15:00", **keys):
    """Two orders that trade 100 shares on Nasdaq."""
    return [order(f"{side}-{at}", f"{side} 100 LIMIT {price}", at, **keys) for side in ("sell", "buy")]


def said(report, name=None):
    """All that the log says about one order, or about none."""
    return " ".join(row["text"] for row in report["log"] if row["id"] == name)


def times_of(report, words):
    return [row["at"] for row in report["log"] if words in row["text"]]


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
