"""Multiple-choice steps: what is offered, and the verdict on a choice."""

from collections.abc import Iterator, Set

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import Ask, Step
from crosslens.core.teaching.lessons.figures import fill
from crosslens.core.teaching.lessons.moment import Moment
from crosslens.core.teaching.lessons.predictions import Marking

MOST_OPTIONS = 6


class MultipleChoice:
    """A step's choices with their figures filled in. Each has its number, from 1, as its id."""

    ask = Ask.CHOICE

    def __init__(self, step: Step, moment: Moment) -> None:
        self.options = {str(number): fill(text, moment) for number, text in enumerate(step.choices, 1)}
        self.right, self._is_guess = str(step.correct), step.guess

    def sentence(self) -> str:
        words = self.options.get(self.right)
        return f"The answer: {words.rstrip('.')}." if words else ""

    def verdict(self, guess: str | Set[str]) -> Marking:
        chosen = [guess.strip()] if isinstance(guess, str) else list(guess)
        if len(chosen) != 1 or chosen[0] not in self.options:
            raise InputError(f"Choose one answer, from 1 to {len(self.options)}.")
        if chosen[0] == self.right:
            return Marking(True, "Good guess." if self._is_guess else "Right.")
        return Marking(False, "Not that one.")


def choice_problems(step: Step, moment: Moment) -> Iterator[str]:
    """What an author should fix in a step's choices."""
    options = MultipleChoice(step, moment).options
    if step.ask is not Ask.CHOICE:
        if step.choices or step.correct is not None:
            yield "The choices are never offered, as the step is not multiple choice."
    elif not 2 <= len(options) <= MOST_OPTIONS:
        yield f"Give from 2 to {MOST_OPTIONS} choices."
    elif str(step.correct) not in options:
        yield f"Say which choice is right, from 1 to {len(options)}."
    elif len(set(options.values())) < len(options):
        yield "Two choices read the same."
