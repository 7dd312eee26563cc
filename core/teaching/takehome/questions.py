"""A question's form. The engine marks the likely guesses beforehand, so that the page has only to look one up."""

import json
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from crosslens.core.exchange.explain.book_view import entered_prices
from crosslens.core.exchange.model.lesson import Ask
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, floor_to_tick, format_price, tick_size
from crosslens.core.files.reports.markup import tag
from crosslens.core.teaching.lessons.pages import check
from crosslens.core.teaching.lessons.predictions import Prediction
from crosslens.core.teaching.lessons.worksheet import Passage

_TICKS_EACH_SIDE = 20
_NONE = "no cross"


def number_field(ask: Ask, name: str = "guess") -> Element:
    caption, keypad = ("Price, in dollars", "decimal") if ask is Ask.PRICE else ("Shares", "numeric")
    return tag("label", caption, tag("input", name=name, data_ask=ask, inputmode=keypad, autocomplete="off"))


def choice_fields(caption: str, kind: str, choices: Iterable[tuple[str, str]], name: str = "guess") -> Element:
    """Make a `radio` or a `checkbox` for each id and its words."""
    boxes = (tag("label.choice", tag("input", type=kind, name=name, value=key), words) for key, words in choices)
    return tag("fieldset", tag("legend", caption), *boxes)


def question_form(passage: Passage) -> Element:
    page, prediction = passage.page, passage.prediction
    buttons = [tag("button.primary", "Check")]
    marking: dict[str, object]
    if prediction is None:
        field = choice_fields("Choose one", "radio", page.choices)
        marking = {"verdicts": {key: check(passage.journal, passage.index, key) for key, _ in page.choices}}
    elif prediction.ask is Ask.FILLS:
        field = choice_fields("Tick each order that gets any shares", "checkbox", page.choices)
        marking = {"filled": [name for name, shares in prediction.fills().items() if shares]}
    else:
        field, marking = number_field(prediction.ask), _marked_numbers(prediction)
        buttons += [tag("button", "There is none", value=_NONE)] * (prediction.ask is Ask.PRICE)
    controls = tag("div.buttons.scripted", *buttons)
    problem = tag("p.problem", role="alert")
    return tag("form", field, problem, controls, data_ask=page.ask, data_marking=json.dumps(marking))


def _marked_numbers(prediction: Prediction) -> dict[str, object]:
    """Return the right number, and the verdict on each likely guess under the number as JavaScript writes it."""
    if prediction.ask is Ask.SHARES:
        right = str(prediction.cross.shares)
        return {"right": right, "verdicts": {right: prediction.verdict(right)}}
    prices = set()
    if price := prediction.price:
        entered, tick = entered_prices(prediction.cross.auction_book.interest), tick_size(price)
        middle, reach = int(entered.searchsorted(price)), _TICKS_EACH_SIDE
        prices = {price, *entered[max(middle - reach, 0) : middle + reach].tolist()}
        prices |= {floor_to_tick(price + ticks * tick) for ticks in range(-reach, reach + 1)}
    written = [format_price(each).rstrip("0").rstrip(".") for each in sorted(prices) if MIN_PRICE <= each <= MAX_PRICE]
    verdicts = {guess: prediction.verdict(guess) for guess in (*written, _NONE)}
    return {"right": format_price(price) if price else None, "verdicts": verdicts}
