"""The session: keeps the journal in step with the document, and makes a frame for the playhead."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from msgspec.structs import replace as changed
from PySide6.QtCore import QObject, QTimer, Signal

from crosslens.core.exchange.engine import Exchange, play
from crosslens.core.exchange.explain.phase import phase_starts
from crosslens.core.exchange.explain.stepping import Stride, neighbour
from crosslens.core.exchange.explain.timeline import extent, opening_time
from crosslens.core.exchange.journal.journal import IndexedRecord, Journal
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import DAY, Time
from crosslens.core.exchange.rules.schedule import check_playable
from crosslens.core.exchange.trading.preview import with_orders
from crosslens.core.exchange.views.viewer import Viewer
from crosslens.gui.session.assumptions import Assumptions
from crosslens.gui.session.cost import if_quick, is_slow
from crosslens.gui.session.document import Document, Work
from crosslens.gui.session.driver import Driver
from crosslens.gui.session.frame import Frame, Visibility, frame_of
from crosslens.gui.session.jobs import replay
from crosslens.gui.session.playback import Playback
from crosslens.gui.session.reaction import Reaction, can_react, react
from crosslens.gui.session.worker import Job, Worker
from crosslens.gui.widgets.basics import sentence

AFTER_THE_PAINT_MILLISECONDS = 80
RETRY_SECONDS = 30


@dataclass(frozen=True)
class SetAside:
    """The user's day, exactly as it was when a mode borrowed the window."""

    work: Work
    journal: Journal
    slow: bool
    opening: Scenario | None
    visibility: Visibility
    playhead: tuple[Time, tuple[Time, Time], Time]


