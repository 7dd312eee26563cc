"""Every reason that the exchange can give, with its name, kind, sentence and clause.

The journal stores a reason's code and two numbers, and the sentence is made when shown. Names and kinds are public and
never change. Codes and sentences may.

A template may use `a` and `b` with the formats `n` (a count), `s` (shares), `p` (a price) and `t` (a time), `detail`,
and for an order `order`, `type`, `limit`, `price` (its working price) and `within` (a buy has a cap, and a sell a
floor). For a fill, `a` is the shares and `b` the price.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache
from typing import Any, TypeAlias

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import CONTINUOUS_TYPES, CrossFlag, Order, OrderType, real_price
from crosslens.core.exchange.model.outcomes import CrossKind, Tier
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.times import short_time

OF_TYPE = ""  # Stands for the clause that defines the order's own type.
TYPE_CLAUSES = {
    OrderType.MOO: "4702(b)(8)",
    OrderType.LOO: "4702(b)(9)",
    OrderType.OIO: "4702(b)(10)",
    OrderType.MOC: "4702(b)(11)",
    OrderType.LOC: "4702(b)(12)",
    OrderType.IO: "4702(b)(13)",
    OrderType.LIMIT: "4756(a)",
    OrderType.MARKET: "4756(a)",
    OrderType.ETC: "4755",
}
_FLAG_CLAUSES = {CrossFlag.OPEN: "4702(b)(9)(B)", CrossFlag.CLOSE: "4702(b)(12)(B)", CrossFlag.BOTH: "4702(b)(9)(B)"}


_ORDER, _PRICE, _A, _B, _DETAIL = range(5)  # The arguments of a sentence.
_remembered = lru_cache(maxsize=4_096)  # A day's log repeats a few prices, sizes and times.
_FORMATS: dict[str, Callable[[int], str]] = {
    "n": _remembered("{:,}".format),
    "s": _remembered(lambda shares: counted(shares, "share")),
    "p": _remembered(lambda price: dollars(real_price(price))),
    "t": _remembered(short_time),
}
_Field: TypeAlias = tuple[int, Callable[[Any], str]]  # Which argument it shows, and how.
_FIELDS: dict[str, _Field] = {
    "order": (_ORDER, str),
    "type": (_ORDER, lambda order: str(order.type)),
    "limit": (_ORDER, lambda order: dollars(order.price)),
    "within": (_ORDER, lambda order: "not below the floor" if order.side else "not above the cap"),
    "price": (_PRICE, _FORMATS["p"]),
    "detail": (_DETAIL, str),
} | {f"{name}:{spec}": (place, show) for name, place in (("a", _A), ("b", _B)) for spec, show in _FORMATS.items()}
_FIELD = re.compile(r"\{(.+?)\}")


@cache
def _parsed(template: str) -> tuple[str, list[_Field]]:
    """The template with its fields left blank, and those fields in order."""
    return _FIELD.sub("{}", template), [_FIELDS[name] for name in _FIELD.findall(template)]


class Kind(StrEnum):
    """What sort of thing a reason explains."""

    ACCEPTED = "accepted"
    REPRICED = "repriced"
    CHANGED = "changed"
    FILLED = "filled"
    CANCELLED = "cancelled"
    REJECTED = "rejected"  # An order that the rules do not take.
    REFUSED = "refused"  # A cancel or a change that they do not allow.
    INVALID = "invalid"  # An event that no exchange could take. It is never recorded.
    ANNOUNCED = "announced"  # Told to the whole market.
    IGNORED = "ignored"  # A halt, resume or disruption that could not apply.
    INTERNAL = "internal"  # Known to Nasdaq alone.

    @property
    def is_refusal(self) -> bool:
        return self in (Kind.REJECTED, Kind.REFUSED, Kind.INVALID)


@dataclass(frozen=True, slots=True)
class Reason:
    """Why something happened. Reasons that differ only in their cross or clause share a name."""

    code: int
    name: str
    kind: Kind
    template: str
    clause: str

    def sentence(self, order: Order | None, price: Price = 0, a: int = 0, b: int = 0, detail: str = "") -> str:
        return self.sentences([order], [price], [a], [b], [detail])[0]

    def sentences(
        self,
        orders: Sequence[Order | None],
        prices: Sequence[Price],
        a: Sequence[int],
        b: Sequence[int],
        details: Sequence[str],
    ) -> list[str]:
        """The sentence for each row of these columns."""
        blanked, fields = _parsed(self.template)
        if not fields:
            return [blanked] * len(orders)
        columns = (orders, prices, a, b, details)
        return list(map(blanked.format, *(map(show, columns[place]) for place, show in fields)))

    def rule(self, order: Order | None) -> str:
        """The clause, which for some reasons is that of the order's type or flag."""
        if self.clause or order is None:
            return self.clause or TYPE_CLAUSES[OrderType.LIMIT]
        flag = order.special and order.type in CONTINUOUS_TYPES and order.special.cross
        return _FLAG_CLAUSES[flag] if flag else TYPE_CLAUSES[order.type]


