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


def test_a_stream_leaves_its_file_open():
    file = io.BytesIO(b"a")
    text_stream(file).close()
    assert not file.closed


def test_nothing_is_empty_text():
    assert decode_text(b"") == ""


def test_cut_utf16_is_refused():
    with pytest.raises(InputError, match="UTF-16 text is damaged"):
        decode_text(TEXT.encode("utf-16")[:-1])
