"""Teach > Host a Class, through the window against a real server on loopback."""

import csv
import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress

import pytest
from PySide6.QtNetwork import QNetworkInterface

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.events import Disruption, Halt, Quoting
from crosslens.core.exchange.views.viewer import EVERYTHING, PUBLIC
from crosslens.core.files.scenarios.file import load_scenario, save_scenario
from crosslens.core.teaching.classroom.control import Scoring
from crosslens.core.teaching.classroom.questions import Question
from crosslens.gui.teach.classroom.adapters import Adapter, Reach, reach_of
from crosslens.gui.widgets import ask
from support.classroom import DAY, Served
from support.user import cells

LOOPBACK = "127.0.0.1"
KIND = QNetworkInterface.InterfaceType


class Trainer(Served):
    def __init__(self, user, folder):
        super().__init__()
        self.user, self.hosting, self.session = user, user.window.hosting, user.session
        self.hosting.folder = folder

    def host(self):
        self.user.choose("host")
        self.user.complete_form(adapter=LOOPBACK)
        self.live = self.hosting.live
        self.lobby, self.bar = self.live.lobby, self.live.bar
        self.user.wait_for(lambda: self.lobby.code.text())
        self.at(f"http://{self.lobby.address.text()}/", self.lobby.code.text())
        return self

    def seat(self, name):
        client = self.join(name)
        self.user.wait_for(lambda: name in self.names)
        return client

    @property
    def names(self):
        return [self.lobby.seats.item(row).text() for row in range(self.lobby.seats.count())]

    def deal(self, **values):
        self.user.choose("start_round")
        self.user.complete_form(**{"game": "free", "bots": "0"} | values)
        self.user.wait_for(lambda: self.session.driver)

    def order(self, client, text):
        assert client.order("1", text)["status"] != "rejected"
        self.user.wait_for(lambda: client.seat["name"] in senders(self.session.journal.events))

    def is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex((LOOPBACK, self.port)) == 0


def senders(events):
    return {getattr(event, "by", "") for event in events}


@pytest.fixture
def trainer(start, tmp_path, monkeypatch):
    made = []
    monkeypatch.setattr(ask, "to_confirm", lambda *_: True)

    def opened(scenario=DAY):
        made.append(Trainer(start(scenario, (1280, 720)), tmp_path / "classes"))
        return made[-1]

    yield opened
    for each in made:
        each.close()
        each.hosting.shut_down()


def test_the_lobby_shows_how_to_join_and_manages_seats(trainer):
    room = trainer().host()
    user, lobby = room.user, room.lobby
    assert lobby.qr.text == f"{room.url}#{room.code}"
    assert lobby.qr.height() > 500 and lobby.ways_out.isVisible()
    ann, bob = room.seat("<b>Ann"), room.seat("Bob")
    assert (lobby.count.text(), lobby.ways_out.isVisible()) == ("2 joined", False)

    lobby.seats.setCurrentRow(0)
    user.click(lobby.rename)
    user.complete_form(name="Anna")
    ann.until("seat", name="Anna")
    lobby.seats.setCurrentRow(1)
    user.click(lobby.remove)
    bob.until("error", name="removed")
    user.wait_for(lambda: room.names == ["Anna"])

    user.click(lobby.lock)
    user.wait_for(lambda: room.live.roster.locked)
    (late := room.connect()).send("join", code=room.code, name="Cy")
    late.until("error", name="locked")

    lobby.seats.setCurrentRow(0)
    user.click(lobby.move_seat)
    user.complete_form(code="ABC23")
    assert user.dialog.error.text() and "ABC" not in user.dialog.form.fields["code"].displayText()
    user.complete_form(code=(code := "ABC234"))
    user.wait_for(lambda: "Anna" in user.notice)
    assert code not in user.notice
    (phone := room.connect()).send("join", code=code)
    phone.until("seat", name="Anna")

    assert room.is_listening()
    user.click(room.bar.end_class)
    assert not room.is_listening() and user.sees.picture.isVisible()


