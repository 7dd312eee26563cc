import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.views.viewer import participant
from crosslens.core.teaching.classroom.cards import Role
from crosslens.gui.teach.game.solo import YOU
from crosslens.gui.widgets import ask
from support.user import cells


@pytest.fixture
def fund(start):
    """A user who has been dealt an index fund's card."""
    user = start(size=(1280, 720))
    user.window.solo.begin(Role.FUND, seed=4)
    user.settle()
    user.player = user.window.solo.player
    user.card = user.player.game.card(YOU)
    return user


def go_on(user):
    """Run the clock until it stops itself before the next cut-off."""
    user.click(user.sees.role_card.play)
    user.player.play_for(1_000)
    user.settle()


def statuses(user):
    return [state.status for state in user.session.frame.view.own_orders]


def test_the_gallery_offers_a_role(start, answers):
    user = start()
    user.enter("buy 100 MOC")
    user.choose("gallery")
    user.click(user.dialog.role_button)
    user.click(user.dialog.role.buttons[Role.INFORMED])
    user.click(user.dialog.ok)
    assert user.sees.role_card.isVisible() and answers.times_asked == 0
    assert user.sees.role_card.title.text() == Role.INFORMED.label
    user.click(user.sees.role_card.leave)
    assert user.session.driver is None
    assert user.sees.why.isVisible()
    assert user.sees.ticket.more_button.isVisible()


def test_a_player_sees_only_their_own_orders_and_space_runs_the_clock(fund):
    began = fund.session.playback.time
    fund.press("Space")
    fund.wait_for(lambda: fund.session.playback.time > began)
    fund.press("Space", "M")
    assert not fund.player.pace.running
    assert fund.session.frame.view.viewer == participant(YOU)
    assert not fund.sees.what_if.isVisible()
    assert not fund.session.frame.view.orders


def test_the_window_closes_during_a_round(fund):
    assert fund.window.close()


def test_the_games_refusal_shows_beside_the_ticket(fund):
    fund.fill_ticket(f"{fund.card.side.other.word} 100 MOC")
    objection = fund.player.game.round.read_order(YOU, str(fund.sees.ticket.order))
    assert objection.text in fund.sees.ticket.verdict.text()
    fund.press("Return")
    assert not fund.sees.ticket.submit.isEnabled()
    assert statuses(fund) == []


def test_an_early_order_can_be_cancelled_and_a_late_one_is_confirmed(fund):
    order, table = f"{fund.card.side.word} 100 MOC", fund.sees.my_orders
    fund.enter(order)
    fund.click_row(table.table, 0)
    fund.click(table.cancel)
    assert statuses(fund) == [Status.CANCELLED]
    go_on(fund)
    go_on(fund)
    assert fund.clock == "15:54:59"
    fund.enter(order)
    assert statuses(fund) == [Status.CANCELLED]
    fund.click(fund.sees.ticket.confirm)
    assert statuses(fund) == [Status.CANCELLED, Status.OPEN]
    assert not fund.sees.ticket.confirm.isVisible()


def test_a_round_ends_in_the_players_result_and_play_again_deals_the_next_role(fund, answers):
    fund.enter(f"{fund.card.side.word} {fund.card.shares} MOC")
    fund.click(fund.sees.role_card.skip)
    scores = fund.sees.scores
    fund.wait_for(scores.isVisible)
    assert scores.reasons.heading.text() == YOU
    (row,) = [row for row in cells(scores.roles[Role.FUND].table) if row[1] == YOU]
    first = row[2]
    assert float(first) > 0
    replayed = play(fund.session.scenario)
    assert [replayed.order_state(event).filled for event in replayed.events_of(YOU)] == [fund.card.shares]

    fund.click(fund.sees.debrief.next)
    assert answers.times_asked == 0
    assert fund.sees.role_card.title.text() == Role.PROVIDER.label
    assert not scores.isVisible()
    fund.click(fund.sees.role_card.skip)
    fund.wait_for(scores.isVisible)
    (row,) = [row for row in cells(scores.overall.table) if row[1] == YOU]
    assert row[2:4] == [f"{first} + 0.0", first]


@pytest.mark.parametrize("way", ["button", "Space", "skip"])
def test_an_unsent_order_holds_the_clock_at_a_cut_off_for_one_press(fund, way):
    card = fund.sees.role_card
    press = {"button": card.play.click, "Space": lambda: fund.choose("play"), "skip": card.skip.click}[way]
    go_on(fund)
    fund.fill_ticket(f"{fund.card.side.word} 100 MOC")
    press()
    assert not fund.player.pace.running and fund.clock == "15:49:59" and "not been sent" in card.status.text()
    press()
    assert fund.player.pace.running or fund.player.game.round.is_over


def test_the_clock_stops_for_the_news_which_the_card_then_shows(fund):
    news = fund.sees.role_card.news
    for _ in range(2):
        go_on(fund)
    assert not news.isVisible()
    go_on(fund)
    assert fund.clock == "15:56:00" and news.isVisible() and f"{fund.card.news.shares:,}" in news.text()


@pytest.mark.parametrize("way", ["leave", "open", "quit"])
def test_a_round_that_has_begun_is_dropped_only_after_asking(fund, answers, way):
    ways = {
        "leave": fund.sees.role_card.leave.click,
        "open": lambda: fund.window.files.open("nasdaq-faq"),
        "quit": fund.window.close,
    }
    fund.enter(f"{fund.card.side.word} 100 MOC")
    answers.unsaved = ask.Choice.CANCEL
    ways[way]()
    fund.settle()
    assert answers.times_asked == 1 and fund.session.driver is fund.player and fund.window.isVisible()
    answers.unsaved = ask.Choice.DISCARD
    ways[way]()
    fund.wait_for(lambda: not (fund.session.driver and fund.window.isVisible()))
    assert answers.times_asked == 2
