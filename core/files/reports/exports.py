"""The exports that need no drawing."""

from pathlib import Path

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import Time
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.reports.csv_tables import journal_csv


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