class Session(QObject):
    """The document, its journal and the playhead.

    While a slow scenario replays in the worker, `journal` is still the old one and `replaying` is true. While the
    session follows a `live` exchange, the journal is that exchange's own and grows with it.

    While `reacting` is on, the market's reaction to the user's orders is worked out with each replay of an edit.
    """

    framed = Signal()
    replayed = Signal()
    grown = Signal()
    opened = Signal()  # The user has another document.
    switched = Signal()  # Another day is on show: one that was opened, a mode's own, or the user's again.
    wanted_back = Signal()  # A document is about to open, so a mode that has borrowed the window must give it back.
    slow_to_open = Signal(bool)
    refused = Signal(str)

    def __init__(
        self,
        parent: QObject,
        scenario: Scenario,
        path: Path | None = None,
        *,
        wait: bool = True,
        digest: str | None = None,
    ) -> None:
        """Without `wait`, a slow scenario is left to the worker."""
        super().__init__(parent)
        self.document, self.playback, self.worker = Document(self), Playback(self), Worker(self)
        self.visibility = Visibility()
        self.assumptions = Assumptions(self)
        self.opened.connect(self.assumptions.forget_price)
        self.stop_at_phases = False
        self.reacting = True
        self._on_their_way: Sequence[Order] = ()
        self._adding: Sequence[Order] = ()
        self._slow = False
        self._opening: Scenario | None = None
        self._stand_in: tuple[Journal, Journal] | None = None  # A made-up book, and the real day that it is for.
        self.live: Exchange | None = None
        self.driver: Driver | None = None
        # Packing a big scenario for the worker takes longer than showing the edit does.
        self._after_the_paint = QTimer(self, singleShot=True, interval=AFTER_THE_PAINT_MILLISECONDS)
        self._after_the_paint.timeout.connect(self._replay_in_worker)
        self._retry = QTimer(self, singleShot=True)
        self._retry.timeout.connect(self._replay_in_worker)
        self._replay_was_lost = False
        if wait:
            self._open(play(scenario), scenario, path, unsaved=False, digest=digest)
        else:
            self.open(scenario, path, digest=digest)
        self.document.edited.connect(self._replay)
        self.playback.moved.connect(self._reframe)
        self.playback.changed.connect(self._reframe)

    @property
    def scenario(self) -> Scenario:
        return self.document.scenario

    @property
    def shown_journal(self) -> Journal:
        """The journal, or the real day that it stands in for."""
        return self._stand_in[1] if self._stand_in and self._stand_in[0].scenario is self.scenario else self.journal

    @property
    def shown_frame(self) -> Frame:
        if (journal := self.shown_journal) is self.journal:
            return self.frame
        real = frame_of(Snapshot(journal, self.playback.time), self.visibility, self.frame.playing)
        return replace(real, trial=self.frame)

    @property
    def replaying(self) -> bool:
        is_behind = self.journal.scenario is not self.scenario or self.document.reaction_due is not None
        return self.live is None and is_behind

    @property
    def is_opening(self) -> bool:
        """Whether the journal is only a stand-in, until a slow scenario's first replay is back."""
        return self._opening is not None

    @property
    def slow(self) -> bool:
        """Whether the scenario takes too long to replay in the window."""
        return self._slow

    def open(
        self, scenario: Scenario, path: Path | None = None, *, unsaved: bool = False, digest: str | None = None
    ) -> None:
        """Make a scenario the document at once. If it is slow, the playhead waits on an empty book for its replay."""
        self.wanted_back.emit()
        journal = if_quick(scenario, lambda: play(scenario))
        self._open(journal or _before_any_order(scenario), scenario, path, unsaved=unsaved, digest=digest)
        if journal is None:
            self._slow, self._opening = True, scenario
            self.hold_at(None)
            self.slow_to_open.emit(True)
            self._after_the_paint.start()

    def open_published(self, day: PublishedDay) -> None:
        self.wanted_back.emit()
        journal = journal_of(day)
        self._open(journal, journal.scenario, None, unsaved=False)

    def swap(self, journal: Journal, standing_in_for: Journal | None = None) -> None:
        """Change one real day's journal for another. Unlike opening one, it leaves the playhead and the ticket alone.

        A book that is `standing_in_for` a real day answers what-ifs, and is not drawn until it is edited."""
        self.worker.cancel("replay")
        self._stand_in = (journal, standing_in_for) if standing_in_for else None
        self.journal, self._slow, self._opening = journal, False, None
        self.document.load(journal.scenario, None)
        self.document.mark_as_trial()
        self._adopt(journal)

    def set_aside(self) -> SetAside:
        """Put the user's day out of reach, until `take_back`."""
        playback = self.playback
        playback.pause()
        self.worker.cancel("replay")
        self._after_the_paint.stop()
        self._retry.stop()
        playhead = playback.time, playback.extent, playback.barrier
        return SetAside(self.document.set_aside(), self.journal, self._slow, self._opening, self.visibility, playhead)

    def take_back(self, aside: SetAside) -> None:
        self.playback.timer.stop()
        self.document.take_back(aside.work)
        self.journal, self._slow, self._opening = aside.journal, aside.slow, aside.opening
        self.visibility, self.live, self.driver = aside.visibility, None, None
        self.playback.time = aside.playhead[0]
        self._measure()
        _, self.playback.extent, self.playback.barrier = aside.playhead
        self._reframe()
        self._replay()
        self.playback.changed.emit()
        self.switched.emit()

    def show_borrowed(self, journal: Journal, driver: Driver | None = None) -> None:
        """Show a mode's own day. With a `driver`, that runs the clock and the day cannot be edited."""
        assert self.document.is_lent
        self._open(journal, journal.scenario, None, unsaved=False, driver=driver)

    def follow(self, exchange: Exchange, driver: Driver | None = None, viewer: Viewer | None = None) -> None:
        """Show a day that is still being played, as `viewer` may see it. The caller adds to it through `feed`."""
        journal = exchange.journal
        self._open(journal, journal.scenario, None, unsaved=False, live=exchange, driver=driver, viewer=viewer)

    def feed(self, events: Sequence[Event], now: Time) -> None:
        """Apply more events to the live exchange, and bring its clock to `now`."""
        assert self.live is not None
        self.live.apply_all(events)
        self.live.advance(now)
        self.show_growth()

    def show_growth(self) -> None:
        """Draw what the live exchange has done. The playhead keeps up with it, unless the user has gone back."""
        assert self.live is not None
        playback, now = self.playback, self.live.now
        if self.driver or playback.time >= playback.barrier:
            playback.time = now
        playback.barrier, playback.extent = now, (playback.extent[0], max(playback.extent[1], now))
        if len(self.journal.record.states) != self._states_seen:
            self._measure()
        self._reframe()
        self.grown.emit()

    def edit(self, text: str, scenario: Scenario, added: Sequence[Order] = (), baseline: Scenario | None = None) -> str:
        """One undo step. Returns why it was refused, or nothing. `added` orders are drawn before the replay is back."""
        if self.live:
            return "A day that is being played live cannot be changed. Wait for its close."
        if self.driver:
            return "This day is playing by itself, and cannot be changed."
        if self.journal.published:
            return "A real day cannot be changed. Choose Trade > Make Up a Book first."
        try:
            if not added:  # No order can make a scenario unplayable, and looking takes time.
                check_playable(scenario)
        except InputError as error:
            return sentence(error)
        self._adding = (*self._on_their_way, *added) if added else ()
        # What an author wrote, or a file held, stays as it was recorded.
        is_tried_out = baseline is None and (scenario is not self.document.baseline or scenario is self.scenario)
        still_due = self.document.reaction_due if scenario.events is self.scenario.events else None
        due = self.reacting if is_tried_out and can_react(scenario) else still_due
        self.document.edit(text, scenario, baseline, due)
        return ""

    def hold_at(self, time: Time | None) -> None:
        """Keep the playhead from passing `time`. A journal that is not yet whole holds it at its own end."""
        unfinished = self.live is not None or self._opening is not None
        self.playback.barrier = self.journal.record.now if unfinished else DAY if time is None else time

    def show(self, **changes: Any) -> None:
        if (visibility := replace(self.visibility, forced=self.visibility.forced, **changes)) != self.visibility:
            self.visibility = visibility
            self._reframe()

    def set_stop_at_phases(self, stop: bool) -> None:
        self.stop_at_phases = stop
        close = self.journal.record.official_close
        self.playback.stops = self.phases if stop else [close.at] if close else []

    def step(self, stride: Stride, direction: int) -> None:
        self.playback.pause()
        insider = self.visibility.viewer.sees_everything
        if (time := neighbour(self.journal, stride, self.playback.time, direction, insider=insider)) is not None:
            self.playback.seek(time)
        elif direction < 0:
            self.playback.seek(0)

    def move_to(self, time: Time) -> None:
        """Put the playhead at a time, for a driver that keeps its own pace."""
        self.playback.time = time
        self._reframe()

    def shut_down(self) -> None:
        self.playback.timer.stop()
        self._after_the_paint.stop()
        self._retry.stop()
        self.worker.stop()

    def next_cross_time(self) -> Time:
        """The first cross after the playhead, or else the close."""
        record, published = self.journal.record, self.journal.published
        times = [each.at for each in (published.prints if published else record.crosses)] or [record.end]
        return next((time for time in times if time > self.playback.time), times[-1])

    def _open(
        self,
        journal: Journal,
        scenario: Scenario,
        path: Path | None,
        *,
        unsaved: bool,
        digest: str | None = None,
        live: Exchange | None = None,
        driver: Driver | None = None,
        viewer: Viewer | None = None,
    ) -> None:
        self.worker.cancel("replay", at_once=self._slow)
        self.playback.timer.stop()
        self.playback.barrier, self.playback.time = (live.now, live.now) if live else (DAY, opening_time(journal))
        kept = Visibility() if self.document.is_lent else self.visibility
        self.visibility = Visibility(kept.with_book, kept.market_view, forced=viewer)
        self.driver = driver
        self.journal, self.live, self._slow, self._opening = journal, live, False, None
        self.document.load(scenario, path, unsaved=unsaved, digest=digest)
        self._adopt(journal)
        self.playback.changed.emit()
        self.switched.emit()
        if not self.document.is_lent:
            self.opened.emit()

    def _replay(self) -> None:
        scenario = self.scenario
        self._on_their_way, self._adding = self._adding, ()
        self.worker.cancel("replay")
        reacting = self.document.reaction_due
        if not self.replaying:
            self._adopt(self.journal)
        elif not self._slow and reacting is None and (journal := if_quick(scenario, lambda: play(scenario))):
            self._adopt(journal)
        elif (
            not self._slow and reacting is not None and (found := if_quick(scenario, lambda: react(scenario, reacting)))
        ):
            self._adopt_reaction(found)
        else:
            self._slow = True
            self._after_the_paint.start()
            self._reframe()

    def _replay_in_worker(self) -> None:
        scenario = self.scenario

        def adopt(result: tuple[IndexedRecord, float]) -> None:
            record, seconds = result
            self._slow, opening, self._opening = is_slow(seconds), self._opening, None
            if opening:
                self.hold_at(None)
                self.slow_to_open.emit(False)
            self._adopt(Journal(scenario, record))
            if scenario is opening and scenario.steps:
                self.opened.emit()  # Its lesson can only start now.

        self._retry.stop()
        job = partial(Job, refused=self.refused.emit, scenario=scenario, lost=self._replay_later)
        if (reacting := self.document.reaction_due) is not None:
            self.worker.submit("replay", job(react, (reacting,), self._adopt_reaction))
        elif self.replaying:
            self.worker.submit("replay", job(replay, (), adopt))

    def _replay_later(self, why: str) -> None:
        self._replay_was_lost = True
        self._retry.start(RETRY_SECONDS * 1000)
        self.refused.emit(
            f"{why} Your scenario is whole and can be saved, but the figures shown are not up to date with it. "
            f"Close other programs; the replay is tried again in {RETRY_SECONDS} seconds."
        )

    def _adopt_reaction(self, found: Reaction) -> None:
        reacted = found.applied_to(self.scenario)
        self.journal, self._slow, self._opening = Journal(reacted, found.record), is_slow(found.seconds), None
        self.document.amend(reacted)
        if found.refusal:
            self.refused.emit(found.refusal)

    def _adopt(self, journal: Journal) -> None:
        self.journal, self._on_their_way = journal, ()
        if self._replay_was_lost:
            self._replay_was_lost = False
            self._retry.stop()
            self.refused.emit("")  # Takes the warning down.
        self._measure()
        self._reframe()
        self.replayed.emit()

    def _measure(self) -> None:
        """Find the journal's phases, and how far the playhead can go."""
        self._states_seen = len(self.journal.record.states)
        self.phases = phase_starts(self.journal)
        self.set_stop_at_phases(self.stop_at_phases)
        first, last = extent(self.journal)
        self.playback.extent = (min(first, self.playback.time), max(last, self.playback.time))

    def _reframe(self) -> None:
        time = self.playback.time
        snapshot = Snapshot(self.journal, time)
        for order in self._on_their_way:
            if order.at <= time and not snapshot.state.closed:
                snapshot = with_orders(snapshot, [order]) or snapshot
        self.snapshot = snapshot
        is_live = self.driver.pace.running if self.driver else self.live is not None
        self.frame = frame_of(snapshot, self.visibility, self.playback.playing or is_live)
        self.framed.emit()


def _before_any_order(scenario: Scenario) -> Journal:
    """The scenario's day with nothing in it, up to where the playhead starts. It has no close to be taken for real."""
    exchange = Exchange(changed(scenario.settings, steps=()), every_indicator=False)
    exchange.advance(opening_time(exchange.journal))
    return exchange.journal
