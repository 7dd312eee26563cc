"""Events and bookmarks as rows of text."""

from collections.abc import Sequence

import numpy as np

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import EVENT, STATUS, UNCHANGED
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.lesson import Bookmark
from crosslens.core.exchange.model.orders import Order, Status
from crosslens.core.exchange.model.scenario import Scenario, unused_id
from crosslens.core.exchange.model.times import Time, format_time
from crosslens.core.files.scenarios.events import EVENT_FIELDS, read_event, write_event
from crosslens.core.files.scenarios.fields import read_table
from crosslens.core.files.scenarios.tables import BOOKMARK
from crosslens.gui.teach.editor.grid import Cells, EditGrid
from crosslens.gui.widgets.table import Column

_COLUMNS = {
    "at": Column("Time", "00:00:00.000"),
    "do": Column("Event", "away_quote"),
    "id": Column("Id", "buyer-0000"),
    "side": Column("Side", "sell"),
    "type": Column("Type", "MARKET"),
    "shares": Column("Shares", "00000000", True),
    "price": Column("Price", "0000.00", True),
}
_HINT = (
    f"Double-click a cell, or just type. Events: {', '.join(EVENT_FIELDS)}. "
    "Other keys go in More, like: display=0 tif=extended, or bid=10.00 ask=10.02."
)


def event_grid(scenario: Scenario, playhead: Time) -> EditGrid[Event]:
    def fresh() -> Cells:
        taken = {each.id for each in grid.items() if isinstance(each, Order)}
        return (format_time(playhead), "order", unused_id(taken, "o"), "buy", "MOC", "100", "", "")

    columns = (*_COLUMNS.values(), Column("More", "direction=up lower_band=0.00"))
    grid: EditGrid[Event] = EditGrid("Events", columns, scenario.events, _cells_of, _read, fresh, _HINT, _duplicate_ids)
    return grid


def bookmark_grid(scenario: Scenario, playhead: Time) -> EditGrid[Bookmark]:
    return EditGrid(
        "Bookmarks",
        (Column("Time", "00:00:00.000"), Column("Name")),
        scenario.bookmarks,
        lambda mark: (format_time(mark.at), mark.name),
        lambda cells: Bookmark(**read_table({"at": cells[0], "name": cells[1]}, BOOKMARK)),
        lambda: (format_time(playhead), "New bookmark"),
        "Bookmarks show as flags on the timeline, and in the Play menu.",
    )


def _cells_of(event: Event) -> Cells:
    table = write_event(event)
    named = [str(table.pop(key, "")) for key in _COLUMNS]
    return (*named, " ".join(f"{key}={str(value).lower() if value is True else value}" for key, value in table.items()))


def _read(cells: Cells) -> Event:
    *named, more = cells
    table = {key: text for key, text in zip(_COLUMNS, named, strict=True) if text}
    # What is left in the columns from an order must not stop it from becoming, say, a halt.
    allowed = EVENT_FIELDS.get(table.get("do", "").lower(), _COLUMNS)
    table = {key: text for key, text in table.items() if key in allowed}
    for pair in more.replace(" =", "=").replace("= ", "=").split():
        key, equals, value = pair.rstrip(",").partition("=")
        if not equals:
            raise InputError(f"{quoted(pair)} in More is not key=value, such as display=0.")
        table[key] = value
    return read_event(table)


def _duplicate_ids(rows: Sequence[object]) -> dict[int, str]:
    first: dict[str, int] = {}
    orders = ((number, each.id) for number, each in enumerate(rows) if isinstance(each, Order) and each.id)
    return {
        number: f"Another order has the id {quoted(name)}."
        for number, name in orders
        if first.setdefault(name, number) != number
    }


def turned_away(journal: Journal) -> dict[int, str]:
    """What the exchange rejects or refuses, by the `id()` of the event."""
    events, log, found = journal.scenario.events, journal.record.log, {}
    for row in np.flatnonzero(np.isin(log[:, STATUS], (Status.REJECTED, UNCHANGED)) & (log[:, EVENT] >= 0)).tolist():
        entry, rejected = journal.entry(row), log[row, STATUS] == Status.REJECTED
        at_that_time = events[journal.scenario.count_until(entry.at - 1) : journal.scenario.count_until(entry.at)]
        for event in at_that_time:
            if getattr(event, "id", None) == entry.id and isinstance(event, Order) == rejected:
                found[id(event)] = entry.text
    return found
