"""Moving the playhead."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QApplication

from crosslens.core.exchange.explain.stepping import Stride
from crosslens.core.exchange.explain.timeline import opening_time
from crosslens.core.exchange.model.times import Time, format_time, parse_time
from crosslens.gui.session.playback import stepped_speed
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.pump import FramePump
from crosslens.gui.widgets.form import Entry, FormDialog

# The commands that have a button in the header, from left to right, by the name of each one's icon.
TRANSPORT_BUTTONS = {
    "back-phase": "previous_step", "back-indicator": "back-indicator", "back-event": "back-event", "play": "play",
    "event": "event", "indicator": "indicator", "phase": "next_step",
}  # fmt: skip
_MODIFIERS = {Stride.EVENT: "", Stride.INDICATOR: "Shift+"}


class Transport(Controller):
    """Plays, pauses, steps, jumps and scrubs. Where a driver runs the clock, playing and speed go to it."""

    def __init__(self, shell: Shell, pump: FramePump) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._pump = pump
        session.framed.connect(self._show_speed)
        session.slow_to_open.connect(self._say_why_held)
        panels.timeline.sought.connect(self._scrub)
        panels.header.speed_chosen.connect(self.set_speed)
        panels.fills.cross_wanted.connect(self.go_to_cross)

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("play", "&Play or Pause", self.play_or_pause, ("Space",)),
            Command("faster", "&Faster", partial(self.change_speed, 1), ("+", "=")),
            Command("slower", "&Slower", partial(self.change_speed, -1), ("-",)),
            *(command for stride in _MODIFIERS for command in self._steps(stride)),
            Command("rewind", "&Rewind", self.rewind, ("Home", "Ctrl+Up")),
            Command("cross", "Go to the &Cross", self.go_to_cross, ("End", "Ctrl+Down")),
            Command("go_to", "&Go to Time…", self.go_to_time, ("G",)),
            Command("stops", "Stop at &Each Phase", self.toggle_stops, ("S",), is_on=self._stops),
        )

    def start(self) -> None:
        self._show_speed()
        if self._session.is_opening:
            self._say_why_held(True)

    def play_or_pause(self) -> None:
        if driver := self._session.driver:
            driver.set_pace(replace(driver.pace, running=not driver.pace.running))
        else:
            self._session.playback.toggle()

    def set_speed(self, speed: int) -> None:
        if driver := self._session.driver:
            driver.set_pace(replace(driver.pace, speed=speed))
        else:
            self._session.playback.set_speed(speed)

    def change_speed(self, steps: int) -> None:
        self.set_speed(stepped_speed(self._speed(), steps))

    def rewind(self) -> None:
        self._session.playback.jump(opening_time(self._session.journal))

    def go_to_cross(self) -> None:
        self._session.playback.jump(self._session.next_cross_time())

    def go_to_time(self) -> None:
        playback = self._session.playback
        playback.pause()

        def go(values: Mapping[str, str]) -> None:
            playback.reach(parse_time(values.get("time", "")))

        FormDialog(self._panels, "Go to time", "", [Entry("time", "Time", format_time(playback.time))], go, "Go").open()

    def toggle_stops(self) -> None:
        if driver := self._session.driver:
            driver.set_pace(replace(driver.pace, stop_at_cut_offs=not self._stops()))
        else:
            self._session.set_stop_at_phases(not self._stops())

    def _stops(self) -> bool:
        driver = self._session.driver
        return driver.pace.stop_at_cut_offs if driver else self._session.stop_at_phases

    def _speed(self) -> int:
        driver = self._session.driver
        return driver.pace.speed if driver else self._session.playback.speed

    def _steps(self, stride: Stride) -> tuple[Command, Command]:
        name, modifier, step = stride.name.lower(), _MODIFIERS[stride], partial(self._session.step, stride)
        return (
            Command(name, f"Next {name.title()}", partial(step, 1), (f"{modifier}Right",)),
            Command(f"back-{name}", f"Previous {name.title()}", partial(step, -1), (f"{modifier}Left",)),
        )

    def _scrub(self, time: Time) -> None:
        if self._session.driver:
            return
        self._pump.scrubbing = bool(QApplication.mouseButtons())
        self._session.playback.jump(time)
        self._pump.scrubbing = False

    def _say_why_held(self, held: bool) -> None:
        if held:
            self._panels.notice.inform(
                "Playing this scenario through. Its orders appear, and the clock moves, once that is done."
            )
        else:
            self._panels.notice.hide()

    def _show_speed(self) -> None:
        self._panels.header.speed.set_value(self._speed())
