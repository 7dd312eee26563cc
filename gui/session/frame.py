"""What the panels are given to draw."""

from dataclasses import dataclass

from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lesson import ALL_TERMS, Term
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import EVERYTHING, Viewer, participant
from crosslens.core.picture.subject import Subject

_UNTIL_THE_DEBRIEF = "The public cannot see this. The debrief reveals it."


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
class Frame(Subject):
    """What the picture draws, and what the other panels need to know besides."""

    in_round: bool = False
    trial: "Frame | None" = None  # On a real day, that of the made-up book on which the ticket's order is tried.

    @property
    def concealed(self) -> bool:
        return self.view.viewer.facing_question

    @property
    def why_hidden(self) -> str:
        why = self.view.why_hidden
        return _UNTIL_THE_DEBRIEF if why and self.in_round else why


def frame_of(snapshot: Snapshot, visibility: Visibility, playing: bool = False) -> Frame:
    in_round = visibility.forced is not None
    terms = ALL_TERMS if in_round else visibility.terms
    return Frame(
        View(snapshot, visibility.viewer), visibility.with_book, playing, terms, visibility.named_prices, in_round
    )
