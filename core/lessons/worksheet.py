"""A scenario as a worksheet: its book, its questions and their answers."""

from dataclasses import dataclass

from msgspec.structs import replace

from crosslens.core.exchange import play
from crosslens.core.explain.why import Explanation, explain
from crosslens.core.journal.journal import Journal, OrderState
from crosslens.core.journal.snapshot import Snapshot
from crosslens.core.lessons.pages import page, with_suggested_orders
from crosslens.core.model.lesson import Ask, Step
from crosslens.core.model.orders import SIGN
from crosslens.core.model.prices import dollars
from crosslens.core.model.times import Time, format_time, short_time

MOST_ORDERS = 20
_PREDICTIONS = (Ask.PRICE, Ask.SHARES, Ask.FILLS)
_STOCK_QUESTIONS = ((Ask.PRICE, "What is the price?"), (Ask.SHARES, "How many shares cross?"))


@dataclass(frozen=True)
class Worksheet:
    """`before` is the moment of the book on the sheet, and `after` that of the answer."""

    title: str
    setting: str
    book_heading: str
    book: list[tuple[str, ...]]
    questions: list[tuple[str, str]]
    explanation: Explanation
    before: Snapshot
    after: Snapshot


def worksheet(journal: Journal, at: Time | None = None) -> Worksheet:
    """A lesson's own predictions, at their own time. Any other scenario is asked for its price and shares, at `at`."""
    scenario = with_suggested_orders(journal.scenario)
    if not any(step.ask in _PREDICTIONS for step in scenario.steps):
        last = journal.record.crosses[-1].at - 1
        asked_at = last if at is None else min(at, last)
        scenario = replace(scenario, steps=tuple(Step(text, at=asked_at, ask=ask) for ask, text in _STOCK_QUESTIONS))
    journal = Journal(scenario, journal.record) if scenario.events is journal.scenario.events else play(scenario)
    pages = [page(journal, index) for index, step in enumerate(scenario.steps) if step.ask in _PREDICTIONS]
    before, after = (
        Snapshot(journal, max(each.at for each in pages if each.reveal_at == pages[0].reveal_at)),
        Snapshot(journal, pages[0].reveal_at),
    )
    states = [state for state in map(before.order_state, before.entered_orders().tolist()) if state.left]
    heading = (
        "The book just before the cross" if before.time == after.time - 1 else f"The book at {short_time(before.time)}"
    )
    if len(states) > MOST_ORDERS:
        heading += f": the {MOST_ORDERS} largest of {len(states):,} open orders"
        states = sorted(states, key=lambda state: -state.left)[:MOST_ORDERS]
    states.sort(key=lambda state: (state.order.side, SIGN[state.order.side] * (state.limit or state.order.limit)))
    later = scenario.count_until(after.time - 1) - scenario.count_until(before.time)
    setting = f"{scenario.symbol}, under the {scenario.rules} rules. Previous close {dollars(scenario.previous_close)}."
    setting += f" The book is simulated{', and more happens before the cross' if later else ''}."
    questions = [(each.text, each.answer) for each in pages]
    return Worksheet(
        scenario.title, setting, heading, [_row(state) for state in states], questions, explain(after), before, after
    )


def _row(state: OrderState) -> tuple[str, ...]:
    order = state.order
    shown = "" if order.display is None else f", shows {order.display:,}" if order.display else ", hidden"
    limit = dollars(state.limit) if state.limit else "any"
    return format_time(order.at)[:8], order.id, order.side.word, f"{order.type}{shown}", f"{state.left:,}", limit
