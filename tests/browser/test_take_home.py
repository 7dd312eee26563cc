from pathlib import Path

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.lesson import Ask, Step
from crosslens.core.exchange.model.prices import CENT, format_price
from crosslens.core.files.library import open_scenario
from crosslens.core.teaching.lessons.exercise import exercise
from crosslens.core.teaching.lessons.pages import check
from crosslens.core.teaching.lessons.worksheet import passages
from crosslens.core.teaching.takehome.homework import set_homework
from crosslens.core.teaching.takehome.inbox import Inbox
from crosslens.core.teaching.takehome.key import read_key
from crosslens.core.teaching.takehome.lesson_page import course_html, course_lessons, lesson_html
from crosslens.core.teaching.takehome.marking import mark
from crosslens.core.teaching.takehome.roster import Student

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
EVERY_KIND = Path(__file__).parents[1] / "fixtures" / "format-1-course.toml"


@pytest.fixture
def show(open_page, tmp_path):
    def opened(html, **options):
        (file := tmp_path / "page.html").write_bytes(html)
        page = open_page(offline=True, **options)
        page.goto(file.as_uri())
        return page

    return opened


def fits_a_phone(page):
    return page.evaluate("document.documentElement.scrollWidth") <= 360


def answer(form, typed=None, ticks=()):
    if typed is not None:
        form.locator("input").fill(typed)
    for value in ticks:
        form.locator(f"input[value='{value}']").check()
    form.get_by_role("button", name="Check").click()


def test_the_whole_course_can_be_answered_on_a_phone_and_is_remembered(show):
    course = course_lessons()
    page = show(course_html(course))
    page.locator(".lesson > summary").first.click()
    for number, scenario in enumerate(course, 1):
        lesson, steps = page.locator(".lesson").nth(number - 1), list(passages(play(scenario)))
        for passage in steps:
            form, prediction = lesson.locator("section").nth(passage.index).locator("form"), passage.prediction
            if passage.is_question or passage.page.order:
                assert lesson.locator("section:visible").count() == passage.index + 1
            if passage.page.order:
                lesson.locator(".order:not([open]) > summary").first.click()
            elif passage.page.ask is Ask.CHOICE:
                answer(form, ticks=[passage.step.correct])
            elif passage.page.ask is Ask.FILLS:
                answer(form, ticks=[name for name, shares in prediction.fills().items() if shares])
            elif passage.page.ask is Ask.PRICE and prediction.price is None:
                form.get_by_role("button", name="There is none").click()
            elif prediction:
                answer(form, passage.figure)
        expect(lesson.locator(".verdict.right")).to_have_count(
            sum(each.is_question and not each.page.is_guess for each in steps)
        )
        assert fits_a_phone(page), scenario.title
        if number < len(course):
            lesson.locator(".next").click()
    right = page.locator(".verdict.right").count()
    page.reload()
    expect(page.locator(".verdict.right")).to_have_count(right)


def test_a_wrong_guess_gets_the_engines_reason_and_only_then_the_answer(show):
    journal = play(exercise("B", 1))
    page, close = show(lesson_html(journal.scenario)), journal.closing_cross.price
    form, marked = page.locator("form").first, page.locator("svg text:visible", has_text="Cross $")
    answer(form, "ten")
    expect(form.locator(".problem")).to_contain_text("Type a price")
    assert not marked.count() and "The cross trades" not in page.inner_text("main")
    answer(form, format_price(close + CENT).replace(".", ","))
    expect(page.locator(".verdict").first).to_have_text(check(journal, 0, format_price(close + CENT)).text)
    expect(marked.last).to_contain_text(format_price(close))
    answer(page.locator("form").last, ticks=["bid", "ask"])
    expect(page.locator(".verdict").last).to_have_text(check(journal, 2, {"bid", "ask"}).text)
    page.get_by_role("button", name="Start again").click()
    assert not marked.count()
    answer(form, "999")
    expect(page.locator(".verdict").first).to_contain_text("too high")


def test_a_wrong_choice_is_marked_wrong(show):
    page = show(lesson_html(open_scenario(EVERY_KIND)))
    answer(form := page.locator("form").first)
    expect(form.locator(".problem")).to_be_visible()
    answer(form, ticks=["1"])
    expect(page.locator(".verdict.wrong:visible")).to_have_count(1)


