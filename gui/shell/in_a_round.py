"""Which commands work while a round is played. It is an allow-list, so that a new command cannot leak the book."""

from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.menus import Group

_GROUPS = {Group.FILE_QUIT, Group.PLAY_RUN, Group.VIEW_WINDOW, Group.TEACH_CLASS, Group.HELP}
_NAMES = {
    "stops", "primary", "secondary", "pause", "halt", "resume", "curves", "why", "with_book", "whole_range", "reframe",
    "present", "next_step", "window_png", "leave", "contingencies",
}  # fmt: skip
_FOR_A_PLAYER = {"ticket"}


def why_not_in_a_round(session: Session, item: MenuItem) -> str | None:
    if not session.driver or item.group in _GROUPS:
        return None
    is_player = session.visibility.viewer.name is not None
    if isinstance(item, Command) and (item.name in _NAMES or (is_player and item.name in _FOR_A_PLAYER)):
        return None
    return "not during a round."
