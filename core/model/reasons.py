"""Why each thing happened. The journal stores a reason's code and two numbers; the sentence is made when shown.

A template may use `a` and `b` with the formats `n` (a count), `s` (shares), `p` (a price) and `t` (a time), `detail`,
and for an order `order`, `type`, `limit` and `price` (its working price). For a fill, `a` is the shares and
`b` the price.
"""

from dataclasses import dataclass

from crosslens.core.model.numbers import counted
from crosslens.core.model.orders import CONTINUOUS_TYPES, CrossFlag, Order, OrderType, real_price
from crosslens.core.model.outcomes import CrossKind, Tier
from crosslens.core.model.prices import Price, dollars
from crosslens.core.model.times import short_time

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
}
_FLAG_CLAUSES = {CrossFlag.OPEN: "4702(b)(9)(B)", CrossFlag.CLOSE: "4702(b)(12)(B)", CrossFlag.BOTH: "4702(b)(9)(B)"}


class _Figure(int):
    def __format__(self, spec: str) -> str:
        value = int(self)
        if spec == "s":
            return counted(value, "share")
        return dollars(real_price(value)) if spec == "p" else short_time(value) if spec == "t" else f"{value:,}"


@dataclass(frozen=True, slots=True)
class Reason:
    code: int
    template: str
    clause: str

    def sentence(self, order: Order | None, price: Price = 0, a: int = 0, b: int = 0, detail: str = "") -> str:
        about = {"order": order, "type": order.type, "limit": dollars(order.price)} if order else {}
        working = dollars(real_price(price))
        return self.template.format(a=_Figure(a), b=_Figure(b), detail=detail, price=working, **about)

    def rule(self, order: Order | None) -> str:
        flag = order.attributes.cross if order and order.type in CONTINUOUS_TYPES else None
        return self.clause or (_FLAG_CLAUSES[flag] if flag else TYPE_CLAUSES[order.type if order else OrderType.LIMIT])


BY_CODE: list[Reason] = []


def _reason(template: str, clause: str = OF_TYPE) -> Reason:
    BY_CODE.append(Reason(len(BY_CODE), template, clause))
    return BY_CODE[-1]


# Entry
ACCEPTED = _reason("Accepted: {order}.")
ACCEPTED_FOR_CROSS = _reason("Accepted: {order} waits for the cross at {a:t}.")
ACCEPTED_LATE = _reason("Accepted late at its own limit: {order} is within the cap of {a:p}.")
REPRICED_LATE = _reason("Re-priced from {b:p} to {price}: a late order may be no more aggressive than {detail}.")
IO_AT_LIMIT = _reason("Accepted: {order} works at its limit, and will never be priced ahead of the {detail}.")
IO_REPRICED = _reason("Accepted and re-priced: {order} works at {price} for now, as it follows the {detail}.")
IO_REPRICED_ALONE = _reason(
    "Accepted and re-priced: {order} works at {price} for now. With no {detail} to follow, it stays a tick behind "
    "the other side or the last price."
)
IO_UNPRICED = _reason("Accepted: {order} takes no part until there is a quote or a sale to price it from.")
IO_IN_PAUSE = _reason("Accepted: {order} stands at its own limit while trading is stopped.", "4754(b)(6)(C)")
IO_IN_HALT = _reason(IO_IN_PAUSE.template, "4754(b)(7)")
IO_CAP_MOVED = _reason("{detail} than {a:p}, following the book.", "4702(b)(13)")
HELD_FOR_OPEN = _reason("Accepted: {order} stays off the book and counts as on-open interest.", "4752(a)")
HELD_AS_OIO = _reason(
    "Accepted: {order} came at or after {a:t}, so it counts as an OIO order until the open.", "4752(a)"
)
HELD_OVERNIGHT = _reason("Held off the book: it trades in market hours only.", "4703(a)")
FLAG_AS_LOC = _reason("Accepted: {order} is flagged for the close, and waits off the book for it.", "4702(b)(12)(B)")
FLAG_AS_LOO = _reason("Accepted: {order} is flagged for the open, and waits off the book for it.", "4702(b)(9)(B)")
FLAG_AS_IO = _reason("Accepted as an IO order, as it was flagged at or after {a:t}. {detail}", "4702(b)(12)(B)")
FLAG_AS_OIO = _reason("Accepted as an OIO order, as it was flagged at or after {a:t}. {detail}", "4702(b)(9)(B)")
CLOSE_FLAG_IGNORED = _reason("Accepted without its flag: the Closing Cross is over.", "4702(b)(12)(B)")
OPEN_FLAG_IGNORED = _reason("Accepted without its flag: the Opening Cross is over.", "4702(b)(9)(B)")
SUPPLEMENTAL_HELD = _reason("Accepted: {order} waits unseen for routable orders, and joins no cross.", "4702(b)(6)")

