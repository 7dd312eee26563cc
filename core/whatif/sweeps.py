"""The close and the fill as one thing about an order varies: its size, its limit or its time."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from dataclasses import replace as changed
from enum import StrEnum

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import MAX_SHARES, counted
from crosslens.core.exchange.model.orders import UNPRICED_TYPES, Order, OrderType, tick_behind
from crosslens.core.exchange.model.prices import (
    MAX_PRICE,
    MIN_PRICE,
    Price,
    ceil_to_tick,
    dollars,
    floor_to_tick,
    round_to_tick,
    tick_size,
)
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time, short_time
from crosslens.core.exchange.rules.schedule import Windows, schedule_for
from crosslens.core.whatif.assessment import replay_warnings
from crosslens.core.whatif.close_pricer import ClosePricer, PricedClose
from crosslens.core.whatif.expected import Expected
from crosslens.core.whatif.replay import Close, what_if

POINTS = 20
_THRESHOLD_SEARCH_DOUBLINGS = 6
_WITH_A_LIMIT = {OrderType.MOC: OrderType.LOC, OrderType.MOO: OrderType.LOO, OrderType.MARKET: OrderType.LIMIT}


class Variable(StrEnum):
    SIZE = "size"
    LIMIT = "limit"
    TIME = "time"


_ORDER_FIELDS = {Variable.SIZE: "shares", Variable.LIMIT: "price", Variable.TIME: "at"}


@dataclass(frozen=True, slots=True)
class Point:
    """`close`, `filled` and `at_threshold` are those of the exact replay."""

    value: int
    close: Price | None
    filled: int
    at_threshold: bool = False
    expected: Expected | None = None


@dataclass(frozen=True, slots=True)
class Landmark:
    """`value` is None where it was looked for and not found; the sentence then says so."""

    value: int | None
    label: str
    sentence: str


@dataclass(frozen=True, slots=True)
class Sweep:
    """The landmarks are the exact replay's. `why_not` says why the points lack expected figures that were wanted.

    `refusal` says why, if the exchange rejects the order at every point.
    """

    variable: Variable
    order: Order
    without: Close
    points: tuple[Point, ...]
    landmarks: tuple[Landmark, ...]
    why_not: str = ""
    runs_out: bool = False
    refusal: str = ""

    @property
    def own_value(self) -> int | None:
        """The variable's value in the order as it was given."""
        value: int | None = getattr(self.order, _ORDER_FIELDS[self.variable])
        return value

    @property
    def has_expected(self) -> bool:
        return self.points[0].expected is not None

    @property
    def warnings(self) -> list[str]:
        """The expected figures' are those of the largest point."""
        if self.refusal:
            return [self.refusal]
        last = self.points[-1].expected
        found = list(last.warnings if last else filter(None, [self.why_not]))
        if last and self.variable is Variable.SIZE:
            found = [f"At {counted(self.points[-1].value, 'share')}: {sentence}" for sentence in found]
        return found + replay_warnings(self.runs_out, any(point.at_threshold for point in self.points))

    @property
    def findings(self) -> list[str]:
        return [landmark.sentence for landmark in self.landmarks if landmark.sentence]

    def order_at(self, point: Point) -> Order:
        return _varied(self.order, self.variable, point.value)


def _varied(order: Order, variable: Variable, value: int) -> Order:
    return replace(order, **{_ORDER_FIELDS[variable]: value})


