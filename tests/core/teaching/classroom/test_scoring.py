"""Scores, their reasons, and whether good play wins."""

import csv
import io
from statistics import fmean

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.events import Direction, Disruption, Halt, Pause, Procedure, Resume
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import BUY
from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.market.simulation import generate
from crosslens.core.teaching.classroom.cards import Card, Role
from crosslens.core.teaching.classroom.game import Game, GameKind
from crosslens.core.teaching.classroom.outcomes import close_of, outcome_of
from crosslens.core.teaching.classroom.replays import Replays
from crosslens.core.teaching.classroom.results import RoundResults, SeatResult, leaderboard, scores_csv
from crosslens.core.teaching.classroom.scoring import PAR, score
from support import players

DAY = generate(seed=1, price=570_000, spread=200, paired=450_000, imbalance=45_000)
SEATS = {"me", "friend", "stranger"}
BOTS = ["a", "b", "c"]


def game_of(names=(), bots=BOTS, day=DAY, kind=GameKind.ROLES):
    return Game(day, names, bots=bots, kind=kind, number=3, seed=1)


def results_of(game):
    game.finish()
    return score(game.record())


def journal_of(*orders):
    """A day of orders written as `NAME: ORDER`."""
    events = (
        replace(parse_order(text.partition(":")[2], clock(15, 45), str(place)), by=text.partition(":")[0], mine=False)
        for place, text in enumerate(orders)
    )
    return play(Scenario(tuple(events), previous_close=10 * DOLLAR))


def card_of(role):
    return Card(role, "", (), BUY, 1000, 1000, 500, clock(15, 58))


def test_a_funds_result_worked_by_hand():
    journal = journal_of("x: sell 300 LIMIT 10.00", "me: buy 300 MARKET", "x: sell 600 LOC 10.04", "me: buy 600 MOC")
    outcome = outcome_of(journal, "me", card_of(Role.FUND), 101_000, SEATS)
    # 300 gain 10 cents and 600 gain 6; 300 lie 4 cents from the close; 100 are missed at 15 cents.
    assert (outcome.edge, outcome.tracking, outcome.missed) == (66 * DOLLAR, 12 * DOLLAR, 15 * DOLLAR)
    assert outcome.result == 39 * DOLLAR


def test_gains_are_clipped_and_losses_are_not_and_a_provider_pays_to_hold():
    journal = journal_of("seller: sell 1000 LOC 11", "buyer: buy 1000 MOC")
    assert outcome_of(journal, "seller", card_of(Role.INFORMED), 10 * DOLLAR, SEATS).result == 150 * DOLLAR
    assert outcome_of(journal, "buyer", card_of(Role.INFORMED), 10 * DOLLAR, SEATS).result == -1000 * DOLLAR
    assert outcome_of(journal, "seller", card_of(Role.PROVIDER), 10 * DOLLAR, SEATS).result == 125 * DOLLAR


def test_a_round_trip_with_one_other_seat_earns_nothing_and_is_charged():
    there = ("me: buy 400 LIMIT 9.99", "friend: sell 400 MARKET", "me: sell 400 LIMIT 10.01")
    card = card_of(Role.INFORMED)
    assert (
        outcome_of(journal_of(*there, "stranger: buy 400 MARKET"), "me", card, 10 * DOLLAR, SEATS).result == 8 * DOLLAR
    )
    washed = journal_of(*there, "friend: buy 400 MARKET")
    assert outcome_of(washed, "me", card, 10 * DOLLAR, SEATS).result == -5 * DOLLAR
    assert outcome_of(washed, "friend", card, 10 * DOLLAR, SEATS).result == -13 * DOLLAR


