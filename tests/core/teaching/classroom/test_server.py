"""The server in its own process, through real sockets on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import closing, suppress
from http.client import HTTPConnection
from random import Random
from time import monotonic

import psutil
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from crosslens.core.exchange.engine import play
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.market.simulation.reacted import is_reaction
from crosslens.core.teaching.classroom import control, limits
from crosslens.core.teaching.classroom.game import GameKind
from crosslens.core.teaching.classroom.recording import recover_rounds
from support.classroom import DAY, PATIENCE, Served, hosted, next_notice


@pytest.fixture
def served(tmp_path):
    with hosted(tmp_path) as served:
        yield served


def start(served, kind=GameKind.FREE):
    served.host.send(control.StartRound(DAY, kind))
    next_notice(served.host, control.RoundStarted)


def fetch(served, path, method="GET", **headers):
    with closing(HTTPConnection("127.0.0.1", served.port, timeout=PATIENCE)) as connection:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.headers, response.read()


def read_to_the_end(client):
    frames = []
    with pytest.raises(ConnectionClosed):
        while True:
            frames.append(json.loads(client.socket.recv(PATIENCE)))
    return frames


def test_the_page_has_a_strict_policy_and_nothing_else_is_served(served):
    status, headers, body = fetch(served, "/")
    policy = headers["Content-Security-Policy"]
    assert status == 200 and b"<html" in body and served.code.encode() not in body
    assert "default-src 'none'" in policy and "unsafe" not in policy and "*" not in policy
    assert fetch(served, "/main.js")[1]["Content-Type"].startswith("text/javascript")
    for path in ("/../style.qss", "/%2e%2e/icons", "/..%2f__init__.py", "/start", "/control"):
        assert fetch(served, path)[0] == 404
    assert fetch(served, "/", "POST")[0] == 405


def test_only_another_device_counts_as_having_reached_the_computer(served):
    fetch(served, "/")
    served.host.send(control.Lock())
    while not (roster := next_notice(served.host, control.Roster)).locked:
        pass
    assert not roster.reached
    fetch(served, "/", **{"X-Forwarded-For": "127.0.0.2"})
    assert next_notice(served.host, control.Roster).reached


def test_a_browser_may_connect_only_from_the_classs_own_page(served):
    for origin in ("http://other.test", "null", "", "http://127.0.0.1:1", "http://[", f"{served.url[:-1]}.other.test"):
        with pytest.raises(InvalidStatus, match="403"):
            served.connect(origin=origin)
    served.join("Page", origin=served.url[:-1])
    served.join("Proxied", origin="https://class.test", additional_headers={"X-Forwarded-Host": "class.test"})
    served.join("Algo")


def test_guesses_are_slowed_while_a_classmate_at_the_same_address_gets_in(served):
    guesser = served.connect()
    for _ in range(20):
        with suppress(ConnectionClosed):
            guesser.send("join", code="WRONG1", name="Eve")
    assert [frame["name"] for frame in read_to_the_end(guesser)] == ["bad_code"] * limits.MOST_WRONG_CODES
    began = monotonic()
    assert served.join("Ann").seat["name"] == "Ann" and monotonic() - began >= limits.GUESS_SECONDS


def test_bad_long_and_flooding_clients_harm_nobody_else(served):
    ann, eve, flood = map(served.join, ("Ann", "Eve", "Flood"))
    start(served)
    for data, name in ((b"\xff", "bad_frame"), ('{"type":"Shutdown"}', "bad_frame"), ("é" * 2049, "too_long")):
        eve.socket.send(data)
        assert eve.until("error")["name"] == name
    with suppress(ConnectionClosed):
        eve.socket.send("x" * (limits.LONGEST_FRAME_READ + 1))
    read_to_the_end(eve)
    with suppress(ConnectionClosed):
        for _ in range(2 * limits.MOST_REFUSED_FRAMES):
            flood.send("ping")
    assert "too_fast" in {frame.get("name") for frame in read_to_the_end(flood)}
    for data in (b"", b"GET /ws HTTP/1.1\r\nHo", b"\x00\xff nonsense\r\n\r\n"):
        served.enter_context(socket.create_connection(("127.0.0.1", served.port))).sendall(data)
    assert ann.order("1", "buy 100 MOC")["status"] == "open"


def test_a_client_that_stops_reading_is_cut_off_and_delays_nobody(served):
    narrow = socket.socket()
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    narrow.connect(("127.0.0.1", served.port))
    ann, slow = served.join("Ann"), served.join("Slow", sock=narrow, max_queue=1)
    start(served)
    for _ in range(3):  # To the last cut-off, by when each greeting brings a long history.
        served.host.send(control.SetClock(True, 1000, stop_at_cut_offs=True))
        while not next_notice(served.host, control.Tick).stopped_for:
            pass
    deadline, is_connected = monotonic() + PATIENCE, True
    while is_connected and monotonic() < deadline:
        with suppress(ConnectionClosed):
            for _ in range(4):
                slow.send("join", token=slow.seat["token"])
        ann.send("ping")
        ann.until("pong")
        with suppress(TimeoutError):
            notice = served.host.receive(0.2)
            is_connected = not isinstance(notice, control.Roster) or notice.seats[1].connected
    assert not is_connected and ann.order("1", "buy 100 IO 57")["status"] == "open"


def test_idle_connections_give_way_to_newer_ones_and_never_to_a_seat(served):
    ann = served.join("Ann")
    oldest = served.connect()
    for _ in range(limits.MOST_UNSEATED):
        served.enter_context(socket.create_connection(("127.0.0.1", served.port)))
    assert read_to_the_end(oldest) == []
    served.join("Bo")
    assert ann.order("1", "buy 1 MOC")["reason_name"] == "no_round"


def test_a_position_beyond_the_card_is_refused(served):
    seats = [served.join(name) for name in ("Ann", "Bo", "Cy")]
    start(served, GameKind.ROLES)
    for seat in seats:
        reports = [seat.order(side, f"{side} 5m LOC 57") for side in ("buy", "sell")]
        assert {(report["status"], report["rule"]) for report in reports} == {("rejected", "Class limit")}


def test_a_saved_round_replays_to_exactly_the_live_fills(served):
    seats, random = {name: served.join(name) for name in ("Ann", "<b>Bo</b>", "=Cy")}, Random(1)
    start(served)
    for _ in range(3):
        served.host.send(control.SetClock(True, 300, stop_at_cut_offs=True))
        for seat in [*seats.values()] * 12:
            kind = random.choice(["MOC", "LOC 57.12", "IO 57.10", "LIMIT 57.05", "MARKET"])
            seat.order(ref := random.randrange(10**9), f"{random.choice(['buy', 'buy', 'sell'])} 4k {kind}")
            if random.random() < 0.2:
                seat.send("cancel", ref=f"c{ref}", order=ref)
        while not next_notice(served.host, control.Tick).stopped_for:
            pass
    served.host.send(control.EndRound())
    replayed = play(load_scenario(next_notice(served.host, control.RoundOver).path))
    assert any(map(is_reaction, replayed.events))
    for name, seat in seats.items():
        result, states = seat.until("result"), {each: replayed.order_state(each) for each in replayed.events_of(name)}
        live = [(order["status"], order["filled"], order["reason"]) for order in result["orders"]]
        assert live == [(s.status.word, s.filled, s.text) for s in states.values()]
        assert any(state.filled for state in states.values())
        assert round(float(result["close"]) * 10_000) == replayed.record.official_close.price


def orders_of_ann(path):
    return [str(event) for event in load_scenario(path).events if getattr(event, "by", "") == "Ann"]


def test_every_order_that_was_answered_survives_a_killed_server(served, tmp_path):
    ann = served.join("Ann")
    start(served)
    ann.order("1", "buy 100 MOC")
    psutil.Process(served.host.pid).kill()
    while served.host.receive(PATIENCE):
        pass
    served.host.stop()
    assert list(map(orders_of_ann, recover_rounds(tmp_path))) == [["buy 100 MOC"]]


WINDOW = """
import sys
from pathlib import Path
from crosslens.core.teaching.classroom.control import *
from crosslens.core.files.library import open_scenario
host = HostProcess("127.0.0.1", 0, Path(sys.argv[1]))
listening = host.receive()
host.send(StartRound(open_scenario("nasdaq-faq"), GameKind.FREE))
while not isinstance(host.receive(), RoundStarted):
    pass
