"""Named moments, saved with the scenario."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from msgspec.structs import replace

from crosslens.core.exchange.model.lesson import Bookmark
from crosslens.core.exchange.model.times import short_time
from crosslens.gui.shell.command import Command, ListMenu, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.widgets.form import Entry, FormDialog


class Bookmarks(Controller):
    """Adds bookmarks, lists them and jumps to them."""

    def commands(self) -> Sequence[MenuItem]:
        group = Group.PLAY_MARKS
        return (
            Command("bookmark", "Add &Bookmark…", group, self.add_bookmark, ("Ctrl+B",), self._why_not_editable),
            Command("next_bookmark", "&Next Bookmark", group, self.next_bookmark, ("N",), self.why_no_bookmark),
            ListMenu("Book&marks", group, self._entries),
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

    def why_no_bookmark(self) -> str | None:
        return None if self._session.scenario.bookmarks else "there are none."

    def next_bookmark(self) -> None:
        times = sorted(mark.at for mark in self._session.scenario.bookmarks)
        self._session.playback.jump(next((time for time in times if time > self._session.playback.time), times[0]))

    def _entries(self) -> list[tuple[str, Callable[[], None]]]:
        jump, marks = self._session.playback.jump, self._session.scenario.bookmarks
        return [(f"{short_time(mark.at)}  {mark.name}", partial(jump, mark.at)) for mark in marks]
