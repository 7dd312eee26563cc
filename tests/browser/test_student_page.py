"""The student's page at phone size, on an insecure origin, against a real server."""

import json
import re

import pytest

from crosslens.core.files.library import open_scenario
from crosslens.core.teaching.classroom.control import (
    BackToLobby,
    EndRound,
    MoveReady,
    MoveSeat,
    Remove,
    Rename,
    Reveal,
    Revealed,
    RoundOver,
    SetClock,
    Shutdown,
    StartRound,
    Tally,
)
from crosslens.core.teaching.classroom.game import GameKind
from support.browser import LAPTOP, PHONE, insecure
from support.student import ask, fill_ticket, fits_the_width, heading, join, press, shares_entered, start_free_round

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

MARKUP = "<img src=x><b>Al</b>"


class Link:
    """The page's socket, with a switch that silently loses all that follows the next order, or that order too."""

    def __init__(self, page):
        self.dead, self.order_arrives, self.orders_sent = False, True, 0
        page.route_web_socket(re.compile("/ws$"), self._connect)

    def _connect(self, page_end):
        server_end = page_end.connect_to_server()
        self.dead = False

        def from_page(message):
            is_order = json.loads(message)["type"] == "order"
            self.orders_sent += is_order
            if not self.dead and (self.order_arrives or not is_order):
                server_end.send(message)
            self.dead |= is_order

        page_end.on_message(from_page)
        server_end.on_message(lambda message: self.dead or page_end.send(message))


def test_a_name_with_markup_answers_questions_and_sees_the_reveals(open_page, trainer):
    page = join(open_page(), trainer, MARKUP)
    assert page.evaluate("isSecureContext") is False
    assert page.locator("b, img[src=x]").count() == 0

    ask(trainer, "who-fills")
    for order in ("moc", "better", "first", "second", "seller"):
        page.locator(f"#choices [value={order}]").check()
    page.reload()
    expect(page.get_by_role("checkbox", checked=True)).to_have_count(5)
    press(page, "Send answer")
    expect(page.get_by_role("button", name="Change answer")).to_be_visible()
    assert trainer.wait_for(Tally, lambda tally: tally.answered).of == 1
    expect(page.locator("#reveal")).to_be_hidden()
    trainer.send(Reveal())
    assert trainer.wait_for(Revealed).answers[MARKUP].correct
    expect(page.locator("#reveal-title")).to_have_text("Right")
    expect(page.locator("#reveal-why")).to_contain_text("first gets 300 of 300, then second gets 100 of 300")

    ask(trainer, "most-shares")
    page.get_by_label("Your price").fill("soon")
    press(page, "Send answer")
    expect(page.locator("#answer-status")).to_contain_text("soon")
    press(page, "There is no price")
    expect(page.locator("#answer-status")).to_have_class("good")
    page.get_by_label("Your price").fill("1,23")
    press(page, "Change answer")
    expect(page.locator("#answer-status")).to_contain_text("1.23")
    trainer.send(Reveal())
    expect(page.locator("#reveal-title")).to_have_text("Not this time")
    page.reload()
    expect(page.locator("#reveal-said")).to_contain_text("1.23")
    assert fits_the_width(page)


def test_a_round_survives_a_reload_and_confirms_a_final_order(open_page, trainer):
    page = join(open_page(), trainer)
    start_free_round(trainer, page)
    expect(page.locator("#cross dd")).to_have_text("4:00")
    expect(page.locator("#quote")).to_have_text("49.98–50.05")

    fill_ticket(page, "Buy", "70", "Limit", "49.50")
    press(page, "Buy 70 LIMIT @ 49.50")
    expect(page.locator("#orders li")).to_have_count(1)
    fill_ticket(page, "Sell", "300", "IO", "49.9")
    page.reload()
    expect(page.locator("#preview")).to_contain_text("cannot be cancelled")
    press(page, "Sell 300 IO @ 49.9")
    press(page, "Go back")
    press(page, "Sell 300 IO @ 49.9")
    press(page, "Send it")
    expect(page.locator("#orders li")).to_have_count(2)
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#orders .pill")).to_have_text(["Open", "Cancelled"])

    page.get_by_role("radio", name="MOC, not taken now").check()
    page.get_by_label("Shares", exact=True).fill("100")
    expect(page.locator("#preview")).to_have_class("bad")
    expect(page.locator("#send")).to_be_disabled()
    assert fits_the_width(page)

    assert shares_entered(trainer) == [70, 300]
    expect(heading(page)).to_have_text(re.compile(r"Closed at \$\d"))
    page.reload()
    expect(page.locator("#result-orders li")).to_have_count(2)


