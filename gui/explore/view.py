"""The choice of what the main chart and the side panel show."""

from collections.abc import Sequence
from functools import partial

from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels


class View(Controller):
    """Turns to a panel, frames the curves, and switches the continuous book and Market View."""

    def __init__(self, session: Session, panels: Panels) -> None:
        super().__init__(session, panels)
        self._has_samples = False
        session.framed.connect(self._follow_frame)
        session.opened.connect(self._start_afresh)
        panels.why.highlighted.connect(panels.curves.highlight)
        panels.book_choice.chosen.connect(lambda: session.show(with_book=panels.book_choice.value()))
        panels.whole_range.toggled.connect(panels.curves.set_whole_range)

    def commands(self) -> Sequence[MenuItem]:
        panels, whole = self._panels, self._panels.whole_range
        group, curves, call_up = Group.VIEW_PANELS, Group.VIEW_CURVES, panels.call_up
        return (
            Command("curves", "Supply and &Demand", group, self.show_chart, ("Ctrl+0",)),
            Command("orders", "&Orders", group, partial(call_up, panels.orders), ("O",)),
            Command("fills", "The Cross in &Slow Motion", group, partial(call_up, panels.fills), ("X",)),
            Command("why", "&Why This Price", group, self.call_up_why, ("W",)),
            Command(
                "with_book", "Curves with the Continuous &Book", curves, self.toggle_book, ("B",), is_on=self._with_book
            ),
            Command("whole_range", "Whole Price &Range", curves, whole.toggle, ("A",), is_on=whole.isChecked),
            Command("reframe", "&Frame the Crossing", curves, panels.curves.reframe, ("F",)),
            Command("market_view", "&Market View", curves, self.toggle_market_view, ("M",), is_on=self._in_market_view),
        )

    def start(self) -> None:
        self._follow_frame()

    def call_up_why(self) -> None:
        """Turn to Why This Price. In presenter mode, a second call puts it away."""
        panels = self._panels
        if not (panels.arrangement.presenting and panels.why.isVisible()):
            panels.call_up(panels.why)
            return
        if panels.side.offers(panels.open_orders):
            panels.side.turn_to(panels.open_orders)
        panels.arrange(why=False)

    def show_chart(self) -> None:
        """Bring back the chart and the keys, whatever is in the way. A step that withholds it has the book."""
        panels = self._panels
        panels.call_up(panels.slide if self._session.visibility.without_curves else panels.curves)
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
        """What was called up for one scenario must not hide the next one's chart."""
        if self._panels.arrangement.presenting:
            self._panels.put_away()

    def _follow_frame(self) -> None:
        session, panels = self._session, self._panels
        panels.book_choice.set_value(self._with_book())
        has_samples = session.frame.view.average is not None
        if has_samples != self._has_samples:
            self._has_samples = has_samples
            panels.stage.offer(panels.samples, has_samples)
            if has_samples and panels.stage.current is panels.curves:
                panels.turn_to(panels.samples)
