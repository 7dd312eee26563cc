"""What stands beside a step's text: the nearest thing on a page to the part of the window that the step points at."""

from collections.abc import Iterator, Set
from typing import NamedTuple
from xml.etree.ElementTree import Element

from crosslens.core.exchange.auction.pricing import PricingStep
from crosslens.core.exchange.explain.book_view import entered_prices, levels_at
from crosslens.core.exchange.explain.caveats import MARK, footnotes, with_mark
from crosslens.core.exchange.explain.why import StepResult
from crosslens.core.exchange.model.certainty import Caveats
from crosslens.core.exchange.model.indicator import ImbalanceSide
from crosslens.core.exchange.model.lesson import Ask, Part, Show, Term
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.views.view import View
from crosslens.core.files.reports.markup import table, tag
from crosslens.core.teaching.lessons.givens import MOST_ORDERS
from crosslens.core.teaching.lessons.worksheet import Book, Passage
from crosslens.core.teaching.takehome.charts import curves_chart, history_chart

_LOG_LINES = 6
_LADDER_ROWS = 12


def for_a_question(passage: Passage) -> list[Element | None]:
    """Return what a learner who has yet to answer may see, which is all that the answer follows from."""
    page, givens = passage.page, passage.givens
    if page.show is Show.TEXT:
        return []
    if page.highlight is Part.TIMELINE and not passage.prediction:
        return [_cut_offs(passage.before)]
    if not page.needs_the_book:
        return []
    return [
        tag("p.givens", " ".join(givens.notes)) if givens.notes else None,
        curves_chart(passage.before, page.terms) if givens.is_auction else None,
        book_table(passage.book) if givens.needs_orders else None,
        *(table(each.caption, each.header, (("", row) for row in each.rows), 1) for each in givens.tables),
    ]


def in_full(passage: Passage) -> list[Element | None]:
    """Return what a teaching step shows, or a question once it is answered."""
    page, view = passage.page, passage.after
    if page.show is Show.TEXT:
        return []
    if page.show is Show.BOOK and not passage.prediction:
        return [book_table(passage.book)]
    chart = curves_chart(view, page.terms)
    if passage.prediction and not passage.givens.is_auction:
        return [_why(view, page.terms)]
    part = page.highlight
    if passage.prediction:
        part = Part.FILLS if page.ask is Ask.FILLS else Part.WHY if _can_follow_why(passage) else None
    published = page.terms - _unpublished(view)  # A price with no tile is kept off the charts beside them.
    match part:
        case Part.INDICATOR:
            return [_indicator(view, published), curves_chart(view, published)]
        case Part.HISTORY:
            return [history_chart(view, published), curves_chart(view, published), _indicator(view, published)]
        case Part.WHY:
            return [chart, _why(view, page.terms)]
        case Part.LADDER:
            return [chart, _ladder(view)]
        case Part.FILLS if view.queues:
            return list(_queues(view))
        case Part.ORDERS if all(each.left == each.order.shares for each in view.orders[-MOST_ORDERS:]):
            return [book_table(passage.book)]
        case Part.ORDERS | Part.FILLS:
            return [_orders(view)]
        case Part.LOG:
            return [_log(view)]
        case Part.TIMELINE:
            return [_cut_offs(view)]
        case Part.CLOCK:
            return [_clock(view)]
        case Part.TICKET:
            return [chart, book_table(passage.book)]
    return [chart]


def _can_follow_why(passage: Passage) -> bool:
    """Whether to list the steps after an answer: not if it was read off the curves, or before they are taught."""
    return passage.page.highlight is not Part.CURVES and Term.REFERENCE in passage.page.terms


def book_table(book: Book, *, with_setting: bool = True) -> Element | None:
    """Tabulate the open orders. The working price has a column only where some order has been re-priced."""
    if not book.rows:
        return None
    is_repriced = any(cells[-1] != cells[-2] for _, cells in book.rows)
    header = ["Time", "Id", "Order", "Shares", "Limit", *["Works at"] * is_repriced]
    rows = (
        (
            side.word,
            [time.removesuffix(":00") if len(time) > 5 else time, name, f"{word} {kind}", *figures][: len(header)],
        )
        for side, (time, name, word, kind, *figures) in book.rows
    )
    return tag("div", table(book.heading, header, rows, 3), tag("p.small", book.setting) if with_setting else None)


