"""Two strips under the timeline: the procedure in force, and messages, which are never modal."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QSizePolicy

from crosslens.core.exchange.explain.caveats import with_caveats, with_mark
from crosslens.core.exchange.model.scenario import Origin
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import button, column, holder, label, plain_tip, row, sentence, set_role

_PUBLISHED = "A real day, as published. Type an order in the ticket to see what it would have done."


class Banner(Panel):
    moves_with_time = False

    def __init__(self) -> None:
        super().__init__("Procedure in force")
        self.text = label(role="strong", wrap=True)
        self.lab = button("What-if Lab", role="chip", tip="Compare order types, sizes and times on this day.")
        self.back = button("Back to the Real Day", role="chip", tip="Drop your orders and show the day as published.")
        self.rest = button("Generate the Rest", role="chip", tip="Simulate the orders that are still to come.")
        line = row(self.text, self.lab, self.back, self.rest)
        line.setContentsMargins(10, 3, 4, 3)
        line.setStretch(0, 1)
        self.setLayout(column(holder(line, "banner")))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._may_generate, self.comparison = False, ""
        self.offer(back=False, lab=False)

    def offer(self, *, back: bool, lab: bool) -> None:
        """Show the buttons for a book that stands for a real day."""
        self.back.setVisible(back)
        self.lab.setVisible(lab)
        self.rest.setVisible(self._may_generate and not back)

    def compare(self, text: str) -> None:
        """Add how the day differs from a normal one."""
        if text != self.comparison:
            self.comparison = text
            self.redraw()

    def present(self, frame: Frame) -> None:
        self.frame, view, published = frame, frame.view, frame.view.day.published
        phase = view.phase
        self.text.setToolTip(plain_tip(with_caveats("", phase.caveats)))
        text = "\n".join(
            filter(None, (with_mark(phase.banner, phase.caveats), _PUBLISHED if published else self.comparison))
        )
        self.text.setText(text)
        self._may_generate = view.day.origin is Origin.FITTED and not view.closed
        self.rest.setVisible(self._may_generate and self.back.isHidden())
        self.setVisible(bool(text))


class Notice(QFrame):
    """A message that stays until it is dismissed or replaced."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Message")
        self._expiry = QTimer(self, singleShot=True)
        self._expiry.timeout.connect(self.hide)
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(self.text.textInteractionFlags().TextSelectableByMouse)
        line = row(self.text, button("Dismiss", self.hide, "quiet"))
        line.setContentsMargins(10, 3, 4, 3)
        line.setStretch(0, 1)
        self.setLayout(line)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def warn(self, message: object) -> None:
        self._tell(message, "alert")

    def inform(self, message: object, for_seconds: int = 0) -> None:
        """`for_seconds` is for news that stops being true."""
        self._tell(message, "banner")
        if for_seconds:
            self._expiry.start(1000 * for_seconds)

    def _tell(self, message: object, role: str) -> None:
        text = str(message)
        self._expiry.stop()
        # Only a word takes a capital: a file's name or path keeps its own case.
        self.text.setText(sentence(text) if text.partition(" ")[0].isalpha() else text)
        set_role(self, role)
        self.setVisible(bool(text))
