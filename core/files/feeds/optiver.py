"""Optiver's "Trading at the Close" table, turned back into dollars and shares."""

from array import array
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import itemgetter

from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.numbers import DecimalMark, parse_decimal
from crosslens.core.exchange.model.prices import CENT, DOLLAR, MAX_PRICE, Price
from crosslens.core.exchange.model.published import DAY_MARK, PublishedDay, with_early_marked
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.files.feeds import rows
from crosslens.core.files.feeds.optiver_scale import recover_scale
from crosslens.core.files.feeds.source import Source
from crosslens.core.files.feeds.summary import MOST_SHARES, FeedSummary, check_symbol_count, symbol_row
from crosslens.core.files.tables.cells import is_blank
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import Table
from crosslens.core.files.tables.headings import OPTIVER

KIND = "Optiver CSV"

FIGURES = (
    "imbalance_size", "matched_size", "bid_price", "bid_size", "ask_price", "ask_size",
    "seconds_in_bucket", "imbalance_buy_sell_flag", "reference_price", "near_price", "far_price",
)  # fmt: skip
_IMBALANCE, _MATCHED, _BID, _BID_SIZE, _ASK, _ASK_SIZE, _SECONDS, _FLAG, _REFERENCE, _NEAR, _FAR = range(len(FIGURES))
_STARTS = clock(15, 50)
_LAST_SECOND = 600
_HALF_CENT = CENT // 2
_LARGEST_FIGURE = 1e15
NO_SCALE = "whose prices cannot be turned back into dollars"
# The list of symbols takes each one's scale from this many rows, so that five million fit in memory.
_SAMPLE_ROWS = 10


def is_header(cells: list[str], choices: Choices = NO_CHOICES) -> bool:
    return {"stock_id", "seconds_in_bucket"} <= OPTIVER.fields_in(cells, choices)


class _Sample:
    __slots__ = ("count", "figures", "largest")

    def __init__(self, first: Sequence[float]) -> None:
        self.count, self.figures, self.largest = 0, array("d"), array("d", first)


def survey(table: Table, source: Source) -> FeedSummary:
    samples: dict[str, _Sample] = {}
    for ticker, day, figures in each_row(table, source):
        if (sample := samples.get(name := rows.dated(ticker, day))) is None:
            sample = samples[name] = _Sample(figures)
            check_symbol_count(samples)
        sample.count += 1
        # Rows with new prices tell most: prices that are all even cents would also fit half the scale.
        if len(sample.figures) < _SAMPLE_ROWS * _SECONDS and not (
            figures[_BID] in sample.figures and figures[_ASK] in sample.figures
        ):
            sample.figures.extend(figures[:_SECONDS])
        if (figures[_IMBALANCE], figures[_MATCHED]) > (sample.largest[_IMBALANCE], sample.largest[_MATCHED]):
            sample.largest = array("d", figures)
    listed = []
    for name, sample in samples.items():
        kept = [sample.figures[start : start + _SECONDS] for start in range(0, len(sample.figures), _SECONDS)]
        scale = dollar_scale([*kept, sample.largest])
        if scale and (largest := indicator_of(sample.largest, scale)):
            listed.append(symbol_row(name, sample.count, largest))
        else:
            source.skip("stock", NO_SCALE)
        if source.progress:
            source.progress(1.0)
    return rows.summary_of(KIND, listed, source)


def read(table: Table, source: Source, symbol: str) -> PublishedDay:
    number, mark, day = symbol.partition(DAY_MARK)
    choice = rows.Choice(_ticker(number) + mark + day if number.isdigit() else symbol)
    chosen = sorted((figures for _, _, figures in each_row(table, source, choice.wants)), key=itemgetter(_SECONDS))
    choice.confirm()
    scale = dollar_scale(chosen)
    if scale is None:
        raise InputError(f"{choice.symbol}'s prices cannot be turned back into dollars: no scale fits its quotes.")
    indicators = [indicator for figures in chosen if (indicator := indicator_of(figures, scale))]
    source.skip("row", "with an impossible size or price", len(chosen) - len(indicators))
    return PublishedDay(choice.symbol, with_early_marked(indicators), warnings=source.warnings)


