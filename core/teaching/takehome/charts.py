"""Charts as SVG, drawn for the width of a phone. They show only what the view that they are given allows."""

import math
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np

from crosslens.core.exchange.explain.book_view import BookView, entered_prices, levels_at
from crosslens.core.exchange.model.lesson import ALL_TERMS, Term
from crosslens.core.exchange.model.numbers import short_shares
from crosslens.core.exchange.model.prices import MIN_PRICE, Price, dollars, tick_size
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.views.view import View
from crosslens.core.teaching.takehome.markup import tag

_WIDTH, _LEFT, _RIGHT, _PLOT_HEIGHT = 330, 44, 324, 165
_ROW, _LETTER = 15, 6.6  # The height of a row of labels, and the most that a letter of one takes.
_LEVELS_EACH_SIDE = 12
_MOST_STEPS = 150


@dataclass(frozen=True)
class _Axes:
    """The ranges on show. `top` leaves room above the plot for labels."""

    across: tuple[float, float]
    up: tuple[float, float]
    top: int

    @property
    def bottom(self) -> int:
        return self.top + _PLOT_HEIGHT

    def x(self, value: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * _fraction(value, *self.across)

    def y(self, value: float) -> float:
        return self.bottom - _PLOT_HEIGHT * _fraction(value, *self.up)

    def grid(self, across: dict[int, str], up: dict[int, str]) -> Iterator[Element]:
        for value, text in up.items():
            yield tag("path.grid", d=f"M{_LEFT} {self.y(value):.1f}H{_RIGHT}")
            yield tag("text", text, x=_LEFT - 4, y=self.y(value) + 4, text_anchor="end")
        for value, text in across.items():
            yield tag("path.grid", d=f"M{self.x(value):.1f} {self.top}V{self.bottom + 4}")
            yield tag("text", text, x=_centred(self.x(value), text), y=self.bottom + 16, text_anchor="middle")

    def steps(self, role: str, edges: Sequence[float], values: Sequence[float]) -> Element:
        """Draw a line that holds each value from one edge to the next."""
        moves = (f"V{self.y(value):.1f}H{self.x(edge):.1f}" for value, edge in zip(values, edges[1:], strict=True))
        return tag(f"path.curve.{role}", d=f"M{self.x(edges[0]):.1f} {self.y(values[0]):.1f}{''.join(moves)}")

    def figure(self, caption: str, *parts: Element) -> Element:
        drawing = tag("svg", *parts, viewBox=f"0 0 {_WIDTH} {self.bottom + 22}", role="img", aria_label=caption)
        return tag("figure", tag("figcaption", caption), drawing)


def curves_chart(view: View, terms: Set[Term] = ALL_TERMS) -> Element | None:
    """Draw supply and demand, with the view's marks for these terms. An empty book has no chart."""
    book = view.book()
    marks = {mark: price for mark, price in book.marks.items() if mark.lower() not in ALL_TERMS - terms}
    book = replace(book, marks=marks, band=book.band if Term.THRESHOLD in terms else None)
    entered = entered_prices(book.interest)
    if not len(entered):
        return None
    left, right = _prices_on_show(book)
    inside = entered[(left < entered) & (entered < right)]
    edges = np.concatenate([[left], inside[:: len(inside) // _MOST_STEPS + 1], [right]])
    levels = levels_at(book.interest, (edges[:-1] + edges[1:]) / 2)
    demand, supply = levels.demand.tolist(), levels.supply.tolist()
    least, most = min(demand + supply), max(*demand, *supply, 100)
    floor = 0 if least < most / 2 or least == most else max(least - (most - least) / 6, 0)
    axes = _Axes((left, right), (floor, most + (most - floor) / 7), 6 + _ROW * len(book.marks))
    parts = list(
        axes.grid(
            {price: dollars(price) for price in _ticks(left, right, tick_size(right))},
            {shares: short_shares(shares) for shares in _ticks(*axes.up, 1)},
        )
    )
    caption = f"Shares willing to trade at each price, at {short_time(book.crossed_at or view.time)}."
    if book.bid and book.ask:
        start, stop = sorted((axes.x(book.bid), axes.x(book.ask)))
        parts.append(tag("rect.quote", x=start, y=axes.top, width=stop - start, height=_PLOT_HEIGHT))
        caption += f" Shaded: the quote, {dollars(book.bid)} to {dollars(book.ask)}."
    if (limits := book.limits) and (beyond := list(_beyond(axes, *limits))):
        parts += beyond
        name = "collars" if book.collars else "threshold"
        caption += f" Red: outside the {name}, {dollars(limits[0])} to {dollars(limits[1])}."
    parts += [axes.steps("buy", edges.tolist(), demand), axes.steps("sell", edges.tolist(), supply)]
    labels = [
        tag("text.name.buy", "Demand", x=_LEFT + 3, y=axes.y(demand[0]) - 6),
        tag("text.name.sell", "Supply", x=_RIGHT - 3, y=axes.y(supply[-1]) - 6, text_anchor="end"),
    ]
    for row, (mark, price) in enumerate(book.marks.items(), 1):
        text, role = f"{mark} {dollars(price)}", f"mark.{mark.name.lower()}"
        parts.append(tag(f"path.{role}", d=f"M{axes.x(price):.1f} {row * _ROW + 1}V{axes.bottom}"))
        middle = _centred(axes.x(price), text)
        labels.append(tag(f"text.name.{role}", text, x=middle, y=row * _ROW - 3, text_anchor="middle"))
    return axes.figure(f"{caption} {view.provenance}".strip(), *parts, *labels)


def history_chart(view: View, terms: Set[Term]) -> Element | None:
    """Draw the published prices over time, if at least two indicators have any."""
    indicators = [each for each in view.indicator_history if each.reference]
    indicators = [each for each in indicators if each.cross is indicators[-1].cross]
    series = {
        name: points
        for name in (Term.REFERENCE, Term.NEAR, Term.FAR)
        if name in terms and (points := [(each.at, price) for each in indicators if (price := getattr(each, name))])
    }
    if len(indicators) < 2 or not series:
        return None
    prices = [price for points in series.values() for _, price in points]
    low, high = _widened(min(prices), max(prices))
    start, stop = indicators[0].at, indicators[-1].at
    # The latest prices get a short run of their own, or a first near price would have no length.
    end = stop + (stop - start) // 20
    axes = _Axes((start, end), (low, high), 6 + _ROW)
    times = {time: short_time(time)[:5] for time in (start, stop)}
    parts = list(axes.grid(times, {price: dollars(price)[1:] for price in _ticks(low, high, tick_size(high))}))
    for place, (name, points) in enumerate(series.items()):
        changes = [point for at, point in enumerate(points) if not at or point[1] != points[at - 1][1]]
        edges = [*(time for time, _ in changes), end if points[-1][0] == stop else points[-1][0]]
        parts.append(axes.steps(name, edges, [price for _, price in changes]))
        start_x = _LEFT + (0, 110, 195)[place]
        parts.append(tag(f"path.curve.{name}", d=f"M{start_x} 8h22"))
        parts.append(tag(f"text.name.{name}", name.title(), x=start_x + 27, y=12))
    return axes.figure(f"The indicator's prices, up to {short_time(view.time)}.", *parts)


def _beyond(axes: _Axes, low: Price, high: Price) -> Iterator[Element]:
    """Shade the prices on show at which there can be no cross."""
    for start, stop in ((_LEFT, min(axes.x(low), _RIGHT)), (max(axes.x(high), _LEFT), _RIGHT)):
        if start < stop:
            yield tag("rect.beyond", x=start, y=axes.top, width=stop - start, height=_PLOT_HEIGHT)


def _prices_on_show(book: BookView) -> tuple[Price, Price]:
    entered = entered_prices(book.interest)
    quote = [price for price in (book.bid, book.ask) if price]
    centre = book.centre or (quote[0] if quote else int(entered[len(entered) // 2]))
    middle = int(entered.searchsorted(centre))
    nearby = entered[max(middle - _LEVELS_EACH_SIDE, 0) : middle + _LEVELS_EACH_SIDE].tolist()
    collars = book.collars[-1] if book.collars else ()
    wanted = [centre, *quote, *collars, *book.marks.values()]
    wanted += [price for price in nearby if abs(price - centre) <= centre / 2]
    return _widened(min(wanted), max(wanted))


def _widened(low: Price, high: Price) -> tuple[Price, Price]:
    margin = max((high - low) // 8, 3 * tick_size(high) // 2)
    return max(low - margin, MIN_PRICE), high + margin


def _ticks(low: float, high: float, least: int) -> range:
    """Return at most five round values in a range, no closer than `least`."""
    rough = max((high - low) / 4.5, least)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return range(math.ceil(low / step) * step, int(high) + 1, step)


def _fraction(value: float, low: float, high: float) -> float:
    return (value - low) / (high - low or 1)


def _centred(x: float, text: str) -> float:
    """Return the middle for a label that is as near to `x` as the edges allow."""
    half = len(text) * _LETTER / 2
    return min(max(x, half), _WIDTH - half)
