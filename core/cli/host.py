"""`crosslens host`."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from crosslens.core.cli.output import print_json, warn
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.files.library import open_scenario
from crosslens.core.files.reports.run import price_text
from crosslens.core.files.scenarios.file import SIZE_LIMITS
from crosslens.core.teaching.classroom.clock import check_speed
from crosslens.core.teaching.classroom.control import Listening, StartRound
from crosslens.core.teaching.classroom.game import GameKind
from crosslens.core.teaching.classroom.hosting import serve_round
from crosslens.core.teaching.classroom.limits import MOST_SEATS
from crosslens.core.teaching.classroom.live_round import check_bots


def host(arguments: Namespace) -> None:
    output = Path(arguments.output)
    _check_options(arguments, output)
    day = open_scenario(arguments.file, None, arguments.symbol, warn, arguments.choices)

    def announce(listening: Listening) -> None:
        print_json({"url": listening.url, "code": listening.code})
        sys.stdout.flush()

    over = serve_round(
        StartRound(day, GameKind(arguments.game), bots=arguments.bots),
        output,
        announce,
        warn,
        bind=arguments.bind,
        port=arguments.port,
        speed=arguments.speed,
        start_with=arguments.start_with,
        seed=arguments.seed,
    )
    if over and over.results:
        scores = {name: seat.score for name, seat in over.results.seats.items()}
        print_json({"close": price_text(over.results.close), "scores": scores})
    else:
        warn("stopped before the close.")


def _check_options(arguments: Namespace, output: Path) -> None:
    """Find what is wrong before anyone has joined."""
    with located("--speed"):
        check_speed(arguments.speed)
    with located("--bots"):
        check_bots(arguments.bots)
    if not 0 <= arguments.start_with <= MOST_SEATS:
        raise InputError(f"--start-with: give 0 to {MOST_SEATS} seats.")
    if output.suffix.lower() not in SIZE_LIMITS:
        raise InputError(f"{output}: a scenario file's name must end in .toml or .json.")
    if os.path.isdir(output) or not os.path.isdir(output.parent) or not os.access(output.parent, os.W_OK):  # noqa: PTH112 (never raises)
        raise InputError(
            f"{output}: the round cannot be saved there. Give -o a file in a folder that you can write to."
        )
