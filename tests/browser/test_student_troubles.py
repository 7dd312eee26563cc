"""The student's page through network cuts, halts, awkward names and high prices."""

import json
import re

import pytest

from crosslens.core.exchange.model.events import Halt
from crosslens.core.files.library import open_scenario
from crosslens.core.market.simulation import generate
from crosslens.core.teaching.classroom import control
from crosslens.core.teaching.classroom.game import GameKind
from support.browser import PHONE, insecure
from support.classroom import DAY
from support.student import ask, expect, fill_ticket, fits_the_width, heading, join, press, shares_entered

NARROW = PHONE | {"viewport": {"width": 320, "height": 640}}


class Wire:
    """The page's socket, with a switch for each direction and a way to change what the host says."""

    def __init__(self, page):
        self.page, self.up, self.down, self.sent, self.tries = page, True, True, [], 0
        self.rewrite = lambda frame: frame
        page.route_web_socket(re.compile("/ws$"), self._connect)

    def _connect(self, page_end):
        server_end = page_end.connect_to_server()
        self.tries += 1

        def from_page(message):
            self.sent.append(json.loads(message)["type"])
            if self.up:
                server_end.send(message)

        def from_host(message):
            if self.down and (frame := self.rewrite(json.loads(message))):
                page_end.send(json.dumps(frame))

        page_end.on_message(from_page)
        server_end.on_message(from_host)

    def wait_for(self, kind):
        while kind not in self.sent:
            self.page.wait_for_timeout(20)

    def mend(self):
        """The page is told of the cut, so that the test need not wait for it to notice the silence."""
        self.up = self.down = True
        self.page.evaluate("dispatchEvent(new Event('offline'))")


def deal(trainer, page, day=DAY, kind=GameKind.ROLES, **options):
    trainer.send(control.StartRound(day, kind, **options))
    expect(page.locator("#ticket")).to_be_visible()


def run_to_a_stop(trainer, words):
    while True:
        trainer.send(control.SetClock(True, 5_000, stop_at_cut_offs=True))
        stop = trainer.wait_for(control.Tick, lambda tick: tick.stopped_for and not tick.running)
        if words in stop.stopped_for:
            return


def test_a_join_whose_answer_is_lost_is_tried_again_and_gets_its_own_seat(open_page, trainer):
    wire = Wire(page := open_page())
    wire.down = False
    page.goto(f"{insecure(trainer.url)}#{trainer.code}")
    page.get_by_label("Your name").fill("Ada")
    press(page, "Join")
    wire.wait_for("join")
    trainer.wait_for(control.Roster, lambda roster: roster.seats)
    wire.mend()
    expect(heading(page)).to_have_text("You are in, Ada")
    assert wire.tries == 2


def test_a_first_connection_that_fails_is_tried_again(open_page, trainer):
    page, tries = open_page(), []

    def connect(page_end):
        tries.append(page_end)
        if len(tries) > 2:
            page_end.connect_to_server()

    page.route_web_socket(re.compile("/ws$"), connect)
    page.goto(f"{insecure(trainer.url)}#{trainer.code}")
    page.get_by_label("Your name").fill("Ada")
    press(page, "Join")
    for failed in range(2):
        while len(tries) <= failed:
            page.wait_for_timeout(20)
        tries[failed].close()
    expect(heading(page)).to_have_text("You are in, Ada")


@pytest.mark.parametrize("in_time", [True, False])
def test_an_answer_that_is_lost_is_sent_again_or_said_to_be_lost(open_page, trainer, in_time):
    wire = Wire(page := open_page())
    join(page, trainer)
    ask(trainer, "most-shares")
    page.get_by_label("Your price").fill("10.03")
    wire.up = wire.down = False
    press(page, "Send answer")
    wire.wait_for("answer")
    if not in_time:
        trainer.send(control.Reveal())
        trainer.wait_for(control.Revealed)
    wire.mend()
    if in_time:
        expect(page.locator("#answer-status")).to_contain_text("Your answer is in: 10.03")
    else:
        expect(page.locator("#reveal-said")).to_contain_text("“10.03” did not reach")


def test_a_double_tap_does_not_pass_through_the_confirmation(open_page, trainer):
    page = join(open_page(), trainer)
    deal(trainer, page, open_scenario("who-fills"), GameKind.FREE)
    fill_ticket(page, "Sell", "300", "IO", "49.9")
    # The second tap comes as soon as there is a button under the finger.
    page.evaluate("""new MutationObserver(() => document.getElementById("confirm-send").click())
        .observe(document.getElementById("confirm"), { attributeFilter: ["open"] })""")
    page.locator("#send").tap()
    press(page, "Go back")
    assert shares_entered(trainer) == []


def test_a_halt_and_the_news_are_in_sight_from_the_ticket_and_the_result_names_the_halt(open_page, trainer):
    page = join(open_page(), trainer)
    deal(trainer, page)
    run_to_a_stop(trainer, "Cancels")
    trainer.send(control.Inject(Halt(0)))
    fill_ticket(page, "Buy", "100", "LOC", "57")
    page.locator("#preview").scroll_into_view_if_needed()
    expect(page.locator("#halted")).to_be_in_viewport()
    expect(page.locator("#preview")).to_contain_text("no Closing Cross")
    run_to_a_stop(trainer, "MOC")
    expect(page.locator("#cut-off")).to_contain_text("MOC")
    expect(page.locator("#news")).to_be_hidden()
    run_to_a_stop(trainer, "news")
    expect(page.locator("#news")).to_be_in_viewport()
    trainer.send(control.EndRound())
    expect(page.locator("#result-lines")).to_contain_text("Trading was halted at 15:49:59")


