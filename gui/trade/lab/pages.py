"""The lab's pages, and putting the ticket's order to them."""

from functools import partial

from PySide6.QtCore import QObject, QTimer

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.reports.csv_tables import encode_records
from crosslens.core.whatif.assessment import Assessment
from crosslens.gui.files.exporting import write_file
from crosslens.gui.session.preview import Previewer
from crosslens.gui.session.session import Session
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.panels import Panels
from crosslens.gui.shell.tabs import Tabs
from crosslens.gui.trade.lab.cards import CompareTypesPage, PinnedPage
from crosslens.gui.trade.lab.page import LabPage, Question
from crosslens.gui.trade.lab.pins import Pin, Pins
from crosslens.gui.trade.lab.rules import CompareRulesPage
from crosslens.gui.trade.lab.split import SplitPage
from crosslens.gui.trade.lab.sweeps import SweepsPage
from crosslens.gui.trade.lab.uncertainty import UncertaintyPage
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.basics import sentence
from crosslens.gui.widgets.themed import apply_look

_SETTLE_MILLISECONDS = 120


class LabPages(QObject):
    """Puts the ticket's order to the lab's current page, through the worker. A page that is left keeps running."""

    def __init__(self, session: Session, panels: Panels, previewer: Previewer, pins: Pins) -> None:
        super().__init__(session)
        self.pins = pins
        self.last_pinned: Assessment | None = None
        self._session, self._previewer, self._panels = session, previewer, panels
        self.types, self.rules, self.sweeps = CompareTypesPage(), CompareRulesPage(), SweepsPage()
        self.uncertainty, self.pinned = UncertaintyPage(), PinnedPage()
        self.split = SplitPage(session.assumptions)
        self.split.chosen.connect(panels.ticket.fill_legs)
        self._pages: tuple[LabPage, ...] = (self.types, self.split, self.sweeps, self.uncertainty, self.rules)
        titles = ("Order types", "Split", "Sizes, limits and times", "Range of outcomes", "Rule sets", "Pinned")
        self.tabs = Tabs("Comparisons", dict(zip(titles, (*self._pages, self.pinned), strict=True)), role="")
        apply_look(self.tabs, panels.look)
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settle.timeout.connect(self._refresh)
        for page in self._pages:
            page.asked.connect(self._run_current)
            page.cancelled.connect(partial(self._cancel, page))
        self.pinned.export_wanted.connect(self._export_pins)
        self.pinned.unpinned.connect(self._unpin)
        if problems := pins.load():
            panels.notice.warn(f"Not every pin can be shown. {problems[0]}")
        self.pinned.show_pins(pins.by_name)
        self.tabs.bar.currentChanged.connect(self._refresh)
        panels.arranged.connect(self._refresh)
        previewer.changed.connect(self._refresh_soon)
        session.framed.connect(self._refresh_soon)
        session.assumptions.charge_changed.connect(self._follow_charge)
        self._follow_charge()
        self._refresh()

    def pin(self) -> bool:
        """Pin the previewed result. False if it was pinned already."""
        result, scenario = self._previewed(), self._session.scenario
        if result and self.last_pinned and self.last_pinned.exact is result.exact:
            return False
        if result:
            try:
                self.pins.add(Pin.of(scenario, result))
            except InputError as error:
                self._panels.notice.warn(f"This pin will last only until you quit. {error}")
            self.last_pinned = result
            self.pinned.show_pins(self.pins.by_name)
            self._panels.what_if.pin.setText("Show Pins")
        return True

    def _previewed(self) -> Assessment | None:
        """None until every figure is in."""
        preview = self._previewer.preview
        if not (preview.result and self._previewer.settled):
            return None
        why_not = preview.why_no_estimate and sentence(preview.why_no_estimate)
        return Assessment(preview.result, preview.expected, why_not, self._session.assumptions.charge)

    def _unpin(self, name: str) -> None:
        if name == next(reversed(self.pins.by_name), None):
            self.last_pinned = None
        try:
            self.pins.remove(name)
        except InputError as error:
            self._panels.notice.warn(error)
        self.pinned.show_pins(self.pins.by_name)

    def _follow_charge(self) -> None:
        for page in (self.types, self.split, self.sweeps, self.uncertainty):
            page.set_remainder_charge(self._session.assumptions.charge)

    def _question(self) -> Question:
        preview = self._previewer.preview
        orders = () if preview.submitted or preview.replacing is not None else preview.orders
        scenario = self._session.assumptions.known(self._session.scenario)
        return Question(scenario, self._session.playback.time, orders, bool(self._session.frame.why_hidden))

    def _why_hidden(self, page: object) -> str:
        is_public = isinstance(page, LabPage) and page.needs_no_book and self._previewer.estimate_seen.expected
        return "" if is_public and self._question().orders else self._session.frame.why_hidden

    def _refresh_soon(self) -> None:
        if not self._panels.in_lab:
            return
        page, question = self.tabs.current, self._question()
        if self._why_hidden(page):
            self._refresh()
            return
        if isinstance(page, LabPage) and not question.same_as(page.question):
            page.await_answer(question)
        self._settle.start()

    def _refresh(self) -> None:
        page = self.tabs.current
        hidden = self._why_hidden(page)
        self.pinned.area.setVisible(not self._session.frame.why_hidden)
        if not self._panels.in_lab or not isinstance(page, LabPage):
            return
        if hidden:
            for each in self._pages:
                self._cancel(each)
                each.question = None
                each.rest(hidden)
        elif self._question().same_as(page.question):
            page.keep_answer()
        else:
            self._run_current()

    def _run_current(self) -> None:
        page, question = self.tabs.current, self._question()
        if not isinstance(page, LabPage) or self._why_hidden(page):
            return
        self._cancel(page)
        # A run for an earlier question would only hold this one up.
        for other in self._pages:
            if other.running and not question.same_as(other.question):
                self._cancel(other)
        too_early = self._session.assumptions.why_too_early(self._session.scenario, question.at)
        work = too_early or page.work(question)
        if isinstance(work, str):
            page.question = question
            page.rest(work)
            return
        page.begin(question)
        self._session.worker.submit(_channel(page), Job(*work, page.finish, page.rest, question.scenario, page.advance))

    def _cancel(self, page: LabPage) -> None:
        self._session.worker.cancel(_channel(page))
        if page.running:
            page.rest("Cancelled.", can_run=True)
            if page is not self.tabs.current:
                page.question = None

    def _export_pins(self) -> None:
        pins = self.pins.by_name.values()
        columns = dict.fromkeys(key for pin in pins for key in pin.row)  # An earlier release's pin may have fewer.
        rows = [columns | pin.row for pin in pins]
        if rows and (path := ask.path_to_save(self._panels, "Export pinned results", "what-ifs.csv", "CSV (*.csv)")):
            write_file(self._panels.notice, path, lambda: encode_records(rows, list(rows[0])))


def _channel(page: LabPage) -> str:
    return f"lab {type(page).__name__}"
