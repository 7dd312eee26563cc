"""Why an answer is right, or a guess wrong. A wrong guess is told in plain words, as no step may have a name yet."""

from collections.abc import Mapping, Set

from crosslens.core.exchange.auction.pricing import PricingStep
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.outcomes import OfficialClose, Source
from crosslens.core.exchange.model.prices import Price, dollars, tick_size


def for_the_price(cross: Cross) -> str:
    near, price = cross.auction_book.near, cross.price or 0
    match cross.decided_by:
        case PricingStep.MOST_SHARES:
            return "Step A decides: no other price trades as many shares."
        case PricingStep.LEAST_IMBALANCE:
            return "Step B decides: other prices trade as many shares, but leave a larger imbalance."
        case PricingStep.SHARES_LEFT:
            tied = near.trace[-2]
            others = [each for each in (price - 1, price + 1) if tied.low <= each <= tied.high]
            if all(_passed_over(cross, each) for each in others):
                return "Step C decides: every other price that ties on steps A and B would pass over an order."
            return "Step C decides: of the prices that tie on steps A and B, only here is an order left at its limit."
        case PricingStep.NEAREST_ANCHOR:
            return f"Step D decides: of the prices that tie on steps A to C, it is the nearest to {_anchor(cross)}."
        case PricingStep.THRESHOLD if near.before_threshold:
            return (
                f"Step E decides: steps A to D alone give {dollars(near.before_threshold.price)}, but {_band(cross)}."
            )
    return cross.fallbacks[-1].text


def for_a_fallback(close: OfficialClose) -> str:
    """Say why no cross set the close, and then how its source did."""
    why_not = [each.text for each in close.fallbacks if each.source is Source.CROSS][-1:]
    tried = [each.text for each in close.fallbacks if each.source not in (Source.CROSS, Source.NONE)][-1:]
    return " ".join(why_not + tried)


def for_the_shares(cross: Cross) -> str:
    demand, supply = map(cross.willing, SIDES)
    return f"At its price, {counted(demand, 'share')} will buy and {supply:,} will sell. A trade needs both."


def for_the_fills(fills: Mapping[str, int], queued: Set[str]) -> str:
    """`queued` are the orders that were willing to trade at the price."""
    unfilled = [name for name, shares in fills.items() if not shares]
    groups = (
        ("Not willing or able to trade at that price", [name for name in unfilled if name not in queued]),
        ("Too far back in the queue", [name for name in unfilled if name in queued]),
    )
    lead = "Market orders fill first, then better limits, then orders at the price by time."
    return " ".join([lead, *(f"{words}: {', '.join(names)}." for words, names in groups if names)])


def against_a_price(cross: Cross, guess: Price) -> str:
    """Say what dropped the guess, from the trace of the calculation that set the price."""
    book = cross.auction_book
    near, interest = book.near, book.interest
    if near.before_threshold and book.band and not book.band[0] <= guess <= book.band[1]:
        return _band(cross)
    if not interest.count_candidates(guess, guess, near.anchor):
        return f"prices go in steps of {dollars(tick_size(guess))}"
    match next(kept.step for kept in near.trace if not kept.low <= guess <= kept.high):
        case PricingStep.MOST_SHARES:
            shares = interest.paired(guess)
            return f"only {counted(shares, 'share')} could trade there" if shares else "nothing could trade there"
        case PricingStep.LEAST_IMBALANCE:
            return f"as many shares trade there, but it leaves a larger imbalance, {interest.imbalance(guess)[0]:,}"
        case PricingStep.SHARES_LEFT:
            return f"as many shares trade there, but {_passed_over(cross, guess) or 'no order is left at that limit'}"
    return f"it ties, but is further from {_anchor(cross)}"


def _passed_over(cross: Cross, price: Price) -> str:
    """Describe an order with a better limit than `price` that would have shares left there. Empty if there is none."""
    for curve, who in zip(
        cross.auction_book.interest.curves, ("a buyer who would pay", "a seller who would take"), strict=True
    ):
        if curve.better(price) > (served := max(cross.shares, curve.market)):
            return f"{who} {dollars(curve.price_reaching(served + 1))} would be left with shares"
    return ""


def _anchor(cross: Cross) -> str:
    book = cross.auction_book
    return "the midpoint, " * bool(book.bid and book.ask) + dollars(book.near.anchor)


def _band(cross: Cross) -> str:
    low, high = cross.auction_book.band or (None, None)
    return f"the cross must lie from {dollars(low)} to {dollars(high)}"
