"""The one benchmark command: `python tests/benchmarks/speed.py [engine] [window] [start] [feed] [lab] [forecast]
[basket] [board] [tables] [class]`.

Prints a Markdown table of each measure beside its target and its baseline, all from this run.
"""

import platform
import sys
import tempfile
from pathlib import Path

import psutil

from crosslens.core.files.scenarios.file import save_scenario
from crosslens.core.market.simulation import generate

PARTS = ("engine", "window", "start", "feed", "lab", "forecast", "basket", "board", "tables", "class")


def feed_rows(folder):
    import itch_feed

    itch_feed.write_day(path := folder / "day.itch.gz")
    found = itch_feed.measure(path)
    ours, inflate = found["ours_seconds"], found["inflate_seconds"]
    other = f"; `itch-book` {found['itch_book_seconds']:.1f} s" if "itch_book_seconds" in found else ""
    measured = f"{ours:.2f} s, {ours / inflate:.1f}×, {found['ours_peak_mb']:.0f} MB"
    yield "The busiest symbol of a gzipped ITCH day", "2×", measured, f"inflating alone {inflate:.2f} s{other}"


def rows(parts, folder):
    workload = folder / "rebalance.json"
    if {"engine", "window", "lab"} & set(parts):
        save_scenario(generate("rebalance", 1, orders=100_000), workload)
    if "engine" in parts:
        import engine_speed

        yield from engine_speed.rows(workload)
    if "window" in parts or "start" in parts:
        import window_speed

        yield from window_speed.rows(workload) if "window" in parts else ()
        yield from window_speed.start_rows() if "start" in parts else ()
    if "feed" in parts:
        yield from feed_rows(folder)
    if "lab" in parts:
        import lab_speed

        yield from lab_speed.rows(workload)
    if "forecast" in parts:
        import forecast_speed

        yield from forecast_speed.rows(folder)
    if "basket" in parts:
        import basket_speed

        yield from basket_speed.rows(folder)
    if "board" in parts:
        import board_speed

        yield from board_speed.rows(folder)
    if "tables" in parts:
        import table_speed

        yield from table_speed.rows(folder)
    if "class" in parts:
        import class_speed
        import class_window_speed

        yield from class_speed.rows(folder)
        yield from class_window_speed.rows(folder)


if __name__ == "__main__":
    print(f"{platform.platform()}, {psutil.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Measure | Target | Measured | Beside it |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for row in rows(sys.argv[1:] or PARTS, Path(scratch)):
            print("| " + " | ".join(row) + " |", flush=True)
