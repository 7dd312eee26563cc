"""Choosing the price of a cross, 4754(b)(2)(A) to (E).

Demand only falls and supply only rises with the price, so what each step keeps is an unbroken range. Its ends are
found by bisection, and the cost does not depend on how many ticks lie between.
"""

from enum import StrEnum

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.auction.interest import Curve, Interest
from crosslens.core.exchange.model.orders import BUY, SELL, Side
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price, midpoint

UNBOUNDED = (MIN_PRICE, MAX_PRICE)


class PricingStep(StrEnum):
    """A step of the price rule. Its value is its letter in the clause."""

    MOST_SHARES = "A"
    LEAST_IMBALANCE = "B"
    SHARES_LEFT = "C"
    NEAREST_ANCHOR = "D"
    THRESHOLD = "E"


_MOST_SHARES, _LEAST_IMBALANCE, _SHARES_LEFT, _NEAREST_ANCHOR, _THRESHOLD = PricingStep


class Kept(Struct, frozen=True):
    """The prices still in the running after one step: all from `low` to `high`."""

    step: PricingStep
    low: Price
    high: Price


class Pricing(Struct, frozen=True):
    """A price with the trace of how it was chosen. The trace stops at the step that left one price."""

    price: Price | None
    shares: int = 0
    imbalance: int = 0
    side: Side | None = None
    trace: tuple[Kept, ...] = ()
    anchor: Price | None = None
    passed_over: bool = False  # Step C dropped prices that would leave a better-priced share.
    with_shares_left: tuple[Price, ...] = ()  # The entered prices that qualified in step C.
    before_threshold: "Pricing | None" = None

    @property
    def decided_by(self) -> PricingStep | None:
        if self.price is None:
            return None
        return _THRESHOLD if self.before_threshold else self.trace[-1].step


def choose_price(interest: Interest, anchor: Price | None, bounds: tuple[Price, Price] = UNBOUNDED) -> Pricing:
    """Choose a price within `bounds` by steps (A) to (D).

    One is chosen even if no shares pair, as the indicator still needs a reference price.
    """
    shares, low, high = _most_shares(interest, *bounds)
    trace = [Kept(_MOST_SHARES, low, high)]
    passed_over = False
    qualified: list[Price] = []
    if low < high:
        low, high = _least_imbalance(interest, anchor, low, high)
        trace.append(Kept(_LEAST_IMBALANCE, low, high))
    if low < high:
        clean = _leaving_no_better_share(interest, anchor, shares, low, high)
        passed_over = clean != (low, high)
        qualified = [price for price in interest.entered_prices(*clean) if _has_shares_left(interest, shares, price)]
        low, high = (qualified[0], qualified[-1]) if qualified else clean
        trace.append(Kept(_SHARES_LEFT, low, high))
    price: Price | None = low
    if low < high:
        if anchor is None and (entered := list(interest.entered_prices(low, high))):
            anchor = midpoint(entered[0], entered[-1])
        # The anchor is itself a candidate, so the nearest survivor is never a tie.
        price = None if anchor is None else min(max(anchor, low), high)
        if price is not None:
            trace.append(Kept(_NEAREST_ANCHOR, price, price))
    imbalance, side = interest.imbalance(price or low)
    return Pricing(price, shares, imbalance, side, tuple(trace), anchor, passed_over, tuple(qualified))


def cross_price(interest: Interest, anchor: Price | None, band: tuple[Price, Price] | None = None) -> Pricing:
    """Choose the price of a cross by steps (A) to (E). There is no price if nothing would trade."""
    pricing = choose_price(interest, anchor)
    if band and pricing.shares and pricing.price and not band[0] <= pricing.price <= band[1]:
        pricing = replace(choose_price(interest, anchor, band), before_threshold=pricing)
    return pricing if pricing.shares else replace(pricing, price=None)


def _most_shares(interest: Interest, low: Price, high: Price) -> tuple[int, Price, Price]:
    """Step (A): return the most shares that can trade, and the lowest and highest price at which they do."""
    shares = interest.most_paired(low, high)
    return shares, max(low, interest.sell.price_reaching(shares)), min(high, interest.buy.price_reaching(shares))


def _least_imbalance(interest: Interest, anchor: Price | None, low: Price, high: Price) -> tuple[Price, Price]:
    """Step (B): keep the prices with the least imbalance. They lie where it turns from buy to sell."""
    turn = interest.lowest_where(lambda price: interest.excess(BUY, price) <= interest.excess(SELL, price), low, high)
    beside = interest.candidate_at_or_below(turn - 1, anchor), interest.candidate_at_or_above(turn, anchor)
    least = min(interest.imbalance(price)[0] for price in beside if low <= price <= high)
    first = interest.lowest_where(lambda price: interest.excess(BUY, price) <= least, low, high)
    past = interest.lowest_where(lambda price: interest.excess(SELL, price) > least, low, high)
    return interest.candidate_at_or_above(first, anchor), interest.candidate_at_or_below(past - 1, anchor)


def _leaving_no_better_share(
    interest: Interest, anchor: Price | None, shares: int, low: Price, high: Price
) -> tuple[Price, Price]:
    """Step (C), first part: drop each price that leaves a better-priced order unfilled, unless all of them do."""

    def passes_over(curve: Curve, price: Price) -> bool:
        return curve.better(price) > max(shares, curve.market)

    first = interest.lowest_where(lambda price: not passes_over(interest.buy, price), low, high)
    past = interest.lowest_where(lambda price: passes_over(interest.sell, price), low, high)
    first, last = interest.candidate_at_or_above(first, anchor), interest.candidate_at_or_below(past - 1, anchor)
    return (first, last) if first <= last else (low, high)


def _has_shares_left(interest: Interest, shares: int, price: Price) -> bool:
    """Step (C), second part: whether an order entered at `price` would have shares left after the cross.

    It is not enough for an order to rest there: it must be part of the imbalance, or shares must trade at its price.
    """

    def trades_at_price(curve: Curve) -> bool:
        return curve.better(price) < min(shares, curve.willing(price))

    for own, other in (interest.curves, interest.curves[::-1]):
        if own.willing(price) <= max(shares, own.better(price)):
            continue
        if own.on_close_willing(price) > own.on_close_better(price) and interest.excess(own.side, price) > 0:
            return True
        traded = trades_at_price(own) or (own.has_auction_order_at(price) and trades_at_price(other))
        if own.better(price) <= shares and traded:
            return True
    return False
