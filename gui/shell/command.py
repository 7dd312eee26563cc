"""What a controller declares: commands, and submenus whose entries change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Command:
    """Something that the user can do from a menu, a button or a key. `menus.py` gives it its place.

    `why_not` gives the reason for which it cannot be used now, and `is_on` makes it a switch."""

    name: str
    text: str
    run: Callable[[], object]
    keys: tuple[str, ...] = ()
    why_not: Callable[[], str | None] | None = None
    is_on: Callable[[], bool] | None = None

    @property
    def title(self) -> str:
        return self.text.replace("&", "").rstrip("…")


@dataclass(frozen=True)
class ListMenu:
    """A submenu that is filled as it opens. `entries` gives each one's plain text and what it does."""

    name: str
    text: str
    entries: Callable[[], Sequence[tuple[str, Callable[[], object]]]]


MenuItem = Command | ListMenu