def test_an_empty_ticket_leaves_moc_at_its_cut_off_and_a_repricing_is_no_good_news(open_page, trainer):
    page = join(open_page(), trainer)
    deal(trainer, page, kind=GameKind.FREE)
    run_to_a_stop(trainer, "Late LOC")
    expect(page.get_by_role("radio", name="LOC")).to_be_checked()
    fill_ticket(page, "Buy", "100", "LOC", "60")
    expect(page.locator("#preview")).to_contain_text("Re-priced")
    expect(page.locator("#preview")).to_have_class("accent")


def test_a_phone_that_was_offline_gets_its_result_and_a_fresh_ticket(open_page, trainer):
    wire = Wire(page := open_page())
    deal(trainer, join(page, trainer), practice=True)
    fill_ticket(page, "Buy", "70", "Limit", "49.50")
    wire.up = wire.down = False
    trainer.send(control.EndRound())
    trainer.wait_for(control.RoundOver)
    trainer.send(control.StartRound(DAY, practice=True))
    trainer.wait_for(control.RoundStarted)
    wire.mend()
    expect(page.locator("#earlier-title")).to_have_text("Practice round: you scored 0.0")
    expect(page.get_by_label("Shares", exact=True)).to_have_value("")
    page.locator("#earlier-title").tap()
    expect(page.get_by_text("Mandate missed")).to_be_visible()


def test_the_close_and_the_fills_show_before_the_score_and_a_bots_order_is_marked(open_page, trainer):
    wire = Wire(page := open_page())
    deal(trainer, join(page, trainer), open_scenario("who-fills"), GameKind.FREE)
    fill_ticket(page, "Buy", "70", "Limit", "50.05")
    page.locator("#send").tap()
    expect(page.locator("#orders li")).to_have_count(1)
    expect(page.locator(".by-bot")).to_have_count(0)

    def hold_the_scores(frame):
        for order in frame.get("orders", ()):
            order["by_bot"] = True
        return None if frame["type"] == "result" or frame.get("stage") == "debrief" else frame

    wire.rewrite = hold_the_scores
    trainer.send(control.EndRound())
    expect(heading(page)).to_have_text("Closed at $50.00")
    expect(page.locator("#scoring")).to_be_visible()
    expect(page.locator("#result-orders .pill")).to_have_text("Filled")
    expect(page.locator("#result-orders .by-bot")).to_be_visible()


def left_of(page, selector, word):
    return page.locator(selector).evaluate(
        """(element, word) => {
            const [node, range] = [document.createTreeWalker(element, NodeFilter.SHOW_TEXT).nextNode(), new Range()];
            range.setStart(node, node.data.indexOf(word));
            range.setEnd(node, node.data.indexOf(word) + word.length);
            return range.getBoundingClientRect().left;
        }""",
        word,
    )


def test_right_to_left_text_with_a_latin_word_keeps_its_order(open_page, trainer):
    wire = Wire(page := open_page())
    join(page, trainer, "علی\u200cرضا Lee")  # noqa: RUF001
    for selector in ("#seat-name", "#waiting-title bdi"):
        assert left_of(page, selector, "علی") > left_of(page, selector, "Lee")
    wire.rewrite = lambda frame: frame | {"text": "ما سعر MOC الآن"} if frame["type"] == "question" else frame
    ask(trainer, "most-shares")
    expect(page.locator("#question-text")).to_contain_text("MOC")
    first, second, third = (left_of(page, "#question-text", word) for word in ("سعر", "MOC", "الآن"))
    assert first > second > third


def test_no_price_over_a_thousand_dollars_is_cut_off_and_no_minus_leaves_its_amount(open_page, trainer):
    wire = Wire(page := open_page(NARROW))
    deal(trainer, join(page, trainer), generate(seed=1, orders=200, price=45_678_900, spread=20_000), GameKind.FREE)
    run_to_a_stop(trainer, "Late LOC")
    expect(page.locator("#near")).to_contain_text("$4")
    for figure in page.locator(".market dd").all():
        assert figure.evaluate("(each) => each.scrollWidth <= each.clientWidth"), figure.inner_text()
    chart = page.locator("#price-chart").bounding_box()
    assert all(label.bounding_box()["x"] >= chart["x"] for label in page.locator("#price-chart text").all())
    assert fits_the_width(page)

    lines = [f"{'i' * length} −$1,234.50" for length in range(30, 90)]
    wire.rewrite = lambda frame: frame | {"lines": lines} if frame["type"] == "result" else frame
    trainer.send(control.EndRound())
    expect(page.locator("#result-lines .amount")).to_have_count(len(lines))
    assert page.locator(".amount").evaluate_all("(all) => all.every((each) => each.getClientRects().length === 1)")


def test_the_reason_for_a_refusal_comes_into_view_on_a_small_phone(open_page, trainer):
    page = join(open_page(NARROW), trainer)
    deal(trainer, page)
    fill_ticket(page, "Buy", "", "LOC", "10")
    page.get_by_label("Shares", exact=True).evaluate("field => { field.focus(); field.scrollIntoView(false); }")
    page.keyboard.type("9000000")
    expect(page.locator("#preview")).to_contain_text("Rejected")
    expect(page.locator("#preview")).to_be_in_viewport(ratio=1)
