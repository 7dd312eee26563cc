"""Where an order waits."""

from enum import IntEnum


class Lane(IntEnum):
    """A place in which shares wait. Up to OIO, a lane plus a side is also a row of the depth arrays."""

    NOWHERE = -1  # Refused, finished, or between two lanes.
    BOOK = 0
    HIDDEN = 2
    SLID = 4  # Shares displayed at this price but ranked, in HIDDEN, at a better one.
    ON_CLOSE = 6
    IO = 8
    ON_OPEN = 10
    OIO = 12
    ASIDE = 14  # Live, but in no cross and not on the book.
    EXTENDED = 16  # In the Extended Trading Close.


# Looking a member up on its enum is slow on Python 3.11, and the engine does it for every order.
NOWHERE, BOOK, HIDDEN, SLID, ON_CLOSE, IO, ON_OPEN, OIO, ASIDE, EXTENDED = Lane
DEPTH_ROWS = int(ASIDE)
