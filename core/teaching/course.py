"""The course: the built-in lessons in order, and then those in a trainer's folder."""

from dataclasses import dataclass
from functools import cache
from math import ceil
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.disk import reading
from crosslens.core.files.library import built_ins, first_sentence
from crosslens.core.files.scenarios.file import SIZE_LIMITS, load_scenario

_SHORT_CLASS = (
    "why-the-close", "most-shares", "shares-left", "three-prices", "cut-offs", "imbalance-only", "full-size-close",
    "failed-cross", "choose-an-order",
)  # fmt: skip
_MINUTES_A_STEP, _MINUTES_A_TASK = 0.5, 1.5
_LARGEST_LESSON_BYTES = 1_000_000  # The whole folder is read each time that the course is listed.


@dataclass(frozen=True)
class Lesson:
    """A lesson's entry in the course. `source` is a built-in's name or a file, and `minutes` an allowance."""

    source: str | Path
    title: str
    summary: str
    steps: int
    minutes: int


@dataclass(frozen=True)
class Course:
    """`skipped` says why each file of the trainer's folder that could not be read was left out."""

    lessons: tuple[Lesson, ...]
    skipped: tuple[str, ...] = ()

    def find(self, scenario: Scenario, path: Path | None) -> Lesson | None:
        """The entry of an open scenario: by its file, or for a built-in by its title."""
        if path:
            return next((each for each in self.lessons if each.source == path.absolute()), None)
        return next((each for each in _built_in() if each.title == scenario.title and scenario.steps), None)

    def after(self, lesson: Lesson) -> Lesson | None:
        return next(iter(self.lessons[self.lessons.index(lesson) + 1 :]), None)


def course(folder: Path | None = None) -> Course:
    """The built-in lessons, then each scenario with steps in `folder`, by file name."""
    own, skipped = [], []
    try:
        files = _scenario_files(folder) if folder else []
    except InputError as error:
        return Course(_built_in(), (str(error),))
    for path in files:
        try:
            with reading(path):
                if path.stat().st_size > _LARGEST_LESSON_BYTES:
                    raise InputError(f"{path}: it is over 1 MB, which is too large for a course. Open it by itself.")
            if (scenario := load_scenario(path)).steps:
                own.append(_entry(path, scenario))
        except InputError as error:
            skipped.append(str(error))
    return Course((*_built_in(), *own), tuple(skipped))


def short_class() -> Course:
    """The built-in lessons that make a class of 45 minutes."""
    return Course(tuple(lesson for lesson in _built_in() if lesson.source in _SHORT_CLASS))


def _scenario_files(folder: Path) -> list[Path]:
    with reading(folder):
        files = [path for path in folder.absolute().iterdir() if path.suffix.lower() in SIZE_LIMITS]
    return sorted((path for path in files if not path.name.startswith(".")), key=lambda path: path.name.lower())


@cache
def _built_in() -> tuple[Lesson, ...]:
    return tuple(_entry(name, each.load()) for name, each in built_ins().items() if each.group == "lessons")


def _entry(source: str | Path, scenario: Scenario) -> Lesson:
    minutes = sum(_MINUTES_A_STEP + (_MINUTES_A_TASK if step.ask else 0) for step in scenario.steps)
    return Lesson(source, scenario.title, first_sentence(scenario.notes), len(scenario.steps), ceil(minutes))
