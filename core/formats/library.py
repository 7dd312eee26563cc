"""The built-in scenarios, and opening whatever a user names as a scenario."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from crosslens.core.formats.scenario_file import SIZE_LIMITS, decode_scenario, load_scenario
from crosslens.core.model.errors import InputError, located, suggestion
from crosslens.core.model.scenario import Scenario

DEFAULT = "typical-close"
GROUPS = {"closes": "Closes", "lessons": "Lessons", "contingencies": "Contingencies and other crosses"}

_ORDERING_PREFIX = re.compile(r"\d+-")


@dataclass(frozen=True)
class BuiltIn:
    name: str
    group: str
    file: Traversable

    def heading(self) -> tuple[str, str]:
        """The title, and the first sentence of the notes. The events are not parsed for this."""
        settings = tomllib.loads(self.file.read_text("utf-8").partition("\nevents = ")[0])
        first, stop, _ = " ".join(settings["notes"].split()).partition(". ")
        return settings["title"], first + stop.strip()

    def load(self, rules: str | None = None) -> Scenario:
        with located(self.name):
            return decode_scenario(self.file.read_bytes(), ".toml", self.name, rules)


@cache
def built_ins() -> dict[str, BuiltIn]:
    """By name, in the order in which they are listed."""
    found = {}
    for group in GROUPS:
        for file in sorted(files("crosslens.resources").joinpath("scenarios", group).iterdir(), key=lambda f: f.name):
            name = _ORDERING_PREFIX.sub("", file.name.removesuffix(".toml"), count=1)
            found[name] = BuiltIn(name, group, file)
    return found


def open_scenario(source: str | Path, rules: str | None = None) -> Scenario:
    """A scenario file or, where no such file exists, the name of a built-in scenario."""
    path = Path(source)
    if not path.is_file() and (built_in := built_ins().get(str(source).lower())):
        return built_in.load(rules)
    if not path.exists() and path.suffix.lower() not in SIZE_LIMITS:
        raise InputError(
            f"{source}: there is no such file or built-in scenario. {suggestion(str(source), built_ins())}"
        )
    return load_scenario(path, rules)
