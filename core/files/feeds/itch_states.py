"""One symbol's halts, pauses, outages, collars and short-sale test, from the ITCH messages `H`, `h`, `J` and `Y`."""

import numpy as np
from msgspec.structs import replace

from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE
from crosslens.core.exchange.model.published import HaltChange, ShortSaleChange, ShortSaleState
from crosslens.core.exchange.model.times import DAY, Time
from crosslens.core.exchange.model.trading_state import Collars, HaltKind, TradingHalt
from crosslens.core.files.feeds import itch_layout as layout
from crosslens.core.files.feeds.itch_framing import Batch
from crosslens.core.files.feeds.source import Source

_LAYOUTS = {"H": layout.TRADING_STATE, "h": layout.OUTAGE, "J": layout.COLLARS, "Q": layout.CROSS}
_NASDAQ = b"Q"


def follow_short_sale_test(changes: list[ShortSaleChange], batch: Batch, code: int, source: Source) -> None:
    """Add the batch's changes of state. The test is off until a message says otherwise."""
    for stamp, letter in batch.records("Y", layout.SHORT_SALE_TEST, code)[1].tolist():
        at, state = stamp & layout.TIME_MASK, layout.SHORT_SALE_STATES.get(letter)
        last = changes[-1] if changes else ShortSaleChange(0, ShortSaleState.OFF)
        if state is None or at >= DAY:
            source.skip("short-sale state", "with an impossible time or code", 1)
        elif state is not last.state:
            changes.append(ShortSaleChange(max(at, last.at), state))


class PublishedHalts:
    """Follows the messages in file order. `changes` has each change to the halt in force."""

    def __init__(self, code: int, source: Source) -> None:
        self._code, self._source = code, source
        self._halt: TradingHalt | None = None
        self._outage: TradingHalt | None = None
        self.changes: list[HaltChange] = []

    def apply(self, batch: Batch) -> None:
        messages: list[tuple[int, str, np.void]] = []
        for letter, fields in _LAYOUTS.items():
            starts, records = batch.records(letter, fields, self._code)
            messages += [(start, letter, record) for start, record in zip(starts.tolist(), records, strict=True)]
        for _, letter, record in sorted(messages, key=lambda message: message[0]):
            at = int(record["stamp"]) & layout.TIME_MASK
            if letter == "Q":
                # A capture with gaps may lack the message that says that trading resumed.
                self._halt = None if record["cross"] == b"H" and at < DAY else self._halt
            elif not (at < DAY and self._follow(letter, at, record)):
                self._source.skip("trading state or collar", "with an impossible time, code or price", 1)
            self._note(at)

    def _follow(self, letter: str, at: Time, record: np.void) -> bool:
        """Act on a message, and say whether it made sense."""
        if letter == "H":
            return self._follow_state(at, record["state"])
        if letter == "J":
            collars = Collars(int(record["reference"]), int(record["lower"]), int(record["upper"]))
            return self._follow_collars(at, collars, int(record["extensions"]))
        if record["action"] not in (b"H", b"T"):
            return False
        if record["market"] == _NASDAQ:
            outage = self._outage or TradingHalt(HaltKind.OUTAGE, at, ends_in=None)
            self._outage = outage if record["action"] == b"H" else None
        return True

    def _follow_state(self, at: Time, state: bytes) -> bool:
        halt = self._halt
        if state == b"T":
            self._halt = None
        elif state == b"Q":
            self._halt = replace(halt or TradingHalt(HaltKind.HALT, at), quoting=True)
        elif state in (b"H", b"P"):
            kind = HaltKind.HALT if state == b"H" else HaltKind.PAUSE
            self._halt = halt if halt and halt.kind is kind and not halt.quoting else TradingHalt(kind, at)
        else:
            return False
        return True

    def _follow_collars(self, at: Time, collars: Collars, extensions: int) -> bool:
        if not (MIN_PRICE <= collars.lower <= collars.upper <= MAX_PRICE and 0 < collars.reference <= MAX_PRICE):
            return False
        # Where the state was missed, the collars tell it: only a halt's lie evenly around the reference.
        is_even = collars.lower + collars.upper == 2 * collars.reference
        halt = self._halt or TradingHalt(HaltKind.HALT if is_even else HaltKind.PAUSE, at, quoting=is_even)
        self._halt = replace(halt, collars=collars, extensions=extensions)
        return True

    def _note(self, at: Time) -> None:
        last = self.changes[-1] if self.changes else HaltChange(0, None)
        if (halt := self._outage or self._halt) != last.halt:
            self.changes.append(HaltChange(max(at, last.at), halt))
