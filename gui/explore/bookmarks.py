"""Named moments, saved with the scenario."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from msgspec.structs import replace

from crosslens.core.exchange.model.lesson import Bookmark
from crosslens.core.exchange.model.times import short_time
from crosslens.gui.shell.command import Command, ListMenu, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.widgets.form import Entry, FormDialog


class Bookmarks(Controller):
    """Adds bookmarks, lists them and jumps to them."""

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("bookmark", "Add &Bookmark…", self.add_bookmark, ("Ctrl+B",), self._why_not_editable),
            ListMenu("bookmarks", "Book&marks", self._entries),
        )

    def add_bookmark(self) -> None:
        session = self._session
        session.playback.pause()
        at = session.playback.time

        def add(values: Mapping[str, str]) -> None:
            marks = (*session.scenario.bookmarks, Bookmark(values.get("name", short_time(at)), at))
            scenario, baseline = (
                replace(each, bookmarks=marks) for each in (session.scenario, session.document.baseline)
            )
            session.edit("Add a bookmark", scenario, baseline=baseline)

        FormDialog(self._panels, f"Bookmark {short_time(at)}", "", [Entry("name", "Name")], add, "Add").open()

    def _entries(self) -> list[tuple[str, Callable[[], None]]]:
        jump, marks = self._session.playback.jump, self._session.scenario.bookmarks
        return [(f"{short_time(mark.at)}  {mark.name}", partial(jump, mark.at)) for mark in marks]
