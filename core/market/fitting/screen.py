"""A day of closing indicators read off a screen, with whatever they leave out assumed and marked."""

from collections.abc import Iterable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import event_time
from crosslens.core.exchange.model.indicator import ImbalanceSide, Indicator
from crosslens.core.exchange.model.prices import DOLLAR, Price, dollars
from crosslens.core.exchange.model.published import PublishedDay, close_of
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import USUAL_CLOSE, clock, short_time
from crosslens.core.exchange.model.trading_state import Reference
from crosslens.core.exchange.rules.schedule import Windows, schedule_for
from crosslens.core.market.fitting.fit import assumptions, fit_book
from crosslens.core.market.forecast import Forecast, forecast_close

_CLOSES = (USUAL_CLOSE, clock(13))
_SLIPPED_POINT = 8  # One price this many times another is a slip of the finger.


class Screen(Struct, frozen=True):
    """`assumed` has a sentence for each thing that the book needed and was not given, or could not match."""

    scenario: Scenario
    forecast: Forecast
    assumed: tuple[str, ...]


def typed_day(symbol: str, indicators: Iterable[Indicator], references: Sequence[Price | None] = ()) -> PublishedDay:
    """A day of indicators in any order. One that repeats a time corrects the earlier one.

    `references` are the prices of 15:50 and 15:55 that cap a late LOC, where they are known. An indicator of that time
    overrules them.
    """
    rows = sorted({each.at: each for each in indicators}.values(), key=event_time)
    close = close_of(rows)
    windows = schedule_for(Scenario(close=close if close in _CLOSES else USUAL_CLOSE)).close
    for each in rows:
        _check(each, windows)
    given = []
    for at, price in zip(windows.references, references, strict=False):
        if price:
            nearest = min(rows, key=lambda each: abs(each.at - at))
            _check_point(nearest, f"that of {short_time(at)}", price)
            given.append(Reference(at, price, nearest.side))
    rows = [replace(each, side=ImbalanceSide.NONE) if each.paired and not each.imbalance else each for each in rows]
    marked = tuple(replace(each, early=each.at < windows.full_from) for each in rows)
    return PublishedDay(symbol, marked, is_typed=True, references=tuple(given))


def from_screen(day: PublishedDay) -> Screen:
    """Fit a typed day's last indicator. The forecast rests on the typed figures alone."""
    last = day.indicators[-1]
    fit = fit_book(day, last.at)
    forecast = forecast_close(day.indicators, last.at, close_of(day.indicators), is_etp=day.is_etp)
    assert forecast is not None
    return Screen(fit.scenario, forecast, assumptions(fit))


def _check(typed: Indicator, windows: Windows) -> None:
    if not windows.indicators_from <= typed.at < windows.cross_at:
        raise InputError(
            f"there is no closing indicator at {short_time(typed.at)}. They come in the ten minutes before 16:00 "
            "Eastern time, or before 13:00 on an early-close day."
        )
    if typed.reference is None:
        raise InputError("reference is missing.")
    if typed.at < windows.full_from and (typed.near or typed.far):
        raise InputError(f"near and far prices start at {short_time(windows.full_from)}. Check the time.")
    for name in ("near", "bid", "ask"):  # The far price can be anywhere.
        _check_point(typed, name, getattr(typed, name))
    if typed.imbalance and typed.side not in (ImbalanceSide.BUY, ImbalanceSide.SELL):
        raise InputError("an imbalance needs its side, buy or sell.")
    if bool(typed.bid) != bool(typed.ask):
        raise InputError("give both the bid and the ask, or neither.")
    if typed.bid and typed.ask and typed.bid >= typed.ask:
        raise InputError("the bid must be below the ask.")


def _check_point(typed: Indicator, name: str, price: Price | None) -> None:
    if price and typed.reference:
        low, high = sorted((price, typed.reference))
        if high > _SLIPPED_POINT * low and high > DOLLAR:
            raise InputError(
                f"the reference is {dollars(typed.reference)} but {name} is {dollars(price)}. "
                "Check their decimal points."
            )
