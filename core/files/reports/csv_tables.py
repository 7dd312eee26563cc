"""Tables as CSV that a spreadsheet can open safely."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.published import prints_of
from crosslens.core.exchange.model.times import Time
from crosslens.core.files.reports.run import log_report, orders_report

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_ORDER_COLUMNS = (
    "id",
    "at",
    "side",
    "type",
    "shares",
    "limit",
    "working_price",
    "status",
    "filled",
    "average_price",
    "reason",
    "rule",
)
_LOG_COLUMNS = ("at", "id", "text", "rule")


def encode_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    data = text.getvalue()
    # Excel reads UTF-8 only behind a BOM, which other readers would rather not meet.
    return data.encode("utf-8" if data.isascii() else "utf-8-sig")


def encode_records(records: Sequence[Mapping[str, object]], columns: Sequence[str]) -> bytes:
    return encode_csv([columns, *([record[column] for column in columns] for record in records)])


def journal_csv(journal: Journal, table: str, until: Time | None = None) -> bytes:
    """The `indicators`, the `orders` or the `log`, as it stands at `until`."""
    if table == "orders":
        return encode_records(
            [row | {"working_price": row["price"]} for row in orders_report(journal, until)], _ORDER_COLUMNS
        )
    if table == "log":
        return encode_records(log_report(journal, until), _LOG_COLUMNS)
    from crosslens.core.files.feeds.indicator_csv import indicator_rows

    indicators = [each for each in journal.record.all_indicators if until is None or each.at <= until]
    prints = [each for each in prints_of(journal) if until is None or each.at <= until]
    return encode_csv(indicator_rows(journal.scenario.symbol, indicators, prints))


def _inert(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from taking text for a formula."""
    if isinstance(cell, str) and not _NUMBER.fullmatch(cell):
        return "'" + cell if cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(tuple("\t\r")) else cell
    return cell
