import json
import os
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox

from crosslens.core.doctor.examination import Check, Status, attempt
from crosslens.gui import launcher
from crosslens.gui.app import checklist, trials
from crosslens.gui.app.checklist import CHECKS

BY_NAME = {check.name: check for check in CHECKS}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux takes these from the environment.")


@linux_only
def test_a_machine_with_no_display_fonts_or_data_folder_fails_just_those(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    kept = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "QT_QPA" not in name}
    broken = {"XDG_DATA_HOME": str(tmp_path / "file"), "FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    script = "import sys; from crosslens.gui.launcher import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", script, "doctor", "--json"], env=kept | broken, capture_output=True, timeout=600
    )
    report = json.loads(done.stdout)
    assert (done.returncode, report["ok"], [each["name"] for each in report["checks"]]) == (2, False, list(BY_NAME))
    assert {each["name"] for each in report["checks"] if each["status"] == "failed"} == {
        "window",
        "fonts",
        "data_folder",
    }


@pytest.mark.parametrize("name", ["window", "fonts"])
def test_the_checks_that_draw_pass_here(name, qapp, tmp_path):
    finding = attempt(BY_NAME[name], tmp_path)
    assert finding.status is Status.OK, finding.detail


def test_a_character_that_no_font_has_fails(qapp, tmp_path, monkeypatch):
    monkeypatch.setattr(trials, "_CHARACTERS", "A\u0378")  # Unicode leaves the second unassigned.
    assert attempt(BY_NAME["fonts"], tmp_path).status is Status.FAILED


def test_a_worker_that_dies_fails(qapp, tmp_path, monkeypatch):
    monkeypatch.setattr(trials, "replay", sys.exit)
    assert attempt(BY_NAME["worker"], tmp_path).status is Status.FAILED


def test_the_help_menu_runs_the_checks_and_copies_the_report(start, qtbot, monkeypatch):
    monkeypatch.setattr(checklist, "CHECKS", [Check("one", "One", str), Check("two", "Two", int, "Mend it.")])
    user = start()
    user.choose("doctor")
    dialog = user.dialog
    qtbot.waitUntil(dialog.copy_button.isEnabled, timeout=60_000)
    assert [status.property("role") for status, _ in dialog.rows.values()] == ["good", "bad"]
    user.click(dialog.copy_button)
    assert "Mend it." in QApplication.clipboard().text()


def test_closing_the_window_stops_the_checks(start, monkeypatch):
    monkeypatch.setattr(checklist, "CHECKS", [Check("one", "One", str)])
    monkeypatch.setattr("crosslens.gui.app.doctor_dialog.examine", lambda checks, stop: [] if stop.wait(60) else checks)
    user = start()
    user.choose("doctor")
    dialog = user.dialog
    user.window.close()
    assert not dialog._thread.is_alive()


def test_with_no_console_a_refusal_is_shown_in_a_box(qapp, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(QMessageBox, "exec", lambda box: shown.append(box.text()))
    with monkeypatch.context() as windowed:
        windowed.setattr(sys, "stdout", None)
        windowed.setattr(sys, "stderr", None)
        windowed.setattr(sys, "argv", ["crosslens", "list", "--json"])
        assert (launcher.main(), shown) == (0, [])
        windowed.setattr(sys, "stdout", None)
        windowed.setattr(sys, "argv", ["crosslens", str(tmp_path / "absent.toml")])
        assert launcher.main() == 2
    assert len(shown) == 1 and "absent.toml" in shown[0]
