"""Every command and API call of release 1.1, asked in a way that the release itself can run.

See tests/fixtures/README.md. Never change a call here: its answer is on record under its words.
"""

import contextlib
import csv
import dataclasses
import hashlib
import inspect
import io
import json
import re
import shlex
import warnings
import zipfile
from pathlib import Path

from crosslens.core import api
from crosslens.core.cli.main import run_command_line

RELEASE = Path(__file__).parents[1] / "fixtures" / "release-1.1"
FILES = RELEASE / "files.zip"

_COMMANDS = "run export whatif sweep forecast basket generate feed fit host homework mark list doctor"
_ODD = "--column Sent=time --time-zone UTC --price-unit cents --share-unit thousands"
_ODD_MARKET = _ODD.replace("--", "--market-")
_READ_AS = {"columns": {"Sent": "time"}, "time_zone": "UTC", "price_unit": "cents", "share_unit": "thousands"}


def _saved_scenarios():
    with zipfile.ZipFile(FILES) as archive:
        return [name for name in archive.namelist() if name.startswith("saved-")]


# In these, all is exact but the parts that _ESTIMATE and _SENTENCE match.
EXACT = [
    *(f"run {name} --json" for name in _saved_scenarios()),
    "run book.toml saved-extended-close.toml --rules 2017 --json",
    f"run odd-orders.csv --symbol ABC {_ODD} --json",
    "whatif book.toml 'buy 1,500 MOC' 'sell 200 LOC @ 10.02 at 15:53' --at 15:52 --json",
    "whatif book.toml 'buy $5k MOC' --at 15:52 --rules 2018 --react --json",
    "whatif saved-generated.json 'buy 10% MOC' --at 15:54 --json",
    "whatif saved-fitted.toml 'sell short 20k MOC' --at 15:52 --no-reaction --json",
    f"whatif odd-orders.csv 'buy 500 MOC' --at 15:45 --symbol ABC {_ODD} --json",
    "sweep book.toml 'buy 1,500 MOC' --by size --at 15:52 --json",
    "sweep book.toml 'buy 1,500 LOC 10.05' --by limit --at 15:45 --rules 2019 --no-reaction --json",
    f"sweep odd-orders.csv 'buy 500 MOC' --by time --at 15:45 --symbol ABC {_ODD} --json",
    "feed market.csv --json",
    "feed market.csv --symbol ABC --json",
    "feed day.itch --json",
    f"feed odd-market.csv --symbol ABC {_ODD} --json",
    "export book.toml -o out.csv",
    "export book.toml --table orders --at 15:56 --rules 2019 -o out.csv",
    f"export odd-orders.csv --table log --symbol ABC {_ODD} -o out.csv",
    "export book.toml -o out.itch",
    "homework --students roster.txt --seed 7 --steps AD --replace -o out",
    "mark homework answers.txt -o out.csv",
    *(f"{command} --help".strip() for command in ["", *_COMMANDS.split()]),
    "api.__all__",
    "api.run",
    "api.run of a day",
    "api.what_if",
    "api.sweep",
    "api.list_symbols",
    "api.play",
    "api.table",
]
# These rest on a model throughout, or list what may grow. Only their keys and types are promised.
ESTIMATED = [
    "whatif market.csv 'buy 20k MOC' --symbol ABC --at 15:55 --json",
    "sweep book.toml 'buy 1,500 MOC' --by size --at 15:54 --react --json",
    "forecast market.csv --at 15:55 --json",
    "forecast book.toml --at 15:52 --json",
    f"forecast odd-market.csv --symbol ABC --at 15:52 --until 15:56 {_ODD} --json",
    f"basket odd-orders.csv --market odd-market.csv --at 15:54 {_ODD} {_ODD_MARKET} --json",
    "basket basket.csv --market market.csv --at 15:54 -o out.csv",
    "generate --preset illiquid --seed 3 --orders 200 --price 48.50 --spread 0.02 --paired 90k --imbalance=-5k"
    " -o out.json",
    f"fit odd-market.csv --symbol ABC --at 15:52 {_ODD} -o out.toml",
    f"host odd-orders.csv --symbol ABC {_ODD} --game roles --bind 127.0.0.1 --port 0 --speed 600 --start-with 0"
    " --bots 2 --seed 1 -o out.toml",
    "list --json",
    "doctor --json",
    "api.what_if on a day",
    "api.forecast",
    "api.basket",
    "api.generate",
    "api.fit",
]

_ESTIMATE = re.compile(r"(^|\.)expected\b")
_SENTENCE = re.compile(r"(?i)(^|\.)(text|reason|warnings|landmarks|title|message|what happened)(\[\])?$")
_LONGEST_KEPT_WHOLE = 60


