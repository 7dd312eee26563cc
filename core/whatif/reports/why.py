"""One sentence on why an order costs what it does: its share of the cross, and who takes the other side."""

from crosslens.core.exchange.model.orders import SIDES, SIGN, OrderType
from crosslens.core.whatif.expected import Expected

# An imbalance is named only if this share of the draws have it on one side.
_LIKELY = 0.7
_NEXT_TO_NOTHING = 0.005


def why_it_costs(expected: Expected) -> str:
    """Empty where there is nothing to explain: no order is accepted, or the figures are not drawn."""
    closes, draws = expected.closes, expected.draws
    taken = [order for order, rejected in zip(expected.orders, expected.rejected, strict=True) if not rejected]
    if closes is None or not taken:
        return ""
    by_side = [sum(order.shares for order in taken if order.side is side) for side in SIDES]
    side = SIDES[by_side.index(max(by_side))]
    own, others, further = f"{side.word}ers", f"{side.other.word}ers", "lower" if side else "higher"
    if expected.filled.mean < _NEXT_TO_NOTHING * sum(by_side):
        if all(order.type is OrderType.IO for order in taken):
            return f"An IO order only meets {others} who are left over within its limit, and none are expected."
        return "Next to nothing is expected to fill, as the price is not expected to come within the limit."
    if draws.in_cross.sum() < draws.fills.sum() / 2:
        return f"Most of it trades before the close, with {others} on the continuous book, and moves the quote."
    share = expected.share_of_cross
    lead = f"It is {'under 1%' if share < 0.01 else f'{share:.0%}'} of the cross"
    if min(by_side) > max(by_side) / 2:
        return f"{lead}, and your own buys and sells mostly meet each other."
    # Positive where the other side has shares left over for it.
    waiting = SIGN[side] * closes.pressure * closes.paired
    drawn_in = f"{others} who answer the indicator, and come only for a {further} price"
    if all(order.type is OrderType.IO for order in taken):
        return f"{lead}, and meets only the {others} that a {side.other.word} imbalance leaves over."
    if (waiting < 0).mean() >= _LIKELY:
        return f"{lead} and adds to a {side.word} imbalance, so the other side is {drawn_in}."
    if (waiting > 0).mean() < _LIKELY:
        return f"{lead}, with no clear imbalance to meet, so the other side is {drawn_in}."
    if waiting.mean() >= expected.filled.mean:
        return f"{lead} and meets {others} left over in the imbalance, who then concede less to other {own}."
    return f"{lead}: {others} left over in the imbalance take part of it, and the rest goes to {drawn_in}."
