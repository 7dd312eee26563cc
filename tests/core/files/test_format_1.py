"""Files saved in format 1. Every later release must open them with these results."""

import tomllib
from pathlib import Path

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.lesson import Bookmark
from crosslens.core.exchange.model.times import clock, format_time
from crosslens.core.files.reports.run import run_report
from crosslens.core.files.scenarios.events import EVENT_FIELDS
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.files.scenarios.tables import AUXILIARY, SETTINGS, STEP
from crosslens.core.teaching.lessons.pages import page, problems, with_suggested_orders

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture(params=["format-1.toml", "format-1.json"])
def saved(request):
    return load_scenario(FIXTURES / request.param)


def test_both_encodings_hold_the_same_scenario():
    assert load_scenario(FIXTURES / "format-1.toml") == load_scenario(FIXTURES / "format-1.json")


def test_the_fixtures_use_every_key():
    """A key that a later release adds goes in a new file, format-1-SUBJECT.toml."""
    tables = [tomllib.loads(path.read_text("utf-8")) for path in FIXTURES.glob("format-1*.toml")]
    assert SETTINGS.keys() <= {key for table in tables for key in table}
    assert {key for table in tables for key in table.get("auxiliary", ())} == AUXILIARY.keys()
    assert {key for table in tables for step in table.get("steps", ()) for key in step} == STEP.keys()
    events = [event for table in tables for event in table["events"]]
    for kind, fields in EVENT_FIELDS.items():
        assert {key for event in events if event["do"] == kind for key in event} == fields.keys()


def test_listed_elsewhere():
    assert load_scenario(FIXTURES / "format-1-listed-elsewhere.toml").listed_on == "NYSE Arca"


def test_hindsight():
    scenario = load_scenario(FIXTURES / "format-1-hindsight.toml")
    assert (scenario.real_close, scenario.real_shares) == (100_300, 1200)
    assert [(each.paired, each.imbalance, each.near) for each in scenario.later] == [(1000, 200, 100_300)]


def test_no_print():
    assert format_time(load_scenario(FIXTURES / "format-1-no-print.toml").near_as_close) == "15:59:50"


def test_participants():
    report = run_report(play(load_scenario(FIXTURES / "format-1-participants.toml")))
    assert [(each["id"], each["by"], each["status"], each["filled"]) for each in report["orders"]] == [
        ("a1", "Fund", "filled", 400),
        ("b1", "Dealer", "filled", 400),
        ("b2", "Dealer", "cancelled", 0),
    ]


def test_results(saved):
    report = run_report(play(saved))
    assert [(each["kind"], each["at"], each["price"], each["shares"]) for each in report["crosses"]] == [
        ("open", "09:30:00", "10.06", 300),
        ("halt", "10:10:00", "10.06", 200),
        ("contingency", "13:00:00", "10.0325", 900),
    ]
    assert (report["official_close"]["price"], report["official_close"]["source"]) == (
        "10.0325",
        "consolidated_last_sale",
    )
    assert {each["id"]: each["filled"] for each in report["orders"] if each["filled"]} == {
        "moo": 300,
        "loo": 200,
        "oio": 100,
        "bid": 100,
        "ask": 200,
        "halt-buy": 200,
        "market": 100,
        "moc": 900,
        "loc": 600,
        "io": 300,
    }
    assert [each["id"] for each in report["orders"] if each["status"] == "rejected"] == ["late"]
    assert [each["id"] for each in report["orders"] if each["status"] == "open"] == ["bid", "ask", "reach"]
    closing = [each for each in report["indicators"] if each["cross"] == "close"]
    assert (len(closing), closing[0]["at"], closing[0]["imbalance"]) == (60, "12:45:00", 8000)


def test_lesson_and_bookmarks(saved):
    journal = play(with_suggested_orders(saved))
    assert saved.notes.endswith("\nCafé — “quoted”.")
    assert saved.bookmarks == (Bookmark("The halt", clock(10)),)
    assert problems(journal) == []
    assert page(journal, 0).text == "MOC entry ends at 12:50."
    assert (
        page(journal, 1).answer == "The official close is $10.0325, from the last consolidated sale. The MOC gets 900."
    )
