"""The longest that the window fails to answer, while it opens and edits slow scenarios and follows a live one."""

import time
from statistics import quantiles

from slow_cases import held_back, pegs

from crosslens.core.exchange.engine import play_until
from crosslens.core.exchange.model.orders import BUY, Order, OrderType
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.files.scenarios.file import load_scenario, save_scenario


def stall(bench, action, done):
    began = time.perf_counter()
    action()
    return max(time.perf_counter() - began, bench.wait(done))


def stall_rows(bench, workload):
    session, found = bench.session, {}
    files = {"900 pegs": workload.with_name("pegs.json"), "3,000 held": workload.with_name("held.json")}
    save_scenario(pegs(900), files["900 pegs"])
    save_scenario(held_back(3_000), files["3,000 held"])
    for name, path in (files | {"the workload": workload}).items():

        def settled(path=path):
            return session.document.path == path and not session.replaying and session.worker.idle

        opening = stall(bench, lambda path=path: bench.window.files.open(path), settled)
        bench.go_to(15, 50)
        bench.sees.ticket.shares.setText("200k")
        found[name] = max(opening, stall(bench, bench.sees.ticket.submit.click, settled))
        session.document.history.undo()
        found[name] = max(found[name], bench.wait(settled))
    each = "; ".join(f"{name} {seconds * 1e3:.0f} ms" for name, seconds in found.items())
    yield "Longest stall on opening or editing", "250 ms", f"{max(found.values()) * 1e3:.0f} ms", each


def live_row(bench, workload):
    bench.session.follow(play_until(load_scenario(workload), start := clock(15, 52)))
    orders = [Order(start + n * SECOND // 20, f"live{n}", BUY, OrderType.MOC, 100) for n in range(1, 201)]
    times = [bench.on_screen(lambda order=order: bench.session.feed([order], order.at)) for order in orders]
    measured = f"95th {quantiles(times, n=20)[-1] * 1e3:.1f} ms"
    return "Show one more order on a live workload", "50 ms, for 20 a second", measured, ""