@pytest.mark.skipif(not shutil.which("zbarimg"), reason="no zbarimg on PATH")
def test_the_qr_code_is_read_from_a_picture_of_the_window(trainer, tmp_path):
    room, picture = trainer().host(), tmp_path / "lobby.png"
    room.user.window.grab().save(str(picture))
    read = subprocess.run(
        ["zbarimg", "--quiet", "--raw", "--nodbus", picture], capture_output=True, text=True, check=True
    )
    assert read.stdout.split() == [f"{room.url}#{room.code}"]


def test_a_busy_port_is_named_and_leaves_the_window_as_it_was(trainer):
    room = trainer()
    with socket.create_server((LOOPBACK, 0)) as taken:
        room.user.choose("host")
        room.user.complete_form(adapter=LOOPBACK, port="70000")
        assert room.user.dialog.error.text() and not room.hosting.live
        room.user.complete_form(port=(port := str(taken.getsockname()[1])))
        room.user.wait_for(lambda: not room.hosting.live)
    assert port in room.user.notice and room.user.sees.picture.isVisible()


def test_the_clicker_asks_reveals_and_moves_on(trainer, answers, tmp_path):
    room = trainer("most-shares").host()
    user, teaching = room.user, room.user.window.teaching
    seats = [room.seat(name) for name in ("Ann", "Bob", "=Cy")]
    user.press("PgDown")
    assert (room.lobby.isVisible(), teaching.index) == (False, 0)
    while not teaching.asking:
        user.press("PgDown")
    step = teaching.index
    right = next(bar.label for bar in Question(user.session.scenario, step, "").summary().histogram if bar.correct)
    for seat, text in zip(seats, (right, right, "1"), strict=True):
        seat.send("answer", question=seat.until("question")["id"], text=text)
    user.wait_for(lambda: room.bar.status.text().startswith("3 of 3"))
    with suppress(TimeoutError):
        while True:
            assert json.loads(seats[0].socket.recv(0.1))["type"] != "reveal"

    user.press("PgDown")
    histogram = room.live.questions.histogram
    user.wait_for(histogram.isVisible)
    assert {bar.correct: bar.count for bar in histogram.bars} == {True: 2, False: 1}
    assert [seat.until("reveal")["correct"] for seat in seats] == [True, True, False]
    assert user.sees.picture.isVisible() and user.sees.picture.width() > histogram.width() > 300
    user.press("PgDown")
    assert (histogram.isVisible(), teaching.index) == (False, step + 1)
    seats[0].until("state", stage="lobby")

    answers.path = tmp_path / "out.csv"
    user.choose("answers_csv")
    rows = list(csv.DictReader(answers.path.read_text("utf-8-sig").splitlines()))
    assert [(row["name"], row["correct"]) for row in rows] == [("Ann", "yes"), ("Bob", "yes"), ("'=Cy", "no")]


def test_the_usual_keys_and_the_contingency_menu_steer_a_round(trainer):
    room = trainer().host()
    user, session, ann = room.user, room.session, room.seat("Ann")
    room.deal()
    user.press("S", "+", "+", "+", "+", "Space")
    assert ann.until("state", running=True)["speed"] == user.sees.header.speed.value() == 120
    user.wait_for(lambda: session.frame.view.phase.cut_off.at - session.playback.time == 10**9)
    user.wait_for(lambda: not session.driver.pace.running)
    for name, kind in (("halt", Halt), ("resume", Quoting)):
        user.choose(name)
        user.wait_for(lambda kind=kind: any(isinstance(event, kind) for event in session.journal.events))
    user.choose("secondary")
    user.complete_form()
    user.wait_for(lambda: any(isinstance(event, Disruption) for event in session.journal.events))


def test_a_pause_reaches_the_seats(trainer):
    room = trainer().host()
    ann = room.seat("Ann")
    room.deal()
    room.user.choose("pause")
    room.user.complete_form()
    room.user.wait_for(lambda: room.session.frame.view.halted)
    ann.until("state", banner=room.session.frame.view.phase.banner)


