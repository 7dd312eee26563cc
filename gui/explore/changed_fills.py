"""The list of every order whose fill differs between two versions of a day."""

from collections.abc import Sequence

from crosslens.core.exchange.model.participants import sender_of
from crosslens.core.whatif.before_and_after import ChangedFill
from crosslens.gui.widgets.basics import column, holder, label
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.themed import Themed


class ChangedFills(Dialog):
    def __init__(self, parent: Themed, summary: str, changed: Sequence[ChangedFill], headings: tuple[str, str]) -> None:
        super().__init__(parent, "Changed fills")
        figures = (Column(title, "+00,000,000", figures=True) for title in (*headings, "Change"))
        self.table = Table("Changed fills", (Column("Name or id", "A fairly long name"), Column("Order"), *figures))
        self.table.show_lines(len(changed), lambda place: _line(changed[place]))
        card = holder(column(self.table, margin=6), "card")
        self.lay_out(label(summary, "strong", wrap=True), card, buttons=[], size=(720, 420), close="Close")


def _line(fill: ChangedFill) -> Line:
    order, change = fill.order, f"{fill.after - fill.before:+,}".replace("-", "−")
    cells = (sender_of(order) or order.id, str(order), f"{fill.before:,}", f"{fill.after:,}", change)
    return Line(cells, {1: order.side.word, 2: "muted"}, "raised" if order.mine else "")