print(listening.url, listening.code, "aiohttp" in sys.modules, flush=True)
input()
"""


def test_the_server_of_a_killed_window_ends_and_keeps_the_round(tmp_path):
    with Served() as served:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        window = served.enter_context(subprocess.Popen([sys.executable, "-c", WINDOW, tmp_path], text=True, **pipes))
        served.callback(window.kill)
        url, code, has_aiohttp = window.stdout.readline().split()
        served.at(url, code)
        (ann := served.join("Ann")).order("1", "buy 100 MOC")
        window.kill()
        read_to_the_end(ann)
        window.communicate(timeout=PATIENCE)  # The server shares its output, so this waits for both.
    assert list(map(orders_of_ann, recover_rounds(tmp_path))) == [["buy 100 MOC"]] and has_aiohttp == "False"


def test_a_shutdown_saves_the_round_as_finished(served, tmp_path):
    ann = served.join("Ann")
    start(served)
    ann.order("1", "buy 100 MOC")
    served.host.stop()
    assert orders_of_ann(next_notice(served.host, control.RoundOver).path) == ["buy 100 MOC"]
    assert recover_rounds(tmp_path) == []


def test_a_port_in_use_is_refused_and_leaves_no_folder(served, tmp_path):
    second = control.HostProcess("127.0.0.1", served.port, tmp_path / "second")
    assert str(served.port) in next_notice(second, control.Refused).message and second.receive(PATIENCE) is None
    second.stop()
    assert not (tmp_path / "second").exists()
