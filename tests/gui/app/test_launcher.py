"""The `crosslens` command, in a process of its own."""

import os
import shutil
import subprocess
import sys
import time

import pytest
from PySide6.QtGui import QImage

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.app import preflight

COMMAND = [sys.executable, "-c", "import sys; from crosslens.gui.launcher import main; sys.exit(main())"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can lack a display or Qt's libraries.")


def environment(folder, **more):
    kept = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    return kept | {"XDG_CONFIG_HOME": str(folder), "XDG_DATA_HOME": str(folder)} | more


def crosslens(folder, *words, **more):
    return subprocess.run(
        [*COMMAND, *map(str, words)], env=environment(folder, **more), capture_output=True, text=True, timeout=120
    )


@linux_only
@pytest.mark.parametrize(
    ("more", "advice"), [({}, "there is no display"), ({"QT_QPA_PLATFORM": "nonsense"}, "offscreen")]
)
def test_no_display_is_a_message_and_status_2(tmp_path, more, advice):
    done = crosslens(tmp_path, **more)
    assert (done.returncode, advice in done.stderr, "Traceback" in done.stderr) == (2, True, False)


@linux_only
def test_a_missing_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(preflight, "_can_load", lambda library: "icccm" not in library and "cursor" not in library)
    with pytest.raises(InputError, match=r"apt-get install libxcb-cursor0 libxcb-icccm4\n"):
        preflight.require_display()


def test_an_explicit_platform_is_honoured_and_a_bad_file_is_refused_before_the_window(tmp_path):
    done = crosslens(tmp_path, tmp_path / "absent.toml", QT_QPA_PLATFORM="offscreen")
    assert done.returncode == 2 and "absent.toml" in done.stderr


def test_export_draws_the_whole_window_with_no_display(tmp_path):
    done = crosslens(
        tmp_path,
        "export",
        "nasdaq-faq",
        "--at",
        "3:55 PM",
        "--size",
        "1280x720",
        "--theme",
        "light",
        "-o",
        tmp_path / "x.png",
    )
    assert (done.returncode, done.stderr) == (0, "")
    image = QImage(str(tmp_path / "x.png"))
    assert (image.width(), image.height(), image.pixelColor(2, 300).name()) == (1280, 720, "#e9ecf1")
    assert len({image.pixel(x, y) for x in range(0, 1280, 4) for y in range(0, 720, 4)}) > 200


@pytest.mark.parametrize(("name", "start"), [("x.svg", b"<?xml"), ("x.PDF", b"%PDF")])
def test_export_of_vectors(tmp_path, name, start):
    done = crosslens(tmp_path, "export", "most-shares", "-o", tmp_path / name)
    assert (done.returncode, done.stderr, (tmp_path / name).read_bytes()[: len(start)]) == (0, "", start)


def test_the_commands_that_draw_nothing_and_the_api_load_no_qt(tmp_path):
    script = (
        "import sys; from crosslens.gui.launcher import main; import crosslens.core.api; "
        f"sys.argv[1:] = ['export', 'nasdaq-faq', '-o', {str(tmp_path / 'x.csv')!r}]; "
        "sys.exit(main() or any('PySide' in name for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == 0


@pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="Needs Xvfb and xdotool.")
def test_a_real_window_takes_an_order_and_saves_it(tmp_path):
    file = tmp_path / "close.toml"
    file.write_text('events = [{ at = "15:40", do = "order", side = "sell", type = "MOC", shares = 100 }]')
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24"], stdout=subprocess.PIPE, text=True
    ) as server:
        env = environment(tmp_path, DISPLAY=f":{server.stdout.readline().strip()}")
        app = subprocess.Popen([*COMMAND, file], env=env)

        def xdotool(*words):
            return subprocess.run(
                ["xdotool", *words], env=env, check=True, capture_output=True, text=True, timeout=60
            ).stdout

        try:
            window = xdotool("search", "--sync", "--onlyvisible", "--name", "close.toml").split()[0]
            xdotool("windowfocus", "--sync", window)
            time.sleep(1)
            xdotool("key", "--delay", "150", "t", "7", "k", "Return", "ctrl+s", "ctrl+q")
            assert app.wait(60) == 0
        finally:
            app.kill()
            server.terminate()
    assert "shares = 7000" in file.read_text()
