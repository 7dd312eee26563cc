"""A finished round in figures: the leaderboard, each seat's reasons, and the close without each seat."""

from collections.abc import Sequence
from enum import Enum
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.teaching.classroom.bots import Style
from crosslens.core.teaching.classroom.cards import Role
from crosslens.core.teaching.classroom.marks import PAR
from crosslens.core.teaching.classroom.results import RoundResults, SeatResult, leaderboard
from crosslens.gui.teach.game.score_bars import ScoreBars, SeatBar
from crosslens.gui.teach.game.seat_reasons import SeatReasons
from crosslens.gui.widgets.basics import STRETCH, Segments, column, holder, label, row, scrolling
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import LARGE, MEDIUM
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.themed import Themed, apply_look

_NAME, _SCORE = Column("Name"), "000.0"
_ROOM_FOR_LARGE_TYPE = 1_200
_ROOM_FOR_BARS = 170
_FIGURES = ("The close", "Without the class", "Tomorrow's price")


class Ranking(Enum):
    BY_ROLE = "By role"
    OVERALL = "Overall"
    IMPACT = "The close without them"


_COLUMNS = {
    Ranking.BY_ROLE: (
        Column("#", "00"),
        _NAME,
        Column("Score", _SCORE, True),
        Column("", "Flagged"),
    ),
    Ranking.OVERALL: (
        Column("#", "00"),
        _NAME,
        Column("Rounds", "000.0 + 000.0 + 000.0", True),
        Column("Total", _SCORE, True),
        Column("", "Flagged"),
    ),
    Ranking.IMPACT: (
        _NAME,
        Column("Net shares", "+000,000", True),
        Column("Close without", "$000.00", True),
        Column("Moved it", "+$00.00", True),
    ),
}
_FLAGGED = "A seat is flagged if its lead came from one other seat's loss. That can be chance."
_HOW_TO_READ = {
    Ranking.BY_ROLE: (
        "Fills are valued at tomorrow's price: the close without the class, plus a move that was fixed before play. "
        "So pushing the close earns nothing.",
        f"Par, which scores {PAR}, is a bot that plays your card in your place. It {Style.PAR.habit}. "
        "A missed mandate scores 0.",
        _FLAGGED,
    ),
    Ranking.OVERALL: (
        "The total adds up the scored rounds. Practice does not count.",
        _FLAGGED,
    ),
    Ranking.IMPACT: (
        "Each line replays the round without that seat, while the other seats do just what they did.",
        "The moves need not add up to the whole class's.",
    ),
}


class Board(QWidget):
    """A table of seats under a heading. `names` has the seat on each line."""

    def __init__(self, ranking: Ranking, title: str = "") -> None:
        super().__init__()
        self.ranking, self.names = ranking, list[str]()
        self.table = Table(title or ranking.value, _COLUMNS[ranking])
        self.setLayout(column(*[label(title, "answer")] * bool(title), self.table, gap=2))

    def show_seats(self, lines: dict[str, Line]) -> None:
        self.table.clearSelection()
        self.names = list(lines)
        self.table.show_all(list(lines.values()))

    def height_needed(self) -> int:
        """For the heading and every line, with no scrolling."""
        table = self.table
        heading = self.sizeHint().height() - table.sizeHint().height()
        lines = table.verticalHeader().defaultSectionSize() * len(self.names)
        return heading + table.horizontalHeader().sizeHint().height() + lines + table.look.px(8)


class Scoreboard(Themed):
    """Shows one ranking at a time. Picking a seat shows its reasons in place of how to read the table."""

    def __init__(self) -> None:
        super().__init__("Scores")
        self.figures = {name: label(role="title") for name in _FIGURES}
        self._boards: tuple[Board, ...] = ()  # Tables are slow to build and style, so they wait for the first results.
        self.ranking = self.controls = Segments("Ranking", {each.value: each for each in Ranking}, "chip")
        self.reasons = SeatReasons()
        self._seats: dict[str, SeatResult] = {}
        self.chart = ScoreBars()
        self._bars: dict[Ranking, tuple[list[SeatBar], int]] = {}
        self.ranking.chosen.connect(lambda: self.turn_to(self.ranking.value()))
        tiles = (row(label(name, "muted"), STRETCH, figure) for name, figure in self.figures.items())
        reasons = column(self.reasons)
        reasons.setContentsMargins(0, 10, 0, 0)
        self._board_row = row(gap=10)
        tables = column(self._board_row, self.chart)
        tables.setStretch(0, 1)
        tables.setStretch(1, 100)  # Up to the limit that `_fit_chart` sets.
        layout = row(tables, column(*tiles, scrolling(holder(reasons)), gap=4), gap=14, margin=8)
        layout.setStretch(0, 5)
        layout.setStretch(1, 2)
        self.setLayout(layout)

    def _add_boards(self) -> None:
        self.roles = {role: Board(Ranking.BY_ROLE, role.label) for role in Role}
        self.overall, self.impact = Board(Ranking.OVERALL), Board(Ranking.IMPACT)
        self._boards = (*self.roles.values(), self.overall, self.impact)
        for board in self._boards:
            board.table.selectionModel().selectionChanged.connect(partial(self._explain, board))
            self._board_row.addWidget(board, 1)
        apply_look(self, self.look)

    def show_results(self, rounds: Sequence[RoundResults]) -> None:
        """The last of `rounds` is the one just played."""
        if not self._boards:
            self._add_boards()
        results = rounds[-1]
        prices, self._seats = (results.close, results.close_without_class, results.value), results.seats
        for figure, price in zip(self.figures.values(), prices, strict=True):
            figure.setText(_price(price))
        for role, board in self.roles.items():
            board.show_seats(_in_role(results, role))
        self.overall.show_seats(_overall(rounds))
        self.impact.show_seats(_impact(results))
        self._bars = _bars(rounds, self.impact.names)
        for ranking, each in self.ranking.buttons.items():
            each.setVisible(bool(self._filled(ranking)))
        self.turn_to(Ranking.BY_ROLE)

    def turn_to(self, ranking: Ranking, name: str = "") -> None:
        """Show a ranking, with a seat picked. A free round has only the close without each seat."""
        if not self._boards:
            return
        shown = self._filled(ranking) or [self.impact]
        self.ranking.set_value(shown[0].ranking)
        for board in self._boards:
            board.setVisible(board in shown)
            board.table.clearSelection()
        self._explain(shown[0])
        self.chart.show_bars(*self._bars[shown[0].ranking])
        self._fit_chart()
        for board in shown:
            if name in board.names:
                board.table.selectRow(board.names.index(name))

    def restyle(self) -> None:
        """The names are as large as three roles side by side allow."""
        is_roomy = self.width() >= self.look.px(_ROOM_FOR_LARGE_TYPE)
        for board in self._boards:
            board.table.set_text_size(LARGE if is_roomy else MEDIUM)
        self._fit_chart()

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.restyle()

    def _fit_chart(self) -> None:
        """The chart has the height that the tables leave, if that is enough."""
        needed = max((board.height_needed() for board in self._boards if not board.isHidden()), default=0)
        spare = self.height() - needed - self.look.px(32)
        self.chart.setMaximumHeight(max(spare, 0))
        self.chart.setVisible(spare >= self.look.px(_ROOM_FOR_BARS) and any(bar.size for bar in self.chart.bars))

    def _filled(self, ranking: Ranking) -> list[Board]:
        return [board for board in self._boards if board.ranking is ranking and board.names]

    def _explain(self, board: Board, *_: object) -> None:
        if (number := board.table.selected_row()) is None:
            self.reasons.explain("How to read it", (*_HOW_TO_READ[board.ranking], "Click a name for its sum."))
            return
        for other in self._boards:
            if other is not board:
                other.table.clearSelection()
        if seat := self._seats.get(name := board.names[number]):
            self.reasons.explain(name, seat.lines, seat.sum)
        else:
            self.reasons.explain(name, ("Did not play this round.",))


