"""A review as plain data, as CSV and as tables in words, the same in the window, the page and the command line."""

from typing import Any

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import BASIS_POINTS, DOLLAR, divide_half_up, dollars, format_price
from crosslens.core.exchange.model.times import format_time, short_time
from crosslens.core.files.reports.csv_tables import encode_records
from crosslens.core.whatif.expected import Estimate, Expected
from crosslens.core.whatif.reports.basket import TOTAL_RANGE, missing_report, percent
from crosslens.core.whatif.reports.expected import cost_report, prices_report, rough_bp, rough_cost, rough_shares
from crosslens.core.whatif.reports.whatif import cost_range, expected_entry, price_and_range
from crosslens.core.whatif.review import Review, Reviewed, SetApart

NAME_HEADINGS = (
    "Symbol", "In the cross", "Share of cross", "Close", "Close without you", "Impact cost", "Range", "In bp",
    "Vs arrival",
)  # fmt: skip
ALTERNATIVE_HEADINGS = ("Instead", "Expected fill", "Expected close", "Impact cost", "Range", "Vs arrival")
SET_APART_HEADINGS = ("Row", "Symbol", "Fill", "Why it is set apart")
METHOD = (
    "Impact cost is an estimate: the shares times how far they moved the close. Its range is the model's.",
    "Vs arrival is known: the close against the midpoint when the order was sent. A negative cost is a gain.",
)
ON_ALTERNATIVES = (
    "Each takes the place of your fills, in the close without them. Costs are for the shares that fill. "
    "No evidence says how impact depends on the time of entry, so a MOC's is the same at any time."
)

_NOTHING = "—"
_CSV_COLUMNS = (
    "symbol", "row_is", "order", "side", "shares", "price", "close", "close_without", "close_without_low",
    "close_without_high", "impact_cost_dollars", "impact_cost_low_dollars", "impact_cost_high_dollars",
    "cost_vs_arrival_dollars", "note",
)  # fmt: skip


def headline(review: Review) -> str:
    if not review.names:
        return "No fill could be placed in a Closing Cross"
    cost, points = review.impact_cost, _in_points(review.impact_cost.mean, review.value)
    if not cost.mean:
        return f"No impact cost is expected on the {known_cost(review.value)} traded"
    lead = f"Impact cost about {rough_cost(cost.mean)} ({cost_range(cost)}), or {points} bp"
    return f"{lead} of {known_cost(review.value)} traded"


def known_cost(cost: int | None) -> str:
    """To the dollar, as it is no estimate."""
    return _NOTHING if cost is None else f"{'−' * (cost < 0)}${divide_half_up(abs(cost), DOLLAR):,}"


def _in_points(cost: float, value: int) -> str:
    return rough_bp(cost * BASIS_POINTS / value if value else 0).removeprefix("+")


def _cost_cells(cost: Estimate, value: int, vs_arrival: int | None) -> tuple[str, ...]:
    return rough_cost(cost.mean), cost_range(cost), _in_points(cost.mean, value), known_cost(vs_arrival)


def _price_cell(prices: Estimate) -> str:
    mean, spread = price_and_range(prices)
    return f"{mean} ({spread})" if spread else mean


def fills_text(name: Reviewed) -> str:
    """Such as "buy 500, sell 200"."""
    sides = dict.fromkeys(fill.side for fill in name.fills)
    return ", ".join(f"{side.word} {sum(f.shares for f in name.fills if f.side is side):,}" for side in sides)


def name_cells(name: Reviewed) -> tuple[str, ...]:
    prices = dollars(name.close), _price_cell(name.close_without)
    costs = _cost_cells(name.impact_cost, name.value, name.cost_vs_arrival)
    return name.symbol, fills_text(name), percent(name.share_of_cross), *prices, *costs


def total_cells(review: Review) -> tuple[str, ...]:
    costs = _cost_cells(review.impact_cost, review.value, review.cost_vs_arrival)
    return "Total", counted(review.shares, "share"), "", "", "", *costs


def order_text(alternative: Expected) -> str:
    """As it could be typed into a what-if."""
    order = alternative.orders[0]
    limit = f" {format_price(order.price)}" if order.price else ""
    return f"{order.side_words} {order.shares:,} {order.type}{limit} at {short_time(order.at)}"


