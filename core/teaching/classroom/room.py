"""A class: what is going on in it, and what the trainer's commands do. It has no sockets, and is told the time."""

import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import assert_never

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.classroom import control
from crosslens.core.teaching.classroom.control import Command, Notice
from crosslens.core.teaching.classroom.game import GameKind, day_for
from crosslens.core.teaching.classroom.gradebook import Gradebook
from crosslens.core.teaching.classroom.limits import STAND_IN_SECONDS
from crosslens.core.teaching.classroom.live_round import LiveRound
from crosslens.core.teaching.classroom.protocol import Fields, RefusalError, error_frame, write_frame
from crosslens.core.teaching.classroom.questions import Question
from crosslens.core.teaching.classroom.results import RoundResults, leaderboard
from crosslens.core.teaching.classroom.scoring import score
from crosslens.core.teaching.classroom.screens import NO_MARKET
from crosslens.core.teaching.classroom.seats import Seat, Seats

TICK_SECONDS = 0.025
# Each tick brings only a share of the seats up to date, so that an order never waits behind them all.
TICKS_A_REFRESH = 10


class Stage(StrEnum):
    LOBBY = "lobby"
    QUESTION = "question"
    ROUND = "round"
    DEBRIEF = "debrief"


class Room:
    """One class. `notify` takes its notices, and `scorer` runs the scoring, which may take seconds.

    `round_paths` says where a round of some number is saved, and where it grows. Tables are kept in `folder`.
    """

    def __init__(
        self,
        notify: Callable[[Notice], None],
        now: Callable[[], float],
        scorer: Executor,
        round_paths: Callable[[int], tuple[Path, Path]],
        folder: Path | None = None,
        seed: int | None = None,
    ) -> None:
        self.seats, self.gradebook, self.now = Seats(), Gradebook(), now
        self.stage, self.reached, self.is_closed = Stage.LOBBY, False, False
        self.question: Question | None = None
        self.live_round: LiveRound | None = None
        self.on_join: Callable[[], None] = lambda: None
        self._notify, self._scorer, self._round_paths, self._folder = notify, scorer, round_paths, folder
        self._seed = secrets.randbits(31) if seed is None else seed
        self._ticks, self._tables_are_stale, self._disk_trouble = 0, False, ""
        self._told: dict[type, Notice] = {}
        self._scoring: Future[RoundResults] | None = None
        self._saved_at: Path | None = None
        self._latest_round: Fields | None = None

    # The trainer

    def obey(self, command: Command) -> None:
        """Carry out a command, or give notice of why not."""
        try:
            self._obey(command)
        except InputError as error:
            self._notify(control.Refused(str(error)))
        self._tell_the_window()

    def _obey(self, command: Command) -> None:
        match command:
            case control.Lock():
                self.seats.locked = command.locked
            case control.Rename():
                self.seats.rename(seat := self.seats.named(command.seat), command.name)
                self._send_seat(seat)
                self._tables_are_stale = True
            case control.Remove():
                self._remove(self.seats.named(command.seat))
            case control.MoveSeat():
                self.seats.allow_move(self.seats.named(command.seat), command.code, self.now())
                self._notify(control.MoveReady(command.seat))
            case control.AskQuestion():
                self._ask(command)
            case control.Reveal():
                self._reveal()
            case control.StartRound():
                self._check_no_round()
                fresh = command.kind is GameKind.ROLES
                day = day_for(command.day, self._next_number(command), self._seed) if fresh else command.day
                self.deal(replace(command, day=day))
            case control.SetClock(running, speed, stops):
                self._in_play().clock.set(self.now(), running=running, speed=speed, stop_at_cut_offs=stops)
            case control.Inject():
                self._in_play().clock.reach_whole_second(self.now())
                self._in_play().round.inject(command.event)
            case control.EndRound():
                self._in_play().clock.skip_to_the_close()
            case control.BackToLobby():
                if self.stage is Stage.ROUND and self.live_round and self.live_round.round.is_over:
                    raise InputError("The round is being scored. Wait for its results.")
                self._leave_round()
                self._enter(Stage.LOBBY)
            case control.Shutdown():
                self._leave_round()
                self.close()
            case _:
                assert_never(command)

    def deal(self, deal: control.StartRound) -> None:
        """Start a round on exactly this day, with its clock stopped."""
        number = self._next_number(deal)
        live_round = LiveRound(deal, self.seats, number=number, seed=self._seed, paths=self._round_paths(number))
        self._notify(
            control.RoundStarted(live_round.round.scenario, live_round.round.now, live_round.recording.path, number)
        )
        self._told.pop(control.Tick, None)
        self._latest_round = live_round.label
        self.stage, self.live_round, self.question = Stage.ROUND, live_round, None
        for seat in self.seats:
            self.greet(seat)

    def close(self) -> None:
        """End the class. A round that has closed is scored first, and one in play is left to be recovered."""
        if self._scoring:
            self._end_round()
        self.keep_up()
        self._save_tables()
        if not self.is_closed:
            for seat in self.seats:
                seat.send(write_frame("ended", {}))
        self.is_closed = True

    def _next_number(self, deal: control.StartRound) -> int:
        return 0 if deal.practice else len(self.gradebook.rounds()) + 1

    def _in_play(self) -> LiveRound:
        if not self.live_round or self.live_round.round.is_over:
            raise InputError("No round is in play.")
        return self.live_round

    def _check_no_round(self) -> None:
        if self.stage is Stage.ROUND:
            raise InputError("A round is in play. End it first.")

    def _remove(self, seat: Seat) -> None:
        self.seats.remove(seat)
        self.hang_up(seat, RefusalError("removed", "The trainer has removed this seat."))
        self._tables_are_stale = True
        if self.live_round:
            self.live_round.stand_in(seat, on=True)

    def _ask(self, command: control.AskQuestion) -> None:
        self._check_no_round()
        question = self.gradebook.question(command)
        self._told.pop(control.Tally, None)
        self._enter(Stage.QUESTION, question)
        for seat in self.seats:
            self.send_question(seat)

    def _reveal(self) -> None:
        if not self.question:
            raise InputError("No question is open.")
        self.question.is_revealed = True
        self._tell_the_window()
        self._save_tables()
        for seat in self.seats:
            seat.send(write_frame("reveal", self.question.reveal_fields(seat)))
        self._notify(self.question.summary())

    def _enter(self, stage: Stage, question: Question | None = None) -> None:
        had_cards = self.live_round is not None
        self.stage, self.live_round, self.question = stage, None, question
        for seat in self.seats:
            if had_cards:
                self._send_seat(seat)
            self.send_state(seat)

    # The passing of time

    def tick(self) -> None:
        """Do what is due. Call it every TICK_SECONDS."""
        self._ticks += 1
        turn = self._ticks % TICKS_A_REFRESH
        if self.live_round and self.stage is Stage.ROUND:
            self._play(self.live_round)
        for seat in list(self.seats)[turn::TICKS_A_REFRESH]:
            self.send_state(seat)
        if not turn:
            self._tell_the_window()
            self._save_tables()

    def keep_up(self) -> None:
        """Write what has happened in the round to its file."""
        if self.live_round and self.stage is Stage.ROUND and not self._scoring:
            with self._saving():
                self.live_round.recording.keep_up()

    def note_answer(self) -> None:
        self._tables_are_stale = True

    def _play(self, live_round: LiveRound) -> None:
        if self._scoring:
            if self._scoring.done():
                self._end_round()
            return
        now = self.now()
        for seat in self.seats:
            if not seat.link and now - seat.left_at >= STAND_IN_SECONDS:
                live_round.stand_in(seat, on=True)
        live_round.clock.catch_up(now)
        self.keep_up()
        if live_round.round.is_over:
            self._begin_scoring(live_round)

    def _begin_scoring(self, live_round: LiveRound) -> None:
        self._save_round(live_round)
        for seat in self.seats:
            self.send_state(seat)
        self._notify(control.Scoring())
        self._scoring = self._scorer.submit(score, live_round.game.record())

    def _save_round(self, live_round: LiveRound) -> None:
        live_round.clock.running, self._saved_at, self._disk_trouble = False, None, ""
        self._tell_the_window()
        with self._saving():
            live_round.recording.finish()
            self._saved_at = live_round.recording.path

    def _end_round(self) -> None:
        assert self.live_round and self._scoring
        live_round, scoring, self._scoring, self.stage = self.live_round, self._scoring, None, Stage.DEBRIEF
        if fault := scoring.exception():
            self._notify(control.Refused(f"The round could not be scored: {fault}"))
            self._notify(control.RoundOver(self._saved_at, None, self.gradebook.rounds()))
            self._enter(Stage.LOBBY)
            return
        results = scoring.result()
        self.gradebook.add_round(results, live_round.players)
        self._tables_are_stale = True
        self._save_tables()
        rounds = self.gradebook.rounds()
        totals = {standing.name: standing.total for standing in leaderboard(rounds)}
        for seat in self.seats:
            if seat in live_round.players:
                seat.last_result = live_round.result_fields(seat, results) | {"total": totals.get(seat.name)}
                seat.send(write_frame("result", seat.last_result))
            self.send_state(seat)
        self._notify(control.RoundOver(self._saved_at, results, rounds))

    def _leave_round(self) -> None:
        if not self.live_round or self.stage is not Stage.ROUND:
            return
        if not self.live_round.round.is_over:
            self._save_round(self.live_round)
            self._notify(control.RoundOver(self._saved_at, None, self.gradebook.rounds()))
            self._enter(Stage.LOBBY)
            return
        if not self._scoring:
            self._begin_scoring(self.live_round)
        self._end_round()

    def _save_tables(self) -> None:
        if self._folder and self._tables_are_stale:
            with self._saving():
                self.gradebook.save(self._folder)
                self._tables_are_stale = False

    @contextmanager
    def _saving(self) -> Iterator[None]:
        """A full disk does not stop the class. The trainer is told once, and the save is tried again."""
        try:
            yield
        except InputError as error:
            if not self._disk_trouble:
                self._notify(control.Refused(str(error)))
            self._disk_trouble = str(error)

    def _tell_the_window(self) -> None:
        live_round, question = self.live_round, self.question
        stood_in = live_round.stood_in if live_round and self.stage is Stage.ROUND else set()
        seats = tuple(control.SeatInfo(seat.name, seat.link is not None, seat in stood_in) for seat in self.seats)
        notices: list[Notice] = [control.Roster(seats, self.seats.locked, self.reached)]
        if question:
            answered = sum(seat in question.given for seat in self.seats)
            notices.append(control.Tally(answered, len(self.seats), question.is_revealed))
        if live_round and self.stage is Stage.ROUND and not self._scoring:
            notices.append(live_round.tick())
        for notice in notices:
            if self._told.get(type(notice)) != notice:
                self._told[type(notice)] = replace(notice, events=()) if isinstance(notice, control.Tick) else notice
                self._notify(notice)

    # The devices

    def greet(self, seat: Seat) -> None:
        """Send a seat all that it needs to draw its screen from nothing."""
        if not seat.link:
            return
        self._send_seat(seat)
        if self.live_round:
            seat.send(write_frame("history", self.live_round.public.history()))
        if seat.last_result:  # Before the state, whose stage says whether it is still the thing to show.
            is_latest = seat.last_result["round"] == self._latest_round
            seat.send(write_frame("result" if is_latest else "earlier_result", seat.last_result))
        seat.last_state = b""
        self.send_state(seat)
        self.send_question(seat)

    def send_state(self, seat: Seat) -> None:
        """Send a seat its state, if that has changed."""
        if seat.link and (state := write_frame("state", self._state(seat))) != seat.last_state:
            seat.last_state = state
            seat.link.send(state, is_state=True)

    def send_question(self, seat: Seat) -> None:
        if self.question:
            seat.send(write_frame("question", self.question.fields(seat)))
            if self.question.is_revealed:
                seat.send(write_frame("reveal", self.question.reveal_fields(seat)))

    def hang_up(self, seat: Seat, why: RefusalError) -> None:
        link, seat.link, seat.left_at = seat.link, None, self.now()
        if link:
            link.send(error_frame(why))
            link.close()

    def _send_seat(self, seat: Seat) -> None:
        card = self.live_round.card_fields(seat) if self.live_round else None
        role = card["role"] if card else None
        seat.send(write_frame("seat", {"token": seat.token, "name": seat.name, "role": role, "card": card}))

    def _state(self, seat: Seat) -> Fields:
        state = {"stage": self.stage.value, "round": None, "running": False, "speed": 1.0} | NO_MARKET
        state |= {"orders": [], "position": 0, "progress": "", "news": None}
        if live_round := self.live_round:
            state |= live_round.own_fields(seat) | {
                "round": live_round.label,
                "symbol": live_round.round.day.symbol,
                "running": live_round.clock.running,
                "speed": live_round.clock.speed,
            }
            public = live_round.public.fields()
            state |= public if self.stage is Stage.ROUND else {key: public[key] for key in ("closed", "close")}
        return state
