"""The self-running demo."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QElapsedTimer, QTimer

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import Part
from crosslens.core.exchange.model.times import SECOND
from crosslens.core.files.library import DEFAULT, built_ins
from crosslens.core.teaching.lessons.demo import Scene, scenes, suits_a_demo
from crosslens.gui.session.driver import Contingency, Pace
from crosslens.gui.session.playback import FRAME_MILLISECONDS
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import EXPLANATION, MARKET, Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.panels import Place
from crosslens.gui.teach.caption_band import CaptionBand
from crosslens.gui.widgets import shortcuts

_LAYOUT = Layout.PRESENTING | MARKET | Layout.FILLS | EXPLANATION | Layout.CAPTION_BAND
_LEAVE_IT_RUNNING = ("demo", "play", "next_step", "previous_step", "back", "theme", "copy_chart")


class Demo(Controller):
    """Borrows the window for the demo's scenes, and runs their clock. Almost any command ends it.

    It uses the open scenario if that suits, and otherwise the default one."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.band = CaptionBand()
        shell.panels.add(self.band, Layout.CAPTION_BAND, Place.BAND)
        self.mode = Mode(
            Kind.DEMO,
            lambda _: _LAYOUT,
            allows=_LEAVE_IT_RUNNING,
            gives_way=True,
            leaves_on_escape=True,
            step=self.skip,
            left=self._left,
        )
        self.scenes: list[Scene] = []
        self._starts: list[int] = []
        self._shown: int | None = None
        self._seconds = 0.0
        self._since_tick = QElapsedTimer()
        self.timer = QTimer(self, interval=FRAME_MILLISECONDS)
        self.timer.timeout.connect(lambda: self.show_moment(self._seconds + self._since_tick.restart() / 1000))

    def commands(self) -> Sequence[MenuItem]:
        return (Command("demo", "Run the &Demo", self.toggle, ("D",), self._why_not, lambda: self.showing),)

    def shut_down(self) -> None:
        self.timer.stop()

    @property
    def showing(self) -> bool:
        return self._modes.holds(self.mode)

    @property
    def pace(self) -> Pace:
        return Pace(self.timer.isActive(), self._session.playback.speed)

    def set_pace(self, pace: Pace) -> None:
        self._since_tick.start()
        (self.timer.start if pace.running else self.timer.stop)()
        self.show_moment(self._seconds)

    def inject(self, event: Contingency) -> None:
        raise InputError("the demo cannot be changed.")

    def toggle(self) -> None:
        if self.showing:
            self._modes.leave(self.mode)
            return
        session = self._session
        is_plain = not (session.slow or session.journal.published or session.scenario.history)
        journal = session.journal if is_plain and suits_a_demo(session.journal) else play(built_ins()[DEFAULT].load())
        self.scenes = scenes(journal, shortcuts.key_name(shortcuts.GALLERY))
        self._starts, self._seconds = [0, *accumulate(scene.seconds for scene in self.scenes)], 0
        if self._modes.enter(self.mode, lambda: session.show_borrowed(self.scenes[0].journal, self)):
            self.set_pace(Pace(running=True))

    def skip(self, direction: int) -> None:
        """Go to the start of the next scene, or of the one before."""
        self.show_moment(self._starts[max((self._shown or 0) + direction, 0)])

    def show_moment(self, seconds: float) -> None:
        """Show the demo as it is this long after its start. Past its end, stop."""
        if seconds >= self._starts[-1]:
            self._modes.drop(self.mode)
            return
        self._seconds, number = seconds, bisect_right(self._starts, seconds) - 1
        session, panels, scene = self._session, self._panels, self.scenes[number]
        within, running = (seconds - self._starts[number]) / scene.seconds, self.timer.isActive()
        time = scene.start + int(within * (scene.end - scene.start)) // SECOND * SECOND
        if session.journal is not scene.journal:
            session.show_borrowed(scene.journal, self)
        if time != session.playback.time or running != session.frame.playing:
            session.move_to(time)
        paused = "" if running else "  ·  PAUSED"
        self.band.show_caption(f"DEMO {number + 1} OF {len(self.scenes)}  ·  {scene.heading}{paused}", scene.text)
        if number != self._shown:
            self._shown = number
            panels.put_away()
            panels.point_at(scene.part)
            panels.picture.reframe()
        if scene.part is Part.FILLS and panels.fills.stage < int(within * len(panels.fills.stages)):
            panels.fills.go(1)

    def _why_not(self) -> str | None:
        return "wait for the replay to finish." if self._session.is_opening else self._modes.why_not(Kind.DEMO)

    def _left(self) -> None:
        self.timer.stop()
        self._shown = None
        self._panels.ring(None)
