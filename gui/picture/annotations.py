"""All that is drawn around the supply and demand curves: bands, price marks, names and the hover read-out."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter

from crosslens.core.exchange.explain.book_view import BookView, Mark
from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.core.exchange.model.prices import DOLLAR, MAX_PRICE, Price, dollars
from crosslens.gui.picture.framing import Steps
from crosslens.gui.picture.labels import draw_dot, draw_message, draw_note, draw_tag, spread, text_size
from crosslens.gui.picture.marks import MARK_STYLES, QUOTE_OPACITY
from crosslens.gui.picture.plot import Plot
from crosslens.gui.session.frame import Frame
from crosslens.gui.widgets.look import BODY, tinted

_EARLIER_COLLARS_NAMED = 2


class Annotations:
    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self._frame: Frame | None = None
        self._steps: Steps | None = None
        self._ghost: BookView | None = None
        self._pointer: QPointF | None = None
        self.kept: tuple[Price, Price] | None = None
        self.kept_name = ""
        plot.add_layer(self._draw_under, under=True)
        plot.add_layer(self._draw_over)

    def show(self, frame: Frame, steps: Steps, ghost: BookView | None) -> None:
        self._frame, self._steps, self._ghost = frame, steps, ghost
        self._plot.repaint_layers()

    def hover(self, pointer: QPointF | None) -> None:
        self._pointer = pointer if pointer and self._plot.area.contains(pointer) else None
        self._plot.repaint_layers()

    @property
    def marks(self) -> list[tuple[Price, Mark, str]]:
        """Each marked price with its label, lowest first."""
        if self._frame is None:
            return []
        view = self._frame.book
        marks = []
        for mark, price in view.marks.items():
            shares = f" × {view.shares:,}" if mark is Mark.CROSS and view.shares else ""
            marks.append((price, mark, f"{mark} {dollars(price)}{shares}"))
        return sorted(marks, key=lambda each: each[0])

    @property
    def read_out(self) -> list[tuple[str, str]]:
        """The lines of the hover box, each with its colour token."""
        if self._frame is None or self._pointer is None or not self._frame.book.in_figures:
            return []
        price, view = self._plot.price_at(self._pointer), self._frame.book
        lines = [(dollars(price), "text")]
        lines += [(f"Demand {view.interest.buy.willing(price):,}", "buy")]
        lines += [(f"Supply {view.interest.sell.willing(price):,}", "sell")]
        if view.whole:
            lines += [(f"Would trade {view.interest.paired(price):,}", "text")]
        if self._frame.shows_unmatched:
            imbalance, side = view.interest.imbalance(price)
            lines += [("None unmatched" if side is None else f"Unmatched {imbalance:,} {side.word}", "muted")]
        return lines

    def _x(self, price: Price) -> float:
        return self._plot.x_pixel(price / DOLLAR)

    def _band(self, low: Price, high: Price, least: float = 0) -> QRectF:
        area, left, right = self._plot.area, self._x(low), self._x(high)
        grow = max(0.0, least - (right - left)) / 2
        return QRectF(left - grow, area.top(), right - left + 2 * grow, area.height()).intersected(area)

    def _draw_under(self, painter: QPainter) -> None:
        if self._frame is None:
            return
        look, view = self._plot.look, self._frame.book
        theme, area = look.theme, self._plot.area
        if view.bid and view.ask:
            painter.fillRect(self._band(view.bid, view.ask, look.px(6)), tinted(theme.muted, QUOTE_OPACITY * 0.7))
        for earlier in view.earlier_collars:
            if area.left() <= (x := self._x(earlier)) <= area.right():
                painter.setPen(look.pen(theme.bad, 1, Qt.PenStyle.DotLine))
                painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        if limits := view.limits:
            for beyond in (self._band(0, limits[0]), self._band(limits[1], 2 * MAX_PRICE)):
                painter.fillRect(beyond, tinted(theme.bad, 0.06))
                painter.fillRect(beyond, QBrush(tinted(theme.bad, 0.22), Qt.BrushStyle.BDiagPattern))
        if self.kept:
            painter.fillRect(self._band(*self.kept, look.px(10)), tinted(theme.accent, 0.25))
        for price, mark, _ in self.marks:
            if area.left() <= (x := self._x(price)) <= area.right():
                painter.setPen(MARK_STYLES[mark].pen(look))
                painter.drawLine(QLineF(x, area.top(), x, area.bottom()))

    def _draw_over(self, painter: QPainter) -> None:
        if self._frame is None or self._steps is None:
            return
        look, area, view = self._plot.look, self._plot.area, self._frame.book
        if not (self._steps.levels.demand.any() or self._steps.levels.supply.any()):
            empty = (
                "This file has no orders, only the published figures."
                if self._frame.view.day.published
                else "No orders take part."
            )
            draw_message(painter, look, area.adjusted(0, 0, 0, -area.height() / 3), empty)
        else:
            self._name_curves(painter, self._steps, view)
        self._name_bands(painter, self._frame)
        self._draw_marks(painter)
        for each, colour in ((self._ghost, look.theme.text), (view, look.theme.accent)):
            if each and each.shares and each.centre:
                point = QPointF(self._x(each.centre), self._plot.y_pixel(each.shares))
                if area.contains(point):
                    draw_dot(painter, look, point, colour, 6)
        self._draw_read_out(painter)

    def _name_curves(self, painter: QPainter, steps: Steps, view: BookView) -> None:
        """Each name sits just above its curve, where the curve is highest and still in view."""
        plot, look, area = self._plot, self._plot.look, self._plot.area
        height = text_size(look, "")[1]
        ceiling = plot.value_at(QPointF(0, area.top() + 2.3 * height))[1]
        names = ("Demand", "Supply") if view.whole else ("Displayed bids", "Displayed offers")
        for side, values in ((BUY, steps.levels.demand), (SELL, steps.levels.supply)):
            fitting = (values <= ceiling).nonzero()[0]
            if values.any():
                step = (fitting[-1 if side else 0]) if len(fitting) else (0 if side else len(values) - 1)
                x = plot.x_pixel(steps.edges[step + side]) + (-4 if side else 4)
                at = QPointF(x, max(plot.y_pixel(values[step]) - height - 3, area.top() + height))
                draw_note(painter, look, at, names[side], look.side(side), area, right=bool(side), bold=True)

    def _name_bands(self, painter: QPainter, frame: Frame) -> None:
        look, area, view = self._plot.look, self._plot.area, frame.book
        theme, height = look.theme, text_size(look, "")[1]
        notes: list[tuple[float, str, str]] = []
        if view.bid and view.ask:
            notes.append(
                (self._x((view.bid + view.ask) // 2), f"Quote {dollars(view.bid)} – {dollars(view.ask)}", theme.text)
            )
        edges = [(edge, "Collar" if view.collars else "Threshold", theme.bad) for edge in view.limits or ()]
        edges += [(edge, "Was", theme.muted) for edge in view.earlier_collars[-_EARLIER_COLLARS_NAMED:]]
        for edge, name, colour in edges:
            if area.left() <= self._x(edge) <= area.right():
                notes.append((self._x(edge), f"{name} {dollars(edge)}", colour))
        if self.kept and not (kept := self._band(*self.kept, 2)).isEmpty():
            notes.append((kept.center().x(), self.kept_name, theme.accent))
        notes.sort()
        widths = [text_size(look, text)[0] for _, text, _ in notes]
        lefts = spread([x for x, _, _ in notes], widths, area.left(), area.right(), 2)
        for left, (_, text, colour) in zip(lefts, notes, strict=True):
            draw_note(painter, look, QPointF(left, area.bottom() - height - 2), text, colour, area)
        if source := frame.view.provenance:
            draw_note(painter, look, area.topLeft(), source, theme.muted, area)

    def _draw_marks(self, painter: QPainter) -> None:
        """The labels stand in a row above the plot, each tied to its own line."""
        look, area, marks = self._plot.look, self._plot.area, self.marks
        xs = [self._x(price) for price, _, _ in marks]
        texts = [
            f"← {text}" if x < area.left() else f"{text} →" if x > area.right() else text
            for x, (_, _, text) in zip(xs, marks, strict=True)
        ]
        sizes = [text_size(look, text, BODY - 1, bold=True) for text in texts]
        lefts = spread(xs, [width for width, _ in sizes], 2, area.right(), look.px(4))
        clear_top = area.top() + (text_size(look, "")[1] if self._frame and self._frame.view.provenance else 0)
        for x, left, (width, height), text, (_, mark, _) in zip(xs, lefts, sizes, texts, marks, strict=True):
            style = MARK_STYLES[mark]
            rect, colour = QRectF(left, 2, width, height), style.colour(look)
            if area.left() <= x <= area.right():
                painter.setPen(look.pen(colour))
                painter.drawLine(QLineF(max(rect.left() + 4, min(x, rect.right() - 4)), rect.bottom(), x, area.top()))
                if style.corners:
                    # At different heights, so that both show when the prices are the same.
                    style.draw_symbol(painter, look, QPointF(x, clear_top + look.px(30 if style.hollow else 11)), 8)
            ink, fill = (look.theme.text, None) if style.hollow else (look.theme.on_colour, colour)
            if style.hollow:
                painter.setPen(look.pen(colour, 1.4, style.stroke))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(rect)
            draw_tag(painter, look, rect, text, ink, fill, BODY - 1)

    def _draw_read_out(self, painter: QPainter) -> None:
        if not (lines := self.read_out) or self._pointer is None:
            return
        look, area = self._plot.look, self._plot.area
        x = self._x(self._plot.price_at(self._pointer))
        painter.setPen(look.pen(look.theme.faint))
        painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        sizes = [text_size(look, text, bold=True) for text, _ in lines]
        width, height = max(width for width, _ in sizes) + 6, sizes[0][1] - 1
        left = x + 12 if x + 12 + width < area.right() else x - 12 - width
        top = max(area.top(), min(self._pointer.y(), area.bottom() - height * len(lines) - 6))
        draw_tag(
            painter, look, QRectF(left, top, width, height * len(lines) + 6), "", look.theme.text, look.theme.raised
        )
        for number, ((text, token), (own_width, _)) in enumerate(zip(lines, sizes, strict=True)):
            draw_tag(
                painter,
                look,
                QRectF(left + 3, top + 3 + number * height, own_width, height),
                text,
                getattr(look.theme, token),
            )