def each_row(table: Table, source: Source, wants: rows.Wants | None = None) -> Iterator[tuple[str, str, list[float]]]:
    columns = OPTIVER.read(table.header, table.choices).places
    if table.choices.prices or table.choices.shares or table.choices.zone:
        source.warn("Optiver's file has its own units and times, so the choice of those is not used.")
    stock, date = columns["stock_id"], columns["date_id"]
    pick = itemgetter(*(columns[name] for name in FIGURES))
    is_plain = table.mark != ","
    for number, cells in rows.whole_rows(table, source):
        try:
            ticker, day = _ticker(cells[stock]), str(_identifier(cells[date]))
            if wants and not wants(ticker, day):
                continue
            figures = _figures(pick(cells), table.mark, is_plain)
        except InputError as error:
            raise InputError(f"row {number:,}: {error}") from None
        if not figures[_REFERENCE]:
            source.skip("row", "with no indicator")
        elif bool(figures[_FLAG]) != bool(figures[_IMBALANCE]):
            source.skip("row", "with only one of an imbalance's size and side")
        elif figures[_FLAG] not in (-1, 0, 1) or not 0 <= figures[_SECONDS] <= _LAST_SECOND:
            source.skip("row", "with an unknown side or an impossible time")
        else:
            yield ticker, day, figures


def _figures(cells: Sequence[str], mark: DecimalMark | None, is_plain: bool) -> list[float]:
    """A blank is 0."""
    try:
        if is_plain and sum(map(abs, figures := [float(cell or 0) for cell in cells])) < _LARGEST_FIGURE:
            return figures
    except ValueError:
        pass
    figures = []
    for name, cell in zip(FIGURES, cells, strict=True):
        with located(name):
            figures.append(
                0.0
                if is_blank(cell) or cell == "#N/A"
                else float(parse_decimal(cell.replace("−", "-"), "a number", mark))
            )
            if abs(figures[-1]) >= _LARGEST_FIGURE:
                raise InputError(f"{quoted(cell)} is too large.")
    return figures


@lru_cache(maxsize=1024)
def _identifier(text: str) -> int:
    number = parse_decimal(text, "a stock or day number")
    if not (0 <= number < 10**9 and number == int(number)):
        raise InputError(f"{quoted(text)} is not a stock or day number.")
    return int(number)


@lru_cache(maxsize=1024)
def _ticker(stock_id: str) -> str:
    return f"S{_identifier(stock_id):03d}"


def dollar_scale(sample: Sequence[Sequence[float]]) -> float | None:
    quotes = {(row[price], row[size]) for row in sample for price, size in ((_BID, _BID_SIZE), (_ASK, _ASK_SIZE))}
    sizes = {row[column] for row in sample for column in (_IMBALANCE, _MATCHED) if row[column] > 0}
    return recover_scale(sorted(quotes), list(sizes))


def indicator_of(figures: Sequence[float], scale: float) -> Indicator | None:
    def price(column: int) -> Price:
        exact = figures[column] * scale * DOLLAR
        return round(exact) if exact < DOLLAR else round(exact / _HALF_CENT) * _HALF_CENT

    paired, imbalance = shares = round(figures[_MATCHED] / scale), round(figures[_IMBALANCE] / scale)
    prices = [price(column) for column in (_REFERENCE, _NEAR, _FAR, _BID, _ASK)]
    if not (all(0 <= each <= MAX_PRICE for each in prices) and all(0 <= each <= MOST_SHARES for each in shares)):
        return None
    balanced = ImbalanceSide.NONE if paired else ImbalanceSide.INSUFFICIENT
    side = {1.0: ImbalanceSide.BUY, -1.0: ImbalanceSide.SELL}.get(figures[_FLAG], balanced)
    reference, near, far, bid, ask = (each or None for each in prices)
    at = _STARTS + round(figures[_SECONDS] * SECOND)
    return Indicator(at, Auction.CLOSE, paired, imbalance, side, reference, near, far, bid=bid, ask=ask)
