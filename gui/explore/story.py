"""Tells what happened to the day: a caption for each turn, and what a change or a contingency did to it."""

from collections.abc import Sequence
from functools import partial

from crosslens.core.exchange.model.scenario import Origin, Scenario
from crosslens.core.picture.subject import Before
from crosslens.core.whatif.before_and_after import (
    ChangedFill,
    Results,
    before_and_after,
    beside_normal_day,
    changed_fills,
    fills_in_brief,
    normal_day,
    results_of,
)
from crosslens.gui.explore.changed_fills import ChangedFills
from crosslens.gui.explore.rewriting import Rewriting
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import Layout
from crosslens.gui.widgets import shortcuts

_CHANNEL = "before"


class Story(Controller):
    """Sets the day beside another: the original if the user has changed it, or else the normal day.

    The other day's near price is a faint line in the picture. The foot compares the closes and the fills once the day
    has closed, or at once if an order was rewritten to see just that.
    """

    def __init__(self, shell: Shell, rewriting: Rewriting) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._rewriting = rewriting
        self._kept: tuple[Scenario, Results] | None = None  # The last original, so that it is replayed only once.
        self._before: tuple[Scenario, Results] | None = None
        self._is_changed = self._wants_normal_day = False
        self._told: tuple[str, Sequence[ChangedFill]] | None = None
        self._drawn: Results | None = None
        for signal in (session.replayed, shell.modes.changed, rewriting.original_changed):
            signal.connect(self._compare)
        session.framed.connect(self._show)
        panels.arranged.connect(lambda: panels.banner.tell_story(Layout.STORY in panels.declared))
        panels.foot.all_fills.clicked.connect(self._list_fills)

    def start(self) -> None:
        self._compare()

    def _compare(self) -> None:
        """Find the day to compare with. It is replayed only if the window has not shown it."""
        session = self._session
        self._before = self._told = None
        self._is_changed = self._wants_normal_day = False
        session.worker.cancel(_CHANNEL)
        if not (session.driver or session.live or session.replaying or session.is_opening or session.journal.published):
            original = self._rewriting.original()
            if not (self._rewriting.is_changed() or (self._kept and self._kept[0] is session.scenario)):
                self._kept = session.scenario, Results.of(session.journal)
            self._is_changed = self._rewriting.is_changed() and self._is_worth_comparing(original)
            self._wants_normal_day = not self._is_changed
            if self._is_changed and self._kept and self._kept[0] == original:
                self._before = self._kept
            elif self._is_changed:
                self._replay(original)
        self._show()

    def _is_worth_comparing(self, original: Scenario) -> bool:
        if self._rewriting.has_rewritten:
            return True
        # A fitted book gets the rest of its close only with the user's order, so the original has none to compare.
        now = self._session.scenario
        differs = (now.rules, now.auxiliary, now.events) != (original.rules, original.auxiliary, original.events)
        return differs and now.origin is not Origin.FITTED

    def _replay(self, other: Scenario) -> None:
        session, done = self._session, partial(self._adopt, other)
        job = Job(results_of, (), done, self._panels.notice.warn, other, quick=not session.slow)
        session.worker.submit(_CHANNEL, job)

    def _adopt(self, other: Scenario, results: Results) -> None:
        self._before = other, results
        if self._is_changed:
            self._kept = self._before
        self._show()

    def _show(self) -> None:
        session, frame = self._session, self._session.frame
        if self._wants_normal_day and not session.replaying and (frame.view.incidents or session.scenario.auxiliary):
            self._wants_normal_day = False
            self._replay(normal_day(session.scenario))
        before = None if frame.why_hidden or frame.in_round else self._before
        self._draw(before[1] if before else None)
        at_once = self._is_changed and self._rewriting.has_rewritten
        text, changed = self._comparison() if before and (at_once or frame.view.closed) else ("", ())
        fills = fills_in_brief(changed) if text and (changed or self._is_changed) else ""
        if at_once and self._before and frame.why_hidden:
            text = "Changed. The close is hidden for now"
        way_back = f"Drop My Changes ({shortcuts.key_name(shortcuts.DROP_CHANGES)})" if self._is_changed else ""
        self._panels.foot.show_result(text, fills, way_back, can_list=bool(changed))

    def _draw(self, before: Results | None) -> None:
        if before is not self._drawn:
            self._drawn, label = before, "Before" if self._is_changed else "Normal day"
            self._panels.picture.show_before(Before(before.near, label) if before else None)

    def _comparison(self) -> tuple[str, Sequence[ChangedFill]]:
        if self._told is None and self._before:
            journal, before = self._session.journal, self._before[1]
            after = Results.of(journal)
            changed = changed_fills(self._before, (journal.scenario, after))
            text = before_and_after(before, after) if self._is_changed else beside_normal_day(before, after, changed)
            self._told = text, changed
        return self._told or ("", ())

    def _list_fills(self) -> None:
        headings = ("Before", "After") if self._is_changed else ("Normal day", "This day")
        ChangedFills(self._panels, *self._comparison(), headings).open()
