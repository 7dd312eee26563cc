"""From dollars to points: a seat's play beside par's in the same seat."""

from dataclasses import dataclass
from functools import cached_property

from crosslens.core.exchange.model.prices import Price, divide_half_up
from crosslens.core.teaching.classroom.cards import Card
from crosslens.core.teaching.classroom.outcomes import Outcome, Play, outcome_of, result_of

PAR = 100
# A seat can lose more than another can gain, so throwing a round for a friend lowers the pair's total.
LEAST, MOST = 10, 150
POINTS_FOR_A_STAKE = 25


@dataclass(frozen=True)
class Marks:
    """`value` is tomorrow's price."""

    card: Card
    value: Price
    own_play: Play
    par_play: Play

    @cached_property
    def own(self) -> Outcome:
        return outcome_of(self.own_play, self.card, self.value)

    @cached_property
    def par(self) -> Outcome:
        return outcome_of(self.par_play, self.card, self.value)

    @cached_property
    def lead(self) -> int:
        return result_of(self.own) - result_of(self.par)

    @property
    def stake(self) -> int:
        """One unit on each share of the card. It makes scores alike for cards of any size."""
        return self.card.shares * self.card.unit

    @property
    def needed(self) -> int:
        """The mandate asks no more than par could do, as when a cross fails or the seat joins late."""
        return min(self.card.needed, self.par_play.done)

    @property
    def is_met(self) -> bool:
        return self.own_play.done >= self.needed

    @cached_property
    def points(self) -> float:
        """To one decimal, before the bounds and the mandate apply."""
        return divide_half_up(10 * (PAR * self.stake + POINTS_FOR_A_STAKE * self.lead), self.stake) / 10

    @property
    def score(self) -> float:
        return float(min(max(self.points, LEAST), MOST)) if self.is_met else 0.0
