"""The cost of an order that must fill: what the close leaves of it is charged at a stated price."""

from dataclasses import dataclass

import numpy as np

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import parse_decimal
from crosslens.core.exchange.model.orders import SIGN
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price, dollars, parse_price
from crosslens.core.market.simulation.laws import square_root_law
from crosslens.core.whatif.drawn_closes import Floats
from crosslens.core.whatif.expected import Estimate, Expected

# A remainder is traded after hours or the next day, in a market thinner than the cross, and is held overnight.
_TIMES_THE_LAW = 2
_LEAST_BASIS_POINTS = 10
_MOST_BASIS_POINTS = 5_000


@dataclass(frozen=True, slots=True)
class Charge:
    """What unfilled shares trade at: a fixed `price`, or `basis_points` worse than each draw's close.

    With neither, the basis points are twice what the square-root law gives for the whole order, and at least 10.
    """

    basis_points: float | None = None
    price: Price | None = None

    def __str__(self) -> str:
        """As `parse_charge` reads it."""
        return dollars(self.price) if self.price else "" if self.basis_points is None else f"{self.basis_points:g} bp"

    def basis_points_for(self, expected: Expected) -> float:
        if self.basis_points is not None:
            return self.basis_points
        assumed = round(_TIMES_THE_LAW * square_root_law(expected.shares / expected.paired))
        return min(max(assumed, _LEAST_BASIS_POINTS), _MOST_BASIS_POINTS)


DEFAULT = Charge()


def parse_charge(text: str) -> Charge:
    """Read `30 bp` or `$57.40`. Nothing gives the default. A bare number could be either, so it is refused."""
    typed = text.strip().lower()
    if not typed:
        return DEFAULT
    if typed.startswith("$"):
        return Charge(price=parse_price(typed))
    if not typed.endswith(("bp", "bps")):
        raise InputError(f"{quoted(text)} is not a charge. Write basis points like 30 bp, or a price like $57.40.")
    points = parse_decimal(typed.rpartition("bp")[0], "a number of basis points")
    if not 0 <= points <= _MOST_BASIS_POINTS:
        raise InputError(f"the charge must be from 0 to {_MOST_BASIS_POINTS:,} bp, not {quoted(text)}.")
    return Charge(basis_points=float(points))


def costs_with_remainder(expected: Expected, charge: Charge | None) -> Floats:
    """Each draw's cost in $0.0001, against its close without the orders. With no charge, that of the filled shares."""
    return _costs_against(expected.draws.without, expected, charge)


def arrival_cost_with_remainder(expected: Expected, charge: Charge | None) -> Estimate:
    """As `cost_with_remainder`, but against the midpoint when each order is sent."""
    return Estimate.of(_costs_against(expected.arrival_column, expected, charge))


def _costs_against(benchmarks: Floats, expected: Expected, charge: Charge | None) -> Floats:
    costs, draws = expected.costs_against(benchmarks), expected.draws
    if charge is None:
        return costs
    past, by_order = charge.basis_points_for(expected) / BASIS_POINTS, np.broadcast_to(benchmarks, draws.fills.shape)
    for order, filled, benchmark in zip(expected.orders, draws.fills, by_order, strict=True):
        worse = -SIGN[order.side]
        price = charge.price or draws.close * (1 + worse * past)
        costs = costs + worse * (price - benchmark) * (order.shares - filled)
    return costs


def cost_with_remainder(expected: Expected, charge: Charge | None) -> Estimate:
    """The cost that leads everywhere. It is `expected.cost` unless the order must fill, and some draws leave shares."""
    return Estimate.of(costs_with_remainder(expected, charge))


def charge_words(expected: Expected, charge: Charge) -> str:
    """The sentence to show beside `cost_with_remainder`."""
    if charge.price:
        return f"Unfilled shares are charged at {dollars(charge.price)}."
    lead = "Assumed: unfilled" if charge == DEFAULT else "Unfilled"
    return f"{lead} shares are charged {charge.basis_points_for(expected):,g} bp worse than the close."
