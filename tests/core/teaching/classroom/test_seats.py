"""Joining, returning, and what the room refuses."""

import json

import pytest

from crosslens.core.teaching.classroom import control, limits


def names(class_):
    class_.wait()
    return [seat.name for seat in class_.last(control.Roster).seats]


def test_a_code_may_be_typed_in_any_case_and_a_name_is_tidied(class_):
    code = f" {class_.code[:3]}-{class_.code[3:]} ".lower()
    assert class_.connect().say("join", code=code, name="  Zoe\u0308 \t Li ")["name"] == "Zoë Li"


@pytest.mark.parametrize(
    ("name", "refusal"),
    [
        *((name, "bad_name") for name in (None, " ", "x" * 41, "a\x1b[2J", "\u202eevil", "\u200d")),
        *((name, "name_taken") for name in ("ann", "\uff21nn", "bot 2", "A\u200dnn")),
    ],
)
def test_a_name_must_be_showable_and_unlike_any_other(class_, name, refusal):
    class_.join("Ann")
    assert class_.connect().say("join", code=class_.code, name=name)["name"] == refusal
    assert names(class_) == ["Ann"]


def test_a_locked_room_takes_back_its_own_and_nobody_new(class_):
    ann = class_.join("Ann")
    class_.obey(control.Lock())
    assert class_.connect().say("join", code=class_.code, name="Bo")["name"] == "locked"
    assert class_.rejoin(ann).last("seat")["name"] == "Ann" and class_.last(control.Roster).locked
    class_.obey(control.Lock(False))
    class_.join("Bo")


def test_the_room_has_so_many_seats(class_):
    for number in range(limits.MOST_SEATS):
        class_.join(str(number))
    assert class_.connect().say("join", code=class_.code, name="Late")["name"] == "full"


def test_a_second_tab_replaces_the_first_which_can_then_do_nothing(class_):
    first = class_.join("Ann")
    class_.start()
    second = class_.rejoin(first)
    assert first.last("error")["name"] == "replaced" and first.is_closed
    assert first.say("order", ref="1", text="buy 100 MOC") is None
    first.visitor.leave()
    assert second.say("order", ref="2", text="buy 100 MOC")["status"] == "open"
    assert [order["ref"] for order in second.last("state")["orders"]] == ["2"]


def test_one_connection_holds_one_seat(class_):
    assert class_.join("Ann").say("join", code=class_.code, name="Bo")["name"] == "already_joined"


def test_a_removed_seat_cannot_return(class_):
    ann = class_.join("Ann")
    class_.obey(control.Remove("Ann"))
    assert ann.last("error")["name"] == "removed" and ann.is_closed
    assert class_.rejoin(ann).last("error")["name"] == "bad_token" and names(class_) == []


def test_a_rename_reaches_the_device_and_follows_the_rules_for_names(class_):
    ann, _ = class_.join("Ann"), class_.join("Bo")
    for refused in (control.Rename("Ann", "BO"), control.Rename("Cy", "Di")):
        class_.notices.clear()
        class_.obey(refused)
        assert class_.last(control.Refused)
    class_.obey(control.Rename("Ann", "ANN"))
    assert ann.last("seat")["name"] == "ANN" and names(class_) == ["ANN", "Bo"]


def test_a_move_code_works_once_and_ends_the_old_token(class_):
    old = class_.join("Ann")
    class_.obey(control.Lock())
    class_.obey(control.MoveSeat("Ann", "abc 234"))
    code = "ABC234"
    assert class_.connect().say("join", code=code)["name"] == "Ann" and old.is_closed
    assert class_.connect().say("join", code=code)["name"] == "bad_code"
    assert class_.rejoin(old).last("error")["name"] == "bad_token"


def test_a_move_code_runs_out(class_):
    class_.join("Ann")
    class_.obey(control.MoveSeat("Ann", "ABC234"))
    class_.wait(limits.MOVE_CODE_SECONDS + 1)
    assert class_.connect().say("join", code="ABC234")["name"] == "bad_code"


def test_the_class_code_or_a_mistyped_one_moves_no_seat(class_):
    class_.join("Ann")
    for code in (class_.code, "", "ABC23", "ABC230"):
        class_.notices.clear()
        class_.obey(control.MoveSeat("Ann", code))
        assert class_.last(control.Refused) and not class_.last(control.MoveReady)
    assert class_.join("Bo").last("seat")["name"] == "Bo"


