from pathlib import Path

import pytest

from crosslens.core.files.outline import outline_of
from crosslens.core.files.tables.choices import Choices
from crosslens.core.files.tables.headings import INDICATORS, ORDERS

INPUTS = Path(__file__).parent / "tables" / "inputs"


def test_a_table_with_no_known_heading_is_outlined_and_follows_the_choices():
    text = "Friday\nSeite;Menge;;Menge\nBuy;5;MOC;1\n"
    outline = outline_of(text)
    assert (outline.layout, outline.fields, outline.rows) == (ORDERS, ("",) * 4, (("Buy", "5", "MOC", "1"),))
    assert outline.names == ("Seite", "#2", "#3", "#4")
    chosen = Choices({"Seite": "side", "#2": "shares", "#3": "type"})
    assert outline_of(text, chosen).fields == ("side", "shares", "type", "")


@pytest.mark.parametrize(
    ("name", "layout", "heading", "field"),
    [
        ("err-time.xlsx", ORDERS, "Time", "time"),
        ("tos-order-history.csv", ORDERS, "Type", "security_type"),
        ("fix-log.txt", ORDERS, "OrderQty", "shares"),
        ("indicator-in-thousands.csv", INDICATORS, "Paired (000s)", "paired"),
    ],
)
def test_a_file_is_outlined_even_if_it_is_refused(name, layout, heading, field):
    outline = outline_of(INPUTS / name)
    assert (outline.layout, outline.fields[outline.headings.index(heading)]) == (layout, field)


def test_what_is_no_table_has_no_outline(tmp_path):
    assert outline_of("Dear all") is outline_of(tmp_path) is outline_of(tmp_path / "gone") is None
