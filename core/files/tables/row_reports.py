"""Telling the user which rows were passed over, and why others cannot be read."""

import re
from collections.abc import Sequence

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.files.tables import order_words as words
from crosslens.core.files.tables.advice import column_option, options_in, with_options, without_options
from crosslens.core.files.tables.cells import is_error
from crosslens.core.files.tables.choices import IGNORE
from crosslens.core.files.tables.headings import Columns
from crosslens.core.files.tables.vocabulary import key

_MOST_NAMED = 20
_MOST_PROBLEMS = 3
_TOTAL = re.compile(r"(\w+ |sub-?)?totals?\b", re.IGNORECASE)
_UNIT = re.compile(r"[(\[](?:[^\d()\[\]]{1,20}|'?000s?)[)\]]|[-$%]|USD|shares|000s", re.IGNORECASE)
_LONGEST_ORDER = 12  # In words. A longer line is prose, even if it says "buy".
# A table can do without these, so a column that was wrongly taken for one can be ignored.
_OPTIONAL_WORDS = frozenset(
    {"type", "tif", "status", "security_type", "currency", "instruction", "late", "cross", "display_code", "exec_inst"}
    | {"hidden", "outside_hours", "post_only", "mine", "etc", "imbalance_only", "id", "zone", "level"}
    | {"filled", "display", "cancel_time", "end_time", "order_time", "fill_time", "limit"}
)


class NamedRows:
    """The numbers of rows, under what there is to say of them."""

    def __init__(self) -> None:
        self._numbers: dict[str, list[int]] = {}

    def add(self, what: str, *numbers: int) -> None:
        has_room = what in self._numbers or len(self._numbers) < 2 * _MOST_NAMED
        self._numbers.setdefault(what if has_room else "In doubt for other reasons", []).extend(numbers)

    def sentences(self) -> list[str]:
        return [_naming(what, sorted(numbers)) for what, numbers in self._numbers.items()]


def _naming(what: str, numbers: list[int]) -> str:
    more = f" and {len(numbers) - _MOST_NAMED:,} more" if len(numbers) > _MOST_NAMED else ""
    return f"{what}: row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MOST_NAMED]))}{more}."


def with_remedy(error: InputError, columns: Columns) -> str:
    """A cell's fault, with the column that it is in and the option that would mend it."""
    fault, field = str(error), error.column
    if options_in(fault) or not isinstance(field, str) or field not in columns.places:
        return fault
    name = columns.name(columns.places[field])
    if field in _OPTIONAL_WORDS:
        advice = f"If the column {name[:40]!r} holds something else, ignore it."
        return with_options(f"{fault} {advice}", column_option(name, IGNORE))
    if " is not " in fault:
        advice = f"It is from the column {name[:40]!r}. If that is the wrong one, name another."
        return with_options(f"{fault} {advice}", column_option("HEADING", field))
    return fault


def bad_rows_message(problems: Sequence[tuple[int, str]]) -> str:
    """The first few problems, each with its row's number. Their options come once, at the end."""
    first, more = problems[:_MOST_PROBLEMS], len(problems) - _MOST_PROBLEMS
    message = " ".join(f"row {number}: {without_options(problem)}" for number, problem in first)
    message += f" And {counted(more, 'more bad row')}." if more > 0 else ""
    options = dict.fromkeys(filter(None, (options_in(problem) for _, problem in first)))
    return with_options(message, ", ".join(options)) if options else message


def is_remark(cells: list[str]) -> bool:
    """A total, a comment, a row of units or a line of prose. Never a row that might be an order gone wrong."""
    filled = [cell for cell in cells if cell]
    if filled[0].startswith(("#", "//")) and not is_error(filled[0]):
        return len(filled) == 1 or filled[0][1:2] in ("", " ")
    if all(map(_UNIT.fullmatch, filled)):
        return True
    if len(filled) == 1 and not is_error(filled[0]):
        line = filled[0][:200]
        is_prose = line.count(" ") > _LONGEST_ORDER and sum(map(str.isalpha, line.split())) > _LONGEST_ORDER
        return is_prose or not any(key(word) in words.SIDES for word in re.split(r"[\s,;|]+", line))
    is_total = _TOTAL.match(filled[0]) and key(filled[0].split()[0]) not in words.SIDES
    return bool(is_total) and not any(key(cell) in words.TYPES for cell in filled)
