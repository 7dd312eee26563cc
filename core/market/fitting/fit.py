"""Fitting a book: a scenario of legal orders whose indicator at one moment equals a published one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import count, product

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.engine import play_until
from crosslens.core.exchange.journal.published import settings_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Event, Halt, Resume, event_time
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import (
    SIDES,
    Attributes,
    Order,
    OrderType,
    Peg,
    Side,
    TimeInForce,
    real_price,
    tick_behind,
)
from crosslens.core.exchange.model.prices import Price, dollars, is_on_tick
from crosslens.core.exchange.model.published import PublishedDay, listing_cautions
from crosslens.core.exchange.model.scenario import Origin, Scenario
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time, format_time, short_time
from crosslens.core.exchange.model.trading_state import Reference
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS, schedule_for
from crosslens.core.market.fitting.depth import Levels, Proposal, Quote, propose
from crosslens.core.market.fitting.targets import completed, compromises, displayed_before, quotes_to_try, targets_for

FIELDS = ("paired", "imbalance", "side", "reference", "near", "far")
EARLY_FIELDS = FIELDS[:4]

_MOST_SHARES = 10 * MAX_SHARES
_QUOTES_FOR_A_COMPROMISE = 3
_LONGEST_HISTORY = 900  # More than any close has. A long halt is cut short.
_ORDERS_LEAD = 2 * MINUTE
_HALT_LASTS = 5 * MINUTE
# The market type, then the limit type.
_TYPES = {
    Auction.CLOSE: (OrderType.MOC, OrderType.LOC),
    Auction.OPEN: (OrderType.MOO, OrderType.LOO),
    Auction.HALT: (OrderType.MARKET, OrderType.LIMIT),
}


class Difference(Struct, frozen=True):
    """The two values are worded for people: `$10.02`, `1,500`, `buy`, or a dash for an absent price."""

    field: str
    published: str
    fitted: str
    is_typed: bool = False

    def __str__(self) -> str:
        return f"{self.field} is {self.fitted}, where {self.published} was {'typed' if self.is_typed else 'published'}."


class Fit(Struct, frozen=True):
    """`indicator` is the published one, and `fitted` the engine's own for the scenario."""

    scenario: Scenario
    indicator: Indicator
    fitted: Indicator
    differences: tuple[Difference, ...]


def fit_book(day: PublishedDay, at: Time) -> Fit:
    """Fit the indicator in force at `at`. Where no proposal is exact, the one with the fewest differences is kept."""
    published = indicator_at(day, at)
    if published.cross not in _TYPES:
        raise InputError(
            f"the indicator at {short_time(published.at)} is for the Extended Trading Close, which has no book to fit."
        )
    if published.paired + published.imbalance > _MOST_SHARES:
        raise InputError(f"the indicator at {short_time(published.at)} has more shares than any real cross.")
    settings = settings_at(day, published)
    whole = completed(published, schedule_for(settings).close) if day.is_typed else published
    entered, due, start = _timing(settings, whole)
    real = None if published.cross is Auction.HALT else displayed_before(day, published.at)
    best: Fit | None = None
    for quote, book, target, floats in _attempts(whole, real):
        events = _events(propose(target, quote, book, floats=floats), published.cross, entered)
        scenario = replace(settings, events=events, previous_close=published.reference or quote[0] or quote[1])
        fitted = _engine_indicator(scenario, due)
        differences = _differences(published, fitted, is_typed=day.is_typed)
        if best is None or len(differences) < len(best.differences):
            title = f"{day.symbol}, fitted at {short_time(start - start % SECOND)}"
            notes = _notes(scenario, published, fitted, differences, is_real=book is not None, name=day.symbol)
            scenario = replace(scenario, title=title, notes=notes, origin=Origin.FITTED, start=start)
            best = Fit(scenario, published, fitted, differences)
        if not differences:
            break
    assert best is not None
    if day.is_typed:
        notes = " ".join(
            (f"One of many books that fit the indicator typed for {short_time(start)}.", *assumptions(best))
        )
        return replace(best, scenario=replace(best.scenario, notes=notes))
    return best


