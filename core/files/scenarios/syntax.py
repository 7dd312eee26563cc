"""From the bytes of a TOML or JSON file to plain tables, with numbers kept exact."""

import io
import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from itertools import islice
from typing import Any

import msgspec
import tomli_w

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.files.limits import LONGEST_WORD, MAX_STEPS, check_json, check_toml
from crosslens.core.files.text import as_utf8

_MOST_VALUES = 100 * MAX_STEPS
_CONTENT = re.compile(rb"\S")
_PLACE = re.compile(r"\((?:byte (\d+)|at line (\d+), column \d+)\)")
# What word processors and web pages put in place of plain characters.
_LOOK_ALIKES = {
    "\u201c\u201d\u201e\u2018\u2019": ' Use straight quotes (") around text.',
    "\u00a0\u202f\u200b": " It has a no-break or invisible space: use a plain one.",
}


def _exact(text: str) -> Decimal:
    with suppress(InvalidOperation):
        if len(text) <= LONGEST_WORD:
            return Decimal(text)
    raise InputError(f"the number {quoted(text)} is far out of range.")


class _Key:
    """Equal only to itself, so that a key given twice is seen twice."""

    def __init__(self, name: str) -> None:
        self.name = name


_PARTS = msgspec.json.Decoder(dict[_Key, msgspec.Raw], dec_hook=lambda kind, name: kind(name))
_ITEMS = msgspec.json.Decoder(list[msgspec.Raw])
_VALUE = msgspec.json.Decoder(float_hook=_exact)


class JsonList:
    """A list whose items are decoded one at a time, so that a million tables are never in memory together."""

    def __init__(self, items: list[msgspec.Raw]) -> None:
        self._items = items

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[object]:
        return map(_json_value, self._items)


def parse(data: bytes, ending: str) -> object:
    data = as_utf8(data)
    if not _CONTENT.search(data):
        raise InputError("it is empty. A scenario needs at least a list of events.")
    try:
        return _parse_json(data) if ending == ".json" else _parse_toml(data)
    except InputError:
        raise
    except (ValueError, msgspec.DecodeError) as error:
        raise InputError(f"it is not valid {ending[1:].upper()}: {_with_its_line(str(error), data)}") from None


def inline_table(table: dict[str, Any]) -> str:
    # tomli-w writes one line for each key, and escapes any line break inside a value.
    return "{ " + ", ".join(tomli_w.dumps(table).rstrip("\n").split("\n")) + " }"


def _parse_toml(data: bytes) -> object:
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    check_toml(data)
    return tomllib.loads(data.decode(), parse_float=_exact)


def _parse_json(data: bytes) -> object:
    check_json(data)
    try:
        parts = _PARTS.decode(data)
    except msgspec.ValidationError:
        return None
    return {
        name: JsonList(_ITEMS.decode(raw))
        if name.strip().lower() == "events" and memoryview(raw)[0] == ord("[")
        else _json_value(raw)
        for name, raw in _without_repeats([(key.name, raw) for key, raw in parts.items()]).items()
    }


def _json_value(raw: msgspec.Raw) -> object:
    data = bytes(raw)
    if len(data) > _MOST_VALUES and data[:1] in b"[{" and data.count(b",") > _MOST_VALUES:
        raise InputError(f"a list or table has over {_MOST_VALUES:,} entries, which only the list of events may.")
    try:
        value = _VALUE.decode(data)
        # msgspec keeps the last of two equal keys in silence. The slower parser is asked only if the count is off.
        if data.count(b'":') != (len(value) if type(value) is dict else 0):
            json.loads(data, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, msgspec.DecodeError) as error:
        raise InputError(f"{quoted(data[:200].decode(errors='replace'))} cannot be read: {error}.") from None
    return value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} is given twice. Remove one.")
        table[key] = value
    return table


def _with_its_line(message: str, data: bytes) -> str:
    """The parser's complaint with the text at fault, which it does not show."""
    if not (place := _PLACE.search(message)):
        return f"{message}."
    if place[1]:
        offset = int(place[1])
        line = data.count(b"\n", 0, offset) + 1
        message = message.replace(place[0], f"(at line {line})")
        text = data[max(offset - 10, 0) : offset + 30]
    else:
        text = next(islice(io.BytesIO(data), int(place[2]) - 1, None), b"")[:2000]
    shown = text.decode(errors="ignore")
    advice = "".join(words for marks, words in _LOOK_ALIKES.items() if any(mark in shown for mark in marks))
    return f"{message}, near {quoted(' '.join(shown.split()))}.{advice}"
