"""The one-minute tour of the window."""

from collections.abc import Sequence
from functools import partial

from crosslens.core.picture.subject import Spot
from crosslens.gui.app.tour_card import TourCard, TourStop
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.panels import Panels
from crosslens.gui.widgets import shortcuts


class Tour(Controller):
    """Points at each part of the window in turn. It changes nothing, and the window works throughout."""

    def __init__(self, shell: Shell, preferences: Preferences) -> None:
        super().__init__(shell)
        self._preferences = preferences
        self.card: TourCard | None = None
        self._stops: list[TourStop] = []
        self._number = 0
        self.mode = Mode(Kind.TOUR, leaves_on_escape=True, step=self.step, left=self._left)

    def commands(self) -> Sequence[MenuItem]:
        return (Command("tour", "One-Minute &Tour", self.begin, why_not=partial(self._modes.why_not, Kind.TOUR)),)

    def begin(self) -> None:
        panels = self._panels
        if not self._modes.enter(self.mode):
            return
        self._preferences.offer_tour = False
        if self.card is None:
            self.card = TourCard(panels)
            self.card.set_look(panels.look)
            self.card.next.clicked.connect(lambda: self._show(self._number + 1))
            self.card.back.clicked.connect(lambda: self._show(self._number - 1))
            self.card.skip.clicked.connect(self.end)
        self._stops = [stop for stop in _stops(panels) if stop.target.isVisible()]
        self._show(0)

    def step(self, direction: int) -> None:
        self._show(max(self._number + direction, 0))

    def end(self) -> None:
        self._modes.leave(self.mode)

    def _left(self) -> None:
        if self.card:
            self.card.put_away()
        self._panels.picture.point_at(None)
        self._panels.rest_focus()

    def _show(self, number: int) -> None:
        if self.card and number < len(self._stops):
            self._number = number
            self._panels.picture.point_at(self._stops[number].spot)
            self.card.show_stop(self._stops[number], number, len(self._stops))
        else:
            self.end()


def _stops(panels: Panels) -> tuple[TourStop, ...]:
    return (
        TourStop(
            panels.picture,
            "Supply and demand",
            "Every order for the close, added up by price. Buyers thin out as the price rises, and sellers grow. "
            "They cross at the near price.",
            Spot.CURVES,
        ),
        TourStop(
            panels.picture,
            "How it got here",
            "The same prices through time: blue where buyers are left over, orange where sellers are. "
            "Click to go to a moment.",
            Spot.HISTORY,
        ),
        TourStop(
            panels.picture,
            "What the market sees",
            "Only Nasdaq sees the orders. It publishes how many shares have a partner, how many have none, "
            "and at what price.",
            Spot.FIGURES,
        ),
        TourStop(
            panels.banner,
            "What is happening",
            "This line explains each turn. "
            f"After the tour, {shortcuts.key_name(shortcuts.NEXT_STEP)} goes to the next.",
        ),
        TourStop(
            panels.side,
            "Why this price",
            "The rule takes the price at which most shares trade, then breaks ties. Click a step to light its prices.",
        ),
        TourStop(
            panels.ticket,
            "Try an order",
            "Type a size, such as 200k, to see the close with and without it. Nothing changes until you submit.",
        ),
        TourStop(
            panels.header,
            "Now run the close",
            "Space plays and pauses. Teach has the lessons, Trade has real days, "
            f"and {shortcuts.key_name(shortcuts.HELP)} explains every term.",
        ),
    )
