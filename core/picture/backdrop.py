"""What changes only now and then: the plots' grounds, the tint of who is left over, and the orders that arrived."""

from collections.abc import Iterable, Iterator

import numpy as np

from crosslens.core.exchange.explain.timeline import Right
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.model.prices import tick_size
from crosslens.core.exchange.views.past import LEFT_OVER, Arrival
from crosslens.core.picture.history import ASK, AT, BID, Past
from crosslens.core.picture.plan import LANE
from crosslens.core.picture.scene import Scene, colour_of
from crosslens.core.picture.shapes import Backdrop, Box, Dot, Floats, Patch, Rule, Shape
from crosslens.core.picture.sheet import Sheet, held, rough_width

_SHADES = 5
_LARGEST_DOT, _SMALLEST_DOT = 7.0, 1.6


def backdrop(scene: Scene) -> Backdrop:
    past, framing = scene.past, scene.framing
    timed = past and (past.start, past.end, past.samples, len(past.published) * _has_published_quote(past))
    lanes = scene.subject.lanes if scene.plan.lanes else ()
    key = scene.subject.view.source, scene.plan, framing.prices, framing.shares, timed, lanes
    return Backdrop(key, lambda: _shapes(scene))


def price_ticks(scene: Scene) -> list[int]:
    return [tick for tick in scene.price.ticks(34, tick_size(round(scene.price.high))) if tick > 0]


def _shapes(scene: Scene) -> list[Shape]:
    sheet, plan = Sheet(rough_width), scene.plan
    sheet.add(
        *(Patch(box, "well") for box in (plan.history, plan.curves, plan.rail, plan.paired, plan.imbalance) if box)
    )
    for box in filter(None, (plan.history, plan.curves)):
        heights = [scene.price(tick) for tick in price_ticks(scene)]
        sheet.add(*(Rule((box.left, y), (box.right, y), "line", opacity=0.45) for y in heights))
    if plan.history and scene.past:
        _tint(sheet, scene, plan.history, scene.past)
        _quote(sheet, scene, plan.history, scene.past)
        sheet.add(*arrival_dots(scene, plan.history, scene.past.samples.arrivals))
    if plan.lanes:
        _lanes(sheet, scene, plan.lanes)
    return sheet.shapes


def _tint(sheet: Sheet, scene: Scene, box: Box, past: Past) -> None:
    """Lay one thin wash for each doubling of the shares left over, as a map shades its heights."""
    moments = past.samples.moments
    if not any(each.left_over for each in moments):
        return
    x = scene.time(past.samples.times)
    deepest = max(int(LEFT_OVER.searchsorted((scene.shares.high - scene.shares.low) / 2)), _SHADES)
    shades = [0, *range(deepest - _SHADES + 1, min(deepest + 1, len(LEFT_OVER)))]
    nothing = np.zeros(len(LEFT_OVER)), np.full(len(LEFT_OVER), np.inf)
    for side in SIDES:
        prices = np.array([(each.left_over or nothing)[side] for each in moments], float)[:, shades]
        floor = box.top if side else box.bottom
        for shade, edges in enumerate(scene.price(prices).clip(box.top, box.bottom).round().T):
            if (edges != floor).any():
                across, down = held(x, edges, x[-1])
                outline = np.append(across, (x[-1], x[0])), np.append(down, (floor, floor))
                sheet.fill(*outline, box, colour_of(side), 0.07 if shade else 0.09)


def _has_published_quote(past: Past) -> bool:
    """Whether some of the quote must come from the indicators, as the book was not sampled then."""
    return len(past.published) > 0 and not (len(past.samples.times) and past.samples.times[0] <= past.start)


def _quote(sheet: Sheet, scene: Scene, box: Box, past: Past) -> None:
    samples, rows = past.samples, past.published
    rows = rows[rows[:, AT] < samples.times[0]] if len(samples.times) else rows
    times: Floats = np.concatenate([rows[:, AT], samples.times])
    quotes: Floats = np.concatenate([rows[:, [BID, ASK]], samples.prices[:, :2]])
    if len(times) < 2:
        return
    # One side alone is a thin band. With neither, both edges fall to the floor and enclose nothing.
    bids, asks = scene.price(np.fmin(*quotes.T)) + 1.5, scene.price(np.fmax(*quotes.T)) - 1.5
    x, shade = scene.time(times), quote_shade(float(np.nan_to_num(bids - asks).mean()))
    (there, low), (back, high) = (held(x, np.nan_to_num(y, nan=box.bottom).round(), x[-1]) for y in (bids, asks))
    sheet.fill(np.append(there, back[::-1]), np.append(low, high[::-1]), box, "muted", shade)


def quote_shade(height: float) -> float:
    """A wide quote is shaded faintly, so that it does not grey out all that lies in it."""
    return 0.26 if height < 12 else 0.13 if height < 40 else 0.07


def arrival_dots(scene: Scene, box: Box, arrivals: Iterable[Arrival]) -> Iterator[Dot]:
    """A dot at each order's time and limit, with an area that gives its size."""
    span = scene.shares.high - scene.shares.low
    for each in arrivals:
        radius = min(1 + 2.4 * _LARGEST_DOT * (each.shares / span) ** 0.5, _LARGEST_DOT) * min(box.height / 250, 1)
        if radius >= _SMALLEST_DOT and (each.price is None or scene.shows(each.price)):
            yield Dot(scene.arrival(each.at, each.side, each.price, radius + 1), radius, colour_of(each.side), 0.8)


def _lanes(sheet: Sheet, scene: Scene, box: Box) -> None:
    for number, lane in enumerate(scene.subject.lanes):
        top = box.top + number * LANE
        sheet.add(Patch(Box(box.left, top, box.right, top + LANE - 1), "well"))
        for span in lane.spans:
            left, right = max(scene.time(span.start), box.left), min(scene.time(span.end), box.right)
            if left < right:
                sheet.add(*lane_patches(Box(left, top, right, top + LANE - 1), span.right))


def lane_patches(box: Box, right: Right) -> tuple[Patch, Patch]:
    return Patch(box, "well"), Patch(box, "muted", 0.36 if right is Right.OPEN else 0.16)
