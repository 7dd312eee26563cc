"""`crosslens feed` and `crosslens fit`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crosslens.core.cli.output import print_json, print_table, say, warn
from crosslens.core.cli.run import print_indicators
from crosslens.core.exchange.journal.published import why_these_rules
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import format_time, parse_time
from crosslens.core.files.feeds.reader import survey
from crosslens.core.files.feeds.source import Progress
from crosslens.core.files.feeds.summary import FeedSummary, SymbolRow, some_of
from crosslens.core.files.library import open_source
from crosslens.core.files.reports.feed import day_report, state_report, summary_report
from crosslens.core.files.scenarios.file import save_scenario
from crosslens.core.files.tables.choices import Choices
from crosslens.core.market.fitting.fit import fit_book


def feed(arguments: Namespace) -> None:
    path = Path(arguments.file)
    if arguments.symbol is None:
        with progress_bar(path) as progress:
            summary = survey(path, progress, arguments.choices)
        _warn_of(path, *filter(None, [summary.lack]), *summary.warnings)
        if arguments.json:
            print_json(summary_report(summary))
        else:
            _print_summary(summary)
        return
    day = _read(path, arguments.symbol, arguments.choices)
    if not day.indicators:
        _warn_of(path, f"it has no imbalance indicators for {day.symbol}.")
    if arguments.json:
        print_json(day_report(day))
    else:
        _print_day(day)
        _say_why_these_rules(day)


def fit(arguments: Namespace) -> None:
    path, output = Path(arguments.file), Path(arguments.output)
    # Reading may take minutes, so what can be refused without it is refused first.
    with located("--at"):
        at = parse_time(arguments.at)
    if output.suffix.lower() not in (".toml", ".json"):
        raise InputError(f"{output}: a scenario file's name must end in .toml or .json.")
    day = _read(path, arguments.symbol, arguments.choices)
    with located(str(path)):
        fitted = fit_book(day, at)
    save_scenario(fitted.scenario, output)
    say(f"Wrote {output}: one of many books that fit this published indicator.")
    print_indicators([fitted.indicator])
    _say_why_these_rules(day)
    for difference in fitted.differences:
        warn(f"the fit is not exact: {difference}")


def _say_why_these_rules(day: PublishedDay) -> None:
    if why := why_these_rules(day):
        say(why)


def _read(path: Path, symbol: str, choices: Choices) -> PublishedDay:
    with progress_bar(path) as progress:
        return open_source(path, choices).day(symbol, warn, progress)


@contextmanager
def progress_bar(path: Path) -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    style = "{desc} {percentage:3.0f}%|{bar}| {remaining} left"
    with tqdm(total=1.0, desc="Reading", bar_format=style, leave=False, file=sys.stderr) as bar:
        yield lambda fraction: bar.update(fraction - bar.n)


def _warn_of(path: Path, *sentences: str) -> None:
    for sentence in sentences:
        warn(f"{path}: {sentence}")


def _print_summary(summary: FeedSummary) -> None:
    say(f"{summary.kind}: {counted(len(summary.symbols) + len(summary.others), 'symbol')}")
    if summary.symbols:
        header = (
            "Symbol",
            "Indicators",
            "Largest imbalance",
            "Side",
            "In dollars",
            "Paired then",
            "Over paired",
            "Cross",
        )
        print_table(header, map(_cells, summary.ranked), right=(1, 2, 4, 5, 6))
    if summary.others:
        say(f"With no indicator or cross: {some_of(summary.others)}")


def _cells(row: SymbolRow) -> tuple[object, ...]:
    peak = row.peak
    figures = peak.imbalance, peak.side, peak.dollars, peak.paired, peak.over_paired_text, peak.cross
    return row.symbol, row.indicators, *(figures if row.indicators else [None] * len(figures))


def _print_day(day: PublishedDay) -> None:
    say(f"{day.symbol}, as published: {counted(len(day.indicators), 'indicator')}")
    if day.indicators:
        print_indicators(list(day.indicators))
    if day.halts:
        headings = ("Time", "State", "Reference", "Lower collar", "Upper collar", "Extensions")
        print_table(headings, [tuple(state_report(each).values()) for each in day.halts], right=(2, 3, 4, 5))
    for change in day.short_sale_test:
        say(f"Short-sale price test at {format_time(change.at)}: {change.state.replace('_', ' ')}.")
    for each in day.prints:
        near = day.last_near_before(each)
        against = f" The last near price was {dollars(near)}." if near else ""
        result = f"{counted(each.shares, 'share')} at {dollars(each.price)}"
        say(f"Cross ({each.cross}) at {format_time(each.at)}: {result}.{against}")
    if not day.prints:
        say("The file has no cross that traded.")
