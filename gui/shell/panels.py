"""The panels, and where each one goes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QWidget

from crosslens.core.exchange.model.lesson import Part
from crosslens.gui.panels.audience import Audience
from crosslens.gui.panels.fills import FillsPanel
from crosslens.gui.panels.foot import Foot, RewriteBar
from crosslens.gui.panels.header import Header
from crosslens.gui.panels.indicator_strip import IndicatorStrip
from crosslens.gui.panels.ladder import Ladder
from crosslens.gui.panels.log import LogPanel
from crosslens.gui.panels.notices import Banner, Notice
from crosslens.gui.panels.open_orders import OpenOrders
from crosslens.gui.panels.orders import OrdersPanel
from crosslens.gui.panels.ticket import Ticket
from crosslens.gui.panels.timeline import Timeline
from crosslens.gui.panels.whatif import WhatIfPanel
from crosslens.gui.panels.why import WhyPanel
from crosslens.gui.picture.curves import CurvesChart
from crosslens.gui.picture.history import HistoryCharts
from crosslens.gui.picture.samples import SamplesChart
from crosslens.gui.shell.presenter_layout import Borrowed, Called, PresenterLayout
from crosslens.gui.shell.spotlight import Spotlight
from crosslens.gui.shell.tabs import Tabs
from crosslens.gui.teach.game.debrief_band import DebriefBand
from crosslens.gui.teach.game.role_card import RoleCard
from crosslens.gui.teach.game.scoreboard import Scoreboard
from crosslens.gui.teach.lesson_band import LessonBand
from crosslens.gui.teach.slide import Slide
from crosslens.gui.widgets.basics import GAP, Segments, button, column, holder, row, scrolling
from crosslens.gui.widgets.themed import Themed

_LEFT, _RIGHT, _TABLES, _HISTORY = 244, 340, 160, 118
_NO_LIMIT = 16_777_215


@dataclass(frozen=True)
class Arrangement:
    """The facts that decide which panels show. `no_book` is for a feed that has only indicators.

    `watching` is for a class's round, which also has no ticket.
    The last four say what has been called up in presenter mode or a debrief, which otherwise show little."""

    tall: bool = False
    all_charts: bool = False
    presenting: bool = False
    no_book: bool = False
    debriefing: bool = False
    in_a_role: bool = False
    watching: bool = False
    ticket: bool = False
    why: bool = False
    tables: bool = False
    what_if: bool = False

    @property
    def on_stage(self) -> bool:
        """Whether presenter mode's own layout is used. A round, a debrief and a bare feed keep theirs."""
        return self.presenting and not (self.no_book or self.debriefing or self.in_a_role or self.watching)


def _splitter(orientation: Qt.Orientation, *widgets: QWidget, stretching: int) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=GAP)
    for index, widget in enumerate(widgets):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, int(index == stretching))
    return splitter


