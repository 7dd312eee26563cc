"""Whether an order is taken, where it waits and at what price. The engine and the ticket both ask here."""

from functools import lru_cache
from typing import Protocol

from msgspec.structs import replace

from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.lanes import ASIDE, BOOK, EXTENDED, IO, NOWHERE, OIO, ON_CLOSE, ON_OPEN, Lane
from crosslens.core.exchange.model.orders import (
    CLOSING_TYPES,
    CONTINUOUS_TYPES,
    ENDS_AT_CLOSE,
    GOOD_TILL_CANCELLED,
    MARKET_HOURS_ONLY,
    CrossFlag,
    Late,
    Order,
    OrderType,
    Peg,
    Side,
    TimeInForce,
    Via,
    less_aggressive,
    reaches,
)
from crosslens.core.exchange.model.prices import CENT, MAX_PRICE, Price, is_on_tick
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.exchange.model.trading_state import AFTER_HOURS, MARKET_HOURS, TradingState
from crosslens.core.exchange.rules.attributes import NEVER_AFTER_A_CROSS, nasdaq_type, protocol_or_objection
from crosslens.core.exchange.rules.late import late_cap
from crosslens.core.exchange.rules.ruling import Ruling
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS, Schedule, Windows

_IO_TYPES = frozenset({OrderType.IO, OrderType.OIO})
_LIVES_ON_WHEN_LATE = frozenset({Via.RASH, Via.QIX, Via.FIX})
_OPEN_FLAG_IGNORED_BY = frozenset({Via.RASH, Via.FIX})
_CLOSE_FLAG_IGNORED_BY = frozenset({Via.OUCH, Via.FLITE, Via.RASH, Via.FIX})

_cached_late_cap = lru_cache(maxsize=16)(late_cap)


class TopOfBook(Protocol):
    """The little that a ruling needs to know of the continuous book."""

    def best_price(self, side: Side) -> Price | None: ...

    def io_cap(self, side: Side) -> Price | None: ...


