"""The menus and shortcuts, made from the commands that the controllers declare."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from crosslens.gui.shell import menus
from crosslens.gui.shell.command import Command, ListMenu, MenuItem
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import ModeStack
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import plain_caption, plain_tip, sentence


class Commands:
    """Shows the workspace's menus, and runs each command or says why it cannot be used.

    A key works in every workspace, whichever menus are on show."""

    def __init__(self, window: QMainWindow, modes: ModeStack) -> None:
        self._window, self._modes = window, modes
        self.actions: dict[str, QAction] = {}
        self._commands: dict[str, Command] = {}
        self._lists: dict[str, QMenu] = {}
        self._menus: dict[Kind, list[QMenu]] = {}
        self._workspace: Kind | None = None

    def add(self, items: Iterable[MenuItem]) -> None:
        """Take every command. Raises ValueError for one that the user could not find."""
        for item in items:
            if item.name in self.actions or item.name in self._lists:
                raise ValueError(f"Two commands are named {item.name}.")
            if isinstance(item, Command):
                self._add_command(item)
            else:
                submenu = self._lists[item.name] = QMenu(item.text, self._window)
                submenu.aboutToShow.connect(partial(_list_entries, submenu, item))
        placed = {name for workspace in menus.MENUS for name in menus.names_in(workspace)}
        placed.update(menus.ON_SCREEN.split(), menus.EXPORTS.split(), menus.CLASS_EXPORTS.split())
        if lost := placed.symmetric_difference({*self.actions, *self._lists}):
            raise ValueError(f"menus.py and the controllers disagree about {', '.join(sorted(lost))}.")
        for workspace, titled in menus.MENUS.items():
            self._menus[workspace] = [self.menu(title, names.split()) for title, names in titled.items()]
        self._modes.changed.connect(self._show_menus)

    @property
    def menu_titles(self) -> list[QAction]:
        return self._window.menuBar().actions()

    def menu(self, title: str, names: Sequence[str]) -> QMenu:
        menu = QMenu(title, self._window, toolTipsVisible=True)
        menu.aboutToShow.connect(self.refresh)
        menu.aboutToHide.connect(self.enable_shortcuts)
        for name in names:
            if name == menus.SEPARATOR:
                menu.addSeparator()
            else:
                menu.addAction(self.actions.get(name) or self._lists[name].menuAction())
        return menu

    def title(self, name: str) -> str:
        return self._commands[name].title

    def why_not(self, name: str) -> str | None:
        own_reason = self._commands[name].why_not
        return self._modes.why_barred(name) or (own_reason() if own_reason else None)

    def run(self, name: str) -> None:
        if not self._modes.why_barred(name):
            self._modes.give_way_to(name)
        if reason := self.why_not(name):
            self._modes.refuse(f"{self.title(name)}: {reason}")
        else:
            self._commands[name].run()

    def refresh(self) -> None:
        """Tick the switches, and disable each command that cannot be used, with the reason in its own line."""
        for name, command in self._commands.items():
            action, reason = self.actions[name], self.why_not(name) or ""
            if command.is_on:
                action.setChecked(command.is_on())
            action.setEnabled(not reason)
            action.setText(f"{command.text}  ({plain_caption(reason.rstrip('.'))})" if reason else command.text)
            action.setToolTip(plain_tip(sentence(reason)))
        for name, menu in self._lists.items():
            menu.setEnabled(not self._modes.why_barred(name))

    def enable_shortcuts(self) -> None:
        """Enable every action. What is possible changes with every frame, so a key is checked when it is pressed."""
        for action in self.actions.values():
            action.setEnabled(True)

    def _add_command(self, command: Command) -> None:
        action = self.actions[command.name] = QAction(command.text, self._window, checkable=command.is_on is not None)
        action.setShortcuts([QKeySequence(key) for key in shortcuts.usable(command.keys)])
        action.triggered.connect(lambda: self.run(command.name))
        self._window.addAction(action)
        self._commands[command.name] = command

    def _show_menus(self) -> None:
        if self._workspace is not self._modes.workspace:
            self._workspace, bar = self._modes.workspace, self._window.menuBar()
            for title in bar.actions():
                bar.removeAction(title)
            for menu in self._menus[self._workspace]:
                bar.addMenu(menu)


def _list_entries(menu: QMenu, declared: ListMenu) -> None:
    menu.clear()
    for text, run in declared.entries():
        menu.addAction(plain_caption(text), run)
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)
