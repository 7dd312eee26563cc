"""The dated rule sets, read from resources/rules/rule-sets.toml."""

import datetime
from functools import cache
from importlib.resources import files

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError, quoted

UNCOVERED = "No rule set covers November 2019 to 2025 exactly."
_UNCOVERED_UNTIL = datetime.date(2025, 11, 1)


class Timetable(Struct, frozen=True, forbid_unknown_fields=True):
    """One auction's clock times as the data file writes them. `Windows` holds them for a particular day."""

    market_ends: str
    limit_ends: str
    late_ends: str
    cancel_ends: str
    error_ends: str
    full_from: str
    full_seconds: int
    early_from: str | None = None
    early_seconds: int = 10
    references: tuple[str, ...] = ()


class RuleSet(Struct, frozen=True, forbid_unknown_fields=True):
    dates: str
    chosen_from: datetime.date
    summary: str
    close: Timetable
    open: Timetable
    halt_indicator_seconds: int
    indicator_counts_book: bool = False
    late_flag_becomes_io: bool = False
    loc_errors_cancel_only: bool = False
    primary_contingency: bool = False
    etp_rules: bool = False
    round_lots_by_price: bool = False
    refuses_flagged_pegs: bool = False
    pause_collars: bool = False
    halt_collars: bool = False
    extended_close: bool = False
    bounded_halt_close: bool = False
    good_till_cancelled: bool = True
    ouch_takes: frozenset[str] = frozenset()

    @property
    def description(self) -> str:
        return f"{self.dates[0].upper()}{self.dates[1:]}. {self.summary}"


@cache
def rule_sets() -> dict[str, RuleSet]:
    data = files("crosslens.resources").joinpath("rules/rule-sets.toml").read_bytes()
    return msgspec.toml.decode(data, type=dict[str, RuleSet])


def rule_set(name: str) -> RuleSet:
    if name not in rule_sets():
        raise InputError(f"there is no rule set {quoted(name)}. Use one of: {', '.join(rule_sets())}.")
    return rule_sets()[name]


def rule_set_on(date: datetime.date) -> str:
    """The name of the rule set in force on a date, or of the nearest."""
    return [name for name, rules in rule_sets().items() if rules.chosen_from <= date][-1]


def why_inexact(date: datetime.date) -> str:
    """A caution for a date that no rule set covers. Empty for any other."""
    name = rule_set_on(_UNCOVERED_UNTIL)
    if not rule_set(name).chosen_from <= date < _UNCOVERED_UNTIL:
        return ""
    return f"This day is {date}. {UNCOVERED} The {name} rules are the nearest."


def why_no_primary_contingency(name: str) -> str | None:
    if rule_set(name).primary_contingency:
        return None
    having = ", ".join(other for other, rules in rule_sets().items() if rules.primary_contingency)
    return f"the {name} rules have no primary contingency: it was withdrawn in 2019. These rule sets have it: {having}."
