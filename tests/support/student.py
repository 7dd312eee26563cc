"""What a student does on the class's page, and what the trainer does to lead them there."""

import pytest

from crosslens.core.exchange.model.orders import Order
from crosslens.core.files.library import open_scenario
from crosslens.core.teaching.classroom.control import AskQuestion, EndRound, RoundOver, StartRound
from crosslens.core.teaching.classroom.game import GameKind
from support.browser import insecure

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def heading(page):
    return page.get_by_role("heading", level=1)


def join(page, trainer, name="Ada"):
    page.goto(f"{insecure(trainer.url)}#{trainer.code}")
    page.get_by_label("Your name").fill(name)
    page.keyboard.press("Enter")
    expect(heading(page)).to_have_text(f"You are in, {name}")
    return page


def ask(trainer, lesson):
    scenario = open_scenario(lesson)
    trainer.send(AskQuestion(scenario, next(place for place, step in enumerate(scenario.steps) if step.ask)))


def start_free_round(trainer, page):
    """The day starts at 15:56, when an IO order is final and a limit order can be cancelled."""
    trainer.send(StartRound(open_scenario("who-fills"), GameKind.FREE))
    expect(page.locator("#ticket")).to_be_visible()


def fill_ticket(page, side, shares, kind, price):
    page.get_by_role("radio", name=side).check()
    page.get_by_role("radio", name=kind).check()
    page.get_by_label("Shares", exact=True).fill(shares)
    page.get_by_label("Limit price").fill(price)


def shares_entered(trainer, name="Ada"):
    """End the round, and read the size of each of a seat's orders from the saved file."""
    trainer.send(EndRound())
    saved = open_scenario(trainer.wait_for(RoundOver).path)
    return [event.shares for event in saved.events if isinstance(event, Order) and event.by == name]


def fits_the_width(page):
    return page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
