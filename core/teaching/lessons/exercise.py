"""Seeded practice books, each decided by a chosen step of 4754(b)(2)."""

from random import Random

from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.lesson import Ask, Part, Step
from crosslens.core.exchange.model.orders import SIDES, SIGN, Order, OrderType, Side
from crosslens.core.exchange.model.prices import CENT, DOLLAR, Price
from crosslens.core.exchange.model.scenario import NEWEST_RULES, Scenario
from crosslens.core.exchange.model.times import MINUTE, clock

STEPS = {
    "A": "the most shares",
    "B": "the least imbalance",
    "C": "the shares left",
    "D": "the midpoint",
    "E": "the threshold",
}

_EXPLANATIONS = {
    "A": "At {close}, {demand:close} shares want to buy and {supply:close} to sell. No other price trades as many.",
    "B": "Step A keeps {kept:A}. Of those, {close} has the least imbalance: {unmatched:close}.",
    "C": "Steps A and B keep {kept:B}. Step C: {rule:C} That leaves {close}.",
    "D": "Steps A to C keep {kept:C}. Of those, {close} is nearest the midpoint, {midpoint}.",
    "E": "Steps A to D alone give {unbounded}. The threshold allows {band}, so they are run again inside that range.",
}
_QUOTED_AT, _ASKED_AT = clock(15, 30), clock(15, 56)
_LOT = 100


def exercise(step: str, seed: int) -> Scenario:
    """The same step and seed always give the same book."""
    letter = step.strip().upper()
    if letter not in STEPS:
        raise InputError(f"{quoted(step)} is not a step. Use one of: {', '.join(STEPS)}.")
    random = Random(f"{letter}{seed}")
    # Any book may be drawn; the engine says which step decides it.
    while not _is_decided_by(book := _draw_book(random, letter), letter):
        pass
    return replace(
        book,
        title=f"Exercise {seed}",
        notes="Work out the close of a small book by hand.",
        start=_ASKED_AT,
        steps=_steps(letter),
    )


def _is_decided_by(book: Scenario, letter: str) -> bool:
    cross = play(book, every_indicator=False).closing_cross
    if cross is None or cross.decided_by != letter or cross.shares < 3 * _LOT:
        return False
    # Unfilled MOC shares are a lesson of their own, which only step E needs.
    return letter == "E" or all(curve.market <= cross.shares for curve in cross.auction_book.interest.curves)


def _draw_book(random: Random, letter: str) -> Scenario:
    middle = random.randint(8, 60) * DOLLAR + random.randrange(0, 100, 5) * CENT
    reach = random.randint(3, 6)
    # For the threshold to matter, one side is heavy and the limits that could meet it are far away.
    heavy = random.choice(SIDES) if letter == "E" else None
    far_step = middle // 25 // (5 * CENT) * 5 * CENT
    wanted: list[tuple[Side, OrderType, int, Price | None]] = []
    for side in SIDES:
        if side is heavy or random.random() < 0.8:
            wanted.append((side, OrderType.MOC, random.randint(*((10, 20) if side is heavy else (1, 6))), None))
        if heavy is None or side is heavy:
            limits = [middle + ticks * CENT for ticks in random.sample(range(1 - reach, reach), 2)]
        else:
            limits = [middle + SIGN[side] * far_step * steps for steps in random.sample(range(1, 6), 3)]
        wanted += [(side, OrderType.LOC, random.randint(1, 6), limit) for limit in limits]
    random.shuffle(wanted)
    orders = [
        Order(
            _QUOTED_AT, name, side, OrderType.LIMIT, _LOT, middle + SIGN[side] * (reach + random.randint(0, 1)) * CENT
        )
        for side, name in zip(SIDES, ("bid", "ask"), strict=True)
    ]
    for number, (side, kind, lots, limit) in enumerate(wanted, 1):
        orders.append(
            Order(_QUOTED_AT + (10 + number) * MINUTE, f"{side.word[0]}{number}", side, kind, lots * _LOT, limit)
        )
    return Scenario(tuple(orders), previous_close=middle, rules=NEWEST_RULES)


def _steps(letter: str) -> tuple[Step, ...]:
    return (
        Step(
            "All the orders are in, and the quote is {bid} to {ask}. At what price will the cross trade?",
            "Find the close",
            _ASKED_AT,
            Part.CURVES,
            Ask.PRICE,
        ),
        Step(_EXPLANATIONS[letter], f"Step {letter}: {STEPS[letter]}", _ASKED_AT, Part.WHY),
        Step(
            "The cross will be at {close}. Which orders get any shares?",
            "Who fills?",
            _ASKED_AT,
            Part.ORDERS,
            Ask.FILLS,
        ),
        Step(
            "Each side fills {shares} shares: MOC orders first, then better limits, then orders at {close} by time.",
            "The queues",
            clock(16),
            Part.FILLS,
        ),
    )
