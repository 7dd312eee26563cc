"""The board: every symbol's latest closing indicator at one time."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price
from crosslens.core.exchange.model.published import DAY_MARK, NASDAQ, close_of, listing_cautions
from crosslens.core.exchange.model.times import DAY, SECOND, Time, format_time, short_time
from crosslens.core.files.feeds.every_symbol import EverySymbol, read_market
from crosslens.core.files.feeds.indicator_store import BUYING, CROSSES, SELLING, SIDES
from crosslens.core.files.feeds.rows import name_order
from crosslens.core.files.feeds.source import Progress
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.market.forecast import Forecast, forecast_close

LISTING_UNKNOWN = "The data does not say which stocks are Nasdaq's. For others, this is not the close."


class Figure(Enum):
    """What the board can be sorted by."""

    SYMBOL = auto()
    SIDE = auto()
    IMBALANCE = auto()
    VALUE = auto()
    OVER_PAIRED = auto()
    NEAR_GAP = auto()


class Total(NamedTuple):
    names: int
    value: Price


class _Made(NamedTuple):
    """A forecast, with the time of its latest indicator and that indicator's place in the store."""

    at: Time
    row: int
    forecast: Forecast | None


@dataclass(frozen=True)
class Row:
    """One symbol at the board's time. `flipped_from` is its first side, if it is now on the other."""

    symbol: str
    indicator: Indicator | None
    flipped_from: ImbalanceSide | None
    warnings: tuple[str, ...]

    @property
    def value(self) -> Price | None:
        """The imbalance at the reference price."""
        each = self.indicator
        return each.imbalance * each.reference if each and each.reference else None

    @property
    def over_paired(self) -> float | None:
        each = self.indicator
        return each.imbalance / each.paired if each and each.paired else None

    @property
    def near_gap(self) -> float | None:
        """How far the near price lies above the reference, in basis points."""
        each = self.indicator
        return (each.near / each.reference - 1) * BASIS_POINTS if each and each.near and each.reference else None


