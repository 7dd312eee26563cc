"""Which keys belong to the control that has the focus, and not to the window's shortcuts."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QTabBar, QWidget

from crosslens.gui.panels.why import StepRow

_Key = Qt.Key
_PAGES = (_Key.Key_PageUp, _Key.Key_PageDown)
_ARROWS = (_Key.Key_Left, _Key.Key_Right)


def keeps_key(focused: QWidget, key: Qt.Key, *, turns_pages: bool) -> bool:
    """A text field claims the keys that it types with by itself. A lesson's clicker works from anywhere."""
    if isinstance(focused, QLineEdit | QAbstractItemView):
        return key in _PAGES and not turns_pages
    if isinstance(focused, QAbstractButton | QComboBox | StepRow) and key is _Key.Key_Space:
        return True
    in_a_group = isinstance(focused, QAbstractButton) and focused.group() is not None
    return key in _ARROWS and (in_a_group or isinstance(focused, QTabBar))