def test_a_role_has_its_card_charts_and_score(open_page, trainer):
    page = join(open_page(), trainer)
    trainer.send(StartRound(open_scenario("illiquid-close"), GameKind.ROLES, bots=2))
    expect(page.locator("#card-lines li").first).to_be_visible()
    role = page.locator("#card-title").inner_text()
    trainer.send(SetClock(running=True, speed=60))
    expect(page.locator("#imbalance-chart .area")).to_have_count(2)
    trainer.send(EndRound())
    result = trainer.wait_for(RoundOver).results.seats["Ada"]
    expect(page.locator("#result-role")).to_contain_text(role.lower())
    expect(page.locator("#result-lines li")).to_have_text(list(result.lines))
    expect(page.locator("#result-figures")).to_contain_text(f"{result.rank} of {result.of}")
    expect(page.locator("#result-figures")).to_contain_text(f"{result.score:.1f}")
    total = result.sum.rows[-1]
    expect(page.locator(".sum tr").last.locator("td")).to_have_text([total.you.amount, total.par.amount])
    expect(page.locator("#result-better")).to_have_text(result.sum.better)
    assert fits_the_width(page)
    trainer.send(BackToLobby())
    expect(heading(page)).to_have_text("You are in, Ada")


def test_what_is_tapped_offline_is_not_sent_later(open_page, trainer):
    page = join(open_page(), trainer)
    start_free_round(trainer, page)
    fill_ticket(page, "Buy", "70", "Limit", "49.50")
    page.context.set_offline(True)
    expect(page.locator("#offline")).to_be_visible()
    page.locator("#send").click(force=True)
    page.context.set_offline(False)
    expect(page.locator("#offline")).to_be_hidden()
    expect(page.get_by_label("Shares", exact=True)).to_have_value("70")
    page.get_by_label("Shares", exact=True).fill("80")
    page.locator("#send").dblclick()
    expect(page.locator("#orders li")).to_have_count(1)
    assert shares_entered(trainer) == [80]


def test_no_order_is_put_on_a_link_that_has_died_silently(open_page, trainer):
    page = open_page()
    link = Link(page)
    start_free_round(trainer, join(page, trainer))
    fill_ticket(page, "Buy", "70", "Limit", "49.50")
    link.dead = True
    page.locator("#send").click()
    expect(page.locator("#outcome")).to_have_class("bad")
    assert link.orders_sent == 0


@pytest.mark.parametrize("arrives", [True, False])
def test_an_order_with_no_answer_is_settled_from_the_state(open_page, trainer, arrives):
    page = open_page()
    link = Link(page)
    link.order_arrives = arrives
    start_free_round(trainer, join(page, trainer))
    fill_ticket(page, "Buy", "70", "Limit", "49.50")
    page.locator("#send").click()
    if arrives:  # The page notices the silence, and comes back by itself.
        page.wait_for_function("() => !document.getElementById('offline').hidden")  # Looks at every frame.
    else:
        while not link.dead:
            page.wait_for_timeout(20)
        page.reload()
    expect(page.locator("#outcome")).to_have_class("good" if arrives else "bad")
    expect(page.get_by_label("Shares", exact=True)).to_have_value("" if arrives else "70")
    assert link.orders_sent == 1
    assert shares_entered(trainer) == ([70] if arrives else [])


