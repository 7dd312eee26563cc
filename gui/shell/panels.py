"""The panels, and where each one goes."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import reduce
from operator import or_

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QWidget

from crosslens.core.exchange.model.lesson import Part
from crosslens.core.picture.plan import Parts
from crosslens.core.picture.subject import Spot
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
from crosslens.gui.picture.picture import Picture
from crosslens.gui.picture.samples import SamplesChart
from crosslens.gui.shell.layout import NOTHING, ORDER_ENTRY, PICTURE, Layout
from crosslens.gui.shell.spotlight import Spotlight
from crosslens.gui.shell.tabs import Tabs
from crosslens.gui.widgets.basics import GAP, Segments, button, column, holder, row, scrolling
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.themed import Themed, apply_look

_COLUMN, _TABLES, _LEAST_SIDE = 310, 190, 170
_TALL, _WHY_ABOVE_LADDER = 820, 340
_LEAST_SCREEN = 950  # Unscaled. In a smaller window, the few rows of a ladder are not worth their time in each frame.
_BESIDE_WHY = Layout.SIDE | Layout.LADDER
_PICTURE_PARTS = {
    Parts.HISTORY: Layout.HISTORY,
    Parts.CURVES: Layout.CURVES,
    Parts.FIGURES: Layout.INDICATOR,
    Parts.NO_LANES: Layout.NO_LANES,
}
_SPOTS = {Part.CURVES: Spot.CURVES, Part.HISTORY: Spot.HISTORY, Part.INDICATOR: Spot.FIGURES}


class Place(Enum):
    """Where a feature may put a widget of its own."""

    TOP = auto()
    STAGE = auto()
    SIDE = auto()
    LEFT = auto()  # Beside the stage, with a handle between them.
    COVER = auto()  # In place of the stage and the column.
    BAND = auto()


@dataclass(frozen=True)
class Pose:
    """The user's own choices within a layout: what they called up, and the tabs in front. None is the first tab."""

    called: Layout = NOTHING
    stage: QWidget | None = None
    side: QWidget | None = None
    tables: QWidget | None = None


