"""Scenario files: TOML for people, JSON for large books."""

import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

import msgspec
import tomli_w

from crosslens.core.formats.files import reading, write_atomically
from crosslens.core.formats.scenario_tables import read_scenario, write_scenario
from crosslens.core.model.errors import InputError
from crosslens.core.model.scenario import Scenario

SIZE_LIMITS = {".toml": 20_000_000, ".json": 200_000_000}


def load_scenario(path: Path, rules: str | None = None) -> Scenario:
    with reading(path):
        return decode_scenario(path.read_bytes(), _ending(path), path.stem, rules)


def decode_scenario(data: bytes, ending: str, default_title: str = "", rules: str | None = None) -> Scenario:
    try:
        if ending == ".json":
            table = msgspec.json.Decoder(float_hook=Decimal).decode(data)
        else:
            table = tomllib.loads(data.decode("utf-8-sig"), parse_float=Decimal)
    except (ValueError, msgspec.DecodeError) as error:
        raise InputError(f"it is not valid {ending[1:].upper()}: {error}") from None
    return read_scenario(table, default_title, rules)


def save_scenario(scenario: Scenario, path: Path) -> None:
    with reading(path):
        data = encode_scenario(scenario, _ending(path))
    write_atomically(path, data)


def encode_scenario(scenario: Scenario, ending: str) -> bytes:
    """One event to a line, so that the file reads and compares well."""
    table = write_scenario(scenario)
    events = table.pop("events")
    if ending == ".json":
        lines = b",\n".join(map(msgspec.json.encode, events))
        data = msgspec.json.encode(table)[:-1] + b',"events":[\n' + lines + b"\n]}\n"
    else:
        sections: dict[str, Any] = {key: table.pop(key) for key in ("auxiliary", "steps", "bookmarks") if key in table}
        rows = "".join(f"  {_inline(event)},\n" for event in events)
        after = "\n" + tomli_w.dumps(sections) if sections else ""
        data = f"{tomli_w.dumps(table)}events = [\n{rows}]\n{after}".encode()
    if len(data) > SIZE_LIMITS[ending]:
        advice = " Save it as .json." if ending == ".toml" else ""
        raise InputError(f"not saved: it would pass the limit of {SIZE_LIMITS[ending] // 10**6} MB.{advice}")
    return data


def _inline(table: dict[str, Any]) -> str:
    # tomli-w writes one line for each key, and escapes any line break inside a value.
    return "{ " + ", ".join(tomli_w.dumps(table).rstrip("\n").split("\n")) + " }"


def _ending(path: Path) -> str:
    if path.suffix.lower() not in SIZE_LIMITS:
        raise InputError("a scenario file's name must end in .toml or .json.")
    return path.suffix.lower()
