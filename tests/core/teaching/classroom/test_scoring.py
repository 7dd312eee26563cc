"""Scores, their reasons, and whether good play wins."""

import csv
import io
import re
from collections import Counter
from fractions import Fraction
from random import Random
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
from crosslens.core.teaching.classroom.bots import RIVAL_STYLES, Style
from crosslens.core.teaching.classroom.cards import Card, News, Role
from crosslens.core.teaching.classroom.explanations import score_sum
from crosslens.core.teaching.classroom.game import Game, GameKind
from crosslens.core.teaching.classroom.mandates import Fill
from crosslens.core.teaching.classroom.marks import PAR, Marks
from crosslens.core.teaching.classroom.outcomes import Item, Play, close_of, outcome_of, play_in, result_of
from crosslens.core.teaching.classroom.replays import Replays
from crosslens.core.teaching.classroom.results import RoundResults, SeatResult, leaderboard, scores_csv
from crosslens.core.teaching.classroom.scoring import score
from support import players

DAY = generate(seed=1, price=570_000, spread=200, paired=450_000, imbalance=45_000)
SEATS = {"me", "friend", "stranger"}
BOTS = ["a", "b", "c"]


def game_of(names=(), bots=BOTS, day=DAY, kind=GameKind.ROLES, styles=(Style.PAR,)):
    return Game(day, names, bots=bots, kind=kind, number=3, seed=1, styles=styles)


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


def dollars_of(journal, name, role, value=10 * DOLLAR, done=None):
    """A seat's terms, on a card for 1,000 shares with a unit of 5 cents."""
    card = Card(role, BUY, 1000, 600, 2000, 500, clock(15, 58), News(0, shares=1000, holding=100 * DOLLAR))
    play = play_in(journal, name, card, SEATS)
    outcome = outcome_of(play if done is None else replace(play, done=done), card, value)
    return {item: term.amount / DOLLAR for item, term in outcome.items() if term.amount}, result_of(outcome) / DOLLAR


def test_a_funds_result_worked_by_hand():
    journal = journal_of("x: sell 300 LIMIT 10.00", "me: buy 300 MARKET", "x: sell 600 LOC 10.04", "me: buy 600 MOC")
    # 300 gain 10 cents and 600 gain 6; 300 lie 4 cents from the close; 100 are missed at 15 cents.
    terms = {Item.GAIN: 66, Item.TRACKING: -12, Item.OFF_TARGET: -15}
    assert dollars_of(journal, "me", Role.FUND, 101_000) == (terms, 39)
    over = journal_of("x: sell 1200 LOC 10", "me: buy 1200 MOC")
    assert dollars_of(over, "me", Role.FUND) == ({Item.OFF_TARGET: -30}, -30)


def test_gains_are_capped_and_losses_are_not_and_a_provider_earns_a_fee_and_pays_to_hold():
    journal = journal_of("seller: sell 1000 LOC 11", "buyer: buy 1000 MOC")
    assert dollars_of(journal, "seller", Role.INFORMED) == ({Item.GAIN: 1000, Item.CAP: -850}, 150)
    assert dollars_of(journal, "buyer", Role.INFORMED)[1] == -1000
    # Only 800 were offered against the imbalance, at 5 cents each. Half its limit costs a quarter of $100.
    terms = {Item.GAIN: 1000, Item.CAP: -850, Item.FEE: 40, Item.HOLDING: -25}
    assert dollars_of(journal, "seller", Role.PROVIDER, done=800) == (terms, 165)


def test_a_round_trip_with_one_other_seat_earns_nothing_and_is_charged():
    there = ("me: buy 400 LIMIT 9.99", "friend: sell 400 MARKET", "me: sell 400 LIMIT 10.01")
    assert dollars_of(journal_of(*there, "stranger: buy 400 MARKET"), "me", Role.INFORMED)[1] == 8
    washed = journal_of(*there, "friend: buy 400 MARKET")
    assert [dollars_of(washed, name, Role.INFORMED)[1] for name in ("me", "friend")] == [-5, -13]