BY_CODE: list[Reason] = []


def _reason(name: str, kind: Kind, template: str, clause: str = OF_TYPE) -> Reason:
    BY_CODE.append(Reason(len(BY_CODE), name, kind, template, clause))
    return BY_CODE[-1]


# Events that cannot be applied
IN_THE_PAST = _reason(
    "in_the_past", Kind.INVALID, "Not taken: it is timed {a:t}, and the clock has reached {b:t}.", "4756(a)"
)
REPEATED_ID = _reason("repeated_id", Kind.INVALID, "Not taken: an earlier order has the same id.", "4756(a)")
BAD_SIZE = _reason("bad_size", Kind.INVALID, "Not taken: shares must be a whole number from 1 to {a:n}.", "4756(a)")
MALFORMED = _reason("malformed", Kind.INVALID, "Not taken: {detail}", "4756(a)")

# Entry
ACCEPTED = _reason("accepted", Kind.ACCEPTED, "Accepted: {order}.")
ACCEPTED_FOR_CROSS = _reason("accepted_for_cross", Kind.ACCEPTED, "Accepted: {order} waits for the cross at {a:t}.")
ACCEPTED_LATE = _reason("accepted_late", Kind.ACCEPTED, "Accepted late at its own limit: {order} is {within} of {a:p}.")
REPRICED_LATE = _reason(
    "repriced_late",
    Kind.REPRICED,
    "Re-priced from {b:p} to {price}: a late order may be no more aggressive than {detail}.",
)
IO_AT_LIMIT = _reason(
    "io_at_limit",
    Kind.ACCEPTED,
    "Accepted: {order} works at its limit, and will never be priced ahead of the {detail}.",
)
IO_REPRICED = _reason(
    "io_repriced",
    Kind.REPRICED,
    "Accepted and re-priced: {order} works at {price} for now, as it follows the {detail}.",
)
IO_REPRICED_ALONE = _reason(
    "io_repriced_alone",
    Kind.REPRICED,
    "Accepted and re-priced: {order} works at {price} for now. With no {detail} to follow, it stays a tick behind "
    "the other side or the last price.",
)
IO_UNPRICED = _reason(
    "io_unpriced", Kind.ACCEPTED, "Accepted: {order} takes no part until there is a quote or a sale to price it from."
)
IO_IN_PAUSE = _reason(
    "io_in_pause", Kind.ACCEPTED, "Accepted: {order} stands at its own limit while trading is stopped.", "4754(b)(6)(C)"
)
IO_IN_HALT = _reason("io_in_halt", Kind.ACCEPTED, IO_IN_PAUSE.template, "4754(b)(7)")
IO_CAP_MOVED = _reason("io_cap_moved", Kind.INTERNAL, "{detail} than {a:p}, following the book.", "4702(b)(13)")
HELD_FOR_OPEN = _reason(
    "held_for_open", Kind.ACCEPTED, "Accepted: {order} stays off the book and counts as on-open interest.", "4752(a)"
)
HELD_AS_OIO = _reason(
    "held_as_oio",
    Kind.ACCEPTED,
    "Accepted: {order} came at or after {a:t}, so it counts as an OIO order until the open.",
    "4752(a)",
)
HELD_OVERNIGHT = _reason(
    "held_overnight", Kind.ACCEPTED, "Held off the book: it trades in market hours only.", "4703(a)"
)
FLAG_AS_LOC = _reason(
    "flag_as_loc",
    Kind.ACCEPTED,
    "Accepted: {order} is flagged for the close, and waits off the book for it.",
    "4702(b)(12)(B)",
)
FLAG_AS_LOO = _reason(
    "flag_as_loo",
    Kind.ACCEPTED,
    "Accepted: {order} is flagged for the open, and waits off the book for it.",
    "4702(b)(9)(B)",
)
FLAG_AS_IO = _reason(
    "flag_as_io",
    Kind.ACCEPTED,
    "Accepted as an IO order, as it was flagged at or after {a:t}. {detail}",
    "4702(b)(12)(B)",
)
FLAG_AS_OIO = _reason(
    "flag_as_oio",
    Kind.ACCEPTED,
    "Accepted as an OIO order, as it was flagged at or after {a:t}. {detail}",
    "4702(b)(9)(B)",
)
CLOSE_FLAG_IGNORED = _reason(
    "close_flag_ignored", Kind.ACCEPTED, "Accepted without its flag: the Closing Cross is over.", "4702(b)(12)(B)"
)
OPEN_FLAG_IGNORED = _reason(
    "open_flag_ignored", Kind.ACCEPTED, "Accepted without its flag: the Opening Cross is over.", "4702(b)(9)(B)"
)
SUPPLEMENTAL_HELD = _reason(
    "supplemental_held",
    Kind.ACCEPTED,
    "Accepted: {order} waits unseen for routable orders, and joins no cross.",
    "4702(b)(6)",
)

