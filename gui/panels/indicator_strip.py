"""The last published indicator in large figures, or the result once there is one."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter
from PySide6.QtWidgets import QToolTip

from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.indicator import ImbalanceSide, Indicator
from crosslens.core.exchange.model.lesson import ALL_TERMS, Term
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import format_time, short_time
from crosslens.core.exchange.views.view import CrossResult, View
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import plain_tip
from crosslens.gui.widgets.glossary import TERMS
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import SMALL
from crosslens.gui.widgets.themed import Painted

_FIGURE_SIZE = 23
_MARKS = {mark.value: mark for mark in Mark}
_NAMED = (Term.PAIRED, Term.IMBALANCE, Term.REFERENCE, Term.NEAR, Term.FAR)


@dataclass(frozen=True, slots=True)
class Tile:
    name: str
    figure: str
    note: str = ""
    colour: str = "text"
    width: float = 1.0
    term: Term | None = None
    lags: bool = False

    @property
    def caption(self) -> str:
        """The name, set apart from the chart's where the book has moved on since the indicator."""
        return f"Last {self.name.lower()}" if self.lags else self.name


class IndicatorStrip(Panel, Painted):
    def __init__(self) -> None:
        super().__init__("Indicator")
        self.tiles: list[Tile] = []

    def restyle(self) -> None:
        self.setFixedHeight(self.look.px(64))

    def draw(self, frame: Frame) -> None:
        tiles = [replace(tile, lags=_lags(tile, frame)) for tile in tiles_for(frame.view, frame.terms)]
        if tiles != self.tiles:
            self.tiles = tiles
            self.setAccessibleDescription("; ".join(f"{tile.caption} {tile.figure} {tile.note}" for tile in tiles))
            self.update()

    @guarded
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            names = [tile.caption for tile, rect in self._places() if rect.contains(event.pos())]
            QToolTip.showText(event.globalPos(), plain_tip(TERMS.get(names[0], "") if names else ""), self)
            return True
        return super().event(event)

    def _places(self) -> list[tuple[Tile, QRectF]]:
        margin = self.look.px(12)
        unit, left, places = (self.width() - margin) / (sum(tile.width for tile in self.tiles) or 1), float(margin), []
        for tile in self.tiles:
            places.append((tile, QRectF(left, 0, tile.width * unit - margin / 2, self.height())))
            left += tile.width * unit
        return places

    def paint(self, painter: QPainter) -> None:
        look, theme, places = self.look, self.look.theme, self._places()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.panel))
        painter.drawRoundedRect(self.rect(), look.px(8), look.px(8))
        figures = look.lettering(_FIGURE_SIZE, bold=True)
        fit = min((rect.width() / (figures.width(tile.figure) + 4) for tile, rect in places), default=1)
        for tile, rect in places:
            for text, size, colour, top, bottom in (
                (tile.caption, SMALL, theme.muted, 0.05, 0.31),
                (tile.figure, int(_FIGURE_SIZE * min(fit, 1)), getattr(theme, tile.colour), 0.28, 0.72),
                (tile.note, SMALL - 0.5, theme.muted, 0.69, 0.95),
            ):
                line = QRectF(rect.left(), top * rect.height(), rect.width(), (bottom - top) * rect.height())
                look.lettering(size, bold=text is tile.figure).write(painter, line, text, colour)


def tiles_for(view: View, terms: frozenset[Term] = ALL_TERMS) -> list[Tile]:
    """The tiles for a view, without those whose term has not been introduced."""
    return [tile for tile in _every_tile(view) if tile.term is None or tile.term in terms]


def _lags(tile: Tile, frame: Frame) -> bool:
    """Whether the chart may show another figure for this price. In play the answer is held, so as not to flicker."""
    mark = _MARKS.get(tile.name)
    if mark is None or frame.view.cross or mark not in frame.book.marks or not frame.book.whole:
        return False
    return frame.playing or dollars(frame.book.marks[mark]) != tile.figure


def _blanks(figure: str) -> list[Tile]:
    return [Tile(term.title(), figure, "", "faint", term=term) for term in _NAMED]


