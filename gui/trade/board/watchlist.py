"""The symbols that the user watches, kept in a file that all windows share. Imports no Qt."""

from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import write_atomically

VERSION = 1


class _Saved(Struct):
    version: int
    symbols: list[str] = msgspec.field(default_factory=list)


class Watchlist:
    """The file is read before each change, and never overwritten unless it could be read."""

    def __init__(self, path: Path) -> None:
        self.path, self.symbols = path, set[str]()

    def load(self) -> None:
        try:
            saved = msgspec.json.decode(self.path.read_bytes(), type=_Saved)
            if saved.version == VERSION:
                self.symbols = set(saved.symbols)
                return
            cause = "another version of crosslens saved it"
        except FileNotFoundError:
            return
        except OSError as error:
            cause = error.strerror or str(error)
        except (msgspec.MsgspecError, RecursionError, UnicodeError):
            cause = "it is damaged"
        raise InputError(f"{self.path} cannot be used: {cause}. The watchlist is not saved until it is moved away.")

    def toggle(self, symbol: str) -> None:
        """Watch a symbol, or stop. If that cannot be saved, it holds for this window and InputError says why."""
        is_wanted = symbol not in self.symbols
        try:
            self.load()
        finally:
            self.symbols = self.symbols | {symbol} if is_wanted else self.symbols - {symbol}
        with suppress(OSError):  # Writing says what is wrong.
            self.path.parent.mkdir(parents=True, exist_ok=True)
        saved = _Saved(VERSION, sorted(self.symbols))
        write_atomically(self.path, msgspec.json.format(msgspec.json.encode(saved)) + b"\n")
