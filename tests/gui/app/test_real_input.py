"""Real keys and clicks on a real X server, which finds crashes that the offscreen platform cannot."""

import ast
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from crosslens.core.files.library import open_scenario
from crosslens.core.files.scenarios.file import encode_scenario

ROOT = Path(__file__).parents[3]
WIDTH, HEIGHT, MOVES = 1280, 720, 160
MOVES_BY_KEY = [
    *("x", "w", "o", "m", "b", "a", "f", "d", "F5", "space", "End", "Home", "Next", "Next", "Prior", "Right"),
    *("BackSpace", "Escape", "Escape Escape", "Tab", "ctrl+0", "ctrl+1", "ctrl+2", "ctrl+3", "ctrl+z", "ctrl+shift+z"),
    *("Escape t 3 0 0 Return", "Escape t 7 Return ctrl+s", "ctrl+o", "ctrl+shift+g", "alt+h w", "alt+h t"),
]
# Leaving the welcome page while the picture was behind another tab once ended the process.
FIRST_MOVES = ["x", "alt+h w", "Escape", "alt+h w", "shift+Tab", "Tab", "d", "Escape", "ctrl+2", "F5", "Escape"]


@pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="Needs Xvfb and xdotool.")
def test_a_seeded_walk_leaves_the_figures_and_the_file_right(tmp_path):
    file, rng = tmp_path / "walk.toml", random.Random(int(os.environ.get("CROSSLENS_WALK_SEED", "1")))
    file.write_bytes(encode_scenario(open_scenario("nasdaq-faq"), ".toml"))
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
    with subprocess.Popen(screen, stdout=subprocess.PIPE, text=True) as server:
        env = os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        env |= {"XDG_DATA_HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)}
        command, pipe = [sys.executable, "-m", "support.watched_window", file], subprocess.PIPE
        app = subprocess.Popen(command, env=env, cwd=ROOT / "tests", stdin=pipe, stdout=pipe, stderr=pipe, text=True)

        def xdotool(*words):
            subprocess.run(["xdotool", *map(str, words)], env=env, check=True, timeout=60)

        try:
            assert app.stdout.readline() == "ready\n"
            # With no window manager, the keys go to the window under the pointer.
            xdotool("mousemove", WIDTH // 2, HEIGHT // 2, "sleep", 0.5)
            for move in [*FIRST_MOVES, *rng.choices([*MOVES_BY_KEY, *[""] * 8], k=MOVES)]:
                if move:
                    xdotool("key", "--delay", 40, *move.split())
                else:
                    xdotool("mousemove", rng.randrange(WIDTH - 20), rng.randrange(30, HEIGHT - 50), "click", 1)
            report, errors = app.communicate(timeout=90)
        finally:
            app.kill()
            server.terminate()
    assert app.returncode == 0, errors
    figures_checked, files_checked, *visited = report.split()
    assert int(figures_checked) and int(files_checked) and {"WELCOME", "DEMO", "TEACH", "PRESENTER"} <= set(visited)


def test_no_exception_can_escape_into_qt_from_an_event_handler():
    handler = re.compile(r"\w+Event|event|eventFilter|focusNextPrevChild|data|headerData|setData|(row|column)Count")
    methods = [
        (f"{path.name}: {node.name}", [ast.unparse(each) for each in node.decorator_list])
        for path in ROOT.glob("gui/**/*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.FunctionDef) and handler.fullmatch(node.name)
    ]
    assert methods and [name for name, decorators in methods if "guarded" not in decorators] == []
