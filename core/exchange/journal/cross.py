"""The record of one cross."""

from dataclasses import dataclass, field
from typing import Final

import numpy as np

from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.auction.pricing import PricingStep
from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.model.orders import Side
from crosslens.core.exchange.model.outcomes import CrossKind, Fallback, Tier
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import Time

# The columns of a queue.
QUEUE_ORDER: Final = 0
QUEUE_TIER: Final = 1
QUEUE_SHARES: Final = 2
QUEUE_FILLED: Final = 3


def _no_queues() -> tuple[Ints, Ints]:
    return np.empty((0, 4), np.int64), np.empty((0, 4), np.int64)


@dataclass(frozen=True, eq=False)
class Cross:
    """A cross that was due. If it did not trade, `price` is None and the last of `fallbacks` says why.

    `auction_book` is the very calculation that set the price. `queues` has, for each side, a row for every lot of
    shares willing to trade at the price, in priority order.
    """

    kind: CrossKind
    at: Time
    auction_book: AuctionBook
    fallbacks: tuple[Fallback, ...]
    price: Price | None = None
    shares: int = 0
    queues: tuple[Ints, Ints] = field(default_factory=_no_queues)

    @property
    def decided_by(self) -> PricingStep | None:
        return None if self.kind is CrossKind.CONTINGENCY or self.price is None else self.auction_book.near.decided_by

    def takes_io(self, side: Side) -> bool:
        """Whether a side's IO orders count. In a contingency cross, only those of the lighter side do."""
        if self.kind is not CrossKind.CONTINGENCY:
            return True
        on_close = [int(rows[rows[:, QUEUE_TIER] != Tier.IMBALANCE_ONLY, QUEUE_SHARES].sum()) for rows in self.queues]
        return on_close[side] < on_close[side.other]

    def taking_part(self, side: Side) -> Ints:
        """A side's queue, without IO orders that do not count."""
        queue = self.queues[side]
        return queue if self.takes_io(side) else queue[queue[:, QUEUE_TIER] != Tier.IMBALANCE_ONLY]

    def willing(self, side: Side) -> int:
        """The shares of a side that could trade at the price."""
        return int(self.taking_part(side)[:, QUEUE_SHARES].sum())

    def filled(self, side: Side, event: int) -> int:
        """The shares that one order got."""
        queue = self.queues[side]
        return int(queue[queue[:, QUEUE_ORDER] == event, QUEUE_FILLED].sum())
