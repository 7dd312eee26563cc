"""Presenter mode, and the speaker's tools."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QMenu

from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import ORDER_ENTRY, Layout
from crosslens.gui.shell.menus import CONTINGENCIES
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.teach.speaker_notes import SpeakerNotes

_TOOLS = {
    "curves": "Show the Close",
    "orders": "Orders",
    "ticket": "What If",
    "contingencies": "Contingency",
    "notes": "Notes",
}
_CLUTTER = Layout.CONTROLS | Layout.AUDIENCE | ORDER_ENTRY | Layout.SIDE | Layout.TEACH_BAND


class Presenting(Controller):
    """Fills the screen with the picture in large type, and offers what a speaker reaches for without a menu bar."""

    def __init__(self, shell: Shell, teaching: LessonPlayer) -> None:
        super().__init__(shell)
        self._teaching = teaching
        self.mode = Mode(Kind.PRESENTER, lambda beneath: beneath & ~_CLUTTER | Layout.PRESENTING, leaves_on_escape=True)
        self.notes = SpeakerNotes(shell.panels)
        teaching.turned.connect(self._show_notes)

    def commands(self) -> Sequence[MenuItem]:
        keys, is_on = ("F5", "Ctrl+Shift+P", "F11"), partial(self._modes.holds, self.mode)
        return (
            Command("present", "&Presenter Mode", self.toggle, keys, is_on=is_on),
            Command("notes", "Speaker &Notes", self.toggle_notes, ("P",), is_on=self.notes.isVisible),
            Command("contingencies", "Choose a Contingency", self.offer_contingencies, ("C",)),
        )

    def start(self) -> None:
        """Give the foot a button for each tool, and one for all the menus."""
        foot, commands = self._panels.foot, self._commands
        for name, text in _TOOLS.items():
            action = commands.actions[name]
            foot.add_tool(name, text, action.shortcut().toString()).clicked.connect(action.trigger)
        self._contingencies, self._everything = commands.menu("", CONTINGENCIES.split()), QMenu(foot)
        foot.add_tool("more", "More", "Every menu").clicked.connect(self._offer_everything)
        foot.add_tool("back", "Back (Esc)", "Leave the demo, or presenter mode").clicked.connect(
            commands.actions["back"].trigger
        )

    def toggle(self) -> None:
        if self._modes.holds(self.mode):
            self._modes.leave(self.mode)
        else:
            self.begin()

    def begin(self) -> None:
        if not self._modes.holds(self.mode):
            self._modes.enter(self.mode, self._panels.rest_focus)

    def shut_down(self) -> None:
        self.notes.close()

    def toggle_notes(self) -> None:
        if self.notes.isVisible():
            self.notes.hide()
        else:
            self.notes.open_away_from(self._panels.window())
        self._show_notes()

    def offer_contingencies(self) -> None:
        self._pop_up(self._contingencies, "contingencies")

    def _offer_everything(self) -> None:
        self._everything.clear()
        self._everything.addActions([self._commands.actions[name] for name in ("explore", "teach", "trade")])
        self._everything.addSeparator()
        self._everything.addActions(self._commands.menu_titles)
        self._pop_up(self._everything, "more")

    def _pop_up(self, menu: QMenu, tool: str) -> None:
        panels, button = self._panels, self._panels.foot.buttons[tool]
        over = button if button.isVisible() else panels.header
        menu.popup(over.mapToGlobal(over.rect().topLeft()))

    def _show_notes(self) -> None:
        # A hidden window holds nothing, so that a screen reader cannot give an answer away.
        self.notes.show_page(self._teaching.page if self.notes.isVisible() else None, self._teaching.index + 1)
