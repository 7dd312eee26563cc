"""Every symbol of a market-data file at one time."""

from pathlib import Path
from typing import Any

from crosslens.core.api import _arguments as checked
from crosslens.core.api._arguments import FileName, ReadAs, When
from crosslens.core.api._sources import warn


def board(
    market: FileName, *, at: When, top: int | None = None, all_listings: bool = False, read_as: ReadAs = None
) -> list[dict[str, Any]]:
    """Rank the symbols by their closing imbalance in dollars. The items are `crosslens board --json`'s lines.

    Stocks that are known to be listed on another market are left out, unless `all_listings` is true.
    """
    from crosslens.core.whatif.board import board_of_file
    from crosslens.core.whatif.reports.board import row_report

    doubts: list[str] = []
    rows = board_of_file(
        Path(checked.file_name("market", market)),
        checked.time_of_day("at", at),
        None if top is None else checked.whole_number("top", top),
        bool(checked.switch("all_listings", all_listings)),
        doubts.append,
        choices=checked.table_choices("read_as", read_as),
    )
    for sentence in doubts:
        warn(sentence)
    return [row_report(*each) for each in rows]
