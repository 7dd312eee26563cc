"""The words that tables use, from `resources/tables/words.toml`."""

import tomllib
import unicodedata
from collections.abc import Callable
from functools import lru_cache, reduce
from importlib.resources import files
from operator import getitem
from typing import TypeVar

_T = TypeVar("_T")

WORDS = tomllib.loads(files("crosslens.resources").joinpath("tables/words.toml").read_text("utf-8"))
WORDS["headings"]["fills"] = {
    field: names.format(orders=WORDS["headings"]["orders"].get(field))
    for field, names in WORDS["headings"]["fills"].items()
}


def key(text: str) -> str:
    """Only the letters and digits, in lower case: `Limit-on-Close` is `limitonclose`."""
    return _squeezed(text[:80])


@lru_cache(maxsize=1024)
def _squeezed(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).lower()))


def meanings(section: str, meaning: Callable[[str], _T]) -> dict[str, _T]:
    """Each spelling in a section such as `words.side`, in the file's order, with what it means."""
    entries = reduce(getitem, section.split("."), WORDS)
    return {key(word): meaning(name) for name, words in entries.items() for word in words.split(",")}


def spellings(entry: str) -> frozenset[str]:
    """The words of one entry, such as `words.other.stock`."""
    section, _, name = entry.rpartition(".")
    return frozenset(map(key, reduce(getitem, section.split("."), WORDS)[name].split(",")))