def test_a_round_shows_only_what_is_public_until_it_closes(trainer):
    room = trainer().host()
    user, session, ann = room.user, room.session, room.seat("Ann")
    room.deal(round="scored")
    room.order(ann, "buy 7,700 MOC")
    now, live = session.playback.time, session.live
    user.press(
        "M", "Ctrl+4", "X", "End", "Shift+Right", "Home", "Backspace", "Ctrl+1", "Ctrl+3", "D", "T", "Ctrl+E", "Ctrl+Z"
    )
    user.sees.timeline.sought.emit(DAY.close)
    assert not user.window.saving.may_discard()
    assert (session.frame.view.viewer, session.playback.time, session.live) == (PUBLIC, now, live)
    assert not any(each.isVisible() for each in (user.sees.lab, user.sees.orders, user.sees.ticket, user.sees.log))

    user.click(room.bar.end_round)
    user.wait_for(lambda: not session.driver)
    assert session.frame.view.viewer == EVERYTHING and not session.document.unsaved
    saved = play(load_scenario(room.live.rounds.path))
    assert saved.scenario.events == session.scenario.events
    assert saved.record.official_close == session.journal.record.official_close
    assert user.sees.debrief.isVisible() and not user.sees.debrief.next.isVisible()
    user.wait_for(room.bar.start_round.isEnabled)
    user.click(room.bar.start_round)
    user.complete_form()
    user.wait_for(lambda: session.driver)
    assert room.bar.status.text().startswith("Round 2") and "Ann" not in senders(session.journal.events)


def test_the_trainer_sees_who_has_traded_and_the_debrief_counts_each_round_once(trainer):
    room = trainer().host()
    user, ann, scores, earned = room.user, room.seat("Ann"), room.user.sees.scores, []
    room.seat("Bob")
    for kind in ("practice", "scored", "scored"):
        room.deal(round=kind, game="roles")
        user.wait_for(lambda: room.bar.traded.text() == "0 of 2 have traded")
        while not (card := ann.until("seat")["card"]):
            pass
        room.order(ann, f"{card['side'] or 'buy'} {card['shares']} MOC")
        user.wait_for(lambda: room.bar.traded.text() == "1 of 2 have traded")
        user.click(room.bar.end_round)
        user.wait_for(lambda: user.sees.debrief.export.isVisible() and not room.live.rounds.is_busy)
        earned += [ann.until("result")["score"]][: kind == "scored"]
        rows = [row[2:4] for row in cells(scores.overall.table) if row[1] == "Ann"]
        assert rows == [[" + ".join(f"{each:.1f}" for each in earned), f"{sum(earned):.1f}"]][: len(earned)]


def test_the_bar_counts_the_devices_that_have_dropped(trainer):
    room = trainer().host()
    ann, _ = room.seat("Ann"), room.seat("Bob")
    assert not room.bar.away.isVisible()
    ann.socket.close()
    room.user.wait_for(room.bar.away.isVisible)
    assert room.bar.away.text() == "1 away" and "connected: Ann<" in room.bar.away.toolTip()


def test_the_debrief_opens_at_the_close_and_does_not_wait_for_the_scores(trainer):
    room = trainer().host()
    room.deal()
    seen = []
    room.live.link.noticed.connect(lambda notice: seen.append((type(notice), room.user.sees.debrief.isVisible())))
    room.user.click(room.bar.end_round)
    room.user.wait_for(lambda: not room.live.rounds.is_busy)
    assert (Scoring, True) in seen


def test_unsaved_work_waits_beneath_a_round(trainer, answers):
    room = trainer()
    room.user.enter("buy 100 MOC")
    edited = room.session.scenario
    room.host().deal()
    room.user.choose("end_class")
    room.user.click(room.user.sees.debrief.done)
    assert (answers.times_asked, room.session.document.unsaved) == (0, True) and room.session.scenario is edited


