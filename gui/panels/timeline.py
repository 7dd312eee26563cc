"""The whole day, with marks for events and the playhead to drag. Without the picture, it has a lane for each right."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QMouseEvent, QPainter, QPixmap, QRegion
from PySide6.QtWidgets import QToolTip

from crosslens.core.exchange.explain.incidents import Incident
from crosslens.core.exchange.explain.timeline import EntryLane, Right, Span, Timetable
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time, short_time
from crosslens.core.exchange.views.view import View
from crosslens.gui.panels.time_scale import TimeScale
from crosslens.gui.picture.labels import draw_dot, draw_tag, text_size
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import plain_tip
from crosslens.gui.widgets.glossary import TERMS
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import SMALL, tinted
from crosslens.gui.widgets.themed import Painted

_LANE, _EVENTS, _RULER, _NAMES = 13, 9, 15, 54
_MARKS = _EVENTS + 3  # A dot overlaps the first lane.
_USUAL_LANES = 4
_BAR = 3
_MOST_DOTS = 200
_SNAP_PIXELS = 4
_TEXT = SMALL - 1


class Timeline(Panel, Painted):
    every_frame = True
    sought = Signal(object)

    def __init__(self) -> None:
        super().__init__("Timeline: drag the playhead")
        self.lanes: list[EntryLane] = []
        self.incidents: list[Incident] = []
        self._timetable: Timetable | None = None
        self._picture: QPixmap | None = None
        self._flags = QRegion()
        self._marks: QPixmap | None = None
        self._marked_for: object = None
        self._dragging, self._has_lanes = False, True
        self._playhead = 0
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_lanes(self, shown: bool) -> None:
        """Where the picture has the lanes, one bar will do."""
        if shown != self._has_lanes:
            self._has_lanes = shown
            self.restyle()
            self.update()

    @property
    def _drawn_lanes(self) -> list[EntryLane]:
        if self._has_lanes or not self._timetable:
            return self.lanes
        cross = max((span.end for lane in self.lanes[:_USUAL_LANES] for span in lane.spans), default=0)
        after = [span for lane in self.lanes[_USUAL_LANES:] for span in lane.spans]
        spans = [replace(span, label=" ".join(("ETC", span.label)).strip()) for span in after]
        return [EntryLane("Day", (Span(self._timetable.extent[0], cross, Right.OPEN), *spans))]

    def restyle(self) -> None:
        count = max(len(self.lanes), _USUAL_LANES) if self._has_lanes else 1
        self.setFixedHeight(self.look.px(_EVENTS) + count * self.look.px(_LANE) + self._ruler)
        self._picture = None

    @property
    def _ruler(self) -> int:
        """The height under the lanes. The one bar holds its own times, as the picture has the ruler to read by."""
        return self.look.px(_RULER if self._has_lanes else 2)

    def draw(self, frame: Frame) -> None:
        view = frame.view
        # The axis may change once a halt is known, but not under the pointer.
        timetable, lanes = self._timetable if self._dragging and self._timetable else view.timetable, view.entry_lanes
        if (timetable, lanes, incidents := view.incidents) != (self._timetable, self.lanes, self.incidents):
            self._timetable, self.lanes, self.incidents, self._picture = timetable, lanes, incidents, None
            self._scale = TimeScale(timetable.busy, timetable.extent)
            self.restyle()
            self.update()
        before, self._playhead = self._playhead, round(self.x_of(view.time))
        progress = self._playhead // _BAR if frame.playing else (view.time, view.version)
        if (subject := (view.source, progress, len(view.own_orders))) != self._marked_for:
            self._marked_for, self._marks = subject, None
            self.update(QRect(0, 0, self.width(), self.look.px(_MARKS)))
        if before != self._playhead:
            for x in (before, self._playhead):
                self.update(QRect(x - self.look.px(8), 0, self.look.px(16) + 1, self.height()))

    def x_of(self, time: Time) -> float:
        left = self.look.px(_NAMES)
        return left + (self.width() - left - self.look.px(8)) * float(self._scale.fraction(time))

    def time_at(self, x: float) -> Time:
        """A whole second, or a cut-off that is within a few pixels."""
        edges = {edge for lane in self.lanes for span in lane.spans for edge in (span.start, span.end)}
        near = [edge for edge in edges if abs(self.x_of(edge) - x) <= _SNAP_PIXELS and self._is_busy(edge)]
        left = self.look.px(_NAMES)
        time = float(self._scale.time_of((x - left) / (self.width() - left - self.look.px(8))))
        return near[0] if near else round(time / SECOND) * SECOND

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragging = True
        self.sought.emit(self.time_at(event.position().x()))

    @guarded
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.sought.emit(self.time_at(event.position().x()))

    @guarded
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragging = False
        self.redraw()

    @guarded
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.frame:
            lane = (event.y() - self.look.px(_EVENTS)) // self.look.px(_LANE)
            marks = [mark.name for mark in self.frame.view.bookmarks if abs(self.x_of(mark.at) - event.x()) < 8]
            is_on_lane = self._has_lanes and 0 <= lane < len(self.lanes)
            term = TERMS[self.lanes[lane].name] if is_on_lane else "Drag to move the playhead."
            QToolTip.showText(event.globalPos(), plain_tip(marks[0] if marks else term), self)
            return True
        return super().event(event)

    def paint(self, painter: QPainter) -> None:
        if self.frame is None or self._timetable is None:
            return
        if self._picture is None or self._picture.size() != self.size() * self.devicePixelRatioF():
            self._picture, self._marks = self._new_layer(self.height(), QColor(self.look.theme.ground)), None
            with QPainter(self._picture) as background:
                self._draw_lanes(background)
                self._draw_ruler(background)
                self._draw_incidents(background)
            self._playhead = round(self.x_of(self.frame.view.time))
        if self._marks is None:
            self._marks = self._new_layer(self.look.px(_MARKS), QColor(Qt.GlobalColor.transparent))
            with QPainter(self._marks) as layer:
                self._draw_events(layer, self.frame.view)
        x, size = self._playhead, self.look.px(6)
        painter.drawPixmap(0, 0, self._picture)
        painter.drawPixmap(0, 0, self._marks)
        line = QRegion(x - 1, 0, self.look.px(2), self.height() - self._ruler + 2)
        painter.setClipRegion(line - self._flags)  # It passes behind them, so that their words stay whole.
        painter.fillRect(self.rect(), self.look.theme.text)
        painter.setClipping(False)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self.look.theme.text))
        painter.drawPolygon([QPointF(x - size, 0), QPointF(x + size, 0), QPointF(x, 1.4 * size)])

    def _new_layer(self, height: int, fill: QColor) -> QPixmap:
        layer = QPixmap(QSize(self.width(), height) * self.devicePixelRatioF())
        layer.setDevicePixelRatio(self.devicePixelRatioF())
        layer.fill(fill)
        return layer

    def _is_busy(self, time: Time) -> bool:
        return any(start <= time <= end for start, end in self._scale.busy)

    def _draw_lanes(self, painter: QPainter) -> None:
        look, theme = self.look, self.look.theme
        left, right, height = look.px(_NAMES), self.width() - look.px(8), look.px(_LANE)
        for number, lane in enumerate(self._drawn_lanes):
            top = look.px(_EVENTS) + number * height
            painter.setFont(look.font(_TEXT, bold=True))
            painter.setPen(QColor(theme.muted))
            painter.drawText(QRectF(look.px(6), top - 1, left, height), Qt.AlignmentFlag.AlignVCenter, lane.name)
            painter.fillRect(QRectF(left, top, right - left, height - 2), theme.panel)
            for span in lane.spans:
                rect = QRectF(QPointF(self.x_of(span.start), top), QPointF(self.x_of(span.end), top + height - 2))
                painter.fillRect(rect, tinted(theme.muted, 0.36 if span.right is Right.OPEN else 0.12))
                if span.right is Right.LIMITED:
                    painter.fillRect(rect, QBrush(tinted(theme.muted, 0.4), Qt.BrushStyle.BDiagPattern))
                if span.label:
                    fitting = (
                        text
                        for text in (": ".join(filter(None, (span.label, span.detail))), span.label)
                        if text_size(look, text, _TEXT)[0] < rect.width()
                    )
                    if text := next(fitting, ""):
                        width = text_size(look, text, _TEXT)[0]
                        patch = QRectF(rect.center().x() - width / 2, rect.top(), width, rect.height())
                        draw_tag(painter, look, patch, "", theme.text, theme.panel)
                        draw_tag(painter, look, patch.adjusted(0, -4, 0, 3), text, theme.text, None, _TEXT, bold=False)
        for start, end in self._scale.quiet:
            middle = (self.x_of(start) + self.x_of(end)) / 2
            painter.setPen(look.pen(theme.ground, 3))
            for x in (middle - look.px(4), middle + look.px(4)):
                painter.drawLine(QLineF(x + 3, look.px(_EVENTS), x - 3, self.height() - self._ruler))

    def _draw_ruler(self, painter: QPainter) -> None:
        look, taken = self.look, list[QRectF]()
        top = self.height() - look.px(_RULER if self._has_lanes else _RULER + 3)
        cut_offs = sorted({span.end for lane in self.lanes for span in lane.spans}, reverse=True)
        minutes = [time for start, end in self._scale.busy for time in range(start + -start % MINUTE, end + 1, MINUTE)]
        if not self._has_lanes:
            minutes = [time for time in minutes if not time % (5 * MINUTE)]
        for time in (*filter(self._is_busy, cut_offs), *sorted(minutes, key=lambda time: bool(time % (5 * MINUTE)))):
            text, bold = short_time(time), time in cut_offs
            width = text_size(look, text, _TEXT, bold=bold)[0]
            rect = QRectF(self.x_of(time) - width / 2, top, width, look.px(_RULER))
            if not self._has_lanes:
                rect.translate(-width / 2 - 1, 0)
            if not any(rect.intersects(other) for other in taken):
                taken.append(rect)
                colour = look.theme.text if bold else look.theme.faint if self._has_lanes else look.theme.muted
                draw_tag(painter, look, rect, text, colour, None, _TEXT, bold=bold)
                if not self._has_lanes:
                    painter.fillRect(QRectF(self.x_of(time), top, 1, rect.height()), look.theme.ground)

    def _draw_incidents(self, painter: QPainter) -> None:
        """Draw a post through the lanes at each incident, with its name on a flag."""
        look, top = self.look, self.look.px(_EVENTS) + 2
        bottom = self.height() - self._ruler
        self._flags = QRegion()
        for incident in self.incidents:
            x, text = self.x_of(incident.at), f"{incident.name} {short_time(incident.at - incident.at % SECOND)}"
            colour = look.theme.good if incident.is_recovery else look.theme.bad
            painter.fillRect(QRectF(x - look.px(2), 0, look.px(4), bottom), colour)
            width, height = text_size(look, text, bold=True)
            flag = QRectF(x if x + width < self.width() else x - width, top, width, height)
            while self._flags.intersects(flag.toRect()):
                flag.translate(0, height + 1)
            if flag.bottom() <= bottom:
                self._flags += flag.toRect()
                draw_tag(painter, look, flag, text, look.theme.on_colour, colour)

    def _draw_events(self, painter: QPainter, view: View) -> None:
        """Draw a bar as tall as each moment was busy, a dot for each of the user's orders, a flag for each bookmark."""
        look, floor = self.look, self.look.px(_EVENTS) - 1
        left, width = look.px(_NAMES), max(self.width() - look.px(_NAMES) - look.px(8), 1)
        counts = view.activity(self._scale.time_of(np.arange(0, width + 2 * _BAR, _BAR) / width).astype(np.int64))
        if len(places := counts.nonzero()[0]):
            busiest, colour = np.sort(counts[places])[len(places) * 9 // 10], QColor(look.theme.faint)
            heights = (floor * (0.3 + 0.6 * np.minimum(counts[places] / busiest, 1))).round().astype(np.int64)
            for place, height in zip(places.tolist(), heights.tolist(), strict=True):
                painter.fillRect(left + _BAR * place, floor - height, _BAR - 1, height, colour)
        for mark in view.bookmarks:
            painter.fillRect(QRectF(self.x_of(mark.at), 0, look.px(7), floor * 0.6), look.theme.good)
            painter.fillRect(QRectF(self.x_of(mark.at), 0, 1, floor), look.theme.good)
        for order in view.own_orders.as_sent[-_MOST_DOTS:]:
            draw_dot(painter, look, QPointF(self.x_of(order.at), floor / 2 + 1), look.side(order.side), 4.5)
