"""The page that the window opens on: a close playing in the picture, and three jobs with their ways to start."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QAbstractButton, QPushButton, QWidget

from crosslens.gui.widgets.basics import STRETCH, button, check_box, column, holder, label, row
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.themed import Painted, apply_look


@dataclass(frozen=True)
class Job:
    """`starts` has the text of each button by its command's name. The first leads."""

    title: str
    text: str
    starts: dict[str, str]


JOBS = (
    Job(
        "Learn",
        "Short lessons on books small enough to check by hand. Guess the price, then see why.",
        {"resume_course": "Start the course", "gallery": "Choose a lesson…", "solo": "Play a role against bots…"},
    ),
    Job(
        "Try an order",
        "See whether it would fill, how far it would move the close and what it would cost.",
        {
            "ticket": "On a typical close",
            "open": "On a real day, or a file of mine…",
            "indicator_form": "On an indicator that I type in…",
        },
    ),
    Job(
        "Teach or demo",
        "Large type for a projector, a close that plays itself, or a class that joins by phone.",
        {"short_class": "Give the 45-minute class", "demo": "Run the demo", "host": "Host a class…"},
    ),
)
_WIDTH, _HEADLINE, _TALLEST_PICTURE = 1180, 26, 460


class WelcomePage(Painted):
    """Lies over the whole of its parent."""

    chosen = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__("Welcome")
        self.setParent(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # So that the charts beneath are not painted.
        self.buttons: dict[str, QPushButton] = {}
        self._headline = label("How Nasdaq sets the closing price")
        lead = label("At 16:00 one auction trades every order it can at a single price.", "lesson")
        lead.setAlignment(Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight)
        self.caption = label(wrap=True)
        self.picture: QWidget | None = None
        self._on_stage = column(STRETCH, self.caption, gap=2, margin=6)
        self._stage = holder(self._on_stage, "card")
        self._cards = [column(*self._parts_of(job)) for job in JOBS]
        self._jobs = row(*(holder(card, "card") for card in self._cards))
        for number in range(len(JOBS)):
            self._jobs.setStretch(number, 1)
        self.skip_tour = button("No thanks", role="quiet", tip="The tour stays in the Help menu.")
        self.tour_offer = holder(
            row(label("New here?"), self._start("tour", "Take the one-minute tour"), self.skip_tour)
        )
        self.at_start = check_box("Show this page at start", "It stays in the Help menu.")
        foot = row(self.at_start, STRETCH, self.tour_offer, self._start("back", "Just look around"))
        self._sheet = column(row(self._headline, STRETCH, lead), self._stage, self._jobs, foot)
        self._sheet.setStretchFactor(self._stage, 1)
        self._page = holder(self._sheet)
        across = row(STRETCH, self._page, STRETCH, margin=12)
        across.setStretchFactor(self._page, 100)
        self.setLayout(across)
        self.setGeometry(parent.rect())
        parent.installEventFilter(self)

    def show_progress(self, *, begun: bool) -> None:
        self.buttons["resume_course"].setText("Continue the course" if begun else "Start the course")

    def show_picture(self, picture: QWidget) -> None:
        """Put the picture in the room that was kept for it."""
        self.picture = picture
        apply_look(picture, self.look)
        self._on_stage.setStretch(0, 0)
        self._on_stage.insertWidget(0, picture, 1)

    def _parts_of(self, job: Job) -> list[QWidget | None]:
        buttons = [self._start(name, text) for name, text in job.starts.items()]
        buttons[0].setProperty("role", "primary")
        return [label(job.title, "title"), label(job.text, "muted", wrap=True), STRETCH, *buttons]

    def _start(self, name: str, text: str) -> QPushButton:
        made = self.buttons[name] = button(text, partial(self.chosen.emit, name))
        made.setAutoDefault(True)  # Enter presses it.
        return made

    def restyle(self) -> None:
        px = self.look.px
        self._headline.setStyleSheet(f"font-size: {px(_HEADLINE)}px; font-weight: 600")
        self._page.setMaximumWidth(px(_WIDTH))
        self._stage.setMaximumHeight(px(_TALLEST_PICTURE))
        self.caption.setContentsMargins(px(8), 0, px(8), px(2))
        self._sheet.setSpacing(px(10))
        self._jobs.setSpacing(px(10))
        for card in self._cards:
            card.setContentsMargins(*[px(12)] * 4)
            card.setSpacing(px(5))
        for each in self.buttons.values():
            each.setMinimumHeight(px(28))

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), QColor(self.look.theme.ground))

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Resize and isinstance(watched, QWidget):
            self.setGeometry(watched.rect())
        return False

    @guarded
    def focusNextPrevChild(self, forwards: bool) -> bool:
        """Keep Tab away from the controls that the page covers."""
        stops = [each for each in self.findChildren(QAbstractButton) if each.isVisible()]
        now = next((number for number, each in enumerate(stops) if each.hasFocus()), -1)
        if stops:  # Qt also asks while it hides the page, when there are none.
            stops[(now + (1 if forwards else -1)) % len(stops)].setFocus()
        return bool(stops)
