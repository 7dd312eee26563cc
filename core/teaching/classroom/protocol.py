"""The frames that a seat may send, and how any frame is read and written. docs/reference/protocol.md describes them."""

from typing import Any, Protocol, TypeAlias

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.classroom.limits import LONGEST_FRAME, LONGEST_REF, SHORTEST_KEY
from crosslens.core.teaching.classroom.round import EntryReport

Ref: TypeAlias = str | int
Fields: TypeAlias = dict[str, Any]


class RefusalError(InputError):
    """Why a frame is turned away. `name` is stable, for programs to act on. `more` adds keys to the `error`."""

    def __init__(self, name: str, message: str, more: Fields | None = None) -> None:
        super().__init__(message)
        self.name, self.more = name, more or {}


class Link(Protocol):
    """The way to one device. Neither method may wait for it."""

    def send(self, data: bytes, *, is_state: bool = False) -> None:
        """Queue a frame. A state takes the place of any that is still unsent."""

    def close(self) -> None:
        """Hang up, after what is queued."""


class Join(Struct, tag="join"):
    """A request for a new seat, or to return to one. `key` is the device's own secret, which makes a repeat safe."""

    code: str | None = None
    name: str | None = None
    token: str | None = None
    key: str | None = None


class SendOrder(Struct, tag="order"):
    """An order, in the words that `whatif` takes."""

    ref: Ref
    text: str


class CancelOrder(Struct, tag="cancel"):
    """A request to cancel the order whose ref is `order`."""

    ref: Ref
    order: Ref


class Preview(Struct, tag="preview"):
    """A request for what would happen to an order."""

    text: str


class Guess(Struct, tag="answer"):
    """An answer to a question."""

    question: Ref
    text: str | None = None
    choices: list[str] | None = None


class Ping(Struct, tag="ping"):
    """A check that the connection is alive."""


SeatFrame: TypeAlias = Join | SendOrder | CancelOrder | Preview | Guess | Ping

_DECODER: msgspec.json.Decoder[SeatFrame] = msgspec.json.Decoder(SeatFrame)


class _HasRef(Struct):
    ref: Ref | None = None


def read_frame(data: str | bytes) -> SeatFrame:
    """Read what a seat sent, or raise RefusalError."""
    if len(data.encode() if isinstance(data, str) else data) > LONGEST_FRAME:
        raise RefusalError("too_long", f"A frame may have {LONGEST_FRAME:,} bytes at most.")
    try:
        frame = _DECODER.decode(data)
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        raise RefusalError("bad_frame", f"The frame cannot be read: {str(error)[:120]}.") from None
    if isinstance(frame, SendOrder | CancelOrder) and not 0 < len(str(frame.ref)) <= LONGEST_REF:
        raise RefusalError("bad_frame", f"A ref needs 1 to {LONGEST_REF} characters.")
    if isinstance(frame, Join) and frame.key is not None and len(frame.key) < SHORTEST_KEY:
        raise RefusalError("bad_frame", f"A key needs at least {SHORTEST_KEY} characters.")
    return frame


def write_frame(kind: str, fields: Fields) -> bytes:
    return msgspec.json.encode({"type": kind} | fields)


def error_frame(refusal: RefusalError, cause: str | bytes = b"") -> bytes:
    """An `error`, with the ref of the frame that caused it if one can be made out."""
    try:
        ref = msgspec.json.decode(cause, type=_HasRef).ref if len(cause) <= LONGEST_FRAME else None
    except (ValueError, msgspec.DecodeError, RecursionError):
        ref = None
    fields = {"name": refusal.name, "message": str(refusal)} | refusal.more
    return write_frame("error", fields if ref is None else fields | {"ref": ref})


def report_fields(answer: EntryReport, ref: Ref) -> Fields:
    return {
        "ref": ref,
        "status": answer.status.word,
        "filled": answer.filled,
        "reason": answer.reason,
        "reason_name": answer.reason_name,
        "rule": answer.rule,
    }
