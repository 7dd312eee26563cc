"""One class, from the server's start to its end."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from crosslens.core.teaching.classroom import control
from crosslens.core.teaching.classroom.limits import MOVE_CODE_SECONDS
from crosslens.core.teaching.classroom.seats import read_move_code
from crosslens.gui.files.saving import Saving
from crosslens.gui.session.session import Session
from crosslens.gui.shell.panels import Panels
from crosslens.gui.teach.classroom.bar import ClassBar
from crosslens.gui.teach.classroom.link import ClassLink
from crosslens.gui.teach.classroom.lobby import Lobby, short_address
from crosslens.gui.teach.classroom.questions import ClassQuestions
from crosslens.gui.teach.classroom.rounds import ClassRounds
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.form import Entry, FormDialog
from crosslens.gui.widgets.themed import apply_look


class LiveClass(QObject):
    """Runs the lobby, and decides whether it, the answers or the market has the projector."""

    listening = Signal(object)

    def __init__(
        self,
        session: Session,
        panels: Panels,
        teaching: LessonPlayer,
        saving: Saving,
        *,
        bind: str,
        port: int,
        folder: Path,
    ) -> None:
        super().__init__(session)
        self._session, self._panels, self._teaching = session, panels, teaching
        link = self.link = ClassLink(self, bind, port, folder)
        self.questions = ClassQuestions(link, session, teaching)
        self.rounds = ClassRounds(link, session, panels, saving)
        self.bar, self.lobby = ClassBar(), Lobby(is_loopback=bind.startswith("127."))
        self.address: control.Listening | None = None
        self.roster = control.Roster((), False, False)
        self.in_lobby, self.last_refusal = True, ""
        self._stage: tuple[bool, ...] = ()
        self._pages = (self.bar, self.lobby, self.questions.histogram)
        panels.add_class_pages(*self._pages)
        for page in self._pages:
            apply_look(page, panels.look)
        self._connect()
        teaching.takes_click = self._take_click
        self._show()

    def _connect(self) -> None:
        lobby, send = self.lobby, self.link.send
        self.link.noticed.connect(self._hear)
        self.questions.changed.connect(self._show)
        self.rounds.changed.connect(self._show)
        self._teaching.turned.connect(self._follow_lesson)
        self._session.opened.connect(self._leave_lobby)
        self._panels.panels_wanted.connect(self._uncover)
        lobby.lock_wanted.connect(lambda locked: send(control.Lock(locked)))
        lobby.move_wanted.connect(self._move)
        lobby.rename_wanted.connect(self._rename)
        lobby.remove_wanted.connect(self._remove)

    def toggle_lobby(self) -> None:
        self.in_lobby = not self.in_lobby
        self._follow_lesson()

    def close(self) -> None:
        """Stop the server, and give the window back."""
        self.link.stop()
        self._teaching.turned.disconnect(self._follow_lesson)
        self._session.opened.disconnect(self._leave_lobby)
        self._panels.panels_wanted.disconnect(self._uncover)
        self._teaching.takes_click = None
        self._panels.make_room()
        self._panels.arrange(watching=False)
        for page in self._pages:
            page.hide()
            page.deleteLater()
        self._panels.rest_focus()
        self.deleteLater()

    def _leave_lobby(self) -> None:
        if self.in_lobby:
            self.toggle_lobby()

    def _uncover(self) -> None:
        while self._take_click():
            pass

    def _take_click(self) -> bool:
        """A press of the clicker first puts away the lobby or the answers, so that it never reveals what they cover."""
        if self.in_lobby:
            self.toggle_lobby()
        elif self.questions.shows_histogram:
            self.questions.shows_histogram = False
            self._show()
        else:
            return False
        return True

    def _follow_lesson(self) -> None:
        if self.rounds.is_dealing or self.rounds.in_play:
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
        bar, rounds, questions, panels = self.bar, self.rounds, self.questions, self._panels
        idle = "Join the class" if self.in_lobby else f"{len(self.roster.seats)} in the class"
        bar.status.setText(rounds.status or ("" if questions.shows_histogram else questions.status) or idle)
        address = self.address
        is_open = address and not self.in_lobby and not self.roster.locked
        bar.joining.setText(f"{short_address(address.url)}  ·  {address.code}" if address and is_open else "")
        bar.lobby.setText("Hide Lobby" if self.in_lobby else "Lobby")
        bar.stops.setChecked(rounds.pace.stop_at_cut_offs)
        for each in (bar.stops, bar.end_round):
            each.setVisible(rounds.in_play and not rounds.is_scoring)
        for each in (bar.start_round, bar.end_class):
            each.setVisible(not rounds.in_play)
        bar.start_round.setEnabled(address is not None and not rounds.is_dealing)
        panels.make_room(lobby=self.in_lobby, answers=questions.shows_histogram)
        self.lobby.setVisible(self.in_lobby)
        questions.histogram.setVisible(questions.shows_histogram)
        if (stage := (self.in_lobby, questions.shows_histogram, rounds.in_play, rounds.is_dealing)) != self._stage:
            self._stage = stage
            panels.arrange(watching=rounds.in_play)
            # Hiding the focused widget hands the focus to some button, which Space would then press.
            panels.rest_focus()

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
