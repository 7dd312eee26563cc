"""Going over a finished round."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer

from crosslens.core.exchange.model.prices import dollars
from crosslens.core.teaching.classroom.results import RoundResults, scores_csv
from crosslens.gui.files.exporting import write_file
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.teach.game.debrief_band import Topic
from crosslens.gui.teach.game.scoreboard import Ranking
from crosslens.gui.widgets import ask

_TEXTS = {
    Topic.BOOK: "The book that nobody could see, just before the cross. The indicator gave only its totals.",
    Topic.FILLS: "Each side queues by priority. Press Next Tier to see whose orders fill, and whose do not.",
    Topic.ORDERS: "Every order from the seats, and what became of it.",
}
_WITH_NO_CROSS = {
    Topic.BOOK: "The book that nobody could see, just before the close.",
    Topic.FILLS: "Nothing crossed, so no order was filled at the close.",
}


class Debrief(Controller):
    """Reveals the book, the fills by name and the scores of the round that is open. Opening anything else ends it."""

    def __init__(self, session: Session, panels: Panels) -> None:
        super().__init__(session, panels)
        self._band = panels.debrief
        self._rounds: list[RoundResults] = []
        self._on_next: Callable[[], None] | None = None
        self._band.topic.chosen.connect(lambda: self.turn_to(self._band.topic.value()))
        self._band.export.clicked.connect(self.export)
        self._band.done.clicked.connect(self.close)
        self._band.next.clicked.connect(lambda: self._on_next and self._on_next())
        session.opened.connect(self._forget)
        self._pages = {Topic.BOOK: panels.curves, Topic.FILLS: panels.fills, Topic.SCORES: panels.scores}
        panels.stage.bar.tabBarClicked.connect(lambda: QTimer.singleShot(0, self, self._follow_tab))

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("debrief", "De&brief the Round", Group.TEACH_LESSONS, self.reopen, why_not=self._why_not),
            Command("scores_csv", "S&cores as CSV…", Group.EXPORT_DATA, self.export, why_not=self._why_not),
        )

    def show(
        self, results: RoundResults, earlier: Sequence[RoundResults], on_next: Callable[[], None] | None = None
    ) -> None:
        """Start on the finished round, which must already be the session's scenario."""
        self._rounds, self._on_next = [*earlier, results], on_next
        self._band.next.setVisible(on_next is not None)
        self._panels.scores.show_results(self._rounds)
        self.reopen()

    def reopen(self) -> None:
        self._band.show()
        self._panels.stage.offer(self._panels.scores, True)
        self.turn_to(Topic.BOOK)

    def show_seat(self, name: str) -> None:
        """Turn to one seat's result and its reasons."""
        self.turn_to(Topic.SCORES)
        self._panels.scores.turn_to(Ranking.BY_ROLE, name)

    def turn_to(self, topic: Topic) -> None:
        session, panels = self._session, self._panels
        record = session.journal.record
        end = record.official_close.at if record.official_close else record.end
        cross = session.journal.closing_cross
        session.show(market_view=False)
        session.playback.reach((cross.at if cross else end) - 1 if topic is Topic.BOOK else end)
        self._band.topic.set_value(topic)
        self._band.text.setText(
            (_TEXTS if cross and cross.shares else _TEXTS | _WITH_NO_CROSS).get(topic) or _summary(self._rounds[-1])
        )
        panels.fills.show_names()
        panels.orders.show_named()
        panels.turn_to(panels.curves)
        panels.turn_to(page := self._pages.get(topic, panels.orders))
        panels.arrange(debriefing=True, tables=topic is Topic.ORDERS, ticket=False, why=False)
        page.setFocus()

    def step(self, direction: int) -> bool:
        """Move by one press of a clicker, through the topics and the tiers. Returns False if no debrief is on."""
        if self._band.isHidden():
            return False
        fills, topics = self._panels.fills, list(Topic)
        if fills.isVisible() and 0 <= fills.stage + direction < len(fills.stages):
            fills.go(direction)
        elif 0 <= (place := topics.index(self._band.topic.value()) + direction) < len(topics):
            self.turn_to(topics[place])
        return True

    def close(self) -> None:
        panels = self._panels
        if not self._band.isHidden():
            self._band.hide()
            panels.stage.offer(panels.scores, False)
            panels.orders.show_named(False)
            panels.arrange(debriefing=False, tables=False)

    def export(self) -> None:
        if path := ask.path_to_save(self._panels, "Export the scores", "scores.csv", "CSV (*.csv)"):
            write_file(self._panels.notice, path, lambda: scores_csv(self._rounds))

    def _follow_tab(self) -> None:
        for topic, page in self._pages.items():
            if page is self._panels.stage.current and self._band.isVisible():
                self.turn_to(topic)

    def _forget(self) -> None:
        self.close()
        self._rounds, self._on_next = [], None

    def _why_not(self) -> str | None:
        return None if self._rounds else "play a round first."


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
