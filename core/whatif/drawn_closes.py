"""Many possible closes without the user's orders, each with the depth that an order would meet there."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt
from statistics import NormalDist
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.prices import CENT, DOLLAR, MAX_PRICE, MIN_PRICE, Price
from crosslens.core.exchange.model.times import MINUTE, SECOND
from crosslens.core.exchange.rules.schedule import USUAL_ROUND_LOT, Windows
from crosslens.core.market.forecast import Forecast
from crosslens.core.market.simulation import laws
from crosslens.core.market.simulation.continuous import VOLATILITY
from crosslens.core.market.simulation.stock import Stock, on_tick
from crosslens.core.whatif.knowledge import Known
from crosslens.core.whatif.lasting import ending_pressure

Floats: TypeAlias = NDArray[np.float64]

# With this many, the 20th from each end is the 5th and the 95th percentile.
DRAWS = 399
_PLACES = np.arange(1, DRAWS + 1) / (DRAWS + 1)
_BELL = np.array([NormalDist().inv_cdf(place) for place in _PLACES])


def _shuffled(values: Floats, stride: int) -> Floats:
    """A fixed order that spreads each unknown evenly over the others, so no seed is needed."""
    return values[np.arange(1, DRAWS + 1) * stride % (DRAWS + 1) - 1]


_WITHIN_TICK = _shuffled(_PLACES, 147) + 0.5 / (DRAWS + 1)  # Never on the tick, where neither side would have room.
_DEPTH_NOISE, _VOLUME_NOISE = _shuffled(_BELL, 109), _shuffled(_BELL, 63)
_PRESSURE_NOISE = _shuffled(_BELL, 171)
_TOGETHER = 0.4  # The correlation of a forecast close with the imbalance that it ends with.
_STILL_TO_WANDER = 24 * SECOND  # Once the offsetting limits are in, they hold a generated close nearly still.
_MOST_ALREADY_MET = 0.67  # Of the imbalance at the cut-off.

_LEAST_FELT = 0.05  # As a share of paired. 100 shares are more than this only in a tiny close.
_DEPTH_DEVIATION = 0.35  # Of its logarithm.
# By the time left until the MOC cut-off: how much of a simulated imbalance lasts, and the deviations of the pressure
# then and of the logarithm of the paired shares.
_LEADS = (0, SECOND, 10 * SECOND, 5 * MINUTE, 10 * MINUTE)
_LASTS = (1.0, 0.75, 0.75, 0.8, 0.8)
_PRESSURE_DEVIATIONS = (0.02, 0.05, 0.06, 0.09, 0.15)
_VOLUME_DEVIATIONS = (0.03, 0.1, 0.1, 0.25, 0.4)

_BEYOND_THE_QUOTE = laws.MET_AT_THE_QUOTE + np.concatenate([[0], np.geomspace(1e-4, 1e9, 120)])
_PRESSURES = np.concatenate([-_BEYOND_THE_QUOTE[::-1], _BEYOND_THE_QUOTE])


@dataclass(frozen=True, eq=False)
class DrawnCloses:
    """Each array has a value for each draw. Prices are in $0.0001.

    `level` is where supply meets demand before it is rounded to `close`. It says how many shares that price can
    still take on each side. `pressure` is the imbalance over `paired`, with buying positive, and `thinness` scales
    how far the price must go to draw in the other side. `own_pressure` is the day's, with none of the user's orders,
    and `paid` is the multiple of the concession that it pays.
    """

    stock: Stock
    close: Floats
    level: Floats
    pressure: Floats
    paired: Floats
    thinness: Floats
    own_pressure: Floats
    paid: float

    @cached_property
    def _premiums(self) -> tuple[Floats, Floats]:
        """At each of _PRESSURES: for the day's own imbalance, and for shares beyond it."""
        point, spread = self.stock.point, self.stock.spread
        own, further = (laws.premium(_PRESSURES, point, spread, paid) for paid in (self.paid, laws.PAID_BY_A_NEWCOMER))
        return own, further

    def _paid_by_the_day(self, pressure: Floats) -> Floats:
        """What the part of a pressure that is the day's own adds to the premium."""
        own, further = self._premiums
        part = np.clip(pressure, np.minimum(self.own_pressure, 0), np.maximum(self.own_pressure, 0))
        return np.interp(part, _PRESSURES, own - further)

    def premium(self, pressure: Floats) -> Floats:
        """How far this pressure takes the close from the unmoved midpoint."""
        return self.thinness * (np.interp(pressure, _PRESSURES, self._premiums[1]) + self._paid_by_the_day(pressure))

    def level_after(self, bought: Floats | float) -> Floats:
        """Where supply meets demand once the market has sold this many more shares. Negative is for buying."""
        return self.level + (self.premium(self._pressure_after(bought)) - self.premium(self.pressure))

    @property
    def _small(self) -> float:
        """The size that is taken as small: any price has this many shares for one side or the other."""
        return min(USUAL_ROUND_LOT, _LEAST_FELT * self.stock.paired)

    def _pressure_after(self, bought: Floats | float) -> Floats:
        """A small order finds its shares without moving the price. From twice that size, every share counts."""
        felt = np.sign(bought) * np.clip(2 * (np.abs(bought) - self._small), 0, np.abs(bought))
        pressure: Floats = self.pressure + felt / self.paired
        return pressure

    def sold_up_to(self, price: Floats) -> Floats:
        """How many more shares the market sells before its level reaches `price`. It undoes `level_after`."""
        own, further = self._premiums
        premium = (self.premium(self.pressure) + price - self.level) / self.thinness
        premium -= self._paid_by_the_day(np.interp(premium, own, _PRESSURES))
        felt = (np.interp(premium, further, _PRESSURES) - self.pressure) * self.paired
        sold: Floats = np.sign(felt) * np.maximum(abs(felt), abs(felt) / 2 + self._small)
        return sold

    def sold_until(self, pressure: float) -> Floats:
        """How many more shares the market sells before the imbalance is this share of paired."""
        return (pressure - self.pressure) * self.paired

    def close_at(self, level: Floats) -> Floats:
        """The nearest price that a cross can have: a tick, or the close itself if that is between two."""
        tick = _tick_sizes(level)
        nearest = np.clip(np.floor(level / tick + 0.5) * tick, MIN_PRICE, MAX_PRICE)
        return np.where(abs(level - self.close) <= abs(level - nearest), self.close, nearest)

    def closing_at(self, close: Floats) -> "DrawnCloses":
        return replace(self, close=close, level=_level_within(close))

    def after(self, bought: float) -> "DrawnCloses":
        """The closes that a further order meets, once the market has sold this many more shares."""
        level = np.clip(self.level_after(bought), MIN_PRICE, MAX_PRICE)
        return replace(self, close=self.close_at(level), level=level, pressure=self._pressure_after(bought))

    def less(self, bought: int, crossed: int) -> "DrawnCloses":
        """Take out an order that these closes include: `crossed` of the paired shares, and `bought` on balance."""
        paired = np.maximum(self.paired - crossed, self.paired / 10)
        stock = replace(self.stock, paired=max(self.stock.paired - crossed, self.stock.paired // 10, 1))
        pressure = self.pressure * self.paired / paired
        with_it = replace(self, stock=stock, paired=paired, pressure=pressure, own_pressure=pressure - bought / paired)
        return with_it.after(-bought)


def draw_closes(known: Known, windows: Windows) -> DrawnCloses:
    """With hindsight all close where the day really did. Otherwise they are spread as widely as it may end."""
    stock, last = known.stock, known.indicators[-1]
    if known.real_day:
        pressure, paired = _real_pressure(known, windows), np.full(DRAWS, float(stock.paired))
    else:
        lead, now = windows.market_ends - last.at, last.signed_imbalance / stock.paired
        lasts, deviation, volume = (
            float(np.interp(lead, _LEADS, each)) for each in (_LASTS, _PRESSURE_DEVIATIONS, _VOLUME_DEVIATIONS)
        )
        together = _TOGETHER if known.forecast else 0
        noise = together * _BELL + sqrt(1 - together**2) * _PRESSURE_NOISE
        if known.is_real:
            pressure = ending_pressure(now, lead, _PLACES[noise.argsort().argsort()])
        else:
            pressure = lasts * now + deviation * noise
        paired = stock.paired * np.exp(volume * _VOLUME_NOISE)
    thinness = np.exp(_DEPTH_DEVIATION * _DEPTH_NOISE - _DEPTH_DEVIATION**2 / 2)
    close = np.full(DRAWS, float(known.real_close or on_tick(stock.price)))
    closes = DrawnCloses(stock, close, close, pressure, paired, thinness, pressure, _paid(known, windows))
    if known.forecast:
        close = _spread_over(known.forecast)
    elif not known.real_close:
        close = closes.close_at(_as_simulated(known, closes, windows))
    return closes.closing_at(close)


def _paid(known: Known, windows: Windows) -> float:
    """As offsetting orders shrink the published imbalance, what is left of it still pays the whole concession."""
    at_cut_off = next((each for each in known.indicators if each.at >= windows.market_ends), None)
    left = known.indicators[-1].imbalance / at_cut_off.imbalance if at_cut_off and at_cut_off.imbalance else 1
    return laws.PAID_BY_THE_DAY / sqrt(min(max(left, 1 - _MOST_ALREADY_MET), 1))


def _as_simulated(known: Known, closes: DrawnCloses, windows: Windows) -> Floats:
    """Where the simulated traders take the close: their quote wanders, and the imbalance pays its premium."""
    stock, last, settles = known.stock, known.indicators[-1], laws.answered_by(windows)
    minutes = (max(settles - last.at, 0) + min(_STILL_TO_WANDER, windows.cross_at - last.at)) / MINUTE
    wandered: Floats = VOLATILITY * stock.point * sqrt(minutes) * _BELL
    if last.near and last.at >= settles:
        return last.near + wandered
    in_the_quote = laws.quote_move(last.signed_imbalance / stock.paired) * stock.point if known.is_public else 0
    return stock.price - in_the_quote + closes.premium(closes.pressure) + wandered


def _spread_over(forecast: Forecast) -> Floats:
    """Closes on ticks. They are stretched by up to half a tick, as the forecast's range is shown rounded outward."""
    prices = np.array([forecast.quantile(place) for place in _PLACES.tolist()], float)
    tick = _tick_sizes(prices)
    stretch = 0.4999 * np.clip(_BELL / _BELL[-1 - DRAWS // 20], -1, 1)
    closes: Floats = np.clip(np.floor(prices / tick + 0.5 + stretch) * tick, MIN_PRICE, MAX_PRICE)
    return closes


def _real_pressure(known: Known, windows: Windows) -> Floats:
    """The real imbalance that an order sent now joins, held to the side of the quote on which the day ended."""
    day, paired = known.real_day, known.stock.paired
    joined = next((each for each in day if each.at >= max(windows.market_ends, known.indicators[-1].at)), day[-1])
    pressure: Floats = joined.signed_imbalance / paired + _PRESSURE_DEVIATIONS[0] * _PRESSURE_NOISE
    edge, left = laws.MET_AT_THE_QUOTE, day[-1].signed_imbalance / paired
    side = _side_of_the_quote(day[-1], day[-1].near or known.real_close or 0)
    if side > 0:
        return np.maximum(pressure, edge + max(left, 0))
    return np.minimum(pressure, min(left, 0) - edge) if side < 0 else np.clip(pressure, -edge, edge)


def _side_of_the_quote(last: Indicator, price: Price) -> int:
    """Positive for a price at or over the offer, negative at or under the bid, and 0 between them."""
    if last.bid and last.ask:
        return (price >= last.ask) - (price <= last.bid)
    return last.signed_imbalance or price - (last.reference or price)


def _level_within(close: Floats) -> Floats:
    """Levels spread evenly over all those that round to each close."""
    below, above = (
        close - 1 - (close - 1) % _tick_sizes(close - 1),
        close - close % _tick_sizes(close) + _tick_sizes(close),
    )
    return (close + below + (above - below) * _WITHIN_TICK) / 2


def _tick_sizes(prices: Floats) -> Floats:
    return np.where(prices >= DOLLAR, float(CENT), 1.0)
