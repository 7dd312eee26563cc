"""Halts and pauses, and the Halt Cross that ends them: 4120 and 4753."""

from msgspec.structs import replace

from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import Direction, Pause, Resume
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time
from crosslens.core.exchange.model.trading_state import Collars, HaltKind, TradingHalt
from crosslens.core.exchange.procedures.crossing import cancel_immediate, resume_trading, run_cross
from crosslens.core.exchange.procedures.extensions import (
    earlier_attempts,
    extend_and_widen,
    order_imbalance,
    put_off,
    waits_for_collars,
    watch_price_before,
)
from crosslens.core.exchange.procedures.indicators import Publisher
from crosslens.core.exchange.rules.collars import halt_collars, pause_collars, price_bands, widened_for_close
from crosslens.core.exchange.rules.halts import (
    awaits_quoting,
    has_collars,
    is_overtaken,
    why_no_halt,
    why_no_pause,
    why_no_resume,
)
from crosslens.core.exchange.trading.market import Market
from crosslens.core.exchange.trading.order_entry import OrderEntry
from crosslens.core.exchange.trading.timers import Task

PAUSE_LENGTH = 5 * MINUTE
QUOTING_PERIOD = 5 * MINUTE
_EXTENSIONS_RUN_IN_FULL = 1


class Halts:
    """Starts and ends halts and pauses. It keeps no state of its own: that is all in the `Market`."""

    def __init__(self, market: Market, order_entry: OrderEntry, publisher: Publisher) -> None:
        self._market, self._order_entry, self._publisher = market, order_entry, publisher

    def plan(self) -> None:
        schedule = self._market.schedule
        if schedule.rules.pause_collars or schedule.rules.halt_collars:
            self._market.timers.set(schedule.halts_run_into_close_from, Task.RUN_HALT_INTO_CLOSE)

    def halt(self) -> None:
        market = self._market
        if why := why_no_halt(market.schedule, market.state, market.log.now):
            market.log.note(reasons.HALT_IGNORED, detail=why)
            return
        market.change_state(halt=TradingHalt(HaltKind.HALT, market.log.now))
        market.log.note(reasons.HALTED)
        self.quote_for_resume()
        self._publisher.follow_halt()

    def pause(self, pause: Pause) -> None:
        market, rules, is_late = self._market, self._market.schedule.rules, self._is_late()
        if why := why_no_pause(market.schedule, market.state, pause.at):
            market.log.note(reasons.HALT_IGNORED, detail=why)
            return
        due = market.settings.close if is_late else pause.at + PAUSE_LENGTH
        collars = pause_collars(pause) if rules.pause_collars and not is_late else None
        halt = TradingHalt(HaltKind.PAUSE, pause.at, due=due, pause=pause, collars=collars)
        market.change_state(halt=halt)
        until = market.settings.close if is_overtaken(market.schedule, market.state, due) else due
        market.log.note(reasons.PAUSED, until, detail="upper" if pause.direction is Direction.UP else "lower")
        if is_late:
            self._wait_for_close(halt, price_bands(pause))
        else:
            self._plan_cross(due, collars, reasons.PAUSE_COLLARS_SET)
        self._publisher.follow_halt()

    def announce_resume(self, resume: Resume) -> None:
        """Plan a Halt Cross. It is the exchange's own action, so it comes before the events that share its time."""
        market, due = self._market, resume.at if resume.due is None else resume.due
        market.change_state(resumes=tuple(sorted((*market.state.resumes, due))))
        market.timers.set(due, Task.RESUME)
        watch_price_before(market, due)
        if market.schedule.rules.halt_collars and due - QUOTING_PERIOD > market.log.now:
            market.timers.set(due - QUOTING_PERIOD, Task.BEGIN_QUOTING)
        self.quote_for_resume()

    def resume(self) -> None:
        state = self._market.state
        if self._market.log.now not in state.resumes:
            return  # A quoting period has taken this resume over.
        self._market.change_state(resumes=state.resumes[1:])
        if why := why_no_resume(state):
            self._market.log.note(reasons.HALT_IGNORED, detail=why)
        else:
            self._halt_cross()

    def quote_for_resume(self) -> None:
        """Begin the quoting period, if the halt needs one and a resume is five minutes away or less."""
        market, resumes = self._market, self._market.state.resumes
        is_near = resumes and resumes[0] - QUOTING_PERIOD <= market.log.now
        if is_near and awaits_quoting(market.schedule, market.state.halt):
            market.change_state(resumes=resumes[1:])
            self._quote_until(resumes[0])

    def begin_quoting(self) -> None:
        if why := why_no_resume(self._market.state):
            self._market.log.note(reasons.HALT_IGNORED, detail=why)
        else:
            self._quote_until(self._market.log.now + QUOTING_PERIOD)

    def _quote_until(self, due: Time) -> None:
        market, halt = self._market, self._market.state.halt
        assert halt is not None
        reference = market.last_sale or market.schedule.previous_close
        collars = halt_collars(reference) if reference and has_collars(market.schedule, halt) else None
        market.change_state(halt=replace(halt, quoting=True, due=due, collars=collars))
        overtaken = is_overtaken(market.schedule, market.state, due)
        market.log.note(reasons.QUOTING_BEGUN, market.settings.close if overtaken else due)
        self._plan_cross(due, collars, reasons.HALT_COLLARS_SET)
        if self._is_late():
            self.run_into_close()
        self._publisher.follow_halt()

    def _plan_cross(self, due: Time, collars: Collars | None, announcement: reasons.Reason) -> None:
        if collars:
            self._market.log.note(announcement, *collars.prices, dollars(collars.reference))
        watch_price_before(self._market, due)
        self._try_again_at(due)

    def _is_late(self) -> bool:
        return self._market.log.now >= self._market.schedule.halts_run_into_close_from and not self._market.state.closed

    def run_into_close(self) -> None:
        """Make a pause, or a quoting period with collars, last until the close. This applies from 15:50."""
        schedule, halt = self._market.schedule, self._market.state.halt
        if halt and not halt.into_close and has_collars(schedule, halt) and not awaits_quoting(schedule, halt):
            self._wait_for_close(halt, halt.collars)

    def _wait_for_close(self, halt: TradingHalt, last_collars: Collars | None) -> None:
        market, close, is_pause = self._market, self._market.settings.close, halt.kind is HaltKind.PAUSE
        kind = CrossKind.LULD_CLOSE if is_pause else CrossKind.HYBRID_CLOSE
        bounds = widened_for_close(last_collars) if last_collars and market.schedule.rules.bounded_halt_close else None
        market.change_state(halt=replace(halt, ends_in=kind, due=close, collars=bounds, extensions=0))
        watch_price_before(market, close)
        if market.state.disruption:
            market.log.note(reasons.HALTED_IN_DISRUPTION)
            return
        market.log.note(reasons.PAUSED_INTO_CLOSE if is_pause else reasons.HALTED_INTO_CLOSE, close, detail=kind.label)
        if bounds:
            market.log.note(reasons.LULD_CLOSE_BOUNDED if is_pause else reasons.HYBRID_CLOSE_BOUNDED, *bounds.prices)

    def _try_again_at(self, due: Time) -> None:
        self._market.timers.set(due, Task.RETRY_HALT_CROSS)

    def retry(self) -> None:
        market, halt = self._market, self._market.state.halt
        if halt is None or halt.ends_in is not CrossKind.HALT:
            return
        if halt.due == market.log.now:
            self._halt_cross()
        elif self._may_end_early(halt):
            if order_imbalance(market):
                self._try_again_at(market.log.now + SECOND)
            else:
                self._reopen()

    def _may_end_early(self, halt: TradingHalt) -> bool:
        return halt.extensions > _EXTENSIONS_RUN_IN_FULL and waits_for_collars(self._market)

    def _halt_cross(self) -> None:
        market = self._market
        if not (imbalance := order_imbalance(market)):
            self._reopen()
        elif waits_for_collars(market):
            extend_and_widen(market, imbalance)
            halt = market.state.halt
            assert halt and halt.due
            self._try_again_at(market.log.now + SECOND if self._may_end_early(halt) else halt.due)
        else:
            self._try_again_at(put_off(market, imbalance, reasons.HALT_PUT_OFF))

    def _reopen(self) -> None:
        market = self._market
        cross = run_cross(market, CrossKind.HALT, (), earlier_attempts(market))
        cancel_immediate(market, cross)
        market.log.note(reasons.REOPENED if cross.shares else reasons.REOPENED_UNCROSSED)
        resume_trading(market, self._order_entry)
