"""The speaker's tools, and Esc."""

from collections.abc import Sequence

from PySide6.QtWidgets import QMenu

from crosslens.gui.session.session import Session
from crosslens.gui.shell.appearance import Appearance
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.commands import Commands
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.focus import takes_input
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.teach.demo import Demo
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.teach.speaker_notes import SpeakerNotes

_TOOLS = {
    "curves": "Chart", "keep_timeline": "Timeline", "orders": "Orders", "ticket": "What If",
    "contingencies": "Contingency", "notes": "Notes",
}  # fmt: skip


class Presenting(Controller):
    """Offers, with no menu bar, what a speaker reaches for: the chart, the what-if, the contingencies and the notes."""

    def __init__(
        self, session: Session, panels: Panels, teaching: LessonPlayer, appearance: Appearance, demo: Demo
    ) -> None:
        super().__init__(session, panels)
        self._teaching, self._appearance, self._demo = teaching, appearance, demo
        self._menus: dict[Group, QMenu] = {}
        self.notes = SpeakerNotes(panels)
        teaching.turned.connect(self._show_notes)

    def commands(self) -> Sequence[MenuItem]:
        group, presenter = Group.TEACH_PRESENT, self._panels.presenter
        return (
            Command("notes", "Speaker N&otes", group, self.toggle_notes, ("P",), is_on=self.notes.isVisible),
            Command("contingencies", "Choose a Contin&gency", group, self.offer_contingencies, ("C",)),
            Command(
                "keep_timeline",
                "&Keep the Timeline When Presenting",
                group,
                presenter.toggle_timeline,
                ("I",),
                is_on=lambda: presenter.keeps_timeline,
            ),
            Command("leave", "Leave the Field, Demo or Presenter Mode", group, self.leave, ("Esc",)),
        )

    def add_tools(self, commands: Commands) -> None:
        """Give the foot a button for each tool, and one for all the menus."""
        foot, self._menus = self._panels.foot, commands.menus
        for name, text in _TOOLS.items():
            action = commands.actions[name]
            foot.add_tool(name, text, action.shortcut().toString()).clicked.connect(action.trigger)
        everything = QMenu(foot)
        everything.addActions(commands.menu_titles)
        foot.add_tool("more", "More", "Every menu").clicked.connect(lambda: self._pop_up(everything, "more"))

    def shut_down(self) -> None:
        self.notes.close()

    def toggle_notes(self) -> None:
        if self.notes.isVisible():
            self.notes.hide()
        else:
            self.notes.open_away_from(self._panels.window())
        self._show_notes()

    def offer_contingencies(self) -> None:
        self._demo.stop()
        self._pop_up(self._menus[Group.CONTINGENCY], "contingencies")

    def leave(self) -> None:
        """Leave one thing, the innermost: a field or its bar, a message, the demo, and only then presenter mode."""
        panels = self._panels
        if panels.rewrite.isVisible():
            panels.rewrite.dismissed.emit()
        elif editing := [table for table in (panels.orders, panels.my_orders) if table.changing]:
            editing[0].end_change()
        elif takes_input(panels.window().focusWidget()):
            pass
        elif panels.notice.isVisible():
            panels.notice.hide()
        elif self._demo.showing:
            self._demo.stop()
        elif self._appearance.presenting:
            self._appearance.toggle_presenting()
        panels.rest_focus()

    def _pop_up(self, menu: QMenu, tool: str) -> None:
        panels, button = self._panels, self._panels.foot.buttons[tool]
        over = button if button.isVisible() else panels.header
        menu.popup(over.mapToGlobal(over.rect().topLeft()))

    def _show_notes(self) -> None:
        # A hidden window holds nothing, so that a screen reader cannot give an answer away.
        self.notes.show_page(self._teaching.page if self.notes.isVisible() else None, self._teaching.index + 1)
