"""Getting a close to ask about: from a file, from the generator, or fitted to a real day.

The readers and the simulator are imported when first used, so that importing the API stays quick.
"""

import warnings
from collections.abc import Callable
from decimal import Decimal
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from crosslens.core.api import _arguments as checked
from crosslens.core.api._arguments import FileName, ReadAs, When
from crosslens.core.exchange.model.errors import located
from crosslens.core.exchange.model.numbers import MAX_SHARES, parse_shares
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.library import open_scenario, open_source

_CALLER = 3  # The stack level of a warning: past `warn` and the API's function.


class Day:
    """One symbol's day as a market-data file tells it. It is a handle: its fields are private."""

    def __init__(self, published: PublishedDay) -> None:
        self._published = published

    def __repr__(self) -> str:
        return f"<Day {self._published.symbol}: {len(self._published.indicators):,} indicators>"


def warn(sentence: str) -> None:
    warnings.warn(sentence, stacklevel=_CALLER)


def load(
    source: FileName, *, rules: str | int | None = None, symbol: str | None = None, read_as: ReadAs = None
) -> Scenario:
    """Read a scenario file, an order list or a built-in scenario. The result is a handle: its fields are private."""
    if isinstance(rules, bool) or not isinstance(rules, str | Integral | None):
        raise checked.wrong_type("rules", 'the name of a rule set, such as "2019"', rules)
    name, symbol = checked.file_name("source", source), checked.optional_text("symbol", symbol)
    doubts: list[str] = []
    scenario = open_scenario(
        name, None if rules is None else str(rules), symbol, doubts.append, checked.table_choices("read_as", read_as)
    )
    for sentence in doubts:
        warn(sentence)
    return scenario


def generate(
    preset: str = "typical",
    seed: int = 1,
    *,
    orders: int | None = None,
    price: str | float | None = None,
    spread: str | float | None = None,
    paired: str | int | None = None,
    imbalance: str | int | None = None,
) -> Scenario:
    """Make a realistic, seeded close, as `crosslens generate` does. A sell imbalance is negative."""
    from crosslens.core.market import simulation

    return simulation.generate(
        checked.text("preset", preset),
        checked.whole_number("seed", seed),
        orders=None if orders is None else checked.whole_number("orders", orders),
        price=_amount("price", price, parse_price),
        spread=_amount("spread", spread, parse_price),
        paired=_amount("paired", paired, parse_shares),
        imbalance=_amount("imbalance", imbalance, lambda value: parse_shares(value, least=-MAX_SHARES)),
    )


def list_symbols(market: FileName, *, read_as: ReadAs = None) -> dict[str, Any]:
    """List what a market-data file holds. The result is what `crosslens feed --json` prints."""
    from crosslens.core.files.feeds.reader import survey
    from crosslens.core.files.reports.feed import summary_report

    path = Path(checked.file_name("market", market))
    return summary_report(survey(path, None, checked.table_choices("read_as", read_as)))


def load_day(market: FileName, symbol: str, *, read_as: ReadAs = None) -> Day:
    """Read one symbol's day from a market-data file."""
    source = open_source(checked.file_name("market", market), checked.table_choices("read_as", read_as))
    day = source.day(checked.text("symbol", symbol))
    for sentence in day.warnings:
        warn(f"{market}: {sentence}")
    return Day(day)


def fit(day: Day, *, at: When) -> Scenario:
    """Make a book whose indicator at `at` is the published one, as `crosslens fit` does."""
    from crosslens.core.market.fitting.fit import fit_book

    if not isinstance(day, Day):
        raise checked.wrong_type("day", "a day from load_day()", day)
    fitted = fit_book(day._published, checked.time_of_day("at", at))
    for difference in fitted.differences:
        warn(f"the fit is not exact: {difference}")
    return fitted.scenario


def opened(scenario: object) -> Scenario | PublishedDay:
    """What stands behind either kind of handle."""
    if isinstance(scenario, Day):
        return scenario._published
    if not isinstance(scenario, Scenario):
        raise checked.wrong_type("scenario", "a scenario from load(), or a day from load_day()", scenario)
    return scenario


def _amount(name: str, value: object, parse: Callable[[object], int]) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        raise checked.wrong_type(name, "a number or text", value)
    with located(name):
        return parse(value if isinstance(value, str) else Decimal(str(value)))
