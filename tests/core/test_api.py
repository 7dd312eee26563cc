import dataclasses
import datetime
import doctest
import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest

from crosslens.core import api
from support.baskets import basket_files
from support.command_line import crosslens

PAGE = Path(__file__).parents[2] / "docs/reference/notebooks.md"
FUNCTIONS = [name for name in api.__all__ if inspect.isfunction(getattr(api, name))]


@pytest.fixture(scope="module")
def close():
    return api.generate(seed=1, price=57, spread=0.01, paired="450k", imbalance=45_000)


def test_the_page_runs_as_written_and_names_everything(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert failed == 0 < tried
    fields = [field.name for kind in (api.Moment, api.OwnOrder) for field in dataclasses.fields(kind)]
    assert [name for name in (*api.__all__, *fields) if f"`{name}" not in PAGE.read_text("utf-8")] == []


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("wrong", [object(), b"15:52", [3], {"a": 1}.keys, 2j])
def test_a_wrong_type_of_any_argument_is_an_input_error(tmp_path, name, wrong):
    orders, market = basket_files(tmp_path, "ABC,Buy,1k,MOC,,")
    good = {"source": "nasdaq-faq", "scenario": api.load("nasdaq-faq"), "day": api.load_day(market, "ABC")}
    good |= {"market": market, "symbol": "ABC", "at": "15:52", "order": "buy 1 MOC", "by": "size", "result": []}
    good |= {"orders": orders if name == "basket" else "buy 1 MOC", "strategy": lambda now: None}
    good |= {"fills": orders}
    function = getattr(api, name)
    parameters = inspect.signature(function).parameters
    needed = {key: good[key] for key, each in parameters.items() if each.default is each.empty}
    for key in parameters:
        if not (key == "strategy" and callable(wrong)):
            with pytest.raises(api.InputError, match=f"^{key}: expected"):
                function(**needed | {key: wrong})


def test_results_are_the_commands_json(capsys, tmp_path):
    _, market = basket_files(tmp_path)
    day, faq = api.load_day(market, "ABC"), api.load("nasdaq-faq")
    for result, words in (
        (api.list_symbols(market), ["feed", market]),
        (api.run(day), ["feed", market, "--symbol", "ABC"]),
        (api.forecast(day, at="15:52")[0], ["forecast", market, "--symbol", "ABC", "--at", "15:52"]),
        (api.what_if(day, "buy 10% MOC", at="15:52"), ["whatif", market, "buy 40k MOC", "--symbol=ABC", "--at=15:52"]),
        (
            api.sweep(faq, "buy 500 MOC", by="time", at=datetime.timedelta(hours=15, minutes=52)),
            ["sweep", "nasdaq-faq", "buy 500 MOC", "--by=time", "--at=15:52"],
        ),
    ):
        assert result == json.loads(crosslens(capsys, *words, "--json")[1])


def test_importing_loads_no_pandas_reader_or_simulator():
    slow = "pandas", "PySide6", "crosslens.core.market.simulation", "crosslens.core.files.feeds.reader"
    code = f"import sys, crosslens.core.api; print([name for name in {slow} if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_without_pandas_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="the pandas extra"):
        api.table([])


def test_a_table_has_numbers_and_times_but_keeps_ids_as_text():
    frame = api.table([{"id": "10.00", "at": "15:52:00.000000001", "near": None, "cost": {"mean": "-1.50"}}])
    assert (frame.loc[0, "id"], frame.loc[0, "at"].value, frame.loc[0, "cost_mean"]) == (
        "10.00",
        57120 * 10**9 + 1,
        -1.5,
    )
    assert frame["near"].dtype == float


def test_a_strategy_that_sends_nothing_sees_the_days_own_indicators(close):
    seen = []
    result = api.play(close, seen.append)
    assert result["with"] == result["without"]
    assert result["indicators"] == api.run(close)["indicators"]
    assert [now.paired for now in seen] == [row["paired"] for row in result["indicators"]]
    assert all(now.orders == () for now in seen)


def test_the_market_answers_a_strategy(close):
    def buy(now):
        return None if now.orders else "buy 200k MOC"

    alone, answered = api.play(close, buy, react=False), api.play(close, buy)
    assert alone["with"] == api.what_if(close, "buy 200k MOC", at="15:50", react=False)["with"]
    assert 0 < answered["impact_bp"] < alone["impact_bp"] / 3
    assert answered["filled"] == 200_000


def test_a_strategy_cancels_only_its_own_orders_and_sees_rejections(close):
    def strategy(now):
        if now.at == datetime.time(15, 56):
            return ["buy 100 limit 50.00", "buy 100 MOC"]
        return [f"cancel {order.id}" for order in now.orders if order.left]

    result = api.play(close, strategy)
    assert [order["status"] for order in result["orders"]] == ["cancelled", "rejected"]
    assert [row["at"] for row in result["log"] if row["reason_kind"] == "cancelled"] == ["15:56:01"]
    for answer in (f"cancel {api.run(close)['orders'][0]['id']}", "buy lots", 5, "buy 5 MOC at 15:54"):
        with pytest.raises(api.InputError, match="15:50:00"):
            api.play(close, lambda now, answer=answer: answer)


def test_a_strategy_on_a_real_day_starts_from_the_published_indicator(tmp_path):
    seen = []
    api.play(api.load_day(basket_files(tmp_path)[1], "ABC"), seen.append)
    assert (seen[0].at, seen[0].paired, seen[0].reference) == (datetime.time(15, 52), 400_000, 57.01)
    assert seen[-1].seconds_left == 1
