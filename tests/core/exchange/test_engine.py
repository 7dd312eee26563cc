"""The exchange as a live kernel: one event at a time, read while it runs, and forked."""

import copy
import copyreg
import doctest
import io
import pickle
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from crosslens.core.exchange import engine as kernel
from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.engine import Exchange, play, play_until
from crosslens.core.exchange.journal.reports import Fill
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.budget import OverBudgetError, budget
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import AwayQuote, Cancel, Disruption, Halt, Modify, Procedure, Resume
from crosslens.core.exchange.model.orders import BUY, Order, OrderType, Status
from crosslens.core.exchange.model.reasons import Kind
from crosslens.core.exchange.model.times import DAY, clock
from crosslens.core.files.reports.run import run_report
from crosslens.core.files.scenarios.events import read_event
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario
from support.books import event, order, quote, scenario
from support.seeded import seeded
from support.wild import wild_scenario

MOC = Order(clock(15, 52), "new", BUY, OrderType.MOC, 100)


def everything(journal):
    return run_report(journal), journal.record.log.tolist(), journal.record.trades.tolist(), journal.record.states


def moment(journal, time):
    snapshot = Snapshot(journal, time)
    orders = [snapshot.order_state(each) for each in snapshot.entered_orders().tolist()]
    return snapshot.state, snapshot.live.indicator(time), snapshot.indicator, snapshot.official_close, orders


def state_of(exchange):
    """All that an exchange holds, reached through every reference, less the figures that it works out on demand."""
    pickler = pickle.Pickler(data := io.BytesIO())
    pickler.dispatch_table = copyreg.dispatch_table | {AuctionBook: lambda _: (str, ("cached",))}
    pickler.dump((exchange.market, exchange._order_entry, exchange._publisher, exchange.journal.events))
    return data.getvalue()


@seeded(60)
@given(seed=st.integers(0, 2**32))
def test_fed_one_at_a_time_equals_replayed_equals_forked_at_any_point(seed):
    wild, random = wild_scenario(seed), Random(seed)
    events, replayed = wild.events, play(wild)
    exchange, forks = Exchange(wild.settings), []
    fork_at = set(random.choices(range(len(events) + 1), k=3))
    for done, each in enumerate((*events, None)):
        if done in fork_at:
            forks.append((done, exchange.fork()))
            before, stray = state_of(exchange), exchange.fork()
            others = [one for one in wild_scenario(seed + 1).events if one.at >= stray.now]
            for one in (*(replace(o, id=f"x{o.id}") if type(o) is Order else o for o in others), Halt(DAY - 1)):
                stray.apply(one)
            stray.finish()
            assert state_of(exchange) == before
        if each is None:
            break
        if each.at > exchange.now and random.random() < 0.3:
            exchange.advance(time := random.randrange(exchange.now, each.at))
            assert moment(exchange.journal, time) == moment(replayed, time)
        assert exchange.apply(each).invalid is None
    assert everything(exchange.finish()) == everything(replayed)
    for done, fork in forks:
        fork.apply_all(events[done:])
        assert everything(fork.finish()) == everything(replayed)


@seeded(20)
@given(seed=st.integers(0, 2**32))
def test_a_live_day_saves_as_a_scenario_that_replays_the_same(seed):
    wild = wild_scenario(seed)
    live = play_until(wild, wild.events[-1].at if wild.events else 0).finish()
    assert everything(play(decode_scenario(encode_scenario(live.scenario, ".json"), ".json"))) == everything(live)


def test_halting_a_copy_leaves_the_original_trading():
    exchange = play_until(scenario(quote()), clock(15, 45))
    copy.deepcopy(exchange).apply(Halt(clock(15, 46)))
    assert exchange.market.state.halt is None


def test_the_open_is_a_setting():
    assert [cross.kind for cross in Exchange(scenario(opens=True)).finish().record.crosses] == ["open", "close"]
    assert [cross.kind for cross in Exchange(scenario()).finish().record.crosses] == ["close"]


@pytest.mark.parametrize("resume", [Resume(clock(11, 5), clock(11, 10)), Resume(clock(11, 10))])
def test_a_streamed_resume_runs_the_halt_cross(resume):
    orders = [order("b", "buy 200 LIMIT 10.05", "11:01"), order("s", "sell 200 LIMIT 10.05", "11:02")]
    exchange = play_until(scenario(event("halt", "11:00"), orders), clock(11, 2))
    exchange.apply(resume)
    exchange.advance(clock(11, 10))
    assert [(cross.at, cross.price, cross.shares) for cross in exchange.journal.record.crosses] == [
        (clock(11, 10), 100_500, 200)
    ]


