"""A basket as plain data, as CSV and as a table in words, the same in the window and on the command line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import fsum
from typing import Any

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import BASIS_POINTS, CENT, DOLLAR, format_price
from crosslens.core.exchange.model.times import format_time, short_time
from crosslens.core.files.reports.csv_tables import encode_records
from crosslens.core.whatif.basket import Basket, Missing, Name
from crosslens.core.whatif.expected import Estimate
from crosslens.core.whatif.must_fill import DEFAULT, Charge, arrival_cost_with_remainder, cost_with_remainder
from crosslens.core.whatif.reports.expected import cost_report, rough_bp, rough_cost, rough_shares
from crosslens.core.whatif.reports.whatif import cost_range, expected_entry, remainder_words

TOTAL_RANGE = (
    "The total's range adds the names' lows and their highs, as if all moved together. "
    "It would be narrower if they were independent."
)
_COST = "Cost is against the close without the order, and about 9 closes in 10 fall in its range."
_CSV_COLUMNS = (
    "symbol", "orders", "side", "shares", "value_dollars", "share_of_cross", "cost_dollars", "cost_low_dollars",
    "cost_high_dollars", "cost_bp", "filled", "fill_risk", "note", "cost_vs_arrival_dollars",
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


def percent(part: float) -> str:
    return "<0.1%" if 0 < part < 0.001 else f"{part:.1%}" if 0 < part < 0.0995 else f"{part:.0%}"


def _if_entered(text: Callable[[Name], str]) -> Callable[[Name], str]:
    """A rejected order must not look like the cheapest."""
    return lambda name: text(name) if name.expected.filled.mean else "—"


def _orders_text(name: Name) -> str:
    return " + ".join(map(str, name.expected.orders))


def _value_text(names: Sequence[Name]) -> str:
    """Shares at real closes have a known value, which is not rounded."""
    value = fsum(name.value for name in names)
    return f"${round(value / DOLLAR):,}" if all(name.expected.is_real for name in names) else rough_cost(value)


def headings(charge: Charge | None = None) -> tuple[Heading, ...]:
    """The table's columns. With a charge, the costs are those of all the shares."""

    def cost(name: Name) -> Estimate:
        return cost_with_remainder(name.expected, charge)

    def costing(title: str, text: Callable[[Name], str], key: Callable[[Name], float]) -> Heading:
        return Heading(title, text if charge else _if_entered(text), key)

    def points(name: Name) -> float:
        return _cost_bp(cost(name), name.value)

    def vs_arrival(name: Name) -> float:
        return arrival_cost_with_remainder(name.expected, charge).mean

    def share(name: Name) -> float:
        return name.expected.share_of_cross

    return (
        Heading("Symbol", lambda name: name.symbol, lambda name: name.symbol, figures=False),
        Heading("Order", _orders_text, lambda name: (name.side, name.expected.shares), figures=False),
        Heading("Value", lambda name: _value_text([name]), lambda name: name.value),
        Heading("Share of cross", lambda name: percent(share(name)), share),
        costing("Expected cost", lambda name: rough_cost(cost(name).mean), lambda name: cost(name).mean),
        costing("In bp", lambda name: rough_bp(points(name)), points),
        costing("Range", lambda name: cost_range(cost(name)), lambda name: cost(name).high),
        Heading("Fill risk", lambda name: f"{name.expected.fill_risk:.0%}", lambda name: name.expected.fill_risk),
        costing("Vs arrival", lambda name: rough_cost(vs_arrival(name)), vs_arrival),
    )


def total_cells(basket: Basket) -> tuple[str, ...]:
    """The total, under the headings."""
    cost, value = basket.cost_with_remainder(basket.charge), _value_text(basket.names)
    size = f"{counted(len(basket.names), 'name')}, {counted(basket.shares, 'share')}"
    if not (basket.charge or any(name.expected.filled.mean for name in basket.names)):
        return "Total", size, value, "", "—", "—", "—", "", "—"
    points = rough_bp(_cost_bp(cost, basket.value))
    vs_arrival = rough_cost(
        fsum(arrival_cost_with_remainder(name.expected, basket.charge).mean for name in basket.names)
    )
    return "Total", size, value, "", rough_cost(cost.mean), points, cost_range(cost), "", vs_arrival


def name_warnings(name: Name) -> list[str]:
    rejected = [f"The exchange rejects {order} at {short_time(order.at)}." for order in name.rejected]
    return [*rejected, *name.expected.warnings]


def total_notes(basket: Basket) -> list[str]:
    """What the total leaves out, and how it is formed."""
    notes = [f"It leaves out {counted(len(basket.missing), 'name')} with no figures."] if basket.missing else []
    if round(basket.unfilled):
        left = rough_shares(basket.unfilled, basket.shares)
        charged = remainder_words((name.expected for name in basket.names), basket.charge)
        notes.append(f"About {left} of the shares should go unfilled. {charged or 'Nothing is charged for them.'}")
    if lacking := sum(bool(name.expected.near_as_close) for name in basket.names):
        notes.append(f"The data has no print for {counted(lacking, 'name')}, so the last near price stands in.")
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
                **expected_entry(name.expected, basket.charge),
                "warnings": name_warnings(name),
            }
            for name in basket.names
        ],
        **missing_report(basket.missing),
        "total": total_report(basket),
        "warnings": list(basket.warnings),
    }


def missing_report(missing: Sequence[Missing]) -> dict[str, Any]:
    reasons = [{"symbol": each.symbol, "reason_name": each.lack.value, "reason": each.reason} for each in missing]
    return {"missing": [each.symbol for each in missing], "why_missing": reasons}


def total_report(basket: Basket) -> dict[str, Any]:
    return {
        "cost": cost_report(basket.cost),
        "cost_with_remainder": cost_report(basket.cost_with_remainder(basket.charge or DEFAULT)),
        "cost_vs_arrival": cost_report(basket.cost_vs_arrival),
        "shares": basket.shares,
        "unfilled": round(basket.unfilled),
        "value": _money(basket.value),
        "range": TOTAL_RANGE,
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
            "cost_vs_arrival_dollars": _money(name.expected.cost_vs_arrival.mean),
            **_summed_columns(name.expected.shares, name.expected.filled.mean, name.value, name.expected.cost),
        }
        for name in basket.names
    ]
    rows += [{"symbol": each.symbol, "note": f"No figures: {each.reason}"} for each in basket.missing]
    total = _summed_columns(basket.shares, basket.shares - basket.unfilled, basket.value, basket.cost)
    total["cost_vs_arrival_dollars"] = _money(basket.cost_vs_arrival.mean)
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
