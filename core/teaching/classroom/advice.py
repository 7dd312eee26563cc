"""What would have done better. A seat that is behind is told what par did differently, or that it was luck."""

from itertools import pairwise

from msgspec.structs import replace

from crosslens.core.exchange.model.orders import OrderType, Side
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.market.simulation.stock import side_of
from crosslens.core.teaching.classroom.cards import Role, past_tense
from crosslens.core.teaching.classroom.mandates import Fill, average_of, position_after, trades_in_words
from crosslens.core.teaching.classroom.marks import MOST, Marks
from crosslens.core.teaching.classroom.outcomes import Item, Play, Term, outcome_of, result_of

_WORTH_MORE = 0.25  # Of the stake. A smaller gain at the margin is no reason to trade more.
_TO_MEET_THE_MANDATE = {
    Role.FUND: "Send the shares of your mandate as a MOC order before the cut-off: it trades at any price.",
    Role.PROVIDER: "Offer the shares of your mandate in time, against the imbalance and near the reference price.",
    Role.INFORMED: "Send the shares of your mandate as a MOC order before the cut-off: one with a limit may not fill.",
}
_NO_WASH = "Do not pass shares to another seat and back. Such a trade keeps no profit, and is charged."


def what_would_have_done_better(marks: Marks) -> str:
    if not marks.is_met:
        return _TO_MEET_THE_MANDATE[marks.card.role]
    if marks.score == MOST:
        return "Nothing: this is the top score."
    return _behind_par(marks) if marks.lead < 0 else _not_behind(marks)


def _behind_par(marks: Marks) -> str:
    """Turn the seat's play into par's one difference at a time, and speak of the one that gains most."""
    own, par, position = marks.own_play, marks.par_play, position_after(marks.own_play.fills)
    unwashed = repriced = replace(own, dealings={})
    if price := average_of(par.fills) if par.fills else par.close:
        fills = [Fill(side_of(position), price, abs(position))] if position else []
        repriced = replace(unwashed, fills=fills, close=par.close)
    counted = replace(repriced, done=max(own.done, min(abs(position), par.done)))
    plays = (own, unwashed, repriced, counted, par)
    results = [result_of(outcome_of(play, marks.card, marks.value)) for play in plays]
    wash, prices, fee, size = gains = [after - before for before, after in pairwise(results)]
    if wash == max(gains):
        return _NO_WASH
    if size == max(gains) and position != position_after(par.fills):
        return _on_size(marks)
    if fee > max(prices, 0):
        return (
            f"Only {own.done:,} of your {abs(position):,} shares earned the fee. The rest were not offered in time, "
            "against the imbalance and near the reference price, as par's were."
        )
    return _on_prices(marks)


def _on_prices(marks: Marks) -> str:
    own, par = marks.own_play, marks.par_play
    if not (_is_all_at_the_close(own) and _is_all_at_the_close(par)) or own.close == par.close:
        cause = " An order on the book pays the spread, and a large one reaches past the quote."
        trades = f"You {trades_in_words(own.fills)}, and par {trades_in_words(par.fills)}."
        return f"Get better prices. {trades}{cause * (not _is_all_at_the_close(own))}"
    closes = f"the close was {dollars(own.close)} with your orders, and {dollars(par.close)} with par's"
    if _held(own) > _held(par):
        return f"Send fewer shares. You traded {_held(own):,} to par's {_held(par):,}, which moves the price: {closes}."
    return f"Little: the gap is mostly the luck of the close. Like par you traded only at that price, but {closes}."


def _on_size(marks: Marks) -> str:
    own, par, card = marks.own_play, marks.par_play, marks.card
    tomorrow = f"tomorrow's price is {dollars(marks.value)}"
    if position_after(own.fills) * position_after(par.fills) < 0:
        cue = "its first estimate" if card.role is Role.INFORMED else "the imbalance on show"
        return f"Take the other side. Par went by {cue}: it {trades_in_words(par.fills)}, and {tomorrow}."
    if _held(own) < _held(par):
        return _on_too_few(marks)
    extra = f"Par {trades_in_words(par.fills)}, and your other {_held(own) - _held(par):,}"
    if card.role is Role.FUND and _held(own) > card.news.shares:
        return _on_too_many_for_the_client(marks)
    holding = marks.own.get(Item.HOLDING, Term()).amount - marks.par.get(Item.HOLDING, Term()).amount
    if holding < min(marks.own[Item.GAIN].amount - marks.par[Item.GAIN].amount, 0):
        return f"Hold fewer shares. {extra} cost more to hold than they earned: the charge grows with the square."
    return f"Hold fewer shares. {extra} lost money, as {tomorrow}."


