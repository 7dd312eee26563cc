"""Scoring a round: each seat against a par bot played in its place. docs/game.md gives the reasons."""

from collections.abc import Iterator
from dataclasses import dataclass

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import DOLLAR, Price
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.teaching.classroom.cards import Card, money
from crosslens.core.teaching.classroom.game import GameRecord
from crosslens.core.teaching.classroom.mandates import fills_of, mandate_words, position_after, toward_mandate
from crosslens.core.teaching.classroom.outcomes import (
    Outcome,
    close_of,
    impact_line,
    missed_order_line,
    outcome_lines,
    outcome_of,
    trades_in_words,
)
from crosslens.core.teaching.classroom.replays import Replays
from crosslens.core.teaching.classroom.results import RoundResults, SeatResult

PAR = 100
# A seat can lose more than another can gain, so throwing a round for a friend lowers the pair's total.
LEAST, MOST = 10, 150
_POINTS_FOR_A_UNIT = 25  # For beating par by one unit on each share of the card.
_LEAST_FLAGGED = 125


@dataclass(frozen=True)
class Marks:
    """A seat's play beside par's in the same seat. `done` and `par_done` are the shares toward the mandate."""

    card: Card
    own: Outcome
    par: Outcome
    done: int
    par_done: int

    @property
    def lead(self) -> int:
        return self.own.result - self.par.result

    @property
    def needed(self) -> int:
        """The mandate asks no more than par could do, as when a cross fails or the seat joins late."""
        return min(self.card.needed, self.par_done)

    @property
    def is_met(self) -> bool:
        return self.done >= self.needed

    @property
    def score(self) -> float:
        points = PAR + _POINTS_FOR_A_UNIT * self.lead / (self.card.shares * self.card.unit)
        return round(float(min(max(points, LEAST), MOST)), 1) if self.is_met else 0.0


def marks_of(record: GameRecord, replays: Replays, name: str) -> Marks:
    """The marks of a seat that has a card."""
    card, journals = record.seats[name].card, (replays.actual, replays.with_par_in(name))
    assert card is not None
    assert record.value is not None
    own, par = (outcome_of(journal, name, card, record.value, record.seats) for journal in journals)
    done, par_done = (toward_mandate(journal, name, card) for journal in journals)
    return Marks(card, own, par, done, par_done)


def score(record: GameRecord, progress: Progress | None = None) -> RoundResults:
    """Each seat's result, with the reasons. A round that is not over is scored as if nobody sent anything more."""
    replays, marks = Replays(record), dict[str, Marks]()
    closes, helpers = dict[str, Price | None](), dict[str, str]()
    carded = [name for name, seat in record.seats.items() if seat.card]

    def report() -> None:
        if progress:
            progress((len(marks) + len(closes)) / (len(carded) + len(record.seats)))

    for name in carded:
        marks[name] = marks_of(record, replays, name)
        report()
    for name in record.seats:
        without = replays.without(name)
        closes[name] = close_of(without)
        helpers |= dict.fromkeys(_helped_by(name, without, marks, record.value), name)
        report()
    seats = {name: _result(record, replays.actual, name, marks, closes[name], helpers.get(name)) for name in closes}
    return RoundResults(close_of(replays.actual), record.value, close_of(replays.without_class()), seats, record.number)


def _helped_by(giver: str, without: Journal, marks: dict[str, Marks], value: Price | None) -> Iterator[str]:
    """The seats whose large lead over par goes when `giver` is left out, and which `giver` paid for."""
    for name, each in marks.items():
        if value and name != giver and each.score >= _LEAST_FLAGGED and -marks[giver].lead >= each.lead / 2:
            lead_left = outcome_of(without, name, each.card, value, marks).result - each.par.result
            if lead_left <= each.lead / 4:
                yield name


def _result(
    record: GameRecord, journal: Journal, name: str, marks: dict[str, Marks], without: Price | None, helper: str | None
) -> SeatResult:
    seat, close, fills, own = record.seats[name], close_of(journal), fills_of(journal, name), marks.get(name)
    sent = len(journal.events_of(name))
    is_bot = seat.is_empty or 0 < sent == len(seat.bot_orders)
    closing = [*missed_order_line(journal, name), *([impact_line(close, without)] if sent else [])]
    if seat.bot_orders and not seat.is_empty:
        closing.append(f"A bot sent {counted(len(seat.bot_orders), 'order')} for you while you were away.")
    if own is None or record.value is None:
        lines = (f"You {trades_in_words(fills)}.", *closing)
        return SeatResult("", None, None, 0, True, lines, without, False, is_bot, position_after(fills))
    if helper is not None:
        closing.append("Flagged: your lead over par came from one other seat's loss. That can be chance.")
    rivals = [each.score for each in marks.values() if each.card.role is own.card.role]
    return SeatResult(
        role=own.card.role,
        score=own.score,
        rank=1 + sum(rival > own.score for rival in rivals),
        of=len(rivals),
        mandate_met=own.is_met,
        lines=(_mandate_line(own), *outcome_lines(own.own, own.card, record.value, close), *_par_lines(own), *closing),
        close_without=without,
        flagged=helper is not None,
        is_bot=is_bot,
        position=position_after(fills),
        result=own.own.result / DOLLAR,
        par=own.par.result / DOLLAR,
        flagged_with=helper,
    )


def _mandate_line(marks: Marks) -> str:
    words = f"you {mandate_words(marks.card, marks.done)}."
    if marks.done >= marks.card.needed:
        return f"Mandate met: {words}"
    eased = f" The par bot managed only {marks.par_done:,} in your seat, so no more was asked of you."
    return f"Mandate {'eased' if marks.is_met else 'missed'}: {words}{eased * (marks.needed < marks.card.needed)}"


def _par_lines(marks: Marks) -> list[str]:
    did = trades_in_words(marks.par.fills)
    if marks.par_done and not marks.par.fills:
        did = f"offered {counted(marks.par_done, 'share')}, of which none filled"
    par = (
        f"Your result is {money(marks.own.result)}. In your seat the par bot {did}. "
        f"Its result is {money(marks.par.result)}."
    )
    if not marks.is_met:
        return [par, "A missed mandate scores 0, whatever the result."]
    if not marks.lead:
        return [par, f"That is level with par, which scores {PAR}."]
    bound = {MOST: ", the most there is", LEAST: ", the least for a mandate met"}.get(round(marks.score), "")
    gap = f"{money(abs(marks.lead))} {'better' if marks.lead > 0 else 'worse'}"
    return [par, f"You did {gap} than par. Par scores {PAR}, so you score {marks.score:g}{bound}."]
