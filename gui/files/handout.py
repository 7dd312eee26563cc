"""A vector PDF handout: a lesson's steps, each question with its book and a table to work in, and the answer key."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count, pairwise

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter

from crosslens.core.exchange.explain.caveats import footnotes, with_mark
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.lesson import Ask, Part, Show, Term
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import Time
from crosslens.core.picture.plan import Parts
from crosslens.core.picture.subject import Subject
from crosslens.core.teaching.lessons.pages import A_GUESS
from crosslens.core.teaching.lessons.worksheet import GAP, Passage, worksheet
from crosslens.gui.picture.export import new_buffer, paint_chart, written
from crosslens.gui.widgets.look import BODY, LARGE, LIGHT, MEDIUM, SMALL, Look

_LOOK = Look(LIGHT, searchable=True)
_CHART_HEIGHT, _ROW_HEIGHT, _BLANK_HEIGHT = 280, 19, 26
_MOST_BLANK_ROWS = 12
_PICTURES: dict[Part | None, Parts] = {Part.CURVES: Parts.CURVES, Part.HISTORY: Parts.ALL}
_PROMPTS: dict[Ask | None, str] = {
    Ask.PRICE: "Price",
    Ask.SHARES: "Shares",
    Ask.FILLS: "Orders that get shares",
    Ask.CHOICE: "Your choice",
}
_Column = tuple[str, float, bool]  # Its name, its share of the width, and whether it holds figures.
_WORKING = ("Price", "Demand", "Supply", "Can trade", "Imbalance")
_BOOK_COLUMNS = (
    ("Time", 0.12, False), ("Id", 0.2, False), ("Side", 0.08, False), ("Type", 0.21, False), ("Shares", 0.13, True),
    ("Limit", 0.13, True), ("Works at", 0.13, True),
)  # fmt: skip
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignLeft
_LONGEST_PARAGRAPH = 3_000


class _Pages:
    """Writes down the page, and starts a new one when the next thing would not fit."""

    def __init__(self, pdf: QPdfWriter, painter: QPainter) -> None:
        self._pdf, self.painter, self._top = pdf, painter, 0.0

    def new_page(self) -> None:
        self._pdf.newPage()
        self._top = 0

    def take(self, height: float, gap: float = 0, *, keep: float = 0) -> QRectF:
        """`keep` is the height of what has to follow on the same page."""
        if self._top and self._top + height + keep > self._pdf.height():
            self.new_page()
        rect = QRectF(0, self._top, self._pdf.width(), height)
        self._top += height + gap
        return rect

    def write(
        self, text: str, size: float = BODY, colour: str = LIGHT.text, gap: float = 8, *, bold: bool = False
    ) -> None:
        for start in range(0, len(text), _LONGEST_PARAGRAPH):
            part = text[start : start + _LONGEST_PARAGRAPH]
            self._use(size, colour, bold)
            height = self.painter.boundingRect(QRectF(0, 0, self._pdf.width(), 1e5), _WRAPPED, part).height()
            self.painter.drawText(self.take(height, gap, keep=60 if bold else 0), _WRAPPED, part)

    def heading(self, text: str) -> None:
        self._top += 8
        self.write(text, MEDIUM, gap=5, bold=True)

    def table_row(
        self, cells: Sequence[str], colour: str, columns: Sequence[_Column] = _BOOK_COLUMNS, *, bold: bool = False
    ) -> None:
        rect, left = self.take(_ROW_HEIGHT), 0.0
        self._use(SMALL + 0.5, colour, bold)
        for text, (_, share, figures) in zip(cells, columns, strict=True):
            cell = QRectF(left, rect.top(), share * rect.width() - 4, rect.height())
            align = (
                Qt.AlignmentFlag.AlignRight if figures else Qt.AlignmentFlag.AlignLeft
            ) | Qt.AlignmentFlag.AlignVCenter
            text = self.painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(cell.width()))
            self.painter.drawText(cell, align | Qt.TextFlag.TextSingleLine, text)
            left += share * rect.width()
        self.painter.fillRect(QRectF(0, rect.bottom(), rect.width(), 0.5), QColor(LIGHT.line))

    def blank_table(self, header: Sequence[str], rows: int) -> None:
        """Rule a grid to write in."""
        rect = self.take(_ROW_HEIGHT + rows * _BLANK_HEIGHT, 4)
        width, top, ink = rect.width() / len(header), rect.top() + _ROW_HEIGHT, QColor(LIGHT.muted)
        self._use(SMALL + 0.5, LIGHT.muted, bold=True)
        for at, name in enumerate(header):
            self.painter.drawText(
                QRectF(at * width, rect.top(), width, _ROW_HEIGHT), Qt.AlignmentFlag.AlignCenter, name
            )
        for at in range(len(header) + 1):
            self.painter.fillRect(QRectF(min(at * width, rect.width() - 0.5), top, 0.5, rect.bottom() - top), ink)
        for at in range(rows + 1):
            self.painter.fillRect(QRectF(0, top + at * _BLANK_HEIGHT, rect.width(), 0.5), ink)

    def _use(self, size: float, colour: str, bold: bool) -> None:
        self.painter.setFont(_LOOK.font(size, bold=bold))
        self.painter.setPen(QColor(colour))


def handout_pdf(journal: Journal, at: Time | None = None, *, with_key: bool = True) -> bytes:
    """Write the students' pages. Without the key, whatever would answer a question is left as a gap to fill in."""
    title, steps = journal.scenario.title, worksheet(journal, at)
    with _document(title) as (pages, buffer):
        pages.write(title, LARGE + 3, gap=14, bold=True)
        pages.write(f"Name {GAP * 7}      Date {GAP * 3}", gap=10)
        _write_steps(pages, steps, [] if with_key else [each for each in steps if each.is_question])
        if with_key:
            pages.new_page()
            _write_key(pages, title, steps)
    return written(buffer)


