"""Shows a table as it will be read, beside the choices that change that."""

import os
import shlex
import subprocess
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPushButton, QWidget

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import Order, TimeInForce
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.order_lists import Row
from crosslens.core.files.tables.advice import without_options
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.gui.files.table_columns import ColumnChooser, field_title
from crosslens.gui.files.table_memory import Holds, Setting
from crosslens.gui.files.table_reading import Reading
from crosslens.gui.files.tables import Tables
from crosslens.gui.widgets.basics import (
    Choice,
    button,
    check_box,
    column,
    holder,
    label,
    row,
    say,
    scrolling,
    sentence,
    text_field,
)
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.themed import Themed

if TYPE_CHECKING:
    from crosslens.core.files.feeds.rows import Entry

_ORDERS = (
    Column("Row", "0,000", True),
    Column("  Time", "  00:00:00.000"),
    Column("Order", "sell 0,000,000 LIMIT @ $000.00"),
    Column("Notes", wraps=True),
)
_INDICATORS = (
    Column("Time", "00:00:00"),
    Column("Symbol", "WWWW"),
    Column("Paired", "00,000,000", True),
    Column("Imbalance", "0,000,000 sell", True),
    *(Column(title, figures=True) for title in ("Reference", "Near", "Far")),
)
_MOST_TRACED = 20
_NO_ROWS = "The rows appear here once the table can be read."


