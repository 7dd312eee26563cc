"""What a forecast owns up to: the inputs that it had to assume, and where a stock lies beyond the evidence."""

from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.market.forecast.coefficients import NEAR_FROM, Coefficients
from crosslens.core.market.forecast.evidence import LARGEST_RATIO, Evidence

_ONE_DAY = "the range rests on one day's prints, and is untested at any time but 15:54:50."


def assumptions(evidence: Evidence, seconds_left: float) -> tuple[str, ...]:
    assumed = []
    if not evidence.has_reference:
        stand_in = "near price" if evidence.midpoint_gap is None else "midpoint"
        assumed.append(f"No reference price: the {stand_in} stands in for it.")
    if evidence.spread is None:
        assumed.append("No quote: the usual spread for such a security is assumed.")
    if not evidence.moves:
        assumed.append("No earlier indicators: the usual volatility for the spread is assumed.")
    if evidence.near_gap is None and seconds_left <= NEAR_FROM:
        assumed.append("No near price: the forecast rests on the reference price and the imbalance.")
    if evidence.near_gap is not None and seconds_left > NEAR_FROM:
        assumed.append("A near price this early is from older rules: the stock is assumed to close as in 2025.")
    return tuple(assumed)


def warnings(model: Coefficients, evidence: Evidence, paired_dollars: float, *, is_etp: bool) -> tuple[str, ...]:
    """Give a sentence for each way in which the security is unlike the liquid stocks that were followed to 15:59."""
    liquid, found = model.liquid, []
    if is_etp:
        found.append(
            "An ETP: few were measured. The range may be too wide for a bond fund, and too narrow for a leveraged one."
        )
    if paired_dollars < (model.bands.etp if is_etp else model.bands.unquoted).lowest[0]:
        found.append("Almost nothing is paired: too few such closes were measured to trust the range.")
    elif paired_dollars < liquid.least_paired_dollars and not is_etp:
        found.append(f"Little is paired: {_ONE_DAY}")
    if evidence.anchor < liquid.lowest_price * DOLLAR:
        found.append(f"A low price: {_ONE_DAY}")
    if (spread := evidence.spread or 0) > model.bands.widest_spread:
        found.append("A very wide quote: too few such closes were measured to trust the range.")
    elif spread > liquid.widest_spread:
        found.append(f"A wide quote: {_ONE_DAY}")
    if evidence.pressure**2 >= LARGEST_RATIO:
        found.append(f"The imbalance is {LARGEST_RATIO} or more times the paired shares: the close may move further.")
    return tuple(found)
