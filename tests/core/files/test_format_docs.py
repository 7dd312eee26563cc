"""The pages on file formats agree with the readers."""

import re
from pathlib import Path

from crosslens.core.exchange.engine import play
from crosslens.core.files.order_lists import parse_order_list
from crosslens.core.files.scenarios.events import EVENT_FIELDS
from crosslens.core.files.scenarios.file import decode_scenario
from crosslens.core.files.scenarios.tables import AUXILIARY, BOOKMARK, SETTINGS, STEP
from crosslens.core.files.tables.headings import ORDERS
from crosslens.core.teaching.lessons.figures import FIGURES
from crosslens.core.teaching.lessons.pages import page

DOCS = Path(__file__).parents[3] / "docs/reference"
SCENARIOS, LISTS = ((DOCS / name).read_text("utf-8") for name in ("scenario-format.md", "order-lists.md"))


def example(text, language):
    return re.search(f"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_every_key_word_and_figure_is_documented():
    tables = [SETTINGS, AUXILIARY, STEP, BOOKMARK, *EVENT_FIELDS.values()]
    words = {word for table in tables for key, field in table.items() for word in (key, *field.choices)}
    words |= {*EVENT_FIELDS, *(f"{{{name}}}" for name in FIGURES)}
    assert {word for word in words if f"`{word}`" not in SCENARIOS} == set()


def test_the_example_scenario_plays():
    journal = play(decode_scenario(example(SCENARIOS, "toml").encode(), ".toml"))
    assert page(journal, 0).answer == "The cross trades 800 shares at $10.06. The desk sells 700 shares."


def test_the_example_list_plays():
    assert play(parse_order_list(example(LISTS, "csv")).scenario()).closing_cross.shares == 1500


def test_every_documented_heading_is_understood():
    rows = LISTS.partition("| Field | Headings")[2].partition("\n\n")[0].splitlines()[2:]
    assert rows
    assert [name for row in rows for name in row.split("|")[2].split(",") if not ORDERS.fields_in([name])] == []
