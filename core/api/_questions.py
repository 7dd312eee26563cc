"""What can be asked of a close. Each answer is plain data, the same as the command's JSON.

The analyses are imported when first used, so that importing the API stays quick.
"""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crosslens.core.api import _arguments as checked
from crosslens.core.api._arguments import FileName, ReadAs, When
from crosslens.core.api._sources import Day, opened, warn
from crosslens.core.api._strategy import Strategy, check_strategy, play_strategy
from crosslens.core.exchange import engine as exchange
from crosslens.core.exchange.model.errors import InputError, located, quoted, suggestion
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.reports.run import run_report

if TYPE_CHECKING:
    from crosslens.core.whatif.must_fill import Charge
    from crosslens.core.whatif.question import Question


def run(scenario: Scenario | Day) -> dict[str, Any]:
    """Play a scenario to its end, as `crosslens run --json` does. For a real day, give what was published."""
    found = opened(scenario)
    if isinstance(found, PublishedDay):
        from crosslens.core.files.reports.feed import day_report

        return day_report(found)
    return run_report(exchange.play(found))


def what_if(
    scenario: Scenario | Day,
    orders: str | Iterable[str],
    *,
    at: When,
    react: bool | None = None,
    hindsight: bool = True,
    must_fill: bool | str = False,
) -> dict[str, Any]:
    """Try one or more orders such as "buy 200k MOC". The result is what `crosslens whatif --json` prints.

    `expected` has the figures with the market's reaction. Unless `react` says, a written scenario has none.
    Without `hindsight`, nothing of a real day after `at` is read. `must_fill` is True or a charge such as "30 bp".
    """
    from crosslens.core.whatif.assessment import assess
    from crosslens.core.whatif.reports.whatif import assessment_report

    react, charge = checked.switch("react", react), _charge(must_fill)
    question = _question(scenario, checked.texts("orders", orders), at, hindsight)
    return assessment_report(replace(assess(question.scenario, question.orders, react), charge=charge))


def sweep(
    scenario: Scenario | Day,
    order: str,
    *,
    by: str,
    at: When,
    react: bool | None = None,
    hindsight: bool = True,
    must_fill: bool | str = False,
) -> dict[str, Any]:
    """Vary an order's "size", "limit" or "time". The result is what `crosslens sweep --json` prints."""
    from crosslens.core.whatif.expected_sweeps import assess_sweep
    from crosslens.core.whatif.reports.sweep import sweep_report
    from crosslens.core.whatif.sweeps import Variable

    react, variables = checked.switch("react", react), [each.value for each in Variable]
    if checked.text("by", by).lower() not in variables:
        raise InputError(f"by: {quoted(by)} cannot be swept. {suggestion(by, variables)}")
    charge, question = _charge(must_fill), _question(scenario, [checked.text("order", order)], at, hindsight)
    swept = assess_sweep(question.scenario, question.orders[0], Variable(by.lower()), react=react)
    return sweep_report(swept, exact_only=react is False, charge=charge)


def forecast(
    source: Scenario | Day | FileName,
    *,
    at: When,
    until: When | None = None,
    symbol: str | None = None,
    read_as: ReadAs = None,
) -> list[dict[str, Any]]:
    """Estimate the close of a scenario, a day or each symbol of a file. The items are `forecast --json`'s lines."""
    from crosslens.core.whatif.forecasts import forecast_day, forecast_file, forecast_report

    time, symbol = checked.time_of_day("at", at), checked.optional_text("symbol", symbol)
    end = None if until is None else checked.time_of_day("until", until)
    choices = checked.table_choices("read_as", read_as)
    if isinstance(source, str | PathLike):
        found = forecast_file(checked.file_name("source", source), time, end, symbol, warn, None, choices)
    elif not isinstance(source, Scenario | Day):
        raise checked.wrong_type("source", "a scenario, a day or a file name", source)
    elif symbol is not None:
        raise InputError("symbol: it chooses among those of a file, and a scenario or a day has only one.")
    else:
        found = forecast_day(opened(source), time, end, warn)
    return [forecast_report(name, each) for name, each in found.items()]


def basket(
    orders: FileName,
    market: FileName,
    *,
    at: When,
    read_as: ReadAs = None,
    read_market_as: ReadAs = None,
    hindsight: bool = True,
    must_fill: bool | str = False,
) -> dict[str, Any]:
    """Price an order list on a market-data file. The result is what `crosslens basket --json` prints."""
    from crosslens.core.whatif.basket import basket_charge
    from crosslens.core.whatif.basket_files import basket_of_files
    from crosslens.core.whatif.reports.basket import basket_report

    paths = Path(checked.file_name("orders", orders)), Path(checked.file_name("market", market))
    choices = checked.table_choices("read_as", read_as), checked.table_choices("read_market_as", read_market_as)
    charge, time = basket_charge(_charge(must_fill)), checked.time_of_day("at", at)
    priced = basket_of_files(*paths, time, None, *choices, hindsight=_hindsight(hindsight))
    return basket_report(replace(priced, charge=charge))


def review(
    fills: FileName, market: FileName, *, read_as: ReadAs = None, read_market_as: ReadAs = None
) -> dict[str, Any]:
    """Take a list of fills out of the day's real closes. The result is what `crosslens review --json` prints."""
    from crosslens.core.whatif.reports.review import review_report
    from crosslens.core.whatif.review_files import review_of_files

    paths = Path(checked.file_name("fills", fills)), Path(checked.file_name("market", market))
    choices = checked.table_choices("read_as", read_as), checked.table_choices("read_market_as", read_market_as)
    return review_report(review_of_files(*paths, *choices))


def play(scenario: Scenario | Day, strategy: Strategy, *, react: bool | None = None) -> dict[str, Any]:
    """Play one close, calling `strategy` with a Moment at each closing indicator.

    It returns None, an order such as "buy 500 LOC 10.02", "cancel ID", or a list of those.
    """
    from crosslens.core.whatif.question import ask

    found = opened(scenario)
    check_strategy(strategy)
    if isinstance(found, PublishedDay):
        first = next((each.at for each in found.indicators if each.cross is Auction.CLOSE), None)
        if first is None:
            raise InputError(f"{found.symbol} has no closing indicators, so there is no close to play.")
        found = ask(found, (), first).scenario
    return play_strategy(found, strategy, checked.switch("react", react))


def _question(scenario: object, texts: list[str], at: object, hindsight: object) -> "Question":
    from crosslens.core.whatif.question import ask

    if not texts:
        raise InputError('there is no order to try. Give one such as "buy 200k MOC".')
    time = checked.time_of_day("at", at)
    return ask(opened(scenario), texts, time, hindsight=_hindsight(hindsight))


def _hindsight(given: object) -> bool:
    return checked.switch("hindsight", given) is not False


def _charge(must_fill: object) -> "Charge | None":
    from crosslens.core.whatif.must_fill import DEFAULT, parse_charge

    if isinstance(must_fill, str):
        with located("must_fill"):
            return parse_charge(must_fill)
    return DEFAULT if checked.switch("must_fill", must_fill) else None
