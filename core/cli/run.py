"""`crosslens run` and `crosslens list`."""

from argparse import Namespace

from crosslens.core.cli.output import print_encoded, print_json, print_table, say, warn
from crosslens.core.exchange.engine import collector_paused, play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import MINUTE, format_time
from crosslens.core.files.library import GROUPS, built_ins, open_scenario
from crosslens.core.files.reports.run import run_json

_MOST_ORDERS = 40
_MOST_INDICATORS = 15


def run(arguments: Namespace) -> None:
    # All are read first, so that a bad file is found before anything is printed.
    scenarios = [
        open_scenario(file, arguments.rules, arguments.symbol, warn, arguments.choices) for file in arguments.files
    ]
    for file, scenario in zip(arguments.files, scenarios, strict=True):
        journal = play(scenario)
        if arguments.json:
            with collector_paused():
                print_encoded(run_json(journal))
        else:
            if len(scenarios) > 1:
                say(f"{file}:")
            _print_run(journal)


def list_built_ins(arguments: Namespace) -> None:
    if arguments.json:
        rows = [(each.name, each.group, *each.heading()) for each in built_ins().values()]
        keys = ("name", "group", "title", "description")
        print_json({"scenarios": [dict(zip(keys, row, strict=True)) for row in rows]})
        return
    for group, heading in GROUPS.items():
        say(heading)
        members = [each for each in built_ins().values() if each.group == group]
        print_table(("Name", "What it shows"), [(each.name, each.heading()[1]) for each in members])
        say()


def print_indicators(indicators: list[Indicator]) -> None:
    print_table(
        ("Time", "Cross", "Paired", "Imbalance", "Side", "Reference", "Near", "Far"),
        [
            (format_time(i.at), i.cross, i.paired, i.imbalance, i.side, *map(dollars, (i.reference, i.near, i.far)))
            for i in indicators
        ],
        right=(2, 3, 5, 6, 7),
    )


def _print_run(journal: Journal) -> None:
    scenario, record = journal.scenario, journal.record
    assert record.official_close is not None
    say(f"{scenario.title} ({scenario.symbol}, rules {scenario.rules})")
    say(f"Official close: {dollars(record.official_close.price)}, from {record.official_close.source.label}")
    for cross in record.crosses:
        step = f" Decided by step {cross.decided_by}." if cross.decided_by else ""
        result = cross.fallbacks[-1].text
        if cross.shares:
            result = f"{counted(cross.shares, 'share')} at {dollars(cross.price)}."
        say(f"{cross.kind.label} at {format_time(cross.at)}: {result}{step}")
    if record.indicators:
        say("\nThe last indicators on the minute, and the final one")
        on_the_minute = [each for each in record.indicators[:-1] if each.at % MINUTE == 0]
        print_indicators([*on_the_minute[-_MOST_INDICATORS:], record.indicators[-1], *record.extended_indicators[-1:]])
    events = journal.order_events.tolist()
    if events:
        say(
            f"\nThe last {_MOST_ORDERS} of {len(events):,} orders (--json has all)"
            if len(events) > _MOST_ORDERS
            else "\nOrders"
        )
        print_table(
            ("Id", "Order", "Status", "Filled", "Rule", "Reason"),
            [
                (state.order.id, str(state.order), state.status.word, state.filled, state.rule, state.text)
                for state in map(journal.order_state, events[-_MOST_ORDERS:])
            ],
            right=(3,),
        )
    say()
