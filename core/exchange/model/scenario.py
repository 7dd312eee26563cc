"""A scenario: one security's settings and a list of timed events."""

from bisect import bisect_right
from collections.abc import Callable, Container, Iterable
from enum import StrEnum
from itertools import count

from msgspec import Struct, msgpack
from msgspec.structs import replace

from crosslens.core.exchange.model.events import Event, Resume, event_time, with_resumes_announced
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.lesson import Bookmark, Step
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import OPEN, USUAL_CLOSE, Time
from crosslens.core.exchange.model.trading_state import Reference

DEFAULT_RULES = "2025"  # For a file that names none. Changing it would change that file's results.
NEWEST_RULES = "2026"  # For a new scenario.
MAX_EVENTS = 1_000_000


class Security(StrEnum):
    STOCK = "stock"
    ETP = "etp"


class Listing(StrEnum):
    EXISTING = "existing"
    TRANSFERRED = "transferred"
    NEW = "new"


class Origin(StrEnum):
    """Where a book came from, so that the window can say how far to trust it."""

    WRITTEN = "written"
    GENERATED = "generated"
    FITTED = "fitted"


class Auxiliary(Struct, frozen=True):
    """Auxiliary procedures, 4754(b)(5). None leaves the rule set's own value."""

    moc_entry_ends: Time | None = None
    loc_entry_ends: Time | None = None
    io_entry_ends: Time | None = None
    cancel_ends: Time | None = None
    indicator_starts: Time | None = None
    indicator_seconds: int | None = None
    threshold_basis_points: int | None = None


class Scenario(Struct, frozen=True):
    """One security's settings and timed events. `with_events` and `adding` keep the events in time order."""

    events: tuple[Event, ...] = ()
    title: str = ""
    notes: str = ""
    symbol: str = "DEMO"
    rules: str = DEFAULT_RULES
    previous_close: Price | None = None
    close: Time = USUAL_CLOSE
    security: Security = Security.STOCK
    listing: Listing = Listing.EXISTING
    round_lot: int | None = None  # None leaves it to the rule set. Read it from the schedule.
    auxiliary: Auxiliary | None = None
    origin: Origin = Origin.WRITTEN
    start: Time | None = None
    steps: tuple[Step, ...] = ()
    bookmarks: tuple[Bookmark, ...] = ()
    references: tuple[Reference, ...] = ()  # For a fitted book, the real day's reference prices.
    opens: bool = False  # Whether there is an Opening Cross. An event before 09:30 implies one.
    history: tuple[Indicator, ...] = ()  # For a fitted book, the real indicators up to its start.
    real_close: Price | None = None  # For a book that stands for a real day, where that day really closed.
    short_sale_test: bool = False  # Whether the price test is carried over from the day before.
    real_shares: int | None = None  # With `real_close`, the shares that really crossed,
    later: tuple[Indicator, ...] = ()  # and the real indicators after the start. Only estimates read them.
    listed_on: str | None = None  # For a real stock that is not Nasdaq's, its listing market.
    near_as_close: Time | None = None  # Where the data has no print, the time of the near price in `real_close`.

    def __repr__(self) -> str:
        return f"<Scenario {self.title!r}: {self.symbol}, rules {self.rules}, {len(self.events):,} events>"

    def __reduce__(self) -> tuple[Callable[[bytes], "Scenario"], tuple[bytes]]:
        """Pickle all the events in one piece, which is many times quicker on the way to the worker process."""
        return unpack_scenario, (msgpack.encode(self),)

    @property
    def settings(self) -> "Scenario":
        """Everything but the events: all that an exchange knows before the day begins."""
        return replace(self, events=(), opens=self.opens or bool(self.events and self.events[0].at < OPEN))

    def with_events(self, events: Iterable[Event]) -> "Scenario":
        return replace(self, events=tuple(with_resumes_announced(sorted(events, key=event_time))))

    def adding(self, *added: Event) -> "Scenario":
        """Return a copy with these events added, each after those that already have its time."""
        events = list(self.events)
        for event in added:
            events.insert(bisect_right(events, event.at, key=event_time), event)
        if any(type(event) is Resume for event in added):
            events = with_resumes_announced(events)
        return replace(self, events=tuple(events))

    def spliced(self, index: int, *instead: Event) -> "Scenario":
        """Return a copy without the event at `index`. Any events given in its place must have its time."""
        return replace(self, events=self.events[:index] + instead + self.events[index + 1 :])

    def without_order(self, *ids: str) -> "Scenario":
        """Return a copy without these orders, or the requests to cancel or change them."""
        gone = set(ids)
        return replace(self, events=tuple(event for event in self.events if getattr(event, "id", None) not in gone))

    def count_until(self, time: Time) -> int:
        """How many events happen at or before `time`."""
        return bisect_right(self.events, time, key=event_time)

    def order_ids(self) -> set[str]:
        return {event.id for event in self.events if type(event) is Order}

    def own_order_ids(self) -> set[str]:
        return {event.id for event in self.events if type(event) is Order and event.mine}


def unpack_scenario(data: bytes) -> Scenario:
    return msgpack.decode(data, type=Scenario)


def unused_id(taken: Container[str], prefix: str, first: int = 1) -> str:
    return next(name for number in count(first) if (name := f"{prefix}{number}") not in taken)