class Panels(Themed):
    """Holds every panel. As room runs out, panels move into tabs before the main chart shrinks."""

    panels_wanted = Signal()  # The user has asked for one, so whatever covers them should go.

    def __init__(self) -> None:
        super().__init__("Workspace")
        self.header, self.timeline, self.banner, self.notice = Header(), Timeline(), Banner(), Notice()
        self.ticket, self.what_if, self.strip, self.lesson = Ticket(), WhatIfPanel(), IndicatorStrip(), LessonBand()
        self.curves, self.history, self.samples, self.fills = (
            CurvesChart(),
            HistoryCharts(),
            SamplesChart(),
            FillsPanel(),
        )
        self.why, self.ladder, self.open_orders = WhyPanel(), Ladder(), OpenOrders()
        self.orders, self.my_orders, self.log = OrdersPanel(mine=False), OrdersPanel(mine=True), LogPanel()
        self.lab, self.slide = holder(column()), Slide()
        self.debrief, self.scores, self.role_card = DebriefBand(), Scoreboard(), RoleCard()
        self.book_choice = Segments("Orders in the curves", {"With the book": True, "On-close only": False}, "chip")
        self.whole_range = button("Whole range", role="chip", tip="Show every price, or just the crossing (A).")
        self.whole_range.setCheckable(True)
        self.curves.controls = holder(row(self.book_choice, self.whole_range))
        self.more_charts = button("More charts", role="quiet", tip="Add shares by price, and shares over time.")
        self.more_charts.setCheckable(True)
        self.sees_strip = Audience("a few figures, which Nasdaq publishes")
        self.sees_stage = Audience(
            "the displayed orders", "every order, as the book stands now", "every order that the cross met"
        )
        self.sees_side = Audience("the displayed orders", "how the price is set")
        self._over_stage = holder(row(self.sees_stage, self.more_charts))
        self.stage = Tabs(
            "Main view",
            {
                "Supply and demand": self.curves,
                "Samples": self.samples,
                "Who fills": self.fills,
                "What-if Lab": self.lab,
                "This step": self.slide,
                "Scores": self.scores,
            },
        )
        self.stage.offer(self.scores, False)
        self.stage.offer(self.samples, False)
        self.stage.offer(self.slide, False)
        self.side = Tabs("Explanations", {"Why this price": self.why, "Ladder": self.ladder, "Book": self.open_orders})
        self.side.offer(self.open_orders, False)
        self.side.add("Your card", self.role_card)
        self.tables = Tabs(
            "Tables", {"Over time": self.history, "Orders": self.orders, "My orders": self.my_orders, "Log": self.log}
        )
        self._history_card, self._ladder_card = holder(column(margin=4), "card"), holder(column(margin=4), "card")
        self.rewrite, self.foot = RewriteBar(), Foot()
        self.order_pickers = (self.open_orders, self.slide.book, self.fills, self.orders, self.my_orders)
        lent = Borrowed(self.timeline, self.strip, self.stage, self.tables, self.side, self.ticket, self.what_if)
        self.presenter = PresenterLayout(lent, self.lesson, self.header)
        self._lay_out()
        self.spotlight = Spotlight(self)
        self.arrangement = Arrangement()
        self.history.show_shares(False)
        self.stage.bar.currentChanged.connect(lambda: self.arrange())
        self.arrange()

    def _lay_out(self) -> None:
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        left = column(self.ticket, self.what_if)
        left.setStretch(1, 1)
        self._left = scrolling(holder(left))
        self._charts = _splitter(down, self.stage, self._history_card, stretching=0)
        self._right = _splitter(down, holder(column(self.sees_side, self.side, gap=3)), self._ladder_card, stretching=1)
        middle = column(self.sees_strip, self.strip, self._over_stage, self._charts, gap=3)
        self._upper = _splitter(across, holder(middle), self._right, stretching=0)
        self._main = _splitter(down, self._upper, self.tables, stretching=0)
        self._body = _splitter(across, self._left, self._main, stretching=1)
        self.splitters = (self._charts, self._right, self._upper, self._main, self._body)
        self._clocks = holder(column(self.header, self.timeline, self.banner, gap=4))
        self._middle = holder(column(self._body, self.presenter))
        below = self._over_bands = column(self._middle, self.rewrite, self.lesson, self.debrief, self.foot, gap=4)
        below.setStretchFactor(self._middle, 1)
        self._below = holder(below)
        layout = self._column = column(self._clocks, self.notice, self._below, gap=4)
        layout.setStretchFactor(self._below, 1)
        layout.setContentsMargins(GAP, 0, GAP, GAP)
        self.setLayout(layout)

    def add_class_pages(self, bar: QWidget, lobby: QWidget, answers: QWidget) -> None:
        self._column.insertWidget(0, bar)
        self._column.addWidget(lobby, 1)
        self._over_bands.insertWidget(0, answers, 1)

    def make_room(self, *, lobby: bool = False, answers: bool = False) -> None:
        """A class's lobby takes the whole window. Its answers leave the clock and the lesson."""
        self._clocks.setVisible(not lobby)
        self._below.setVisible(not lobby)
        self._middle.setVisible(not answers)

    def arrange(self, **changes: bool) -> None:
        before = self.arrangement
        now = self.arrangement = replace(before, **changes)
        self.foot.set_presenting(now.presenting)
        self.header.set_presenting(now.presenting or now.watching)
        if now != before:
            self.history.show_shares(now.all_charts or now.no_book or now.watching)
        if self.curves.by_price.wanted != now.all_charts:
            self.curves.by_price.wanted = now.all_charts
            self.curves.redraw()
        self.presenter.use(now.on_stage)
        self._body.setVisible(not now.on_stage)
        if now.on_stage:
            with self._keeping_the_keys():
                self._arrange_on_stage(now)
            if not before.on_stage:
                self.presenter.began.emit()
                self.rest_focus()
            return
        no_book = now.no_book or now.watching
        history_alone = (now.tall and not (now.presenting or now.debriefing)) or no_book
        sparse, on_scores = now.presenting or now.debriefing, self.stage.current is self.scores
        self._place(self.history, "Over time", self.tables, 0, self._history_card, alone=history_alone)
        self._place(self.ladder, "Ladder", self.side, 1, self._ladder_card, alone=now.tall and not now.presenting)
        in_lab = self.stage.current is self.lab and not no_book
        self.stage.setVisible(not no_book)
        self._left.setVisible((now.ticket or now.in_a_role or in_lab or not sparse) and not now.watching)
        self.what_if.setVisible(not (now.presenting or now.in_a_role))
        self.side.offer(self.why, not now.in_a_role)
        self.side.offer(self.role_card, now.in_a_role)
        # In large type there is room for the chart or for a table, but not for both.
        only_tables = sparse and now.tables and not in_lab and not no_book
        self._charts.setVisible(not only_tables)
        self._upper.setMaximumHeight(self.strip.height() if only_tables else _NO_LIMIT)
        self.stage.offer(self.lab, in_lab or not (sparse or now.in_a_role))
        self._right.setVisible(not (in_lab or only_tables or no_book) and (now.why or now.in_a_role or not sparse))
        self.tables.setVisible(not (in_lab or no_book) and (now.tables or now.in_a_role or not sparse))
        self._history_card.setVisible(history_alone and not in_lab)
        self.strip.setVisible(not (in_lab or on_scores or (now.debriefing and self.stage.current is self.fills)))
        self.timeline.setVisible(not (now.debriefing and self.stage.current is not self.curves))
        if before.on_stage:
            self.rest_focus()

        self._label_audiences(has_stage=not (no_book or in_lab or on_scores))
        if now != before:
            self.share_out_room()

    def _arrange_on_stage(self, now: Arrangement) -> None:
        self._place(self.history, "Over time", self.tables, 0, self._history_card, alone=False)
        self._place(self.ladder, "Ladder", self.side, 1, self._ladder_card, alone=False)
        in_lab, on_chart = self.stage.current is self.lab, self.stage.current in (self.curves, self.samples)
        self.side.offer(self.why, True)
        self.side.offer(self.role_card, False)
        self.stage.offer(self.lab, in_lab)
        on_slide, ticket, what_if = self.stage.current is self.slide, now.ticket or in_lab, now.what_if and not in_lab
        self.presenter.arrange(Called(on_chart, on_slide, now.tables, now.why, ticket, what_if))

    def put_away(self) -> None:
        """Put away all that was called up, and turn to the chart."""
        self.arrange(ticket=False, what_if=False, why=False, tables=False)
        self.turn_to(self.samples if self.stage.offers(self.samples) else self.curves)

    def rest_focus(self) -> None:
        """Take the focus out of any field. A hidden chart cannot take it."""
        (self.curves if self.curves.isVisible() else self).setFocus()

    def _label_audiences(self, *, has_stage: bool) -> None:
        """Say who sees each part, unless large type or a debrief needs the height."""
        roomy = not (self.arrangement.presenting or self.arrangement.debriefing)
        self.sees_strip.setVisible(roomy and not self.strip.isHidden())
        self._over_stage.setVisible(roomy and has_stage)
        self.sees_side.setVisible(roomy and not self.arrangement.in_a_role)

    @contextmanager
    def _keeping_the_keys(self) -> Iterator[None]:
        """Qt hands a hidden widget's focus to some button or drop-down, which Space would then press."""
        focused = self.window().focusWidget()
        yield
        if self.arrangement.presenting and focused and not focused.isVisible():
            self.rest_focus()

    def share_out_room(self) -> None:
        if self.arrangement.on_stage:
            return
        px = self.look.px
        self.layout().activate()  # type: ignore[union-attr]
        for splitter, fixed, size in (
            (self._body, 0, px(_LEFT * (0.85 if self.arrangement.presenting else 1))),
            (self._main, 0, self.strip.height()) if self._charts.isHidden() else (self._main, 1, px(_TABLES)),
            (self._upper, 1, px(_RIGHT + (26 if self.arrangement.tall else 0))),
            (self._charts, 1, px(_HISTORY)),
            (self._right, 0, px(350)),
        ):
            rest = max(
                (splitter.width() if splitter.orientation() is Qt.Orientation.Horizontal else splitter.height())
                - size
                - GAP,
                1,
            )
            splitter.setSizes([rest, size] if fixed else [size, rest])

    def bring_up(self, part: Part) -> QWidget:
        """Make a part visible, and return the widget that frames it."""
        pages: dict[Part, QWidget] = {
            Part.CURVES: self.curves, Part.FILLS: self.fills, Part.HISTORY: self.history, Part.WHY: self.why,
            Part.LADDER: self.ladder, Part.ORDERS: self.orders, Part.LOG: self.log,
        }  # fmt: skip
        others = {Part.CLOCK: self.header, Part.TIMELINE: self.timeline, Part.INDICATOR: self.strip}
        frame = self.turn_to(pages[part]) if part in pages else others.get(part, self.ticket)
        self.history.show_shares(part is Part.HISTORY or self.arrangement.all_charts or self.arrangement.no_book)
        return frame

    def call_up(self, page: QWidget) -> None:
        """Show a page that the user has asked for, even from behind a class's lobby or its answers."""
        self.panels_wanted.emit()
        self.turn_to(page)

    def turn_to(self, page: QWidget) -> QWidget:
        """Show a page, whatever had taken its room, and return the widget that frames it."""
        if self.arrangement.presenting or self.arrangement.debriefing:
            if self.side.holds(page):
                self.arrange(why=True, ticket=False, what_if=False, tables=False)
                if self.stage.current is self.lab:
                    self.stage.turn_to(self.curves)
            else:
                self.arrange(tables=self.tables.holds(page))
        for tabs in (self.stage, self.side, self.tables):
            if tabs.holds(page):
                with self._keeping_the_keys():
                    tabs.turn_to(page)
                return tabs
        return self._history_card if page is self.history else self._ladder_card

    def _place(self, page: QWidget, title: str, tabs: Tabs, index: int, card: QWidget, *, alone: bool) -> None:
        layout = card.layout()
        assert layout is not None
        if alone and tabs.holds(page):
            tabs.take(page)
            page.setSizePolicy(card.sizePolicy())
            layout.addWidget(page)
            page.show()
        elif not alone and not tabs.holds(page):
            tabs.add(title, page, index)
            if page is self.history:
                tabs.turn_to(page)
        card.setVisible(alone)
