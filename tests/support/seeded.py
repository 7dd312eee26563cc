"""Hypothesis settings that give the same examples on every run. CROSSLENS_EXAMPLES multiplies their number."""

import os

from hypothesis import HealthCheck, Phase, settings


def seeded(examples):
    return settings(
        max_examples=examples * int(os.environ.get("CROSSLENS_EXAMPLES", "1")),
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],  # An example is a seed, and a smaller seed is no simpler.
        suppress_health_check=list(HealthCheck),
    )
