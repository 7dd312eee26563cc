"""Starting afresh: on Reset, and when a scenario opens."""

from collections.abc import Sequence

from crosslens.core.exchange.explain.timeline import opening_time
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.teach.demo import Demo
from crosslens.gui.teach.lesson import LessonPlayer


class Resetting(Controller):
    """Clears what the panels remember of the last run."""

    def __init__(self, session: Session, panels: Panels, teaching: LessonPlayer, demo: Demo) -> None:
        super().__init__(session, panels)
        self._teaching, self._demo = teaching, demo
        session.opened.connect(self._reset_panels)

    def commands(self) -> Sequence[MenuItem]:
        return (Command("reset", "&Reset", Group.TEACH_STEPS, self.reset, ("R",)),)

    def reset(self) -> None:
        """Go back to the scenario as it was written. It never asks, as it can be undone."""
        session = self._session
        self._demo.stop()
        if session.scenario is not session.document.baseline:
            session.edit("Reset", session.document.baseline)
        self._panels.ticket.reset()
        self._panels.put_away()
        self._reset_panels()
        session.playback.jump(opening_time(session.journal))
        self._teaching.restart()

    def _reset_panels(self) -> None:
        panels, published = self._panels, self._session.journal.published
        panels.arrange(no_book=published is not None and not len(published.book))
        panels.why.choose("")
        for table in (panels.orders, panels.my_orders):
            table.reset()
        panels.curves.reframe()
