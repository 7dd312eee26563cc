"""`crosslens homework` and `crosslens mark`."""

from argparse import Namespace
from pathlib import Path

from crosslens.core.cli.output import print_table, say, warn
from crosslens.core.teaching.takehome import marking
from crosslens.core.teaching.takehome.answer_lines import texts_of
from crosslens.core.teaching.takehome.homework import set_homework
from crosslens.core.teaching.takehome.roster import read_roster


def homework(arguments: Namespace) -> None:
    students = read_roster(Path(arguments.students))
    done = set_homework(students, arguments.seed, Path(arguments.output), arguments.steps, arguments.replace)
    print_table(("Name", "Contact"), ((student.name, student.contact) for student in students))
    say(done)


def mark(arguments: Namespace) -> None:
    output = Path(arguments.output) if arguments.output else None
    marks = marking.mark(Path(arguments.folder), texts_of(map(Path, arguments.answers)), output)
    for warning in marks.warnings:
        warn(warning)
    rows = ((each.paper.name, each.score, each.out_of, each.note) for each in marks.students)
    print_table(("Name", "Score", "Out of", "Note"), rows, right=(1, 2))
    say(marks.summary)
