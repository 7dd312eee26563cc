"""Putting the picture together."""

from dataclasses import dataclass

import numpy as np

from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import short_time
from crosslens.core.picture.backdrop import backdrop
from crosslens.core.picture.by_the_close import ByTheClose
from crosslens.core.picture.curves import Curves
from crosslens.core.picture.figures import Tile, tiles_for
from crosslens.core.picture.framing import frame
from crosslens.core.picture.history import History
from crosslens.core.picture.over_time import OverTime
from crosslens.core.picture.plan import HEADING, Parts, bare_plan, parts_for, plan
from crosslens.core.picture.read_out import read_out_shapes
from crosslens.core.picture.scene import Scene
from crosslens.core.picture.shapes import Backdrop, Box, Dot, Line, Patch, Shape, Text
from crosslens.core.picture.sheet import SMALL, TINY, Measure, Seats, Sheet, along, rough_width
from crosslens.core.picture.subject import MARKET, NASDAQ, Overlays, Spot, Subject

_LARGEST_FIGURE = 26


@dataclass(frozen=True, eq=False)
class Drawing:
    """The shapes of a scene, in the order in which to paint them after the backdrop."""

    scene: Scene
    backdrop: Backdrop
    shapes: list[Shape]
    spots: dict[Spot, Box]
    tiles: list[tuple[Box, Tile]]

    @property
    def texts(self) -> list[Text]:
        return [shape for shape in (*self.backdrop.words(), *self.shapes) if isinstance(shape, Text)]


def still(
    subject: Subject,
    size: tuple[float, float],
    parts: Parts = Parts.ALL,
    measure: Measure = rough_width,
    overlays: Overlays | None = None,
    *,
    wordless: bool = False,
) -> Drawing:
    """Draw one moment from scratch, for a file, a page or a thumbnail."""
    overlays = overlays or Overlays()
    parts = parts_for(subject, parts, np.inf if wordless else size[0], overlays)
    past = History().follow(subject.view, forecasts=subject.shows_forecast) if Parts.HISTORY in parts else None
    planned = bare_plan(parts, *size) if wordless else plan(subject, parts, *size)
    return draw(Scene(subject, overlays, planned, frame(subject, past, overlays), past), measure, wordless=wordless)


def draw(scene: Scene, measure: Measure, seats: Seats | None = None, *, wordless: bool = False) -> Drawing:
    sheet, boxes = Sheet(measure, seats, wordless=wordless), scene.plan
    parts: list[ByTheClose | Curves | OverTime] = []
    if boxes.curves and (expected := scene.overlays.expected) and (curves := scene.overlays.by_the_close):
        parts.append(ByTheClose(sheet, scene, boxes.curves, expected, curves))
    elif boxes.curves:
        parts.append(Curves(sheet, scene, boxes.curves))
    if boxes.history and scene.past:
        parts.append(OverTime(sheet, scene, boxes.history, scene.past))
    _light_prices(sheet, scene)
    for part in parts:
        part.draw()
    for part in parts:
        part.write()
    if not wordless:
        _head_parts(sheet, scene)
    tiles = _figures(sheet, scene, boxes.figures) if boxes.figures else []
    areas = {
        Spot.HISTORY: boxes.history, Spot.CURVES: boxes.curves, Spot.PAIRED: boxes.paired,
        Spot.IMBALANCE: boxes.imbalance, Spot.PHASES: boxes.lanes, Spot.FIGURES: boxes.figures,
    }  # fmt: skip
    spots = sheet.spots | {spot: box for spot, box in areas.items() if box}
    if scene.overlays.spot and (ringed := spots.get(scene.overlays.spot)):
        ring, edge = ringed.grown(1 if scene.overlays.spot in areas else 7), boxes.whole.grown(-2)
        ring = Box(*edge.nearest(ring.left, ring.top), *edge.nearest(ring.right, ring.bottom))
        sheet.add(Patch(ring, "accent", 0.25, 8, stroke=7), Patch(ring, "accent", 1, 8, stroke=2.4))
    shapes = [*sheet.shapes, *sheet.labels, *read_out_shapes(scene, measure)]
    return Drawing(scene, backdrop(scene, measure, wordless=wordless), shapes, spots, tiles)


def _light_prices(sheet: Sheet, scene: Scene) -> None:
    """Light the prices that a step of Why this price kept, across the history and the curves."""
    lit, box = scene.overlays.lit, scene.plan.prices
    if lit and (band := sheet.band(box, scene.price(lit[0]), scene.price(lit[1]), "accent", 0.28, least=10)):
        places = [*along(box, band.top)[::2], *along(box, band.bottom)[1::2], *along(box, band.middle[1])]
        sheet.label(scene.overlays.lit_name, "accent", places, box, bold=True, ground="selection")