# Rejections
OUTSIDE_HOURS = _reason("Rejected: Nasdaq takes orders from {a:t} until {b:t}.", "4756(a)")
OFF_TICK = _reason("Rejected: {a:p} is not a whole cent, which a price of $1.00 or more must be.", "4701(k)")
ENTRY_ENDED = _reason("Rejected: {type} entry ended at {a:t}. {detail}")
NO_REFERENCE = _reason(
    "Rejected: from {a:t} it needs a reference price with paired shares, and there is none. {detail}"
)
LATE_TOO_AGGRESSIVE = _reason("Rejected as it asked: {b:p} is past {detail}, and it may not be re-priced.")
DAY_OVER = _reason("Rejected: the market has closed, and a day order cannot trade after hours.", "4703(a)")
WRONG_ATTRIBUTE = _reason("Rejected: {detail}", "4702(b)")
NO_PEG_PRICE = _reason("Rejected: there is no quote to peg it to.", "4703(d)")
FLAG_TOO_LATE_CLOSE = _reason("Rejected: {detail}", "4702(b)(12)(B)")
FLAG_TOO_LATE_OPEN = _reason("Rejected: {detail}", "4702(b)(9)(B)")
FLAG_NOT_FOR_TYPE = _reason("Rejected: a {detail} order cannot join the close and then trade on.", "4702(b)(12)(B)")
PAUSED_NO_ENTRY = _reason(
    "Rejected: no MOC or LOC orders in this pause. IO and limit orders are taken.", "4754(b)(6)(C)"
)
PAUSED_NO_MARKET_PEG = _reason("Rejected: no market pegs from {a:t} while the close is put off.", "4754(b)(6)(C)")
NO_CROSS_TODAY = _reason("Rejected: the secondary contingency is in force, so there will be no cross.", "4754(b)(8)")

# The continuous book
TRADED = _reason("Traded {a:n} at {b:p} on arrival.", "4757(a)(1)")
TRADED_RESTING = _reason("Traded {a:n} at {b:p} with an incoming order.", "4757(a)(1)")
TRADED_SUPPLEMENTAL = _reason("Traded {a:n} at {b:p} as supplemental interest.", "4757(a)(1)(D)")
REFILLED = _reason("Shows another {a:n} from its reserve, with a new time.", "4703(h)")
NOT_IMMEDIATE = _reason("Cancelled {a:n}: nothing more could trade at once, and it does not rest.", "4703(a)")
NO_ROOM = _reason("Cancelled {a:n}: there is no price at which it could rest.", "4702(b)")
COMPLIED = _reason("Ranked at {price} and shown at {a:p}, so as not to lock another venue's quote.", "4702(b)(1)")
DISPLAY_ADJUSTED = _reason("Re-priced to {price}, so as not to lock another venue's quote.", "4702(b)(2)")
HIDDEN_ADJUSTED = _reason("Ranked at {price}, so as not to cross another venue's quote.", "4702(b)(3)")
POSTED_AWAY = _reason("Re-priced to {price}: a Post-Only order may not lock the displayed {a:p}.", "4702(b)(4)")
PEGGED = _reason("Pegged at {price}.", "4703(d)")
PEG_UNPRICED = _reason("Counts as a market order: there is no quote to follow while trading is stopped.", "4703(d)")
BACK_AT_LIMIT = _reason("Back at its limit of {price}: the other venues' quote has moved away.", "4702(b)(1)")
DEEMED = _reason("Deemed at {price} for any cross: a Post-Only order reaches its hidden {a:p}.", "4754(b)(3)(B)")
UNDEEMED = _reason("Counts at {price} again: no Post-Only order locks it.", "4754(b)(3)(B)")
JOINED_BOOK = _reason("Joins the continuous book, with {a:s} left.", "4703(l)")
NOW_LOC = _reason("Now waits for the Closing Cross, with {a:s} left.", "4702(b)(9)(B)")
JOINS_HALT_CROSS = _reason("Waits for the Halt Cross, as the stock is halted at the open.", "4753(b)")
DAY_EXPIRED = _reason("Cancelled {a:n}: a day order ends at the close.", "4703(a)")
SYSTEM_CLOSED = _reason("Cancelled {a:n}: after-hours trading has ended.", "4703(a)")

