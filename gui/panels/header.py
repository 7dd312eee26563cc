"""The top of the window: the workspaces, the scenario, the clock, the phase and the transport."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QPainter
from PySide6.QtWidgets import QSizePolicy, QToolButton

from crosslens.core.exchange.explain.phase import Deadline, Phase
from crosslens.core.exchange.model.times import SECOND, Time, format_countdown, format_time
from crosslens.gui.panels.rule_set_choice import RuleSetChoice
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.session.playback import SPEEDS
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import Choice, Segments, button, holder, row
from crosslens.gui.widgets.icons import transport_icon
from crosslens.gui.widgets.look import BODY, HUGE, LARGE, MEDIUM, SMALL
from crosslens.gui.widgets.themed import Painted


class Clock(Panel, Painted):
    """The time, the phase and the two countdowns."""

    every_frame = True

    def __init__(self) -> None:
        super().__init__("Clock")
        self.time: Time = 0
        self.phase = Phase("")
        self._heading = ("", "")
        self._busy = False
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def restyle(self) -> None:
        self.setFixedHeight(self.look.px(42))

    def draw(self, frame: Frame) -> None:
        view = frame.view
        time = view.time - view.time % SECOND if frame.playing else view.time
        shown = (time, view.phase, (view.day.symbol, view.day.title))
        if shown != (self.time, self.phase, self._heading):
            self.time, self.phase, self._heading = shown
            self.setAccessibleDescription(f"{format_time(time)}, {self.phase.name}")
            self.update()

    def show_busy(self, busy: bool) -> None:
        self._busy = busy
        self.update()

    def countdown(self, deadline: Deadline) -> str:
        return format_countdown(deadline.at - self.time)

    def title_lines(self, room: float) -> list[str]:
        """The title on one line or two. A few letters of it would say nothing, and the title bar has it all."""
        title, width = "Replaying the close…" if self._busy else self._heading[1], self.look.lettering(SMALL).width
        if width(title) <= room:
            return [title]
        words = title.split(" ")
        count = max(sum(width(" ".join(words[:end])) <= room for end in range(1, len(words))), 1)
        return [" ".join(words[:count]), " ".join(words[count:])] if room >= self.look.px(110) else []

    def _write_heading(self, painter: QPainter, rect: QRectF) -> None:
        look, lines = self.look, self.title_lines(rect.width())
        rect.setHeight(rect.height() / (len(lines) + 1))
        symbol = look.lettering(BODY if len(lines) > 1 else MEDIUM, bold=True)
        symbol.write(painter, rect, self._heading[0], look.theme.text)
        for line in lines:
            rect.translate(0, rect.height())
            look.lettering(SMALL).write(painter, rect, line, look.theme.muted)

    def paint(self, painter: QPainter) -> None:
        look, theme, height = self.look, self.look.theme, self.height()

        def write(text: str, size: float, colour: str, rect: QRectF, *, bold: bool = True) -> None:
            look.lettering(size, bold=bold).write(painter, rect, text, colour)

        def width(text: str, size: float) -> int:
            return round(look.lettering(size, bold=True).width(text)) + 2

        def pair(left: float, room: float, above: str, below: str, size: float, colour: str) -> None:
            write(above, SMALL, theme.muted, QRectF(left, 0, room, height * 0.42), bold=False)
            write(below, size, colour, QRectF(left, height * 0.4, room, height * 0.56))

        gap, (clock, _, fraction) = look.px(18), format_time(self.time).partition(".")
        deadlines = [each for each in (self.phase.cut_off, self.phase.cross) if each]
        countdown_rooms = width("MOC, LOC close in", SMALL) + gap, width("00m 00s", LARGE) + gap // 4
        clock_room = width("00:00:00", HUGE) + width(".000", BODY)
        phase_room = width("Late LOC and IO only ", MEDIUM) + gap
        title_room = min(self.width() - clock_room - phase_room - sum(countdown_rooms) - gap, look.px(330))
        left = look.px(6)
        if title_room > look.px(50):
            self._write_heading(painter, QRectF(left, 0, title_room - gap // 2, height))
            left += title_room
        write(clock, HUGE, theme.text, QRectF(left, 0, clock_room, height))
        if fraction:
            at = left + width("00:00:00", HUGE)
            write(f".{fraction[:3]}", BODY, theme.muted, QRectF(at, height * 0.3, clock_room, height * 0.7))
        left += clock_room + look.px(4)
        pair(left, phase_room - 4 if deadlines else 2 * phase_room, "Phase", self.phase.name, MEDIUM, theme.text)
        left += phase_room
        for deadline, room in zip((self.phase.cut_off, self.phase.cross), countdown_rooms, strict=True):
            if deadline:
                colour = theme.accent if deadline is self.phase.cross else theme.text
                pair(left, room + gap - 6, f"{deadline.label} in", self.countdown(deadline), LARGE, colour)
            left += room


class Header(Panel):
    moves_with_time = False
    rules_chosen = Signal(str)
    speed_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__("Header")
        self.workspace = Segments("Workspace", {"Explore": "explore", "Teach": "teach", "Trade": "trade"})
        self.clock = Clock()
        self.rules = RuleSetChoice("Rule set", "Rules")
        self.rules.chosen.connect(lambda: self.rules_chosen.emit(self.rules.value()))
        self.speed = Choice("Speed", {f"{speed}×": speed for speed in SPEEDS})
        self.speed.setToolTip("Playback speed (+ and −)")
        self.speed.chosen.connect(lambda: self.speed_chosen.emit(self.speed.value()))
        self.buttons: dict[str, QToolButton] = {}
        self._transport = row(gap=3)
        self._playing = False
        self.gallery = button(
            "Gallery", tip=f"Lessons, contingencies and other closes ({shortcuts.key_name(shortcuts.GALLERY)})"
        )
        self.setLayout(row(self.workspace, self.clock, holder(self._transport), self.speed, self.rules, self.gallery))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def add_transport(self, actions: Sequence[tuple[str, QAction]]) -> None:
        """Each is the name of an icon with its action."""
        for icon, action in actions:
            made = self.buttons[icon] = QToolButton()
            made.setAccessibleName(action.text().replace("&", ""))
            made.setToolTip(f"{made.accessibleName()} ({action.shortcut().toString()})")
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            made.setProperty("role", "primary" if icon == "play" else "")
            made.clicked.connect(action.trigger)
            self._transport.addWidget(made)

    def show_controls(self, shown: bool) -> None:
        """Large type leaves room only for the controls that an audience should see."""
        for each in (self.workspace, self.gallery, *(made for icon, made in self.buttons.items() if icon != "play")):
            each.setVisible(shown)

    def restyle(self) -> None:
        look = self.look
        for icon, each in self.buttons.items():
            shape = "pause" if icon == "play" and self._playing else icon
            each.setIcon(transport_icon(shape, look.theme.on_colour if icon == "play" else look.theme.text))
            each.setIconSize(QSize(look.px(16), look.px(16)))
            each.setFixedSize(look.px(42 if icon == "play" else 28), look.px(28))

    def draw(self, frame: Frame) -> None:
        self.rules.set_value(frame.view.day.rules)
        self.rules.setEnabled(not frame.view.day.published)
        if frame.playing != self._playing:
            self._playing = frame.playing
            self.restyle()
