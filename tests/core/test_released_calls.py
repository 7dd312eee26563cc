"""The files, commands and API calls of release 1.1 give its exact figures, and its keys for the rest."""

import json

import pytest

from support.released_calls import ESTIMATED, EXACT, RELEASE, ask, promised

ANSWERS = json.loads((RELEASE / "answers.json").read_text("utf-8"))
CORRECTIONS = json.loads((RELEASE / "corrections.json").read_text("utf-8"))


def corrected(call):
    exact = dict(ANSWERS[call]["exact"])
    for changes in CORRECTIONS.values():
        exact |= changes.get(call, {})
    return exact


@pytest.mark.parametrize("call", ANSWERS)
def test_a_released_call_gives_the_released_answer(call, tmp_path):
    now = promised(call, ask(call, tmp_path))
    exact, types = corrected(call), ANSWERS[call]["types"]
    assert exact.keys() - now["exact"].keys() == set(), "A released key may never be removed."
    changed = {key: now["exact"][key] for key in exact if now["exact"][key] != exact[key]}
    assert not changed, f"If a rule was corrected, list this in corrections.json: {json.dumps({call: changed})}"
    # Where the release gave only nulls or an empty list, just the key is known.
    assert {key: now["types"].get(key) for key in types if types[key]} == {k: v for k, v in types.items() if v}
    assert [key for key in types if not any(each.startswith(key) for each in now["types"])] == []


def test_every_call_is_on_record_and_each_correction_changes_what_it_lists():
    assert sorted(ANSWERS) == sorted(EXACT + ESTIMATED)
    current = {call: dict(answer["exact"]) for call, answer in ANSWERS.items()}
    for cause, changes in CORRECTIONS.items():
        assert cause.strip() and changes
        for call, values in changes.items():
            assert [key for key, value in values.items() if value == current[call][key]] == [], call
            current[call] |= values
