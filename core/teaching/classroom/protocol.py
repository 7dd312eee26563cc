"""The frames that a seat may send, and how any frame is read and written. docs/protocol.md describes them."""

from typing import Any, Protocol, TypeAlias

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.classroom.limits import LONGEST_FRAME, LONGEST_REF
from crosslens.core.teaching.classroom.round import EntryReport

Ref: TypeAlias = str | int
Fields: TypeAlias = dict[str, Any]


class RefusalError(InputError):
    """Why a frame is turned away. `name` is stable, for programs to act on."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


class Link(Protocol):
    """The way to one device. Neither method may wait for it."""

    def send(self, data: bytes, *, is_state: bool = False) -> None:
        """Queue a frame. A state takes the place of any that is still unsent."""

    def close(self) -> None:
        """Hang up, after what is queued."""


class Join(Struct, tag="join"):
    """A request for a new seat, or to return to one."""

    code: str | None = None
    name: str | None = None
    token: str | None = None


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
    return frame


def write_frame(kind: str, fields: Fields) -> bytes:
    return msgspec.json.encode({"type": kind} | fields)


def error_frame(refusal: RefusalError, cause: str | bytes = b"") -> bytes:
    """An `error`, with the ref of the frame that caused it if one can be made out."""
    try:
        ref = msgspec.json.decode(cause, type=_HasRef).ref if len(cause) <= LONGEST_FRAME else None
    except (ValueError, msgspec.DecodeError, RecursionError):
        ref = None
    return write_frame("error", {"name": refusal.name, "message": str(refusal)} | ({} if ref is None else {"ref": ref}))


def report_fields(answer: EntryReport, ref: Ref) -> Fields:
    return {
        "ref": ref,
        "status": answer.status.word,
        "filled": answer.filled,
        "reason": answer.reason,
        "reason_name": answer.reason_name,
        "rule": answer.rule,
    }