def key_pdf(journal: Journal, at: Time | None = None) -> bytes:
    """Write the answers to a handout, and the steps in which it leaves gaps."""
    title, steps = journal.scenario.title, worksheet(journal, at)
    questions = [each for each in steps if each.is_question]
    with _document(f"Answer key: {title}") as (pages, buffer):
        _write_key(pages, title, steps)
        if gapped := [
            each for each in steps if GAP in each.with_gaps(f"{each.step.title} {each.step.text}", questions)
        ]:
            pages.heading("The gaps, filled in")
            for each in gapped:
                pages.write(f"{each.page.title}: {each.page.text}".removeprefix(": "))
    return written(buffer)


@contextmanager
def _document(title: str) -> Iterator[tuple[_Pages, QBuffer]]:
    buffer = new_buffer()
    pdf = QPdfWriter(buffer)
    pdf.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    pdf.setPageMargins(QMarginsF(18, 16, 18, 16))
    pdf.setResolution(96)
    pdf.setTitle(title)
    pdf.setCreator("crosslens")
    with QPainter(pdf) as painter:
        yield _Pages(pdf, painter), buffer


def _write_steps(pages: _Pages, steps: Sequence[Passage], secret: Sequence[Passage]) -> None:
    """A new page starts after each question, as what follows may state its answer."""
    numbers, has_book = count(1), False
    may_draw = not any(each.prediction for each in steps)  # Otherwise the curves would give the answer away.
    for before, passage in pairwise([None, *steps]):
        assert passage is not None
        page, step = passage.page, passage.step
        is_same_book = bool(
            before and before.prediction and passage.prediction and not step.title and before.book == passage.book
        )
        are_choices = bool(before and before.page.ask is page.ask is Ask.CHOICE)
        if before and before.is_question and not (is_same_book or are_choices):
            pages.new_page()
        has_picture = may_draw and page.highlight in _PICTURES and not passage.is_question
        if passage.prediction and not is_same_book:
            pages.take(0, keep=_question_height(passage))
        elif has_picture:
            pages.take(0, keep=_CHART_HEIGHT + 100)
        title, text = (passage.with_gaps(words, secret) for words in (step.title, step.text))
        if passage.is_question:
            pages.heading(f"Question {next(numbers)}" + f": {title}" * bool(title))
        elif title:
            pages.heading(title)
        pages.write(text + f" {A_GUESS}" * page.is_guess)
        if has_picture:
            subject = Subject(passage.after, terms=page.terms)
            paint_chart(pages.painter, pages.take(_CHART_HEIGHT, 8), subject, _LOOK, _PICTURES[page.highlight])
        if page.order:
            pages.write(f"The order: {page.order}. {passage.sent.with_gaps('{entry:mine}', secret)}")
        if step.answer and not passage.is_question:
            pages.write(passage.sent.with_gaps(step.answer, secret))
        is_about_the_book = page.ask is Ask.CHOICE and (page.show is Show.BOOK or (page.show is None and not has_book))
        if (passage.prediction and not is_same_book) or is_about_the_book:
            _write_book(pages, passage)
            has_book = True
        if page.ask is Ask.CHOICE:
            for key, words in page.choices:
                pages.write(f"({key})  {words}", gap=4)
        if passage.is_question:
            pages.take(10)
            pages.write(f"{_PROMPTS[page.ask]} {GAP * 5}")


