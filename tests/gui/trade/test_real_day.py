import dataclasses

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.orders import OrderType
from crosslens.core.exchange.model.published import CrossPrint, PublishedDay, ShortSaleChange, ShortSaleState
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import open_scenario
from crosslens.gui.panels.figures import Lead
from crosslens.gui.shell.layout import Layout


@pytest.fixture(scope="module")
def day():
    journal = play(open_scenario("typical-close"))
    cross = journal.closing_cross
    printed = CrossPrint(cross.at, Auction.CLOSE, cross.price, cross.shares)
    return PublishedDay("ABC", tuple(journal.record.indicators), (printed,))


@pytest.fixture
def user(start, day):
    user = start()
    user.session.open_published(day)
    user.go_to("15:52")
    return user


def test_typing_an_order_fits_a_book_that_follows_the_playhead(user, day):
    published = user.tiles
    user.fill_ticket("buy 20k MOC")
    assert (user.session.scenario.start, user.session.scenario.real_close) == (clock(15, 52), day.prints[0].price)
    assert user.tiles == published and user.scene.plan.history and user.sees.ticket.submit.isEnabled()
    user.go_to("15:54:05")
    user.wait_for(lambda: user.session.scenario.start == clock(15, 54))
    assert user.window.previewer.preview.orders[0].at == clock(15, 54, 5)
    user.go_to("15:49:30")
    user.wait_for(lambda: user.session.scenario.start == clock(15, 50) and user.notice)
    user.go_to("16:00")
    assert user.session.journal.published is day
    user.go_to("15:52")
    user.wait_for(lambda: not user.session.journal.published)
    user.type(user.sees.ticket.shares, "")
    assert user.session.journal.published is day and user.tiles == published


def test_a_submitted_order_keeps_its_book_until_the_user_goes_back(user, day, answers):
    user.enter("buy 20k MOC")
    user.wait_for(lambda: user.session.journal.own_events)
    user.go_to("15:57")
    assert user.session.scenario.start == clock(15, 52) and user.scene.plan.history
    assert tuple(user.session.frame.view.indicator_history[:13]) == day.indicators[:13]
    assert not user.window.isWindowModified()
    user.click(user.sees.banner.back)
    assert user.session.shown_journal.published is day and user.session.playback.time == clock(15, 57)
    assert not user.sees.banner.back.isVisible() and answers.times_asked == 0
    assert [str(each) for each in user.sees.ticket.orders] == ["buy 20,000 MOC"]


def test_a_made_up_book_is_drawn_only_when_asked_for(user, day, answers):
    user.fill_ticket("buy 20k MOC")
    user.press("Return")
    assert user.headline()[Lead.FILLED][0] == "20,000" and user.sees.ticket.orders
    assert user.sees.header.frame.view.day.published and Layout.CURVES not in user.sees.shown
    user.choose("fit")
    assert Layout.CURVES in user.sees.shown and user.sees.ticket.orders and "made up" in user.sees.banner.text.text()
    user.click(user.sees.ticket.submit)
    user.choose("new_blank")
    assert answers.times_asked == 0 and not user.sees.ticket.on_real_day


def test_an_authors_edit_of_a_made_up_book_is_still_worth_saving(user):
    user.choose("fit")
    retitled = replace(user.session.scenario, title="Mine")
    user.session.edit("Edit", retitled, baseline=retitled)
    assert user.window.isWindowModified()


def test_the_lab_opens_on_a_real_day(user):
    user.fill_ticket("buy 20k MOC")
    user.choose("types")
    assert user.sees.lab.isVisible() and not user.session.frame.why_hidden


def test_from_the_gallery_to_a_what_if_on_a_typed_indicator(start):
    user = start()
    user.choose("gallery")
    user.click(user.dialog.screen_button)
    dialog = user.dialog
    QTest.keyClicks(dialog.line, "15:55 paired 450k imbalance 45k buy ref 57.02 naer")
    QTest.keyClick(dialog.line, Qt.Key.Key_Return)
    assert dialog.isVisible() and "naer" in dialog.error.text()
    dialog.line.setPlainText("15:55 paired 4,500 imbalance 450 buy ref 57.02")
    assert dialog.warnings.isVisible() and dialog.warnings.text().startswith("Little is paired")
    dialog.line.setPlainText("15:55 paired 450k imbalance 45k buy ref 57.02 near 57.40")
    assert not dialog.warnings.isVisible()
    assert dialog.forms[1].values() == {"near": "57.40"} and dialog.assumed.text()
    QTest.keyClick(dialog.line, Qt.Key.Key_Return)
    user.wait_for(lambda: user.window.focusWidget() is user.sees.ticket.shares)
    assert user.tiles["Near"] == "$57.40" and user.scene.past.forecast
    QTest.keyClicks(user.sees.ticket.shares, "20k")
    (order,) = user.window.previewer.preview.orders
    assert (order.type, order.shares, order.price, order.at) == ("LOC", 20_000, 570_200, clock(15, 55))