def test_without_its_script_a_page_still_keeps_answers_back_until_asked(show):
    page = show(lesson_html(exercise("A", 1)), java_script_enabled=False)
    assert page.locator("section:visible").count() == 1
    page.get_by_text("Show the answer").first.click()
    assert page.locator("section:visible").count() == 3


def test_a_scenarios_text_stays_text(show):
    text = "</script></title><b>bold</b> & \"'><img src=x>"
    step = Step(text, text, ask=Ask.CHOICE, choices=(text, "No"), correct=1, answer=text)
    page = show(lesson_html(replace(open_scenario("nasdaq-faq"), title=text, symbol=text, steps=(step,))))
    answer(page.locator("form"), ticks=["1"])
    assert page.title() == text and page.inner_text("main").count(text) == 7
    assert not page.locator("b, img").count() and fits_a_phone(page)


def test_homework_done_on_a_phone_is_marked(show, tmp_path):
    set_homework([Student("Ada Okafor")], 1, folder := tmp_path / "homework")
    (paper,) = read_key(folder).papers
    page = show((folder / "students" / paper.file).read_bytes())
    for form, book in zip(page.locator("form").all(), paper.books, strict=True):
        form.get_by_label("Price").fill(f"${book.price}")
        form.get_by_label("Shares", exact=True).fill(f"{book.shares:,}")
        for name in book.fills:
            form.locator(f"input[value={name}]").check()
    form.get_by_label("Price").fill("")
    page.reload()
    expect(page.locator(".count")).to_contain_text("1 of 15")
    assert fits_a_phone(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Save").click()
    assert mark(folder, Inbox.of_files([Path(download.value.path())])).students[0].score == 14
    page.get_by_role("button", name="Copy").click()
    form.get_by_label("Price").press("Control+V")
    assert form.get_by_label("Price").input_value() == (folder / "received.txt").read_text().splitlines()[1].split()[0]


@pytest.fixture
def two_lessons(show):
    return show(course_html([open_scenario("why-the-close"), open_scenario("most-shares")]))


def answer_lesson(page, place, price):
    lesson = page.locator(".lesson").nth(place)
    lesson.locator("> summary").click()
    answer(lesson.locator("form"), price)
    expect(lesson.locator(".progress")).to_have_text("Done: 1 of 1 right")


def test_two_tabs_keep_each_others_answers(two_lessons):
    first, second = two_lessons, two_lessons.context.new_page()
    second.goto(first.url)
    answer_lesson(first, 0, "10.02")
    answer_lesson(second, 1, "10.03")
    for tab in (first, second):
        expect(tab.locator(".verdict.right")).to_have_count(2)
        tab.reload()
        expect(tab.locator(".verdict.right")).to_have_count(2)
    assert [tab.locator(".lesson[open] strong").first.inner_text()[0] for tab in (first, second)] == ["1", "2"]


def test_a_reload_and_the_glossary_keep_the_place(two_lessons):
    page = two_lessons
    answer_lesson(page, 1, "10.03")
    step = page.get_by_role("heading", name="Supply rises with it")
    step.evaluate("heading => heading.scrollIntoView()")
    top = step.bounding_box()["y"]
    bar = page.locator(".glossary > summary").bounding_box()
    assert (bar["width"], bar["y"] + bar["height"]) == pytest.approx(tuple(page.viewport_size.values()))
    page.locator(".glossary > summary").click()
    for term in ("Bid", "Ask", "Tick", "Continuous book"):
        expect(page.locator(".glossary").get_by_text(term, exact=True)).to_be_visible()
    page.locator(".glossary > summary").click()
    assert step.bounding_box()["y"] == top
    page.reload()
    expect(step).to_be_in_viewport()
    assert step.bounding_box()["y"] == pytest.approx(top, abs=2)


def test_a_guess_is_not_scored_and_a_large_figure_is_not_broken(show):
    page = show(lesson_html(open_scenario("full-size-close")))
    assert not page.locator("table").count()
    answer(page.locator("form"), ticks=["1"])
    expect(page.get_by_text("End of the lesson")).to_be_visible()
    assert not page.locator(".verdict.wrong").count() and not page.locator(".score").inner_text()
    assert len(set(page.locator(".tiles dd").evaluate_all("all => all.map(each => each.offsetHeight)"))) == 1
