"""Reading one symbol from a large gzipped ITCH file, beside inflating alone and the itch-book package.

python tests/benchmarks/itch_feed.py [MESSAGES [SYMBOLS]]
"""

import datetime
import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import numpy as np
from isal import igzip, isal_zlib

from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.files.feeds.itch_layout import PREFIX, SIZES
from crosslens.core.files.feeds.reader import list_symbols, read_symbol

BUSIEST = "S0000"

INDICATOR_TIMES = [*range(clock(15, 50), clock(15, 55), 10 * SECOND), *range(clock(15, 55), clock(16), SECOND)]
MOST_INDICATORS = 0.15
ORDERS_IN_LAST_TEN_MINUTES = 0.1
MESSAGES_A_SLICE = 200_000
# What becomes of an added order, and so the messages that it takes: deleted, replaced then deleted, executed, left.
FATES = np.array([0.76, 0.17, 0.06, 0.01])
MESSAGES_AN_ORDER = FATES @ [2, 3, 2, 1]
REPEATS = 3


def messages_of(letter, locates, times, *fields):
    """Each field is (offset, format, values). Returns the times and the messages, length prefix and all."""
    size = SIZES[ord(letter)]
    fields = [(-2, ">u2", size), (0, "S1", letter), (1, ">u2", locates), (3, ">u8", times), *fields]
    layout = {
        "names": [str(offset) for offset, _, _ in fields],
        "offsets": [PREFIX + offset for offset, _, _ in fields],
        "formats": [kind for _, kind, _ in fields],
        "itemsize": PREFIX + size,
    }
    records = np.zeros(len(locates), np.dtype(layout))
    for offset, _, values in fields:
        records[str(offset)] = values
    return np.broadcast_to(times, len(locates)), records.view(f"V{PREFIX + size}")


def in_time_order(groups):
    order = np.concatenate([times for times, _ in groups]).argsort(kind="stable")
    sizes = np.concatenate([np.full(len(records), records.itemsize) for _, records in groups])
    starts = np.empty_like(sizes)
    starts[order] = sizes[order].cumsum() - sizes[order]
    data, done = np.empty(sizes.sum(), np.uint8), 0
    for _, records in groups:
        if len(records):
            slots = np.ndarray(len(data) - records.itemsize + 1, records.dtype, data, strides=(1,))
            slots[starts[done : done + len(records)]] = records
            done += len(records)
    return data.tobytes()


class Day:
    """A few symbols take much of the traffic, as on a real day: of 8,000, the busiest has about 1.5%."""

    def __init__(self, symbols):
        self.random = np.random.default_rng(1)
        self.locates = np.arange(1, symbols + 1)
        self.names = np.array([f"S{number:04d}".ljust(8) for number in range(symbols)], "S8")
        self.cents = self.random.lognormal(8, 1, symbols).astype(np.int64) + 200
        weights = 1 / (self.locates + 10)
        self.shares_of_traffic = weights.cumsum() / weights.sum()
        self.references = 1

    def directory(self):
        fields = (11, "S8", self.names), (19, "S2", "QN"), (21, ">u4", 100), (25, "S9", "NCZ PNN2N"), (38, "S1", "N")
        return [messages_of("R", self.locates, clock(3), *fields)]

    def orders(self, messages, start, stop):
        random, count = self.random, round(messages / MESSAGES_AN_ORDER)
        stock = self.shares_of_traffic[:-1].searchsorted(random.random(count))
        added = np.sort(random.integers(start + 1, stop - 3, count))
        replaced = np.minimum(added + 1 + random.exponential(SECOND / 10, count).astype(np.int64), stop - 2)
        ended = np.minimum(replaced + 1 + random.exponential(SECOND / 10, count).astype(np.int64), stop - 1)
        reference = self.references + 2 * np.arange(count)
        self.references += 2 * count
        sells = random.random(count) < 0.5
        price = (self.cents[stock] + np.where(sells, 1, -1) * np.minimum(random.geometric(0.2, count), 150)) * 100
        shares = np.where(random.random(count) < 0.7, 100 * random.geometric(0.6, count), random.integers(1, 99, count))
        fate = random.choice(len(FATES), count, p=FATES)

        def some(letter, chosen, times, *fields):
            kept = ((offset, kind, values[chosen]) for offset, kind, values in fields)
            return messages_of(letter, stock[chosen] + 1, times[chosen], *kept)

        first, side, name = (11, ">u8", reference), np.where(sells, b"S", b"B"), self.names[stock]
        return [
            some(
                "A",
                fate >= 0,
                added,
                first,
                (19, "S1", side),
                (20, ">u4", shares),
                (24, "S8", name),
                (32, ">u4", price),
            ),
            some("U", fate == 1, replaced, first, (19, ">u8", reference + 1), (27, ">u4", shares), (31, ">u4", price)),
            some("D", fate <= 1, ended, (11, ">u8", reference + fate)),
            some("E", fate == 2, ended, first, (19, ">u4", shares), (23, ">u8", reference)),
        ]

    def indicators(self, at):
        count, price = len(self.locates), self.cents * 100
        near = price * (at >= clock(15, 55))
        paired, imbalance = self.cents * 40 + self.random.integers(0, 500, count), self.random.integers(1, 9000, count)
        shares = (11, ">u8", paired), (19, ">u8", imbalance), (27, "S1", np.where(self.cents % 2, b"B", b"S"))
        prices = (36, ">u4", near), (40, ">u4", near), (44, ">u4", price)
        return [messages_of("I", self.locates, at, *shares, (28, "S8", self.names), *prices, (48, "S2", "CL"))]

    def crosses(self):
        fields = (11, ">u8", self.cents * 40), (19, "S8", self.names), (27, ">u4", self.cents * 100), (39, "S1", "C")
        return [messages_of("Q", self.locates, clock(16), *fields)]