def assumptions(fit: Fit) -> tuple[str, ...]:
    """A sentence for what the book needed beyond a typed indicator, and one for each figure that it cannot match."""
    typed, book = fit.indicator, fit.fitted
    prices = [] if typed.early else [name for name in ("near", "far") if not getattr(typed, name)]
    guesses = [f"{name} {dollars(getattr(book, name))}" for name in prices if getattr(book, name)]
    if (book.bid, book.ask) != (typed.bid, typed.ask):
        guesses.append(f"a quote of {dollars(book.bid)} to {dollars(book.ask)}")
    assumed = [f"The book assumes {'; '.join(guesses)}."] if guesses else []
    caps = [f"{dollars(each.price)} at {short_time(each.at)}" for each in fit.scenario.references if each.assumed]
    if caps:
        assumed.append(f"The cap on a late LOC assumes a reference of {' and '.join(caps)}.")
    return (*assumed, *(f"No book matches exactly: {difference}" for difference in fit.differences))


def settings_at(day: PublishedDay, published: Indicator) -> Scenario:
    """A scenario with no events, and with all that the day had published by this indicator."""
    settings = replace(
        settings_of(day), history=_history(day, published), short_sale_test=day.tests_short_sales(published.at)
    )
    return replace(settings, references=_references(settings, published, day.references))


def indicator_at(day: PublishedDay, at: Time) -> Indicator:
    """The last one published. A feed stamps each a little late, so a whole second means the one within that second."""
    indicators = day.indicators
    if not indicators:
        raise InputError(f"there are no indicators for {day.symbol}, so there is nothing to fit.")
    following = bisect_left(indicators, at, key=event_time)
    if at % SECOND == 0 and following < len(indicators) and indicators[following].at < at + SECOND:
        at = indicators[following].at
    if published := bisect_right(indicators, at, key=event_time):
        return indicators[published - 1]
    span = f"{format_time(indicators[0].at)} to {format_time(indicators[-1].at)}"
    raise InputError(f"{day.symbol} has no indicator by {format_time(at)}. Its indicators run from {span}.")


def _history(day: PublishedDay, published: Indicator) -> tuple[Indicator, ...]:
    """This cross's indicators, up to `published`."""
    known = [each for each in day.indicators if each.cross is published.cross and each.at <= published.at]
    return tuple(known[-_LONGEST_HISTORY:])


def _references(settings: Scenario, published: Indicator, given: tuple[Reference, ...]) -> tuple[Reference, ...]:
    """Those due by then. One that is neither in the data nor given is taken from the nearest indicator in time."""
    schedule, found = schedule_for(settings), []
    windows = schedule.open if published.cross is Auction.OPEN else schedule.close
    for time in windows.references:
        if time <= published.at:
            real = next((each for each in settings.history if time <= each.at < time + SECOND), None)
            nearest = real or min(settings.history, key=lambda each: abs(each.at - time))
            known = None if real else next((each for each in given if each.at == time), None)
            found.append(known or replace(Reference.of(nearest, time), assumed=real is None))
    return tuple(found)


def _timing(settings: Scenario, published: Indicator) -> tuple[Time, Time, Time]:
    """When the orders go in, when the engine publishes the matching indicator, and where the scenario opens."""
    schedule, at = schedule_for(settings), published.at
    if published.cross is Auction.HALT:
        every = schedule.rules.halt_indicator_seconds * SECOND
        due = at - at % every
        if not ENTRY_OPENS + SECOND <= due < schedule.halts_run_into_close_from:
            raise InputError(f"a halt at {short_time(at)} cannot be fitted. Choose an indicator from before 15:50.")
        return due - SECOND, due, at
    windows = schedule.open if published.cross is Auction.OPEN else schedule.close
    times = [time for time in windows.indicator_times() if published.early or time >= windows.full_from]
    due = times[max(bisect_right(times, at) - 1, 0)]
    return windows.indicators_from - _ORDERS_LEAD, due, at if due <= at < windows.cross_at else due


def _attempts(
    published: Indicator, real: tuple[Levels, Levels] | None
) -> Iterator[tuple[Quote, tuple[Levels, Levels] | None, Indicator, bool]]:
    for wanted in compromises(published):
        quotes = quotes_to_try(wanted)[: None if wanted is published else _QUOTES_FOR_A_COMPROMISE]
        for quote, book in product(quotes, (real, None) if real else (None,)):
            for target in targets_for(wanted, quote, book):
                is_balanced = target.paired and not target.imbalance and target.near == target.reference
                if is_balanced and all(quote):
                    yield quote, book, target, True
                yield quote, book, target, False


