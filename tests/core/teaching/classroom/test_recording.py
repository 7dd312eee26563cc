"""A round on disk while it is played."""

import shutil

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.model.lesson import Bookmark
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import MINUTE, clock
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.teaching.classroom.recording import Recording, recover_rounds
from crosslens.core.teaching.classroom.round import Round
from support.classroom import DAY
from support.released import FIXTURES

AWKWARD = '"events":[\n\nevents = [\n'


@pytest.mark.parametrize("ending", [".json", ".TOML"])
@pytest.mark.parametrize(
    "day", [Scenario(title="Empty"), replace(DAY, notes=AWKWARD, bookmarks=(Bookmark("A", clock(15)),))]
)
def test_the_file_opens_as_the_round_so_far_after_every_write(tmp_path, ending, day):
    live, path = Round(day), tmp_path / f"round{ending}"
    recording = Recording(live.journal, path, path)
    for ref in "123":
        assert load_scenario(path) == live.scenario
        live.order('Zoë "}', ref, "buy 100 MOC")
        live.advance(live.now + MINUTE)
        recording.keep_up()
    assert load_scenario(path) == live.scenario


def test_a_round_is_recovered_only_once_its_server_has_gone(class_, tmp_path):
    ann = class_.join("Ann")
    class_.start()
    ann.say("order", ref="1", text="buy 100 MOC")
    assert recover_rounds(tmp_path) == []
    class_.folder.close()
    (path,) = recover_rounds(tmp_path)
    assert load_scenario(path) == class_.room.live_round.round.scenario and recover_rounds(tmp_path) == []


def test_a_write_cut_short_at_any_byte_loses_only_its_own_events(tmp_path):
    whole = (FIXTURES / "class-1/round-1.unfinished.json").read_bytes()
    (folder := tmp_path / "class").mkdir()
    for cut in range(whole.index(b"},\n") + 1, len(whole) + 1):
        (folder / "round-1.unfinished.json").write_bytes(whole[:cut])
        (path,) = recover_rounds(tmp_path)
        assert [event.by for event in load_scenario(path).events] == ["Ann", "Bo", "Ann"][
            : whole[:cut].count(b"}", 0, -2 + len(whole))
        ]
        path.unlink()


def test_a_damaged_round_is_left_alone_and_the_others_are_recovered(tmp_path):
    shutil.copytree(FIXTURES / "class-1", tmp_path / "class")
    (damaged := tmp_path / "class/practice.unfinished.json").write_bytes(b"\0" * 9)
    warnings = []
    assert recover_rounds(tmp_path, warnings.append) == [tmp_path / "class/round-1.json"]
    assert len(warnings) == 1 and str(damaged) in warnings[0] and damaged.exists()


def test_a_folder_that_is_not_there_has_nothing_to_recover(tmp_path):
    assert recover_rounds(tmp_path / "none") == []
