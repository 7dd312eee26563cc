"""The parts that share the time axis: the prices so far, the paired and imbalance plots, and the phases."""

from heapq import nlargest
from operator import attrgetter
from statistics import median

import numpy as np

from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.numbers import short_shares
from crosslens.core.exchange.model.orders import BUY, SELL, Order
from crosslens.core.exchange.model.outcomes import Source
from crosslens.core.exchange.model.prices import dollars, format_price
from crosslens.core.exchange.model.times import SECOND, Time, short_time
from crosslens.core.exchange.procedures.official_close import VWAP_SPAN
from crosslens.core.exchange.views.past import Stop
from crosslens.core.picture.backdrop import arrival_dots, arrivals_between, lane_patches, settled_at
from crosslens.core.picture.history import AT, IMBALANCE, NEAR, PAIRED, REFERENCE, Past
from crosslens.core.picture.plan import LANE, up
from crosslens.core.picture.scene import Scene, colour_of
from crosslens.core.picture.shapes import DASHED, DOTTED, Area, Box, Dot, Floats, Patch, Point, Rule, around
from crosslens.core.picture.sheet import (
    BODY,
    LANE_TEXT,
    SMALL,
    TINY,
    Place,
    Sheet,
    along,
    beside,
    down_to,
    held,
    polygon,
)
from crosslens.core.picture.subject import Spot

_MOST_OWN_MARKS, _MOST_SAMPLES = 40, 150
_MOST_SEAT_MARKS, _MOST_SEAT_NAMES = 150, 20
_CLEAR_MOVE, _ROOM_FOR_A_NAME = 12, 110  # Pixels.
_OVERDUE = 12 * SECOND
# A range grows roughly with the square root of time, so the fan's outline is a parabola on its side.
_OPENINGS = np.linspace(0, 1, 12)


