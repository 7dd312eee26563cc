"""A day with a contingency, beside the same orders on a normal day."""

from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.events import Disruption, Halt, Pause, Resume
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.whatif.replay import Close

_CONTINGENCIES = (Disruption, Halt, Pause, Resume)


def normal_close(scenario: Scenario) -> tuple[Price | None, int]:
    """The official close and the shares crossed, with every contingency and auxiliary procedure taken out."""
    events = tuple(event for event in scenario.events if not isinstance(event, _CONTINGENCIES))
    return _close_of(play(replace(scenario, events=events, auxiliary=None), every_indicator=False))


def comparison(journal: Journal, normal: tuple[Price | None, int]) -> str:
    """Word a finished day's close beside the normal one."""
    actual = _close_of(journal)
    if actual == normal:
        return f"The same as on a normal day: {_worded(*actual)}."
    return f"With the contingency: {_worded(*actual)}. The same orders on a normal day: {_worded(*normal)}."


def _close_of(journal: Journal) -> tuple[Price | None, int]:
    close = Close.of(journal)
    return close.price, close.shares


def _worded(price: Price | None, shares: int) -> str:
    return f"{f'close {dollars(price)}' if price else 'no close'}, {counted(shares, 'share')} crossed"
