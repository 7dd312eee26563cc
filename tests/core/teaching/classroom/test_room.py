"""Rounds in a room with no sockets."""

import csv
import shutil

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import Exchange, play
from crosslens.core.exchange.model.events import Direction, Disruption, Halt, Pause, Procedure
from crosslens.core.exchange.model.participants import CLASS_REACTION
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.teaching.classroom import control, limits
from crosslens.core.teaching.classroom.game import GameKind
from support.classroom import DAY


def run_to(class_, time):
    class_.obey(control.SetClock(True))
    class_.wait((time - class_.room.live_round.round.now) / SECOND)


def test_the_clock_starts_stopped_and_follows_pause_and_speed(class_):
    ann = class_.join("Ann")
    class_.start()
    start = class_.last(control.RoundStarted).now
    for running, speed, passed in ((False, 1, 0), (True, 2, 20), (False, 2, 20), (True, 0.5, 25)):
        class_.obey(control.SetClock(running, speed))
        class_.wait(10)
        assert class_.last(control.Tick).now == start + passed * SECOND
        assert (ann.last("state")["running"], ann.last("state")["speed"]) == (running, speed)


@pytest.mark.parametrize("speed", [0, -1, float("nan"), float("inf")])
def test_a_speed_that_makes_no_sense_is_refused(class_, speed):
    class_.start()
    class_.obey(control.SetClock(True, speed))
    assert class_.last(control.Refused) and not class_.last(control.Tick).running


def test_the_clock_stops_once_before_each_cut_off_where_orders_are_still_taken(class_):
    ann, stops = class_.join("Ann"), []
    class_.start()
    for ref in range(4):
        class_.obey(control.SetClock(True, 1000, stop_at_cut_offs=True))
        class_.wait(10)
        status = ann.say("order", ref=ref, text="buy 100 MOC")["status"]
        stops.append((ann.last("state")["clock"], status, bool(class_.last(control.Tick).stopped_for)))
    assert stops == [
        ("15:49:59", "open", True),
        ("15:54:59", "open", True),
        ("15:57:59", "rejected", True),
        (None, "rejected", False),
    ]


def test_a_seat_sees_and_changes_only_its_own_orders(class_):
    ann, bo = class_.join("Ann"), class_.join("Bo")
    class_.start()
    ann.say("order", ref="a", text="buy 7,777 MOC")
    order_id = class_.room.live_round.round.account("Ann").orders["a"]
    for target in ("a", order_id):
        assert bo.say("cancel", ref=f"c{target}", order=target)["reason_name"] == "not_own_order"
    class_.finish()
    assert ann.last("result")["orders"][0]["filled"] == 7777 and bo.last("result")["orders"] == []
    assert not any(secret in repr(bo.frames) for secret in ("Ann", "7,777", "7777", ann.last("seat")["token"]))


def test_an_order_counts_once_across_connections(class_):
    ann = class_.join("Ann")
    class_.start()
    first = ann.say("order", ref=1, text="buy 100 MOC")
    ann = class_.rejoin(ann)
    assert ann.say("order", ref=1, text="buy 900 MOC") == first
    assert [(order["ref"], order["shares"]) for order in ann.last("state")["orders"]] == [(1, 100)]


def test_the_state_follows_each_order_and_what_may_be_done(class_):
    ann = class_.join("Ann")
    assert ann.say("order", ref="early", text="buy 1 MOC")["reason_name"] == "no_round"
    class_.start()
    for ref, text in enumerate(["buy 100 MOC", "buy 200 MOC", "buy lots", "buy 100 LIMIT 50", "sell 5 MARKET"]):
        ann.say("order", ref=ref, text=text)
    ann.say("cancel", ref="c", order=1)

    def seen():
        return [(order["status"], order["can_cancel"]) for order in ann.last("state")["orders"]]

    assert seen() == [("open", True), ("cancelled", False), ("rejected", False), ("open", True), ("filled", False)]
    assert ann.last("state")["position"] == -5
    assert ann.last("state")["types"] == ["MOC", "LOC", "IO", "LIMIT", "MARKET"]
    run_to(class_, clock(15, 58))
    assert (seen()[0], seen()[3]) == (("open", False), ("open", True))
    assert ann.last("state")["types"] == ["IO", "LIMIT", "MARKET"]
    class_.finish()
    assert (seen()[0], seen()[3]) == (("filled", False), ("cancelled", False))


def test_a_preview_enters_nothing_and_says_when_an_order_is_final(class_):
    ann = class_.join("Ann")

    def previews():
        said = [ann.say("preview", text=f"buy 100 {kind}") for kind in ("MOC", "LIMIT 50", "MARKET", "what")]
        return [(each["ok"], each["final"]) for each in said]

    assert previews() == [(False, False)] * 4
    class_.start()
    assert previews() == [(True, False), (True, False), (True, True), (False, False)]
    run_to(class_, clock(15, 50))
    assert previews()[:2] == [(True, True), (True, False)]
    run_to(class_, clock(15, 55))
    assert previews()[0] == (False, False) and ann.last("state")["orders"] == []


