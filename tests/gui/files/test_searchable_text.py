"""Exported text can be searched for, whichever of the window's fonts the computer has."""

import io

import pypdf
import pytest
from msgspec.structs import replace
from PySide6.QtGui import QFontDatabase

from crosslens.core.exchange.engine import play
from crosslens.core.files.library import open_scenario
from crosslens.gui.files.handout import handout_pdf
from crosslens.gui.widgets import look

WORDS = "Who fills the official float at 15:55 -> 1,100"


@pytest.mark.parametrize("family", look._FAMILIES)
def test_a_handout_holds_no_ligatures(qapp, monkeypatch, family):
    if family not in QFontDatabase.families():
        pytest.skip(f"{family} is not available")
    monkeypatch.setattr(look, "_family", lambda: family)
    for cached in ("_font", "_lettering"):
        monkeypatch.setattr(look, cached, getattr(look, cached).__wrapped__)
    pdf = handout_pdf(play(replace(open_scenario("nasdaq-faq"), title=WORDS)))
    text = " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf)).pages).split())
    assert WORDS in text and not set(text) & set("ﬀﬁﬂﬃﬄ")
