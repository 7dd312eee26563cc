"""What is not certain in the rules: each item that is second-hand, or a choice where no source settles it.

docs/reference/rules.md lists the same items in the same words, and a test keeps the two in step.
"""

from collections.abc import Iterable
from enum import Enum, StrEnum
from typing import TypeAlias


class Certainty(StrEnum):
    SECOND_HAND = "Second-hand"
    CHOICE = "A choice"


_SECOND_HAND, _CHOICE = Certainty


class Caveat(Enum):
    """One uncertain item, with the area of the rules that it belongs to."""

    ERROR_WINDOWS = (_SECOND_HAND, "Cancels", "From 2018 on, errors can be corrected until 15:58.")
    EITHER_REFERENCE = (_SECOND_HAND, "Late LOC", "From 2025 on, either reference price is enough to admit a late LOC.")
    ODD_LOT_CROSS = (
        _SECOND_HAND,
        "Official close",
        "An ETP's cross of less than a round lot gives way to its other sources.",
    )
    AFTER_THE_VWAP = (_SECOND_HAND, "Secondary", "The sources after the VWAP, and their order.")
    PRICE_IN_A_HALT = (
        _SECOND_HAND,
        "Stops",
        "While trading is stopped, every order counts as on-close, the anchor is the last sale, and IO orders count"
        " at their limits.",
    )
    PUTTING_OFF = (
        _SECOND_HAND,
        "Stops",
        "The test that puts a cross off by a minute: market orders left, or a move of over 5% and $0.50 in 15 seconds.",
    )
    PAUSE_EXTENSIONS = (
        _SECOND_HAND,
        "Collars",
        "From its second extension on, a pause reopens as soon as its price is inside the collars and no market "
        "orders are left.",
    )
    PAUSE_INTO_CLOSE = (
        _SECOND_HAND,
        "Collars",
        "Before 2025, a pause that is still in force at 15:50 ends in the LULD Closing Cross.",
    )
    HALT_COLLARS = (
        _SECOND_HAND,
        "Collars",
        "A halt's reference price, its collars, how they widen, and a cross five minutes after quoting begins.",
    )
    BOUNDED_CLOSE = (_SECOND_HAND, "Collars", "All of the bounded LULD close and the hybrid close, with their bounds.")
    DAY_ORDERS_AT_OPEN = (
        _SECOND_HAND,
        "Open",
        "Day orders count as on-open interest before 09:28, and as OIO orders after it.",
    )
    ATTRIBUTE_TABLE = (
        _SECOND_HAND,
        "Attributes",
        "Which attributes go with Non-Displayed, Midpoint Peg Post-Only, Supplemental and Market Maker Peg orders.",
    )
    ORDER_BEHAVIOUR = (
        _SECOND_HAND,
        "Attributes",
        "How Price to Comply, Price to Display, pegged and Supplemental orders behave. The Market Maker Peg's "
        "percentages are those of the most liquid stocks, and do not widen near the open and the close.",
    )
    RESERVE_REFILL = (
        _SECOND_HAND,
        "Reserve",
        "A reserve order shows a new slice when its display falls under a round lot, and the rest of the old slice "
        "keeps its place.",
    )
    NATIONAL_QUOTE = (_SECOND_HAND, "Round lots", "Odd lots add up to Nasdaq's part of the national quote.")
    PERMITTED_PRICE = (
        _SECOND_HAND,
        "Short sales",
        "A short sale works at the permitted price and follows a falling bid. The paragraph letters of 4763.",
    )
    EXTENDED_CLOSE = (
        _SECOND_HAND,
        "ETC",
        "Which orders join the Extended Trading Close, how they match, and what suspends it. The text of 4755 was "
        "not available.",
    )
    CLAUSE_NUMBERS = (
        _SECOND_HAND,
        "Clauses",
        "Clause numbers outside the passages that the filings print, such as 4120, 4701(k), 4703(a) to (h) and "
        "4756(a). Rule 4120 has since been renumbered, with reopening at 4120(b)(4).",
    )
    RANKING_REWORDED = (
        _SECOND_HAND,
        "Priority",
        "The fill ranking is the filings' own, but Nasdaq reworded it in 2023 and that version was not checked.",
    )

    STEP_B = (_CHOICE, "Price", "Step B counts the continuous book, as the rule did before 2017.")
    STEP_C = (_CHOICE, "Price", "The two cases in which shares left at a price count in step C.")
    ANCHORS = (
        _CHOICE,
        "Price",
        "With no two-sided quote, the anchor is the last Nasdaq sale, the previous close or the middle of the "
        "entered prices. An odd lot can be that sale, and a halt's reference price.",
    )
    THRESHOLD_ROUNDING = (_CHOICE, "Price", "The threshold rounds inward to a tick.")
    LATE_REJECTION = (_CHOICE, "Late LOC", "Every rule set lets a late order ask for rejection.")
    LATE_ROUNDING = (
        _CHOICE,
        "Late LOC",
        "A reference between ticks is rounded by the imbalance of the indicator that gave it.",
    )
    LATE_CHANGES = (
        _CHOICE,
        "Late LOC",
        "A price made more aggressive after the LOC cut-off is held to the same cap, where the rule set has late "
        "orders.",
    )
    IO_ALONE = (
        _CHOICE,
        "IO",
        "With nothing on its own side, an IO order stays a tick behind the other side, or behind the anchor if the "
        "book is empty. With no anchor it takes no part.",
    )
    IO_FOLLOWS_DEEMED = (_CHOICE, "IO", "An IO order follows a deemed order's deemed price.")
    HIDDEN_RANK = (_CHOICE, "Priority", "Hidden orders rank with reserve shares.")
    RESERVE = (
        _CHOICE,
        "Reserve",
        "A refill waits until the incoming order has finished. A display that was entered as less than a round lot is "
        "refilled when it is used up.",
    )
    GTC_DATE = (
        _CHOICE,
        "Rule sets",
        "The 2026 rules start on 13 March 2026, when Nasdaq's FIX specification dropped good-till-cancelled orders.",
    )
    LATER_SOURCES = (
        _CHOICE,
        "Official close",
        "After the last Nasdaq sale come the last consolidated sale and the previous close. Only sales before the "
        "scheduled close count.",
    )
    PAUSED_ETP = (_CHOICE, "Official close", "A paused ETP counts as halted.")
    AUXILIARY = (
        _CHOICE,
        "Auxiliary",
        "Under auxiliary procedures the $0.50 floor stays, a reference price comes from the first indicator at or "
        "after its usual time, and error corrections keep their window.",
    )
    PRIMARY = (
        _CHOICE,
        "Primary",
        "Every accepted on-close order is eligible, and IO orders stand at their limits. Indicators go on. A stock "
        "that is still halted has no cross. From 2025 on, the scenario is refused.",
    )
    SECONDARY = (
        _CHOICE,
        "Secondary",
        "On-close orders are cancelled, and indicators stop, when it is declared. It can replace the primary "
        "procedure, but not the reverse.",
    )
    NOTHING_TO_TRADE = (_CHOICE, "Stops", "With no shares to trade at all, a cross is called off rather than put off.")
    ORDERS_IN_A_HALT = (
        _CHOICE,
        "Stops",
        "Market and IOC orders wait for the cross and end with it. A halt replaces a pause.",
    )
    HALTS_NEAR_THE_CLOSE = (
        _CHOICE,
        "Stops",
        "A Halt Cross that is due at 16:00 runs before the close. Up to 2017, an earlier pause that is "
        "put off past the close counts as a halt. From 2025 on, the usual entry and cancel windows stay in force.",
    )
    COLLAR_DETAILS = (
        _CHOICE,
        "Collars",
        "A step is rounded to a cent before it is added. From the second extension the test is made once a second. "
        "Market orders left decide the side that widens, ahead of the price. With no reference a halt has no "
        "collars, and waits only for market orders. A resume announced less than five minutes ahead shortens the "
        "quoting period. Before 2025, a quoting period only sets the time of the cross.",
    )
    OPENING_CADENCE = (_CHOICE, "Open", "The cadence of the opening indicators up to 2019.")
    OPENING_TESTS = (_CHOICE, "Open", "The opening price tests of 2025 also apply in earlier rule sets.")
    HALTED_AT_OPEN = (
        _CHOICE,
        "Open",
        "If the stock is halted at the open, MOO and LOO orders join the Halt Cross and OIO orders are cancelled.",
    )
    BOTH_CROSSES = (_CHOICE, "Open", "An order flagged for both crosses waits off the book between them.")
    POST_ONLY = (
        _CHOICE,
        "Post-Only",
        "A Post-Only order trades with any hidden order that it crosses, whatever the fees. Nothing is deemed below"
        " $0.0001.",
    )
    OTHER_VENUES = (
        _CHOICE,
        "Other venues",
        "Their quote binds in market hours only. An adjusted order moves toward its limit when there is room, but "
        "does not give way when another venue locks it. A level opened by an ISO stays open until that quote "
        "changes.",
    )
    PEGS = (
        _CHOICE,
        "Pegs",
        "Pegs ignore other pegs. With no quote, a new one is rejected and a resting one stays where it is. They do "
        "not move while trading is stopped, and a market peg entered then counts at its limit. A flagged peg keeps "
        "its entry price until its cross.",
    )
    ROUND_LOTS = (
        _CHOICE,
        "Round lots",
        "A round lot goes by the previous close. A cross's own quote counts odd lots. The other venues' quote is "
        "always a round lot.",
    )
    SHORTS_IN_A_CROSS = (
        _CHOICE,
        "Short sales",
        "All of a short sale's treatment in a cross: the permitted price, the midpoint of a one-cent spread (from "
        "$1.00 up), a held MOC ranking as a LOC, and the bid in a halt. A held order keeps its time.",
    )
    SHORTS_ON_THE_BOOK = (
        _CHOICE,
        "Short sales",
        "On the book, a move takes a new time. The reserve of a displayed order shares its freedom. One posted in a"
        " halt is not displayed until trading resumes.",
    )
    SHORT_TEST_START = (
        _CHOICE,
        "Short sales",
        "An odd lot or a cross can start the price test. An order whose own trade starts it is tested from its next"
        " trade.",
    )
    ETC_SUSPENSION = (
        _CHOICE,
        "ETC",
        "A sale or quote suspends matching at more than 0.5% and $0.01 from the close, and so does a halt. Hidden "
        "orders count on Nasdaq's book.",
    )
    ETC_ORDERS = (
        _CHOICE,
        "ETC",
        "A LOC joins by the limit that its sender gave, in its order of time, and ends if a new limit misses the "
        "close. An IOC order does not wait, and a short sale waits while the price test bars it.",
    )
    ETC_DAYS = (
        _CHOICE,
        "ETC",
        "It also follows a LULD or hybrid close, and an ETP's odd-lot cross. Its indicator nets the two sides, and "
        "starts once an order has joined.",
    )
    PROTOCOL = (
        _CHOICE,
        "Protocol",
        "An order that names no protocol uses the first of RASH, FIX, QIX, OUCH and FLITE that allows it.",
    )

    def __init__(self, certainty: Certainty, area: str, text: str) -> None:
        self.certainty, self.area, self.text = certainty, area, text


Caveats: TypeAlias = tuple[Caveat, ...]

# Caveats that are not listed here apply to every rule set.
_ONLY_UNDER = {
    Caveat.ERROR_WINDOWS: ("2018", "2019", "2025", "2026"),
    Caveat.EITHER_REFERENCE: ("2025", "2026"),
    Caveat.RANKING_REWORDED: ("2025", "2026"),
    Caveat.BOUNDED_CLOSE: ("2025", "2026"),
    Caveat.PAUSE_INTO_CLOSE: ("2018", "2019"),
    Caveat.OPENING_TESTS: ("2016", "2017", "2018", "2019"),
    Caveat.OPENING_CADENCE: ("2016", "2017", "2018", "2019"),
}


def under(rules: str, caveats: Iterable[Caveat]) -> Caveats:
    """Keep the caveats that apply to a rule set, without repeats."""
    return tuple(each for each in dict.fromkeys(caveats) if rules in _ONLY_UNDER.get(each, (rules,)))
