"""Why an order costs what it does: its share of the cross, who takes the other side, and what may leave shares."""

from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, SIGN, OrderType, Side
from crosslens.core.whatif.drawn_closes import DrawnCloses
from crosslens.core.whatif.expected import Expected

# An imbalance is counted on only if this share of the draws have it on one side.
_LIKELY = 0.7
_NEXT_TO_NOTHING = 0.005
_SLIGHT = 0.02  # Of paired. A smaller imbalance explains nothing.
_LARGE_RISK = 0.2


def why_it_costs(expected: Expected) -> str:
    """Empty where there is nothing to explain: no order is accepted, or the figures are not drawn."""
    closes, draws = expected.closes, expected.draws
    taken = [order for order, rejected in zip(expected.orders, expected.rejected, strict=True) if not rejected]
    if closes is None or not taken:
        return ""
    by_side = [sum(order.shares for order in taken if order.side is side) for side in SIDES]
    side, is_io = SIDES[by_side.index(max(by_side))], all(order.type is OrderType.IO for order in taken)
    others, turn = f"{side.other.word}ers", _turn(expected, closes)
    if expected.filled.mean < _NEXT_TO_NOTHING * sum(by_side):
        if is_io:
            return f"{turn}An IO order only meets {others} who are left over within its limit, and none are expected."
        return "Next to nothing is expected to fill, as the price is not expected to come within the limit."
    if draws.in_cross.sum() < draws.fills.sum() / 2:
        return f"Most of it trades before the close, with {others} on the continuous book, and moves the quote."
    share, risk = expected.share_of_cross, ""
    lead = f"{'This' if turn else 'It'} is {'under 1%' if share < 0.01 else f'{share:.0%}'} of the cross"
    if expected.fill_risk >= _LARGE_RISK and len(taken) == len(expected.orders):
        cause = "too few are left to fill it" if is_io else "the limit leaves shares unfilled"
        risk = f" In {expected.fill_risk:.0%} of closes {cause}."
    if min(by_side) > max(by_side) / 2:
        return f"{lead}, and your own buys and sells mostly meet each other.{risk}"
    if is_io:
        return f"{turn}{lead}, and meets only the {others} that a {side.other.word} imbalance leaves over.{risk}"
    return f"{turn}{lead}{_other_side(expected, closes, side, is_brief=bool(turn and risk))}{risk}"


def _side_of(pressure: float) -> Side | None:
    return None if abs(pressure) < _SLIGHT else BUY if pressure > 0 else SELL


def _turn(expected: Expected, closes: DrawnCloses) -> str:
    """What hindsight knows of the imbalance that the screen does not show yet."""
    if not expected.has_hindsight:
        return ""
    now, later = expected.published, float(closes.own_pressure.mean())
    shown, ending = BUY if now > 0 else SELL, _side_of(later)
    if ending is None:
        return f"The {shown.word} imbalance later vanishes. " if _side_of(now) is not None else ""
    if not now:
        return f"A {ending.word} imbalance comes later. "
    return f"The {shown.word} imbalance later flips to {ending.word}. " if ending is not shown else ""


def _other_side(expected: Expected, closes: DrawnCloses, side: Side, *, is_brief: bool) -> str:
    """The rest of the sentence. `is_brief` leaves out why the imbalance makes it cheap or dear."""
    others, further = f"{side.other.word}ers", "lower" if side else "higher"
    heavy = _side_of(float(closes.pressure.mean()))
    is_likely = heavy is not None and (SIGN[heavy] * closes.pressure < 0).mean() >= _LIKELY
    if heavy is None or not (is_likely or heavy is _side_of(expected.published)):
        in_doubt = not expected.has_hindsight and _side_of(expected.published) is not None
        state = ". The imbalance may not last" if in_doubt else ", with no clear imbalance to meet"
        return f"{state}, so the other side is {others} who come only for a {further} price."
    doubt = "" if is_likely else ", if that lasts"
    if heavy is side:
        reason = f" That already draws {others} in with a {further} price, so more come cheaply."
        return f" and adds to a {side.word} imbalance{doubt}.{'' if is_brief else reason}"
    is_met = abs((closes.pressure * closes.paired).mean()) >= expected.filled.mean
    reason = f" It costs the {'premium' if side else 'discount'} that they no longer {'pay' if side else 'give'}"
    reason += "." if is_met else f", and the rest needs a {further} price."
    meets = "meets" if is_met else "partly meets"
    return f" and {meets} {others} left over in the imbalance{doubt}.{'' if is_brief else reason}"
