"""The turns of an ordinary auction: the imbalance is published, the near price strays, and the other side answers."""

from collections.abc import Iterator

from crosslens.core.exchange.explain.phase import CLOSING_NAMES, OPENING_NAMES
from crosslens.core.exchange.explain.story.turn import Turn
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import REASON
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.lanes import IO, OIO, ON_CLOSE, ON_OPEN
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import BUY, SELL, Side
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.exchange.rules.schedule import ENTRY_OPENS, Windows

_PEOPLE = {BUY: "buyers", SELL: "sellers"}
# How much of its first distance from the quote the near price must cover to be turning back, and to be back.
_PART_OF_THE_WAY, MOST_OF_THE_WAY = 1 / 3, 2 / 3


def auction_turns(journal: Journal, *, insider: bool) -> Iterator[Turn]:
    """A fitted book has none: its orders are made up, so they explain nothing about the real day."""
    if journal.settings.origin is Origin.FITTED:
        return
    schedule, has_open = journal.schedule, not journal.state_at(0).opened
    collecting = "Orders for the {} cross wait unseen. From {} Nasdaq publishes whether buyers or sellers are ahead."
    first = schedule.open if has_open else schedule.close
    yield Turn(
        ENTRY_OPENS, "Orders collect", collecting.format(*map(short_time, (first.cross_at, first.indicators_from)))
    )
    if has_open:
        yield from _turns(journal, Auction.OPEN, schedule.open, insider)
    yield from _turns(journal, Auction.CLOSE, schedule.close, insider)


def return_of_near_price(journal: Journal, price: Price, *, insider: bool) -> str:
    """Say why the Closing Cross printed nearer the quote than its first near price. Empty if it did not."""
    shown = _undisturbed(journal, Auction.CLOSE)
    first = next((each for each in shown if each.near), None)
    if not (first and first.near and _has_come_back(first, shown[-1]) and shown[-1].near == price):
        return ""
    return f"The near price came back from {dollars(first.near)}: {_cause(journal, first, shown[-1], insider)}."


def who_answered(journal: Journal) -> Side | None:
    """The side whose late orders brought the closing near price back towards the quote, if that is what happened."""
    priced = [each for each in _undisturbed(journal, Auction.CLOSE) if each.near]
    last_call = next((each for each in priced if each.at == journal.schedule.close.late_ends), None)
    if not (last_call and _has_come_back(priced[0], last_call)):
        return None
    light = SELL if _beyond_quote(priced[0]) > 0 else BUY
    added = _added(journal, priced[0], last_call)
    return light if added[light] > max(-added[light.other], 0) else None


def _turns(journal: Journal, auction: Auction, windows: Windows, insider: bool) -> Iterator[Turn]:
    shown = _undisturbed(journal, auction)
    _, limit, imbalance_only = OPENING_NAMES if auction is Auction.OPEN else CLOSING_NAMES
    if shown and shown[0].early and (shown[0].paired or shown[0].imbalance):
        yield _first_imbalance(shown[0])
    priced = [each for each in shown if each.near]
    if not priced:
        return
    first = priced[0]
    late = f"late {limit} and " if first.at < windows.late_ends else ""
    yield _first_near_price(first, f"{late}{imbalance_only} orders", _newswire(journal, first.at))
    if back := next((each for each in priced if _has_come_back(first, each)), None):
        yield Turn(back.at, "The near price turns back", _way_back(journal, first, back, insider))
    last_call = next((each for each in priced if each.at == windows.late_ends > first.at), None)
    if last_call:
        only = f"Only {imbalance_only} orders can still join."
        if _has_come_back(first, last_call, MOST_OF_THE_WAY):
            title, text = "The near price is back", f"{_way_back(journal, first, last_call, insider)} {only}"
        else:
            title = f"Late {limit} entry ends"
            text = f"The near price stood at {dollars(last_call.near)}. {only}{_newswire(journal, last_call.at)}"
        yield Turn(last_call.at, title, text)


def _undisturbed(journal: Journal, auction: Auction) -> list[Indicator]:
    """An auction's indicators, without those published in a stop or a contingency."""

    def is_normal(time: Time) -> bool:
        state = journal.state_at(time)
        return not (state.halt or state.disruption)

    return [each for each in journal.record.indicators if each.cross is auction and is_normal(each.at)]


