"""Seeded, realistic closes."""

from crosslens.core.analysis.generator.new_close import generate
from crosslens.core.analysis.generator.presets import PRESETS, Preset

__all__ = ["PRESETS", "Preset", "generate"]
