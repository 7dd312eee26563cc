"""A seat's result in words: the sum that gives its score, and what would have done better."""

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.prices import Price, divide_half_up, dollars
from crosslens.core.exchange.model.times import SECOND, Time, short_time
from crosslens.core.exchange.model.trading_state import HaltKind
from crosslens.core.teaching.classroom.bots import Style
from crosslens.core.teaching.classroom.cards import Role, money, past_tense
from crosslens.core.teaching.classroom.mandates import Fill, mandate_words, position_after
from crosslens.core.teaching.classroom.marks import MOST, PAR, POINTS_FOR_A_STAKE, Marks
from crosslens.core.teaching.classroom.outcomes import Item, Term, result_of
from crosslens.core.teaching.classroom.results import Cell, ScoreSum, SumRow

_ALWAYS_SHOWN = (Item.GAIN, Item.OFF_TARGET, Item.FEE, Item.HOLDING)
_WORTH_MORE = 0.25  # Of the stake. A smaller gain at the margin is no reason to trade more.
_TO_MEET_THE_MANDATE = {
    Role.FUND: "Send the shares of your mandate as a MOC order before the cut-off: it trades at any price.",
    Role.PROVIDER: "Offer the shares of your mandate in time, against the imbalance and near the reference price.",
    Role.INFORMED: "Send the shares of your mandate as a MOC order before the cut-off: one with a limit may not fill.",
}


def score_sum(marks: Marks) -> ScoreSum:
    rows = [
        SumRow(item.value, _cell(own), _cell(marks.par[item]))
        for item, own in marks.own.items()
        if own.amount or marks.par[item].amount or item in _ALWAYS_SHOWN
    ]
    total = SumRow("Result", Cell(money(result_of(marks.own))), Cell(money(result_of(marks.par))))
    return ScoreSum((*rows, total), _points_line(marks), _what_would_have_done_better(marks))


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


def _what_would_have_done_better(marks: Marks) -> str:
    """Advice on the term that lost most to par or, for a seat that is not behind, on its largest loss."""
    if not marks.is_met:
        return _TO_MEET_THE_MANDATE[marks.card.role]
    if marks.score == MOST:
        return "Nothing: this is the top score."
    is_behind = marks.lead < 0
    losses = {item: term.amount - marks.par[item].amount * is_behind for item, term in marks.own.items()}
    losses[Item.GAIN] += losses.pop(Item.CAP)
    position = abs(position_after(marks.own_play.fills))
    if Item.FEE in losses:  # Shares bring the fee and the charge together, so only the two as one can be a loss.
        is_too_many = position > abs(position_after(marks.par_play.fills)) or not is_behind
        net = losses.pop(Item.FEE) + losses.pop(Item.HOLDING)
        losses[Item.HOLDING if is_too_many else Item.FEE] = net
    worst = min(losses, key=losses.__getitem__)
    if losses[worst] < 0:
        return _advice(worst, marks)
    # The holding charge is on the square of the position, so one more share adds twice the average.
    from_more = result_of(marks.own) + marks.own.get(Item.HOLDING, Term()).amount
    if marks.card.role is not Role.FUND and from_more > marks.stake * _WORTH_MORE and position < marks.card.limit:
        return (
            f"Your shares gained, and you held {position:,} of the {marks.card.limit:,} allowed. More might have paid."
        )
    return "Little: no price or charge stands out."


def _advice(item: Item, marks: Marks) -> str:
    card, position = marks.card, abs(position_after(marks.own_play.fills))
    match item:
        case Item.WASH:
            return "Do not pass shares to another seat and back. Such a trade keeps no profit, and is charged."
        case Item.TRACKING:
            return "Trade more of your size in the cross. Shares traded on the book rarely get the closing price."
        case Item.OFF_TARGET if position > card.news.shares:
            return (
                f"Commit less before the news. Only {card.needed:,} were sure to be wanted, "
                "and a late MOC or LOC order cannot be cancelled."
            )
        case Item.OFF_TARGET:
            return (
                f"Trade the other {card.news.shares - position:,} once the news is in. A late LOC order gets the "
                "closing price, but may miss it if it is re-priced. A limit order through the quote is surer, "
                "and costs more."
            )
        case Item.FEE:
            return "Fill more shares: their fee was more than the cost of holding them. Give a limit that can fill."
        case Item.HOLDING:
            return "Hold fewer shares. The charge grows with the square of your position, so half costs a quarter."
    return _advice_on_prices(marks)


def _advice_on_prices(marks: Marks) -> str:
    value, fills = marks.value, marks.own_play.fills
    if marks.card.role is Role.FUND:
        if marks.lead >= 0:
            return "Little: tomorrow's price went against your client, who had to trade anyway."
        return "Send what is sure to be wanted to the cross, and keep the rest close to the quote."
    if marks.own[Item.GAIN].amount < 0:
        return (
            f"You {trades_in_words(fills)}, and tomorrow's price is {dollars(value)}. "
            "A stricter limit, or fewer shares, would have lost less."
        )
    return (
        f"Par {trades_in_words(marks.par_play.fills)}, and so gained more at {dollars(value)}. "
        "Offer more shares once the news is in, and check that the ticket does not re-price them out of reach."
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


def trades_in_words(fills: list[Fill]) -> str:
    """Such as `bought 500 shares at $10.02`."""
    parts = []
    for side in SIDES:
        if own := [fill for fill in fills if fill.side is side]:
            shares = sum(fill.shares for fill in own)
            average = divide_half_up(sum(fill.price * fill.shares for fill in own), shares)
            at = "at" if all(fill.price == average for fill in own) else "at an average of"
            parts.append(f"{past_tense(side)} {counted(shares, 'share')} {at} {dollars(average)}")
    return " and ".join(parts) or "traded nothing"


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
