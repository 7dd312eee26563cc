"""The main window."""

from functools import partial
from pathlib import Path
from typing import TypeVar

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
from crosslens.gui.explore.normal_day import NormalDay
from crosslens.gui.explore.reacting import Reacting
from crosslens.gui.explore.resetting import Resetting
from crosslens.gui.explore.rewriting import Rewriting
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
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.focus import FocusKeys
from crosslens.gui.shell.in_a_round import why_not_in_a_round
from crosslens.gui.shell.panels import Panels
from crosslens.gui.shell.pump import FramePump
from crosslens.gui.shell.transport import TRANSPORT_BUTTONS, Transport
from crosslens.gui.teach.classroom.hosting import Hosting
from crosslens.gui.teach.course import Following
from crosslens.gui.teach.demo import Demo
from crosslens.gui.teach.editor.authoring import Authoring
from crosslens.gui.teach.game.debrief import Debrief
from crosslens.gui.teach.game.solo import Solo
from crosslens.gui.teach.homework import Homework
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.teach.presenting import Presenting
from crosslens.gui.trade.baskets import Baskets
from crosslens.gui.trade.lab.lab import Lab
from crosslens.gui.trade.real_day import RealDay
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import icon_path

_C = TypeVar("_C", bound=Controller)


class MainWindow(QMainWindow):
    """Assembles the session, the workspace and the controllers, and passes the window's events on to them."""

    def __init__(
        self,
        scenario: Scenario,
        preferences: Preferences,
        path: Path | None = None,
        *,
        wait: bool = True,
        digest: str | None = None,
    ) -> None:
        super().__init__()
        self.setWindowIcon(QIcon(str(icon_path("crosslens"))))
        self.setAcceptDrops(True)
        self.preferences = preferences
        session = self.session = Session(self, scenario, path, wait=wait, digest=digest)
        panels = self.panels = Panels()
        self.setCentralWidget(panels)
        self.previewer = Previewer(session)
        self._pump = FramePump(self, panels.findChildren(Panel))
        session.framed.connect(self._present)
        session.refused.connect(panels.notice.warn)
        self._controllers: list[Controller] = []
        self._add_controllers(session, panels)
        declared = [item for controller in self._controllers for item in controller.commands()]
        self.commands = Commands(self, declared, panels.notice.warn, partial(why_not_in_a_round, session))
        panels.header.add_transport([(name, self.commands.actions[name]) for name in TRANSPORT_BUTTONS])
        self.presenting.add_tools(self.commands)
        FocusKeys(self, lambda: self.teaching.active)
        self.appearance.fit_window()
        self._present()
        for controller in self._controllers:
            controller.start()
        panels.curves.setFocus()

    def _add_controllers(self, session: Session, panels: Panels) -> None:
        """Add the features, a line each. They start, hear signals and fill a group of commands in this order."""
        add = self._add
        self.appearance = add(Appearance(session, panels, self, self.preferences))
        add(View(session, panels))
        self.saving = add(Saving(session, panels, self.preferences))
        self.real_day = add(RealDay(session, panels, self.saving))
        add(Trading(session, panels, self.previewer))
        add(Reacting(session, panels, self.preferences))
        add(Editing(session, panels))
        self.teaching = add(LessonPlayer(session, panels))
        self.demo = add(Demo(session, panels, self.teaching))
        self.presenting = add(Presenting(session, panels, self.teaching, self.appearance, self.demo))
        rewriting = add(Rewriting(session, panels, self.teaching, self.demo))
        add(Resetting(session, panels, self.teaching, self.demo))
        add(Transport(session, panels, self._pump, self.demo))
        add(Bookmarks(session, panels))
        self.feeds = add(Feeds(session, panels, self.saving))
        self.files = add(Files(session, panels, self.preferences, self.saving, self.feeds, self.real_day))
        self.course = add(Following(session, panels, self.preferences, self.teaching, self.files, rewriting))
        self.authoring = add(Authoring(session, panels, self.teaching, self.saving))
        add(Exporting(session, panels, self.preferences))
        add(Homework(session, panels))
        self.lab = add(Lab(session, panels, self.previewer))
        self.baskets = add(Baskets(session, panels, self.saving, self.feeds))
        self.debrief = add(Debrief(session, panels))
        self.solo = add(Solo(session, panels, self.saving, self.debrief))
        self.files.role_wanted.connect(self.solo.choose_role)
        self.hosting = add(Hosting(session, panels, self.teaching, self.saving, self.debrief))
        add(Contingencies(session, panels))
        add(NormalDay(session, panels))
        self.tour = add(Tour(session, panels, self.preferences))
        self.teaching.takes_step = lambda direction: self.tour.step(direction) or self.debrief.step(direction)
        self.welcome = add(
            Welcome(session, panels, self.preferences, self.files, self.tour, lambda: self.commands.actions)
        )
        self.hosting.offering_round.connect(self.welcome.dismiss)
        add(Help(session, panels))

    def _add(self, controller: _C) -> _C:
        self._controllers.append(controller)
        return controller

    def _present(self) -> None:
        self._pump.present(self.session.frame)

    def show_moment(self, time: Time | None) -> None:
        """Pose for a picture at this time, or else at the last cross. A lesson's steps are put aside."""
        self.teaching.suspend(True)
        self.panels.ticket.clear()
        self.session.playback.reach(self.session.journal.record.crosses[-1].at if time is None else time)
        self.appearance.reset_layout()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.panels.lesson.take_typing(event.text()):
            super().keyPressEvent(event)

    @guarded
    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.appearance.shown()

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.appearance.fit_window()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(Path(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())))

    def closeEvent(self, event: QCloseEvent) -> None:
        may_go = self.saving.may_leave_solo_round() if self.session.driver else self.saving.may_discard()
        if not (may_go and self.hosting.may_end()):
            event.ignore()
            return
        for controller in self._controllers:
            controller.shut_down()
        self.session.shut_down()
        self.preferences.save()
