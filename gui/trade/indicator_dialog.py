"""The dialog in which indicators are typed or pasted."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit

from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.prices import Price, dollars, format_price, parse_price
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import MINUTE
from crosslens.core.files.feeds.rows import checked_ticker
from crosslens.core.files.feeds.summary import some_of
from crosslens.core.files.feeds.typed_indicator import amended, fields_of, read_typed, rows_in
from crosslens.core.market.fitting.screen import from_screen, typed_day
from crosslens.gui.widgets.basics import STRETCH, button, column, holder, label, row, say, sentence
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.form import Entry, Form
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.themed import Themed

TITLE = "Enter an indicator"

_FIRST = "Type a closing indicator, paste rows from a spreadsheet, or fill in the fields."
_NEXT = "Type what has changed, or paste more rows. A new time adds an indicator, and the same time corrects one."
_EXAMPLE, _NEXT_EXAMPLE = "15:55 paired 450k imbalance 45k buy ref 57.02 near 57.40", "15:56 imbalance 30k near 57.25"
_NEEDED = (
    Entry("time", "Time", hint="Eastern"),
    Entry("paired", "Paired", hint="shares"),
    Entry("imbalance", "Imbalance", hint="shares"),
    Entry("side", "Side", hint="buy or sell"),
    Entry("reference", "Reference", hint="price"),
)
_OPTIONAL = tuple(Entry(key, key.title(), hint="if known") for key in ("near", "far", "bid", "ask"))
_REFERENCES = ("15:50 reference", "15:55 reference")
_OF_THE_DAY = (
    Entry("symbol", "Symbol", hint="if known"),
    *(Entry(each, each, hint="caps a late LOC") for each in _REFERENCES),
)
_SHOWN = ("time", "paired", "imbalance", "side", "reference", "near", "far")
_UNNAMED = "STOCK"
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class ScreenDialog(Dialog):
    """A pasted line fills the fields, and the fields give the forecast as they change.

    It goes on from the day typed `so_far`, unless another symbol is named."""

    def __init__(self, parent: Themed, so_far: PublishedDay | None, show: Callable[[PublishedDay], object]) -> None:
        super().__init__(parent, TITLE)
        self._symbol, self._earlier = (so_far.symbol, list(so_far.indicators)) if so_far else (_UNNAMED, [])
        self._pasted: list[Indicator] = []  # The rows of the line before its last, which is in the fields.
        self._listed: tuple[Indicator, ...] = ()
        self._unread: InputError | None = None
        self._displaced: dict[str, str] = {}  # What the day's fields held before the line named a symbol.
        self.line = QPlainTextEdit(tabChangesFocus=True, placeholderText=_NEXT_EXAMPLE if so_far else _EXAMPLE)
        self.line.setAccessibleName("The indicator as a line or as rows")
        self.line.setFixedHeight(self.look.px(50))
        self.line.installEventFilter(self)
        self.forms = Form(_NEEDED), Form(_OPTIONAL), Form(_OF_THE_DAY)
        self.history = Table("Indicators so far", [Column(key.title(), figures=True) for key in _SHOWN], compact=True)
        self.history.when_empty = "The indicators so far appear here."
        self.history.picked.connect(lambda number: self._edit(self._listed[number]))
        self.forecast, self.assumed = label(role="strong", wrap=True), label(role="muted", wrap=True)
        self.warnings = label(role="warning", wrap=True)
        self.remove = button("Remove This Time", self._remove, tip="Take the indicator in the fields off the list.")
        self.start_over = button("Start Over", self._start_over)
        self.ok = button(
            "Update" if so_far else "Try an Order", lambda: self.attempt(lambda: show(self._day())), "primary"
        )
        self.lay_out(
            label(_NEXT if so_far else _FIRST, "muted", wrap=True),
            self.line,
            row(*self.forms, gap=20),
            holder(column(self.history, margin=6), "card"),
            holder(column(self.forecast, self.warnings, self.assumed, STRETCH, margin=10), "card"),
            buttons=[self.start_over, self.remove, self.ok],
            size=(780, 580),
        )
        self.line.textChanged.connect(self._read_line)
        for form in self.forms:
            form.edited.connect(self._review)
        self.forms[2].edited.connect(lambda: self._displaced.clear())
        if so_far:
            given = {
                _REFERENCES[each.at // MINUTE % 10 > 0]: format_price(each.price or 0) for each in so_far.references
            }
            self.forms[2].fill(given | {"symbol": "" if so_far.symbol == _UNNAMED else so_far.symbol})
        self._go_on_from_the_last()
        self.line.setFocus()

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter in the line goes on to the order, as it does in a field."""
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress and event.key() in _ENTER:
            self.ok.click()
            return True
        return False

    def _in_fields(self) -> Indicator:
        return read_typed(self.forms[0].values() | self.forms[1].values())

    def _day(self) -> PublishedDay:
        if self._unread:
            raise self._unread
        symbol = checked_ticker(self.forms[2].values().get("symbol", _UNNAMED))
        earlier = self._earlier if self._symbol in (symbol, _UNNAMED) else []
        references = list(map(self._reference, _REFERENCES))
        return typed_day(symbol, [*earlier, *self._pasted, self._in_fields()], references)

    def _reference(self, name: str) -> Price | None:
        with located(name):
            return parse_price(text) if (text := self.forms[2].values().get(name)) else None

    def _fill(self, fields: dict[str, str]) -> None:
        for form in self.forms[:2]:
            form.fill({key: fields.get(key, "") for key in form.fields})

    def _edit(self, indicator: Indicator) -> None:
        """Bring a row into the fields, and keep all that is listed."""
        self._earlier, self._symbol = list(self._listed), self.forms[2].values().get("symbol", _UNNAMED).upper()
        self._displaced = {}
        self.line.clear()
        self._fill(fields_of(indicator))
        self._review()

    def _remove(self) -> None:
        gone = self._in_fields().at
        self._earlier = [each for each in self._listed if each.at != gone]
        self._go_on_from_the_last()

    def _start_over(self) -> None:
        self._symbol, self._earlier, self._displaced = _UNNAMED, [], {}
        self.forms[2].fill(dict.fromkeys(self.forms[2].fields, ""))
        self._go_on_from_the_last()

    def _go_on_from_the_last(self) -> None:
        self.line.clear()
        self._read_line()

    def _read_line(self) -> None:
        """A line that is not a whole indicator changes the last one."""
        try:
            *before, found = rows = rows_in(self.line.toPlainText()) or [{}]
            if len(symbols := {checked_ticker(each["symbol"]) for each in rows if each.get("symbol")}) > 1:
                raise InputError(f"the rows are for {some_of(symbols)}. Paste one symbol's, or open them as a file.")
            self._pasted = [_read_row(number, each) for number, each in enumerate(before, 1)]
        except InputError as error:
            self._review(error)
            return
        is_same_stock = self._symbol == _UNNAMED or symbols <= {self._symbol}
        self._fill(amended(self._earlier[-1], found) if self._earlier and is_same_stock and not before else found)
        self._name_the_day(symbols.pop() if symbols else "", keeps_references=is_same_stock)
        self._review()

    def _name_the_day(self, symbol: str, *, keeps_references: bool) -> None:
        """A half-typed label looks like a symbol, so what a symbol displaces comes back when it goes."""
        form = self.forms[2]
        form.fill(self._displaced)
        named = {"symbol": symbol} | dict.fromkeys(() if keeps_references else _REFERENCES, "") if symbol else {}
        self._displaced = {key: form.values().get(key, "") for key in named}
        form.fill(named)

    def _review(self, unread: InputError | None = None) -> None:
        """A half-typed indicator is not yet a mistake, so what it lacks is said quietly."""
        self._unread = unread
        self.error.clear()
        try:
            screen = from_screen(day := self._day())
        except InputError as error:
            is_blank = not (unread or self.forms[0].values())
            say(self.forecast, "The forecast appears here." if is_blank else sentence(error), "muted")
            self.assumed.clear()
            say(self.warnings, "")
            self._listed, is_whole = tuple(self._earlier), False
        else:
            low, median, high = map(dollars, screen.forecast.in_ticks())
            say(self.forecast, f"Forecast close {median}, 90% range {low} to {high}.", "strong")
            self.assumed.setText("\n".join((*screen.forecast.assumed, *screen.assumed)))
            say(self.warnings, "\n".join(screen.forecast.warnings))
            self._listed, is_whole = day.indicators, True
        self.history.show_all(list(map(_line, self._listed)))
        self.history.scrollToBottom()
        self.remove.setVisible(is_whole and len(self._listed) > 1)
        self.start_over.setVisible(bool(self._earlier))


def _read_row(number: int, fields: dict[str, str]) -> Indicator:
    with located(f"row {number}"):
        return read_typed(fields)


def _line(indicator: Indicator) -> Line:
    fields = fields_of(indicator)
    colour = indicator.side if indicator.side in ("buy", "sell") else "muted"
    return Line([fields.get(key, "—") for key in _SHOWN], {_SHOWN.index("side"): colour})
