"""Real days from market-data files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import randrange
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal

from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.scenario import Origin, Scenario
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.market.simulation import continue_close
from crosslens.core.market.simulation.reacted import without_reaction
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell

# The feed readers are imported late, so that the start does not wait for them.
if TYPE_CHECKING:
    from crosslens.core.files.feeds.every_symbol import EverySymbol
    from crosslens.core.files.feeds.following import Follower


@dataclass(frozen=True)
class MarketFile:
    """A file that has been read. `day` is that of a symbol that was asked for, and `follower` reads what is added."""

    path: Path
    choices: Choices
    market: "EverySymbol"
    day: PublishedDay | None = None
    follower: "Follower | None" = None


class Feeds(Controller):
    """Reads a market-data file for the board, and generates the rest of a close."""

    read = Signal(object)

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.market_file: Path | None = None  # The last that was read.
        shell.panels.banner.rest.clicked.connect(self.generate_the_rest)

    def commands(self) -> Sequence[MenuItem]:
        editable = self._why_not_editable
        return (Command("rest", "&Simulate the Rest of the Close", self.generate_the_rest, why_not=editable),)

    def open(
        self, path: Path, symbol: str | None = None, choices: Choices = NO_CHOICES, market: "EverySymbol | None" = None
    ) -> None:
        """`market` spares reading the file again."""
        from crosslens.core.files.feeds.every_symbol import read_market, read_market_and_day

        def show(market: "EverySymbol", day: PublishedDay | None = None) -> None:
            self._hand_on(MarketFile(path, choices, market, day))

        title = f"Reading {path.name}"
        if symbol:
            self._run(title, read_market_and_day, (path, symbol, choices), lambda both: show(*both))
        elif market:
            show(market)
        else:
            self._run(title, partial(read_market, choices=choices), (path,), show)

    def follow(self, path: Path, choices: Choices = NO_CHOICES, symbol: str | None = None) -> None:
        """Read a file that another program is still writing."""
        from crosslens.core.files.feeds.following import start_following

        def show(follower: "Follower") -> None:
            market, name = follower.market, (symbol or "").upper()
            day = market.day(name) if name in market.names else None
            self._hand_on(MarketFile(path, choices, market, day, follower))

        self._run(f"Reading {path.name}", start_following, (path, choices), show)

    def generate_the_rest(self) -> None:
        session = self._session
        session.playback.pause()

        def apply(scenario: Scenario) -> None:
            self._panels.notice.warn(session.edit("Simulate the rest of the close", scenario))

        # A fitted book must stay as it is until the moment at which it is real.
        fitted_at = session.scenario.start if session.scenario.origin is Origin.FITTED else None
        arguments = (
            without_reaction(session.scenario),
            max(session.playback.time, fitted_at or 0),
            randrange(1_000_000),
        )
        generate = partial(continue_close, close_at=session.scenario.real_close)
        self._run("Simulating the rest of the close", generate, arguments, apply, measured=False)

    def _hand_on(self, file: MarketFile) -> None:
        self.market_file = file.path
        self.read.emit(file)

    def _run(
        self,
        title: str,
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        done: Callable[[Any], None],
        *,
        measured: bool = True,
    ) -> None:
        job = Job(function, arguments, done, self._panels.notice.warn, title=title, measured=measured)
        self._session.worker.submit("feed", job)
