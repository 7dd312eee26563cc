"""What a MOC order costs in the market model: python tests/benchmarks/impact.py [--seeds N]"""

import argparse
from statistics import fmean, stdev

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.orders import SIDES, SIGN, Order, OrderType
from crosslens.core.exchange.model.times import clock
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.laws import square_root_law
from crosslens.core.whatif.estimator import Estimator

PARTS = (0.05, 0.10, 0.25, 0.50)


def measure(seeds, at=None):
    """For each size, the mean cost in basis points on each `typical` close. Buys and sells take turns."""
    costs, at = {part: [] for part in PARTS}, at or clock(15, 52)
    for seed in seeds:
        day, side = generate("typical", seed), SIDES[seed % 2]
        journal = play(day)
        estimator, paired = Estimator(day, journal), journal.closing_cross.shares
        for part in PARTS:
            order = Order(at, "", side, OrderType.MOC, round(part * paired))
            costs[part].append(-SIGN[side] * estimator.expect([order]).impact_bp.mean)
    return costs


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    costs = measure(range(1, parser.parse_args().seeds + 1))
    print(
        f"| Order, as a share of paired | {' | '.join(f'{part:.0%}' for part in PARTS)} |\n|---|{'--:|' * len(PARTS)}"
    )
    cells = (f"{fmean(each):.1f} ({stdev(each) / len(each) ** 0.5:.1f})" for each in costs.values())
    print(f"| The model, bp (standard error) | {' | '.join(cells)} |")
    print(f"| The square-root law, bp | {' | '.join(f'{square_root_law(part):.0f}' for part in PARTS)} |")