def test_a_code_typed_for_the_wrong_seat_can_be_typed_again_for_the_right_one(class_):
    for name in ("Ann", "Bo"):
        class_.join(name)
        class_.obey(control.MoveSeat(name, "ABC234"))
    assert [class_.connect().say("join", code="ABC234")["name"] for _ in range(2)] == ["Bo", "bad_code"]


@pytest.mark.parametrize("keys", [{"name": "Eve"}, {"token": "wrong"}])
def test_guessing_slows_its_address_for_a_while_and_shuts_nobody_else_out(class_, keys):
    ann, guesser = class_.join("Ann"), class_.connect()
    for _ in range(limits.MOST_WRONG_CODES):
        assert guesser.say("join", code="é", **keys)["type"] == "error"
    assert guesser.is_closed and guesser.say("join", code=class_.code, name="Eve") is None
    assert class_.connect().visitor.delay() == limits.GUESS_SECONDS
    assert ann.visitor.delay() == class_.connect("127.0.0.2").visitor.delay() == 0
    class_.join("Bo")
    class_.wait(60)
    assert class_.connect().visitor.delay() == 0


@pytest.mark.parametrize(
    "data",
    [
        *("", "null", "[]", "{", "{}", b"\xff\x00", '{"type":"EndRound"}', '{"type":"order","ref":"1"}'),
        *(
            '{"type":"order","ref":{},"text":""}',
            '{"type":"order","ref":"","text":""}',
            '{"type":"preview","text":"\\ud800"}',
        ),
        pytest.param('{"type":"ping","x":' + "[" * 4000, id="deep"),
        pytest.param(json.dumps({"type": "order", "ref": "r" * 65, "text": "buy 1 MOC"}), id="long ref"),
    ],
)
def test_a_bad_frame_gets_an_error_and_the_seat_goes_on(class_, data):
    ann = class_.join("Ann")
    ann.visitor.receive(data)
    assert ann.frames[-1]["name"] == "bad_frame" and ann.say("ping", unknown=1) == {"type": "pong"}


def test_nothing_is_told_or_taken_before_joining(class_):
    class_.start()
    stranger = class_.connect()
    error = stranger.say("order", ref=7, text="buy 100 MOC")
    class_.wait(1)
    assert stranger.frames == [error] and (error["name"], error["ref"]) == ("not_joined", 7)


def test_the_rate_is_the_seats_own_and_a_new_connection_does_not_renew_it(class_):
    ann, bo = class_.join("Ann"), class_.join("Bo")
    class_.start()
    assert all(ann.say("ping")["type"] == "pong" for _ in range(limits.FRAMES_AT_ONCE - 1))
    error = ann.say("order", ref="1", text="buy 100 MOC")
    assert (error["name"], error["ref"]) == ("too_fast", "1") and bo.say("ping")["type"] == "pong"
    assert class_.rejoin(ann).last("error")["name"] == "too_fast"
    class_.wait(1)
    assert ann.say("order", ref="1", text="buy 100 MOC")["status"] == "open"
    assert sum(ann.say("ping")["type"] == "pong" for _ in range(50)) == limits.FRAMES_A_SECOND - 1


@pytest.mark.parametrize("name", ["Zoë 👩\u200d💻", "علی\u200cرضا", "❤\ufe0f", "New \U0001faff"])  # noqa: RUF001
def test_a_name_may_have_joiners_and_new_emoji(class_, name):
    assert class_.join(f"\u200f{name}").last("seat")["name"] == name


def test_a_join_that_is_repeated_with_its_key_gets_the_same_seat_even_in_a_locked_room(class_):
    def join(key):
        return class_.connect().say("join", code=class_.code, name="Ann", key=key)

    first = join("k" * 16)
    assert [join("j" * 16)["name"], join("k")["name"]] == ["name_taken", "bad_frame"]
    class_.obey(control.Lock())
    assert join("k" * 16) == first and names(class_) == ["Ann"]


def test_the_old_device_is_told_that_its_seat_has_moved_and_its_key_stops_working(class_):
    (old := class_.connect()).say("join", code=class_.code, name="Ann", key="k" * 16)
    class_.obey(control.MoveSeat("Ann", "ABC234"))
    for _ in range(2):
        assert class_.connect().say("join", code="ABC234", key="n" * 16)["name"] == "Ann"
    errors = (old.last("error"), class_.rejoin(old).last("error"))
    assert [(error["name"], error["moved"]) for error in errors] == [("replaced", True), ("bad_token", True)]
    assert class_.connect().say("join", code=class_.code, name="Ann", key="k" * 16)["name"] == "name_taken"
