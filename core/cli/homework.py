"""`crosslens homework` and `crosslens mark`."""

from argparse import Namespace
from pathlib import Path

from crosslens.core.cli.output import print_table, say, warn
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.takehome import marking
from crosslens.core.teaching.takehome.homework import EVERY_STEP, add_students, set_homework
from crosslens.core.teaching.takehome.inbox import Inbox
from crosslens.core.teaching.takehome.roster import read_roster


def homework(arguments: Namespace) -> None:
    if arguments.add and (arguments.replace or arguments.steps is not None or arguments.seed is not None):
        raise InputError("--add keeps the folder's homework as it is. Leave out --seed, --steps and --replace.")
    if not arguments.add and arguments.seed is None:
        raise InputError("--seed is required for new homework. Give any whole number, and another each week.")
    roster, folder = read_roster(Path(arguments.students)), Path(arguments.output)
    if arguments.add:
        done = add_students(roster.students, folder)
    else:
        steps = EVERY_STEP if arguments.steps is None else arguments.steps
        done = set_homework(roster.students, arguments.seed, folder, steps, arguments.replace)
    print_table(("Name", "Contact"), ((student.name, student.contact) for student in roster.students))
    for note in roster.notes:
        warn(note)
    say(done)


def mark(arguments: Namespace) -> None:
    output = Path(arguments.output) if arguments.output else None
    marks = marking.mark(Path(arguments.folder), Inbox.of_files(map(Path, arguments.answers)), output, arguments.final)
    rows = ((each.who, each.score, each.out_of, each.note) for each in marks.students)
    print_table(("Name", "Score", "Out of", "Note"), rows, right=(1, 2))
    for warning in marks.warnings:
        warn(warning)
    say(marks.summary)
