"""A table of indicators: crosslens's own, a vendor's, or a dump of ITCH."""

import dataclasses
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from operator import attrgetter
from typing import TypeAlias

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.events import event_time
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.core.exchange.model.prices import Price, dollars, format_price
from crosslens.core.exchange.model.published import CrossPrint, PublishedDay, close_of
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import DAY, OPEN, SECOND, Time, clock, format_time
from crosslens.core.files.feeds import rows
from crosslens.core.files.feeds.source import Source
from crosslens.core.files.feeds.summary import MOST_SHARES, FeedSummary
from crosslens.core.files.tables.advice import column_option, with_options
from crosslens.core.files.tables.cells import Cells, doubts_about, is_blank, is_error, word_in
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import SAMPLE_ROWS, NumberedRow, Table
from crosslens.core.files.tables.headings import INDICATORS, PRICE_FIELDS, Columns, unused_note
from crosslens.core.files.tables.moments import Moment, looks_like_time, may_be_afternoon
from crosslens.core.files.tables.vocabulary import key, meanings, spellings

KIND = "indicator CSV"

# By cross, and by time where the file gives one.
Prints: TypeAlias = dict[tuple[Auction, Time | None], CrossPrint]

_PRICES = ("reference", "near", "far", "bid", "ask")
_COLUMNS = ("time", "symbol", "paired", "imbalance", "side", *_PRICES, "cross", "market", "early")
_PRINT_COLUMNS = ("print", "print_shares", "print_time")
_SIDES, _CROSSES = meanings("words.imbalance", ImbalanceSide), meanings("words.cross", Auction)
_SIGNED_SIDES = {"1": ImbalanceSide.BUY, "+1": ImbalanceSide.BUY, "-1": ImbalanceSide.SELL, "0": ImbalanceSide.NONE}
_MARKETS = {side.word: side for side in (BUY, SELL)}
_UNNAMED = Scenario().symbol
_YES = spellings("words.truth.yes")
_OF_AN_INDICATOR = ("imbalance", "side", "reference")
_UNKNOWN_SHARES = -1
_INDICATOR_TYPES = ("i", "noii")
# Whole numbers from here up are more likely in ITCH's units than in dollars, and from a tenth of it they may be.
_RAW_PRICE = 10_000
# A paused stock's close may be put off until 17:00.
_LAST_CLOSE = clock(17, 1)
_NIGHT = range(clock(1), _LAST_CLOSE - clock(12))
_USUAL_HOURS = ((clock(12, 45), clock(13, 1)), (clock(15, 45), _LAST_CLOSE))


def indicator_rows(symbol: str, indicators: Sequence[Indicator], prints: Iterable[CrossPrint] = ()) -> list[list[str]]:
    """The header, then a row for each indicator. A print goes on its cross's last row before it."""

    def row(each: Indicator) -> list[str]:
        prices = (getattr(each, name) for name in _PRICES)
        return [
            *(format_time(each.at), symbol, str(each.paired), str(each.imbalance), each.side.value),
            *("" if price is None else format_price(price) for price in prices),
            *(each.cross.value, "" if each.market is None else each.market.word, "yes" if each.early else "no"),
        ]

    printed: dict[int, list[str]] = {}
    for each in prints:
        # A cross's indicators may be stamped just after it.
        places = reversed(range(bisect_left(indicators, each.at + SECOND, key=event_time)))
        if (place := next((place for place in places if indicators[place].cross is each.cross), None)) is not None:
            printed[place] = [format_price(each.price), str(each.shares), format_time(each.at)]
    blank = [""] * len(_PRINT_COLUMNS) if printed else []
    header = [*_COLUMNS, *(_PRINT_COLUMNS if printed else ())]
    return [header, *(row(each) + printed.get(place, blank) for place, each in enumerate(indicators))]


def closing_indicator(row: dict[str, str], at: Time) -> Indicator:
    """One row's cells, by field."""
    if (indicator := _indicator(row | {"cross": "close"}, at, Cells({}))) is None:
        raise InputError(f"side: {quoted(row['side'])} is not buy, sell or none.")
    return indicator


def is_header(cells: list[str], choices: Choices = NO_CHOICES) -> bool:
    """One column may be missing, so that the error can name it. A line of a scenario file is never a header."""
    missing = set(INDICATORS.required) - (found := INDICATORS.fields_in(cells, choices))
    return len(missing) < 1 + ("side" in found or len(found) > 3) and set('={"').isdisjoint("".join(cells))