@pytest.mark.parametrize("how", ["killed", "ended", "quit"])
def test_a_round_cut_short_is_opened_as_far_as_it_got(trainer, how):
    room = trainer().host()
    ann = room.seat("Ann")
    room.deal()
    room.order(ann, "buy 7,700 MOC")
    path = room.live.rounds.path
    if how == "killed":
        os.kill(room.live.link.process.pid, 9)
    else:
        room.user.choose("end_class") if how == "ended" else room.user.window.close()
    room.user.wait_for(lambda: not room.hosting.live)
    assert not room.is_listening() and not room.session.driver
    assert "Ann" in senders(load_scenario(path).events)
    assert how == "quit" or (str(path.parent) in room.user.notice and "Ann" in senders(room.session.scenario.events))


def test_a_round_that_a_killed_window_left_is_offered_once(trainer):
    room = trainer("nasdaq-faq")
    assert not room.hosting.offer_unfinished_round()
    (folder := room.hosting.folder / "class").mkdir(parents=True)
    save_scenario(DAY, folder / "round-1.unfinished.json")
    assert room.hosting.offer_unfinished_round()
    assert (room.session.scenario.events, room.session.document.path) == (DAY.events, folder / "round-1.json")
    assert not room.hosting.offer_unfinished_round()


def test_no_vpn_or_virtual_adapter_is_the_default():
    others = [("docker0", KIND.Ethernet), ("vEthernet (WSL)", KIND.Ethernet), ("Acme VPN", KIND.Ethernet)]
    others += [("utun3", KIND.Unknown), ("tailscale0", KIND.Virtual), ("lo", KIND.Loopback)]

    def first(found):
        return min(Adapter(reach_of(name, kind), name, "") for name, kind in found).name

    assert first(others) == "lo"
    assert first([*others, ("eth0", KIND.Ethernet)]) == "eth0"
    assert first([*others, ("eth0", KIND.Ethernet), ("wlan0", KIND.Wifi)]) == "wlan0"
    assert reach_of("corp", KIND.Ethernet, point_to_point=True) is Reach.VIRTUAL


def test_the_window_loads_no_network_code_or_plotting_library_until_asked():
    script = "import sys, crosslens.gui.app.application; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"aiohttp", "segno", "PySide6.QtNetwork", "crosslens.core.teaching.classroom.control"} & set(loaded)
    assert "pyqtgraph" not in loaded


@pytest.mark.parametrize(("key", "panel"), [("Ctrl+0", "picture"), ("W", "why"), ("O", "orders"), ("T", "ticket")])
def test_a_key_brings_its_panel_from_behind_the_lobby(trainer, key, panel):
    room = trainer().host()
    room.user.press(key)
    assert getattr(room.user.sees, panel).isVisible() and not room.lobby.isVisible()


def test_a_question_keeps_its_answers_when_the_trainer_pages_back(trainer):
    room = trainer("nyse").host()
    user, teaching, seat = room.user, room.user.window.teaching, room.seat("Ann")
    while not teaching.asking:
        user.press("PgDown")
    asked = seat.until("question")["id"]
    seat.send("answer", question=asked, choices=["1"])
    for _ in range(2):  # Before the reveal, and after it.
        user.wait_for(lambda: room.bar.status.text().startswith("1 of 1 have"))
        user.press("PgUp", "PgDown")
        while (again := seat.until("question"))["answered"] is None:
            pass
        assert (again["id"], again["answered"]) == (asked, ["1"])
        user.wait_for(lambda: room.bar.status.text().startswith("1 of 1 have"))
        user.press("PgDown")
        user.wait_for(room.live.questions.histogram.isVisible)
        assert sum(bar.count for bar in room.live.questions.histogram.bars) == 1
        user.press("Ctrl+0", "PgUp", "PgDown")


def test_a_question_on_a_changed_day_goes_out_in_plain_words(trainer):
    room = trainer("most-shares").host()
    user, seat = room.user, room.seat("Ann")
    user.press("Ctrl+0")
    user.sees.open_orders.order_picked.emit("s3")
    user.sees.rewrite.taken_out.emit()
    while not user.window.teaching.asking:
        user.press("PgDown")
    assert seat.until("question")["text"].startswith("The day has been changed.")
