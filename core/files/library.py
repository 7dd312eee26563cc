"""The built-in scenarios, and opening whatever a user names as a scenario."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError, located, suggestion
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.schedule import check_playable
from crosslens.core.files.disk import reading
from crosslens.core.files.feeds.signatures import names_scenario
from crosslens.core.files.scenarios.file import decode_scenario, load_scenario
from crosslens.core.files.tables.choices import NO_CHOICES, Choices

DEFAULT = "typical-close"
GROUPS = {"closes": "Closes", "lessons": "Lessons", "contingencies": "Contingencies and other crosses"}

# A feed is told by its content. These endings only make sure that a damaged one gets the feed reader's message.
_FEED_ENDINGS = (
    *(".itch", ".dbn", ".pcap", ".pcapng"),
    *(".gz", ".zst", ".zip", ".bz2", ".xz", ".lz4", ".7z", ".rar", ".tar", ".tgz"),
)
_ORDERING_PREFIX = re.compile(r"^\d+-")


@dataclass(frozen=True)
class BuiltIn:
    name: str
    group: str
    file: Traversable

    def heading(self) -> tuple[str, str]:
        """The title, and the first sentence of the notes. The events are not parsed for this."""
        settings = tomllib.loads(self.file.read_text("utf-8").partition("\nevents = ")[0])
        return settings["title"], first_sentence(settings["notes"])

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


def open_scenario(
    source: str | Path,
    rules: str | None = None,
    symbol: str | None = None,
    warn: Callable[[str], None] | None = None,
    choices: Choices = NO_CHOICES,
) -> Scenario:
    """A scenario file, an order list or, where no such file exists, the name of a built-in scenario.

    `symbol` chooses among those of an order list, and `warn` is told what was assumed in reading one.
    """
    path = Path(source)
    with reading(path):
        is_file, exists = path.is_file(), path.exists()
    if not is_file and (built_in := built_ins().get(str(source).lower())):
        return built_in.load(rules)
    if names_scenario(path):
        return load_scenario(path, rules)
    if not exists:
        hint = "" if path.suffix else f" {suggestion(str(source), built_ins())}"
        raise InputError(f"{source}: there is no such file or built-in scenario.{hint}")
    return _open_order_list(path, rules, symbol, warn, choices)


def names_market_data(source: str | Path, choices: Choices = NO_CHOICES) -> bool:
    path = Path(source)
    with reading(path):
        if names_scenario(path) or not (path.suffix or path.is_file()):
            return False
    # Imported late, so that opening a scenario does not wait for the feed readers.
    from crosslens.core.files.feeds.reader import is_market_data

    return path.suffix.lower() in _FEED_ENDINGS or is_market_data(path, choices)


def open_for_what_if(
    source: str | Path,
    at: Time,
    rules: str | None = None,
    symbol: str | None = None,
    warn: Callable[[str], None] | None = None,
    progress: Callable[[float], object] | None = None,
    choices: Choices = NO_CHOICES,
) -> Scenario:
    """As `open_scenario`, but market data is taken too, and gives the real day with a book fitted at `at`."""
    if not names_market_data(source, choices):
        return open_scenario(source, rules, symbol, warn, choices)
    from crosslens.core.files.feeds.reader import list_symbols, read_symbol
    from crosslens.core.files.feeds.summary import some_of
    from crosslens.core.market.fitting.real_day import real_day

    path = Path(source)
    if symbol is None:
        symbol, *more = symbols = [row.symbol for row in list_symbols(path, progress, choices).symbols]
        if more:
            raise InputError(f"{path}: it has several symbols, so name one of them: {some_of(symbols)}")
    day = read_symbol(path, symbol, progress, choices)
    if warn:
        for warning in day.warnings:
            warn(f"{path}: {warning}")
    with located(str(path)):
        scenario = real_day(day, at)
        check_playable(scenario := replace(scenario, rules=rules or scenario.rules))
    return scenario


def _open_order_list(
    path: Path, rules: str | None, symbol: str | None, warn: Callable[[str], None] | None, choices: Choices
) -> Scenario:
    # Imported late, so that opening a scenario does not wait for these readers.
    from crosslens.core.files.feeds.reader import is_market_data
    from crosslens.core.files.order_lists import read_order_list

    if is_market_data(path, choices):
        raise InputError(
            f"{path}: it is market data, which has no orders to play. Read it with 'crosslens feed', "
            "try an order on it with 'crosslens whatif', or make a scenario from it with 'crosslens fit'."
        )
    try:
        orders = read_order_list(path, choices)
    except InputError as error:
        if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".parquet") or not path.is_file():
            raise
        raise InputError(f"{error} A scenario file's name must end in .toml or .json.") from None
    scenario = orders.scenario(symbol)
    with located(str(path)):
        check_playable(scenario := replace(scenario, rules=rules or scenario.rules))
    if warn:
        for warning in orders.warnings(symbol):
            warn(f"{path}: {warning}")
    return scenario