# Rejections
OUTSIDE_HOURS = _reason(
    "outside_hours", Kind.REJECTED, "Rejected: Nasdaq takes orders from {a:t} until {b:t}.", "4756(a)"
)
OFF_TICK = _reason(
    "off_tick", Kind.REJECTED, "Rejected: {a:p} is not a whole cent, which a price of $1.00 or more must be.", "4701(k)"
)
ENTRY_ENDED = _reason("entry_ended", Kind.REJECTED, "Rejected: {type} entry ended at {a:t}. {detail}")
NO_REFERENCE = _reason(
    "no_reference",
    Kind.REJECTED,
    "Rejected: from {a:t} it needs a reference price with paired shares, and there is none. {detail}",
)
LATE_TOO_AGGRESSIVE = _reason(
    "late_too_aggressive", Kind.REJECTED, "Rejected as it asked: {b:p} is past {detail}, and it may not be re-priced."
)
DAY_OVER = _reason(
    "day_over", Kind.REJECTED, "Rejected: the market has closed, and a day order cannot trade after hours.", "4703(a)"
)
WRONG_ATTRIBUTE = _reason("wrong_attribute", Kind.REJECTED, "Rejected: {detail}", "4702(b)")
GTC_WITHDRAWN = _reason(
    "gtc_withdrawn", Kind.REJECTED, "Rejected: Nasdaq stopped taking good-till-cancelled orders in 2026.", "4703(a)"
)
NO_PEG_PRICE = _reason("no_peg_price", Kind.REJECTED, "Rejected: there is no quote to peg it to.", "4703(d)")
FLAG_TOO_LATE_CLOSE = _reason("flag_too_late_close", Kind.REJECTED, "Rejected: {detail}", "4702(b)(12)(B)")
FLAG_TOO_LATE_OPEN = _reason("flag_too_late_open", Kind.REJECTED, "Rejected: {detail}", "4702(b)(9)(B)")
FLAG_NOT_FOR_TYPE = _reason(
    "flag_not_for_type",
    Kind.REJECTED,
    "Rejected: a {detail} order cannot join the close and then trade on.",
    "4702(b)(12)(B)",
)
PAUSED_NO_ENTRY = _reason(
    "paused_no_entry",
    Kind.REJECTED,
    "Rejected: no MOC or LOC orders in this pause. IO and limit orders are taken.",
    "4754(b)(6)(C)",
)
PAUSED_NO_MARKET_PEG = _reason(
    "paused_no_market_peg",
    Kind.REJECTED,
    "Rejected: no market pegs from {a:t} while the close is put off.",
    "4754(b)(6)(C)",
)
NO_CROSS_TODAY = _reason(
    "no_cross_today",
    Kind.REJECTED,
    "Rejected: the secondary contingency is in force, so there will be no cross.",
    "4754(b)(8)",
)

