"""The estimate that leads the What If panel, and the market's answer to submitted orders."""

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.prices import dollars, format_price
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.library import open_scenario
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.market.simulation.reacted import is_reaction, with_reaction, without_reaction
from crosslens.core.whatif.estimator import expect
from crosslens.core.whatif.must_fill import Charge, cost_with_remainder
from crosslens.core.whatif.reports.expected import rough_bp, rough_cost
from crosslens.gui.panels.figures import Lead
from crosslens.gui.session import cost
from crosslens.gui.session.edit_log import recover
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.session.recovery import Recovery
from support.user import cells


@pytest.fixture
def user(start):
    user = start("typical-close", size=(1280, 720))
    user.go_to("15:52")
    return user


def reaction(user):
    user.wait_for(lambda: not user.session.replaying)
    return [event for event in user.session.scenario.events if is_reaction(event)]


def test_the_estimate_leads_and_the_replay_is_one_click_away(user):
    user.fill_ticket("buy 200k MOC")
    shown, expected = user.headline(), expect(user.session.scenario, user.window.previewer.preview.orders)
    assert user.window.previewer.preview.expected.cost == expected.cost
    assert shown[Lead.COST] == (rough_cost(expected.cost.mean), " to ".join(map(rough_cost, expected.cost[1:])))
    assert shown[Lead.MOVE][0] == f"{rough_bp(expected.impact_bp.mean)} bp"
    assert Lead.FILL_RISK not in shown
    assert not any(figure.isVisible() for figure in user.sees.what_if.figures.values())
    user.click(user.sees.what_if.nobody_reacts)
    assert all(figure.isVisible() for figure in user.sees.what_if.figures.values())


def test_an_order_that_may_not_fill_shows_its_risk_and_fits_the_panel(user):
    width = user.sees.what_if.width()
    user.fill_ticket(f"buy 9,000,000 LOC {format_price(user.session.frame.view.quote[1])}")
    assert {Lead.FILL_RISK, Lead.COST} <= user.headline().keys() and not user.sees.what_if.remark.isVisible()
    user.click(user.sees.what_if.must_fill.box)
    assert {Lead.FILL_RISK, Lead.COST_OF_ALL, Lead.COST_OF_FILLED} <= user.headline().keys()
    assert Lead.COST not in user.headline()
    assert user.sees.what_if.remark.isVisible()
    assert user.sees.what_if.warnings.isVisible()
    assert user.sees.what_if.width() <= width
    user.session.assumptions.set_charge(Charge(basis_points=0))
    free = rough_cost(cost_with_remainder(user.window.previewer.preview.expected, Charge(basis_points=0)).mean)
    assert user.headline()[Lead.COST_OF_ALL][0] == free


def test_a_real_day_is_set_against_its_real_close(start):
    user = start(replace(open_scenario("typical-close"), real_close=487_700))
    user.go_to("15:52")
    user.fill_ticket("buy 200k MOC")
    assert user.headline()[Lead.CLOSE_WITHOUT][0] == "$48.77"


def test_the_replay_leads_where_the_day_cannot_be_simulated(user):
    user.choose("halt")
    user.go_to("15:52:30")
    user.fill_ticket("buy 200k MOC")
    assert user.headline() == {}
    assert user.sees.what_if.why_no_estimate.isVisible()
    assert user.sees.what_if.figures["Filled"].isVisible()


def test_a_submitted_order_keeps_its_estimate_until_the_cross_shows_what_happened(user):
    without = play(user.session.scenario).record.official_close.price
    user.fill_ticket("buy 200k MOC")
    promised, unanswered = user.headline(), user.figures()
    user.click(user.sees.ticket.submit)
    assert (user.headline(), user.figures()) == (promised, unanswered)
    user.press("End")
    shown = user.headline()
    assert shown[Lead.CLOSE_WITH] == (user.tiles["Official close"], "")
    assert shown[Lead.CLOSE_WITH][0] != unanswered["Close with"]
    assert shown[Lead.CLOSE_WITHOUT] == (dollars(without), "")


