"""Every figure that a lesson's text can name."""

from collections.abc import Callable
from dataclasses import dataclass

from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.core.exchange.model.prices import Price, parse_price
from crosslens.core.exchange.model.times import short_time
from crosslens.core.teaching.lessons import readings
from crosslens.core.teaching.lessons.moment import Moment
from crosslens.core.teaching.lessons.readings import ABSENT, MINE, money, official_close


@dataclass(frozen=True)
class Figure:
    """`takes` names its argument. `telling` marks what comes of the cross, which a question should keep back."""

    meaning: str
    read: Callable[[Moment, str], str]
    takes: str = ""
    telling: bool = False


def _result(meaning: str, read: Callable[[Moment], str | None]) -> Figure:
    return Figure(meaning, lambda moment, _: read(moment) or ABSENT, telling=True)


def _fact(meaning: str, read: Callable[[Moment], str]) -> Figure:
    return Figure(meaning, lambda moment, _: read(moment))


def _published(meaning: str, field: str, show: Callable[[int], str] = money) -> Figure:
    def read(moment: Moment) -> str | None:
        value = getattr(moment.snapshot.indicator, field, None)
        return None if value is None else show(value)

    return _result(meaning, read)


def _rule_time(meaning: str, field: str) -> Figure:
    return _fact(meaning, lambda moment: short_time(getattr(moment.journal.schedule.close, field)))


def _at_price(meaning: str, read: Callable[[Moment, Price], int], *, telling: bool = False) -> Figure:
    def read_at(moment: Moment, word: str) -> str:
        price = official_close(moment.journal) if word.lower() == "close" else parse_price(word)
        return ABSENT if price is None else f"{read(moment, price):,}"

    return Figure(meaning, read_at, "PRICE", telling)


def _of_order(meaning: str, read: Callable[[Moment, int], str], unentered: str, *, telling: bool = False) -> Figure:
    """`unentered` stands in while the learner has no order."""

    def read_order(moment: Moment, name: str) -> str:
        if name != MINE:
            return read(moment, readings.find_order(moment.journal, name))
        event = moment.journal.find_order(moment.mine) if moment.mine else None
        return unentered if event is None else read(moment, event)

    return Figure(meaning, read_order, "ID", telling)


CATALOGUE = {
    "close": _result("The official close", lambda m: money(official_close(m.journal))),
    "source": _result("Where the official close came from, such as: the cross", readings.source),
    "basis": _result("A sentence on how that source gave the close", readings.basis),
    "cross": _fact(
        "The name of the next cross, or of the one just run", lambda m: m.cross.kind.label if m.cross else ABSENT
    ),
    "cross_time": _fact("When that cross runs", lambda m: short_time(m.cross.at) if m.cross else ABSENT),
    "cross_price": _result("Its price", lambda m: money(m.cross.price) if m.cross else None),
    "shares": _result("The shares that trade in it", lambda m: f"{m.cross.shares:,}" if m.cross else None),
    "step": _result("The step, A to E, that decides its price", lambda m: m.cross.decided_by if m.cross else None),
    "impact": _result("What the user's orders did, such as: moved the close from $10.02 to $10.05", readings.impact),
    "paired": _published("The paired shares in the last indicator", "paired", "{:,}".format),
    "imbalance": _result("Its imbalance, such as: 1,000 to buy", readings.imbalance),
    "reference": _published("Its reference price", "reference"),
    "near": _published("Its near price", "near"),
    "far": _published("Its far price", "far"),
    "bid": _fact("Nasdaq's best displayed bid", lambda m: money(m.snapshot.auction_book.bid)),
    "ask": _fact("Nasdaq's best displayed offer", lambda m: money(m.snapshot.auction_book.ask)),
    "midpoint": _fact("Halfway between the two", readings.quote_midpoint),
    "last_sale": _fact("The last sale on any venue, before the close", readings.last_sale),
    "previous_close": _fact("The previous close", lambda m: money(m.journal.scenario.previous_close)),
    "band": _fact("The range to which the cross is held, such as: $9.00 to $11.10", readings.band),
    "collars": _fact("The auction collars of a pause or halt, such as: $19.00 to $22.00", readings.collars),
    "unbounded": _result("The price that the book would give without that range", readings.unbounded),
    "rule": Figure("The course's wording of step A, B, C, D or E", readings.step_rule, "STEP"),
    "kept": Figure("The prices left after step A, B, C or D", readings.kept_prices, "STEP", telling=True),
    "demand": _at_price(
        "Shares willing to buy at a price, or at: close",
        lambda m, p: m.snapshot.auction_book.interest.curves[BUY].willing(p),
    ),
    "supply": _at_price(
        "Shares willing to sell there", lambda m, p: m.snapshot.auction_book.interest.curves[SELL].willing(p)
    ),
    "tradable": _at_price(
        "Shares that could trade there", lambda m, p: m.snapshot.auction_book.interest.paired(p), telling=True
    ),
    "unmatched": _at_price(
        "The imbalance there, as step B counts it", lambda m, p: m.snapshot.auction_book.interest.imbalance(p)[0]
    ),
    "order": _of_order(
        "An order as it was sent. The id mine is the learner's order", lambda m, e: str(m.journal.order(e)), "none yet"
    ),
    "size": _of_order("Its shares", lambda m, e: f"{m.journal.order(e).shares:,}", "0"),
    "limit": _of_order("Its limit as sent", lambda m, e: money(m.journal.order(e).price), ABSENT),
    "price": _of_order("The price at which it works", readings.working_price, ABSENT),
    "entry": _of_order(
        "The exchange's sentence when it arrived", readings.entry_sentence, "No order has been entered."
    ),
    "reply": _of_order(
        "The exchange's sentence on the last cancel or change of it", readings.reply, "No order has been entered."
    ),
    "filled": _of_order(
        "Its shares filled by the end", lambda m, e: f"{readings.final_state(m, e).filled:,}", "0", telling=True
    ),
    "unfilled": _of_order(
        "Its shares not filled by the end",
        lambda m, e: f"{max(m.journal.order(e).shares - readings.final_state(m, e).filled, 0):,}",
        "0",
        telling=True,
    ),
    "outcome": _of_order("A sentence on how it ended", readings.outcome, "No order has been entered.", telling=True),
    "rules": _fact("The name of the rule set", lambda m: m.journal.scenario.rules),
    "close_time": _rule_time("When the market closes", "cross_at"),
    "moc_ends": _rule_time("When MOC entry ends", "market_ends"),
    "loc_ends": _rule_time("When ordinary LOC entry ends", "limit_ends"),
    "late_loc_ends": _rule_time("When late LOC entry ends", "late_ends"),
    "io_ends": _rule_time("When IO entry ends", "io_ends"),
    "cancel_ends": _rule_time("When free cancels end", "cancel_ends"),
    "error_ends": _rule_time("When error corrections end", "error_ends"),
    "indicator_starts": _rule_time("When the first indicator is published", "indicators_from"),
    "full_indicator_starts": _rule_time("When near and far prices are first published", "full_from"),
    "late_cap": Figure("The most aggressive price for a late LOC to buy or to sell", readings.late_loc_cap, "SIDE"),
}
