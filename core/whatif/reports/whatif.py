"""A what-if as plain data and as labelled figures, the same in the window, on the command line and in CSV."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from crosslens.core.exchange.model.prices import (
    CENT,
    DOLLAR,
    Price,
    ceil_to_tick,
    divide_half_up,
    dollars,
    floor_to_tick,
)
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.reports.run import price_text
from crosslens.core.whatif.assessment import Assessment
from crosslens.core.whatif.expected import Estimate, Expected
from crosslens.core.whatif.must_fill import Charge, arrival_cost_with_remainder, charge_words, cost_with_remainder
from crosslens.core.whatif.replay import Close, Outcome, WhatIf
from crosslens.core.whatif.reports.expected import (
    cost_report,
    expected_report,
    rough_bp,
    rough_cost,
    rough_price,
    rough_shares,
)
from crosslens.core.whatif.reports.why import why_it_costs

FIGURE_NAMES = (
    "Close without", "Close with", "Move", "Filled", "Left", "Average price", "Cost vs close", "Cost vs midpoint",
    "Share of cross", "Shares ahead",
)  # fmt: skip
COST = "Cost"
COST_VS_ARRIVAL = "Cost vs arrival"
COST_OF_ALL = "Cost, all shares"
ALL_VS_ARRIVAL = "Vs arrival, all shares"
FILL_RISK = "Fill risk"
NOBODY_REACTS = "The book is simulated, and these figures assume that nobody reacts to your order."
ESTIMATED = "Expected figures are the mean of many possible closes in which others react; 9 in 10 fall in the range."


def close_report(close: Close) -> dict[str, Any]:
    return {"price": price_text(close.price), "shares": close.shares}


def assessment_report(assessment: Assessment) -> dict[str, Any]:
    """What `crosslens whatif --json` prints."""
    expected = expected_entry(assessment.expected, assessment.charge)
    return whatif_report(assessment.exact) | expected | {"warnings": assessment.warnings}


def expected_entry(expected: Expected | None, charge: Charge | None = None) -> dict[str, Any]:
    if expected is None:
        return {"expected": None}
    costs = {"cost_with_remainder": cost_with_remainder, "cost_vs_arrival_with_remainder": arrival_cost_with_remainder}
    charged = {key: cost_report(cost(expected, charge)) for key, cost in costs.items() if charge}
    return {"expected": expected_report(expected) | charged | {"why": why_it_costs(expected)}}


def whatif_report(result: WhatIf) -> dict[str, Any]:
    """The exact replay. `order` is the first of `orders`."""
    orders = [_outcome_report(outcome) for outcome in result.outcomes]
    impact = result.impact_basis_points
    return {
        "without": close_report(result.without),
        "with": close_report(result.with_orders),
        "order": orders[0],
        "orders": orders,
        "impact_bp": None if impact is None else round(impact, 4),
        "cost_vs_close": price_text(result.cost_against_close),
        "cost_vs_midpoint": price_text(result.cost_against_midpoint),
    }


def _outcome_report(outcome: Outcome) -> dict[str, Any]:
    return {
        "id": outcome.order.id,
        "at": format_time(outcome.order.at),
        "status": outcome.status.word,
        "filled": outcome.filled,
        "average_price": price_text(outcome.average_price),
        "shares_ahead": outcome.ahead,
        "reason": outcome.reason,
        "rule": outcome.rule,
        "reason_name": outcome.reason_name,
    }


def move_text(move: Price | None, base: Price | None) -> str:
    """`+4¢, +9.5 bp`"""
    if move is None or not base:
        return "—"
    if not move:
        return "none"
    sign = "+" if move > 0 else "−"
    cents = f"{abs(move) / CENT:,.2f}".rstrip("0").rstrip(".")
    amount = f"{cents}¢" if abs(move) < DOLLAR else dollars(abs(move))
    return f"{sign}{amount}, {sign}{abs(move) * DOLLAR / base:,.1f} bp"


def cost_text(cost: int | None) -> str:
    """To the cent, or to the dollar from $1,000. A negative cost is a gain."""
    if cost is None:
        return "—"
    sign = "+" if cost > 0 else "−" if cost else ""
    if abs(cost) >= 1_000 * DOLLAR:
        return f"{sign}${divide_half_up(abs(cost), DOLLAR):,}"
    return sign + dollars(divide_half_up(abs(cost), CENT) * CENT)


def whatif_figures(result: WhatIf) -> dict[str, str]:
    share, ahead = result.share_of_cross, [each.ahead for each in result.outcomes if each.ahead is not None]
    figures = (
        dollars(result.without.price),
        dollars(result.with_orders.price),
        move_text(result.move, result.without.price),
        f"{result.filled:,}",
        f"{result.shares - result.filled:,}",
        dollars(result.average_price),
        # An order that gets nothing must not look like the cheapest.
        cost_text(result.cost_against_close if result.filled else None),
        cost_text(result.cost_against_midpoint if result.filled else None),
        "—" if share is None else f"{share:.1%}",
        f"{'up to ' * (len(ahead) > 1)}{max(ahead):,}" if ahead else "—",
    )
    return dict(zip(FIGURE_NAMES, figures, strict=True))


def mean_and_range(estimate: Estimate, show: Callable[[float], str], unit: str = "") -> tuple[str, str]:
    """`+13 bp` and `+8 to +21`. A range of one value is empty, or `usually 0` where rare draws pull the mean off it."""
    mean, low, high = map(show, estimate)
    return mean + unit, f"{low} to {high}" if low != high else "" if low == mean else f"usually {low}"


def cost_range(cost: Estimate) -> str:
    """The range for a column of its own, which is never empty."""
    mean, spread = mean_and_range(cost, rough_cost)
    return spread or mean


def range_in_ticks(prices: Estimate) -> tuple[Price, Price]:
    """The range rounded outward, as the forecast's is. A single price has no width to round."""
    low, high = round(prices.low), round(prices.high)
    return (low, high) if low == high else (floor_to_tick(low), ceil_to_tick(high))


