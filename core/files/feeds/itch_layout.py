"""The messages of Nasdaq TotalView-ITCH 5.0. Offsets count from the type, which follows a two-byte length."""

from typing import Any

import numpy as np

from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide
from crosslens.core.exchange.model.published import NASDAQ, ShortSaleState

PREFIX = 2
SYMBOL_BYTES = 8

SIZES = {
    ord(letter): size
    for letter, size in {
        "S": 12, "R": 39, "H": 25, "Y": 20, "L": 26, "V": 35, "W": 12, "K": 28, "J": 35, "h": 21, "A": 36, "F": 40,
        "E": 31, "C": 36, "X": 23, "D": 19, "U": 35, "P": 44, "Q": 40, "B": 19, "I": 50, "N": 20, "O": 48,
    }.items()
}  # fmt: skip

# Where the symbol is, in the messages that this reader takes it from.
SYMBOL_AT = {
    ord(letter): at
    for letter, at in {"R": 11, "H": 11, "h": 11, "J": 11, "Y": 11, "Q": 19, "A": 24, "F": 24, "P": 24, "I": 28}.items()
}

CROSSES = {b"O": Auction.OPEN, b"C": Auction.CLOSE, b"H": Auction.HALT, b"A": Auction.EXTENDED}
SHORT_SALE_STATES = {b"0": ShortSaleState.OFF, b"1": ShortSaleState.STARTED, b"2": ShortSaleState.CARRIED_OVER}
LISTING_MARKETS = {
    **dict.fromkeys((b"Q", b"G", b"S"), NASDAQ),
    b"N": "NYSE",
    b"A": "NYSE American",
    b"P": "NYSE Arca",
    b"M": "NYSE Texas",
    b"Z": "Cboe BZX",
    b"V": "IEX",
}
DIRECTIONS = {
    b"B": ImbalanceSide.BUY,
    b"S": ImbalanceSide.SELL,
    b"N": ImbalanceSide.NONE,
    b"O": ImbalanceSide.INSUFFICIENT,
    b"P": ImbalanceSide.PAUSED,
}


def _layout(**fields: tuple[int, str]) -> np.dtype[Any]:
    # A time has six bytes. Read with the two before it, it is an integer that only needs masking.
    offsets, formats = zip(*{"stamp": (3, ">u8"), **fields}.values(), strict=True)
    return np.dtype({"names": ["stamp", *fields], "formats": list(formats), "offsets": list(offsets)})


TIME_MASK = (1 << 48) - 1

INDICATOR = _layout(
    paired=(11, ">u8"),
    imbalance=(19, ">u8"),
    direction=(27, "S1"),
    symbol=(28, ">u8"),
    far=(36, ">u4"),
    near=(40, ">u4"),
    reference=(44, ">u4"),
    cross=(48, "S1"),
)
CROSS = _layout(shares=(11, ">u8"), symbol=(19, ">u8"), price=(27, ">u4"), cross=(39, "S1"))
TRADING_STATE = _layout(state=(19, "S1"))
OUTAGE = _layout(market=(19, "S1"), action=(20, "S1"))
SHORT_SALE_TEST = _layout(state=(19, "S1"))
COLLARS = _layout(reference=(19, ">u4"), upper=(23, ">u4"), lower=(27, ">u4"), extensions=(31, ">u4"))
DIRECTORY = _layout(symbol=(11, ">u8"), market=(19, "S1"), round_lot=(21, ">u4"), etp=(33, "S1"))


def symbol_code(symbol: str) -> int | None:
    """A symbol's eight bytes as one integer, which compares quickly. None if it does not fit."""
    if not (symbol.isascii() and symbol.isprintable() and 0 < len(symbol) <= SYMBOL_BYTES):
        return None
    return int.from_bytes(symbol.ljust(SYMBOL_BYTES).encode())


def symbol_text(code: int) -> str | None:
    """None for bytes that are no symbol."""
    text = code.to_bytes(SYMBOL_BYTES).decode("latin-1").rstrip(" ")
    return text if symbol_code(text) and not text.startswith(" ") else None
