"""The window and its dialogs on a small screen, in a real X server."""

import json
import os
import shutil
import subprocess
import sys

import pytest

MEASURE = """
import json, sys
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog
from crosslens.core.files.library import open_scenario
from crosslens.gui.app.application import application
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.app.main_window import MainWindow

app = application()
window = MainWindow(open_scenario("typical-close"), Preferences())
window.welcome.greet()
window.show()
fits = {}

def measure(name, widget):
    QTest.qWait(60)
    least = widget.minimumSizeHint()
    on_screen = widget.screen().availableGeometry().contains(widget.frameGeometry())
    fits[name] = on_screen and least.boundedTo(widget.size()) == least

measure("welcome", window)
least = window.welcome.page.minimumSizeHint()
fits["welcome page"] = least.boundedTo(window.panels.size()) == least
window.welcome.dismiss()
for name in sys.argv[1:]:
    window.commands.actions[name].trigger()
    (dialog,) = [each for each in window.findChildren(QDialog) if each.isVisible()]
    measure(name, dialog)
    dialog.reject()
window.files.open("three-prices")
measure("lesson", window)
window.close()
print(json.dumps(fits))
"""
DIALOGS = (
    "gallery",
    "keys",
    "new",
    "exercise",
    "indicator_form",
    "export",
    "basket",
    "review",
    "solo",
    "host",
    "editor",
)


@pytest.mark.skipif(not shutil.which("Xvfb"), reason="Needs Xvfb.")
@pytest.mark.parametrize(("screen", "scaling"), [("1024x600", "1"), ("1600x900", "2")])
def test_nothing_runs_off_the_screen(tmp_path, screen, scaling):
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{screen}x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            display = {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
            env = os.environ | display | {"QT_SCALE_FACTOR": scaling, "XDG_DATA_HOME": str(tmp_path)}
            done = subprocess.run(
                [sys.executable, "-c", MEASURE, *DIALOGS], env=env, capture_output=True, text=True, timeout=120
            )
        finally:
            server.terminate()
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == dict.fromkeys(("welcome", "welcome page", *DIALOGS, "lesson"), True)
