import csv
from functools import cache

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.participants import CLASS_REACTION, REACTION
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.market.simulation import generate
from crosslens.core.teaching.classroom.game import Game, GameKind
from crosslens.core.teaching.classroom.scoring import score
from crosslens.gui.teach.game.debrief_band import Topic
from crosslens.gui.teach.game.scoreboard import Ranking
from support.books import order, scenario
from support.user import cells

MARKUP = "<b>Ann</b> & co"
BOTS = [f"Bot {number}" for number in range(1, 6)]


@cache
def played(kind=GameKind.ROLES):
    """Ann, an index fund in round 3, fills her card. Idle sends nothing."""
    game = Game(generate("typical", 3, orders=300), [MARKUP, "Idle"], kind=kind, number=3, seed=5, bots=BOTS)
    game.advance(parse_time("15:51"))
    card = game.card(MARKUP)
    game.round.order(MARKUP, "1", f"{card.side.word} {card.shares} MOC" if card else "buy 90,000 MOC")
    game.finish()
    return game.round.scenario, score(game.record())


def debrief(start, kind=GameKind.ROLES, on_next=None):
    scenario, results = played(kind)
    user = start(size=(1280, 720))
    user.session.show(market_view=True)
    user.window.debrief.show(play(scenario))
    user.window.debrief.show_scores([results], on_next)
    user.settle()
    return user, results


def turn(user, topic):
    user.click(user.sees.debrief.topic.buttons[topic])


def test_it_opens_on_the_whole_book_before_the_cross(start):
    user, _ = debrief(start)
    view = user.session.frame.view
    assert user.sees.picture.isVisible()
    assert view.viewer.sees_everything
    assert view.cross is None
    assert view.time == parse_time("16:00") - 1


def test_the_picture_marks_the_classs_orders_until_the_debrief_ends(start):
    user, _ = debrief(start)
    user.window.resize(1920, 1080)
    user.wait_for(lambda: MARKUP in user.words and set(user.words) & set(BOTS))
    assert "Idle" not in user.words
    user.click(user.sees.debrief.done)
    assert not user.sees.picture.overlays.marks_seats


def test_who_fills_lists_the_priced_out_and_an_order_with_several_fills_gives_them_all(start):
    orders = [
        order("low", "sell 100 LIMIT 10.00"),
        order("high", "sell 100 LIMIT 10.02"),
        order("sweep", "buy 200 LIMIT 10.02", by="Cy"),
        order("in", "buy 500 MOC", by="Ann"),
        order("out", "buy 300 LOC 9.90", by="Bob"),
        order("s", "sell 900 LOC 10.05"),
    ]
    user = start(scenario(*orders))
    user.press("End")
    user.bring_up(user.sees.fills).show_names()
    assert cells(user.sees.fills.named.tables[0])[1:] == [["Bob", "LOC $9.90", "priced out", "0 of 300"]]
    reasons = {row[1]: row[9] for row in cells(user.bring_up(user.sees.orders).table)}
    assert reasons["Cy"] == "Traded 100 at $10.02 on arrival. In all, 200 filled at an average of $10.01."


def test_the_class_is_found_by_name_in_the_fills_orders_and_log(start):
    user, results = debrief(start)
    turn(user, Topic.FILLS)
    fills = user.sees.fills
    while fills.can_advance:
        user.click(fills.next)
    shares = abs(results.seats[MARKUP].position)
    table = fills.named.tables[results.seats[MARKUP].position < 0]
    assert table.isVisible()
    user.wait_for(lambda: [MARKUP, f"{shares:,} of {shares:,}"] in [row[::3] for row in cells(table)])

    turn(user, Topic.ORDERS)
    names = [row[1] for row in cells(user.sees.orders.table)]
    assert set(names) == {MARKUP, *BOTS}
    tip = user.sees.orders.table.lines.index(names.index(MARKUP), 1).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;Ann" in tip

    user.sees.turn_to(log := user.sees.log)
    log.filter.setCurrentIndex(2)
    log.redraw()
    assert {row[1] for row in cells(log.table)} == {MARKUP, *BOTS}


