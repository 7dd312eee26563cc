"""Who is looking."""

from dataclasses import dataclass, replace
from typing import Final

USER: Final = ""  # The name under which the user's own orders, those marked `mine`, are found.


@dataclass(frozen=True, slots=True)
class Viewer:
    """The rights of whoever is looking. The default is the public, which has none.

    `name` is the participant whose orders are the viewer's own. An `insider` sees every order, as Nasdaq does.
    A viewer `facing_question` loses whatever would state the answer: indicators, results, trades and reasons.
    One `without_curves` is given no supply and demand, and has to add up the orders.
    """

    name: str | None = None
    insider: bool = False
    facing_question: bool = False
    without_curves: bool = False

    @property
    def sees_everything(self) -> bool:
        return self.insider and not self.facing_question

    def asked(self, *, without_curves: bool = False) -> "Viewer":
        """Return the same viewer with everything hidden that would give away a question's answer."""
        return replace(self, facing_question=True, without_curves=without_curves)


def participant(name: str = USER) -> Viewer:
    """A viewer who sees what is public, and the orders whose `by` is `name`."""
    return Viewer(name)


PUBLIC: Final = Viewer()
EVERYTHING: Final = Viewer(USER, insider=True)
LEARNER: Final = EVERYTHING.asked()
