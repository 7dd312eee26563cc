"""Sizes in dollars and percent, legs with their own times, and short sales."""

from crosslens.core.exchange.model.orders import OrderType, Short
from crosslens.core.exchange.model.times import clock
from crosslens.gui.teach.editor.dialog import Editor


def test_a_percent_of_paired_follows_the_playhead(start):
    user = start("typical-close")
    ticket = user.sees.ticket
    user.go_to("15:49")
    user.fill_ticket("buy 10% MOC")
    assert (ticket.orders, ticket.verdict.property("role")) == ((), "bad")
    sizes = set()
    for time in ("15:51", "15:54:50"):
        user.go_to(time)
        shares = user.session.frame.view.indicator.paired // 10
        assert ticket.basis.text().startswith(f"{shares:,} ")
        assert user.window.previewer.preview.orders[0].shares == shares
        sizes.add(shares)
    assert len(sizes) == 2


def test_a_leg_keeps_its_own_time_until_the_playhead_passes_it(start):
    user = start()
    ticket = user.sees.ticket
    user.go_to("15:52")
    user.fill_ticket("buy 500 MOC")
    assert not ticket.time.isVisible()
    user.click(ticket.add_leg)
    user.fill_ticket("buy 300 LOC 10.05")
    user.type(ticket.time, "15:56")
    assert [order.at for order in ticket.orders] == [0, clock(15, 56)]
    user.click(ticket.add_leg)
    user.go_to("15:57")
    assert not ticket.submit.isEnabled()
    user.go_to("15:53")
    assert [order.at for order in ticket.orders] == [0, clock(15, 56)]


def test_a_short_sale_is_told_of_the_price_test_and_may_be_exempt(start):
    user = start("short-sale-test")
    ticket = user.sees.ticket
    user.go_to("15:44")
    assert "price test" not in user.sees.banner.text.text()
    user.go_to("15:52")
    assert "price test" in user.sees.banner.text.text()
    user.fill_ticket("sell 500 MOC")
    user.click(ticket.side.buttons[Short.TESTED])
    user.figures()
    assert (str(ticket.order), ticket.verdict.property("role")) == ("sell short 500 MOC", "notice")
    assert "$35.975" in ticket.verdict.text()
    user.pick(ticket.more.choices["short"], Short.EXEMPT)
    exempt = ticket.order
    assert (str(exempt), ticket.verdict.property("role")) == ("sell short exempt 500 MOC", "good")
    ticket.reset()
    ticket.fill(exempt)
    assert ticket.order == exempt


def test_the_editor_keeps_short_sales_and_can_carry_the_test_over(start):
    user = start("short-sale-test")
    scenario = user.session.scenario
    editor = Editor(user.sees, scenario, 0, lambda *_: None, lambda: True)
    assert editor.edited() == scenario
    user.pick(editor.settings.fields["short_sale_test"], "True")
    assert editor.edited().short_sale_test


def test_no_type_is_lit_while_another_overrules_it(start):
    user = start()
    ticket = user.sees.ticket
    user.fill_ticket("buy 100 MOC")
    ticket.more.choices["type"].set_value(OrderType.MARKET)
    assert ticket.order.type is OrderType.MARKET
    assert not any(each.isChecked() for each in ticket.type.buttons.values())
    user.click(ticket.type.buttons[OrderType.MOC])
    assert ticket.order.type is OrderType.MOC and ticket.type.buttons[OrderType.MOC].isChecked()