def survey(table: Table, source: Source) -> FeedSummary:
    return rows.survey_entries(KIND, partial(each_entry, table, source), source)


def read(table: Table, source: Source, symbol: str) -> PublishedDay:
    says_early = "early" in INDICATORS.fields_in(table.header, table.choices)
    prints: dict[str, Prints] = {}
    day = rows.read_entries(partial(each_entry, table, source, prints=prints), symbol, source, says_early=says_early)
    return dataclasses.replace(day, prints=timed_prints(next(iter(prints.values()), {}), day.indicators))


def timed_prints(prints: Prints, indicators: Sequence[Indicator]) -> tuple[CrossPrint, ...]:
    """One symbol's prints in time order. One with no time of its own gets its cross's usual time."""
    usual = {Auction.OPEN: OPEN, Auction.CLOSE: close_of(indicators)}
    timed = (each if at else replace(each, at=usual.get(cross, each.at)) for (cross, at), each in prints.items())
    paired = {each.cross: each.paired for each in indicators} if prints else {}
    sized = (replace(each, shares=paired.get(each.cross, 0)) if each.shares < 0 else each for each in timed)
    return tuple(sorted(sized, key=attrgetter("at")))


def each_entry(
    table: Table, source: Source, wants: rows.Wants, prints: dict[str, Prints] | None = None
) -> Iterator[rows.Entry]:
    """Each row's indicator. Any print on it is added to `prints`, under its dated name."""
    columns = INDICATORS.read(table.header, table.choices)
    numbered = rows.whole_rows(table, source)
    sample = list(islice(numbered, SAMPLE_ROWS))
    for sentence in (*unused_note([columns]), *doubts_about(table.titles, columns)):
        source.warn(sentence)
    reader = Cells(_price_units(columns, sample, source) | columns.units, table.mark)
    if "side" not in columns.places:
        _check_signed(columns, sample, source)
    for number, cells in chain(sample, numbered):
        row = {name: cells[index] for name, index in columns.places.items()}
        is_print = _is_print(row)
        if not is_print and key(row.get("message", "i")) not in _INDICATOR_TYPES:
            source.skip("row", "of another message type than I")
            continue
        if not (is_print or _has_time(row) or key(row.get("side", "")) in _SIDES):
            source.skip("row", "with neither a time nor a side, such as a total or a note")
            for sentence in doubts_about(" ".join(cells), columns):
                source.warn(sentence)
            continue
        with located(f"row {number:,}"):
            ticker = rows.checked_ticker(row.get("symbol", _UNNAMED))
            moment = _moment(row, "print_time" if is_print and not row["time"] else "time", reader, source)
            if not wants(ticker, day := moment.day and rows.checked_ticker(moment.day)):
                continue
            if is_print:
                _note_own_print({} if prints is None else prints, rows.dated(ticker, day), row, moment, reader, source)
                continue
            if not row["imbalance"]:
                _check_not_a_print(columns, cells, row)
            if (indicator := _indicator(row, moment.at, reader)) is None:
                side = row.get("side", "")
                column = "cross" if key(word_in(side)) in _SIDES or is_blank(side) else "side"
                source.skip("row", f"with the unknown {column} {quoted(row[column])}")
                continue
            # Only crosslens writes `early`, and its times are Eastern whenever its scenario closes.
            if not moment.zoned and "early" not in row:
                _check_hours(indicator, source)
            if prints is not None:
                _note_print(prints.setdefault(rows.dated(ticker, day), {}), row, indicator, reader, source)
        _warn_of_defaults(row, indicator, source)
        yield ticker, day, indicator


def _has_time(row: dict[str, str]) -> bool:
    return row["time"][:1].isdigit() or is_error(row["time"]) or looks_like_time(row["time"])


def _is_print(row: dict[str, str]) -> bool:
    """Whether a row has a cross's print and no indicator."""
    if is_blank(row.get("print", "")):
        return False
    is_empty = all(is_blank(text := row.get(name, "")) or not text.strip("0.") for name in _OF_AN_INDICATOR)
    return is_empty or key(row.get("message", "")) == "q"


