"""How ways of playing score in a class: python tests/benchmarks/fair_play.py [--first N] [--seeds N] [--speed]"""

import argparse
import sys
from pathlib import Path
from random import Random
from statistics import fmean, stdev
from time import process_time

sys.path.insert(0, str(Path(__file__).parents[1]))

from crosslens.core.exchange.model.events import Disruption, Halt, Procedure
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.market.simulation import generate
from crosslens.core.teaching.classroom.cards import Role
from crosslens.core.teaching.classroom.game import Game, GameKind
from crosslens.core.teaching.classroom.scoring import score
from support import players

CLASS_SIZES = (3, 12, 39)


def print_scores(seeds):
    print(f"| Play | {' | '.join(role.label for role in Role)} |\n|---|{'--:|' * len(Role)}")
    for way in (*players.ALONE, *players.IN_PAIRS):
        by_role = [[players.scores(way, role, seed, CLASS_SIZES[seed % 3]) for seed in seeds] for role in Role]
        rows = {way.__name__: [[fmean(each) for each in rounds] for rounds in by_role]}
        if way in players.IN_PAIRS:
            rows["  the favoured seat"] = [[each[0] for each in rounds] for rounds in by_role]
        for name, columns in rows.items():
            cells = (f"{fmean(each):.1f} ({stdev(each) / len(each) ** 0.5:.1f})" for each in columns)
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


def print_false_flags(seeds):
    """Classes of six who do not collude: three sensible, and three at random."""
    names, flagged = list("abcdef"), 0
    for seed in seeds:
        game = Game(players.day_of(seed, 600), names, kind=GameKind.ROLES, number=1, seed=seed)
        ways = zip(names, [players.sensible, players.at_random] * 3, strict=True)
        turns = [turn for name, way in ways for turn in way(players.Player(game, name, Random(f"{name}{seed}")), None)]
        flagged += sum(seat.flagged for seat in score(players.played_out(game, turns).record()).seats.values())
    print(f"Flagged by chance: {flagged} of {len(names) * len(seeds)} seats")


def print_speed(seats, *, bots=False, incident=None):
    """Processor time, with the clock moving a second at a step. People send eight random orders each."""
    names = [str(number) for number in range(seats)]
    game = Game(generate(), [] if bots else names, bots=names if bots else [], kind=GameKind.ROLES, number=1, seed=1)
    hands = [] if bots else [players.Player(game, name, Random(name)) for name in names]
    turns, steps = sorted((turn for me in hands for turn in players.at_random(me, None)), key=lambda t: -t[0]), []
    while not game.round.is_over:
        began = process_time()
        game.advance(game.round.now + SECOND)
        steps.append(process_time() - began)
        if incident and game.round.now == clock(15, 57):
            game.round.inject(incident)
        while turns and turns[-1][0] <= game.round.now:
            turns.pop()[1]()
    began = process_time()
    flagged = sum(seat.flagged for seat in score(game.record()).seats.values())
    print(
        f"{seats} {'bots' if bots else 'people'}{f', {type(incident).__name__}' if incident else ''}: "
        f"a step takes {fmean(steps) * 1e3:.1f} ms, and at most "
        f"{max(steps) * 1e3:.0f} ms; scoring takes {process_time() - began:.1f} s; {flagged} flagged"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1001, help="the game was tuned on seeds below 1001")
    parser.add_argument("--seeds", type=int, default=45)
    parser.add_argument("--speed", action="store_true", help="time the game instead")
    options = parser.parse_args()
    if options.speed:
        for seats in (20, 55, 200):
            print_speed(seats)
        print_speed(200, bots=True)
        for incident in (Halt(0), Disruption(0, Procedure.SECONDARY)):
            print_speed(200, incident=incident)
    else:
        print_scores(seeds := range(options.first, options.first + options.seeds))
        print_false_flags(seeds)
