"""The cap on a late LOC or LOO order, 4702(b)(12)(A)."""

from crosslens.core.exchange.model.indicator import ImbalanceSide
from crosslens.core.exchange.model.orders import SIGN, Side
from crosslens.core.exchange.model.prices import Price, ceil_to_tick, dollars, floor_to_tick, round_to_tick
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.model.trading_state import Reference

_ROUNDING = {ImbalanceSide.BUY: ceil_to_tick, ImbalanceSide.SELL: floor_to_tick}


def late_cap(side: Side, references: tuple[Reference, ...], previous_close: Price | None) -> tuple[Price, str] | None:
    """Find the most aggressive price that a late order may have, with words for its source. None if unknown."""
    caps = [
        (
            _ROUNDING.get(reference.side, round_to_tick)(reference.price),
            reference.price,
            "an assumed reference price" if reference.assumed else f"the {short_time(reference.at)} reference price",
        )
        for reference in sorted(references, key=lambda each: each.assumed)
        if reference.price is not None
    ]
    if previous_close is not None:
        caps.append((round_to_tick(previous_close), previous_close, "the previous close"))
    if not caps:
        return None
    cap, exact, name = min(caps, key=lambda each: SIGN[side] * each[0])
    rounded = "" if cap == exact else f", rounded {'up' if cap > exact else 'down'}"
    return cap, f"{name} of {dollars(exact)}{rounded}"
