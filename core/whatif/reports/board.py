"""The board as plain data, as CSV and in words, the same in the window and on the command line."""

from collections.abc import Iterable
from typing import Any

from crosslens.core.exchange.model.prices import DOLLAR, Price, divide_half_up, format_price
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.reports.csv_tables import encode_records
from crosslens.core.files.reports.run import price_text
from crosslens.core.market.forecast import Forecast
from crosslens.core.whatif.board import Row
from crosslens.core.whatif.reports.expected import rough_bp

HEADINGS = ("Symbol", "Side", "Imbalance", "In dollars", "Over paired", "Near, bp", "Forecast close")
FLIP_MARK = "↔"
STARRED = "A forecast with * is for a stock unlike those that it was fitted to."

_NOTHING = "—"
_WITHOUT_CENTS = 1_000 * DOLLAR
_RANGE = ("low", "median", "high")
_CSV_COLUMNS = (
    "symbol", "at", "side", "imbalance", "imbalance_value", "paired", "imbalance_over_paired", "reference", "near",
    "near_gap_bp", "flipped", "forecast_low", "forecast_median", "forecast_high", "warnings",
)  # fmt: skip


def row_report(row: Row, forecast: Forecast | None) -> dict[str, Any]:
    """One line of `crosslens board --json`."""
    each = row.indicator
    assert each is not None
    return {
        "symbol": row.symbol,
        "at": format_time(each.at),
        "paired": each.paired,
        "imbalance": each.imbalance,
        "side": each.side.value,
        "reference": price_text(each.reference),
        "near": price_text(each.near),
        "imbalance_value": None if row.value is None else format_price(row.value),
        "imbalance_over_paired": None if row.over_paired is None else round(row.over_paired, 4),
        "near_gap_bp": None if row.near_gap is None else round(row.near_gap, 2),
        "flipped": row.flipped_from is not None,
        "forecast": forecast and {name: price_text(getattr(forecast, name)) for name in _RANGE},
        "warnings": [*row.warnings, *(forecast.warnings if forecast else ())],
    }


def board_csv(reports: Iterable[dict[str, Any]]) -> bytes:
    def flat(report: dict[str, Any]) -> dict[str, Any]:
        forecast = {f"forecast_{name}": (report["forecast"] or {}).get(name) for name in _RANGE}
        words = {"flipped": "yes" if report["flipped"] else "no", "warnings": " ".join(report["warnings"])}
        return report | forecast | words

    return encode_records(list(map(flat, reports)), _CSV_COLUMNS)


def whole_dollars(value: Price) -> str:
    return f"${divide_half_up(value, DOLLAR):,}"


def row_cells(row: Row, forecast: Forecast | None, flip_mark: str = FLIP_MARK) -> tuple[str, ...]:
    """The text under each of `HEADINGS`."""
    if (each := row.indicator) is None:
        return row.symbol, *[_NOTHING] * (len(HEADINGS) - 1)
    return (
        row.symbol,
        f"{each.side} {flip_mark}" if row.flipped_from else each.side.value,
        f"{each.imbalance:,}",
        _NOTHING if row.value is None else whole_dollars(row.value),
        _NOTHING if row.over_paired is None else f"{row.over_paired:,.0%}",
        _NOTHING if row.near_gap is None else rough_bp(row.near_gap),
        _range_text(forecast) if forecast else _NOTHING,
    )


def _range_text(forecast: Forecast) -> str:
    """Rounded outward: to ticks, or for a high price to dollars."""
    (low, _, high), star = forecast.in_ticks(), "*" * bool(forecast.warnings)
    if high >= _WITHOUT_CENTS:
        return f"{star}{low // DOLLAR:,}–{-(-high // DOLLAR):,}"
    return f"{star}{format_price(low)}–{format_price(high)}"
