"""The lobby: how to join, and who has."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem, QSizePolicy

from crosslens.core.teaching.classroom.control import Roster
from crosslens.gui.teach.classroom.qr_code import QrCode
from crosslens.gui.widgets.basics import STRETCH, button, check_box, column, holder, label, plain_tip, row, say
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import LARGE
from crosslens.gui.widgets.themed import Themed

_NOT_REACHED = "No other device has reached this computer yet."
_WAYS_OUT = (
    "If the page will not open, check that the device is on the same network and that the firewall lets crosslens in."
    " Some Wi-Fi keeps devices apart: put everyone on a phone's hotspot or a travel router, or ask for a proxy."
)
_LOOPBACK = "This address works only on this computer. For phones, connect to a network and choose its adapter."
_NAME = Qt.ItemDataRole.UserRole


def short_address(url: str) -> str:
    return url.removeprefix("http://").removesuffix("/")


class Lobby(Themed):
    """The QR code, the address and the code in large type, beside the roster. The seat signals carry a name."""

    lock_wanted = Signal(bool)
    rename_wanted = Signal(str)
    remove_wanted = Signal(str)
    move_wanted = Signal(str)
    adapter_wanted = Signal()

    def __init__(self, *, is_loopback: bool) -> None:
        super().__init__("Lobby")
        self._is_loopback, self._roster = is_loopback, Roster((), False, False)
        self.qr, self.address, self.code = QrCode(), label("Starting…"), label()
        self.count, self.reach = label(role="title"), label(role="lesson", wrap=True)
        self.ways_out = label(role="muted", wrap=True)
        self.adapter = button("Choose Another Adapter…", self.adapter_wanted.emit)
        self.lock = check_box("Lock the room", "Nobody new can join. A seat can always come back.")
        self.lock.clicked.connect(self.lock_wanted)
        self.seats = QListWidget()
        self.seats.setAccessibleName("Seats")
        self.seats.setFlow(QListView.Flow.LeftToRight)
        self.seats.setWrapping(True)
        self.seats.setResizeMode(QListView.ResizeMode.Adjust)
        self.seats.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.seats.itemSelectionChanged.connect(self._offer_seat_buttons)
        self.rename = button("Rename…", lambda: self.rename_wanted.emit(self.chosen))
        self.move_seat = button("Move to Another Device…", lambda: self.move_wanted.emit(self.chosen))
        self.remove = button("Remove", lambda: self.remove_wanted.emit(self.chosen))
        self._lay_out()
        self.show_roster(self._roster)

    def _lay_out(self) -> None:
        for each in (self.address, self.code):
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        joining = column(
            label("Scan, or open", "lesson"), self.address, label("and enter the code", "lesson"), self.code, gap=0
        )
        self._help = holder(column(self.ways_out, row(self.adapter, STRETCH)))
        seat_buttons = row(self.rename, self.move_seat, self.remove, STRETCH)
        roster = column(
            row(self.count, STRETCH, self.lock), self.reach, self._help, self.seats, seat_buttons, margin=14
        )
        roster.setStretchFactor(self.seats, 1)
        joining.setContentsMargins(18, 12, 18, 8)
        right = column(holder(joining, "card"), holder(roster, "card"))
        right.setStretch(1, 1)
        both = row(holder(column(self.qr, margin=10), "card"), right)
        both.setStretch(0, 10)
        both.setStretch(1, 11)
        self.setLayout(both)

    @property
    def chosen(self) -> str:
        return next((str(item.data(_NAME)) for item in self.seats.selectedItems()), "")

    def show_address(self, url: str, code: str) -> None:
        self.qr.set_text(f"{url}#{code}")
        self.address.setText(short_address(url))
        self.code.setText(code)

    def show_roster(self, roster: Roster) -> None:
        self._roster = roster
        self.count.setText(f"{len(roster.seats)} joined")
        self.lock.setChecked(roster.locked)
        say(
            self.reach,
            "" if roster.seats else "A device has reached this computer." if roster.reached else _NOT_REACHED,
        )
        self.ways_out.setText(_LOOPBACK if self._is_loopback else _WAYS_OUT)
        self._help.setVisible(not roster.reached and not roster.seats)
        chosen, place = self.chosen, self.seats.verticalScrollBar().value()
        self.seats.clear()
        for seat in roster.seats:
            note = " (bot playing)" if seat.stood_in else "" if seat.connected else " (away)"
            item = QListWidgetItem(seat.name + note, self.seats)
            item.setData(_NAME, seat.name)
            item.setToolTip(plain_tip(item.text()))
            item.setForeground(QColor(self.look.theme.muted if note else self.look.theme.text))
            width = self.look.lettering(LARGE).width(item.text())
            item.setSizeHint(QSize(round(width) + self.look.px(26), self.look.px(30)))
            item.setSelected(seat.name == chosen)
        self.seats.doItemsLayout()
        self.seats.verticalScrollBar().setValue(place)
        self._offer_seat_buttons()

    def restyle(self) -> None:
        self.seats.setStyleSheet(f"QListWidget {{ font-size: {self.look.px(LARGE)}px; border: none; }}")
        self.show_roster(self._roster)

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        """The address and code grow with the window, and not with its type, so that they always fit."""
        unit = min(self.width() / 1280, self.height() / 640)
        self.address.setStyleSheet(f"font-size: {round(46 * unit)}px; font-weight: 600;")
        self.code.setStyleSheet(
            f"font-size: {round(84 * unit)}px; font-weight: 600; letter-spacing: {round(8 * unit)}px;"
        )

    def _offer_seat_buttons(self) -> None:
        for each in (self.rename, self.move_seat, self.remove):
            each.setVisible(bool(self._roster.seats))
            each.setEnabled(bool(self.chosen))