def _check_not_a_print(columns: Columns, cells: list[str], row: dict[str, str]) -> None:
    """A row with no imbalance may have a print in a column that is not known as one."""
    for place in columns.unused if is_blank(row["paired"]) else ():
        if cells[place].lstrip("$")[:1].isdigit():
            fault = f"it has no indicator. If the column {quoted(columns.name(place))} has the print, say so."
            raise InputError(with_options(fault, column_option(columns.name(place), "print"))).about(place)


def _check_signed(columns: Columns, sample: list[NumberedRow], source: Source) -> None:
    """With no column for the side, an imbalance's sign gives it. The side may be in a column that is not known."""
    if any(_is_negative(cells[columns.places["imbalance"]]) for _, cells in sample):
        return
    for place in columns.unused:
        held = {key(word_in(cells[place])) for _, cells in sample} - {""}
        if not held.isdisjoint(("buy", "sell", "b", "s")) or any(cells[place] == "-1" for _, cells in sample):
            fault = f"its header has no column for side, which may be {quoted(columns.name(place))}. Name one."
            raise InputError(with_options(fault, column_option(columns.name(place), "side"))).about(place)
    source.warn("It has no column for the side, so an imbalance is a buy unless it is negative.")


def _is_negative(text: str) -> bool:
    return len(text) > 1 and (text.startswith(("-", "−", "–", "(")) or text.endswith("-"))


def _price_units(columns: Columns, sample: list[NumberedRow], source: Source) -> dict[str, str]:
    """ITCH's unit for the prices of a dump that left them raw."""
    fields = [field for field in PRICE_FIELDS if field in columns.places and field not in columns.units]
    texts = (cells[columns.places[field]] for _, cells in sample for field in fields)
    whole = [re.fullmatch(r"([0-9]{1,12})(\.0)?", text) for text in texts if text[:1].isdigit()]
    largest = max((int(found[1]) for found in whole if found), default=0) if all(whole) else 0
    doubt = f"prices are whole numbers up to {largest:,}, so they may be in ITCH's units of $0.0001"
    if largest >= _RAW_PRICE and columns.shows("itch"):
        source.warn("Its prices are whole numbers beside ITCH's columns, so they are read in units of $0.0001.")
        return dict.fromkeys(fields, "itch")
    if largest >= _RAW_PRICE:
        fault = with_options(f"its {doubt}. Choose their unit.", "--price-unit itch, cents or dollars")
        raise InputError(fault).about(min(columns.places[field] for field in fields))
    if largest >= _RAW_PRICE // 10:
        source.warn(
            with_options(
                f"Its {doubt}, or in cents. They are read as dollars unless you choose a unit.", "--price-unit"
            )
        )
    return {}


def _check_hours(indicator: Indicator, source: Source) -> None:
    """A time that names no zone is taken as Eastern, which must be likely for its cross."""
    advice = with_options("Choose the time zone, which may be UTC.", "--time-zone UTC, or --time-zone ET")
    if indicator.at > {Auction.CLOSE: _LAST_CLOSE, Auction.OPEN: clock(13)}.get(indicator.cross, DAY):
        raise InputError(
            f"{format_time(indicator.at)} is too late for an indicator of the {indicator.cross}. {advice}"
        ).about("time")
    if indicator.cross is Auction.CLOSE and not any(start <= indicator.at <= end for start, end in _USUAL_HOURS):
        source.warn(
            with_options(
                "Some closing indicators are far from any close. If the times are not Eastern, choose their zone.",
                "--time-zone",
            )
        )


def _warn_of_defaults(row: dict[str, str], indicator: Indicator, source: Source) -> None:
    if indicator.paired and indicator.reference is None:
        source.warn("Some rows have paired shares but no reference price.")
    if row.get("cross") == "":
        source.warn("Some rows name no cross, so they are taken as the open's up to 09:30, and then as the close's.")
    if indicator.market is None and not is_blank(row.get("market", "")):
        source.warn("The market column has words other than buy and sell, which are not used.")
    if any(text.upper().startswith("#N/A") for text in row.values() if text[:1] == "#"):
        source.warn("Some prices are #N/A, and are taken as absent.")


