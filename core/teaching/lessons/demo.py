"""The demo's script: a close, an order of our own, the near price's return, the cross, and the same day without one.

A scene in which the clock runs quotes no figure that can change. One that quotes a figure stops the clock.
"""

from dataclasses import dataclass, replace
from functools import partial

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.story.auction import who_answered
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Disruption, Procedure
from crosslens.core.exchange.model.lesson import Part
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import BUY, SELL, Order, OrderType, Side
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.scenario import DEFAULT_RULES
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time, short_time
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.simulation.reacted import with_reaction
from crosslens.core.picture.subject import Spot
from crosslens.core.whatif.expected import reacts
from crosslens.core.whatif.replay import named

_SHARE_OF_THE_CROSS = 8
_INTRODUCTION, _COUNTDOWN = 100 * SECOND, 6
_PEOPLE = {BUY: "buyers", SELL: "sellers"}
_CURVES = {BUY: "demand", SELL: "supply"}


@dataclass(frozen=True)
class Scene:
    """One caption, shown for `seconds` while the clock of `journal` runs from `start` to `end`.

    It points at a spot in the picture or at another part of the window. `typed` goes into the ticket key by key, and
    `before` is the day whose near price is drawn as a faint line.
    """

    journal: Journal
    start: Time
    end: Time
    seconds: int
    about: Spot | Part | None
    heading: str
    text: str
    typed: Order | None = None
    before: Journal | None = None


def scenes(plain: Journal, gallery_key: str) -> list[Scene]:
    """Write the scenes for a day, or none if the script would not be true of it. Every figure comes from a replay."""
    if not _is_ordinary(plain) or (light := who_answered(plain)) is None:
        return []
    day, windows = plain.scenario, plain.schedule.close
    sent_at = windows.market_ends - 2 * MINUTE
    (order,) = named(day, [Order(sent_at, "", light.other, OrderType.MOC, _our_size(plain))])
    ours = play(with_reaction(day.adding(order)) if reacts(day) else day.adding(order))
    first = Snapshot(plain, windows.indicators_from + _INTRODUCTION).indicator
    if not (first and first.side == order.side.word and first.imbalance and who_answered(ours) is light):
        return []
    with_ours = [*_the_return(ours, order), *_the_cross(ours, plain)]
    your_turn = f"T tries an order of your own, C breaks the cross, and {gallery_key} has the lessons."
    return [
        *_the_picture(plain, order, first.imbalance),
        *(replace(scene, before=plain) for scene in with_ours),
        *_the_failure(ours),
        Scene(ours, windows.indicators_from, windows.cross_at, 12, None, "Your turn", your_turn),
    ]


def _is_ordinary(journal: Journal) -> bool:
    """Whether it is an ordinary close under the default rules, with no lesson and no order of the user's."""
    day, cross = journal.settings, journal.closing_cross
    if journal.published or day.steps or day.auxiliary or day.rules != DEFAULT_RULES or journal.own_events:
        return False
    official, troubled = journal.record.official_close, (s.halt or s.disruption for _, s in journal.record.states)
    return bool(cross and cross.price and official and official.price == cross.price and not any(troubled))


def _our_size(plain: Journal) -> int:
    """A share of the cross, to one significant figure, and at least a round lot."""
    assert plain.closing_cross is not None
    shares = plain.closing_cross.shares // _SHARE_OF_THE_CROSS
    return max(round(shares, 1 - len(str(shares))), schedule_for(plain.scenario).round_lot)


def _the_picture(plain: Journal, order: Order, imbalance: int) -> list[Scene]:
    windows, scene, side = plain.schedule.close, partial(Scene, plain), order.side
    start = windows.indicators_from
    halfway, told = start + _INTRODUCTION // 2, start + _INTRODUCTION
    return [
        scene(
            start, halfway, 11, Spot.CURVES, "One auction sets the close",
            f"These curves add up the orders waiting for the {short_time(windows.cross_at)} cross. "
            "The higher the price, the fewer will buy and the more will sell.",
        ),
        scene(
            halfway, told, 9, Spot.CROSSING, "Where they cross",
            "Here the most shares would trade. But only Nasdaq sees the curves, so nobody else knows where that is.",
        ),
        scene(
            told, told, 10, Spot.IMBALANCE, "The imbalance",
            f"The market is told who is ahead: {counted(imbalance, 'share')} to {side.word} have nobody to "
            f"meet them. It is a call for {_PEOPLE[side.other]}.",
        ),
        scene(
            told, order.at, 13, Spot.HISTORY, "The history",
            "At the blue prices buyers would be left over, and at the orange ones sellers. "
            "The seam between them is the crossing, as orders push it about.",
        ),
        scene(
            order.at, order.at, 10, Part.TICKET, "Our order",
            f"We join the {_PEOPLE[side]} with a market-on-close order (MOC), which takes any price.",
            typed=order,
        ),
    ]  # fmt: skip


