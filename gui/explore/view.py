"""The choice of what the main chart and the side panel show."""

from collections.abc import Sequence
from functools import partial

from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import Layout

_AVERAGES = Layout.SAMPLES | Layout.HISTORY  # The history draws the samples too.


class View(Controller):
    """Turns to a panel, frames the curves, and switches the continuous book and Market View."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._has_samples = False
        session.framed.connect(self._follow_frame)
        session.switched.connect(self._start_afresh)
        panels.tables_button.clicked.connect(self.toggle_tables)
        panels.why.highlighted.connect(panels.picture.highlight)
        panels.book_choice.chosen.connect(lambda: session.show(with_book=panels.book_choice.value()))
        panels.whole_range.toggled.connect(panels.picture.set_whole_range)

    def commands(self) -> Sequence[MenuItem]:
        panels, whole = self._panels, self._panels.whole_range
        return (
            Command("curves", "Show the Picture", self.show_chart, ("Ctrl+0",)),
            Command("orders", "&Orders and Log", self.toggle_tables, ("O",), is_on=panels.tables.isVisible),
            Command("fills", "Who Fills", partial(panels.turn_to, panels.fills), ("X",)),
            Command("why", "&Why This Price", self.call_up_why, ("W",)),
            Command("with_book", "Curves with the Continuous &Book", self.toggle_book, ("B",), is_on=self._with_book),
            Command("whole_range", "Whole Price &Range", whole.toggle, ("A",), is_on=whole.isChecked),
            Command("reframe", "&Zoom to the Cross", panels.picture.reframe, ("F",)),
            Command("market_view", "&Market View", self.toggle_market_view, ("M",), is_on=self._in_market_view),
        )

    def start(self) -> None:
        self._follow_frame()

    def toggle_tables(self) -> None:
        panels = self._panels
        if panels.tables.isVisible():
            panels.call_up(Layout.TABLES, False)
        else:
            panels.turn_to(panels.tables.current or panels.orders)

    def call_up_why(self) -> None:
        """Turn to Why This Price. Where it had to be called up, a second call puts it away."""
        panels, parts = self._panels, Layout.SIDE | Layout.WHY
        if panels.why.isVisible() and panels.called & parts:
            panels.call_up(parts, False)
        else:
            panels.turn_to(panels.why)

    def show_chart(self) -> None:
        """Bring back the picture and the keys, whatever is in the way. A step that withholds it has the book."""
        panels = self._panels
        panels.turn_to(panels.stage.first if self._session.visibility.without_curves else panels.picture)
        panels.rest_focus()

    def toggle_book(self) -> None:
        self._session.show(with_book=not self._with_book())

    def toggle_market_view(self) -> None:
        self._session.show(market_view=not self._in_market_view())

    def _with_book(self) -> bool:
        return self._session.visibility.with_book

    def _in_market_view(self) -> bool:
        return self._session.visibility.market_view

    def _start_afresh(self) -> None:
        """What was called up or chosen for one day must not hide the next one's picture."""
        panels = self._panels
        panels.put_away()
        panels.why.choose("")
        for table in (panels.orders, panels.my_orders):
            table.reset()
        panels.picture.reframe()

    def _follow_frame(self) -> None:
        session, panels = self._session, self._panels
        panels.book_choice.set_value(self._with_book())
        view = session.shown_frame.view
        has_figures = not view.why_concealed and bool(view.indicator or view.cross or view.official_close)
        panels.silence(Layout.INDICATOR, not has_figures)
        panels.silence(Layout.WHY, self._in_market_view())
        has_samples = view.average is not None
        if has_samples != self._has_samples:
            self._has_samples = has_samples
            panels.silence(Layout.SAMPLES, not has_samples)
            if has_samples and panels.stage.current is panels.picture and panels.declared & _AVERAGES is Layout.SAMPLES:
                panels.turn_to(panels.samples)
