"""The main window."""

from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QMainWindow

from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.gui.app.help import Help
from crosslens.gui.app.tour import Tour
from crosslens.gui.app.welcome import Welcome
from crosslens.gui.explore.bookmarks import Bookmarks
from crosslens.gui.explore.contingencies import Contingencies
from crosslens.gui.explore.editing import Editing
from crosslens.gui.explore.reacting import Reacting
from crosslens.gui.explore.rewriting import Rewriting
from crosslens.gui.explore.story import Story
from crosslens.gui.explore.trading import Trading
from crosslens.gui.explore.view import View
from crosslens.gui.files.exporting import Exporting
from crosslens.gui.files.feeds import Feeds
from crosslens.gui.files.opening import Files
from crosslens.gui.files.saving import Saving
from crosslens.gui.session.panel import Panel
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.session.preview import Previewer
from crosslens.gui.session.session import Session
from crosslens.gui.shell.appearance import Appearance
from crosslens.gui.shell.commands import Commands
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.focus import FocusKeys
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import ModeStack
from crosslens.gui.shell.panels import Panels
from crosslens.gui.shell.pump import FramePump
from crosslens.gui.shell.transport import TRANSPORT_BUTTONS, Transport
from crosslens.gui.shell.waiting import wait_behind_a_bar
from crosslens.gui.shell.workspaces import Workspaces
from crosslens.gui.teach.classroom.hosting import Hosting
from crosslens.gui.teach.course import Following
from crosslens.gui.teach.demo import Demo
from crosslens.gui.teach.editor.authoring import Authoring
from crosslens.gui.teach.game.debrief import Debrief
from crosslens.gui.teach.game.solo import Solo
from crosslens.gui.teach.home import Home
from crosslens.gui.teach.homework import Homework
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.teach.presenting import Presenting
from crosslens.gui.trade.baskets import Baskets
from crosslens.gui.trade.board.watching import Watching
from crosslens.gui.trade.home import TradeHome
from crosslens.gui.trade.lab.lab import Lab
from crosslens.gui.trade.real_day import RealDay
from crosslens.gui.trade.reviews import Reviews
from crosslens.gui.trade.typed import Typing
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import icon_path

_C = TypeVar("_C", bound=Controller)


class MainWindow(QMainWindow):
    """Assembles the session, the panels, the modes and the controllers, and passes the window's events on to them."""

    def __init__(
        self,
        scenario: Scenario,
        preferences: Preferences,
        path: Path | None = None,
        *,
        wait: bool = True,
        digest: str | None = None,
        size: QSize | None = None,
    ) -> None:
        super().__init__()
        self.setWindowIcon(QIcon(str(icon_path("crosslens"))))
        self.setAcceptDrops(True)
        self.preferences = preferences
        session = self.session = Session(self, scenario, path, wait=wait, digest=digest)
        panels = self.panels = Panels()
        self.setCentralWidget(panels)
        self.previewer = Previewer(session)
        self.modes = ModeStack(session, panels)
        self.commands = Commands(self, self.modes)
        self._pump = FramePump(self)
        session.framed.connect(self._present)
        session.refused.connect(panels.notice.warn)
        session.worker.waiting.connect(partial(wait_behind_a_bar, panels, session.worker))
        self._controllers: list[Controller] = []
        self._add_controllers(Shell(session, panels, self.modes, self.commands))
        self._pump.serve(panels.findChildren(Panel))
        self.commands.add(item for controller in self._controllers for item in controller.commands())
        panels.header.add_transport([(icon, self.commands.actions[name]) for icon, name in TRANSPORT_BUTTONS.items()])
        FocusKeys(self, lambda: self.teaching.active)
        if size:  # A later change of size may style every widget again, which is slow.
            self.resize(size)
        self.appearance.fit_window()
        self._present()
        for controller in self._controllers:
            controller.start()
        panels.picture.setFocus()

    def _add_controllers(self, shell: Shell) -> None:
        """Add the features, a line each. They start, and hear signals, in this order."""
        add, preferences = self._add, self.preferences
        workspaces = self.workspaces = add(Workspaces(shell))
        self.appearance = add(Appearance(shell, self, preferences))
        add(Transport(shell, self._pump))
        add(View(shell))
        self.saving = add(Saving(shell, preferences))
        rewriting = add(Rewriting(shell))
        self.real_day = add(RealDay(shell, self.saving, workspaces))
        add(Trading(shell, self.previewer))
        add(Reacting(shell, preferences))
        add(Editing(shell))
        add(Bookmarks(shell))
        add(Contingencies(shell))
        add(Story(shell, rewriting))
        self.feeds = add(Feeds(shell))
        self.files = add(Files(shell, preferences, self.saving, self.feeds))
        add(Exporting(shell, preferences))
        self.lab = add(Lab(shell, self.previewer, workspaces))
        self.baskets = add(Baskets(shell, self.saving, self.feeds))
        self.board = add(Watching(shell, self.feeds, self.real_day, self.baskets))
        self.reviews = add(Reviews(shell, self.files, self.feeds))
        add(Typing(shell, self.real_day))
        self.trade_home = add(TradeHome(shell, self.real_day))
        self.teach_home = add(Home(shell))
        self.teaching = add(LessonPlayer(shell, workspaces, rewriting))
        self.demo = add(Demo(shell))
        self.presenting = add(Presenting(shell, self.teaching))
        self.course = add(Following(shell, preferences, self.teaching, self.files, rewriting, self.presenting))
        self.authoring = add(Authoring(shell, self.teaching, self.saving))
        add(Homework(shell))
        self.debrief = add(Debrief(shell, self.saving))
        self.solo = add(Solo(shell, self.debrief))
        self.hosting = add(Hosting(shell, self.teaching, self.saving, self.debrief))
        self.tour = add(Tour(shell, preferences))
        self.welcome = add(Welcome(shell, preferences, self.files))
        add(Help(shell))

    def _add(self, controller: _C) -> _C:
        self._controllers.append(controller)
        return controller

    def _present(self) -> None:
        self._pump.present(self.session.shown_frame)

    def show_moment(self, time: Time | None) -> None:
        """Pose for a picture at this time, or else at the last cross. A lesson's steps are put aside."""
        self.workspaces.go_to(Kind.EXPLORE)
        self.panels.ticket.clear()
        self.session.playback.reach(self.session.journal.record.crosses[-1].at if time is None else time)
        self.panels.put_away()
        self.panels.picture.reframe()

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.teaching.band.take_typing(event.text()):
            super().keyPressEvent(event)

    @guarded
    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.appearance.shown()

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.appearance.fit_window()

    @guarded
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    @guarded
    def dropEvent(self, event: QDropEvent) -> None:
        if reason := self.modes.why_not(Kind.OPENING):
            self.modes.refuse(f"Open: {reason}")
        else:
            self.files.open(Path(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())))

    @guarded
    def closeEvent(self, event: QCloseEvent) -> None:
        hosting = self.hosting
        # A class's round must end before the user's own work is back to be saved. Otherwise the class ends last.
        if not ((not hosting.round_in_play or hosting.may_end()) and self.saving.may_discard() and hosting.may_end()):
            event.ignore()
            return
        for controller in self._controllers:
            controller.shut_down()
        self.session.shut_down()
        self.preferences.save()
