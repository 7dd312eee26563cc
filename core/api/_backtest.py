"""Showing a strategy real indicators, and clearing its orders against the real closes."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crosslens.core.api import _arguments as checked
from crosslens.core.api._arguments import FileName, ReadAs
from crosslens.core.api._sources import warn
from crosslens.core.api._strategy import Strategy, check_strategy, event_from, moment_of, own_order
from crosslens.core.exchange.engine import Exchange
from crosslens.core.exchange.journal.journal import OrderState
from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.orders import CLOSING_TYPES, Order, Status
from crosslens.core.exchange.model.published import NASDAQ, PublishedDay, close_of
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.reports.run import price_text

if TYPE_CHECKING:
    from crosslens.core.files.feeds.every_symbol import EverySymbol
    from crosslens.core.whatif.basket import Name

_SENDER = "strategy"


def backtest(
    market: FileName, strategy: Strategy, *, symbols: str | Iterable[str] | None = None, read_as: ReadAs = None
) -> dict[str, Any]:
    """Call `strategy` with each real closing indicator of each symbol, and estimate what its orders would have done.

    It answers as in `play`, with on-close orders only. A Moment never includes the strategy's own shares.
    """
    from crosslens.core.files.feeds.every_symbol import read_market
    from crosslens.core.whatif.basket import Basket, Lack, Missing, Name
    from crosslens.core.whatif.real_close import clear_against, first_closing_time
    from crosslens.core.whatif.reports.basket import missing_report, total_report

    check_strategy(strategy)
    wanted = None if symbols is None else checked.texts("symbols", symbols)
    path = Path(checked.file_name("market", market))
    data = read_market(path, None, checked.table_choices("read_as", read_as))
    for sentence in data.warnings:
        warn(f"{path}: {sentence}")
    names, reports, missing = [], [], []
    for symbol in _chosen(data, wanted):
        try:
            first_closing_time(day := data.day_meant(symbol))
        except InputError as error:
            missing.append(Missing(symbol, Lack.NO_DATA, str(error)))
            continue
        sent = _orders_sent(day, strategy)
        try:
            expected = clear_against(day, [each.order for each in sent if each.status is Status.OPEN])
        except InputError as error:
            missing.append(Missing(symbol, Lack.NOT_SIMULATED, str(error)))
            continue
        names.append(Name(symbol, day, expected))
        reports.append(_name_report(names[-1], sent))
    ranges = total_report(Basket(0, tuple(names), ()))
    total = {
        "orders": sum(len(each["orders"]) for each in reports),
        "filled": sum(each["filled"] for each in reports),
        "cost_vs_arrival": ranges["cost_vs_arrival"]["mean"],
        "expected": {key: ranges[key] for key in ("cost", "cost_vs_arrival", "range")},
    }
    return {"names": reports, **missing_report(missing), "total": total}


def _chosen(data: "EverySymbol", wanted: Sequence[str] | None) -> list[str]:
    """Unless it is named, a stock that is listed elsewhere is left out. A bare ticker stands for all its days."""
    if wanted is None:
        return [symbol for symbol in data.symbols if data.entry(symbol).listed_on in (None, NASDAQ)]
    typed = (each.strip().upper() for each in wanted)
    return list(dict.fromkeys(name for each in typed for name in data.names_meant(each) or [each]))


def _orders_sent(day: PublishedDay, strategy: Strategy) -> list[OrderState]:
    """An exchange with no other orders rules on each order and cancel, by the day's rules and real references."""
    from crosslens.core.market.fitting.real_day import bookless_day

    close = close_of(day.indicators)
    indicators = [each for each in day.indicators if each.cross is Auction.CLOSE and each.at < close]
    exchange: Exchange | None = None
    states: list[OrderState] = []
    for indicator in indicators:
        quote, orders = (indicator.bid, indicator.ask), tuple(map(own_order, states))
        answer = strategy(moment_of(day.symbol, close, indicator, quote, orders))
        with located(f"the strategy, for {day.symbol} at {format_time(indicator.at)}"):
            for text in [] if answer is None else checked.texts("its answer", answer):
                exchange = exchange or Exchange(bookless_day(day, indicators[-1].at).settings, every_indicator=False)
                states = _send(exchange, text, indicator, [each.order.id for each in states])
    return states


def _send(exchange: Exchange, text: str, indicator: Indicator, sent: list[str]) -> list[OrderState]:
    """Send one answer, and return how all the strategy's orders then stand."""
    event = event_from(text, indicator, (indicator.bid, indicator.ask), _SENDER, f"my{len(sent) + 1}", sent)
    if isinstance(event, Order) and event.type not in CLOSING_TYPES:
        raise InputError(f"{quoted(text)} cannot be backtested, as the data has no book. Use MOC, LOC or IO.")
    if invalid := exchange.apply(event).invalid:
        raise InputError(invalid.text)
    journal, ids = exchange.journal, [*sent, event.id] if isinstance(event, Order) else sent
    events = (journal.find_order(each) for each in ids)
    return [journal.order_state(each, indicator.at) for each in events if each is not None]


def _name_report(name: "Name", sent: Sequence[OrderState]) -> dict[str, Any]:
    from crosslens.core.whatif.reports.whatif import expected_entry

    entry = expected_entry(name.expected)
    expected, fills = entry["expected"], iter(name.expected.draws.fills.mean(axis=1).tolist())
    orders = [
        {
            "id": each.order.id,
            "at": format_time(each.order.at),
            "side": each.order.side.word,
            "type": each.order.type.value,
            "shares": each.order.shares,
            "limit": price_text(each.order.price),
            "status": "accepted" if each.status is Status.OPEN else each.status.word,
            "filled": round(next(fills)) if each.status is Status.OPEN else 0,
            "reason": each.text,
            "rule": each.rule,
        }
        for each in sent
    ]
    return {
        "symbol": name.symbol,
        "orders": orders,
        **{key: expected[key]["mean"] for key in ("filled", "close_without", "close_with", "cost_vs_arrival")},
        **entry,
        "warnings": list(dict.fromkeys([*name.day.cautions, *name.expected.warnings])),
    }