# The continuous book
TRADED = _reason("traded", Kind.FILLED, "Traded {a:n} at {b:p} on arrival.", "4757(a)(1)")
TRADED_RESTING = _reason("traded_resting", Kind.FILLED, "Traded {a:n} at {b:p} with an incoming order.", "4757(a)(1)")
TRADED_SUPPLEMENTAL = _reason(
    "traded_supplemental", Kind.FILLED, "Traded {a:n} at {b:p} as supplemental interest.", "4757(a)(1)(D)"
)
REFILLED = _reason("refilled", Kind.CHANGED, "Shows another {a:n} from its reserve, with a new time.", "4703(h)")
NOT_IMMEDIATE = _reason(
    "not_immediate",
    Kind.CANCELLED,
    "Cancelled {a:n}: nothing more could trade at once, and it does not rest.",
    "4703(a)",
)
NO_ROOM = _reason("no_room", Kind.CANCELLED, "Cancelled {a:n}: there is no price at which it could rest.", "4702(b)")
COMPLIED = _reason(
    "complied",
    Kind.REPRICED,
    "Ranked at {price} and shown at {a:p}, so as not to lock another venue's quote.",
    "4702(b)(1)",
)
DISPLAY_ADJUSTED = _reason(
    "display_adjusted", Kind.REPRICED, "Re-priced to {price}, so as not to lock another venue's quote.", "4702(b)(2)"
)
HIDDEN_ADJUSTED = _reason(
    "hidden_adjusted", Kind.REPRICED, "Ranked at {price}, so as not to cross another venue's quote.", "4702(b)(3)"
)
POSTED_AWAY = _reason(
    "posted_away",
    Kind.REPRICED,
    "Re-priced to {price}: a Post-Only order may not lock the displayed {a:p}.",
    "4702(b)(4)",
)
PEGGED = _reason("pegged", Kind.REPRICED, "Pegged at {price}.", "4703(d)")
PEG_UNPRICED = _reason(
    "peg_unpriced",
    Kind.REPRICED,
    "Counts as a market order: there is no quote to follow while trading is stopped.",
    "4703(d)",
)
BACK_AT_LIMIT = _reason(
    "back_at_limit",
    Kind.REPRICED,
    "Back at its limit of {price}: the other venues' quote has moved away.",
    "4702(b)(1)",
)
DEEMED = _reason(
    "deemed",
    Kind.REPRICED,
    "Deemed at {price} for any cross: a Post-Only order reaches its hidden {a:p}.",
    "4754(b)(3)(B)",
)
UNDEEMED = _reason("undeemed", Kind.REPRICED, "Counts at {price} again: no Post-Only order locks it.", "4754(b)(3)(B)")
JOINED_BOOK = _reason("joined_book", Kind.CHANGED, "Joins the continuous book, with {a:s} left.", "4703(l)")
NOW_LOC = _reason("now_loc", Kind.CHANGED, "Now waits for the Closing Cross, with {a:s} left.", "4702(b)(9)(B)")
JOINS_HALT_CROSS = _reason(
    "joins_halt_cross", Kind.CHANGED, "Waits for the Halt Cross, as the stock is halted at the open.", "4753(b)"
)
DAY_EXPIRED = _reason("day_expired", Kind.CANCELLED, "Cancelled {a:n}: a day order ends at the close.", "4703(a)")
SYSTEM_CLOSED = _reason("system_closed", Kind.CANCELLED, "Cancelled {a:n}: after-hours trading has ended.", "4703(a)")

