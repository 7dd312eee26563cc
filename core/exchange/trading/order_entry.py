"""Order entry: takes orders, cancels and changes, and answers each with a reason."""

from crosslens.core.exchange.book.live_order import LiveOrder, Twins
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import AwayQuote, AwayTrade, Cancel, Modify
from crosslens.core.exchange.model.lanes import BOOK, NOWHERE
from crosslens.core.exchange.model.orders import MARKET_PRICE, Order, Peg, Short, Status, real_price
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.rules.changes import Standing, cancel_reason, rule_on_request
from crosslens.core.exchange.rules.ruling import Ruling
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.matching import Matcher
from crosslens.core.exchange.trading.quotes import Quotes
from crosslens.core.exchange.trading.repricing import Repricer


class OrderEntry:
    """Carries out the rulings on orders, cancels and changes. `orders` holds every order so far, by id."""

    def __init__(self, market: Market) -> None:
        self._market, self._log = market, market.log
        self.quotes = Quotes(market)
        self.matcher = Matcher(market, self.quotes)
        self.repricer = Repricer(market, self.quotes, self.matcher)
        self.orders: dict[str, LiveOrder] = {}

    def fork(self, market: Market, twins: Twins) -> "OrderEntry":
        entry = OrderEntry(market)
        entry.quotes = self.quotes.fork(market)
        entry.matcher = self.matcher.fork(market, entry.quotes, twins)
        entry.repricer = self.repricer.fork(market, entry.quotes, entry.matcher, twins)
        entry.orders = self.orders | {twin.order.id: twin for twin in twins.values()}
        return entry

    def enter(self, index: int, order: Order) -> None:
        market = self._market
        limit = order.price or MARKET_PRICE[order.side]
        peg = order.special.peg if order.special else None
        ruling, working = (
            self._rule_on_peg(order, peg) if peg else market.validator.rule_on(order, limit, market.state, market)
        )
        lane = ruling.lane
        live = LiveOrder(
            index, order, order.side, NOWHERE, limit, ruling.price, order.shares, 0, ruling.lives_on, peg is not None
        )
        self.orders[order.id] = live
        if order.short and order.short is Short.TESTED:
            market.shorts[index], self.matcher.needs_repricer = live, True
        if lane == BOOK:
            self._log.changed(live, ruling.reason)
            if peg:
                self._log.changed(live, reasons.PEGGED if real_price(live.price) else reasons.PEG_UNPRICED)
            self.matcher.work(live)
            return
        if lane == NOWHERE:
            live.left, live.ended = 0, Status.REJECTED
            self._log.rejected(index, limit, ruling.reason, ruling.a, ruling.b)
        else:
            market.hold(live, lane)
            self._log.changed(live, ruling.reason, ruling.a, ruling.b, working)
        if ruling.detail:
            self._log.explain(ruling.detail)

    def cancel(self, index: int, request: Cancel) -> None:
        order = self.orders.get(request.id)
        # A short cut for most cancels: an order on the book can always go.
        if (order is not None and order.lane == BOOK and not request.by) or self._allowed(index, request, order):
            assert order is not None
            self._market.cancel(order, cancel_reason(request))

    def modify(self, index: int, change: Modify) -> None:
        market, order = self._market, self.orders.get(change.id)
        if not (ruling := self._allowed(index, change, order)):
            return
        assert order is not None
        shares, limit, lane = ruling.a, ruling.b, order.lane
        if ruling.reason is reasons.REDUCED:
            self._reduce(order, shares)
            return
        price = order.own_price if lane != BOOK else order.wanted or order.own_price
        if ruling.price:
            peg = order.order.attributes.peg
            price = (peg and self.quotes.peg_price(peg, order.side, ruling.price)) or ruling.price
        market.lift(order)
        order.left, order.limit, order.price = shares, limit, price
        if lane != BOOK:
            market.hold(order, lane)
        self._log.changed(order, reasons.MODIFIED, shares, limit, market.working_price(order))
        self._log.explain(_price_words(change, price))
        if lane == BOOK:
            self.matcher.work(order)

    def away_trade(self, index: int, trade: AwayTrade) -> None:
        self._market.report_trade(trade.price, trade.shares, away=True)
        self._log.note(reasons.AWAY_TRADE, trade.shares, trade.price)

    def away_quote(self, index: int, quote: AwayQuote) -> None:
        self.quotes.update(quote)
        self._log.has_away_quote = True
        bid = f"{dollars(quote.bid)} bid" if quote.bid else "no bid"
        ask = f"{dollars(quote.ask)} offered" if quote.ask else "no offer"
        self._log.note(reasons.AWAY_QUOTE, quote.bid or 0, quote.ask or 0, f"{bid}, {ask}")

    def send_to_book(self, order: LiveOrder) -> None:
        """Send an order to the book as if it had just arrived, after it waited for a cross or through a halt."""
        self._market.lift(order)
        if peg := order.order.attributes.peg:
            order.price = self.quotes.peg_price(peg, order.side, order.limit) or order.price
        else:
            order.price = order.limit
        self._log.changed(order, reasons.JOINED_BOOK, order.left)
        self.matcher.work(order)

    def _rule_on_peg(self, order: Order, peg: Peg) -> tuple[Ruling, Price]:
        market = self._market
        price = self.quotes.peg_price(peg, order.side, order.limit)
        if peg is Peg.MARKET and not market.state.opened and not order.attributes.cross:
            early = market.validator.rule_on(order, order.limit, market.state, market)
            if early[0].lane != BOOK:
                return early  # It waits for the open as a market order does, 4752(d)(3)(A).
        ruling, working = market.validator.rule_on(order, price or order.limit, market.state, market)
        return (Ruling(reasons.NO_PEG_PRICE), 0) if price is None and ruling.lane != NOWHERE else (ruling, working)

    def _allowed(self, index: int, request: Cancel | Modify, order: LiveOrder | None) -> Ruling | None:
        """Return the ruling on a cancel or a change if it is allowed. Otherwise log the refusal."""
        standing = (
            None
            if order is None
            else Standing(order.order, order.ended, order.lane, order.left, order.limit, order.own_price)
        )
        ruling = rule_on_request(self._market.validator, request, standing, self._market.state)
        if not ruling.reason.kind.is_refusal:
            return ruling
        about = index if order is None or ruling.reason is reasons.NOT_OWN_ORDER else order.index
        self._log.note(ruling.reason, ruling.a, ruling.b, ruling.detail, about)
        return None

    def _reduce(self, order: LiveOrder, shares: int) -> None:
        if order.lane == BOOK:
            self._market.book.reduce(order, 0, order.left - shares)
        else:
            self._market.waiting.reduce(order, order.left - shares)
        self._log.changed(order, reasons.REDUCED, shares, price=self._market.working_price(order))


def _price_words(change: Modify, working: Price) -> str:
    if change.price is None:
        return ""
    return f" at {dollars(change.price)}" + ("" if working == change.price else f", held to {dollars(working)}")
