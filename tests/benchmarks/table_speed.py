"""How long `crosslens run` and `crosslens feed` take to refuse a table that is over a limit."""

import gzip
import resource
import subprocess
import sys
from pathlib import Path

WORKBOOK = Path(__file__).parents[1] / "core/files/tables/inputs/30-sheets.xlsx"
COMMAND = [sys.executable, "-c", "from crosslens.gui.launcher import main; raise SystemExit(main())"]


def timed(*words):
    """Processor time from start to exit, and the message."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stderr


def rows(folder):
    (small := folder / "one.csv").write_text("side,qty,type\nbuy,100,MOC\n")
    (long := folder / "long.csv").write_text("side,qty,type\n" + "buy,100,MOC\n" * 1_000_001)
    (blank := folder / "blank.csv.gz").write_bytes(
        gzip.compress(b"time,paired,imbalance,side,reference\n" + b"\n" * 100_000_000)
    )
    beside = f"Playing a list of one order: {timed('run', small)[0]:.2f} s"
    for what, words, cause in (
        ("Refusing a workbook of 30 vast, empty sheets", ("run", WORKBOOK), "all its sheets"),
        ("Refusing a list of 1,000,001 orders", ("run", long), "1,000,000 rows"),
        ("Refusing 100 million blank lines", ("feed", blank), "empty rows"),
    ):
        seconds, message = timed(*words)
        assert cause in message, message
        yield what, "2 s", f"{seconds:.2f} s of processor time", beside
