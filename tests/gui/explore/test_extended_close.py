"""The Extended Trading Close in the window, and the mark on what is second-hand or a choice."""

from html import unescape

import pytest

from crosslens.core.exchange.explain.caveats import MARK
from crosslens.core.exchange.model.certainty import Caveat
from crosslens.core.exchange.model.orders import OrderType
from crosslens.gui.widgets.glossary import TERMS


def test_the_ticket_sends_an_etc_order_and_marks_its_advice(start):
    user = start("extended-trading-close")
    ticket = user.sees.ticket
    user.go_to("15:50")
    user.fill_ticket("sell 500 LOC 40.00")
    ticket.more.flags["etc"].setChecked(True)
    assert ticket.order.attributes.etc and MARK not in ticket.verdict.text() and not ticket.verdict.toolTip()
    ticket.reset()
    user.go_to("16:01")
    user.fill_ticket("buy 200 MOC")
    ticket.more.choices["type"].set_value(OrderType.ETC)
    user.type(ticket.shares, "300")
    assert MARK in ticket.verdict.text() and Caveat.EXTENDED_CLOSE.text in ticket.verdict.toolTip()
    user.click(ticket.submit)
    user.go_to("16:01:05")
    view = user.session.frame.view
    assert (view.own_orders[-1].filled, view.extended_indicator.paired) == (300, 1800)
    assert "1,800" in [tile.figure for tile in user.shown_tiles]
    assert user.sees.timeline.lanes[-1].name == "ETC"


def test_why_the_log_and_the_orders_carry_the_mark(start):
    user = start("extended-trading-close")
    user.go_to("16:00:30")
    sees, frame = user.sees, user.session.frame
    for panel in (sees.why, sees.log, sees.orders):
        panel.frame = frame
        panel.draw(frame)
    most_shares, least_imbalance = sees.why.rows[:2]
    assert MARK not in most_shares.title.text() and MARK in least_imbalance.title.text()
    assert Caveat.STEP_B.text in least_imbalance.toolTip()
    for panel in (sees.log, sees.orders):
        newest = panel.table.lines.line(0)
        assert MARK in "".join(newest.cells) and Caveat.EXTENDED_CLOSE.text in newest.tip
    assert MARK in TERMS


def test_a_late_moc_is_pointed_to_the_extended_close_only_while_that_runs(start):
    user = start("extended-trading-close")
    for time, is_offered in (("15:59", False), ("16:01", True), ("16:05", False)):
        user.go_to(time)
        user.fill_ticket("buy 200 MOC")
        assert ("16:05" in user.sees.ticket.verdict.text()) == is_offered


@pytest.mark.parametrize(
    ("name", "time", "caveat"),
    [
        ("extended-trading-close", "16:02", Caveat.ETC_SUSPENSION),
        ("halt-cross", "11:09", Caveat.HALT_COLLARS),
        ("hybrid-close", "15:59", Caveat.BOUNDED_CLOSE),
        ("pause-collars", "11:11", Caveat.PAUSE_EXTENSIONS),
        ("short-sale-test", "15:50", None),
    ],
)
def test_the_banner_marks_what_is_uncertain(start, name, time, caveat):
    user = start(name)
    user.go_to(time)
    banner = user.sees.banner.text
    assert banner.text() and (MARK in banner.text()) == bool(caveat)
    assert caveat.text in unescape(banner.toolTip()) if caveat else not banner.toolTip()
