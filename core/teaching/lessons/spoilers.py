"""Finding where a lesson gives an answer away before it asks the question."""

from collections.abc import Iterator

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lesson import Ask, Part, Term
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.teaching.lessons.moment import QUESTIONS, moment_of
from crosslens.core.teaching.lessons.pages import NUMBER, Page, page, revealed_at, would_spoil
from crosslens.core.teaching.lessons.predictions import Prediction
from crosslens.core.teaching.lessons.readings import money
from crosslens.core.teaching.lessons.rehearsal import at_step


def spoilers(scenario: Scenario) -> list[tuple[int, str]]:
    """Each place that states a question's answer before it is asked, by the index of the question's step.

    Figures and a choice's own words are found. A hint in other words is for the author to notice.
    """
    stages = [at_step(scenario, scenario, index) for index in range(len(scenario.steps))]
    played = {stage: play(stage) for stage in set(stages)}
    journals = [played[stage] for stage in stages]
    pages = [page(journal, index) for index, journal in enumerate(journals)]
    return [
        (index, f"{place} gives this step's answer away.")
        for index, each in enumerate(pages)
        if each.ask in QUESTIONS
        for place in _places(journals, pages, index)
    ]


def _places(journals: list[Journal], pages: list[Page], index: int) -> Iterator[str]:
    scenario, asked, moment = journals[index].scenario, pages[index], moment_of(journals[index], index)
    texts = {"The lesson's title or first note": f"{scenario.title} {scenario.notes.partition('. ')[0]}"}
    texts |= {f"Step {n + 1}": f"{each.title} {each.text} {each.answer}" for n, each in enumerate(pages[:index])}
    texts["Its own title"] = asked.title
    if asked.ask is Ask.CHOICE:
        options = dict(asked.choices)
        if right := options.get(str(scenario.steps[index].correct)):
            # A text that lists several of the choices does not single one out.
            for place, text in texts.items():
                if [words for words in options.values() if words.lower() in text.lower()] == [right]:
                    yield place
    elif asked.ask and moment.asked:
        prediction = Prediction(asked.ask, moment, moment.asked)
        figure = money(prediction.price) if asked.ask is Ask.PRICE else f"{prediction.cross.shares:,}"
        if asked.ask is not Ask.FILLS:
            yield from (place for place, text in texts.items() if figure in NUMBER.findall(text))
        for number, earlier in enumerate(pages[:index]):
            if not would_spoil(journals[number], number) and _on_show(journals[number], number, earlier, prediction):
                yield f"The window at step {number + 1}"


def _on_show(journal: Journal, index: int, shown: Page, prediction: Prediction) -> bool:
    """Whether the window's figures state the answer at a step, once any question of its own is revealed."""
    snapshot, wanted = Snapshot(journal, revealed_at(journal, index)), prediction.cross
    if cross := snapshot.cross:
        if prediction.ask is Ask.FILLS:
            return (cross.price, cross.shares) == (wanted.price, wanted.shares)
        return cross.price == prediction.price if prediction.ask is Ask.PRICE else cross.shares == wanted.shares
    book = snapshot.live
    # The ladder tabulates the crossing, whether or not the near price has been named.
    terms = shown.terms | ({Term.NEAR} if shown.highlight is Part.LADDER else set())
    if prediction.ask is Ask.PRICE:
        marked = {Term.REFERENCE: book.reference, Term.NEAR: book.near, Term.FAR: book.far}
        return any(term in terms and each.price == prediction.price for term, each in marked.items())
    counted = {Term.PAIRED: book.reference, Term.NEAR: book.near}
    return prediction.ask is Ask.SHARES and any(
        term in terms and each.shares == wanted.shares for term, each in counted.items()
    )
