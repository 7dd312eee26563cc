"""Using the window as a person does: with clicks and keys."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLabel

from crosslens.core.exchange.model.orders import Short
from crosslens.core.exchange.model.prices import DOLLAR, dollars
from crosslens.core.exchange.model.times import format_time, parse_time
from crosslens.core.picture.figures import tiles_for
from crosslens.core.picture.shapes import Line
from crosslens.gui.widgets import ask

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 90_000


class Answers:
    def __init__(self):
        self.unsaved, self.path, self.times_asked = ask.Choice.DISCARD, None, 0

    def about_unsaved(self, parent, title):
        self.times_asked += 1
        return self.unsaved


def cells(table):
    return [[cell.strip() for cell in table.lines.line(row).cells] for row in range(table.lines.rowCount())]


def names(words, mark, price):
    """Whether one of a picture's texts gives a marked price."""
    return any(mark.lower() in text.lower() and dollars(price) in text.split() for text in words)


class Sees:
    """The shared panels, and those that the features add, by one name each."""

    def __init__(self, window):
        self._panels, teaching, debrief = window.panels, window.teaching, window.debrief
        self.lesson, self.slide, self.caption, self.lab = (
            teaching.band,
            teaching.slide,
            window.demo.band,
            window.lab.home,
        )
        self.debrief, self.scores, self.role_card = debrief.band, debrief.scores, window.solo.card

    def __getattr__(self, name):
        return getattr(self._panels, name)


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.session, self.sees = qtbot, window, window.session, Sees(window)
        self.settle()

    def settle(self):
        for _ in range(2):
            QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def wait_for(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)
        self.settle()

    def click(self, widget, at=None):
        assert widget.isVisible()
        QTest.mouseClick(widget, LEFT, pos=at or widget.rect().center())
        self.settle()

    def press(self, *keys):
        if not self.window.isActiveWindow():
            with self.qtbot.waitActive(self.window):
                self.window.activateWindow()
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(self.window.focusWidget() or self.window, combination.key(), combination.keyboardModifiers())
            self.settle()

    def type(self, field, text):
        self.click(field)
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text) if text else QTest.keyClick(field, Qt.Key.Key_Delete)
        self.settle()

    def choose(self, name):
        """A menu command, which must be enabled."""
        self.window.commands.refresh()
        action = self.window.commands.actions[name]
        assert action.isEnabled(), action.text()
        self.window.commands.enable_shortcuts()
        action.trigger()
        self.settle()

    def bring_up(self, page):
        self.sees.turn_to(page)
        self.settle()
        return page

    def pick(self, choice, value):
        choice.set_value(value)
        choice.activated.emit(choice.currentIndex())
        self.settle()

    def click_row(self, table, row):
        index = table.lines.index(row, 1)
        table.scrollTo(index)
        self.click(table.viewport(), table.visualRect(index).center())

    def drag(self, widget, start, end, between=lambda: None):
        QTest.mousePress(widget, LEFT, pos=start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(widget, QPoint(point))
            self.settle()
        between()
        QTest.mouseRelease(widget, LEFT, pos=end)
        self.settle()

    def go_to(self, time):
        self.session.playback.reach(parse_time(time))
        self.settle()

    def fill_ticket(self, text):
        side, shares, kind, *price = text.split()
        ticket = self.sees.ticket
        self.click(ticket.side.buttons[Short.TESTED if side == "short" else side == "sell"])
        self.click(ticket.type.buttons[kind])
        if price:
            self.type(ticket.price, price[0])
        self.type(ticket.shares, shares)

    def preview(self, text):
        """The what-if panel's figures, once the replay is back."""
        self.fill_ticket(text)
        return self.figures()

    def figures(self):
        self.wait_for(lambda: self.window.previewer.settled)
        return {name: figure.text() for name, figure in self.sees.what_if.figures.items()}

    def headline(self):
        """The leading figures on show, each with its range, once the full estimate is in."""
        self.wait_for(lambda: self.window.previewer.settled)
        shown = self.sees.what_if.headline
        return {
            name: (value.text(), shown.ranges[name].text()) for name, value in shown.values.items() if value.isVisible()
        }

    def enter(self, text):
        self.fill_ticket(text)
        self.click(self.sees.ticket.submit)

    @property
    def dialog(self):
        (shown,) = [each for each in self.window.findChildren(QDialog) if each.isVisible()]
        return shown

    def complete_form(self, **values):
        dialog = self.dialog
        dialog.form.fill(values)
        self.click(dialog.ok)

    @property
    def clock(self):
        return format_time(self.sees.header.clock.time)

    @property
    def scene(self):
        return self.sees.picture.drawing.scene

    @property
    def words(self):
        """Every text in the picture."""
        return [each.text for each in self.sees.picture.drawing.texts]

    @property
    def shown_tiles(self):
        """The indicator's figures, from the strip or from the picture's corner."""
        if self.sees.strip.isVisible() or not self.sees.picture.isVisible():
            return self.sees.strip.tiles
        return tiles_for(self.scene.subject) if self.scene.plan.figures else []

    @property
    def tiles(self):
        return {tile.name: tile.figure for tile in self.shown_tiles}

    @property
    def marks(self):
        """The labels of the marked prices, lowest first."""
        marks = sorted(self.scene.subject.book.marks.items(), key=lambda each: each[1])
        return [f"{mark} {dollars(price)}" for mark, price in marks if names(self.words, mark, price)]

    def willing(self, side, price, dashes=()):
        """Read a drawn curve between two of its steps, at a price in dollars. It is 0 where none is drawn."""
        scene, colour = self.scene, "sell" if side else "buy"
        y = scene.price(price * DOLLAR)
        for line in self.sees.picture.drawing.shapes:
            if (
                isinstance(line, Line)
                and (line.colour, line.dashes) == (colour, dashes)
                and line.y[-1] <= y < line.y[0]
            ):
                return round(scene.shares.value_at(line.x[(line.y > y).sum() - 1]))
        return 0

    def pixel(self, x, y):
        """A point of the drawing, in the picture's own pixels."""
        return QPoint(round(x * self.sees.look.scale), round(y * self.sees.look.scale))

    def hover(self, x, y):
        point = QPointF(self.pixel(x, y))
        none = Qt.MouseButton.NoButton
        move = QMouseEvent(QEvent.Type.MouseMove, point, point, none, none, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.sees.picture, move)

    @property
    def notice(self):
        return self.sees.notice.text.text() if self.sees.notice.isVisible() else ""

    def labels(self):
        return [label.text() for label in self.window.findChildren(QLabel) if label.isVisible()]
