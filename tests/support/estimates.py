"""Estimates with draws of a test's own choosing."""

import numpy as np

from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.whatif.expected import Expected, Outcomes


def made_up(text, without, closes, filled, paired):
    close = np.array(closes, float)
    same, fills = np.ones_like(close), np.full((1, len(close)), float(filled))
    draws = Outcomes(without * same, close, paired * same, fills, fills * close, fills)
    return Expected((parse_order(text, 0),), draws, (False,), (without,), paired)
