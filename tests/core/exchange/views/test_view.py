"""What each viewer is given, on one small close."""

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Cancel
from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.core.exchange.model.reasons import Kind
from crosslens.core.exchange.model.times import parse_time, short_time
from crosslens.core.exchange.trading.preview import with_orders
from crosslens.core.exchange.views.lists import Trade
from crosslens.core.exchange.views.preview import Preview
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import EVERYTHING, LEARNER, PUBLIC, participant
from support.books import event, order, scenario

CLOSE = [
    order("bid", "buy 100 LIMIT 10.00"),
    order("deep", "buy 900 LIMIT 9.98", display=200),
    order("dark", "buy 500 LIMIT 10.02", display=0),
    order("ask", "sell 100 LIMIT 10.10"),
    order("a1", "buy 1000 MOC", by="ann"),
    order("b1", "sell 1000 MOC", by="bob"),
    order("io", "buy 100 IO 10.08", mine=True),
    event("cancel", "15:56", id="a1", by="ann"),
    event("cancel", "15:57", id="a1", by="bob"),
]


def view(viewer, time, *more):
    return View(Snapshot(play(scenario(CLOSE, *more)), parse_time(time)), viewer)


def test_the_public_sees_the_displayed_book_the_indicators_and_the_tape():
    seen = view(PUBLIC, "15:50:25")
    assert seen.quote == (100_000, 101_000)
    assert (seen.displayed(BUY), seen.displayed(SELL)) == ([(100_000, 100), (99_800, 200)], [(101_000, 100)])
    assert [short_time(each.at) for each in seen.indicators] == ["15:50", "15:50:10", "15:50:20"]
    assert (seen.indicator.paired, len(seen.orders), seen.explanation()) == (1000, 0, None)
    closed = view(PUBLIC, "16:00")
    assert list(closed.trades) == [Trade(closed.time, closed.official_close.price, 1000, away=False)]
    assert {entry.reason.kind for entry in closed.log} == {Kind.ANNOUNCED}


def test_a_participant_hears_of_its_own_orders_and_requests_alone():
    seen = view(participant("ann"), "16:00")
    assert [(each.order.id, each.filled, each.reason.name) for each in seen.orders] == [("a1", 1000, "filled_in_cross")]
    assert [entry.reason.name for entry in seen.log if entry.id] == [
        "accepted_for_cross",
        "errors_only",
        "filled_in_cross",
    ]
    told_to_bob = [entry.reason.name for entry in view(participant("bob"), "15:59").log if entry.id]
    assert told_to_bob == ["accepted_for_cross", "not_own_order"]


def test_an_io_order_does_not_tell_its_owner_where_a_hidden_order_is_now():
    assert [view(viewer, "15:52").own_orders[0].price for viewer in (EVERYTHING, participant())] == [100_200, 100_000]


def test_a_request_about_someone_elses_order_is_one_about_an_unknown_order():
    seen = view(participant("ann"), "15:49")
    assert seen.objection(Cancel(seen.time, "a1")) is None
    assert seen.objection(Cancel(seen.time, "b1")) == seen.objection(Cancel(seen.time, "none")) is not None


@pytest.mark.parametrize("time", ["15:56", "16:00"])
def test_a_learner_has_the_orders_and_no_answer(time):
    seen = view(LEARNER, time)
    assert len(seen.orders) == 7 and seen.book().interest.buy.market == 1000
    book = seen.book()
    assert not any([book.marks, book.centre, book.shares, seen.indicators, seen.trades, seen.log, seen.own_log])
    assert not any([seen.indicator, seen.cross, seen.official_close, seen.explanation(), seen.queues, seen.average])
    assert not any(each.text for each in seen.orders)


def test_the_timeline_shows_a_halt_to_the_public_only_once_it_has_begun():
    halt = [event("halt", "15:45:30"), event("resume", "15:46"), event("halt", "12:00"), event("resume", "12:10")]

    def starts(viewer, time):
        return short_time(view(viewer, time, halt).timetable.busy[0][0])

    assert [starts(EVERYTHING, "11:00"), starts(PUBLIC, "11:59:59"), starts(PUBLIC, "12:00")] == [
        "11:59",
        "15:48",
        "11:59",
    ]


def test_an_orders_effect_is_previewed_only_for_a_viewer_who_sees_everything():
    now = Snapshot(play(scenario(CLOSE)), parse_time("15:52"))
    tried = replace(now.journal.order(now.journal.find_order("a1")), id="", at=now.time)
    preview = Preview((tried,), ghost=with_orders(now, [tried]), near=(1, 2), result="the close")
    whole = preview.seen_by(EVERYTHING, now)
    assert (whole.ghost.book().interest.buy.market, whole.near, whole.result) == (2000, (1, 2), "the close")
    for viewer in (participant(), LEARNER):
        seen = preview.seen_by(viewer, now)
        assert (seen.orders, seen.ghost, seen.near, seen.result) == ((tried,), None, None, None)
