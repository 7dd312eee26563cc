"""Running a room and its server: for the window at the far end of a pipe, or for one round with no window."""

import asyncio
import signal
import socket
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.classroom.control import (
    Command,
    Listening,
    Notice,
    Refused,
    RoundOver,
    SetClock,
    StartRound,
)
from crosslens.core.teaching.classroom.game import Game, GameKind
from crosslens.core.teaching.classroom.recording import ClassFolder
from crosslens.core.teaching.classroom.room import TICK_SECONDS, Room
from crosslens.core.teaching.classroom.server import Server, listen

_SECONDS_FOR_LAST_NOTICES = 2


def serve_window(pipe: Connection, bind: str, port: int, parent: Path) -> None:
    """Serve a class until the window sends `Shutdown`, or goes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C in the window's terminal is for the window.
    notices: SimpleQueue[Notice | None] = SimpleQueue()
    commands: SimpleQueue[Command | None] = SimpleQueue()

    # On threads, so that a window that is busy holds up no seat.
    def write() -> None:
        with suppress(OSError):
            while notice := notices.get():
                pipe.send(notice)

    def read() -> None:
        with suppress(EOFError, OSError):
            while True:
                commands.put(pipe.recv())
        commands.put(None)

    def steer() -> None:
        while not commands.empty() and not room.is_closed:
            if (command := commands.get()) is None:
                room.close()
            else:
                room.obey(command)

    (writer := Thread(target=write, daemon=True)).start()
    Thread(target=read, daemon=True).start()
    try:
        listener, url = listen(bind, port)
        with listener, closing(ClassFolder(parent)) as folder, ThreadPoolExecutor(1) as scorer:
            room = Room(notices.put, time.monotonic, scorer, folder.round_paths, folder.path)
            asyncio.run(
                _serve(room, listener, lambda: notices.put(Listening(url, room.seats.code, folder.path)), steer)
            )
    except InputError as error:
        notices.put(Refused(str(error)))
    finally:
        notices.put(None)
        writer.join(_SECONDS_FOR_LAST_NOTICES)


def serve_round(
    deal: StartRound,
    output: Path,
    announce: Callable[[Listening], None],
    warn: Callable[[str], None],
    *,
    bind: str,
    port: int,
    speed: float,
    start_with: int,
    seed: int | None = None,
) -> RoundOver | None:
    """Serve one round, which starts once `start_with` seats have joined. Returns None if it is stopped early.

    `warn` hears at once of trouble with the disk. The round goes on. InputError follows if it is not all saved.
    """
    ends: list[RoundOver] = []
    troubles: list[str] = []
    has_started = False

    def note(notice: Notice) -> None:
        if isinstance(notice, RoundOver):
            ends.append(notice)
        elif isinstance(notice, Refused):
            troubles.append(notice.message)
            if room.live_round and not room.live_round.round.is_over:
                warn(notice.message)

    def start_if_full() -> None:
        nonlocal has_started
        if has_started or len(room.seats) < start_with:
            return
        has_started = True
        try:
            if not room.live_round:
                room.deal(deal)
            room.obey(SetClock(True, speed))
        except InputError as error:
            note(Refused(str(error)))
            note(RoundOver(None, None))

    def close_if_over() -> None:
        if ends:
            room.close()

    if deal.kind is GameKind.ROLES:  # A day that cannot have roles is refused before anyone joins.
        Game(deal.day, (), kind=deal.kind, number=1, seed=0)
    listener, url = listen(bind, port)
    with listener, ThreadPoolExecutor(1) as scorer:
        room = Room(note, time.monotonic, scorer, lambda _: (output, output), seed=seed)
        if deal.kind is GameKind.FREE:  # Cards are sized to the class, so a game with roles waits for it.
            room.deal(deal)
            room.obey(SetClock(False, speed))
        room.on_join = start_if_full
        start_if_full()
        asyncio.run(_serve(room, listener, lambda: announce(Listening(url, room.seats.code)), close_if_over))
    if troubles and room.live_round and room.live_round.recording.is_behind:
        raise InputError(f"{troubles[-1]} The file has only the start of the round.")
    if ends and not (ends[0].path and ends[0].results):
        raise InputError(troubles[-1])
    return ends[0] if ends else None


async def _serve(room: Room, listener: socket.socket, ready: Callable[[], None], steer: Callable[[], None]) -> None:
    """Run a room until it closes. `steer` is called before each tick."""
    server = Server(room)
    with suppress(NotImplementedError):  # Windows has no such signal.
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, room.close)
    await server.start(listener)
    try:
        ready()
        while not room.is_closed:
            room.tick()
            server.drop_loiterers()
            await asyncio.sleep(TICK_SECONDS)
            steer()
    finally:
        room.close()
        await server.stop()
