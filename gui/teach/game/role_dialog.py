"""Choosing a role to play against the bots."""

from collections.abc import Callable

from crosslens.core.teaching.classroom.cards import Role
from crosslens.gui.widgets.basics import Segments, button, label
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.themed import Themed

_TASKS = {
    None: "Take whichever role comes. Play Again deals you the next one.",
    Role.FUND: "You have a big order to fill, as near the closing price as you can.",
    Role.PROVIDER: "You take the other side of the imbalance, and pay for the position that you keep.",
    Role.INFORMED: "You have a hint of tomorrow's price, and trade on it in the cross.",
}
_ABOUT = (
    "Trade one fresh close in a class of bots. You see only what the public sees, and your own orders. "
    "Then you get your score, the reasons, and the book that was hidden."
)


class RoleDialog(Dialog):
    """Calls `play` with the role picked, or with None for one to be dealt."""

    def __init__(self, parent: Themed, play: Callable[[Role | None], None]) -> None:
        super().__init__(parent, "Play a Role")
        self._play = play
        self.role = Segments[Role | None]("Role", {role.label if role else "Deal me one": role for role in _TASKS}, "")
        self.task = label(_TASKS[None], "strong", wrap=True)
        self.role.chosen.connect(lambda: self.task.setText(_TASKS[self.role.value()]))
        self.ok = button("Play", self._start, "primary")
        self.lay_out(label(_ABOUT, wrap=True), self.role, self.task, buttons=[self.ok], size=(600, 100))

    def _start(self) -> None:
        self.accept()
        self._play(self.role.value())
