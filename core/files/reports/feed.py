"""A market-data file as plain data: what `crosslens feed --json` prints."""

from typing import Any

import msgspec

from crosslens.core.exchange.model.published import HaltChange, PublishedDay
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.feeds.summary import FeedSummary, SymbolRow
from crosslens.core.files.reports.run import indicator_report, price_text


def summary_report(summary: FeedSummary) -> dict[str, Any]:
    ranks = {row.symbol: rank for rank, row in enumerate(summary.ranked, 1)}
    return {
        "kind": summary.kind,
        "symbols": [*(row.symbol for row in summary.symbols), *summary.others],
        "imbalances": [_row_report(row, ranks[row.symbol]) for row in summary.symbols],
        "warnings": list(summary.warnings),
    }


def _row_report(row: SymbolRow, rank: int) -> dict[str, Any]:
    report: dict[str, Any] = {**msgspec.to_builtins(row), "rank": rank}
    if peak := row.closing:
        report["closing"] = {
            "imbalance": peak.imbalance,
            "side": peak.side.value,
            "imbalance_dollars": peak.dollars,
            "paired": peak.paired,
            "imbalance_over_paired": peak.over_paired,
        }
    return report


def day_report(day: PublishedDay) -> dict[str, Any]:
    return {
        "symbol": day.symbol,
        "indicators": [indicator_report(indicator) for indicator in day.indicators],
        "crosses": [
            {
                "kind": each.cross.value,
                "at": format_time(each.at),
                "price": price_text(each.price),
                "shares": each.shares,
                "decided_by": None,
                "last_near": price_text(day.last_near_before(each)),
            }
            for each in day.prints
        ],
        "states": [state_report(each) for each in day.halts],
        "short_sale_test": [{"at": format_time(each.at), "state": each.state.value} for each in day.short_sale_test],
        "warnings": list(day.warnings),
    }


def state_report(change: HaltChange) -> dict[str, Any]:
    halt = change.halt
    collars = halt.collars if halt else None
    return {
        "at": format_time(change.at),
        "state": "trading" if halt is None else "quoting" if halt.quoting else halt.kind.value,
        "reference": price_text(collars.reference if collars else None),
        "lower_collar": price_text(collars.lower if collars else None),
        "upper_collar": price_text(collars.upper if collars else None),
        "extensions": halt.extensions if halt else 0,
    }
