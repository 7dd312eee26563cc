"""The self-running demo."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from math import ceil

from PySide6.QtCore import QElapsedTimer, QTimer

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import Part
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.times import SECOND
from crosslens.core.files.library import DEFAULT, built_ins
from crosslens.core.picture.subject import Before, Spot
from crosslens.core.teaching.lessons.demo import Scene, scenes
from crosslens.core.whatif.before_and_after import Results
from crosslens.gui.session.driver import Contingency, Pace
from crosslens.gui.session.playback import FRAME_MILLISECONDS
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import PICTURE, Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.panels import Place
from crosslens.gui.teach.caption_band import CaptionBand
from crosslens.gui.widgets import shortcuts

_LAYOUT = Layout.PRESENTING | Layout.HEADER | Layout.STAGE | PICTURE | Layout.INDICATOR | Layout.CAPTION_BAND
# The parts of its scene, from 0 to 1, at which the first and last keys of the order are typed, and Submit is pressed.
_FIRST_KEY, _LAST_KEY, _PRESSED = 0.2, 0.5, 0.93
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
        key = shortcuts.key_name(shortcuts.GALLERY)
        self.scenes = (scenes(session.journal, key) if is_plain else []) or scenes(
            play(built_ins()[DEFAULT].load()), key
        )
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
        paused = "" if running else "  ·  Paused"
        self.band.show_caption(scene.heading, f"{number + 1} of {len(self.scenes)}{paused}", scene.text)
        if number != self._shown:
            self._shown = number
            self._set_the_stage(scene)
        if scene.typed:
            self._type(scene.typed, within)
        if scene.about is Part.FILLS and (behind := int(within * len(panels.fills.stages)) - panels.fills.stage) > 0:
            panels.fills.go(behind)

    def _set_the_stage(self, scene: Scene) -> None:
        panels = self._panels
        panels.ticket.reset()
        panels.ticket.submit.setDown(False)
        panels.put_away()
        if scene.typed:
            panels.call_up(Layout.TICKET)
            panels.ticket.start_on(scene.typed.side)
        panels.point_at(scene.about if isinstance(scene.about, Part) else None)
        before = Before(Results.of(scene.before).near, "Without us") if scene.before else None
        self._lay_over(scene.about if isinstance(scene.about, Spot) else None, before, live=False)

    def _lay_over(self, spot: Spot | None, before: Before | None, *, live: bool) -> None:
        """A picture that is not `live` invites no clicks."""
        picture = self._panels.picture
        picture.lay_over(replace(picture.overlays, before=before, live=live))
        picture.point_at(spot)

    def _type(self, order: Order, within: float) -> None:
        ticket, keys = self._panels.ticket, str(order.shares)
        count = ceil(len(keys) * (within - _FIRST_KEY) / (_LAST_KEY - _FIRST_KEY))
        if (typed := keys[: max(count, 0)]) != ticket.shares.text():
            ticket.shares.setText(typed)
        ticket.submit.setDown(within >= _PRESSED)

    def _why_not(self) -> str | None:
        return "wait for the replay to finish." if self._session.is_opening else self._modes.why_not(Kind.DEMO)

    def _left(self) -> None:
        self.timer.stop()
        self._shown = None
        self._panels.ticket.submit.setDown(False)
        self._panels.ring(None)
        self._lay_over(None, None, live=True)
