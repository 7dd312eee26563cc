"""The numbers and names along the picture's axes."""

from crosslens.core.exchange.model.numbers import short_shares
from crosslens.core.exchange.model.prices import dollars, tick_size
from crosslens.core.exchange.model.times import MINUTE, short_time
from crosslens.core.picture.history import Past
from crosslens.core.picture.plan import LANE, RULER
from crosslens.core.picture.scene import Scene
from crosslens.core.picture.shapes import Box
from crosslens.core.picture.sheet import LANE_TEXT, TINY, Sheet


def price_ticks(scene: Scene) -> list[int]:
    return [tick for tick in scene.price.ticks(34, tick_size(round(scene.price.high))) if tick > 0]


def has_prices(scene: Scene) -> bool:
    """An empty picture shows no scale, as its numbers would mean nothing."""
    book = scene.subject.book
    return bool(book.centre or len(book.interest.prices) > 2 or (scene.past and len(scene.past.published)))


def write_rulers(sheet: Sheet, scene: Scene) -> None:
    plan = scene.plan
    gutter = Box(0, plan.prices.top - 7, plan.prices.left, plan.prices.bottom + 5)
    for tick in price_ticks(scene) if has_prices(scene) else ():
        sheet.label(dollars(tick), "muted", [(gutter.right - 5, scene.price(tick), 1, 0.5)], gutter, TINY)
    if plan.curves:
        _shares(sheet, scene, plan.curves)
    if scene.past and plan.timed:
        _times(sheet, scene, plan.timed[-1], scene.past)
    if plan.rail:
        sheet.label("No limit", "muted", [(gutter.right - 5, plan.rail.middle[1], 1, 0.5)], plan.whole, TINY)
    if plan.lanes:
        for number, lane in enumerate(scene.subject.lanes):
            place = gutter.right - 5, plan.lanes.top + (number + 0.5) * LANE - 0.5, 1, 0.5
            sheet.label(lane.name, "muted", [place], plan.whole, LANE_TEXT, bold=True)


def _shares(sheet: Sheet, scene: Scene, box: Box) -> None:
    ruler = Box(box.left - 8 * (scene.plan.history is None), box.bottom, scene.plan.whole.right, box.bottom + RULER)
    sheet.label("shares", "muted", [(box.right, box.bottom + 4, 1, 0)], ruler, TINY)
    for tick in scene.shares.ticks(56):
        if (x := scene.shares(tick)) < box.right - 58:
            sheet.label(short_shares(tick), "muted", [(x, box.bottom + 4, 0.5, 0)], ruler, TINY)


def _times(sheet: Sheet, scene: Scene, box: Box, past: Past) -> None:
    ruler = Box(0, box.bottom, box.right + 8, box.bottom + RULER + 1)
    minutes = (past.end - past.start) / MINUTE * 52 / box.width
    step = MINUTE * next((each for each in (1, 2, 5, 10, 30, 60) if each >= minutes), 120)
    for at in (*scene.cut_offs, *range(past.start + -past.start % step, past.end + 1, step)):
        places, named = [(scene.time(at), box.bottom + 4, 0.5, 0.0)], at in scene.cut_offs
        if written := sheet.label(short_time(at), "text" if named else "muted", places, ruler, TINY, bold=named):
            sheet.keep_clear(written._replace(left=written.left - 8, right=written.right + 8))