def test_a_seat_is_refused_moved_and_removed_with_a_reason(open_page, trainer):
    phone, laptop = join(open_page(PHONE), trainer), open_page(LAPTOP)
    laptop.goto(f"{insecure(trainer.url)}#{trainer.code}")
    laptop.get_by_label("Your name").fill("Ada")
    press(laptop, "Join")
    expect(laptop.locator("#join-error")).to_contain_text("Ada")

    laptop.locator("#move summary").click()
    with laptop.expect_websocket():
        laptop.locator("#move-button").click()
    expect(laptop.locator("#join-error")).not_to_contain_text("Ada")
    trainer.send(MoveSeat("Ada", laptop.locator("#move-code").inner_text()))
    trainer.wait_for(MoveReady)
    laptop.locator("#move-button").click()
    expect(heading(laptop)).to_have_text("You are in, Ada")
    expect(heading(phone)).to_have_text("Your seat has moved")
    laptop.reload()
    expect(heading(laptop)).to_have_text("You are in, Ada")

    trainer.send(Remove("Ada"))
    expect(laptop.locator("#join-error")).to_be_visible()


def test_a_multiple_choice_step_takes_one_answer(open_page, trainer):
    page = join(open_page(), trainer)
    ask(trainer, "nyse")
    press(page, "Send answer")
    expect(page.locator("#answer-status")).to_have_class("bad")
    page.get_by_label("Both").check()
    page.get_by_label("Only Nasdaq").check()
    press(page, "Send answer")
    expect(page.locator("#answer-status")).to_contain_text("Only Nasdaq")
    trainer.send(Reveal())
    expect(page.locator("#reveal-title")).to_have_text("Right")


def test_a_renamed_seat_is_greeted_by_its_new_name(open_page, trainer):
    page = join(open_page(PHONE), trainer)
    trainer.send(Rename("Ada", "Eve"))
    expect(heading(page)).to_have_text("You are in, Eve")


@pytest.mark.parametrize("has_result", [False, True])
def test_the_end_of_the_class_is_told_and_leaves_a_result_to_read(open_page, trainer, has_result):
    page = join(open_page(PHONE), trainer)
    start_free_round(trainer, page)
    if has_result:
        trainer.send(EndRound())
        expect(page.locator("#result")).to_be_visible()
    trainer.send(Shutdown())
    expect(page.get_by_text("The class has ended").locator("visible=true")).to_have_count(1)
    assert page.locator("#result").is_visible() == has_result
    page.evaluate("dispatchEvent(new Event('offline'))")
    expect(page.locator("#offline")).to_be_hidden()


def test_a_reveal_leaves_the_question_clear_for_one_who_did_not_answer(open_page, trainer):
    page = join(open_page(), trainer)
    ask(trainer, "most-shares")
    trainer.send(Reveal())
    expect(page.locator("#reveal-title")).to_have_text("The answer")
    question, reveal = (page.locator(name).bounding_box() for name in ("#question-text", "#reveal"))
    assert reveal["y"] >= question["y"] + question["height"]


def test_a_funds_ticket_starts_on_its_side(open_page, trainer):
    page, sides = join(open_page(), trainer), []
    # The side is dealt at random, so neither may pass by being the default.
    page.evaluate("document.getElementsByName('side').forEach((each) => { each.defaultChecked = false; })")
    for _ in range(3):  # The roles rotate.
        trainer.send(StartRound(open_scenario("illiquid-close"), GameKind.ROLES))
        expect(page.locator("#card-lines li").first).to_be_visible()
        if page.locator("#card-title").inner_text() == "Index fund":
            sides.append(page.locator("#card-lines li").first.inner_text().split()[0])
            expect(page.locator("#send")).to_have_text(sides[-1])
        trainer.send(EndRound())
        expect(page.locator("#result-figures")).to_be_visible()
        trainer.send(BackToLobby())
        expect(heading(page)).to_have_text("You are in, Ada")
    assert sides in (["Buy"], ["Sell"])
