"""The fallbacks that set the official close when a cross does not: 4754(b)(4)(A), (b)(7)(A) and (b)(8).

They are pure functions of the tape, so the window can also show where they stand before the close.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.journal.record import TRADE_AT, TRADE_IS_AWAY, TRADE_SHARES
from crosslens.core.exchange.model.certainty import Caveat
from crosslens.core.exchange.model.events import Disruption
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.outcomes import Fallback, Sample, Source
from crosslens.core.exchange.model.prices import Price, divide_half_up, dollars
from crosslens.core.exchange.model.scenario import Listing, Scenario
from crosslens.core.exchange.model.times import HOUR, MINUTE, Time, short_time

VWAP_SPAN = 5 * MINUTE
ALTERNATE_NOTICE = HOUR


@dataclass(frozen=True)
class Tape:
    """What is known of the day. `trades` has the columns of the journal's tape. `now` is set only before the close."""

    scenario: Scenario
    trades: Ints
    round_lot: int
    crosses: Sequence[Cross]
    quote_samples: Sequence[Sample] = ()
    now: Time | None = None

    def tense(self, settled: str, so_far: str) -> str:
        """Choose the words for a day that has closed, or for one still going."""
        return settled if self.now is None else so_far

    def are_sales(self, trades: Ints) -> NDArray[np.bool_]:
        """Which trades can be a last sale, or count in a VWAP: a round lot or more, or a cross of any size."""
        counts: NDArray[np.bool_] = trades[:, TRADE_SHARES] >= self.round_lot
        for cross in self.crosses:
            if 0 < cross.shares < self.round_lot:
                counts |= (trades == (cross.at, cross.price, cross.shares, 0)).all(axis=1)
        return counts

    def last_sale(self, source: Source, rule: str) -> Fallback:
        nasdaq_only = source is Source.NASDAQ_LAST_SALE
        trades = self.trades[self.trades[:, TRADE_AT] < self.scenario.close]
        if nasdaq_only:
            trades = trades[trades[:, TRADE_IS_AWAY] == 0]
        counts = self.are_sales(trades)
        passed_over = len(trades) and not counts[-1]
        odd_lots = f" A trade of under {counted(self.round_lot, 'share')} is not a last sale." if passed_over else ""
        if not counts.any():
            what, where = "No round lot" if len(trades) else "Nothing", "on Nasdaq" if nasdaq_only else "on any venue"
            text = self.tense(f"{what} traded {where} today.", f"{what} has traded {where} yet today.")
            return Fallback(source, None, text + odd_lots, rule)
        at, price, _, is_away = trades[counts][-1].tolist()
        venue = "another venue" if is_away else "Nasdaq"
        return Fallback(source, price, f"{dollars(price)}, on {venue} at {short_time(at)}.{odd_lots}", rule)

    def previous_close(self, rule: str, whose: str = "Yesterday's official close") -> Fallback:
        price = self.scenario.previous_close
        text = "There is no previous close." if price is None else f"{whose} was {dollars(price)}."
        return Fallback(Source.PREVIOUS_CLOSE, price, text, rule)


def until_priced(fallbacks: Iterator[Fallback]) -> tuple[Fallback, ...]:
    """The fallbacks up to the first that gives a price."""
    tried: list[Fallback] = []
    for fallback in fallbacks:
        tried.append(fallback)
        if fallback.price is not None:
            return tuple(tried)
    return (*tried, Fallback(Source.NONE, None, "No official close is published.", tried[-1].rule))


def _uncertain(fallback: Fallback, *caveats: Caveat) -> Fallback:
    return replace(fallback, caveats=caveats)


def stock_fallbacks(tape: Tape, rule: str = "4754(b)(4)") -> Iterator[Fallback]:
    yield tape.last_sale(Source.NASDAQ_LAST_SALE, rule)
    yield _uncertain(tape.last_sale(Source.CONSOLIDATED_LAST_SALE, rule), Caveat.LATER_SOURCES)
    yield _uncertain(tape.previous_close(rule), Caveat.LATER_SOURCES)


