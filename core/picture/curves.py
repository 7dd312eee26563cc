"""Supply and demand now, with price running up the page."""

from bisect import bisect_left

import numpy as np

from crosslens.core.exchange.auction.interest import Interest
from crosslens.core.exchange.explain.book_view import Mark, entered_prices, levels_at
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, Side
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price, dollars
from crosslens.core.exchange.model.times import SECOND, format_time
from crosslens.core.exchange.views.view import Unmatched
from crosslens.core.picture.backdrop import quote_shade
from crosslens.core.picture.scene import Scene, colour_of
from crosslens.core.picture.shapes import DASHED, DOTTED, Box, Dot, Floats, Patch, Rule, around
from crosslens.core.picture.sheet import BODY, Place, Sheet, along, beside, polygon
from crosslens.core.picture.subject import Spot

_FRESH_FOR = 10 * SECOND
_LEAST_PUSH = 3  # Pixels. An order that moves its curve by less is not pointed out.


class Steps:
    """The curves in view, in pixels. Each side has an `x` for each stretch of prices between two of `edges`."""

    def __init__(self, scene: Scene, interest: Interest) -> None:
        low, high = (max(MIN_PRICE, min(edge, MAX_PRICE)) for edge in scene.framing.prices)
        entered = entered_prices(interest)
        prices = entered[entered.searchsorted(low, "right") : entered.searchsorted(high, "left")]
        # One step for each row of pixels is as many as the eye can tell apart.
        prices = prices[np.diff(scene.price(prices.astype(float)).round(), prepend=np.inf) != 0]
        self.edges: Floats = np.concatenate([[low], prices, [high]])
        levels = levels_at(interest, (self.edges[:-1] + self.edges[1:]) / 2)
        self.shares = levels.demand, levels.supply
        self.x = [scene.shares(each.astype(float)).repeat(2) for each in self.shares]
        self.y = scene.price(self.edges).repeat(2)[1:-1]
        self._rising: list[float] = (-self.y).tolist()

    def x_at(self, side: Side, y: float) -> float:
        return float(self.x[side][min(bisect_left(self._rising, -y), len(self.y) - 1)])