# Short sales
SHORT_TEST_STARTED = _reason(
    "short_test_started",
    Kind.ANNOUNCED,
    "The short-sale price test starts: a trade at {a:p} is 10% or more below the previous close of {b:p}.",
    "4763(c)",
)
SHORT_HELD = _reason(
    "short_held",
    Kind.REPRICED,
    "Re-priced to {price}: under the price test, a short sale must stay above the national best bid of {a:p}.",
    "4763(e)",
)
SHORT_HELD_IN_CROSS = _reason(
    "short_held_in_cross",
    Kind.REPRICED,
    "Re-priced for the cross: under the price test, a short sale works no lower than {a:p}, a tick above the "
    "national best bid.",
    "4763(e)",
)
SHORT_AT_MIDPOINT = _reason(
    "short_at_midpoint",
    Kind.REPRICED,
    "Re-priced for the cross: under the price test, a short sale works no lower than {a:p}, the middle of a "
    "one-cent national spread.",
    "4763(e)",
)
SHORT_FREED = _reason(
    "short_freed", Kind.REPRICED, "Back on its own terms: no national best bid holds this short sale up.", "4763(e)"
)

# Cancels and changes
CANCELLED = _reason("cancelled", Kind.CANCELLED, "Cancelled {a:n} on request.")
CANCELLED_AS_ERROR = _reason("cancelled_as_error", Kind.CANCELLED, "Cancelled {a:n} to correct a legitimate error.")
REDUCED = _reason("reduced", Kind.CHANGED, "Reduced to {a:s}. It keeps its place in time.")
MODIFIED = _reason("modified", Kind.CHANGED, "Changed to {a:s}{detail}. It goes to the back in time.")
UNCHANGED = _reason("unchanged", Kind.REFUSED, "No effect: it already has that size and price.")
UNKNOWN_ORDER = _reason("unknown_order", Kind.REFUSED, "Refused: no order with this id has been entered.", "4756(a)")
NOT_OWN_ORDER = _reason("not_own_order", Kind.REFUSED, "Refused: the sender has no order with this id.", "4756(a)")
NOT_OPEN = _reason("not_open", Kind.REFUSED, "Refused: the order is already {detail}.", "4756(a)")
ERRORS_ONLY = _reason(
    "errors_only",
    Kind.REFUSED,
    "Refused: cancels and changes ended at {a:t}. A legitimate error may be corrected until {b:t}.",
)
CHANGES_ENDED = _reason(
    "changes_ended",
    Kind.REFUSED,
    "Refused: from {a:t} the order cannot be cancelled or changed, even to correct an error.",
)
CANCEL_ONLY = _reason(
    "cancel_only",
    Kind.REFUSED,
    "Refused: from {a:t} these rules let a LOC be cancelled to correct an error, but not changed.",
)
FROZEN = _reason(
    "frozen",
    Kind.REFUSED,
    "Refused: on-close orders are frozen in this pause. An IO order may only grow.",
    "4754(b)(6)(C)",
)
BAD_CHANGE = _reason("bad_change", Kind.REFUSED, "Refused: {detail}")

# Crosses
_PRIORITY_CLAUSES = {
    CrossKind.OPEN: "4752(d)(3)",
    CrossKind.CLOSE: "4754(b)(3)",
    CrossKind.HALT: "4753(b)(3)",
    CrossKind.LULD_CLOSE: "4754(b)(6)(D)",
    CrossKind.HYBRID_CLOSE: "4754(b)(7)",
    CrossKind.CONTINGENCY: "4754(b)(7)(C)",
}
_PRICE_CLAUSES = {
    CrossKind.OPEN: "4752(d)(2)",
    CrossKind.CLOSE: "4754(b)(2)",
    CrossKind.HALT: "4753(b)(2)",
    CrossKind.LULD_CLOSE: "4754(b)(6)",
    CrossKind.HYBRID_CLOSE: "4754(b)(7)",
    CrossKind.CONTINGENCY: "4754(b)(7)(A)",
}
_TIER_WORDS = {
    Tier.MARKET: "market orders go first, by time",
    Tier.BETTER_PRICED: "better-priced orders go by price, then time",
    Tier.AT_PRICE: "orders at the price go by time",
    Tier.RESERVE: "reserve and hidden shares at the price go last",
    Tier.IMBALANCE_ONLY: "IO orders make up the lighter side",
}


def price_clause(kind: CrossKind) -> str:
    return _PRICE_CLAUSES[kind]


def tier_clause(kind: CrossKind, tier: Tier) -> str:
    lettered = kind in (CrossKind.OPEN, CrossKind.CLOSE) and tier <= Tier.RESERVE
    return _PRIORITY_CLAUSES[kind] + (f"({'ABCD'[tier]})" if lettered else "")


