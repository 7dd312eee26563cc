"""Putting a scenario's changes into the TOML that it was read from. The rest stays as it was written."""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Sequence
from typing import Any

import tomli_w
import tomlkit
from msgspec.structs import replace
from tomlkit.exceptions import TOMLKitError

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.scenarios.events import read_event, write_event
from crosslens.core.files.scenarios.outline import InlineList, Outline, Row, comments_in, outline_of
from crosslens.core.files.scenarios.syntax import inline_table, parse
from crosslens.core.files.scenarios.tables import read_scenario, with_unique_ids, write_scenario

_Table = dict[str, Any]
_Step = tuple[int | None, _Table, _Table]  # A row's old number if it has one, what it said, and what it is to say.

# Ways to know a row again, the surest first.
_LIKENESSES: tuple[Callable[[_Table], object], ...] = (
    repr,
    lambda table: (table["do"], table["id"]) if "id" in table else table.get("text") or table.get("name"),
    lambda table: table.get("title") or repr(table | {"id": ""}),
    lambda table: (table.get("do"), table.get("at")),
    lambda table: None if "id" in table else table.get("do", "any"),
)


def amended(text: str, scenario: Scenario, default_title: str) -> str | None:
    """`text`, changed to read as `scenario`. None if that cannot be done with every comment kept."""
    try:
        given: Any = parse(text.encode(), ".toml")
        old = read_scenario(given, default_title)
        if old == scenario:
            return text
        result = _amend(text.removesuffix("\n") + "\n", _by_plain_key(given), old, scenario)
        is_right = read_scenario(parse(result.encode(), ".toml"), default_title) == scenario
    except (InputError, TOMLKitError, ValueError, LookupError):
        return None
    return result if is_right and not _lost_comments(text, result) else None


def _amend(text: str, given: _Table, old: Scenario, new: Scenario) -> str:
    outline = outline_of(text)
    was, now = (write_scenario(replace(each, events=())) for each in (old, new))
    plans = {"events": _plan_events(given["events"], new.events)} if old.events != new.events else {}
    headed = {key for key, _ in outline.sections}
    for key in [key for key in was | now if was.get(key) != now.get(key)]:
        value = now.get(key, was.get(key))
        if isinstance(value, list) and isinstance(value[0], dict):
            plans[key] = _plan(was.pop(key, []), now.pop(key, []))
        elif isinstance(value, dict) and (key in headed or key not in given):
            before, after = was.pop(key, {}), now.pop(key, {})
            _replace_sections(outline, key, f"[{key}]", [(0 if key in headed else None, before, after)] * bool(after))
    if not new.events and "events" in headed:
        del was["events"]  # With no table left, it has to be written as an empty list.
    outline.head = _with_changes(outline.head, was, now)
    for key, plan in plans.items():
        if key in outline.lists:
            _replace_rows(outline.lists[key], plan)
        else:
            _replace_sections(outline, key, f"[[{key}]]", plan)
    return str(outline)


def _plan(old: Sequence[_Table], new: Sequence[_Table]) -> list[_Step]:
    """Pair each new table with the old one that it came from."""
    found: dict[int, int] = {}
    for likeness in _LIKENESSES:
        taken, free = set(found.values()), defaultdict[object, deque[int]](deque)
        for number, table in enumerate(old):
            if number not in taken and (mark := likeness(table)):
                free[mark].append(number)
        for number, table in enumerate(new):
            if number not in found and (alike := free.get(likeness(table))):
                found[number] = alike.popleft()
    return [(found.get(n), old[found[n]] if n in found else {}, table) for n, table in enumerate(new)]


def _plan_events(given: list[_Table], events: Sequence[Event]) -> list[_Step]:
    unnamed = [read_event(table) for table in given]
    old = with_unique_ids(unnamed)
    plan = _plan([write_event(event) for event in old], [write_event(event) for event in events])
    order = list(range(len(events)))
    if [event.at for event in old] != sorted(event.at for event in old):
        order = _in_the_files_order(plan, events)
    plan, events = [plan[n] for n in order], [events[n] for n in order]
    # A made-up id comes from the row's number, so it is written out once the row would be given another.
    blank = {n for n, (was, _, _) in enumerate(plan) if was is not None and getattr(unnamed[was], "id", None) == ""}
    for number in blank:
        plan[number][1]["id"] = None
    while blank:
        read = with_unique_ids(_unnamed(event) if n in blank else event for n, event in enumerate(events))
        if not (moved := {number for number in blank if read[number] != events[number]}):
            break
        blank -= moved
    for number in blank:
        plan[number][2]["id"] = None
    return plan


