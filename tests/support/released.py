"""Files that release 1.0 saved, and the figures that it gave for them. See tests/fixtures/README.md.

`figures` uses only the public API, so the release itself can run it.
"""

import hashlib
import json
import zipfile
from pathlib import Path

from crosslens.core import api

FIXTURES = Path(__file__).parents[1] / "fixtures"
RELEASE = FIXTURES / "release-1.0"

# The released JSON keys, less those that hold a sentence.
_INDICATOR = "at cross paired imbalance side reference near far market early bid ask"
_INDICATOR += " near_outside_percent far_outside_percent variation"
_ORDER = "id at side type shares limit status filled price average_price rule"
_OUTCOME = "id at status filled average_price shares_ahead rule"


def released():
    """By file name, the what-ifs that the release was asked and the figures that it gave."""
    return json.loads((RELEASE / "figures.json").read_text("utf-8"))


def corrected(name):
    """The released figures, with those that a correction of the rules has changed since."""
    corrections = json.loads((RELEASE / "corrections.json").read_text("utf-8"))
    result = released()[name]["figures"]
    for changes in corrections.values():
        result |= changes.get(name, {})
    return result


def saved_scenario(name, folder):
    if (FIXTURES / name).exists():
        return api.load(FIXTURES / name)
    with zipfile.ZipFile(RELEASE / "scenarios.zip") as archive:
        return api.load(archive.extract(name, folder))


def figures(scenario, what_ifs):
    """The close and the crosses in full, and a digest of each other part of `run` and of `whatif`."""
    report = api.run(scenario)
    close = report["official_close"]
    return {
        "close": f"{close['price']} {close['source']}",
        "crosses": [" ".join(map(str, row)) for row in _values(report["crosses"], "kind at price shares decided_by")],
        "settings": _digest(_values([report], "symbol rules")),
        "ladder": _digest(_values(close["ladder"], "source price rule")),
        "indicators": _digest(_values(report["indicators"], _INDICATOR)),
        "orders": _digest(_values(report["orders"], _ORDER)),
        "log": _digest(_values(report["log"], "at id rule")),
        "whatif": [_digest(_what_if(api.what_if(scenario, orders, at=at))) for at, *orders in what_ifs],
    }


def _what_if(report):
    return [
        _values([report["without"], report["with"]], "price shares"),
        _values([report["order"], *report["orders"]], _OUTCOME),
        _values([report], "impact_bp cost_vs_close cost_vs_midpoint"),
    ]


def _values(rows, keys):
    return [[row[key] for key in keys.split()] for row in rows]


def _digest(values):
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:10]
