"""The exchange as simulated traders meet it."""

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.engine import Exchange
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.orders import Side, reaches
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.late import late_cap


class PublicMarket:
    """A way to send orders, and only what the public feed tells. It is much quicker to read than a View."""

    def __init__(self, exchange: Exchange) -> None:
        self._exchange, self._market = exchange, exchange.market
        self.windows = exchange.market.schedule.close

    @property
    def is_trading(self) -> bool:
        state = self._market.state
        return state.opened and not (state.closed or state.halt or state.disruption)

    @property
    def has_away_quote(self) -> bool:
        return self._market.log.has_away_quote

    def send(self, event: Event) -> None:
        self._exchange.apply_all((event,))

    def own_order(self, order_id: str) -> LiveOrder | None:
        return self._exchange.order(order_id)

    def own_resting(self, side: Side, price: Price, prefix: str) -> list[LiveOrder]:
        """The sender's orders at `price` or better, known by the start of their ids."""
        return [order for order in self._market.book.reaching(side, price) if order.order.id.startswith(prefix)]

    def indicator(self, time: Time) -> Indicator | None:
        """The early fields of the indicator due at `time`, if one is. Ask before sending anything at that time."""
        self._exchange.advance(time)
        if self.windows.next_indicator(time) != time or not self.is_trading:
            return None
        return self._market.auction_book().indicator(time, early=True)

    def displayed(self, side: Side, price: Price) -> int:
        """The shares displayed on `side` at `price` or better."""
        orders = self._market.book.reaching(side, price)
        return sum(order.shown for order in orders if reaches(side, order.shown_price or order.price, price))

    def late_cap(self, side: Side) -> Price | None:
        """The most aggressive price for a late LOC order, from the published reference prices."""
        held_to = late_cap(side, self._market.state.references, None)
        return held_to and held_to[0]
