"""The theme, the size of type for the size of the window, full screen, and the remembered layout."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow

from crosslens.gui.session.preferences import Preferences
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.widgets.dialog import room_on_screen
from crosslens.gui.widgets.look import DARK, LIGHT, THEMES, Look
from crosslens.gui.widgets.themed import apply_look

DEFAULT_SIZE = QSize(1600, 900)
SMALLEST_SIZE = QSize(1024, 600)
_DESIGN_SIZE = QSize(1280, 720)
# From this multiple of the design size, this scale. Type grows more slowly than the window, to leave room for more.
_SCALES = ((2.9, 2.4), (1.95, 1.6), (1.42, 1.2), (1.2, 1.08), (0.93, 1.0), (0.76, 0.85), (0.66, 0.72), (0, 0.62))
_PRESENTER_GAIN = 1.28
_REFIT_MILLISECONDS = 1000


class Appearance(Controller):
    """Styles and sizes the window, and remembers both for the next start."""

    def __init__(self, shell: Shell, window: QMainWindow, preferences: Preferences) -> None:
        super().__init__(shell)
        panels = shell.panels
        self._window, self._preferences = window, preferences
        self.presenting = self._was_maximised = False
        self._layout_to_restore = preferences.layout
        self.look = Look(THEMES.get(preferences.theme, DARK), 0)
        room = room_on_screen(window)
        window.setMinimumSize(SMALLEST_SIZE.boundedTo(room))
        window.resize(DEFAULT_SIZE.boundedTo(room))
        self.wants_whole_screen = not preferences.geometry and DEFAULT_SIZE.height() > room.height()
        if preferences.geometry:
            window.restoreGeometry(preferences.geometry)
        self._size_before = window.size()
        self._refit = QTimer(self, singleShot=True, interval=_REFIT_MILLISECONDS)
        self._refit.timeout.connect(self.fit_window)
        panels.arranged.connect(self._follow_layout)

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("theme", "&Light Theme", self.switch_theme, ("Ctrl+L",), is_on=lambda: self.look.theme is LIGHT),
        )

    def shut_down(self) -> None:
        if not self.presenting:
            self._preferences.geometry = bytes(self._window.saveGeometry().data())
            self._preferences.layout = [splitter.sizes() for splitter in self._panels.splitters]

    def fit_window(self) -> None:
        """Scale the type for the window's present size."""
        self._fit(self._window.size())

    def _fit(self, size: QSize) -> None:
        room = min(size.width() / _DESIGN_SIZE.width(), size.height() / _DESIGN_SIZE.height())
        scale = (
            round(max(room, 0.6) * _PRESENTER_GAIN, 1)
            if self.presenting
            else next(s for least, s in _SCALES if room >= least)
        )
        if scale != self.look.scale:
            self._apply(Look(self.look.theme, scale))
            self._panels.share_out_room()

    def shown(self) -> None:
        self.fit_window()
        self._panels.share_out_room()
        if len(self._layout_to_restore) == len(self._panels.splitters):
            for splitter, sizes in zip(self._panels.splitters, self._layout_to_restore, strict=True):
                if all(sizes):
                    splitter.setSizes(sizes)
        self._layout_to_restore = []

    def switch_theme(self) -> None:
        self._apply(Look(LIGHT if self.look.theme is DARK else DARK, self.look.scale))
        self._preferences.theme = self.look.theme.name

    def _follow_layout(self) -> None:
        window = self._window
        if self.presenting == self._panels.presenting:
            return
        self.presenting = self._panels.presenting
        window.menuBar().setVisible(not self.presenting)
        if self.presenting:
            self._was_maximised, self._size_before = window.isMaximized(), window.size()
            window.showFullScreen()
        elif self._was_maximised:
            window.showMaximized()
        else:
            window.showNormal()
        # Styling is slow, so it is done for the size that is on its way. The timer is in case that never comes.
        self._fit(window.screen().size() if window.isFullScreen() else self._size_before)
        self._refit.start()

    def _apply(self, look: Look) -> None:
        self.look = look
        QApplication.setPalette(look.palette())
        self._window.setPalette(look.palette())
        QApplication.setFont(look.font())
        self._window.setStyleSheet(look.style_sheet())
        apply_look(self._window, look)
