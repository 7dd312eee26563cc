"""Lists of fills: the trades that a broker reports, as opposed to orders."""

from crosslens.core.files.fills.fill import Fill, FillList, Placing
from crosslens.core.files.fills.reader import parse_fills, read_fills

__all__ = ["Fill", "FillList", "Placing", "parse_fills", "read_fills"]