def test_open_orders_and_requests_are_limited(class_):
    ann, reasons = class_.join("Ann"), []
    class_.start()
    for ref in range(limits.MOST_REQUESTS + 1):
        class_.now += 1
        reasons.append(ann.say("order", ref=ref, text="buy 1 MOC")["reason_name"])
        ann.frames.clear()
    assert reasons.index("too_many_open") == limits.MOST_OPEN_ORDERS and reasons.index("too_many_requests") == ref
    assert ann.say("order", ref=0, text="")["status"] == "open"


def test_an_injection_that_the_rules_lack_is_refused(class_):
    class_.start()
    class_.obey(control.Inject(Disruption(0, Procedure.PRIMARY)))
    assert class_.last(control.Refused) and load_scenario(class_.finish().path).events == DAY.events


@pytest.mark.parametrize(
    ("event", "rules"),
    [
        (Halt(0), "2025"),
        (Pause(0, Direction.UP, 520_000, 575_000), "2025"),
        (Disruption(0, Procedure.PRIMARY), "2019"),
        (Disruption(0, Procedure.SECONDARY), "2025"),
    ],
)
def test_the_ticks_mirror_a_round_with_an_injection_to_its_close(class_, event, rules):
    ann = class_.join("Ann")
    class_.start(replace(DAY, rules=rules))
    ann.say("order", ref="1", text="buy 20k MOC")
    run_to(class_, clock(15, 52))
    class_.obey(control.Inject(event))
    class_.wait()
    assert ann.last("state")["banner"]
    over, started = class_.finish(), class_.last(control.RoundStarted)
    mirror = Exchange(started.scenario.settings)
    mirror.apply_all(started.scenario.events)
    for tick in (notice for notice in class_.notices if isinstance(notice, control.Tick)):
        mirror.apply_all(tick.events)
        mirror.advance(tick.now)
    assert mirror.journal.scenario == load_scenario(over.path)
    assert mirror.journal.record.official_close.price == over.results.close
    assert ann.last("result")["orders"][0]["status"] != "open"


def test_a_bot_plays_for_a_seat_that_stays_away_until_it_returns(class_):
    ann, _ = class_.join("Ann"), class_.join("Bo")
    class_.start(kind=GameKind.ROLES)
    ann.visitor.leave()
    class_.wait(limits.STAND_IN_SECONDS - 1)
    assert class_.last(control.Roster).seats[0] == control.SeatInfo("Ann", False, False)
    class_.wait(1)
    assert [seat.stood_in for seat in class_.last(control.Roster).seats] == [True, False]
    run_to(class_, clock(15, 59))
    assert class_.rejoin(ann).last("state")["orders"]
    class_.wait()
    assert class_.last(control.Roster).seats[0] == control.SeatInfo("Ann", True, False)


def test_a_late_joiner_is_dealt_in_and_gets_the_indicators_so_far(class_):
    class_.start(kind=GameKind.ROLES, bots=2)
    run_to(class_, clock(15, 59))
    late = class_.join("Late")
    history = late.last("history")["indicators"]
    assert late.last("seat")["card"]["role"] == late.last("seat")["role"] is not None
    assert 50 < len(history) <= 150 and history[-1] == late.last("state")["indicator"]
    assert set(class_.finish().results.seats) == {"Late", "Bot 1", "Bot 2"}


def test_the_room_answers_while_it_scores_and_a_returning_seat_gets_its_result(class_):
    ann, class_.scorer.held = class_.join("Ann"), True
    class_.start()
    assert class_.finish() is None and class_.last(control.Scoring)
    class_.obey(control.BackToLobby())
    assert class_.last(control.Refused) and ann.say("order", ref="1", text="buy 1 MOC")["reason_name"] == "round_over"
    ann.visitor.leave()
    class_.scorer.release()
    class_.wait()
    ann = class_.rejoin(ann)
    assert ann.last("result")["close"] and ann.last("state")["stage"] == "debrief"
    assert class_.join("Late").last("result") is None
    class_.start()
    assert class_.rejoin(ann).last("result") is None


