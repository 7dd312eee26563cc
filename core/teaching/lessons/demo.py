"""The demo's script: a close, an order of our own, who fills, and the same day with no cross."""

from dataclasses import dataclass

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.phase import phase_of
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Disruption, Procedure
from crosslens.core.exchange.model.lesson import Part
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import BUY, Order, OrderType
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.scenario import DEFAULT_RULES, NEWEST_RULES
from crosslens.core.exchange.model.times import MINUTE, Time, short_time
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.simulation.reacted import with_reaction
from crosslens.core.whatif.expected import reacts
from crosslens.core.whatif.replay import named

_SHARE_OF_THE_CROSS = 8
_WHY = (
    "Why that price? It trades the most shares. Ties go to the least imbalance, then to a limit with shares left, "
    "then to the middle of the quote."
)
_QUEUES = "Everyone trades at one price, so priority decides only who is left out. MOC orders go first."
_YOUR_TURN = "That was one day, three ways. T tries an order of your own, C breaks the cross, and {} has the lessons."


@dataclass(frozen=True)
class Scene:
    """One caption, shown for `seconds` while the clock of `journal` runs from `start` to `end`."""

    heading: str
    text: str
    journal: Journal
    start: Time
    end: Time
    seconds: int
    part: Part = Part.CURVES


def suits_a_demo(journal: Journal) -> bool:
    """Whether it is an ordinary close under today's timetable, with no lesson and no order of the user's."""
    day, cross = journal.settings, journal.closing_cross
    if journal.published or day.steps or day.auxiliary or journal.own_events:
        return False
    if day.rules not in (DEFAULT_RULES, NEWEST_RULES):
        return False
    official, troubled = journal.record.official_close, (s.halt or s.disruption for _, s in journal.record.states)
    return bool(cross and cross.price and official and official.price == cross.price and not any(troubled))


def scenes(plain: Journal, gallery_key: str) -> list[Scene]:
    """Write about five minutes of scenes for a day that `suits_a_demo`. Every figure comes from a replay."""
    assert plain.closing_cross is not None
    windows, day = plain.schedule.close, plain.scenario
    early, sent_at, close = windows.indicators_from, windows.market_ends - 2 * MINUTE, windows.cross_at
    shares = _rounded(plain.closing_cross.shares // _SHARE_OF_THE_CROSS, schedule_for(day).round_lot)
    (order,) = named(day, [Order(sent_at, "", BUY, OrderType.MOC, shares)])
    answered = reacts(day)
    ours = play(with_reaction(day.adding(order)) if answered else day.adding(order))
    fails_at = close - 3 * MINUTE
    broken = play(ours.scenario.adding(Disruption(fails_at, Procedure.SECONDARY)))

    def phase(heading: str, journal: Journal, start: Time, end: Time, seconds: int, more: str = "") -> Scene:
        return Scene(heading, f"{caption(Snapshot(journal, start))} {more}".strip(), journal, start, end, seconds)

    others = "Other traders will see the larger demand, and answer." if answered else "Nobody answers it in this book."
    entry = f"At {short_time(sent_at)} we send a market-on-close order to buy {shares:,}. Demand rises at every price."
    filled = ours.order_state(ours.own_events[-1]).filled
    without = f"Without our order it would have been {dollars(plain.closing_cross.price)}."
    failure = f"Now we break it. At {short_time(fails_at)} Nasdaq gives up its cross, and cancels the on-close orders."
    left = broken.order_state(broken.own_events[-1]).filled
    fallback = f"{caption(Snapshot(broken, broken.record.end))} Our order bought {counted(left, 'share')}."
    settled = broken.record.official_close.at if broken.record.official_close else close
    return [
        phase("The closing cross", plain, early - MINUTE, early - 1, 20),
        phase("The imbalance", plain, early, sent_at - 1, 30),
        Scene("Our order", f"{entry} {others}", ours, sent_at, windows.full_from - 1, 30),
        phase("The near price", ours, windows.full_from, windows.late_ends - 1, 35),
        phase("The last orders", ours, windows.late_ends, close - 1, 20),
        phase("The close", ours, close, close, 20, without),
        Scene("Why this price", _WHY, ours, close, close, 25, Part.WHY),
        Scene("Who fills", f"{_QUEUES} Ours bought {filled:,} of {shares:,}.", ours, close, close, 50, Part.FILLS),
        Scene("The cross fails", failure, broken, fails_at, close - 1, 25, Part.TIMELINE),
        Scene("A close with no cross", fallback, broken, settled, settled, 30, Part.WHY),
        Scene("Your turn", _YOUR_TURN.format(gallery_key), ours, close, close, 15),
    ]


def _rounded(shares: int, round_lot: int) -> int:
    """To one significant figure, and at least a round lot."""
    return max(round(shares, 1 - len(str(shares))), round_lot)


def caption(snapshot: Snapshot) -> str:
    """What the phase that begins at this moment means, with the figures published at it."""
    close, cross, indicator = snapshot.official_close, snapshot.cross, snapshot.indicator
    if cross and cross.price and (close is None or close.price == cross.price):
        result = (
            f"The {cross.kind.label}: {counted(cross.shares, 'share')} traded at one price, {dollars(cross.price)}."
        )
        return result + (" That is the official close." if close else "")
    if close:
        return (
            f"The official close is {dollars(close.price)}, from {close.source.label}."
            if close.price
            else "No close today."
        )
    if snapshot.state.halt or snapshot.state.disruption:
        return phase_of(snapshot).banner
    windows = snapshot.windows
    if indicator is None or snapshot.time < windows.indicators_from:
        return (
            f"Orders collect for the {short_time(windows.cross_at)} cross. Nobody outside the exchange sees them yet."
        )
    excess = f"{indicator.imbalance:,} more to {indicator.side}" if indicator.imbalance else "no imbalance"
    state = f"At {short_time(indicator.at)}: {counted(indicator.paired, 'share')} paired, {excess}"
    if indicator.early:
        return f"Nasdaq publishes the imbalance, to draw in the other side. {state}."
    state += f", near price {dollars(indicator.near)}." if indicator.near else "."
    if snapshot.time >= windows.late_ends:
        return f"Only imbalance-only orders can still join. {state}"
    late = " Late limit orders can still answer it." if snapshot.time >= windows.limit_ends else ""
    return f"The near price is where the cross would be if nobody else came. It is not a forecast.{late} {state}"
