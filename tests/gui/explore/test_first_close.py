"""A new user's first minutes, on Nasdaq's FAQ example, whose figures can be checked by hand."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from crosslens.core.exchange.model.times import SECOND, parse_time
from crosslens.core.files.library import DEFAULT
from crosslens.core.picture.shapes import DOTTED
from support.books import order, scenario
from support.user import cells


def test_the_default_close_is_lively_and_about_to_happen(start):
    user = start(DEFAULT)
    assert len(user.session.journal.order_events) > 500
    assert user.clock == "15:52:00"
    assert user.tiles["Imbalance"].endswith("BUY")
    before = user.willing(0, 49.5)
    user.press("Space")
    user.wait_for(lambda: user.willing(0, 49.5) != before and user.clock > "15:52:02")
    user.press("Space")
    assert not user.session.playback.playing
    assert user.session.playback.time % SECOND == 0


def test_enter_an_order_see_the_price_move_cross_and_rewind(start):
    user = start()
    user.go_to("15:52")
    assert [user.willing(0, price) for price in (9.98, 10.05, 10.20)] == [4900, 4500, 4000]
    assert [user.willing(1, price) for price in (9.98, 10.05, 10.30)] == [0, 4200, 5200]
    assert "Near $10.15" in user.marks

    user.press("T")
    QTest.keyClicks(user.window.focusWidget(), "1,500")
    assert user.sees.ticket.verdict.text().startswith("If sent – Accepted: buy 1,500 MOC")
    assert user.willing(0, 10.20, DOTTED) == 5500
    user.press("Return")
    assert user.willing(0, 10.20) == 5500
    assert user.sees.why.headline.text() == "Near $10.50"
    assert user.sees.why.explanation.rows[0].text == "5,500 shares trade at $10.50 or more."

    user.press("End")
    assert (user.clock, user.tiles["Official close"], user.tiles["Volume"]) == ("16:00:00", "$10.15", "6,500")
    assert user.marks == ["Cross $10.15"]
    mine = next(row for row in cells(user.bring_up(user.sees.orders).table) if row[1] == "my1")
    assert mine[6:9] == ["1,500", "$10.15", "filled"]

    user.press("Home")
    assert "Official close" not in user.tiles
    user.press("Ctrl+Z", "End")
    assert (user.tiles["Official close"], user.tiles["Volume"]) == ("$10.00", "5,000")
    user.press("Ctrl+Shift+Z")
    assert user.tiles["Official close"] == "$10.15"


def test_the_indicator_is_the_published_one_while_the_curves_follow_at_once(start):
    user = start()
    user.go_to("15:52:05")
    user.enter("buy 1k MOC")
    assert (user.tiles["Early indicator"], user.tiles["Imbalance"]) == ("15:52:00", "500 BUY")
    assert "Near" not in user.tiles and user.tiles["Full indicator"] == "from 15:55"
    assert user.willing(0, 10.20) == 5000
    user.press("Shift+Right")
    assert (user.tiles["Early indicator"], user.tiles["Imbalance"]) == ("15:52:10", "1,500 BUY")


def test_stepping_by_event_indicator_and_phase(start):
    user = start()
    user.go_to("15:52")
    seen = []
    for key in ("Right", "Right", "Left", "Shift+Left", "Ctrl+Right", "Ctrl+Right", "Ctrl+Right", "Ctrl+Left"):
        user.press(key)
        seen.append(user.clock)
    assert seen == ["15:54:00", "15:54:30", "15:54:00", "15:53:50", "15:55:00", "15:56:00", "15:56:01", "15:56:00"]
    user.click(user.sees.header.buttons["back-phase"])
    clock = user.sees.header.clock
    assert (user.clock, clock.phase.name) == ("15:55:00", "Late LOC and IO only")
    assert (clock.countdown(clock.phase.cut_off), clock.countdown(clock.phase.cross)) == ("3:00", "5:00")


def test_playing_stops_at_the_cross_and_at_each_phase_if_asked(start):
    user = start()
    playback = user.session.playback
    user.go_to("15:54")
    user.press("+", "+", "S")
    assert playback.speed == 60
    playback.advance(200 * SECOND)
    assert user.clock == "15:55:00"
    user.press("S")
    playback.advance(900 * SECOND)
    assert user.clock == "16:00:00"


def test_dragging_the_playhead(start):
    user = start()
    timeline = user.sees.timeline
    begin, end = (QPoint(round(timeline.x_of(parse_time(time))), 20) for time in ("15:51", "15:55"))
    user.drag(timeline, begin, end)
    user.wait_for(lambda: user.tiles.get("Far") == "$10.50")
    assert user.clock == "15:55:00"


def test_typing_pauses_the_clock_and_no_playback_key_fires_in_a_field(start):
    user = start()
    user.press("Space")
    user.type(user.sees.ticket.shares, "2")
    assert not user.session.playback.playing
    time = user.clock
    user.press("Space", "Left", "End", "Home", "M", "-", "Ctrl+Right", "PgDown")
    assert (user.clock, user.session.playback.playing, user.session.playback.speed) == (time, False, 10)
    assert not user.session.visibility.market_view
    user.press("Esc", "Space")
    assert user.session.playback.playing


def test_the_ticket_says_what_will_happen(start):
    user = start()
    ticket = user.sees.ticket
    user.go_to("15:56")
    for text, expected in (
        ("buy 100 MOC", "Rejected: MOC entry ended at 15:55. Still taken: LOC until 15:58, IO until 16:00."),
        ("buy 100 LOC 10.40", "Re-priced from $10.40 to $10.15"),
        ("sell 100 IO 9.00", "works at $10.15"),
        ("buy 100 LOC 10.005", "not a whole cent"),
        ("buy lots LOC 10.00", "'lots' is not a number of shares"),
    ):
        user.fill_ticket(text)
        assert expected in ticket.verdict.text()
    assert not ticket.submit.isEnabled()
    user.preview("buy 300 LIMIT 10.15")
    assert "Traded 200 at $10.15" in ticket.verdict.text()


def test_rarer_attributes_are_behind_more(start):
    user = start()
    ticket = user.sees.ticket
    assert not ticket.more.isVisible()
    user.click(ticket.more_button)
    user.fill_ticket("buy 100 LIMIT 10.00")
    user.click(ticket.more.flags["post_only"], QPoint(6, 8))
    user.figures()
    assert "Re-priced to $9.99" in ticket.verdict.text()
    user.pick(ticket.more.choices["peg"], "primary")
    assert ticket.verdict.text().startswith("If sent – Rejected: Post-Only orders cannot have Primary Pegging")


def test_cancel_modify_and_error_correction_from_the_table(start):
    user = start()
    orders = user.bring_up(user.sees.orders)
    user.go_to("15:52")

    def row_of(name):
        return next((number, row) for number, row in enumerate(cells(orders.table)) if row[1] == name)

    user.click_row(orders.table, row_of("loc1")[0])
    user.click(orders.cancel)
    assert "A legitimate error may be corrected until 15:58" in orders.message.text()
    assert not user.session.document.unsaved
    user.click(orders.error, QPoint(6, 8))
    user.click(orders.modify)
    user.type(orders.new_shares, "200")
    user.click(orders.apply)
    assert user.willing(0, 10.05) == 4200
    user.click(orders.cancel)
    assert row_of("loc1")[1][8:10] == ["cancelled", "Cancelled 200 to correct a legitimate error. †"]


def test_choosing_a_step_shades_the_prices_it_kept(start):
    user = start()
    user.go_to("15:52")
    user.click(user.sees.why.rows[0])
    assert user.sees.picture.overlays.lit == (100_000, 101_500)
    user.click(user.sees.why.rows[1])
    assert "departs from that on purpose" in user.sees.why.rows[1].note.text()
    user.click(user.sees.why.rows[1])
    assert user.sees.picture.overlays.lit is None


def test_the_ladder_and_the_curves_without_the_book(start):
    user = start()
    user.go_to("15:55:10")
    user.bring_up(user.sees.ladder)
    assert ["Near", "10.25", "4,500", "5,200", "4,500", ""] in cells(user.sees.ladder.table)
    user.press("B")
    assert user.willing(1, 10.30) == 4000


def test_switching_rules_and_theme(start):
    user = start()
    user.go_to("15:52")
    user.pick(user.sees.header.rules, "2017")
    assert user.tiles["Near"] == "$10.15"
    assert user.sees.header.clock.phase.name == "Late LOC and IO only"
    dark = user.window.grab().toImage().pixelColor(2, 200).lightness()
    user.press("Ctrl+L")
    assert dark < 50 < 200 < user.window.grab().toImage().pixelColor(2, 200).lightness()


@pytest.mark.parametrize(("previous", "move"), [("10.00", "Flat"), ("8.00", "+25.00%"), ("12.50", "−20.00%")])
def test_the_close_is_shown_against_the_day_before(start, previous, move):
    orders = [order(side, f"{side} 100 LOC 10.00") for side in ("buy", "sell")]
    user = start(scenario(orders, previous_close=previous))
    user.press("End")
    assert (user.tiles["Official close"], user.tiles["On the day"]) == ("$10.00", move)
