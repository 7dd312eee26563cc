"""`crosslens sweep`."""

from argparse import Namespace
from collections.abc import Callable

from crosslens.core.cli.output import print_json, print_table, say
from crosslens.core.cli.whatif import read_charge, read_question, warn_of
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import format_time
from crosslens.core.whatif.expected_sweeps import assess_sweep, evidence_ends_at
from crosslens.core.whatif.must_fill import Charge
from crosslens.core.whatif.reports.sweep import sweep_report
from crosslens.core.whatif.reports.whatif import (
    ESTIMATED,
    FILL_RISK,
    NOBODY_REACTS,
    cost_name,
    expected_figures,
    move_text,
    remainder_words,
)
from crosslens.core.whatif.sweeps import Point, Sweep, Variable

_FIRST_COLUMNS: dict[Variable, tuple[str, Callable[[int], str]]] = {
    Variable.SIZE: ("Shares", "{:,}".format),
    Variable.LIMIT: ("Limit", dollars),
    Variable.TIME: ("Entered", format_time),
}


def sweep_order(arguments: Namespace) -> None:
    charge = read_charge(arguments)
    question = read_question(arguments, [arguments.order])
    (order,) = question.orders
    swept = assess_sweep(question.scenario, order, Variable(arguments.by), react=arguments.react)
    warn_of(question, swept.warnings)
    if arguments.json:
        print_json(sweep_report(swept, exact_only=arguments.react is False, charge=charge))
        return
    when = "" if swept.variable is Variable.TIME else f" at {format_time(order.at)}"
    retyped = "" if swept.order.type is order.type else f", as a {swept.order.type}"
    first = swept.points[0].expected
    without, spread = expected_figures(first)["Close without"] if first else (dollars(swept.without.price), "")
    spread = spread and f" ({spread})"
    say(f"{order}{when}{retyped}, by {swept.variable}. The close without it: {without}{spread}\n")
    if first:
        _print_expected(swept, charge)
    else:
        _print_exact(swept)


def _print_expected(swept: Sweep, charge: Charge | None) -> None:
    (heading, show), covered, rows = _FIRST_COLUMNS[swept.variable], evidence_ends_at(swept), []
    for point in swept.points:
        assert point.expected
        figures = expected_figures(point.expected, charge)
        note = "past the evidence" if covered is not None and point.value > covered else ""
        rows.append(
            (
                show(point.value),
                *figures["Move"],
                *figures[cost_name(charge)],
                figures["Filled"][0],
                figures[FILL_RISK][0],
                _exact_move(swept, point),
                note,
            )
        )
    header = (heading, "Move", "Range", cost_name(charge), "Range", "Filled", FILL_RISK, "If nobody reacts", "")
    print_table(header, rows, right=range(8))
    say(f"\n{ESTIMATED}")
    if charged := remainder_words((point.expected for point in swept.points), charge):
        say(charged)
    if swept.findings:
        say(f"If nobody reacts: {' '.join(swept.findings)}")


def _print_exact(swept: Sweep) -> None:
    heading, show = _FIRST_COLUMNS[swept.variable]
    rows = [
        (
            show(point.value),
            dollars(point.close),
            _exact_move(swept, point),
            point.filled,
            ", ".join(landmark.label for landmark in swept.landmarks if landmark.value == point.value),
        )
        for point in swept.points
    ]
    print_table((heading, "Close", "Move", "Filled", ""), rows, right=(0, 1, 2, 3))
    say()
    for sentence in swept.findings:
        say(sentence)
    say(NOBODY_REACTS)


def _exact_move(swept: Sweep, point: Point) -> str:
    without = swept.without.price
    return move_text(point.close - without if point.close and without else None, without)
