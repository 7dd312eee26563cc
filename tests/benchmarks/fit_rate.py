"""How many published indicators a fitted book reproduces exactly.

    python tests/benchmarks/fit_rate.py [FILE]

FILE is an indicator table, by default closes-day478.csv in the folder that CROSSLENS_DATA names.
"""

import os
import sys
from collections import Counter
from pathlib import Path

from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from crosslens.core.market.fitting.fit import fit_book


def main(path):
    rows, exact, moved, outside, fields = Counter(), Counter(), Counter(), Counter(), Counter()
    for listed in list_symbols(path).symbols:
        day = read_symbol(path, listed.symbol)
        for published in day.indicators:
            fit = fit_book(day, published.at)
            group = "with a near price" if published.near else "without one"
            rows[group] += 1
            exact[group] += not fit.differences
            if published.bid and published.ask and published.reference:
                moved[group] += (fit.fitted.bid, fit.fitted.ask) != (published.bid, published.ask)
                outside[group] += not published.bid <= published.reference <= published.ask
            fields.update(difference.field for difference in fit.differences)
            for difference in fit.differences:
                print(f"{day.symbol} {format_time(published.at)}: {difference}")
    for group, count in sorted(rows.items()):
        print(f"Rows {group}: {exact[group]:,} of {count:,} exact ({exact[group] / count:.2%}).")
        print(f"  The quote was moved in {moved[group]:,}; in {outside[group]:,} the reference lay outside it.")
    print("Fields that differ:", ", ".join(f"{name} {count}" for name, count in fields.most_common()) or "none")


if __name__ == "__main__":
    if len(sys.argv) < 2 and "CROSSLENS_DATA" not in os.environ:
        sys.exit("Name a file, or set CROSSLENS_DATA to the folder that holds closes-day478.csv.")
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(os.environ["CROSSLENS_DATA"], "closes-day478.csv"))
