"""What each name of a basket can be expected to cost at its close, and what they cost together."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import fsum

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import CLOSING_TYPES, Order
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import Time
from crosslens.core.market.fitting.real_day import as_known_at, bookless_day, real_day
from crosslens.core.whatif.assessment import part_of
from crosslens.core.whatif.estimator import expect
from crosslens.core.whatif.expected import Estimate, Expected
from crosslens.core.whatif.knowledge import without_hindsight
from crosslens.core.whatif.must_fill import Charge, cost_with_remainder


class Lack(StrEnum):
    """Why a name has no figures."""

    BAD_ORDER = "bad_order"
    NO_DATA = "no_data"
    NOT_IN_CROSS = "not_in_cross"
    NOT_SIMULATED = "not_simulated"


@dataclass(frozen=True, slots=True)
class Missing:
    symbol: str
    lack: Lack
    reason: str


@dataclass(frozen=True, slots=True)
class Name:
    """One symbol's orders, with what they can be expected to do on its day."""

    symbol: str
    day: PublishedDay
    expected: Expected

    @property
    def side(self) -> str:
        sides = {order.side.word for order in self.expected.orders}
        return sides.pop() if len(sides) == 1 else "both"

    @property
    def value(self) -> float:
        """Of all the shares ordered, at the close without them, in $0.0001."""
        return self.expected.shares * self.expected.close_without.mean

    @property
    def rejected(self) -> list[Order]:
        return [order for order, refused in zip(self.expected.orders, self.expected.rejected, strict=True) if refused]


@dataclass(frozen=True, slots=True)
class Basket:
    """The names with figures and those without. `warnings` are about the files, not about one name.

    `charge` is for unfilled shares, where the user says that they must fill.
    """

    at: Time
    names: tuple[Name, ...]
    missing: tuple[Missing, ...]
    warnings: tuple[str, ...] = ()
    charge: Charge | None = None

    @property
    def symbols(self) -> set[str]:
        """With figures or without."""
        return {name.symbol for name in self.names} | {each.symbol for each in self.missing}

    @property
    def cost(self) -> Estimate:
        """The sum of the means, of the lows and of the highs, which is the range if all names move as one.

        Stocks do move together, and nothing here measures how much. Adding independent draws would narrow the range
        by about the square root of the number of names.
        """
        return Estimate.added([name.expected.cost for name in self.names])

    def cost_with_remainder(self, charge: Charge | None) -> Estimate:
        """As `cost`, with any charge for the unfilled shares."""
        return Estimate.added([cost_with_remainder(name.expected, charge) for name in self.names])

    @property
    def cost_vs_arrival(self) -> Estimate:
        return Estimate.added([name.expected.cost_vs_arrival for name in self.names])

    @property
    def shares(self) -> int:
        return sum(name.expected.shares for name in self.names)

    @property
    def value(self) -> float:
        return fsum(name.value for name in self.names)

    @property
    def unfilled(self) -> float:
        """The mean number of shares left."""
        return self.shares - fsum(name.expected.filled.mean for name in self.names)


def basket_charge(charge: Charge | None) -> Charge | None:
    """The charge, if it suits many names."""
    if charge and charge.price:
        raise InputError("a price belongs to one stock, so give a basket's charge in basis points, such as 30 bp.")
    return charge


def price_basket(
    orders: Mapping[str, Sequence[Order] | Missing],
    day_of: Callable[[str], PublishedDay],
    at: Time,
    progress: Progress | None = None,
    *,
    hindsight: bool = True,
) -> Basket:
    """Estimate each symbol's orders on its day as it stood at `at`. `day_of` raises InputError if it has none."""
    listed = []
    for done, (symbol, own) in enumerate(orders.items()):
        report = part_of(progress, done, len(orders))
        listed.append(own if isinstance(own, Missing) else _priced(symbol, own, day_of, at, report, hindsight))
        if report:
            report(1)
    names = tuple(each for each in listed if isinstance(each, Name))
    return Basket(at, names, tuple(each for each in listed if isinstance(each, Missing)))


def _priced(
    symbol: str,
    orders: Sequence[Order],
    day_of: Callable[[str], PublishedDay],
    at: Time,
    progress: Progress | None,
    hindsight: bool,
) -> Name | Missing:
    try:
        day = day_of(symbol)
    except InputError as error:
        return Missing(symbol, Lack.NO_DATA, str(error))
    as_scenario = bookless_day if all(order.type in CLOSING_TYPES for order in orders) else real_day
    try:
        scenario = as_scenario(day, at) if hindsight else without_hindsight(as_scenario(as_known_at(day, at), at))
        return Name(symbol, day, expect(scenario, orders, progress))
    except InputError as error:
        return Missing(symbol, Lack.NOT_SIMULATED, str(error))
    except (ArithmeticError, LookupError) as error:
        # A feed can hold figures that no book gives, and one such name must not cost the others their answer.
        return Missing(symbol, Lack.NOT_SIMULATED, f"its figures broke the estimate: {error!r}.")
