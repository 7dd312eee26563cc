"""Fill risk without hindsight, beside what happened on a day left out: the table in docs/reference/estimates.md.

    python tests/benchmarks/fill_risk.py [--refit]

It reads the Optiver days in the folder that CROSSLENS_DATA names. `--refit` first rewrites
resources/forecast/lasting.json from the training days.
"""

import os
import sys
from itertools import pairwise
from pathlib import Path

import msgspec
import numpy as np

from crosslens.core.exchange.model.orders import BUY, SELL, Order, OrderType
from crosslens.core.exchange.model.prices import round_to_tick
from crosslens.core.exchange.model.times import SECOND, clock, parse_time
from crosslens.core.files.feeds.every_symbol import read_every_symbol
from crosslens.core.market.fitting.real_day import as_known_at, bookless_day, indicator_for
from crosslens.core.whatif.estimator import Estimator
from crosslens.core.whatif.knowledge import Knowledge, without_hindsight
from crosslens.core.whatif.lasting import Lasting

FITTED = Path(__file__).parents[2] / "resources/forecast/lasting.json"
TRAINING, LEFT_OUT = ("optiver-day380.csv", "optiver-day450.csv"), "closes-day478.csv"
CUT_OFF = clock(15, 55)
LOWER_PLACES = (0.005, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)
# Seconds until the cut-off for each row, and the indicators that it pools. Much changes at 15:55 and at 15:58.
POOLS = {
    -230: (-230, -220, -210),
    -180: (-200, -190, -180),
    -160: (-170, -150, -130),
    0: (-60, -30, 0),
    1: (10,),
    10: (10,),
    40: (20, 40, 60, 90),
    300: (180, 240, 300),
}
SPREADS = np.linspace(-0.8, 0, 801)
JUDGED_AT = ("15:50", "15:52", "15:54", "15:54:50", "15:55", "15:57", "15:58")
BANDS = (0, 0.1, 0.3, 0.5, 0.7, 1.01)


def days_in(name):
    market = read_every_symbol(Path(os.environ["CROSSLENS_DATA"], name))
    return [market.day(symbol) for symbol in market.symbols]


def then_and_after(day, at):
    """The day as it was known at a time, and with hindsight."""
    return without_hindsight(bookless_day(as_known_at(day, at), at)), bookless_day(day, at)


def pressures(day, at):
    """The published pressure, as a buy, and the one that hindsight gives on the same side."""
    then, after = then_and_after(day, at)
    known = Knowledge(then).at(at)
    now = known.indicators[-1].signed_imbalance / known.stock.paired
    return abs(now), np.median(Estimator(after).outlook(at).closes.pressure) * (-1 if now < 0 else 1)


def best_slope(now, ended, place, spread):
    """The quantile regression's loss and slope, for a given intercept."""
    some = now > 0
    ratios = (ended[some] - spread) / now[some]
    order = ratios.argsort()
    weights = now[some][order].cumsum()
    slope = ratios[order][weights.searchsorted(place * weights[-1])]
    misses = ended - spread - slope * now
    return (misses * (place - (misses < 0))).sum(), slope


def fit_row(now, ended):
    """With no imbalance neither side is favoured, so opposite places have opposite intercepts."""
    lines = {}
    for place in LOWER_PLACES:
        losses = [best_slope(now, ended, place, s)[0] + best_slope(now, ended, 1 - place, -s)[0] for s in SPREADS]
        spread = SPREADS[np.argmin(losses)] if place < 0.5 else 0
        for at, intercept in ((place, spread), (1 - place, -spread)):
            lines[at] = round(float(intercept), 3), round(float(best_slope(now, ended, at, intercept)[1]), 3)
    return [lines[place] for place in sorted(lines)]


def refit():
    days = [day for name in TRAINING for day in days_in(name)]
    rows = [
        fit_row(*np.array([pressures(day, CUT_OFF - lead * SECOND) for day in days for lead in pool]).T)
        for pool in POOLS.values()
    ]
    places = sorted({*LOWER_PLACES, *(1 - place for place in LOWER_PLACES)})
    spread, lasts = ([[line[part] for line in row] for row in rows] for part in (0, 1))
    FITTED.write_bytes(msgspec.json.encode(Lasting(places, list(POOLS), spread, lasts)) + b"\n")


def trial(day, at):
    """An IO order for a quarter of the imbalance, 3% through the reference: its risk and fill, then and after."""
    shown = indicator_for(day, at)
    if shown.imbalance < max(shown.paired / 20, 4):
        return None
    side = SELL if shown.signed_imbalance > 0 else BUY
    limit = round_to_tick(round(shown.reference * (0.97 if side is SELL else 1.03)))
    order = Order(at, "trial", side, OrderType.IO, shown.imbalance // 4, limit)
    found = [Estimator(scenario).expect([order]) for scenario in then_and_after(day, at)]
    return [*(each.fill_risk for each in found), *(each.filled.mean / order.shares for each in found)]


def line(name, trials):
    risk, real_risk, fill, real_fill = trials.mean(axis=0)
    return f"| {name} | {len(trials):,} | {risk:.0%} / {real_risk:.0%} | {fill:.0%} / {real_fill:.0%} |"


def record():
    days = days_in(LEFT_OUT)
    by_time = {at: np.array([each for day in days if (each := trial(day, parse_time(at)))]) for at in JUDGED_AT}
    print("| Orders | Number | Fill risk: known then / hindsight | Filled |\n|---|--:|--:|--:|")
    for at, trials in by_time.items():
        print(line(f"At {at}", trials))
    every = np.concatenate(list(by_time.values()))
    for low, high in pairwise(BANDS):
        if len(inside := every[(low <= every[:, 0]) & (every[:, 0] < high)]):
            print(line(f"Given a risk of {low:.0%} to {min(high, 1):.0%}", inside))


if __name__ == "__main__":
    if "--refit" in sys.argv:
        refit()
    record()
