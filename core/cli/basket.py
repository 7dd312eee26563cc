"""`crosslens basket`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from crosslens.core.cli.feed import progress_bar
from crosslens.core.cli.output import print_json, print_table, say, warn
from crosslens.core.cli.whatif import read_charge
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.disk import write_atomically
from crosslens.core.whatif.basket import Basket, basket_charge
from crosslens.core.whatif.basket_files import basket_of_files
from crosslens.core.whatif.reports.basket import (
    basket_csv,
    basket_report,
    headings,
    name_warnings,
    total_cells,
    total_notes,
)


def basket(arguments: Namespace) -> None:
    with located("--at"):
        at = parse_time(arguments.at)
    output = None if arguments.output is None else Path(arguments.output)
    # A basket takes a while, so the name is checked first.
    if output and output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the name must end in .csv.")
    charge = basket_charge(read_charge(arguments))
    with progress_bar(Path(arguments.market)) as progress:
        files = Path(arguments.file), Path(arguments.market)
        result = basket_of_files(
            *files, at, progress, arguments.choices, arguments.market_choices, hindsight=arguments.hindsight
        )
    result = replace(result, charge=charge)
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
    columns = headings(result.charge)
    rows = [[heading.text(name) for heading in columns] for name in result.names]
    right = [place for place, heading in enumerate(columns) if heading.figures]
    print_table([heading.title for heading in columns], [*rows, total_cells(result)], right)
    say()
    for each in result.missing:
        say(f"{each.symbol} has no figures: {each.reason}")
    for sentence in total_notes(result):
        say(sentence)
