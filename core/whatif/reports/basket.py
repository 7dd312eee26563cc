"""A basket as plain data, as CSV and as a table in words, the same in the window and on the command line."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import BASIS_POINTS, CENT, format_price
from crosslens.core.exchange.model.times import format_time, short_time
from crosslens.core.files.reports.csv_tables import encode_records
from crosslens.core.whatif.basket import Basket, Name
from crosslens.core.whatif.expected import Estimate
from crosslens.core.whatif.reports.expected import cost_report, expected_report, rough, rough_bp, rough_cost
from crosslens.core.whatif.reports.whatif import cost_range

TOTAL_RANGE = (
    "The total's range adds the names' lows and their highs, as if all moved together. "
    "It would be narrower if they were independent."
)
_COST = "Cost is against the close without the order, and about 9 runs in 10 fall in its range."
_CSV_COLUMNS = (
    "symbol", "orders", "side", "shares", "value_dollars", "share_of_cross", "cost_dollars", "cost_low_dollars",
    "cost_high_dollars", "cost_bp", "filled", "fill_risk", "note",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Heading:
    """A column of the table: how it words a name, and what it sorts by."""

    title: str
    text: Callable[[Name], str]
    key: Callable[[Name], Any]
    figures: bool = True


def _cost_bp(cost: Estimate, value: float) -> float:
    return cost.mean * BASIS_POINTS / value if value else 0


def _percent(part: float) -> str:
    return "<0.1%" if 0 < part < 0.001 else f"{part:.1%}" if 0 < part < 0.0995 else f"{part:.0%}"


def _if_entered(text: Callable[[Name], str]) -> Callable[[Name], str]:
    """A rejected order must not look like the cheapest."""
    return lambda name: text(name) if name.expected.filled.mean else "—"


def _orders_text(name: Name) -> str:
    return " + ".join(map(str, name.expected.orders))


HEADINGS = (
    Heading("Symbol", lambda name: name.symbol, lambda name: name.symbol, figures=False),
    Heading("Order", _orders_text, lambda name: (name.side, name.expected.shares), figures=False),
    Heading("Value", lambda name: rough_cost(name.value), lambda name: name.value),
    Heading(
        "Share of cross", lambda name: _percent(name.expected.share_of_cross), lambda name: name.expected.share_of_cross
    ),
    Heading(
        "Expected cost",
        _if_entered(lambda name: rough_cost(name.expected.cost.mean)),
        lambda name: name.expected.cost.mean,
    ),
    Heading(
        "In bp",
        _if_entered(lambda name: rough_bp(_cost_bp(name.expected.cost, name.value))),
        lambda name: _cost_bp(name.expected.cost, name.value),
    ),
    Heading("Range", _if_entered(lambda name: cost_range(name.expected.cost)), lambda name: name.expected.cost.high),
    Heading("Fill risk", lambda name: f"{name.expected.fill_risk:.0%}", lambda name: name.expected.fill_risk),
)


def total_cells(basket: Basket) -> tuple[str, ...]:
    """The total, under HEADINGS."""
    cost, size = basket.cost, f"{counted(len(basket.names), 'name')}, {counted(basket.shares, 'share')}"
    if not any(name.expected.filled.mean for name in basket.names):
        return "Total", size, rough_cost(basket.value), "", "—", "—", "—", ""
    points = rough_bp(_cost_bp(cost, basket.value))
    return "Total", size, rough_cost(basket.value), "", rough_cost(cost.mean), points, cost_range(cost), ""


def name_warnings(name: Name) -> list[str]:
    rejected = [f"The exchange rejects {order} at {short_time(order.at)}." for order in name.rejected]
    return [*rejected, *name.expected.warnings]


def total_notes(basket: Basket) -> list[str]:
    """What the total leaves out, and how it is formed."""
    notes = [f"It leaves out {counted(len(basket.missing), 'name')} with no figures."] if basket.missing else []
    if left := round(rough(basket.unfilled)):
        charged = basket.cost_with_remainder
        notes.append(
            f"It charges nothing for about {counted(left, 'share')} left unfilled. If those must be traded later, "
            f"at an assumed twice the square-root law, the total is {rough_cost(charged.mean)} ({cost_range(charged)})."
        )
    return [_COST, TOTAL_RANGE, *notes]


def basket_report(basket: Basket) -> dict[str, Any]:
    """What `crosslens basket --json` prints."""
    return {
        "at": format_time(basket.at),
        "names": [
            {
                "symbol": name.symbol,
                "orders": _orders_text(name),
                "side": name.side,
                "shares": name.expected.shares,
                "value": _money(name.value),
                "expected": expected_report(name.expected),
                "warnings": name_warnings(name),
            }
            for name in basket.names
        ],
        "missing": [each.symbol for each in basket.missing],
        "why_missing": [
            {"symbol": each.symbol, "reason_name": each.lack.value, "reason": each.reason} for each in basket.missing
        ],
        "total": {
            "cost": cost_report(basket.cost),
            "cost_with_remainder": cost_report(basket.cost_with_remainder),
            "shares": basket.shares,
            "unfilled": round(basket.unfilled),
            "value": _money(basket.value),
            "range": TOTAL_RANGE,
        },
        "warnings": list(basket.warnings),
    }


def basket_csv(basket: Basket) -> bytes:
    """A row for each name, then for each missing one, then the total. Numbers are bare."""
    rows: list[dict[str, object]] = [
        {
            "symbol": name.symbol,
            "orders": _orders_text(name),
            "side": name.side,
            "share_of_cross": round(name.expected.share_of_cross, 4),
            "fill_risk": round(name.expected.fill_risk, 4),
            "note": " ".join(name_warnings(name)),
            **_summed_columns(name.expected.shares, name.expected.filled.mean, name.value, name.expected.cost),
        }
        for name in basket.names
    ]
    rows += [{"symbol": each.symbol, "note": f"No figures: {each.reason}"} for each in basket.missing]
    total = _summed_columns(basket.shares, basket.shares - basket.unfilled, basket.value, basket.cost)
    rows.append({"symbol": "Total", "note": " ".join(total_notes(basket)), **total})
    return encode_records([dict.fromkeys(_CSV_COLUMNS) | row for row in rows], _CSV_COLUMNS)


def _summed_columns(shares: int, filled: float, value: float, cost: Estimate) -> dict[str, object]:
    return {
        "shares": shares,
        "filled": round(filled),
        "value_dollars": _money(value),
        "cost_dollars": _money(cost.mean),
        "cost_low_dollars": _money(cost.low),
        "cost_high_dollars": _money(cost.high),
        "cost_bp": round(_cost_bp(cost, value), 2),
    }


def _money(amount: float) -> str:
    return format_price(round(amount / CENT) * CENT)
