"""The exchange's answer to an order or a request."""

from typing import Final

from msgspec import Struct

from crosslens.core.model.prices import Price
from crosslens.core.model.reasons import Reason

# Where an order waits. The first seven are also rows of the depth arrays, to which the side is added.
BOOK: Final = 0
HIDDEN: Final = 2
SLID: Final = 4  # Shares displayed at this price but ranked, in HIDDEN, at a better one.
ON_CLOSE: Final = 6
IO: Final = 8
ON_OPEN: Final = 10
OIO: Final = 12
DEPTH_ROWS: Final = 14
ASIDE: Final = 14  # Live, but in no cross and not on the book.
NOWHERE: Final = -1


class Ruling(Struct, frozen=True, gc=False):
    """A reason with its figures. The order is refused if `lane` is NOWHERE."""

    reason: Reason
    a: int = 0
    b: int = 0
    detail: str = ""
    lane: int = NOWHERE
    price: Price = 0
    lives_on: bool = False
