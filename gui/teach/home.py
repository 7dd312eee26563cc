"""What Teach offers while no lesson is open."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy

from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import Layout
from crosslens.gui.shell.panels import Place
from crosslens.gui.widgets.basics import button, holder, label, row

_STARTS = {
    "debrief": "Debrief the Last Round",
    "host": "Host a Class…",
    "solo": "Play a Role…",
    "demo": "Run the Demo",
    "short_class": "45-Minute Class",
    "resume_course": "Take the Course",
}


class Home(Controller):
    """A band with a button for each way to start. One that cannot be used now is left out."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.buttons = {name: button(text, partial(shell.commands.run, name)) for name, text in _STARTS.items()}
        self.buttons["resume_course"].setProperty("role", "primary")
        line = row(label("No lesson is open.", "lesson", wrap=True), *self.buttons.values(), margin=10)
        line.setStretch(0, 1)
        self.band = holder(line, "card")
        self.band.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        shell.panels.add(self.band, Layout.TEACH_BAND, Place.BAND)
        shell.modes.changed.connect(self._offer)

    def _offer(self) -> None:
        for name, each in self.buttons.items():
            each.setVisible(not self._commands.why_not(name))
