"""`crosslens forecast`."""

from argparse import Namespace
from collections import Counter, defaultdict
from pathlib import Path

from crosslens.core.cli.feed import progress_bar
from crosslens.core.cli.output import print_json, print_table, say, warn
from crosslens.core.exchange.model.errors import located
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import format_time, parse_time
from crosslens.core.files.feeds.summary import some_of
from crosslens.core.market.forecast import Forecast
from crosslens.core.whatif.forecasts import forecast_file, forecast_report


def forecast(arguments: Namespace) -> None:
    with located("--at"):
        at = parse_time(arguments.at)
    with located("--until"):
        until = None if arguments.until is None else parse_time(arguments.until)
    with progress_bar(Path(arguments.file)) as progress:
        forecasts = forecast_file(arguments.file, at, until, arguments.symbol, warn, progress, arguments.choices)
    _warn_of_doubts(forecasts)
    if arguments.json:
        for symbol, each in forecasts.items():
            print_json(forecast_report(symbol, each))
        return
    target = "close" if until is None else f"near price at {format_time(until)}"
    say(f"The {target}, estimated at {format_time(at)}. About 9 in 10 fall from Low to High.\n")
    rows = (
        (symbol, *map(dollars, each.in_ticks()), "see warning" if each.warnings else "")
        for symbol, each in forecasts.items()
    )
    print_table(("Symbol", "Low", "Median", "High", ""), rows, right=(1, 2, 3))
    if assumed := Counter(sentence for each in forecasts.values() for sentence in each.assumed):
        say()
    for sentence, count in assumed.items():
        say(sentence if count == len(forecasts) else f"{sentence} ({counted(count, 'symbol')})")


def _warn_of_doubts(forecasts: dict[str, Forecast]) -> None:
    """Give each warning once, with the symbols that it is about."""
    about = defaultdict(list)
    for symbol, each in forecasts.items():
        for sentence in each.warnings:
            about[sentence].append(symbol)
    for sentence, symbols in about.items():
        warn(f"{some_of(symbols)}. {sentence}")
