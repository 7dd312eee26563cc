"""What the editor holds, as text, for when it does not yet make a scenario. It is part of the recovery log's format."""

from msgspec import Struct


class Untouched(Struct, frozen=True):
    """A run of rows that are as in the scenario being edited, so that a large one is not written out again."""

    start: int
    stop: int


TypedRows = list[Untouched | tuple[str, ...]]


class Typed(Struct, frozen=True):
    events: TypedRows
    bookmarks: TypedRows
    settings: dict[str, str]
    notes: str
    steps: list[dict[str, str]]
    tab: int = 0
