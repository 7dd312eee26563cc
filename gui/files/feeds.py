"""Real days from market-data files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from random import randrange
from typing import Any

from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.scenario import Origin, Scenario
from crosslens.core.files.feeds.summary import FeedSummary
from crosslens.core.files.tables.advice import without_options
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.market.simulation import continue_close
from crosslens.core.market.simulation.reacted import without_reaction
from crosslens.gui.files.saving import Saving
from crosslens.gui.files.symbols import SymbolChooser
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell


class Feeds(Controller):
    """Opens a symbol's published day, and generates the rest of a close."""

    def __init__(self, shell: Shell, saving: Saving) -> None:
        super().__init__(shell)
        panels = shell.panels
        self._saving = saving
        self.market_file: Path | None = None  # The last from which a symbol was opened.
        self._last: tuple[Path, FeedSummary, Choices] | None = None
        panels.banner.rest.clicked.connect(self.generate_the_rest)

    def commands(self) -> Sequence[MenuItem]:
        editable = self._why_not_editable
        return (
            Command("symbol", "Choose Another S&ymbol…", self.choose_symbol, why_not=self.why_no_symbols),
            Command("rest", "&Simulate the Rest of the Close", self.generate_the_rest, why_not=editable),
        )

    def open(
        self, path: Path, symbol: str | None = None, choices: Choices = NO_CHOICES, summary: FeedSummary | None = None
    ) -> None:
        """`summary` spares listing the symbols again."""
        from crosslens.core.files.feeds.reader import list_symbols

        def listed(summary: FeedSummary) -> None:
            self._last = (path, summary, choices)
            self.choose_symbol()

        if symbol:
            self._read(path, symbol, choices)
        elif summary:
            listed(summary)
        else:
            self._run(f"Listing the symbols in {path.name}", partial(list_symbols, choices=choices), (path,), listed)

    def why_no_symbols(self) -> str | None:
        return None if self._last else "open a market-data file first."

    def choose_symbol(self) -> None:
        if self._last:
            path, summary, choices = self._last
            SymbolChooser(self._panels, path.name, summary, lambda symbol: self._read(path, symbol, choices)).open()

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

    def _read(self, path: Path, symbol: str, choices: Choices) -> None:
        from crosslens.core.files.feeds.reader import read_symbol

        def show(day: PublishedDay) -> None:
            if self._saving.may_discard():
                self.market_file = path
                self._session.open_published(day)
                said = *map(without_options, day.warnings), self._session.scenario.notes
                self._panels.notice.inform(" ".join(said).strip())

        self._run(f"Reading {symbol} from {path.name}", partial(read_symbol, choices=choices), (path, symbol), show)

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
