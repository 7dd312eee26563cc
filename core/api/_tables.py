"""Results as pandas tables. pandas is optional, and is imported only here, when a table is asked for."""

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from crosslens.core.api import _arguments as checked
from crosslens.core.exchange.model.errors import InputError, quoted, suggestion

if TYPE_CHECKING:
    import pandas

# The rows that a result is mostly about. One with none of these, such as a what-if, is a single row.
_MAIN_PARTS = ("points", "names", "imbalances", "indicators")
# These stay text even where they look like a price, or are all absent.
_TEXT = frozenset({"symbol", "id", "by", "rule", "rules", "variation", "market", "decided_by", "reason", "text"})
_PRICE = re.compile(r"-?\d+\.\d{2,}")


def table(result: Mapping[str, Any] | list[Any], part: str | None = None) -> "pandas.DataFrame":
    """Turn a result, or the rows under its key `part`, into a DataFrame.

    Prices and dollars become floats, times become Timedeltas from midnight, and nested keys are joined with `_`.
    """
    rows = [dict(_flattened(row)) for row in _rows(result, checked.optional_text("part", part))]
    try:
        import pandas
    except ImportError:
        raise ImportError("table() needs pandas. Install it, or the pandas extra: pip install pandas") from None
    frame = pandas.DataFrame(rows)
    for name in frame.columns:
        values = [row.get(name) for row in rows]
        given, words = [value for value in values if value is not None], name.split("_")
        if words[-1] == "at":
            frame[name] = pandas.to_timedelta(values).as_unit("ns")
        elif name not in _TEXT and words[-1] not in _TEXT and all(map(_is_price, given)):
            frame[name] = [float("nan" if value is None else value) for value in values]
    return frame


def _is_price(value: object) -> bool:
    return isinstance(value, str) and _PRICE.fullmatch(value) is not None


def _rows(result: object, part: str | None) -> list[Mapping[str, Any]]:
    if isinstance(result, Mapping):
        part = part or next((name for name in _MAIN_PARTS if name in result), None)
        if part is not None and part not in result:
            raise InputError(f"part: the result has no {quoted(part)}. {suggestion(part, map(str, result))}")
        result = result if part is None else result[part]
    elif part is not None and isinstance(result, list):
        raise InputError("part: a list has no parts. Leave it out.")
    rows = [result] if isinstance(result, Mapping) else result
    if not isinstance(rows, list):
        raise checked.wrong_type(part or "result", "a result of the API, or a list of rows", rows)
    for row in rows:
        if not isinstance(row, Mapping):
            raise checked.wrong_type(part or "result", "rows that are dicts", row)
    return rows


def _flattened(row: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Lists of rows are left out, as each is a table of its own."""
    for key, value in row.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}_")
        elif not (isinstance(value, list) and value and isinstance(value[0], Mapping)):
            yield f"{prefix}{key}", value
