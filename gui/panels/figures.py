"""The figures of a what-if, and how those that lead are worded."""

from collections.abc import Callable
from enum import Enum, StrEnum
from typing import NamedTuple

from crosslens.core.exchange.model.prices import dollars, format_price
from crosslens.core.whatif.expected import Estimate, Expected
from crosslens.core.whatif.must_fill import Charge
from crosslens.core.whatif.replay import WhatIf
from crosslens.core.whatif.reports.expected import real_close_name, rough_bp, rough_cost, rough_price, rough_shares
from crosslens.core.whatif.reports.whatif import (
    ALL_VS_ARRIVAL,
    COST,
    COST_OF_ALL,
    COST_VS_ARRIVAL,
    arrival_figure,
    cost_figure,
    mean_and_range,
    range_in_ticks,
    whatif_figures,
)


class Exact(StrEnum):
    """The figures of a replay that are picked out of `whatif_figures`."""

    CLOSE_WITHOUT = "Close without"
    CLOSE_WITH = "Close with"
    MOVE = "Move"
    FILLED = "Filled"
    COST = "Cost vs close"


class Lead(Enum):
    """The figures that lead where the market answers, from the top down."""

    COST = COST
    COST_OF_ALL = COST_OF_ALL
    MOVE = "Move"
    FILLED = "Filled"
    FILL_RISK = "Fill risk"
    ALL_VS_ARRIVAL = ALL_VS_ARRIVAL
    COST_OF_FILLED = "Cost, filled only"
    COST_VS_ARRIVAL = COST_VS_ARRIVAL
    CLOSE_WITH = "Close with"
    CLOSE_WITHOUT = "Close without"


class Reading(NamedTuple):
    """A figure in words, with its range or a remark."""

    value: str
    span: str = ""


# A blank range keeps its line, so that the panel holds still between keystrokes.
AWAITED = dict.fromkeys(
    (Lead.COST, Lead.MOVE, Lead.COST_VS_ARRIVAL, Lead.CLOSE_WITH, Lead.CLOSE_WITHOUT), Reading("…", " ")
)
AWAITED[Lead.FILLED] = Reading("…")


def expected_readings(expected: Expected, charge: Charge | None) -> dict[Lead, Reading]:
    move, without = _reading(expected.impact_bp, rough_bp), _price_reading(expected.close_without)
    source = real_close_name(expected) + ", not a print" * bool(expected.near_as_close)
    readings = {
        Lead.COST_OF_ALL if charge else Lead.COST: Reading(*cost_figure(expected, charge)),
        Lead.MOVE: Reading(f"{move.value} bp", move.span),
        Lead.FILLED: _reading(expected.filled, lambda shares: rough_shares(shares, expected.shares)),
        Lead.CLOSE_WITH: _price_reading(expected.close_with),
        Lead.CLOSE_WITHOUT: Reading(without.value, source) if expected.is_real else without,
    }
    if charge or expected.filled.mean:
        readings[Lead.ALL_VS_ARRIVAL if charge else Lead.COST_VS_ARRIVAL] = Reading(*arrival_figure(expected, charge))
    if expected.fill_risk and not expected.is_rejected:
        readings[Lead.FILL_RISK] = Reading(f"{expected.fill_risk:.0%}")
        if charge:
            readings[Lead.COST_OF_FILLED] = Reading(*cost_figure(expected, None))
    return readings


def happened_readings(result: WhatIf) -> dict[Lead, Reading]:
    figures = whatif_figures(result)
    return {
        Lead.COST: Reading(figures[Exact.COST]),
        Lead.MOVE: Reading(_move_in_points(result)),
        Lead.FILLED: Reading(figures[Exact.FILLED], f"of {result.shares:,}" if result.filled < result.shares else ""),
        Lead.CLOSE_WITH: Reading(figures[Exact.CLOSE_WITH]),
        Lead.CLOSE_WITHOUT: Reading(figures[Exact.CLOSE_WITHOUT]),
    }


def expected_in_a_line(expected: Expected) -> str:
    cost = _reading(expected.cost, rough_cost)
    span = f" ({cost.span})" if cost.span else ""
    part = f" for {rough_shares(expected.filled.mean, expected.shares)} filled" if expected.fill_risk else ""
    return f"Expected at entry: {cost.value}{span}{part}, {rough_bp(expected.impact_bp.mean)} bp."


def _move_in_points(result: WhatIf) -> str:
    return "—" if result.impact_basis_points is None else f"{rough_bp(result.impact_basis_points)} bp"


def _reading(estimate: Estimate, words: Callable[[float], str]) -> Reading:
    return Reading(*mean_and_range(estimate, words))


def _price_reading(prices: Estimate) -> Reading:
    low, high = range_in_ticks(prices)
    span = f"{dollars(low)}–{format_price(high, grouped=True)}"
    return Reading(rough_price(prices.mean), span if low < high else "")
