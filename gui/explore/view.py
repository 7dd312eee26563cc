"""The choice of what the main chart and the side panel show."""

from collections.abc import Sequence
from functools import partial

from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Workspace


class View(Controller):
    """Turns to a panel, frames the curves, and switches the continuous book and Market View."""

    def __init__(self, session: Session, workspace: Workspace) -> None:
        super().__init__(session, workspace)
        self._has_samples = False
        session.framed.connect(self._follow_frame)
        session.opened.connect(self._start_afresh)
        workspace.why.highlighted.connect(workspace.curves.highlight)
        workspace.book_choice.chosen.connect(lambda: session.show(with_book=workspace.book_choice.value()))
        workspace.whole_range.toggled.connect(workspace.curves.set_whole_range)

    def commands(self) -> Sequence[MenuItem]:
        workspace, whole = self._workspace, self._workspace.whole_range
        panels, curves, call_up = Group.VIEW_PANELS, Group.VIEW_CURVES, workspace.call_up
        return (
            Command("curves", "Supply and &Demand", panels, self.show_chart, ("Ctrl+0",)),
            Command("orders", "&Orders", panels, partial(call_up, workspace.orders), ("O",)),
            Command("fills", "The Cross in &Slow Motion", panels, partial(call_up, workspace.fills), ("X",)),
            Command("why", "&Why This Price", panels, self.call_up_why, ("W",)),
            Command(
                "with_book", "Curves with the Continuous &Book", curves, self.toggle_book, ("B",), is_on=self._with_book
            ),
            Command("whole_range", "Whole Price &Range", curves, whole.toggle, ("A",), is_on=whole.isChecked),
            Command("reframe", "&Frame the Crossing", curves, workspace.curves.reframe, ("F",)),
            Command("market_view", "&Market View", curves, self.toggle_market_view, ("M",), is_on=self._in_market_view),
        )

    def start(self) -> None:
        self._follow_frame()

    def call_up_why(self) -> None:
        """Turn to Why This Price. In presenter mode, a second call puts it away."""
        workspace = self._workspace
        if not (workspace.arrangement.presenting and workspace.why.isVisible()):
            workspace.call_up(workspace.why)
            return
        if workspace.side.offers(workspace.open_orders):
            workspace.side.turn_to(workspace.open_orders)
        workspace.arrange(why=False)

    def show_chart(self) -> None:
        """Bring back the chart and the keys, whatever is in the way. A step that withholds it has the book."""
        workspace = self._workspace
        workspace.call_up(workspace.slide if self._session.visibility.without_curves else workspace.curves)
        workspace.rest_focus()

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
        if self._workspace.arrangement.presenting:
            self._workspace.put_away()

    def _follow_frame(self) -> None:
        session, workspace = self._session, self._workspace
        workspace.book_choice.set_value(self._with_book())
        has_samples = session.frame.view.average is not None
        if has_samples != self._has_samples:
            self._has_samples = has_samples
            workspace.stage.offer(workspace.samples, has_samples)
            if has_samples and workspace.stage.current is workspace.curves:
                workspace.turn_to(workspace.samples)
