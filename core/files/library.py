"""The built-in scenarios, and `open_source`, which opens whatever a user names.

The readers of tables and feeds are imported late, so that opening a scenario does not wait for them.
"""

import re
import tomllib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, cached_property
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError, located, suggestion
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.scenario import DEFAULT_RULES, Scenario
from crosslens.core.exchange.rules.schedule import check_playable
from crosslens.core.files.disk import reading
from crosslens.core.files.feeds.signatures import SNIFFED_BYTES, looks_like_databento_json
from crosslens.core.files.limits import SIZE_LIMITS
from crosslens.core.files.scenarios.file import decode_scenario, load_scenario
from crosslens.core.files.tables.choices import NO_CHOICES, Choices

if TYPE_CHECKING:
    from crosslens.core.files.fills import FillList
    from crosslens.core.files.order_lists import OrderList

DEFAULT = "typical-close"
GROUPS = {"closes": "Closes", "lessons": "Lessons", "contingencies": "Contingencies and other crosses"}

# A feed is told by its content. These endings only make sure that a damaged one gets the feed reader's message.
_FEED_ENDINGS = (
    *(".itch", ".dbn", ".pcap", ".pcapng"),
    *(".gz", ".zst", ".zip", ".bz2", ".xz", ".lz4", ".7z", ".rar", ".tar", ".tgz"),
)
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".parquet")
_ORDERING_PREFIX = re.compile(r"^\d+-")
_Warn = Callable[[str], object] | None
_Progress = Callable[[float], object] | None


@dataclass(frozen=True)
class BuiltIn:
    name: str
    group: str
    file: Traversable

    @cached_property
    def _settings(self) -> dict[str, str]:
        return tomllib.loads(self.file.read_text("utf-8").partition("\nevents = ")[0])

    @property
    def rules(self) -> str:
        return self._settings.get("rules", DEFAULT_RULES)

    def heading(self) -> tuple[str, str]:
        """The title, and the first sentence of the notes. The events are not parsed for this."""
        return self._settings["title"], first_sentence(self._settings["notes"])

    def load(self, rules: str | None = None) -> Scenario:
        with located(self.name):
            return decode_scenario(self.file.read_bytes(), ".toml", self.name, rules)


def first_sentence(notes: str) -> str:
    first, stop, _ = " ".join(notes.split()).partition(". ")
    return first + stop.strip()


@cache
def built_ins() -> dict[str, BuiltIn]:
    """By name, in the order in which they are listed."""
    found = {}
    for group in GROUPS:
        for file in sorted(files("crosslens.resources").joinpath("scenarios", group).iterdir(), key=lambda f: f.name):
            if file.name.endswith(".toml"):
                name = _ORDERING_PREFIX.sub("", file.name.removesuffix(".toml"), count=1)
                found[name] = BuiltIn(name, group, file)
    return found


class Kind(Enum):
    BUILT_IN = auto()
    SCENARIO = auto()
    ORDER_LIST = auto()
    MARKET_DATA = auto()
    FILLS = auto()


