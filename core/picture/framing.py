"""Which prices and how many shares the picture shows. Nothing beyond the playhead has a say."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.explain.book_view import BookView, Mark, entered_prices, levels_at
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.prices import DOLLAR, MAX_PRICE, MIN_PRICE, Price, tick_size
from crosslens.core.picture.history import ASK, BID, IMBALANCE, NEAR, PAIRED, REFERENCE, Past
from crosslens.core.picture.shapes import Range
from crosslens.core.picture.subject import Overlays, Subject
from crosslens.core.whatif.expected_curves import ExpectedCurves

SMALL_BOOK = 30
MARGIN = 0.12  # The crossing is never nearer to an edge than this share of the axis.

_ROOMY_MARGIN = 0.24
_LEVELS_EACH_SIDE = 8
_STRAY = 8
_FALLBACK_PRICE = 10 * DOLLAR


@dataclass(frozen=True)
class Framing:
    """The range of each axis but time."""

    prices: Range
    shares: Range
    paired: Range = (0, 100)
    imbalance: Range = (0, 100)

    def toward(self, other: "Framing", share: float) -> "Framing":
        """The framing part of the way to another."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Framing(*((a + (c - a) * share, b + (d - b) * share) for (a, b), (c, d) in pairs))

    def holding(self, book: BookView, margin: float = MARGIN) -> "Framing":
        """The same, but widened if that is needed to keep the crossing well inside."""
        prices = _holding(self.prices, book.centre, margin) if book.centre else self.prices
        shares = _holding(self.shares, book.shares, margin) if book.shares else self.shares
        if shares[0] < 0:
            shares = (0, book.shares / margin)
        return Framing(prices, shares, self.paired, self.imbalance)


def frame(
    subject: Subject, past: Past | None, overlays: Overlays, before: Framing | None = None, *, whole: bool = False
) -> Framing:
    """Frame a subject, with its `past` if that is drawn. Each axis stays as it was `before` while that will do."""
    books = [subject.book, overlays.ghost] if overlays.ghost else [subject.book]
    book, entered = subject.book, entered_prices(subject.book.interest)
    centre = book.centre or _where_curves_meet(book, entered, past)
    needed = _needed_prices(subject, past, overlays, centre)
    low, high = _with_context(book, entered, centre, needed, whole=whole)
    prices = _holding(padded(low, high, 0.13, 8 * tick_size(centre)), centre, _ROOMY_MARGIN)
    crossings = [centre, *(each.centre for each in books[1:] if each.centre)]
    prices = _holding(prices, crossings[-1], _ROOMY_MARGIN)
    prices = max(prices[0], 0), prices[1]
    if before and _will_do(before.prices, prices, crossings, needed, subject.playing, fills=0.7):
        prices = before.prices
    marked = [each.shares for each in books if each.shares]
    if marked and subject.shows_unmatched and (left := subject.view.unmatched) and left.shares:
        marked += [left.paired, left.paired + left.shares]
    shares = _shares(books, prices, marked, from_zero=whole or len(entered) <= SMALL_BOOK)
    if before and _will_do(before.shares, shares, [book.shares], marked, subject.playing):
        shares = before.shares
    framing = Framing(prices, shares).holding(book)
    if overlays.by_the_close:
        framing = _around_the_estimate(subject, past, overlays, overlays.by_the_close)
    if past is None:
        return framing
    rows = past.published
    paired = _growing(before.paired if before else None, 0, rows[:, PAIRED].max(initial=0))
    imbalance = _growing(
        before.imbalance if before else None, rows[:, IMBALANCE].min(initial=0), rows[:, IMBALANCE].max(initial=0)
    )
    return Framing(framing.prices, framing.shares, paired, imbalance)


def _around_the_estimate(subject: Subject, past: Past | None, overlays: Overlays, curves: ExpectedCurves) -> Framing:
    """The close is expected near the quote, so a limit or a near price that is far off is left out of view."""
    book, expected = subject.book, overlays.expected
    needed = [curves.close, curves.without, *filter(None, (book.bid, book.ask))]
    needed += [expected.low, expected.high] if expected else []
    needed += [curves.price_beyond(-0.15), curves.price_beyond(0.15)]
    wanted: list[float] = [order.price for order in overlays.tried if order.price]
    if past:
        needed += [price for price in past.published[:, REFERENCE].tolist() if price > 0]
        wanted += past.published[-1:, NEAR].tolist()
    low, high = min(needed), max(needed)
    needed += [price for price in wanted if 2 * low - high <= price <= 2 * high - low]
    low, high = _holding(padded(min(needed), max(needed), 0.1, 8 * tick_size(round(low))), curves.close, 0.33)
    reach = max(2 * max(map(curves.filled, SIDES)), 0.35 * curves.shares, 1)
    # The sentence that says why takes up the top.
    prices = max(low, 0), high + 0.2 * (high - low)
    return Framing(prices, (max(curves.shares - reach, 0), curves.shares + 0.9 * reach))


def padded(low: float, high: float, share: float, least: float) -> Range:
    """The range with a margin of `share` of its span on each side, and at least `least` wide."""
    margin = max((high - low) * share, (least - (high - low)) / 2)
    return low - margin, high + margin


