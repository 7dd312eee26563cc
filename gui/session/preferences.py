"""What is remembered between runs. Anything unreadable is simply forgotten."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import msgspec
from msgspec import Meta, Struct
from PySide6.QtCore import QSettings

MOST_RECENT = 8
_KEY = "preferences"
_CAUGHT_UP = ("steps_reached", "recent_files")
_LOCK_SECONDS = 2

_Json: TypeAlias = dict[str, Any]


class RecentFile(Struct, frozen=True):
    path: str
    title: str


class Preferences(Struct):
    theme: str = "dark"
    others_react: bool = True
    welcome: bool = True
    offer_tour: bool = True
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


class StoredPreferences(Preferences, dict=True):
    """Preferences in the settings file, which every open window shares. Each writes only what it has changed."""

    def __post_init__(self) -> None:
        self._last_saved = _as_json(self)
        self._files_opened: list[RecentFile] = []

    @classmethod
    def load(cls) -> "StoredPreferences":
        return msgspec.convert(_stored(_settings()), cls)

    def remember_file(self, path: Path, title: str) -> None:
        super().remember_file(path, title)
        self._files_opened.append(self.recent_files[0])

    def save(self) -> None:
        """Merge this window's changes into the file. If it cannot be written, they wait for the next save."""
        from filelock import FileLock  # Late, to keep the start quick.

        settings = _settings()
        file = Path(settings.fileName())
        with suppress(OSError), FileLock(file.with_suffix(".saving"), timeout=_LOCK_SECONDS):
            if settings.status() is QSettings.Status.FormatError:
                file.unlink(missing_ok=True)
            stored = _stored(settings)
            self._catch_up(msgspec.convert(stored, Preferences))
            mine = _as_json(self)
            merged = _with_changes(stored, self._last_saved, mine) | {name: mine[name] for name in _CAUGHT_UP}
            settings.clear()
            settings.setValue(_KEY, msgspec.json.encode(merged).decode())
            settings.sync()
            if settings.status() is not QSettings.Status.AccessError:
                self._last_saved, self._files_opened = mine, []

    def _catch_up(self, stored: Preferences) -> None:
        """Take the stored progress and recent files, and add what this window has done since it last saved."""
        before, reached = self._last_saved["steps_reached"], self.steps_reached
        if before.keys() <= reached.keys():  # Otherwise the user has just asked to forget all progress.
            gained = {lesson: step for lesson, step in reached.items() if step != before.get(lesson)}
            reached.clear()
            reached |= stored.steps_reached
            reached |= {lesson: max(step, reached.get(lesson, 0)) for lesson, step in gained.items()}
        for each in self._files_opened:
            stored.remember_file(Path(each.path), each.title)
        self.recent_files = stored.recent_files


def _with_changes(stored: _Json, before: _Json, now: _Json) -> _Json:
    """Apply the difference between `before` and `now` to what is stored, key by key at every depth."""
    merged = {key: value for key, value in stored.items() if key in now or key not in before}
    for key, value in now.items():
        if isinstance(value, dict) and isinstance(before.get(key), dict):
            merged[key] = _with_changes(stored.get(key) or {}, before[key], value)
        elif key not in before or value != before[key]:
            merged[key] = value
    return merged


def _as_json(preferences: Preferences) -> _Json:
    return msgspec.json.decode(msgspec.json.encode(preferences), type=_Json)


def _stored(settings: QSettings) -> _Json:
    """What the file holds now, with any keys that a later release has added. Empty if it cannot be read."""
    settings.sync()
    with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
        stored = msgspec.json.decode(str(settings.value(_KEY, "")), type=_Json)
        msgspec.convert(stored, Preferences)
        return stored
    return {}


def settings_folder() -> Path:
    return Path(_settings().fileName()).parent


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "crosslens", "crosslens")
