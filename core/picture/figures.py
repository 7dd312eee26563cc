"""The last published indicator as figures, or the result once there is one."""

from dataclasses import dataclass, replace

from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.indicator import ImbalanceSide, Indicator
from crosslens.core.exchange.model.lesson import Term
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import format_time, short_time
from crosslens.core.exchange.views.view import CrossResult, View
from crosslens.core.picture.subject import Subject

_MARKS = {mark.value: mark for mark in Mark}
_NAMED = (Term.PAIRED, Term.IMBALANCE, Term.REFERENCE, Term.NEAR, Term.FAR)
_TYPED = "typed"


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


def tiles_for(subject: Subject) -> list[Tile]:
    """The tiles to show, without those whose term has not been introduced."""
    tiles = [tile for tile in _every_tile(subject.view) if tile.term is None or tile.term in subject.terms]
    return [replace(tile, lags=True) if _lags(tile, subject) else tile for tile in tiles]


def _lags(tile: Tile, subject: Subject) -> bool:
    """Whether the curves may show another figure for this one. In play the answer is held, so as not to flicker."""
    book, mark = subject.book, _MARKS.get(tile.name)
    if subject.view.cross or not book.whole:
        return False
    if tile.term is Term.IMBALANCE and (now := subject.view.unmatched):
        return subject.playing or f"{now.shares:,} {now.side.word.upper()}" != tile.figure
    return mark in book.marks and (subject.playing or dollars(book.marks[mark]) != tile.figure)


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
            note = "there will be no cross"
        return [Tile("Indicator", "—", note, "faint")]
    stale = any(order.at >= indicator.at for order in view.own_orders.as_sent[-1:])
    real = view.last_real_indicator
    is_simulated = real is not None and indicator.at > real.at
    source = _TYPED if view.day.is_typed else "published"
    when = "before your order" if stale else "simulated" if is_simulated else source
    return _published(indicator, real if real and not is_simulated else indicator, windows.full_from, when)


def _published(indicator: Indicator, given: Indicator, full_from: int, when: str) -> list[Tile]:
    """A price that is not in `given` was assumed, to fit a book."""

    def indicative(term: Term, price: Price | None, known: Price | None, colour: str) -> Tile:
        outside = indicator.percent_outside_quote(price)
        note = "" if outside is None else f"{outside:.2f}% off quote" if outside else "in the quote"
        if price is None:
            note = "not typed" if when == _TYPED else "none"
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
