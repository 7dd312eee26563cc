"""The board in the window, on a synthetic close of 5,000 symbols with 330 indicators each.

Each kind of file is measured in a fresh process. Times are the window's own, from the action to the end of its paint.
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import numpy as np
import psutil
from window_speed import SIZE, environment, spread

from crosslens.core.exchange.model.times import SECOND, clock, format_time

SYMBOLS = [f"S{number:04}" for number in range(5_000)]
TIMES = [*range(clock(15, 50), clock(15, 55), 10 * SECOND), *range(clock(15, 55), clock(16), SECOND)]
MESSAGE = np.dtype([
    ("length", ">u2"), ("type", "S1"), ("locate", ">u2"), ("stamp", ">u8"), ("paired", ">u8"), ("imbalance", ">u8"),
    ("side", "S1"), ("symbol", "S8"), ("far", ">u4"), ("near", ">u4"), ("reference", ">u4"), ("codes", "S2"),
])  # fmt: skip
APPENDS = 20


def rounds():
    """Every symbol's ITCH message, for each time in turn. Imbalances and prices wander at random."""
    rng, count = np.random.default_rng(1), len(SYMBOLS)
    cents, paired = rng.integers(500, 40_000, count), rng.lognormal(11, 1.5, count) + 100
    share = rng.normal(0, 0.3, count)
    for at in TIMES:
        cents, share = cents + rng.integers(-1, 2, count), share + rng.normal(0, 0.02, count)
        made = np.zeros(count, MESSAGE)
        made["length"], made["type"], made["codes"], made["stamp"] = 50, "I", "C ", at
        made["symbol"], made["side"] = [each.ljust(8) for each in SYMBOLS], np.where(share > 0, "B", "S")
        made["paired"], made["imbalance"], made["reference"] = paired, abs(share) * paired + 1, 100 * cents
        if at >= clock(15, 55):
            made["near"], made["far"] = (100 * (cents + steps * np.sign(share)) for steps in (2, 4))
        yield at, made


def write(folder):
    with (folder / "close.itch").open("wb") as itch, (folder / "close.csv").open("w") as table:
        table.write("time,symbol,side,paired,imbalance,reference,near,far\n")
        for at, made in rounds():
            itch.write(made.tobytes())
            columns = [made["side"].astype(str), made["paired"], made["imbalance"]]
            columns += [made[name] / 10_000 for name in ("reference", "near", "far")]
            lines = zip(SYMBOLS, *(each.tolist() for each in columns), strict=True)
            table.writelines(f"{format_time(at)},{','.join(map(str, line))}\n" for line in lines)


def rows(folder):
    write(folder)
    for name in ("close.itch", "close.csv"):
        command = [sys.executable, __file__, folder / name]
        env = environment() | {"XDG_CONFIG_HOME": str(folder)}
        yield from json.loads(subprocess.run(command, env=env, check=True, stdout=subprocess.PIPE).stdout)


