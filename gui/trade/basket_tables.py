"""Pricing a basket or reviewing fills, with the choices for their tables. The worker runs it, so it has no Qt."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import Time
from crosslens.core.files.library import Kind, open_source
from crosslens.core.files.tables.choices import NO_CHOICES
from crosslens.core.whatif.basket import Basket
from crosslens.core.whatif.basket_files import basket_of_files
from crosslens.core.whatif.review import Review
from crosslens.core.whatif.review_files import review_of_files
from crosslens.gui.files.table_memory import Setting
from crosslens.gui.files.table_reading import Reading, first_reading


def basket_or_preview(
    orders: Path, market: Path, at: Time, saved: Sequence[Setting], hindsight: bool, progress: Callable[[float], None]
) -> Basket | Reading:
    """The basket, or else the table that the user must first explain."""
    if open_source(orders).kind is Kind.MARKET_DATA:
        return basket_of_files(orders, market, at, progress)  # Says that the files are the wrong way round.
    listed, data = first_reading(orders, saved, "orders"), first_reading(market, saved, "indicators")
    if listed.outline and not (
        listed.orders and listed.orders.symbols and any(row.order or row.unsized for row in listed.orders.rows)
    ):
        needs = () if listed.refusal or "symbol" in listed.outline.fields else ("A basket needs a Symbol column.",)
        return replace(listed, warnings=needs)
    if data.refusal:
        return data
    try:
        basket = basket_of_files(
            orders,
            market,
            at,
            progress,
            choices=listed.setting.choices,
            market_choices=data.setting.choices,
            hindsight=hindsight,
        )
    except InputError as error:
        if data.outline is None or not str(error).startswith(f"{market}: "):
            raise
        return replace(data, refusal=str(error).removeprefix(f"{market}: "))
    marks = (
        f"{path.name} is read with the choices remembered for its header: see Columns."
        for path, each in ((orders, listed), (market, data))
        if each.recalled
    )
    return replace(basket, warnings=(*marks, *basket.warnings))


def review_as_remembered(
    fills: Path, market: Path, saved: Sequence[Setting], progress: Callable[[float], None]
) -> Review:
    """The market data is read as it would be if it were opened."""
    is_swapped = open_source(fills).kind is Kind.MARKET_DATA
    choices = NO_CHOICES if is_swapped else first_reading(market, saved, "indicators").setting.choices
    return review_of_files(fills, market, market_choices=choices, progress=progress)
