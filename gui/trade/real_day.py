"""Orders on a real day, and on an indicator typed from a screen."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.orders import OrderType
from crosslens.core.exchange.model.prices import round_to_tick
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.market.fitting.fit import fit_book
from crosslens.core.market.fitting.real_day import early_note, indicator_for
from crosslens.core.market.fitting.screen import Screen
from crosslens.core.whatif.question import ask
from crosslens.gui.files.saving import Saving
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.workspaces import Workspaces
from crosslens.gui.trade.indicator_dialog import ScreenDialog, forecast_words

_AT_REST_MILLISECONDS = 100


class RealDay(Controller):
    """While the playhead rests and the ticket or the Lab has a question, a fitted book stands in for a published day.

    The first edit, such as a submitted order, makes that book the document for good. This controller must hear the
    ticket before the one that sends its orders does.
    """

    def __init__(self, shell: Shell, saving: Saving, workspaces: Workspaces) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._saving, self._workspaces = saving, workspaces
        self.mode = Mode(Kind.REAL_DAY, self._layout)
        self._has_book = True
        self._published: Journal | None = None
        self._stand_in: tuple[Indicator, Journal] | None = None
        self._said, self._in_lab = "", False
        self._at_rest = QTimer(self, singleShot=True, interval=_AT_REST_MILLISECONDS)
        self._at_rest.timeout.connect(self._settle)
        for signal in (panels.ticket.edited, panels.ticket.submitted):
            signal.connect(self._follow_ticket)
        for signal in (session.playback.moved, session.playback.changed):
            signal.connect(self._follow_playhead)
        panels.arranged.connect(self._follow_lab)
        shell.modes.changed.connect(self._offer_way_back)
        session.opened.connect(self._take_note)
        session.document.edited.connect(self._show_book)
        panels.banner.back.clicked.connect(self.back_to_day)

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("indicator_form", "Enter an &Indicator…", self.ask_for_screen, ("Ctrl+T",)),
            Command("fit", "&Make Up a Book for This Day", self.fit, why_not=self.why_no_fit),
        )

    def shut_down(self) -> None:
        self._at_rest.stop()

    @property
    def _day(self) -> PublishedDay | None:
        """The published day, while the window shows it or an untouched stand-in."""
        session, shown = self._session, (self._published, self._stand_in and self._stand_in[1])
        if not self._modes.in_force(self.mode):
            return None
        is_untouched = not session.document.path and any(each and each.scenario is session.scenario for each in shown)
        return self._published.published if self._published and is_untouched else None

    def why_no_fit(self) -> str | None:
        return None if self._day else "only on a real day."

    def fit(self) -> None:
        """Make the book at the playhead a scenario of its own, to explore, edit or save."""
        session, day, published = self._session, self._day, self._published
        session.playback.pause()
        if day is None:
            return
        try:
            time = session.playback.time
            differences, scenario = fit_book(day, indicator_for(day, time).at).differences, ask(day, (), time).scenario
        except InputError as error:
            self._panels.notice.warn(error)
            return
        session.open(scenario)
        self._published = published
        self._modes.enter(self.mode)
        self._panels.call_up(Layout.SIDE)
        missed = f"No book matched exactly. In the nearest one, {' '.join(map(str, differences))}"
        self._panels.notice.warn(missed if differences else "")

    def back_to_day(self) -> None:
        if self._published and self._published.published and self._saving.may_discard():
            time = self._session.playback.time
            self._session.open_published(self._published.published)
            self._session.playback.jump(time)
            self._panels.notice.hide()

    def ask_for_screen(self) -> None:
        self._session.playback.pause()
        ScreenDialog(self._panels, self._show_screen).open()

    def _show_screen(self, screen: Screen) -> None:
        session, panels, ticket = self._session, self._panels, self._panels.ticket
        if not self._saving.may_discard():
            raise InputError("nothing was opened, as the scenario in the window has unsaved changes.")
        session.open(screen.scenario)
        self._workspaces.go_to(Kind.TRADE)
        panels.notice.inform(" ".join((forecast_words(screen), *screen.forecast.warnings, *screen.assumed)))
        typed, windows = screen.scenario.history[-1], session.snapshot.windows
        if typed.reference and typed.at >= windows.market_ends:  # Start from a type that is still taken.
            ticket.type.set_value(OrderType.LOC if typed.at < windows.late_ends else OrderType.IO)
            ticket.take_price(round_to_tick(typed.reference))
        QTimer.singleShot(0, ticket, ticket.start_typing)

    def _layout(self, beneath: Layout) -> Layout:
        """A feed of indicators has no orders to draw."""
        return beneath if self._has_book else beneath & ~(Layout.CURVES | Layout.FILLS | Layout.SIDE)

    def _take_note(self) -> None:
        journal = self._session.journal
        self._published, self._stand_in = None, None
        self._has_book = journal.published is None or len(journal.published.book) > 0
        self._modes.drop(self.mode)
        if journal.published and self._workspaces.go_to(Kind.TRADE):
            self._published = journal
            self._modes.enter(self.mode)

    def _follow_ticket(self) -> None:
        if self._day:
            if self._panels.ticket.orders:
                self._session.playback.pause()
            self._settle()

    def _follow_lab(self) -> None:
        if self._in_lab != (in_lab := self._panels.in_lab):
            self._in_lab = in_lab
            self._settle()

    def _follow_playhead(self) -> None:
        """Fitting takes too long for every frame, so a moving playhead shows the published day."""
        if self._day:
            self._settle(may_fit=False)
            self._at_rest.start()

    def _settle(self, *, may_fit: bool = True) -> None:
        """Show the stand-in for the playhead if one is wanted and can be had, and otherwise the published day."""
        session, panels, day, journal = self._session, self._panels, self._day, self._published
        if day is None or journal is None:
            return
        time, note = session.playback.time, ""
        is_asked = panels.ticket.orders or panels.in_lab
        if is_asked and not session.playback.playing and time < journal.settings.close:
            try:
                indicator = indicator_for(day, time)
                if may_fit and (self._stand_in is None or self._stand_in[0] is not indicator):
                    self._stand_in = indicator, play(ask(day, (), time).scenario)
                if self._stand_in and self._stand_in[0] is indicator:
                    journal, note = self._stand_in[1], early_note(indicator, time)
            except InputError as error:
                note = str(error)
        if session.scenario is not journal.scenario:
            session.swap(journal)
        if may_fit and note != self._said:
            self._said = note
            panels.notice.inform(note)
        self._offer_way_back()

    def _show_book(self) -> None:
        """Once an order is in, there is a book to draw."""
        if self._modes.in_force(self.mode):
            self._has_book = True
            self._modes.lay_out()
        self._offer_way_back()

    def _offer_way_back(self) -> None:
        self._panels.banner.offer_way_back(self._modes.in_force(self.mode) and not self._session.journal.published)
