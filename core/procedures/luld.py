"""The close of a stock that is paused or halted: the LULD Closing Cross, 4754(b)(6), and its bounded successors."""

from crosslens.core.model import reasons
from crosslens.core.model.orders import GOOD_TILL_CANCELLED
from crosslens.core.model.outcomes import CrossKind
from crosslens.core.model.times import short_time
from crosslens.core.procedures.closing import closing_ladder
from crosslens.core.procedures.crossing import call_off, run_cross
from crosslens.core.procedures.end_of_day import end_day
from crosslens.core.procedures.extensions import earlier_attempts, put_off, why_put_off
from crosslens.core.rules.ruling import IO, ON_CLOSE
from crosslens.core.trading.desk import Desk
from crosslens.core.trading.market import Market
from crosslens.core.trading.timers import Turn

_RULES = {CrossKind.LULD_CLOSE: "4754(b)(6)(A)", CrossKind.HYBRID_CLOSE: "4754(b)(7)"}


def close_after_stop(market: Market, desk: Desk, kind: CrossKind) -> None:
    why = None if market.schedule.rules.bounded_stop_close else why_put_off(market)
    now = market.log.now
    if why is None:
        cross = run_cross(market, kind, (ON_CLOSE, IO), earlier_attempts(market))
    elif now < market.schedule.last_luld_cross:
        due = put_off(market, why, reasons.CLOSE_PUT_OFF)
        market.timers.call_at(due, Turn.CROSS, lambda: close_after_stop(market, desk, kind))
        return
    else:
        why = f"time ran out at {short_time(now)}, and {why}"
        cross = call_off(market, kind, why, earlier_attempts(market), reasons.LULD_TIME_RAN_OUT)
        for order in market.open_orders():
            if order.order.tif not in GOOD_TILL_CANCELLED:
                market.cancel(order, reasons.PURGED, now)
    end_day(market, desk, cross, closing_ladder(market, cross, _RULES[kind]))
