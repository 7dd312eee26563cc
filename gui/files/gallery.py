"""The gallery: lessons, contingency scenarios, closes and recent files, each with a picture and a line about it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent

from crosslens.core.files.library import GROUPS, built_ins
from crosslens.core.teaching.course import Lesson, course
from crosslens.gui.files.gallery_list import GalleryList, Item
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.widgets.basics import STRETCH, Segments, button, column, holder, label, row, text_field
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.themed import Themed

_RECENT = "recent"


def _lesson_item(lesson: Lesson, reached: int) -> Item:
    progress = "done" if reached >= lesson.steps else f"{reached} of {lesson.steps}" if reached else ""
    return Item("lessons", lesson.source, lesson.title, lesson.summary, f"{lesson.minutes} min", progress)


class Gallery(Dialog):
    def __init__(
        self,
        parent: Themed,
        preferences: Preferences,
        open_one: Callable[[Path | str], None],
        type_one: Callable[[], None],
        play_a_role: Callable[[], None],
    ) -> None:
        super().__init__(parent, "Gallery")
        self._open_one = open_one
        whole, reached = course(preferences.lessons_path), preferences.steps_reached
        self._items = [_lesson_item(each, reached.get(str(each.source), 0)) for each in whole.lessons]
        self._items += [
            Item(each.group, each.name, *each.heading()) for each in built_ins().values() if each.group != "lessons"
        ]
        self._items += [
            Item(_RECENT, Path(each.path), each.title or Path(each.path).name, each.path)
            for each in preferences.recent_files
        ]
        self.shown: list[Path | str] = []
        groups = {GROUPS[group]: group for group in ("lessons", "contingencies", "closes")} | {"Recent files": _RECENT}
        self.group = Segments("Group", groups, "")
        self.search = text_field("Search the gallery", "Search all")
        self.table = GalleryList()
        self.group.chosen.connect(self.search.clear)
        for signal in (self.group.chosen, self.search.textChanged):
            signal.connect(self._list)
        self.table.doubleClicked.connect(self._open)
        self.table.entered_row.connect(self._open)
        self.ok = button("Open", self._open, "primary")
        self.screen_button = button(
            "Enter an Indicator…", partial(self._leave_for, type_one), tip="Type or paste a live indicator."
        )
        self.role_button = button(
            "Play a Role…", partial(self._leave_for, play_a_role), tip="Trade a close against bots."
        )
        note = label("Built-in scenarios open as copies, so try anything.", "small")
        self.lay_out(
            row(self.group, STRETCH, self.search),
            holder(column(self.table, margin=6), "card"),
            row(note, STRETCH, self.role_button, self.screen_button),
            buttons=[self.ok],
            size=(1000, 660),
        )
        self.error.setText(f"Left out of the course: {whole.skipped[0]}" if whole.skipped else "")
        self._list()
        self.table.setFocus()
        self.table.installEventFilter(self)

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Send what is typed in the list to the search. The list keeps the arrows and Enter."""
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress and watched is self.table:
            if event.key() == Qt.Key.Key_Backspace:
                self.search.backspace()
                return True
            if event.text() and event.text().isprintable():
                self.search.insert(event.text())
                return True
        return super().eventFilter(watched, event)

    def _list(self) -> None:
        words, group = self.search.text().strip(), self.group.value()
        items = [item for item in self._items if (item.matches(words) if words else item.group == group)]
        items.sort(key=lambda item: item.name != words.lower())
        self.shown = [item.source for item in items]
        self.table.show_items(items)
        self.table.selectRow(0)
        self.ok.setEnabled(bool(items))

    def _leave_for(self, action: Callable[[], None]) -> None:
        self.accept()
        action()

    def _open(self) -> None:
        if (number := self.table.selected_row()) is not None:
            self.accept()
            self._open_one(self.shown[number])
