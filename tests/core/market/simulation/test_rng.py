from statistics import median, pstdev

import pytest

from crosslens.core.market.simulation.rng import Rng, split


def test_a_split_adds_up_exactly():
    assert split(10, (1, 1, 1)) == [3, 4, 3]
    assert split(1, (16, 35, 49)) == [0, 1, 0]
    assert split(5, ()) == []


def test_draws_have_the_stated_centre_and_spread():
    rng = Rng(1, "test")
    assert pstdev(rng.normal() for _ in range(4_000)) == pytest.approx(1, abs=0.05)
    assert median(rng.factor(1) for _ in range(4_000)) == pytest.approx(1, abs=0.07)


def test_strata_take_one_value_from_each_part():
    values = Rng(1, "test").strata(20)
    assert values != sorted(values)
    assert sorted(int(value * 20) for value in values) == list(range(20))


def test_a_negative_seed_is_its_own_seed():
    assert Rng(-1, "test").uniform() != Rng(1, "test").uniform()
