"""`crosslens generate`."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from crosslens.core.cli.output import say
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.numbers import MAX_SHARES, parse_shares
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.files.scenarios.file import SIZE_LIMITS, save_scenario
from crosslens.core.market import simulation


def generate(arguments: Namespace) -> None:
    def option(name: str, parse: Callable[[str], int]) -> int | None:
        with located(f"--{name}"):
            text = getattr(arguments, name)
            return None if text is None else parse(text)

    output = Path(arguments.output)
    # A large close takes a while, so the name is checked first.
    if output.suffix.lower() not in SIZE_LIMITS:
        raise InputError(f"{output}: a scenario file's name must end in .toml or .json.")
    scenario = simulation.generate(
        arguments.preset,
        arguments.seed,
        orders=arguments.orders,
        price=option("price", parse_price),
        spread=option("spread", parse_price),
        paired=option("paired", parse_shares),
        imbalance=option("imbalance", lambda text: parse_shares(text, least=-MAX_SHARES)),
    )
    save_scenario(scenario, output)
    say(f"Wrote {output}: {len(scenario.order_ids()):,} orders, {len(scenario.events):,} events.")