# Cancels and changes
CANCELLED = _reason("Cancelled {a:n} on request.")
CANCELLED_AS_ERROR = _reason("Cancelled {a:n} to correct a legitimate error.")
REDUCED = _reason("Reduced to {a:s}. It keeps its place in time.")
MODIFIED = _reason("Changed to {a:s}{detail}. It goes to the back in time.")
UNCHANGED = _reason("No effect: it already has that size and price.")
UNKNOWN_ORDER = _reason("Refused: no order with this id has been entered.", "4756(a)")
NOT_OPEN = _reason("Refused: the order is already {detail}.", "4756(a)")
ERRORS_ONLY = _reason("Refused: cancels and changes ended at {a:t}. A legitimate error may be corrected until {b:t}.")
CHANGES_ENDED = _reason("Refused: from {a:t} the order cannot be cancelled or changed, even to correct an error.")
CANCEL_ONLY = _reason("Refused: from {a:t} these rules let a LOC be cancelled to correct an error, but not changed.")
FROZEN = _reason("Refused: on-close orders are frozen in this pause. An IO order may only grow.", "4754(b)(6)(C)")
BAD_CHANGE = _reason("Refused: {detail}")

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


def _for_each_cross(template: str) -> dict[CrossKind, Reason]:
    clauses = _PRIORITY_CLAUSES | {CrossKind.CLOSE: "4754(b)(3)(E)"}
    return {kind: _reason(template, clauses[kind]) for kind in CrossKind}


FILLED_IN_CROSS = {
    kind: [
        _reason(f"Filled {{a:n}} at {{b:p}} in the {kind.label}: {_TIER_WORDS[tier]}.", tier_clause(kind, tier))
        for tier in Tier
    ]
    for kind in CrossKind
}
PRICE_MISSED = _for_each_cross("Cancelled {a:n}: the cross was at {b:p}, and it would only trade at {price} or better.")
QUEUE_MISSED = _for_each_cross("Cancelled {a:n}: the other side ran out at {b:p} before these shares' turn.")
NOTHING_CROSSED = _for_each_cross("Cancelled {a:n}: there was no cross.")
IO_NOT_NEEDED = _reason("Cancelled {a:n}: IO orders make up only the lighter side of this cross.", "4754(b)(7)(C)")
IO_NEVER_PRICED = _reason("Cancelled {a:n}: there was no quote or sale to price it from, so it took no part.")
CROSSED = {kind: _reason(f"{kind.label}: {{a:s}} at {{b:p}}.", price_clause(kind)) for kind in CrossKind}
NOT_CROSSED = {kind: _reason(f"No {kind.label}: {{detail}}", price_clause(kind)) for kind in CrossKind}
OPEN_FAILED_TESTS = _reason("No Opening Cross: {detail}", "4752(d)(2)(F)")
CANCELLED_BY_TESTS = _reason("Cancelled {a:n}: the opening price failed its tests.", "4752(d)(2)(F)")
LULD_TIME_RAN_OUT = _reason("No LULD Closing Cross: {detail}", "4754(b)(6)(A)(iii)")
CROSS_DISRUPTED = _reason("No Closing Cross: {detail}", "4754(b)(8)")
CANNOT_LIVE_ON = _reason("Cancelled {a:n}: a {detail} order cannot trade on after its cross.", "4703(l)")

