"""The primary and secondary contingency procedures, 4754(b)(7) and (b)(8)."""

from crosslens.core.auction.allocation import contingency_volume
from crosslens.core.journal.cross import Cross
from crosslens.core.model import reasons
from crosslens.core.model.events import Disruption, Procedure
from crosslens.core.model.outcomes import CrossKind, Rung, Source
from crosslens.core.model.prices import dollars
from crosslens.core.model.times import short_time
from crosslens.core.procedures.crossing import call_off, execute, queues_at
from crosslens.core.procedures.end_of_day import end_day, tape_of
from crosslens.core.procedures.official_close import climb, primary_ladder, secondary_ladder
from crosslens.core.rules.ruling import IO, ON_CLOSE
from crosslens.core.rules.stops import why_no_disruption
from crosslens.core.trading.desk import Desk
from crosslens.core.trading.market import Market


def declare(market: Market, disruption: Disruption) -> None:
    if why := why_no_disruption(market.schedule, market.regime, disruption.at, disruption.procedure):
        market.log.note(reasons.DISRUPTION_IGNORED, detail=why)
        return
    market.change_regime(disruption=disruption)
    if disruption.procedure is Procedure.PRIMARY:
        market.log.note(reasons.PRIMARY_DECLARED)
        return
    market.log.note(reasons.SECONDARY_DECLARED)
    for order in market.waiting.in_lanes(ON_CLOSE, IO):
        if not order.lives_on:
            market.cancel(order, reasons.CANCELLED_BY_CONTINGENCY)


def disrupted_rung(disruption: Disruption) -> Rung:
    text = f"A disruption declared at {short_time(disruption.at)} prevents the usual cross."
    return Rung(Source.CROSS, None, text, "4754(b)(7)" if disruption.procedure is Procedure.PRIMARY else "4754(b)(8)")


def close_by_contingency(market: Market, desk: Desk, disruption: Disruption) -> None:
    if disruption.procedure is Procedure.PRIMARY:
        ladder = (disrupted_rung(disruption), *climb(primary_ladder(tape_of(market))))
        cross = _contingency_cross(market, ladder)
    else:
        ladder = (disrupted_rung(disruption), *climb(secondary_ladder(tape_of(market), disruption)))
        cross = call_off(
            market, CrossKind.CLOSE, "the secondary contingency is in force.", reason=reasons.CROSS_DISRUPTED
        )
    end_day(market, desk, cross, ladder, disruption.resolved)


def _contingency_cross(market: Market, ladder: tuple[Rung, ...]) -> Cross:
    """4754(b)(7)(C): on-close orders only, at a price that they have no part in setting."""
    kind, price = CrossKind.CONTINGENCY, ladder[-1].price
    if price is None:
        return call_off(market, kind, "nothing traded today, so there is no price.")
    if market.regime.stop and not market.regime.stop.into_close:
        return call_off(market, kind, "trading is still stopped at the close.")
    appraisal = market.appraise()
    queues = queues_at(price, market.waiting.in_lanes(ON_CLOSE, IO), kind, appraisal)
    if not (shares := contingency_volume(*queues)):
        return call_off(market, kind, f"no on-close orders meet at {dollars(price)}.")
    return execute(market, Cross(kind, market.log.now, appraisal, ladder, price, shares), queues)