def _needed_prices(subject: Subject, past: Past | None, overlays: Overlays, centre: Price) -> list[float]:
    book = subject.book
    needed: list[float] = [centre, *subject.named_prices, *filter(None, (book.bid, book.ask))]
    for each in filter(None, (book, overlays.ghost)):
        needed += [price for mark, price in each.marks.items() if mark is not Mark.FAR]
    asked = [*(overlays.lit or ()), *(order.price for order in overlays.tried if order.price and overlays.ghost)]
    needed += [price for price in asked if centre // 2 <= price <= centre * 3 // 2]
    if overlays.expected:
        needed += [overlays.expected.low, overlays.expected.high]
    if overlays.before:
        needed += [price for at, price in overlays.before.near if price and at <= subject.view.time][-1:]
    if past is None:
        return needed
    shown = past.published[:, [REFERENCE, BID, ASK, NEAR][: 3 + subject.knows(Mark.NEAR)]].ravel()
    # Before it is published, the near price can leap about. Its wildest leaps may leave the picture.
    unpublished = np.sort(past.samples.prices[:, 2]) if subject.knows(Mark.NEAR) else np.empty(0)
    unpublished = unpublished[unpublished > 0]
    trimmed = unpublished[len(unpublished) // 12 : len(unpublished) - len(unpublished) // 12]
    if len(shown := np.concatenate([shown[shown > 0], trimmed])):
        needed += [float(shown.min()), float(shown.max())]
    if past.forecast:
        needed += [past.forecast.low, past.forecast.high]
    if (average := subject.view.average) and average.price:
        needed.append(average.price)
    return needed


def _with_context(book: BookView, entered: Ints, centre: Price, needed: list[float], *, whole: bool) -> Range:
    """Widen the needed prices to take in the orders around them, and the limits that are at stake."""
    wanted = needed.copy()
    if whole:
        wanted += [*entered[:1], *entered[-1:], *(book.limits or ()), *book.marks.values()]
    elif len(entered) <= SMALL_BOOK:
        # All of a small book, but for a stray order far from the rest.
        distances = np.abs(entered - centre)
        reach = min(centre // 2, _STRAY * float(np.median(distances))) if len(entered) > 6 else centre // 2
        wanted += entered[distances <= reach].tolist()
    else:
        middle = int(entered.searchsorted(centre))
        wanted += entered[max(middle - _LEVELS_EACH_SIDE, 0) : middle + _LEVELS_EACH_SIDE].tolist()
    if book.collars:
        wanted += book.collars[-1]
    # The far price can be wild, so it is shown only if that costs little.
    low, high, far = min(wanted), max(wanted), book.marks.get(Mark.FAR)
    reach = (high - low) * (1 if len(entered) <= SMALL_BOOK else 0.2)
    if far and low - reach <= far <= high + reach:
        low, high = min(low, far), max(high, far)
    return float(low), float(high)


def _shares(books: Sequence[BookView], prices: Range, marked: Sequence[int], *, from_zero: bool) -> Range:
    ends = np.array(prices).clip(MIN_PRICE, MAX_PRICE)
    levels = [levels_at(each.interest, ends) for each in books]
    sizes = [int(size) for each in levels for size in (*each.demand, *each.supply)]
    low, high = float(min(sizes)), float(max(sizes))
    if marked and not from_zero:
        # One side's depth can dwarf the other's, and must not push the crossing to the edge.
        reach = max(1.6 * min(marked[0] - low, high - marked[0]), 0.03 * marked[0])
        low, high = min(max(low, marked[0] - reach), *marked), max(min(high, marked[0] + reach), *marked)
    low, high = padded(low, high, 0.12, max(100, 0.01 * high))
    if from_zero or low < 0.15 * high:
        low, high = 0, max(high, 100)
    if marked:
        low, high = _holding((low, high), marked[0], _ROOMY_MARGIN if low else MARGIN + 0.04)
    return (low, high) if low >= 0 else (0, min(high, marked[0] / (MARGIN + 0.04)))


def _holding(span: Range, value: float, margin: float) -> Range:
    low, high = span
    odds = margin / (1 - margin)
    return min(low, value - odds * (high - value)), max(high, value + odds * (value - low))


def _will_do(
    own: Range, wanted: Range, crossings: Sequence[float], needed: Sequence[float], playing: bool, fills: float = 0.45
) -> bool:
    """Whether moving an axis would only distract. In play, what is wanted need only take up `fills` of it."""
    if own == wanted:
        return True
    overlap = min(own[1], wanted[1]) - max(own[0], wanted[0])
    covers, fills = (0.82, fills) if playing else (0.88, fills + 0.15)
    inner, outer = padded(*own, -MARGIN - 0.06, 0), padded(*own, -0.02, 0)
    return (
        overlap >= covers * (wanted[1] - wanted[0])
        and overlap >= fills * (own[1] - own[0])
        and all(inner[0] <= each <= inner[1] for each in crossings if each)
        and all((outer[0] if own[0] else 0) <= each <= outer[1] for each in needed)
    )


def _growing(own: Range | None, low: float, high: float) -> Range:
    high = high if high or low else 100
    if own and own[0] <= low and high <= own[1] and high - low > 0.5 * (own[1] - own[0]):
        return own
    return 1.4 * float(low), 1.4 * float(high)


def _where_curves_meet(book: BookView, entered: Ints, past: Past | None) -> Price:
    """The entered price at which demand and supply are closest, for a view that marks no price."""
    if len(entered):
        levels = levels_at(book.interest, entered)
        return int(entered[np.abs(levels.demand - levels.supply).argmin()])
    references = past.published[:, REFERENCE] if past else np.empty(0)
    return int(references[references > 0][-1]) if (references > 0).any() else _FALLBACK_PRICE
