"""What a round came to for each seat, and the table over several rounds."""

from collections.abc import Sequence

from msgspec import Struct

from crosslens.core.exchange.model.prices import Price, format_price
from crosslens.core.files.reports.csv_tables import encode_csv

_CSV_FORMAT = 1
_COLUMNS = ("round", "name", "role", "score", "rank", "of", "mandate_met", "flagged", "bot", "format")
_REASON_COLUMNS = ("total", "result", "par", "position", "close", "close_without", "value", "flagged_with", "why")


class Cell(Struct, frozen=True):
    """An amount of money, and the arithmetic behind it."""

    amount: str
    working: str = ""

    def __str__(self) -> str:
        return f"{self.amount} ({self.working})" if self.working else self.amount


class SumRow(Struct, frozen=True):
    label: str
    you: Cell
    par: Cell


class ScoreSum(Struct, frozen=True):
    """A score as a sum to redo. The last row is the total, and `points` turns it into the score."""

    rows: tuple[SumRow, ...]
    points: str
    better: str


class SeatResult(Struct, frozen=True):
    """One seat's round. `rank` is its place among the `of` seats in its role. A free game has no score or rank.

    `result` and `par` are in dollars. `flagged_with` is for the trainer: the seat that a flagged lead came from.
    `style` is that of a bot in an empty seat.
    """

    role: str
    score: float | None
    rank: int | None
    of: int
    mandate_met: bool
    lines: tuple[str, ...]
    close_without: Price | None
    flagged: bool = False
    is_bot: bool = False
    position: int = 0
    result: float | None = None
    par: float | None = None
    flagged_with: str | None = None
    sum: ScoreSum | None = None
    style: str = ""

    @property
    def in_words(self) -> tuple[str, ...]:
        """The lines and then the sum, for where no table can be shown."""
        if not self.sum:
            return self.lines
        rows = (f"{row.label}: you {row.you}, par {row.par}." for row in self.sum.rows)
        return (*self.lines, *rows, self.sum.points, f"What would have done better? {self.sum.better}")


class RoundResults(Struct, frozen=True):
    """A scored round. `value` is tomorrow's price, and `number` 0 the practice round."""

    close: Price | None
    value: Price | None
    close_without_class: Price | None
    seats: dict[str, SeatResult]
    number: int = 1


class Standing(Struct, frozen=True):
    """One line of the leaderboard. `scores` has one for each scored round, with None where the seat was absent."""

    name: str
    rank: int
    total: float
    scores: tuple[float | None, ...]
    flagged: bool
    is_bot: bool


def leaderboard(rounds: Sequence[RoundResults]) -> list[Standing]:
    """The seats by their total over the scored rounds, best first. Practice and free rounds do not count."""
    scored = [each.seats for each in rounds if each.number and any(s.score is not None for s in each.seats.values())]
    played = {name: [seats[name] for seats in scored if name in seats] for each in scored for name in each}
    totals = {name: round(sum(seat.score or 0 for seat in seats), 1) for name, seats in played.items()}
    return [
        Standing(
            name,
            1 + sum(other > totals[name] for other in totals.values()),
            totals[name],
            tuple(seats[name].score if name in seats else None for seats in scored),
            any(seat.flagged for seat in played[name]),
            all(seat.is_bot for seat in played[name]),
        )
        for name in sorted(totals, key=lambda name: (-totals[name], name))
    ]


def scores_csv(rounds: Sequence[RoundResults]) -> bytes:
    """A row for each seat in each round, with its leaderboard total. No name can act as a spreadsheet formula."""
    totals = {standing.name: standing.total for standing in leaderboard(rounds)}
    rows: list[Sequence[object]] = [(*_COLUMNS, *_REASON_COLUMNS)]
    for each in rounds:
        for name, seat in each.seats.items():
            truths = ("yes" if truth else "no" for truth in (seat.mandate_met, seat.flagged, seat.is_bot))
            marks = (each.number, name, seat.role, seat.score, seat.rank, seat.of, *truths, _CSV_FORMAT)
            figures = (totals.get(name), seat.result, seat.par, seat.position)
            prices = (price and format_price(price) for price in (each.close, seat.close_without, each.value))
            rows.append((*marks, *figures, *prices, seat.flagged_with, " ".join(seat.in_words)))
    return encode_csv(rows)
