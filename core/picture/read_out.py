"""What the picture says about the price and the time under the pointer."""

from crosslens.core.exchange.model.lesson import Term
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.times import Time, format_time
from crosslens.core.picture.history import AT, IMBALANCE, NEAR, PAIRED, REFERENCE
from crosslens.core.picture.scene import Scene
from crosslens.core.picture.shapes import Box, Patch, Rule, Shape, Text
from crosslens.core.picture.sheet import SMALL, Measure
from crosslens.core.whatif.expected_curves import ExpectedCurves
from crosslens.core.whatif.reports.expected import rough

_ROW, _PADDING, _BETWEEN = 16, 7, 14
_COLUMN_COLOURS = ("text", "buy", "sell")

Row = tuple[str, ...]


def pointed_at(scene: Scene) -> tuple[Price | None, Time | None]:
    """The price and the time under the pointer. Each is None where the plot there has no such axis."""
    if not (pointer := scene.overlays.pointer):
        return None, None
    is_timed = any(box.holds(*pointer) for box in scene.plan.timed)
    price = scene.price_at(pointer[1]) if scene.plan.prices.holds(*pointer) else None
    return price, scene.time_at(pointer[0]) if is_timed else None


def read_out(scene: Scene) -> list[Row]:
    """The rows of the box by the pointer: a name, then one figure or the figures to buy and to sell."""
    (price, time), view = pointed_at(scene), scene.subject.view
    if not scene.subject.book.in_figures:
        return []
    if time is None and scene.overlays.by_the_close:
        return _expected_shares(scene.overlays.by_the_close, price) if price else []
    if time is not None and time > view.time:
        return [(format_time(time),), ("Click to go there",)] if scene.overlays.live else []
    rows = [] if time is None else [(format_time(time),), *_published(scene, time)]
    return rows + (_shares(scene, price, view.time if time is None else time) if price else [])


def _expected_shares(curves: ExpectedCurves, price: Price) -> list[Row]:
    sides = zip(*(curves.at(side, price) for side in SIDES), strict=True)
    rows = dict(zip(("Others, about", "Yours, about"), sides, strict=True))
    return [
        (f"At {dollars(price)}", "Buy", "Sell"),
        *((name, *(f"{round(rough(max(float(each), 0), 3)):,}" for each in sizes)) for name, sizes in rows.items()),
    ]


def _published(scene: Scene, time: Time) -> list[Row]:
    table = scene.past.published if scene.past else None
    if table is None or not (count := int(table[:, AT].searchsorted(time, "right"))):
        return []
    row = table[count - 1]
    side = " buy" if row[IMBALANCE] > 0 else " sell" if row[IMBALANCE] else ""
    figures = {Term.PAIRED: f"{int(row[PAIRED]):,}", Term.IMBALANCE: f"{abs(int(row[IMBALANCE])):,}{side}"}
    figures |= {
        term: dollars(int(row[at])) for term, at in ((Term.REFERENCE, REFERENCE), (Term.NEAR, NEAR)) if row[at] > 0
    }
    return [(term.title(), figure) for term, figure in figures.items() if term in scene.subject.terms]


def _shares(scene: Scene, price: Price, time: Time) -> list[Row]:
    subject, view = scene.subject, scene.subject.view
    heading = (f"At {dollars(price)}", "Buy", "Sell")
    sides = view.make_up(price, time, with_book=subject.with_book) if time >= view.book_starts else None
    if sides is None:
        shown = (f"{curve.willing(price):,}" for curve in subject.book.interest.curves)
        return [heading, ("Displayed", *shown)] if time == view.time and scene.plan.curves else []
    names = ("MOO", "LOO", "OIO") if view.auction is CrossKind.OPEN else ("MOC", "LOC", "IO")
    kinds = zip(
        (*names, "Continuous", "Total"), ("market", "limit", "imbalance_only", "continuous", "total"), strict=True
    )
    rows: list[Row] = [heading, *((name, *(f"{getattr(side, kind):,}" for side in sides)) for name, kind in kinds)]
    buy, sell = (side.total for side in sides)
    rows.append(("Would trade", f"{min(buy, sell):,}"))
    if subject.shows_unmatched:
        rows.append(("Left over", f"{abs(buy - sell):,}" + (" buy" if buy > sell else " sell" if sell > buy else "")))
    return rows


def read_out_shapes(scene: Scene, measure: Measure) -> list[Shape]:
    """Cross hairs through every plot, and the box."""
    if not (rows := read_out(scene)) or not scene.overlays.pointer:
        return []
    (price, time), plan, (x, y) = pointed_at(scene), scene.plan, scene.overlays.pointer
    shapes: list[Shape] = []
    if price and scene.shows(price):
        shapes.append(Rule((plan.prices.left, scene.price(price)), (plan.prices.right, scene.price(price)), "muted"))
    if time is not None:
        shapes.append(Rule((scene.time(time), plan.prices.top), (scene.time(time), plan.timed[-1].bottom), "muted"))
    names = max(measure(row[0], SMALL, True) for row in rows)
    column = max((measure(cell, SMALL, True) * (len(row) - 1) / 2 for row in rows for cell in row[1:]), default=0)
    column += _BETWEEN * bool(column)
    width, height = names + 2 * column + 2 * _PADDING, _ROW * len(rows) + 2 * _PADDING
    left = x + 16 if x + 16 + width <= plan.whole.right else max(x - 16 - width, 0)
    top = max(min(y + 12, plan.whole.bottom - height - 1), 0)
    box = Box(left, top, left + width, top + height)
    shapes += [Patch(box, "raised", 0.97, 6), Patch(box, "line", 1, 6, stroke=1)]
    for number, row in enumerate(rows):
        line, bold = top + _PADDING + number * _ROW, row[0].startswith(("At ", "Total")) or row[0][0].isdigit()
        for place, cell in enumerate(row):
            length = measure(cell, SMALL, bold)
            start = box.right - _PADDING - column * (len(row) - 1 - place) - length if place else left + _PADDING
            colour = _COLUMN_COLOURS[place] if len(row) == 3 and place else "text" if place or bold else "muted"
            shapes.append(Text(Box(start, line, start + length, line + _ROW), cell, colour, SMALL, bold))
    return shapes