def test_scores_follow_a_renamed_seat_and_leave_out_the_practice(class_, request):
    ann = class_.join("Ann")
    for practice in (True, False, False):
        class_.start(kind=GameKind.ROLES, practice=practice, bots=2)
        class_.obey(control.Rename(ann.last("seat")["name"], f"@{ann.last('seat')['name']}"))
        ann.visitor.leave()
        class_.wait(limits.STAND_IN_SECONDS)
        over, ann = class_.finish(), class_.rejoin(ann)
    assert [each.number for each in over.rounds] == [1, 2]
    assert ann.last("result")["total"] == round(sum(each.seats["@@@Ann"].score for each in over.rounds), 1)
    assert {path.name for path in class_.folder.path.glob("*.json")} == {
        "practice.json",
        "round-1.json",
        "round-2.json",
    }
    fixture = request.config.rootpath / "tests/fixtures/class-1/scores.csv"
    saved, first = (
        list(csv.DictReader(path.read_text().splitlines())) for path in (class_.folder.path / "scores.csv", fixture)
    )
    assert list(saved[0]) == list(first[0]) and saved[0]["format"] == first[0]["format"]
    assert [float(row["score"]) for row in saved if row["name"] == "'@@@Ann"] == [
        each.seats["@@@Ann"].score for each in over.rounds
    ]


def test_a_name_that_the_round_already_has_inherits_nothing(class_):
    first = class_.join("Ann")
    class_.start()
    first.say("order", ref="1", text="buy 100 MOC")
    class_.obey(control.Remove("Ann"))
    second, market = class_.join("Ann"), class_.join(CLASS_REACTION)
    assert second.last("state")["orders"] == [] and market.say("order", ref="1", text="buy 1 MOC")["status"] == "open"
    class_.start(load_scenario(class_.finish().path))
    assert second.last("state")["stage"] == "round" and second.last("state")["orders"] == []


def test_a_round_that_is_left_is_saved_unscored_and_not_overwritten(class_):
    ann = class_.join("Ann")
    class_.start()
    ann.say("order", ref="1", text="buy 100 MOC")
    class_.obey(control.StartRound(DAY))
    assert class_.last(control.Refused)
    class_.obey(control.BackToLobby())
    left = class_.last(control.RoundOver)
    assert left.results is None and ann.last("state")["stage"] == "lobby"
    class_.start()
    assert class_.finish().path != left.path and len(play(load_scenario(left.path)).events_of("Ann")) == 1


def test_the_round_goes_on_when_it_cannot_be_saved(class_):
    ann = class_.join("Ann")
    class_.start()
    shutil.rmtree(class_.folder.path)
    assert [ann.say("order", ref=ref, text="buy 100 MOC")["status"] for ref in "12"] == ["open"] * 2
    assert sum(isinstance(notice, control.Refused) for notice in class_.notices) == 1
    assert class_.finish().path is None and ann.last("result")["position"] == 200


def test_an_injection_falls_on_a_whole_second(class_):
    class_.start()
    start = class_.room.live_round.round.now
    class_.obey(control.SetClock(True, 1))
    class_.wait(2.0987)
    class_.obey(control.Inject(Halt(0)))
    events = load_scenario(class_.finish().path).events
    assert [event.at - start for event in events if isinstance(event, Halt)] == [3 * 10**9]


def test_the_last_frame_says_once_that_the_class_has_ended(class_):
    ann = class_.join("Ann")
    class_.start()
    class_.obey(control.Shutdown())
    class_.room.close()
    kinds = [frame["type"] for frame in ann.frames]
    assert (kinds[-1], kinds.count("ended")) == ("ended", 1)


def test_a_seat_keeps_its_turn_of_roles_whoever_is_removed(class_):
    devices, roles = {name: class_.join(name) for name in "abcd"}, []
    for _ in range(3):
        class_.start(kind=GameKind.ROLES)
        roles.append([devices[name].last("seat")["role"] for name in "bcd"])
        class_.finish()
        if len(roles) == 1:
            class_.obey(control.Remove("a"))
    assert [len(set(each)) for each in zip(*roles, strict=True)] == [3, 3, 3]


def test_a_stand_ins_orders_are_marked_and_do_not_count_as_having_traded(class_):
    ann, bob = class_.join("Ann"), class_.join("Bob")
    class_.start(kind=GameKind.ROLES, practice=True)
    bob.say("order", ref="own", text="buy 100 LIMIT 50")
    ann.visitor.leave()
    class_.wait(limits.STAND_IN_SECONDS)
    class_.obey(control.SetClock(True, 330))
    class_.wait(1)
    assert [order["by_bot"] for order in class_.rejoin(ann).last("state")["orders"]] == [True]
    assert [order["by_bot"] for order in bob.last("state")["orders"]] == [False]
    assert (class_.last(control.Tick).traded, class_.last(control.Tick).seats) == (1, 2)


def test_a_seat_that_returns_in_a_later_round_is_not_sent_a_result_that_would_end_it(class_):
    ann = class_.join("Ann")
    class_.start()
    class_.finish()
    class_.start()
    back = class_.rejoin(ann)
    assert back.last("result") is None
    assert back.last("earlier_result") | {"type": "result"} == ann.last("result")
