"""A FIX log as a table, with a row for each order as it last stood and a row for each fill."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import TypeAlias

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.tables.delimited import NumberedRow
from crosslens.core.files.tables.vocabulary import WORDS, spellings

MESSAGE = re.compile(r"(?<!\d)(?:8=FIXT?\.\d\.\d|35=\w\w?)(\x01|\^A|<SOH>|␁|[|;^, ]) ?\d+=")

_Tags: TypeAlias = dict[str, str]

# These columns are worked out from several messages, so they have no tag.
_LEVEL, _CANCEL_TIME, _FILL_TIME = "LevelOfDetail", "CancelTime (UTC)", "FillTime (UTC)"
_HEADINGS = dict(entry.split() for entry in WORDS["fix_tags"]["named"].split(","))
_HEADINGS |= {name: name for name in (_CANCEL_TIME, _FILL_TIME, _LEVEL)}
_HARMLESS = spellings("fix_tags.harmless")
_MOST_TAGS = 200
# The session's own messages, news, market data and questions about status.
_NO_ORDER = frozenset("01245ABHVWXYefgh")
_NEW, _CANCEL, _REPLACE, _REPORT, _REFUSAL = "DFG89"
_CANCELLED, _REPLACED, _REJECTED, _EXPIRED = "458C"
_ACKNOWLEDGED, _PENDING, _OVER = ("0", "A", _REJECTED), ("6", "E"), ("2", "3", _CANCELLED, _EXPIRED)
_TERMS = ("38", "40", "44", "59", "111")
_OF_A_FILL = ("32", "31", "30", "9882")


def fix_rows(lines: Iterable[str]) -> tuple[list[str], list[NumberedRow]]:
    """The header and the rows. Every tag that is not known to be harmless has a column."""
    log = _Log()
    for number, line in enumerate(lines, 1):
        if found := MESSAGE.search(line):
            log.read(number, _tags_in(line[found.start() :], found[1]))
        elif "35=" in line:
            log.read(number, {})
    rows = log.rows()
    present = {"54", "38", "40"}.union(*(tags for _, tags in rows)) - _HARMLESS
    if len(present) > _MOST_TAGS:
        raise InputError(f"its orders have over {_MOST_TAGS} different FIX tags, which is the limit.")
    used = [*(tag for tag in _HEADINGS if tag in present), *sorted(present - _HEADINGS.keys(), key=int)]
    header = [_HEADINGS.get(tag, f"Tag {tag}") for tag in used]
    return header, [(number, [tags.get(tag, "") for tag in used]) for number, tags in rows]


def _tags_in(message: str, separator: str) -> _Tags:
    pairs = (pair.strip().partition("=") for pair in message.split(separator))
    tags = {tag: value for tag, equals, value in pairs if equals and tag.isdecimal() and len(tag) < 7}
    tags.setdefault("60", tags.get("52", ""))
    if suffix := tags.pop("65", ""):
        tags["55"] = f"{tags.get('55', '')}.{suffix}"
    if "1138" in tags:  # Later versions of FIX have this for MaxFloor.
        tags["111"] = tags.pop("1138")
    return tags


class _Log:
    """Follows each order through its requests and reports. Orders and requests go by their line's number."""

    def __init__(self) -> None:
        self._orders: dict[int, _Tags] = {}
        self._by_name: dict[tuple[str, str], int] = {}
        self._requests: dict[str, tuple[int, _Tags]] = {}
        self._requests_for: dict[int | None, list[str]] = {}
        self._fills: dict[tuple[int, str], tuple[int, _Tags]] = {}
        self._has_entries = False

    def read(self, number: int, tags: _Tags) -> None:
        kind, name = tags.setdefault("35", "damaged message"), tags.get("11", "")
        is_resent = "Y" in (tags.get("43"), tags.get("97")) and kind != _REPORT and ("11", name) in self._by_name
        if kind in _NO_ORDER or is_resent:
            return
        if kind == _REPORT:
            self._report(number, tags)
        elif kind == _REFUSAL:
            self._requests.pop(name, None)
        elif kind in ("3", "j"):
            self._turned_away(tags)
        elif kind in (_CANCEL, _REPLACE):
            name = name or str(number)
            self._requests[name] = number, tags
            if order := self._order_named(tags):
                self._by_name["11", name] = order
                self._requests_for.setdefault(order, []).append(name)
        else:
            self._add(number, tags)
            self._by_name["34", tags.get("34", "")] = number
            self._has_entries = True

    def rows(self) -> list[tuple[int, _Tags]]:
        """A request that had no answer keeps its row, as its outcome is not known."""
        fills = [
            (number, self._orders[order] | {"39": "2"} | own | {_LEVEL: "fill"})
            for (order, _), (number, own) in self._fills.items()
        ]
        level = {_LEVEL: "order"} if fills else {}
        orders = [(number, tags | level) for number, tags in self._orders.items() if self._has_entries or not fills]
        return sorted((*orders, *self._requests.values(), *fills), key=lambda row: row[0])

    def _add(self, number: int, tags: _Tags) -> None:
        self._orders[number] = tags
        self._by_name |= {(tag, tags[tag]): number for tag in ("11", "37") if tags.get(tag)}

    def _order_named(self, tags: _Tags) -> int | None:
        names = ("11", tags.get("11", "")), ("11", tags.get("41", ""))
        found = next(filter(None, map(self._by_name.get, names)), None)
        # The exchange's own number is the last resort, as some put the same on every order that they reject.
        is_new = "11" in tags and tags.get("39") in _ACKNOWLEDGED
        return found or (None if is_new else self._by_name.get(("37", tags.get("37", ""))))

    def _turned_away(self, tags: _Tags) -> None:
        """A message that was rejected before it reached the book."""
        name, sequence = tags.get("379", ""), tags.get("45")
        if not self._requests.pop(name, None) and tags.get("372", _NEW) == _NEW:
            order = self._by_name.get(("11", name)) or (sequence and self._by_name.get(("34", sequence)))
            if order:
                self._orders[order]["39"] = _REJECTED

    def _report(self, number: int, tags: _Tags) -> None:
        name, status, event = tags.get("11", ""), tags.get("39", ""), tags.get("150", tags.get("39"))
        if (place := self._order_named(tags)) is None:
            # A drop copy has only reports. The first stands for the order, but only an acknowledgement has its time.
            is_entry = status in _ACKNOWLEDGED
            self._has_entries |= is_entry
            terms = {tag: value for tag, value in tags.items() if tag not in _OF_A_FILL}
            self._add(place := number, terms | {"35": _NEW, "60": tags["60"] if is_entry else ""})
        order = self._orders[place]
        self._by_name |= {(tag, tags[tag]): place for tag in ("11", "37") if tags.get(tag)}
        request = None if event in _PENDING else self._requests.pop(name, (0, None))[1]
        if request and event == _REJECTED:
            return
        if request and request["35"] == _REPLACE:
            _change(order, request | _terms_in(tags))
        elif event == _REPLACED:
            _change(order, _terms_in(tags) | {"60": tags["60"]})
        order |= {tag: tags[tag] for tag in ("39", "14") if tag in tags}
        if status in (_CANCELLED, _EXPIRED):
            order.setdefault(_CANCEL_TIME, tags["60"])
        for settled in self._requests_for.pop(place, ()) if status in _OVER else ():
            self._requests.pop(settled, None)
        self._note_fill(number, place, tags)

    def _note_fill(self, number: int, order: int, tags: _Tags) -> None:
        """A fill may be resent, corrected or taken back."""
        is_bust = tags.get("20") == "1" or tags.get("150") == "H"
        if is_bust or tags.get("20") == "2" or tags.get("150") == "G":
            _, earlier = self._fills.pop((order, tags.get("19", "")), (0, {}))
            tags = tags | {"60": earlier.get(_FILL_TIME, tags["60"])}
        if tags.get("32", "").strip("0.") and not is_bust and tags.get("20") != "3":
            own = {tag: tags[tag] for tag in _OF_A_FILL if tag in tags} | {_FILL_TIME: tags["60"]}
            own |= {"9882": tags["851"]} if "851" in tags and "9882" not in tags else {}
            self._fills.setdefault((order, tags.get("17", f"line {number}")), (number, own))


def _terms_in(tags: _Tags) -> _Tags:
    return {tag: tags[tag] for tag in _TERMS if tag in tags}


def _change(order: _Tags, new: _Tags) -> None:
    """A new price or a larger size loses the order's place in time."""
    keeps_place = False
    with suppress(ValueError):
        (price, shares), (new_price, new_shares) = (
            (float(tags.get("44", 0)), float(tags.get("38", 0))) for tags in (order, order | new)
        )
        keeps_place = new_price == price and new_shares <= shares
    kept = ("35", "11", "60") if keeps_place else ("35", "11")
    order |= {tag: value for tag, value in new.items() if tag not in kept}