def _head_parts(sheet: Sheet, scene: Scene) -> None:
    view, book, boxes = scene.subject.view, scene.subject.book, scene.plan
    if boxes.history and scene.past:
        is_tinted = book.whole and (view.time > view.book_starts or not view.book_starts)
        what = [
            "the orders (dots), who is left over, and the dotted price",
            "the orders and who is left over",
            "the tint",
        ]
        if not is_tinted:
            what = ["the published prices and the quote", "the prices"]
        _head(sheet, boxes.history._replace(top=0), what, private=is_tinted)
    if boxes.curves and scene.overlays.by_the_close:
        what = ["supply and demand by the close", "by the close"]
        _head(sheet, boxes.curves._replace(top=0), what, who="Estimate:")
    elif boxes.curves:
        what = ["supply and demand now", "supply and demand"]
        if not book.whole:
            what = ["the displayed orders"]
        elif view.contingency and view.opened and not book.shares:
            what = ["orders that will not set the price", "unused orders"]
        elif view.cross and view.cross.kind is CrossKind.CONTINGENCY:
            what = ["the on-close orders that took part", "on-close orders"]
        elif view.day.origin is Origin.FITTED:
            _head(sheet, boxes.curves._replace(top=0), ["one of many that fit the indicator"], who="Fitted book:")
            return
        elif book.crossed_at is not None:
            what = [f"the orders{' that met' * bool(book.shares)} at {short_time(book.crossed_at)}", "the orders"]
        _head(sheet, boxes.curves._replace(top=0), what, private=book.whole)


def _head(sheet: Sheet, box: Box, what: list[str], *, private: bool = False, who: str = "") -> None:
    """Say who can see a part, after a padlock or an eye."""
    x, y, colour = box.left + 7, box.top + HEADING / 2 - 1, "accent" if private else "text"
    if private:
        sheet.add(Patch(Box(x - 2.5, y - 5.5, x + 2.5, y + 2), colour, 1, 2.5, stroke=1.3))
        sheet.add(Patch(Box(x - 4.5, y - 1.5, x + 4.5, y + 5), colour, 1, 1.5))
    elif not who:
        turn = np.linspace(0, 2 * np.pi, 17)
        lid = np.sin(turn) * (0.6 + 0.4 * np.abs(np.sin(turn)))
        sheet.add(Line(x + 6.5 * np.cos(turn), y + 4 * lid, colour, 1.3, smooth=True), Dot((x, y), 2, colour))
    start = [(box.left if who else x + 11, y, 0.0, 0.5)]
    if written := sheet.label(who or (NASDAQ if private else MARKET), colour, start, box, bold=True):
        sheet.first_that_fits(what, "muted", [(written.right + 4, y, 0, 0.5)], box)


def _figures(sheet: Sheet, scene: Scene, box: Box) -> list[tuple[Box, Tile]]:
    """Set out the indicator in a grid. Its first tile, which only gives the time, goes in the heading."""
    view, tiles = scene.subject.view, tiles_for(scene.subject)
    what = ["the result"]
    if not view.cross:
        first, *tiles = tiles
        name = first.name.lower()
        what = [f"the {name} of {first.figure}, {first.note}".removesuffix(", published"), f"at {first.figure}"]
        if view.indicator is None:
            what = [f"no indicator: {first.note}" if "start" not in first.note else f"an indicator that {first.note}"]
    _head(sheet, box, what)
    grid = box._replace(top=box.top + HEADING + (4 if box.height > 140 else 0))
    count = 1 if box.height > box.width else 2 if grid.height >= 62 else 0
    rows = [[tile] for tile in tiles] if count == 1 else [tiles[:2], tiles[2:]] if count else [tiles[:3]]
    height, placed = min(grid.height / max(len(rows), 1), 76), []
    for number, row in enumerate(rows):
        # Columns line up, and the last tile of a short row takes what is left.
        unit, top = grid.width / max(max(map(len, rows)), 1), grid.top + number * height
        for place, tile in enumerate(row):
            right = grid.right if tile is row[-1] else grid.left + (place + 1) * unit - 4
            placed.append((Box(grid.left + place * unit, top, right, top + height), tile))
    has_notes = height >= 48
    size = min(_LARGEST_FIGURE, (height - 14 - 14 * has_notes) / 1.25, max(22, grid.width / 18))
    size = int(min([size, *(10 * (cell.width - 4) / sheet.measure(tile.figure, 10, True) for cell, tile in placed)]))
    for cell, tile in placed:
        sheet.label(tile.caption, "muted", [(cell.left, cell.top, 0, 0)], cell.grown(1), SMALL)
        sheet.label(tile.figure, tile.colour, [(cell.left, cell.top + 14, 0, 0)], cell.grown(3), size, bold=True)
        if has_notes and tile.note != "shares":
            sheet.label(tile.note, "muted", [(cell.left, cell.top + 14.5 + 1.2 * size, 0, 0)], cell.grown(1), TINY)
    return placed
