"""Teach > Host a Class. What a class needs is imported when one starts, to keep the window's start quick."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QStandardPaths

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.gui.files.exporting import write_file
from crosslens.gui.files.saving import Saving
from crosslens.gui.session.on_disk import look_at
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.teach.game.debrief import Debrief
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.basics import sentence
from crosslens.gui.widgets.form import Entry, FormDialog

if TYPE_CHECKING:
    from crosslens.core.teaching.classroom.control import Listening
    from crosslens.gui.teach.classroom.live_class import LiveClass

_HIGHEST_PORT = 65_535


class Hosting(Controller):
    """Starts and ends a class, and recovers a round that was cut short. Each class has a folder inside `folder`."""

    def __init__(self, shell: Shell, teaching: LessonPlayer, saving: Saving, debrief: Debrief) -> None:
        super().__init__(shell)
        panels = shell.panels
        self._teaching, self._saving, self._notice = teaching, saving, panels.notice
        self._shell, self._debrief = shell, debrief
        data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
        self.folder = Path(data) / "classes"
        self.live: LiveClass | None = None
        self._files: Path | None = None

    def commands(self) -> Sequence[MenuItem]:
        def command(
            name: str, text: str, run: Callable[[], object], why_not: Callable[[], str | None], *keys: str
        ) -> Command:
            return Command(name, text, run, keys, why_not)

        return (
            command("host", "&Host a Class…", self.ask_to_host, self._why_no_hosting),
            command("lobby", "Show or Hide the L&obby", self._toggle_lobby, self._why_no_class, "L"),
            command("start_round", "Start a &Round…", self.start_round, self._why_no_start, "Ctrl+Return"),
            command("end_round", "Skip to the &Close", self.end_round, self._why_no_round),
            command("answers_csv", "The Class's Answers as CSV…", self.export_answers, self._why_no_answers),
            command("end_class", "&End the Class", self.may_end, self._why_no_class),
        )

    def shut_down(self) -> None:
        if live := self.live:
            self.live = None
            live.close()

    def ask_to_host(self) -> None:
        from crosslens.gui.teach.classroom.adapters import adapters

        def host(values: Mapping[str, str]) -> None:
            port = values.get("port", "0")
            if not (port.isdecimal() and len(port) < 6 and int(port) <= _HIGHEST_PORT):
                raise InputError(f"give a port from 1 to {_HIGHEST_PORT}, or none.")
            self.host(values["adapter"], int(port))

        entries = [
            Entry("adapter", "Network", choices={str(each): each.address for each in adapters()}),
            Entry("port", "Port", hint="any that is free"),
        ]
        explanation = (
            "Students join from a browser on the network that you choose. This computer listens there until you end"
            " the class."
        )
        FormDialog(self._panels, "Host a class", explanation, entries, host, "Host").open()

    def host(self, bind: str, port: int = 0) -> None:
        from crosslens.gui.teach.classroom.live_class import LiveClass

        if not self._modes.make_way(Kind.CLASS):
            return
        self.shut_down()
        self._session.playback.pause()
        self._notice.hide()
        live = self.live = LiveClass(
            self._shell, self._teaching, self._debrief, bind=bind, port=port, folder=self.folder
        )
        live.listening.connect(self._note_files)
        live.link.died.connect(self._server_died)
        live.lobby.adapter_wanted.connect(self.ask_to_host)
        live.bar.lobby.clicked.connect(self._toggle_lobby)
        live.bar.start_round.clicked.connect(self.start_round)
        live.bar.end_round.clicked.connect(self.end_round)
        live.bar.end_class.clicked.connect(self.may_end)
        live.bar.stops.clicked.connect(lambda on: live.rounds.set_pace(replace(live.rounds.pace, stop_at_cut_offs=on)))

    def start_round(self) -> None:
        if reason := self._why_no_start():
            self._notice.warn(reason)
        elif self.live:
            self.live.rounds.ask_to_start(len(self.live.roster.seats))

    def end_round(self) -> None:
        from crosslens.core.teaching.classroom.control import EndRound

        is_sure = ask.to_confirm(self._panels, "Skip to the close? The class can send no more orders.")
        # The round may have closed by itself while the question was open.
        if is_sure and self.live and self.live.rounds.in_play:
            self.live.link.send(EndRound())

    def may_end(self) -> bool:
        """End any class, unless it has seats or a round and the trainer would rather go on."""
        if not (live := self.live):
            return True
        also = " The round is saved as it stands, with no scores." if live.rounds.in_play else ""
        if (live.roster.seats or also) and not ask.to_confirm(self._panels, f"End the class for everyone?{also}"):
            return False
        self._end("The class has ended.", self._notice.inform)
        return True

    @property
    def round_in_play(self) -> bool:
        return self.live is not None and self.live.rounds.in_play

    def export_answers(self) -> None:
        def read() -> bytes:
            assert answers
            with reading(answers):
                return answers.read_bytes()

        answers = self._answers()
        if path := ask.path_to_save(self._panels, "Export the class's answers", "answers.csv", "CSV (*.csv)"):
            write_file(self._notice, path, read)

    def offer_unfinished_round(self) -> bool:
        """Recover the rounds that a killed window left, and offer the latest. Returns whether it was opened."""
        if not self.folder.is_dir() or not (paths := self._recover()):
            return False
        self._modes.make_way(Kind.OPENING)
        if ask.to_confirm(self._panels, "crosslens stopped during a class. Open its round so far?"):
            return self._saving.may_discard() and self._open(paths[-1])
        self._notice.inform(f"The round is kept at {paths[-1]}.")
        return False

    def _toggle_lobby(self) -> None:
        if self.live:
            self.live.toggle_lobby()

    def _note_files(self, listening: "Listening") -> None:
        self._files = listening.folder

    def _server_died(self) -> None:
        if live := self.live:
            why = sentence(live.last_refusal) or "The class's server could not start."
            self._end(
                "The class's server has stopped, and the class with it." if live.address else why, self._notice.warn
            )

    def _end(self, message: str, tell: Callable[[str], None]) -> None:
        if not (live := self.live):
            return
        rounds, session, had_started = live.rounds, self._session, live.address is not None
        self.shut_down()
        if rounds.in_play:
            # The file may have a little more than the window was told of.
            time = session.playback.time
            self._recover()
            path = rounds.path
            if not (path and self._attempt(lambda: self._debrief.show(play(load_scenario(path))))) and session.live:
                self._debrief.show(session.live.finish())
            session.playback.reach(time)
            message += " This is the round so far."
        has_files = had_started and self._files and self._files.is_dir()
        tell(f"{message} Its files are in {self._files}." if has_files else message)

    def _recover(self) -> list[Path]:
        from crosslens.core.teaching.classroom.recording import recover_rounds

        return recover_rounds(self.folder, self._notice.warn)

    def _open(self, path: Path) -> bool:
        digest = look_at(path).digest
        return self._attempt(lambda: self._session.open(load_scenario(path), path, digest=digest))

    def _answers(self) -> Path | None:
        if not self._files:
            return None
        from crosslens.core.teaching.classroom.gradebook import ANSWERS

        return path if (path := self._files / ANSWERS).is_file() else None

    def _why_no_hosting(self) -> str | None:
        return "a class is on." if self.live else self._modes.why_not(Kind.CLASS)

    def _why_no_class(self) -> str | None:
        return None if self.live else "no class is on."

    def _why_no_start(self) -> str | None:
        return self._why_no_class() or ("a round is in play." if self.live and self.live.rounds.is_busy else None)

    def _why_no_round(self) -> str | None:
        return self._why_no_class() or (None if self.live and self.live.rounds.in_play else "no round is in play.")

    def _why_no_answers(self) -> str | None:
        return None if self._answers() else "none yet."
