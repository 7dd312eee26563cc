"""Scoring a round: each seat against a par bot played in its place. docs/reference/game.md gives the reasons."""

from collections.abc import Iterator

from msgspec.structs import replace

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import DOLLAR, Price
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.teaching.classroom import explanations
from crosslens.core.teaching.classroom.game import GameRecord
from crosslens.core.teaching.classroom.mandates import fills_of, position_after, trades_in_words
from crosslens.core.teaching.classroom.marks import Marks
from crosslens.core.teaching.classroom.outcomes import close_of, play_in, result_of
from crosslens.core.teaching.classroom.replays import Replays
from crosslens.core.teaching.classroom.results import RoundResults, SeatResult

_LEAST_FLAGGED = 125


def marks_of(record: GameRecord, replays: Replays, name: str) -> Marks:
    """The marks of a seat that has a card."""
    card = record.seats[name].card
    assert card is not None
    assert record.value is not None
    return Marks(card, record.value, play_in(replays.actual, name, card, record.seats), replays.par_play(name))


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
        closes[name] = replays.close_without(name)
        helpers |= dict.fromkeys(_helped_by(name, record, replays, marks), name)
        report()
    seats = {name: _result(record, replays.actual, name, marks, closes[name], helpers.get(name)) for name in closes}
    return RoundResults(close_of(replays.actual), record.value, close_of(replays.without_class()), seats, record.number)


def _helped_by(giver: str, record: GameRecord, replays: Replays, marks: dict[str, Marks]) -> Iterator[str]:
    """The seats whose large lead over par goes when `giver` is left out, and which `giver` paid for."""
    if record.seats[giver].is_empty:
        return
    for name, each in marks.items():
        could_help = giver in each.own_play.dealings or replays.is_large(giver)  # By trading with it, or by the close.
        if name != giver and could_help and each.score >= _LEAST_FLAGGED and -marks[giver].lead >= each.lead / 2:
            unaided = play_in(replays.without(giver), name, each.card, marks)
            if (
                not record.seats[name].is_empty
                and Marks(each.card, each.value, unaided, each.par_play).lead <= each.lead / 4
            ):
                yield name


def _result(
    record: GameRecord, journal: Journal, name: str, marks: dict[str, Marks], without: Price | None, helper: str | None
) -> SeatResult:
    seat, fills, sent = record.seats[name], fills_of(journal, name), len(journal.events_of(name))
    style = seat.style if seat.is_empty and seat.card else None
    opening = [f"This bot's style is {style}: it {style.habit}."] if style else []
    opening += explanations.incident_line(journal, record.start)
    closing = explanations.missed_order_line(journal, name)
    closing += [explanations.impact_line(close_of(journal), without)] if sent else []
    if seat.bot_orders and not seat.is_empty:
        closing.append(f"A bot sent {counted(len(seat.bot_orders), 'order')} for you while you were away.")
    if helper is not None:
        closing.append("Flagged: your lead over par came from one other seat's loss. That can be chance.")
    unscored = SeatResult(
        role="",
        score=None,
        rank=None,
        of=0,
        mandate_met=True,
        lines=(*opening, f"You {trades_in_words(fills)}.", *closing),
        close_without=without,
        is_bot=seat.is_empty or 0 < sent == len(seat.bot_orders),
        position=position_after(fills),
    )
    if (own := marks.get(name)) is None:
        return unscored
    rivals = [each.score for each in marks.values() if each.card.role is own.card.role]
    return replace(
        unscored,
        role=own.card.role,
        score=own.score,
        rank=1 + sum(rival > own.score for rival in rivals),
        of=len(rivals),
        mandate_met=own.is_met,
        lines=(*opening, *explanations.play_lines(own), *closing),
        flagged=helper is not None,
        result=result_of(own.own) / DOLLAR,
        par=result_of(own.par) / DOLLAR,
        flagged_with=helper,
        sum=explanations.score_sum(own),
        style=style.value if style else "",
    )
