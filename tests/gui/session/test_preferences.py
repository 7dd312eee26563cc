"""Several windows share one settings file, and none undoes what another has saved."""

import json
import shutil
from pathlib import Path

import msgspec
import pytest
from PySide6.QtCore import QSettings

from crosslens.gui.session.preferences import MOST_RECENT, RecentFile, StoredPreferences, settings_folder
from support.released_calls import RELEASE

load = StoredPreferences.load


@pytest.fixture
def two_windows():
    earlier = load()
    earlier.steps_reached["begun"] = 2
    earlier.remember_file(Path("old.toml"), "old")
    earlier.save()
    return load(), load()


def test_closing_a_second_window_keeps_what_the_first_saved(start, tmp_path):
    first, second = start(preferences=load()), start(preferences=load())
    first.window.preferences.lessons_folder = str(tmp_path)
    first.window.preferences.steps_reached["most-shares"] = 3
    first.window.close()
    second.press("Ctrl+L")
    second.window.close()
    assert (load().lessons_path, load().steps_reached, load().theme) == (tmp_path, {"most-shares": 3}, "light")


def test_a_change_is_written_once(two_windows):
    first, second = two_windows
    first.lessons_folder = "first"
    first.save()
    second.lessons_folder = "second"
    second.save()
    first.save()
    assert load().lessons_folder == "second"


def test_each_lesson_keeps_its_furthest_step(two_windows):
    first, second = two_windows
    first.steps_reached |= {"begun": 5, "one": 1}
    second.steps_reached |= {"begun": 3, "other": 4}
    first.save()
    second.save()
    assert load().steps_reached == second.steps_reached == {"begun": 5, "one": 1, "other": 4}


def test_forgotten_progress_stays_forgotten(two_windows):
    first, second = two_windows
    second.steps_reached["other"] = 4
    second.save()
    first.steps_reached.clear()
    first.save()
    second.steps_reached["since"] = 1
    second.save()
    assert load().steps_reached == {"since": 1}


def test_recent_files_come_from_both_windows(two_windows):
    first, second = two_windows
    for window, name in ((first, "a"), (first, "b"), (second, "c"), (second, "a")):
        window.remember_file(Path(f"{name}.toml"), name)
    for window in (first, second, first):
        window.save()
    assert [each.title for each in load().recent_files] == ["a", "c", "b", "old"]
    for number in range(MOST_RECENT):
        first.remember_file(Path(f"{number}.toml"), "new")
    first.save()
    assert [each.title for each in load().recent_files] == ["new"] * MOST_RECENT


def test_fields_that_a_later_release_adds_are_merged_and_kept():
    class Later(StoredPreferences):
        sizes: dict[str, int] = msgspec.field(default_factory=dict)

    first, second, today = Later.load(), Later.load(), load()
    first.sizes["teach"], second.sizes["trade"], today.theme = 1, 2, "light"
    for window in (first, second, today):
        window.save()
    assert (Later.load().sizes, Later.load().theme) == ({"teach": 1, "trade": 2}, "light")


def test_released_settings_load_and_survive_a_save():
    settings_folder().mkdir(parents=True, exist_ok=True)
    file = shutil.copy(RELEASE / "settings.ini", settings_folder() / "crosslens.ini")
    released = json.loads(QSettings(str(file), QSettings.Format.IniFormat).value("preferences"))
    load().save()
    found = load()
    assert (found.theme, found.welcome, found.others_react) == ("light", False, False)
    assert (found.lessons_folder, found.steps_reached) == ("/lessons/café", {"why-the-close": 5, "most-shares": 3})
    assert found.recent_files == [RecentFile("/lessons/café/día 1.toml", "Día 1, “quoted”")]
    assert found.geometry
    assert json.loads(QSettings(str(file), QSettings.Format.IniFormat).value("preferences")).items() >= released.items()
