"""A scenario as plain tables and lists: the structure that its TOML and JSON files share."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.events import Event, event_time
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.lesson import Ask, Bookmark, Part, Show, Step, Term
from crosslens.core.exchange.model.numbers import parse_shares
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import MAX_EVENTS, Auxiliary, Listing, Origin, Scenario, Security, unused_id
from crosslens.core.exchange.model.trading_state import Reference
from crosslens.core.exchange.rules.rule_sets import rule_set
from crosslens.core.exchange.rules.schedule import check_playable
from crosslens.core.files.feeds.summary import MOST_SHARES
from crosslens.core.files.limits import MAX_STEPS
from crosslens.core.files.scenarios.events import defaults_of, read_event, write_event
from crosslens.core.files.scenarios.fields import (
    NAME,
    PERCENT,
    PRICE,
    SHARES,
    SIDE,
    TEXT,
    TIME,
    TRUTH,
    WHOLE,
    Field,
    list_of,
    one_of,
    read_table,
    write_table,
)
from crosslens.core.files.scenarios.syntax import JsonList

FORMAT = 1

_T = TypeVar("_T")


def _read_rules(value: object) -> str:
    name: str = NAME.read(value)
    rule_set(name)
    return name


SETTINGS = {
    "title": TEXT,
    "notes": TEXT,
    "symbol": NAME,
    "rules": NAME,
    "previous_close": PRICE,
    "close": TIME,
    "security": one_of(Security),
    "listing": one_of(Listing),
    "round_lot": SHARES,
    "origin": one_of(Origin),
    "start": TIME,
    "opens": TRUTH,
    "short_sale_test": TRUTH,
    "real_close": PRICE,
    "real_shares": WHOLE,
    "near_as_close": TIME,
    "listed_on": TEXT,
}
AUXILIARY = {
    "moc_entry_ends": TIME,
    "loc_entry_ends": TIME,
    "io_entry_ends": TIME,
    "cancel_ends": TIME,
    "indicator_starts": TIME,
    "indicator_seconds": WHOLE,
    "threshold_percent": PERCENT,
}
STEP = {
    "title": TEXT,
    "at": TIME,
    "text": TEXT,
    "highlight": one_of(Part),
    "ask": one_of(Ask),
    "order": TEXT,
    "answer": TEXT,
    "rules": Field(_read_rules),
    "show": one_of(Show),
    "choices": list_of(NAME),
    "correct": WHOLE,
    "guess": TRUTH,
    "introduces": list_of(one_of(Term)),
    "notes": TEXT,
}
REFERENCE = {"at": TIME, "price": PRICE, "side": one_of(ImbalanceSide), "assumed": TRUTH}
_COUNT = Field(partial(parse_shares, least=0, most=MOST_SHARES))
INDICATOR = {
    "at": TIME,
    "cross": one_of(Auction),
    "paired": _COUNT,
    "imbalance": _COUNT,
    "side": one_of(ImbalanceSide),
    **dict.fromkeys(("reference", "near", "far", "bid", "ask"), PRICE),
    "market": SIDE,
    "early": TRUTH,
}
BOOKMARK = {"name": NAME, "at": TIME}

_AS_IT_IS = Field(lambda value: value)
_ALWAYS_WRITTEN = ("title", "symbol", "rules")


def read_auxiliary(table: object) -> Auxiliary | None:
    values = read_table(table, AUXILIARY)
    return Auxiliary(threshold_basis_points=values.pop("threshold_percent", None), **values) if values else None


def write_auxiliary(auxiliary: Auxiliary) -> dict[str, Any]:
    table = write_table(auxiliary, {key: field for key, field in AUXILIARY.items() if field is not PERCENT}, {})
    threshold = auxiliary.threshold_basis_points
    return table if threshold is None else table | {"threshold_percent": PERCENT.write(threshold)}


def read_scenario(table: object, default_title: str = "", rules: str | None = None) -> Scenario:
    """`rules`, if given, takes the place of the file's own rule set."""
    _check_format(table)
    parts = dict.fromkeys(("format", "events", "steps", "bookmarks", "references", "history", "later"), _AS_IT_IS) | {
        "auxiliary": Field(read_auxiliary)
    }
    values = {"title": default_title} | read_table(table, SETTINGS | parts)
    values.pop("format", None)
    if "events" not in values:
        raise InputError('there are no events. Add a list such as: events = [ { at = "15:50", do = "halt" } ]')
    events = with_unique_ids(_read_list(values.pop("events"), "event", read_event))
    steps = _read_list(values.pop("steps", []), "step", lambda step: Step(**read_table(step, STEP, ("text",))))
    marks = _read_list(
        values.pop("bookmarks", []), "bookmark", lambda mark: Bookmark(**read_table(mark, BOOKMARK, ("name", "at")))
    )
    references = _read_list(
        values.pop("references", []), "reference", lambda each: Reference(**read_table(each, REFERENCE, ("at",)))
    )
    indicators = {
        key: tuple(sorted(_read_list(values.pop(key, []), "indicator", _read_indicator), key=event_time))
        for key in ("history", "later")
    }
    settings: dict[str, Any] = (
        values | indicators | {"references": tuple(references)} | ({"rules": rules} if rules else {})
    )
    scenario = Scenario(steps=tuple(steps), bookmarks=tuple(marks), **settings).with_events(events)
    check_playable(scenario)
    return scenario