class OverTime:
    """Draws the history and the plots beneath it. The shapes come first, then the words in order of importance."""

    def __init__(self, sheet: Sheet, scene: Scene, box: Box, past: Past) -> None:
        self._sheet, self._scene, self._box, self._past = sheet, scene, box, past
        self._view, self._now = scene.subject.view, scene.time(max(past.now, past.start))
        self._times = scene.time(past.published[:, AT])
        self._floor = scene.plan.timed[-1].bottom
        self._windows = self._view.windows_at(past.start)
        # A figure holds until the next one is overdue.
        overdue = max(_OVERDUE, self._windows.early_every, self._windows.full_every)
        self._until = min(self._now, scene.time(past.published[-1, AT] + overdue)) if len(self._times) else self._now
        self._old_near: tuple[Floats, Floats] = np.empty(0), np.empty(0)
        self._seat_marks: list[tuple[Order, Point]] = []
        if self._view.contingency is Procedure.SECONDARY and (failures := self._failures()):
            self._until = min(self._until, scene.time(failures[0][0]))

    def draw(self) -> None:
        for stop in self._view.stops:
            self._stop(stop)
        self._plots()
        self._phases()
        self._forecast()
        self._prices()
        self._average()
        self._newest_orders()
        self._seats_orders()
        self._own_orders()
        self._playhead()

    def write(self) -> None:
        self._name_stops()
        self._name_phases()
        self._name_prices()
        self._name_seats()
        self._name_forecast()
        self._name_old_near()
        self._name_tint()
        self._name_market_orders()
        self._name_plots()

    # Stops

    def _stretch(self, since: Time, until: Time | None) -> Box | None:
        box, time = self._box, self._scene.time
        left, right = max(time(since), box.left), min(time(until), self._now) if until else self._now
        return Box(left, box.top, right, box.bottom) if left <= right and since <= self._past.end else None

    def _stop(self, stop: Stop) -> None:
        sheet, scene = self._sheet, self._scene
        if not (stretch := self._stretch(stop.since, stop.until)):
            return
        for box in scene.plan.timed:
            sheet.add(Patch(Box(stretch.left, box.top, stretch.right, box.bottom), "muted", 0.08))
        sheet.add(Patch(stretch._replace(bottom=stretch.top + 3), "bad"))
        for band in filter(scene.shows, stop.bands or ()):
            level = scene.price(band)
            sheet.add(Rule((self._box.left, level), (stretch.left, level), "bad", 1.5, DOTTED))
        if stop.collars:
            times, *edges = np.array(stop.collars, float).T
            for prices, beyond in zip(edges, (stretch.bottom, stretch.top), strict=True):
                x, y = held(scene.time(times), scene.price(prices), stretch.right)
                sheet.fill(*down_to(x, y, beyond), stretch, "well", 0.5)
                sheet.stairs(x, y, stretch, "bad", 1.5)

    def _name_stops(self) -> None:
        sheet, scene, box = self._sheet, self._scene, self._box
        for stop in self._view.stops:
            if stretch := self._stretch(stop.since, stop.until):
                self._flag(stretch.left, f"{stop.name} {short_time(stop.since - stop.since % SECOND)}", "bad")
                for name, band in zip(("Lower", "Upper"), stop.bands or (), strict=False):
                    if scene.shows(band):
                        places = along(box._replace(right=stretch.left), scene.price(band), below_first=name == "Lower")
                        sheet.label(f"{name} band {dollars(band)}", "bad", places, box, ground="panel")
                is_named_on_curves = scene.subject.book.collars and scene.plan.curves
                for collar in stop.collars[-1][1:] if stop.collars and not is_named_on_curves else ():
                    places = along(stretch, scene.price(collar), from_right=True)
                    sheet.label(
                        f"{'Bound' if stop.into_close else 'Collar'} {dollars(collar)}",
                        "bad",
                        places,
                        box,
                        ground="panel",
                    )
        for at, name in self._failures():
            self._flag(scene.time(at), name, "bad")

    def _failures(self) -> list[tuple[Time, str]]:
        incidents = self._view.incidents if self._view.contingency else []
        return [
            (max(each.at, self._past.start), f"Cross fails {short_time(each.at - each.at % SECOND)}")
            for each in incidents
            if each.name.startswith("Cross") and each.at <= self._past.end
        ]

    def _flag(self, x: float, text: str, colour: str) -> None:
        places = [(x, self._box.top + down, across, 0.0) for down in (0, 21, 42) for across in (0.0, 1.0)]
        self._sheet.label(text, "on_colour", places, self._box, bold=True, ground=colour)

    # Prices

    def _prices(self) -> None:
        sheet, scene, box, past = self._sheet, self._scene, self._box, self._past
        subject, rows, book = scene.subject, past.published, scene.subject.book
        if (before := scene.overlays.before) and (so_far := [each for each in before.near if each[0] <= past.now]):
            times, prices = np.array(so_far, float).T
            self._old_near = held(scene.time(times), scene.price(prices), self._now)
            sheet.stairs(*self._old_near, box, "text", 1.5, opacity=0.45)
            sheet.avoid(*self._old_near)
        if subject.knows(Mark.REFERENCE):
            reference = held(self._times, scene.price(rows[:, REFERENCE]), self._until)
            sheet.stairs(*reference, box, "text", 1.5, DASHED)
            sheet.avoid(*reference)
        if subject.knows(Mark.NEAR):
            near = scene.price(rows[:, NEAR])
            x, y = scene.time(past.samples.times), scene.price(past.samples.prices[:, 2])
            if len(x) and len(near):
                # Dotted wherever no near price stood published.
                last = self._times.searchsorted(x, "right") - 1
                y = np.where((last >= 0) & ~np.isnan(near[last]) & (x <= self._until), np.nan, y)
            sheet.stairs(*(unpublished := held(x, y, self._now)), box, "accent", 1.5, DOTTED)
            sheet.avoid(*unpublished)
            across, down = held(self._times, near, self._until)
            if len(down) and book.whole and self._until == self._now and Mark.NEAR in book.marks:
                across, down = np.append(across, self._now), np.append(down, scene.price(book.marks[Mark.NEAR]))
            sheet.stairs(across, down, box, "accent", 2.5)
            sheet.avoid(across, down)
        if (mark := scene.settling) and scene.shows(book.marks[mark]):
            level, is_result = scene.price(book.marks[mark]), mark in (Mark.CROSS, Mark.CLOSE)
            cross = self._view.cross
            at = min(scene.time(cross.at), self._now) if cross else self._now
            if scene.plan.curves and not scene.overlays.by_the_close:
                sheet.add(
                    Rule((at, level), (box.right + 6, level), "accent", 1 + is_result, () if is_result else DOTTED)
                )
            if is_result:
                reach = at - scene.overlays.reveal * (at - box.left)
                sheet.add(Rule((reach, level), (at, level), "accent", 1, opacity=0.6))
            sheet.add(
                Dot((at, level), 6.5 if is_result else 5, "well"), Dot((at, level), 5 if is_result else 3.5, "accent")
            )
            sheet.keep_clear(around(at, level, 6))

    def _name_prices(self) -> None:
        sheet, scene, box, rows = self._sheet, self._scene, self._box, self._past.published
        marks = scene.subject.book.marks
        if not scene.plan.curves:
            for mark in (Mark.CROSS, Mark.CLOSE, Mark.NEAR):
                if mark in marks:
                    places = beside(self._now, scene.price(marks[mark]), 10)
                    text = f"{mark} {dollars(marks[mark])}"
                    sheet.label(text, "on_colour", places, box, BODY, bold=True, ground="accent")
        if scene.subject.knows(Mark.NEAR):
            near = scene.price(rows[:, NEAR])
            self._name_line(["Near price"], self._times, near, "accent", Spot.NEAR)
            samples = self._past.samples
            x = scene.time(samples.times)
            first = self._times[~np.isnan(near)][:1]
            hidden = x < (first[0] if len(first) else np.inf)
            # Beside an average's own labels, there is room only for the short name.
            names = ["Near price, not yet published", "Not yet published"][self._view.average is not None :]
            if not len(first) or (len(x) and first[0] - x[0] > _ROOM_FOR_A_NAME):
                self._name_line(names, x[hidden], scene.price(samples.prices[hidden, 2]), "accent", Spot.NEAR)
        if scene.subject.knows(Mark.REFERENCE):
            names = ["Reference, in the quote" if not self._view.stops else "Reference", "Reference"]
            self._name_line(names, self._times, scene.price(rows[:, REFERENCE]), "text", Spot.REFERENCE, below=True)

    def _name_line(
        self, names: list[str], x: Floats, y: Floats, colour: str, spot: Spot, *, below: bool = False
    ) -> None:
        """Name a line near its start, clear of the line itself."""
        box, known = self._box, ~np.isnan(y)
        x, y = x[known], y[known]
        if not len(x):
            return
        beyond = " ↑" if y.max() < box.top else " ↓" if y.min() > box.bottom else ""
        y, names, start = y.clip(box.top, box.bottom), [name + beyond for name in names], float(x[0])
        heights = y.tolist()
        self._sheet.spots.setdefault(spot, Box(start, min(heights) - 4, self._now, max(heights) + 4))
        for name in names:
            width, places = self._sheet.measure(name, BODY, True), list[Place]()
            for left in (start + 5, start + 45, start + 110):
                under = heights[max(int(x.searchsorted(left)) - 1, 0) : x.searchsorted(left + width) + 1]
                places += [(left, min(under) - 4, 0.0, 1.0), (left, max(under) + 5, 0.0, 0.0)][:: -1 if below else 1]
            if self._sheet.label(
                name, colour, [*places[:2], *_at_corners(x, y), *places[2:]], box, bold=True, ground="panel"
            ):
                return

    def _name_old_near(self) -> None:
        """Name it only where it runs apart from today's line."""
        scene, samples, (x, y) = self._scene, self._past.samples, self._old_near
        if not ((before := scene.overlays.before) and len(x) and len(samples.times)):
            return
        times = scene.time(samples.times)
        old = y[(x.searchsorted(times, "right") - 1).clip(0)]
        is_apart = np.abs(old - scene.price(samples.prices[:, 2])) > _CLEAR_MOVE
        # Between early indicators the two differ merely as one is sampled more often.
        if (is_apart := is_apart & (samples.times >= self._windows.full_from)).any():
            places = _at_corners(times[is_apart], old[is_apart])
            self._sheet.label(before.label, "muted", places, self._box, ground="panel", optional=True)

    def _name_tint(self) -> None:
        sheet, box, samples = self._sheet, self._box, self._past.samples
        if not any(each.left_over for each in samples.moments[:1]):
            if not len(self._times) and not self._view.stops and not self._view.contingency:
                starts = self._windows.indicators_from
                text = f"Indicators start at {short_time(starts)}" if self._view.time < starts else "No indicators"
                sheet.label(text, "muted", [(box.middle[0], box.top + box.height / 4, 0.5, 0.5)], box, BODY)
            return
        x, price = self._scene.time(samples.times), self._scene.price
        for side, text in ((SELL, "Sellers left over"), (BUY, "Buyers left over")):
            places: list[Place] = []
            for left in np.arange(x[0] + 6, max(x[-1] - 60, x[0] + 7), 70).tolist():
                # Only where that side is left over, all the way along the words.
                under = samples.moments[x.searchsorted(left - 6) : x.searchsorted(left + 100) + 1 : 6]
                if not (seams := [price(float(each.left_over[side][0])) for each in under if each.left_over]):
                    continue
                seam = median(seams)
                for inward in (12, 30, 48):
                    y = box.top + inward if side else box.bottom - inward
                    if y < seam if side else y > seam:
                        places.append((left, y, 0.0, 0.5))
                if len(places) > 11:
                    break
            sheet.label(text, colour_of(side), places, box, bold=True, ground="panel", optional=True)
        self._name_flow()

    def _name_flow(self) -> None:
        """Say who has moved the near price since it was first published."""
        scene, samples = self._scene, self._past.samples
        first = int(samples.times.searchsorted(self._windows.full_from))
        if self._view.stops or first + 2 >= len(samples.times) or not scene.subject.knows(Mark.NEAR):
            return
        then, now = samples.moments[first], samples.moments[-1]
        bought, sold = (after - before for before, after in zip(then.waiting, now.waiting, strict=True))
        if not (now.near and then.near and (sold - bought) * (now.near - then.near) < 0 < max(bought, sold)):
            return
        falls, near = sold > bought, scene.price(samples.prices[first:, 2])
        if abs(scene.price(now.near) - scene.price(then.near)) >= _CLEAR_MOVE:
            x, y = scene.time(samples.times[first]) + 6, np.nanmin(near) - 26 if falls else np.nanmax(near) + 26
            texts = ["New sellers push it down ↓", "Sellers ↓"] if falls else ["New buyers push it up ↑", "Buyers ↑"]
            places: list[Place] = [(x, float(y) + shift, 0.0, float(falls)) for shift in (0, 20 if falls else -20)]
            along_it = _at_corners(scene.time(samples.times[first:]), near)
            places += [(x + 8, y, across, down) for x, y, across, down in along_it if not across]
            places += [(x - 8, y, across, down) for x, y, across, down in along_it if across]
            self._sheet.keep_clear(self._box._replace(left=self._now - 1, right=self._now + 1))  # The playhead.
            self._sheet.first_that_fits(texts, "sell" if falls else "buy", places, self._box, ground="panel", bold=True)

    def _name_market_orders(self) -> None:
        if not (rail := self._scene.plan.rail):
            return
        if last := next((each for each in self._past.samples.arrivals[::-1] if each.price is None), None):
            x = self._scene.time(last.at) + 10
            for text, colour in ((f"← {last.kind}", "muted"), ("buys", "buy"), ("sells", "sell")):
                if not (written := self._sheet.label(text, colour, [(x, rail.middle[1], 0, 0.5)], rail, TINY)):
                    return
                self._sheet.add(Patch(written._replace(right=written.right + 4), "well"))
                x = written.right + 4

    # Estimates

    def _forecast(self) -> None:
        """Only the fan's end is forecast. Its sides just lead there from the reference price."""
        sheet, scene, box, forecast = self._sheet, self._scene, self._box, self._past.forecast
        close = scene.time(min(self._view.day.close, self._past.end))
        expected, references = scene.overlays.expected, self._past.published[-1:, REFERENCE]

        def fan(middle: float, low: float, high: float, colour: str) -> None:
            start = scene.price(references[0]) if (references > 0).any() else middle
            x, spine = self._now + (close - self._now) * _OPENINGS**2, start + (middle - start) * _OPENINGS**2
            under, over = (spine + (edge - middle) * _OPENINGS for edge in (low, high))
            y = np.append(under, over[::-1]).clip(box.top, box.bottom)
            sheet.add(Area(np.append(x, x[::-1]), y, colour, 0.13, smooth=True))

        if forecast and not expected:
            for tail in (0.05, 0.25):
                low, high = (scene.price(forecast.quantile(each)) for each in (tail, 1 - tail))
                fan(scene.price(forecast.median), low, high, "text")
            sheet.spots[Spot.FORECAST] = Box(self._now, scene.price(forecast.high), close, scene.price(forecast.low))
        if expected:
            # Level with the curves' crossing, which is not rounded to a tick.
            middle = scene.price(expected.curves.close if expected.curves else expected.close)
            fan(middle, scene.price(expected.low), scene.price(expected.high), "good")
            (_, top), (_, bottom) = (box.nearest(close, scene.price(each)) for each in (expected.high, expected.low))
            sheet.add(Rule((close, top), (close, bottom), "good", 2))
            sheet.add(*(Rule((close - 5, y), (close + 5, y), "good", 2) for y in (top, bottom)))
            sheet.add(Dot(box.nearest(close, middle), 4.5, "good"))
            sheet.spots[Spot.FORECAST] = Box(close - 6, top, close + 6, bottom)

    def _name_forecast(self) -> None:
        expected, forecast, box = self._scene.overlays.expected, self._past.forecast, self._box
        if not (reach := self._sheet.spots.get(Spot.FORECAST)):
            return
        if expected:
            low, high, colour = expected.low, expected.high, "good"
            names = [f"{expected.label} {dollars(expected.close)},", expected.label]
        elif forecast:
            (low, _, high), colour, names = forecast.in_ticks(), "muted", ["Forecast close, 90%:", "Forecast"]
        texts = [f"{name} {dollars(low)}–{format_price(high, grouped=True)}" for name in names]
        if expected and low == high:
            texts = [names[0].removesuffix(",")]
        places: list[Place] = [(reach.right, reach.bottom + down, 1.0, 0.0) for down in (4, 22, 40)]
        places += [(reach.right, reach.top - down, 1.0, 1.0) for down in (4, 22, 40)]
        if not expected and self._sheet.measure(texts[0], SMALL, False) > reach.right - self._now - 8:
            texts = texts[1:]
        self._sheet.first_that_fits(texts, colour, places, box, ground="panel")
        if forecast and not expected and forecast.warnings:  # The tooltip has them in full.
            causes = [f"⚠ {forecast.warnings[0].partition(':')[0]}", "⚠"]
            self._sheet.first_that_fits(causes, colour, places, box, ground="panel")

    def _average(self) -> None:
        """The samples of a T-WAM or a VWAP, where one sets the close. Those left out are rings."""
        sheet, scene, box, average = self._sheet, self._scene, self._box, self._view.average
        if average is None:
            return
        name, left_out = "T-WAM" if average.source is Source.TWAM else "VWAP", dict[str, Point]()
        # The trades just before a VWAP's five minutes are left to the Samples tab.
        since = self._view.day.close - VWAP_SPAN if average.source is Source.VWAP else 0
        samples = [each for each in average.samples if each.at >= since]
        for sample in samples[:: len(samples) // _MOST_SAMPLES + 1]:
            if sample.price and box.holds(*(at := (scene.time(sample.at), scene.price(sample.price)))):
                sheet.add(Dot(at, 2, "bad", stroke=1) if sample.excluded else Dot(at, 2, "text"))
                if sample.excluded:
                    left_out.setdefault(sample.excluded, at)
        if average.price and scene.shows(average.price) and samples:
            y, left = scene.price(average.price), max(scene.time(samples[0].at), box.left)
            sheet.add(Rule((left, y), (self._now, y), "accent", 2, DASHED))
            places = [(self._now - 10, y - 7, 1.0, 1.0), *beside(left, y, left_first=True)]
            sheet.label(f"{name} {dollars(average.price)}", "accent", places, box, bold=True, ground="panel")
        for why, (x, y) in left_out.items():
            places = [(x, y + 7, 0.5, 0.0), *beside(x, y, left_first=True)]
            sheet.label(f"Not in the {name}: {why}", "bad", places, box, ground="panel")

    def _newest_orders(self) -> None:
        """Those that are too new for the backdrop."""
        samples = self._past.samples
        if len(samples.times):
            sampled = arrivals_between(samples, settled_at(self._scene, samples.times[-1]), self._past.now)
            newest = self._view.arrivals(int(samples.times[-1]), self._past.now)
            self._sheet.add(*arrival_dots(self._scene, self._box, (*sampled, *newest)))

    def _diamond(self, order: Order, reach: float) -> Point:
        """Mark when an order was sent, and its limit."""
        x, y = self._scene.arrival(order.at, order.side, order.price, 8)
        for size, colour in ((reach, "text"), (0.7 * reach, colour_of(order.side))):
            corners = polygon((x - size, y), (x, y - size), (x + size, y), (x, y + size))
            self._sheet.add(Area(*corners, colour, smooth=True))
        return x, y

    def _seats_orders(self) -> None:
        """The largest of a class's orders, largest first."""
        sent = self._view.named_orders.as_sent if self._scene.overlays.marks_seats else ()
        largest = nlargest(_MOST_SEAT_MARKS, (each for each in sent if each.at <= self._past.end), attrgetter("shares"))
        self._seat_marks = [(order, self._diamond(order, 7)) for order in largest]

    def _name_seats(self) -> None:
        marks = self._seat_marks[:_MOST_SEAT_NAMES]
        for _, (x, y) in marks:
            self._sheet.keep_clear(around(x, y, 5))
        for order, (x, y) in marks:
            self._sheet.label(order.by, colour_of(order.side), beside(x, y, 9), self._box, bold=True, ground="panel")

    def _own_orders(self) -> None:
        sheet, box = self._sheet, self._box._replace(bottom=(self._scene.plan.rail or self._box).bottom)
        orders = [each for each in self._view.own_orders.as_sent[-_MOST_OWN_MARKS:] if each.at <= self._past.end]
        for order in orders:
            x, y = self._diamond(order, 8.5)
            if order is orders[-1]:
                sheet.keep_clear(sheet.spots.setdefault(Spot.OWN_ORDER, around(x, y, 8)))
                places = beside(x, y, 11, left_first=True)
                if y > self._box.bottom:  # On the rail it would hide other orders' dots.
                    places = [(x, self._box.bottom - 1, across, 1.0) for across in (0.5, 0.0, 1.0)] + places
                sheet.label(f"Your {order.side_words}", colour_of(order.side), places, box, bold=True, ground="panel")

    # The plots, the phases and the playhead

    def _plots(self) -> None:
        sheet, plan, rows, framing = self._sheet, self._scene.plan, self._past.published, self._scene.framing
        series = [
            (plan.paired, framing.paired, rows[:, PAIRED], "muted"),
            (plan.imbalance, framing.imbalance, rows[:, IMBALANCE].clip(0), "buy"),
            (plan.imbalance, framing.imbalance, rows[:, IMBALANCE].clip(None, 0), "sell"),
        ]
        for box, span, values, colour in series:
            if box and values.any():
                scale = up(box, span)
                (x, y), zero = held(self._times, scale(values).round(), self._until), scale(0.0)
                sheet.fill(*down_to(x, y, zero), box, colour, 0.55)

    def _name_plots(self) -> None:
        sheet, plan, rows, framing = self._sheet, self._scene.plan, self._past.published, self._scene.framing
        last, is_current = rows[-1] if len(rows) else None, self._view.indicator is not None
        for box, name, column, span in (
            (plan.paired, "Paired", PAIRED, framing.paired),
            (plan.imbalance, "Imbalance", IMBALANCE, framing.imbalance),
        ):
            if box is None:
                continue
            colour, text, gutter = "text", name, Box(0, box.top, box.left, box.bottom)
            if last is not None:
                value = int(last[column])
                if column == IMBALANCE and value:
                    colour = "buy" if value > 0 else "sell"
                if is_current and not plan.figures and not self._view.cross:
                    text = f"{name} {abs(value):,}" + (f" {colour}" if colour != "text" else "")
                elif column == IMBALANCE and span[0] < 0 < span[1]:
                    colour, text = "text", f"{name}: buy ↑ sell ↓"
                elif column == IMBALANCE and rows[:, column].any():
                    colour = "sell" if span[0] < 0 else "buy"
                    text = f"{name} to {colour}"
                scale = up(box, span)
                ticks = scale.ticks(box.height / 3.5)
                for tick in (*ticks[-1:], *ticks[:1], 0) if rows[:, column].any() else (0,):
                    y = max(box.top + 7, min(scale(tick), box.bottom - 7))
                    sheet.label(short_shares(abs(tick)), "muted", [(box.left - 5, y, 1, 0.5)], gutter, TINY)
            sheet.label(text, colour, [(box.left + 3, box.top + 2, 0, 0)], box, bold=True, ground="panel")

    def _phases(self) -> None:
        for at in self._scene.cut_offs:
            x = self._scene.time(at)
            self._sheet.add(Rule((x, self._box.top), (x, self._floor), "muted", opacity=0.55))
        for at, _ in self._failures():
            x = self._scene.time(at)
            self._sheet.add(Rule((x, self._box.top), (x, self._floor), "bad", 2))

    def _playhead(self) -> None:
        self._sheet.shapes.insert(0, Rule((self._now, self._box.top), (self._now, self._floor), "text", 1))
        x, y = self._now, self._floor
        self._sheet.add(Area(*polygon((x - 4, y + 3), (x + 4, y + 3), (x, y - 3)), "text", smooth=True))

    def _name_phases(self) -> None:
        sheet, scene, box, past, lanes = self._sheet, self._scene, self._box, self._past, self._scene.plan.lanes
        for at, name in scene.cut_offs.items():
            if at < past.end:
                sides = (scene.time(at) + 4, 0), (scene.time(at) - 4, 1)
                places: list[Place] = [(x, box.top + down, side, 0) for down in (5, 24, 43) for x, side in sides]
                sheet.label(name, "muted", places, box, TINY, ground="panel")
        for number, lane in enumerate(scene.subject.lanes if lanes else ()):
            assert lanes is not None
            y = lanes.top + (number + 0.5) * LANE - 0.5
            for span in lane.spans:
                room = Box(max(scene.time(span.start), box.left), y - 7, min(scene.time(span.end), box.right), y + 7)
                for text in (": ".join(filter(None, (span.label, span.detail))), span.label):
                    if written := sheet.label(text, "text", [(*room.middle, 0.5, 0.5)], room, LANE_TEXT):
                        # The lines through the plots pass behind the words.
                        sheet.add(*lane_patches(Box(written.left, y - 5.5, written.right, y + 5.5), span.right))
                        break


def _at_corners(x: Floats, y: Floats) -> list[Place]:
    """The places that touch a line by a corner, at a few points along it."""
    points = [(float(x[each]), float(y[each])) for each in (len(x) * tenths // 10 for tenths in (2, 4, 6, 8))]
    corners = ((0.0, 1.0), (1.0, 0.0), (0.0, 0.0), (1.0, 1.0))
    return [(x + 4 - 8 * across, y + 4 - 8 * down, across, down) for x, y in points for across, down in corners]
