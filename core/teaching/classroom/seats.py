"""Who may come in, and under what name: the code, the tokens and the lock."""

import re
import secrets
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.teaching.classroom import limits
from crosslens.core.teaching.classroom.limits import Allowance, frame_allowance
from crosslens.core.teaching.classroom.protocol import Fields, Join, Link, RefusalError

_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # None that is taken for another on a projector.
_BOT_NAME = re.compile(r"bot \d+")
# Emoji and Persian spelling need these joiners, and some flags the tags. Direction marks come with pasted text.
_KEPT_UNSEEN = re.compile("[\u200c\u200d\ufe00-\ufe0f\U000e0020-\U000e007f]")
_DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f]")
_MOVED = "Your seat has moved to another device. You can close this page."


def bot_names(count: int) -> list[str]:
    return [f"Bot {number}" for number in range(1, count + 1)]


def read_move_code(typed: str) -> str:
    code = _tidied(typed)
    if len(code) != limits.CODE_LENGTH or not set(code) <= set(_CODE_LETTERS):
        raise InputError(f"A code has {limits.CODE_LENGTH} letters and digits, with no 0, 1, I, L or O.")
    return code


def moved_away(name: str) -> RefusalError:
    """What the old device of a seat that has moved is told."""
    return RefusalError(name, _MOVED, {"moved": True})


def _tidied(code: str) -> str:
    return re.sub(r"[\s-]", "", code).upper()


def _new_token() -> str:
    return secrets.token_urlsafe(18)


@dataclass(eq=False)
class Seat:
    """A place in the class, which outlasts its connections. `left_at` is when the last of them ended.

    `key` is that of the `join` that brought it to its device, and `turn` its place in the rotation of roles.
    """

    name: str
    token: str = field(default_factory=_new_token)
    link: Link | None = None
    left_at: float = 0
    removed: bool = False
    allowance: Allowance = field(default_factory=frame_allowance)
    last_state: bytes = b""
    last_result: Fields | None = None
    key: str | None = None
    old_tokens: list[str] = field(default_factory=list)
    turn: int | None = None

    def send(self, data: bytes) -> None:
        if self.link:
            self.link.send(data)


class Seats:
    """The seats of one class, in the order in which they joined."""

    def __init__(self) -> None:
        self.code, self.locked, self.guesses = self._new_code(), False, Guesses()
        self._seats: list[Seat] = []
        self._move_codes: dict[Seat, tuple[str, float]] = {}

    def __iter__(self) -> Iterator[Seat]:
        return iter(self._seats)

    def __len__(self) -> int:
        return len(self._seats)

    def named(self, name: str) -> Seat:
        for seat in self._seats:
            if seat.name == name:
                return seat
        raise InputError(f"No seat is called {quoted(name)}.")

    def admit(self, join: Join, now: float) -> Seat:
        """The seat that a `join` leads to. Raises RefusalError if there is none."""
        code = _tidied(join.code or "")
        for seat, (move_code, until) in self._move_codes.items():
            if _same(code, move_code) and now <= until:
                del self._move_codes[seat]
                seat.old_tokens.append(seat.token)
                seat.token, seat.key = _new_token(), join.key
                return seat
        if join.token:
            return self._holder_of(join.token)
        for seat in self._seats:
            if join.key and seat.key and _same(join.key, seat.key):  # The answer to its first try was lost.
                return seat
        if not _same(code, self.code):
            raise RefusalError("bad_code", "That is not the code of this class. Check it, and try again.")
        if self.locked:
            raise RefusalError("locked", "The room is locked. Ask the trainer to unlock it.")
        if len(self._seats) >= limits.MOST_SEATS:
            raise RefusalError("full", f"The room is full: it has {limits.MOST_SEATS} seats.")
        self._seats.append(Seat(self._free_name(join.name or ""), key=join.key))
        return self._seats[-1]

    def _holder_of(self, token: str) -> Seat:
        for seat in self._seats:
            if _same(token, seat.token):
                return seat
            if any(_same(token, old) for old in seat.old_tokens):
                raise moved_away("bad_token")
        raise RefusalError("bad_token", "That seat is not in this class any more. Join again with a name.")

    def rename(self, seat: Seat, name: str) -> None:
        seat.name = self._free_name(name, seat)

    def remove(self, seat: Seat) -> None:
        seat.removed = True
        self._seats.remove(seat)
        self._move_codes.pop(seat, None)

    def allow_move(self, seat: Seat, typed: str, now: float) -> None:
        """Let a code take the seat over once. The new device makes the code, so that no projector has to show it."""
        if (code := read_move_code(typed)) == self.code:
            raise InputError("That is the class's code. Type the one under “Changing device?” on the new device.")
        self._move_codes = {other: move for other, move in self._move_codes.items() if move[0] != code}
        self._move_codes[seat] = code, now + limits.MOVE_CODE_SECONDS

    def _free_name(self, typed: str, owner: Seat | None = None) -> str:
        name = " ".join(unicodedata.normalize("NFC", _DIRECTION_MARKS.sub("", typed)).split())
        folded = _folded(name)
        # Not `isprintable`, which refuses any emoji that is newer than Python's tables.
        has_controls = any(unicodedata.category(each) in ("Cc", "Cf", "Cs") for each in folded)
        if not folded or len(name) > limits.LONGEST_NAME or has_controls:
            raise RefusalError("bad_name", f"A name needs 1 to {limits.LONGEST_NAME} characters that can be shown.")
        if _BOT_NAME.fullmatch(folded) or any(_folded(seat.name) == folded for seat in self if seat is not owner):
            raise RefusalError("name_taken", f"The name {quoted(name)} is taken. Choose another.")
        return name

    @staticmethod
    def _new_code() -> str:
        return "".join(secrets.choice(_CODE_LETTERS) for _ in range(limits.CODE_LENGTH))


class Guesses:
    """Wrong codes, by address. A guessing address is slowed and never shut out, as a whole class may share it."""

    def __init__(self) -> None:
        self._allowed: dict[str, Allowance] = {}

    def count(self, address: str, now: float) -> None:
        self._allowed = {key: each for key, each in self._allowed.items() if each.left(now) < each.most}
        most = limits.MOST_WRONG_CODES
        self._allowed.setdefault(address, Allowance(most, most / 60)).take(now)

    def delay(self, address: str, now: float) -> float:
        """The seconds that a `join` must wait. A right code waits too, or its quick answer would mark it out."""
        allowed = self._allowed.get(address)
        return limits.GUESS_SECONDS if allowed and allowed.left(now) < 1 else 0


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(), secret.encode())


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", _KEPT_UNSEEN.sub("", name)).casefold().split())
