"""What changes only now and then: the grounds and rulers, the tint of who is left over, and the orders that arrived."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from crosslens.core.exchange.explain.timeline import Right
from crosslens.core.exchange.model.orders import SIDES
from crosslens.core.exchange.views.past import LEFT_OVER, Arrival
from crosslens.core.picture.history import ASK, AT, BID, Past, Samples
from crosslens.core.picture.plan import LANE
from crosslens.core.picture.rulers import has_prices, price_ticks, write_rulers
from crosslens.core.picture.scene import Scene, colour_of
from crosslens.core.picture.shapes import Backdrop, Box, Dot, Floats, Layer, Patch, Rule, Shape
from crosslens.core.picture.sheet import Measure, Sheet, down_to, held, rough_width

_SHADES = 5
_LARGEST_DOT, _SMALLEST_DOT = 7.0, 1.6


def backdrop(scene: Scene, measure: Measure, *, wordless: bool = False) -> Backdrop:
    past, framing, timed = scene.past, scene.framing, None
    if past:
        # Samples that are still being filled in do not just grow at the end.
        is_growing = past.is_complete and len(past.samples.times) > 1
        published = len(past.published) * _has_published_quote(past)
        timed = past.start, past.end, is_growing or past.samples, published, _shade_of_quotes(scene, past)
    key = scene.subject.view.source, scene.plan, framing.prices, _deepest_shade(scene), timed, scene.subject.lanes
    samples = len(past.samples.times) if past else 0
    # The axis of shares moves most often, and the ground seldom has to move with it.
    ground = Layer(key, samples, lambda: [*_grounds(scene), *_washes(scene, 0)], partial(_washes, scene))

    def words() -> list[Shape]:
        write_rulers(sheet := Sheet(measure, wordless=wordless), scene)
        return sheet.labels

    def above() -> list[Shape]:
        return [*_orders(scene, 0), *words()]

    return Backdrop(
        (key, framing.shares, has_prices(scene)),
        samples,
        lambda: [*ground.shapes(), *above()],
        lambda painted: [*ground.added(painted), *_orders(scene, painted)],
        ground,
        above,
        words,
    )


def _grounds(scene: Scene) -> list[Shape]:
    sheet, plan = Sheet(rough_width), scene.plan
    wells = plan.history, plan.curves, plan.rail, plan.paired, plan.imbalance
    sheet.add(*(Patch(box, "well") for box in wells if box))
    heights = [scene.price(tick) for tick in price_ticks(scene)]
    for box in filter(None, (plan.history, plan.curves)):
        sheet.add(*(Rule((box.left, y), (box.right, y), "line", opacity=0.45) for y in heights))
    if plan.lanes:
        _lanes(sheet, scene, plan.lanes)
    return sheet.shapes


def _washes(scene: Scene, painted: int) -> list[Shape]:
    """The tint and the quote, leaving out what came with the first `painted` samples."""
    sheet, box, past = Sheet(rough_width), scene.plan.history, scene.past
    if box and past:
        first = max(painted - 1, 0)
        _tint(sheet, scene, box, past, first)
        _quote(sheet, scene, box, past, first)
    return sheet.shapes


def _orders(scene: Scene, painted: int) -> Iterable[Dot]:
    """The orders' dots, leaving out those that came with the first `painted` samples."""
    box, past = scene.plan.history, scene.past
    if not (box and past and len(times := past.samples.times)):
        return ()
    since = settled_at(scene, times[painted - 1]) if painted else -1
    return arrival_dots(scene, box, arrivals_between(past.samples, since, settled_at(scene, times[-1])))


def settled_at(scene: Scene, sampled: float) -> float:
    """The time up to which an order's dot lies wholly on the tint so far, so that no more tint will cover it."""
    return scene.time.value_at(scene.time(float(sampled)) - 2 * _LARGEST_DOT - 2)


def arrivals_between(samples: Samples, since: float, until: float) -> list[Arrival]:
    return [each for each in samples.arrivals if since < each.at <= until]


def _deepest_shade(scene: Scene) -> int:
    low, high = scene.framing.shares
    return max(int(LEFT_OVER.searchsorted((high - low) / 2)), _SHADES)


def _tint(sheet: Sheet, scene: Scene, box: Box, past: Past, first: int) -> None:
    """Lay one thin wash for each doubling of the shares left over, as a map shades its heights."""
    moments = past.samples.moments[first:]
    if not any(each.left_over for each in moments):
        return
    x = scene.time(past.samples.times[first:]).round()
    deepest = _deepest_shade(scene)
    shades = [0, *range(deepest - _SHADES + 1, min(deepest + 1, len(LEFT_OVER)))]
    nothing = np.zeros(len(LEFT_OVER)), np.full(len(LEFT_OVER), np.inf)
    for side in SIDES:
        prices = np.array([(each.left_over or nothing)[side] for each in moments], float)[:, shades]
        floor = box.top if side else box.bottom
        heights = scene.price(prices).clip(box.top, box.bottom).round().T
        for shade in (heights != floor).any(axis=1).nonzero()[0].tolist():
            outline = down_to(*held(x, heights[shade], x[-1]), floor)
            sheet.fill(*outline, box, colour_of(side), 0.07 if shade else 0.09)


def _has_published_quote(past: Past) -> bool:
    """Whether some of the quote must come from the indicators, as the book was not sampled then."""
    return len(past.published) > 0 and not (len(past.samples.times) and past.samples.times[0] <= past.start)


def _quotes(past: Past) -> tuple[Floats, Floats]:
    """The times, and a row of bid and offer for each."""
    samples, rows = past.samples, past.published
    rows = rows[rows[:, AT] < samples.times[0]] if len(samples.times) else rows
    return np.concatenate([rows[:, AT], samples.times]), np.concatenate([rows[:, [BID, ASK]], samples.prices[:, :2]])


def _shade_of_quotes(scene: Scene, past: Past) -> float:
    bids, asks = scene.price(_quotes(past)[1]).T
    return quote_shade(float(np.nansum(bids - asks)) / max(len(bids), 1))


def _quote(sheet: Sheet, scene: Scene, box: Box, past: Past, first: int) -> None:
    times, quotes = (each[first - len(past.samples.times) :] if first else each for each in _quotes(past))
    if len(times) < 2:
        return
    # One side alone is a thin band. With neither, both edges fall to the floor and enclose nothing.
    bids, asks = scene.price(np.fmin(*quotes.T)) + 1.5, scene.price(np.fmax(*quotes.T)) - 1.5
    x, shade = scene.time(times).round(), _shade_of_quotes(scene, past)
    (there, low), (back, high) = (held(x, np.nan_to_num(y, nan=box.bottom).round(), x[-1]) for y in (bids, asks))
    sheet.fill(np.append(there, back[::-1]), np.append(low, high[::-1]), box, "muted", shade)


def quote_shade(height: float) -> float:
    """A wide quote is shaded faintly, so that it does not grey out all that lies in it."""
    return 0.26 if height < 12 else 0.13 if height < 40 else 0.07


def arrival_dots(scene: Scene, box: Box, arrivals: Iterable[Arrival]) -> Iterator[Dot]:
    """A dot at each order's time and limit, with an area that gives its size."""
    span, shrink = scene.shares.high - scene.shares.low, min(box.height / 250, 1)
    for each in arrivals:
        radius = min(1 + 2.4 * _LARGEST_DOT * (each.shares / span) ** 0.5, _LARGEST_DOT) * shrink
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
