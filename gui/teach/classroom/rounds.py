"""A class's rounds, as the window starts, mirrors and steers them."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from crosslens.core.exchange.engine import play_until
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import Origin, Scenario
from crosslens.core.exchange.views.viewer import PUBLIC
from crosslens.core.files.library import DEFAULT, built_ins
from crosslens.core.teaching.classroom import control
from crosslens.core.teaching.classroom.game import GameKind
from crosslens.core.teaching.classroom.limits import MOST_SEATS
from crosslens.gui.session.driver import Contingency, Pace
from crosslens.gui.shell.controller import Shell
from crosslens.gui.shell.layout import MARKET, THE_ROOM, Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.teach.classroom.link import ClassLink
from crosslens.gui.teach.game.debrief import Debrief
from crosslens.gui.teach.game.round_mode import IN_A_ROUND, run_or_pause
from crosslens.gui.widgets.form import Entry, FormDialog

_FIRST_SPEED = 5
_FULL_TABLE = 6  # Bots are suggested for a smaller class, so that each role has a rival.


class ClassRounds(QObject):
    """Asks the server for a round, mirrors it in the session as the public sees it, and is its `Driver`."""

    changed = Signal()

    def __init__(self, link: ClassLink, shell: Shell, debrief: Debrief) -> None:
        super().__init__(link)
        self._link, self._debrief = link, debrief
        self._session, self._panels, self._modes = shell.session, shell.panels, shell.modes
        self.mode = Mode(Kind.CLASS_ROUND, _layout, allows=IN_A_ROUND, step=lambda _: run_or_pause(self))
        self.pace = Pace(speed=_FIRST_SPEED)
        self.is_dealing = self.is_scoring = False
        self.path: Path | None = None
        self.traded = ""
        self._last: control.StartRound | None = None
        self._number, self._has_run, self._stopped_for = 0, False, ""
        link.noticed.connect(self._hear)

    @property
    def in_play(self) -> bool:
        return self._modes.holds(self.mode)

    @property
    def is_busy(self) -> bool:
        return self.is_dealing or self.in_play or self.is_scoring

    @property
    def status(self) -> str:
        if not self.in_play:
            return "Dealing the round…" if self.is_dealing else "Working out the scores…" if self.is_scoring else ""
        if self.pace.running:
            doing = "trading"
        elif self._stopped_for:
            doing = f"stopped {self._stopped_for}"
        else:
            doing = "paused" if self._has_run else "Space starts the clock"
        return f"{f'Round {self._number}' if self._number else 'Practice'}: {doing}"

    def set_pace(self, pace: Pace) -> None:
        self.pace = pace
        self._link.send(control.SetClock(pace.running, pace.speed, pace.stop_at_cut_offs))
        self._session.show_growth()
        self.changed.emit()

    def inject(self, event: Contingency) -> None:
        self._link.send(control.Inject(event))

    def ask_to_start(self, seats: int) -> None:
        """Offer a practice round first, and after it a scored one like the last."""
        last, days = self._last, self._days()
        rounds = {"Practice": "practice", "Scored": "scored"}
        games = {"Roles, with private cards": GameKind.ROLES.value, "Free trading, no scores": GameKind.FREE.value}
        entries = [
            Entry("round", "Round", "scored" if last else "practice", choices=rounds),
            Entry("day", "Close", choices={title: title for title in days}),
            Entry("game", "Game", last.kind.value if last else "", choices=games),
            Entry("bots", "Bots", str(last.bots if last else max(_FULL_TABLE - seats, 0))),
        ]

        def start(values: Mapping[str, str]) -> None:
            bots = values.get("bots", "0")
            if not (bots.isdecimal() and len(bots) < 4 and int(bots) <= MOST_SEATS):
                raise InputError(f"give 0 to {MOST_SEATS} bots.")
            day = days[values["day"]] or built_ins()[DEFAULT].load()
            self.start(control.StartRound(day, GameKind(values["game"]), values["round"] == "practice", int(bots)))

        explanation = (
            "The clock waits while the class reads its cards. Until the close, this window shows only what is public."
        )
        FormDialog(self._panels, "Start a round", explanation, entries, start, "Deal").open()

    def start(self, deal: control.StartRound) -> None:
        self._last, self.is_dealing = deal, True
        self._link.send(control.BackToLobby())
        self._link.send(deal)
        self.changed.emit()

    def _days(self) -> dict[str, Scenario | None]:
        """The closes on offer, the likeliest first. None stands for the default, which is loaded only if chosen."""
        session, days = self._session, dict[str, Scenario | None]()
        scenario = session.scenario
        if self._last:
            days[f"As last time: {self._last.day.title[:50]}"] = self._last.day
        if scenario.origin is Origin.WRITTEN:  # An example of a few orders is too thin a market to suggest.
            days["A typical close"] = None
        if not (session.journal.published or session.document.is_lent):
            days[f"The open one: {scenario.title[:50]}"] = scenario
        return days | {"A typical close": None}

    def _hear(self, notice: control.Notice) -> None:
        match notice:
            case control.RoundStarted():
                self._mirror(notice)
            case control.Tick() if self.in_play:
                self.pace, self._stopped_for = replace(self.pace, running=notice.running), notice.stopped_for
                self._has_run |= notice.running
                self.traded = f"{notice.traded} of {notice.seats} have traded" if notice.seats else ""
                self._session.feed(notice.events, notice.now)
            case control.Scoring():
                self.is_scoring = True
                self._begin_debrief()
            case control.RoundOver():
                self._finish(notice)
            case control.Refused():
                self.is_dealing = False
            case _:
                return
        self.changed.emit()

    def _mirror(self, started: control.RoundStarted) -> None:
        session, exchange = self._session, play_until(started.scenario, started.now)
        self.path, self._number = started.path, started.number
        self.is_scoring, self._has_run, self._stopped_for = False, False, ""
        self._panels.notice.hide()
        has_begun = self._modes.enter(self.mode, lambda: session.follow(exchange, self, PUBLIC))
        self.is_dealing = False
        if has_begun:
            self.set_pace(replace(self.pace, running=False))
        else:
            self._link.send(control.BackToLobby())

    def _begin_debrief(self) -> None:
        if self.in_play and self._session.live:
            self._debrief.show(self._session.live.finish())

    def _finish(self, over: control.RoundOver) -> None:
        self.is_scoring = False
        self._begin_debrief()
        if results := over.results:  # A scored round is the last of `rounds` already. Practice is not among them.
            self._debrief.show_scores(over.rounds if results.number else [*over.rounds, results])


def _layout(beneath: Layout) -> Layout:
    """The room watches what is published, and trades from its phones."""
    return beneath & THE_ROOM & ~Layout.CONTROLS | MARKET
