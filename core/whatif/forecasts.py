"""Forecasts for whatever a user names: each symbol of a market-data file, or a scenario."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.published import PublishedDay, but_for_listing, close_of, listing_cautions
from crosslens.core.exchange.model.scenario import Origin, Scenario, Security
from crosslens.core.exchange.model.times import Time, format_time
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import PUBLIC
from crosslens.core.files.feeds.every_symbol import read_every_symbol
from crosslens.core.files.feeds.source import Progress
from crosslens.core.files.feeds.summary import some_of
from crosslens.core.files.library import Kind, Opened, open_source
from crosslens.core.files.reports.run import price_text
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.market.forecast import Forecast, forecast_close

_Warn = Callable[[str], None]


class _Day(NamedTuple):
    symbol: str
    indicators: Sequence[Indicator]
    close: Time
    is_etp: bool
    listed_on: str | None


def forecast_file(
    source: str | Path,
    at: Time,
    until: Time | None = None,
    symbol: str | None = None,
    warn: _Warn = lambda sentence: None,
    progress: Progress | None = None,
    choices: Choices = NO_CHOICES,
) -> dict[str, Forecast]:
    """Forecast each symbol's close, or its near price at `until`. `warn` is told of those with nothing to go on."""
    opened = open_source(source, choices)
    is_market = opened.kind is Kind.MARKET_DATA
    days = _published(opened, symbol, warn, progress) if is_market else _played(opened, symbol, warn)
    return _forecasts(source, days, at, until, warn)


def forecast_day(day: Scenario | PublishedDay, at: Time, until: Time | None, warn: _Warn) -> dict[str, Forecast]:
    """As `forecast_file`, for a scenario or a real day that is already read."""
    if isinstance(day, Scenario):
        return _forecasts(day.symbol, _indicators_of(day.symbol, day, warn), at, until, warn)
    return _forecasts(day.symbol, [_real(day)], at, until, warn)


def _forecasts(
    source: str | Path, days: Iterable[_Day], at: Time, until: Time | None, warn: _Warn
) -> dict[str, Forecast]:
    # Reading `days` may take minutes, so this is refused first.
    if until is not None and until < at:
        raise InputError(f"the time to forecast, {format_time(until)}, is earlier than {format_time(at)}.")
    found = {day.symbol: _forecast(day, at, until) for day in days}
    forecasts = {name: forecast for name, forecast in found.items() if forecast}
    lack = f"no closing indicator with a price by {format_time(at)}"
    if not forecasts:
        raise InputError(f"{source}: it has {lack}, so there is nothing to forecast from.")
    if missing := found.keys() - forecasts.keys():
        warn(f"{source}: left out {some_of(missing)}, with {lack}.")
    return forecasts


def _forecast(day: _Day, at: Time, until: Time | None) -> Forecast | None:
    found = forecast_close(day.indicators, at, day.close, until, is_etp=day.is_etp)
    return found and replace(found, warnings=(*listing_cautions("It", day.listed_on), *found.warnings))


def forecast_report(symbol: str, forecast: Forecast) -> dict[str, Any]:
    """One line of `crosslens forecast --json`."""
    prices = {name: price_text(getattr(forecast, name)) for name in ("low", "median", "high")}
    return {"symbol": symbol, **prices, "assumed": list(forecast.assumed), "warnings": list(forecast.warnings)}


def _real(day: PublishedDay) -> _Day:
    return _Day(day.symbol, day.indicators, close_of(day.indicators), day.is_etp, day.listed_on)


def _published(source: Opened, symbol: str | None, warn: _Warn, progress: Progress | None) -> Iterator[_Day]:
    if symbol is not None:
        yield _real(source.day(symbol, but_for_listing(warn), progress))
        return
    path = source.path
    market = read_every_symbol(path, progress, source.choices)
    for sentence in market.warnings:
        warn(f"{path}: {sentence}")
    if market.lacks_quotes and market.symbols:
        warn(f"{path}: its quotes are not used. Name one symbol to rebuild that symbol's quote from the orders.")
    for name in market.symbols:
        yield _real(market.day(name))


def _played(source: Opened, symbol: str | None, warn: _Warn) -> Iterator[_Day]:
    scenario = source.scenario(symbol=symbol, warn=warn)
    if symbol is not None and symbol.strip().upper() != scenario.symbol.upper():
        raise InputError(f"{source.name}: its symbol is {scenario.symbol}, not {symbol}.")
    yield from _indicators_of(source.name, scenario, warn)


def _indicators_of(source: str | Path, scenario: Scenario, warn: _Warn) -> Iterator[_Day]:
    if scenario.origin is Origin.WRITTEN:
        warn(f"{source}: the forecast says how real closes go on from such indicators, not how this scenario does.")
    whole_day = View(Snapshot(play(scenario), scenario.close), PUBLIC)
    is_etp = scenario.security is Security.ETP
    yield _Day(scenario.symbol, whole_day.indicator_history, scenario.close, is_etp, scenario.listed_on)