def _on_too_few(marks: Marks) -> str:
    """Say how par came by its other shares: by MOC before the news, by an order after it, or both."""
    own, par = marks.own_play, marks.par_play
    side = side_of(position_after(par.fills))
    own_moc, par_moc = _sent_as_moc(own, side), min(_sent_as_moc(par, side), _held(par))
    words = [f"Fill more shares. Par {past_tense(side)} {_held(par):,} to your {_held(own):,}."]
    if par_moc > own_moc:
        yours = f"only {own_moc:,}" if own_moc else "none"
        words.append(f"It made sure of {par_moc:,} by MOC before the news, and you sent {yours} that way.")
    if later := _held(par) - par_moc:
        is_after_the_news = all(each.at >= marks.card.news.at for each in par.orders if each.type is not OrderType.MOC)
        words.append(f"It got {later:,} with a limit{' once the news was in' * is_after_the_news}.")
    if unfilled := sum(each.shares for each in own.orders if each.side is side) - _traded(own, side):
        words.append(f"Of the shares that you sent, {unfilled:,} did not fill.")
    return " ".join(words)


def _on_too_many_for_the_client(marks: Marks) -> str:
    card = marks.card
    if sum(each.shares for each in marks.own_play.orders if each.at < card.news.at) <= card.news.shares:
        return f"Count your waiting orders before you add to them. The client wanted {card.news.shares:,} in all."
    return (
        f"Commit less before the news. Only {card.needed:,} were sure to be wanted, "
        "and a late MOC or LOC order cannot be cancelled."
    )


def _not_behind(marks: Marks) -> str:
    """Advice on the seat's largest charge, or else on its size, which is never to fall short of the mandate."""
    card, own, held = marks.card, marks.own, _held(marks.own_play)
    wash, tracking, off_target = charges = [
        own.get(item, Term()).amount for item in (Item.WASH, Item.TRACKING, Item.OFF_TARGET)
    ]
    if wash == min(charges) < 0:
        return _NO_WASH
    if tracking == min(charges) < 0:
        return "Trade more of your size in the cross. Shares traded on the book rarely get the closing price."
    if off_target and held > card.news.shares:
        return _on_too_many_for_the_client(marks)
    if off_target:
        return (
            f"Trade the other {card.news.shares - held:,} once the news is in. A late LOC order gets the closing "
            "price, but may miss it if it is re-priced. A limit order through the quote is surer, and costs more."
        )
    if card.role is not Role.FUND:
        # The holding charge is on the square of the position, so one more share adds twice the average.
        from_more = result_of(own) + own.get(Item.HOLDING, Term()).amount
        if from_more > marks.stake * _WORTH_MORE and held < card.limit:
            return f"Your shares gained, and you held {held:,} of the {card.limit:,} allowed. More might have paid."
        if result_of(own) < 0 and held > card.needed:
            return f"Your shares lost. You held {held:,}, and your mandate was only {card.needed:,}."
    return "Little: par did no better in your seat."


def _held(play: Play) -> int:
    return abs(position_after(play.fills))


def _traded(play: Play, side: Side) -> int:
    return sum(fill.shares for fill in play.fills if fill.side is side)


def _sent_as_moc(play: Play, side: Side) -> int:
    """A MOC order that came too late was refused, so no more count than were traded."""
    sent = sum(each.shares for each in play.orders if each.side is side and each.type is OrderType.MOC)
    return min(sent, _traded(play, side))


def _is_all_at_the_close(play: Play) -> bool:
    return all(fill.price == play.close for fill in play.fills)
