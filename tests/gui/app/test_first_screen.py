"""What the window says before a user has changed anything."""

import re

import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QTabBar

from crosslens.core.files.library import DEFAULT
from crosslens.gui.widgets.glossary import MARKET, NASDAQ, TERMS
from crosslens.gui.widgets.table import Table
from crosslens.gui.widgets.text import Lettering
from support.books import order, scenario
from support.user import cells

# Words that mean on screen what they mean anywhere. A word of the trade belongs in the glossary instead.
ORDINARY = """
about adds all an and as at back buy buyers buys by cancelled charts correct decided demo end error est estimate for
from gallery go how id in is log more my name needed next no not now of off on only open or order orders price
published range ranges reason sell sellers sells set shares starts status submit the this time to typical up waiting
who whole why with within
arrive day down ends errors expected held indicators late left matched met new over push result start still without
yet your yours
"""
LONGEST_LABEL = 5


def on_screen(user, monkeypatch):
    """Every text in the picture or a visible widget, and every line that is painted."""
    texts, write = set(user.words), Lettering.write
    with monkeypatch.context() as patch:
        patch.setattr(Lettering, "write", lambda *given: (texts.add(given[3]), write(*given)))
        user.sees.grab()

    def visible(kind):
        return [each for each in user.sees.findChildren(kind) if each.isVisible()]

    texts |= {each.text() for each in visible(QLabel) + visible(QAbstractButton)}
    texts |= {each.currentText() for each in visible(QComboBox)}
    texts |= {bar.tabText(n) for bar in visible(QTabBar) for n in range(bar.count()) if bar.isTabVisible(n)}
    return texts | {column.title for table in visible(Table) for column in table.lines.columns}


def unexplained(text):
    """The words of a label that are neither terms nor ordinary. In a sentence, only abbreviations count."""
    is_label = len(text.split()) <= LONGEST_LABEL and not text.endswith((".", "…"))
    words = text if is_label else " ".join(re.findall(r"\b[A-Z]{2,}\b", text))
    words = re.sub(r"\S*\d\S*", " ", words).lower().replace("what-if", "what if")
    for term in sorted(TERMS, key=len, reverse=True):
        words = re.sub(rf"\b{re.escape(term.lower())}(s|ed)?\b", " ", words)
    return set(re.findall(r"[a-z]{2,}", words)) - set(ORDINARY.split())


def test_the_glossary_covers_every_term_on_screen(start, monkeypatch):
    user = start(DEFAULT, (1920, 1080))
    texts = set()
    for time in ("15:45", "15:52", "15:56", "15:59", "16:00:01"):
        user.go_to(time)
        for page in (user.sees.picture, user.sees.fills, user.sees.ladder, user.sees.orders, user.sees.why):
            user.sees.turn_to(page)
            for _ in range(2):
                user.press("M")
                texts |= on_screen(user, monkeypatch)
    user.go_to("15:52")
    user.preview("buy 200k MOC")
    texts |= on_screen(user, monkeypatch)
    assert {"Demand", "Unmatched", "Early indicator", "Official close"} <= texts
    assert unexplained("Strike $9.50") == {"strike"}
    assert not (unknown := {word: text for text in texts for word in unexplained(text)}), str(unknown)


@pytest.mark.parametrize("workspace", ["explore", "teach", "trade"])
def test_the_curves_both_plots_and_the_countdown_are_on_show_in_every_workspace(start, workspace):
    user = start(DEFAULT, (1280, 720))
    user.click(user.sees.header.workspace.buttons[workspace])
    plan = user.scene.plan
    assert user.sees.picture.isVisible() and user.sees.header.clock.isVisible()
    assert plan.curves and plan.history and plan.paired and plan.imbalance


def test_each_part_says_who_sees_it(start):
    user = start(DEFAULT, (1280, 720))
    assert (user.words.count(MARKET), user.words.count(NASDAQ)) == (1, 2)
    user.press("M")
    assert (user.words.count(MARKET), user.words.count(NASDAQ)) == (3, 0)


@pytest.mark.parametrize("time", ["15:45", "15:52", "15:54:59", "15:55:00.5", "15:57:30.9"])
def test_a_price_has_one_figure_under_one_name(start, time):
    user = start(DEFAULT)
    user.go_to(time)
    marked = dict(mark.rsplit(" ", 1) for mark in user.marks)
    assert "Near" in marked
    assert all(marked.get(tile.caption, tile.figure) == tile.figure for tile in user.shown_tiles)


def test_a_published_price_that_the_book_has_left_is_called_last(start):
    user = start()
    user.go_to("15:55:10.5")
    user.enter("sell 3000 LOC 10.00")
    assert {tile.caption: tile.figure for tile in user.shown_tiles}["Last near"] == "$10.25"


def test_the_ladder_says_why_the_unmatched_shares_are_not_demand_less_supply(start):
    orders = ["buy 2000 LOC 10.00", "sell 2200 LOC 10.00", "sell 200 limit 10.00"]
    user = start(scenario([order(f"o{number}", text) for number, text in enumerate(orders)]), (1920, 1080))
    user.go_to("15:56")
    ladder = user.bring_up(user.sees.ladder)
    rows = cells(ladder.table)
    assert rows[0][1:] == ["10.00", "2,000", "2,400", "2,000", "200 sell"]
    assert {row[0] for row in rows} == {"Reference", "Near", "Far", "Ask"}
    assert re.findall(r"\d[\d,.]*\d", ladder.working.text()) == ["10.00", "2,000", "400", "200", "2,200", "2,000"]
    assert ladder.table.lines.line(0).tip.startswith(ladder.working.text())
    assert all(column.title in TERMS for column in ladder.table.lines.columns[2:])


def test_curves_after_the_cross_are_not_called_the_book_now(start):
    user = start("extended-trading-close")
    for time, is_now in (("15:59", True), ("16:02", False)):
        user.go_to(time)
        assert ("supply and demand now" in user.words) == is_now
        assert ("at the cross, at 16:00" in user.session.frame.view.provenance) != is_now
