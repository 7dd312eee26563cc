"""The turns that Nasdaq announces: stops, contingencies, crosses and what follows the close."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from crosslens.core.exchange.explain.fills import io_left_out
from crosslens.core.exchange.explain.phase import Topic
from crosslens.core.exchange.explain.story.auction import return_of_near_price
from crosslens.core.exchange.explain.story.turn import Turn
from crosslens.core.exchange.explain.why import fallbacks_so_far
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.journal.journal import Journal, LogEntry
from crosslens.core.exchange.journal.record import REASON
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.events import Direction, Procedure, event_time
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.outcomes import CrossKind, OfficialClose, Source
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.model.reasons import BY_CODE
from crosslens.core.exchange.model.scenario import Listing, Origin
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.model.trading_state import TradingHalt
from crosslens.core.exchange.procedures.official_close import ALTERNATE_NOTICE, VWAP_SPAN
from crosslens.core.exchange.rules.halts import awaits_quoting, is_overtaken


@dataclass(frozen=True)
class _News:
    """One announcement, with the day as it stood just after it."""

    entry: LogEntry
    snapshot: Snapshot
    insider: bool


def procedure_turns(journal: Journal, *, insider: bool) -> Iterator[Turn]:
    """Make one turn of the announcements at each moment. The first gives it its title."""
    yield from _averages_begin(journal, insider)
    entries = map(journal.entry, np.flatnonzero(_IS_TOLD[journal.record.log[:, REASON]]).tolist())
    for at, together in groupby(entries, event_time):
        snapshot = Snapshot(journal, at)
        parts = [(each, _TELLERS[each.reason.name](_News(each, snapshot, insider))) for each in together]
        told = [(entry, title, text) for entry, (title, text) in parts if text]
        if not told:
            continue
        names = {entry.reason.name for entry, _, _ in told}
        topics = tuple(topic for topic, tellers in _TOPICS.items() if names & tellers)
        texts = [text for _, _, text in told]
        if names & _LEAVE_IT_STOPPED and snapshot.state.halt:
            texts.append(_way_out(snapshot, snapshot.state.halt))
        caveats = (caveat for entry, _, _ in told for caveat in caveats_of(entry.reason, journal.settings.rules))
        close = journal.record.official_close
        of_close = close.fallbacks[-1].caveats if close and close.at == at else ()
        yield Turn(at, told[0][1], " ".join(texts), topics, (*caveats, *of_close))


def _averages_begin(journal: Journal, insider: bool) -> Iterator[Turn]:
    """Tell when the trades or quotes that will set the close begin to count."""
    start = journal.settings.close - VWAP_SPAN
    disruption = journal.state_at(start).disruption
    if disruption and disruption.procedure is Procedure.SECONDARY and not _has_alternate(Snapshot(journal, start)):
        yield Turn(
            start,
            "The last five minutes",
            "The close will be the average price of all trades from now on, on any venue, weighted by size.",
        )
    # Whether an ETP will need its quotes depends on the on-close book.
    for sample in journal.record.quote_samples[:1] if insider else ():
        snapshot = Snapshot(journal, sample.at)
        if not (snapshot.state.halt or snapshot.state.disruption) and (tried := fallbacks_so_far(snapshot)):
            text = f"{tried[0].text} So the midpoint of the quote is sampled each second, to be averaged instead."
            yield Turn(sample.at, "The quote is sampled", text, caveats=tried[0].caveats)


def _has_alternate(snapshot: Snapshot) -> bool:
    disruption = snapshot.state.disruption
    return disruption is not None and disruption.at <= snapshot.settings.close - ALTERNATE_NOTICE


def _way_out(snapshot: Snapshot, halt: TradingHalt) -> str:
    """Say how the stop will end."""
    schedule, state = snapshot.schedule, snapshot.state
    span = " to ".join(map(dollars, halt.collars.prices)) if halt.collars else ""
    if awaits_quoting(schedule, halt):
        return "There is no indicator or cross until a quoting period begins."
    if halt.into_close and state.disruption:
        return "It stays stopped until the close, which the contingency will set."
    if halt.due is None or halt.ends_in is None:
        return "They wait for a Halt Cross."
    due = short_time(halt.due)
    if not halt.into_close:
        if is_overtaken(schedule, state, halt.due):
            return "It stays stopped until the close."
        collars = f", if its price is within the {'wider ' * bool(halt.extensions)}collars, {span}" if span else ""
        return f"The {'next try' if halt.extensions else 'Halt Cross'} is at {due}{collars}."
    if schedule.rules.bounded_halt_close:
        return (
            f"The {halt.ends_in.label} runs at {due} whatever happens{f', within its bounds, {span}' if span else ''}."
        )
    if halt.extensions:
        return "It is tried again each minute."
    return f"On-close orders are frozen until the {halt.ends_in.label}, due at {due}."


def _paused(news: _News) -> tuple[str, str]:
    halt, cause = news.snapshot.state.halt, ""
    if halt and (pause := halt.pause):
        band = ("upper", pause.upper_band) if pause.direction is Direction.UP else ("lower", pause.lower_band)
        cause = f"The price stuck at its {band[0]} band, {dollars(band[1])}. "
    return "Trading is paused", f"{cause}Orders now collect without matching."


def _into_close(news: _News) -> tuple[str, str]:
    halt = news.snapshot.state.halt
    is_new = halt is None or halt.since == news.entry.at
    return "Too late to reopen", "" if is_new else "This close to the end of the day, the stock does not reopen first."


def _put_off(news: _News) -> tuple[str, str]:
    tries = (tried for at, tried in news.snapshot.journal.record.put_off if at == news.entry.at)
    return "The cross is put off", " ".join(tried.text.removeprefix("Put off: ") for tried in tries)


def _primary(news: _News) -> tuple[str, str]:
    return "The cross fails", (
        "Under the primary contingency the curves no longer set the price. On-close orders will meet at the last sale "
        f"on any venue before {short_time(news.snapshot.settings.close)}."
    )


def _secondary(news: _News) -> tuple[str, str]:
    source = (
        "With an hour's notice, the alternate exchange's close is used, if it has one."
        if _has_alternate(news.snapshot)
        else "It is too late for the alternate exchange, so the close falls to the trades of the last five minutes."
    )
    return "The cross fails", f"Under the secondary contingency every on-close order is cancelled. {source}"


def _cross(news: _News) -> tuple[str, str]:
    journal, entry = news.snapshot.journal, news.entry
    kind = _KINDS.get(entry.reason)
    cross = next((c for c in journal.record.crosses if c.at == entry.at and c.kind is kind), None)
    close = news.snapshot.official_close if kind is None or kind.ends_the_day else None
    if not (cross and cross.price):
        title, _, why = entry.text.partition(": ")
        sentences = ["" if news.snapshot.state.disruption and close else why[:1].upper() + why[1:]]
    else:
        title = f"The {cross.kind.label}"
        sets_close = ", the official close" if close and close.source is Source.CROSS else ""
        sentences = [f"{counted(cross.shares, 'share')} traded at {dollars(cross.price)}{sets_close}."]
        sentences.append((news.insider and _held(cross)) or _came_back(news, cross) or _ended_early(journal, cross))
    if entry.reason is reasons.OPEN_FAILED_TESTS:
        sentences.append(
            "It is too far from the previous close, the last sale and the quote. The stock opens uncrossed."
        )
    if close and close.source is not Source.CROSS:
        moved = journal.settings.listing is Listing.TRANSFERRED
        too_few = bool(cross and cross.price and cross.kind is not CrossKind.CONTINGENCY)
        sentences.append(_fallback(close, too_few=too_few, moved=moved))
    if cross and cross.shares and cross.kind is CrossKind.CONTINGENCY:
        sentences += ["Only on-close orders met, at that price.", io_left_out(cross) * news.insider]
    return title, " ".join(filter(None, sentences))


def _held(cross: Cross) -> str:
    """Say where the cross would have been but for its bounds or its threshold."""
    free = None if cross.kind is CrossKind.CONTINGENCY else cross.auction_book.near.before_threshold
    if free is None:
        return ""
    if cross.auction_book.parameters.stopped:
        return f"But for its bounds it would have been at the far price, {dollars(free.price)}."
    return "The threshold held it that near the quote."


def _ended_early(journal: Journal, cross: Cross) -> str:
    halt = journal.state_at(cross.at - 1).halt
    is_early = halt and halt.extensions and halt.due and cross.at < halt.due
    return "After a second extension, the cross runs as soon as its price is inside the collars." if is_early else ""


def _came_back(news: _News, cross: Cross) -> str:
    journal = news.snapshot.journal
    if cross.kind is not CrossKind.CLOSE or not cross.price or journal.settings.origin is Origin.FITTED:
        return ""
    return return_of_near_price(journal, cross.price, insider=news.insider)


def _fallback(close: OfficialClose, *, too_few: bool, moved: bool) -> str:
    """Say which source set the close, and why the one before it did not. A cross may have traded `too_few` shares."""
    *failed, last = close.fallbacks
    why = ""
    # An earlier turn has told of a disruption and the alternate exchange, and this one of a cross that did not trade.
    if failed and (source := failed[-1].source) is not Source.ALTERNATE_EXCHANGE:
        why = f"{failed[-1].text} " if too_few or source is not Source.CROSS else ""
        if source is Source.TWAM:
            why = (
                f"The time-weighted midpoint{' is' if why.startswith('Not ') else ' fails:'} {why[0].lower()}{why[1:]}"
            )
    if last.price is None:
        return f"{why}No official close is published."
    origin = "the market that listed it before" if moved and last.source is Source.PREVIOUS_CLOSE else last.source.label
    return f"{why}The official close is {dollars(last.price)}, from {origin}."


def _after_hours(news: _News) -> tuple[str, str]:
    close = news.snapshot.official_close
    is_late = close is not None and close.at < news.entry.at
    return "The disruption is over", "After-hours trading starts, and the orders that waited can match." * is_late


def _short_sales(news: _News) -> tuple[str, str]:
    return "Short sales are restricted", f"{news.entry.text} Short sales must now stay above the national best bid."


def _as_announced(title: str) -> Callable[[_News], tuple[str, str]]:
    return lambda news: (title, news.entry.text)


_KINDS = {reason: kind for told in (reasons.CROSSED, reasons.NOT_CROSSED) for kind, reason in told.items()}
_KINDS[reasons.OPEN_FAILED_TESTS] = CrossKind.OPEN
_CROSS_NEWS = {"crossed", "not_crossed", "open_failed_tests", "luld_time_ran_out", "cross_disrupted"}
_TELLERS: dict[str, Callable[[_News], tuple[str, str]]] = {
    "paused": _paused,
    "still_halted": _as_announced("Still halted"),
    "halted": lambda _: ("Trading is halted", "Orders now collect without matching."),
    "quoting_begun": lambda _: ("The quoting period begins", "Nasdaq publishes where the waiting orders would cross."),
    **dict.fromkeys(("paused_into_close", "halted_into_close", "halted_in_disruption"), _into_close),
    **dict.fromkeys(("halt_put_off", "close_put_off"), _put_off),
    "primary_declared": _primary,
    "secondary_declared": _secondary,
    **dict.fromkeys(_CROSS_NEWS, _cross),
    **dict.fromkeys(("reopened", "reopened_uncrossed"), _as_announced("Trading resumes")),
    "after_hours": _after_hours,
    "after_hours_delayed": _as_announced("After hours must wait"),
    "short_test_started": _short_sales,
    "etc_suspended": _as_announced("Matching stops"),
    "etc_resumed": _as_announced("Matching starts again"),
    "etc_ended": _as_announced("The extended close ends"),
    "etc_running": _as_announced("The extended close"),
    "last_sale_sent": _as_announced("The close goes on the tape"),
}
_IS_TOLD = np.array([reason.name in _TELLERS for reason in BY_CODE])
_LEAVE_IT_STOPPED = {
    *("paused", "halted", "quoting_begun", "halt_put_off", "close_put_off"),
    *("paused_into_close", "halted_into_close", "halted_in_disruption"),
}
_TOPICS = {
    Topic.STOP: _LEAVE_IT_STOPPED | {"after_hours_delayed", "still_halted"},
    Topic.DISRUPTION: {"primary_declared", "secondary_declared"},
    Topic.SHORT_SALES: {"short_test_started"},
    Topic.EXTENDED_CLOSE: {"etc_suspended"},
}
