"""Seeded, realistic closes."""

from crosslens.core.analysis.generator.new_close import generate
from crosslens.core.analysis.generator.presets import PRESETS, Preset
from crosslens.core.analysis.generator.remainder import continue_close

__all__ = ["PRESETS", "Preset", "continue_close", "generate"]
