"""What all dialogs share: the window's look, a line for errors beside the buttons, and no life after closing."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLayout, QPushButton, QWidget

from crosslens.core.model.errors import InputError
from crosslens.gui.panel import Themed, apply_look
from crosslens.gui.widgets import button, column, label, row, sentence

_COMPACT = 100  # A dialog that asks for no more height than this gets what its wrapped text needs.


class Dialog(QDialog):
    def __init__(self, parent: Themed, title: str) -> None:
        super().__init__(parent.window())
        self.look = parent.look
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.error = label(role="bad", wrap=True)

    def lay_out(
        self, *parts: QWidget | QLayout, buttons: list[QPushButton], size: tuple[int, int], close: str = "Cancel"
    ) -> None:
        """The last button is the default one."""
        self.close_button = button(close, self.reject)
        foot = row(self.error, self.close_button, *buttons)
        foot.setStretch(0, 1)
        (buttons[-1] if buttons else self.close_button).setDefault(True)
        self.setLayout(column(*parts, foot, gap=10, margin=14))
        apply_look(self, self.look)
        room = self.screen().availableSize()
        needed = self.heightForWidth(self.look.px(size[0]))
        size = (size[0], max(size[1], round(needed / self.look.scale) + 1)) if size[1] <= _COMPACT else size
        self.resize(
            min(self.look.px(size[0]), max(room.width(), 1000)),
            min(self.look.px(size[1]), max(room.height() - 60, 600)),
        )

    def attempt(self, action: Callable[[], object]) -> bool:
        """Close if the action works. If it is refused, say why and keep all that was typed."""
        try:
            action()
        except InputError as error:
            self.error.setText(sentence(error))
            return False
        self.accept()
        return True
