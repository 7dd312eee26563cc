"""The forecast's record on days left out, as the tables of docs/forecast.md.

    python tests/benchmarks/forecast_record.py [--refit]

It reads every optiver-day*.csv in the folder that CROSSLENS_DATA names. `--refit` also fits all the days together and
rewrites resources/forecast/coefficients.json.
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

import msgspec

sys.path.insert(0, str(Path(__file__).parents[1]))

from crosslens.core.exchange.model.times import SECOND, USUAL_CLOSE, short_time
from crosslens.core.files.feeds.every_symbol import read_every_symbol
from support.forecast_scoring import JUDGED_AT, held_out_trials, score
from support.forecast_training import fit, track_of

COEFFICIENTS = Path(__file__).parents[2] / "resources/forecast/coefficients.json"
WITHHELD = {
    "Everything": {},
    "One indicator, with its quote": {"squared_moves": 0.0, "moves": 0},
    "One indicator, with no quote": {"squared_moves": 0.0, "moves": 0, "spread": None, "midpoint_gap": None},
    "Everything but the near price": {"near_gap": None},
}


def read_days(folder):
    days = {}
    for path in sorted(folder.glob("optiver-day*.csv")):
        market = read_every_symbol(path)
        days[path.stem.removeprefix("optiver-day")] = [track_of(market.indicators(each)) for each in market.symbols]
    return days


def line(*cells):
    return "| " + " | ".join(cells) + " |"


def by_time(trials):
    scores = [*(score([each for each in trials if each.start == start]) for start in JUDGED_AT), score(trials)]
    yield line("At", *(short_time(USUAL_CLOSE - start * SECOND) for start in JUDGED_AT), "Pooled")
    yield "|---|" + "--:|" * len(scores)
    yield line("Inside the 90% band", *(f"{each.coverage:.1%}" for each in scores))
    yield line("Mean error, bp", *(f"{each.error:.1f}" for each in scores))
    yield line("The reference's, bp", *(f"{each.reference_error:.1f}" for each in scores))
    yield line("Error / the reference's", *(f"{each.error / each.reference_error:.2f}" for each in scores))
    yield line("Interval score, bp", *(f"{each.interval:.0f}" for each in scores))
    yield line("The flat band's, bp", *(f"{each.flat_interval:.0f}" for each in scores))
    yield line("Score / the flat band's", *(f"{each.interval / each.flat_interval:.2f}" for each in scores))


def pooled(heading, groups):
    yield line(heading, "Inside the 90% band", "Error / the reference's", "Score / the flat band's")
    yield "|---|--:|--:|--:|"
    for name, trials in groups.items():
        each = score(trials)
        ratios = each.error / each.reference_error, each.interval / each.flat_interval
        yield line(name, f"{each.coverage:.1%}", *(f"{ratio:.2f}" for ratio in ratios))


def tables(days):
    given = {name: held_out_trials(days, lambda known, g=gone: replace(known, **g)) for name, gone in WITHHELD.items()}
    trials = given.pop("Everything")
    by_day = {day: [each for each in trials if each.day == day] for day in days}
    return ["\n".join(lines) for lines in (by_time(trials), pooled("Day left out", by_day), pooled("Given", given))]


def refit(days):
    encoded = msgspec.json.encode(fit([track for tracks in days.values() for track in tracks]))
    COEFFICIENTS.write_bytes(encoded.replace(b'{"start"', b'\n{"start"') + b"\n")


if __name__ == "__main__":
    found = read_days(Path(os.environ.get("CROSSLENS_DATA", "")))
    if len(found) < 2:
        sys.exit("Set CROSSLENS_DATA to a folder that holds optiver-day*.csv for at least two days.")
    if "--refit" in sys.argv:
        refit(found)
    print(*tables(found), sep="\n\n")
