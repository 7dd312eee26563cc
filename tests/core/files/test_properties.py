"""Seeded properties: saving then loading changes nothing, and a damaged file never gives a traceback."""

import io
import re
import zipfile
from pathlib import Path
from random import Random

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model import events, lesson, orders
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.prices import DOLLAR, MAX_PRICE
from crosslens.core.exchange.model.scenario import Auxiliary, Listing, Origin, Scenario, Security
from crosslens.core.exchange.model.times import DAY, clock
from crosslens.core.exchange.model.trading_state import Reference
from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario
from crosslens.core.teaching.lessons.pages import page

FIXTURES = Path(__file__).parents[2] / "fixtures"

times, prices, shares = st.integers(0, DAY - 1), st.integers(1, MAX_PRICE), st.integers(1, MAX_SHARES)
texts = st.text(st.characters(codec="utf-8") | st.sampled_from("\"'\\\n\r[]{}.,:#"), max_size=20)
senders = texts.map(str.strip)
names = senders.filter(bool)


def maybe(strategy):
    return st.none() | strategy


def anything(kind, **given_fields):
    """Every field is drawn, those with a default too."""
    fields = dict.fromkeys(kind.__struct_fields__, ...)
    return st.builds(kind, **fields | given_fields)


def well_formed(order):
    price = None if order.type in orders.UNPRICED_TYPES else order.price
    short = order.short if order.side else None
    return replace(order, price=price, short=short, special=None if order.special == orders.PLAIN else order.special)


attributes = anything(orders.Attributes, discretion=maybe(prices))
any_event = st.one_of(
    anything(
        orders.Order,
        at=times,
        id=names,
        by=senders,
        shares=shares,
        price=prices,
        display=maybe(shares | st.just(0)),
        special=maybe(attributes),
    ).map(well_formed),
    st.builds(orders.Order, at=times, id=st.just("a"), shares=shares, price=prices).map(well_formed),
    anything(events.Cancel, at=times, id=names, by=senders),
    anything(events.Modify, at=times, id=names, by=senders, shares=shares, price=maybe(prices)),
    anything(events.AwayTrade, at=times, shares=shares, price=prices),
    anything(events.AwayQuote, at=times, bid=maybe(prices), ask=maybe(prices)),
    anything(events.Pause, at=times, lower_band=st.integers(1, DOLLAR), upper_band=st.integers(2 * DOLLAR, MAX_PRICE)),
    anything(events.Halt, at=times),
    anything(events.Quoting, at=times),
    anything(events.Resume, at=st.integers(0, clock(16)), due=maybe(st.just(clock(17)))),
    anything(
        events.Disruption,
        at=st.integers(0, clock(16)),
        alternate_close=maybe(prices),
        resolved=maybe(st.just(clock(17))),
    ),
)
steps = anything(
    lesson.Step,
    text=texts,
    title=texts,
    at=maybe(times),
    order=texts,
    answer=texts,
    choices=st.lists(names, max_size=4).map(tuple),
    correct=maybe(st.integers(1, 4)),
    rules=st.sampled_from(["", "2017"]),
)
references = anything(Reference, at=times, price=maybe(prices))
scenarios = st.builds(
    Scenario,
    references=st.lists(references, max_size=2).map(tuple),
    events=st.lists(any_event, max_size=8, unique_by=lambda event: getattr(event, "id", event)),
    title=texts,
    notes=texts,
    symbol=names,
    rules=st.sampled_from(["2016", "2019"]),
    previous_close=maybe(prices),
    security=st.sampled_from(Security),
    listing=st.sampled_from(Listing),
    origin=st.sampled_from(Origin),
    round_lot=shares,
    start=maybe(times),
    opens=st.booleans(),
    auxiliary=maybe(st.builds(Auxiliary, threshold_basis_points=st.integers(1, 2000))),
    steps=st.lists(steps, max_size=2).map(tuple),
    bookmarks=st.lists(st.builds(lesson.Bookmark, names, times), max_size=2).map(tuple),
).map(lambda scenario: scenario.with_events(scenario.events))


@settings(max_examples=40, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
@given(scenarios)
def test_save_then_load_is_the_identity(scenario):
    for ending in (".toml", ".json"):
        assert decode_scenario(encode_scenario(scenario, ending), ending, "another title") == scenario


def test_every_lesson_survives_saving():
    for scenario in (each.load() for each in built_ins().values() if each.group == "lessons"):
        assert decode_scenario(encode_scenario(scenario, ".toml"), ".toml") == scenario


ORDER_LIST = b"""Orders for Friday
Symbol,Side,Qty,Type,Price,Time,TIF,Id,Display
ABC,Buy,"1,500",MOC,MKT,3:40 PM,day,a,
ABC,SS,1k,limit,$10.02,2025-06-27T19:41:00Z,cls,b,
ABC,Sell,300,LMT,10.05,,gtc,,100
Total,,2800
"""
STRANGE = [
    *b'nan inf -1 0 1e999999999 1e-9 true null [] {} [[1]] "" " \\ \x00 \xff \r , ; 24:00 1979-05-27 {close}'.split(
        b" "
    ),
    b"9" * 50,
    '"\\ud800" ² ٣ İ'.encode(),
    "²".encode(),
]


def mutated(data, random):
    tokens = re.findall(rb'"[^"\n]*"|[\w.:]+|.', data, re.DOTALL)
    for _ in range(random.randint(1, 2)):
        place = random.randrange(len(tokens))
        tokens[place] = random.choice(
            [
                b"",
                tokens[place] * 2,
                random.choice(tokens),
                random.choice(STRANGE),
                b'"%s"' % random.choice(STRANGE),
                random.randbytes(1),
            ]
        )
    return b"".join(tokens)


def mutated_workbook(random):
    workbook, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["Side", "Qty", "Type", "Price"], ["buy", 100, "LOC", 10.02], ["sell", 100, "MOC"]):
        workbook.active.append(row)
    workbook.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as target:
        victim = random.choice([name for name in source.namelist() if "theme" not in name] + [None])
        for name in source.namelist():
            target.writestr(
                zipfile.ZipInfo(name), mutated(source.read(name), random) if name == victim else source.read(name)
            )
    return changed.getvalue() if victim else mutated(changed.getvalue(), random)


@pytest.mark.parametrize(("ending", "count"), [(".toml", 150), (".json", 200), (".csv", 250), (".xlsx", 50)])
def test_a_mutated_file_gives_a_result_or_our_own_error(tmp_path, ending, count):
    random, path, opened = Random(ending), tmp_path / f"mutant{ending}", 0
    for _ in range(count):
        if ending == ".xlsx":
            path.write_bytes(mutated_workbook(random))
        else:
            path.write_bytes(
                mutated(ORDER_LIST if ending == ".csv" else (FIXTURES / f"format-1{ending}").read_bytes(), random)
            )
        try:
            scenario = open_scenario(path)
        except InputError as error:
            assert str(error).startswith(str(path))
            continue
        journal = play(scenario, every_indicator=False)
        assert all(page(journal, index).at >= 0 for index in range(len(scenario.steps)))
        assert decode_scenario(encode_scenario(scenario, ".json"), ".json") == scenario
        opened += 1
    assert 0 < opened < count
