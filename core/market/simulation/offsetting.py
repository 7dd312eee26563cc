"""The planned offsetting flow: IO and late LOC orders that answer the published imbalance."""

from dataclasses import dataclass
from typing import ClassVar

from crosslens.core.exchange.model.orders import OrderType, Side
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.market.simulation.laws import waves
from crosslens.core.market.simulation.rng import MILLISECOND, Rng, split
from crosslens.core.market.simulation.stock import side_of
from crosslens.core.market.simulation.traders import Action, SimulatedTraders

IDLE_PRESSURE = 0.01  # What the orders are sized for when there is no imbalance.
_WEIGHT = 1_000_000


@dataclass(slots=True)
class ReadImbalance(Action):
    """Read the indicator. Like the indicator, this comes before the orders that share its time."""

    turn: ClassVar[int] = 0

    def take(self, traders: SimulatedTraders) -> None:
        if indicator := traders.market.indicator(self.at):
            traders.read(indicator)


@dataclass(slots=True)
class OffsetOrder(Action):
    """An order for `part` of the imbalance last read: at the quote, or `place` of the way to the full concession."""

    kind: OrderType
    part: float
    place: float | None
    idle_side: Side

    def take(self, traders: SimulatedTraders) -> None:
        pressure, side, kind = abs(traders.pressure), side_of(traders.imbalance).other, self.kind
        if not pressure:
            # A LOC at the quote would itself make an imbalance.
            pressure, side, kind = IDLE_PRESSURE, self.idle_side, OrderType.IO if self.place is None else kind
        traders.offset(self.at, side, kind, self.part * pressure * traders.stock.paired, self.place, pressure)


def offsetting_flow(rng: Rng, windows: Windows, after: Time, count: int, read_every: Time) -> list[Action]:
    """`count` orders if every wave is still to come, and fewer if some lie before `after`."""
    eagerness, planned = rng.factor(0.9), waves(windows)
    actions: list[Action] = []
    for wave, orders in zip(planned, split(count, [wave.orders for wave in planned]), strict=True):
        start = max(wave.start, after)
        if start + MILLISECOND >= wave.end or not orders:
            continue
        left = (wave.end - start) / (wave.end - wave.start)
        orders = max(round(orders * left), 1)
        rate = left * wave.rate * (1 if wave.asks_concession else eagerness)
        weights = split(_WEIGHT * orders, [rng.factor(0.5) for _ in range(orders)])
        times = rng.times(orders, start + MILLISECOND, wave.end)
        for at, weight, place in zip(times, weights, rng.strata(orders), strict=True):
            part = rate * weight / (_WEIGHT * orders)
            actions.append(OffsetOrder(at, wave.kind, part, place if wave.asks_concession else None, rng.side()))
    wanted = {windows.indicators_from, windows.market_ends, *(each.at - each.at % read_every for each in actions)}
    readings = {windows.next_indicator(time) for time in wanted if time > after}
    return [*map(ReadImbalance, sorted(filter(None, readings))), *actions]
