"""The roles, their cards, the referee and the bots."""

import pickle

import pytest
from msgspec import msgpack
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Disruption, Halt, Procedure
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.files.library import open_scenario
from crosslens.core.market.simulation import generate
from crosslens.core.teaching.classroom.bots import RIVAL_STYLES, Style
from crosslens.core.teaching.classroom.cards import Role, signed
from crosslens.core.teaching.classroom.game import Game, GameKind, GameRecord, day_for
from crosslens.core.teaching.classroom.mandates import fills_of, last_indicator, toward_mandate
from crosslens.core.teaching.classroom.screens import preview_fields

DAY = generate(seed=1, price=570_000, spread=200, paired=450_000, imbalance=45_000)
PAIRED = play(DAY).closing_cross.shares
NAMES = ["fund", "provider", "informed"]


def game_of(names=NAMES, number=0, seed=1, day=DAY, **more):
    return Game(day, names, kind=GameKind.ROLES, number=number, seed=seed, **more)


def send(game, name, text):
    return game.round.order(name, str(len(game.round.account(name).answers)), text)


def funds_net(game, names):
    return abs(sum(signed(card.side, card.shares) for card in map(game.card, names) if card.role is Role.FUND))


@pytest.mark.parametrize("seats", [3, 4, 13, 40, 200])
def test_the_net_demand_is_a_tenth_to_a_quarter_of_paired_whichever_way_the_informed_go(seats):
    names = [str(number) for number in range(seats)]
    for seed in range(4):
        game = game_of(names, seed, seed)
        informed = sum(card.shares for card in map(game.card, names) if card.role is Role.INFORMED)
        assert 0.1 * PAIRED <= funds_net(game, names) - informed < funds_net(game, names) + informed <= 0.25 * PAIRED


def test_late_joiners_keep_the_funds_in_range_and_their_place_in_the_rotation():
    game, late = game_of(bots=["bot"]), [f"late {number}" for number in range(20)]
    for count, name in enumerate(late, 1):
        game.join(name)
        assert 0.1 * PAIRED <= funds_net(game, [*NAMES, "bot", *late[:count]]) <= 0.25 * PAIRED
    on_time = game_of([*NAMES, *late], bots=["bot"])
    assert [game.card(name).role for name in late] == [on_time.card(name).role for name in late]


def test_three_rounds_give_each_seat_each_role():
    games = [game_of(number=number) for number in (1, 2, 3)]
    assert all({game.card(name).role for game in games} == set(Role) for name in NAMES)


def test_the_seed_fixes_tomorrows_price_before_play():
    busy = game_of()
    send(busy, "informed", "buy 50k MOC")
    busy.finish()
    assert busy.record().value == game_of(["other"]).record().value
    assert len({game_of(seed=seed).record().value for seed in range(5)}) > 1


def test_a_fund_keeps_to_its_side_and_its_size():
    game = game_of()
    card = game.card("fund")
    assert send(game, "fund", f"{card.side.other.word} 1 MOC").reason_name == "one_side"
    assert send(game, "fund", f"{card.side.word} 100 MARKET").filled == 100
    assert send(game, "fund", f"{card.side.word} {card.limit - 300} MOC").status is Status.OPEN
    refused = send(game, "fund", f"{card.side.word} 201 MOC")
    assert refused.reason_name == "position_limit" and "at most 200 more" in refused.reason
    assert send(game, "fund", f"{card.side.word} 200 MOC").status is Status.OPEN


@pytest.mark.parametrize(
    ("first", "second", "is_refused"),
    [
        ("buy 100 MOC", "sell 100 LOC 99", True),
        ("buy 100 LOC 56.50", "sell 100 IO 56.50", True),
        ("buy 100 LOC 56.50", "sell 100 IO 56.51", False),
        ("buy 100 LIMIT 50", "sell 100 MARKET", True),
        ("sell 100 LIMIT 60", "buy 100 MOC", True),
        ("buy 100 MOC", "sell 100 MARKET", False),
    ],
)
def test_an_order_that_could_meet_the_seats_own_is_refused(first, second, is_refused):
    game = game_of()
    assert send(game, "informed", first).status is Status.OPEN
    assert (send(game, "informed", second).reason_name == "own_order") == is_refused
    assert send(game, "provider", second).status is not Status.REJECTED


def test_a_free_game_has_no_cards_and_no_limits():
    game = Game(DAY, ["Ann"], kind=GameKind.FREE, number=1, seed=1)
    assert [send(game, "Ann", f"{side} 5m MOC").status for side in ("buy", "sell")] == [Status.OPEN] * 2
    assert game.card("Ann") is None and not game.progress("Ann")


def test_only_a_near_offer_against_the_imbalance_and_in_time_counts():
    game = game_of()
    card = game.card("provider")
    game.advance(clock(15, 50, 5))
    shown = game.round.view("provider").indicator
    assert shown.signed_imbalance > 0
    for text in (
        f"sell 100 LOC {format_price(shown.reference + card.reach)}",
        f"sell 200 LOC {format_price(shown.reference + card.reach + 100)}",
        f"buy 400 LOC {format_price(shown.reference)}",
        "sell 800 LIMIT 58",
    ):
        assert send(game, "provider", text).status is Status.OPEN
    game.advance(card.offer_by)
    assert send(game, "provider", f"sell 1600 IO {format_price(shown.reference + 100)}").status is Status.OPEN
    assert toward_mandate(game.round.journal, "provider", card) == 100 and "offered 100 " in game.progress("provider")


