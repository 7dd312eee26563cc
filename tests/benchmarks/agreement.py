"""Estimates beside the market that plays: python tests/benchmarks/agreement.py [--seeds N]"""

import argparse
from statistics import fmean, stdev

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.orders import SIDES, SIGN, Order, OrderType
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.reacted import reacting_market
from crosslens.core.market.simulation.stock import on_tick
from crosslens.core.whatif.estimator import Estimator

# The type, the share of paired, the time, and how many basis points the limit is through the reference price.
CASES = [
    ("MOC", 0.05, "15:52", None),
    ("MOC", 0.25, "15:52", None),
    ("MOC", 0.5, "15:49:30", None),
    ("MOC", 0.1, "15:54:55", None),
    ("LOC", 0.1, "15:52", 0),
    ("LOC", 0.25, "15:52", 15),
    ("LOC", 0.1, "15:56", 100),
    ("LOC", 0.1, "15:57:30", 100),
    ("IO", 0.1, "15:52", 100),
    ("IO", 0.1, "15:56", 100),
    ("IO", 0.05, "15:58:30", 100),
]


def played(day, cases=CASES):
    """For each case and side: the order, whether it adds to the imbalance, and its move and fill when it is sent."""
    journal = play(day)
    without = journal.closing_cross
    for case in cases:
        kind, part, time, through = case
        at = parse_time(time)
        seen = journal.record.indicators[max(journal.indicator_count(at) - 1, 0)]
        for side in SIDES:
            limit = None if through is None else on_tick(seen.reference * (1 - SIGN[side] * through / 10_000))
            order = Order(at, "my", side, OrderType(kind), round(part * without.shares), limit, mine=True)
            market = reacting_market(day, at, every_indicator=False)
            market.send(order)
            ended = market.finish()
            move = -SIGN[side] * (ended.closing_cross.price / without.price - 1) * 10_000
            filled = ended.order_state(ended.find_order("my")).filled / order.shares
            yield case, order, SIGN[side] * seen.signed_imbalance <= 0, move, filled


def measure(days, cases=CASES, played=played):
    """By case, a row for each order: whether it adds, the moves played and expected, and the fills likewise."""
    rows = {case: [] for case in cases}
    for day in days:
        estimator = Estimator(day)
        for case, order, adds, move, filled in played(day, cases):
            expected = estimator.expect([order])
            against = -SIGN[order.side] * expected.impact_bp.mean
            rows[case].append((adds, move, against, filled, expected.filled.mean / order.shares))
    return rows


def print_table(measured):
    print("| Order: played / expected | Move, bp (standard error) | Fill | If it adds | If it offsets |")
    print("|---|---|---|---|---|")
    for (kind, part, time, through), rows in measured.items():
        _, moves, expected, fills, expected_fills = zip(*rows, strict=True)
        cells = [
            f"{part:.0%} {kind} at {time}" + ("" if through is None else f", {through} bp through"),
            f"{fmean(moves):.1f} ({stdev(moves) / len(moves) ** 0.5:.1f}) / {fmean(expected):.1f}",
            f"{fmean(fills):.0%} / {fmean(expected_fills):.0%}",
        ]
        for adds in (True, False):
            means = map(fmean, zip(*(row[1:] for row in rows if row[0] == adds), strict=True))
            cells.append("{:.1f} / {:.1f} bp, {:.0%} / {:.0%}".format(*means))
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1001, help="the model was tuned on seeds below 1,000")
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--preset", default="typical")
    asked = parser.parse_args()
    print_table(measure(generate(asked.preset, seed) for seed in range(asked.first, asked.first + asked.seeds)))
