"""Reading a figure from the journal, in the words in which a lesson shows it."""

from weakref import WeakKeyDictionary

from msgspec.structs import replace

from crosslens.core.exchange.auction.pricing import PricingStep
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.glossary import STEP_RULES
from crosslens.core.exchange.journal import record as columns
from crosslens.core.exchange.journal.journal import Journal, OrderState
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.indicator import ImbalanceSide
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price, dollars, midpoint
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.procedures.official_close import Tape
from crosslens.core.exchange.rules.late import late_cap
from crosslens.core.teaching.lessons.moment import Moment

MINE = "mine"
ABSENT = "none"

_replays: WeakKeyDictionary[Journal, dict[tuple[str, str], Journal]] = WeakKeyDictionary()


def replayed(journal: Journal, rules: str = "", without: str = "") -> Journal:
    """The same day under another rule set, or without one order. `mine` stands for all the user's own."""
    known = _replays.setdefault(journal, {})
    if (rules, without) not in known:
        scenario = journal.scenario
        if without == MINE:
            dropped = scenario.own_order_ids()
        else:
            dropped = {journal.order(find_order(journal, without)).id} if without else set()
        known[rules, without] = play(replace(scenario.without_order(*dropped), rules=rules or scenario.rules))
    return known[rules, without]


def money(price: Price | None) -> str:
    return ABSENT if price is None else dollars(price)


def official_close(journal: Journal) -> Price | None:
    return journal.record.official_close.price if journal.record.official_close else None


def find_order(journal: Journal, order_id: str) -> int:
    if (event := journal.find_order(order_id)) is None:
        raise InputError(f"no order has the id {quoted(order_id)}.")
    return event


def final_state(moment: Moment, event: int) -> OrderState:
    return moment.journal.order_state(event)


def working_price(moment: Moment, event: int) -> str:
    snapshot = Moment(moment.journal, max(moment.at, moment.journal.order(event).at)).snapshot
    return money(snapshot.order_state(event).price)


def entry_sentence(moment: Moment, event: int) -> str:
    return moment.journal.entry(int(moment.journal.order_rows(event)[0])).text


def outcome(moment: Moment, event: int) -> str:
    state = final_state(moment, event)
    return f"Filled {state.filled:,}. {state.text}" if 0 < state.filled < state.order.shares else state.text


def reply(moment: Moment, event: int) -> str:
    journal, order_id = moment.journal, moment.journal.order(event).id
    for row in reversed(range(journal.log_count(moment.at))):
        index = int(journal.record.log[row, columns.EVENT])
        request = journal.scenario.events[index] if index != columns.NO_EVENT else None
        asked_now = isinstance(request, Cancel | Modify) and request.id == order_id
        if asked_now or (
            index == event and _has_request_at(journal, order_id, int(journal.record.log[row, columns.AT]))
        ):
            return journal.entry(row).text
    return "No cancel or change has been asked for."


def _has_request_at(journal: Journal, order_id: str, time: Time) -> bool:
    """A request that is granted is logged under the order itself."""
    scenario = journal.scenario
    events = scenario.events[scenario.count_until(time - 1) : scenario.count_until(time)]
    return any(isinstance(event, Cancel | Modify) and event.id == order_id for event in events)


def imbalance(moment: Moment) -> str | None:
    indicator = moment.snapshot.indicator
    if indicator is None or indicator.side not in (ImbalanceSide.BUY, ImbalanceSide.SELL):
        return None
    return f"{indicator.imbalance:,} to {indicator.side}"


def step_rule(_moment: Moment, step: str) -> str:
    if step.upper() not in STEP_RULES:
        raise InputError(f"{quoted(step)} is not a step. Use A, B, C, D or E.")
    return STEP_RULES[PricingStep(step.upper())]


def kept_prices(moment: Moment, step: str) -> str:
    if step.upper() not in ("A", "B", "C", "D"):
        raise InputError(f"{quoted(step)} is not a step. Use A, B, C or D.")
    near = moment.snapshot.auction_book.near
    kept = [each for each in (near.before_threshold or near).trace if each.step <= step.upper()][-1]
    low, high = dollars(kept.low), dollars(kept.high)
    if kept.low == MIN_PRICE:
        return "every price" if kept.high == MAX_PRICE else f"every price up to {high}"
    return low if low == high else f"every price from {low} up" if kept.high == MAX_PRICE else f"{low} to {high}"


def unbounded(moment: Moment) -> str:
    near = moment.snapshot.auction_book.near
    return money((near.before_threshold or near).price)


def impact(moment: Moment) -> str:
    before, after = official_close(replayed(moment.journal, without=MINE)), official_close(moment.journal)
    if before == after:
        return f"left the close at {money(after)}"
    return f"moved the close from {money(before)} to {money(after)}"


def late_loc_cap(moment: Moment, word: str) -> str:
    side = next((side for side in SIDES if side.word == word.lower()), None)
    if side is None:
        raise InputError(f"{quoted(word)} is not a side. Use buy or sell.")
    cap = late_cap(side, moment.snapshot.state.references, None)
    return money(cap[0] if cap else None)


def quote_midpoint(moment: Moment) -> str:
    bid, ask = moment.snapshot.auction_book.bid, moment.snapshot.auction_book.ask
    return money(midpoint(bid, ask) if bid and ask else None)


def band(moment: Moment) -> str:
    return _range(moment.snapshot.auction_book.band)


def collars(moment: Moment) -> str:
    return _range(moment.snapshot.auction_book.parameters.collars)


def _range(prices: tuple[Price, Price] | None) -> str:
    return f"{dollars(prices[0])} to {dollars(prices[1])}" if prices else "any price"


def last_sale(moment: Moment) -> str:
    """The closing print is left out, so that the two can be compared."""
    close = moment.journal.record.official_close
    trades = moment.journal.trades_until(min(moment.at, close.at - 1) if close else moment.at)
    tape = Tape(moment.journal.settings, trades, moment.journal.schedule.round_lot, moment.journal.record.crosses)
    trades = trades[tape.are_sales(trades)]
    return money(int(trades[-1, columns.TRADE_PRICE]) if len(trades) else None)


def source(moment: Moment) -> str | None:
    close = moment.journal.record.official_close
    return close.source.label if close else None


def basis(moment: Moment) -> str | None:
    close = moment.journal.record.official_close
    return close.fallbacks[-1].text if close else None
