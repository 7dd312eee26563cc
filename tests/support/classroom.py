"""A class to test: a room with no sockets and a clock moved by hand, and a real server on loopback."""

import json
import subprocess
import sys
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager

from websockets.sync.client import connect

from crosslens.core.market.simulation import generate
from crosslens.core.teaching.classroom import control
from crosslens.core.teaching.classroom.game import GameKind
from crosslens.core.teaching.classroom.recording import ClassFolder
from crosslens.core.teaching.classroom.room import TICKS_A_REFRESH, Room
from crosslens.core.teaching.classroom.visitor import Visitor

DAY = generate(seed=1, orders=300, price=570_000, spread=100, paired=450_000, imbalance=45_000)
PATIENCE = 60


class Scorer(Executor):
    """Runs a job at once or, while `held`, when it is released."""

    held = False

    def submit(self, job, *arguments):
        future = Future()
        self.release = lambda: future.set_result(job(*arguments))
        if not self.held:
            self.release()
        return future


class Device:
    """A connection with no socket, which keeps every frame that it is sent."""

    def __init__(self, room, address):
        self.frames, self.is_closed, self.visitor = [], False, Visitor(room, self, address)

    def send(self, data, *, is_state=False):
        self.frames.append(json.loads(data))

    def close(self):
        self.is_closed = True

    def say(self, kind, **keys):
        """Send a frame, and return the first that comes back."""
        count = len(self.frames)
        self.visitor.receive(json.dumps({"type": kind} | keys))
        return self.frames[count] if len(self.frames) > count else None

    def last(self, kind):
        return next((frame for frame in reversed(self.frames) if frame["type"] == kind), None)


class Classroom:
    """A room with its notices and its folder."""

    def __init__(self, parent):
        self.now, self.notices, self.scorer, self.folder = 0.0, [], Scorer(), ClassFolder(parent)
        self.room = Room(
            self.notices.append, lambda: self.now, self.scorer, self.folder.round_paths, self.folder.path, 1
        )
        self.code, self.obey = self.room.seats.code, self.room.obey

    def connect(self, address="127.0.0.1"):
        return Device(self.room, address)

    def join(self, name):
        device = self.connect()
        assert device.say("join", code=self.code, name=name)["type"] == "seat"
        return device

    def rejoin(self, device):
        (again := self.connect()).say("join", code=self.code, token=device.last("seat")["token"])
        return again

    def start(self, day=DAY, kind=GameKind.FREE, **options):
        self.obey(control.StartRound(day, kind, **options))

    def finish(self):
        self.obey(control.EndRound())
        self.wait()
        return self.last(control.RoundOver)

    def wait(self, seconds=0):
        self.now += seconds
        for _ in range(TICKS_A_REFRESH):
            self.room.tick()

    def last(self, kind):
        return next((notice for notice in reversed(self.notices) if isinstance(notice, kind)), None)


class Client:
    """A seat on a real socket."""

    def __init__(self, socket):
        self.socket = socket

    def send(self, kind, **keys):
        self.socket.send(json.dumps({"type": kind} | keys))

    def until(self, kind, **keys):
        """The next frame of a type that has these values."""
        while not (frame := json.loads(self.socket.recv(PATIENCE))).items() >= ({"type": kind} | keys).items():
            pass
        return frame

    def order(self, ref, text):
        self.send("order", ref=ref, text=text)
        return self.until("report", ref=ref)


class Served(ExitStack):
    """A server's address and code. Its clients are closed with it."""

    def at(self, url, code):
        assert url.startswith("http://127.0.0.1:")
        self.url, self.code, self.port = url, code, int(url.split(":")[2].strip("/"))

    def connect(self, **options):
        options = {"proxy": None, "close_timeout": 0.1, "max_queue": None} | options
        return Client(self.enter_context(connect(f"ws{self.url[4:]}ws", **options)))

    def join(self, name, **options):
        (client := self.connect(**options)).send("join", code=self.code, name=name)
        client.seat = client.until("seat")
        return client


def next_notice(host, kind):
    """The next notice of a kind from a `HostProcess`."""
    while not isinstance(notice := host.receive(PATIENCE), kind):
        assert notice is not None and not isinstance(notice, control.Refused), notice
    return notice


@contextmanager
def hosted(folder):
    """A server as the window starts it, in `host`."""
    with Served() as served:
        served.host = control.HostProcess("127.0.0.1", 0, folder)
        served.callback(served.host.stop)
        listening = next_notice(served.host, control.Listening)
        served.at(listening.url, listening.code)
        yield served


@contextmanager
def host_command(*words, first="pass"):
    """`crosslens host`, in `process`. That runs the statement `first` before it."""
    script = f"{first}; from crosslens.gui.launcher import main; exit(main())"
    command = [sys.executable, "-c", script, "host", *map(str, words)]
    with Served() as served:
        served.process = served.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        served.callback(served.process.kill)
        served.at(**json.loads(served.process.stdout.readline()))
        yield served
