"""`crosslens export`, for the endings that need no drawing."""

from argparse import Namespace
from pathlib import Path

from crosslens.core.cli.output import warn
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.times import Time, parse_time
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.library import open_scenario
from crosslens.core.files.reports.csv_tables import journal_csv


def export_time(arguments: Namespace) -> Time | None:
    with located("--at"):
        return None if arguments.at is None else parse_time(arguments.at)


def export(arguments: Namespace) -> None:
    until = export_time(arguments)
    if Path(arguments.output).suffix.lower() in (".html", ".htm"):
        write_atomically(Path(arguments.output), _web_page(arguments, until))
        return
    journal = play(open_scenario(arguments.file, arguments.rules, arguments.symbol, warn, arguments.choices))
    export_data(journal, Path(arguments.output), arguments.table, until)


def export_data(journal: Journal, path: Path, table: str = "indicators", until: Time | None = None) -> None:
    """By the ending of `path`: a table as CSV, or the day as an ITCH feed."""
    ending = path.suffix.lower()
    if ending == ".csv":
        write_atomically(path, journal_csv(journal, table, until))
    elif ending == ".itch":
        from crosslens.core.files.feeds.itch_export import encode_itch

        write_atomically(path, encode_itch(journal, until))
    else:
        raise InputError(f"{path}: the name must end in .png, .svg, .pdf, .html, .csv or .itch.")


def _web_page(arguments: Namespace, at: Time | None) -> bytes:
    # Imported late, as every start of the window loads this module.
    from crosslens.core.teaching.takehome.lesson_page import course_html, lesson_html, lessons_named

    if lessons := lessons_named(arguments.file, arguments.rules):
        return course_html(lessons)
    return lesson_html(open_scenario(arguments.file, arguments.rules, arguments.symbol, warn, arguments.choices), at)
