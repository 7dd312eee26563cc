"""What Windows needs of the window's side."""

from PySide6.QtCore import Qt

from crosslens.core.cli.main import run_command_line
from crosslens.gui.app import application
from crosslens.gui.widgets.ask import file_name


def test_exporting_a_picture_puts_no_window_on_the_screen(qtbot, monkeypatch, tmp_path):
    hidden = []

    def png_of(window):
        hidden.append(window.testAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen))
        return b""

    monkeypatch.setattr(application, "png_of", png_of)
    words = ["export", "nasdaq-faq", "-o", str(tmp_path / "a.png")]
    assert run_command_line(words, None, application.export_picture) == 0
    assert hidden == [True]


def test_a_suggested_file_name_is_not_a_device():
    names = [file_name(title, ".toml") for title in ("CON", "com1", "Aux: why?")]
    assert names == ["con-1.toml", "com1-1.toml", "aux-why.toml"]
