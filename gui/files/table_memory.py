"""The user's choices for tables, saved by header. Imports no Qt."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.tables.choices import NO_CHOICES, Choices

VERSION = 1

Holds = Literal["orders", "indicators"]


class Setting(Struct, frozen=True):
    """How to read the tables that have this header."""

    header: tuple[str, ...]
    holds: Holds
    choices: Choices = NO_CHOICES


class _Versioned(Struct):
    version: int


class _Saved(_Versioned):
    tables: tuple[Setting, ...]


def setting_for(header: tuple[str, ...], settings: Iterable[Setting]) -> Setting | None:
    return next((each for each in settings if each.header == header), None)


class TableMemory:
    """A file of settings. It is read at each use, as windows share it, and never overwritten unless it was read."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def load(self) -> tuple[Setting, ...]:
        try:
            data = self.path.read_bytes()
            if msgspec.json.decode(data, type=_Versioned).version == VERSION:
                return msgspec.json.decode(data, type=_Saved).tables
            cause = "another version of crosslens saved it"
        except FileNotFoundError:
            return ()
        except OSError as error:
            cause = error.strerror or str(error)
        except (msgspec.MsgspecError, RecursionError, UnicodeError):
            cause = "it is damaged"
        raise InputError(f"{self.path} cannot be used: {cause}. No choices are remembered until it is moved away.")

    def remember(self, setting: Setting) -> None:
        self._save((setting, *self._without(setting.header)))

    def forget(self, header: tuple[str, ...]) -> None:
        self._save(self._without(header))

    def _without(self, header: tuple[str, ...]) -> tuple[Setting, ...]:
        return tuple(each for each in self.load() if each.header != header)

    def _save(self, settings: tuple[Setting, ...]) -> None:
        with suppress(OSError):  # Writing says what is wrong.
            self.path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self.path, msgspec.json.format(msgspec.json.encode(_Saved(VERSION, settings))) + b"\n")