@pytest.mark.parametrize("inline_seconds", [60, -1])
def test_the_reaction_is_in_the_orders_undo_step_and_is_recovered(user, monkeypatch, tmp_path, inline_seconds):
    monkeypatch.setattr(cost, "INLINE_SECONDS", inline_seconds)
    document, before = user.session.document, user.session.scenario
    recovery = Recovery(document, tmp_path)
    user.enter("buy 200k MOC")
    assert reaction(user)
    answered = user.session.scenario
    assert answered == with_reaction(without_reaction(answered))
    assert (document.history.count(), document.unsaved) == (1, True)
    user.wait_for(lambda: any(recover(log)[0] == answered for log in tmp_path.glob("*.edits")))
    user.choose("undo")
    assert (user.session.scenario is before, document.unsaved) == (True, False)
    user.choose("redo")
    assert user.session.scenario is answered
    recovery.close()


def test_an_order_undone_before_its_reaction_gets_one_when_redone(user, monkeypatch):
    monkeypatch.setattr(cost, "INLINE_SECONDS", -1)
    user.fill_ticket("buy 200k MOC")
    user.sees.ticket.submit.click()
    user.session.document.history.undo()
    assert not reaction(user)
    user.choose("redo")
    assert reaction(user)


def test_the_reaction_and_the_estimate_follow_each_change(user):
    user.go_to("15:48")
    user.enter("buy 200k MOC")
    first, blotter, previewer = reaction(user), user.sees.my_orders, user.window.previewer
    blotter.requested.emit(Modify(parse_time("15:48:30"), "my1", 50_000, None))
    assert reaction(user) not in ([], first)
    assert user.headline()[Lead.FILLED] == ("50,000", "")
    blotter.requested.emit(Cancel(parse_time("15:49"), "my1"))
    assert (user.headline(), previewer.preview.expected) == ({}, None)
    blotter.removed.emit("my1")
    assert user.session.scenario == user.session.document.baseline


def test_the_switch_is_one_undo_step_and_is_remembered(user):
    user.enter("buy 200k MOC")
    answer, toggle = reaction(user), user.sees.what_if.others_react
    user.choose("react")
    assert (reaction(user), toggle.isChecked(), user.window.preferences.others_react) == ([], False, False)
    user.choose("undo")
    assert (reaction(user), toggle.isChecked(), user.window.preferences.others_react) == (answer, True, True)
    user.choose("redo")
    toggle.click()
    assert reaction(user) == answer


def test_a_saved_reaction_opens_and_resets_as_recorded(user, start, tmp_path):
    user.enter("buy 200k MOC")
    user.session.document.save(tmp_path / "day.toml")
    saved = load_scenario(tmp_path / "day.toml")
    assert sum(map(is_reaction, saved.events)) == len(reaction(user)) > 0
    other = start(saved, preferences=Preferences(others_react=False))
    assert other.session.scenario is saved
    other.enter("buy 100 MOC")
    assert not reaction(other)
    other.choose("drop_changes")
    assert other.session.scenario is saved


def test_nobody_reacts_in_a_written_scenario(start):
    user = start()
    user.go_to("15:52")
    user.enter("buy 1,500 MOC")
    assert (reaction(user), user.headline(), user.sees.what_if.others_react.isVisible()) == ([], {}, False)


def test_the_tables_mark_a_reaction_and_will_not_change_it(user):
    user.enter("buy 200k MOC")
    user.go_to("15:53")
    names, scenario = {event.id for event in reaction(user)}, user.session.scenario
    for panel, words in ((user.sees.log, 2), (user.sees.orders, 9)):
        user.sees.turn_to(panel)
        user.settle()
        marks = [(line[1] in names, line[words].startswith("Reaction")) for line in cells(panel.table)]
        assert set(marks) == {(True, True), (False, False)}
    user.click_row(user.sees.orders.table, marks.index((True, True)))
    user.click(user.sees.orders.cancel)
    assert user.session.scenario is scenario


@pytest.mark.parametrize("time", ["15:56", "16:00"])
def test_a_rejected_order_is_given_no_figures(user, time):
    user.go_to(time)
    user.fill_ticket("buy 150k MOC")
    panel = user.sees.what_if
    user.wait_for(lambda: "would reject" in panel.message.text())
    assert not panel.headline.isVisible() and not any(each.isVisible() for each in panel.figures.values())


def test_what_happened_waits_for_the_extended_trading_close(user):
    user.sees.ticket.more.flags["etc"].setChecked(True)
    user.enter("sell 9m LOC 48.50")
    user.headline()
    for time, is_told in (("16:00:10", False), ("16:05", True)):
        user.go_to(time)
        assert user.sees.what_if.basis.text().startswith("What happened") == is_told