class Desk:
    def __init__(self):
        from crosslens.core.files.library import DEFAULT, open_scenario
        from crosslens.gui.app.application import application
        from crosslens.gui.app.main_window import MainWindow
        from crosslens.gui.session.preferences import Preferences

        self.app, self.window = application(), MainWindow(open_scenario(DEFAULT), Preferences())
        self.window.resize(*SIZE)
        self.window.show()
        self.session, self.peak = self.window.session, 0
        self.session.worker.start()

    def processes(self):
        return [psutil.Process(), *psutil.Process().children()]

    def processor_seconds(self):
        return sum(sum(each.cpu_times()[:2]) for each in self.processes())

    def paint(self, action=lambda: None):
        """The processor time that an action takes in the window, with the paints that follow."""
        began = time.thread_time()
        action()
        self.app.processEvents()
        return time.thread_time() - began

    def wait(self, done):
        """The longest stall meanwhile. It notes the memory of all the processes together."""
        longest = 0
        while not done():
            longest = max(longest, self.paint())
            self.peak = max(self.peak, sum(each.memory_info().rss for each in self.processes()))
            time.sleep(0.05)
        return longest

    def timed(self, actions):
        """Forecasts follow in slices, so they are let finish between the actions."""
        times = []
        for action in actions:
            times.append(self.paint(action))
            while self.window.board.panel.is_forecasting:
                self.app.processEvents()
        return spread(times)

    def opening(self, path, kind):
        from crosslens.core.files.feeds.reader import list_symbols
        from crosslens.gui.session.worker import Job

        def through_the_worker(start, done):
            began = self.processor_seconds()
            stall = max(self.paint(start), self.wait(done))
            return self.processor_seconds() - began, stall

        def listing():
            found = []
            job = Job(list_symbols, (path,), found.append, sys.exit, title="Listing", measured=True)
            return through_the_worker(lambda: self.session.worker.submit("list", job), lambda: found)[0]

        listed = listing() if path.suffix == ".csv" else median(listing() for _ in range(3))
        took, stall = through_the_worker(lambda: self.window.files.open(path), lambda: self.window.board.panel)
        measured = f"{took:.1f} s, {took / listed:.2f}×; longest stall {stall * 1e3:.0f} ms; {self.peak / 1e6:.0f} MB"
        return f"Open the board on {kind}", "1.5×, no stall, 1 GB", measured, f"listing it {listed:.1f} s"

    def handling(self):
        from crosslens.gui.trade.board.table import Field

        board, playback = self.window.board, self.session.playback
        seeks = (lambda at=at: playback.jump(at) for at in TIMES[5::8])
        yield "Seek, with the board on show", "50 ms", self.timed(seeks), ""
        sorts = (lambda by=by: board.panel.sort_by(by) for by in list(Field)[Field.SYMBOL : Field.FORECAST] * 5)
        yield "Sort the board", "50 ms", self.timed(sorts), ""
        playback.jump(clock(15, 57))
        self.window.panels.ticket.fill_legs([_order()])
        names = (lambda name=name: board.choose(name) for name in SYMBOLS[:30])
        yield "Change name, with an order in the ticket", "100 ms", self.timed(names), ""

    def following(self, path):
        from support.writer import Writer

        panel = self.window.board.panel
        self.window.files.follow(path, panel.symbol)
        self.wait(panel.follow.isChecked)

        def until_shown(names, count):
            """The last name's row is the largest, so it goes to the top."""
            time.sleep(0.013 * count % 0.1)  # So that the rows come at every point between two looks.
            shares, stamp = 10**8 + count, f"15:59:59.{count:03}"
            others = "".join(f"{stamp},{name},B,1000,500,50,50.02,50.04\n" for name in names[:-1])
            began = time.perf_counter()
            writer.append(f"{others}{stamp},{names[-1]},B,1000,{shares},50,50.02,50.04\n")
            while f"{shares:,}" not in panel.table.lines.line(0).cells:
                assert time.perf_counter() < began + 30, "The row never came."
                self.app.processEvents()
                time.sleep(0.002)
            self.app.processEvents()
            return time.perf_counter() - began

        with Writer(path) as writer:
            times = [until_shown([panel.symbol], count) for count in range(1, APPENDS + 1)]
            yield "An appended row, until it is on screen", "300 ms", spread(times), "by the clock on the wall"
            times = [until_shown(SYMBOLS, count) for count in range(APPENDS + 1, 2 * APPENDS + 1)]
            yield "The same for a row of every symbol at once", "", spread(times), "they come once a second"


def _order():
    from crosslens.core.exchange.model.order_text import read_order

    return read_order("buy 1,000 LOC @ 400", 0)[0]


def measure(path):
    desk = Desk()
    if path.suffix == ".csv":
        found = [desk.opening(path, "an indicator CSV"), *desk.following(path)]
    else:
        found = [desk.opening(path, "ITCH"), *desk.handling()]
    desk.window.close()
    return found


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[1]))
    print(json.dumps(measure(Path(sys.argv[1]))))