def _question_height(passage: Passage) -> float:
    givens = passage.givens
    rows = len(passage.book.rows) * givens.needs_orders + sum(len(table.rows) + 2 for table in givens.tables)
    return 230 + _ROW_HEIGHT * rows + _BLANK_HEIGHT * _rows_to_work_in(passage)


def _rows_to_work_in(passage: Passage) -> int:
    """A row for each price in the book, and two for the prices between. None where the totals are given."""
    givens = passage.givens
    if not (passage.prediction and givens.is_auction and givens.needs_orders and passage.book.rows):
        return 0
    return min(len({cells[-1] for _, cells in passage.book.rows}) + 2, _MOST_BLANK_ROWS)


def _write_book(pages: _Pages, passage: Passage) -> None:
    """Write all that the answer follows from, but no curves: they would show the price."""
    book, givens = passage.book, passage.givens
    if not passage.page.needs_the_book:
        return
    pages.write(" ".join(givens.notes))
    if givens.needs_orders:
        pages.write(f"{book.heading}. {book.setting}" if book.rows else book.setting, SMALL, LIGHT.muted, gap=4)
    if givens.needs_orders and book.rows:
        pages.table_row([name for name, _, _ in _BOOK_COLUMNS], LIGHT.muted, bold=True)
        for side, cells in book.rows:
            pages.table_row(cells, _LOOK.side(side))
        pages.take(8)
    for table in givens.tables:
        columns = [(name, 1 / len(table.header), at > 0) for at, name in enumerate(table.header)]
        pages.write(table.caption, SMALL, LIGHT.muted, gap=4)
        pages.table_row(table.header, LIGHT.muted, columns, bold=True)
        for cells in table.rows:
            pages.table_row(cells, LIGHT.text, columns)
        pages.take(8)
    if rows := _rows_to_work_in(passage):
        pages.write("Your working: at each price, the shares willing to buy and to sell.", SMALL, LIGHT.muted, gap=2)
        pages.blank_table(_WORKING if Term.IMBALANCE in passage.page.terms else _WORKING[:-1], rows)


def _write_key(pages: _Pages, title: str, steps: Sequence[Passage]) -> None:
    pages.write(f"Answer key: {title}", LARGE, bold=True)
    questions = [each for each in steps if each.is_question]
    for number, each in enumerate(questions, 1):
        pages.write(f"{number}.  {each.page.answer}")
    if predictions := [(number, each.after) for number, each in enumerate(questions, 1) if each.prediction]:
        number, last = predictions[-1]
        explanation = last.explanation()
        assert explanation is not None
        pages.heading(explanation.headline + f", in question {number}" * (len(questions) > 1))
        for step in explanation.rows:
            pages.write(
                f"{step.badge}. {with_mark(step.title, step.caveats)}: {step.text}  ({step.rule})", SMALL + 0.5, gap=3
            )
        for note in footnotes(each for step in explanation.rows for each in step.caveats):
            pages.write(note, SMALL, LIGHT.muted, gap=2)
        pages.take(10)
        parts = Parts.ALL if last.average or last.day.origin is not Origin.WRITTEN else Parts.CURVES
        paint_chart(pages.painter, pages.take(_CHART_HEIGHT + 100), Subject(last), _LOOK, parts)
