"""What the picture is of: one moment as one viewer sees it, and all that is laid over it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import cached_property
from typing import Final

from crosslens.core.exchange.explain.book_view import BookView, Mark
from crosslens.core.exchange.explain.timeline import EntryLane
from crosslens.core.exchange.model.lesson import ALL_TERMS, Term
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.views.view import View
from crosslens.core.whatif.expected_curves import ExpectedCurves

MARKET: Final = "The market sees"
NASDAQ: Final = "Only Nasdaq sees"

_MARK_TERMS = {Mark.REFERENCE: Term.REFERENCE, Mark.NEAR: Term.NEAR, Mark.FAR: Term.FAR}


@dataclass(frozen=True, eq=False)
class Subject:
    """A view, with the choices of how to draw it. `with_book` adds the continuous book to the curves.

    `terms` are those that a lesson has introduced so far. The rest are left out.
    The price axis keeps the `named_prices` of its step in view."""

    view: View
    with_book: bool = True
    playing: bool = False
    terms: frozenset[Term] = ALL_TERMS
    named_prices: tuple[Price, ...] = ()

    def knows(self, mark: Mark) -> bool:
        """Whether a marked price has been introduced. A result needs no introduction."""
        return mark not in _MARK_TERMS or _MARK_TERMS[mark] in self.terms

    @property
    def shows_unmatched(self) -> bool:
        """Whether to give the shares left unmatched at a price, which a lesson introduces as the imbalance."""
        return self.book.whole and Term.IMBALANCE in self.terms

    @property
    def shows_forecast(self) -> bool:
        """No lesson introduces the forecast, so one that is still introducing terms does without."""
        return self.terms == ALL_TERMS

    @cached_property
    def lanes(self) -> tuple[EntryLane, ...]:
        """When each type of order may be entered, and then when any may be cancelled."""
        return tuple(self.view.entry_lanes[:4])

    @cached_property
    def book(self) -> BookView:
        """The curves, worked out once for all that draw them."""
        book = self.view.book(with_book=self.with_book)
        if self.terms == ALL_TERMS:
            return book
        marks = {mark: price for mark, price in book.marks.items() if self.knows(mark)}
        if not self.view.cross and not self.knows(Mark.NEAR if self.with_book else Mark.FAR):
            book = replace(book, centre=None, shares=0)
        return replace(book, marks=marks, band=book.band if Term.THRESHOLD in self.terms else None)


class Spot(StrEnum):
    """A part of the picture that can be pointed at."""

    HISTORY = auto()
    CURVES = auto()
    PAIRED = auto()
    IMBALANCE = auto()
    PHASES = auto()
    FIGURES = auto()
    NEAR = auto()
    REFERENCE = auto()
    CROSSING = auto()
    GAP = auto()
    FORECAST = auto()
    OWN_ORDER = auto()
    WHO_FILLS = auto()


@dataclass(frozen=True)
class Before:
    """The near price as it ran before a change, in time order."""

    near: Sequence[tuple[Time, Price | None]]
    label: str = "Before"


@dataclass(frozen=True)
class Expected:
    """An estimate of the close with its range. Any `curves` take the place of today's, under the sentence `why`."""

    close: Price
    low: Price
    high: Price
    curves: ExpectedCurves | None = None
    why: str = ""
    label: str = "Expected close"


@dataclass(frozen=True)
class Handle:
    """A knob at (`top`, `price`) on an order's curve. The order is `entered`, or else still in the ticket."""

    order: Order
    entered: bool
    price: Price
    top: int


@dataclass(frozen=True)
class Overlays:
    """What is laid over a subject. `ghost` is the book with the `tried` orders in it, and `lit` a step's prices.

    `reveal` runs from 0 to 1 as the cross is shown happening. A picture is `live` if it can be clicked."""

    ghost: BookView | None = None
    tried: tuple[Order, ...] = ()
    handles: tuple[Handle, ...] = ()
    lit: tuple[Price, Price] | None = None
    lit_name: str = ""
    before: Before | None = None
    expected: Expected | None = None
    spot: Spot | None = None
    pointer: tuple[float, float] | None = None
    reveal: float = 1.0
    live: bool = False
    marks_seats: bool = False  # The orders of named senders, as in a class's debrief.

    @property
    def by_the_close(self) -> ExpectedCurves | None:
        """The curves to draw in the place of today's. A step of Why this price is about today's."""
        return self.expected.curves if self.expected and not self.lit else None