def ask(call, folder):
    """Make the call among the release's files, and return its answer as plain data."""
    with zipfile.ZipFile(FILES) as archive:
        archive.extractall(folder)
    with contextlib.chdir(folder), warnings.catch_warnings(action="ignore"):
        return _API[call]() if call.startswith("api.") else _command(shlex.split(call))


def promised(call, answer):
    """By key, the exact values in an answer, and the types of its estimates and sentences."""
    exact, types = {}, {}
    for key, values in columns(answer).items():
        if call in ESTIMATED or _ESTIMATE.search(key) or _SENTENCE.search(key):
            types[key] = sorted({_type_of(value) for value in values if value is not None})
        else:
            text = json.dumps(values)
            exact[key] = values if len(text) <= _LONGEST_KEPT_WHOLE else hashlib.sha256(text.encode()).hexdigest()[:10]
    return {"exact": exact, "types": types}


def columns(answer):
    """Every value under its key, such as `orders[].filled`. A key added later then disturbs no other."""
    found = {}

    def visit(value, key):
        if isinstance(value, dict):
            for name, each in value.items():
                visit(each, f"{key}.{name}".removeprefix("."))
        elif isinstance(value, list | tuple):
            for each in value or [None]:
                visit(each, f"{key}[]")
        else:
            found.setdefault(key, []).append(value)

    visit(answer, "")
    return found


def _type_of(value):
    return {str: "text", bool: "boolean", int: "number", float: "number"}[type(value)]


def _command(words):
    def no_window(arguments):
        raise AssertionError("this command should not need Qt")

    printed = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
        assert run_command_line(words, no_window, no_window) == 0
    lines = printed.buffer.getvalue().splitlines()
    if "--help" in words:
        listed = re.findall(r"(?m)^  (-\S+(?: \S+)*)", b"\n".join(lines).decode())
        return dict.fromkeys(re.findall(r"(?<!\S)--?[a-z][a-z-]*", " ".join(listed)), True)
    if "--json" in words:
        answers = [json.loads(line) for line in lines]
        return answers[0] if len(answers) == 1 else answers
    written = Path(words[-1])
    if words[0] == "host":
        listening, result = map(json.loads, lines)
        return listening | result | {"scores": list(result["scores"].values()), "round": _close(api.load(written))}
    if words[0] == "homework":
        return _rows(written / "key.csv")
    if written.suffix == ".itch":
        return api.run(api.load_day(written, api.list_symbols(written)["symbols"][0]))
    return _rows(written) if written.suffix == ".csv" else _close(api.load(written))


def _rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))


def _close(scenario):
    return api.run(scenario)["crosses"]


def _play():
    moments = []

    def strategy(moment):
        moments.append(dataclasses.asdict(moment) | {"at": moment.at.isoformat()})
        return ["buy 300 MOC", "sell 100 IO 10.00"] if len(moments) == 1 else None

    return api.play(api.load("book.toml"), strategy, react=False) | {"moments": moments}


def _table():
    frame = api.table(api.run(api.load("book.toml")), "orders")
    return json.loads(frame.to_json(orient="records", date_format="iso"))


def _day():
    return api.load_day("odd-market.csv", "ABC", read_as=_READ_AS)


def _signatures():
    """Each public name, and how each parameter of a function is passed: at which place, or by keyword alone."""
    found = dict.fromkeys(api.__all__, True)
    for name in api.__all__:
        if inspect.isfunction(function := getattr(api, name)):
            found[name] = {
                each.name: "keyword" if each.kind is each.KEYWORD_ONLY else place
                for place, each in enumerate(inspect.signature(function).parameters.values())
            }
    return found


_API = {
    "api.__all__": _signatures,
    "api.run": lambda: api.run(api.load("odd-orders.csv", rules=2019, symbol="ABC", read_as=_READ_AS)),
    "api.run of a day": lambda: api.run(_day()),
    "api.what_if": lambda: api.what_if(api.load("book.toml"), ["buy 900 MOC", "sell 5% MOC"], at="15:52", react=True),
    "api.sweep": lambda: api.sweep(api.load("book.toml"), "sell 900 MOC", by="size", at="15:52", react=False),
    "api.list_symbols": lambda: api.list_symbols("odd-market.csv", read_as=_READ_AS),
    "api.play": _play,
    "api.table": _table,
    "api.what_if on a day": lambda: api.what_if(_day(), "buy 20k MOC", at="15:54"),
    "api.forecast": lambda: api.forecast("odd-market.csv", at="15:52", until="15:56", symbol="ABC", read_as=_READ_AS),
    "api.basket": lambda: api.basket(
        "odd-orders.csv", "odd-market.csv", at="15:54", read_as=_READ_AS, read_market_as=_READ_AS
    ),
    "api.generate": lambda: _close(
        api.generate("etp", 2, orders=200, price="48.50", spread=0.02, paired="90k", imbalance=-5000)
    ),
    "api.fit": lambda: _close(api.fit(_day(), at="15:52")),
}