def alternative_cells(each: Expected) -> tuple[str, ...]:
    if each.is_rejected:
        return order_text(each), "rejected", *[_NOTHING] * 4
    filled, close = rough_shares(each.filled.mean, each.shares), _price_cell(each.close_with)
    arrival = each.cost_vs_arrival
    is_known = not each.fill_risk and arrival.low == arrival.high
    vs_arrival = known_cost(round(arrival.low)) if is_known else rough_cost(arrival.mean)
    costs = rough_cost(each.cost.mean), cost_range(each.cost), vs_arrival
    return order_text(each), filled, close, *(costs if each.filled.mean else [_NOTHING] * 3)


def set_apart_cells(each: SetApart) -> tuple[str, ...]:
    fill = each.fill
    return str(fill.row), fill.symbol, f"{fill.side.word} {fill.shares:,} at {dollars(fill.price)}", each.reason


def missing_words(review: Review) -> list[str]:
    return [f"{each.symbol} has no figures: {each.reason}" for each in review.missing]


def total_notes(review: Review) -> list[str]:
    """How to read the figures, and what the total leaves out."""
    left_out = [counted(len(review.missing), "name") + " with no figures"] * bool(review.missing)
    left_out += [counted(len(review.set_apart), "fill") + " outside the cross"] * bool(review.set_apart)
    notes = [f"The total leaves out {' and '.join(left_out)}."] if left_out else []
    return [*notes, *METHOD, *[TOTAL_RANGE] * (len(review.names) > 1)] if review.names else []


def review_report(review: Review) -> dict[str, Any]:
    """What `crosslens review --json` prints."""
    return {
        "names": list(map(_name_report, review.names)),
        **missing_report(review.missing),
        "set_apart": list(map(_set_apart_report, review.set_apart)),
        "total": {
            "shares": review.shares,
            "value": format_price(review.value),
            "impact_cost": cost_report(review.impact_cost),
            "cost_vs_arrival": _optional_price(review.cost_vs_arrival),
            "range": TOTAL_RANGE,
        },
        "warnings": list(review.warnings),
    }


def _optional_price(amount: int | None) -> str | None:
    return None if amount is None else format_price(amount)


def _name_report(name: Reviewed) -> dict[str, Any]:
    return {
        "symbol": name.symbol,
        "side": name.side,
        "shares": name.shares,
        "price": format_price(name.fills[0].price),
        "close": format_price(name.close),
        "share_of_cross": round(name.share_of_cross, 4),
        "close_without": prices_report(name.close_without),
        "impact_cost": cost_report(name.impact_cost),
        "cost_vs_arrival": _optional_price(name.cost_vs_arrival),
        "alternatives": [
            {"order": order_text(each), "at": format_time(each.orders[0].at), **expected_entry(each)}
            for each in name.alternatives
        ],
        "warnings": list(name.warnings),
    }


def _set_apart_report(each: SetApart) -> dict[str, Any]:
    fill = each.fill
    figures = {"side": fill.side.word, "shares": fill.shares, "price": format_price(fill.price)}
    return {"row": fill.row, "symbol": fill.symbol, **figures, "reason": each.reason}


def review_csv(review: Review) -> bytes:
    """A row for each name, the total, and then all that is not in the total. `row_is` tells them apart."""
    report = review_report(review)
    rows = [_flat(name) | {"row_is": "name", "note": " ".join(name["warnings"])} for name in report["names"]]
    rows.append(_flat(report["total"]) | {"symbol": "Total", "row_is": "total", "note": " ".join(total_notes(review))})
    for name in report["names"]:
        for each in name["alternatives"]:
            expected = each["expected"]
            figures = {"impact_cost": expected["cost"], "cost_vs_arrival": expected["cost_vs_arrival"]["mean"]}
            filled = {"shares": expected["filled"]["mean"], "close": expected["close_with"]["mean"]}
            rows.append(
                _flat(figures) | filled | {"symbol": name["symbol"], "row_is": "instead", "order": each["order"]}
            )
    rows += [each | {"row_is": "set apart", "note": each["reason"]} for each in report["set_apart"]]
    rows += [each | {"row_is": "no figures", "note": each["reason"]} for each in report["why_missing"]]
    return encode_records([dict.fromkeys(_CSV_COLUMNS) | row for row in rows], _CSV_COLUMNS)


def _flat(report: dict[str, Any]) -> dict[str, Any]:
    flat = report | {"cost_vs_arrival_dollars": report["cost_vs_arrival"]}
    for key, unit in (("close_without", ""), ("impact_cost", "_dollars")):
        for part, value in report.get(key, {}).items():
            flat[f"{key}{'' if part == 'mean' else f'_{part}'}{unit}"] = value
    return flat