class _Trials:
    """Prices the close once for each value, and reports progress against an estimate of how many there will be."""

    def __init__(
        self,
        scenario: Scenario,
        order: Order,
        variable: Variable,
        others: Sequence[Order],
        progress: Progress | None,
        shown: Sequence[int],
    ) -> None:
        self.scenario, self.order = scenario, order
        self._variable, self._others, self._progress = variable, others, progress
        self._shown = shown
        self._pricer = ClosePricer(scenario)
        self.without = self._pricer.without
        self._results: dict[int, PricedClose] = {}

    def __call__(self, value: int) -> PricedClose:
        if value not in self._results:
            if self._progress:
                self._progress(min(len(self._results) / (3 * POINTS), 0.99))
            self._results[value] = self._pricer.price(self._orders(value))
        return self._results[value]

    def close_with_others(self) -> Close:
        return self._pricer.price(self._others).close if self._others else self.without

    def words_on_entry(self, value: int) -> str:
        """What the exchange says to the order, which takes a replay."""
        return what_if(self.scenario, self._orders(value), self.without).outcomes[0].on_entry

    def first(
        self, grid: Sequence[int], between: Callable[[int, int], Sequence[int]], holds: Callable[[int], bool]
    ) -> int | None:
        """The first value at which `holds`: found on the grid, then exactly between two of its points."""
        found = next((index for index, value in enumerate(grid) if holds(value)), None)
        if not found:
            return None if found is None else grid[0]
        values = between(grid[found - 1], grid[found])
        return values[bisect_left(values, True, key=holds)]

    def as_sweep(self, low: int, high: int, landmarks: Sequence[Landmark]) -> Sweep:
        """The sweep whose points are those asked for, or else the values tried from `low` to `high`."""
        values = self._shown or sorted(value for value in self._results if low <= value <= high)
        results = {value: self(value) for value in values}
        points = tuple(
            Point(value, each.close.price, each.filled[0], each.close.at_threshold) for value, each in results.items()
        )
        swept = Sweep(self._variable, self.order, self.without, points, tuple(landmarks))
        if all(each.rejected[0] for each in results.values()):
            return changed(swept, refusal=f"No point of this sweep is accepted. {self.words_on_entry(values[0])}")
        return changed(swept, runs_out=self._runs_out(results))

    def _runs_out(self, results: dict[int, PricedClose]) -> bool:
        """Judged by one replay, of the point that fills most."""
        most = max(results, key=lambda value: (results[value].filled[0], self._orders(value)[0].shares))
        return what_if(self.scenario, self._orders(most), self.without).runs_out

    def _orders(self, value: int) -> list[Order]:
        return [_varied(self.order, self._variable, value), *self._others]


def sweep(
    scenario: Scenario,
    order: Order,
    variable: Variable,
    others: Sequence[Order] = (),
    progress: Progress | None = None,
    shown: Sequence[int] = (),
) -> Sweep:
    """Vary one thing about `order`. `others` go in unchanged beside it, and `shown` chooses the points."""
    if variable is Variable.LIMIT and order.type is OrderType.ETC:
        raise InputError("an ETC order trades only at the official close, so it has no limit to vary.")
    if variable is Variable.LIMIT and order.type in UNPRICED_TYPES:
        order = replace(order, type=_WITH_A_LIMIT[order.type])
    sweeper = {Variable.SIZE: _by_size, Variable.LIMIT: _by_limit, Variable.TIME: _by_time}[variable]
    return sweeper(_Trials(scenario, order, variable, others, progress, shown))


