"""The self-running demo."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QElapsedTimer, QTimer

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.lesson import Part
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.times import SECOND, Time
from crosslens.core.files.library import DEFAULT, open_scenario
from crosslens.core.teaching.lessons.demo import Scene, scenes, suits_a_demo
from crosslens.gui.session.playback import FRAME_MILLISECONDS
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.shell.presenter_layout import Script
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.widgets import shortcuts


class Demo(Controller):
    """Plays the demo's scenes from journals of their own, so that the document is never touched.

    It uses the open scenario if that suits, and otherwise the default one. Any other move of the playhead ends it."""

    def __init__(self, session: Session, panels: Panels, teaching: LessonPlayer) -> None:
        super().__init__(session, panels)
        self._teaching = teaching
        self.scenes: list[Scene] = []
        self._starts: list[int] = []
        self._shown: int | None = None
        self._seconds = 0.0
        self._time_before: Time = 0
        self._ticket_before: Sequence[Order] = ()
        self._was_market_view = False
        self._since_tick = QElapsedTimer()
        self.timer = QTimer(self, interval=FRAME_MILLISECONDS)
        self.timer.timeout.connect(lambda: self.show_moment(self._seconds + self._since_tick.restart() / 1000))
        for signal in (session.playback.moved, session.playback.changed, session.replayed, panels.ticket.edited):
            signal.connect(self._give_way)

    def commands(self) -> Sequence[MenuItem]:
        group = Group.TEACH_PRESENT
        return (Command("demo", "Run the &Demo", group, self.toggle, ("D",), self.why_not, lambda: self.showing),)

    def shut_down(self) -> None:
        self.timer.stop()

    @property
    def showing(self) -> bool:
        return bool(self.scenes)

    def why_not(self) -> str | None:
        return "wait for the replay to finish." if self._session.is_opening else None

    def toggle(self) -> None:
        if self.showing:
            self.stop()
            return
        session, ticket = self._session, self._panels.ticket
        session.playback.pause()
        suits = not (session.slow or session.live) and suits_a_demo(session.journal)
        script = scenes(
            session.journal if suits else play(open_scenario(DEFAULT)), shortcuts.key_name(shortcuts.GALLERY)
        )
        self._time_before, self._ticket_before = session.playback.time, ticket.orders
        self._was_market_view = session.visibility.market_view
        ticket.clear()
        self._teaching.suspend(True, self.skip)
        self.scenes, self._shown = script, None
        self._starts = [0, *accumulate(scene.seconds for scene in script)]
        self.pause_or_resume()
        self.show_moment(0)
        session.show(market_view=False)

    def pause_or_resume(self) -> None:
        self._since_tick.start()
        (self.timer.stop if self.timer.isActive() else self.timer.start)()
        if self._shown is not None:
            self.show_moment(self._seconds)

    def skip(self, direction: int) -> None:
        """Go to the start of the next scene, or of the one before."""
        self.show_moment(self._starts[max((self._shown or 0) + direction, 0)])

    def show_moment(self, seconds: float) -> None:
        """Show the demo as it is this long after its start. Past its end, stop."""
        if seconds >= self._starts[-1]:
            self.stop()
            return
        self._seconds, number = seconds, bisect_right(self._starts, seconds) - 1
        session, panels, scene = self._session, self._panels, self.scenes[number]
        within, running = (seconds - self._starts[number]) / scene.seconds, self.timer.isActive()
        time = scene.start + int(within * (scene.end - scene.start)) // SECOND * SECOND
        if number != self._shown or time != session.playback.time or running != session.frame.playing:
            session.stand_in = scene.journal
            session.glide_to(time, moving=running)
        paused = "" if running else "  ·  PAUSED"
        panels.lesson.show_caption(f"DEMO {number + 1} OF {len(self.scenes)}  ·  {scene.heading}{paused}", scene.text)
        if number != self._shown:
            self._shown = number
            self._set_stage(scene)
        if scene.part is Part.FILLS and panels.fills.stage < int(within * len(panels.fills.stages)):
            panels.fills.go(1)

    def stop(self) -> None:
        """End the demo, and put the playhead and the ticket back."""
        if self.showing:
            self._end(self._time_before)
            if self._ticket_before:
                self._panels.ticket.fill_legs(self._ticket_before)

    def _give_way(self) -> None:
        if self.showing:
            self._end(self._session.playback.time)

    def _end(self, time: Time) -> None:
        session = self._session
        self.scenes, self._shown, session.stand_in = [], None, None
        self.timer.stop()
        session.show(market_view=self._was_market_view)
        session.glide_to(time, moving=False)
        self._panels.put_away()
        self._teaching.suspend(False)
        self._panels.curves.reframe()

    def _set_stage(self, scene: Scene) -> None:
        panels = self._panels
        panels.presenter.follow(Script(has_context=True, pointing_at=scene.part, captions_only=True))
        panels.put_away()
        panels.bring_up(scene.part)
        panels.curves.reframe()
