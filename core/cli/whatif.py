"""`crosslens whatif`."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from crosslens.core.cli.feed import progress_bar
from crosslens.core.cli.output import print_json, print_table, say, warn
from crosslens.core.exchange.explain.phase import fitted_caution
from crosslens.core.exchange.model.errors import located
from crosslens.core.exchange.model.order_text import read_order
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import format_time, parse_time
from crosslens.core.files.library import open_for_what_if
from crosslens.core.whatif.assessment import assess, wants_reaction
from crosslens.core.whatif.reports.whatif import (
    ESTIMATED,
    NOBODY_REACTS,
    assessment_report,
    expected_figures,
    remainder_words,
    second_figures,
    whatif_figures,
)
from crosslens.core.whatif.sizing import orders_from_text


def read_question(arguments: Namespace, texts: Sequence[str]) -> tuple[Scenario, list[Order]]:
    """The scenario that a command names, and these orders timed at `--at` unless they have times of their own."""
    with located("--at"):
        at = parse_time(arguments.at)
    first = min(read_order(text, at)[0].at for text in texts)
    with progress_bar(Path(arguments.file)) as progress:
        scenario = open_for_what_if(
            arguments.file, first, arguments.rules, arguments.symbol, warn, progress, arguments.choices
        )
    if caution := fitted_caution(scenario):
        warn(f"in the exact replay only: {caution}" if wants_reaction(scenario, arguments.react) else caution)
    return scenario, orders_from_text(scenario, texts, at, warn)


def whatif(arguments: Namespace) -> None:
    scenario, orders = read_question(arguments, arguments.orders)
    assessment = assess(scenario, orders, arguments.react)
    for sentence in assessment.warnings:
        warn(sentence)
    if arguments.json:
        print_json(assessment_report(assessment))
        return
    result, expected = assessment.exact, assessment.expected
    if expected:
        say(" + ".join(f"{order} at {format_time(order.at)}" for order in orders) + "\n")
        rows = ((name, *figure) for name, figure in expected_figures(expected).items())
        print_table(("Expected", "", "Range"), rows, right=(1,))
        real = "The close without is the real day's." * expected.is_real
        say("\n".join(["", *filter(None, (ESTIMATED, real, remainder_words([expected]))), ""]))
        print_table(("If nobody reacts", ""), second_figures(result).items(), right=(1,))
        say()
    for outcome in result.outcomes:
        say(f"{outcome.order} at {format_time(outcome.order.at)}: {outcome.filled:,} filled")
        for sentence in dict.fromkeys((outcome.on_entry, outcome.reason)):
            say(f"  {sentence}")
    if not expected:
        say()
        print_table(("At the close", ""), whatif_figures(result).items(), right=(1,))
        say(f"\n{NOBODY_REACTS}")