def worked(text):
    """The value of arithmetic as a student is shown it."""
    text = re.sub(r"[$,]|[a-z]+", "", text).translate({0x2212: "-", 0xD7: "*", 0xF7: "/", 0xB2: "**2"})
    return eval(re.sub(r"[\d.]+", r"Fraction('\g<0>')", text), {"Fraction": Fraction})


def mixed_class(seats, seed=1):
    """A third play at random, a third sensibly, and the rest are bots of every style."""
    names = [str(number) for number in range(seats * 2 // 3)]
    bots = [f"bot {number}" for number in range(seats // 3)]
    game = game_of(names, bots, generate("typical", seed, orders=300), styles=RIVAL_STYLES)
    ways = ((name, players.at_random if int(name) % 2 else players.sensible) for name in names)
    turns = [turn for name, way in ways for turn in way(players.Player(game, name, Random(name)), None)]
    return players.played_out(game, turns)


def test_a_student_can_redo_every_score_from_what_is_shown():
    seats = score(mixed_class(18).record()).seats.values()
    assert len({seat.score for seat in seats}) > 6
    for seat in seats:
        *rows, total = seat.sum.rows
        for column in ("you", "par"):
            cells = [getattr(row, column) for row in rows]
            assert sum(worked(cell.amount) for cell in cells) == worked(getattr(total, column).amount)
            for cell in (cell for cell in cells if worked(cell.amount)):
                assert abs(worked(cell.working)) == pytest.approx(abs(worked(cell.amount)), abs=0.01)
        lead = worked(total.you.amount) - worked(total.par.amount)
        if not seat.mandate_met:
            assert seat.score == 0 and seat.lines[bool(seat.style)].startswith("Mandate missed")
        elif lead:
            arithmetic, points = re.search(r": (100 .*) = (\S+)\.", seat.sum.points).groups()
            assert f"{abs(float(lead)):,.2f}".removesuffix(".00") in arithmetic
            assert worked(arithmetic) == pytest.approx(worked(points), abs=0.051)
            assert seat.score == min(max(float(worked(points)), 10), 150) and (seat.score > PAR) <= (lead > 0)
        else:
            assert seat.score == PAR
        assert seat.sum.better


@pytest.mark.parametrize("seed", [1, 2])
def test_running_only_the_cross_again_gives_what_a_replay_does(seed):
    record = mixed_class(120, seed).record()
    replays = Replays(record)
    small = [name for name in record.seats if not replays.is_large(name)]
    assert len(small) > 100
    for name in small[::7]:
        quick, full = replays.par_play(name), replays.replayed_par_play(name)
        assert (Counter(quick.fills), quick.done, quick.close) == (Counter(full.fills), full.done, full.close)
    on_close_only = [name for name in small if name.startswith("bot")]
    for name in on_close_only[::4]:
        assert replays.close_without(name) == close_of(replays.without(name))


@pytest.mark.parametrize(
    ("shares", "pars", "holding", "advice"),
    [(3000, 1000, 300, "Hold fewer"), (1000, 3000, 15, "Fill more"), (1000, 1000, 300, "Little")],
)
def test_a_provider_is_advised_on_the_fee_and_the_holding_charge_together(shares, pars, holding, advice):
    card = Card(Role.PROVIDER, BUY, 1000, 1000, 3000, 500, clock(15, 58), News(0, holding=holding * DOLLAR))
    own, par = (Play([], [Fill(BUY, 10 * DOLLAR, size)], size, 10 * DOLLAR) for size in (shares, pars))
    assert score_sum(Marks(card, 10 * DOLLAR, own, par)).better.startswith(advice)


def played(close, *orders):
    """Each order is its time, its text and the shares that it got at the close."""
    sent = [parse_order(text, clock(15, minute), "") for minute, text, _ in orders]
    fills = [Fill(order.side, close, shares) for order, (*_, shares) in zip(sent, orders, strict=True) if shares]
    return Play(sent, fills, sum(order.shares for order in sent), close)


SOLD, BOUGHT = (54, "sell 1000 MOC", 1000), (54, "buy 1000 MOC", 1000)


@pytest.mark.parametrize(
    ("role", "own", "par", "advice"),
    [
        (
            Role.INFORMED,
            played(99_900, SOLD),
            played(100_000, SOLD, (56, "sell 2000 LOC 10.06", 0)),
            "luck.*9.99.*10.00",
        ),
        (Role.INFORMED, played(100_000, SOLD), played(100_000, SOLD), "^Little"),
        (Role.INFORMED, played(100_000, SOLD, SOLD), played(100_000, SOLD), "fewer.*other 1,000 lost"),
        (Role.INFORMED, played(100_000, SOLD), played(100_000, BOUGHT), "other side"),
        (
            Role.INFORMED,
            played(100_000, BOUGHT),
            played(100_000, BOUGHT, (56, "buy 2000 LOC 10.04", 2000)),
            r"your 1,000\. It got 2,000 with a limit once the news was in\.$",
        ),
        (
            Role.PROVIDER,
            played(100_000, (51, "buy 600 MOC", 600), (51, "buy 800 LOC 9.96", 0)),
            played(100_000, BOUGHT),
            r"1,000 by MOC before the news, and you sent only 600 that way\. Of .* 800 did not fill",
        ),
        (
            Role.FUND,
            played(100_000, BOUGHT, (57, "buy 1000 LOC 10.02", 1000)),
            played(100_000, BOUGHT),
            "^Count your waiting orders",
        ),
    ],
)
def test_advice_follows_from_what_par_did_differently(role, own, par, advice):
    news = News(clock(15, 56), shares=1000, holding=300 * DOLLAR)
    marks = Marks(Card(role, BUY, 1000, 1000, 3000, 500, clock(15, 58), news), 100_600, own, par)
    assert re.search(advice, score_sum(marks).better)


def test_a_provider_at_about_the_best_size_is_not_told_to_hold_more():
    card = Card(Role.PROVIDER, BUY, 1000, 1000, 3000, 500, clock(15, 58), News(0, holding=300 * DOLLAR))
    held = Play([], [Fill(BUY, 10 * DOLLAR, 1000)], 1000, 10 * DOLLAR)
    advice = [score_sum(Marks(card, value, held, held)).better for value in (100_200, 101_000)]
    assert ["More might have paid" in each for each in advice] == [False, True]


def test_a_halt_is_named_in_the_result_and_a_score_of_nothing_is_never_excused():
    game = game_of(["idle"], ["a", "b"])
    game.advance(clock(15, 51))
    game.round.inject(Halt(0))
    for seat in results_of(game).seats.values():
        assert any("halted at 15:51" in line for line in seat.lines)
        assert (seat.score == 0) == any(line.startswith("Mandate missed") for line in seat.lines)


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
    me.send(side, me.card.limit, "LIMIT", price)
    friend.send(side.other, me.card.limit, "LIMIT", price)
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
    rounds = [[players.scores(way, role, seed, 6, 200) for seed in range(501, 507)] for role in Role]
    return [[fmean(seat) for seat in zip(*each, strict=True)] for each in rounds]


@pytest.mark.parametrize("way", [players.wash, players.push, *players.IN_PAIRS])
def test_bad_play_scores_below_par_in_every_role(way):
    assert all(fmean(seats) < PAR for seats in mean_scores(way))


@pytest.mark.parametrize("role", Role)
def test_the_best_guess_at_one_moc_order_falls_well_short_of_par(role):
    scores = [players.scores(players.moc_for_a_little_more, role, seed, 6, 200)[0] for seed in range(501, 517)]
    assert fmean(scores) < PAR - 5


def test_sensible_play_beats_random_play_in_every_role():
    pairs = zip(mean_scores(players.sensible), mean_scores(players.at_random), strict=True)
    assert all(sensible > random for sensible, random in pairs)
