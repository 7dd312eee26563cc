"""What is remembered between runs. Anything unreadable is simply forgotten."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta, Struct
from PySide6.QtCore import QSettings

MOST_RECENT = 8
_KEY = "preferences"


class RecentFile(Struct, frozen=True):
    path: str
    title: str


class Preferences(Struct):
    theme: str = "dark"
    others_react: bool = True
    welcome: bool = True
    offer_tour: bool = True
    all_charts: bool = False
    geometry: bytes = b""
    layout: list[list[Annotated[int, Meta(ge=0, le=100_000)]]] = msgspec.field(default_factory=list)
    recent_files: list[RecentFile] = msgspec.field(default_factory=list)
    lessons_folder: str = ""
    steps_reached: dict[str, Annotated[int, Meta(ge=1)]] = msgspec.field(default_factory=dict)

    @property
    def lessons_path(self) -> Path | None:
        return Path(self.lessons_folder) if self.lessons_folder else None

    def remember_file(self, path: Path, title: str) -> None:
        name = str(path.absolute())
        others = [each for each in self.recent_files if each.path != name]
        self.recent_files = [RecentFile(name, title), *others][:MOST_RECENT]

    def save(self) -> None:
        """These last only as long as the window."""


class StoredPreferences(Preferences):
    @classmethod
    def load(cls) -> "StoredPreferences":
        with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
            return msgspec.json.decode(str(_settings().value(_KEY, "")), type=cls)
        return cls()

    def save(self) -> None:
        settings = _settings()
        if settings.status() is QSettings.Status.FormatError:
            with suppress(OSError):
                Path(settings.fileName()).unlink()
        settings.clear()
        settings.setValue(_KEY, msgspec.json.encode(self).decode())
        settings.sync()


def settings_folder() -> Path:
    return Path(_settings().fileName()).parent


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "crosslens", "crosslens")
