"""A journal made from a market-data file, so that a real day replays in the same window."""

from operator import itemgetter

import numpy as np
from msgspec.structs import replace

from crosslens.core.exchange.book.depth import CHANGE_FIELDS, DepthLedger
from crosslens.core.exchange.book.growing_table import GrowingTable
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import MARK_FIELDS, Record
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.lanes import BOOK
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.published import (
    CrossPrint,
    PublishedDay,
    ShortSaleChange,
    ShortSaleState,
    close_of,
    is_full_from_the_start,
)
from crosslens.core.exchange.model.scenario import DEFAULT_RULES, Scenario, Security
from crosslens.core.exchange.model.times import OPEN, Time
from crosslens.core.exchange.model.trading_state import AFTER_HOURS, MARKET_HOURS, PRE_OPEN, TradingState
from crosslens.core.exchange.rules.rule_sets import rule_set, rule_set_on, why_inexact

_RULES_WITHOUT_EARLY_INDICATORS = "2017"
_FULL_UNTIL_2018 = "15:50"
_AUCTIONS = {CrossKind.OPEN: Auction.OPEN, CrossKind.HALT: Auction.HALT, CrossKind.CLOSE: Auction.CLOSE}


def settings_of(day: PublishedDay) -> Scenario:
    """Make a scenario with no events, whose closing time and rule set suit the day's date and indicators."""
    return Scenario(
        title=f"{day.symbol}, as {'typed' if day.is_typed else 'published'}",
        symbol=day.ticker,
        rules=_rules_of(day),
        notes=why_these_rules(day),
        close=close_of(day.indicators),
        security=Security.ETP if day.is_etp else Security.STOCK,
        round_lot=day.round_lot,
        listed_on=day.listed_on if day.cautions else None,
    )


def why_these_rules(day: PublishedDay) -> str:
    """Word any caution about the rule set that was chosen for the day's date. Often there is none."""
    if day.date is None:
        return ""
    rules = _rules_of(day)
    if rules != rule_set_on(day.date):
        return f"This day is dated {day.date}, but its near prices start early, so its rule set is {rules}."
    if not day.is_dated_by_name:
        return why_inexact(day.date)
    which_day = why_inexact(day.date) or f"This day is {day.date}."
    return f"The rule set, {rules}, follows the date in the file's name. {which_day}"


def _rules_of(day: PublishedDay) -> str:
    """Choose the day's rule set by its date, unless its indicators are plainly those of older rules.

    The indicators win because the dates of the rule sets are known only to the month.
    """
    name = rule_set_on(day.date) if day.date else DEFAULT_RULES
    if is_full_from_the_start(day.indicators) and rule_set(name).close.full_from != _FULL_UNTIL_2018:
        return _RULES_WITHOUT_EARLY_INDICATORS
    return name


def _states_of(day: PublishedDay, close: Time) -> list[tuple[Time, TradingState]]:
    changes: list[tuple[Time, dict[str, object]]] = [(OPEN, {"phase": MARKET_HOURS}), (close, {"phase": AFTER_HOURS})]
    changes += [(each.at, {"halt": each.halt}) for each in day.halts]
    for number, each in enumerate(day.short_sale_test):
        all_day = not number and each.state is ShortSaleState.CARRIED_OVER
        changes.append((0 if all_day else each.at, {"short_sale_test": each.is_on}))
    states = [(0, TradingState(PRE_OPEN))]
    for at, change in sorted(changes, key=itemgetter(0)):
        states.append((at, replace(states[-1][1], **change)))
    return states


def journal_of(day: PublishedDay) -> Journal:
    """Make a journal of a real day's indicators, displayed book and cross prints. It has no orders or other trades."""
    scenario = settings_of(day)
    times, sides, prices, shares = day.book.T
    ends = [each[-1].at for each in (day.indicators, day.prints, day.halts, day.short_sale_test) if each] + times[
        -1:
    ].tolist()
    last_at_each_time = np.flatnonzero(np.diff(times, append=-1))
    record = Record()
    record.now = max(ends, default=scenario.close)
    record.depth = DepthLedger(GrowingTable(CHANGE_FIELDS, np.column_stack([BOOK + sides, prices, shares])))
    record.mark_table = GrowingTable(MARK_FIELDS, np.column_stack([times[last_at_each_time], last_at_each_time + 1]))
    record.indicators = [each for each in day.indicators if each.cross is not Auction.EXTENDED]
    record.extended_indicators = [each for each in day.indicators if each.cross is Auction.EXTENDED]
    record.states = _states_of(day, scenario.close)
    record.tape.pending += [cell for each in day.prints for cell in (each.at, each.price, each.shares, 0)]
    return Journal(scenario, record, day)


def short_sale_changes(journal: Journal) -> list[ShortSaleChange]:
    """List when the short-sale price test changed: as published for a real day, or as a feed would for a scenario."""
    if journal.published:
        return list(journal.published.short_sale_test)
    if journal.settings.short_sale_test:
        return [ShortSaleChange(0, ShortSaleState.CARRIED_OVER)]
    tested = [at for at, state in journal.record.states if state.short_sale_test]
    return [ShortSaleChange(at, ShortSaleState.STARTED) for at in tested[:1]]


def prints_of(journal: Journal) -> list[CrossPrint]:
    """List the cross prints: as published for a real day, or as a feed would for a scenario's ordinary crosses."""
    if journal.published:
        return list(journal.published.prints)
    return [
        CrossPrint(each.at, _AUCTIONS[each.kind], each.price, each.shares)
        for each in journal.record.crosses
        if each.price and each.shares and each.kind in _AUCTIONS
    ]
