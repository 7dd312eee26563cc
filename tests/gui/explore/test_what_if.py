"""The preview, the drag and the lab."""

import csv

import pytest

from crosslens.core.exchange.model.prices import dollars
from crosslens.core.market.simulation import generate
from crosslens.core.picture.shapes import DOTTED
from crosslens.core.whatif.drawn_closes import DRAWS
from crosslens.core.whatif.sweeps import Variable
from crosslens.gui.session import cost
from crosslens.gui.session.preferences import Preferences
from support.user import cells


def test_the_preview_keeps_now_apart_from_the_close_and_commits_nothing(start):
    user = start()
    user.go_to("15:52")
    scenario = user.session.scenario
    assert user.preview("buy 1,500 MOC") == {
        "Close without": "$10.00",
        "Close with": "$10.15",
        "Move": "+15¢, +150.0 bp",
        "Filled": "1,500",
        "Left": "0",
        "Average price": "$10.15",
        "Cost vs close": "+$225.00",
        "Cost vs midpoint": "+$232.50",
        "Share of cross": "23.1%",
        "Shares ahead": "4,000",
    }
    assert user.sees.what_if.now.text().startswith("$10.15 → $10.50")
    assert user.session.scenario is scenario
    assert not user.session.document.history.canUndo()


@pytest.mark.parametrize(
    ("time", "order"),
    [
        ("15:52", "buy 200k MOC"),
        ("15:56:30", "sell 90k LOC 48.00"),
        ("15:59", "sell 50k IO 48.00"),
        ("15:53", "buy 30k LIMIT 49.00"),
    ],
)
def test_with_nobody_reacting_a_preview_equals_submitting_and_playing_on(start, time, order):
    user = start("typical-close", preferences=Preferences(others_react=False))
    user.go_to(time)
    promised, near = user.preview(order), user.window.previewer.preview.near[1]
    user.click(user.sees.ticket.submit)
    assert user.sees.why.headline.text() == f"Near {dollars(near)}"
    assert user.figures() == promised
    user.press("End")
    user.sees.turn_to(user.sees.my_orders)
    assert user.tiles["Official close"] == promised["Close with"]
    assert (cells(user.sees.my_orders.table)[0][6] or "0") == promised["Filled"]


def knob_and_target(user, price, more_shares):
    scene = user.scene
    x, y = scene.knob(scene.overlays.handles[-1])
    return user.pixel(x, y), user.pixel(x + scene.shares(more_shares) - scene.shares(0), scene.price(price * 10_000))


def test_dragging_the_tickets_order_moves_the_preview_and_is_one_undo_step(start):
    user = start()
    user.go_to("15:52")
    user.preview("buy 500 LOC 10.05")
    ticket, history = user.sees.ticket, user.session.document.history

    def while_held():
        assert user.willing(0, 10.28, DOTTED) == 5000
        assert history.count() == 0

    user.drag(user.sees.picture, *knob_and_target(user, 10.30, 500), while_held)
    assert (ticket.shares.text(), ticket.price.text(), history.count()) == ("1,000", "10.30", 1)
    assert user.figures()["Filled"] == "1,000"
    assert not user.session.document.unsaved
    user.choose("undo")
    assert (ticket.shares.text(), ticket.price.text()) == ("500", "10.05")


def test_dragging_an_entered_order_changes_it_in_one_undo_step(start):
    user = start()
    user.go_to("15:52")
    user.enter("buy 500 LOC 10.05")
    history = user.session.document.history

    def while_held():
        assert user.figures()["Close without"] == "$10.00"
        assert history.count() == 1

    user.drag(user.sees.picture, *knob_and_target(user, 10.30, 500), while_held)
    assert [str(user.session.journal.order(event)) for event in user.session.journal.own_events] == [
        "buy 1,000 LOC @ $10.30"
    ]
    user.choose("undo")
    assert (user.willing(0, 10.03), user.willing(0, 10.28)) == (5000, 4000)


def test_a_drag_of_an_order_that_has_gone_changes_nothing(start):
    user = start()
    user.go_to("15:52")
    before = user.session.scenario
    user.enter("buy 500 LOC 10.05")
    user.drag(user.sees.picture, *knob_and_target(user, 10.30, 500), lambda: user.choose("undo"))
    assert user.session.scenario == before


def test_a_click_on_the_ladder_fills_in_the_ticket(start):
    user = start()
    user.click_row(user.bring_up(user.sees.ladder).table, user.sees.ladder.prices.index(102_500))
    assert (user.sees.ticket.type.value(), user.sees.ticket.price.text()) == ("LOC", "10.25")


