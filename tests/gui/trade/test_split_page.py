"""The Lab's Split page."""

from msgspec.structs import replace

from crosslens.core.exchange.model.orders import OrderType, Short
from crosslens.core.files.library import open_scenario
from crosslens.core.whatif.must_fill import DEFAULT, Charge
from crosslens.gui.panels.figures import Lead
from crosslens.gui.trade.lab.cards import CompareTypesPage
from crosslens.gui.trade.lab.split import SplitPage
from support.user import cells


def test_the_charge_decides_the_suggestion_and_a_split_goes_into_the_ticket(start):
    user = start("typical-close")
    user.go_to("15:52")
    user.fill_ticket("buy 200k MOC")
    user.choose("split")
    page = user.window.findChild(SplitPage)
    user.wait_for(lambda: page.result)
    assert page.suggestion is None
    user.click(page.must_fill.box)
    user.type(page.must_fill.charge, "500 bp")
    assert page.suggestion.split.unfilled == 0
    user.type(page.must_fill.charge, "0 bp")
    assert page.suggestion.split.unfilled > 0
    user.type(page.must_fill.charge, "lots")
    assert page.must_fill.problem.text()
    assert user.session.assumptions.charge == Charge(0)
    user.type(page.must_fill.charge, "$49")
    page.must_fill.charge.clearFocus()
    user.session.assumptions.forget_price()
    assert (user.session.assumptions.charge, page.must_fill.charge.text()) == (DEFAULT, "")
    user.click_row(page.table, [line[0] for line in cells(page.table)].index("75%"))
    user.click(page.take)
    legs = [(order.type, order.shares, order.at) for order in user.sees.ticket.orders]
    assert legs == [(OrderType.MOC, 150_000, 0), (OrderType.LOC, 50_000, 0)]
    assert user.window.previewer.preview.orders == page.question.orders


def test_other_costs_follow_the_charge(start):
    user = start("typical-close")
    user.go_to("15:52")
    user.fill_ticket("buy 200k LOC 40")
    user.wait_for(lambda: user.window.previewer.preview.expected)
    user.session.assumptions.set_charge(Charge(77))
    assert "77 bp" in user.sees.what_if.remark.text()
    user.choose("types")
    page = user.window.findChild(CompareTypesPage)
    user.wait_for(lambda: page.result)
    assert "77 bp" in page.notes.text()
    before = user.labels().count("$0")
    user.session.assumptions.set_charge(Charge(0))
    user.settle()
    assert user.labels().count("$0") > before


def test_a_short_sale_is_split_as_one(start):
    user = start(replace(open_scenario("illiquid-close"), short_sale_test=True))
    user.go_to("15:52")
    user.fill_ticket("short 9k MOC")
    panel = user.headline()
    user.choose("split")
    page = user.window.findChild(SplitPage)
    user.wait_for(lambda: page.result)
    assert f"{page.result.splits[0].expected.fill_risk:.0%}" == panel[Lead.FILL_RISK][0]
    user.click(page.take)
    assert {order.short for order in user.sees.ticket.orders} == {Short.TESTED}