def _events(proposal: Proposal, cross: Auction, at: Time) -> tuple[Event, ...]:
    market_type, limit_type = _TYPES[cross]
    numbers = count(1)
    # A day order would stay off the book until the open.
    tif = TimeInForce.DAY if cross is Auction.CLOSE else TimeInForce.EXTENDED

    def orders(side: Side, kind: OrderType, shares: int, price: Price | None, name: str) -> Iterator[Order]:
        for done in range(0, shares, MAX_SHARES):
            order = Order(at, f"{name}{next(numbers)}", side, kind, min(shares - done, MAX_SHARES), price)
            yield replace(order, tif=tif) if kind is OrderType.LIMIT else order

    def ladder(levels: tuple[Levels, Levels], kind: OrderType, name: str) -> Iterator[Order]:
        for side in SIDES:
            for price in sorted(filter(real_price, levels[side]), reverse=not side):
                yield from orders(side, kind, levels[side][price], price, name)

    book = [
        *ladder(proposal.shown, OrderType.LIMIT, "book"),
        *map(_hide, ladder(proposal.hidden, OrderType.LIMIT, "hidden")),
    ]
    for_cross = [order for side in SIDES for order in orders(side, market_type, proposal.market[side], None, "fit")]
    for_cross += ladder(proposal.limits, limit_type, "fit")
    for_cross += ladder(proposal.imbalance_only, OrderType.OIO if cross is Auction.OPEN else OrderType.IO, "fit")
    legal = [order for order in (*book, *for_cross) if order.price is None or is_on_tick(order.price)]
    return (Halt(at), *legal, Resume(at, at + _HALT_LASTS)) if cross is Auction.HALT else tuple(legal)


def _hide(order: Order) -> Order:
    """Only a midpoint peg can rest between two ticks."""
    if order.price is None or is_on_tick(order.price):
        return replace(order, display=0)
    limit = tick_behind(order.side.other, order.price)
    return replace(order, price=limit, tif=TimeInForce.DAY, special=Attributes(peg=Peg.MIDPOINT))


def _engine_indicator(scenario: Scenario, due: Time) -> Indicator:
    return play_until(scenario, due).market.log.indicators[-1]


def _differences(published: Indicator, fitted: Indicator, *, is_typed: bool) -> tuple[Difference, ...]:
    """A price that was not typed is unknown, so it cannot differ."""

    def worded(indicator: Indicator, name: str) -> str:
        value = getattr(indicator, name)
        return dollars(value) if name in FIELDS[3:] else str(value) if name == "side" else f"{value:,}"

    return tuple(
        Difference(name, worded(published, name), worded(fitted, name), is_typed)
        for name in (EARLY_FIELDS if published.early else FIELDS)
        if getattr(published, name) != getattr(fitted, name) and not (is_typed and getattr(published, name) is None)
    )


def _notes(
    scenario: Scenario,
    published: Indicator,
    fitted: Indicator,
    differences: tuple[Difference, ...],
    *,
    is_real: bool,
    name: str,
) -> str:
    def quote(indicator: Indicator) -> str:
        return f"{dollars(indicator.bid)} to {dollars(indicator.ask)}"

    verb, moment = "come close to" if differences else "match", format_time(published.at - published.at % SECOND)
    sentences = [
        f"This is one of many books that {verb} the indicator published for {name} at {moment}.",
        "The feed gives only totals, so the orders for the cross are made up.",
        "The displayed book is the real one." if is_real else "So is the continuous book.",
    ]
    if published.early:
        sentences.append("An early indicator has no near or far price, so those are made up too.")
    if assumed := [short_time(each.at) for each in scenario.references if each.assumed]:
        sentences.append(f"No indicator was given for {' or '.join(assumed)}, so the cap on late orders is assumed.")
    if not (published.bid or published.ask) and (fitted.bid or fitted.ask):
        sentences.append(f"No quote was given, so {quote(fitted)} is assumed.")
    if (published.bid or published.ask) and quote(published) != quote(fitted):
        sentences.append(f"The published figures needed the quote moved from {quote(published)}, to {quote(fitted)}.")
    sentences += listing_cautions(scenario.symbol, scenario.listed_on)
    return " ".join([*sentences, *(f"Not exact: {difference}" for difference in differences)])
