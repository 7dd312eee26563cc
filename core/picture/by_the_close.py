"""The answer to a what-if: the supply and demand that are expected by the close, drawn in the place of today's."""

from textwrap import wrap

import numpy as np

from crosslens.core.exchange.model.orders import SIDES, SIGN, Side
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.picture.curves import name_knob, show_knobs
from crosslens.core.picture.scene import Scene, colour_of
from crosslens.core.picture.shapes import DASHED, DOTTED, Box, Dot, Floats, Line, Patch, Rule, around
from crosslens.core.picture.sheet import BODY, SMALL, Place, Sheet, along, beside
from crosslens.core.picture.subject import Expected, Spot
from crosslens.core.whatif import expected as estimates
from crosslens.core.whatif.expected_curves import ExpectedCurves, expected_curves
from crosslens.core.whatif.reports.expected import rough_price, to_tick
from crosslens.core.whatif.reports.whatif import range_in_ticks
from crosslens.core.whatif.reports.why import why_it_costs

_OWN = "Your fill"
_LINE = 15.5
_LEAST_STRIP = 3  # Pixels. A narrower order is not pointed out.
_HAIR = 1e-3  # Either side of a limit, so that its step is square.


def overlay_of(expected: estimates.Expected, *, with_curves: bool) -> Expected:
    """An estimate as the picture takes it, rounded as the panel rounds it."""
    curves = expected_curves(expected) if with_curves else None
    return Expected(
        to_tick(expected.close_with.mean), *range_in_ticks(expected.close_with), curves, why_it_costs(expected)
    )


class ByTheClose:
    """The shapes come first, then the words in order of importance."""

    def __init__(self, sheet: Sheet, scene: Scene, box: Box, expected: Expected, curves: ExpectedCurves) -> None:
        self._sheet, self._scene, self._box, self._expected, self._curves = sheet, scene, box, expected, curves
        self._crossing = scene.shares(curves.shares), scene.price(curves.close)

    def _across(self, side: Side, prices: Floats) -> tuple[Floats, Floats]:
        """Where one side's curve is at these prices, without the user's orders and with them."""
        others, own = self._curves.at(side, prices)
        return self._scene.shares(others), self._scene.shares(others + own)

    def draw(self) -> None:
        sheet, scene, box, curves = self._sheet, self._scene, self._box, self._curves
        sheet.band(box, scene.price(self._expected.low), scene.price(self._expected.high), "good", 0.12, least=3)
        if curves.fills and scene.shows(curves.without):
            level = scene.price(curves.without)
            sheet.add(Rule((box.left, level), (box.right, level), "muted", 1, DASHED))
        corners = [fill.reach + side for fill in curves.fills if scene.shows(fill.reach) for side in (-_HAIR, 0, _HAIR)]
        prices = np.union1d(np.linspace(*scene.framing.prices, round(box.height)), corners)
        y = scene.price(prices)
        for side in SIDES:
            others, total = self._across(side, prices)
            if (own := total > others).any():
                outline = np.append(total[own], others[own][::-1]), np.append(y[own], y[own][::-1])
                sheet.fill(*outline, box, colour_of(side), 0.25)
                self._curve(others[own], y[own], side, 1.5, DOTTED)
            self._curve(total, y, side, 3, ())
        if box.holds(*(at := self._crossing)):
            left = scene.time(min(scene.subject.view.day.close, scene.past.end)) if scene.past else box.left
            sheet.add(Rule((left, at[1]), at, "good", 1, DOTTED), Dot(at, 8, "well"), Dot(at, 6, "good"))
            sheet.spots[Spot.CROSSING] = around(*at, 9)
            sheet.keep_clear(around(*at, 8))
        self._say_why()
        show_knobs(sheet, scene)

    def _curve(self, x: Floats, y: Floats, side: Side, width: float, dashes: tuple[float, ...]) -> None:
        box = self._box
        if (inside := (box.left <= x) & (x <= box.right)).any():
            # A curve only ever runs one way, so it has one stretch inside. That is carried on to the edges.
            first, last = inside.nonzero()[0][[0, -1]]
            x, y = (each[max(first - 1, 0) : last + 2] for each in (x.clip(box.left, box.right), y))
            self._sheet.add(Line(x, y, colour_of(side), width, dashes, smooth=True))
            self._sheet.avoid(x, y)

    def write(self) -> None:
        sheet, scene, box, curves = self._sheet, self._scene, self._box, self._curves
        places = beside(*box.nearest(*self._crossing), 18)
        text = f"Expected {dollars(self._expected.close)}"
        sheet.label(text, "on_colour", places, box, BODY, bold=True, ground="good")
        if curves.fills:
            is_lower = curves.without < curves.close
            places = along(box, scene.price(curves.without), below_first=is_lower)
            sheet.label(f"Without yours {rough_price(curves.without)}", "muted", places, box, bold=True, ground="panel")
        name_knob(sheet, scene, box)
        for side in SIDES:
            self._name_side(side)

    def _say_why(self) -> None:
        sheet, box, why = self._sheet, self._box, self._expected.why
        if not why:
            return
        room = box.width - 16
        for length in range(int(len(why) * room / sheet.measure(why, SMALL, False)), 10, -2):
            lines = wrap(why, length)
            if max(sheet.measure(line, SMALL, False) for line in lines) <= room:
                break
        else:
            return
        band = box._replace(bottom=box.top + _LINE * len(lines) + 8)
        if band.height < box.height / 2:
            sheet.add(Patch(band, "raised", 0.96))
            for number, line in enumerate(lines):
                sheet.label(line, "text", [(box.left + 8, box.top + 5 + _LINE * number, 0, 0)], band)
            sheet.keep_clear(band)

    def _name_side(self, side: Side) -> None:
        sheet, box, scene = self._sheet, self._box, self._scene
        # A curve is named on its long arm, and the user's strip on the other, where it stands upright.
        y = self._crossing[1] - SIGN[side] * np.array([50.0, 75, 30, 100, 130, -50, -75, -30, -100])
        others, total = self._across(side, np.array([scene.price.value_at(each) for each in y]))
        names: list[Place] = []
        strips: list[Place] = []
        for height, start, end in zip(y.tolist(), others.tolist(), total.tolist(), strict=True):
            names += [(end + 12, height, 0.0, 0.5), (start - 12, height, 1.0, 0.5), (box.right - 3, height, 1.0, 0.5)]
            if end - start >= _LEAST_STRIP:
                is_wide = end - start > sheet.measure(_OWN, SMALL, True) + 12
                strips.append(((start + end) / 2, height, 0.5, 0.5) if is_wide else (start - 6, height, 1.0, 0.5))
        sheet.label(("Demand", "Supply")[side], colour_of(side), names, box, BODY, bold=True, ground="panel")
        sheet.label(_OWN, colour_of(side), strips[::-1], box, bold=True, ground="panel", optional=True)
