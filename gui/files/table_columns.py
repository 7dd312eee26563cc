"""The side of the preview where the user says which column is which, and the time zone and units."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeVar

from msgspec.structs import replace
from PySide6.QtCore import QTimer, QTimeZone, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QWidget

from crosslens.core.files.tables.choices import IGNORE, NO_CHOICES, Choices
from crosslens.core.files.tables.vocabulary import WORDS
from crosslens.gui.widgets.basics import STRETCH, Choice, column, holder, label, row, say, scrolling, sentence
from crosslens.gui.widgets.guard import guarded

if TYPE_CHECKING:
    from crosslens.core.files.outline import Outline

_T = TypeVar("_T")

_MOST_COLUMNS = 200
_AS_STATED = "As the table says"
_PRICES = {"Dollars": "dollars", "Cents": "cents", "$0.0001 (ITCH)": "itch", "Billionths of $1": "billionths"}
_SHARES = {"Single shares": "shares", "Hundreds": "hundreds", "Thousands": "thousands", "Millions": "millions"}
_TITLES = {
    "end_time": "Time of status",
    "display_code": "FIX display code",
    "id": "Order id",
    "exec_inst": "FIX ExecInst",
    "level": "Order or fill",
    "etc": "ETC",
    "tif": "Time in force",
    "zone": "Time zone",
    "type": "Order type",
    "message": "Message type",
}


def field_title(field: str) -> str:
    return _TITLES.get(field) or sentence(field.replace("_", " "))


class _Picker(Choice[_T]):
    """A drop-down that leaves the wheel alone, so that scrolling the list never changes what a column means."""

    def __init__(self, name: str, options: Mapping[str, _T]) -> None:
        super().__init__(name, options)
        self.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(11)
        self.setStyleSheet("QComboBox { combobox-popup: 0; }")
        self.setMaxVisibleItems(14)

    @guarded
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ColumnLine(QFrame):
    """One column: its heading, its first cells, its field, and anything wrong with it."""

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.cells, self.cause = label(role="strong"), label(role="small"), label(role="bad", wrap=True)
        self.field = _Picker("Field", {"": ""})
        for each in (self.heading, self.cells):
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        top = row(column(self.heading, self.cells, gap=0), self.field)
        top.setStretch(0, 1)
        self.setLayout(column(top, self.cause, gap=2))

    def show_column(self, outline: "Outline", place: int, chosen: str | None, cause: str) -> None:
        name, field = outline.names[place], outline.fields[place] or (IGNORE if chosen == IGNORE else "")
        self.heading.setText((outline.headings[place][:60] or f"Column {place + 1}") + (" •" if chosen else ""))
        self.heading.setToolTip("You chose this column's field." if chosen else "")
        first = [" ".join(each[place][:32].split()) for each in outline.rows if each[place]][:3]
        self.cells.setText("  ·  ".join(first) or "empty")
        fields = {field_title(each): each for each in outline.layout.fields}
        self.field.offer({**({} if field else {"Not used": ""}), "Ignore": IGNORE, **fields})
        self.field.set_value(field)
        self.field.setAccessibleName(f"Field of {name}")
        say(self.cause, cause)


class ColumnChooser(QWidget):
    """`changed` fires when the user has changed `choices`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices = NO_CHOICES
        self.lines: dict[str, ColumnLine] = {}
        self._list = column(STRETCH, gap=7, margin=8)
        self._area = scrolling(holder(self._list))
        zones = [
            *WORDS["zones"],
            *(name for each in QTimeZone.availableTimeZoneIds() if "/" in (name := each.toStdString())),
        ]
        self.zone = _Picker[str | None]("Time zone", {_AS_STATED: None, **{name: name for name in zones}})
        self.zone.setToolTip("For times that name no zone. If the table names none either, they are Eastern.")
        self._zones: set[str | None] = {None, *zones}
        self.prices = _Picker[str | None]("Prices in", {_AS_STATED: None, **_PRICES})
        self.shares = _Picker[str | None]("Shares in", {_AS_STATED: None, **_SHARES})
        units = QGridLayout()
        for place, (name, picker) in enumerate(
            {"zone": self.zone, "prices": self.prices, "shares": self.shares}.items()
        ):
            units.addWidget(label(picker.accessibleName(), "muted"), place, 0)
            units.addWidget(picker, place, 1)
            picker.chosen.connect(lambda name=name, picker=picker: self._change(**{name: picker.value()}))
        units.setColumnStretch(1, 1)
        units.setVerticalSpacing(4)
        layout = column(holder(column(self._area, margin=2), "card"), units)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def show_table(self, outline: "Outline", choices: Choices, causes: Mapping[int, str]) -> None:
        self.choices = choices
        shown = {name: place for place, name in enumerate(outline.names) if place < _MOST_COLUMNS or place in causes}
        if list(shown) != list(self.lines):
            self._make_lines(list(shown))
        for name, place in shown.items():
            chosen = choices.columns.get(name) or choices.columns.get(f"#{place + 1}")
            self.lines[name].show_column(outline, place, chosen, causes.get(place, ""))
        if choices.zone not in self._zones:  # Remembered on a system that knows other zones.
            self._zones.add(choices.zone)
            self.zone.offer({_AS_STATED: None, **{name: name for name in sorted(filter(None, self._zones))}})
        for picker, value in ((self.zone, choices.zone), (self.prices, choices.prices), (self.shares, choices.shares)):
            picker.set_value(value)
        if causes:
            line = self.lines[outline.names[min(causes)]]
            QTimer.singleShot(0, line, lambda: self._area.ensureWidgetVisible(line, 0, 8))

    def _make_lines(self, names: list[str]) -> None:
        for line in self.lines.values():
            line.hide()
            line.deleteLater()
        self.lines = {name: ColumnLine() for name in names}
        for place, (name, line) in enumerate(self.lines.items()):
            self._list.insertWidget(place, line)
            line.field.chosen.connect(lambda name=name: self._give(name))

    def _give(self, name: str) -> None:
        """A field has one column, so the column that was given it before loses it."""
        if field := self.lines[name].field.value():
            kept = {each: had for each, had in self.choices.columns.items() if had != field or had == IGNORE}
            self._change(columns=kept | {name: field})

    def _change(self, **changes: object) -> None:
        self.choices = replace(self.choices, **changes)
        self.changed.emit()