@dataclass(frozen=True)
class Opened:
    """A file or a built-in scenario, ready to be read. Each reader tells `warn` what it assumed or skipped."""

    name: str
    choices: Choices
    built_in: BuiltIn | None
    is_scenario_file: bool

    @property
    def path(self) -> Path:
        return Path(self.name)

    @cached_property
    def kind(self) -> Kind:
        """A file of no other kind counts as an order list, and reading it says what is wrong."""
        if self.built_in or self.is_scenario_file:
            return Kind.BUILT_IN if self.built_in else Kind.SCENARIO
        from crosslens.core.files.feeds.reader import is_market_data
        from crosslens.core.files.fills.recognition import holds_fills

        if is_market_data(self.path, self.choices):
            return Kind.MARKET_DATA
        return Kind.FILLS if holds_fills(self.path, self.choices) else Kind.ORDER_LIST

    def read(
        self, rules: str | None = None, symbol: str | None = None, warn: _Warn = None, progress: _Progress = None
    ) -> Scenario | PublishedDay:
        """One symbol's day if it is market data, and otherwise a scenario."""
        return self.day(symbol, warn, progress) if self.kind is Kind.MARKET_DATA else self.scenario(rules, symbol, warn)

    def scenario(self, rules: str | None = None, symbol: str | None = None, warn: _Warn = None) -> Scenario:
        """Read anything but market data or fills. `symbol` chooses among those of an order list."""
        path = self.path
        if self.built_in:
            return self.built_in.load(rules)
        if self.is_scenario_file:
            return load_scenario(path, rules)
        if not path.exists():
            hint = "" if path.suffix else f" {suggestion(self.name, built_ins())}"
            raise InputError(f"{self.name}: there is no such file or built-in scenario.{hint}")
        if self.kind is Kind.MARKET_DATA:
            raise InputError(
                f"{path}: it is market data, which has no orders to play. Read it with 'crosslens feed', "
                "try an order on it with 'crosslens whatif', or make a scenario from it with 'crosslens fit'."
            )
        try:
            orders = self.order_list()
        except InputError as error:
            from crosslens.core.files.order_lists.reader import NO_TABLE

            if path.suffix.lower() in (*_TABLE_ENDINGS, *_FEED_ENDINGS) or not str(error).endswith(NO_TABLE):
                raise
            raise InputError(f"{error} A scenario file's name must end in .toml or .json.") from None
        scenario = orders.scenario(symbol)
        with located(str(path)):
            check_playable(scenario := replace(scenario, rules=rules or scenario.rules))
        self._tell(warn, orders.warnings(symbol))
        return scenario

    def order_list(self) -> "OrderList":
        from crosslens.core.files.feeds.reader import survey
        from crosslens.core.files.order_lists import read_order_list

        try:
            return read_order_list(self.path, self.choices)
        except InputError:
            if self.path.suffix.lower() in _FEED_ENDINGS and self.kind is not Kind.MARKET_DATA:
                survey(self.path, None, self.choices)  # Raises the error that says why it is not a feed.
            raise

    def fills(self, warn: _Warn = None) -> "FillList":
        """Read a list of fills. A broker's history of orders will do, if it has the prices at which they filled."""
        from crosslens.core.files.fills import read_fills

        if self.kind not in (Kind.FILLS, Kind.ORDER_LIST):
            what = "market data" if self.kind is Kind.MARKET_DATA else "a scenario"
            raise InputError(f"{self.name}: it is {what}, not a list of fills.")
        found = read_fills(self.path, self.choices)
        self._tell(warn, found.warnings)
        return found

    def day(self, symbol: str | None, warn: _Warn = None, progress: _Progress = None) -> PublishedDay:
        """Read one symbol of market data. It need not be named if the file has no other."""
        from crosslens.core.files.feeds.reader import list_symbols, read_symbol
        from crosslens.core.files.feeds.summary import some_of

        if symbol is None:
            symbol, *more = symbols = [row.symbol for row in list_symbols(self.path, progress, self.choices).symbols]
            if more:
                raise InputError(f"{self.path}: it has several symbols, so name one of them: {some_of(symbols)}")
        day = read_symbol(self.path, symbol, progress, self.choices)
        self._tell(warn, day.warnings)
        return day

    def _tell(self, warn: _Warn, sentences: Iterable[str]) -> None:
        if warn:
            for sentence in sentences:
                warn(f"{self.path}: {sentence}")


def open_source(name: str | Path, choices: Choices = NO_CHOICES) -> Opened:
    """Find what a name or a path stands for. A file comes before a built-in scenario of the same name.

    >>> open_source("nasdaq-faq").kind
    <Kind.BUILT_IN: 1>
    """
    path = Path(name)
    with reading(path):
        built_in = None if path.is_file() else built_ins().get(str(name).lower())
    return Opened(str(name), choices, built_in, _is_scenario_file(path))


def open_scenario(
    name: str | Path,
    rules: str | None = None,
    symbol: str | None = None,
    warn: _Warn = None,
    choices: Choices = NO_CHOICES,
) -> Scenario:
    """Short for `open_source(...).scenario(...)`."""
    return open_source(name, choices).scenario(rules, symbol, warn)


def _is_scenario_file(path: Path) -> bool:
    """Whether a file has a scenario's ending, and is not Databento's JSON, which shares one."""
    if path.suffix.lower() not in SIZE_LIMITS:
        return False
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return not looks_like_databento_json(file.read(SNIFFED_BYTES))
    return True
