"""Pricing a basket of names on one market-data file."""

import subprocess
import sys
from functools import partial

from engine_speed import seconds

from crosslens.core.exchange.engine import play
from crosslens.core.files.feeds.indicator_csv import indicator_rows
from crosslens.core.files.reports.csv_tables import encode_csv
from crosslens.core.market.simulation import generate

NAMES = 30


def rows(folder):
    market, orders = [], [("Symbol", "Side", "Shares", "Type")]
    for seed in range(NAMES):
        indicators = play(generate("typical", seed)).record.indicators
        market += indicator_rows(f"N{seed}", indicators)[bool(market) :]
        orders.append((f"N{seed}", ("buy", "sell")[seed % 2], indicators[-1].paired // 10, "MOC"))
    (folder / "names.csv").write_bytes(encode_csv(market))
    (folder / "basket.csv").write_bytes(encode_csv(orders))
    command = [sys.executable, "-c", "from crosslens.gui.launcher import main; exit(main())", "basket", "basket.csv"]
    command += ["--market", "names.csv", "--at", "15:52"]
    took = seconds(partial(subprocess.run, command, cwd=folder, stdout=subprocess.DEVNULL, check=True))
    yield f"`crosslens basket` for {NAMES} names, start to exit", "15 s", f"{took:.1f} s", ""
