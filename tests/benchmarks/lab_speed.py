"""The long jobs: sweeps, expected figures, and the JSON report."""

import subprocess
import sys
from functools import partial
from statistics import median
from time import process_time
from timeit import repeat

from engine_speed import seconds

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.orders import BUY, Order, OrderType
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import DEFAULT, open_scenario
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.market.simulation import generate
from crosslens.core.whatif.estimator import expect
from crosslens.core.whatif.expected_sweeps import assess_sweep
from crosslens.core.whatif.split import frontier
from crosslens.core.whatif.sweeps import Variable, sweep

ORDER = Order(clock(15, 52), "mine", BUY, OrderType.MOC, 200_000)
REPEATS = 5


def beside_a_replay(job, scenario):
    """The median seconds of the job and of a replay, timed in turn so that both meet the same load."""
    rounds = [(seconds(job), seconds(partial(play, scenario))) for _ in range(REPEATS)]
    return map(median, zip(*rounds, strict=True))


def replays_row(name, target, job, scenario):
    took, replay = beside_a_replay(job, scenario)
    return name, target, f"{took:.2f} s, {took / replay:.1f} replays", f"one replay: {replay:.2f} s"


def rows(workload):
    yield "Generating the workload", "", f"{seconds(partial(generate, 'rebalance', 1, orders=100_000)):.1f} s", ""
    big, default = load_scenario(workload), open_scenario(DEFAULT)
    for variable in Variable:
        target = "4 replays" if variable is Variable.SIZE else ""
        yield replays_row(f"A sweep by {variable}", target, partial(sweep, big, ORDER, variable), big)
    took, replay = beside_a_replay(partial(sweep, default, ORDER, Variable.SIZE), default)
    yield "A sweep by size, default scenario", "150 ms", f"{took * 1e3:.0f} ms", f"one replay: {replay * 1e3:.0f} ms"
    command = [
        sys.executable,
        "-c",
        "from crosslens.gui.launcher import main; exit(main())",
        "run",
        str(workload),
        "--json",
    ]
    run = partial(subprocess.run, command, stdout=subprocess.DEVNULL, check=True)
    yield replays_row("`crosslens run --json`, start to exit", "5 replays", run, big)
    yield from expected_rows(big, default)


def expected_rows(big, default):
    for name, target, job in (
        ("An estimate with no journal to hand, default scenario", "", partial(expect, default, [ORDER])),
        *(
            (
                f"A sweep by {each} with expected figures, default scenario",
                "300 ms",
                partial(assess_sweep, default, ORDER, each),
            )
            for each in Variable
        ),
        ("A split, default scenario", "300 ms", partial(frontier, default, ORDER.at, BUY, ORDER.shares)),
        ("A sweep by size with expected figures", "", partial(assess_sweep, big, ORDER, Variable.SIZE)),
    ):
        yield (
            name,
            target,
            f"{median(repeat(job, 'gc.enable()', timer=process_time, repeat=3, number=1)) * 1e3:,.0f} ms",
            "processor time",
        )
