"""The column beside the picture, and the foot, once the user has an order in the default close."""

import pytest
from PySide6.QtCore import QPoint

from crosslens.gui.panels.figures import Lead
from support.books import event, scenario


def is_in_sight(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


@pytest.fixture
def user(start):
    user = start("typical-close", size=(1366, 740))
    user.go_to("15:52:59")
    user.enter("buy 390000 MOC")
    return user


def test_the_deciding_step_is_in_sight_and_presenter_mode_does_not_tell_the_close_early(user):
    user.go_to("16:00")
    user.headline()
    user.wait_for(lambda: is_in_sight(user.sees.why.rows[2]))
    assert user.sees.why.rows[2].tag.text() == "decided" and is_in_sight(user.sees.why.headline)
    user.choose("present")
    assert user.sees.foot.result.text().startswith("Close $48.70 → $48.74")
    user.go_to("15:56:26")
    assert user.sees.foot.result.text() == ""


def test_a_replay_that_differs_from_the_run_says_that_nobody_reacts_in_it(user):
    (failure,) = scenario(event("disruption", "15:56:26", procedure="secondary")).events
    user.session.edit("Fail", user.session.scenario.adding(failure))
    user.go_to("15:56:26")
    panel = user.sees.what_if
    user.wait_for(lambda: "In this run others do react" in panel.why_no_estimate.text())
    assert panel.close_heading.text().endswith("if nobody reacts") and user.figures()["Close with"] == "$48.6735"
    user.wait_for(lambda: panel.height() >= panel.heightForWidth(panel.width()))
    user.go_to("16:00")
    assert user.headline()[Lead.CLOSE_WITH][0] == "$48.684" and "others reacted" in panel.why.text()


def test_a_tall_column_has_the_ladder_until_an_order_needs_the_room(start):
    user = start(size=(1920, 1050))
    assert user.sees.why.isVisible() and user.sees.ladder_beneath.prices
    user.preview("buy 100 MOC")
    assert not user.sees.ladder_beneath.isVisible()


def test_a_lesson_with_three_tabs_fits_the_column(start):
    user = start("collars", size=(1366, 740))
    user.go_to("15:34")
    side = user.sees.side
    assert side.offers(user.sees.open_orders) and user.sees.why.which.isVisible()
    assert side.visibleRegion().contains(QPoint(side.width() - 1, 5))


def test_a_long_title_takes_two_lines(start):
    clock = start("secondary-alternate", size=(1366, 740)).sees.header.clock
    assert clock.title_lines(140) == ["Secondary contingency:", "alternate exchange"]
