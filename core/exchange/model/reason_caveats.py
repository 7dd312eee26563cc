"""Which uncertain items each reason rests on."""

from collections import defaultdict

from crosslens.core.exchange.model import reasons as r
from crosslens.core.exchange.model.certainty import Caveat, Caveats, under
from crosslens.core.exchange.model.outcomes import CrossKind, Tier
from crosslens.core.exchange.model.reasons import Reason

_SCHEDULED = (CrossKind.OPEN, CrossKind.CLOSE)
_AFTER_A_STOP = (CrossKind.HALT, CrossKind.LULD_CLOSE, CrossKind.HYBRID_CLOSE)
_PEGGING = (r.PEGGED, r.PEG_UNPRICED, r.NO_PEG_PRICE)
_ADJUSTING = (r.COMPLIED, r.DISPLAY_ADJUSTED, r.HIDDEN_ADJUSTED, r.BACK_AT_LIMIT)


def _results(kind: CrossKind) -> tuple[Reason, ...]:
    """List the reasons that one kind of cross can give, for itself and for its orders."""
    missed = r.PRICE_MISSED[kind], r.QUEUE_MISSED[kind], r.NOTHING_CROSSED[kind]
    return r.CROSSED[kind], r.NOT_CROSSED[kind], *r.FILLED_IN_CROSS[kind], *missed