def etp_fallbacks(tape: Tape, *, halted: bool) -> Iterator[Fallback]:
    if halted:
        yield Fallback(
            Source.TWAM, None, "Not used, as the ETP is halted.", "4754(b)(4)(A)(iii)", caveats=(Caveat.PAUSED_ETP,)
        )
    else:
        yield _uncertain(_twam(tape), Caveat.NATIONAL_QUOTE)
    yield tape.last_sale(Source.CONSOLIDATED_LAST_SALE, "4754(b)(4)(A)(iii)")
    if tape.scenario.listing is Listing.NEW:
        yield Fallback(Source.PREVIOUS_CLOSE, None, "A new listing has no previous close to use.", "4754(b)(4)(A)(vi)")
    elif tape.scenario.listing is Listing.TRANSFERRED:
        yield tape.previous_close("4754(b)(4)(A)(v)", "The close on the market that listed it before")
    else:
        yield tape.previous_close("4754(b)(4)(A)(iv)")


def primary_fallbacks(tape: Tape) -> Iterator[Fallback]:
    yield tape.last_sale(Source.CONSOLIDATED_LAST_SALE, "4754(b)(7)(A)")


def secondary_fallbacks(tape: Tape, disruption: Disruption) -> Iterator[Fallback]:
    rule, deadline = "4754(b)(8)", tape.scenario.close - ALTERNATE_NOTICE
    price = disruption.alternate_close
    if disruption.at > deadline:
        price, text = (
            None,
            f"Declared at {short_time(disruption.at)}, after {short_time(deadline)}: too late to use it.",
        )
    elif price is None:
        text = tape.tense("The alternate exchange has no close.", "The scenario gives it no close.")
    else:
        text = tape.tense(f"It closed at {dollars(price)}.", f"The scenario has it closing at {dollars(price)}.")
    yield Fallback(Source.ALTERNATE_EXCHANGE, price, text, rule)
    yield _vwap(tape, rule)
    yield _uncertain(tape.last_sale(Source.CONSOLIDATED_LAST_SALE, rule), Caveat.AFTER_THE_VWAP)
    yield _uncertain(tape.previous_close(rule), Caveat.AFTER_THE_VWAP)


def quote_sample(at: int, bid: Price | None, ask: Price | None, *, halted: bool) -> Sample:
    """One sample of the quote, 4754(b)(4)(A)(ii). `total` is twice the midpoint, so that it is rounded only once."""
    if halted or bid is None or ask is None:
        return Sample(at, None, excluded="trading is stopped" if halted else "no two-sided quote")
    excluded = "crossed market" if bid > ask else "spread over 10%" if 20 * (ask - bid) > bid + ask else ""
    return Sample(at, bid + ask, 2, excluded)


def _average(samples: Sequence[Sample]) -> Price | None:
    used = [sample for sample in samples if not sample.excluded]
    return divide_half_up(sum(s.total or 0 for s in used), sum(s.weight for s in used)) if used else None


def _twam(tape: Tape) -> Fallback:
    samples, so_far = tuple(tape.quote_samples), tape.tense("", " so far")
    price, used = _average(samples), sum(not sample.excluded for sample in samples)
    text = f"None of {counted(len(samples), 'sample')}{so_far} is an eligible quote."
    if price is not None:
        text = f"{dollars(price)} is the average midpoint of {used} of {counted(len(samples), 'sample')}{so_far}."
    return Fallback(Source.TWAM, price, text, "4754(b)(4)(A)(i)", samples)


def _vwap(tape: Tape, rule: str) -> Fallback:
    start, times = tape.scenario.close - VWAP_SPAN, tape.trades[:, TRADE_AT]
    # A minute of earlier trades is kept, to show where the five minutes begin.
    trades = tape.trades[(times >= start - MINUTE) & (times < tape.scenario.close)]
    before = f"before {short_time(start)}"
    samples = tuple(
        Sample(at, price * size, size, before if at < start else "" if is_sale else "odd lot")
        for (at, price, size, _), is_sale in zip(trades.tolist(), tape.are_sales(trades).tolist(), strict=True)
    )
    price, used = _average(samples), sum(not sample.excluded for sample in samples)
    since, so_far = short_time(start), tape.tense("", " so far")
    what = "No round lot" if any(sample.at >= start for sample in samples) else "Nothing"
    text = tape.tense(f"{what} traded from {since}.", f"{what} has traded since {since}.")
    if tape.now is not None and tape.now < start:
        text = f"It will average the trades from {since} to {short_time(tape.scenario.close)}."
    if price is not None:
        text = f"{dollars(price)} is the average of {counted(used, 'trade')}{so_far} from {since}, by size."
    return Fallback(Source.VWAP, price, text, rule, samples)
