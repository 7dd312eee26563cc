"""`crosslens basket`."""

import os
from argparse import Namespace
from pathlib import Path

from crosslens.core.cli.feed import progress_bar
from crosslens.core.cli.output import print_json, print_table, say, warn
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.disk import write_atomically
from crosslens.core.whatif.basket import Basket
from crosslens.core.whatif.basket_files import basket_of_files
from crosslens.core.whatif.reports.basket import (
    HEADINGS,
    basket_csv,
    basket_report,
    name_warnings,
    total_cells,
    total_notes,
)

_MOST_PROCESSES = 8


def basket(arguments: Namespace) -> None:
    with located("--at"):
        at = parse_time(arguments.at)
    output = None if arguments.output is None else Path(arguments.output)
    # A basket takes a while, so the name is checked first.
    if output and output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the name must end in .csv.")
    processes = min(os.cpu_count() or 1, _MOST_PROCESSES)
    with progress_bar(Path(arguments.market)) as progress:
        files = Path(arguments.file), Path(arguments.market)
        result = basket_of_files(*files, at, progress, processes, arguments.choices, arguments.market_choices)
    for sentence in result.warnings:
        warn(sentence)
    for name in result.names:
        for sentence in name_warnings(name):
            warn(f"{name.symbol}: {sentence}")
    if arguments.json:
        for each in result.missing:
            warn(f"{each.symbol} has no figures: {each.reason}")
        print_json(basket_report(result))
    else:
        _print_basket(result)
    if output:
        write_atomically(output, basket_csv(result))


def _print_basket(result: Basket) -> None:
    rows = [[heading.text(name) for heading in HEADINGS] for name in result.names]
    right = [place for place, heading in enumerate(HEADINGS) if heading.figures]
    print_table([heading.title for heading in HEADINGS], [*rows, total_cells(result)], right)
    say()
    for each in result.missing:
        say(f"{each.symbol} has no figures: {each.reason}")
    for sentence in total_notes(result):
        say(sentence)