class Board:
    """A market at the time of the last `seek`. Symbols go by their numbers, and sets of them are arrays of flags.

    It shows the close, or the last cross in data that has no closing indicator.
    """

    def __init__(self, market: EverySymbol) -> None:
        self.market, self._store = market, market.store
        self.names: list[str] = []
        self.cross, self.at = Auction.CLOSE, 0
        self._forecasts: dict[int, _Made] = {}
        self.catch_up()

    def catch_up(self) -> None:
        """Take in whatever the market has gained."""
        store, market = self._store, self.market
        if len(self.names) != len(store.names) or not self.names:
            self.names = market.names
            self._tickers = np.array([name.partition(DAY_MARK)[0] for name in self.names], str)
            by_name = sorted(range(len(self.names)), key=lambda number: name_order(self.names[number]))
            self._name_ranks = np.argsort(by_name)
            markets = [market.entry(name).listed_on for name in self.names]
            self.elsewhere = np.array([each not in (None, NASDAQ) for each in markets], bool)
            self.knows_listings = None not in markets
        crosses, times = store.column("cross"), store.column("at")
        has_close = not len(store) or CROSSES.index(Auction.CLOSE) in crosses
        self.cross = Auction.CLOSE if has_close else CROSSES[crosses[times.argmax()]]
        self.last_time: Time = int(times.max(initial=0))
        self._first_sides = self._find_first_sides()
        self.seek(self.at)

    def seek(self, at: Time) -> None:
        self.at, self._latest = at, self._store.latest(self.cross, at)
        self.published = self._latest >= 0
        sides = self._now("side")
        self.buying, self.selling = self.published & (sides == BUYING), self.published & (sides == SELLING)
        self.flipped = (self.buying | self.selling) & (sides != self._first_sides)

    @property
    def opening_time(self) -> Time:
        """When the first round of indicators is out. A feed stamps those of one round a little apart."""
        times = self._store.column("at")[self._store.column("cross") == CROSSES.index(self.cross)]
        return int(times[times < times.min(initial=DAY) + SECOND].max(initial=0))

    def among(self, symbols: Collection[str]) -> NDArray[np.bool_]:
        """Flag these symbols. A bare ticker stands for each of its days."""
        wanted = set(symbols)
        pairs = zip(self.names, self._tickers.tolist(), strict=True)
        return np.array([name in wanted or ticker in wanted for name, ticker in pairs], bool)

    def matching(self, search: str) -> NDArray[np.bool_]:
        """Flag the symbols that start with any of the words."""
        starts = tuple(search.upper().replace(",", " ").split()) or ("",)
        return np.array([name.upper().startswith(starts) for name in self.names], bool)

    def ranked(
        self, wanted: NDArray[np.bool_], by: Figure | NDArray[np.float64] = Figure.VALUE, *, descending: bool = True
    ) -> Ints:
        """The wanted symbols in order. Those that lack the figure come last, and equal ones go by value, then name."""
        numbers = np.flatnonzero(wanted)
        key, value = (self._figure(by) if isinstance(by, Figure) else by)[numbers], self._figure(Figure.VALUE)[numbers]
        return numbers[np.lexsort((self._name_ranks[numbers], -value, -key if descending else key))]

    def totals(self, wanted: NDArray[np.bool_]) -> tuple[Total, Total]:
        """The buy and the sell imbalances of the wanted symbols."""

        def total(flags: NDArray[np.bool_]) -> Total:
            pairs = zip(self._now("imbalance")[flags].tolist(), self._now("reference")[flags].tolist(), strict=True)
            return Total(int(flags.sum()), sum(shares * price for shares, price in pairs))

        return total(wanted & self.buying), total(wanted & self.selling)

    def row(self, number: int) -> Row:
        name = self.names[number]
        indicator = self._store.indicators(self._latest[[number]])[0] if self.published[number] else None
        first_side = SIDES[self._first_sides[number]] if self.flipped[number] else None
        return Row(name, indicator, first_side, listing_cautions(name, self.market.entry(name).listed_on))

    def history(self, number: int) -> tuple[Ints, Ints]:
        """The times of a symbol's indicators so far, and their imbalances. A sell is negative."""
        rows, column = self._rows_so_far(number), self._store.column
        return column("at")[rows], np.where(column("side")[rows] == SELLING, -1, 1) * column("imbalance")[rows]

    def forecast(self, number: int) -> Forecast | None:
        """This is the slow figure, so it is worked out only when asked for."""
        if not self.has_forecast(number):
            indicators = self._store.indicators(self._rows_so_far(number))
            is_etp = self.market.entry(self.names[number]).is_etp
            forecast = forecast_close(indicators, self.at, close_of(indicators), is_etp=is_etp)
            self._forecasts[number] = _Made(indicators[-1].at, int(self._latest[number]), forecast)
        return self.last_forecast(number)

    def has_forecast(self, number: int) -> bool:
        """Whether `forecast` has nothing left to work out."""
        made = self._forecasts.get(number)
        return not self.published[number] or (made is not None and made.row == int(self._latest[number]))

    def last_forecast(self, number: int) -> Forecast | None:
        """Whatever `forecast` last gave, unless that rests on a later time than the board's."""
        made = self._forecasts.get(number)
        return made.forecast if made and made.at <= self.at else None

    def _rows_so_far(self, number: int) -> Ints:
        rows = self._store.rows_of(number)
        rows = rows[rows <= self._latest[number]]
        own: Ints = rows[self._store.column("cross")[rows] == CROSSES.index(self.cross)]
        return own

    def _now(self, column: str) -> NDArray[Any]:
        """Each symbol's latest figure, or 0."""
        found = np.zeros(len(self.names), np.int64)
        found[self.published] = self._store.column(column)[self._latest[self.published]]
        return found

    def _figure(self, figure: Figure) -> NDArray[np.float64]:
        """NaN, which sorts last, where a symbol has none."""

        def positive(column: str) -> NDArray[np.float64]:
            return np.where((values := self._now(column)) > 0, values, np.nan)

        imbalance = np.where(self.published, self._now("imbalance"), np.nan)
        figures: dict[Figure, Callable[[], NDArray[Any]]] = {
            Figure.SYMBOL: lambda: self._name_ranks,
            Figure.SIDE: lambda: np.where(self.published, 1.0 * self.buying - self.selling, np.nan),
            Figure.IMBALANCE: lambda: imbalance,
            Figure.VALUE: lambda: imbalance * positive("reference"),
            Figure.OVER_PAIRED: lambda: imbalance / positive("paired"),
            Figure.NEAR_GAP: lambda: positive("near") / positive("reference"),
        }
        return figures[figure]()

    def _find_first_sides(self) -> NDArray[np.int8]:
        """Each symbol's first side that is a buy or a sell, or -1."""
        symbols, sides, crosses = map(self._store.column, ("symbol", "side", "cross"))
        is_sided = (crosses == CROSSES.index(self.cross)) & ((sides == BUYING) | (sides == SELLING))
        first = np.full(len(self.names), -1, np.int8)
        first[symbols[is_sided][::-1]] = sides[is_sided][::-1]  # Of several values for one place, the last stays.
        return first


def board_of_file(
    path: Path,
    at: Time,
    top: int | None = None,
    all_listings: bool = False,
    warn: Callable[[str], object] = lambda sentence: None,
    progress: Progress | None = None,
    choices: Choices = NO_CHOICES,
) -> Iterator[tuple[Row, Forecast | None]]:
    """The symbols that have a closing indicator by `at`, largest imbalance in dollars first."""
    if top is not None and top < 1:
        raise InputError(f"top must be 1 or more, not {top}.")
    board = Board(market := read_market(path, progress, choices))
    board.seek(at)
    if board.cross is not Auction.CLOSE:
        raise InputError(f"{path}: it has no closing indicators. 'crosslens feed' lists those of its other crosses.")
    if not board.published.any():
        first = -(-board.opening_time // SECOND) * SECOND
        raise InputError(f"{path}: it has no closing indicator by {format_time(at)}. Try {short_time(first)}.")
    left_out = board.published & board.elsewhere & (not all_listings)
    notes = [*market.warnings, *([] if board.knows_listings else [LISTING_UNKNOWN])]
    if left_out.any():
        count = counted(int(left_out.sum()), "stock")
        notes.append(f"Left out {count} listed elsewhere. Add --all-listings, or all_listings=True, to see every one.")
    if market.lacks_quotes:
        notes.append("Its quotes are not used, so a forecast for one symbol can differ.")
    for sentence in notes:
        warn(f"{path}: {sentence}")
    numbers = board.ranked(board.published & ~left_out)[:top].tolist()
    return ((board.row(number), board.forecast(number)) for number in numbers)