def _the_return(ours: Journal, order: Order) -> list[Scene]:
    windows, scene, heavy = ours.schedule.close, partial(Scene, ours), order.side
    full, late, close = windows.full_from, windows.late_ends, windows.cross_at
    first, light = Snapshot(ours, full).indicator, _PEOPLE[heavy.other]
    assert first is not None
    return [
        scene(
            order.at, full - SECOND, 12, Spot.OWN_ORDER, "Our order is in",
            f"It adds to {_CURVES[heavy]} at every price, and pushes the crossing {_towards(heavy)}. "
            "The faint line is the same day without us.",
        ),
        scene(
            full, full, 11, Spot.NEAR, "The near price",
            f"Nasdaq now publishes the crossing as the near price: {dollars(first.near)}, while the stock trades at "
            f"about {dollars(first.reference)}. Will it really close that {'high' if heavy is BUY else 'low'}?",
        ),
        scene(
            full, (full + late) // 2, 13, Spot.CURVES, f"{light.capitalize()} answer",
            f"To {light}, that price is an invitation. Each limit-on-close order (LOC) that they send "
            f"moves {_CURVES[heavy.other]} to the right.",
        ),
        scene(
            (full + late) // 2, late, 13, Spot.NEAR, "The near price comes back",
            f"With more {light} near the quote, the {_PEOPLE[heavy]} need not reach so far. "
            "The near price was never a forecast: publishing it is what brings it back.",
        ),
        scene(
            late, close - _COUNTDOWN * SECOND, 9, Spot.IMBALANCE, "The last orders",
            "It is too late for LOC orders. Imbalance-only orders (IO) can still join, to meet what is left over.",
        ),
        scene(
            close - _COUNTDOWN * SECOND, close, _COUNTDOWN, Spot.CROSSING, "Seconds to go",
            "Wherever the curves cross at the bell is the price for everyone.",
        ),
    ]  # fmt: skip


def _towards(side: Side) -> str:
    return "up" if side is BUY else "down"


def _the_cross(ours: Journal, plain: Journal) -> list[Scene]:
    cross, without = ours.closing_cross, plain.closing_cross
    assert cross is not None and without is not None
    scene = partial(Scene, ours, cross.at, cross.at)
    effect = (
        f"Without our order it would have been {dollars(without.price)}, where the faint line ends."
        if without.price != cross.price
        else "Without our order it would have been the same: the faint line ends there too."
    )
    return [
        scene(
            8, None, "The cross",
            f"{counted(cross.shares, 'share')} traded at one price, {dollars(cross.price)}: the official close.",
        ),
        scene(7, Spot.HISTORY, "What we changed", effect),
        scene(
            15, Part.FILLS, "Who fills",
            "Everyone trades at one price, so priority decides only who is left out. MOC orders like ours go first.",
        ),
        scene(
            12, Part.WHY, "Why this price",
            "The most shares can trade there. Ties go to the least imbalance, then to a limit with shares left, "
            "then to the middle of the quote.",
        ),
    ]  # fmt: skip


def _the_failure(ours: Journal) -> list[Scene]:
    close = ours.schedule.close.cross_at
    fails_at = close - 3 * MINUTE
    broken = play(ours.scenario.adding(Disruption(fails_at, Procedure.SECONDARY)))
    official = broken.record.official_close
    assert official is not None
    outcome = f"The close falls back on {official.source.label}, {dollars(official.price)}"
    return [
        Scene(
            broken, fails_at - MINUTE, close - SECOND, 12, Spot.HISTORY, "What if the cross fails?",
            f"Here is the same day again, but at {short_time(fails_at)} Nasdaq gives up its cross "
            "and cancels every on-close order.",
        ),
        Scene(
            broken, official.at, official.at, 11, Part.WHY, "A close with no cross",
            f"{outcome if official.price else 'No close is published'}. Our order, like the rest, did not trade.",
        ),
    ]  # fmt: skip
