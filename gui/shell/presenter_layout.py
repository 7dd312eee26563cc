"""Presenter mode's layout: one picture, one column beside it, and at most one line of context above."""

from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QSplitter, QWidget

from crosslens.core.exchange.model.lesson import Part
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.shell.tabs import Tabs
from crosslens.gui.widgets.basics import column, holder, row, scrolling

_SIDE, _WHAT_IF = 322, 226
_BAND, _CAPTION_BAND, _LESSON_TYPE, _CHOICE_TYPE = 108, 74, 17, 15


@dataclass(frozen=True)
class Borrowed:
    """The widgets that presenter mode takes from the usual layout."""

    timeline: QWidget
    strip: QWidget
    stage: Tabs
    tables: Tabs
    side: Tabs
    ticket: QWidget
    what_if: QWidget


@dataclass(frozen=True)
class Script:
    """What a lesson or the demo needs. `has_context` holds for all its steps, so that the picture stays in place."""

    has_context: bool
    pointing_at: Part | None = None
    words_alone: bool = False
    captions_only: bool = False  # The demo asks nothing, and has no book to show.


@dataclass(frozen=True)
class Called:
    """What has been called up. `on_chart` says that the picture is a chart, and so leaves room for the column."""

    on_chart: bool = True
    on_slide: bool = False
    tables: bool = False
    side: bool = False
    ticket: bool = False
    what_if: bool = False


class PresenterLayout(Panel):
    """Borrows the panels while presenting, and puts each back where it was."""

    moves_with_time = False
    began = Signal()

    def __init__(self, panels: Borrowed, band: QWidget, header: QWidget) -> None:
        super().__init__("Presenter mode")
        self._panels, self._band, self._header = panels, band, header
        self._script: Script | None = None
        self._called, self._has_figures = Called(), False
        self.keeps_timeline = False
        self._places: dict[QWidget, QWidget] = {}
        self._context_box, self._picture_box, self._side_box = column(), column(), column()
        self._ticket_box, self._what_if_box = column(), column()
        self._context, self._picture, self._side = map(holder, (self._context_box, self._picture_box, self._side_box))
        self._ticket, self._what_if = scrolling(holder(self._ticket_box)), scrolling(holder(self._what_if_box))
        across = row(self._picture, self._side, self._ticket, self._what_if)
        across.setStretch(0, 1)
        layout = column(self._context, across)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.hide()

    @property
    def in_use(self) -> bool:
        return bool(self._places)

    def use(self, used: bool) -> None:
        if used == self.in_use:
            return
        if used:
            for widget, box in self._homes():
                _swap(widget, self._places.setdefault(widget, QWidget()))
                self._places[widget].hide()
                box.addWidget(widget)
        else:
            for widget, place in self._places.items():
                _swap(place, widget)
                place.deleteLater()
                widget.show()
            self._places = {}
            self._header.show()
            self._panels.stage.bar.show()
        self.setVisible(used)
        self.restyle()

    def follow(self, script: Script | None) -> None:
        self._script = script
        self._fit_band()
        self._show()

    def arrange(self, called: Called) -> None:
        self._called = called
        self._show()

    def toggle_timeline(self) -> None:
        self.keeps_timeline = not self.keeps_timeline
        self._show()

    def present(self, frame: Frame) -> None:
        view = frame.view
        has_figures = not view.why_concealed and bool(view.indicator or view.cross or view.official_close)
        if has_figures != self._has_figures:
            self._has_figures = has_figures
            self._show()

    def restyle(self) -> None:
        px = self.look.px
        self._side.setFixedWidth(px(_SIDE))
        self._what_if.setFixedWidth(px(_WHAT_IF))
        larger = (
            f'QLabel[role="lesson"], QLabel[role="answer"] {{ font-size: {px(_LESSON_TYPE)}px; }}'
            f"QCheckBox, QPushButton {{ font-size: {px(_CHOICE_TYPE)}px; }}"
        )
        self._band.setStyleSheet(larger if self.in_use else "")
        self._fit_band()
        self._show()

    def _fit_band(self) -> None:
        """Keep room for the usual step, so that a longer one seldom moves the picture."""
        script, height = self._script, 0
        if self.in_use and script and not script.words_alone:
            height = self.look.px(_CAPTION_BAND if script.captions_only else _BAND)
        for card in self._band.children():
            if isinstance(card, QWidget):
                card.setMinimumHeight(height)

    def _homes(self) -> list[tuple[QWidget, QBoxLayout]]:
        panels = self._panels
        return [
            (panels.timeline, self._context_box),
            (panels.strip, self._context_box),
            (panels.stage, self._picture_box),
            (panels.tables, self._picture_box),
            (panels.side, self._side_box),
            (panels.ticket, self._ticket_box),
            (panels.what_if, self._what_if_box),
        ]

    def _show(self) -> None:
        if not self.in_use:
            return
        panels, called, script = self._panels, self._called, self._script
        self._show_context()
        # A slide of words has no use for the clock.
        bare = script is not None and script.words_alone and called.on_slide and not (called.tables or called.ticket)
        self._header.setVisible(not bare)
        panels.stage.bar.setVisible(not bare)
        panels.stage.setVisible(not called.tables)
        panels.tables.setVisible(called.tables)
        beside = called.side or (
            script is not None and not script.captions_only and called.on_chart and not called.tables
        )
        self._side.setVisible(beside and not called.ticket)
        self._ticket.setVisible(called.ticket)
        self._what_if.setVisible(called.ticket and called.what_if)
        self._ticket.setFixedWidth(self.look.px(_WHAT_IF if called.what_if else _SIDE))
        for each in (panels.side, panels.ticket, panels.what_if):
            each.show()

    def _show_context(self) -> None:
        """The timeline and the indicator share one line, unless the speaker asks. A blank indicator gives way."""
        panels, script = self._panels, self._script
        part = script.pointing_at if script else None
        figures = part is Part.INDICATOR or (self._has_figures and part is not Part.TIMELINE)
        panels.strip.setVisible(figures)
        panels.timeline.setVisible(self.keeps_timeline or not figures)
        tallest = max(panels.timeline.minimumHeight(), panels.strip.minimumHeight())
        self._context.setMinimumHeight(tallest)
        self._context.setVisible(
            self.keeps_timeline or script is None or (script.has_context and not script.words_alone)
        )


def _swap(placed: QWidget, other: QWidget) -> None:
    """Put `other` where `placed` is, in a splitter or a layout."""
    parent = placed.parentWidget()
    if isinstance(parent, QSplitter):
        parent.replaceWidget(parent.indexOf(placed), other)
    elif parent and (layout := parent.layout()):
        layout.replaceWidget(placed, other)
