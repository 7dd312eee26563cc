"""Going over a finished round."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QTimer

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.teaching.classroom.results import RoundResults, scores_csv
from crosslens.gui.files.exporting import write_file
from crosslens.gui.files.saving import Saving
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import CLOCK, EXPLANATION, NOTHING, PICTURE, THE_ROOM, Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.panels import Place
from crosslens.gui.teach.game.debrief_band import DebriefBand, Topic
from crosslens.gui.teach.game.scoreboard import Ranking, Scoreboard
from crosslens.gui.widgets import ask

_TEXTS = {
    Topic.BOOK: "The book that nobody could see, just before the cross. Each diamond is an order from the class.",
    Topic.FILLS: "Each side queues by priority. Press Next Tier to see whose orders fill, and whose do not.",
    Topic.ORDERS: "Every order from the seats, and what became of it.",
}
_WITH_NO_CROSS = {
    Topic.BOOK: "The book that nobody could see, just before the close. Each diamond is an order from the class.",
    Topic.FILLS: "Nothing crossed, so no order was filled at the close.",
}


_STANDING = CLOCK | Layout.STAGE | PICTURE | Layout.FILLS | EXPLANATION | Layout.DEBRIEF_BAND
_NEED_THE_USERS_OWN_DAY = ("editor", "bookmark", "reload", "paste", "fit", "rest")


class Debrief(Controller):
    """Borrows the window to reveal a round's book, its fills by name and its scores."""

    def __init__(self, shell: Shell, saving: Saving) -> None:
        super().__init__(shell)
        panels = shell.panels
        self.band, self.scores = DebriefBand(), Scoreboard()
        panels.add(self.band, Layout.DEBRIEF_BAND, Place.BAND)
        panels.add(self.scores, Layout.SCORES, Place.STAGE, "Scores")
        self.mode = Mode(
            Kind.DEBRIEF,
            self._layout,
            bars=_NEED_THE_USERS_OWN_DAY,
            leaves_on_escape=True,
            step=self.step,
            may_leave=saving.may_drop_changes,
            left=self._left,
        )
        self._journal: Journal | None = None
        self._rounds: list[RoundResults] = []
        self._on_next: Callable[[], None] | None = None
        self.band.topic.chosen.connect(lambda: self.turn_to(self.band.topic.value()))
        self.band.export.clicked.connect(self.export)
        self.band.done.clicked.connect(lambda: shell.modes.leave(self.mode))
        self.band.next.clicked.connect(lambda: self._on_next and self._on_next())
        self._pages = {Topic.BOOK: panels.picture, Topic.FILLS: panels.fills, Topic.SCORES: self.scores}
        panels.stage.bar.tabBarClicked.connect(lambda: QTimer.singleShot(0, self, self._follow_tab))

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("debrief", "Debrief the Last Round", self.reopen, why_not=self._why_no_round),
            Command("scores_csv", "The Round's Scores as CSV…", self.export, why_not=self._why_no_scores),
        )

    def show(self, journal: Journal) -> None:
        """Start on a round that is over. Its scores, if it has any, follow with `show_scores`."""
        self._journal = journal
        self._keep([], None)
        self.reopen()

    def show_scores(self, rounds: Sequence[RoundResults], on_next: Callable[[], None] | None = None) -> None:
        """The last of `rounds` is the one on show."""
        self._keep(list(rounds), on_next)
        self.scores.show_results(self._rounds)
        self._modes.lay_out()

    def reopen(self) -> None:
        if self._journal and self._modes.enter(self.mode, partial(self._session.show_borrowed, self._journal)):
            self.turn_to(Topic.BOOK)

    def show_seat(self, name: str) -> None:
        """Turn to one seat's result and its reasons."""
        if self._modes.holds(self.mode):
            self.turn_to(Topic.SCORES)
            self.scores.turn_to(Ranking.BY_ROLE, name)

    def turn_to(self, topic: Topic) -> None:
        session, panels = self._session, self._panels
        record = session.journal.record
        end = record.official_close.at if record.official_close else record.end
        cross = session.journal.closing_cross
        session.playback.reach((cross.at if cross else end) - 1 if topic is Topic.BOOK else end)
        self.band.topic.set_value(topic)
        self.band.text.setText(
            (_TEXTS if cross and cross.shares else _TEXTS | _WITH_NO_CROSS).get(topic) or _summary(self._rounds[-1])
        )
        panels.fills.show_names()
        panels.orders.show_named()
        panels.picture.mark_seats(True)
        self._modes.lay_out()
        panels.put_away()
        panels.turn_to(page := self._pages.get(topic, panels.orders))
        page.setFocus()

    def step(self, direction: int) -> None:
        """Move by one press of a clicker, through the topics and the tiers."""
        topics = [topic for topic in Topic if self._rounds or topic is not Topic.SCORES]
        place = topics.index(self.band.topic.value()) + direction
        if not self._panels.step_through_fills(direction) and 0 <= place < len(topics):
            self.turn_to(topics[place])

    def export(self) -> None:
        if path := ask.path_to_save(self._panels, "Export the scores", "scores.csv", "CSV (*.csv)"):
            write_file(self._panels.notice, path, lambda: scores_csv(self._rounds))

    def _left(self) -> None:
        self._panels.orders.show_named(False)
        self._panels.picture.mark_seats(False)

    def _follow_tab(self) -> None:
        for topic, page in self._pages.items():
            if page is self._panels.stage.current and self.band.isVisible():
                self.turn_to(topic)

    def _keep(self, rounds: list[RoundResults], on_next: Callable[[], None] | None) -> None:
        self._rounds, self._on_next = rounds, on_next
        self.band.next.setVisible(on_next is not None)
        for each in (self.band.export, self.band.topic.buttons[Topic.SCORES]):
            each.setVisible(bool(rounds))

    def _layout(self, beneath: Layout) -> Layout:
        layout = beneath & THE_ROOM & ~Layout.AUDIENCE | _STANDING | (Layout.SCORES if self._rounds else NOTHING)
        topic = self.band.topic.value()
        if topic in (Topic.BOOK, Topic.ORDERS):
            layout |= Layout.INDICATOR
        return layout if topic is Topic.BOOK else layout & ~Layout.TIMELINE

    def _why_no_round(self) -> str | None:
        return None if self._journal else "play a round first."

    def _why_no_scores(self) -> str | None:
        return None if self._rounds else "play a scored round first."


def _summary(results: RoundResults) -> str:
    name = f"Round {results.number}" if results.number else "The practice round"
    close, without = results.close, results.close_without_class
    if not close:
        return f"{name} ended with no closing price."
    if not without:
        return f"{name} closed at {dollars(close)}. Without the class there would have been no closing price."
    if close == without:
        return f"{name} closed at {dollars(close)}, as it would have without the class."
    way = "up" if close > without else "down"
    return f"{name} closed at {dollars(close)}. The class moved it {way} by {dollars(abs(close - without))}."
