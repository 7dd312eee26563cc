"""Everything that has happened, newest first, each with its sentence and clause."""

from collections.abc import Callable, Sequence

from crosslens.core.exchange.explain.caveats import with_caveats, with_mark
from crosslens.core.exchange.model.participants import sender_of
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.model.times import format_time
from crosslens.core.exchange.views.lists import LogEntry
from crosslens.core.exchange.views.view import View
from crosslens.gui.panels.orders import marked
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import Choice, column, label, say
from crosslens.gui.widgets.table import Column, Line, Table

_COLUMNS = (
    Column("Time", "00:00:00.000"),
    Column("Name or id", "A longer name"),
    Column("What happened", wraps=True),
    Column("Rule", "4754(b)(3)(A) †"),
)
_FILTERS: dict[str, Callable[[View], Sequence[LogEntry]]] = {
    "Everything": lambda view: view.log,
    "The exchange and my orders": lambda view: view.own_log,
    "Orders with a name": lambda view: view.named_log,
}


class LogPanel(Panel):
    """The log as a table. A named participant's lines carry the name in place of the order's id."""

    def __init__(self) -> None:
        super().__init__("Log")
        self.table = Table("Log", _COLUMNS)
        self.message = label(role="muted")
        self.message.setContentsMargins(8, 8, 8, 8)
        self.filter = Choice("Which lines", _FILTERS, "chip")
        self.filter.chosen.connect(self.redraw)
        self.controls = self.filter
        self.setLayout(column(self.message, self.table, margin=2))

    def draw(self, frame: Frame) -> None:
        entries = self.filter.value()(frame.view)
        orders = frame.view.orders
        say(self.message, frame.view.why_concealed)

        def line(number: int) -> Line:
            entry = entries[-1 - number]
            refused = entry.reason.kind.is_refusal
            colours = {0: "muted", 2: "bad" if refused else "text" if entry.id else "accent", 3: "muted"}
            place = orders.place_of(entry.id) if entry.id else None
            order = None if place is None else orders.as_sent[place]
            name = sender_of(order) if order else ""
            caveats = caveats_of(entry.reason, frame.view.day.rules)
            cells = (
                format_time(entry.at)[:12],
                name or entry.id or "",
                marked(entry.text, order),
                with_mark(entry.rule, caveats),
            )
            return Line(cells, colours, "raised" if name else "", with_caveats(entry.text, caveats) if caveats else "")

        self.table.show_lines(len(entries), line)
