"""A lesson, or a course of them, as one page that needs no network.

Each answer is in a closed `details` element, and the style hides all that follows one. So the page keeps its answers
back even where no script runs, as in a phone's preview of an attachment.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import Ask, Show
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.files.disk import reading
from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.files.reports.markup import tag
from crosslens.core.teaching.course import Course, course
from crosslens.core.teaching.lessons.pages import would_spoil
from crosslens.core.teaching.lessons.worksheet import Passage, figures_in, passages, stock_questions, time_in_words
from crosslens.core.teaching.takehome.document import document
from crosslens.core.teaching.takehome.exhibits import for_a_question, in_full
from crosslens.core.teaching.takehome.questions import question_form

COURSE_TITLE = "How the Closing Cross works"
_FOOT = "Made with crosslens. The books are simulated, and the figures come from its engine."


def course_lessons(folder: Path | None = None, rules: str | None = None) -> list[Scenario]:
    """Return the built-in lessons, and then those in a trainer's folder."""
    return _opened(course(folder), rules)


def lessons_named(source: str, rules: str | None = None) -> list[Scenario]:
    """Return the built-in course for `course`, or a folder's own lessons. Empty for any other source."""
    path = Path(source)
    with reading(path):
        is_folder = path.is_dir() and source.lower() not in built_ins()
        is_course = source.lower() == "course" and not path.exists()
    if not is_folder:
        return course_lessons(rules=rules) if is_course else []
    whole = course(path)
    if lessons := _opened(Course(whole.lessons[len(course().lessons) :], whole.skipped), rules):
        return lessons
    raise InputError(f"{path}: the folder holds no lesson. A lesson is a .toml or .json scenario with steps.")


def _opened(chosen: Course, rules: str | None) -> list[Scenario]:
    # A page that lacked a lesson might be sent out unnoticed.
    if chosen.skipped:
        raise InputError(f"the course was not exported. {chosen.skipped[0]}")
    return [open_scenario(each.source, rules) for each in chosen.lessons]


def lesson_html(scenario: Scenario, at: Time | None = None) -> bytes:
    """Return a lesson's page. Any other scenario is asked for the price of its last cross, from the book at `at`."""
    body = tag("article", *_steps(scenario, at), _ending())
    return document(scenario.title, tag("h1", scenario.title), body, tag("p.small", _FOOT))


def course_html(lessons: Sequence[Scenario], progress: Callable[[float], object] = float) -> bytes:
    """Return one page with every lesson, of which one is open at a time."""
    folded = []
    for number, lesson in enumerate(lessons, 1):
        summary = tag("summary", tag("strong", f"{number}. {lesson.title}"), tag("span.small.progress"))
        following = lessons[number].title if number < len(lessons) else ""
        folded.append(
            tag("details.lesson", summary, tag("article", *_steps(lesson), _ending(following)), name="lesson")
        )
        progress(number / len(lessons))
    lead = tag(
        "p",
        f"{counted(len(lessons), 'lesson')}. Open one, and answer each question to see what follows.",
    )
    return document(COURSE_TITLE, tag("h1", COURSE_TITLE), lead, *folded, tag("p.small", _FOOT))


def _steps(scenario: Scenario, at: Time | None = None) -> Iterator[Element]:
    journal = play(scenario)
    steps = list(passages(journal)) or stock_questions(journal, at, with_shares=False)
    for index, passage in enumerate(steps):
        page, shown = passage.page, _exhibits(steps, index)
        place = f"Step {index + 1} of {len(steps)}" + (f" · {time_in_words(page.at)}" * (page.show is not Show.TEXT))
        words = [tag("p.eyebrow", place), tag("h2", page.title) if page.title else None, tag("p.text", page.text)]
        if passage.is_question:
            given = for_a_question(passage) or shown[:1]
            yield tag("section", *words, tag("div.exhibits", *given), question_form(passage))
            role = "answer.guess" if page.is_guess else "answer"
            yield _gate("Show the answer", page.answer, shown * (passage.prediction is not None), role)
        elif page.order:
            yield tag("section", *words, tag("div.exhibits", *shown))
            yield _gate(f"Send the order: {page.order}", passage.sent.page.answer, [], "order")
        else:
            yield tag(
                "section", *words, tag("p.text", page.answer) if page.answer else None, tag("div.exhibits", *shown)
            )


def _exhibits(steps: list[Passage], index: int) -> list[Element]:
    """Return a step's charts and tables, less any that would answer a question still to come."""
    passage, later = steps[index], steps[index + 1 :]
    secrets = {each.figure for each in later} - {each.figure for each in steps[: index + 1]}
    # Once a cross has run, its orders' outcomes say who filled.
    fills_to_come = any(
        each.prediction and each.page.ask is Ask.FILLS and each.prediction.cross.at <= passage.after.time
        for each in later
    )
    # Curves drawn just before a question that hides them would do the learner's adding up.
    coming = next((each for each in later if each.is_question), None)
    hides_curves = coming is not None and coming.page.show is Show.BOOK and not passage.is_question

    def is_allowed(exhibit: Element) -> bool:
        return not hides_curves or exhibit.find("svg") is None

    def is_safe(exhibit: Element) -> bool:
        if fills_to_come and exhibit.find("svg") is None:
            return False
        return is_allowed(exhibit) and secrets.isdisjoint(figures_in(" ".join(exhibit.itertext())))

    full = [each for each in in_full(passage) if each is not None]
    safe = [] if would_spoil(passage.journal, passage.index) else list(filter(is_safe, full))
    if safe or not full or passage.is_question:
        return safe
    return [each for each in for_a_question(passage) if each is not None and is_allowed(each)]


def _gate(prompt: str, answer: str, exhibits: list[Element], role: str) -> Element:
    feedback = tag("p.verdict", role="status", tabindex=-1)
    shown = (feedback, tag("p.text", answer), tag("div.exhibits", *exhibits))
    return tag(f"details.gate.{role}", tag("summary", prompt), *shown)


def _ending(following: str = "") -> Element:
    onward = tag("button.primary.next", f"Next: {following}") if following else None
    buttons = tag("div.buttons.scripted", onward, tag("button.again", "Start again"))
    return tag("footer", tag("p", tag("strong", "End of the lesson. "), tag("span.score")), buttons)
