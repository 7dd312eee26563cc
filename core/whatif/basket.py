"""What each name of a basket can be expected to cost at its close, and what they cost together."""

import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from enum import StrEnum
from math import fsum
from multiprocessing import get_context

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import Time
from crosslens.core.whatif.assessment import part_of
from crosslens.core.whatif.expected import Estimate, Expected, expect
from crosslens.core.whatif.must_fill import cost_with_remainder
from crosslens.core.whatif.question import ask

_NAMES_A_PROCESS = 3  # Fewer would not repay its start.
_Job = tuple[str, Sequence[Order], PublishedDay, Time]


class Lack(StrEnum):
    """Why a name has no figures."""

    BAD_ORDER = "bad_order"
    NO_DATA = "no_data"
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
        """The orders that the exchange refuses in every run."""
        runs = self.expected.runs
        return [order for leg, order in enumerate(self.expected.orders) if all(run.rejected[leg] for run in runs)]


@dataclass(frozen=True, slots=True)
class Basket:
    """The names with figures and those without. `warnings` are about the files, not about one name."""

    at: Time
    names: tuple[Name, ...]
    missing: tuple[Missing, ...]
    warnings: tuple[str, ...] = ()

    @property
    def cost(self) -> Estimate:
        """The sum of the means, of the lows and of the highs, which is the range if all names move as one.

        Stocks do move together, and nothing here measures how much. Adding independent runs would narrow the range
        by about the square root of the number of names.
        """
        return _added([name.expected.cost for name in self.names])

    @property
    def cost_with_remainder(self) -> Estimate:
        """As `cost`, with unfilled shares charged as an order that must fill is by default."""
        return _added([cost_with_remainder(name.expected) for name in self.names])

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


def _added(costs: Sequence[Estimate]) -> Estimate:
    return Estimate(*(fsum(cost[part] for cost in costs) for part in range(len(Estimate._fields))))


def price_basket(
    orders: Mapping[str, Sequence[Order] | Missing],
    day_of: Callable[[str], PublishedDay],
    at: Time,
    progress: Progress | None = None,
    processes: int = 1,
) -> Basket:
    """Simulate each symbol's orders on its day as it stood at `at`. `day_of` raises InputError if it has none.

    The figures are the same however many `processes` share the names.
    """
    found: dict[str, Name | Missing] = {}
    jobs: list[_Job] = []
    for symbol, own in orders.items():
        if isinstance(own, Missing):
            found[symbol] = own
            continue
        try:
            jobs.append((symbol, own, day_of(symbol), at))
        except InputError as error:
            found[symbol] = Missing(symbol, Lack.NO_DATA, str(error))
    found |= {each.symbol: each for each in _all_priced(jobs, progress, min(processes, len(jobs) // _NAMES_A_PROCESS))}
    listed = [found[symbol] for symbol in orders]
    names = tuple(each for each in listed if isinstance(each, Name))
    return Basket(at, names, tuple(each for each in listed if isinstance(each, Missing)))


def _all_priced(jobs: list[_Job], progress: Progress | None, processes: int) -> Iterator[Name | Missing]:
    if processes < 2:
        yield from (_priced(job, part_of(progress, done, len(jobs))) for done, job in enumerate(jobs))
        return
    # Ctrl+C is left to this process, which then waits only for the names in hand.
    pool = ProcessPoolExecutor(processes, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        for done, priced in enumerate(pool.map(_priced, jobs), 1):
            if progress:
                progress(done / len(jobs))
            yield priced
    finally:
        pool.shutdown(cancel_futures=True)


def _priced(job: _Job, progress: Progress | None = None) -> Name | Missing:
    symbol, orders, day, at = job
    try:
        question = ask(day, orders, at)
        return Name(symbol, day, expect(question.scenario, question.orders, progress=progress))
    except InputError as error:
        return Missing(symbol, Lack.NOT_SIMULATED, str(error))
    except (ArithmeticError, LookupError) as error:
        # A feed can hold figures that no book gives, and one such name must not cost the others their answer.
        return Missing(symbol, Lack.NOT_SIMULATED, f"its figures broke the simulation: {error!r}.")
