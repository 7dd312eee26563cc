"""What a user may say about a table: which column is which, its time zone and its units."""

import datetime
import re
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from zoneinfo import ZoneInfo

from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError, quoted, suggestion

IGNORE = "ignore"
SHARE_UNITS = {"shares": 1, "hundreds": 100, "thousands": 1_000, "millions": 1_000_000}
PRICE_UNITS = {"dollars": Decimal(1), "cents": Decimal("0.01"), "itch": Decimal("1e-4"), "billionths": Decimal("1e-9")}

_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])([01]?\d)(?::?([0-5]\d))?", re.IGNORECASE)


class Choices(Struct, frozen=True):
    """Each choice outranks what a heading says, and None leaves it to the table. msgspec can save and load it.

    `columns` gives a field, or `IGNORE`, for a heading or for a place such as `#3`; an empty field leaves the column
    unused but still checked. `zone` is for times that name none. `prices` and `shares` are keys of `PRICE_UNITS`
    and `SHARE_UNITS`.
    """

    columns: dict[str, str] = {}
    zone: str | None = None
    prices: str | None = None
    shares: str | None = None

    def __post_init__(self) -> None:
        if self.zone is not None and zone_named(self.zone) is None:
            raise InputError(f"{quoted(self.zone)} is not a time zone. Write it like UTC, ET or Europe/London.")
        for what, unit, units in (("prices", self.prices, PRICE_UNITS), ("shares", self.shares, SHARE_UNITS)):
            if unit is not None and unit not in units:
                raise InputError(f"{quoted(unit)} is not a unit of {what}. {suggestion(unit, units)}")


NO_CHOICES = Choices()


@lru_cache(maxsize=64)
def zone_named(name: str) -> datetime.tzinfo | None:
    """The zone that `ET`, `Europe/London` or `-05:00` means, if any."""
    from crosslens.core.files.tables.vocabulary import key, meanings  # Late, as every command loads this module.

    if offset := _OFFSET.fullmatch(name):
        span = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return datetime.timezone(-span if offset[1] == "-" else span)
    known = meanings("zones", str).get(key(name))
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(known or name) if known or "/" in name else None
    return None
