"""Orders on a real day: one from a file, or one typed from a screen."""

from bisect import bisect_right
from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer, Signal

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import event_time
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import Time
from crosslens.core.market.fitting.fit import fit_book
from crosslens.core.market.fitting.real_day import early_note, indicator_for, real_ending
from crosslens.core.whatif.question import ask
from crosslens.gui.files.saving import Saving
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.workspaces import Workspaces
from crosslens.gui.widgets.basics import sentence

_AT_REST_MILLISECONDS = 100


class RealDay(Controller):
    """While the playhead rests and the ticket or the Lab has a question, a fitted book stands in for a published day.

    The window goes on drawing the published day. The first edit, such as a submitted order, brings the book on show.
    This controller must hear the ticket before the one that sends its orders does.
    """

    changed = Signal()  # `day` is another, or has grown.

    def __init__(self, shell: Shell, saving: Saving, workspaces: Workspaces) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._saving, self._workspaces = saving, workspaces
        self.mode = Mode(Kind.REAL_DAY, self._layout)
        self._has_book = True
        self._published: Journal | None = None
        self._stand_in: tuple[object, Journal] | None = None  # What it was fitted to, and the book.
        self._said, self._in_lab = "", False
        self._at_rest = QTimer(self, singleShot=True, interval=_AT_REST_MILLISECONDS)
        self._at_rest.timeout.connect(self._settle)
        for signal in (panels.ticket.edited, panels.ticket.submitted):
            signal.connect(self._follow_ticket)
        for signal in (session.playback.moved, session.playback.changed):
            signal.connect(self._follow_playhead)
        panels.arranged.connect(self._follow_lab)
        for signal in (shell.modes.changed, session.document.edited, session.document.filed):
            signal.connect(self._dress, Qt.ConnectionType.QueuedConnection)
        session.opened.connect(self._take_note)
        panels.banner.back.clicked.connect(self.back_to_day)

    def commands(self) -> Sequence[MenuItem]:
        return (Command("fit", "&Make Up a Book for This Day", self.fit, why_not=self.why_no_fit),)

    def shut_down(self) -> None:
        self._at_rest.stop()

    @property
    def day(self) -> PublishedDay | None:
        """The real day that is open, even while a book that was made up for it is on show."""
        return self._published.published if self._published and self._modes.holds(self.mode) else None

    @property
    def is_on_show(self) -> bool:
        """Whether the window draws the day as it was published."""
        session = self._session
        is_shown = session.shown_journal is self._published and not session.document.path
        return is_shown and self._modes.in_force(self.mode)

    def why_no_fit(self) -> str | None:
        return None if self.is_on_show else "only on a real day."

    def show(self, day: PublishedDay, at: Time | None = None) -> bool:
        """Turn to a day, at the playhead unless a time is given. Returns whether the user let it open.

        The ticket stays as it is, unless it was filled in for a scenario outside Trade. Orders that were played on a
        made-up book return to an empty one."""
        session, ticket = self._session, self._panels.ticket
        if not self.is_on_show and not self._saving.may_discard():
            return False
        time = session.playback.time if at is None else at
        if self._modes.in_force(self.mode):
            played = [replace(session.journal.order(event), id="") for event in session.journal.own_events]
            if not self.day or self.day.symbol != day.symbol:
                session.assumptions.forget_price()
                self._panels.picture.reframe()
            self._published, session.playback.time = journal_of(day), time
            session.swap(self._published)
            self._dress()
            if played and not ticket.orders:
                ticket.fill_legs(played)
            self.changed.emit()
        else:
            contents = ticket.contents() if self._modes.workspace is Kind.TRADE else None
            session.open_published(day)
            session.playback.reach(time)
            if contents:
                ticket.restore(contents)
        self._follow_playhead()
        return True

    def grow(self, day: PublishedDay, at: Time | None = None) -> None:
        """Take more of the day that is open, and go to `at` if that is given. A made-up book is left on show."""
        was_on_show, self._published = self.is_on_show, journal_of(day)
        if was_on_show:
            self._settle(at=at, is_new=True)
        self.changed.emit()

    def fit(self) -> None:
        """Make the book at the playhead a scenario of its own, to explore, edit or save."""
        session, day = self._session, self.day
        session.playback.pause()
        if day is None:
            return
        try:
            time = session.playback.time
            differences, scenario = fit_book(day, indicator_for(day, time).at).differences, ask(day, (), time).scenario
        except InputError as error:
            self._panels.notice.warn(error)
            return
        session.swap(play(scenario))
        self._dress()
        self._panels.call_up(Layout.SIDE)
        self._panels.picture.reframe()
        missed = f"No book matched exactly. In the nearest one, {' '.join(map(str, differences))}"
        self._panels.notice.warn(missed if differences else "")

    def back_to_day(self) -> None:
        if self.day and self.show(self.day):
            self._panels.notice.hide()
            self._panels.put_away()

    def _layout(self, beneath: Layout) -> Layout:
        """A feed has no orders for the cross to draw. Outside Trade, the curves show any displayed book that it has."""
        if not self.is_on_show:
            return beneath
        has_curves = self._has_book and self._modes.workspace is not Kind.TRADE
        return beneath if has_curves else beneath & ~(Layout.CURVES | Layout.FILLS | Layout.SIDE)

    def _take_note(self) -> None:
        journal = self._session.journal
        self._published, self._stand_in = None, None
        self._modes.drop(self.mode)
        if journal.published and self._workspaces.go_to(Kind.TRADE):
            self._published = journal
            self._modes.enter(self.mode)
        self._dress()
        self.changed.emit()

    def _follow_ticket(self) -> None:
        if self.is_on_show:
            if self._panels.ticket.orders:
                self._session.playback.pause()
            self._settle()

    def _follow_lab(self) -> None:
        if self._in_lab != (in_lab := self._panels.in_lab):
            self._in_lab = in_lab
            self._settle()

    def _follow_playhead(self) -> None:
        """Fitting takes too long for every frame, so a moving playhead has no stand-in."""
        if self.is_on_show:
            self._settle(may_fit=False)
            self._at_rest.start()

    def _settle(self, *, may_fit: bool = True, at: Time | None = None, is_new: bool = False) -> None:
        """Use the stand-in for the playhead if one is wanted and can be had, and otherwise the published day."""
        session, panels, day, published = self._session, self._panels, self.day, self._published
        if day is None or published is None or not (is_new or self.is_on_show):
            return
        time, note, journal = session.playback.time if at is None else at, "", published
        is_asked = panels.ticket.orders or panels.in_lab
        if is_asked and not session.playback.playing and time < journal.settings.close:
            try:
                indicator = indicator_for(day, time)
                basis = _basis(day, indicator)
                if may_fit and (self._stand_in is None or self._stand_in[0] != basis):
                    self._stand_in = basis, play(ask(day, (), time).scenario)
                if self._stand_in and self._stand_in[0] == basis:
                    journal, note = self._stand_in[1], early_note(indicator, time)
            except InputError as error:
                note = str(error)
        if is_new or session.scenario is not journal.scenario:
            session.playback.time = time
            session.swap(journal, published)
        if may_fit and note != self._said:
            if note or panels.notice.text.text() == sentence(self._said):
                panels.notice.inform(note)
            self._said = note
        self._dress()

    def _dress(self) -> None:
        """Fit the layout, the banner and the ticket to what is on show."""
        panels, day, in_force = self._panels, self.day, self._modes.in_force(self.mode)
        has_book = not self.is_on_show or bool(day and len(day.book) and not panels.ticket.orders)
        if (has_book, self.is_on_show) != (self._has_book, panels.ticket.on_real_day):
            self._has_book, panels.ticket.on_real_day = has_book, self.is_on_show
            panels.ticket.redraw()
            self._modes.lay_out()
        panels.banner.caution(" ".join(day.cautions if day and in_force else ()))
        panels.banner.offer_way_back(in_force and not self.is_on_show)


def _basis(day: PublishedDay, indicator: Indicator) -> object:
    """All that a book fitted to this indicator rests on."""
    known = day.indicators[: bisect_right(day.indicators, indicator.at, key=event_time)]
    return day.symbol, known, day.references, len(day.book), day.halts, day.short_sale_test, real_ending(day)