# The day's procedures
REFERENCE_SET = _reason("A reference price for capping late LOC orders is set: {a:p}.", "4754(a)(9)")
OPENING_REFERENCE_SET = _reason(
    "Late LOO orders will be held to this {a:p} reference, or the previous close.", "4752(a)"
)
NEWSWIRE = _reason("Newswire snapshot: {detail} imbalance of {a:n} at {b:p}.", "4754(a)(8)")
NEWSWIRE_UNPRICED = _reason("Newswire snapshot: {detail} imbalance of {a:n}, with no reference price.", "4754(a)(8)")
OFFICIAL_CLOSE = _reason("The official close is {a:p}, from {detail}.", "4754(b)(4)")
NO_OFFICIAL_CLOSE = _reason("There is no official close today.", "4754(b)(4)")
# The same two, for the procedures that have a clause of their own for the close.
CLOSE_UNDER = {
    clause: (_reason(OFFICIAL_CLOSE.template, clause), _reason(NO_OFFICIAL_CLOSE.template, clause))
    for clause in ("4754(b)(6)(A)", "4754(b)(7)", "4754(b)(7)(A)", "4754(b)(8)")
}
LAST_SALE_SENT = _reason("The official close, {a:p}, replaces {b:p} as the consolidated last sale.", "4754(b)(4)")
AFTER_HOURS = _reason("After-hours trading starts.", "4754(b)")
STILL_STOPPED = _reason("Trading stays stopped after hours, until its Halt Cross.", "4753(b)")
AFTER_HOURS_DELAYED = _reason("After-hours trading waits until the disruption is resolved at {a:t}.", "4754(b)(7)(E)")
AWAY_TRADE = _reason("Another venue traded {a:n} at {b:p}.", "4754(b)(4)")
AWAY_QUOTE = _reason("The other venues quote {detail}.", "4702(b)(1)")
HALTED = _reason("Trading is halted. Orders collect without matching.", "4120(a)")
PAUSED = _reason("Trading is paused at the {detail} price band, until {a:t}.", "4120(a)(12)")
PAUSED_INTO_CLOSE = _reason("Trading stays stopped into the close: the {detail} is due at {a:t}.", "4754(b)(6)(A)")
HALTED_INTO_CLOSE = _reason("Trading stays stopped into the close: the {detail} is due at {a:t}.", "4754(b)(7)")
STOPPED_IN_DISRUPTION = _reason("Trading stays stopped until the close, which the contingency will set.", "4754(b)")
HALT_PUT_OFF = _reason("The Halt Cross is put off until {a:t}: {detail}", "4120(c)(7)(C)")
CLOSE_PUT_OFF = _reason("The LULD Closing Cross is put off until {a:t}: {detail}", "4754(b)(6)(A)(iii)")
REOPENED = _reason("Trading resumes. Orders that are left go on to the book.", "4753(b)")
REOPENED_UNCROSSED = _reason("Trading resumes. The orders that collected join the book in time order.", "4753(c)")
PURGED = _reason("Cancelled {a:n}: there was no cross by {b:t}, so all but GTC orders end.", "4754(b)(6)(A)(iii)")
PRIMARY_DECLARED = _reason("Primary contingency: the close will be the last consolidated sale.", "4754(b)(7)")
SECONDARY_DECLARED = _reason("Secondary contingency: there will be no cross.", "4754(b)(8)")
CANCELLED_BY_CONTINGENCY = _reason("Cancelled {a:n}: the secondary contingency has no cross.", "4754(b)(8)")
STOP_IGNORED = _reason("No effect: {detail}", "4120")
DISRUPTION_IGNORED = _reason("No effect: {detail}", "4754(b)")