def test_several_orders_at_once_pinned_and_exported(start, answers, tmp_path):
    user = start()
    user.go_to("15:52")
    user.preview("buy 1,500 MOC")
    user.click(user.sees.what_if.pin)
    user.fill_ticket("buy 900 MOC")
    user.click(user.sees.ticket.add_leg)
    assert user.preview("buy 600 LOC 10.05")["Left"] == "600"
    user.click(user.sees.what_if.pin)
    answers.path = tmp_path / "pins.csv"
    user.click(user.sees.what_if.pin)
    user.click(user.window.lab.pages.pinned.export)
    rows = list(csv.DictReader(answers.path.read_text().splitlines()))
    assert [(row["orders"], row["close_with"], row["filled"]) for row in rows] == [
        ("buy 1,500 MOC", "10.15", "1500"),
        ("buy 900 MOC + buy 600 LOC @ $10.05", "10.10", "900"),
    ]
    user.click(user.sees.ticket.submit)
    assert len(user.session.journal.own_events) == 2
    assert user.session.document.history.count() == 1


def test_each_page_of_the_lab(start):
    user = start()
    user.go_to("15:52")
    user.preview("buy 1,500 MOC")

    def result_of(name):
        user.choose(name)
        page = getattr(user.window.lab.pages, name)
        user.wait_for(lambda: page.result is not None and not page.running)
        return page

    assert [each.exact.filled for each in result_of("types").result] == [1500, 0, 0]
    assert any("adds nothing to a buy imbalance" in text for text in user.labels())
    sweeps = result_of("sweeps")
    assert sweeps.curves[0].getData()[1][[0, -1]].tolist() == [10.10, 10.25]
    user.click(sweeps.variable.buttons[Variable.TIME])
    user.wait_for(lambda: not sweeps.running)
    assert sweeps.findings.text() == "It is rejected from 15:55."
    assert result_of("rules").closes[1].text().startswith("2016: $10.15")
    uncertainty = result_of("uncertainty")
    assert uncertainty.filled.values == [1500] * DRAWS


def test_long_work_shows_progress_and_can_be_cancelled(start):
    user = start("typical-close")
    user.preview("buy 20k LIMIT 49.00")
    user.choose("sweeps")
    page = user.window.lab.pages.sweeps
    user.wait_for(lambda: page.progress.value() > 0)
    user.click(page.cancel)
    user.wait_for(lambda: user.session.worker.idle)
    assert (page.result, page.message.text()) == (None, "Cancelled.")


def test_a_big_close_shows_the_order_at_once_and_replays_in_the_worker(start, monkeypatch):
    monkeypatch.setattr(cost, "INLINE_SECONDS", -1)
    user = start(generate("typical", 1))
    user.go_to("15:52")
    promised = user.preview("buy 200k MOC")
    before = user.session.frame.book.interest.buy.market
    user.sees.ticket.submit.click()
    assert user.session.replaying
    assert user.session.frame.book.interest.buy.market == before + 200_000
    user.wait_for(lambda: not user.session.replaying)
    assert user.session.frame.book.interest.buy.market == before + 200_000
    assert user.figures() == promised


def test_the_cost_of_submitted_orders_stays_on_show_and_follows_a_change(start):
    user = start()
    user.go_to("15:45")
    user.enter("buy 1,500 MOC")
    blotter = user.sees.my_orders
    user.sees.turn_to(blotter)
    user.click_row(blotter.table, 0)
    user.click(blotter.modify)
    user.type(blotter.new_shares, "900")
    user.click(blotter.apply)
    assert not user.scene.overlays.handles
    user.go_to("16:00")
    assert [user.figures()[name] for name in ("Close with", "Filled", "Left", "Cost vs close")] == [
        "$10.10",
        "900",
        "0",
        "+$90.00",
    ]
    assert cells(blotter.table)[0][3] == "900"


def test_the_ticket_gives_the_worst_news_among_several_orders(start):
    user = start()
    user.go_to("15:56")
    user.fill_ticket("buy 100 MOC")
    user.click(user.sees.ticket.add_leg)
    user.fill_ticket("buy 100 LOC 10.00")
    assert user.sees.ticket.verdict.text().startswith("If sent – Order 1: Rejected")


@pytest.mark.parametrize(
    ("order", "price"),
    [
        ("short 3000 LOC 35.50", "$35.975"),
        ("short 3000 LOC 36.02", "$36.02"),
        ("sell 3000 LOC 35.50", "$35.50"),
    ],
)
def test_the_knob_of_a_short_sale_is_where_the_price_test_holds_it(start, order, price):
    user = start("short-sale-test")
    user.go_to("15:52")
    user.preview(order)
    assert dollars(user.scene.overlays.handles[-1].price) == price