def test_a_resume_written_as_the_time_of_its_cross_is_announced_with_the_halt():
    written = scenario(event("halt", "11:00"), order("b", "buy 200 LIMIT 10.05", "11:01"), event("resume", "11:10"))
    assert written.events[:2] == (Halt(clock(11)), Resume(clock(11), clock(11, 10)))
    assert not scenario(event("halt", "09:30"), event("resume", "09:30:05")).settings.opens


@pytest.mark.parametrize(
    ("bad", "name"),
    [
        (replace(MOC, at=clock(15, 51)), "in_the_past"),
        (replace(MOC, shares=-100), "bad_size"),
        (replace(MOC, shares=0), "bad_size"),
        (replace(MOC, shares=10**9), "bad_size"),
        (replace(MOC, shares=1.5), "bad_size"),
        (Modify(clock(15, 53), "bid", shares=-1), "bad_size"),
        (replace(MOC, id="bid"), "repeated_id"),
        (replace(MOC, price=100_000), "malformed"),
        (replace(MOC, type=OrderType.LOC), "malformed"),
        (replace(MOC, type=OrderType.LOC, price=-5), "malformed"),
        (replace(MOC, at=DAY), "malformed"),
        (Modify(clock(15, 53), "bid"), "malformed"),
        (AwayQuote(clock(15, 53), bid=0), "malformed"),
        (Resume(clock(15, 53), clock(15, 52)), "malformed"),
        (Disruption(clock(15, 53), Procedure.PRIMARY), "malformed"),
    ],
)
def test_an_invalid_event_is_answered_and_changes_nothing(bad, name):
    exchange = play_until(scenario(quote()), clock(15, 52))
    version = exchange.journal.version
    assert [(each.reason.name, each.reason.kind) for each in exchange.apply(bad)] == [(name, Kind.INVALID)]
    assert exchange.journal.version == version
    with pytest.raises(InputError, match="Not taken"):
        exchange.apply_all([bad])


def test_a_day_with_no_open_takes_nothing_before_it():
    assert Exchange(scenario()).apply(replace(MOC, at=clock(9))).invalid.reason.name == "malformed"


def test_each_participant_gets_its_own_reports_and_a_trade_has_one_match_number():
    exchange = play_until(scenario(order("rests", "sell 300 LIMIT 10.02", by="Ann")), clock(15, 41))
    reports = exchange.apply(read_event(order("takes", "buy 100 LIMIT 10.05", "15:42", by="Bo")))
    assert [(r.id, r.reason.name, r.status, r.left, r.fill) for r in reports.to("Bo")] == [
        ("takes", "accepted", Status.OPEN, 100, None),
        ("takes", "traded", Status.FILLED, 0, Fill(1, 100_200, 100)),
    ]
    assert [(r.id, r.left, r.fill) for r in reports.to("Ann")] == [("rests", 200, Fill(1, 100_200, 100))]
    exchange.apply(replace(MOC, by="Bo"))
    assert {(r.by, r.fill) for r in exchange.advance(clock(16)) if r.fill} == {
        (name, Fill(2, 100_200, 100)) for name in ("Ann", "Bo")
    }


@pytest.mark.parametrize("name", ["rests", "nobodys"])
def test_a_participant_cannot_touch_or_detect_anothers_order(name):
    exchange = play_until(scenario(order("rests", "sell 300 LIMIT 10.02", by="Ann")), clock(15, 41))
    for request in (Cancel(clock(15, 42), name, by="Bo"), Modify(clock(15, 42), name, 100, by="Bo")):
        assert [(each.by, each.reason.name) for each in exchange.apply(request)] == [("Bo", "not_own_order")]
    assert exchange.order("rests").left == 300


def test_work_that_runs_over_its_budget_stops():
    with pytest.raises(OverBudgetError), budget(-1):
        play(scenario(quote()))
    assert play(scenario(quote())).record.official_close.price == 100_000


def test_the_example_in_the_docstring():
    assert doctest.testmod(kernel) == (0, 2)
