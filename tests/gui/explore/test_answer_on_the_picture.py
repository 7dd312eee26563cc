import pytest
from PySide6.QtCore import QPoint

from crosslens.core.picture.shapes import Dot
from crosslens.gui.panels.figures import Lead
from support.books import order, scenario

HIDDEN = order("hidden", "sell 300000 LOC 49.20", "15:45")


@pytest.fixture
def user(start):
    user = start("typical-close", size=(1280, 720))
    user.go_to("15:52")
    user.preview("buy 200k MOC")
    return user


def test_the_picture_gives_the_panels_close_and_range_and_says_why(user):
    shown = user.headline()
    close, span = shown[Lead.CLOSE_WITH]
    without = f"Without yours {shown[Lead.CLOSE_WITHOUT][0]}"
    assert {f"Expected {close}", f"Expected close {close}, {span}", without, "Demand", "Supply"} <= set(user.words)
    assert "It is 9% of the cross and adds to a buy imbalance" in " ".join(user.words)
    assert not user.sees.what_if.why.isVisible()


def test_todays_curves_come_back_if_nobody_reacts_or_the_order_is_sent(user):
    user.click(user.sees.what_if.nobody_reacts)
    assert {"Near $50.22", "If it crossed now $51.50"} <= set(user.words)
    assert "9% of the cross" in user.sees.what_if.why.text()
    user.click(user.sees.what_if.nobody_reacts)
    assert "Estimate:" in user.words
    user.click(user.sees.ticket.submit)
    user.headline()
    assert "Near $51.50" in user.words and "Estimate:" not in user.words


def test_the_panel_says_why_while_the_picture_is_out_of_sight(user):
    user.choose("sweeps")
    assert user.sees.what_if.why.isVisible()


def test_market_view_keeps_the_curves_once_they_are_made_from_public_figures(user):
    user.session.show(market_view=True)
    assert "Estimate:" in user.words
    user.go_to("15:49:40")
    assert "Estimate:" not in user.words


def test_the_expected_close_is_level_with_the_expected_crossing(user):
    dots = [each for each in user.sees.picture.drawing.shapes if isinstance(each, Dot) and each.colour == "good"]
    expected = user.scene.overlays.expected
    assert expected.close != expected.curves.close
    assert [each.at[1] for each in dots] == [user.scene.price(expected.curves.close)] * 2


def test_the_order_is_dragged_on_the_expected_curves(user):
    scene, picture = user.scene, user.sees.picture
    knob = QPoint(*(round(each * picture.look.scale) for each in scene.knob(scene.overlays.handles[0])))
    further = round((scene.shares(100_000) - scene.shares(0)) * picture.look.scale)
    user.drag(picture, knob, knob + QPoint(further, 0))
    assert user.sees.ticket.order.shares == pytest.approx(300_000, abs=10_000)
    assert f"Expected {user.headline()[Lead.CLOSE_WITH][0]}" in user.words


def test_an_unsent_order_is_drawn_only_while_its_ticket_is_on_show(user):
    user.choose("teach")
    user.wait_for(lambda: "Estimate:" not in user.words)
    assert "Near $50.22" in user.words and not user.scene.overlays.handles
    user.choose("explore")
    user.wait_for(lambda: "Estimate:" in user.words)
    assert user.sees.ticket.order.shares == 200_000


def test_market_views_estimate_knows_nothing_of_hidden_or_later_orders(user):
    user.session.show(market_view=True)
    before, (hidden, later) = user.headline(), scenario(HIDDEN, order("later", "sell 300000 MOC", "15:53")).events
    user.session.edit("Add", user.session.scenario.adding(hidden, later))
    user.settle()
    assert user.headline() == before and before[Lead.MOVE][0].endswith("bp")
