"""Files that are known by their first bytes. This is quick to import, as opening any scenario asks it."""

import re

from crosslens.core.exchange.model.errors import InputError

SNIFFED_BYTES = 4096

_UNPACK = "Unpack it first. crosslens reads gzip and zstd as they are."
_ARCHIVES = {
    rb"BZh[1-9]1AY&SY": f"it is compressed with bzip2. {_UNPACK}",
    rb"\xfd7zXZ\0": f"it is compressed with xz. {_UNPACK}",
    rb"\x04\x22\x4d\x18": f"it is compressed with LZ4. {_UNPACK}",
    rb"\x1f\x9d": f"it is compressed with Unix compress. {_UNPACK}",
    rb"7z\xbc\xaf\x27\x1c": f"it is a 7z archive. {_UNPACK}",
    rb"Rar!\x1a\x07": f"it is a RAR archive. {_UNPACK}",
    rb".{257}ustar(\x0000|  \0)": "it is a tar archive. Unpack it, and open the file inside.",
    rb"\x1f\x8b|\x28\xb5\x2f\xfd": "it is compressed twice. Unpack it once.",
}
_TO_PCAP = "Convert it with 'editcap -F pcap'."
_UNREAD_FEEDS = {
    rb"(S?[0-9 ]{7}[0-9][SAEXPBH][^,;\t\r\n]*\r?\n){2}": "it is ITCH 2.0, which is text. Use a day in ITCH 5.0.",
    rb"S?T[0-9 ]{5}\r?\nS?(M[0-9 ]{3}|S[OSQMEC])\r?\n": "it is ITCH 3.0 or 3.1, which is text. Use a day in ITCH 5.0.",
    rb"\x34\xcd\xb2\xa1|\xa1\xb2\xcd\x34": f"it is a capture in the modified pcap format. {_TO_PCAP}",
    rb"snoop\0\0\0": f"it is a snoop capture. {_TO_PCAP}",
    rb"GMBU[\0-\x09]": f"it is a Network Monitor capture. {_TO_PCAP}",
}
_DATABENTO_JSON = re.compile(r'\s*\[?\s*\{[^\[\]]*?"ts_event"\s*:')


class UnreadFeed(InputError):
    """Market data in a format that is recognised but not read."""


def refusal(start: bytes) -> InputError | None:
    """The error for an archive, or for market data that its first bytes show is not read."""
    for patterns, error in ((_ARCHIVES, InputError), (_UNREAD_FEEDS, UnreadFeed)):
        for pattern, sentence in patterns.items():
            if re.match(pattern, start, re.DOTALL):
                return error(sentence)
    return None


def text_encoding(start: bytes) -> str:
    """PowerShell saves a command's output as UTF-16."""
    return "utf-16" if start[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"


def looks_like_databento_json(start: bytes) -> bool:
    return bool(_DATABENTO_JSON.match(start[:SNIFFED_BYTES].decode(text_encoding(start), "replace")))
