"""Filling in the `{figures}` of a lesson's text, so that an edited book stays right."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from crosslens.core.exchange.model.errors import InputError, suggestion
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.teaching.lessons.catalogue import CATALOGUE, Figure
from crosslens.core.teaching.lessons.moment import Moment
from crosslens.core.teaching.lessons.readings import replayed

FIGURES = {f"{name}:{figure.takes}" if figure.takes else name: figure.meaning for name, figure in CATALOGUE.items()} | {
    "near@15:55": "Any figure at another time than the step's own",
    "close under 2016": "Any figure with the same orders under another rule set",
    "close without mine": "Any figure without the user's orders, or without the order whose id is given",
}

_BRACES = re.compile(r"\{\{|\}\}|\{([^{}]{0,200})\}")
_PARTS = re.compile(
    r"(?P<name>\w+) ?(?:: ?(?P<argument>.+?))? ?(?:@ ?(?P<time>.+?))?"
    r"(?: under (?P<rules>\S+))?(?: without (?P<without>.+))?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Use:
    """One figure in a text. `figure` is None if it could not be filled in, and `value` then says why."""

    written: str
    value: str
    figure: Figure | None = None


def fill(text: str, moment: Moment) -> str:
    """A figure that cannot be filled in is replaced by the reason, in brackets. `{{` and `}}` give braces."""

    def replacement(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0][0]
        use = _use(match, moment)
        return use.value if use.figure else f"[{use.written}: {use.value}]"

    return _BRACES.sub(replacement, text)


def uses(text: str, moment: Moment) -> Iterator[Use]:
    yield from (_use(match, moment) for match in _BRACES.finditer(text) if match[1] is not None)
    if stray := re.search(r"[{}]", _BRACES.sub("", text)):
        yield Use(stray[0], f"this brace has no partner. Write {stray[0] * 2} to show one.")


def _use(match: re.Match[str], moment: Moment) -> Use:
    try:
        figure, value = _read(" ".join(match[1].split()), moment)
    except InputError as error:
        return Use(match[0], str(error))
    return Use(match[0], value, figure)


def _read(written: str, moment: Moment) -> tuple[Figure, str]:
    parts = _PARTS.fullmatch(written)
    if parts is None:
        raise InputError("this is not a figure. Write one like {close}, {near@15:55} or {filled:ID}.")
    name, argument = parts["name"].lower(), parts["argument"] or ""
    if name not in CATALOGUE:
        hint = suggestion(name, CATALOGUE)
        raise InputError(f"there is no such figure. {hint if hint.endswith('?') else 'See the list of figures.'}")
    figure = CATALOGUE[name]
    if bool(argument) != bool(figure.takes):
        raise InputError(f"write it as {{{name}{':' if figure.takes else ''}{figure.takes}}}.")
    if parts["time"]:
        moment = Moment(moment.journal, parse_time(parts["time"]), moment.mine)
    if parts["rules"] or parts["without"]:
        moment = Moment(replayed(moment.journal, parts["rules"] or "", parts["without"] or ""), moment.at, moment.mine)
    return figure, figure.read(moment, argument)