def price_and_range(prices: Estimate) -> tuple[str, str]:
    return mean_and_range(Estimate(prices.mean, *range_in_ticks(prices)), rough_price)


def cost_name(charge: Charge | None) -> str:
    """What the leading cost is called."""
    return COST_OF_ALL if charge else COST


def cost_figure(expected: Expected, charge: Charge | None) -> tuple[str, str]:
    """The leading cost with its range. An order that gets nothing must not look like the cheapest."""
    if not (charge or expected.filled.mean):
        return "—", "rejected" if expected.is_rejected else "nothing fills"
    return mean_and_range(cost_with_remainder(expected, charge), rough_cost)


def arrival_figure(expected: Expected, charge: Charge | None) -> tuple[str, str]:
    """The cost against arrival, of the same shares as the leading cost."""
    if not (charge or expected.filled.mean):
        return "—", ""
    return mean_and_range(arrival_cost_with_remainder(expected, charge), rough_cost)


def expected_figures(expected: Expected, charge: Charge | None = None) -> dict[str, tuple[str, str]]:
    """Each figure's mean and range, by name, with the leading cost first."""
    return {
        cost_name(charge): cost_figure(expected, charge),
        ALL_VS_ARRIVAL if charge else COST_VS_ARRIVAL: arrival_figure(expected, charge),
        "Move": mean_and_range(expected.impact_bp, rough_bp, " bp"),
        "Filled": mean_and_range(expected.filled, partial(rough_shares, whole=expected.shares)),
        FILL_RISK: (f"{expected.fill_risk:.0%}", ""),
        "Share of cross": (f"{expected.share_of_cross:.0%}", ""),
        "Close without": price_and_range(expected.close_without),
        "Close with": price_and_range(expected.close_with),
    }


def second_figures(result: WhatIf) -> dict[str, str]:
    """The exact replay as shown under expected figures: without its prices, so that there is one close without."""
    figures = whatif_figures(result)
    return {name: figures[name] for name in ("Move", "Cost vs close", "Filled")}


def exact_figures(assessment: Assessment) -> dict[str, str]:
    """The replay's figures, in full where they lead, and then with the cost of all the shares if they must fill."""
    if assessment.expected:
        return second_figures(assessment.exact)
    if not assessment.charge:
        return whatif_figures(assessment.exact)
    single = assessment.leading
    cost = round(cost_with_remainder(single, assessment.charge).mean) if single else None
    return whatif_figures(assessment.exact) | {COST_OF_ALL: cost_text(cost)}


def remainder_words(found: Iterable[Expected | None], charge: Charge | None) -> str:
    """What unfilled shares are charged, if they must fill and any of these leaves some."""
    if charge is None:
        return ""
    short = [each for each in found if each and each.fill_risk]
    points = sorted({charge.basis_points_for(each) for each in short})
    if len(points) > 1 and not charge.price:
        return f"Assumed: unfilled shares are charged {points[0]:,g} to {points[-1]:,g} bp worse than the close."
    return charge_words(short[0], charge) if short else ""


def assessment_row(assessment: Assessment) -> dict[str, object]:
    """`whatif_row`, then the expected figures with their ranges, which are empty where there are none."""
    report = expected_report(assessment.expected) if assessment.expected else {}
    row = whatif_row(assessment.exact)
    if assessment.expected:
        report["all"] = cost_report(cost_with_remainder(assessment.expected, assessment.charge))
    columns = {"impact_bp": "move_bp", "cost": "cost_dollars", "all": "cost_of_all_shares_dollars"}
    columns["cost_vs_arrival"] = "cost_vs_arrival_dollars"
    for key in ("impact_bp", "cost", "all", "filled", "close_without", "close_with", "cost_vs_arrival"):
        for part, suffix in (("mean", ""), ("low", "_low"), ("high", "_high")):
            row[f"expected_{columns.get(key, key)}{suffix}"] = report[key][part] if report else None
    notes = filter(None, [remainder_words([assessment.expected], assessment.charge), *assessment.warnings])
    return row | {"fill_risk": report.get("fill_risk"), "notes": " ".join(notes)}


def whatif_row(result: WhatIf) -> dict[str, object]:
    """For a spreadsheet: bare numbers, each with its unit in the heading."""
    report, share = whatif_report(result), result.share_of_cross
    return {
        "orders": " + ".join(str(outcome.order) for outcome in result.outcomes),
        "at": report["order"]["at"],
        "close_without": report["without"]["price"],
        "close_with": report["with"]["price"],
        "move_bp": report["impact_bp"],
        "filled": result.filled,
        "left": result.shares - result.filled,
        "average_price": price_text(result.average_price),
        "cost_vs_close_dollars": report["cost_vs_close"],
        "cost_vs_midpoint_dollars": report["cost_vs_midpoint"],
        "share_of_cross": None if share is None else round(share, 6),
        "shares_ahead": report["order"]["shares_ahead"],
    }