def _unnamed(event: Event) -> Event:
    return replace(event, id="") if isinstance(event, Order) else event


def _in_the_files_order(plan: list[_Step], events: Sequence[Event]) -> list[int]:
    """For a file that is not in order of time. Rows stay put, except among those that share a time."""
    places, place = [], -1
    for was, _, _ in plan:
        places.append(place := place if was is None else was)
    by_time = defaultdict[int, deque[int]](deque)
    for number, event in enumerate(events):
        by_time[event.at].append(number)
    return [by_time[events[number].at].popleft() for number in sorted(range(len(plan)), key=places.__getitem__)]


def _replace_rows(written: InlineList, plan: list[_Step]) -> None:
    old, kept = written.rows, {was for was, _, _ in plan}
    indent = old[0].before.rpartition("\n")[2] if old else "  "
    if not old and not written.opening.endswith("\n"):
        written.opening += "\n"
    line_end = "\n" if written.opening.endswith("\n") or any("\n" in row.after for row in old) else ""
    orphans = ""
    for number, row in enumerate(old):
        if number in kept:
            row.before, orphans = orphans + row.before, ""
        else:
            orphans += _as_lines(comments_in(row.before + row.after), indent)
    written.closing, written.rows = orphans + written.closing, []
    for was, before, after in plan:
        row = Row(indent if line_end else " ", inline_table(after), line_end) if was is None else old[was]
        if was is not None and before != after:
            row.body = _inline_with_changes(row.body, before, after)
        written.rows.append(row)
    for row in written.rows[: -1 if old and written.rows[-1:] == old[-1:] else None]:
        if "," not in re.sub("#.*", "", row.after):
            row.after = "," + row.after


def _replace_sections(outline: Outline, key: str, header: str, plan: list[_Step]) -> None:
    """The old sections' places are filled in order, as those of other lists may lie between them."""
    old, kept = [row for name, row in outline.sections if name == key], {was for was, _, _ in plan}
    places = [place for place, (name, _) in enumerate(outline.sections) if name == key]
    filled: dict[int, list[Row]] = {place: [] for place in places}
    for number, row in enumerate(old):
        if number not in kept and (orphans := comments_in(row.before + row.body)):
            filled[places[number]].append(Row("", _as_lines(orphans) + "\n"))
    free = (place for number, place in enumerate(places) if number in kept)
    place = places[0] if places else len(outline.sections)
    for was, before, after in plan:
        if was is None:
            row = Row(f"\n{header}\n", tomli_w.dumps(after))
        else:
            place, row = next(free), old[was]
            row.body = _with_changes(row.body, before, after)
        filled.setdefault(place, []).append(row)
    sections = {place: [section] for place, section in enumerate(outline.sections)}
    sections |= {place: [(key, row) for row in rows] for place, rows in filled.items()}
    outline.sections = [section for group in sections.values() for section in group]


def _with_changes(text: str, before: _Table, after: _Table) -> str:
    if before == after:
        return text
    keys = text.rstrip("\n")
    document = tomlkit.parse(keys + "\n" * bool(keys))
    _change(document, before, after)
    result = tomlkit.dumps(document)
    return result + _as_lines(_lost_comments(text, result)) + text[len(keys) + 1 :]


def _inline_with_changes(text: str, before: _Table, after: _Table) -> str:
    table: Any = tomlkit.value(text)
    keys = list(table)
    _change(table, before, after)
    if list(table) == keys:
        return str(table.as_string())
    # tomlkit spaces a table unevenly once keys come or go.
    return "{ " + ", ".join(f"{tomlkit.key(key).as_string()} = {table.item(key).as_string()}" for key in table) + " }"


def _change(table: Any, before: _Table, after: _Table) -> None:
    spelt = _by_plain_key({key: key for key in table})
    for key in after | before:
        if (value := after.get(key)) == before.get(key):
            continue
        if value is None:
            table.pop(spelt.get(key, key), None)
        else:
            table[spelt.get(key, key)] = tomlkit.value(inline_table(value)) if isinstance(value, dict) else value


def _by_plain_key(table: _Table) -> _Table:
    return {key.strip().lower(): value for key, value in table.items()}


def _lost_comments(before: str, after: str) -> list[str]:
    return list((Counter(comments_in(before)) - Counter(comments_in(after))).elements())


def _as_lines(comments: list[str], indent: str = "") -> str:
    return "".join(f"{indent}{comment}\n" for comment in comments)
