import os
import subprocess
import sys

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.orders import BUY, Order, OrderType
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import DEFAULT, built_ins
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.market.simulation import generate
from support.generated import indicator_at, turned_away

SMALL = ("illiquid-close", "etp-cross", "sub-dollar-close")


def test_the_hash_seed_changes_nothing(tmp_path):
    program = "import sys; from crosslens.core.cli.main import run_command_line as run; run(sys.argv[1:], None, None)"
    words = [sys.executable, "-c", program, "generate", "--preset", "etp", "-o", tmp_path / "again.json"]
    subprocess.run(words, check=True, env=os.environ | {"PYTHONHASHSEED": "12345"})
    assert load_scenario(tmp_path / "again.json").events == generate("etp").events
    assert load_scenario(tmp_path / "again.json").rules == "2026"


@pytest.mark.parametrize("name", [*SMALL, "nasdaq-faq"])
def test_the_other_closes_are_small_and_clean(name):
    scenario = built_ins()[name].load()
    assert len(built_ins()[name].heading()[1]) < 90
    assert len(scenario.order_ids()) < 500
    assert turned_away(play(scenario)) == []


def test_the_default_close_tells_its_story():
    scenario = built_ins()[DEFAULT].load()
    journal = play(scenario)
    first, apart, together = (indicator_at(journal, time) for time in ("15:50", "15:55", "15:58"))
    assert 600 <= len(scenario.order_ids()) <= 900 and len(scenario.events) <= 1_300
    assert first.signed_imbalance == 240_000
    assert apart.reference + 3_000 < apart.near < apart.far - 3_000
    assert together.reference <= together.near <= together.far <= together.reference + 500
    prices = journal.depth_at(clock(15, 55)).prices
    assert ((apart.reference <= prices) & (prices <= apart.far)).sum() > 30

    mine = Order(clock(15, 52), "mine", BUY, OrderType.MOC, 200_000)
    moved = play(scenario.adding(mine), every_indicator=False)
    assert 500 < moved.closing_cross.price - journal.closing_cross.price < 3_000
    assert moved.order_state(moved.find_order("mine")).filled == 200_000


def test_the_illiquid_close_moves_as_its_notes_say():
    indicator = indicator_at(play(built_ins()["illiquid-close"].load()), "15:55")
    assert indicator.near < indicator.bid and indicator.percent_outside_quote(indicator.near) > 5


def test_the_faq_example_gives_the_published_figures():
    journal = play(built_ins()["nasdaq-faq"].load())
    indicator = indicator_at(journal, "15:55")
    assert (indicator.paired, indicator.signed_imbalance) == (4_000, 1_000)
    assert (indicator.reference, indicator.near, indicator.far) == (101_500, 102_500, 105_000)
    assert (journal.closing_cross.price, journal.closing_cross.shares) == (100_000, 5_000)
