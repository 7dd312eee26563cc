"""One connection's dealings with the room. A frame acts only on the seat that its own connection holds."""

from typing import assert_never

from crosslens.core.teaching.classroom import limits
from crosslens.core.teaching.classroom.live_round import LiveRound, rejection
from crosslens.core.teaching.classroom.protocol import (
    CancelOrder,
    Guess,
    Join,
    Link,
    Ping,
    Preview,
    RefusalError,
    SeatFrame,
    SendOrder,
    error_frame,
    read_frame,
    write_frame,
)
from crosslens.core.teaching.classroom.room import Room
from crosslens.core.teaching.classroom.screens import preview_fields, refused_preview
from crosslens.core.teaching.classroom.seats import Seat, moved_away

_NO_ROUND = "Rejected: no round is in play."
_TOO_FAST = f"Too fast: the limit is {limits.FRAMES_A_SECOND} frames a second. This one was ignored."


class Visitor:
    """A connection from `address`, which has a seat once it has joined."""

    def __init__(self, room: Room, link: Link, address: str) -> None:
        self._room, self._link, self._address = room, link, address
        self._allowance, self._wrong_codes, self._refused = limits.frame_allowance(), 0, 0
        self._joined: Seat | None = None
        self._is_shut_out = False

    @property
    def seat(self) -> Seat | None:
        return self._joined if self._joined and self._joined.link is self._link else None

    def delay(self) -> float:
        """The seconds for which the next frame must be held before `receive`, to slow the guessing of codes."""
        return 0 if self._joined else self._room.seats.guesses.delay(self._address, self._room.now())

    def receive(self, data: str | bytes) -> None:
        """Act on a frame. A bad one gets an `error`, and changes nothing."""
        if not self.count_frame(data):
            return
        try:
            self._act(read_frame(data))
        except RefusalError as refusal:
            self._link.send(error_frame(refusal, data))
            if self._wrong_codes >= limits.MOST_WRONG_CODES:
                self._shut_out()

    def count_frame(self, data: str | bytes = b"") -> bool:
        """Whether a frame may be acted on. One that comes too fast is refused here."""
        if self._is_shut_out or self._joined is not self.seat:
            return False
        if self._allowance.take(self._room.now()):
            return True
        self._link.send(error_frame(RefusalError("too_fast", _TOO_FAST), data))
        self._refused += 1
        if self._refused >= limits.MOST_REFUSED_FRAMES:
            self._shut_out()
        return False

    def leave(self) -> None:
        if seat := self.seat:
            seat.link, seat.left_at = None, self._room.now()

    def _shut_out(self) -> None:
        self._is_shut_out = True
        self.leave()
        self._link.close()

    def _act(self, frame: SeatFrame) -> None:
        seat = self.seat
        if isinstance(frame, Ping):
            self._link.send(write_frame("pong", {}))
        elif isinstance(frame, Join):
            self._join(frame)
        elif seat is None:
            raise RefusalError("not_joined", "Join first, with the code and a name.")
        elif isinstance(frame, SendOrder | CancelOrder):
            self._enter(seat, frame)
        elif isinstance(frame, Preview):
            live_round, text = self._live_round(seat), frame.text
            said = (
                preview_fields(live_round.game, live_round.players[seat], text)
                if live_round
                else refused_preview(text, _NO_ROUND)
            )
            seat.send(write_frame("preview", said))
        elif isinstance(frame, Guess):
            self._answer(seat, frame)
        else:
            assert_never(frame)

    def _join(self, join: Join) -> None:
        room, now = self._room, self._room.now()
        if self.seat:
            if join.token != self.seat.token:
                raise RefusalError("already_joined", "This connection has a seat already.")
            room.greet(self.seat)
            return
        tokens = {seat.token for seat in room.seats}
        try:
            seat = room.seats.admit(join, now)
        except RefusalError as refusal:
            # A wrong token counts too, as a move code can be tried beside one.
            if refusal.name in ("bad_code", "bad_token"):
                self._wrong_codes += 1
                room.seats.guesses.count(self._address, now)
            raise
        # The seat's own allowance, so that connecting again does not renew it.
        is_back = seat.token in tokens
        if not seat.allowance.take(now) and is_back:
            raise RefusalError("too_fast", _TOO_FAST)
        in_use = RefusalError("replaced", "This seat is now in use on another device or tab.")
        room.hang_up(seat, in_use if is_back else moved_away("replaced"))
        if room.live_round:
            room.live_round.seat(seat)
        room.on_join()
        seat.link, self._joined, self._allowance = self._link, seat, seat.allowance
        room.greet(seat)

    def _live_round(self, seat: Seat) -> LiveRound | None:
        """The round that the seat plays in, brought up to this moment."""
        live_round = self._room.live_round
        if not live_round or seat not in live_round.players:
            return None
        live_round.clock.catch_up(self._room.now())
        return live_round

    def _enter(self, seat: Seat, request: SendOrder | CancelOrder) -> None:
        live_round = self._live_round(seat)
        report = live_round.enter(seat, request) if live_round else rejection(request, "no_round", _NO_ROUND)
        self._room.keep_up()  # What a seat has been told of is on disk.
        seat.send(write_frame("report", report))
        self._room.send_state(seat)

    def _answer(self, seat: Seat, guess: Guess) -> None:
        question = self._room.question
        if not question or question.is_revealed or question.id != str(guess.question):
            raise RefusalError("question_closed", "That question is not open.")
        question.take(seat, guess)
        self._room.note_answer()
        self._room.send_question(seat)
