"""Two strips under the header: what is happening and why, and messages, which are never modal."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QSizePolicy

from crosslens.core.exchange.explain.caveats import with_caveats, with_mark
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import SECOND, short_time
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import button, column, holder, label, plain_tip, row, say, sentence, set_role

_LONGEST_TITLE = 40
_PUBLISHED = "A real day, as published. Type an order in the ticket to see what it would have done."


class Banner(Panel):
    """The procedures in force or, where the layout tells the day's story, the caption of its latest turn."""

    every_frame = True  # A caption must not lag the picture. Most frames change nothing.

    def __init__(self) -> None:
        super().__init__("What is happening")
        self.title, self.text = label(role="strong"), label(wrap=True)
        self.title.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.back = button("Back to the Real Day", role="chip", tip="Drop your orders and show the day as published.")
        self.rest = button("Simulate the Rest", role="chip", tip="Simulate the orders that are still to come.")
        words = row(self.title, self.text, gap=10)
        words.setStretch(1, 1)
        line = row(holder(words), self.back, self.rest)
        line.setContentsMargins(10, 3, 4, 3)
        line.setStretch(0, 1)
        self._strip = holder(line, "banner")
        self.setLayout(column(self._strip))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._may_generate = self._tells_story = False
        self._shown: object = None
        self._caution = ""
        self.offer_way_back(False)

    def offer_way_back(self, offered: bool) -> None:
        """Show the button that leads from a made-up book back to the real day."""
        self.back.setVisible(offered)
        self.rest.setVisible(self._may_generate and not offered)

    def tell_story(self, told: bool) -> None:
        if told != self._tells_story:
            self._tells_story = told
            self.redraw()

    def caution(self, text: str) -> None:
        """Add what must be said beside any figure for this stock."""
        if text != self._caution:
            self._caution = text
            self.redraw()

    def present(self, frame: Frame) -> None:
        self.frame, view = frame, frame.view
        caption = view.caption if self._tells_story else None
        self._may_generate = view.day.origin is Origin.FITTED and not view.closed
        shown = (caption, view.phase.banner, view.phase.caveats, self._caution, self._may_generate)
        if shown == self._shown:
            return
        self._shown, title, text, caveats = shown, "", view.phase.banner, view.phase.caveats
        if caption:
            title = f"{short_time(caption.at - caption.at % SECOND)}  {caption.title[:_LONGEST_TITLE]}."
            text, caveats = "\n".join(filter(None, (caption.text, caption.in_force))), caption.caveats
        text = "\n".join(filter(None, (with_mark(text, caveats), self._caution)))
        say(self.title, title)
        say(self.text, text, "" if caption else "strong")
        self.text.setToolTip(plain_tip(with_caveats("", caveats)))
        set_role(self._strip, "" if caption and caption.is_quiet else "banner")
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
        self.action = button("", lambda: self._act(), "chip")
        self._act: Callable[[], object] = self.hide
        line = row(self.text, self.action, button("Dismiss", self.hide, "quiet"))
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

    def offer(self, text: str, act: Callable[[], object]) -> None:
        """Add a button to the present message."""
        self._act = act
        self.action.setText(text)
        self.action.show()

    def _tell(self, message: object, role: str) -> None:
        text = str(message)
        self._expiry.stop()
        self.action.hide()
        # Only a word takes a capital: a file's name or path keeps its own case.
        self.text.setText(sentence(text) if text.partition(" ")[0].isalpha() else text)
        set_role(self, role)
        self.setVisible(bool(text))