class Curves:
    """Draws the curves and all that is marked on them. The shapes come first, then the words in order of importance."""

    def __init__(self, sheet: Sheet, scene: Scene, box: Box) -> None:
        self._sheet, self._scene, self._box = sheet, scene, box
        self._view, self._book, self._overlays = scene.subject.view, scene.subject.book, scene.overlays
        self._steps = Steps(scene, self._book.interest)
        self._weight = 3 if box.height > 120 else 1.5
        self._notes: list[tuple[str, str, list[Place]]] = []

    def draw(self) -> None:
        self._limits()
        self._gap()
        self._pushes()
        self._marks()
        self._estimates()
        sheet, steps = self._sheet, self._steps
        for side in SIDES:
            if steps.shares[side].any():
                sheet.stairs(steps.x[side], steps.y, self._box, colour_of(side), self._weight)
                sheet.avoid(steps.x[side], steps.y)
        # Dashes of demand over supply, where the two curves lie on each other.
        if (same := (steps.shares[BUY] == steps.shares[SELL]) & (steps.shares[BUY] > 0)).any():
            sheet.stairs(
                np.where(same.repeat(2), steps.x[BUY], np.nan), steps.y, self._box, "buy", self._weight, DASHED
            )
        self._bracket()
        self._crossing()
        show_knobs(sheet, self._scene)

    def write(self) -> None:
        sheet, scene, box, book = self._sheet, self._scene, self._box, self._book
        self._name_crossing()
        self._name_bracket()
        name_knob(sheet, scene, box)
        self._name_curves()
        others = {mark: price for mark, price in book.marks.items() if mark is not scene.settling}
        for price in dict.fromkeys(others.values()):
            first, *same = (mark for mark in others if others[mark] == price)
            names = " and ".join([first, *(mark.lower() for mark in same)])
            self._name_level(f"{names} {dollars(price)}", price, _MARK_STYLES[first][0], bold=True)
        for text, colour, places in self._notes:
            sheet.label(text, colour, places, box, bold=True, ground="panel")
        limit = (
            "Threshold" if not book.collars else "Collar" if scene.subject.view.auction is CrossKind.HALT else "Bound"
        )
        for edge in filter(scene.shows, book.limits or ()):
            self._name_level(f"{limit} {dollars(edge)}", edge, "bad")
        if book.bid and book.ask and scene.shows(book.bid):
            places = along(box, scene.price(book.bid) + 2, from_right=True, below_first=True)
            sheet.label(
                f"Quote {dollars(book.bid)} – {dollars(book.ask)}", "muted", places, box, ground="panel", optional=True
            )

    def _name_level(self, text: str, price: Price, colour: str, *, bold: bool = False) -> None:
        scene, box = self._scene, self._box
        if not scene.shows(price):
            text += " ↑" if price > scene.price.high else " ↓"
        y = max(box.top, min(scene.price(price), box.bottom))
        for shifts in ((0,), (-16, 16, -32, 32)):
            places = [place for shift in shifts for place in along(box, y + shift)]
            if self._sheet.label(text, colour, places, box, bold=bold, ground="panel"):
                return

    def _level(self, price: Price, colour: str, width: float, dashes: tuple[float, ...], opacity: float = 1) -> None:
        if self._scene.shows(price):
            y, box = self._scene.price(price), self._box
            self._sheet.add(Rule((box.left, y), (box.right, y), colour, width, dashes, opacity))
            self._sheet.avoid(*polygon((box.left, y), (box.right, y)))

    def _limits(self) -> None:
        sheet, price, box, book = self._sheet, self._scene.price, self._box, self._book
        if book.bid and book.ask:
            bid, ask = price(book.bid), price(book.ask)
            sheet.band(box, bid, ask, "muted", quote_shade(bid - ask) * 0.8, least=3)
        for edge, beyond in zip(book.limits or (), (0, 2 * MAX_PRICE), strict=False):
            sheet.band(box, price(edge), price(beyond), "bad", 0.07)
            self._level(edge, "bad", 1.5, ())

    def _gap(self) -> None:
        """Tint the gap between the curves in the colour of the side that is left over."""
        if not self._book.whole:
            return
        (demand, supply), y = self._steps.x, self._steps.y
        for side, left_over in ((BUY, demand > supply), (SELL, supply > demand)):
            outline = np.append(demand[left_over], supply[left_over][::-1]), np.append(y[left_over], y[left_over][::-1])
            self._sheet.fill(*outline, self._box, colour_of(side), 0.17)

    def _pushes(self) -> None:
        """Show how far the user's last order, and the largest that has just arrived, have moved their curves."""
        view = self._view
        if view.cross or not self._book.whole or not self._book.in_figures:
            return
        if (own := view.own_orders) and (state := own[-1]).waits_for_close and not self._overlays.ghost:
            places = self._push(state.order.side, state.left, state.price if state.order.price else None, 0.28)
            if not self._overlays.handles:
                self._notes.append(("Yours", colour_of(state.order.side), places))
        arrivals = view.standing_arrivals(view.time - _FRESH_FOR) if self._scene.past else ()
        if arrivals and not self._overlays.handles:
            order = max(arrivals, key=lambda each: each.shares)
            is_in_view = order.price is None or self._scene.shows(order.price)
            if is_in_view and self._scene.shares(order.shares) - self._scene.shares(0.0) >= _LEAST_PUSH:
                places = self._push(
                    order.side, order.shares, order.price, 0.4 - 0.28 * (view.time - order.at) / _FRESH_FOR
                )
                text = f"+{order.shares:,} {order.side.word} {order.kind}"
                text += f" @ {dollars(order.price)}" if order.price else ""
                self._notes.append((text, colour_of(order.side), places))

    def _push(self, side: Side, shares: int, limit: Price | None, opacity: float) -> list[Place]:
        """Shade the strip that an order added to its curve, and return places beside it for a label."""
        scene, box, steps = self._scene, self._box, self._steps
        y = steps.y
        if limit:
            y = np.minimum(y, scene.price(limit)) if side else np.maximum(y, scene.price(limit))
        x, width = steps.x[side], scene.shares(shares) - scene.shares(0.0)
        self._sheet.fill(np.append(x, x[::-1] - width), np.append(y, y[::-1]), box, colour_of(side), opacity)
        shares_down = (0.22, 0.3, 0.38, 0.04, 0.46) if side else (0.94, 0.86, 0.78, 0.7)
        heights = [box.top + box.height * each for each in shares_down]
        places = [place for y in heights for place in beside(*box.nearest(steps.x_at(side, y), y), 14)[:2]]
        return [*places, *((box.right - 3, y, 1.0, 0.5) for y in heights)]

    def _marks(self) -> None:
        scene, before = self._scene, self._overlays.before
        for mark, price in self._book.marks.items():
            if mark is not scene.settling or not scene.crossing:
                self._level(price, *_MARK_STYLES[mark])
        view = self._view
        at, old = next((each for each in before.near[::-1] if each[0] <= view.time), (0, None)) if before else (0, None)
        if before and old and scene.shows(old):
            self._level(old, "text", 1.5, (), 0.45)
            # It is known only at each indicator, and the early ones are seconds apart.
            lags = not view.closed and (view.time - at >= SECOND or view.time < view.windows.full_from)
            text = f"{before.label} {dollars(old)}" + (f" at {format_time(at)[:8]}" if lags else "")
            self._notes.append((text, "muted", along(self._box, scene.price(old), from_right=True)))

    def _estimates(self) -> None:
        """The curves with the orders that are being tried out, and the range of the expected close."""
        sheet, scene, box = self._sheet, self._scene, self._box
        if ghost := self._overlays.ghost:
            steps = Steps(scene, ghost.interest)
            for side in {order.side for order in self._overlays.tried}:
                x, y = np.append(steps.x[side], self._steps.x[side][::-1]), np.append(steps.y, self._steps.y[::-1])
                sheet.fill(x, y, box, colour_of(side), 0.16)
                sheet.stairs(steps.x[side], steps.y, box, colour_of(side), 2, DOTTED)
            if (
                ghost.shares
                and ghost.centre
                and box.holds(*(at := (scene.shares(ghost.shares), scene.price(ghost.centre))))
            ):
                sheet.add(Dot(at, 6, "text", stroke=2))
                sheet.keep_clear(around(*at, 6))
                self._notes.append(
                    (f"If it crossed now {dollars(ghost.centre)}", "text", beside(*at, 12, left_first=True))
                )
        if not (expected := self._overlays.expected):
            return
        sheet.band(box, scene.price(expected.low), scene.price(expected.high), "good", 0.12, least=3)
        if scene.plan.history is None:
            text = f"{expected.label} {dollars(expected.low)} – {dollars(expected.high)}"
            self._notes.append((text, "good", along(box, scene.price(expected.high), from_right=True)))

    @property
    def _unmatched(self) -> Unmatched | None:
        subject, left = self._scene.subject, self._view.unmatched
        is_marked = Mark.CROSS in self._book.marks or Mark.REFERENCE in self._book.marks
        if not (left and left.shares and is_marked and subject.shows_unmatched and self._scene.shows(left.price)):
            return None
        return left if self._overlays.reveal > 0.7 else None

    def _bracket(self) -> None:
        if not (left := self._unmatched):
            return
        scene, box = self._scene, self._box
        (start, y), (end, _) = (
            box.nearest(scene.shares(shares), scene.price(left.price))
            for shares in (left.paired, left.paired + left.shares)
        )
        self._sheet.add(Rule((start, y), (end, y), "text", 2))
        self._sheet.add(*(Rule((x, y - 5), (x, y + 5), "text", 2) for x in (start, end)))
        self._sheet.spots[Spot.GAP] = Box(start, y - 5, end, y + 5)
        self._sheet.keep_clear(self._sheet.spots[Spot.GAP])

    def _name_bracket(self) -> None:
        if not (left := self._unmatched):
            return
        reach, box = self._sheet.spots[Spot.GAP], self._box
        size, side = f"{left.shares:,}", left.side.word
        text = f"{size} left to {side}" if self._view.cross else f"Imbalance {size} {side}"
        # It stays by its bracket, even at the cost of covering a curve.
        edges = [(reach.bottom + 2, 0.0), (reach.top - 2, 1.0), (reach.bottom + 12, 0.0), (reach.bottom + 22, 0.0)]
        close_by = [(reach.middle[0], 0.5), (reach.right, 1.0), (reach.left + 8, 0.0)]
        for starts in (close_by, [(box.right - 3, 1.0), (box.left + 3, 0.0)]):
            places = [(x, y, across, down) for y, down in edges for x, across in starts]
            if self._sheet.label(text, "text", places, box, ground="panel", bold=True):
                return

    def _crossing(self) -> None:
        sheet, box, reveal = self._sheet, self._box, self._overlays.reveal
        if not (at := self._scene.crossing):
            return
        x, y = at
        if Mark.CROSS in self._book.marks:
            filled = box.left + min(reveal / 0.7, 1) * (x - box.left)
            sheet.add(Patch(Box(box.left, y - 1.5 * self._weight, filled, y + 1.5 * self._weight), "accent", 0.85))
            sheet.add(Dot(at, 4 * self._weight + 40 * reveal * (reveal < 1), "accent", 1 - reveal % 1, stroke=2))
        else:
            sheet.add(Rule((box.left, y), at, "accent", 1, DOTTED))
        sheet.add(Dot(at, 2.7 * self._weight, "well"), Dot(at, 2 * self._weight, "accent"))
        sheet.spots[Spot.CROSSING] = around(x, y, 9)
        sheet.keep_clear(around(x, y, 8))

    def _name_crossing(self) -> None:
        sheet, scene, box, book, cross = self._sheet, self._scene, self._box, self._book, self._view.cross
        if not (mark := scene.settling):
            return
        x, y = scene.crossing or box.grown(-12).nearest(box.middle[0], scene.price(book.marks[mark]))
        if mark is Mark.CROSS and book.shares:
            matched = round(book.shares * min(self._overlays.reveal / 0.7, 1))
            on_bar = [(box.left + 3, y - 6, 0.0, 1.0), (box.left + 3, y + 6, 0.0, 0.0)]
            sheet.label(f"{matched:,} matched", "accent", on_bar, box, BODY, bold=True, ground="panel")
        places = (
            [(x + 16, y - 9, 0.0, 1.0), (x + 16, y - 24, 0.0, 1.0), (box.right - 3, y - 15, 1.0, 1.0)]
            if cross
            else beside(x, y, 14)[:1]
        )
        text, size = f"{mark} {dollars(book.marks[mark])}", BODY + 3 * bool(cross)
        around_it, middle = beside(x, y, 16), box.middle[0]
        further = [*around_it[6:], (middle, y - 16, 0.5, 1.0), (middle, y + 16, 0.5, 0.0)]
        for some in (places + around_it[:6], further):
            if sheet.label(text, "on_colour", some, box, size, bold=True, ground="accent"):
                break
        is_settled = mark is Mark.CROSS and book.shares and self._overlays.reveal == 1
        if is_settled and self._overlays.live and self._view.queues:
            corners = [(box.right - 5, box.bottom - 5, 1.0, 1.0), (box.right - 5, box.top + 5, 1.0, 0.0)]
            if link := sheet.label("Who fills →", "accent", corners, box, bold=True, ground="selection"):
                sheet.spots[Spot.WHO_FILLS] = link

    def _name_curves(self) -> None:
        sheet, box, steps = self._sheet, self._box, self._steps
        if not any(each.any() for each in steps.shares):
            text = "No orders take part" if self._book.whole else "No displayed orders"
            sheet.label(text, "muted", [(box.middle[0], box.top + box.height / 4, 0.5, 0.5)], box, BODY)
            return
        names = ("Demand", "Supply") if self._book.whole else ("Displayed bids", "Displayed offers")
        for side in (side for side in SIDES if steps.shares[side].any()):
            places: list[Place] = []
            for share in (0.12, 0.22, 0.32, 0.06, 0.88, 0.76) if self._book.whole or side else (0.88, 0.76, 0.64):
                y = box.top + share * box.height
                near_by = [steps.x_at(side, y + shift) for shift in (-8, 8)]
                outside = [(min(near_by) - 6, y, 1.0, 0.5), (max(near_by) + 6, y, 0.0, 0.5)]
                places += outside[:: -1 if (side is SELL) == (share < 0.5) else 1]
            places.append((box.right - 3, box.top + 3 if side else box.bottom - 20, 1.0, 0.0))
            if written := sheet.label(names[side], colour_of(side), places, box, BODY, bold=True, ground="panel"):
                # Side by side, the two names would not say which curve is which.
                sheet.keep_clear(written._replace(left=written.left - 30, right=written.right + 30))


