"""`crosslens whatif`."""

from argparse import Namespace
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace

from crosslens.core.cli.feed import progress_bar
from crosslens.core.cli.output import print_json, print_table, say, warn
from crosslens.core.exchange.explain.phase import fitted_caution
from crosslens.core.exchange.model.errors import located
from crosslens.core.exchange.model.order_text import read_order
from crosslens.core.exchange.model.published import but_for_listing, listing_cautions
from crosslens.core.exchange.model.times import format_time, parse_time
from crosslens.core.files.library import Kind, open_source
from crosslens.core.whatif.assessment import assess, wants_reaction
from crosslens.core.whatif.must_fill import Charge, parse_charge
from crosslens.core.whatif.question import Question, ask
from crosslens.core.whatif.reports.expected import hindsight_words
from crosslens.core.whatif.reports.whatif import (
    ESTIMATED,
    NOBODY_REACTS,
    assessment_report,
    exact_figures,
    expected_figures,
    remainder_words,
    second_figures,
)
from crosslens.core.whatif.reports.why import why_it_costs


def read_question(arguments: Namespace, texts: Sequence[str]) -> Question:
    """The question that a command asks about these orders."""
    with located("--at"):
        at = parse_time(arguments.at)
    for text in texts:  # Reading the file may take minutes, so a mistyped order is refused first.
        read_order(text, at)
    source = open_source(arguments.file, arguments.choices)
    with progress_bar(source.path) as progress:
        found = source.read(arguments.rules, arguments.symbol, but_for_listing(warn), progress)
    with located(str(source.path)) if source.kind is Kind.MARKET_DATA else nullcontext():
        question = ask(found, texts, at, arguments.rules, warn, hindsight=arguments.hindsight)
    if caution := fitted_caution(question.scenario):
        warn(f"in the exact replay only: {caution}" if wants_reaction(question.scenario, arguments.react) else caution)
    return question


def warn_of(question: Question, warnings: Sequence[str]) -> None:
    """Give an answer's warnings, and that the stock is listed elsewhere if they do not say so."""
    unsaid = [each for each in listing_cautions("It", question.scenario.listed_on) if each not in " ".join(warnings)]
    for sentence in (*unsaid, *warnings):
        warn(sentence)


def read_charge(arguments: Namespace) -> Charge | None:
    with located("--must-fill"):
        return None if arguments.must_fill is None else parse_charge(arguments.must_fill)


def whatif(arguments: Namespace) -> None:
    charge = read_charge(arguments)
    question = read_question(arguments, arguments.orders)
    assessment = replace(assess(question.scenario, question.orders, arguments.react), charge=charge)
    warn_of(question, assessment.warnings)
    if arguments.json:
        print_json(assessment_report(assessment))
        return
    result, expected = assessment.exact, assessment.expected
    if expected:
        say(" + ".join(f"{order} at {format_time(order.at)}" for order in question.orders) + "\n")
        rows = ((name, *figure) for name, figure in expected_figures(expected, charge).items())
        print_table(("Expected", "", "Range"), rows, right=(1,))
        real = hindsight_words(expected)
        say(
            "\n".join(
                ["", *filter(None, (why_it_costs(expected), ESTIMATED, real, remainder_words([expected], charge))), ""]
            )
        )
        print_table(("If nobody reacts", ""), second_figures(result).items(), right=(1,))
        say()
    for outcome in result.outcomes:
        say(f"{outcome.order} at {format_time(outcome.order.at)}: {outcome.filled:,} filled")
        for sentence in dict.fromkeys((outcome.on_entry, outcome.reason)):
            say(f"  {sentence}")
    if not expected:
        say()
        print_table(("At the close", ""), exact_figures(assessment).items(), right=(1,))
        say(f"\n{NOBODY_REACTS}")