def _every_tile(view: View) -> list[Tile]:
    indicator, windows = view.indicator, view.windows
    if view.why_concealed:
        return [
            Tile("Indicator", "Hidden", "for now", "faint"),
            *_blanks("?"),
        ]
    if view.cross:
        return _result(view, view.cross)
    if indicator is None:
        due = (
            "with quoting"
            if view.awaits_quoting
            else "shortly"
            if view.halted
            else f"at {short_time(windows.indicators_from)}"
        )
        note = f"starts {due}" if view.halted or view.time < windows.indicators_from else "none published"
        if view.contingency is Procedure.SECONDARY:
            note = "none: no cross"
        return [Tile("Indicator", "—", note, "faint")]
    stale = any(order.at >= indicator.at for order in view.own_orders.as_sent[-1:])
    real = view.last_real_indicator
    is_simulated = real is not None and indicator.at > real.at
    when = "before your order" if stale else "simulated" if is_simulated else "published"
    return _published(indicator, real if real and not is_simulated else indicator, windows.full_from, when)


def _published(indicator: Indicator, given: Indicator, full_from: int, when: str) -> list[Tile]:
    """A price that is not in `given` was assumed, to fit a book."""

    def indicative(term: Term, price: Price | None, known: Price | None, colour: str) -> Tile:
        outside = indicator.percent_outside_quote(price)
        note = "" if outside is None else f"{outside:.2f}% off quote" if outside else "in the quote"
        if price is None:
            note = "none"
        elif not known:
            note, colour = "assumed", "muted"
        return Tile(term.title(), dollars(price), note, colour if price else "faint", 0.95, term)

    side = indicator.side
    sided = side in (ImbalanceSide.BUY, ImbalanceSide.SELL)
    note = {ImbalanceSide.NONE: "balanced", ImbalanceSide.INSUFFICIENT: "too little interest"}.get(
        side, "" if sided else side
    )
    if indicator.market is not None:
        note = f"market {indicator.market.word} flag"
    quote = f"{dollars(indicator.bid)} – {dollars(indicator.ask)[1:] or '—'}" if indicator.bid else ""
    if quote and not given.bid:
        quote = "quote assumed"
    imbalance = f"{indicator.imbalance:,}" + (f" {side.upper()}" if sided else "")
    prices = [
        indicative(Term.NEAR, indicator.near, given.near, "accent"),
        indicative(Term.FAR, indicator.far, given.far, "text"),
    ]
    if indicator.early and indicator.at < full_from and not (indicator.near or indicator.far):
        prices = [Tile("Full indicator", f"from {short_time(full_from)}", "adds near and far", "faint", 1.3, Term.NEAR)]
    return [
        Tile(
            "Early indicator" if indicator.early else "Full indicator",
            format_time(indicator.at)[:8],
            when,
            "muted",
            1.1,
        ),
        Tile("Paired", f"{indicator.paired:,}", "shares", width=1.12, term=Term.PAIRED),
        Tile("Imbalance", imbalance, note or "shares", side if sided else "text", 1.45, Term.IMBALANCE),
        Tile(
            "Reference",
            dollars(indicator.reference),
            quote,
            "text" if indicator.reference else "faint",
            term=Term.REFERENCE,
        ),
        *prices,
    ]


def _result(view: View, result: CrossResult) -> list[Tile]:
    close, last = view.official_close, view.indicator
    name = result.kind.label if result.kind else "Real cross print"
    first = Tile(name, dollars(result.price), f"at {format_time(result.at)[:12]}", "accent", 1.4)
    if close:
        note = f"from {close.source.label}" if close.price else "no source gave a price"
        first = Tile("Official close", dollars(close.price) if close.price else "None", note, "accent", 1.5)
    tiles = [
        first,
        Tile(
            "Volume", f"{result.shares:,}", f"in the {name}" if close and result.shares else "shares crossed", width=1.4
        ),
    ]
    if extended := view.extended_indicator:
        sided = extended.side in (ImbalanceSide.BUY, ImbalanceSide.SELL)
        waiting = f"{extended.imbalance:,}" + (f" {extended.side.upper()}" if sided else "")
        tiles.append(Tile("ETC matched", f"{extended.paired:,}", f"by {format_time(extended.at)[:8]}"))
        tiles.append(Tile("ETC unmatched", waiting, "shares", extended.side if sided else "text", 1.3))
    elif last and last.near:
        gap = f"{(result.price - last.near) * 10_000 / last.near:+.1f} bp to the cross" if result.price else ""
        tiles.append(
            Tile(
                "Last near price",
                dollars(last.near),
                gap.replace("-", "−") if result.price != last.near else "as crossed",
                term=Term.NEAR,
            )
        )
    # A fitted book's previous close is only a stand-in.
    before = None if view.day.origin is Origin.FITTED else view.day.previous_close
    if before and (price := close.price if close else result.price):
        move = f"{(price - before) / before:+.2%}".replace("-", "−") if price != before else "Flat"
        tiles.append(Tile("On the day", move, f"from {dollars(before)}"))
    return tiles
