"""What a market-data file holds, symbol by symbol."""

from collections.abc import Collection, Sized
from difflib import get_close_matches

from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.prices import DOLLAR, divide_half_up
from crosslens.core.exchange.model.published import DAY_MARK

# Far beyond any real file. They keep a small compressed file from filling the memory.
MOST_SYMBOLS = 200_000
MOST_INDICATORS = 200_000
MOST_SHARES = 10**12
LONGEST_SYMBOL = 32

_NAMES_SHOWN = 5


class Peak(Struct, frozen=True, gc=False):
    """The figures of the indicator with the largest imbalance. `dollars` values that at the reference price."""

    imbalance: int
    side: ImbalanceSide
    dollars: int | None
    paired: int
    cross: Auction | None

    @property
    def over_paired(self) -> float | None:
        return self.imbalance / self.paired if self.paired else None

    @property
    def over_paired_text(self) -> str:
        return "—" if self.over_paired is None else f"{self.over_paired:,.1%}"


class SymbolRow(Struct, frozen=True, gc=False):
    """A symbol's largest imbalance in any cross, with that indicator's figures, and its largest in the close.

    A symbol that has only a cross print has no indicators and no `cross`.
    """

    symbol: str
    indicators: int = 0
    largest_imbalance: int = 0
    side: ImbalanceSide = ImbalanceSide.INSUFFICIENT
    imbalance_dollars: int | None = None
    paired: int = 0
    cross: Auction | None = None
    closing: Peak | None = None

    @property
    def peak(self) -> Peak:
        """What a table shows: the close, or for a symbol that has none, its largest imbalance."""
        return self.closing or Peak(self.largest_imbalance, self.side, self.imbalance_dollars, self.paired, self.cross)


class FeedSummary(Struct, frozen=True):
    """`symbols` is sorted by name. `others` names those with no indicator or cross; `holds` counts the content."""

    kind: str
    symbols: tuple[SymbolRow, ...]
    warnings: tuple[str, ...] = ()
    others: tuple[str, ...] = ()
    holds: str = "nothing else"

    @property
    def ranked(self) -> list[SymbolRow]:
        """The symbols by their closing imbalance in dollars, largest first. Those with no close come last."""
        return sorted(self.symbols, key=lambda row: (not row.closing, -(row.peak.dollars or 0), -row.peak.imbalance))

    @property
    def lack(self) -> str | None:
        """For a file with no indicators, what it holds instead."""
        if any(row.indicators for row in self.symbols):
            return None
        return f"it has no imbalance indicators. It is {self.kind} data that holds {self.holds}."


class Tally:
    """Counts each symbol's indicators and keeps those with the largest imbalance: of all, and of the close."""

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}
        self._largest: dict[str, Indicator] = {}
        self._closing: dict[str, Indicator] = {}

    def add(self, symbol: str, indicator: Indicator, count: int = 1) -> None:
        for kept in (self._largest, self._closing) if indicator.cross == Auction.CLOSE else (self._largest,):
            if (largest := kept.get(symbol)) is None or _rank(indicator) > _rank(largest):
                kept[symbol] = indicator
        self._counts[symbol] = self._counts.get(symbol, 0) + count
        check_symbol_count(self._counts)

    def rows(self) -> dict[str, SymbolRow]:
        return {
            symbol: symbol_row(symbol, self._counts[symbol], each, self._closing.get(symbol))
            for symbol, each in self._largest.items()
        }


def _rank(indicator: Indicator) -> tuple[bool, int, int]:
    """What waits in the Extended Trading Close is no cross's imbalance, so it counts only if there is nothing else."""
    return indicator.cross is not Auction.EXTENDED, indicator.imbalance, indicator.paired


def symbol_row(symbol: str, count: int, largest: Indicator, closing: Indicator | None = None) -> SymbolRow:
    """`closing` is needed only if the largest imbalance is in another cross."""
    peak, closing = _peak(largest), largest if largest.cross == Auction.CLOSE else closing
    figures = peak.imbalance, peak.side, peak.dollars, peak.paired, peak.cross
    return SymbolRow(symbol, count, *figures, _peak(closing) if closing else None)


def _peak(indicator: Indicator) -> Peak:
    value = None if indicator.reference is None else divide_half_up(indicator.imbalance * indicator.reference, DOLLAR)
    return Peak(indicator.imbalance, indicator.side, value, indicator.paired, indicator.cross)


def check_symbol_count(symbols: Sized) -> None:
    if len(symbols) > MOST_SYMBOLS:
        raise InputError(f"it has more than {MOST_SYMBOLS:,} symbols, a symbol counting once a day. Split it by day.")


def check_indicator_count(count: int, symbol: str) -> None:
    if count > MOST_INDICATORS:
        raise InputError(f"it has more than {MOST_INDICATORS:,} indicators for {symbol}, which no real day has.")


def some_of(names: Collection[str]) -> str:
    """`A, B, C, D, E and 12 more`"""
    shown = ", ".join(sorted(names)[:_NAMES_SHOWN])
    return shown if len(names) <= _NAMES_SHOWN else f"{shown} and {len(names) - _NAMES_SHOWN:,} more"


def no_such_symbol(symbol: str, known: Collection[str]) -> InputError:
    ticker = symbol.partition(DAY_MARK)[0]
    if days := [name for name in known if name.startswith(ticker + DAY_MARK)]:
        return InputError(f"say which day of {ticker} is meant. It has {some_of(days)}.")
    nearest = get_close_matches(symbol[:LONGEST_SYMBOL], known, n=1, cutoff=0.7)
    guess = f" Did you mean {nearest[0]}?" if nearest else ""
    return InputError(f"it has no symbol {quoted(symbol)}. It has {some_of(known) or 'none'}.{guess}")