def spaced(low: int, high: int, steps: int = POINTS) -> list[int]:
    return [low + (high - low) * step // steps for step in range(steps + 1)]


def entry_times(windows: Windows, order: Order, first: Time, steps: int) -> list[Time]:
    """Times from `first` for as long as the exchange takes the order, and then the first at which it does not."""
    ends = {OrderType.MOC: windows.market_ends, OrderType.LOC: windows.late_ends, OrderType.IO: windows.io_ends}
    last = min(ends.get(order.type, windows.cross_at), windows.cross_at - SECOND)
    times = {time - time % SECOND for time in spaced(first, last, steps)} | cut_off_times(windows)
    return sorted({first} | {time for time in times if first < time <= last})


def cut_off_times(windows: Windows) -> set[int]:
    """Each time at which an entry window shuts, and the second before it."""
    cut_offs = windows.market_ends, windows.limit_ends, windows.late_ends, windows.io_ends
    return {end - gap for end in cut_offs for gap in (0, SECOND)}


def _by_size(trial: _Trials) -> Sweep:
    order = trial.order
    top = min(2 * order.shares, MAX_SHARES)
    grid = sorted({max(shares, 1) for shares in spaced(0, top)} | {order.shares})
    for shares in grid:
        trial(shares)
    further = sorted(
        {*grid, *(min(top << doubling, MAX_SHARES) for doubling in range(1, _THRESHOLD_SEARCH_DOUBLINGS + 1))}
    )

    def sizes(low: int, high: int) -> range:
        return range(low + 1, high + 1)

    unmoved = trial.close_with_others().price
    moves = trial.first(further, sizes, lambda shares: trial(shares).close.price != unmoved)
    held = trial.first(further, sizes, lambda shares: trial(shares).close.at_threshold)
    short = trial.first(further, sizes, lambda shares: trial(shares).filled[0] < shares)

    def landmark(shares: int | None, label: str, found: str, missing: str) -> Landmark:
        return Landmark(
            shares,
            label,
            f"{found} {counted(shares, 'share')}." if shares else f"No size up to {further[-1]:,} {missing}.",
        )

    landmarks = [
        landmark(moves, "first moves the close", "The close first moves at", "moves the close"),
        landmark(held, "threshold", "The threshold holds the price from", "reaches the threshold"),
    ]
    if short and short > 1:
        landmarks.append(landmark(short, "partly left", "Some of it is left from", ""))
    return trial.as_sweep(1, top, landmarks)


def _by_limit(trial: _Trials) -> Sweep:
    order = trial.order
    side = order.side
    furthest = trial(MIN_PRICE if side else MAX_PRICE).close.price
    around = [price for price in (trial.without.price, furthest, order.price) if price] or [
        trial.scenario.previous_close or MIN_PRICE
    ]
    margin = max((max(around) - min(around)) // 3, 5 * tick_size(max(around)))
    low, high = floor_to_tick(max(min(around) - margin, MIN_PRICE)), ceil_to_tick(min(max(around) + margin, MAX_PRICE))
    grid = sorted({round_to_tick(price) for price in spaced(low, high)}, reverse=bool(side))
    for price in grid:
        trial(price)

    def ticks(passive: Price, aggressive: Price) -> list[Price]:
        prices = [tick_behind(side.other, passive)]
        while prices[-1] != aggressive:
            prices.append(tick_behind(side.other, prices[-1]))
        return prices

    # The most passive limit of all comes first, so that the search is exact even below the plotted range.
    passive = floor_to_tick(min(2 * high, MAX_PRICE)) if side else ceil_to_tick(max(low // 2, MIN_PRICE))
    fills = trial.first(
        list(dict.fromkeys([passive, *grid])), ticks, lambda price: trial(price).filled[0] == order.shares
    )
    sentence = (
        f"The least aggressive limit that fills in full is {dollars(fills)}."
        if fills
        else f"No limit fills it in full. {trial.words_on_entry(grid[-1])}"
    )
    return trial.as_sweep(low, high, [Landmark(fills, "fills in full", sentence)])


def _by_time(trial: _Trials) -> Sweep:
    order = trial.order
    windows = schedule_for(trial.scenario).close
    low, high = windows.indicators_from - 2 * MINUTE, windows.cross_at
    grid = sorted({time - time % SECOND for time in spaced(low, high)} | cut_off_times(windows))
    results = {time: trial(time) for time in grid}

    def seconds(earlier: int, later: int) -> range:
        return range(earlier + SECOND, later + 1, SECOND)

    refused = next((time for time, result in results.items() if result.rejected[0]), None)
    landmarks = [Landmark(refused, "rejected", f"It is rejected from {short_time(refused)}." if refused else "")]
    if full := [time for time, result in results.items() if result.filled[0] == order.shares]:
        short = trial.first(grid[grid.index(full[-1]) :], seconds, lambda time: trial(time).filled[0] < order.shares)
        if short and short != refused:
            filled, words = trial(short).filled[0], trial.words_on_entry(short)
            sentence = f"It fills in full only before {short_time(short)}, and then gets {filled:,}. {words}"
            landmarks.insert(0, Landmark(short, "no longer fills", sentence))
    else:
        landmarks.insert(0, Landmark(None, "", "At no time tried does it fill in full."))
    return trial.as_sweep(grid[0], high, landmarks)
