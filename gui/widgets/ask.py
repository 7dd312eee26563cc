"""The few questions that have to be answered before anything else can happen."""

import re
from enum import Enum, auto
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

_Button = QMessageBox.StandardButton
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


class Choice(Enum):
    SAVE = auto()
    DISCARD = auto()
    CANCEL = auto()


class Conflict(Enum):
    """What to do about a file that has changed on disk. The values are the buttons' words."""

    SAVE_AS = "Save &As…"
    RELOAD = "&Reload"
    OVERWRITE = "&Overwrite"


def file_name(title: str, ending: str) -> str:
    """Suggest a name that any system takes."""
    stem = re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "scenario"
    return (f"{stem}-1" if _WINDOWS_DEVICE.fullmatch(stem) else stem) + ending


def path_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, "", kinds)
    return Path(name) if name else None


def paths_to_open(parent: QWidget, title: str) -> list[Path]:
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, title)[0]]


def folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title)
    return Path(name) if name else None


def path_to_save(parent: QWidget, title: str, suggestion: str, kinds: str) -> Path | None:
    """A name typed with no ending gets that of the suggestion, before the dialog asks about overwriting."""
    dialog = QFileDialog(parent, title, suggestion, kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(suggestion).suffix)
    dialog.selectNameFilter(next((kind for kind in kinds.split(";;") if Path(suggestion).suffix in kind), kinds))
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kind.rpartition("*")[2].rstrip(")")))
    chosen = dialog.selectedFiles()[0] if dialog.exec() else ""
    dialog.deleteLater()
    return Path(chosen) if chosen else None


def about_unsaved(parent: QWidget, title: str) -> Choice:
    pressed = _question(parent, f"Save your changes to “{title[:80]}”?", _Button.Save, _Button.Discard, _Button.Cancel)
    return {_Button.Save: Choice.SAVE, _Button.Discard: Choice.DISCARD}.get(pressed, Choice.CANCEL)


def about_recovery(parent: QWidget, title: str) -> Choice:
    """SAVE means restore. CANCEL keeps the edits, to be offered again."""
    text = f"crosslens stopped with unsaved changes to “{title[:80]}”. Restore them?"
    pressed = _question(parent, text, _Button.Yes, _Button.Discard, _Button.Cancel)
    return {_Button.Yes: Choice.SAVE, _Button.Discard: Choice.DISCARD}.get(pressed, Choice.CANCEL)


def about_changed_file(parent: QWidget, name: str) -> Conflict | None:
    box = _box(
        parent,
        f"“{name}” may have changed on disk since this window read it.\n\n"
        "Save As keeps both versions. Reload drops your changes here. Overwrite drops those on disk.",
    )
    choices = [(box.addButton(each.value, QMessageBox.ButtonRole.ActionRole), each) for each in Conflict]
    box.addButton(_Button.Cancel)
    box.setDefaultButton(choices[0][0])
    box.exec()
    box.deleteLater()
    return next((each for button, each in choices if button is box.clickedButton()), None)


def may_write_again(parent: QWidget, name: str) -> bool:
    return to_confirm(parent, f"“{name}” has been moved or deleted. Write it again?")


def may_lose_layout(parent: QWidget, name: str) -> bool:
    text = f"The layout and any comments of “{name}” cannot be kept. Save without them? Save As leaves it as it is."
    return _question(parent, text, _Button.Cancel, _Button.Save) is _Button.Save


def may_drop_edits(parent: QWidget) -> bool:
    return (
        _question(parent, "Close the editor and drop what you changed in it?", _Button.Cancel, _Button.Discard)
        is _Button.Discard
    )


def may_drop_round(parent: QWidget) -> bool:
    return to_confirm(parent, "Leave this round? It will not be scored or kept.")


def to_confirm(parent: QWidget, question: str) -> bool:
    return _question(parent, question, _Button.No, _Button.Yes) is _Button.Yes


def may_replace_homework(parent: QWidget, place: Path) -> bool:
    text = f"“{place}” already holds homework. Move that into a subfolder, and write the new homework?"
    return _question(parent, text, _Button.Cancel, _Button.Yes) is _Button.Yes


def _box(parent: QWidget, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("crosslens")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def _question(parent: QWidget, text: str, default: _Button, *others: _Button) -> _Button:
    box = _box(parent, text)
    for each in (default, *others):
        box.addButton(each)
    box.setDefaultButton(default)
    pressed = _Button(box.exec())
    box.deleteLater()
    return pressed
