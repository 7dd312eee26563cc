"""A class's scores and answers so far, as the tables that are kept in its folder."""

from pathlib import Path

from msgspec.structs import replace

from crosslens.core.files.disk import write_atomically
from crosslens.core.files.reports.csv_tables import encode_csv
from crosslens.core.teaching.classroom.control import AskQuestion
from crosslens.core.teaching.classroom.questions import Question
from crosslens.core.teaching.classroom.results import RoundResults, SeatResult, scores_csv
from crosslens.core.teaching.classroom.seats import Seat

FORMAT = 1
SCORES, ANSWERS = "scores.csv", "answers.csv"


class Gradebook:
    """Results and answers by seat, so that they follow a seat that is renamed and go with one that is removed."""

    def __init__(self) -> None:
        self.questions: list[Question] = []
        self._rounds: list[tuple[RoundResults, dict[str, Seat]]] = []

    def question(self, asked: AskQuestion) -> Question:
        """A step's question. One that has been put before comes back as it was left, with its answers."""
        scenario, step = asked.scenario, asked.step
        found = next((each for each in self.questions if each.asked_of == (scenario, step)), None)
        if found is None:
            found = Question(scenario, step, str(len(self.questions) + 1), in_own_words=asked.in_own_words)
            self.questions.append(found)
        return found

    def add_round(self, results: RoundResults, players: dict[Seat, str]) -> None:
        if results.number:
            self._rounds.append((results, {name: seat for seat, name in players.items()}))

    def rounds(self) -> tuple[RoundResults, ...]:
        """Every round but the practice rounds, under the seats' present names."""

        def renamed(results: RoundResults, seats: dict[str, Seat]) -> dict[str, SeatResult]:
            kept = ((seats.get(name), name, result) for name, result in results.seats.items())
            return {seat.name if seat else name: result for seat, name, result in kept if not (seat and seat.removed)}

        return tuple(replace(results, seats=renamed(results, seats)) for results, seats in self._rounds)

    def answers_csv(self) -> bytes:
        rows = [
            (
                question.id,
                question.lesson,
                question.page.title,
                name,
                given.text,
                "" if question.page.is_guess else "yes" if given.correct else "no",
                FORMAT,
            )
            for question in self.questions
            for name, given in question.answers().items()
        ]
        return encode_csv([("question", "lesson", "title", "name", "answer", "correct", "format"), *rows])

    def save(self, folder: Path) -> None:
        if self._rounds:
            write_atomically(folder / SCORES, scores_csv(self.rounds()))
        if any(question.given for question in self.questions):
            write_atomically(folder / ANSWERS, self.answers_csv())