def write_scenario(scenario: Scenario) -> dict[str, Any]:
    for noun, items in (("event", scenario.events), ("step", scenario.steps), ("bookmark", scenario.bookmarks)):
        _check_count(len(items), noun)
    defaults = {key: value for key, value in defaults_of(Scenario).items() if key not in _ALWAYS_WRITTEN}
    table = {"format": FORMAT} | write_table(scenario, SETTINGS, defaults)
    table["events"] = [write_event(event) for event in scenario.events]
    if scenario.auxiliary:
        table["auxiliary"] = write_auxiliary(scenario.auxiliary)
    if scenario.steps:
        table["steps"] = [write_table(step, STEP, defaults_of(Step)) for step in scenario.steps]
    if scenario.bookmarks:
        table["bookmarks"] = [write_table(bookmark, BOOKMARK, {}) for bookmark in scenario.bookmarks]
    if scenario.references:
        table["references"] = [write_table(each, REFERENCE, {"assumed": False}) for each in scenario.references]
    for key, indicators in (("history", scenario.history), ("later", scenario.later)):
        if indicators:
            table[key] = [write_table(each, INDICATOR, {"early": False}) for each in indicators]
    return table


def with_unique_ids(events: Iterable[Event]) -> list[Event]:
    """Refuse an id that two orders share, and make one up for each order that has none."""
    events = list(events)
    first_use: dict[str, int] = {}
    for number, event in enumerate(events, 1):
        if type(event) is Order and event.id and first_use.setdefault(event.id, number) != number:
            raise InputError(
                f"event {number}: duplicate id {quoted(event.id)}, which event {first_use[event.id]} has. Change one."
            )
    for index, event in enumerate(events):
        if type(event) is Order and not event.id:
            events[index] = event = replace(event, id=unused_id(first_use, "o", index + 1))
            first_use[event.id] = index + 1
    return events


def _read_indicator(table: object) -> Indicator:
    given = read_table(table, INDICATOR, ("at", "paired", "imbalance", "side"))
    given.setdefault("cross", Auction.CLOSE)
    return Indicator(**given)


def _check_format(table: object) -> None:
    """First of all, as a newer file may have keys that would be called unknown."""
    if not isinstance(table, dict) or not table:
        raise InputError("it holds no scenario. A scenario is a table with at least a list of events.")
    stated = {key: value for key, value in table.items() if key.strip().lower() == "format"}
    number = read_table(stated, {"format": WHOLE}).get("format", FORMAT)
    if number > FORMAT:
        raise InputError(
            f"it has format {number}, and this version reads up to {FORMAT}. Upgrade crosslens to open it."
        )
    if number < 1:
        raise InputError(f"there is no format {number}. Write format = {FORMAT}.")


def _check_count(count: int, noun: str) -> None:
    most = MAX_EVENTS if noun == "event" else MAX_STEPS
    if count > most:
        raise InputError(f"it has {count:,} {noun}s, and the limit is {most:,}.")


def _read_list(tables: object, noun: str, read: Callable[[object], _T]) -> list[_T]:
    if not isinstance(tables, list | JsonList):
        raise InputError(f"{noun}s must be a list, not {quoted(tables)}.")
    _check_count(len(tables), noun)
    items: list[_T] = []
    table = None
    try:
        for table in tables:
            items.append(read(table))
            table = None  # The next may fail while it is decoded, and must not be given this one's id.
    except InputError as error:
        name = f" (id {quoted(table['id'])})" if isinstance(table, dict) and "id" in table else ""
        raise InputError(f"{noun} {len(items) + 1}{name}: {error}") from None
    return items
