"""The close of a stock that is paused or halted: the LULD Closing Cross, 4754(b)(6), and its bounded successors."""

from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.lanes import IO, ON_CLOSE
from crosslens.core.exchange.model.orders import GOOD_TILL_CANCELLED
from crosslens.core.exchange.model.outcomes import CrossKind, Source
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.procedures.closing import closing_fallbacks
from crosslens.core.exchange.procedures.crossing import call_off, run_cross
from crosslens.core.exchange.procedures.end_of_day import end_day
from crosslens.core.exchange.procedures.extensions import earlier_attempts, order_imbalance, put_off
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry
from crosslens.core.exchange.trading.timers import Task

_ANNOUNCEMENTS = {CrossKind.LULD_CLOSE: reasons.LULD_CLOSE, CrossKind.HYBRID_CLOSE: reasons.HYBRID_CLOSE}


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
