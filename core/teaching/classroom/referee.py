"""The limits that a card puts on a seat's orders."""

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import CLOSING_TYPES, Order, OrderType, reaches
from crosslens.core.teaching.classroom.cards import Card, Role, past_tense, signed
from crosslens.core.teaching.classroom.round import Objection, Round


def objection_to(live: Round, order: Order, card: Card | None) -> Objection | None:
    """Why the holder of `card` may not send this order, or None."""
    if card is None:
        return Objection("no_card", "Rejected: you have no card in this round.")
    if card.role is Role.FUND and order.side is not card.side:
        return Objection("one_side", f"Rejected: your fund may only {card.side.word}.")
    held = live.open_orders(order.by)
    waiting = sum(each.shares for each in held if each.side is order.side)
    traded = signed(order.side, live.position(order.by))
    if order.shares > (room := card.limit - traded - waiting):
        return Objection("position_limit", _over_the_limit(order, card, traded, waiting, room))
    for own in held:
        if own.side is not order.side and _could_meet(live, order, own):
            return Objection("own_order", f"Rejected: it could trade with your own order to {own}.")
    return None


def _could_meet(live: Round, order: Order, own: Order) -> bool:
    if order.type is OrderType.MARKET and own.type in CLOSING_TYPES:
        # It is gone long before the cross, unless a halt keeps it waiting.
        return live.journal.state_at(live.now).halt is not None
    return reaches(order.side, order.limit, own.limit)


def _over_the_limit(order: Order, card: Card, traded: int, waiting: int, room: int) -> str:
    used = [f"{past_tense(order.side)} {traded:,} net"] * (traded > 0) + [f"{waiting:,} in open orders"] * (waiting > 0)
    so_far = f" You have {' and have '.join(used)}." if used else ""
    left = f"at most {room:,}{' more' if used else ''}" if room > 0 else "no more"
    return f"Rejected: your position limit is {counted(card.limit, 'share')}.{so_far} You can {order.side.word} {left}."
