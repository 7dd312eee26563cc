"""The recovery log and the pin that release 1.1 left on disk open whole."""

import json
import shutil
import zipfile
from pathlib import Path

import msgspec

from crosslens.core import api
from crosslens.gui.session.edit_log import recover
from crosslens.gui.trade.lab.pins import Pins
from support.released_calls import FILES, RELEASE


def test_its_recovery_log_gives_the_scenario_that_it_would_have_saved(tmp_path):
    with zipfile.ZipFile(FILES) as archive:
        saved = api.load(archive.extract("saved-recovered.toml", tmp_path))
    recovered = recover(RELEASE / "recovery.edits")
    assert (recovered.path, recovered.digest) == (Path("/lessons/café.toml"), "0123456789abcdef")
    assert recovered.scenario.title == "Edited, and not saved"
    assert api.run(recovered.scenario) == api.run(saved)


def test_its_pin_keeps_every_figure(tmp_path):
    shutil.copy(RELEASE / "pin.json", tmp_path)
    pins = Pins(tmp_path)
    assert pins.load() == []
    read = json.loads(msgspec.json.encode(pins.by_name["pin.json"]))
    assert read.items() >= json.loads((RELEASE / "pin.json").read_text("utf-8")).items()
