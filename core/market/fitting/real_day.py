"""A real day as a scenario that orders can be tried on, and judged against what really happened."""

import dataclasses

from msgspec.structs import replace

from crosslens.core.exchange.journal.published import settings_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.published import PublishedDay, close_of
from crosslens.core.exchange.model.scenario import Origin, Scenario
from crosslens.core.exchange.model.times import MINUTE, OPEN, SECOND, Time, short_time
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.fitting.fit import fit_book, indicator_at, settings_at


def real_day(day: PublishedDay, at: Time) -> Scenario:
    """The book fitted to `indicator_for(day, at)`. It has `real_close` if the data runs to the close."""
    indicator = indicator_for(day, at)
    scenario = fit_book(day, indicator.at).scenario
    notes = [scenario.notes, early_note(indicator, at)]
    if indicator.cross is Auction.CLOSE and (found := real_ending(day)):
        notes.append(f"The close is taken to be {found[1]}, {dollars(found[0])}.")
    return _with_hindsight(replace(scenario, notes=" ".join(filter(None, notes))), day, indicator)


def bookless_day(day: PublishedDay, at: Time) -> Scenario:
    """As `real_day`, but with no orders. That is much quicker, and all that an on-close estimate needs."""
    indicator = indicator_for(day, at)
    scenario = replace(
        settings_at(day, indicator), origin=Origin.FITTED, start=min(indicator.at, close_of(day.indicators) - 1)
    )
    return _with_hindsight(scenario, day, indicator)


def _with_hindsight(scenario: Scenario, day: PublishedDay, indicator: Indicator) -> Scenario:
    """Add how the day went on after `indicator`, if the data runs to the close."""
    if indicator.cross is not Auction.CLOSE or not (found := real_ending(day)):
        return scenario
    closing = [each for each in day.indicators if each.cross is Auction.CLOSE]
    printed = [each.shares for each in day.prints if each.cross is Auction.CLOSE]
    shares = (printed and printed[-1]) or closing[-1].paired or None
    later = tuple(each for each in closing if each.at > indicator.at)
    near_as_close = None if printed else closing[-1].at - closing[-1].at % SECOND
    return replace(scenario, real_close=found[0], real_shares=shares, later=later, near_as_close=near_as_close)


def as_known_at(day: PublishedDay, at: Time) -> PublishedDay:
    """The day with nothing that was published after `at`. Raises InputError if no indicator is left."""
    until = at + (1 if at % SECOND else SECOND)  # A feed stamps each indicator a little late.
    indicators = tuple(each for each in day.indicators if each.at < until)
    if not indicators or (at >= OPEN and indicators[-1].cross is Auction.OPEN):
        raise InputError(
            f"nothing of {day.symbol}'s close had been published by {short_time(at)}. "
            "Choose a later time, or use hindsight."
        )
    return dataclasses.replace(day, indicators=indicators, prints=tuple(each for each in day.prints if each.at <= at))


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
