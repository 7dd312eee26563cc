"""`crosslens board`."""

from argparse import Namespace
from pathlib import Path

from crosslens.core.cli.feed import progress_bar
from crosslens.core.cli.output import print_json, print_table, say, warn
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.indicator import ImbalanceSide
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.times import format_time, parse_time
from crosslens.core.files.disk import write_atomically
from crosslens.core.whatif.board import board_of_file
from crosslens.core.whatif.reports.board import HEADINGS, STARRED, board_csv, row_cells, row_report, whole_dollars


def board(arguments: Namespace) -> None:
    path, output = Path(arguments.file), arguments.output and Path(arguments.output)
    # Reading may take minutes, so what can be refused without it is refused first.
    with located("--at"):
        at = parse_time(arguments.at)
    if output and output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the board is written as CSV, so the name must end in .csv.")
    with progress_bar(path) as progress:
        rows = list(board_of_file(path, at, arguments.top, arguments.all_listings, warn, progress, arguments.choices))
    if output:
        write_atomically(output, board_csv(row_report(*each) for each in rows))
    for row, _ in rows:
        for sentence in row.warnings:
            warn(sentence)
    if arguments.json:
        for each in rows:
            print_json(row_report(*each))
        return
    say(f"The closing indicators at {format_time(at)}. About 9 in 10 closes fall in the forecast's range.\n")
    print_table(HEADINGS, (row_cells(*each, flip_mark="(flipped)") for each in rows), right=range(2, len(HEADINGS)))
    say()
    if any(forecast and forecast.warnings for _, forecast in rows):
        say(f"{STARRED} --json says how.")
    for side in (ImbalanceSide.BUY, ImbalanceSide.SELL):
        values = [row.value or 0 for row, _ in rows if row.indicator and row.indicator.side is side]
        say(f"To {side}: {whole_dollars(sum(values))} in {counted(len(values), 'name')} above.")
