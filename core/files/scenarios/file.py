"""Scenario files: TOML for people, JSON for large books."""

import codecs
from pathlib import Path
from typing import Any

import msgspec
import tomli_w
from msgspec.structs import replace

from crosslens.core.exchange.engine import collector_paused
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.disk import name_as_title, reading, size_of, write_atomically
from crosslens.core.files.limits import SIZE_LIMITS, check_size
from crosslens.core.files.scenarios.events import write_event
from crosslens.core.files.scenarios.syntax import inline_table, parse
from crosslens.core.files.scenarios.tables import read_scenario, write_scenario
from crosslens.core.files.text import decode_text

__all__ = [
    "SIZE_LIMITS",
    "decode_scenario",
    "encode_scenario",
    "ending_of",
    "load_scenario",
    "reencode_scenario",
    "save_scenario",
]

_NO_EVENTS = "events = [\n]\n"


def load_scenario(path: Path, rules: str | None = None) -> Scenario:
    with reading(path):
        check_size(size_of(path), ending_of(path))
        return decode_scenario(path.read_bytes(), ending_of(path), name_as_title(path), rules)


def decode_scenario(data: bytes, ending: str, default_title: str = "", rules: str | None = None) -> Scenario:
    check_size(len(data), ending)
    with collector_paused():
        return read_scenario(parse(data, ending), default_title, rules)


def save_scenario(scenario: Scenario, path: Path) -> None:
    with located(f"{path}: not saved"):
        data = encode_scenario(scenario, ending_of(path))
    write_atomically(path, data)


def encode_scenario(scenario: Scenario, ending: str) -> bytes:
    """Refuses what could not be opened again."""
    try:
        with collector_paused():
            data = _encode(write_scenario(scenario), ending)
    except UnicodeEncodeError as error:
        raise InputError(f"a text holds half a character ({error.object[error.start]!a}). Remove it.") from None
    check_size(len(data), ending)
    return data


def reencode_scenario(scenario: Scenario, path: Path, old: bytes, read_as: Scenario | None = None) -> bytes | None:
    """The bytes for `path`, with the comments and layout of the `old` ones. None if those cannot be kept.

    `read_as` is the scenario that the old bytes hold, if that is known. It saves reading a large file again.
    """
    ending = ending_of(path)
    fresh = encode_scenario(scenario, ending)
    if ending == ".json":
        is_our_layout = old.partition(b"\n")[0].endswith(b',"events":[') and old.endswith(b"\n]}\n")
        return fresh if is_our_layout else None
    try:
        as_written = decode_text(old)
    except InputError:
        return None
    text = as_written.replace("\r\n", "\n").replace("\r", "\n")
    with collector_paused():
        result = _amend_toml(text, scenario, fresh.decode(), name_as_title(path), read_as)
    if result is None:
        return None
    if result == text:
        return old
    mark = codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b""
    data = mark + (result.replace("\n", "\r\n") if "\r\n" in as_written else result).encode()
    check_size(len(data), ending)
    return data


def _amend_toml(text: str, scenario: Scenario, fresh: str, title: str, read_as: Scenario | None) -> str | None:
    """Events that are still just as crosslens wrote them are set aside, and written afresh."""
    from crosslens.core.files.scenarios.amending import amended  # tomlkit is slow to import.

    if read_as is None or not read_as.events:
        return amended(text, scenario, title)
    start = fresh.index("\nevents = [\n") + 1
    rows = fresh[start : fresh.index("\n]\n", start) + 3]
    known = dict(zip(map(id, scenario.events), rows.split("\n")[1:-2], strict=True))
    old_lines = (known.get(id(event)) or f"  {inline_table(write_event(event))}," for event in read_as.events)
    old_rows = "\n".join(("events = [", *old_lines, "]\n"))
    rest = text.replace(old_rows, _NO_EVENTS)
    if rest == text or rest.count(_NO_EVENTS) != 1:
        return amended(text, scenario, title)
    if rest.encode() == encode_scenario(replace(read_as, events=()), ".toml"):
        return fresh
    result = amended(rest, replace(scenario, events=()), title)
    return result.replace(_NO_EVENTS, rows) if result and result.count(_NO_EVENTS) == 1 else None


def _encode(table: dict[str, Any], ending: str) -> bytes:
    """One event to a line, so that the file reads and compares well."""
    events = table.pop("events")
    if ending == ".json":
        lines = b",\n".join(map(msgspec.json.encode, events))
        return msgspec.json.encode(table)[:-1] + b',"events":[\n' + lines + b"\n]}\n"
    sections: dict[str, Any] = {
        key: table.pop(key) for key in ("auxiliary", "steps", "bookmarks", "references") if key in table
    }
    history = "".join(_rows(key, table.pop(key)) for key in ("history", "later") if key in table)
    after = "\n" + tomli_w.dumps(sections) if sections else ""
    return f"{tomli_w.dumps(table)}{history}{_rows('events', events)}{after}".encode()


def _rows(key: str, tables: list[dict[str, Any]]) -> str:
    rows = "".join(f"  {inline_table(table)},\n" for table in tables)
    return f"{key} = [\n{rows}]\n"


def ending_of(path: Path) -> str:
    if path.suffix.lower() not in SIZE_LIMITS:
        raise InputError("a scenario file's name must end in .toml or .json.")
    return path.suffix.lower()
