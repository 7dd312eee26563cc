"""A what-if says what its figures rest on."""

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import open_scenario
from crosslens.core.market.fitting.screen import from_screen, typed_day
from crosslens.core.whatif.expected import Estimate
from crosslens.core.whatif.must_fill import DEFAULT
from crosslens.core.whatif.reports.expected import rough_cost
from crosslens.core.whatif.reports.whatif import cost_range, mean_and_range, range_in_ticks
from crosslens.gui.session.edit_log import EditLog, recover


def typed(**given):
    figures = {"paired": 450_000, "imbalance": 45_000, "side": ImbalanceSide.BUY, "reference": 570_200}
    prices = dict.fromkeys(("near", "far", "bid", "ask")) | given
    indicator = Indicator(at=clock(15, 55), cross=Auction.CLOSE, early=False, **figures, **prices)
    return from_screen(typed_day("ABC", [indicator])).scenario


def finished(user, name):
    user.choose(name)
    page = getattr(user.window.lab.pages, name)
    user.wait_for(lambda: page.result is not None and not page.running)
    return page


def test_a_range_of_one_value_is_not_shown_as_a_range():
    assert mean_and_range(Estimate(-20_000, 0, 0), rough_cost) == ("−$2", "usually $0")
    assert mean_and_range(Estimate(0, 0, 0), rough_cost) == ("$0", "")
    assert cost_range(Estimate(0, 0, 0)) == "$0"
    assert range_in_ticks(Estimate(571_400, 570_790, 572_110)) == (570_700, 572_200)


@pytest.mark.parametrize(
    ("given", "assumed"),
    [
        ({"near": 574_000}, ["Reference", "Far"]),
        ({"far": 576_000, "bid": 570_100, "ask": 570_200}, ["Near"]),
        ({"near": 574_000, "far": 576_000, "bid": 570_100, "ask": 570_200}, []),
    ],
)
def test_the_strip_marks_what_was_assumed_and_what_is_simulated(start, given, assumed):
    user = start(typed(**given))
    assert [tile.name for tile in user.shown_tiles if "assumed" in tile.note] == assumed
    assert user.shown_tiles[0].note == "published"
    user.go_to("15:55:04")
    assert user.shown_tiles[0].note == "simulated"


def test_the_near_prices_name_the_orders_that_they_are_for(start):
    user = start()
    panel = user.sees.what_if
    user.enter("buy 1,500 MOC")
    assert "my1" not in panel.now_heading.text()
    user.enter("sell 500 MOC")
    assert user.figures()["Filled"] == "2,000"
    assert "for sell 500 MOC alone" in panel.now_heading.text() and "2 orders" in panel.close_heading.text()


@pytest.mark.parametrize("name", ["nasdaq-faq", "typical-close"])
def test_a_sweep_says_when_every_point_is_rejected(start, name):
    user = start(name)
    user.go_to("15:59")
    user.preview("buy 1,000 MOC")
    page = finished(user, "sweeps")
    assert user.window.previewer.preview.result.outcomes[0].on_entry in page.findings.text()
    assert page.result.warnings == [page.findings.text()]


def test_the_lab_says_which_pages_know_the_real_close(start):
    user = start(replace(open_scenario("typical-close"), real_close=487_700))
    user.go_to("15:56")
    assert "$48.77" in finished(user, "uncertainty").findings.text()
    user.preview("buy 10k LOC 49")
    assert "With hindsight" in finished(user, "split").assumptions.text()


def test_a_suggested_split_that_mostly_misses_says_how_much(start):
    user = start(typed(near=574_000))
    user.session.assumptions.set_charge(DEFAULT)
    user.preview("buy 200k LOC 58")
    page = finished(user, "split")
    unfilled = page.suggestion.split.unfilled
    assert unfilled > 0.5 and f"{unfilled:.0%}" in page.findings.text()


def test_the_real_history_and_close_survive_the_editor_and_the_recovery_log(start, tmp_path):
    before = replace(typed(near=574_000), real_close=570_900)
    user, log = start(before), EditLog(tmp_path / "x.edits")
    user.choose("editor")
    editor = user.dialog
    row = next(number for number, event in enumerate(before.events) if hasattr(event, "shares"))
    editor.events.set_cell(row, 5, "777")
    editor.review()
    draft = user.session.document.draft
    user.click(editor.ok)
    for edited in (draft, user.session.scenario):
        assert (edited.events[row].shares, edited.history, edited.real_close) == (777, before.history, 570_900)
    for each in (before, user.session.scenario, replace(before, history=(), real_close=None), before):
        log.append(each, None)
        assert recover(log.path)[0] == each
