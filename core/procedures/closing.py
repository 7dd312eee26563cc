"""The close: the Closing Cross, 4754(b), or whichever procedure has taken its place."""

from crosslens.core.journal.cross import Cross
from crosslens.core.model.numbers import counted
from crosslens.core.model.orders import BUY, SELL
from crosslens.core.model.outcomes import CrossKind, Rung, Source
from crosslens.core.model.times import SECOND
from crosslens.core.procedures.crossing import call_off, run_cross
from crosslens.core.procedures.end_of_day import end_day, tape_of
from crosslens.core.procedures.official_close import climb, etp_ladder, quote_sample, stock_ladder
from crosslens.core.rules.ruling import IO, ON_CLOSE
from crosslens.core.trading.desk import Desk
from crosslens.core.trading.market import Market
from crosslens.core.trading.timers import Turn

TWAM_SECONDS_BEFORE_CLOSE = range(120, 4, -1)


def close_normally(market: Market, desk: Desk) -> None:
    if market.regime.stop:
        cross = call_off(market, CrossKind.CLOSE, "trading is still stopped at the close.")
    else:
        cross = run_cross(market, CrossKind.CLOSE, (ON_CLOSE, IO))
    end_day(market, desk, cross, closing_ladder(market, cross))


def closing_ladder(market: Market, cross: Cross, rule: str = "4754(b)(4)") -> tuple[Rung, ...]:
    """The cross if it sets the close, and otherwise what is tried after it."""
    round_lot, ladder = market.scenario.round_lot, cross.ladder
    if not market.schedule.uses_etp_ladder:
        return ladder if cross.shares else ladder + climb(stock_ladder(tape_of(market), rule))
    if cross.shares >= round_lot:
        return ladder
    if cross.shares:
        text = f"Only {counted(cross.shares, 'share')} crossed, and an ETP's close needs a round lot of {round_lot:,}."
        ladder = (*ladder[:-1], Rung(Source.CROSS, None, text, "4754(b)(4)(A)"))
    return ladder + climb(etp_ladder(tape_of(market), halted=market.regime.stop is not None))


def sample_quotes_for_twam(market: Market, desk: Desk) -> None:
    """4754(b)(4)(A)(i)"""

    def sample() -> None:
        bid, ask = desk.quotes.national_best(BUY), desk.quotes.national_best(SELL)
        market.log.quote_samples.append(quote_sample(market.log.now, bid, ask, halted=market.regime.stop is not None))

    for seconds in TWAM_SECONDS_BEFORE_CLOSE:
        market.timers.call_at(market.scenario.close - seconds * SECOND, Turn.REPORT, sample)
