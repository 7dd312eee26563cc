"""A review from its two files: a list of fills and market data."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.published import DAY_MARK, PublishedDay
from crosslens.core.files.feeds.every_symbol import EverySymbol, read_market
from crosslens.core.files.feeds.source import Progress
from crosslens.core.files.feeds.summary import some_of
from crosslens.core.files.fills import Fill
from crosslens.core.files.library import Kind, open_source
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.whatif.basket import Lack, Missing
from crosslens.core.whatif.board import LISTING_UNKNOWN
from crosslens.core.whatif.review import Review, Reviewed, SetApart, review_name, sort_fills


def review_of_files(
    fill_list: Path,
    market: Path,
    choices: Choices = NO_CHOICES,
    market_choices: Choices = NO_CHOICES,
    progress: Progress | None = None,
) -> Review:
    """The names come dearest first. The market data is read once."""
    source = open_source(fill_list, choices)
    if source.kind is Kind.MARKET_DATA:
        raise InputError(f"{fill_list}: it is market data, not a list of fills. Are the files the wrong way round?")
    listed = source.fills()
    data = read_market(market, lambda fraction: progress and progress(fraction / 2), market_choices)
    if not listed.symbols and len(data.symbols) > 1:
        raise InputError(f"{fill_list}: it needs a Symbol column, as the market data has {some_of(data.symbols)}.")
    grouped: dict[str, list[Fill]] = defaultdict(list)
    for fill in listed.fills:
        grouped[_name_for(fill, data)].append(fill)
    names: list[Reviewed] = []
    missing: list[Missing] = []
    set_apart: list[SetApart] = []
    for done, (symbol, fills) in enumerate(grouped.items(), 1):
        lack = Lack.NO_DATA
        try:
            day = data.day_meant(symbol)
            inside, apart = sort_fills(day, fills)
            set_apart += apart
            lack = Lack.NOT_SIMULATED if inside else Lack.NOT_IN_CROSS
            names.append(_reviewed(day, inside))
        except InputError as error:
            missing.append(Missing(symbol, lack, str(error)))
        if progress:
            progress((1 + done / len(grouped)) / 2)
    lacking = [name.symbol for name in names if not name.has_print]
    no_print = [f"{market.name} has no print for {some_of(lacking)}, so Close is your fills' price."] if lacking else []
    return Review(
        tuple(sorted(names, key=lambda name: -name.impact_cost.mean)),
        tuple(missing),
        tuple(sorted(set_apart, key=lambda each: each.fill.row)),
        (fill_list.name, market.name),
        (
            *(f"{fill_list.name}: {sentence}" for sentence in listed.warnings),
            *(f"{market.name}: {sentence}" for sentence in data.warnings),
            *no_print,
            *([] if any(each.listed_on for each in data.directory.values()) else [LISTING_UNKNOWN]),
        ),
    )


def _name_for(fill: Fill, data: EverySymbol) -> str:
    """Where the market data has the symbol on several days, the fill's date chooses."""
    symbol = fill.symbol or data.symbols[0]
    dated = f"{symbol}{DAY_MARK}{fill.date}"
    return dated if dated in data.names_meant(symbol) else symbol


def _reviewed(day: PublishedDay, inside: Sequence[Fill]) -> Reviewed:
    if not inside:
        raise InputError(" ".join(["none of its fills were in the cross.", *day.cautions]))
    return review_name(day, inside)
