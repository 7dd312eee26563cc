"""`crosslens host`, and the bot and the limits in docs/reference/protocol.md."""

import json
import re
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.teaching.classroom import limits
from support.classroom import PATIENCE, host_command
from support.command_line import crosslens

PAGE = (Path(__file__).parents[3] / "docs/reference/protocol.md").read_text("utf-8")


def test_the_clock_waits_for_the_seats_and_the_round_is_saved_before_the_results(tmp_path):
    path = tmp_path / "round.toml"
    with host_command("nasdaq-faq", "--game", "free", "--speed", 2000, "--start-with", 2, "-o", path) as served:
        ann = served.join("Ann")
        assert ann.until("state").items() >= {"clock": "15:49:30", "running": False}.items()
        assert ann.order("1", "buy 100 MOC")["status"] == "open"
        served.join("Bo")
        result = ann.until("result")
        saved = play(load_scenario(path))
        assert (result["close"], result["score"], result["orders"][0]["filled"]) == ("10.10", None, 100)
        assert saved.fills(saved.events_of("Ann")[0]) == [(101_000, 100)]
        output, errors = served.process.communicate(timeout=PATIENCE)
        assert (served.process.returncode, errors, json.loads(output)["close"]) == (0, b"", "10.10")


def test_the_default_game_has_roles_and_a_score(tmp_path):
    with host_command("typical-close", "--speed", 2000, "--bots", 2, "-o", tmp_path / "round.json") as served:
        ann = served.join("Ann")
        assert ann.seat["role"] == ann.seat["card"]["role"] is not None
        assert ann.until("result")["score"] == 0


@pytest.mark.parametrize("end", ["kill", "terminate"])
def test_a_host_that_is_stopped_leaves_the_round_so_far(tmp_path, end):
    with host_command("nasdaq-faq", "--game", "free", "-o", path := tmp_path / "round.toml") as served:
        served.join("Ann").order("1", "buy 100 MOC")
        getattr(served.process, end)()
        served.process.wait(PATIENCE)
    assert len(play(load_scenario(path)).events_of("Ann")) == 1


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--speed", 0),
        ("--speed", "nan"),
        ("--start-with", 251),
        ("--bots", -1),
        ("--port", 70_000),
        ("--game", "chess"),
        ("-o", "round.txt"),
        ("-o", "missing/round.json"),
    ],
)
def test_a_bad_option_is_named_before_anything_listens(capsys, tmp_path, monkeypatch, option, value):
    monkeypatch.chdir(tmp_path)
    status, output, errors = crosslens(capsys, "host", "nasdaq-faq", "-o", "round.json", option, value)
    assert (status, output, list(tmp_path.iterdir())) == (2, "", []) and (option in errors or str(value) in errors)


def test_the_example_bot_trades_in_the_close(tmp_path):
    (bot := tmp_path / "bot.py").write_text(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1])
    with host_command(
        "typical-close", "--game", "free", "--speed", 150, "-o", path := tmp_path / "round.json"
    ) as served:
        run = subprocess.run(
            [sys.executable, bot, served.url, served.code], capture_output=True, text=True, timeout=PATIENCE
        )
    saved = play(load_scenario(path))
    (fill,) = saved.fills(saved.events_of("Offsetter")[0])
    assert run.stdout.splitlines()[-1] == f"Filled 1000 at a close of {fill[0] / 10_000:.2f}" and not run.stderr


def test_the_page_states_each_limit():
    stated = re.findall(r"\d[\d,]*\d|\d", PAGE.split("## Limits")[1].split("\n## ")[0])
    figures = {name: f"{value:,.0f}" for name, value in vars(limits).items() if type(value) in (int, float)}
    assert figures and not {name for name, figure in figures.items() if figure not in stated}


def test_roles_on_a_day_with_no_price_are_refused_before_anything_listens(capsys, tmp_path):
    (day := tmp_path / "day.toml").write_text('events = [{ at = "15:50", do = "halt" }]')
    status, output, errors = crosslens(capsys, "host", day, "-o", tmp_path / "round.json")
    assert (status, output) == (2, "") and errors.count("\n") == 1


@pytest.mark.skipif(sys.platform != "linux", reason="it changes another process's limits")
@pytest.mark.parametrize("ending", ["json", "toml"])
def test_a_full_disk_is_told_at_once_fails_the_command_and_leaves_a_round_that_opens(tmp_path, ending):
    import resource

    with host_command("nasdaq-faq", "--game", "free", "-o", path := tmp_path / f"round.{ending}") as served:
        (ann := served.join("Ann")).order("1", "buy 100 MOC")
        resource.prlimit(served.process.pid, resource.RLIMIT_FSIZE, (path.stat().st_size + 20,) * 2)
        assert ann.order("2", "buy 200 MOC")["status"] == "open"
        assert b"not being saved" in served.process.stderr.readline()
        served.process.terminate()
        assert served.process.wait(PATIENCE) == 2
    assert len(play(load_scenario(path)).events_of("Ann")) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on open files")
@pytest.mark.parametrize(("most", "students"), [(256, 60), (1_024, 250)])
def test_a_room_can_join_when_the_shell_allows_256_open_files(tmp_path, most, students):
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (256, {most}))"
    with host_command("nasdaq-faq", "--game", "free", "-o", tmp_path / "round.json", first=limit) as served:
        for number in range(students):
            for _ in range(6 * (number < 60)):  # As a browser does, it keeps each connection that it may.
                connection = served.enter_context(closing(HTTPConnection("127.0.0.1", served.port, timeout=PATIENCE)))
                connection.request("GET", "/icon.svg")
                assert connection.getresponse().read()
            assert served.join(f"Student {number}").seat["name"] == f"Student {number}"
