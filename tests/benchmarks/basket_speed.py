"""Pricing a basket of names on one market-data file, beside forecasting that file, and a backtest of them."""

import os
from functools import partial
from pathlib import Path
from time import process_time
from timeit import repeat

from crosslens.core import api
from crosslens.core.exchange.engine import play
from crosslens.core.files.feeds.indicator_csv import indicator_rows
from crosslens.core.files.reports.csv_tables import encode_csv
from crosslens.core.market.simulation import generate

NAMES = 200


def market_file(folder):
    """A real day if CROSSLENS_DATA has one, and otherwise generated closes."""
    if (real := Path(os.environ.get("CROSSLENS_DATA", folder), "closes-day478.csv")).exists():
        return real, "real"
    market = []
    for seed in range(NAMES):
        market += indicator_rows(f"N{seed}", play(generate("typical", seed)).record.indicators[::5])[bool(market) :]
    (folder / "names.csv").write_bytes(encode_csv(market))
    return folder / "names.csv", "generated"


def offset_half(now):
    if now.seconds_left <= 360 and not now.orders and now.imbalance > 1:
        return f"{'sell' if now.side == 'buy' else 'buy'} {now.imbalance // 2} LOC {now.reference:.2f}"
    return None


def rows(folder):
    market, kind = market_file(folder)
    symbols = api.list_symbols(market)["symbols"][:NAMES]
    orders = [(symbol, ("buy", "sell")[number % 2], 20_000, "MOC") for number, symbol in enumerate(symbols)]
    (listed := folder / "basket.csv").write_bytes(encode_csv([("Symbol", "Side", "Shares", "Type"), *orders]))

    def least(job):
        return min(repeat(job, "gc.enable()", timer=process_time, repeat=3, number=1))

    forecast = least(partial(api.forecast, market, at="15:52"))
    for hindsight, words in ((True, "with"), (False, "without")):
        took = least(partial(api.basket, listed, market, at="15:52", hindsight=hindsight))
        name = f"A basket of {len(symbols)} {kind} names, {words} hindsight"
        yield (
            name,
            "10 forecasts",
            f"{took:.2f} s, {took / forecast:.1f} forecasts",
            f"processor time; one forecast of the file: {forecast:.2f} s",
        )
    took = least(partial(api.backtest, market, offset_half, symbols=symbols))
    yield f"A backtest of {len(symbols)} {kind} names", "10 s", f"{took:.2f} s", "processor time; an order in each"
