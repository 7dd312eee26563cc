"""One class, from the server's start to its end."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from crosslens.core.teaching.classroom import control
from crosslens.core.teaching.classroom.limits import MOVE_CODE_SECONDS
from crosslens.core.teaching.classroom.seats import read_move_code
from crosslens.gui.shell.controller import Shell
from crosslens.gui.shell.layout import ORDER_ENTRY, Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.panels import Place
from crosslens.gui.teach.classroom.bar import ClassBar
from crosslens.gui.teach.classroom.link import ClassLink
from crosslens.gui.teach.classroom.lobby import Lobby, short_address
from crosslens.gui.teach.classroom.questions import ClassQuestions
from crosslens.gui.teach.classroom.rounds import ClassRounds
from crosslens.gui.teach.game.debrief import Debrief
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.basics import plain_tip, say
from crosslens.gui.widgets.form import Entry, FormDialog

_NEED_THE_MARKET = ("curves", "fills", "why", "orders", "ticket", "drop_changes")


class LiveClass(QObject):
    """Runs the lobby, and decides whether it or the market has the projector, with the answers beside that."""

    listening = Signal(object)

    def __init__(
        self,
        shell: Shell,
        teaching: LessonPlayer,
        debrief: Debrief,
        *,
        bind: str,
        port: int,
        folder: Path,
    ) -> None:
        super().__init__(shell.session)
        session, panels, self._modes = shell.session, shell.panels, shell.modes
        self._session, self._panels, self._teaching = session, panels, teaching
        link = self.link = ClassLink(self, bind, port, folder)
        self.questions = ClassQuestions(link, session, teaching)
        self.rounds = ClassRounds(link, shell, debrief)
        self.bar, self.lobby = ClassBar(), Lobby(is_loopback=bind.startswith("127."))
        self.address: control.Listening | None = None
        self.roster = control.Roster((), False, False)
        self.last_refusal = ""
        self._pages = (self.bar, self.lobby, self.questions.histogram)
        panels.add(self.bar, Layout.CLASS_BAR, Place.TOP)
        panels.add(self.lobby, Layout.LOBBY, Place.COVER)
        panels.add(self.questions.histogram, Layout.ANSWERS, Place.LEFT)
        self.mode = Mode(Kind.CLASS, lambda beneath: beneath | Layout.CLASS_BAR)
        self.lobby_mode: Mode = Mode(
            Kind.LOBBY,
            lambda beneath: beneath & (Layout.PRESENTING | Layout.CLASS_BAR) | Layout.LOBBY,
            bars=_NEED_THE_MARKET,
            gives_way=True,
            leaves_on_escape=True,
            # The clicker first puts it away, so that it never reveals what the lobby covers.
            step=lambda _: self._modes.drop(self.lobby_mode),
        )
        self.answers_mode = Mode(
            Kind.ANSWERS,
            lambda beneath: beneath & ~(ORDER_ENTRY | Layout.SIDE) | Layout.STAGE | Layout.ANSWERS,
            bars=_NEED_THE_MARKET,
            gives_way=True,
            leaves_on_escape=True,
        )
        self._modes.enter(self.mode)
        self._connect()
        self.toggle_lobby()

    @property
    def in_lobby(self) -> bool:
        return self._modes.holds(self.lobby_mode)

    def _connect(self) -> None:
        lobby, send = self.lobby, self.link.send
        self.link.noticed.connect(self._hear)
        self.questions.changed.connect(self._show)
        self.rounds.changed.connect(self._show)
        self._teaching.turned.connect(self._follow_lesson)
        self._modes.changed.connect(self._follow_lesson)
        self.questions.answered.connect(
            lambda: self._modes.why_not(Kind.ANSWERS) or self._modes.enter(self.answers_mode)
        )
        self.questions.forgotten.connect(lambda: self._modes.drop(self.answers_mode))
        lobby.lock_wanted.connect(lambda locked: send(control.Lock(locked)))
        lobby.move_wanted.connect(self._move)
        lobby.rename_wanted.connect(self._rename)
        lobby.remove_wanted.connect(self._remove)

    def toggle_lobby(self) -> None:
        (self._modes.leave if self.in_lobby else self._modes.enter)(self.lobby_mode)

    def close(self) -> None:
        """Stop the server, and take the class's pages away. A round in play is left to the caller."""
        self.link.stop()
        self._teaching.turned.disconnect(self._follow_lesson)
        self._modes.changed.disconnect(self._follow_lesson)
        for mode in (self.lobby_mode, self.answers_mode, self.mode):
            self._modes.drop(mode)
        for page in self._pages:
            self._panels.remove(page)
        self._panels.rest_focus()
        self.deleteLater()

    def _follow_lesson(self) -> None:
        if self.rounds.is_busy:
            self.questions.forget()
        else:
            self.questions.follow_lesson(may_ask=not self.in_lobby)
        self._show()

    def _hear(self, notice: control.Notice) -> None:
        match notice:
            case control.Listening():
                self.address = notice
                self.lobby.show_address(notice.url, notice.code)
                self.listening.emit(notice)
            case control.Roster():
                self.roster = notice
                self.lobby.show_roster(notice)
            case control.MoveReady(seat):
                self._panels.notice.inform(
                    f"{seat} can now take the seat, by pressing the button under the code"
                    f" within {MOVE_CODE_SECONDS // 60} minutes.",
                    for_seconds=MOVE_CODE_SECONDS,
                )
            case control.Refused(message):
                self.last_refusal = message
                self._panels.notice.warn(message)
            case _:
                return
        self._show()

    def _show(self) -> None:
        bar, rounds, questions = self.bar, self.rounds, self.questions
        idle = "Join the class" if self.in_lobby else f"{len(self.roster.seats)} in the class"
        bar.status.setText(rounds.status or ("" if self._modes.holds(self.answers_mode) else questions.status) or idle)
        address = self.address
        is_open = address and not self.in_lobby and not self.roster.locked
        bar.joining.setText(f"{short_address(address.url)}  ·  {address.code}" if address and is_open else "")
        say(bar.traded, rounds.traded if rounds.in_play else "")
        away = [seat.name for seat in self.roster.seats if not seat.connected]
        say(bar.away, f"{len(away)} away" if away else "")
        bar.away.setToolTip(plain_tip(f"Not connected: {', '.join(away)}"))
        bar.lobby.setText("Hide Lobby" if self.in_lobby else "Lobby")
        bar.stops.setChecked(rounds.pace.stop_at_cut_offs)
        for each in (bar.stops, bar.end_round):
            each.setVisible(rounds.in_play)
        bar.start_round.setVisible(not rounds.in_play)
        bar.start_round.setEnabled(address is not None and not rounds.is_busy)

    def _rename(self, seat: str) -> None:
        def rename(values: Mapping[str, str]) -> None:
            self.link.send(control.Rename(seat, values.get("name", "")))

        FormDialog(self._panels, "Rename a seat", "", [Entry("name", "Name", seat)], rename, "Rename").open()

    def _move(self, seat: str) -> None:
        def move(values: Mapping[str, str]) -> None:
            self.link.send(control.MoveSeat(seat, read_move_code(values.get("code", ""))))

        explanation = (
            f"On the new device, {seat} opens the class's page and presses “Changing device?”. Type the code that it"
            " shows. The room will not see it."
        )
        entries = [Entry("code", "Code", is_secret=True)]
        FormDialog(self._panels, "Move a seat", explanation, entries, move, "Move").open()

    def _remove(self, seat: str) -> None:
        if ask.to_confirm(self._panels, f"Remove {seat} from the class, with their scores and answers?"):
            self.link.send(control.Remove(seat))