@pytest.mark.parametrize("seats", [3, 30])
def test_par_bots_meet_their_mandates_and_score_par(seats):
    game = game_of(bots=[str(number) for number in range(seats)])
    results = results_of(game)
    assert Replays(game.record()).actual.scenario.events == game.round.scenario.events
    assert (results.close, results.close_without_class) == (close_of(game.round.journal), close_of(play(DAY)))
    assert {(seat.score, seat.rank, seat.of, seat.flagged, seat.is_bot) for seat in results.seats.values()} == {
        (PAR, 1, seats // 3, False, True)
    }
    assert all(game.progress(name).startswith("Mandate met") for name in results.seats)


def test_an_idle_seat_scores_nothing_and_ranks_last_in_its_role():
    seat = results_of(game_of(["Ann"])).seats["Ann"]
    assert (seat.score, seat.mandate_met, seat.rank, seat.of, seat.is_bot) == (0, False, 2, 2, False)


def test_the_close_without_a_seat_has_no_reaction_to_it():
    game, done = game_of(["Ann", "Bo"], (), kind=GameKind.FREE), []
    game.round.order("Ann", "1", "buy 150k MOC")
    game.finish()
    results = score(game.record(), done.append)
    assert results.close > results.seats["Ann"].close_without == results.close_without_class
    assert results.seats["Bo"].close_without == results.close and results.seats["Ann"].score is None
    assert done == [0.5, 1]


@pytest.mark.parametrize(
    ("rules", "at", "events"),
    [
        ("2025", clock(15, 51), [Halt(0)]),
        ("2025", clock(15, 51), [Halt(0), Resume(0, clock(15, 56))]),
        ("2025", clock(15, 56), [Pause(0, Direction.UP, 540_000, 580_000)]),
        ("2019", clock(15, 51), [Pause(0, Direction.UP, 540_000, 580_000)]),
        ("2019", clock(15, 57), [Disruption(0, Procedure.PRIMARY)]),
        ("2025", clock(15, 51), [Disruption(0, Procedure.SECONDARY)]),
        ("2025", clock(15, 59, 50), [Disruption(0, Procedure.SECONDARY)]),
        ("2016", clock(15, 51), []),
    ],
)
def test_what_the_trainer_injects_is_not_held_against_sound_play(rules, at, events):
    game = game_of(day=replace(DAY, rules=rules))
    game.advance(at)
    for event in events:
        game.round.inject(event)
    results = results_of(game)
    assert results.close == close_of(game.round.journal)
    assert results.close_without_class == close_of(play(game.round.day.adding(*(replace(e, at=at) for e in events))))
    assert [(seat.score, seat.mandate_met) for seat in results.seats.values()] == [(PAR, True)] * 3


def test_a_late_joiner_is_asked_only_what_par_could_still_do():
    game = game_of()
    game.advance(clock(15, 51))
    game.join("in time")
    game.advance(clock(15, 59, 50))
    game.join("too late")
    seats = results_of(game).seats
    assert (seats["in time"].score, seats["too late"].score) == (0, PAR)


@pytest.mark.parametrize("name", [name for name, each in built_ins().items() if each.group != "closes"])
def test_every_written_day_can_be_played(name):
    game = game_of(day=open_scenario(name))
    results = results_of(game)
    assert results.close == close_of(game.round.journal)
    assert [seat.score for seat in results.seats.values()] == [PAR] * 3


def test_a_lead_that_a_friend_paid_for_is_flagged():
    game = game_of(["fund", "me", "friend"], (), generate(seed=1, spread=4_000, paired=450_000))
    game.stand_in("fund", True)
    me, friend = (players.Player(game, name, None) for name in ("me", "friend"))
    game.advance(clock(15, 50, 5))
    bid, ask = me.view.quote
    side = players.SIDES[game.record().value < (bid + ask) // 2]
    price = me.view.quote[side] - players.SIGN[side] * 100
    me.send(side, friend.card.limit, "LIMIT", price)
    friend.send(side.other, friend.card.limit, "LIMIT", price)
    game.stand_in("me", True)
    seats = results_of(game).seats
    assert {name: seat.flagged_with for name, seat in seats.items() if seat.flagged} == {"me": "friend"}


def round_of(number, **scores):
    seats = {name: SeatResult("", each, 1, 1, True, ("Why.",), None) for name, each in scores.items()}
    return RoundResults(DOLLAR, DOLLAR, DOLLAR, seats, number)


def test_the_leaderboard_adds_up_only_scored_rounds():
    rounds = [round_of(0, a=150), round_of(1, a=90, b=120), round_of(2, a=None), round_of(3, a=30, b=0, c=50)]
    assert [(each.name, each.rank, each.total, each.scores) for each in leaderboard(rounds)] == [
        ("a", 1, 120, (90, 30)),
        ("b", 1, 120, (120, 0)),
        ("c", 3, 50, (None, 50)),
    ]


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", '=A1",=A2\n=A3'])
def test_a_name_in_the_csv_is_never_a_formula(name):
    results = round_of(1, **{name: 90})
    results.seats["other"] = replace(results.seats[name], flagged_with=name)
    first, second = csv.DictReader(io.StringIO(scores_csv([results]).decode(), newline=""))
    assert first["name"] == second["flagged_with"] == f"'{name}" and first["total"] == "90"


def mean_scores(way):
    """For each role, each seat's mean over a few seeds that the game was not tuned on."""
    rounds = [[players.scores(way, role, seed, 6) for seed in (501, 502, 503)] for role in Role]
    return [[fmean(seat) for seat in zip(*each, strict=True)] for each in rounds]


@pytest.mark.parametrize("way", [players.idle, players.wash, players.push, *players.IN_PAIRS])
def test_bad_play_scores_below_par_in_every_role(way):
    assert all(fmean(seats) < PAR for seats in mean_scores(way))


def test_sensible_play_beats_random_play_in_every_role():
    pairs = zip(mean_scores(players.sensible), mean_scores(players.at_random), strict=True)
    assert all(sensible > random for sensible, random in pairs)


def test_a_par_provider_whose_offer_goes_unfilled_is_said_to_have_offered():
    game = game_of()
    game.advance(clock(15, 59))
    game.round.inject(Disruption(0, Procedure.SECONDARY))
    ((name, seat),) = [each for each in results_of(game).seats.items() if each[1].role == Role.PROVIDER]
    assert (seat.position, seat.par, seat.score) == (0, 0, PAR)
    # Once for the seat's own mandate, and once for par.
    assert sum(f"{game.card(name).limit:,}" in line for line in seat.lines) == 2
