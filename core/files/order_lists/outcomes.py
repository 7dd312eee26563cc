"""How much of an order to play, given what became of it."""

from contextlib import suppress

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import CLOSING_TYPES, CONTINUOUS_TYPES, OPENING_TYPES, Order
from crosslens.core.exchange.model.times import MINUTE, OPEN, Time, clock
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.cells import Cells, check_no_errors
from crosslens.core.files.tables.moments import Moment, date_in, dates_meant, may_be_afternoon
from crosslens.core.files.tables.statuses import State, read_state
from crosslens.core.files.tables.vocabulary import key, spellings

PART_FILLED = "Cancelled after a part was filled: only that part is played."
LATE_CANCEL = "Cancelled only at or after its cross: played in full, as it took part."

_EXPIRED = spellings("words.other.expired")


def state_in(values: dict[str, str], cells: Cells, close: Time) -> State:
    """An order that is known to have expired before its cross counts as cancelled."""
    if "status" not in values:
        return State.REPLACED if "replaced_by" in values else State.CANCELLED if "cancel_time" in values else State.LIVE
    if key(values["status"]) in _EXPIRED and (ended := cancel_moment(values, cells)):
        return State.LIVE if may_have_lasted(ended, values, close) else State.CANCELLED
    return read_state(values["status"])


def stamp_of_the_cross(values: dict[str, str], cells: Cells, close: Time) -> Moment | None:
    """An on-close order's time, if it is just after the close. It is then that of the status, not of the entry."""
    kind, cross = words.TYPES.get(key(values.get("type", ""))), words.AUCTIONS.get(key(values.get("tif", "")))
    with suppress(InputError):
        if (kind in CLOSING_TYPES or cross == words.ON_CLOSE) and "time" in values and (moment := cells.moment(values)):
            return moment if close <= moment.at < close + MINUTE else None
    return None


def filled_shares(values: dict[str, str], cells: Cells) -> int:
    """Webull writes 200/500."""
    return cells.shares("filled", values.get("filled", "0").partition("/")[0].strip().lstrip("-−"))


def cancel_moment(values: dict[str, str], cells: Cells) -> Moment | None:
    """None where the row does not say, or gives only a date."""
    field = "cancel_time" if "cancel_time" in values else "end_time"
    if not (text := values.get(field, "")) or date_in(text) == text:
        return None
    check_no_errors({field: text})
    moment = cells.moment(values, field)
    if moment and clock(1) <= moment.at < clock(5) and may_be_afternoon(text):
        return moment._replace(at=moment.at + clock(12))
    return moment


def may_have_lasted(cancelled: Moment | None, values: dict[str, str], close: Time) -> bool:
    """Whether an order was cancelled late enough to be worth reading. It may be of a type that cannot be read."""
    is_for_open = (
        words.TYPES.get(key(values.get("type", ""))) in OPENING_TYPES
        or words.AUCTIONS.get(key(values.get("tif", ""))) == words.ON_OPEN
        or words.FLAGS.get(key(values.get("cross", ""))) == "open"
    )
    day = date_in(values.get("time", "")) or date_in(values.get("date", ""))
    return _is_from(OPEN if is_for_open else close, cancelled, day)


def as_played(
    order: Order, filled: int, cancelled: Moment | None, day: str, close: Time, notes: list[str]
) -> Order | None:
    """A cancelled order as it stood at its cross. Nasdaq cancels what a cross leaves, so a late cancel is no cancel."""
    is_late = _is_from(OPEN if order.type in OPENING_TYPES else close, cancelled, day)
    # An order for a cross can fill nowhere else.
    if is_late or (filled and order.type not in CONTINUOUS_TYPES):
        notes.append(LATE_CANCEL)
        return order
    return filled_part(order, filled, notes)


def filled_part(order: Order, filled: int, notes: list[str]) -> Order | None:
    if not filled:
        return None
    notes.append(PART_FILLED)
    return replace(order, shares=filled)


def _is_from(at: Time, moment: Moment | None, day: str) -> bool:
    """Whether a moment is at or after a time on this day."""
    if moment is None:
        return False
    ended, began = dates_meant(moment.day), dates_meant(day)
    return moment.at >= at or (bool(ended and began) and ended[0] > began[0])
