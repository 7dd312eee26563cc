"""Halts and pauses, and the Halt Cross that ends them: 4120 and 4753."""

from bisect import bisect_right
from functools import partial

from msgspec.structs import replace

from crosslens.core.model import reasons
from crosslens.core.model.events import Direction, Pause
from crosslens.core.model.outcomes import CrossKind, Rung, Source
from crosslens.core.model.prices import CENT, DOLLAR, Price, allowance, band_around, dollars
from crosslens.core.model.regime import Stop, StopKind
from crosslens.core.model.scenario import event_time
from crosslens.core.model.times import MINUTE, SECOND, Time, short_time
from crosslens.core.procedures.crossing import cancel_immediate, resume_trading, run_cross
from crosslens.core.procedures.indicators import Publisher
from crosslens.core.rules.stops import why_no_halt, why_no_pause, why_no_resume
from crosslens.core.trading.desk import Desk
from crosslens.core.trading.market import Market
from crosslens.core.trading.timers import Turn

PAUSE_LENGTH = 5 * MINUTE
EXTENSION = MINUTE
STEADY_FOR = 15 * SECOND
STEADY_BASIS_POINTS = 500
STEADY_FLOOR = 50 * CENT


class Stops:
    def __init__(self, market: Market, desk: Desk, publisher: Publisher) -> None:
        self._market, self._desk, self._publisher = market, desk, publisher
        if market.schedule.rules.bounded_stop_close:
            market.timers.call_at(
                market.schedule.stops_run_into_close_from, Turn.CHANGE_OF_REGIME, self._run_into_close
            )

    def halt(self) -> None:
        market = self._market
        if why := why_no_halt(market.schedule, market.regime, market.log.now):
            market.log.note(reasons.STOP_IGNORED, detail=why)
            return
        market.change_regime(stop=Stop(StopKind.HALT, market.log.now))
        market.log.note(reasons.HALTED)
        if market.schedule.rules.bounded_stop_close and self._is_late():
            self._run_into_close()
        self._publisher.follow_stop()

    def pause(self, pause: Pause) -> None:
        market = self._market
        if why := why_no_pause(market.schedule, market.regime, pause.at):
            market.log.note(reasons.STOP_IGNORED, detail=why)
            return
        due = market.scenario.close if self._is_late() else pause.at + PAUSE_LENGTH
        market.change_regime(stop=Stop(StopKind.PAUSE, pause.at, due=due, pause=pause))
        market.log.note(reasons.PAUSED, due, detail="upper" if pause.direction is Direction.UP else "lower")
        if self._is_late():
            self._run_into_close()
        else:
            self._try_again_at(due)
        self._publisher.follow_stop()

    def resume(self) -> None:
        if why := why_no_resume(self._market.regime):
            self._market.log.note(reasons.STOP_IGNORED, detail=why)
        else:
            self._halt_cross()

    def _is_late(self) -> bool:
        return (
            self._market.log.now >= self._market.schedule.stops_run_into_close_from and not self._market.regime.closed
        )

    def _run_into_close(self) -> None:
        market, stop = self._market, self._market.regime.stop
        if stop is None:
            return
        kind = CrossKind.LULD_CLOSE if stop.kind is StopKind.PAUSE else CrossKind.HYBRID_CLOSE
        bounds = _bounds(market, stop) if market.schedule.rules.bounded_stop_close else None
        market.change_regime(stop=replace(stop, ends_in=kind, due=market.scenario.close, bounds=bounds))
        reason = reasons.PAUSED_INTO_CLOSE if stop.kind is StopKind.PAUSE else reasons.HALTED_INTO_CLOSE
        market.log.note(reason, market.scenario.close, detail=kind.label)

    def _try_again_at(self, due: Time) -> None:
        self._market.timers.call_at(due, Turn.CROSS, partial(self._halt_cross_if_still_due, due))

    def _halt_cross_if_still_due(self, due: Time) -> None:
        stop = self._market.regime.stop
        if stop and stop.ends_in is CrossKind.HALT and stop.due == due:
            self._halt_cross()

    def _halt_cross(self) -> None:
        market = self._market
        if why := why_put_off(market):
            self._try_again_at(put_off(market, why, reasons.HALT_PUT_OFF))
            return
        cross = run_cross(market, CrossKind.HALT, (), earlier_attempts(market))
        cancel_immediate(market, cross)
        market.log.note(reasons.REOPENED)
        resume_trading(market, self._desk)


def why_put_off(market: Market) -> str | None:
    """The order imbalance of 4120(c)(7)(C). A cross with nothing to trade is not put off: it is called off."""
    appraisal = market.appraise()
    price, shares = appraisal.near.price, appraisal.near.shares
    if price is None:
        return None
    for curve in appraisal.interest.curves:
        if curve.market > shares:
            return f"{curve.market - shares:,} shares of market orders to {curve.side.word} would be left."
    assert market.regime.stop is not None
    count = bisect_right(market.log.indicators, market.log.now - STEADY_FOR, key=event_time)
    earlier = market.log.indicators[count - 1] if count else None
    if earlier and earlier.near and earlier.at > market.regime.stop.since:
        reach = allowance(earlier.near, STEADY_BASIS_POINTS, STEADY_FLOOR)
        if abs(price - earlier.near) > reach:
            before = f"{dollars(earlier.near)}, the price 15 seconds before"
            return f"{dollars(price)} is more than {dollars(reach)} from {before}."
    return None


def put_off(market: Market, why: str, reason: reasons.Reason) -> Time:
    """Extend the stop by a minute, and return when the cross is next due."""
    stop, now = market.regime.stop, market.log.now
    assert stop is not None
    market.change_regime(stop=replace(stop, due=now + EXTENSION, extensions=stop.extensions + 1))
    market.log.note(reason, now + EXTENSION, detail=why)
    market.log.put_off.append(
        (now, Rung(Source.CROSS, None, f"Put off: {why}", reason.clause, title=f"At {short_time(now)}"))
    )
    return now + EXTENSION


def earlier_attempts(market: Market) -> tuple[Rung, ...]:
    stop = market.regime.stop
    return tuple(rung for at, rung in market.log.put_off if stop and at >= stop.since)


def _bounds(market: Market, stop: Stop) -> tuple[Price, Price] | None:
    def widening(price: Price) -> Price:
        return allowance(price, 1_000, DOLLAR) if price > DOLLAR else 50 * CENT

    if pause := stop.pause:
        up = pause.direction is Direction.UP
        below, above = (0, widening(pause.upper_band)) if up else (widening(pause.lower_band), 0)
        return band_around(pause.lower_band, pause.upper_band, below, above)
    last = market.last_sale or market.last_consolidated_sale or market.schedule.previous_close
    return None if last is None else band_around(last, last, widening(last), widening(last))