def _first_imbalance(indicator: Indicator) -> Turn:
    if not indicator.imbalance:
        text = f"It had {counted(indicator.paired, 'share')} paired, and neither buyers nor sellers were ahead."
        return Turn(indicator.at, "The first indicator", text)
    heavy = BUY if indicator.signed_imbalance > 0 else SELL
    text = (
        f"The first indicator had {counted(indicator.imbalance, 'share')} to {heavy.word} with nobody to meet them. "
        f"Nasdaq publishes this imbalance to draw in {_PEOPLE[heavy.other]}."
    )
    return Turn(indicator.at, f"{_PEOPLE[heavy].capitalize()} are ahead", text)


def _first_near_price(indicator: Indicator, still_taken: str, more: str) -> Turn:
    text = f"It began at {dollars(indicator.near)}"
    if not (gap := _beyond_quote(indicator)):
        return Turn(
            indicator.at,
            "The near price appears",
            f"{text}. It is where the cross would be if no more orders came.{more}",
        )
    heavy = BUY if gap > 0 else SELL
    reach = f"the extra {_PEOPLE[heavy]} had to go that {'high' if gap > 0 else 'low'} to find {_PEOPLE[heavy.other]}"
    text = f"{text}: {reach}. That invites {still_taken} to {heavy.other.word}.{more}"
    return Turn(indicator.at, f"The near price is {'high' if gap > 0 else 'low'}", text)


def _beyond_quote(indicator: Indicator) -> Price:
    """How far the near price is above the offer or, if negative, below the bid."""
    near, bid, ask = indicator.near, indicator.bid, indicator.ask
    return max(near - ask, 0) + min(near - bid, 0) if near and bid and ask else 0


def _has_come_back(first: Indicator, now: Indicator, share: float = _PART_OF_THE_WAY) -> bool:
    """Whether the near price has moved this share of the way to where the quote was."""
    gap = _beyond_quote(first)
    return bool(gap and first.near and now.near and (first.near - now.near) / gap >= share)


def _way_back(journal: Journal, first: Indicator, now: Indicator, insider: bool) -> str:
    moved = f"{'fell' if _beyond_quote(first) > 0 else 'rose'} from {dollars(first.near)} to {dollars(now.near)}"
    return f"It {moved}: {_cause(journal, first, now, insider)}."


def _cause(journal: Journal, first: Indicator, now: Indicator, insider: bool) -> str:
    """Why the near price came back. The public can only infer new orders, from the indicator."""
    heavy, since = BUY if _beyond_quote(first) > 0 else SELL, short_time(first.at)
    answered = f"{_PEOPLE[heavy.other]} answered the imbalance"
    if insider:
        added = _added(journal, first, now)
        if added[heavy.other] > max(-added[heavy], 0):
            return f"{answered} with {counted(added[heavy.other], 'share')} since {since}"
        if added[heavy] < 0:
            return f"{_PEOPLE[heavy]} took back {counted(-added[heavy], 'share')} since {since}"
    was, left = (max(each.signed_imbalance * (-1 if heavy else 1), 0) for each in (first, now))
    if left < was and not insider:
        return f"the {heavy.word} imbalance shrank from {was:,} to {left:,}"
    return f"{_PEOPLE[heavy]} now find {_PEOPLE[heavy.other]} nearer the quote"


def _added(journal: Journal, first: Indicator, now: Indicator) -> dict[Side, int]:
    """The shares that each side added to the auction between two indicators, less those that it took back."""
    lanes = (ON_OPEN, OIO) if first.cross is Auction.OPEN else (ON_CLOSE, IO)
    before, after = (journal.depth_at(each.at - 1).shares for each in (first, now))
    return {side: sum(int(after[lane + side].sum() - before[lane + side].sum()) for lane in lanes) for side in _PEOPLE}


def _newswire(journal: Journal, time: Time) -> str:
    rows = journal.record.log[journal.log_count(time - 1) : journal.log_count(time)]
    return " The imbalance goes to the newswires." if reasons.NEWSWIRE.code in rows[:, REASON] else ""
