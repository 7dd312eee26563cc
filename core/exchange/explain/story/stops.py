"""The turns that the published prices take while trading is stopped."""

from collections.abc import Iterator

from crosslens.core.exchange.explain.story.auction import MOST_OF_THE_WAY
from crosslens.core.exchange.explain.story.turn import Turn
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import MINUTE, Time
from crosslens.core.exchange.model.trading_state import Collars, TradingHalt

_STILL_FRESH = 10 * MINUTE


def price_turns(journal: Journal) -> Iterator[Turn]:
    """Tell the jump at a stop's first indicator, its return, and the first time the price passes a pair of collars."""
    if not any(state.halt for _, state in journal.record.states):
        return
    last: Indicator | None = None
    jumped: tuple[Indicator, Indicator] | None = None
    passed: set[tuple[Time, Collars | None]] = set()
    for indicator in journal.record.indicators:
        halt = journal.state_at(indicator.at - 1).halt
        if halt and halt.ends_in and journal.state_at(indicator.at).halt:
            if last and last.at <= halt.since and (jump := _jump(last, indicator)):
                jumped = last, indicator
                yield jump
            elif jumped and jumped[1].at > halt.since and (back := _come_back(*jumped, indicator)):
                jumped = None
                yield back
            elif (halt.since, halt.collars) not in passed and (turn := _past_the_collars(halt, indicator)):
                passed.add((halt.since, halt.collars))
                # After an extension, a price that is still outside is no news.
                if not halt.extensions:
                    yield turn
        last = indicator


def _jump(before: Indicator, after: Indicator) -> Turn | None:
    was, now = before.reference, after.reference
    if not (was and now) or was == now or after.at - before.at > _STILL_FRESH or not (before.bid or before.ask):
        return None
    text = (
        f"It went from {dollars(was)} to {dollars(now)}. The quote held it in, and a stopped stock has no quote, "
        "so it is now the price at which all the waiting orders would cross."
    )
    return Turn(after.at, "The reference jumps", text)


def _come_back(before: Indicator, after: Indicator, now: Indicator) -> Turn | None:
    """Tell it once the reference has undone most of its jump from `before` to `after`."""
    was, peak, price = before.reference, after.reference, now.reference
    if not (was and peak and price) or (peak - price) / (peak - was) < MOST_OF_THE_WAY:
        return None
    moved, why = ("fell", "buyers now find sellers lower") if peak > was else ("rose", "sellers now find buyers higher")
    text = f"It {moved} from {dollars(peak)} to {dollars(price)}. Orders still arrive in a stop, and {why}."
    return Turn(now.at, "The price comes back", text)


def _past_the_collars(halt: TradingHalt, indicator: Indicator) -> Turn | None:
    price, collars = indicator.far, halt.collars
    if not (price and collars) or collars.lower <= price <= collars.upper:
        return None
    which, edge = ("upper", collars.upper) if price > collars.upper else ("lower", collars.lower)
    if halt.into_close:
        held = f"which held the near price at {dollars(indicator.near)}" if indicator.near else "so nothing would cross"
        text = f"The far price, {dollars(price)}, passed the {which} bound of {dollars(edge)}, {held}."
        return Turn(indicator.at, "The bound holds the price", text)
    text = f"The price reached {dollars(price)}, past the {which} collar. If that lasts, the cross is put off."
    return Turn(indicator.at, "The price is outside the collars", text)