class OrderValidator:
    """Applies a schedule's entry rules. It changes nothing, so a preview can ask it as the engine does."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self._system_closes = schedule.system_closes
        self._refuses_gtc = not schedule.rules.good_till_cancelled

    def rule_on(self, order: Order, price: Price, state: TradingState, top: TopOfBook) -> tuple[Ruling, Price]:
        """Decide on a new order, and give the price at which it works at first.

        `price` is the order's limit, or for a pegged order the price of its peg.
        """
        ruling = self._admit(order, price, state)
        if ruling.lane is IO or ruling.lane is OIO:
            return _io_ruling(ruling, order, top.io_cap(order.side), top.best_price(order.side))
        return ruling, ruling.price

    def _admit(self, order: Order, price: Price, state: TradingState) -> Ruling:
        if not ENTRY_OPENS <= order.at < self._system_closes:
            return Ruling(reasons.OUTSIDE_HOURS, ENTRY_OPENS, self._system_closes)
        if order.price and order.price % CENT and not is_on_tick(order.price):
            return Ruling(reasons.OFF_TICK, order.price)
        if self._refuses_gtc and order.tif in GOOD_TILL_CANCELLED:
            return Ruling(reasons.GTC_WITHDRAWN)
        continuous = order.type in CONTINUOUS_TYPES
        if order.special or (order.display and not continuous):
            via = protocol_or_objection(order, self.schedule.rules)
            if not isinstance(via, Via):
                return Ruling(reasons.WRONG_ATTRIBUTE, detail=via)
            if order.attributes.cross and continuous:
                return self._flagged(order, price, state, via)
        if continuous:
            return self._continuous(order, price, state)
        if order.type in CLOSING_TYPES:
            return self._for_cross(order, price, state, closing=True)
        if order.type is OrderType.ETC:
            return self._for_extended_close(state)
        return self._for_cross(order, price, state, closing=False)

    def is_frozen(self, state: TradingState) -> bool:
        """Whether a pause into the close has frozen the on-close orders, 4754(b)(6)(C)."""
        return state.halt is not None and state.halt.into_close and not self.schedule.rules.bounded_halt_close

    def late_cap(self, order: Order, state: TradingState, *, closing: bool) -> tuple[Price, str] | None:
        return _cached_late_cap(order.side, state.references, None if closing else self.schedule.previous_close)

    def _continuous(self, order: Order, price: Price, state: TradingState) -> Ruling:
        phase = state.phase
        if phase is AFTER_HOURS and order.tif in ENDS_AT_CLOSE:
            return Ruling(reasons.DAY_OVER)
        if order.special:
            close = self.schedule.close.cross_at
            if order.special.peg is Peg.MARKET and self.is_frozen(state) and order.at >= close:
                return Ruling(reasons.PAUSED_NO_MARKET_PEG, close)
            if order.special.supplemental:
                return Ruling(reasons.SUPPLEMENTAL_HELD, lane=ASIDE, price=price)
        if phase is not MARKET_HOURS and order.tif in MARKET_HOURS_ONLY:
            cut_off = self.schedule.open.limit_ends
            if state.closed:
                return Ruling(reasons.HELD_OVERNIGHT, lane=ASIDE, price=price)
            if order.at < cut_off:
                return Ruling(reasons.HELD_FOR_OPEN, lane=ON_OPEN, price=price, lives_on=True)
            return Ruling(reasons.HELD_AS_OIO, cut_off, lane=OIO, price=price, lives_on=True)
        return Ruling(reasons.ACCEPTED, 0, 0, "", BOOK, price)

    def _for_cross(self, order: Order, price: Price, state: TradingState, *, closing: bool) -> Ruling:
        windows = self.schedule.close if closing else self.schedule.open
        imbalance_only = order.type in _IO_TYPES
        priced = 0 < price <= MAX_PRICE
        ends = windows.io_ends if imbalance_only else windows.late_ends if priced else windows.market_ends
        if closing and (state.halt or state.disruption) and not state.closed:
            if barred := self._barred_from_close(order, state):
                return barred
            # IO entry that lasts until the cross lasts through its extensions too.
            in_time = order.at < ends or ends == windows.cross_at
            if imbalance_only and in_time and state.halt and state.halt.into_close:
                reason = reasons.IO_IN_PAUSE if state.halt.pause else reasons.IO_IN_HALT
                return Ruling(reason, lane=IO, price=price)
        if order.at >= ends:
            return Ruling(reasons.ENTRY_ENDED, ends, detail=_still_taken(windows, order.at, closing))
        if imbalance_only:
            return Ruling(reasons.IO_AT_LIMIT, 0, 0, "", IO if closing else OIO, price)
        if priced and order.at >= windows.limit_ends:
            return self._late(order, price, state, windows, closing)
        return Ruling(reasons.ACCEPTED_FOR_CROSS, windows.cross_at, 0, "", ON_CLOSE if closing else ON_OPEN, price)

    def _for_extended_close(self, state: TradingState) -> Ruling:
        if state.extended:
            return Ruling(reasons.ACCEPTED_FOR_ETC, state.extended.ends, lane=EXTENDED, price=state.extended.price)
        return Ruling(reasons.ETC_NOT_RUNNING if self.schedule.rules.extended_close else reasons.NO_ETC_IN_RULES)

    def _barred_from_close(self, order: Order, state: TradingState) -> Ruling | None:
        if state.disruption and state.disruption.procedure is Procedure.SECONDARY:
            return Ruling(reasons.NO_CROSS_TODAY)
        if self.is_frozen(state) and order.type is not OrderType.IO:
            return Ruling(reasons.PAUSED_NO_ENTRY)
        return None

    def _late(self, order: Order, price: Price, state: TradingState, windows: Windows, closing: bool) -> Ruling:
        lane = ON_CLOSE if closing else ON_OPEN
        held_to = self.late_cap(order, state, closing=closing)
        if held_to is None:
            others = _still_taken(windows, windows.late_ends, closing)
            return Ruling(reasons.NO_REFERENCE, windows.limit_ends, detail=others)
        cap, source = held_to
        if reaches(order.side, cap, price):
            return Ruling(reasons.ACCEPTED_LATE, cap, 0, "", lane, price)
        if order.late is Late.REJECT:
            return Ruling(reasons.LATE_TOO_AGGRESSIVE, cap, price, source)
        return Ruling(reasons.REPRICED_LATE, cap, price, source, lane, cap)

    def _flagged(self, order: Order, price: Price, state: TradingState, via: Via) -> Ruling:
        flag = order.attributes.cross
        if flag is not CrossFlag.OPEN and order.outlasts_close and not self.schedule.rules.late_flag_becomes_io:
            kind = nasdaq_type(order)
            if kind in NEVER_AFTER_A_CROSS or order.attributes.peg is Peg.MARKET_MAKER:
                return Ruling(reasons.FLAG_NOT_FOR_TYPE, detail=kind)
            if order.attributes.peg and self.schedule.rules.refuses_flagged_pegs:
                return Ruling(reasons.FLAG_NOT_FOR_TYPE, detail="pegged")
        if flag is not CrossFlag.CLOSE:
            if not state.opened:
                return self._flagged_for_open(order, price, state, via)
            if via not in _OPEN_FLAG_IGNORED_BY or order.tif is TimeInForce.IOC:
                detail = "the Opening Cross is over, and only a RASH or FIX order that can rest has its flag ignored."
                return Ruling(reasons.FLAG_TOO_LATE_OPEN, detail=detail)
            if flag is CrossFlag.OPEN:
                return _reworded(self._continuous(order, price, state), reasons.OPEN_FLAG_IGNORED)
        return self._flagged_for_close(order, price, state, via)

    def _flagged_for_open(self, order: Order, price: Price, state: TradingState, via: Via) -> Ruling:
        cut_off = self.schedule.open.limit_ends
        lives_on = order.tif is not TimeInForce.IOC
        if order.at < cut_off or not lives_on:
            ruling = _about_the_flag(self._for_cross(order, price, state, closing=False), closing=False)
            return replace(_reworded(ruling, reasons.FLAG_AS_LOO), lives_on=lives_on)
        if order.attributes.peg not in (None, Peg.MARKET_MAKER):
            return Ruling(reasons.FLAG_TOO_LATE_OPEN, detail=_no_late_pegs(cut_off))
        return _as_imbalance_only(reasons.FLAG_AS_OIO, OIO, price, cut_off, via)

    def _flagged_for_close(self, order: Order, price: Price, state: TradingState, via: Via) -> Ruling:
        if state.closed:
            if via in _CLOSE_FLAG_IGNORED_BY and order.tif is not TimeInForce.IOC:
                return _reworded(self._continuous(order, price, state), reasons.CLOSE_FLAG_IGNORED)
            detail = "the Closing Cross is over, and a flagged QIX or IOC order is not taken after it."
            return Ruling(reasons.FLAG_TOO_LATE_CLOSE, detail=detail)
        windows = self.schedule.close
        lives_on = order.outlasts_close
        if order.at >= windows.limit_ends:
            if order.attributes.peg:
                return Ruling(reasons.FLAG_TOO_LATE_CLOSE, detail=_no_late_pegs(windows.limit_ends))
            if lives_on and self.schedule.rules.late_flag_becomes_io:
                as_io = self._for_cross(replace(order, type=OrderType.IO), order.limit, state, closing=True)
                if as_io.lane == NOWHERE:
                    return _about_the_flag(as_io, closing=True)
                return _as_imbalance_only(reasons.FLAG_AS_IO, IO, price, windows.limit_ends, via)
        ruling = _about_the_flag(self._for_cross(order, price, state, closing=True), closing=True)
        return replace(_reworded(ruling, reasons.FLAG_AS_LOC), lives_on=lives_on)


def _io_ruling(ruling: Ruling, order: Order, cap: Price | None, best: Price | None) -> tuple[Ruling, Price]:
    """An accepted IO order's ruling and working price, given its cap and the best price on its own side."""
    working = ruling.price if cap is None else less_aggressive(order.side, ruling.price, cap)
    if ruling.reason is not reasons.IO_AT_LIMIT:
        return ruling, ruling.price if ruling.reason in (reasons.IO_IN_PAUSE, reasons.IO_IN_HALT) else working
    repriced = reasons.IO_REPRICED if best else reasons.IO_REPRICED_ALONE
    moved = reasons.IO_AT_LIMIT if working == ruling.price else repriced
    followed = "best offer" if order.side else "best bid"
    return replace(ruling, reason=reasons.IO_UNPRICED if cap is None else moved, detail=followed), working


