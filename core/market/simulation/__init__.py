"""Simulated traders, and the seeded closes that they make."""

from crosslens.core.market.simulation.new_close import generate
from crosslens.core.market.simulation.presets import PRESETS, Preset
from crosslens.core.market.simulation.remainder import continue_close

__all__ = ["PRESETS", "Preset", "continue_close", "generate"]
