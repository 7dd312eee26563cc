"""The other venues' quote, the national best bid and offer, and the prices that pegs take from them."""

from crosslens.core.exchange.book.depth import Quote
from crosslens.core.exchange.model.events import AwayQuote
from crosslens.core.exchange.model.orders import (
    BUY,
    SELL,
    SIGN,
    Peg,
    Side,
    less_aggressive,
    more_aggressive,
    reaches,
    tick_behind,
)
from crosslens.core.exchange.model.prices import BASIS_POINTS, MAX_PRICE, Price, ceil_to_tick, floor_to_tick, midpoint
from crosslens.core.exchange.trading.market import Market

# A Market Maker Peg rests this far from the quote, and moves only when its distance leaves the range.
MARKET_MAKER_DISTANCE = 800
MARKET_MAKER_RANGE = (400, 950)


class Quotes:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._swept: list[Price | None] = [None, None]

    def fork(self, market: Market) -> "Quotes":
        quotes = Quotes(market)
        quotes._swept = self._swept.copy()
        return quotes

    @property
    def away(self) -> Quote | None:
        return self._market.away

    def update(self, quote: AwayQuote) -> None:
        self._market.away = (quote.bid, quote.ask)
        self._swept = [None, None]

    def protected(self, side: Side) -> Price | None:
        """Find the other venues' price that an order on `side` may not lock or trade through, in market hours."""
        state, away = self._market.state, self._market.away
        if away is None or not state.opened or state.closed or (price := away[side.other]) is None:
            return None
        swept = self._swept[side]
        return tick_behind(side.other, swept) if swept and reaches(side, swept, price) else price

    def sweep(self, side: Side, price: Price) -> None:
        """Open a displayed ISO's price level to later orders, until the away quote next changes."""
        self._swept[side] = more_aggressive(side, price, self._swept[side] or price)

    def national_best(self, side: Side, *, with_pegs: bool = True) -> Price | None:
        return self._market.national_best(side, with_pegs=with_pegs)

    def all_that_prices_follow(self) -> tuple[object, ...]:
        """Gather everything that pegged and held orders depend on. While it is unchanged, none has to move."""
        quote = self.national_best(BUY, with_pegs=False), self.national_best(SELL, with_pegs=False)
        last_sale = None if all(quote) else self._market.last_consolidated_sale
        return quote, last_sale, self.protected(BUY), self.protected(SELL), self._market.state

    def peg_price(self, peg: Peg, side: Side, limit: Price, current: Price | None = None) -> Price | None:
        """The price that a peg takes, if any. Pegs are left out of the quote, or they would chase each other."""
        if peg is Peg.MARKET and self._market.state.halt:
            return limit
        if peg is Peg.MIDPOINT:
            bid, ask = self.national_best(BUY, with_pegs=False), self.national_best(SELL, with_pegs=False)
            price = midpoint(bid, ask) if bid and ask and bid <= ask else None
        elif peg is Peg.MARKET_MAKER:
            price = self._market_maker_price(side, self.national_best(side, with_pegs=False), current)
        else:
            price = self.national_best(side if peg is Peg.PRIMARY else side.other, with_pegs=False)
            # Another venue's quote need not be on one of Nasdaq's ticks.
            price = price and (ceil_to_tick if side else floor_to_tick)(price)
        return price and less_aggressive(side, price, limit)

    def _market_maker_price(self, side: Side, quote: Price | None, current: Price | None) -> Price | None:
        base = quote or self._market.last_consolidated_sale or self._market.schedule.previous_close
        if base is None:
            return None
        nearest, furthest = MARKET_MAKER_RANGE
        if current and nearest * base <= SIGN[side] * (current - base) * BASIS_POINTS <= furthest * base:
            return current
        price = base + SIGN[side] * (base * MARKET_MAKER_DISTANCE // BASIS_POINTS)
        return min((floor_to_tick if side else ceil_to_tick)(price), MAX_PRICE)
