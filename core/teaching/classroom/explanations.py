"""A seat's result in words: the sum that gives its score, and what happened."""

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.times import SECOND, Time, short_time
from crosslens.core.exchange.model.trading_state import HaltKind
from crosslens.core.teaching.classroom.advice import what_would_have_done_better
from crosslens.core.teaching.classroom.bots import Style
from crosslens.core.teaching.classroom.cards import money
from crosslens.core.teaching.classroom.mandates import mandate_words, trades_in_words
from crosslens.core.teaching.classroom.marks import MOST, PAR, POINTS_FOR_A_STAKE, Marks
from crosslens.core.teaching.classroom.outcomes import Item, Term, result_of
from crosslens.core.teaching.classroom.results import Cell, ScoreSum, SumRow

_ALWAYS_SHOWN = (Item.GAIN, Item.OFF_TARGET, Item.FEE, Item.HOLDING)


def score_sum(marks: Marks) -> ScoreSum:
    rows = [
        SumRow(item.value, _cell(own), _cell(marks.par[item]))
        for item, own in marks.own.items()
        if own.amount or marks.par[item].amount or item in _ALWAYS_SHOWN
    ]
    total = SumRow("Result", Cell(money(result_of(marks.own))), Cell(money(result_of(marks.par))))
    return ScoreSum((*rows, total), _points_line(marks), what_would_have_done_better(marks))


def _cell(term: Term) -> Cell:
    return Cell(money(term.amount), term.working if term.amount else "")


def _points_line(marks: Marks) -> str:
    if not marks.is_met:
        return "A missed mandate scores 0, whatever the result."
    if not marks.lead:
        return f"That is level with par, which scores {PAR}."
    gap, (way, sign) = money(abs(marks.lead)), ("ahead of", "+") if marks.lead > 0 else ("behind", "−")
    points = f"{marks.points:,.1f}".replace("-", "−")
    bound = "the most there is" if marks.score == MOST else "the least for a mandate met"
    return (
        f"You are {gap} {way} par. Par scores {PAR}, and each {money(marks.stake)} is {POINTS_FOR_A_STAKE} points: "
        f"{PAR} {sign} {POINTS_FOR_A_STAKE} × {gap} ÷ {money(marks.stake)} = {points}."
        + f" That is held to {marks.score:g}, {bound}."
        * (marks.score != marks.points)
    )


def play_lines(marks: Marks) -> list[str]:
    """The mandate, the news, and what the seat and par each did."""
    par, card = marks.par_play, marks.card
    sent = ", then ".join(f"{order} at {_moment(order.at)}" for order in par.orders) or "no order"
    other_close = f" Its close was {dollars(par.close)}." if par.close and par.close != marks.own_play.close else ""
    return [
        _mandate_line(marks),
        card.news.line,
        f"You {trades_in_words(marks.own_play.fills)}. Tomorrow's price is {dollars(marks.value)}.",
        f"Par is a bot that plays your card in your place. It {Style.PAR.habit}. "
        f"It sent {sent}, and {trades_in_words(par.fills)}.{other_close}",
    ]


def _mandate_line(marks: Marks) -> str:
    done, card = marks.own_play.done, marks.card
    if done >= card.needed:
        return f"Mandate met: you {mandate_words(card, done, card.needed)}."
    eased = f" Your card asked for {card.needed:,}, but par managed only {marks.needed:,} in your seat."
    words = f"you {mandate_words(card, done, marks.needed)}.{eased * (marks.needed < card.needed)}"
    return f"Mandate {'eased' if marks.is_met else 'missed'}: {words}"


def impact_line(close: Price | None, without: Price | None) -> str:
    if close == without:
        return "Without your orders the close would have been the same."
    if without is None:
        return "Without your orders there would have been no close."
    if close is None:
        return f"Without your orders the close would have been {dollars(without)}."
    way = "raised" if close > without else "lowered"
    return (
        f"Your orders {way} the close by {dollars(abs(close - without))}, from {dollars(without)} to {dollars(close)}."
    )


def missed_order_line(journal: Journal, name: str) -> list[str]:
    """The exchange's own reason for the largest order that did not fill, if there is one."""
    states = [journal.order_state(event) for event in journal.events_of(name)]
    worst = max(states, key=lambda state: state.size - state.filled, default=None)
    return [f"Your order to {worst.order}: {worst.text}"] if worst and worst.filled < worst.size else []


def incident_line(journal: Journal, start: Time) -> list[str]:
    """Any halt, pause or failure from `start` on, and where the close then came from."""
    if not (close := journal.record.official_close):
        return []
    incidents: dict[str, None] = {}
    for state in (journal.state_at(start), *(state for at, state in journal.record.states if start <= at <= close.at)):
        if state.halt and state.halt.kind is not HaltKind.OUTAGE:
            stopped = "paused" if state.halt.kind is HaltKind.PAUSE else "halted"
            incidents[f"Trading was {stopped} at {_moment(state.halt.since)}."] = None
        if state.disruption:
            incidents[f"The usual cross was called off at {_moment(state.disruption.at)}."] = None
    if not incidents:
        return []
    if (cross := journal.closing_cross) and cross.shares:
        ending = f"The day ended in the {cross.kind.label}."
    else:
        source = f" The close came from {close.source.label}." if close.price else ""
        ending = f"Nothing crossed, so no MOC, LOC or IO order filled.{source}"
    return [" ".join([*incidents, ending])]


def _moment(time: Time) -> str:
    return short_time(time - time % SECOND)
