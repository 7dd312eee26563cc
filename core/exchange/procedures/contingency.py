"""The primary and secondary contingency procedures, 4754(b)(7) and (b)(8)."""

from crosslens.core.exchange.auction.allocation import contingency_volume
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.certainty import Caveat
from crosslens.core.exchange.model.events import Disruption, Procedure
from crosslens.core.exchange.model.lanes import IO, ON_CLOSE
from crosslens.core.exchange.model.outcomes import CrossKind, Fallback, Source
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.procedures.crossing import call_off, execute, queues_at
from crosslens.core.exchange.procedures.end_of_day import end_day, tape_of
from crosslens.core.exchange.procedures.official_close import primary_fallbacks, secondary_fallbacks, until_priced
from crosslens.core.exchange.rules.halts import why_no_disruption
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry


def declare(market: Market, disruption: Disruption) -> None:
    if why := why_no_disruption(market.schedule, market.state, disruption.at, disruption.procedure):
        market.log.note(reasons.DISRUPTION_IGNORED, detail=why)
        return
    market.change_state(disruption=disruption)
    if disruption.procedure is Procedure.PRIMARY:
        market.log.note(reasons.PRIMARY_DECLARED)
        return
    market.log.note(reasons.SECONDARY_DECLARED)
    for order in market.waiting.in_lanes(ON_CLOSE, IO):
        if not order.lives_on:
            market.cancel(order, reasons.CANCELLED_BY_CONTINGENCY)


def disrupted_cross(disruption: Disruption) -> Fallback:
    text = f"A disruption declared at {short_time(disruption.at)} prevents the usual cross."
    primary = disruption.procedure is Procedure.PRIMARY
    rule, caveat = ("4754(b)(7)", Caveat.PRIMARY) if primary else ("4754(b)(8)", Caveat.SECONDARY)
    return Fallback(Source.CROSS, None, text, rule, caveats=(caveat,))


def close_by_contingency(market: Market, order_entry: OrderEntry, disruption: Disruption) -> None:
    if disruption.procedure is Procedure.PRIMARY:
        fallbacks = (disrupted_cross(disruption), *until_priced(primary_fallbacks(tape_of(market))))
        cross = _contingency_cross(market, fallbacks)
    else:
        fallbacks = (disrupted_cross(disruption), *until_priced(secondary_fallbacks(tape_of(market), disruption)))
        cross = call_off(
            market, CrossKind.CLOSE, "the secondary contingency is in force.", reason=reasons.CROSS_DISRUPTED
        )
    announcements = reasons.PRIMARY_CLOSE if disruption.procedure is Procedure.PRIMARY else reasons.SECONDARY_CLOSE
    end_day(market, order_entry, cross, fallbacks, announcements, disruption.resolved)


def _contingency_cross(market: Market, fallbacks: tuple[Fallback, ...]) -> Cross:
    """Cross only the on-close orders, at the price that the fallbacks gave, 4754(b)(7)(C)."""
    kind, price = CrossKind.CONTINGENCY, fallbacks[-1].price
    if price is None:
        return call_off(market, kind, "nothing traded today, so there is no price.")
    if market.state.halt and not market.state.halt.into_close:
        return call_off(market, kind, "trading is still stopped at the close.")
    auction_book = market.auction_book()
    queues = queues_at(price, market.waiting.in_lanes(ON_CLOSE, IO), kind, auction_book)
    if not (shares := contingency_volume(*queues)):
        return call_off(market, kind, f"no on-close orders meet at {dollars(price)}.")
    return execute(market, Cross(kind, market.log.now, auction_book, fallbacks, price, shares), queues)