def _reworded(ruling: Ruling, reason: reasons.Reason) -> Ruling:
    """Give a plain acceptance a more telling reason, and leave any other ruling as it is."""
    plain = ruling.reason in (reasons.ACCEPTED, reasons.ACCEPTED_FOR_CROSS)
    return replace(ruling, reason=reason) if plain else ruling


def _about_the_flag(ruling: Ruling, *, closing: bool) -> Ruling:
    """Reword a "too late" rejection to name the order's flag for a cross, and not its type, as the cause."""
    if ruling.reason is not reasons.ENTRY_ENDED:
        return ruling
    reason, cross = (reasons.FLAG_TOO_LATE_CLOSE, "close") if closing else (reasons.FLAG_TOO_LATE_OPEN, "open")
    detail = f"entry of orders flagged for the {cross} ended at {short_time(ruling.a)}. {ruling.detail}"
    return Ruling(reason, detail=detail)


def _as_imbalance_only(reason: reasons.Reason, lane: Lane, price: Price, cut_off: Time, via: Via) -> Ruling:
    lives_on = via in _LIVES_ON_WHEN_LATE
    fate = f"Through {via}, what is left after the cross {'trades on' if lives_on else 'is cancelled'}."
    return Ruling(reason, cut_off, 0, fate, lane, price, lives_on)


def _no_late_pegs(cut_off: Time) -> str:
    return f"a pegged order cannot be flagged for the cross from {short_time(cut_off)}."


def _still_taken(windows: Windows, time: Time, closing: bool) -> str:
    names = ("MOC", "LOC", "IO") if closing else ("MOO", "LOO", "OIO")
    ends = (windows.market_ends, windows.late_ends, windows.io_ends)
    taken = [f"{name} until {short_time(end)}" for name, end in zip(names, ends, strict=True) if time < end]
    return f"Still taken: {', '.join(taken)}." if taken else "No more orders are taken for this cross."
