import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.teaching.lessons.exercise import exercise
from crosslens.core.teaching.lessons.worksheet import GAP, worksheet


def predictions(name):
    return [each for each in worksheet(play(open_scenario(name))) if each.prediction]


def test_an_answer_does_not_count_an_order_that_a_later_step_suggests():
    assert predictions("either-side")[0].page.answer.startswith("The cross trades 2,500 shares")


@pytest.mark.parametrize("name", [name for name, each in built_ins().items() if each.group == "lessons"])
def test_every_step_and_every_order_of_the_learners_in_an_answer_is_on_the_sheet(name):
    assert len(worksheet(play(open_scenario(name)))) >= len(open_scenario(name).steps)
    for each in predictions(name):
        assert list(each.after.own_orders.as_sent) == list(each.before.own_orders.as_sent)


def test_a_figure_that_answers_a_question_becomes_a_gap():
    price, why, fills, _ = worksheet(play(exercise("A", 1)))
    assert price.figure in why.page.text
    assert why.with_gaps(why.step.text, [price, fills]) == why.page.text.replace(price.figure, GAP)
    assert why.with_gaps("{filled:bid} {{x}}", [fills]) == f"{GAP} {{x}}"
    assert why.with_gaps(why.step.text, []) == why.page.text


def test_a_right_choice_becomes_a_gap_in_the_steps_after_it():
    first, question, *_, later, _ = worksheet(play(open_scenario("near-price")))
    assert "reference price" in later.page.text and "$50.01" in later.page.text
    gapped = later.with_gaps(later.step.text, [question])
    assert "reference price" not in gapped and "$50.01" not in gapped and "$50.40" in gapped
    assert later.with_gaps("$50.015", [question]) == "$50.015"
    assert first.with_gaps(first.step.text, [question]) == first.page.text


def test_a_later_question_keeps_the_figures_that_it_gives():
    _, choice, fills, _ = worksheet(play(open_scenario("loc-price")))
    assert fills.with_gaps(fills.step.text, [choice]) == fills.page.text
