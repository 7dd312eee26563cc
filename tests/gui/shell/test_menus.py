"""How the commands that controllers declare become menus."""

import pytest
from PySide6.QtWidgets import QMainWindow, QMenu

from crosslens.gui.shell import commands as registry
from crosslens.gui.shell.command import Command, ListMenu
from crosslens.gui.shell.commands import Commands
from crosslens.gui.shell.menus import Group


@pytest.fixture
def window(qtbot):
    made = QMainWindow()
    qtbot.addWidget(made)
    return made


def command(name, group):
    return Command(name, name, group, lambda: None)


def opened(window, title):
    (menu,) = [each for each in window.findChildren(QMenu) if each.title() == title]
    menu.aboutToShow.emit()
    return menu.actions()


def test_the_table_orders_the_groups_and_a_group_keeps_the_order_declared(window):
    declared = [command("fit", Group.WHAT_IF_BOOK), command("z", Group.WHAT_IF_LAB), command("a", Group.WHAT_IF_LAB)]
    Commands(window, declared, print)
    assert [None if each.isSeparator() else each.text() for each in opened(window, "&What-if")] == [
        "z",
        "a",
        None,
        "fit",
    ]


def test_every_group_has_a_place_in_the_menus(window):
    commands = Commands(window, [command(group.name, group) for group in Group], print)
    assert set(commands.actions) == {group.name for group in Group}


def test_a_command_is_never_dropped_for_want_of_a_place(window, monkeypatch):
    monkeypatch.setattr(registry, "MENUS", ())
    with pytest.raises(ValueError, match="HELP"):
        Commands(window, [command("keys", Group.HELP)], print)


def test_two_commands_cannot_share_a_name(window):
    with pytest.raises(ValueError, match="twin"):
        Commands(window, [command("twin", Group.HELP), command("twin", Group.FILE_OPEN)], print)


def test_a_list_menu_is_filled_each_time_it_opens(window):
    entries, chosen = [], []
    Commands(window, [ListMenu("Marks", Group.HELP, lambda: entries)], print)
    assert [each.isEnabled() for each in opened(window, "Marks")] == [False]
    entries.append(("S&P", lambda: chosen.append("S&P")))
    (entry,) = opened(window, "Marks")
    entry.trigger()
    assert (entry.text(), chosen) == ("S&&P", ["S&P"])


def test_no_two_commands_share_a_key(start):
    keys = [key.toString() for action in start().window.commands.actions.values() for key in action.shortcuts()]
    assert keys and len(keys) == len(set(keys))
