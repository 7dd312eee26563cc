"""The welcome page, and where each of its buttons leads."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction

from crosslens.core.files.library import DEFAULT, built_ins
from crosslens.gui.app.tour import Tour
from crosslens.gui.app.welcome_page import WelcomePage
from crosslens.gui.files.opening import Files
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.widgets.themed import apply_look

_KEEP_THE_PAGE = {"welcome", "keys", "theme", "quit"}
_ON_A_TYPICAL_CLOSE = {"ticket", "demo"}


class Welcome(Controller):
    """Covers the workspace with the welcome page until a command is given or a file is opened."""

    def __init__(
        self,
        session: Session,
        panels: Panels,
        preferences: Preferences,
        files: Files,
        tour: Tour,
        actions: Callable[[], Mapping[str, QAction]],
    ) -> None:
        super().__init__(session, panels)
        self._preferences, self._files, self._tour, self._actions = preferences, files, tour, actions
        self.page: WelcomePage | None = None

    def commands(self) -> Sequence[MenuItem]:
        def why_not() -> str | None:
            return "not during a round." if self._session.driver else None

        return (Command("welcome", "&Welcome", Group.HELP, self.show, why_not=why_not),)

    def start(self) -> None:
        for name, action in self._actions().items():
            if name not in _KEEP_THE_PAGE:
                action.triggered.connect(self.dismiss)
        for name in ("leave", "present", "demo"):
            self._actions()[name].triggered.connect(self._tour.end)
        self._session.opened.connect(self.dismiss)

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
        self._session.playback.pause()
        self._tour.end()
        self._panels.notice.hide()
        page = self.page = self.page or self._make_page()
        page.tour_offer.setVisible(self._preferences.offer_tour)
        page.show_progress(begun=bool(self._preferences.steps_reached))
        page.show()
        page.raise_()
        page.buttons["resume_course"].setFocus()

    def dismiss(self) -> None:
        if self.page and not self.page.isHidden():
            if self.page.isAncestorOf(self._panels.window().focusWidget() or self.page):
                self._panels.curves.setFocus()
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
        if name == "present_lesson":
            first = next(each.name for each in built_ins().values() if each.group == "lessons")
            if self._open(first) and not self._panels.arrangement.presenting:
                self._actions()["present"].trigger()
        elif name not in _ON_A_TYPICAL_CLOSE or self._open(DEFAULT):
            self._actions()[name].trigger()

    def _open(self, name: str) -> bool:
        """Open a built-in scenario, and return whether it is in the window: the user may keep unsaved work instead."""
        scenario = built_ins()[name].load()
        self._files.show_scenario(scenario)
        return self._session.document.written == scenario