def show_knobs(sheet: Sheet, scene: Scene) -> None:
    handles = scene.overlays.handles
    for handle in handles:
        at, colour = scene.knob(handle), colour_of(handle.order.side)
        sheet.add(Dot(at, 10, "well"), Dot(at, 8.5, colour), Dot(at, 3, "well"))
        sheet.keep_clear(around(*at, 9))
        if handle is handles[-1]:
            sheet.spots[Spot.OWN_ORDER] = around(*at, 10)


def name_knob(sheet: Sheet, scene: Scene, box: Box) -> None:
    for handle in scene.overlays.handles[-1:]:
        (x, y), live = scene.knob(handle), scene.overlays.live
        places = [*beside(x, y, 13)[:6], *along(box, y - 10, from_right=True), *along(box, y + 10, from_right=True)]
        texts = [f"{handle.order}{' · drag me' * live}", "Drag me" if live else "Yours"]
        sheet.first_that_fits(texts, colour_of(handle.order.side), places, box, ground="panel", bold=True)


_MARK_STYLES: dict[Mark, tuple[str, float, tuple[float, ...]]] = {
    Mark.CROSS: ("accent", 2, ()),
    Mark.CLOSE: ("accent", 2, DASHED),
    Mark.NEAR: ("accent", 1.5, ()),
    Mark.REFERENCE: ("text", 1, DASHED),
    Mark.FAR: ("muted", 1, DOTTED),
}
