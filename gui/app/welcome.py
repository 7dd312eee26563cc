"""The welcome page, and where each of its buttons leads."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QTimer

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.times import MINUTE, Time
from crosslens.core.exchange.views.view import View
from crosslens.core.files.library import DEFAULT, built_ins
from crosslens.gui.app.welcome_page import WelcomePage
from crosslens.gui.files.opening import Files
from crosslens.gui.picture.loop import LoopingPicture
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.themed import apply_look

_KEEP_THE_PAGE = ("welcome", "keys", "theme", "quit", "back")
_AFTER_THE_PAINT_MILLISECONDS, _LOOP_SECONDS = 120, 40
_ON_A_TYPICAL_CLOSE = {"ticket"}
_WORKSPACE_FOR = {
    "ticket": "explore",
    "tour": "explore",
    "gallery": "teach",
    "short_class": "teach",
    "solo": "teach",
    "host": "teach",
}


class Welcome(Controller):
    """Covers the panels with the welcome page until a command is given or a file is opened."""

    def __init__(self, shell: Shell, preferences: Preferences, files: Files) -> None:
        super().__init__(shell)
        self._preferences, self._files = preferences, files
        self.page: WelcomePage | None = None
        self.mode = Mode(Kind.WELCOME, allows=_KEEP_THE_PAGE, gives_way=True, leaves_on_escape=True, left=self._left)
        shell.session.opened.connect(self.dismiss)

    def commands(self) -> Sequence[MenuItem]:
        return (Command("welcome", "&Welcome", self.show),)

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Give way to a notice, which the page would cover."""
        if event.type() is QEvent.Type.Show:
            self.dismiss()
        return False

    def greet(self) -> None:
        """Open on the page, unless the user has turned that off."""
        if self._preferences.welcome:
            self.show()

    def show(self) -> None:
        if not self._modes.enter(self.mode):
            return
        self._session.playback.pause()
        self._panels.notice.hide()
        page = self.page = self.page or self._make_page()
        page.tour_offer.setVisible(self._preferences.offer_tour)
        page.show_progress(begun=bool(self._preferences.steps_reached))
        page.show()
        page.raise_()
        page.buttons["resume_course"].setFocus()
        QTimer.singleShot(_AFTER_THE_PAINT_MILLISECONDS, self, self._start_the_picture)

    def _start_the_picture(self) -> None:
        """Play the default close on the page, with its captions. It comes late, so as not to delay the first paint."""
        page, journal = self.page, self._session.journal
        if page is None or page.picture or not page.isVisible():
            return
        if journal.scenario != (typical := built_ins()[DEFAULT].load()):
            journal = play(typical)

        def view_at(time: Time) -> View:
            view = View(Snapshot(journal, time))
            page.caption.setText(f"{caption.title}. {caption.text}" if (caption := view.caption) else "")
            return view

        close = journal.schedule.close
        page.show_picture(LoopingPicture(view_at, close.full_from - MINUTE, close.cross_at, _LOOP_SECONDS))

    def dismiss(self) -> None:
        self._modes.leave(self.mode)

    def _left(self) -> None:
        if self.page:
            self._panels.rest_focus()
            self.page.hide()

    def _make_page(self) -> WelcomePage:
        page, preferences = WelcomePage(self._panels), self._preferences
        apply_look(page, self._panels.look)

        def skip_tour() -> None:
            preferences.offer_tour = False
            page.tour_offer.hide()

        self._panels.notice.installEventFilter(self)
        page.chosen.connect(self._go)
        page.skip_tour.clicked.connect(skip_tour)
        page.at_start.setChecked(preferences.welcome)
        page.at_start.toggled.connect(lambda wanted: setattr(preferences, "welcome", wanted))
        return page

    def _go(self, name: str) -> None:
        self.dismiss()
        if name != "back" and (name not in _ON_A_TYPICAL_CLOSE or self._open(DEFAULT)):
            if name in _WORKSPACE_FOR:
                self._commands.run(_WORKSPACE_FOR[name])
            self._commands.run(name)

    def _open(self, name: str) -> bool:
        """Open a built-in scenario, and return whether it is in the window: the user may keep unsaved work instead."""
        scenario = built_ins()[name].load()
        self._files.show_scenario(scenario)
        return self._session.document.written == scenario
