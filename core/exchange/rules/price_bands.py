"""The limit-up limit-down bands at which a market could really be paused."""

from crosslens.core.exchange.model.events import Direction, Pause
from crosslens.core.exchange.model.prices import BASIS_POINTS, CENT, Price, band_around, dollars, round_to_tick

_BAND_BASIS_POINTS = 500


def market_range(bid: Price | None, ask: Price | None, anchor: Price | None) -> tuple[Price, Price] | None:
    """Where the market is: the quote, with the anchor standing in for a missing side. None if it has no price."""
    last = round_to_tick(anchor) if anchor else None
    if not (known := bid or ask or last):
        return None
    return bid or min(known, last or known), ask or max(known, last or known)


def bands_at(market: tuple[Price, Price], direction: Direction) -> tuple[Price, Price]:
    """Bands 5% each side of their centre, with the upper one at the bid or the lower one at the offer."""
    below, above = BASIS_POINTS - _BAND_BASIS_POINTS, BASIS_POINTS + _BAND_BASIS_POINTS
    bid, ask = market
    if direction is Direction.UP:
        return band_around(bid, bid, max(bid - bid * below // above, CENT), 0)
    return band_around(ask, ask, 0, max(ask * above // below - ask, CENT))


def why_not_at_band(market: tuple[Price, Price], pause: Pause) -> str | None:
    """Why a market at these prices cannot have hit the band that a pause names."""
    (bid, ask), is_up = market, pause.direction is Direction.UP
    name, band, fitting = ("upper", pause.upper_band, bid) if is_up else ("lower", pause.lower_band, ask)
    if bid <= band <= ask:
        return None
    where = dollars(bid) if bid == ask else f"{dollars(bid)} – {dollars(ask)}"
    return (
        f"The market is at {where}, so it cannot be stuck at {dollars(band)}. "
        f"Make the {name} band {dollars(fitting)}, or first move the quote there with orders."
    )