def _for_each_cross(name: str, template: str) -> dict[CrossKind, Reason]:
    clauses = _PRIORITY_CLAUSES | {CrossKind.CLOSE: "4754(b)(3)(E)"}
    return {kind: _reason(name, Kind.CANCELLED, template, clauses[kind]) for kind in CrossKind}


FILLED_IN_CROSS = {
    kind: [
        _reason(
            "filled_in_cross",
            Kind.FILLED,
            f"Filled {{a:n}} at {{b:p}} in the {kind.label}: {_TIER_WORDS[tier]}.",
            tier_clause(kind, tier),
        )
        for tier in Tier
    ]
    for kind in CrossKind
}
PRICE_MISSED = _for_each_cross(
    "price_missed", "Cancelled {a:n}: the cross was at {b:p}, and it would only trade at {price} or better."
)
QUEUE_MISSED = _for_each_cross(
    "queue_missed", "Cancelled {a:n}: the other side ran out at {b:p} before these shares' turn."
)
NOTHING_CROSSED = _for_each_cross("nothing_crossed", "Cancelled {a:n}: there was no cross.")
IO_NOT_NEEDED = _reason(
    "io_not_needed",
    Kind.CANCELLED,
    "Cancelled {a:n}: IO orders make up only the lighter side of this cross.",
    "4754(b)(7)(C)",
)
IO_NEVER_PRICED = _reason(
    "io_never_priced",
    Kind.CANCELLED,
    "Cancelled {a:n}: there was no quote or sale to price it from, so it took no part.",
)
CROSSED = {
    kind: _reason("crossed", Kind.ANNOUNCED, f"{kind.label}: {{a:s}} at {{b:p}}.", price_clause(kind))
    for kind in CrossKind
}
NOT_CROSSED = {
    kind: _reason("not_crossed", Kind.ANNOUNCED, f"No {kind.label}: {{detail}}", price_clause(kind))
    for kind in CrossKind
}
OPEN_FAILED_TESTS = _reason("open_failed_tests", Kind.ANNOUNCED, "No Opening Cross: {detail}", "4752(d)(2)(F)")
CANCELLED_BY_TESTS = _reason(
    "cancelled_by_tests", Kind.CANCELLED, "Cancelled {a:n}: the opening price failed its tests.", "4752(d)(2)(F)"
)
LULD_TIME_RAN_OUT = _reason(
    "luld_time_ran_out", Kind.ANNOUNCED, "No LULD Closing Cross: {detail}", "4754(b)(6)(A)(iii)"
)
CROSS_DISRUPTED = _reason("cross_disrupted", Kind.ANNOUNCED, "No Closing Cross: {detail}", "4754(b)(8)")
CANNOT_LIVE_ON = _reason(
    "cannot_live_on", Kind.CANCELLED, "Cancelled {a:n}: a {detail} order cannot trade on after its cross.", "4703(l)"
)

# The Extended Trading Close
ACCEPTED_FOR_ETC = _reason(
    "accepted_for_etc",
    Kind.ACCEPTED,
    "Accepted: {order} can match at the official close, {price}, until {a:t}.",
    "4755",
)
ETC_NOT_RUNNING = _reason(
    "etc_not_running",
    Kind.REJECTED,
    "Rejected: ETC orders are taken only in the five minutes after a closing cross that traded.",
    "4755",
)
NO_ETC_IN_RULES = _reason(
    "no_etc_in_rules",
    Kind.REJECTED,
    "Rejected: this rule set has no Extended Trading Close, which began in 2022.",
    "4755",
)
JOINED_ETC = _reason(
    "joined_etc", Kind.CHANGED, "Goes on to the Extended Trading Close with {a:s}, at {price} until {b:t}.", "4755"
)
FILLED_IN_ETC = _reason(
    "filled_in_etc",
    Kind.FILLED,
    "Filled {a:n} at {b:p} in the Extended Trading Close, where orders go by time.",
    "4755",
)
ETC_LIMIT_MISSED = _reason(
    "etc_limit_missed",
    Kind.CANCELLED,
    "Cancelled {a:n}: its new limit does not reach the official close, {b:p}.",
    "4755",
)
ETC_UNMATCHED = _reason(
    "etc_unmatched", Kind.CANCELLED, "Cancelled {a:n}: the Extended Trading Close ended at {b:t}.", "4755"
)
ETC_RUNNING = _reason(
    "etc_running", Kind.ANNOUNCED, "The Extended Trading Close matches orders at {a:p} until {b:t}.", "4755"
)
ETC_SUSPENDED = _reason("etc_suspended", Kind.ANNOUNCED, "The Extended Trading Close is suspended: {detail}.", "4755")
ETC_RESUMED = _reason("etc_resumed", Kind.ANNOUNCED, "The Extended Trading Close resumes at {a:p}.", "4755")
ETC_ENDED = _reason(
    "etc_ended", Kind.ANNOUNCED, "The Extended Trading Close ends, with {a:s} matched at {b:p}.", "4755"
)

