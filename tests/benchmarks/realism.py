"""Generated `typical` closes beside real ones: python tests/benchmarks/realism.py [--seeds N]

The real figures are medians of 600 closes in the example file of Optiver's "Trading at the Close" (Kaggle).
"""

import argparse
from statistics import median, quantiles

from crosslens.core.exchange.engine import Exchange
from crosslens.core.exchange.model.prices import BASIS_POINTS
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.market.simulation import generate

TIMES = ("15:50", "15:54:50", "15:55", "15:57", "15:58", "15:59")
PAIRED = "Paired, as a share of paired at 15:59"
IMBALANCE = "Imbalance / paired"
NEAR = "Near to reference, basis points"
FAR = "Far to reference, basis points"
BALANCED = "Closes with no imbalance, percent"
REAL = {
    PAIRED: (0.40, 0.74, 0.93, 0.95, 1.00, 1.00),
    IMBALANCE: (0.28, 0.20, 0.09, 0.06, 0.03, 0.03),
    NEAR: (None, None, 92, 39, 3.0, 2.5),
    FAR: (None, None, 154, 118, 5.1, 5.2),
    BALANCED: (9, 8, 14, 15, 25, 26),
}
REAL_PAIRED = (42_000, 258_000, 2_200_000)


def indicators_of(scenario):
    """The indicator at each of TIMES. Working out only those is several times quicker than playing the close."""
    exchange, applied, found = Exchange(scenario.settings, every_indicator=False), 0, []
    for time in map(parse_time, TIMES):
        due = scenario.count_until(time - 1)
        for event in scenario.events[applied:due]:
            exchange.apply(event)
        applied = due
        exchange.advance(time)
        found.append(
            exchange.market.auction_book().indicator(time, early=time < exchange.market.schedule.close.full_from)
        )
    return found


def median_gap(indicators, field):
    prices = [(getattr(each, field), each.reference) for each in indicators]
    gaps = [abs(price - reference) * BASIS_POINTS / reference for price, reference in prices if price and reference]
    return median(gaps) if gaps else None


def measure(seeds):
    """The rows of REAL for generated closes, and the 5th, 50th and 95th percentile of paired shares at 15:59."""
    closes = [indicators_of(generate("typical", seed)) for seed in seeds]
    by_time = list(zip(*closes, strict=True))
    rows = {
        PAIRED: [median(close[column].paired / close[-1].paired for close in closes) for column in range(len(TIMES))],
        IMBALANCE: [median(each.imbalance / each.paired for each in column) for column in by_time],
        NEAR: [median_gap(column, "near") for column in by_time],
        FAR: [median_gap(column, "far") for column in by_time],
        BALANCED: [100 * sum(not each.imbalance for each in column) / len(column) for column in by_time],
    }
    twentieths = quantiles([close[-1].paired for close in closes], n=20)
    return rows, (twentieths[0], twentieths[9], twentieths[18])


def figure(value):
    return f"{value:.{2 if value < 1.5 else 1 if value < 7 else 0}f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=600)
    rows, paired = measure(range(1, parser.parse_args().seeds + 1))
    print(f"| Generated / real | {' | '.join(TIMES)} |\n|{'---|' * (len(TIMES) + 1)}")
    for name, real in REAL.items():
        pairs = zip(rows[name], real, strict=True)
        cells = ["" if theirs is None else f"{figure(ours)} / {figure(theirs)}" for ours, theirs in pairs]
        print(f"| {name} | {' | '.join(cells)} |")
    print("\n| Generated / real | 5th percentile | Median | 95th percentile |\n|---|---|---|---|")
    cells = [f"{round(ours, -3):,.0f} / {theirs:,}" for ours, theirs in zip(paired, REAL_PAIRED, strict=True)]
    print(f"| Paired shares at 15:59 | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
