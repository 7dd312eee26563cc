"""A journal made from a market-data file, so that a real day replays in the same window."""

import numpy as np

from crosslens.core.journal.journal import Journal
from crosslens.core.journal.record import Record
from crosslens.core.model.indicator import Auction
from crosslens.core.model.published import PublishedDay
from crosslens.core.model.regime import Regime
from crosslens.core.model.scenario import Scenario, Security
from crosslens.core.model.times import MINUTE, USUAL_CLOSE, Time, clock
from crosslens.core.rules.ruling import BOOK
from crosslens.core.rules.schedule import OPEN

_EARLY_CLOSE = clock(13)


def settings_of(day: PublishedDay) -> Scenario:
    """A scenario with no events, with the close and the rule set that the published times point to."""
    closing = [indicator for indicator in day.indicators if indicator.cross is Auction.CLOSE]
    close: Time = _EARLY_CLOSE if closing and closing[-1].at < _EARLY_CLOSE + MINUTE else USUAL_CLOSE
    full_before_cut_off = any(each.near and each.at < close - 5 * MINUTE for each in closing)
    return Scenario(
        title=f"{day.symbol}, as published",
        symbol=day.symbol,
        rules="2017" if full_before_cut_off else "2025",
        close=close,
        security=Security.ETP if day.is_etp else Security.STOCK,
        round_lot=day.round_lot,
    )


def journal_of(day: PublishedDay) -> Journal:
    scenario = settings_of(day)
    times, sides, prices, shares = day.book.T
    ends = [each[-1].at for each in (day.indicators, day.prints) if each] + times[-1:].tolist()
    record = Record(
        end=max(ends, default=scenario.close),
        changes=np.column_stack([BOOK + sides, prices, shares]),
        marks=np.column_stack([times, np.arange(1, len(times) + 1)]),
        regimes=[(0, Regime(opened=False)), (OPEN, Regime()), (scenario.close, Regime(closed=True))],
        indicators=list(day.indicators),
    )
    return Journal(scenario, record, day)