def test_a_stand_in_sends_only_what_the_dropout_had_left_and_stops_on_their_return():
    game = game_of()
    card = game.card("fund")
    send(game, "fund", f"{card.side.word} 1000 MOC")
    game.stand_in("informed", True)
    game.stand_in("informed", False)
    game.advance(clock(15, 54, 50))
    game.stand_in("fund", True)
    game.advance(clock(15, 54, 51))
    assert [order.shares for order in game.round.open_orders("fund")] == [1000, card.needed - 1000]
    game.finish()
    assert not game.round.journal.events_of("informed")


def test_the_bots_do_the_same_however_the_clock_is_stepped():
    stepped, at_once = (game_of([], bots=list("abcdefg")) for _ in range(2))
    while not stepped.round.is_over:
        stepped.advance(stepped.round.now + 7 * SECOND)
    at_once.finish()
    assert stepped.record() == at_once.record() and all(map(stepped.round.journal.events_of, "abcdefg"))


@pytest.mark.parametrize("day", [DAY, DAY.adding(Halt(clock(15, 53, 4)))], ids=["plain", "halted"])
def test_a_quick_replay_finds_the_indicators_that_were_published(day):
    full, quick = play(day), play(day, every_indicator=False)
    for time in range(clock(15, 49, 50), clock(16), 7 * SECOND):
        published = full.record.indicators[: full.indicator_count(time)]
        assert last_indicator(quick, time) == (published[-1] if published else None)


def test_a_record_survives_a_pipe():
    game = game_of(bots=["bot"])
    game.finish()
    record = game.record()
    assert pickle.loads(pickle.dumps(record)) == msgpack.decode(msgpack.encode(record), type=GameRecord) == record


def test_the_news_comes_a_minute_after_the_moc_cut_off_and_no_sooner():
    game = game_of()
    card = game.card("fund")
    assert card.needed <= card.news.shares <= card.limit and card.news.shares != card.shares
    game.advance(clock(15, 56) - 1)
    assert [game.news(name) for name in NAMES] == [""] * 3
    assert "over your" not in preview_fields(game, "fund", f"{card.side.word} {card.limit} IO 57")["reason"]
    game.advance(clock(15, 56))
    assert all(map(game.news, NAMES)) and f"{card.news.shares:,}" in game.news("fund")


def test_the_bots_of_one_role_play_in_different_styles():
    game = game_of([], bots=[str(number) for number in range(12)])
    game.finish()
    journal, seats = game.round.journal, game.record().seats
    for role in Role:
        rivals = {name: seat for name, seat in seats.items() if seat.card.role is role}
        assert {seat.style for seat in rivals.values()} == set(RIVAL_STYLES)
        firsts = [journal.order(journal.events_of(name)[0]) for name in rivals]
        assert len({(order.type, order.at < clock(15, 55), order.shares) for order in firsts}) == 4


def test_roles_need_a_price():
    with pytest.raises(InputError, match="free game"):
        game_of(day=Scenario())


def test_each_round_gets_a_fresh_close_like_the_day():
    day = replace(DAY, symbol="ACME")
    first, second = day_for(day, 1, 5), day_for(day, 2, 5)
    assert first == day_for(day, 1, 5) and len({day.events, first.events, second.events}) == 3
    cross = play(first).closing_cross
    assert first.symbol == "ACME" and (cross.price, cross.shares) == pytest.approx((570_000, PAIRED), rel=0.1)
    for chosen in (open_scenario("nasdaq-faq"), DAY.adding(Halt(clock(15, 53)))):
        assert day_for(chosen, 1, 5) is chosen


def test_after_a_failed_cross_the_par_fund_does_not_sweep_the_book():
    game = game_of([], bots=["fund"])
    game.advance(clock(15, 51))
    game.round.inject(Disruption(game.round.now, Procedure.SECONDARY))
    assert "failed" in game.progress("fund")
    game.finish()
    prices = [fill.price for fill in fills_of(game.round.journal, "fund")]
    assert prices and max(abs(price - 570_000) for price in prices) < 570_000 // 100


@pytest.mark.parametrize(("move", "late"), [("buy 5000 LIMIT 10.50", "LIMIT"), ("sell 5000 LIMIT 9.50", "LOC")])
def test_the_par_fund_goes_to_the_book_only_when_a_late_loc_would_be_held_back(move, late):
    book = ("buy 1000 LIMIT 9.99", "sell 1000 LIMIT 10.01", "buy 9000 LIMIT 9.49", "sell 9000 LIMIT 10.51")
    times = dict.fromkeys((*book, "buy 90000 MOC", "sell 50000 MOC"), clock(15, 45)) | {move: clock(15, 55, 30)}
    orders = tuple(replace(parse_order(text, at, text), mine=False) for text, at in times.items())
    game = game_of([], day=Scenario(orders, previous_close=100_000), bots=["fund"], styles=[Style.PAR])
    game.finish()
    sent = map(game.round.journal.order, game.round.journal.events_of("fund"))
    assert [(order.side.word, order.type.name) for order in sent] == [("buy", "MOC"), ("buy", late)]


def test_a_provider_is_told_beforehand_of_an_order_that_would_not_count():
    game = game_of()
    game.advance(clock(15, 52))
    shown = last_indicator(game.round.journal, game.round.now)
    heavy, light = ("buy", "sell")[:: 1 if shown.signed_imbalance > 0 else -1]
    said = {side: preview_fields(game, "provider", f"{side} 1k MOC")["reason"] for side in (heavy, light)}
    assert "not count" in said[heavy] and "not count" not in said[light]


def test_an_order_with_several_fills_gives_its_total():
    game = game_of()
    answer = send(game, "informed", "buy 10k LIMIT 58")
    assert "In all, 10,000 filled at an average of $57." in answer.reason