# The day's procedures
REFERENCE_SET = _reason(
    "reference_set", Kind.ANNOUNCED, "A reference price that limits late LOC orders is set: {a:p}.", "4754(a)(9)"
)
OPENING_REFERENCE_SET = _reason(
    "opening_reference_set",
    Kind.ANNOUNCED,
    "Late LOO orders will be held to this {a:p} reference, or the previous close.",
    "4752(a)",
)
NEWSWIRE = _reason("newswire", Kind.ANNOUNCED, "Newswire snapshot: {detail} imbalance of {a:n} at {b:p}.", "4754(a)(8)")
NEWSWIRE_UNPRICED = _reason(
    "newswire_unpriced",
    Kind.ANNOUNCED,
    "Newswire snapshot: {detail} imbalance of {a:n}, with no reference price.",
    "4754(a)(8)",
)
OFFICIAL_CLOSE = _reason("official_close", Kind.ANNOUNCED, "The official close is {a:p}, from {detail}.", "4754(b)(4)")
NO_OFFICIAL_CLOSE = _reason("no_official_close", Kind.ANNOUNCED, "There is no official close today.", "4754(b)(4)")


def _official_close_under(clause: str) -> tuple[Reason, Reason]:
    """The reasons for a close and for none, in a procedure that has a clause of its own."""
    is_set, is_not = (_reason(each.name, each.kind, each.template, clause) for each in USUAL_CLOSE)
    return is_set, is_not


