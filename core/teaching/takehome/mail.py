"""Mail and web pages as plain text, in which whatever is quoted starts with `>`."""

import email
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from email.message import Message
from email.utils import parseaddr, parsedate_to_datetime
from html.parser import HTMLParser

from crosslens.core.teaching.takehome.answer_lines import lines_in

_NEXT_IN_MAILBOX = re.compile(rb"(?m)^From \S+ .*\d\d:\d\d.*\n")
# Outlook, and a forward, put the earlier message below a rule or its headers, and do not mark its lines.
_EARLIER_MESSAGE = re.compile(
    r"\s*(-{2,} ?\w[^\[\]]{0,80}-{2,}\s*$|_{20,}\s*$"
    r"|\*?(From|Von|De|Da|Van|Från|Fra|Od|Kimden|От|发件人|差出人|보낸 사람) ?[:\uff1a])"
)
_BLOCKS = {"blockquote", "br", "div", "hr", "li", "p", "pre", "td", "textarea", "tr"}


def mails_in(data: bytes, is_mailbox: bool) -> list[Message]:
    return [email.message_from_bytes(each) for each in (_NEXT_IN_MAILBOX.split(data) if is_mailbox else [data]) if each]


def date_of(mail: Message) -> datetime | None:
    with suppress(ValueError, OverflowError):
        date = parsedate_to_datetime(str(mail["Date"]))
        return date if date.tzinfo else date.replace(tzinfo=UTC)
    return None


def sender_of(mail: Message) -> str:
    return parseaddr(str(mail.get("From", ""))[:1000])[1]


def parts_of(mail: Message) -> Iterator[Message]:
    """The body and each attachment. Of a body in both plain text and HTML, only the first with an answer."""
    if mail.get_content_maintype() != "multipart" or not mail.is_multipart():
        yield mail
        return
    groups = [list(parts_of(each)) for each in mail.get_payload() if isinstance(each, Message)]
    if mail.get_content_subtype() == "alternative":
        answered = (group for group in groups if any(is_body(part) and lines_in(body_text(part)) for part in group))
        chosen = next(answered, [])
        groups = [[part for part in group if group is chosen or not is_body(part)] for group in groups]
    for group in groups:
        yield from group


def is_body(part: Message) -> bool:
    return part.get_content_maintype() == "text" and not part.get_filename()


def bytes_of(part: Message) -> bytes:
    return payload if isinstance(payload := part.get_payload(decode=True), bytes) else b""


def body_text(part: Message) -> str:
    try:
        text = bytes_of(part).decode(part.get_content_charset("utf-8"), "replace")
    except (LookupError, ValueError):  # An unknown character set. An answer line needs only ASCII.
        text = bytes_of(part).decode("ascii", "replace")
    lines, depth = [], 0
    for line in (page_text(text) if part.get_content_subtype() == "html" else text).splitlines():
        depth += bool(_EARLIER_MESSAGE.match(line))
        lines.append(">" * min(depth, 50) + line)
    return "\n".join(lines)


def page_text(html: str) -> str:
    page = _Page()
    page.feed(html)
    page.close()
    return "".join(page.pieces)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._depth, self._is_code = 0, False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._pass(tag, 1)

    def handle_endtag(self, tag: str) -> None:
        self._pass(tag, -1)

    def handle_data(self, data: str) -> None:
        if not self._is_code:
            self.pieces.append(data.replace("\n", self._new_line()))

    def _pass(self, tag: str, step: int) -> None:
        self._is_code = tag in ("script", "style") and step > 0
        if tag == "blockquote":
            self._depth = max(self._depth + step, 0)
        if tag in _BLOCKS:
            self.pieces.append(self._new_line())

    def _new_line(self) -> str:
        return "\n" + ">" * min(self._depth, 50)
