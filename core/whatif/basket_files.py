"""A basket from its two files: an order list and market data."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.published import PublishedDay, close_of
from crosslens.core.exchange.model.times import SECOND, USUAL_CLOSE, Time, short_time
from crosslens.core.files.feeds.every_symbol import EverySymbol, read_every_symbol
from crosslens.core.files.feeds.source import Progress
from crosslens.core.files.library import Kind, open_source
from crosslens.core.files.order_lists import OrderList
from crosslens.core.files.order_lists.rows import GUESSES, Row
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.whatif.basket import Basket, Lack, Missing, price_basket
from crosslens.core.whatif.sizing import sized_from

_READING = 0.5  # Of the progress bar.


def basket_of_files(
    order_list: Path,
    market: Path,
    at: Time,
    progress: Progress | None = None,
    choices: Choices = NO_CHOICES,
    market_choices: Choices = NO_CHOICES,
    *,
    hindsight: bool = True,
) -> Basket:
    """Orders go in at `at`, or at their own time if that is later. The market data is read once."""
    source = open_source(order_list, choices)
    if source.kind is Kind.MARKET_DATA:
        raise InputError(f"{order_list}: it is market data, not an order list. Are the two files the wrong way round?")
    listed = source.order_list()
    if not listed.symbols:
        raise InputError(f"{order_list}: a basket needs a Symbol column, to find each name's data.")

    def report(fraction: float) -> None:
        if progress:
            progress(fraction)

    data = read_every_symbol(market, lambda fraction: report(_READING * fraction), market_choices)
    listed = listed.on_day_closing(_close_in(listed.symbols, data))
    orders = {symbol: _orders_of(listed, symbol, at, data) for symbol in listed.symbols}
    basket = price_basket(
        orders, data.day_meant, at, lambda fraction: report(_READING + (1 - _READING) * fraction), hindsight=hindsight
    )
    warnings = [*_list_warnings(listed, at), *(f"{market.name}: {sentence}" for sentence in data.warnings)]
    if data.lacks_quotes:
        warnings.append(f"{market.name}: its quotes are not used, so a what-if on one name can differ.")
    return replace(basket, warnings=tuple(warnings))


def _close_in(symbols: list[str], data: EverySymbol) -> Time:
    """By the first name that has data. A basket is for one day."""
    for symbol in symbols:
        with suppress(InputError):
            return close_of(data.day_meant(symbol).indicators)
    return USUAL_CLOSE


def _orders_of(listed: OrderList, symbol: str, at: Time, data: EverySymbol) -> list[Order] | Missing:
    rows = tuple(row for row in listed.rows if row.symbol == symbol or (len(listed.symbols) == 1 and not row.symbol))
    if any(row.unsized for row in rows):
        try:
            day = data.day_meant(symbol)
        except InputError as error:
            return Missing(symbol, Lack.NO_DATA, str(error))
        rows = tuple(_in_shares(row, day, at) for row in rows)
    try:
        orders = OrderList(rows).orders(mine=True)
    except InputError as error:
        return Missing(symbol, Lack.BAD_ORDER, str(error))
    timed = zip(rows, orders, strict=True)
    return [structs.replace(order, at=max(order.at, at) if row.timed else at) for row, order in timed]


def _in_shares(row: Row, day: PublishedDay, at: Time) -> Row:
    """Size a row in dollars or percent as the ticket would at `at`."""
    if row.unsized is None:
        return row
    known = (each for each in reversed(day.indicators) if each.cross is Auction.CLOSE and each.at < at + SECOND)
    try:
        return structs.replace(row, order=sized_from(*row.unsized, next(known, None), (None, None), at).order)
    except InputError as error:
        return structs.replace(row, problem=str(error))


def _list_warnings(listed: OrderList, at: Time) -> list[str]:
    noted = {note for row in listed.rows for note in row.notes}
    found = [*listed.notes, *(note for note in GUESSES if note in noted)]
    if len(listed.symbols) > 1:
        found += [f"Row {row.number} is left out: {row.problem}" for row in listed.rows if not row.symbol]
    if early := sum(bool(row.timed and row.order and row.order.at < at) for row in listed.rows):
        found.append(f"Entered at {short_time(at)}, though timed earlier: {counted(early, 'order')}.")
    return found
