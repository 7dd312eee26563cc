"""What a controller declares: commands, and submenus whose entries change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from crosslens.gui.shell.menus import Group


@dataclass(frozen=True)
class Command:
    """An entry in a menu, with its keys.

    `why_not` gives the reason for which it cannot be used now, and `is_on` makes it a switch."""

    name: str
    text: str
    group: Group
    run: Callable[[], object]
    keys: tuple[str, ...] = ()
    why_not: Callable[[], str | None] | None = None
    is_on: Callable[[], bool] | None = None


@dataclass(frozen=True)
class ListMenu:
    """A submenu that is filled as it opens. `entries` gives each one's plain text and what it does."""

    text: str
    group: Group
    entries: Callable[[], Sequence[tuple[str, Callable[[], object]]]]


MenuItem = Command | ListMenu