USUAL_CLOSE = (OFFICIAL_CLOSE, NO_OFFICIAL_CLOSE)
LULD_CLOSE = _official_close_under("4754(b)(6)(A)")
HYBRID_CLOSE = _official_close_under("4754(b)(7)")
PRIMARY_CLOSE = _official_close_under("4754(b)(7)(A)")
SECONDARY_CLOSE = _official_close_under("4754(b)(8)")
LAST_SALE_SENT = _reason(
    "last_sale_sent",
    Kind.ANNOUNCED,
    "The official close, {a:p}, replaces {b:p} as the consolidated last sale.",
    "4754(b)(4)",
)
AFTER_HOURS = _reason("after_hours", Kind.ANNOUNCED, "After-hours trading starts.", "4754(b)")
STILL_HALTED = _reason(
    "still_halted", Kind.ANNOUNCED, "Trading stays stopped after hours, until its Halt Cross.", "4753(b)"
)
AFTER_HOURS_DELAYED = _reason(
    "after_hours_delayed",
    Kind.ANNOUNCED,
    "After-hours trading waits until the disruption is resolved at {a:t}.",
    "4754(b)(7)(E)",
)
AWAY_TRADE = _reason("away_trade", Kind.ANNOUNCED, "Another venue traded {a:n} at {b:p}.", "4754(b)(4)")
AWAY_QUOTE = _reason("away_quote", Kind.ANNOUNCED, "The other venues quote {detail}.", "4702(b)(1)")
HALTED = _reason("halted", Kind.ANNOUNCED, "Trading is halted. Orders collect without matching.", "4120(a)")
PAUSED = _reason("paused", Kind.ANNOUNCED, "Trading is paused at the {detail} price band, until {a:t}.", "4120(a)(12)")
PAUSED_INTO_CLOSE = _reason(
    "paused_into_close",
    Kind.ANNOUNCED,
    "Trading stays stopped into the close: the {detail} is due at {a:t}.",
    "4754(b)(6)(A)",
)
HALTED_INTO_CLOSE = _reason(
    "halted_into_close",
    Kind.ANNOUNCED,
    "Trading stays stopped into the close: the {detail} is due at {a:t}.",
    "4754(b)(7)",
)
HALTED_IN_DISRUPTION = _reason(
    "halted_in_disruption",
    Kind.ANNOUNCED,
    "Trading stays stopped until the close, which the contingency will set.",
    "4754(b)",
)
HALT_PUT_OFF = _reason(
    "halt_put_off", Kind.ANNOUNCED, "The Halt Cross is put off until {a:t}: {detail}", "4120(c)(7)(C)"
)
QUOTING_BEGUN = _reason(
    "quoting_begun", Kind.ANNOUNCED, "The quoting period begins, for a cross at {a:t}.", "4120(c)(7)(A)"
)
_COLLARS_SET = "The auction collars are {a:p} and {b:p}, from a reference price of {detail}."
_COLLARS_WIDENED = "The auction collars widen to {a:p} and {b:p}."
_CLOSE_BOUNDED = "The close is held between {a:p} and {b:p}."
PAUSE_COLLARS_SET = _reason("collars_set", Kind.ANNOUNCED, _COLLARS_SET, "4120(c)(10)")
HALT_COLLARS_SET = _reason("collars_set", Kind.ANNOUNCED, _COLLARS_SET, "4120(c)(7)")
PAUSE_COLLARS_WIDENED = _reason("collars_widened", Kind.ANNOUNCED, _COLLARS_WIDENED, "4120(c)(10)")
HALT_COLLARS_WIDENED = _reason("collars_widened", Kind.ANNOUNCED, _COLLARS_WIDENED, "4120(c)(7)")
PAUSE_EXTENDED = _reason("halt_put_off", Kind.ANNOUNCED, HALT_PUT_OFF.template, "4120(c)(10)")
HALT_EXTENDED = _reason("halt_put_off", Kind.ANNOUNCED, HALT_PUT_OFF.template, "4120(c)(7)")
LULD_CLOSE_BOUNDED = _reason("close_bounded", Kind.ANNOUNCED, _CLOSE_BOUNDED, "4754(b)(6)")
HYBRID_CLOSE_BOUNDED = _reason("close_bounded", Kind.ANNOUNCED, _CLOSE_BOUNDED, "4754(b)(7)")
CLOSE_PUT_OFF = _reason(
    "close_put_off", Kind.ANNOUNCED, "The LULD Closing Cross is put off until {a:t}: {detail}", "4754(b)(6)(A)(iii)"
)
REOPENED = _reason("reopened", Kind.ANNOUNCED, "Trading resumes. Orders that are left go on to the book.", "4753(b)")
REOPENED_UNCROSSED = _reason(
    "reopened_uncrossed",
    Kind.ANNOUNCED,
    "Trading resumes. The orders that collected join the book in time order.",
    "4753(c)",
)
PURGED = _reason(
    "purged",
    Kind.CANCELLED,
    "Cancelled {a:n}: there was no cross by {b:t}, so all but GTC orders end.",
    "4754(b)(6)(A)(iii)",
)
PRIMARY_DECLARED = _reason(
    "primary_declared",
    Kind.ANNOUNCED,
    "Primary contingency: the close will be the last consolidated sale.",
    "4754(b)(7)",
)
SECONDARY_DECLARED = _reason(
    "secondary_declared", Kind.ANNOUNCED, "Secondary contingency: there will be no cross.", "4754(b)(8)"
)
CANCELLED_BY_CONTINGENCY = _reason(
    "cancelled_by_contingency", Kind.CANCELLED, "Cancelled {a:n}: the secondary contingency has no cross.", "4754(b)(8)"
)
HALT_IGNORED = _reason("halt_ignored", Kind.IGNORED, "No effect: {detail}", "4120")
DISRUPTION_IGNORED = _reason("disruption_ignored", Kind.IGNORED, "No effect: {detail}", "4754(b)")
