"""Auction collars: the prices at which a paused or halted stock may reopen or close, 4120(c)(7) and (c)(10)."""

from crosslens.core.exchange.model.events import Direction, Pause
from crosslens.core.exchange.model.prices import (
    BASIS_POINTS,
    CENT,
    DOLLAR,
    MAX_PRICE,
    MIN_PRICE,
    Price,
    divide_half_up,
    round_to_tick,
)
from crosslens.core.exchange.model.trading_state import Collars

_PAUSE_BASIS_POINTS = 500
_HALT_BASIS_POINTS = 1_000
_LONG_HALT_BASIS_POINTS = 2_000
_CLOSE_BASIS_POINTS = 1_000


def price_bands(pause: Pause) -> Collars:
    """A pause's bands, as collars that have yet to move. The reference is the band that was hit."""
    reference = pause.upper_band if pause.direction is Direction.UP else pause.lower_band
    return Collars(reference, round_to_tick(pause.lower_band), round_to_tick(pause.upper_band), pause.direction)


def pause_collars(pause: Pause) -> Collars:
    """A pause's first collars: a step beyond the band that was hit, and the other band."""
    return widened_for_pause(price_bands(pause), pause.direction)


def widened_for_pause(collars: Collars, side: Direction) -> Collars:
    reference = collars.reference
    return _widened(collars, _share(reference, _PAUSE_BASIS_POINTS) if reference > 3 * DOLLAR else 15 * CENT, side)


def halt_collars(reference: Price) -> Collars:
    """A halt's first collars, on both sides of the reference."""
    return _widened(Collars(reference, reference, reference), _amount(reference, _HALT_BASIS_POINTS), None)


def widened_for_halt(collars: Collars, extension: int) -> Collars:
    """A halt's collars in an extension, counted from 1."""
    basis_points = _HALT_BASIS_POINTS if extension == 1 else _LONG_HALT_BASIS_POINTS
    return _widened(collars, _amount(collars.reference, basis_points), None)


def widened_for_close(collars: Collars) -> Collars:
    """The bounds of a LULD or hybrid close, 4754(b)(6) and (b)(7)."""
    return _widened(collars, _amount(collars.reference, _CLOSE_BASIS_POINTS), collars.last_widened)


def _share(reference: Price, basis_points: int) -> Price:
    """A share of a reference above $1.00, to the nearest cent."""
    return divide_half_up(reference * basis_points, BASIS_POINTS * CENT) * CENT


def _amount(reference: Price, basis_points: int) -> Price:
    return max(_share(reference, basis_points), DOLLAR) if reference > DOLLAR else 50 * CENT


def _widened(collars: Collars, amount: Price, side: Direction | None) -> Collars:
    """Move one collar outward, or both if `side` is None."""
    lower = collars.lower - (0 if side is Direction.UP else amount)
    upper = collars.upper + (0 if side is Direction.DOWN else amount)
    return Collars(collars.reference, round_to_tick(max(lower, MIN_PRICE)), round_to_tick(min(upper, MAX_PRICE)), side)
