"""Files saved by release 1.0 open, and `run` and `whatif` give its figures under its JSON keys."""

import json

import pytest

from support.released import RELEASE, corrected, figures, released, saved_scenario


@pytest.mark.parametrize("name", released())
def test_a_released_file_gives_the_released_figures(name, tmp_path):
    expected = corrected(name)
    now = figures(saved_scenario(name, tmp_path), released()[name]["what_ifs"])
    changed = {part: value for part, value in now.items() if value != expected[part]}
    assert now == expected, f"If a rule was corrected, list this in corrections.json: {json.dumps({name: changed})}"


def test_each_correction_has_a_cause_and_changes_what_it_lists():
    current = {name: each["figures"] for name, each in released().items()}
    for cause, changes in json.loads((RELEASE / "corrections.json").read_text("utf-8")).items():
        assert cause.strip() and changes
        for name, parts in changes.items():
            assert [part for part, value in parts.items() if value == current[name][part]] == [], name
            current[name] |= parts
