"""A real day as a scenario that orders can be tried on, and judged against what really happened."""

from msgspec.structs import replace

from crosslens.core.exchange.journal.published import settings_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.published import PublishedDay, close_of
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import MINUTE, OPEN, SECOND, Time, short_time
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.fitting.fit import fit_book, indicator_at


def real_day(day: PublishedDay, at: Time) -> Scenario:
    """The book fitted to `indicator_for(day, at)`. It has `real_close` if the data runs to the close."""
    indicator = indicator_for(day, at)
    scenario = fit_book(day, indicator.at).scenario
    notes, ending = [scenario.notes, early_note(indicator, at)], None
    if indicator.cross is Auction.CLOSE and (found := real_ending(day)):
        ending, source = found
        notes.append(f"The real close is taken to be {source}, {dollars(ending)}.")
    return replace(scenario, notes=" ".join(filter(None, notes)), real_close=ending)


def indicator_for(day: PublishedDay, at: Time) -> Indicator:
    """The indicator in force at `at`. Before the close's first one it is that one, which first shows a waiting order.

    Raises InputError if the data starts later than the close's indicators did.
    """
    closing = tuple(each for each in day.indicators if each.cross is Auction.CLOSE)
    if not closing or (at < OPEN and day.indicators[0].cross is not Auction.CLOSE):
        return indicator_at(day, at)
    first = closing[0]
    if at < first.at:
        halted = (each for each in day.indicators if each.cross is Auction.HALT and 0 <= at - each.at <= 5 * SECOND)
        if any(halted):
            return indicator_at(day, at)
        if first.at < schedule_for(settings_of(day)).close.indicators_from + MINUTE or first.at - at < SECOND:
            return first
        raise InputError(
            f"the closing indicators for {day.symbol} start at {_second(first.at)}, which is too late to tell what "
            f"an order at {short_time(at)} would have done. Choose {_second(first.at)} or later."
        )
    return indicator_at(PublishedDay(day.symbol, closing), at)


def early_note(indicator: Indicator, at: Time) -> str:
    """What to tell someone who asks about a time before the indicator that the book is fitted to."""
    if indicator.at - at < SECOND:
        return ""
    return f"Nothing is published before {_second(indicator.at)}, so an earlier order joins the book of that moment."


def real_ending(day: PublishedDay) -> tuple[Price, str] | None:
    """Where the day closed, and words for the source: the print, or else a near price from the last minute."""
    if printed := next((each for each in reversed(day.prints) if each.cross is Auction.CLOSE), None):
        return printed.price, "the print"
    if day.is_typed or day.is_growing:
        return None
    last = next((each for each in reversed(day.indicators) if each.cross is Auction.CLOSE), None)
    if last and last.near and last.at >= close_of(day.indicators) - MINUTE:
        return last.near, f"the near price at {_second(last.at)}"
    return None


def _second(time: Time) -> str:
    return short_time(time - time % SECOND)
