"""The close: the Closing Cross, 4754(b), and the LULD and hybrid closes of a stock that is paused or halted."""

from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.certainty import Caveat
from crosslens.core.exchange.model.lanes import IO, ON_CLOSE
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import BUY, GOOD_TILL_CANCELLED, SELL
from crosslens.core.exchange.model.outcomes import CrossKind, Fallback, Source
from crosslens.core.exchange.model.times import SECOND, short_time
from crosslens.core.exchange.procedures.crossing import call_off, run_cross
from crosslens.core.exchange.procedures.end_of_day import end_day, tape_of
from crosslens.core.exchange.procedures.extensions import earlier_attempts, order_imbalance, put_off
from crosslens.core.exchange.procedures.official_close import etp_fallbacks, quote_sample, stock_fallbacks, until_priced
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry
from crosslens.core.exchange.trading.timers import Task

TWAM_SECONDS_BEFORE_CLOSE = range(120, 4, -1)
_ANNOUNCEMENTS = {CrossKind.LULD_CLOSE: reasons.LULD_CLOSE, CrossKind.HYBRID_CLOSE: reasons.HYBRID_CLOSE}


def close_normally(market: Market, order_entry: OrderEntry) -> None:
    if market.state.halt:
        cross = call_off(market, CrossKind.CLOSE, "trading is still stopped at the close.")
    else:
        cross = run_cross(market, CrossKind.CLOSE, (ON_CLOSE, IO))
    end_day(market, order_entry, cross, closing_fallbacks(market, cross))


def closing_fallbacks(market: Market, cross: Cross, rule: str = "4754(b)(4)") -> tuple[Fallback, ...]:
    """List the sources tried for the official close: the cross, then others until one gives a price."""
    round_lot, fallbacks = market.schedule.round_lot, cross.fallbacks
    if not market.schedule.uses_etp_fallbacks:
        return fallbacks if cross.shares else fallbacks + until_priced(stock_fallbacks(tape_of(market), rule))
    if cross.shares >= round_lot:
        return fallbacks
    if cross.shares:
        text = f"Only {counted(cross.shares, 'share')} crossed, and an ETP's close needs a round lot of {round_lot:,}."
        fallbacks = (
            *fallbacks[:-1],
            Fallback(Source.CROSS, None, text, "4754(b)(4)(A)", caveats=(Caveat.ODD_LOT_CROSS, Caveat.ROUND_LOTS)),
        )
    return fallbacks + until_priced(etp_fallbacks(tape_of(market), halted=market.state.halt is not None))


def plan_quote_samples(market: Market) -> None:
    for seconds in TWAM_SECONDS_BEFORE_CLOSE:
        market.timers.set(market.settings.close - seconds * SECOND, Task.SAMPLE_QUOTE)


def sample_quote(market: Market, order_entry: OrderEntry) -> None:
    """Record the national quote for an ETP's time-weighted midpoint, 4754(b)(4)(A)(i)."""
    bid, ask = order_entry.quotes.national_best(BUY), order_entry.quotes.national_best(SELL)
    market.log.quote_samples.append(quote_sample(market.log.now, bid, ask, halted=market.state.halt is not None))


def close_after_halt(market: Market, order_entry: OrderEntry) -> None:
    assert market.state.halt and market.state.halt.ends_in
    kind = market.state.halt.ends_in
    imbalance = None if market.schedule.rules.bounded_halt_close else order_imbalance(market)
    now = market.log.now
    if imbalance is None:
        cross = run_cross(market, kind, (ON_CLOSE, IO), earlier_attempts(market))
    elif now < market.schedule.last_luld_cross:
        due = put_off(market, imbalance, reasons.CLOSE_PUT_OFF)
        market.timers.set(due, Task.RETRY_CLOSE)
        return
    else:
        why = f"time ran out at {short_time(now)}, and {imbalance.why}"
        cross = call_off(market, kind, why, earlier_attempts(market), reasons.LULD_TIME_RAN_OUT)
        for order in market.open_orders():
            if order.order.tif not in GOOD_TILL_CANCELLED:
                market.cancel(order, reasons.PURGED, now)
    announcements = _ANNOUNCEMENTS[kind]
    fallbacks = closing_fallbacks(market, cross, announcements[0].clause)
    # A LULD cross that trades, and an ETP's fallbacks, set the close under the usual clause.
    crossed = fallbacks[-1].source is Source.CROSS
    usual = kind is CrossKind.LULD_CLOSE if crossed else market.schedule.uses_etp_fallbacks
    end_day(market, order_entry, cross, fallbacks, reasons.USUAL_CLOSE if usual else announcements)
