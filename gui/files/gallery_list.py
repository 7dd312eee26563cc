"""The gallery's list: a row for each scenario, with a small picture of its day."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, QTimer
from PySide6.QtGui import QPainter, QPixmap

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.scenario import DEFAULT_RULES
from crosslens.core.exchange.views.view import View
from crosslens.core.files.library import BuiltIn, built_ins
from crosslens.gui.picture.export import thumbnail
from crosslens.gui.widgets.look import MEDIUM, SMALL, Look
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.text import RIGHT, colour_of

_COLUMNS = tuple(map(Column, ("Title", "What it shows", "Name", "Rules", "Length", "Progress")))
_PICTURE, _MARGIN, _DETAILS = QSize(168, 62), 6, 170


class Item(NamedTuple):
    group: str
    source: Path | str
    title: str
    summary: str
    length: str = ""
    progress: str = ""

    @property
    def name(self) -> str:
        """What the guides and the command line call it."""
        return Path(self.source).name

    @property
    def built_in(self) -> BuiltIn | None:
        return built_ins().get(self.source) if isinstance(self.source, str) else None

    @property
    def older_rules(self) -> str:
        """Empty unless it runs under a rule set older than the default."""
        rules = self.built_in.rules if self.built_in else DEFAULT_RULES
        return f"Older rules: {rules}" if rules < DEFAULT_RULES else ""

    def matches(self, search: str) -> bool:
        text = f"{self.name} {self.title} {self.summary} {self.older_rules}".lower()
        return all(word.strip("`") in text for word in search.lower().split())


class GalleryList(Table):
    """Pictures are drawn one at a time, once their rows are on screen, so that the list opens and scrolls at once."""

    def __init__(self) -> None:
        super().__init__("Scenarios", _COLUMNS)
        self.horizontalHeader().hide()
        for number in range(1, len(_COLUMNS)):
            self.hideColumn(number)
        self.when_empty = "Nothing here."
        self.items: Sequence[Item] = ()
        self.pictures: dict[str, QPixmap] = {}
        self._next_picture = QTimer(self, singleShot=True, interval=1)
        self._next_picture.timeout.connect(self._draw_a_picture)

    def set_look(self, look: Look) -> None:
        super().set_look(look)
        self.pictures = {}
        self.verticalHeader().setDefaultSectionSize(look.px(_PICTURE.height() + 2 * _MARGIN))

    def show_items(self, items: Sequence[Item]) -> None:
        self.items = items
        self.show_all([Line((e.title, e.summary, e.name, e.older_rules, e.length, e.progress)) for e in items])

    def words_in(self, row: int) -> QRectF:
        """The room for a row's title and summary."""
        px = self.look.px
        left = px(_PICTURE.width() + 3 * _MARGIN if self.items[row].built_in else _MARGIN)
        width = self.viewport().width() - left - px(_DETAILS + 2 * _MARGIN)
        return QRectF(left, self.rowViewportPosition(row) + px(_MARGIN), width, px(_PICTURE.height()))

    def paint_row(self, painter: QPainter, row: int, rect: QRectF) -> None:
        look, theme, item, words = self.look, self.look.theme, self.items[row], self.words_in(row)
        if row == self.selected_row():
            painter.fillRect(rect, colour_of(theme.selection))
        painter.fillRect(QRectF(0, rect.bottom() - 1, rect.width(), 1), colour_of(theme.line))
        if item.built_in and item.name in self.pictures:
            painter.drawPixmap(look.px(_MARGIN), round(words.top()), self.pictures[item.name])
        elif item.built_in:
            self._next_picture.start()
        body, step = look.lettering(), words.height() / 3
        line = QRectF(words.left(), words.top(), words.width(), step)
        look.lettering(MEDIUM, bold=True).write(painter, line, item.title, theme.text)
        first, *rest = body.wrapped(item.summary, int(words.width()))
        for number, text in enumerate((first, " ".join(rest)), 1):
            body.write(painter, line.translated(0, number * step), text, theme.muted)
        line = QRectF(words.right() + look.px(_MARGIN), words.top(), look.px(_DETAILS), step)
        progress = "  ·  ".join(filter(None, (item.length, item.progress)))
        details = (item.name, theme.muted), (item.older_rules, theme.accent), (progress, theme.text)
        for number, (text, colour) in enumerate(each for each in details if each[0]):
            look.lettering(SMALL + 1).write(painter, line.translated(0, number * step), text, colour, RIGHT)

    def _draw_a_picture(self) -> None:
        on_screen = (self.items[row].built_in for row, _ in self._rows_on_screen())
        if case := next((each for each in on_screen if each and each.name not in self.pictures), None):
            self.pictures[case.name] = thumbnail(_telling_moment(case), self.look, _PICTURE * self.look.scale)
            self.viewport().update()


def _telling_moment(case: BuiltIn) -> View:
    """The day at its first cross, which is the one that a case is about."""
    journal = play(case.load())
    record = journal.record
    return View(Snapshot(journal, record.crosses[0].at if record.crosses else record.end))
