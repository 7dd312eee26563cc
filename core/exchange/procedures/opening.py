"""The Opening Cross, 4752."""

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.journal.record import TRADE_AT, TRADE_IS_AWAY, TRADE_PRICE
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.certainty import Caveat, under
from crosslens.core.exchange.model.lanes import OIO, ON_CLOSE, ON_OPEN
from crosslens.core.exchange.model.orders import CrossFlag
from crosslens.core.exchange.model.outcomes import CrossKind, Fallback, Source
from crosslens.core.exchange.model.prices import Price, allowance, dollars
from crosslens.core.exchange.model.times import clock
from crosslens.core.exchange.model.trading_state import MARKET_HOURS
from crosslens.core.exchange.procedures.crossing import call_off, cancel_unfilled, in_time_order, run_cross
from crosslens.core.exchange.procedures.end_of_day import tape_of
from crosslens.core.exchange.rules.attributes import NEVER_AFTER_A_CROSS, nasdaq_type
from crosslens.core.exchange.rules.schedule import THRESHOLD_FLOOR
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry

PRICE_TEST_SALES_FROM = clock(9, 15)


def open_market(market: Market, order_entry: OrderEntry) -> None:
    if market.state.halt:
        _open_while_halted(market, order_entry)
        return
    price = market.auction_book().near.price
    tests, passed = _price_tests(market, price) if price else ((), True)
    if passed:
        cross = run_cross(market, CrossKind.OPEN, (ON_OPEN, OIO), tests)
    else:
        why = f"{dollars(price)} fails all three price tests."
        cross = call_off(market, CrossKind.OPEN, why, tests, reasons.OPEN_FAILED_TESTS)
        # Day orders go too, or they would trade at once at the price that has just been refused.
        for order in market.waiting.in_lanes(ON_OPEN, OIO):
            market.cancel(order, reasons.CANCELLED_BY_TESTS)
    market.change_state(phase=MARKET_HOURS, references=())
    _release(market, order_entry, cross)


def _price_tests(market: Market, price: Price) -> tuple[tuple[Fallback, ...], bool]:
    """The tests tried, up to the first that the price passes."""
    previous_close, auction_book = market.schedule.previous_close, market.auction_book()
    rose, rule = price > (previous_close or 0), reasons.OPEN_FAILED_TESTS.clause
    benchmarks = (
        (Source.PREVIOUS_CLOSE, "the previous close", previous_close),
        (Source.NASDAQ_LAST_SALE, "the last Nasdaq sale after 09:15", _recent_sale(market)),
        (Source.CROSS, "the best bid" if rose else "the best offer", auction_book.bid if rose else auction_book.ask),
    )
    tests: list[Fallback] = []
    for letter, (source, name, benchmark) in zip("ABC", benchmarks, strict=True):
        passed, text = False, f"{name} does not exist."
        if benchmark is not None:
            reach = allowance(benchmark, market.schedule.open_threshold.basis_points, THRESHOLD_FLOOR)
            passed = abs(price - benchmark) <= reach
            verdict = "within" if passed else "not within"
            text = f"{dollars(price)} is {verdict} {dollars(reach)} of {name}, {dollars(benchmark)}."
        tests.append(
            Fallback(
                source,
                price if passed else None,
                text,
                rule,
                title=f"Price test {letter}",
                caveats=under(market.settings.rules, (Caveat.OPENING_TESTS,)),
            )
        )
        if passed:
            return tuple(tests), True
    return tuple(tests), False


def _recent_sale(market: Market) -> Price | None:
    own = market.log.trades[market.log.trades[:, TRADE_IS_AWAY] == 0]
    own = own[tape_of(market).are_sales(own)]
    return int(own[-1, TRADE_PRICE]) if len(own) and own[-1, TRADE_AT] >= PRICE_TEST_SALES_FROM else None


def _release(market: Market, order_entry: OrderEntry, cross: Cross) -> None:
    waiting = sorted(market.waiting.in_lanes(ON_OPEN, OIO), key=in_time_order)
    cancel_unfilled(market, cross, [order for order in waiting if not order.lives_on])
    for order in waiting:
        if order.left:
            _live_on(market, order_entry, order)


def _live_on(market: Market, order_entry: OrderEntry, order: LiveOrder) -> None:
    flag = order.order.attributes.cross
    if flag and (kind := nasdaq_type(order.order)) in NEVER_AFTER_A_CROSS:
        market.cancel(order, reasons.CANNOT_LIVE_ON)
        market.log.explain(kind)
    elif flag is CrossFlag.BOTH:
        market.lift(order)
        order.lives_on = order.order.outlasts_close
        market.hold(order, ON_CLOSE)
        market.log.changed(order, reasons.NOW_LOC, order.left)
    else:
        order_entry.send_to_book(order)


def _open_while_halted(market: Market, order_entry: OrderEntry) -> None:
    """Open with no cross. On-open orders join the Halt Cross instead, except the imbalance-only ones."""
    market.change_state(phase=MARKET_HOURS, references=())
    market.log.note(reasons.NOT_CROSSED[CrossKind.OPEN], detail="the stock is halted.")
    for order in sorted(market.waiting.in_lanes(ON_OPEN, OIO), key=in_time_order):
        if order.lives_on:
            _live_on(market, order_entry, order)
        elif order.lane == OIO:
            market.cancel(order, reasons.NOTHING_CROSSED[CrossKind.OPEN])
        else:
            market.lift(order)
            order_entry.matcher.work(order)
            market.log.changed(order, reasons.JOINS_HALT_CROSS)
