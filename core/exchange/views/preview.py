"""Orders that are being tried out, and what a viewer may know of their effect."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import Viewer

_Result = TypeVar("_Result")
_Expected = TypeVar("_Expected")


@dataclass(frozen=True)
class PreviewView(Generic[_Result]):
    """A `Preview` as one viewer sees it. `replacing` says whether the order stands in for an entered one."""

    orders: tuple[Order, ...] = ()
    replacing: bool = False
    submitted: bool = False
    sent: tuple[Order, ...] = ()
    ghost: View | None = None
    near: tuple[Price | None, Price | None] | None = None
    result: _Result | None = None


@dataclass(frozen=True)
class EstimateView(Generic[_Result, _Expected]):
    """The estimate in a `Preview`, in which other traders react, as one viewer may see it."""

    estimated: bool = False
    expected: _Expected | None = None
    why_no_estimate: str = ""
    happened: _Result | None = None


@dataclass(frozen=True)
class Preview(Generic[_Result, _Expected]):
    """Orders with their effect. `ghost` is this moment with them in it, and `near` the near price without and with.

    `result` is None until the replay to the cross is back. `replacing` is the event of an entered order that is being
    dragged. With the ticket empty, the preview is of all the user's `submitted` orders, of which `sent` have only
    just gone in.

    In `result` nobody reacts. Where the orders are `estimated`, `expected` leads. It `is_public` if it was
    made from what anyone knows by now.
    `happened` is what submitted orders do in the day as it is played, shown only once that has closed.
    """

    orders: tuple[Order, ...] = ()
    replacing: int | None = None
    ghost: Snapshot | None = None
    near: tuple[Price | None, Price | None] | None = None
    result: _Result | None = None
    submitted: bool = False
    sent: tuple[Order, ...] = ()
    estimated: bool = False
    expected: _Expected | None = None
    why_no_estimate: str = ""
    happened: _Result | None = None
    is_public: bool = False

    def estimate_seen_by(self, viewer: Viewer) -> EstimateView[_Result, _Expected]:
        """Return the estimate as this viewer may see it. One that took the book to make is for insiders."""
        if not viewer.sees_everything:
            is_shown = self.is_public and not viewer.facing_question
            return EstimateView(self.estimated, self.expected) if is_shown else EstimateView()
        return EstimateView(self.estimated, self.expected, self.why_no_estimate, self.happened)

    def seen_by(self, viewer: Viewer, now: Snapshot) -> PreviewView[_Result]:
        """Return the preview as this viewer may see it. The orders' effect would reveal hidden and future orders."""
        replacing = self.replacing is not None
        if not viewer.sees_everything:
            orders = () if self.submitted else self.orders
            return PreviewView(orders, replacing, self.submitted, () if viewer.facing_question else self.sent)
        ghost = View(self.ghost, viewer) if self.ghost and not now.cross and self.ghost.depth is not now.depth else None
        return PreviewView(self.orders, replacing, self.submitted, self.sent, ghost, self.near, self.result)
