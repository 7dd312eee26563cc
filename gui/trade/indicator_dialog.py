"""The dialog in which one indicator is typed or pasted."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.files.feeds.rows import checked_ticker
from crosslens.core.files.feeds.typed_indicator import fields_in, read_typed
from crosslens.core.market.fitting.screen import Screen, from_screen
from crosslens.gui.widgets.basics import STRETCH, button, column, holder, label, row, say, sentence
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.form import Entry, Form
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.themed import Themed

TITLE = "Enter an indicator"

_EXAMPLE = "15:55 paired 450k imbalance 45k buy ref 57.02 near 57.40"
_NEEDED = (
    Entry("time", "Time", hint="Eastern"),
    Entry("paired", "Paired", hint="shares"),
    Entry("imbalance", "Imbalance", hint="shares"),
    Entry("side", "Side", hint="buy or sell"),
    Entry("reference", "Reference", hint="price"),
)
_OPTIONAL = tuple(Entry(key, key.title(), hint="if known") for key in ("near", "far", "bid", "ask", "symbol"))
_UNNAMED = "STOCK"
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def forecast_words(screen: Screen) -> str:
    low, median, high = map(dollars, screen.forecast.in_ticks())
    return f"Forecast close {median}, 90% range {low} to {high}."


class ScreenDialog(Dialog):
    """A pasted line fills the fields, and the fields give the forecast as they change."""

    def __init__(self, parent: Themed, show: Callable[[Screen], object]) -> None:
        super().__init__(parent, TITLE)
        self._unread: InputError | None = None
        self.line = QPlainTextEdit(tabChangesFocus=True, placeholderText=_EXAMPLE)
        self.line.setAccessibleName("The indicator as a line or a row")
        self.line.setFixedHeight(self.look.px(50))
        self.line.installEventFilter(self)
        self.forms = Form(_NEEDED), Form(_OPTIONAL)
        self.forecast, self.assumed = label(role="strong", wrap=True), label(role="muted", wrap=True)
        self.warnings = label(role="warning", wrap=True)
        self.ok = button("Try an Order", lambda: self.attempt(lambda: show(self._screen())), "primary")
        self.lay_out(
            label(TITLE, "title"),
            label(
                "Type or paste one closing indicator, as a line or a spreadsheet row, or fill in the fields.",
                "muted",
                wrap=True,
            ),
            self.line,
            row(*self.forms, gap=20),
            holder(column(self.forecast, self.warnings, self.assumed, STRETCH, margin=10), "card"),
            buttons=[self.ok],
            size=(640, 520),
        )
        self.line.textChanged.connect(self._read_line)
        for form in self.forms:
            form.edited.connect(self._review)
        say(self.forecast, "The forecast appears here.", "muted")
        say(self.warnings, "")
        self.line.setFocus()

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter in the line goes on to the order, as it does in a field."""
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress and event.key() in _ENTER:
            self.ok.click()
            return True
        return False

    def _screen(self) -> Screen:
        if self._unread:
            raise self._unread
        fields = self.forms[0].values() | self.forms[1].values()
        return from_screen(read_typed(fields), checked_ticker(fields.get("symbol", _UNNAMED)))

    def _read_line(self) -> None:
        try:
            found = fields_in(self.line.toPlainText())
        except InputError as error:
            self._review(error)
            return
        for form in self.forms:
            form.fill({key: found.get(key, "") for key in form.fields})
        self._review()

    def _review(self, unread: InputError | None = None) -> None:
        """A half-typed indicator is not yet a mistake, so what it lacks is said quietly."""
        self._unread = unread
        self.error.clear()
        try:
            screen = self._screen()
        except InputError as error:
            say(self.forecast, sentence(error), "muted")
            say(self.warnings, "")
            self.assumed.clear()
        else:
            say(self.forecast, forecast_words(screen), "strong")
            say(self.warnings, "\n".join(screen.forecast.warnings))
            self.assumed.setText("\n".join((*screen.forecast.assumed, *screen.assumed)))
