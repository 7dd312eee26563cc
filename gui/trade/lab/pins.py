"""Pinned results, kept between runs. Each has a file of its own, so that two windows never overwrite each other's."""

import time
import uuid
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import short_time
from crosslens.core.files.disk import reading, write_atomically
from crosslens.core.whatif.assessment import Assessment
from crosslens.core.whatif.reports.whatif import assessment_row, exact_figures, expected_figures, remainder_words

_FORMAT = 1


class Figures(Struct, frozen=True):
    """A result in words: each expected figure with its range, and each figure of the exact replay."""

    expected: dict[str, tuple[str, str]]
    exact: dict[str, str]

    @classmethod
    def of(cls, result: Assessment) -> "Figures":
        return cls(expected_figures(result.expected, result.charge) if result.expected else {}, exact_figures(result))


class _Header(Struct, frozen=True):
    format: int


class Pin(_Header, frozen=True):
    """A result as it was shown, with its `row` for the CSV. It needs neither its scenario nor the engine."""

    title: str
    subtitle: str
    figures: Figures
    notes: str
    row: dict[str, Any]

    @classmethod
    def of(cls, scenario: Scenario, result: Assessment) -> "Pin":
        orders = [outcome.order for outcome in result.exact.outcomes]
        where = f"{scenario.symbol}, rules {scenario.rules}"
        return cls(
            _FORMAT,
            " + ".join(order.type for order in orders),
            "\n".join([*map(str, orders), f"at {short_time(orders[0].at)}, {where}", scenario.title[:60]]).strip(),
            Figures.of(result),
            " ".join([remainder_words([result.leading], result.charge), *result.warnings]).strip(),
            {"scenario": where} | assessment_row(result),
        )


class Pins:
    """The pins by name, oldest first. With no `folder` they last only as long as the window."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self.by_name: dict[str, Pin] = {}

    def load(self) -> list[str]:
        """Read the kept pins, and return why any could not be. Those files are left as they are."""
        problems = []
        for path in sorted(self._folder.glob("*.json")) if self._folder else ():
            try:
                self.by_name[path.name] = _read(path)
            except InputError as error:
                problems.append(str(error))
        return problems

    def add(self, pin: Pin) -> None:
        """Raises InputError if the pin cannot be kept on disk. It then lasts as long as the window."""
        name = f"{time.time_ns():020}-{uuid.uuid4().hex[:8]}.json"
        self.by_name[name] = pin
        if self._folder:
            try:
                self._folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(f"{self._folder}: {error.strerror}.") from None
            write_atomically(self._folder / name, msgspec.json.format(msgspec.json.encode(pin)) + b"\n")

    def remove(self, name: str) -> None:
        try:
            if self._folder and (self._folder / name).exists():
                (self._folder / name).unlink()
        except OSError as error:
            raise InputError(f"the pin cannot be removed from {self._folder}: {error.strerror}.") from None
        self.by_name.pop(name, None)


def _read(path: Path) -> Pin:
    with reading(path):
        data = path.read_bytes()
        try:
            if (number := msgspec.json.decode(data, type=_Header).format) > _FORMAT:
                raise InputError(f"it has format {number}. Upgrade crosslens to see it.")
            return msgspec.json.decode(data, type=Pin)
        except (msgspec.MsgspecError, RecursionError, UnicodeError):
            raise InputError("it is damaged. Delete it.") from None
