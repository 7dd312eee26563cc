"""Forecasting a whole market-data file, and one close."""

import subprocess
import sys
from functools import partial
from statistics import median

from engine_speed import seconds

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.times import USUAL_CLOSE
from crosslens.core.files.feeds.indicator_csv import indicator_rows
from crosslens.core.files.library import DEFAULT, open_scenario
from crosslens.core.market.forecast import forecast_close

SYMBOLS = 200
REPEATS = 3


def rows(folder):
    indicators = play(open_scenario(DEFAULT)).record.indicators
    tables = [indicator_rows(f"S{number:03d}", indicators) for number in range(SYMBOLS)]
    lines = [tables[0][0], *(row for table in tables for row in table[1:])]
    (path := folder / "market.csv").write_text("".join(",".join(line) + "\n" for line in lines))

    def command_seconds(*words):
        command = [sys.executable, "-c", "from crosslens.gui.launcher import main; exit(main())", *words]
        run = partial(subprocess.run, command, stdout=subprocess.DEVNULL, check=True)
        return median(seconds(run) for _ in range(REPEATS))

    took, listing = command_seconds("forecast", path, "--at", "15:59:59"), command_seconds("feed", path)
    beside = f"listing the same {len(lines) - 1:,} rows: {listing:.1f} s"
    yield f"`crosslens forecast` for {SYMBOLS} symbols, start to exit", "10 s", f"{took:.1f} s", beside
    one = median(seconds(partial(forecast_close, indicators, USUAL_CLOSE, USUAL_CLOSE)) for _ in range(50))
    yield f"One forecast from {len(indicators)} indicators", "", f"{one * 1e3:.1f} ms", ""
