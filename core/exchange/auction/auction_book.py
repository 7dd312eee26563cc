"""A book as its next cross sees it: the curves, the three prices and the indicator, 4754(a)(7)."""

from bisect import bisect_left
from functools import cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.auction.interest import Curve, Interest
from crosslens.core.exchange.auction.pricing import Pricing, choose_price, cross_price
from crosslens.core.exchange.book.depth import Depth
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.lanes import BOOK, HIDDEN, IO, OIO, ON_CLOSE, ON_OPEN
from crosslens.core.exchange.model.orders import BUY, SELL, SIGN, Side, real_price, tick_behind
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price, midpoint
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.model.trading_state import TradingState
from crosslens.core.exchange.rules.schedule import Schedule, Threshold

_summed = np.add.accumulate
_OPEN = CrossKind.OPEN
_AUCTIONS = {CrossKind.OPEN: Auction.OPEN, CrossKind.HALT: Auction.HALT}


class AuctionParameters(Struct, frozen=True):
    """All that a cross depends on besides the orders."""

    kind: CrossKind
    last_sale: Price | None
    previous_close: Price | None
    threshold: Threshold | None = None  # None while trading is stopped: there is no quote then.
    bounds: tuple[Price, Price] | None = None
    reference_counts_book: bool = False
    collars: tuple[Price, Price] | None = None  # They can delay a Halt Cross, but do not set its price.

    @property
    def stopped(self) -> bool:
        return self.threshold is None

    @property
    def auction(self) -> Auction:
        return _AUCTIONS.get(self.kind, Auction.CLOSE)


def parameters_in_force(schedule: Schedule, state: TradingState, last_sale: Price | None) -> AuctionParameters:
    if state.halt and state.halt.ends_in:
        collars = state.halt.collars.prices if state.halt.collars else None
        return AuctionParameters(
            state.halt.ends_in, last_sale, schedule.previous_close, bounds=state.halt.bounds, collars=collars
        )
    kind = CrossKind.CLOSE if state.opened else CrossKind.OPEN
    threshold = schedule.close_threshold if state.opened else schedule.open_threshold
    return AuctionParameters(
        kind, last_sale, schedule.previous_close, threshold, None, schedule.rules.indicator_counts_book
    )


def io_cap(side: Side, own_best: Price | None, other_best: Price | None, anchor: Price | None) -> Price | None:
    """The most aggressive price at which an IO order works, 4702(b)(13). None if it takes no part."""
    if own_best is not None:
        return own_best
    behind = other_best or anchor
    return None if behind is None else real_price(tick_behind(side, behind))


class AuctionBook:
    """The book's shares at each price, with the cross that they would give. Each figure is worked out once."""

    def __init__(self, depth: Depth, parameters: AuctionParameters) -> None:
        self.depth, self.parameters = depth, parameters
        quote, self.best = depth.tops()
        self.bid, self.ask = (None, None) if parameters.stopped else quote
        if self.bid and self.ask and self.bid >= self.ask:
            self.bid = self.ask = None  # Orders that collect in an outage can overlap, and that is no quote.
        self.anchor = parameters.last_sale or parameters.previous_close
        self.band = parameters.bounds
        if self.bid and self.ask and parameters.threshold:
            self.anchor = midpoint(self.bid, self.ask)
            self.band = parameters.threshold.band(self.bid, self.ask)

    @cached_property
    def io_caps(self) -> tuple[Price | None, Price | None]:
        bid, ask = self.best
        return io_cap(BUY, bid, ask, self.anchor), io_cap(SELL, ask, bid, self.anchor)

    def io_cap(self, side: Side) -> Price | None:
        return self.io_caps[side]

    def best_price(self, side: Side) -> Price | None:
        return self.best[side]

    @cached_property
    def interest(self) -> Interest:
        """The supply and demand curves of every order that takes part."""
        depth = self.depth
        # A cap is the best price on its own side, and so already a level, unless that side is empty.
        if None in self.best and not self.parameters.stopped:
            depth = depth.with_levels(np.array([cap for cap in self.io_caps if cap], np.int64))
        return Interest(self._curve(depth, BUY), self._curve(depth, SELL))

    @cached_property
    def auction_interest(self) -> Interest:
        """The supply and demand curves without the orders of the continuous book."""
        return self.interest.without_book()

    @cached_property
    def near(self) -> Pricing:
        """The cross as it would be if it ran now. Its price is the near price."""
        return cross_price(self.interest, self.anchor, self.band)

    @cached_property
    def far(self) -> Pricing:
        if self.parameters.stopped:
            return self.near.before_threshold or self.near
        pricing = cross_price(self.auction_interest, self.anchor)
        market_left = max(curve.market for curve in self.interest.curves) > pricing.shares
        return replace(pricing, price=None) if market_left else pricing

    @cached_property
    def reference(self) -> Pricing:
        if self.parameters.stopped:
            return self.near
        interest = self.interest if self.parameters.reference_counts_book else self.auction_interest
        pricing = choose_price(interest, self.anchor, (self.bid or MIN_PRICE, self.ask or MAX_PRICE))
        return pricing if pricing.shares or pricing.imbalance else replace(pricing, price=None)

    @cached_property
    def market_side(self) -> Side | None:
        """The side on which market orders, or limits priced through the near or far price, would be left."""
        for pricing in (self.near, self.far):
            for curve in self.interest.curves:
                marketable = curve.market if pricing.price is None else curve.on_close_better(pricing.price)
                if marketable > pricing.shares:
                    return curve.side
        return None

    def indicator(self, at: Time, *, early: bool = False) -> Indicator:
        reference = self.reference
        if reference.side is not None:
            side = ImbalanceSide.SELL if reference.side else ImbalanceSide.BUY
        else:
            side = ImbalanceSide.NONE if reference.shares else ImbalanceSide.INSUFFICIENT
        near, far, market = (None, None, None) if early else (self.near.price, self.far.price, self.market_side)
        auction, paired, imbalance = self.parameters.auction, reference.shares, reference.imbalance
        return Indicator(
            at, auction, paired, imbalance, side, reference.price, near, far, market, early, self.bid, self.ask
        )

    def _curve(self, depth: Depth, side: Side) -> Curve:
        # Buys are summed from the highest price down. Their rows are reversed only for that, as it slows numpy.
        shares, step = depth.shares, 1 if side else -1
        ranks = depth.prices if side else -depth.prices[::-1]
        book = shares[BOOK + side] + shares[HIDDEN + side]
        if self.parameters.stopped:
            # Every order counts as on-close, and an IO order stands at its own limit.
            if self.parameters.kind is not CrossKind.HALT:
                book += shares[ON_CLOSE + side] + shares[IO + side]
            total = _summed(book[::step])
            return Curve(side, ranks, total, total, total)
        limit_row, io_row = (ON_OPEN, OIO) if self.parameters.kind is _OPEN else (ON_CLOSE, IO)
        auction = on_close = _summed(shares[limit_row + side, ::step])
        if cap := self.io_caps[side]:
            auction = _summed(shares[io_row + side, ::step])
            auction[: bisect_left(ranks.data, SIGN[side] * cap)] = 0
            auction += on_close
        total = _summed(book[::step])
        total += auction
        return Curve(side, ranks, on_close, auction, total)
