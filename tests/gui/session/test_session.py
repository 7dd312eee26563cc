"""The window on a journal that grows, and on a scenario too slow to replay at once."""

import weakref

from crosslens.core.exchange.engine import collector_paused, play, play_until
from crosslens.core.exchange.model.times import SECOND, clock, format_time
from crosslens.core.files.library import open_scenario
from crosslens.gui.session import cost
from support.user import cells


def test_the_window_follows_a_live_exchange_and_ends_with_the_replays_close(start):
    user, day = start(), open_scenario("illiquid-close")
    session, replayed, now = user.session, play(day), clock(15, 49)
    session.follow(play_until(day, now))
    user.sees.turn_to(user.sees.orders)
    while now < day.close:
        before, now = now, now + 30 * SECOND
        session.feed(day.events[day.count_until(before) : day.count_until(now)], now)
        user.wait_for(
            lambda now=now: len(cells(user.sees.orders.table)) == (replayed.order_events < day.count_until(now)).sum()
        )
        assert user.clock == format_time(now)
        assert session.snapshot.indicator == (replayed.record.indicators[: replayed.indicator_count(now)] or [None])[-1]
    user.wait_for(lambda: user.tiles.get("Volume") == f"{replayed.closing_cross.shares:,}")
    assert (session.live.finish().scenario.events, user.clock) == (day.events, "16:00:00")


def test_a_live_day_can_be_looked_back_on_but_not_ahead_or_changed(start):
    user = start()
    session = user.session
    session.follow(play_until(open_scenario("nasdaq-faq"), clock(15, 52)))
    user.press("End")
    assert user.clock == "15:52:00"
    user.go_to("15:51")
    session.feed([], clock(15, 53))
    assert user.clock == "15:51:00"
    user.choose("halt")
    assert user.notice and session.live.market.state.halt is None


def test_a_slow_scenario_becomes_the_document_at_once_and_is_replayed_in_the_worker(start, monkeypatch):
    user, lesson = start(), open_scenario("three-prices")
    monkeypatch.setattr(cost, "INLINE_SECONDS", -1)
    user.session.open(lesson)
    assert user.session.scenario is lesson and user.session.replaying
    user.press("End")
    assert user.session.frame.view.official_close is None and user.notice
    user.wait_for(lambda: not user.session.replaying)
    assert not user.notice
    assert user.session.journal.closing_cross.price == play(lesson).closing_cross.price
    assert user.sees.lesson.isVisible()


def test_an_old_journal_is_freed_without_waiting_for_the_collector(start):
    user = start()
    user.sees.turn_to(user.sees.orders)
    with collector_paused():
        old = weakref.ref(user.session.journal)
        user.session.frame.view.orders[0]
        user.session.open(open_scenario("illiquid-close"))
        user.settle()
        assert old() is None


def test_opening_a_scenario_takes_the_cursor_out_of_the_ticket(start):
    user = start()
    user.type(user.sees.ticket.shares, "200k")
    user.window.files.open("illiquid-close")
    user.press("End")
    assert user.clock == "16:00:00"
