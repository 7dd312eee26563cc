"""The parts of the bundle's recipe that can go wrong while its doctor still passes."""

import importlib
from pathlib import Path

import pytest


@pytest.fixture
def recipe(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / ".ci/bundle")
    return importlib.import_module


def test_each_library_that_goes_in_brings_its_licence(recipe, tmp_path):
    recipe("notices").write(tmp_path / "out", ["msgspec.json", "PySide6.QtCore", "json"], [], also=())
    index = (tmp_path / "out/README.txt").read_text().splitlines()[2:]
    assert [line.split()[0] for line in index] == ["Python", "msgspec", "PySide6_Essentials"]
    assert "Redistribution" in (tmp_path / "out/msgspec/LICENSE").read_text()
    assert importlib.import_module("PySide6").__version__ in (tmp_path / "out/Qt.txt").read_text()


def test_a_library_with_no_licence_stops_the_build(recipe, tmp_path, monkeypatch):
    (record := tmp_path / "bare-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Name: bare\nVersion: 1.0\n")
    (record / "RECORD").write_text("bare-1.0.dist-info/METADATA,,\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(SystemExit, match="bare"):
        recipe("notices").write(tmp_path / "out", [], [], also=["bare"])


def test_unused_parts_of_qt_go_with_the_links_to_them(recipe):
    kept = [("PySide6/Qt/lib/libQt6Gui.so.6", "/x", "BINARY"), ("crosslens/resources/translations.toml", "/x", "DATA")]
    unused = [
        ("PySide6/Qt/lib/libQt6VirtualKeyboard.so.6", "/x", "BINARY"),
        ("libQt6Quick.so.6", "PySide6/Qt/lib/libQt6Quick.so.6", "SYMLINK"),
    ]
    assert recipe("contents").pruned(kept + unused) == [kept]


def framework(name):
    """The entries that PyInstaller makes for one of Qt's frameworks on macOS."""
    folder = f"PySide6/Qt/lib/{name}.framework"
    return [
        (f"{folder}/Versions/A/{name}", "/x", "BINARY"),
        (f"{folder}/Versions/A/Resources/Info.plist", "/x", "DATA"),
        (f"{folder}/Versions/Current", "A", "SYMLINK"),
        (f"{folder}/{name}", f"Versions/Current/{name}", "SYMLINK"),
        (f"{folder}/Resources", "Versions/Current/Resources", "SYMLINK"),
        (name, f"{folder}/Versions/A/{name}", "SYMLINK"),
    ]


def test_an_unused_mac_framework_goes_with_all_of_its_links(recipe):
    entries = [each for name in ("QtGui", "QtQuick", "QtQmlModels", "QtVirtualKeyboard") for each in framework(name)]
    assert recipe("contents").pruned(entries) == [framework("QtGui")]
