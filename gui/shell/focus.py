"""Decides which keys belong to the control that has the focus, and not to the window's shortcuts."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QTabBar, QWidget

from crosslens.gui.panels.why import StepRow
from crosslens.gui.widgets.guard import guarded

_Key = Qt.Key
_PAGES = (_Key.Key_PageUp, _Key.Key_PageDown)
_ARROWS = (_Key.Key_Left, _Key.Key_Right)
_UP_AND_DOWN = (_Key.Key_Up, _Key.Key_Down)


class FocusKeys(QObject):
    """Keeps a key from the shortcuts if the focused control uses it.

    Qt offers each key to the focus and then to its window before it tries the shortcuts."""

    def __init__(self, window: QWidget, turns_pages: Callable[[], bool]) -> None:
        super().__init__(window)
        self._window, self._turns_pages = window, turns_pages
        window.installEventFilter(self)

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.ShortcutOverride:
            focused = self._window.focusWidget()
            if focused and _keeps_key(focused, Qt.Key(event.key()), turns_pages=self._turns_pages()):
                event.accept()
                return True
        return False


def takes_input(focused: QWidget | None) -> bool:
    """Say whether the focus is in a field or another control, which Esc should leave before anything else."""
    controls = QLineEdit | QAbstractItemView | QAbstractButton | QComboBox | QTabBar | StepRow
    return isinstance(focused, controls) and focused.isVisible()


def _keeps_key(focused: QWidget, key: Qt.Key, *, turns_pages: bool) -> bool:
    """Say whether the control uses the key itself.

    A text field claims the keys that it types with by itself. A lesson's clicker works from anywhere."""
    if isinstance(focused, QLineEdit) and key in _UP_AND_DOWN:
        return True
    if isinstance(focused, QLineEdit | QAbstractItemView):
        return key in _PAGES and not turns_pages
    if isinstance(focused, QAbstractButton | QComboBox | StepRow) and key is _Key.Key_Space:
        return True
    in_a_group = isinstance(focused, QAbstractButton) and focused.group() is not None
    return key in _ARROWS and (in_a_group or isinstance(focused, QTabBar))
