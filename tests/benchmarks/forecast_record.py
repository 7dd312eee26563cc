"""The forecast's record on stocks and days left out, as the tables of docs/reference/forecast.md.

    python tests/benchmarks/forecast_record.py [--refit]

It reads every optiver-day*.csv and prints-*.csv in the folder that CROSSLENS_DATA names. `--refit` also fits them all
together and rewrites resources/forecast/coefficients.json.
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

import msgspec

sys.path.insert(0, str(Path(__file__).parents[1]))

from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.exchange.model.times import SECOND, USUAL_CLOSE, short_time
from support.forecast_scoring import JUDGED_AT, day_trials, fit, print_trials, score, without_each_day
from support.forecast_training import read_day, read_prints

COEFFICIENTS = Path(__file__).parents[2] / "resources/forecast/coefficients.json"
WITHHELD = {
    "Everything": {},
    "One indicator, with its quote": {"squared_moves": 0.0, "moves": 0},
    "One indicator, with no quote": {"squared_moves": 0.0, "moves": 0, "spread": None, "midpoint_gap": None},
    "Everything but the near price": {"near_gap": None},
}
TIERS = {"Under $100k paired": (0, 1e5), "To $1m": (1e5, 1e6), "To $10m": (1e6, 1e7), "Above": (1e7, float("inf"))}


class Record:
    """The data in a folder, the model that is fitted to all of it, and the trials of models that left some out."""

    def __init__(self, folder):
        paths = sorted(folder.glob("optiver-day*.csv"))
        self.days = {path.stem.removeprefix("optiver-day"): read_day(path) for path in paths}
        self.prints = [each for path in sorted(folder.glob("prints-*.csv")) for each in read_prints(path)]
        if len(self.days) < 2 or not self.prints:
            sys.exit("Set CROSSLENS_DATA to a folder with two or more optiver-day*.csv, and a prints-*.csv.")
        self.model = fit(list(self.days.values()), self.prints)
        models = without_each_day(self.days, self.prints)
        self.given = {
            name: day_trials(self.days, models, lambda known, gone=gone: replace(known, **gone))
            for name, gone in WITHHELD.items()
        }
        self.on_days = self.given.pop("Everything")
        self.unquoted, self.quoted = (self._print_groups(with_quote=each) for each in (False, True))

    def _print_groups(self, *, with_quote):
        tried = list(zip(self.prints, print_trials(self.model, self.prints, with_quote=with_quote), strict=True))
        stocks = [(each.known, trial) for each, trial in tried if not each.is_etp]
        groups = {"All stocks": [trial for _, trial in stocks]}
        for name, (least, most) in TIERS.items():
            groups[name] = [trial for known, trial in stocks if least <= known.paired_dollars < most]
        groups["Priced under $1"] = [trial for known, trial in stocks if known.anchor < DOLLAR]
        return groups | {"ETPs": [trial for each, trial in tried if each.is_etp]}

    def tables(self):
        by_day = {day: [each for each in self.on_days if each.day == day] for day in self.days}
        found = (
            on_prints("With no quote", self.unquoted),
            on_prints("With the spread", {name: each for name, each in self.quoted.items() if name != "ETPs"}),
            by_time(self.on_days),
            pooled("Day left out", by_day),
            pooled("Given", self.given),
        )
        return ["\n".join(lines) for lines in found]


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


def on_prints(heading, groups):
    scores = [score(trials) for trials in groups.values()]
    yield line(heading, *groups)
    yield "|---|" + "--:|" * len(scores)
    yield line("Prints", *(str(len(trials)) for trials in groups.values()))
    yield line("Inside the 90% band", *(f"{each.coverage:.1%}" for each in scores))
    yield line("Median half-width, bp", *(f"{each.half_width:.0f}" for each in scores))
    yield line("Error / the reference's", *(f"{each.error / each.reference_error:.2f}" for each in scores))
    yield line("Score / the flat band's", *(f"{each.interval / each.flat_interval:.2f}" for each in scores))


if __name__ == "__main__":
    record = Record(Path(os.environ.get("CROSSLENS_DATA", "")))
    if "--refit" in sys.argv:
        COEFFICIENTS.write_bytes(msgspec.json.encode(record.model).replace(b'{"start"', b'\n{"start"') + b"\n")
    print(*record.tables(), sep="\n\n")