def typed(user, line, **fields):
    user.choose("indicator_form")
    dialog = user.dialog
    if "\n" in line:
        dialog.line.setPlainText(line)
    else:
        QTest.keyClicks(dialog.line, line)
    dialog.forms[2].fill(fields)
    user.click(dialog.ok)
    assert not user.window.findChildren(type(dialog)), dialog.error.text()
    return [(each.at, each.imbalance, each.reference) for each in user.window.real_day.day.indicators]


def test_a_typed_history_grows_while_the_order_and_the_cap_stay(start, answers):
    user, first = start(), (clock(15, 56), 45_000, 570_200)
    given = {"15:50 reference": "57.00", "15:55 reference": "57.01"}
    assert typed(user, "ABC 15:56 paired 450k buy 45k ref 57.02 near 57.40", **given) == [first]
    user.fill_ticket("buy 20k LOC 58")
    assert "57.01" in user.sees.ticket.verdict.text() and user.tiles["Far"] == "—"
    assert typed(user, "15:56:30 ref 57.20") == [first, (clock(15, 56, 30), 45_000, 572_000)]
    assert typed(user, "imbalance 30k") == [first, (clock(15, 56, 30), 30_000, 572_000)]
    assert typed(user, "paired 460k imbalance 20k ref 57.20")[1:] == [(clock(15, 56, 30), 20_000, 572_000)]
    assert len(typed(user, "15:57\t460000\t9000\tB\t57.25\t57.30\n15:57:10\t470000\t800\tS\t57.30\t57.29")) == 4
    user.wait_for(lambda: user.window.previewer.preview.orders)
    assert [str(each) for each in user.sees.ticket.orders] == ["buy 20,000 LOC @ $58.00"] and user.clock == "15:57:10"
    assert "57.01" in user.sees.ticket.verdict.text() and answers.times_asked == 0
    assert user.window.real_day.day.symbol == "ABC"
    user.sees.ticket.price.setFocus()
    assert len(typed(user, "XYZ 15:51 paired 9k sell 1k ref 10")) == 1 and not user.window.real_day.day.references
    user.wait_for(lambda: user.window.focusWidget() is user.sees.ticket.shares)


def test_an_order_that_was_played_on_a_made_up_book_outlives_the_next_indicator(start, answers):
    typed(user := start(), "15:52 paired 450k buy 45k ref 57.02")
    user.enter("buy 20k MOC")
    user.wait_for(lambda: user.session.journal.own_events)
    typed(user, "15:53 imbalance 30k")
    user.wait_for(lambda: user.window.previewer.preview.expected)
    assert [(each.shares, each.at) for each in user.window.previewer.preview.orders] == [(20_000, clock(15, 53))]
    assert user.window.real_day.is_on_show and answers.times_asked == 0


def test_a_mistyped_time_can_be_taken_off(start):
    user = start()
    typed(user, "15:51 paired 9k sell 1k ref 10\n15:52 paired 9k sell 2k ref 10\n15:53 paired 9k sell 3k ref 10")
    user.choose("indicator_form")
    user.click_row(user.dialog.history, 1)
    user.click(user.dialog.remove)
    user.click(user.dialog.ok)
    assert [each.imbalance for each in user.window.real_day.day.indicators] == [1_000, 3_000]


def test_the_banner_shows_a_real_days_short_sale_test(user, day):
    before = user.sees.banner.text.text()
    started = ShortSaleChange(clock(15, 53), ShortSaleState.STARTED)
    user.session.open_published(dataclasses.replace(day, short_sale_test=(started,)))
    user.go_to("15:52")
    assert user.sees.banner.text.text() == before
    user.go_to("15:54")
    assert "15:53" in user.sees.banner.text.text()


def test_a_market_order_has_one_estimate_and_the_fill_that_it_gets(user):
    user.click(user.sees.ticket.more_button)
    user.sees.ticket.more.choices["type"].set_value(OrderType.MARKET)
    user.type(user.sees.ticket.shares, "2m")
    before = user.headline()
    preview = user.window.previewer.preview
    assert preview.expected.filled.mean == preview.result.filled < 2_000_000
    user.click(user.sees.ticket.submit)
    assert user.headline() == before


def test_a_fitted_day_claims_no_change_from_yesterday(user):
    user.enter("buy 20k MOC")
    user.go_to("16:00")
    assert "Official close" in user.tiles and "On the day" not in user.tiles


def test_before_its_fit_a_book_shows_the_real_indicators(user):
    user.go_to("15:51")
    real = user.tiles
    user.go_to("15:52")
    user.enter("buy 20k MOC")
    user.go_to("15:51")
    assert user.tiles == real


def test_an_opening_indicator_gives_no_estimate_of_the_close(start):
    opening = [each for each in play(open_scenario("opening-cross")).record.indicators if each.cross is Auction.OPEN]
    user = start()
    user.session.open_published(PublishedDay("ABC", tuple(opening)))
    user.go_to("09:29")
    user.fill_ticket("buy 100 MOC")
    assert user.headline() == {} and "says nothing of the close" in user.sees.what_if.why_no_estimate.text()
