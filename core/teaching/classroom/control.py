"""How the window steers a class: commands and notices, on a pipe to the server's process. No route carries them."""

import multiprocessing
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TypeAlias

from msgspec import Struct

from crosslens.core.exchange.model.events import Disruption, Event, Halt, Pause, Quoting, Resume
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.teaching.classroom.game import GameKind
from crosslens.core.teaching.classroom.results import RoundResults

_SECONDS_TO_STOP = 60  # Enough to finish scoring a full room.


class Lock(Struct, frozen=True):
    """Stop giving out new seats, or start again. A seat can always return."""

    locked: bool = True


class Rename(Struct, frozen=True):
    """Give a seat another name. A round in play keeps the old one on its orders."""

    seat: str
    name: str


class Remove(Struct, frozen=True):
    """Take a seat away. Its token stops working."""

    seat: str


class MoveSeat(Struct, frozen=True):
    """Give a seat to the device that shows `code`, when it next asks. Answered by `MoveReady`."""

    seat: str
    code: str


class AskQuestion(Struct, frozen=True):
    """Put the prediction at index `step` of a lesson to every device."""

    scenario: Scenario
    step: int
    in_own_words: bool = True  # False where the day has been changed, so that the step's words may not hold.


class Reveal(Struct, frozen=True):
    """Close the question and send its answer."""


class StartRound(Struct, frozen=True):
    """Deal a round, with its clock stopped until `SetClock`. `bots` is how many more seats bots hold."""

    day: Scenario
    kind: GameKind = GameKind.ROLES
    practice: bool = False
    bots: int = 0


class SetClock(Struct, frozen=True):
    """Run or pause the round. `speed` is the seconds of the day that pass in one real second."""

    running: bool
    speed: float = 1.0
    stop_at_cut_offs: bool = False


class Inject(Struct, frozen=True):
    """Apply an event now, whatever its `at`."""

    event: Halt | Pause | Quoting | Resume | Disruption


class EndRound(Struct, frozen=True):
    """Skip to the close, and score the round."""


class BackToLobby(Struct, frozen=True):
    """Leave a question or a debrief. A round in play is saved as it stands, and not scored. Refused while scoring."""


class Shutdown(Struct, frozen=True):
    """Save any round in play, and end the server."""


Command: TypeAlias = (
    Lock
    | Rename
    | Remove
    | MoveSeat
    | AskQuestion
    | Reveal
    | StartRound
    | SetClock
    | Inject
    | EndRound
    | BackToLobby
    | Shutdown
)


class Listening(Struct, frozen=True):
    """The server is up. `folder` holds this class's rounds, scores and answers."""

    url: str
    code: str
    folder: Path | None = None


class SeatInfo(Struct, frozen=True):
    """One line of the roster. `stood_in` says that a bot is playing for the seat."""

    name: str
    connected: bool
    stood_in: bool = False


class Roster(Struct, frozen=True):
    """Who has joined. `reached` says that some other device has fetched the page."""

    seats: tuple[SeatInfo, ...]
    locked: bool
    reached: bool


class Tally(Struct, frozen=True):
    """How many seats have answered the open question."""

    answered: int
    of: int
    is_revealed: bool = False


class Bar(Struct, frozen=True):
    """One bar of a histogram: an answer or, for who fills, an order."""

    label: str
    count: int
    correct: bool


class SeatAnswer(Struct, frozen=True):
    """What one seat answered."""

    text: str
    correct: bool


class Revealed(Struct, frozen=True):
    """The answers to a question. The histogram always has the right one, and `answer` tells it in sentences."""

    histogram: tuple[Bar, ...]
    answers: dict[str, SeatAnswer]
    answer: str = ""


class RoundStarted(Struct, frozen=True):
    """A round has been dealt. `scenario` is the day up to `now`, and `path` is where the round will be saved."""

    scenario: Scenario
    now: Time
    path: Path
    number: int = 0  # 0 is a practice round.


class Tick(Struct, frozen=True):
    """The round's events since the last notice. `stopped_for` says where the clock has stopped itself.

    `traded` is how many of the class's `seats` have sent an order of their own.
    """

    events: tuple[Event, ...]
    now: Time
    running: bool
    speed: float
    stopped_for: str = ""
    traded: int = 0
    seats: int = 0


class Scoring(Struct, frozen=True):
    """The round has closed, and `RoundOver` will follow."""


class RoundOver(Struct, frozen=True):
    """A round is saved at `path`, unless that is None. `results` is None if it was not scored.

    `rounds` has the results of every round so far but the practice rounds, under the seats' present names.
    """

    path: Path | None
    results: RoundResults | None
    rounds: tuple[RoundResults, ...] = ()


class MoveReady(Struct, frozen=True):
    """The new device may now take the seat."""

    seat: str


class Refused(Struct, frozen=True):
    """Why a command was not carried out. Before `Listening`, why the server could not start."""

    message: str


Notice: TypeAlias = (
    Listening | Roster | Tally | Revealed | RoundStarted | Tick | Scoring | RoundOver | MoveReady | Refused
)


class HostProcess:
    """A class's server in a process of its own. It keeps its files in a new folder inside `folder`."""

    def __init__(self, bind: str, port: int, folder: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, bind, port, folder), daemon=True)
        self._process.start()
        far_end.close()

    @property
    def pid(self) -> int | None:
        return self._process.pid

    def send(self, command: Command) -> None:
        """Pass on a command. If the server has ended it is dropped, as `receive` will tell."""
        with suppress(OSError):
            self._pipe.send(command)

    def receive(self, timeout: float | None = None) -> Notice | None:
        """Wait for the next notice, on any one thread. None means that the server has ended.

        Raises TimeoutError if there is none within `timeout` seconds.
        """
        try:
            if self._pipe.poll(timeout):
                notice: Notice = self._pipe.recv()
                return notice
        except (EOFError, OSError):
            return None
        raise TimeoutError

    def stop(self) -> None:
        """End the server, and wait while it saves any round in play, or scores one that has closed."""
        self.send(Shutdown())
        self._process.join(_SECONDS_TO_STOP)
        self._process.kill()
        self._process.join()


def _serve(pipe: Connection, bind: str, port: int, folder: Path) -> None:
    # By name, so that the window's process never loads aiohttp.
    import_module("crosslens.core.teaching.classroom.hosting").serve_window(pipe, bind, port, folder)