class TablePreview(Dialog):
    """A subclass or a caller adds the buttons with `finish`. They act through `use`, which remembers the choices.

    `prefix` begins each command-line option."""

    def __init__(
        self, parent: Themed | Dialog, title: str, tables: Tables, reading: Reading, prefix: str = "--"
    ) -> None:
        super().__init__(parent, title)
        self._prefix = prefix
        self._tables, self.reading, self.is_busy = tables, reading, False
        self.buttons: list[QPushButton] = []
        self.columns = ColumnChooser()
        self.holds = Choice[Holds]("The table holds", {"Orders": "orders", "Indicators": "indicators"})
        self.table, self.indicators = Table("Orders as understood", _ORDERS), Table("Indicators as read", _INDICATORS)
        self.table.when_empty = self.indicators.when_empty = _NO_ROWS
        self.summary, self.warnings = label(role="strong", wrap=True), label(wrap=True)
        self.refusal, self.memory_note = label(role="bad", wrap=True), label(wrap=True)
        self.forget = button("Forget", self._forget, "chip", "Forget the choices for this header.")
        self.remembered = holder(row(self.memory_note, self.forget, margin=4), "banner")
        self.memory_note.setSizePolicy(
            self.table.sizePolicy().horizontalPolicy(), self.forget.sizePolicy().verticalPolicy()
        )
        self.memory_note.setIndent(6)
        self.remember = check_box("Remember for this header")
        self.remember.setChecked(True)
        self.options = text_field("Command-line options")
        self.options.setReadOnly(True)
        self.copy = button("Copy", lambda: QGuiApplication.clipboard().setText(self.options.text()))
        self.reset = button("Reset", lambda: self._read(NO_CHOICES), tip="Read the table with no choices.")
        self._chosen = holder(
            row(self.remember, label("   Command line", "muted"), self.options, self.copy, self.reset)
        )
        self._messages = scrolling(holder(column(self.refusal, self.warnings, None, gap=4)))
        self.columns.changed.connect(lambda: self._read(self.columns.choices))
        self.holds.chosen.connect(lambda: self._read(replace(self.columns.choices, columns={})))
        self.finished.connect(tables.stop)

    def finish(self, buttons: list[QPushButton], *, top: QWidget | None = None, foot: QWidget | None = None) -> None:
        """Lay it out. `top` goes beside the title and `foot` under the rows."""
        self.buttons, source = buttons, self.reading.source
        title = label(source.name if isinstance(source, Path) else "Pasted orders", "title", wrap=True)
        self.kind = holder(row(label("It holds", "muted"), self.holds))
        heading = row(title, *filter(None, [top]), self.kind, gap=14)
        heading.setStretch(0, 1)
        card = holder(column(self.table, self.indicators, margin=6), "card")
        result = column(self.summary, self._messages, card, *filter(None, [foot]))
        result.setStretch(2, 1)
        sides = row(self.columns, result, gap=12)
        sides.setStretch(1, 1)
        self.columns.setFixedWidth(self.look.px(340))
        self.kind.hide()
        self.lay_out(heading, self.remembered, holder(sides), self._chosen, buttons=buttons, size=(1060, 620))
        self.show_reading(self.reading)
        # Not on a drop-down, where a stray key would change what a column means.
        (self.table if self.reading.holds_orders else self.indicators).setFocus()

    def use(self, action: Callable[[], object]) -> None:
        """Act on the table and close, keeping the choices if the user wants that."""
        setting, recalled = self.reading.setting, self.reading.recalled

        def act() -> None:
            if recalled and setting.choices == NO_CHOICES:
                self._tables.forget(setting.header)
            action()
            if self.remember.isChecked() and setting != recalled and setting.choices != NO_CHOICES:
                self._tables.remember(setting)

        self.attempt(act)

    def rows(self) -> list[Row]:
        """The orders to list."""
        return list(self.reading.orders.rows) if self.reading.orders else []

    def notes(self) -> list[str]:
        orders = self.reading.orders
        symbols = (orders.symbols[:_MOST_TRACED] or [""]) if orders else []
        found = (note for symbol in symbols if orders for note in orders.warnings(symbol))
        return list(dict.fromkeys((*self.reading.warnings, *found)))

    def enable(self, is_read: bool, bad_rows: int) -> None:
        for each in self.buttons:
            each.setEnabled(is_read)

    def show_reading(self, reading: Reading) -> None:
        self.reading, self.is_busy = reading, False
        setting = reading.setting
        self.holds.set_value(setting.holds)
        self.table.setVisible(reading.holds_orders)
        self.indicators.setVisible(not reading.holds_orders)
        self.columns.setVisible(reading.outline is not None)
        self.remembered.setVisible(reading.recalled is not None)
        self.memory_note.setText(
            f"Remembered for this header: {_in_words(setting.choices)}."
            if setting == reading.recalled
            else "You have changed the choices that are remembered for this header."
        )
        self.options.setText(command_options(setting.choices, self._prefix))
        self.options.setCursorPosition(0)
        self._chosen.setVisible(setting.choices != NO_CHOICES)
        self.list_rows()

    def list_rows(self) -> None:
        reading, entries = self.reading, self.reading.indicators
        rows = sorted(self.rows(), key=lambda each: each.order is not None)
        bad = [each for each in rows if each.order is None]
        self.table.show_lines(len(rows), lambda number: _order_line(rows[number]))
        self.indicators.show_lines(len(entries), lambda number: _indicator_line(entries[number]))
        total = len(reading.market.store) if reading.market else 0
        if reading.refusal:
            self.summary.setText("Fills cannot be played." if reading.holds_fills else "The table cannot be read yet.")
        elif reading.holds_orders:
            self.summary.setText(f"{counted(len(rows) - len(bad), 'order')} understood.")
        elif total == len(entries):
            self.summary.setText(f"{counted(total, 'indicator')} understood. Times are shown in Eastern.")
        else:
            self.summary.setText(f"The first {counted(len(entries), 'indicator')}. Times are shown in Eastern.")
        self._show_causes(bad)
        self.error.setText(
            f"{counted(len(bad), 'row')} at the top cannot be read. Change a choice, or mend the list." if bad else ""
        )
        self.enable(not (reading.refusal or self.is_busy), len(bad))

    def _show_causes(self, bad: list[Row]) -> None:
        """Each cause goes beside its column. One that has none goes above the rows, with the warnings."""
        outline, refusal = self.reading.outline, sentence(self.reading.refusal)
        if outline:
            causes: dict[int, list[str]] = defaultdict(list)
            lacking = [field_title(each) for each in outline.layout.required if each not in outline.fields]
            if refusal and lacking and not self.reading.holds_fills:
                refusal = f"Say on the left which column holds: {', '.join(lacking)}."
            elif refusal and (place := outline.place_of(self.reading.refused_column)) is not None:
                causes[place].append(refusal)
                refusal = f"See the column “{outline.names[place][:60]}” on the left."
            for each in bad[:_MOST_TRACED]:
                if (place := outline.place_of(each.column)) is not None:
                    causes[place].append(f"Row {each.number:,}: {without_options(each.problem)}")
            self.columns.show_table(outline, self.reading.setting.choices, {at: all_[0] for at, all_ in causes.items()})
        say(self.refusal, refusal)
        say(self.warnings, "\n".join(f"⚠ {without_options(note)}" for note in (*self._tables.trouble, *self.notes())))
        shown = [each for each in (self.refusal, self.warnings) if each.text()]
        width = self.width() - self.look.px(400 if outline else 50)
        needed = sum(each.heightForWidth(width) + 4 for each in shown) + 4
        self._messages.setFixedHeight(min(needed, self.height() // 4))
        self._messages.setVisible(bool(shown))

    def _read(self, choices: Choices) -> None:
        self.is_busy = True
        self.summary.setText("Reading…")
        self.enable(False, 0)
        setting = Setting(self.reading.setting.header, self.holds.value(), choices)
        self._tables.read_again(self.reading, setting, self.show_reading, self.error.setText)

    def _forget(self) -> None:
        try:
            self._tables.forget(self.reading.setting.header)
        except InputError as error:
            self.error.setText(str(error))
            return
        self.reading = Reading(self.reading.source, self.reading.setting)
        self._read(NO_CHOICES)


def command_options(choices: Choices, prefix: str = "--") -> str:
    """The options that make the same choices, quoted for this system's shell."""
    units = {"time-zone": choices.zone, "price-unit": choices.prices, "share-unit": choices.shares}
    given = [*(("column", f"{name}={field}") for name, field in choices.columns.items()), *units.items()]
    # After a space, a value that begins with a dash would be taken for an option.
    words = [
        word
        for option, value in given
        if value
        for word in ([f"{prefix}{option}={value}"] if value[0] == "-" else [prefix + option, value])
    ]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _in_words(choices: Choices) -> str:
    units = {"times in": choices.zone, "prices in": choices.prices, "shares in": choices.shares}
    columns = [counted(len(choices.columns), "column") + " marked •"] if choices.columns else []
    return ", ".join((*columns, *(f"{what} {unit}" for what, unit in units.items() if unit)))


def _order_line(row: Row) -> Line:
    if row.order is None:
        return Line(
            (f"{row.number:,}", "", "cannot be read", without_options(row.problem)), {0: "muted", 2: "bad", 3: "bad"}
        )
    time = f"  {format_time(row.order.at)[:12] if row.timed else '—'}"
    return Line(
        (
            f"{row.number:,}",
            time,
            str(row.order),
            " ".join((*_attributes_of(row.order), *map(without_options, row.notes))),
        ),
        {0: "muted", 2: row.order.side.word, 3: "muted"},
    )


def _attributes_of(order: Order) -> list[str]:
    """What was read of an order besides its side, size, type and price."""
    special = order.attributes
    found = {
        "Hidden.": order.display == 0,
        f"Shows {order.display or 0:,}.": order.display,
        "Immediate or cancel.": order.tif is TimeInForce.IOC,
        f"Waits for the {special.cross}, then trades on.": special.cross,
        f"{sentence(special.peg or '')} peg.": special.peg,
        "Post-only.": special.post_only,
        "Intermarket sweep.": special.iso,
    }
    return [words for words, applies in found.items() if applies]


def _indicator_line(entry: "Entry") -> Line:
    symbol, _, each = entry
    prices = ("—" if price is None else dollars(price) for price in (each.reference, each.near, each.far))
    imbalance = f"{each.imbalance:,} {each.side}" if each.imbalance else "0"
    colours = {3: str(each.side)} if each.side.value in ("buy", "sell") else None
    return Line((format_time(each.at)[:8], symbol, f"{each.paired:,}", imbalance, *prices), colours)
