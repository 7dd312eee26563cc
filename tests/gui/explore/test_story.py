"""Captions, before and after, and the ladder's words, in the window."""

import re

import pytest

from crosslens.gui.panels.audience import Audience
from support.books import order, quote, scenario
from support.user import cells

QUEUE = [
    *quote(),
    order("sell", "sell 400 MOC"),
    order("first", "buy 400 LOC 10.05", "15:41"),
    order("second", "buy 400 LOC 10.05", "15:42"),
]


def test_page_down_tells_why_the_near_price_came_back_on_one_line(start):
    user, told = start("typical-close", (1280, 720)), {}
    banner = user.sees.banner
    for _ in range(5):
        told[banner.title.text()] = (banner.text.text(), banner.height())
        user.press("PgDown")
    assert len(told) == 5 and len({height for _, height in told.values()}) == 1
    assert "sellers answered the imbalance" in told["15:58  The near price is back."][0]


def test_a_lesson_keeps_its_own_words(start):
    user = start("most-shares")
    assert user.sees.lesson.isVisible() and not user.sees.banner.isVisible()


def test_a_moved_order_names_the_fills_that_it_changed(start):
    user = start(scenario(QUEUE))
    user.sees.order_picked.emit("second")
    user.type(user.sees.rewrite.time, "15:40")
    user.click(user.sees.rewrite.apply)
    foot = user.sees.foot
    assert foot.result.text() == "Close still $10.05, 400 shares"
    assert foot.fills.text() == (
        "Buy 400 LOC @ $10.05 of 15:41 fills 400 → 0, buy 400 LOC @ $10.05 of 15:40 fills 0 → 400"
    )
    user.click(foot.all_fills)
    assert [(row[0], row[-1]) for row in cells(user.dialog.table)] == [("first", "−400"), ("second", "+400")]


def test_an_added_order_is_compared_once_the_day_has_closed(start):
    user = start(scenario(QUEUE))
    user.go_to("15:52")
    user.enter("buy 100 MOC")
    assert not user.sees.foot.isVisible()
    user.go_to("16:00")
    assert user.sees.foot.fills.text() == "Your buy 100 MOC fills 0 → 100, buy 400 LOC @ $10.05 fills 400 → 300"
    user.click(user.sees.foot.back)
    assert not user.sees.foot.isVisible() and user.sees.picture.overlays.before is None


def test_another_rule_set_is_compared_with_the_one_that_was_opened(start):
    user = start("bounded-pause")
    user.pick(user.sees.header.rules, "2019")
    user.go_to("16:00")
    assert user.sees.foot.result.text().startswith("Close $28.50 → $29.20, 5,000 → 6,000")
    assert "Before $28.50" in user.words


def test_a_gallery_case_is_compared_with_the_normal_day(start):
    user = start("secondary-vwap")
    user.press("End")
    foot = user.sees.foot
    assert (
        foot.result.text().startswith("Close $63.5329 with no cross. On a normal day, $63.42")
        and not foot.back.isVisible()
    )
    assert user.sees.picture.overlays.before.near[-1][1] == 634_200
    user.session.show(market_view=True)
    assert user.sees.picture.overlays.before is None


def test_the_ladder_accounts_for_its_unmatched_shares(start):
    sells = ("sell 1000 LOC 20.00", "sell 2000 LOC 20.05", "sell 800 IO 20.00")
    book = [*quote("19.98", "20.02", shares=500), order("moc", "buy 3000 MOC")]
    user = start(scenario(book, [order(f"s{n}", text) for n, text in enumerate(sells)], previous_close="20.00"))
    ladder = user.bring_up(user.sees.ladder)
    user.go_to("15:59")
    assert "row has 700 buy and the indicator 1,200 buy: only the row counts the continuous" in ladder.working.text()
    user.go_to("16:00")
    assert ladder.working.text() == (
        "At $20.05, 3,000 traded and 1,300 to sell were left. "
        "Unmatched is none, as it sets only the 3,000 MOC and LOC shares to sell against all 3,000 to buy."
    )


@pytest.mark.parametrize("size", [(1024, 600), (1366, 768)])
def test_the_ladder_cuts_nothing_off(start, size):
    user = start("typical-close", size)
    table = user.bring_up(user.sees.ladder).table
    user.go_to("15:56")
    width = table.look.lettering(table.text_size).width
    shown = [(n, text) for row in cells(table) for n, text in enumerate(row) if not table.isColumnHidden(n)]
    assert [text for n, text in shown if width(text) > table.columnWidth(n) - 5] == []
    assert table.horizontalHeader().length() <= table.viewport().width()
    assert not [text for _, text in shown if re.search(r"\.\d{3}[kM]", text)]


@pytest.mark.parametrize("time", ["15:58", "16:00"])
def test_public_trades_are_not_called_private_nor_orders_met_without_a_cross(start, time):
    user = start("secondary-vwap")
    user.go_to(time)
    assert "orders that will not set the price" in user.words and not [w for w in user.words if " met" in w]
    user.choose("present")
    user.bring_up(user.sees.samples)
    assert user.sees.samples.isVisible() and not [a for a in user.window.findChildren(Audience) if a.isVisible()]


@pytest.mark.parametrize(
    ("name", "time", "label", "caption"),
    [("bounded-pause", "15:58", "Bound $28.88", "upper bound"), ("pause-collars", "11:05", "Collar $24.32", "collars")],
)
def test_the_picture_and_the_caption_call_a_limit_by_one_name(start, name, time, label, caption):
    user = start(name)
    user.go_to(time)
    assert label in user.words and caption in user.sees.banner.text.text()