def _note_own_print(
    prints: dict[str, Prints], name: str, row: dict[str, str], moment: Moment, reader: Cells, source: Source
) -> None:
    """A print on a row of its own. If it gives no shares, `timed_prints` finds them."""
    cross = _CROSSES.get(key(word_in(row.get("cross", ""))) or ("open" if moment.at < clock(12) else "close"))
    if cross is None:
        source.skip("row", f"with the unknown cross {quoted(row['cross'])}")
        return
    paired = (not is_blank(row["paired"]) and _shares(row, "paired", reader)) or _UNKNOWN_SHARES
    stand_in = Indicator(moment.at, cross, paired, 0, ImbalanceSide.NONE, None, None, None)
    if not moment.zoned and "early" not in row:
        _check_hours(stand_in, source)
    timed = row if not is_blank(row.get("print_time", "")) else row | {"print_time": row["time"]}
    _note_print(own := prints.setdefault(name, {}), timed, stand_in, reader, source)
    own.pop((cross, None), None)


def _note_print(prints: Prints, row: dict[str, str], indicator: Indicator, reader: Cells, source: Source) -> None:
    """A print may be repeated on every row. Without its shares, it has those paired on the last of them."""
    if (price := _price(row, "print", reader)) is None:
        return
    given = {name for name in _PRINT_COLUMNS if not is_blank(row.get(name, ""))}
    with located("print_time"):
        at = _moment(row, "print_time", reader, source).at if "print_time" in given else None
    shares = _shares(row, "print_shares", reader) if "print_shares" in given else indicator.paired
    earlier = prints.get((indicator.cross, at))
    if earlier and earlier.price != price:
        raise InputError(f"the print is {dollars(price)}, but an earlier row has {dollars(earlier.price)}.").about(
            "print"
        )
    if not earlier or earlier.at <= (at or indicator.at):
        prints[indicator.cross, at] = CrossPrint(at or indicator.at, indicator.cross, price, shares)


def _indicator(row: dict[str, str], at: Time, reader: Cells) -> Indicator | None:
    """None if the side or the cross is an unknown word."""
    is_negative = _is_negative(row["imbalance"])
    paired, imbalance = _shares(row, "paired", reader), _shares(row, "imbalance", reader)
    written = row.get("side", "sell" if is_negative else "buy" if imbalance else "")
    side = _SIGNED_SIDES.get(written.removesuffix(".0")) or _SIDES.get(key(word_in(written)))
    if side is None and is_blank(written):
        if imbalance and not is_negative:
            raise InputError("an imbalance needs its side, buy or sell.").about("side")
        side = ImbalanceSide.SELL if imbalance else ImbalanceSide.NONE if paired else ImbalanceSide.INSUFFICIENT
    cross = _CROSSES.get(key(word_in(row.get("cross", ""))) or ("open" if at < OPEN + SECOND else "close"))
    if side is None or cross is None:
        return None
    if is_negative and imbalance and side is not ImbalanceSide.SELL:
        raise InputError(f"the imbalance is negative, but its side is {side}.").about("imbalance")
    reference, near, far, bid, ask = (_price(row, name, reader) for name in _PRICES)
    market, early = _MARKETS.get(row.get("market", "").lower()), row.get("early", "").lower() in _YES
    return Indicator(at, cross, paired, imbalance, side, reference, near, far, market, early, bid, ask)


def _moment(row: dict[str, str], name: str, reader: Cells, source: Source) -> Moment:
    if (moment := reader.moment(row, name)) is None:
        raise InputError("the time is missing.").about(name)
    # Only crosslens writes `early`, and its clock has 24 hours.
    if moment.at in _NIGHT and "early" not in row and may_be_afternoon(row[name] or row.get("date", "")):
        source.warn("Times from 1:00 to 5:00 with no AM or PM are read as the afternoon, when indicators are sent.")
        return moment._replace(at=moment.at + clock(12))
    return moment


def _shares(row: dict[str, str], name: str, reader: Cells) -> int:
    text = row[name].strip("+-−–()") if name == "imbalance" else row[name]
    try:
        # A spreadsheet's accounting format shows zero as a dash.
        return 0 if row[name] in ("-", "–") else reader.shares(name, text, most=MOST_SHARES)
    except InputError as error:
        raise error.within(name) from None


def _price(row: dict[str, str], name: str, reader: Cells) -> Price | None:
    """Bloomberg writes #N/A for a price that is not published yet."""
    text = row.get(name, "")
    try:
        return None if text[:4].upper() == "#N/A" else reader.price(name, text)
    except InputError as error:
        raise error.within(name) from None
