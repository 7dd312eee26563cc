"""The keys of the commands, here and on a simulated Mac."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractButton, QLineEdit

from crosslens.gui.widgets import shortcuts

ROOT = Path(__file__).parents[3]
NEEDS_FN = re.compile(r"\b(F\d+|Home|End|PgUp|PgDown|Del|Ins)$")
RESERVED_BY_MACOS = {
    *("F11", "Ctrl+H", "Ctrl+Alt+H", "Ctrl+M", "Ctrl+Alt+M", "Ctrl+W", "Ctrl+Alt+D", "Ctrl+Shift+Q", "Ctrl+Alt+Esc"),
    *("Ctrl+Space", "Ctrl+Tab", "Ctrl+`", "Ctrl+,", "Ctrl+?", "Ctrl+Shift+3", "Ctrl+Shift+4", "Ctrl+Shift+5"),
}


@pytest.fixture
def mac(monkeypatch):
    monkeypatch.setattr(shortcuts, "on_a_mac", lambda: True)


def test_no_key_is_bound_twice(start):
    window = start().window
    keys = [key for action in window.findChildren(QAction) for key in action.shortcuts()]
    keys += [key for shortcut in window.findChildren(QShortcut) for key in shortcut.keys()]  # noqa: SIM118 (not a dict)
    keys += [button.shortcut() for button in window.findChildren(QAbstractButton)]
    keys += [QKeySequence.mnemonic(title.text()) for title in window.commands.menu_titles]
    counts = Counter(key.toString() for key in keys if not key.isEmpty())
    assert counts["Space"] and [key for key, count in counts.items() if count > 1] == []


def test_on_a_mac_no_key_is_reserved_and_the_first_needs_no_fn(mac, start):
    actions = start().window.commands.actions
    keys = {name: [key.toString() for key in action.shortcuts()] for name, action in actions.items()}
    assert keys["present"] == ["Ctrl+Shift+P", "F5"]
    assert [name for name, bound in keys.items() if bound and NEEDS_FN.search(bound[0])] == []
    assert [key for bound in keys.values() for key in bound if key in RESERVED_BY_MACOS or "Meta" in key] == []


def test_on_a_mac_messages_name_its_keys(mac, start):
    assert start().sees.header.gallery.toolTip().count("(Command+G)") == 1
    named = map(shortcuts.key_name, (shortcuts.UNDO, shortcuts.HELP, shortcuts.DROP_CHANGES, shortcuts.NEXT_STEP))
    assert list(named) == ["Command+Z", "?", "Delete", "Command+]"]


def test_no_sentence_spells_out_a_key_that_differs_on_a_mac():
    def texts(path):
        source = path.read_text("utf-8")
        if path.suffix == ".toml":
            return source.splitlines()
        constants = (node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant))
        return [value for value in constants if isinstance(value, str) and " " in value]

    differs = re.compile(r"Ctrl\+(?!C\b)|\bBackspace\b|\bF(1|5|11)\b|Page (Up|Down)")  # Ctrl+C is the terminal's.
    paths = [*ROOT.glob("core/**/*.py"), *ROOT.glob("gui/**/*.py"), *ROOT.glob("resources/**/*.toml")]
    paths.remove(ROOT / "gui/widgets/shortcuts.py")
    assert [(path.name, text) for path in paths for text in texts(path) if differs.search(text)] == []


@pytest.mark.parametrize(
    ("usual", "second"),
    [(["End"], ["Ctrl+Down"]), (["End", "Home"], ["End", "Ctrl+Up"]), (["PgDown"], ["Ctrl+]"])],
)
def test_a_second_key_moves_the_clock_as_the_first_does(start, usual, second):
    one, other = start(), start()
    one.press(*usual)
    other.press(*second)
    assert one.clock == other.clock


def test_second_keys_present_and_turn_back_but_leave_the_clock_alone_in_a_field(start):
    user = start()
    user.press("End", "PgUp")
    began = user.clock
    user.press("End", "Ctrl+[", "T")
    next(field for field in user.sees.ticket.findChildren(QLineEdit) if field.isVisible()).setFocus()
    user.press("Ctrl+Down", "Ctrl+Shift+P")
    assert (user.clock, user.window.appearance.presenting) == (began, True)
