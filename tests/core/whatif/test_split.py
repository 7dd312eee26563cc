"""The frontier of MOC and LOC splits, and the suggestion among them."""

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.core.exchange.model.times import clock
from crosslens.core.market.simulation import generate
from crosslens.core.whatif.must_fill import Charge
from crosslens.core.whatif.split import Frontier, Split, Why, frontier, suggest
from support.estimates import made_up

DAY = generate(seed=1, price=570_000, spread=100, paired=450_000, imbalance=45_000)
AT = clock(15, 52)


@pytest.mark.parametrize("side", [BUY, SELL])
def test_every_split_is_the_whole_order_and_tighter_limits_fill_less(side):
    found = frontier(DAY, AT, side, 200_050)
    assert {split.expected.shares for split in found.splits} == {200_050}
    assert (found.splits[0].moc_part, found.splits[0].unfilled) == (1, 0)
    loose, *_, tight = (split for split in found.splits if not split.moc_part)
    assert tight.limit == found.anchor
    assert (loose.limit > tight.limit) == (side == BUY)
    assert loose.unfilled < tight.unfilled


def test_nothing_after_the_playhead_shapes_the_frontier():
    other = replace(DAY, events=DAY.events[: DAY.count_until(AT) + 50])
    one, two = ([split.expected.cost for split in frontier(day, AT, BUY, 50_000).splits] for day in (other, DAY))
    assert one == two


def test_only_what_the_exchange_still_takes_is_offered():
    assert {split.moc_part for split in frontier(DAY, clock(15, 56), BUY, 50_000).splits} == {0}
    with pytest.raises(InputError, match="neither"):
        frontier(DAY, clock(15, 59), BUY, 50_000)


def test_one_share_is_not_divided():
    assert {len(split.orders) for split in frontier(DAY, AT, BUY, 1).splits} == {1}


def split(text, filled, moves):
    return Split(made_up(text, 100_000, [100_000 + move for move in moves], filled, 1000))


@pytest.mark.parametrize(
    ("moves", "charge", "why"),
    [
        ([0, 100] * 10, 0, Why.SAVES),
        ([0, 100] * 10, 500, Why.SAFEST_IS_CHEAPEST),
        ([0, 390] * 10, 0, Why.SAVING_IS_SMALL),
    ],
)
def test_risk_is_suggested_only_for_a_saving_that_counts(moves, charge, why):
    moc, loc = split("buy 100 MOC", 100, [200] * 20), split("buy 100 LOC 10.05", 90, moves)
    suggestion = suggest(Frontier((loc, moc), 100_000), Charge(charge))
    assert (suggestion.why, suggestion.split) == (why, loc if why is Why.SAVES else moc)
