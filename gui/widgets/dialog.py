"""What all dialogs share: the window's look, a line for errors beside the buttons, and no life after closing."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QLayout, QPushButton, QWidget

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.widgets.basics import button, column, holder, label, row, scrolling, sentence
from crosslens.gui.widgets.look import Look
from crosslens.gui.widgets.themed import Themed, apply_look

_COMPACT = 100  # A dialog that asks for no more height than this gets what its wrapped text needs.
_WINDOW_FRAME = QSize(8, 40)  # Not known until the window is shown, so this allows for a tall title bar.


def room_on_screen(widget: QWidget) -> QSize:
    """The largest window that fits on the widget's screen with its frame."""
    return widget.screen().availableSize() - _WINDOW_FRAME


class Dialog(QDialog):
    def __init__(self, parent: "Themed | Dialog", title: str) -> None:
        super().__init__(parent.window())
        self.look: Look = parent.look
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.error = label(role="bad", wrap=True)

    def lay_out(
        self, *parts: QWidget | QLayout, buttons: list[QPushButton], size: tuple[int, int], close: str = "Cancel"
    ) -> None:
        """Stack the parts above the buttons, of which the last is the default. Parts too big for the screen scroll."""
        self.close_button = button(close, self.reject)
        foot = row(self.error, self.close_button, *buttons)
        foot.setStretch(0, 1)
        (buttons[-1] if buttons else self.close_button).setDefault(True)
        body = holder(column(*parts, gap=10))
        layout = column(body, foot, gap=10, margin=14)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        apply_look(self, self.look)
        room = room_on_screen(self)
        needed = self.heightForWidth(self.look.px(size[0]))
        size = (size[0], max(size[1], round(needed / self.look.scale) + 1)) if size[1] <= _COMPACT else size
        least = self.minimumSizeHint()
        if least.boundedTo(room) != least:
            area = scrolling(body)
            area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
            layout.insertWidget(0, area, 1)
        self.resize(QSize(*map(self.look.px, size)).expandedTo(least).boundedTo(room))

    def attempt(self, action: Callable[[], object]) -> bool:
        """Close if the action works. If it is refused, say why and keep all that was typed."""
        try:
            action()
        except InputError as error:
            self.error.setText(sentence(error))
            return False
        self.accept()
        return True
