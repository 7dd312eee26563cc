"""The keys that messages name, and how keys differ on a Mac.

Keys are written as Qt writes them, in which Ctrl stands for a Mac's Command. A command and every message about it take
the keys from the same name here.
"""

import sys

UNDO = ("Ctrl+Z",)
SAVE = ("Ctrl+S",)
GALLERY = ("Ctrl+G",)
BASKET = ("Ctrl+Shift+B",)
INDICATOR = ("Ctrl+T",)
HELP = ("F1", "?")
DROP_CHANGES = ("Backspace",)
NEXT_STEP = ("PgDown", "Ctrl+]", "Ctrl+Right")
PREVIOUS_STEP = ("PgUp", "Ctrl+[", "Ctrl+Left")

_TAKEN_BY_MACOS = {"F11"}
_NEED_FN = {"Home", "End", "PgUp", "PgDown", "Del", *(f"F{number}" for number in range(1, 13))}
_WORDS = {"PgUp": "Page Up", "PgDown": "Page Down"}
_MAC_WORDS = _WORDS | {"Ctrl": "Command", "Alt": "Option", "Backspace": "Delete"}


def on_a_mac() -> bool:
    return sys.platform == "darwin"


def usable(keys: tuple[str, ...]) -> list[str]:
    """Return those of a command's keys that work on this system, the handiest first."""
    if not on_a_mac():
        return list(keys)
    free = (key for key in keys if key not in _TAKEN_BY_MACOS)
    return sorted(free, key=lambda key: not _NEED_FN.isdisjoint(key.split("+")))


def key_name(keys: tuple[str, ...]) -> str:
    """Name the handiest of a command's keys as this system's keyboard does."""
    words = _MAC_WORDS if on_a_mac() else _WORDS
    return "+".join(words.get(part, part) for part in usable(keys)[0].split("+"))
