"""The menus and shortcuts, made from the commands that the controllers declare."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from crosslens.gui.shell.command import Command, ListMenu, MenuItem
from crosslens.gui.shell.menus import MENUS, Group, Menu
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import plain_caption, plain_tip, sentence


class Commands:
    """Fills a window's menu bar, and runs each command or hands `refuse` the reason why it cannot be used.

    `why_barred` may rule out any item, before the item's own reasons are asked for."""

    def __init__(
        self,
        window: QMainWindow,
        items: Iterable[MenuItem],
        refuse: Callable[[str], None],
        why_barred: Callable[[MenuItem], str | None] = lambda _: None,
    ) -> None:
        self._window, self._refuse, self._why_barred = window, refuse, why_barred
        self._lists: list[tuple[ListMenu, QMenu]] = []
        self.actions: dict[str, QAction] = {}
        self._commands: list[Command] = []
        self.menus: dict[Group, QMenu] = {}
        unplaced: dict[Group, list[MenuItem]] = {}
        for item in items:
            unplaced.setdefault(item.group, []).append(item)
        for menu in MENUS:
            self._fill(window.menuBar().addMenu(menu.title), menu, unplaced)
        self.menu_titles = window.menuBar().actions()
        if unplaced:
            raise ValueError(f"MENUS has no place for {', '.join(group.name for group in unplaced)}.")

    def refresh(self) -> None:
        """Tick the switches, and disable each command that cannot be used, with the reason in its own line."""
        for command in self._commands:
            action = self.actions[command.name]
            if command.is_on:
                action.setChecked(command.is_on())
            reason = self._why_not(command) or ""
            action.setEnabled(not reason)
            action.setText(f"{command.text}  ({plain_caption(reason.rstrip('.'))})" if reason else command.text)
            action.setToolTip(plain_tip(sentence(reason)))
        for declared, menu in self._lists:
            menu.setEnabled(not self._why_barred(declared))

    def enable_shortcuts(self) -> None:
        """Enable every action. What is possible changes with every frame, so a key is checked when it is pressed."""
        for action in self.actions.values():
            action.setEnabled(True)

    def _fill(self, menu: QMenu, declared: Menu, unplaced: dict[Group, list[MenuItem]]) -> None:
        menu.setToolTipsVisible(True)
        menu.aboutToShow.connect(self.refresh)
        menu.aboutToHide.connect(self.enable_shortcuts)
        for part in declared.items:
            if part is None:
                menu.addSeparator()
            elif isinstance(part, Menu):
                self._fill(menu.addMenu(part.title), part, unplaced)
            else:
                self.menus[part] = menu
                for item in unplaced.pop(part, ()):
                    if isinstance(item, Command):
                        menu.addAction(self._action_for(item))
                    else:
                        submenu = menu.addMenu(item.text)
                        self._lists.append((item, submenu))
                        submenu.aboutToShow.connect(partial(_list_entries, submenu, item))

    def _action_for(self, command: Command) -> QAction:
        if command.name in self.actions:
            raise ValueError(f"Two commands are named {command.name}.")
        action = self.actions[command.name] = QAction(command.text, self._window, checkable=command.is_on is not None)
        action.setShortcuts([QKeySequence(key) for key in shortcuts.usable(command.keys)])
        action.triggered.connect(partial(self._run, command))
        # Also on the window, so that the key works while presenter mode hides the menu bar.
        self._window.addAction(action)
        self._commands.append(command)
        return action

    def _why_not(self, command: Command) -> str | None:
        return self._why_barred(command) or (command.why_not() if command.why_not else None)

    def _run(self, command: Command, _checked: bool = False) -> None:
        if reason := self._why_not(command):
            self._refuse(f"{command.text.replace('&', '').rstrip('…')}: {reason}")
        else:
            command.run()


def _list_entries(menu: QMenu, declared: ListMenu) -> None:
    menu.clear()
    for text, run in declared.entries():
        menu.addAction(plain_caption(text), run)
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)
