"""How much of a real imbalance lasts. docs/reference/estimates.md gives the method and its record."""

from functools import cache
from importlib.resources import files

import msgspec
import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.model.times import SECOND, Time


class Lasting(msgspec.Struct, frozen=True):
    """Quantiles of the pressure that a close ends with: `spread` plus `lasts` times a buying pressure now.

    Both have a row for each of `seconds`, the time left until the MOC cut-off, and a column for each of `places`.
    """

    places: list[float]
    seconds: list[int]
    spread: list[list[float]]
    lasts: list[list[float]]


@cache
def _fitted() -> Lasting:
    return msgspec.json.decode(
        files("crosslens.resources").joinpath("forecast/lasting.json").read_bytes(), type=Lasting
    )


def ending_pressure(pressure: float, lead: Time, places: NDArray[np.float64]) -> NDArray[np.float64]:
    """What a published pressure comes to at these places in its distribution, `lead` before the MOC cut-off."""
    fitted = _fitted()
    by_time = np.array(fitted.spread) + np.array(fitted.lasts) * abs(pressure)
    buying = np.sort([np.interp(lead / SECOND, fitted.seconds, column) for column in by_time.T])
    ending: NDArray[np.float64] = np.interp(places, fitted.places, buying if pressure >= 0 else -buying[::-1])
    return ending
