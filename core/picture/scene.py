"""All that the parts of the picture draw from."""

from dataclasses import dataclass
from functools import cached_property

from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.exchange.model.orders import Side
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price, round_to_tick
from crosslens.core.exchange.model.times import SECOND, Time
from crosslens.core.picture.framing import Framing
from crosslens.core.picture.history import Past
from crosslens.core.picture.plan import Plan, Scale, across, up
from crosslens.core.picture.shapes import Point
from crosslens.core.picture.subject import Handle, Overlays, Subject

_BEYOND_THE_CROSS = 14  # Pixels, so that the cross is not on the very edge.
_UNDER_THE_SENTENCE = 58


@dataclass(frozen=True, eq=False)
class Scene:
    """A subject, planned and framed. `past` is None where the history is not drawn."""

    subject: Subject
    overlays: Overlays
    plan: Plan
    framing: Framing
    past: Past | None

    @cached_property
    def price(self) -> Scale:
        return up(self.plan.prices, self.framing.prices)

    @cached_property
    def shares(self) -> Scale:
        return across(self.plan.curves or self.plan.prices, self.framing.shares)

    @cached_property
    def time(self) -> Scale:
        box, past = self.plan.history, self.past
        assert box is not None
        assert past is not None
        return Scale(past.start, past.end, box.left, box.right - _BEYOND_THE_CROSS)

    @cached_property
    def cut_offs(self) -> dict[Time, str]:
        """The times on the axis at which something ends, each with its name."""
        names: dict[Time, str] = {}
        for lane in self.subject.lanes[:3]:
            if lane.spans and self.time.low < (end := lane.spans[-1].end) <= self.time.high:
                names.setdefault(end, f"{lane.name} ends")
        return names

    @property
    def settling(self) -> Mark | None:
        """The marked price at which the curves cross, or that took the place of the cross."""
        marks, standing = self.subject.book.marks, Mark.NEAR if self.subject.with_book else Mark.FAR
        return next((mark for mark in (Mark.CROSS, Mark.CLOSE, standing) if mark in marks), None)

    @property
    def crossing(self) -> Point | None:
        book = self.subject.book
        if not (self.plan.curves and book.shares and book.centre):
            return None
        return self.shares(book.shares), self.price(book.centre)

    def shows(self, price: float) -> bool:
        return self.framing.prices[0] <= price <= self.framing.prices[1]

    def price_at(self, y: float) -> Price:
        """The nearest price that an order could have."""
        return round_to_tick(max(MIN_PRICE, min(round(self.price.value_at(y)), MAX_PRICE)))

    def time_at(self, x: float) -> Time:
        """The nearest whole second on the time axis."""
        return round(max(self.time.low, min(self.time.value_at(x), self.time.high)) / SECOND) * SECOND

    def arrival(self, at: Time, side: Side, limit: Price | None, reach: float) -> Point:
        """Where an order's mark goes in the history. With no limit it goes on the rail, or failing that on an edge."""
        box, rail = self.plan.history or self.plan.prices, self.plan.rail
        y = self.price(limit) if limit else box.bottom if side else box.top
        x, y = box.grown(-reach).nearest(self.time(at), y)
        return (x, rail.middle[1] + (2 if side else -2)) if rail and not limit else (x, y)

    def knob(self, handle: Handle) -> Point:
        """Kept inside the plot, so that an order can always be dragged back."""
        box = self.plan.curves or self.plan.prices
        if self.overlays.by_the_close:
            box = box._replace(top=box.top + min(_UNDER_THE_SENTENCE, box.height / 2))
        return box.grown(-9).nearest(self.shares(handle.top), self.price(handle.price))


def colour_of(side: Side) -> str:
    return "sell" if side else "buy"