def _price(price: Price | None) -> str:
    return dollars(price) if price else "none"


def _move(close: Price | None, without: Price | None) -> str:
    """How far a close is from the one without someone, with its sign."""
    if not close or not without:
        return ""
    return f"{'+' if close > without else '−'}{dollars(abs(close - without))}" if close != without else "–"


def _note(*, met: bool = True, flagged: bool, is_bot: bool) -> tuple[str, str]:
    """The note, and its colour."""
    notes = ((not met, "Missed", "bad"), (flagged, "Flagged", "accent"), (is_bot, "Bot", "muted"))
    return next(((text, colour) for applies, text, colour in notes if applies), ("", "text"))


def _bars(rounds: Sequence[RoundResults], by_impact: Sequence[str]) -> dict[Ranking, tuple[list[SeatBar], int]]:
    """Each ranking's bars, tallest first, and its par."""
    close, seats, standings = rounds[-1].close or 0, rounds[-1].seats, leaderboard(rounds)
    scores = [
        SeatBar(name, seat.score or 0, f"{seat.score or 0:.1f}", seat.is_bot, seat.style)
        for name, seat in seats.items()
    ]
    totals = [SeatBar(each.name, each.total, f"{each.total:.1f}", each.is_bot) for each in standings]
    moves = [
        SeatBar(name, abs(close - without), _move(close, without), seats[name].is_bot)
        for name in by_impact
        if close and (without := seats[name].close_without)
    ]
    return {
        Ranking.BY_ROLE: (sorted(scores, key=lambda bar: (-bar.size, bar.is_bot)), PAR),
        Ranking.OVERALL: (totals, PAR * len(standings[0].scores) if standings else 0),
        Ranking.IMPACT: (moves, 0),
    }


def _in_role(results: RoundResults, role: Role) -> dict[str, Line]:
    lines = {}
    seats = [(name, seat) for name, seat in results.seats.items() if seat.role == role]
    for name, seat in sorted(seats, key=lambda pair: (pair[1].rank, pair[1].is_bot)):
        note, colour = _note(met=seat.mandate_met, flagged=seat.flagged, is_bot=seat.is_bot)
        lines[name] = Line((str(seat.rank), name, f"{seat.score:.1f}", note), {0: "muted", 3: colour})
    return lines


def _overall(rounds: Sequence[RoundResults]) -> dict[str, Line]:
    lines = {}
    for each in leaderboard(rounds):
        note, colour = _note(flagged=each.flagged, is_bot=each.is_bot)
        scores = " + ".join("–" if score is None else f"{score:.1f}" for score in each.scores)
        cells = (str(each.rank), each.name, scores, f"{each.total:.1f}", note)
        lines[each.name] = Line(cells, {0: "muted", 2: "muted", 4: colour}, "raised" if each.rank == 1 else "")
    return lines


def _impact(results: RoundResults) -> dict[str, Line]:
    def size(seat: SeatResult) -> tuple[int, int]:
        return abs((results.close or 0) - (seat.close_without or 0)), abs(seat.position)

    lines = {}
    for name, seat in sorted(results.seats.items(), key=lambda pair: size(pair[1]), reverse=True):
        position = f"{seat.position:+,}".replace("-", "−") if seat.position else "0"
        cells = (name, position, _price(seat.close_without), _move(results.close, seat.close_without))
        side = "buy" if seat.position > 0 else "sell" if seat.position else "muted"
        lines[name] = Line(cells, {1: side, 3: "text" if size(seat)[0] else "muted"})
    return lines