def test_the_scores_show_each_ranking_and_export(start, answers, tmp_path):
    pressed = []
    user, results = debrief(start, on_next=lambda: pressed.append(True))
    turn(user, Topic.SCORES)
    scores = user.sees.scores
    table = scores.roles[results.seats["Idle"].role].table
    assert cells(table)[-1][1:] == ["Idle", "0.0", "Missed"]
    user.click_row(table, len(cells(table)) - 1)
    idle, reasons = results.seats["Idle"], scores.reasons
    assert reasons.lines.text().split("\n\n") == list(idle.lines) and idle.sum.better in reasons.better.text()
    shown = [each.text() for each in reasons.sum.findChildren(QLabel)]
    assert shown[-3:] == ["Result", idle.sum.rows[-1].you.amount, idle.sum.rows[-1].par.amount]

    user.click(scores.ranking.buttons[Ranking.OVERALL])
    totals = [float(row[3]) for row in cells(scores.overall.table)]
    assert totals == sorted((seat.score for seat in results.seats.values()), reverse=True)
    user.click(scores.ranking.buttons[Ranking.IMPACT])
    without = {row[0]: row[2] for row in cells(scores.impact.table)}
    assert without == {name: dollars(seat.close_without) for name, seat in results.seats.items()}

    answers.path = tmp_path / "scores.csv"
    user.click(user.sees.debrief.export)
    with answers.path.open(encoding="utf-8-sig") as file:
        assert {row["name"] for row in csv.DictReader(file)} == set(results.seats)
    user.click(user.sees.debrief.next)
    assert pressed == [True]


def test_a_free_round_has_no_leaderboard_and_opening_a_file_ends_the_debrief(start):
    user, _ = debrief(start, GameKind.FREE)
    turn(user, Topic.SCORES)
    assert [each for each, button in user.sees.scores.ranking.buttons.items() if button.isVisible()] == [Ranking.IMPACT]
    assert user.sees.scores.impact.isVisible()
    user.window.files.open("nasdaq-faq")
    user.settle()
    assert not user.sees.debrief.isVisible()
    assert user.sees.ticket.isVisible()
    assert user.sees.picture.isVisible()


@pytest.mark.parametrize("reacting", [True, False])
def test_an_order_added_to_a_saved_round_leaves_the_round_as_it_was(start, reacting):
    scenario, _ = played()
    assert any(getattr(event, "by", "") == CLASS_REACTION for event in scenario.events)
    user = start(scenario)
    if not reacting:
        user.choose("react")
    user.go_to("15:52")
    user.enter("buy 80,000 MOC")
    user.wait_for(lambda: not user.session.replaying)
    events = user.session.scenario.events
    answer = [event for event in events if getattr(event, "by", "") == REACTION]
    assert bool(answer) == reacting
    assert [e for e in events if e not in answer and not getattr(e, "mine", False)] == list(scenario.events)


def test_a_saved_round_has_room_for_its_names_in_who_fills(start):
    user = start(played()[0], size=(1280, 720))
    user.go_to("16:00")
    user.choose("fills")
    user.click(user.sees.fills.by_name.buttons[True])
    assert all(table.isVisible() and table.columnWidth(0) >= 100 for table in user.sees.fills.named.tables)


def test_a_clicker_leads_through_the_topics_and_the_tiers(start):
    user, _ = debrief(start)
    seen = []
    for _ in range(20):
        user.press("PgDown")
        seen.append(user.sees.debrief.topic.value())
    assert list(dict.fromkeys(seen)) == [Topic.FILLS, Topic.ORDERS, Topic.SCORES]
    assert seen.count(Topic.FILLS) > 1 and seen[-1] is Topic.SCORES
    user.press("PgUp")
    assert user.sees.debrief.topic.value() is Topic.ORDERS


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080)])
def test_a_chart_takes_the_height_that_the_scores_leave(start, size):
    user, results = debrief(start)
    user.window.resize(*size)
    turn(user, Topic.SCORES)
    scores = user.sees.scores
    user.wait_for(lambda: scores.chart.isVisible() and scores.chart.height() > scores.height() / 2)
    assert {bar.name: bar.size for bar in scores.chart.bars} == {
        name: seat.score for name, seat in results.seats.items()
    }
    for ranking, board in ((Ranking.BY_ROLE, scores.roles["index_fund"]), (Ranking.OVERALL, scores.overall)):
        user.click(scores.ranking.buttons[ranking])
        assert board.table.viewport().height() >= board.table.verticalHeader().length()
