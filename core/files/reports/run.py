"""A run as plain data: what `crosslens run --json` prints."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from msgspec import json

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.orders import SIDES, OrderType, Status
from crosslens.core.exchange.model.prices import Price, format_price
from crosslens.core.exchange.model.times import Time, format_time
from crosslens.core.files.reports.log_columns import LogColumns

_ROWS_AT_ONCE = 200
_SIDE_WORDS = [side.word for side in SIDES]
_TYPE_WORDS = {kind: kind.value for kind in OrderType}
_STATUS_WORDS = {int(status): status.word for status in Status}


def price_text(price: Price | None) -> str | None:
    return None if price is None else format_price(price)


def indicator_report(indicator: Indicator) -> dict[str, Any]:
    def outside(price: Price | None) -> float | None:
        percent = indicator.percent_outside_quote(price)
        return None if percent is None else round(percent, 4)

    return {
        "at": format_time(indicator.at),
        "cross": indicator.cross.value,
        "paired": indicator.paired,
        "imbalance": indicator.imbalance,
        "side": indicator.side.value,
        "reference": price_text(indicator.reference),
        "near": price_text(indicator.near),
        "far": price_text(indicator.far),
        "market": None if indicator.market is None else indicator.market.word,
        "early": indicator.early,
        "bid": price_text(indicator.bid),
        "ask": price_text(indicator.ask),
        "near_outside_percent": outside(indicator.near),
        "far_outside_percent": outside(indicator.far),
        "variation": indicator.variation,
    }


def orders_report(journal: Journal, until: Time | None = None) -> list[dict[str, Any]]:
    return list(_order_rows(LogColumns(journal, until)))


def log_report(journal: Journal, until: Time | None = None) -> list[dict[str, Any]]:
    return list(_log_rows(LogColumns(journal, until)))


def _order_rows(log: LogColumns) -> Iterator[dict[str, Any]]:
    prices = cache(price_text)
    return (
        {
            "id": order.id,
            "at": at,
            "side": _SIDE_WORDS[order.side],
            "type": _TYPE_WORDS[order.type],
            "shares": order.shares,
            "limit": prices(limit),
            "status": _STATUS_WORDS[status],
            "filled": filled,
            "price": prices(price),
            "average_price": prices(average_price),
            "reason": text,
            "reason_name": name,
            "reason_kind": kind,
            "by": order.by or None,
            "rule": rule,
        }
        for order, at, limit, status, filled, price, average_price, text, rule, name, kind in log.last_states()
    )


def _log_rows(log: LogColumns) -> Iterator[dict[str, Any]]:
    return (
        {"at": at, "id": order_id, "text": text, "rule": rule, "reason_name": name, "reason_kind": kind}
        for at, order_id, text, rule, name, kind in log.entries()
    )


def run_report(journal: Journal) -> dict[str, Any]:
    return _summary(journal) | {key: list(rows) for key, rows in _long_tables(journal).items()}


def run_json(journal: Journal) -> Iterator[bytes]:
    """`run_report` as JSON, in pieces, so that a large day's rows are never all in memory."""
    yield json.encode(_summary(journal)).removesuffix(b"}")
    for key, rows in _long_tables(journal).items():
        yield b",%b:[" % json.encode(key)
        comma = b""
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            yield comma + json.encode(batch)[1:-1]
            comma = b","
        yield b"]"
    yield b"}"


def _long_tables(journal: Journal) -> dict[str, Iterator[dict[str, Any]]]:
    log = LogColumns(journal)
    return {"orders": _order_rows(log), "log": _log_rows(log)}


def _summary(journal: Journal) -> dict[str, Any]:
    record, close = journal.record, journal.record.official_close
    assert close is not None
    return {
        "symbol": journal.scenario.symbol,
        "rules": journal.scenario.rules,
        "indicators": [indicator_report(indicator) for indicator in record.all_indicators],
        "crosses": [
            {
                "kind": cross.kind.value,
                "at": format_time(cross.at),
                "price": price_text(cross.price),
                "shares": cross.shares,
                "decided_by": cross.decided_by and cross.decided_by.value,
            }
            for cross in record.crosses
            if cross.shares
        ],
        "official_close": {
            "price": price_text(close.price),
            "source": close.source.value,
            "ladder": [
                {
                    "source": fallback.source.value,
                    "price": price_text(fallback.price),
                    "text": fallback.text,
                    "rule": fallback.rule,
                }
                for fallback in close.fallbacks
            ],
        },
    }
