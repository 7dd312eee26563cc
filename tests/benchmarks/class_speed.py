"""How soon a class's server answers, with 200 seats sending 100 orders a second in all."""

from contextlib import suppress
from time import perf_counter

import psutil
from class_load import Load

from crosslens.core.exchange.model.times import SECOND
from crosslens.core.files.library import DEFAULT, open_scenario
from crosslens.core.teaching.classroom import control
from crosslens.core.teaching.classroom.game import GameKind

SECONDS = 30


def wait_for(host, kind):
    while not isinstance(notice := host.receive(120), kind):
        assert notice is not None and not isinstance(notice, control.Refused), notice
    return notice


def measure(folder, kind):
    host, day = control.HostProcess("127.0.0.1", 0, folder), open_scenario(DEFAULT)
    try:
        listening, server = wait_for(host, control.Listening), psutil.Process(host.pid)
        with Load(listening.url, listening.code, seconds=SECONDS) as load:
            host.send(control.StartRound(day, kind))
            started = wait_for(host, control.RoundStarted)
            # The orders end just before the close, so they meet every cut-off.
            host.send(control.SetClock(True, (day.close - started.now) / SECOND / (SECONDS + 1)))
            wait_for(host, control.Tick)
            server.cpu_percent()
            load.start()
            while not load.is_done():
                with suppress(TimeoutError):
                    host.receive(0.05)
            outcome, busy, began = load.outcome(), server.cpu_percent(), perf_counter()
            wait_for(host, control.RoundOver)
            return outcome, busy, perf_counter() - began
    finally:
        host.stop()


def rows(folder):
    for kind in GameKind:
        outcome, busy, scoring = measure(folder, kind)
        waits = sorted(1e3 * each for each in outcome.seconds)
        yield (
            f"An order's answer with 200 seats, {kind} game",
            "99% in 100 ms",
            f"Median {waits[len(waits) // 2]:.1f} ms, 99th percentile {waits[len(waits) * 99 // 100]:.0f} ms, "
            f"worst {waits[-1]:.0f} ms",
            f"{outcome.accepted:,} of {len(waits):,} accepted; {outcome.states / SECONDS:.0f} states a second; "
            f"{busy:.0f}% of a core; results {scoring:.0f} s after the last order",
        )