def _indicator(view: View, terms: Set[Term]) -> Element | None:
    if (indicator := view.indicator) is None:
        return None
    side = f" to {indicator.side}" if indicator.side in (ImbalanceSide.BUY, ImbalanceSide.SELL) else ""
    figures = {
        Term.PAIRED: f"{indicator.paired:,}",
        Term.IMBALANCE: f"{indicator.imbalance:,}{side}",
        Term.REFERENCE: dollars(indicator.reference),
        Term.NEAR: dollars(indicator.near),
        Term.FAR: dollars(indicator.far),
    }
    tiles = [tag("div", tag("dt", term.title()), tag("dd", text)) for term, text in figures.items() if term in terms]
    caption = f"What the market sees: the indicator of {short_time(indicator.at)}"
    return tag("figure", tag("figcaption", caption), tag("dl.tiles", *tiles)) if tiles else None


def _unpublished(view: View) -> set[Term]:
    return {term for term in (Term.REFERENCE, Term.NEAR, Term.FAR) if not getattr(view.indicator, term, None)}


def _cut_offs(view: View) -> Element:
    """The timeline as a table: what may be done until when, and whether it still may."""
    rows = [
        (
            "ended" * (view.time >= span.end),
            [
                ", ".join(filter(None, (lane.name, span.label))),
                short_time(span.end),
                "ended" if view.time >= span.end else "open" if view.time >= span.start else "to come",
            ],
        )
        for lane in view.entry_lanes
        for span in lane.spans
    ]
    rows.sort(key=lambda row: row[1][1])
    return table("The cut-offs", ("Taken", "Before", f"At {short_time(view.time)}"), rows, 1)


class _Line(NamedTuple):
    head: str
    text: str
    rule: str = ""
    caveats: Caveats = ()


def _lines(caption: str, lines: list[_Line]) -> Element | None:
    items = (
        tag("li", tag("strong", head), f" {with_mark(text, caveats)} ", tag("span.small", rule))
        for head, text, rule, caveats in lines
    )
    notes = [tag("p", note) for note in footnotes(each for line in lines for each in line.caveats)]
    key = tag("details.small", tag("summary", f"{MARK} Second-hand, or a choice"), *notes) if notes else None
    return tag("figure", tag("figcaption", caption), tag("ul", *items), key) if lines else None


def _why(view: View, terms: Set[Term]) -> Element | None:
    if (explanation := view.explanation()) is None:
        return None
    rows = [row for row in explanation.rows if row.verdict not in (StepResult.NOT_NEEDED, StepResult.NOT_APPLICABLE)]
    if Term.THRESHOLD not in terms:
        rows = [row for row in rows if row.badge != PricingStep.THRESHOLD or row.verdict is not StepResult.NARROWED]
    return _lines(
        explanation.headline, [_Line(f"{row.badge}. {row.title}.", row.text, row.rule, row.caveats) for row in rows]
    )


def _log(view: View) -> Element | None:
    lines = [
        _Line(f"{short_time(each.at)} {each.id or ''}", each.text, each.rule, caveats_of(each.reason, view.day.rules))
        for each in view.log[-_LOG_LINES:]
    ]
    return _lines("The latest from the exchange", lines)


def _orders(view: View) -> Element | None:
    count = len(view.orders)
    lines = [
        _Line(f"{each.order.id}: {each.order}.", each.text, each.rule, caveats_of(each.reason, view.day.rules))
        for each in view.orders[-MOST_ORDERS:]
    ]
    some = f": the last {MOST_ORDERS} of {count:,}" if count > MOST_ORDERS else ""
    return _lines(f"The orders at {short_time(view.time)}{some}", lines)


def _clock(view: View) -> Element | None:
    phase = view.phase
    due = sorted(filter(None, (phase.cut_off, phase.cross)), key=lambda each: each.at)
    lines = [_Line(short_time(view.time), f"Now: {phase.name}. {phase.banner}", "", phase.caveats)]
    return _lines("The clock", lines + [_Line(short_time(each.at), each.label) for each in due])


def _ladder(view: View) -> Element | None:
    book = view.book()
    prices = entered_prices(book.interest)
    start = max(int(prices.searchsorted(book.centre or 0)) - _LADDER_ROWS // 2, 0)
    prices = prices[start : start + _LADDER_ROWS][::-1]
    levels = levels_at(book.interest, prices)
    rows = [
        ("chosen" * (price == book.centre), [dollars(price), *(f"{shares:,}" for shares in sizes)])
        for price, *sizes in zip(prices.tolist(), levels.demand, levels.supply, levels.paired, strict=True)
    ]
    return table("Shares at each price", ("Price", "Demand", "Supply", "Can trade"), rows, 1) if rows else None


def _queues(view: View) -> Iterator[Element]:
    if view.queues and view.cross:
        for side, lots in zip(SIDES, view.queues.lots, strict=True):
            rows = (
                (side.word, [lot.name, lot.tier.label, f"{lot.shares:,}", f"{lot.filled_once(view.cross.shares):,}"])
                for lot in lots
            )
            yield table(
                f"The queue to {side.word}, first in line on top", ("Order", "Tier", "Shares", "Filled"), rows, 2
            )