class Panels(Themed):
    """Holds the panels. It shows those that the modes declare or the user calls up, if they have anything to say."""

    arranged = Signal()
    order_picked = Signal(str)

    def __init__(self) -> None:
        super().__init__("Panels")
        self.header, self.timeline, self.banner, self.notice = Header(), Timeline(), Banner(), Notice()
        self.ticket, self.what_if, self.strip = Ticket(), WhatIfPanel(), IndicatorStrip()
        self.picture, self.samples, self.fills = Picture(), SamplesChart(), FillsPanel()
        self.why, self.ladder, self.open_orders = WhyPanel(), Ladder(), OpenOrders()
        self.orders, self.my_orders, self.log = OrdersPanel(mine=False), OrdersPanel(mine=True), LogPanel()
        self.ladder_beneath = Ladder()  # In a tall window, it has the room that Why this price leaves.
        self.ladder_beneath.price_picked.connect(self.ladder.price_picked)
        self._beneath_why = holder(column(self.ladder_beneath, margin=3), "card")
        self.rewrite, self.foot = RewriteBar(), Foot()
        for panel in (self.open_orders, self.fills, self.orders, self.my_orders):
            panel.order_picked.connect(self.order_picked)
        self.picture.fills_wanted.connect(lambda: self.turn_to(self.fills))
        self.picture.sought.connect(self.timeline.sought)
        self.book_choice = Segments("Orders in the curves", {"With the book": True, "On-close only": False}, "chip")
        self.whole_range = button("Whole range", role="chip", tip="Show every price, or just the crossing (A).")
        self.tables_button = button("Orders and log", role="chip", tip="List the orders, and all that happened (O).")
        for each in (self.whole_range, self.tables_button):
            each.setCheckable(True)
        self._curve_controls = holder(row(self.book_choice, self.whole_range))
        self.sees_strip = Audience("a few figures, which Nasdaq publishes")
        self.sees_fills = Audience("only the price and the volume", "the queues", "who filled")
        self.stage, self.side = Tabs("Main view", {}), Tabs("Explanations", {})
        for controls in (self._curve_controls, self.sees_fills, self.tables_button):
            self.stage.add_controls(controls)
        self.tables = Tabs("Tables", {"Orders": self.orders, "My orders": self.my_orders, "Log": self.log})
        self.declared = self.called = self.shown = NOTHING
        self._silent = Layout.SAMPLES | Layout.WHAT_IF
        self._wanted_pages: dict[Tabs, QWidget | None] = {}
        self._pages: dict[QWidget, Layout] = {}
        self._parts: dict[QWidget, Layout] = {}
        self._is_arranging = self._rings_side = False
        self._pointed_at: Part | None = None
        self._named: dict[Part, QWidget] = {
            Part.CLOCK: self.header, Part.TIMELINE: self.timeline, Part.INDICATOR: self.strip, Part.TICKET: self.ticket,
            Part.CURVES: self.picture, Part.HISTORY: self.picture, Part.FILLS: self.fills, Part.WHY: self.why,
            Part.LADDER: self.ladder, Part.ORDERS: self.orders, Part.LOG: self.log,
        }  # fmt: skip
        self._lay_out()
        self.spotlight = Spotlight(self)
        for tabs in (self.stage, self.side):
            tabs.bar.currentChanged.connect(self._follow_tabs)

    def _lay_out(self) -> None:
        self._banner_row = holder(column(self.banner))
        self.tables_button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._main = _splitter(Qt.Orientation.Vertical, self.stage, self.tables)
        self._explanations = holder(explanations := column(self.side, self._beneath_why))
        self._column_box = column(self.ticket, self.what_if, self._explanations)
        for each in (self.side, self._beneath_why):  # They scroll by themselves, so they take only what is left.
            each.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
            explanations.setStretchFactor(each, 1)
        self._column = scrolling(holder(self._column_box))
        self._context = holder(column(self.timeline, self.sees_strip, self.strip, gap=3))
        self.beside_stage = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=GAP)
        self.beside_stage.addWidget(self._main)
        self.beside_stage.setStretchFactor(0, 1)
        self.beside_stage.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        centre = holder(column(self._context, self.beside_stage, gap=3))
        self._context.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._body = _splitter(Qt.Orientation.Horizontal, centre, self._column)
        self.splitters = (self._main, self._body)
        self._rows = column(self.header, self._banner_row, self.notice, self._body, self.rewrite, self.foot, gap=4)
        self._rows.setStretchFactor(self._body, 1)
        self._rows.setContentsMargins(GAP, 0, GAP, GAP)
        self.setLayout(self._rows)
        self._parts = {
            self.header: Layout.HEADER, self.timeline: Layout.TIMELINE, self._banner_row: Layout.BANNER,
            self.strip: Layout.INDICATOR, self.stage: Layout.STAGE, self.tables: Layout.TABLES,
            self.ticket: Layout.TICKET, self.what_if: Layout.WHAT_IF, self.side: Layout.SIDE,
            self._column: ORDER_ENTRY | Layout.SIDE, self._body: Layout.STAGE | Layout.TABLES,
            self._context: Layout.TIMELINE | Layout.INDICATOR,
        }  # fmt: skip
        self.add(self.picture, PICTURE, Place.STAGE, "The close")
        self.add(self.samples, Layout.SAMPLES, Place.STAGE, "Samples")
        self.add(self.fills, Layout.FILLS, Place.STAGE, "Who fills")
        self.add(self.why, Layout.WHY, Place.SIDE, "Why this price")
        self.add(self.ladder, Layout.LADDER, Place.SIDE, "Ladder")
        self.add(self.open_orders, Layout.BOOK, Place.SIDE, "Book")

    def add(self, widget: QWidget, part: Layout, place: Place, title: str = "") -> None:
        """Give a widget a place, where it shows while `part` is in the layout. A page needs a `title` for its tab."""
        apply_look(widget, self.look)
        if place in (Place.STAGE, Place.SIDE):
            self._pages[widget] = part
            (self.stage if place is Place.STAGE else self.side).add(title, widget)
            return
        self._parts[widget] = part
        widget.hide()
        if place is Place.LEFT:
            self.beside_stage.insertWidget(0, widget)
            return
        before = {Place.TOP: self.header, Place.COVER: self._body, Place.BAND: self.foot}[place]
        self._rows.insertWidget(self._rows.indexOf(before), widget, int(place is Place.COVER))

    def remove(self, widget: QWidget) -> None:
        del self._parts[widget]
        widget.hide()
        widget.deleteLater()

    @property
    def presenting(self) -> bool:
        return Layout.PRESENTING in self.declared

    @property
    def in_lab(self) -> bool:
        return Layout.LAB in self._front_of_stage()

    def declare(self, layout: Layout) -> None:
        self.declared = layout
        self._arrange()

    def call_up(self, parts: Layout, wanted: bool = True) -> None:
        """Add parts to the layout, or take them out again. In large type, each takes the place of the last."""
        kept = NOTHING if wanted and self.presenting else self.called & ~parts
        self.called = kept | parts if wanted else kept
        self._arrange()

    def silence(self, parts: Layout, silent: bool) -> None:
        """Hide parts while they have nothing to say."""
        if (now := self._silent | parts if silent else self._silent & ~parts) != self._silent:
            self._silent = now
            self._arrange()

    def pose(self) -> Pose:
        wanted = self._wanted_pages
        return Pose(self.called, wanted.get(self.stage), wanted.get(self.side), self.tables.current)

    def strike(self, pose: Pose) -> None:
        """Take up a pose. A tab that the layout lacks comes to the front when the layout has it."""
        self.called, self._wanted_pages = pose.called, {self.stage: pose.stage, self.side: pose.side}
        self.tables.turn_to(pose.tables or self.orders)
        self._arrange()

    def put_away(self) -> None:
        """Put away all that was called up, and turn to the first tabs."""
        self.strike(Pose(stage=None if Layout.SAMPLES in self._silent else self.samples))

    def turn_to(self, page: QWidget) -> QWidget:
        """Show a page, whatever had taken its room, and return the widget that frames it."""
        needed = NOTHING
        tabs = next(each for each in (self.stage, self.side, self.tables) if each.holds(page))
        if tabs is self.tables:
            tabs.turn_to(page)
        else:
            self._wanted_pages[tabs] = page
            needed = NOTHING if self._pages[page] & self.declared else self._pages[page]
        if tabs is not self.stage and self.in_lab:
            self._wanted_pages[self.stage] = None
        if self.presenting:  # In large type there is room for the stage or for a table, and for one thing beside it.
            self.called &= ~(Layout.TABLES | (ORDER_ENTRY if tabs is self.side else NOTHING))
        self.called |= needed | (self._parts[tabs] & ~self.declared)
        self._arrange()
        return tabs

    def point_at(self, part: Part | None) -> None:
        """Bring up the part that a lesson or the demo speaks of, and ring it."""
        if part and self._frame_of(part) is not self._named[part]:
            self.turn_to(self._named[part])
        self.ring(part)

    def ring(self, part: Part | None, *, or_side: bool = False) -> None:
        """Ring a part. With none, `or_side` rings the tabs beside the picture."""
        self._pointed_at, self._rings_side = part, or_side
        self._arrange()

    def step_through_fills(self, direction: int) -> bool:
        """Move the cross in slow motion by a tier, if it is on show and has one more. Returns whether it moved."""
        if can_move := self.fills.isVisible() and 0 <= self.fills.stage + direction < len(self.fills.stages):
            self.fills.go(direction)
        return can_move

    def rest_focus(self) -> None:
        """Take the focus out of any field or button, so that the keys go to the commands."""
        (self.picture if self.picture.isVisible() else self).setFocus()

    def share_out_room(self) -> None:
        px = self.look.px
        self._dress(self.shown)
        self._rows.activate()
        self._main.setSizes([max(self._main.height() - px(_TABLES) - GAP, 1), px(_TABLES)])
        self._body.setSizes([max(self.width() - px(_COLUMN) - 3 * GAP, 1), px(_COLUMN)])

    def restyle(self) -> None:
        self._fill_column(self.shown)
        self.sees_fills.setFixedWidth(self.look.px(320))

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fill_column(self.shown)

    def _fill_column(self, shown: Layout) -> None:
        is_spare = shown & (_BESIDE_WHY | Layout.WHAT_IF | Layout.LESSON_BAND) == _BESIDE_WHY
        is_tall = self.height() >= max(self.look.px(_TALL), _LEAST_SCREEN)
        has_ladder = is_spare and is_tall and self.side.current is self.why
        self._beneath_why.setVisible(has_ladder)
        self.side.setMinimumHeight(self.look.px(_WHY_ABOVE_LADDER if has_ladder else _LEAST_SIDE))
        self._column_box.setStretch(1, int(Layout.SIDE not in shown))
        self._column_box.setStretch(2, 1)
        self._explanations.setVisible(Layout.SIDE in shown)

    def _frame_of(self, part: Part) -> QWidget:
        widget = self._named[part]
        return next((tabs for tabs in (self.stage, self.side, self.tables) if tabs.holds(widget)), widget)

    def _follow_tabs(self) -> None:
        if not self._is_arranging:
            self._wanted_pages = {self.stage: self.stage.current, self.side: self.side.current}
            self._arrange()

    def _front_of_stage(self) -> Layout:
        return self._pages.get(self.stage.current or self, NOTHING)

    def _arrange(self) -> None:
        if self._is_arranging:
            return
        self._is_arranging, focused, before = True, self.window().focusWidget(), self.shown
        wanted = self.declared | self.called
        for tabs in (self.stage, self.side):
            offered = [page for page, part in self._pages.items() if tabs.holds(page) and part & wanted & ~self._silent]
            tabs.offer_only(offered, self._wanted_pages.get(tabs))
        self.shown = shown = self._fitted(wanted)
        apart = shown & ~Layout.INDICATOR if self._holds_figures(shown) else shown
        for widget, part in sorted(self._parts.items(), key=lambda each: bool(each[1] & apart)):  # Hide, then show.
            widget.setVisible(bool(part & apart))
        self._dress(shown)
        if (before ^ shown) & Layout.TABLES or bool(before & self._parts[self._column]) != self._column.isVisibleTo(
            self
        ):
            self.share_out_room()
        # Qt hands a hidden widget's focus to some button or drop-down, which Space would then press.
        if focused and not focused.isVisible():
            self.rest_focus()
        self._is_arranging = False
        self.arranged.emit()

    def _fitted(self, wanted: Layout) -> Layout:
        """The parts that there is room and reason for."""
        if Layout.STAGE not in self.declared:
            return self.declared
        if self.in_lab:
            crowding = Layout.INDICATOR | Layout.SIDE | Layout.TABLES | Layout.AUDIENCE | Layout.BOARD
            return wanted & ~(crowding | Layout.TRADE_BAND) | ORDER_ENTRY
        # Alone in the column, the what-if panel says how to use it. A lesson may point at a blank indicator.
        spoken_for = Layout.WHAT_IF if Layout.SIDE not in wanted else NOTHING
        pointed_at = self._parts.get(self._named[self._pointed_at], NOTHING) if self._pointed_at else NOTHING
        is_roomy = self._holds_figures(wanted) or (Layout.AUDIENCE in wanted and Layout.LESSON_BAND not in wanted)
        shown = wanted & ~(self._silent & ~(spoken_for | pointed_at | (Layout.INDICATOR if is_roomy else NOTHING)))
        if self.presenting:
            if Layout.TICKET in shown and Layout.CARD not in shown:
                shown &= ~Layout.SIDE
            if Layout.TABLES in self.called:
                shown &= ~(Layout.STAGE | Layout.SIDE)
            if Layout.INDICATOR | Layout.TIMELINE in shown and not self._holds_figures(shown):
                shown &= ~(Layout.INDICATOR if pointed_at is Layout.TIMELINE else Layout.TIMELINE)
        return shown

    def _holds_figures(self, shown: Layout) -> bool:
        """Whether the picture is on show with its history, and so has room for the indicator and the phases.

        The pages that follow on from it do without them too, so that their tabs stay under the pointer."""
        follows_on = self.stage.current in (self.fills, self.samples) and self._pointed_at is not Part.INDICATOR
        return (follows_on or self.stage.current is self.picture) and Layout.STAGE | Layout.HISTORY in shown

    def _dress(self, shown: Layout) -> None:
        is_whole, pointed_at = self._holds_figures(shown), self._pointed_at
        parts = (part for part, layout in _PICTURE_PARTS.items() if layout in shown)
        self.picture.show_parts(reduce(or_, parts, Parts(0)))
        spot = _SPOTS.get(pointed_at) if pointed_at and is_whole else None
        self.picture.ring(spot)
        ringed = self._frame_of(pointed_at) if pointed_at else self.side if self._rings_side else None
        self.spotlight.point_at(None if spot else ringed)
        self.timeline.show_lanes(pointed_at is Part.TIMELINE or not (is_whole or Layout.NO_LANES in shown))
        plays_itself = Layout.CAPTION_BAND in shown
        self._curve_controls.setVisible(
            self.stage.current is self.picture and Layout.CURVES in shown and not plays_itself
        )
        # In large type these two take turns on one line, which keeps its height so that the picture stays in place.
        tallest = max(self.timeline.minimumHeight(), self.strip.minimumHeight())
        self._context.setMinimumHeight(tallest if self.presenting and not is_whole else 0)
        self.header.show_controls(Layout.CONTROLS in shown)
        for chooser in (self.header.speed, self.header.rules):
            chooser.setVisible(not plays_itself)
        self.stage.bar.setVisible(
            not plays_itself and not (self.stage.is_alone and Layout.SLIDE in self._front_of_stage())
        )
        self.foot.show_tools(Layout.PRESENTING in shown and Layout.LOBBY not in shown, only_back=plays_itself)
        self.sees_strip.setVisible(Layout.AUDIENCE | Layout.INDICATOR in shown and not is_whole)
        self.sees_fills.setVisible(Layout.AUDIENCE in shown and self.stage.current is self.fills)
        self.tables_button.setVisible(Layout.AUDIENCE in shown and Layout.SLIDE not in self._front_of_stage())
        self.tables_button.setChecked(Layout.TABLES in shown)
        self._fill_column(shown)


def _splitter(orientation: Qt.Orientation, stretching: QWidget, other: QWidget) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=GAP)
    for index, widget in enumerate((stretching, other)):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, 1 - index)
    return splitter
