"""What the panels are given to draw."""

from dataclasses import dataclass, replace
from functools import cached_property

from crosslens.core.exchange.explain.book_view import BookView, Mark
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lesson import ALL_TERMS, Term
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import EVERYTHING, Viewer, participant

_UNTIL_THE_DEBRIEF = "The public cannot see this. The debrief reveals it."
_MARK_TERMS = {Mark.REFERENCE: Term.REFERENCE, Mark.NEAR: Term.NEAR, Mark.FAR: Term.FAR}


@dataclass(frozen=True)
class Visibility:
    """The user's choice of what to see. `concealed` is set while a lesson's question is open.

    While a round is played, its `forced` viewer overrules the rest."""

    with_book: bool = True
    market_view: bool = False
    concealed: bool = False
    forced: Viewer | None = None
    without_curves: bool = False
    terms: frozenset[Term] = ALL_TERMS
    named_prices: tuple[Price, ...] = ()

    @property
    def viewer(self) -> Viewer:
        if self.forced:
            return self.forced
        viewer = participant() if self.market_view else EVERYTHING
        return viewer.asked(without_curves=self.without_curves) if self.concealed else viewer


@dataclass(frozen=True, eq=False)
class Frame:
    """A view, with the choices of how to draw it. `with_book` adds the continuous book to the curves.

    `terms` are those that a lesson has introduced so far. Panels leave out the rest.
    Charts keep the `named_prices` of its step in view."""

    view: View
    with_book: bool = True
    playing: bool = False
    in_round: bool = False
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
    def concealed(self) -> bool:
        return self.view.viewer.facing_question

    @property
    def why_hidden(self) -> str:
        why = self.view.why_hidden
        return _UNTIL_THE_DEBRIEF if why and self.in_round else why

    @cached_property
    def book(self) -> BookView:
        """The curves, worked out once for all the panels that draw them."""
        book = self.view.book(with_book=self.with_book)
        if self.terms == ALL_TERMS:
            return book
        marks = {mark: price for mark, price in book.marks.items() if self.knows(mark)}
        if not self.view.cross and not self.knows(Mark.NEAR if self.with_book else Mark.FAR):
            book = replace(book, centre=None, shares=0)
        return replace(book, marks=marks, band=book.band if Term.THRESHOLD in self.terms else None)


def frame_of(snapshot: Snapshot, visibility: Visibility, playing: bool = False) -> Frame:
    in_round = visibility.forced is not None
    terms = ALL_TERMS if in_round else visibility.terms
    return Frame(
        View(snapshot, visibility.viewer), visibility.with_book, playing, in_round, terms, visibility.named_prices
    )
