"""A sweep as plain data: what `crosslens sweep --json` prints."""

from typing import Any

from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.reports.run import price_text
from crosslens.core.whatif.must_fill import Charge
from crosslens.core.whatif.reports.whatif import close_report, expected_entry
from crosslens.core.whatif.sweeps import Point, Sweep


def sweep_report(swept: Sweep, *, exact_only: bool = False, charge: Charge | None = None) -> dict[str, Any]:
    """`exact_only` leaves the key `expected` out of the points."""
    return {
        "by": swept.variable.value,
        "side": swept.order.side.word,
        "type": swept.order.type.value,
        "without": close_report(swept.without),
        "points": [
            _point_report(swept, point) | ({} if exact_only else expected_entry(point.expected, charge))
            for point in swept.points
        ],
        "landmarks": swept.findings,
        "warnings": swept.warnings,
    }


def _point_report(swept: Sweep, point: Point) -> dict[str, Any]:
    order = swept.order_at(point)
    return {
        "shares": order.shares,
        "limit": price_text(order.price),
        "at": format_time(order.at),
        "price": price_text(point.close),
        "filled": point.filled,
    }
