"""Closing indicators as someone types them, or pastes them from a spreadsheet."""

import csv
import re
from collections.abc import Mapping

from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.times import clock, format_time, parse_time
from crosslens.core.files.feeds import indicator_csv, rows
from crosslens.core.files.tables.choices import zone_named
from crosslens.core.files.tables.headings import INDICATORS

_FIGURES = ("paired", "imbalance", "reference", "near", "far", "bid", "ask")
FIELDS = ("symbol", "time", "side", *_FIGURES)

_LONGEST = 2_000
_MOST_ROWS = 1_000
_MINUS = ("-", "−")
_LABELS = {name: name for name in _FIGURES} | {
    "pair": "paired", "matched": "paired", "imb": "imbalance", "ref": "reference", "offer": "ask", "quote": "bid",
}  # fmt: skip
_SIDES = {"buy": "buy", "b": "buy", "sell": "sell", "s": "sell", "none": "none", "n": "none"}
_FILLERS = frozenset({"at", "to", "of", "x", "et", "time", "side", "symbol", "shares", "price"})
_TIME = re.compile(r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m\b)?", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}[-/]\d{1,2}[-/]\d{1,4}T?")
_WORD_OR_NUMBER = re.compile(r"(?:(?<!\d)[-−])?\$?\.?\d(?:[\d,.]*\d)?(?: ?[km]\b)?|[a-z][a-z\d.]*", re.IGNORECASE)


def rows_in(text: str) -> list[dict[str, str]]:
    """The fields of each indicator. Several lines are one indicator unless each has a time, or they have a header."""
    lines = [line for line in text.splitlines() if line.strip()]
    if len(lines) > _MOST_ROWS:
        raise InputError(f"that is more than {_MOST_ROWS:,} rows. Save them as a file, and open that.")
    header = lines[:1] if len(lines) > 1 and indicator_csv.is_header(_cells(lines[0][:_LONGEST])) else []
    if not header and sum(bool(_TIME.search(line[:_LONGEST])) for line in lines) < 2:
        return [fields_in(text)] if lines else []
    found = []
    for number, line in enumerate(lines[len(header) :], 1):
        with located(f"row {number}"):
            found.append(fields_in("\n".join([*header, line])))
    return found


def fields_of(indicator: Indicator) -> dict[str, str]:
    """The text that `read_typed` reads as this indicator."""
    prices = {name: format_price(price) for name in _FIGURES[2:] if (price := getattr(indicator, name))}
    shares = {name: f"{getattr(indicator, name):,}" for name in _FIGURES[:2]}
    return {"time": format_time(indicator.at), "side": indicator.side.value} | shares | prices


def amended(last: Indicator, changes: Mapping[str, str]) -> dict[str, str]:
    """The fields of `last` with some changed. A whole indicator takes only the time and the side that it leaves out."""
    kept = fields_of(last)
    if changes.keys() >= {"paired", "imbalance", "reference"}:
        kept = {name: kept[name] for name in ("time", "side")}
    if changes.get("imbalance", "").startswith(_MINUS):
        del kept["side"]
    return {**kept, **changes}


def fields_in(text: str) -> dict[str, str]:
    """The text of each field found in a labelled line, in a bare row, or in the last row under a header."""
    lines = [line[:_LONGEST] for line in text.splitlines() if line.strip()]
    if not lines:
        return {}
    if len(lines) > 1 and indicator_csv.is_header(header := _cells(lines[0])):
        cells, columns = _cells(lines[-1]), INDICATORS.read(header, required=False)
        if scaled := [field for field, unit in columns.units.items() if not _is_usual(unit)]:
            raise InputError(f"{quoted(header[columns.places[scaled[0]]])} is not in shares, dollars or Eastern time.")
        return {name: cells[index] for name, index in columns.places.items() if name in FIELDS and index < len(cells)}
    words = _WORD_OR_NUMBER.findall(_TIME.sub(" ", line := _DATE.sub("", " ".join(lines)[:_LONGEST])))
    if any(word.lower() in _LABELS for word in words):
        return _labelled(words) | ({"time": time[0]} if (time := _TIME.search(line)) else {})
    return _in_order(_cells(_DATE.sub("", lines[-1])))


def _is_usual(unit: str) -> bool:
    return unit in ("shares", "dollars") or zone_named(unit) == zone_named("ET")


def read_typed(fields: Mapping[str, str]) -> Indicator:
    """Raises InputError for the first field that is missing or cannot be read."""
    for name in ("time", "paired", "imbalance", "reference"):
        if not fields.get(name):
            raise InputError(f"{name} is missing.")
    with located("time"):
        at = parse_time(_DATE.sub("", fields["time"]).strip())
    if at < clock(4):  # Nobody means 3:55 in the night.
        at += clock(12)
    side = fields.get("side") or ("sell" if fields["imbalance"].startswith(_MINUS) else "")
    return indicator_csv.closing_indicator({**fields, "side": side}, at)


def _cells(line: str) -> list[str]:
    delimiter = next((each for each in "\t;" if each in line), None)
    if delimiter is None and (", " in line or line.count(",") > len(line.split()) + 1):
        delimiter = ","
    if delimiter is None:
        return re.split(r"\s+(?![ap]m\b)", line.strip(), flags=re.IGNORECASE)
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _in_order(cells: list[str]) -> dict[str, str]:
    """The time, the symbol and the side are told by their look, and the figures by their order."""
    found: dict[str, str] = {}
    figures: list[str] = []
    for cell in cells:
        if _TIME.fullmatch(cell):
            found.setdefault("time", cell)
        elif figures and cell.lower() in _SIDES:
            found.setdefault("side", _SIDES[cell.lower()])
        elif figures or not (cell[:1].isalpha() or not cell):
            figures.append(cell)
        elif cell.lower() in ("buy", "sell"):
            found["side"] = cell.lower()
        elif cell:
            found["symbol"] = rows.checked_ticker(cell)
    return found | {name: text for name, text in zip(_FIGURES, figures, strict=False) if text}


def _labelled(words: list[str]) -> dict[str, str]:
    """A label may come before its figure or after it. `buy 45k` is an imbalance, and a quote has two figures."""
    found: dict[str, str] = {}
    label = figure = None
    names_imbalance = any(_LABELS.get(word.lower()) == "imbalance" for word in words)
    for word in words:
        key = word.lower().rstrip(".")
        if not key[0].isalpha():
            if figure:
                break
            figure = word
        elif key in _LABELS:
            label = _LABELS[key]
        elif key in _SIDES and (len(key) > 1 or found or label):
            found["side"], label = _SIDES[key], label if names_imbalance else "imbalance"
        elif key not in _FILLERS:
            if found or label or figure:
                raise InputError(f"{quoted(word)} is not known. The labels are {', '.join(_FIGURES)}.")
            found["symbol"] = rows.checked_ticker(word)
        if label and figure:
            if label in found:
                raise InputError(f"{label} is given twice.")
            found[label], label, figure = figure, "ask" if label == "bid" else None, None
    if figure:
        raise InputError(f"say what {quoted(figure)} is, with a label such as paired or ref.")
    return found