def write_day(path, messages=20_000_000, symbols=8_000):
    """A gzipped day of about that many messages. Every symbol has all 330 closing indicators if there is room."""
    day = Day(symbols)
    times = INDICATOR_TIMES[-max(min(int(messages * MOST_INDICATORS) // symbols, len(INDICATOR_TIMES)), 1) :]
    orders = max(messages - symbols * (len(times) + 2), 0)
    late = orders * ORDERS_IN_LAST_TEN_MINUTES
    edges = np.linspace(clock(9, 30), times[0], orders // MESSAGES_A_SLICE + 2).astype(np.int64).tolist()
    with igzip.open(path, "wb") as file:
        file.write(in_time_order(day.directory()))
        for start, stop in pairwise(edges):
            file.write(in_time_order(day.orders((orders - late) / (len(edges) - 1), start, stop)))
        for start, stop in pairwise([*times, clock(16)]):
            file.write(in_time_order(day.indicators(start) + day.orders(late / len(times), start, stop)))
        file.write(in_time_order(day.crosses()))


def ours(path):
    return len(read_symbol(path, BUSIEST).indicators)


def symbol_list(path):
    return list_symbols(path).symbols[0].indicators


def inflate(path):
    inflater = isal_zlib.decompressobj(31)
    with path.open("rb") as file:
        while data := file.read(1 << 17):
            inflater.decompress(data)


def itch_book(path):
    import itch_book

    feed = itch_book.open(path, date=datetime.date(2025, 1, 2))
    return sum(len(batch.noii["paired"]) for batch in feed.batches(tables=("noii",), symbols=(BUSIEST,)))


def peak_megabytes():
    status = Path("/proc/self/status")
    if status.exists():
        # Linux's own high-water mark starts afresh in a new process, where `resource` carries the parent's.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    import psutil

    memory = psutil.Process().memory_info()
    return getattr(memory, "peak_wset", memory.rss) / 1e6


def timed(reader, path):
    start = time.perf_counter()
    found = reader(path)
    return time.perf_counter() - start, peak_megabytes(), found


def measure(path):
    """`NAME_seconds` (the best of three) and `NAME_peak_mb` for ours, inflate, symbol_list and (if there) itch_book.

    `ours` reads the busiest symbol, rebuilding its book. Each run has a process of its own.
    """
    readers = [ours, inflate, symbol_list, *([itch_book] if find_spec("itch_book") else [])]
    runs = {reader.__name__: [] for reader in readers}
    for reader in readers * REPEATS:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            runs[reader.__name__].append(process.submit(timed, reader, Path(path)).result())
    counts = {found for results in runs.values() for _, _, found in results} - {None}
    if len(counts) != 1:
        raise AssertionError(f"the readers disagree on the number of indicators: {counts}")
    seconds = {f"{name}_seconds": min(result[0] for result in results) for name, results in runs.items()}
    return seconds | {f"{name}_peak_mb": max(result[1] for result in results) for name, results in runs.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_day(day_file := Path(folder, "day.itch.gz"), *map(int, sys.argv[1:]))
        for name, figure in measure(day_file).items():
            print(f"{name:22}{figure:8.2f}")
