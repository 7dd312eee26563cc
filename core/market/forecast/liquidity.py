"""How a stock's paired dollars, price and spread set the width of its band. This part is fitted to real prints."""

from collections.abc import Sequence
from math import exp, hypot, log

import numpy as np
from msgspec import Struct

from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.market.forecast.evidence import Evidence

# In seconds before the close: 15:54:50, the time of the indicators that came with the real prints.
PRINTS_SEEN_AT = 310


class PowerLaw(Struct, frozen=True):
    """`level` times each input raised to its power. Inputs are held between `lowest` and `highest`."""

    level: float
    powers: tuple[float, ...]
    lowest: tuple[float, ...]
    highest: tuple[float, ...]

    def __call__(self, *inputs: float) -> float:
        terms = zip(inputs, self.powers, self.lowest, self.highest, strict=True)
        return self.level * exp(sum(power * log(max(low, min(value, high))) for value, power, low, high in terms))


class Growth(Struct, frozen=True):
    """How paired shares usually grow: their size at each time, as a multiple of that at PRINTS_SEEN_AT."""

    seconds_left: tuple[int, ...]  # Rising.
    multiples: tuple[float, ...]

    def paired_dollars(self, evidence: Evidence, seconds_left: float) -> float:
        """Estimate the stock's paired dollars at PRINTS_SEEN_AT, so that stocks compare at any time."""
        return evidence.paired_dollars / float(np.interp(seconds_left, self.seconds_left, self.multiples))


class Bands(Struct, frozen=True):
    """Half the width of the 90% band at PRINTS_SEEN_AT, and the spread of a stock with no quote. All are in bp."""

    quoted: PowerLaw  # Of paired dollars, price and spread.
    unquoted: PowerLaw  # Of paired dollars and price.
    etp: PowerLaw  # Of paired dollars.
    spread: PowerLaw  # Of paired dollars and price.

    @property
    def widest_spread(self) -> float:
        return self.quoted.highest[-1]

    def half_width(self, evidence: Evidence, paired_dollars: float, market_move: float, *, is_etp: bool) -> float:
        if is_etp:
            # One day's ETPs share one move of the market, so their prints cannot show how large that move may be.
            return hypot(self.etp(paired_dollars), market_move)
        law = self.unquoted if evidence.spread is None else self.quoted
        return law(*inputs_of(evidence, paired_dollars))


def inputs_of(evidence: Evidence, paired_dollars: float) -> Sequence[float]:
    """List a stock's paired dollars, its price in dollars and, if it has a quote, its spread."""
    known = paired_dollars, evidence.anchor / DOLLAR
    return known if evidence.spread is None else (*known, max(evidence.spread, evidence.tick))
