import re
import shutil
from html import unescape
from pathlib import Path

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.explain.caveats import MARK
from crosslens.core.exchange.model.certainty import Caveat
from crosslens.core.exchange.model.lesson import Ask, Part, Show, Step, Term
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.teaching.takehome.lesson_page import course_lessons, lesson_html
from support.command_line import crosslens

EVERY_KIND = Path(__file__).parents[3] / "fixtures" / "format-1-course.toml"


def body(scenario):
    return re.search("<main.*</main>", lesson_html(scenario).decode(), re.DOTALL)[0]


def sections(*steps):
    """The sections of a lesson on a book whose near price and close are $10.00."""
    return re.findall("<section.*?</section>", body(replace(open_scenario("nasdaq-faq"), steps=steps)), re.DOTALL)


@pytest.mark.parametrize("name", built_ins())
def test_every_built_in_has_a_page_whose_questions_mark_no_price(name):
    page = body(open_scenario(name))
    asked = [each for each in re.findall("<section.*?</section>", page, re.DOTALL) if "<form" in each]
    assert asked and len(asked) == page.count('class="gate answer')
    assert not re.search(r'class="mark|<dl|\bnan\b', "".join(asked))


@pytest.mark.parametrize("part", [Part.CURVES, Part.INDICATOR, Part.HISTORY, Part.WHY])
def test_an_earlier_step_does_not_state_the_price_that_a_later_one_asks_for(part):
    teaching, states = Step("Look.", at=clock(15, 59), highlight=part), r"(Near |<dd>|<figcaption>[^<]*price )\$10.00"
    assert re.search(states, sections(teaching)[0])
    assert not re.search(states, sections(teaching, Step("More."), Step("Price?", ask=Ask.PRICE))[0])


def test_no_curves_are_drawn_in_or_just_before_a_question_from_the_book_alone():
    steps = (Step("Look.", at=clock(15, 59)), Step("Who?", ask=Ask.FILLS, show=Show.BOOK), Step("Look again."))
    assert [("<svg" in each, "<table" in each) for each in sections(*steps)] == [
        (False, True),
        (False, True),
        (True, False),
    ]


def test_only_introduced_terms_are_shown():
    (section,) = sections(Step("Look.", at=clock(15, 59), highlight=Part.INDICATOR, introduces=(Term.REFERENCE,)))
    assert "Reference" in section and not re.search("Near|Far|Paired", section)


def test_speaker_notes_are_left_out_and_a_text_step_has_only_text():
    page = body(open_scenario(EVERY_KIND))
    assert "It will close" not in page
    assert not re.search("<svg|<table", page.partition("</section>")[0])


def test_the_command_exports_the_course_or_a_folder_of_lessons(capsys, tmp_path):
    page = tmp_path / "out.html"

    def titles(source):
        assert crosslens(capsys, "export", source, "-o", str(page))[0] == 0
        return re.findall(r"<summary><strong>\d+\. (.*?)</strong>", page.read_text("utf-8"))

    assert titles("course") == [each.title for each in course_lessons()]
    assert "no lesson" in crosslens(capsys, "export", str(tmp_path), "-o", str(page))[2]
    shutil.copy(EVERY_KIND, tmp_path / "2-last.toml")
    (tmp_path / "1-first.toml").write_bytes(built_ins()["midpoint"].file.read_bytes())
    assert titles(str(tmp_path)) == [open_scenario("midpoint").title, "Every kind of step"]
    (tmp_path / "3-broken.toml").write_text("steps = [")
    status, _, error = crosslens(capsys, "export", str(tmp_path), "-o", str(page))
    assert status == 2 and "3-broken.toml" in error


@pytest.mark.parametrize(
    ("name", "at", "part", "caveat"),
    [
        ("nasdaq-faq", clock(16), Part.WHY, Caveat.STEP_B),
        ("extended-trading-close", clock(16, 1), Part.LOG, Caveat.EXTENDED_CLOSE),
        ("extended-trading-close", clock(16, 1), Part.ORDERS, Caveat.EXTENDED_CLOSE),
        ("extended-trading-close", clock(16, 2), Part.CLOCK, Caveat.ETC_SUSPENSION),
    ],
)
def test_what_is_uncertain_is_marked_and_has_one_footnote(name, at, part, caveat):
    page = unescape(body(replace(open_scenario(name), steps=(Step(at=at, text="Look.", highlight=part),))))
    assert MARK in re.search("<ul.*</ul>", page, re.DOTALL)[0] and page.count(caveat.text) == 1


def test_a_chart_after_the_cross_has_the_time_of_the_cross():
    assert set(re.findall(r"at each price \(([\d:]+)", body(open_scenario("after-the-cross")))) == {"16:00"}


def test_collars_are_drawn_as_they_widen():
    page = body(open_scenario("collars"))
    assert re.findall(r">Collar (\$1[\d.]+)<", page) == ["$19.00", "$18.00"]


def test_a_step_with_no_question_keeps_its_explanation():
    assert "And this is why." in sections(Step("It is so.", answer="And this is why."))[0]
