"""`crosslens review`."""

from argparse import Namespace
from pathlib import Path

from crosslens.core.cli.feed import progress_bar
from crosslens.core.cli.output import print_json, print_table, say, warn
from crosslens.core.files.disk import write_atomically
from crosslens.core.whatif.reports import review as words
from crosslens.core.whatif.reports.review_page import check_export_name, review_file
from crosslens.core.whatif.review import Review
from crosslens.core.whatif.review_files import review_of_files

# With more names, their alternatives are left to the page, the CSV and the JSON.
_MOST_COMPARED = 3


def review(arguments: Namespace) -> None:
    output = None if arguments.output is None else Path(arguments.output)
    if output:
        check_export_name(output)
    with progress_bar(market := Path(arguments.market)) as progress:
        result = review_of_files(Path(arguments.file), market, arguments.choices, arguments.market_choices, progress)
    own = (f"{name.symbol}: {sentence}" for name in result.names for sentence in name.warnings)
    for sentence in (*result.warnings, *own, *words.missing_words(result)):
        warn(sentence)
    if output:
        write_atomically(output, review_file(result, output))
    if arguments.json:
        print_json(words.review_report(result))
    else:
        _print_review(result)


def _print_review(result: Review) -> None:
    say(f"{words.headline(result)}.")
    if result.names:
        say()
        rows = [*map(words.name_cells, result.names), words.total_cells(result)]
        print_table(words.NAME_HEADINGS, rows, range(2, len(words.NAME_HEADINGS)))
        say("\n".join(["", *words.total_notes(result)]))
    if len(result.names) > _MOST_COMPARED:
        say("For what other orders would have done, add -o review.html or --json.")
    elif compared := [name for name in result.names if name.alternatives]:
        rows = [(name.symbol, *words.alternative_cells(each)) for name in compared for each in name.alternatives]
        say()
        print_table(("Symbol", *words.ALTERNATIVE_HEADINGS), rows, range(2, len(rows[0])))
        say(f"\n{words.ON_ALTERNATIVES}")
    if result.set_apart:
        say()
        print_table(words.SET_APART_HEADINGS, map(words.set_apart_cells, result.set_apart), [0])