_REASONS: dict[Caveat, tuple[Reason, ...]] = {
    Caveat.ERROR_WINDOWS: (r.ERRORS_ONLY, r.CHANGES_ENDED, r.CANCELLED_AS_ERROR),
    Caveat.EITHER_REFERENCE: (r.ACCEPTED_LATE, r.REPRICED_LATE, r.NO_REFERENCE),
    Caveat.PRICE_IN_A_HALT: (r.IO_IN_PAUSE, r.IO_IN_HALT, *(r.CROSSED[kind] for kind in _AFTER_A_STOP)),
    Caveat.PUTTING_OFF: (r.HALT_PUT_OFF, r.CLOSE_PUT_OFF),
    Caveat.PAUSE_EXTENSIONS: (r.PAUSE_EXTENDED,),
    Caveat.PAUSE_INTO_CLOSE: (r.PAUSED_INTO_CLOSE,),
    Caveat.HALT_COLLARS: (r.QUOTING_BEGUN, r.HALT_COLLARS_SET, r.HALT_COLLARS_WIDENED, r.HALT_EXTENDED),
    Caveat.BOUNDED_CLOSE: (
        *(r.PAUSED_INTO_CLOSE, r.HALTED_INTO_CLOSE, r.LULD_CLOSE_BOUNDED, r.HYBRID_CLOSE_BOUNDED),
        *(*r.LULD_CLOSE, *r.HYBRID_CLOSE, *_results(CrossKind.LULD_CLOSE), *_results(CrossKind.HYBRID_CLOSE)),
    ),
    Caveat.DAY_ORDERS_AT_OPEN: (r.HELD_FOR_OPEN, r.HELD_AS_OIO),
    Caveat.ATTRIBUTE_TABLE: (r.WRONG_ATTRIBUTE,),
    Caveat.ORDER_BEHAVIOUR: (*_PEGGING, *_ADJUSTING, r.SUPPLEMENTAL_HELD, r.TRADED_SUPPLEMENTAL),
    Caveat.RESERVE_REFILL: (r.REFILLED,),
    Caveat.NATIONAL_QUOTE: (r.PEGGED, r.SHORT_HELD),
    Caveat.PERMITTED_PRICE: (r.SHORT_HELD, r.SHORT_FREED),
    Caveat.EXTENDED_CLOSE: (
        *(r.ACCEPTED_FOR_ETC, r.ETC_NOT_RUNNING, r.JOINED_ETC, r.FILLED_IN_ETC, r.ETC_LIMIT_MISSED),
        *(r.ETC_UNMATCHED, r.ETC_RUNNING, r.ETC_SUSPENDED, r.ETC_RESUMED, r.ETC_ENDED),
    ),
    Caveat.CLAUSE_NUMBERS: (
        *(r.OUTSIDE_HOURS, r.OFF_TICK, r.DAY_OVER, r.HELD_OVERNIGHT, r.NOT_IMMEDIATE, r.DAY_EXPIRED, r.SYSTEM_CLOSED),
        *(r.REFILLED, r.UNKNOWN_ORDER, r.NOT_OWN_ORDER, r.NOT_OPEN, r.HALTED, r.PAUSED, r.HALT_IGNORED),
    ),
    Caveat.RANKING_REWORDED: tuple(r.FILLED_IN_CROSS[CrossKind.CLOSE]),
    Caveat.LATE_REJECTION: (r.LATE_TOO_AGGRESSIVE,),
    Caveat.LATE_ROUNDING: (r.REPRICED_LATE,),
    Caveat.LATE_CHANGES: (r.MODIFIED,),
    Caveat.IO_ALONE: (r.IO_REPRICED_ALONE, r.IO_UNPRICED, r.IO_NEVER_PRICED),
    Caveat.IO_FOLLOWS_DEEMED: (r.DEEMED,),
    Caveat.HIDDEN_RANK: tuple(r.FILLED_IN_CROSS[kind][Tier.RESERVE] for kind in _SCHEDULED),
    Caveat.GTC_DATE: (r.GTC_WITHDRAWN,),
    Caveat.RESERVE: (r.REFILLED,),
    Caveat.PRIMARY: (r.PRIMARY_DECLARED, r.IO_NOT_NEEDED, *_results(CrossKind.CONTINGENCY)),
    Caveat.SECONDARY: (r.SECONDARY_DECLARED, r.CANCELLED_BY_CONTINGENCY, r.NO_CROSS_TODAY, r.DISRUPTION_IGNORED),
    Caveat.NOTHING_TO_TRADE: tuple(r.NOT_CROSSED[kind] for kind in _AFTER_A_STOP),
    Caveat.ORDERS_IN_A_HALT: (r.HALTED, r.QUEUE_MISSED[CrossKind.HALT], r.NOTHING_CROSSED[CrossKind.HALT]),
    Caveat.HALTS_NEAR_THE_CLOSE: (r.STILL_HALTED, r.HALTED_INTO_CLOSE),
    Caveat.COLLAR_DETAILS: (r.PAUSE_COLLARS_WIDENED, r.HALT_COLLARS_WIDENED),
    Caveat.OPENING_CADENCE: (r.CROSSED[CrossKind.OPEN],),
    Caveat.OPENING_TESTS: (r.OPEN_FAILED_TESTS, r.CANCELLED_BY_TESTS),
    Caveat.HALTED_AT_OPEN: (r.JOINS_HALT_CROSS,),
    Caveat.BOTH_CROSSES: (r.NOW_LOC,),
    Caveat.POST_ONLY: (r.POSTED_AWAY, r.DEEMED),
    Caveat.OTHER_VENUES: _ADJUSTING,
    Caveat.PEGS: _PEGGING,
    Caveat.SHORTS_IN_A_CROSS: (r.SHORT_HELD_IN_CROSS, r.SHORT_AT_MIDPOINT, r.SHORT_FREED),
    Caveat.SHORTS_ON_THE_BOOK: (r.SHORT_HELD,),
    Caveat.SHORT_TEST_START: (r.SHORT_TEST_STARTED,),
    Caveat.ETC_SUSPENSION: (r.ETC_SUSPENDED, r.ETC_RESUMED),
    Caveat.ETC_ORDERS: (r.JOINED_ETC, r.ETC_LIMIT_MISSED),
    Caveat.ETC_DAYS: (r.ETC_RUNNING,),
    Caveat.PROTOCOL: (r.FLAG_AS_IO, r.FLAG_AS_OIO, r.OPEN_FLAG_IGNORED, r.CLOSE_FLAG_IGNORED),
}
_CAVEATS: dict[Reason, list[Caveat]] = defaultdict(list)
for _caveat, _reasons in _REASONS.items():
    for _reason in _reasons:
        _CAVEATS[_reason].append(_caveat)


def caveats_of(reason: Reason, rules: str) -> Caveats:
    """What is uncertain in a reason, under a rule set."""
    return under(rules, _CAVEATS.get(reason, ()))
