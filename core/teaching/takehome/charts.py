"""The picture for a web page, drawn for the width of a phone. It shows only what its view allows."""

from collections.abc import Set
from xml.etree.ElementTree import Element

from crosslens.core.exchange.explain.book_view import entered_prices
from crosslens.core.exchange.model.lesson import ALL_TERMS, Term
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.views.view import View
from crosslens.core.files.reports.markup import tag
from crosslens.core.picture.drawing import still
from crosslens.core.picture.plan import Parts
from crosslens.core.picture.subject import Subject
from crosslens.core.picture.svg import svg_of
from crosslens.core.teaching.lessons.worksheet import time_in_words

_CURVES_SIZE, _HISTORY_SIZE = (360, 280), (360, 380)


def curves_chart(view: View, terms: Set[Term] = ALL_TERMS) -> Element | None:
    """Draw supply and demand, with the view's marks for these terms. An empty book has no chart."""
    subject = Subject(view, terms=frozenset(terms))
    if not len(entered_prices(subject.book.interest)):
        return None
    caption = f"Shares willing to trade at each price ({time_in_words(subject.book.crossed_at or view.time)})."
    return _figure(subject, Parts.CURVES, _CURVES_SIZE, f"{caption} {view.provenance}".strip())


def history_chart(view: View, terms: Set[Term]) -> Element | None:
    """Draw the prices, the paired shares and the imbalance over time, if at least two indicators have any."""
    if sum(bool(each.reference) for each in view.indicator_history) < 2:
        return None
    caption = f"The indicator, up to {short_time(view.time)}."
    return _figure(Subject(view, terms=frozenset(terms)), Parts.HISTORY, _HISTORY_SIZE, caption)


def _figure(subject: Subject, parts: Parts, size: tuple[int, int], caption: str) -> Element:
    return tag("figure", tag("figcaption", caption), svg_of(still(subject, size, parts), caption))
