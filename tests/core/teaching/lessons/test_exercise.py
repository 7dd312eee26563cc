import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.glossary import STEP_RULES
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import Status
from crosslens.core.files.library import open_scenario
from crosslens.core.teaching.lessons.exercise import exercise
from crosslens.core.teaching.lessons.pages import page, problems
from crosslens.core.teaching.lessons.spoilers import spoilers


@pytest.mark.parametrize("step", "ABCDE")
def test_the_chosen_step_decides_a_different_small_book_for_each_seed(step):
    books = [exercise(step, seed) for seed in range(4)]
    assert len({book.events for book in books}) == len(books)
    for book in books:
        journal = play(book)
        assert journal.closing_cross.decided_by == step
        assert len(book.events) <= 10
        assert all(journal.order_state(event).status is not Status.REJECTED for event in journal.order_events)
        assert problems(journal) == []
        assert spoilers(book) == []


def test_a_seed_gives_the_same_book_again():
    assert exercise("b", 7) == exercise("B", 7)


def test_an_unknown_step_is_refused():
    with pytest.raises(InputError, match="A, B, C, D, E"):
        exercise("F", 1)


def test_the_student_follows_step_c_as_it_is_worded():
    assert STEP_RULES["C"] == (
        "Drop each tied price that passes over an order: a buyer with a higher limit, or a seller with a lower one, "
        "who would have shares left."
    )
    assert STEP_RULES["C"] in page(play(open_scenario("shares-left")), 2).text
    assert STEP_RULES["C"] in page(play(exercise("C", 1)), 1).text
