"""A time axis on which the quiet stretches of the day are drawn small."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crosslens.core.exchange.model.times import Time

_QUIET_SHARE = 0.045


class TimeScale:
    """Maps a time to a fraction of the width, and back."""

    def __init__(self, busy: Sequence[tuple[Time, Time]], extent: tuple[Time, Time]) -> None:
        self.busy = busy
        quiet_width = _QUIET_SHARE * sum(end - start for start, end in busy)
        times, widths = [extent[0]], [0.0]
        self.quiet: list[tuple[Time, Time]] = []
        for start, end in (*busy, (extent[1], extent[1])):
            if start > times[-1]:
                if start - times[-1] > quiet_width:
                    self.quiet.append((times[-1], start))
                widths.append(min(start - times[-1], quiet_width))
                times.append(start)
            if end > times[-1]:
                widths.append(end - times[-1])
                times.append(end)
        self._times, self._fractions = np.array(times, float), np.cumsum(widths) / sum(widths)

    def fraction(self, time: ArrayLike) -> NDArray[np.float64]:
        return np.asarray(np.interp(np.asarray(time, float), self._times, self._fractions))

    def time_of(self, fraction: ArrayLike) -> NDArray[np.float64]:
        return np.asarray(np.interp(np.asarray(fraction, float), self._fractions, self._times))
