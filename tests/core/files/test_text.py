import codecs
import io

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.text import decode_text, text_stream

TEXT = "Société – “close” €5\nbuy,100\n"
SAVED = [
    TEXT.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
] + [codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be")]


@pytest.mark.parametrize("data", SAVED)
def test_every_encoding_gives_the_same_text(data):
    assert decode_text(data) == TEXT
    assert text_stream(io.BytesIO(data)).read() == TEXT


def test_a_stream_copes_with_windows_text_that_starts_far_into_the_file():
    text = "a,b\n" * 50_000 + "é\n"
    assert text_stream(io.BytesIO(text.encode("cp1252"))).read() == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "text",
    ["Zoë\n", "price\n£10\n€5\n", ",,,,\n;;;é\n", "buy;1\xa0000;10,5\n", "35=D\x0154=1\x0138=9\x0140=1\x0158=é\x01\n"],
)
def test_text_that_is_short_or_unlike_prose_is_not_misread(text, encoding):
    assert decode_text(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("shift", range(4))
def test_a_stream_may_have_a_character_across_the_end_of_its_sample(monkeypatch, encoding, shift):
    monkeypatch.setattr("crosslens.core.files.text._STREAM_SAMPLE", 256)
    for length in range(100, 260, 4):
        text = ("buy,100\n" * 40)[: length + shift] + "€😀€😀 Société\n" * 3
        assert text_stream(io.BytesIO(text.encode(encoding))).read() == text


def test_a_stream_leaves_its_file_open():
    file = io.BytesIO(b"a")
    text_stream(file).close()
    assert not file.closed


def test_nothing_is_empty_text():
    assert decode_text(b"") == ""


def test_cut_utf16_is_refused():
    with pytest.raises(InputError, match="it is damaged"):
        decode_text(TEXT.encode("utf-16")[:-1])
