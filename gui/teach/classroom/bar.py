"""The strip at the top of the window while a class is on."""

from PySide6.QtWidgets import QSizePolicy

from crosslens.gui.widgets.basics import button, check_box, column, holder, label, row
from crosslens.gui.widgets.themed import Themed


class ClassBar(Themed):
    """What the class is doing, how a latecomer joins, and the trainer's next moves."""

    def __init__(self) -> None:
        super().__init__("Class")
        self.status, self.joining = label(role="title"), label(role="strong")
        self.traded, self.away = label(role="answer"), label(role="bad")
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.stops = check_box("Stop at cut-offs", "Pause one second before each cut-off (S).")
        self.lobby = button("Lobby", tip="Show or hide the QR code and the seats (L).")
        self.start_round = button("Start a Round…", role="primary")
        self.end_round = button("Skip to the Close", tip="Play the rest of the round at once, and score it.")
        self.end_class = button("End Class")
        line = row(
            self.status,
            self.away,
            self.traded,
            self.joining,
            self.stops,
            self.lobby,
            self.end_round,
            self.start_round,
            self.end_class,
        )
        line.setSpacing(10)
        line.setContentsMargins(12, 4, 6, 4)
        line.setStretch(0, 1)
        layout = column(holder(line, "banner"))
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
